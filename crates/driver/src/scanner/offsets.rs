//! Finding offsets in the text, and making cursors and tokens of them.

use forkline_table::TerminalId;
use regex_syntax::hir::ClassUnicode;

use crate::Token;
use crate::source::{Cursor, Lexeme};

pub(super) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub(super) fn is_in_class(class: &ClassUnicode, character: char) -> bool {
    let ranges = class.ranges();
    let first = ranges.partition_point(|range| range.end() < character);
    ranges.get(first).is_some_and(|it| it.start() <= character)
}

/// The offset of the first character from `start` on that fails `test`, or the end of the text.
pub(super) fn skip_while(text: &str, start: usize, test: impl Fn(char) -> bool) -> usize {
    let length = text[start..].find(|character| !test(character));
    length.map_or(text.len(), |length| start + length)
}

#[inline(always)]
pub(super) fn cursor(offset: usize) -> Cursor {
    Cursor {
        offset: offset as u32,
        mode: 0,
    }
}

#[inline(always)]
pub(super) fn lexeme(terminal: TerminalId, start: usize, end: usize) -> Lexeme {
    Lexeme {
        token: Token {
            terminal,
            start: start as u32,
            end: end as u32,
        },
        next: cursor(end),
    }
}
