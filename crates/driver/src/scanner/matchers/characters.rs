//! Terminals as rows of character classes, for grammars that need no scanner.

use forkline_table::TerminalId;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::Matcher;
use crate::scanner::lexer::Lexer;

/// A terminal whose tokens all have the same number of characters.
#[derive(Clone, Debug)]
pub(crate) struct Spelling {
    pub(crate) terminal: TerminalId,
    /// What each character may be. There are from 1 to 255.
    pub(crate) characters: Vec<ClassUnicode>,
}

/// The spelling of each terminal, if every match is a token whatever else matches, and no text is ignored.
pub(super) fn spellings(lexer: Lexer, all: &[Matcher], patterns: &[Hir]) -> Option<Vec<Spelling>> {
    if !matches!(lexer, Lexer::Each | Lexer::All) {
        return None;
    }
    let spelling = |matcher: &Matcher| {
        let is_plain = matcher.lookaround.is_none() && matcher.inlined.is_none();
        Some(Spelling {
            terminal: matcher.terminal().filter(|_| is_plain)?,
            characters: characters(&patterns[matcher.pattern])?,
        })
    };
    all.iter().map(spelling).collect()
}

fn characters(pattern: &Hir) -> Option<Vec<ClassUnicode>> {
    if pattern.properties().maximum_len()? > usize::from(u8::MAX) {
        return None;
    }
    let parts = match pattern.kind() {
        HirKind::Concat(parts) => parts,
        _ => std::slice::from_ref(pattern),
    };
    let mut characters = Vec::new();
    for part in parts {
        match part.kind() {
            HirKind::Class(Class::Unicode(class)) => characters.push(class.clone()),
            HirKind::Literal(literal) => {
                let only = |it| ClassUnicode::new([ClassUnicodeRange::new(it, it)]);
                characters.extend(str::from_utf8(&literal.0).ok()?.chars().map(only));
            }
            _ => return None,
        }
    }
    Some(characters)
}
