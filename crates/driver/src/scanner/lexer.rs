//! The ways to cut text into tokens, and what a grammar implies about its input.

use forkline_table::conventions::{TerminalText, TokenChoice};
use forkline_table::{Grammar, Pattern, TerminalId};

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

impl Lexer {
    pub(super) fn default_for(grammar: &Grammar) -> Self {
        match grammar.conventions().token_choice {
            _ if grammar.lexer_rules().is_some() => Self::Longest,
            TokenChoice::Longest | TokenChoice::FirstInOrder => Self::Longest,
            TokenChoice::LongestIfAnyRegex if has_regex(grammar) => Self::Longest,
            TokenChoice::LongestIfAnyRegex | TokenChoice::Each | TokenChoice::EachOrSkip => {
                Self::Each
            }
        }
    }
}

pub(super) fn has_regex(grammar: &Grammar) -> bool {
    let mut patterns = grammar.terminals().map(|id| grammar.terminal(id).pattern());
    patterns.any(|pattern| matches!(pattern, Some(Pattern::Regex(_))))
}

/// Whether the input spells terminals by their names. A regex shows that it is real text instead.
pub(super) fn reads_names(grammar: &Grammar) -> bool {
    let is_for_text = grammar.conventions().terminal_text == TerminalText::Defined;
    !is_for_text && grammar.skips_blanks() && !has_regex(grammar)
}

/// A terminal's name, alias and literal text, without repeats.
pub(super) fn spellings(grammar: &Grammar, id: TerminalId) -> impl Iterator<Item = &str> {
    let terminal = grammar.terminal(id);
    let mut all = Vec::new();
    if id != TerminalId::END && Some(id) != grammar.error_terminal() && !terminal.is_ignored() {
        all.push(terminal.name());
        all.extend(terminal.alias());
        all.extend(terminal.literal());
    }
    all.sort_unstable();
    all.dedup();
    all.into_iter().filter(|spelling| !spelling.is_empty())
}
