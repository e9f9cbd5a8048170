//! Keeping the user's text from steering the terminal or hiding in it.

use std::borrow::Cow;

/// Control characters, marks that reorder a line, and characters that show as nothing.
pub(crate) fn is_hidden(character: char) -> bool {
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
pub(crate) fn escape(text: &str) -> Cow<'_, str> {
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
pub(crate) fn quote(text: &str) -> String {
    let mut quoted = String::with_capacity(text.len() + 2);
    push_quoted(&mut quoted, text);
    quoted
}

/// Appends what [`quote`] gives.
pub(super) fn push_quoted(quoted: &mut String, text: &str) {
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

#[cfg(test)]
mod tests {
    use super::*;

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
