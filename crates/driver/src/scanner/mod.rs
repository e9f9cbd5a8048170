//! From text to terminals.
//!
//! Every way to match text is a *matcher* ([`matchers`]), and all of them share one NFA. A lazy DFA
//! ([`dfa`]) runs just the matchers that the parser has a use for. [`candidates`] walks it and applies
//! the rules for choosing a token: that is the definition. [`shortcuts`] remembers, byte by byte,
//! the walks that end in one unrivalled token, and is where nearly all input is scanned.

mod candidates;
mod dfa;
mod indent;
mod lookaround;
mod matchers;
mod run;
mod shortcuts;
mod size;
#[cfg(test)]
mod tests;
mod text;
mod words;

use forkline_table::conventions::{TerminalText, TokenChoice};
use forkline_table::{Grammar, Limit, Limits, Pattern, Table, TerminalId};

use self::candidates::Candidates;
use self::indent::{Indenter, Modes};
use self::matchers::Matchers;
use self::shortcuts::Shortcuts;
pub(crate) use self::text::TextSource;
use self::words::Words;
use crate::{Error, ErrorKind};

/// How text is cut into tokens.
///
/// ```
/// use forkline::{Grammar, Lexer, Parser};
///
/// let grammar = Grammar::read("start: A A\nA: /a+/")?;
/// let parser = Parser::builder(&grammar).lexer(Lexer::All).build()?;
/// assert_eq!(parser.parse("aaaa")?.count()?, 3);
/// # Ok::<(), forkline::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lexer {
    /// Of the terminals that can continue the parse, the longest match wins, then the higher
    /// priority, then a literal over a regex. What is still tied forks.
    Longest,
    /// Every terminal that can continue the parse offers its own match.
    Each,
    /// Every terminal that can continue the parse offers every length that it matches.
    All,
    /// The input is the names of terminals, between blanks.
    Words,
}

/// The size at which a lazily built automaton is thrown away and begun again.
const CACHE_BYTES: u64 = 64 << 20;

/// What a grammar's terminals compile to. It is shared; whatever changes is in a [`ScanCache`].
#[derive(Debug)]
pub(crate) struct Scanner {
    table: Table,
    lexer: Lexer,
    matchers: Matchers,
    words: Words,
    /// Whether the look of each input decides if it is read as words.
    adapts_to_input: bool,
    indenter: Option<Indenter>,
    cache_bytes: usize,
}

/// The automata that one thread has built so far for one [`Scanner`].
#[derive(Debug, Default)]
pub(crate) struct ScanCache {
    candidates: Candidates,
    shortcuts: Shortcuts,
    word_list_shortcuts: Shortcuts,
    whole_word_shortcuts: Shortcuts,
    bracketed_shortcuts: Shortcuts,
    modes: Modes,
}

/// What, beside the parser's state, decides which tokens there are.
#[derive(Clone, Copy, Debug, Default)]
struct Context {
    /// No token ends between two letters.
    whole_words: bool,
    /// The indenter's newline is ignored text.
    bracketed: bool,
}

impl Scanner {
    /// Without a `lexer`, the grammar's conventions choose one.
    pub(crate) fn new(
        table: &Table,
        lexer: Option<Lexer>,
        indent: bool,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let grammar = table.grammar();
        if indent && lexer == Some(Lexer::Words) {
            let message =
                "the words lexer reads names of terminals, so it cannot follow indentation";
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let indenter = indent.then(|| Indenter::new(table)).transpose()?;
        let reads_names = !indent && reads_names(grammar);
        let adapts_to_input = reads_names && lexer.is_none();
        let lexer = lexer.unwrap_or_else(|| default_lexer(grammar));
        let newline = indenter.as_ref().map(|indenter| indenter.terminals()[0]);
        Ok(Self {
            table: table.clone(),
            lexer,
            matchers: Matchers::new(grammar, lexer, reads_names, newline, limits)?,
            words: if adapts_to_input || lexer == Lexer::Words {
                Words::new(grammar)
            } else {
                Words::default()
            },
            adapts_to_input,
            indenter,
            cache_bytes: limits.get(Limit::ScannerSize).min(CACHE_BYTES) as usize / 2,
        })
    }

    pub(crate) fn lexer(&self) -> Lexer {
        self.lexer
    }

    /// The newline, indent and dedent terminals, if indentation is followed.
    pub(crate) fn indentation(&self) -> Option<[TerminalId; 3]> {
        self.indenter.as_ref().map(Indenter::terminals)
    }

    /// The tokens of `text`, which is within the limit on input size. A cache serves one scanner.
    pub(crate) fn source<'a>(&'a self, cache: &'a mut ScanCache, text: &'a str) -> TextSource<'a> {
        TextSource::new(self, cache, text)
    }
}

fn has_regex(grammar: &Grammar) -> bool {
    let mut patterns = grammar.terminals().map(|id| grammar.terminal(id).pattern());
    patterns.any(|pattern| matches!(pattern, Some(Pattern::Regex(_))))
}

/// Whether the input spells terminals by their names. A regex shows that it is real text instead.
fn reads_names(grammar: &Grammar) -> bool {
    let is_for_text = grammar.conventions().terminal_text == TerminalText::Defined;
    !is_for_text && grammar.skips_blanks() && !has_regex(grammar)
}

fn default_lexer(grammar: &Grammar) -> Lexer {
    match grammar.conventions().token_choice {
        TokenChoice::Longest => Lexer::Longest,
        TokenChoice::LongestIfAnyRegex if has_regex(grammar) => Lexer::Longest,
        TokenChoice::LongestIfAnyRegex | TokenChoice::Each => Lexer::Each,
    }
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Where the characters that `belong`, from `start` on, end.
fn end_of_run(text: &str, start: usize, belongs: impl Fn(char) -> bool) -> usize {
    text[start..]
        .find(|character| !belongs(character))
        .map_or(text.len(), |length| start + length)
}
