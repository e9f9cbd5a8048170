//! What may follow the start of a text.

use forkline_table::{Span, StateId, TerminalId};

use super::Run;
use crate::Error;
use crate::engine::Recognize;
use crate::scanner::{Doubts, Gap, Unfinished};
use crate::source::{Cursor, Found, Lexeme, Offers, Source};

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
        let outcome = self.without_end(prefix, |source| {
            self.drive(&mut Recognize, source, Some(prefix))
        });
        let error = outcome.expect_err("a parse that is never offered $end cannot accept");
        let Some(rejection) = error.rejection() else {
            return Err(error);
        };
        let start = rejection.span().start();
        if start >= prefix.len() {
            let mut expected = rejection.expected().to_vec();
            let scanner = self.parser.scanner();
            if scanner.indentation().is_some() || scanner.gaps().is_some() {
                // The input can end only if the tokens that close its blocks fit in first, and if its
                // forest has a reading that `%noignore` allows.
                expected.retain(|&id| id != TerminalId::END);
                match self.recognize(prefix) {
                    Ok(_) => expected.insert(0, TerminalId::END),
                    Err(error) if error.rejection().is_none() || expected.is_empty() => {
                        return Err(error);
                    }
                    Err(_) => {}
                }
            }
            return Ok(Completion {
                expected,
                partial: None,
            });
        }
        let mut unfinished = Unfinished::new(self.parser.scanner(), prefix, self.parser.limits());
        let growing = unfinished.at(
            start,
            &self.with_ignored(rejection.expected().iter().copied()),
        )?;
        // Under `%noignore`, only the states tell whether ignored text can start there.
        let (start, expected) = match growing.is_empty() || self.parser.scanner().gaps().is_some() {
            true => self
                .last_unfinished(prefix, &mut unfinished)?
                .ok_or(error)?,
            false => (start, growing),
        };
        Ok(Completion {
            expected,
            partial: Some(Span::new(start, prefix.len())),
        })
    }

    /// The last place at which a token that can stand there runs into the end of `prefix`, and the
    /// terminals of such tokens. Its start can be whole tokens itself: `1` in `1.`, or `/` in `/* a`.
    fn last_unfinished(
        &self,
        prefix: &str,
        unfinished: &mut Unfinished<'_>,
    ) -> Result<Option<(usize, Vec<TerminalId>)>, Error> {
        // A lexer with modes and recursion knows better than its terminals' patterns do.
        let starts = self.parser.with_source(prefix, |it| it.unfinished())?;
        let may_start = |start| {
            starts
                .as_ref()
                .is_none_or(|it| it.binary_search(&start).is_ok())
        };
        self.without_end(prefix, |source| {
            let (mut stepper, mut offers) = (self.stepper(Recognize), Offers::default());
            let (table, mut level, mut last) = (stepper.table(), Some(Cursor::START), None);
            while let Some(cursor) = level {
                let gss = stepper.gss();
                let states = Vec::from_iter(gss.tops().map(|top| gss.state(top)));
                let mut place = Some(cursor);
                while let Some(at) = place.filter(|at| (at.offset as usize) < prefix.len()) {
                    let (start, mut growing) = (at.offset as usize, Vec::new());
                    if may_start(start) {
                        let with_action = states.iter().flat_map(|&state| table.terminals(state));
                        for id in unfinished.at(start, &self.with_ignored(with_action))? {
                            if table.grammar().terminal(id).is_ignored() || stepper.can_take(id)? {
                                growing.push(id);
                            }
                        }
                    }
                    source.offers(at, Some(&states), &mut offers)?;
                    if let Some(gaps) = self.parser.scanner().gaps() {
                        let skips = gaps.after(&states) != Gap::Forbidden;
                        growing.retain(|&id| match table.grammar().terminal(id).is_ignored() {
                            true => skips,
                            false => at == cursor || !gaps.forbids_before(&states, id),
                        });
                    }
                    last = last.max((!growing.is_empty()).then_some((start, growing)));
                    place = offers.skip();
                    for lexeme in offers
                        .lexemes
                        .iter()
                        .filter(|_| !offers.forks_on_skipping())
                    {
                        if place.is_some() && stepper.can_take(lexeme.token.terminal)? {
                            place = None;
                        }
                    }
                }
                level = stepper.try_step(source, cursor)?;
            }
            stepper.finish();
            Ok(last)
        })
    }

    fn with_ignored(&self, terminals: impl Iterator<Item = TerminalId>) -> Vec<TerminalId> {
        let grammar = self.parser.grammar();
        let ignored = grammar
            .terminals()
            .filter(|&id| grammar.terminal(id).is_ignored());
        terminals.chain(ignored).collect()
    }

    /// Lends the tokens of `prefix`, but never `$end`.
    fn without_end<T>(&self, prefix: &str, work: impl FnOnce(&mut &mut dyn Source) -> T) -> T {
        let last_line = prefix.rsplit('\n').next().unwrap_or_default();
        let open_line_end = (!last_line.trim().is_empty()).then_some(prefix.len());
        self.parser.with_source(prefix, |inner| {
            let mut endless = Endless {
                inner,
                open_line_end,
            };
            work(&mut (&mut endless as &mut dyn Source))
        })
    }
}

/// A text whose end is withheld, so that the driver says what it expects there.
struct Endless<'a> {
    inner: &'a mut dyn Source,
    /// Where the last line stops, if it may go on: its blocks must not be closed there.
    open_line_end: Option<usize>,
}

impl Endless<'_> {
    fn withholds(&self, lexeme: &Lexeme) -> bool {
        lexeme.token.terminal == TerminalId::END
            || Some(lexeme.token.span().start()) == self.open_line_end
    }
}

impl Source for Endless<'_> {
    fn peek(&mut self, at: Cursor, states: &[StateId]) -> Option<Lexeme> {
        self.inner
            .peek(at, states)
            .filter(|lexeme| !self.withholds(lexeme))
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
        Ok(())
    }

    fn found(&mut self, at: Cursor) -> Result<Found, Error> {
        self.inner.found(at)
    }

    fn doubts(&mut self) -> Option<&mut Doubts> {
        self.inner.doubts()
    }
}
