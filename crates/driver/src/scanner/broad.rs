//! Broad terminals, such as the text of a string, `/[^"$]+/`. One matches almost anywhere, so where it
//! cannot stand, its match is not the token that a person sees.

use forkline_table::{Pattern, TerminalId};

use super::dfa::Dfa;
use super::matchers::Matchers;

/// ASCII has 32 marks of punctuation.
const MANY_MARKS: usize = 16;

/// The regex terminals that can start with a letter, and also with a space or with most punctuation.
pub(super) fn broad_terminals(matchers: &Matchers) -> Vec<TerminalId> {
    let (grammar, mut dfa) = (matchers.table.grammar(), Dfa::default());
    let mut is_broad = |id| {
        let own = matchers.of_terminals([id].into_iter());
        let first = dfa.first_bytes(matchers, &own);
        let first = Vec::from_iter((b' '..=b'~').filter(|&byte| first.contains(byte.into())));
        let marks = first.iter().filter(|byte| byte.is_ascii_punctuation());
        first.iter().any(u8::is_ascii_alphabetic)
            && (first[0] == b' ' || marks.count() > MANY_MARKS)
    };
    let is_regex = |id| matches!(grammar.terminal(id).pattern(), Some(Pattern::Regex(_)));
    grammar
        .terminals()
        .filter(|&id| is_regex(id) && is_broad(id))
        .collect()
}
