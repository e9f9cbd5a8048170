//! What may follow the start of a text.

use forkline_table::{Pattern, Span, StateId, TerminalId};
use regex_automata::hybrid::dfa::DFA;
use regex_automata::{Anchored, Input};

use super::Run;
use crate::Error;
use crate::engine::Recognize;
use crate::source::{Cursor, Found, Lexeme, Offers, Source};

/// Each token that is taken back costs a parse.
const TOKENS_TAKEN_BACK: usize = 8;

/// What may follow a prefix.
///
/// ```
/// use forkline::{Grammar, Parser};
///
/// let grammar = Grammar::read("S -> go north | go nowhere | go south")?;
/// let completion = Parser::new(&grammar)?.complete("go no")?;
/// let names: Vec<_> = completion.expected().iter().map(|&t| grammar.name(t)).collect();
/// assert_eq!(names, ["north", "nowhere"]);
/// assert_eq!(completion.partial().map(|span| span.range()), Some(3..5));
/// # Ok::<(), forkline::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    expected: Vec<TerminalId>,
    partial: Option<Span>,
}

impl Completion {
    /// The terminals that may come next, with [`TerminalId::END`] if the input may end here.
    /// Where there is a [partial](Self::partial) token, those that it can grow into, ignored
    /// ones included.
    pub fn expected(&self) -> &[TerminalId] {
        &self.expected
    }

    /// Whether the prefix is a sentence as it stands.
    pub fn is_complete(&self) -> bool {
        self.expected.contains(&TerminalId::END)
    }

    /// The end of the prefix, if that is only the start of a token.
    pub fn partial(&self) -> Option<Span> {
        self.partial
    }
}

impl Run<'_> {
    /// What may follow `prefix`. It is rejected if no sentence starts with it.
    pub fn complete(&self, prefix: &str) -> Result<Completion, Error> {
        self.check_size(prefix)?;
        let (error, starts) = self.stop(prefix);
        let Some(rejection) = error.rejection() else {
            return Err(error);
        };
        let start = rejection.span().start();
        if start >= prefix.len() {
            let mut expected = rejection.expected().to_vec();
            if self.parser.scanner.indentation().is_some() {
                // The input can end only if the tokens that close its blocks fit in first.
                expected.retain(|&id| id != TerminalId::END);
                match self.recognize(prefix) {
                    Ok(_) => expected.insert(0, TerminalId::END),
                    Err(error) if error.rejection().is_none() => return Err(error),
                    Err(_) => {}
                }
            }
            return Ok(Completion {
                expected,
                partial: None,
            });
        }
        if let Some(completion) = self.grown(prefix, start, rejection.expected()) {
            return Ok(completion);
        }
        // The start of a token can be whole tokens itself: `1` in `1.`, or `/` and `*` in `/* a`.
        let unfinished = self
            .parser
            .with_source(prefix, |source| source.unfinished())?;
        let earlier = unfinished
            .unwrap_or(starts)
            .into_iter()
            .rev()
            .filter(|&other| other < start);
        for start in earlier.take(TOKENS_TAKEN_BACK) {
            let (before, _) = self.stop(&prefix[..start]);
            let Some(rejection) = before.rejection() else {
                return Err(before);
            };
            if rejection.span().start() == start
                && let Some(completion) = self.grown(prefix, start, rejection.expected())
            {
                return Ok(completion);
            }
        }
        Err(error)
    }

    /// Why a parse of `prefix` that is never offered `$end` stops, and where its tokens start.
    fn stop(&self, prefix: &str) -> (Error, Vec<usize>) {
        let mut starts = Vec::new();
        let last_line = prefix.rsplit('\n').next().unwrap_or_default();
        let open_line_end = (!last_line.trim().is_empty()).then_some(prefix.len());
        let outcome = self.parser.with_source(prefix, |inner| {
            let mut endless = Endless {
                inner,
                starts: &mut starts,
                open_line_end,
            };
            self.drive(
                &mut Recognize,
                &mut (&mut endless as &mut dyn Source),
                Some(prefix),
            )
        });
        let error = outcome.expect_err("a parse that is never offered $end cannot accept");
        (error, starts)
    }

    /// The `expected` or ignored terminals that the rest of `prefix` can grow into, if any.
    fn grown(&self, prefix: &str, start: usize, expected: &[TerminalId]) -> Option<Completion> {
        let grammar = self.parser.grammar();
        let can_stand = |id: &TerminalId| {
            expected.binary_search(id).is_ok() || grammar.terminal(*id).is_ignored()
        };
        let fits = |&id: &TerminalId| {
            let (terminal, rest) = (grammar.terminal(id), &prefix[start..]);
            // A Yacc token that is written by its name may be written by its alias too.
            let is_named = matches!(terminal.pattern(), Some(Pattern::Literal(text)) if text == terminal.name());
            let alias = terminal.alias().filter(|_| is_named);
            let alias = alias.map(|alias| Pattern::Literal(alias.to_owned()));
            let mut patterns = terminal.pattern().into_iter().chain(&alias);
            patterns.any(|pattern| can_grow(pattern, rest))
        };
        let expected: Vec<_> = grammar.terminals().filter(can_stand).filter(fits).collect();
        (!expected.is_empty()).then(|| Completion {
            expected,
            partial: Some(Span::new(start, prefix.len())),
        })
    }
}

