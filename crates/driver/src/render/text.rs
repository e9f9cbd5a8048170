//! The user's text, symbols and lists within a message. Nothing in them may steer the terminal or hide.

use std::borrow::Cow;
use std::fmt::Display;

use forkline_table::{Grammar, TerminalId};
use unicode_width::UnicodeWidthChar;

/// Control characters, marks that reorder a line, and characters that show as nothing.
#[inline]
pub fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{ad}'
                | '\u{61c}'
                | '\u{200b}'
                | '\u{200e}'..='\u{200f}'
                | '\u{2028}'..='\u{202e}'
                | '\u{2060}'..='\u{2069}'
                | '\u{feff}'
        )
}

/// `text` with hidden characters spelt out, as in `\n` and `\u{1b}`.
pub fn escape(text: &str) -> Cow<'_, str> {
    if !text.contains(is_hidden) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if is_hidden(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    Cow::Owned(escaped)
}

/// `text` escaped and in double quotes, or in single ones if that saves escaping a quote.
pub fn quote(text: &str) -> String {
    let mut quoted = String::with_capacity(text.len() + 2);
    push_quoted(&mut quoted, text);
    quoted
}

/// Appends what [`quote`] gives.
#[inline]
pub fn push_quoted(quoted: &mut String, text: &str) {
    let takes_single = text.contains('"') && !text.contains('\'');
    let mark = if takes_single { '\'' } else { '"' };
    quoted.push(mark);
    for character in text.chars() {
        if character == mark || character == '\\' || is_hidden(character) {
            quoted.extend(character.escape_default());
        } else {
            quoted.push(character);
        }
    }
    quoted.push(mark);
}

/// Uncoloured `text`, cut to `columns` with an ellipsis if it is wider.
pub fn clip(text: &str, columns: usize) -> Cow<'_, str> {
    let (mut used, mut cut) = (0, 0);
    for (at, character) in text.char_indices() {
        if used < columns {
            cut = at;
        }
        used += character.width().unwrap_or(1);
        if used > columns {
            return Cow::Owned(format!("{}…", &text[..cut]));
        }
    }
    Cow::Borrowed(text)
}

/// A terminal within a sentence: `"+"`, `NUMBER` or `end of input`.
pub fn in_prose(grammar: &Grammar, id: TerminalId) -> String {
    if id == TerminalId::END {
        "end of input".to_owned()
    } else if grammar.terminal(id).is_anonymous() {
        quote(grammar.name(id))
    } else {
        escape(grammar.name(id)).into_owned()
    }
}

/// A whole number with commas, as in `1,234,567`.
pub fn grouped(number: impl Display) -> String {
    let digits = number.to_string();
    let mut grouped = String::new();
    for (place, digit) in digits.chars().enumerate() {
        if place > 0 && (digits.len() - place).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// `a`, `a or b`, `a, b or c`.
pub fn list(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} {conjunction} {last}", others.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clipping_counts_columns() {
        assert_eq!(clip("abcd", 4), "abcd");
        assert_eq!(clip("abcde", 4), "abc…");
        assert_eq!(clip("日本語", 4), "日…");
    }

    #[test]
    fn hidden_characters_are_spelt_out() {
        assert_eq!(escape("é\t\x1b[2J\u{202e}"), r"é\t\u{1b}[2J\u{202e}");
    }

    #[test]
    fn quotes_tell_an_escape_from_its_spelling() {
        assert_eq!(quote("\n"), r#""\n""#);
        assert_eq!(quote(r"\n"), r#""\\n""#);
        assert_eq!(quote(r#""a""#), r#"'"a"'"#);
        assert_eq!(quote(r#"'""#), r#""'\"""#);
    }
}