/// Whether some match of `pattern` starts with `text`. Look-around cannot be asked, so it says no.
fn can_grow(pattern: &Pattern, text: &str) -> bool {
    match pattern {
        Pattern::Literal(literal) => literal.len() > text.len() && literal.starts_with(text),
        Pattern::CaselessLiteral(literal) => {
            literal.len() > text.len() && literal.to_lowercase().starts_with(&text.to_lowercase())
        }
        Pattern::Regex(regex) => regex_can_grow(regex, text).unwrap_or(false),
        _ => false,
    }
}

fn regex_can_grow(regex: &str, text: &str) -> Option<bool> {
    let dfa = DFA::builder()
        .configure(DFA::config().unicode_word_boundary(true))
        .build(&forkline_table::internal::with_plain_boundaries(regex))
        .ok()?;
    let mut cache = dfa.create_cache();
    let mut state = dfa
        .start_state_forward(&mut cache, &Input::new(text).anchored(Anchored::Yes))
        .ok()?;
    for byte in text.bytes() {
        state = dfa.next_state(&mut cache, state, byte).ok()?;
    }
    // Matches show one byte late, so a state is only known to be alive by what can follow it.
    let mut follows = |byte| {
        dfa.next_state(&mut cache, state, byte)
            .is_ok_and(|next| !next.is_dead())
    };
    Some((0..=u8::MAX).any(&mut follows))
}

/// A text whose end is withheld, so that the driver says what it expects there.
struct Endless<'a> {
    inner: &'a mut dyn Source,
    /// Where tokens were offered, in rising order.
    starts: &'a mut Vec<usize>,
    /// Where the last line stops, if it may go on: its blocks must not be closed there.
    open_line_end: Option<usize>,
}

impl Endless<'_> {
    fn withholds(&self, lexeme: &Lexeme) -> bool {
        lexeme.token.terminal == TerminalId::END
            || Some(lexeme.token.span().start()) == self.open_line_end
    }

    fn note(&mut self, lexeme: &Lexeme) {
        let start = lexeme.token.span().start();
        if self.starts.last() < Some(&start) {
            self.starts.push(start);
        }
    }
}

impl Source for Endless<'_> {
    fn peek(&mut self, at: Cursor, states: &[StateId]) -> Option<Lexeme> {
        self.inner
            .peek(at, states)
            .filter(|lexeme| !self.withholds(lexeme))
            .inspect(|lexeme| self.note(lexeme))
    }

    fn offers(
        &mut self,
        at: Cursor,
        states: Option<&[StateId]>,
        offers: &mut Offers,
    ) -> Result<(), Error> {
        self.inner.offers(at, states, offers)?;
        if offers.lexemes.iter().any(|lexeme| self.withholds(lexeme)) {
            offers.lexemes.clear();
            offers.group_ends.clear();
        }
        offers.lexemes.iter().for_each(|lexeme| self.note(lexeme));
        Ok(())
    }

    fn found(&mut self, at: Cursor) -> Result<Found, Error> {
        self.inner.found(at)
    }
}
