//! Cuts EBNF into tokens. Nothing here fails: what makes no sense is a token for the parser to refuse.

use std::ops::Range;

use super::brackets::{Brackets, Look};
use super::comments::{comment, line_length, near, note};
use super::value::closing_quotes;
use crate::notation::characters::{is_blank, is_line_end};

/// What stands between a rule's name and its body. A grammar keeps to the first that it uses.
const DEFINING_SIGNS: &[&str] = &["::=", "∷=", ":=", "=", "->", "→"];
/// The lines above the lexical rules, in grammars that W3C and its tools publish.
const TOKEN_SECTIONS: &[&str] = &["@terminals", "<?TOKENS?>"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Group,
    Option,
    Repetition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// One word, or a `<name>` with its brackets.
    Name,
    Number,
    /// With its quotes.
    String,
    /// `#x20`.
    Code,
    /// With its brackets.
    Class,
    /// `? a special sequence ?`, or W3C's `[http://…]` for a rule of another specification.
    Special,
    Define,
    /// `|`, or ISO's `/` and `!`.
    Bar,
    Comma,
    /// `;` or `.`.
    End,
    Open(Bracket),
    Close(Bracket),
    /// `?`, `*`, `+` or `{2,4}`.
    Suffix,
    Minus,
    Ellipsis,
    /// Any other character.
    Mark,
    /// A string, comment or special sequence that is never closed.
    Unclosed,
}

impl Kind {
    pub(super) fn starts_operand(self) -> bool {
        self.is_atom() || matches!(self, Self::Open(_))
    }

    pub(super) fn ends_operand(self) -> bool {
        self.is_atom() || matches!(self, Self::Close(_) | Self::Suffix)
    }

    fn is_atom(self) -> bool {
        use Kind::{Class, Code, Name, Number, Special, String};
        matches!(self, Name | Number | String | Code | Class | Special)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) start: usize,
    /// For the first token of a line, the blanks that the line starts with.
    pub(super) indent: Option<usize>,
    /// The blanks, comments and notes up to the next token.
    pub(super) gap: &'a str,
    pub(super) is_in_token_section: bool,
}

impl Token<'_> {
    pub(super) fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

/// The tokens of `text`. With `escapes`, a backslash takes the next character along.
pub(super) fn tokens(text: &str, escapes: bool) -> Vec<Token<'_>> {
    // What a square bracket means depends on the rules' names, and then on the other brackets.
    let mut brackets = Brackets::at_first_sight(text);
    brackets.learn_names(&Vec::from_iter(Lexer::new(text, escapes, &brackets)));
    let mut lexer = Lexer::new(text, escapes, &brackets);
    let (tokens, looks) = (Vec::from_iter(&mut lexer), lexer.looks);
    brackets.learn_habits(&tokens, &looks);
    Lexer::new(text, escapes, &brackets).collect()
}

/// The first defining sign in `text`.
pub(super) fn defining_sign(text: &str) -> Option<&str> {
    let brackets = Brackets::at_first_sight(text);
    let sign = Lexer::new(text, false, &brackets).find(|token| token.kind == Kind::Define);
    sign.map(|token| token.text)
}

struct Lexer<'a, 'b> {
    text: &'a str,
    offset: usize,
    escapes: bool,
    brackets: &'b Brackets<'a>,
    looks: Vec<Look>,
    sign: Option<&'a str>,
    previous: Option<Token<'a>>,
    rule_name: &'a str,
    indent: Option<usize>,
    has_labels: bool,
    is_in_token_section: bool,
}

impl<'a> Iterator for Lexer<'a, '_> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let (start, rest) = (self.offset, &self.text[self.offset..]);
        let (kind, length) = self.token(rest, rest.chars().next()?);
        let mut token = Token {
            kind,
            text: &rest[..length],
            start,
            indent: self.indent.take(),
            gap: "",
            is_in_token_section: self.is_in_token_section,
        };
        if kind == Kind::Define {
            self.sign = Some(token.text);
            self.rule_name = self.previous.map_or("", |name| name.text);
        }
        self.previous = Some(token);
        self.offset += length;
        self.skip_gap();
        token.gap = &self.text[start + length..self.offset];
        Some(token)
    }
}

impl<'a, 'b> Lexer<'a, 'b> {
    fn new(text: &'a str, escapes: bool, brackets: &'b Brackets<'a>) -> Self {
        let mut lexer = Self {
            text,
            offset: 0,
            escapes,
            brackets,
            looks: Vec::new(),
            sign: None,
            previous: None,
            rule_name: "",
            indent: Some(0),
            has_labels: false,
            is_in_token_section: false,
        };
        lexer.skip_gap();
        lexer
    }

    fn skip_gap(&mut self) {
        let mut is_indenting = self.offset == 0;
        while let Some(c) = self.text[self.offset..].chars().next() {
            let rest = &self.text[self.offset..];
            if is_line_end(c) {
                (self.indent, is_indenting) = (Some(0), true);
            } else if is_indenting && c.is_whitespace() {
                self.indent = self.indent.map(|blanks| blanks + 1);
            }
            is_indenting &= is_blank(c);
            self.offset += if is_blank(c) {
                c.len_utf8()
            } else if let Some(length) = comment(rest).or_else(|| note(rest)) {
                if rest[..length].contains(is_line_end) {
                    self.indent = self.indent.or(Some(0));
                }
                length
            } else if let Some(length) = self.label(rest) {
                self.has_labels = true;
                length
            } else if let Some(mark) = TOKEN_SECTIONS.iter().find(|&it| rest.starts_with(it)) {
                self.is_in_token_section = true;
                mark.len()
            } else {
                return;
            };
        }
    }

    /// The length of a production's number, such as `[4a]`, `(4)` or `4.`, if `rest` starts with one.
    fn label(&self, rest: &str) -> Option<usize> {
        let rest = near(rest);
        let number = rest.strip_prefix(['[', '(']).unwrap_or(rest);
        let after = number.strip_prefix(|c: char| c.is_ascii_digit())?;
        let after = after.trim_start_matches(|c: char| c.is_ascii_alphanumeric());
        let after = after.strip_prefix([']', ')', '.'])?;
        let name = after.trim_start_matches(is_blank);
        let is_in_name = |c: char| is_word(c) || "<>-".contains(c) || is_blank(c);
        let sign = name.trim_start_matches(is_in_name);
        let has_head = sign.len() < name.len() && self.defining_sign(sign).is_some();
        // `[01]` may also be the class that ends the rule before.
        let is_on_own_line = after[..after.len() - name.len()].contains(is_line_end);
        let is_label = match self.previous.map(|token| token.kind) {
            None | Some(Kind::End) => true,
            Some(Kind::Define | Kind::Bar) if is_on_own_line => false,
            _ => self.has_labels || self.indent.is_some() && !is_on_own_line,
        };
        (has_head && is_label).then_some(rest.len() - after.len())
    }

    fn defining_sign(&self, rest: &str) -> Option<usize> {
        let sign = DEFINING_SIGNS.iter().find(|&sign| rest.starts_with(sign))?;
        (self.sign.is_none_or(|own| own == *sign)).then_some(sign.len())
    }

    fn token(&mut self, rest: &'a str, first: char) -> (Kind, usize) {
        let run = |from: usize, goes_on: fn(char) -> bool| {
            rest.len() - rest[from..].trim_start_matches(goes_on).len()
        };
        if let Some(length) = self.defining_sign(rest) {
            return (Kind::Define, length);
        } else if let Some(closers) = closing_quotes(first) {
            return self.string(rest, first, closers);
        }
        let follows_operand = self.previous.is_some_and(|it| it.kind.ends_operand());
        match rest.as_bytes() {
            [b'(' | b'/', b'*', ..] => (Kind::Unclosed, rest.len()),
            [b'(', b'/', b'*' | b'/', ..] => (Kind::Open(Bracket::Group), 1),
            [b'(', b'/', ..] => (Kind::Open(Bracket::Option), 2),
            [b'/', b')', ..] => (Kind::Close(Bracket::Option), 2),
            [b'(', b':', ..] => (Kind::Open(Bracket::Repetition), 2),
            [b':', b')', ..] => (Kind::Close(Bracket::Repetition), 2),
            [b'(', ..] => (Kind::Open(Bracket::Group), 1),
            [b')', ..] => (Kind::Close(Bracket::Group), 1),
            [b'[', ..] => self.square_bracket(rest),
            [b']', ..] => (Kind::Close(Bracket::Option), 1),
            [b'{', b'0'..=b'9', ..] if follows_operand => {
                let end = run(1, |c| c.is_ascii_digit() || c == ',');
                match rest[end..].starts_with('}') {
                    true => (Kind::Suffix, end + 1),
                    false => (Kind::Open(Bracket::Repetition), 1),
                }
            }
            [b'{', ..] => (Kind::Open(Bracket::Repetition), 1),
            [b'}', ..] => (Kind::Close(Bracket::Repetition), 1),
            [b'|' | b'/' | b'!', ..] => (Kind::Bar, 1),
            [b',', ..] => (Kind::Comma, 1),
            [b'.', b'.', b'.', ..] => (Kind::Ellipsis, 3),
            [b'.', b'.', ..] => (Kind::Ellipsis, 2),
            [b'.' | b';', ..] => (Kind::End, 1),
            [b'?', ..] if !follows_operand || self.is_after_count() => match rest[1..].find('?') {
                Some(length) => (Kind::Special, length + 2),
                None => (Kind::Unclosed, line_length(rest)),
            },
            [b'?' | b'*' | b'+', ..] => (Kind::Suffix, 1),
            [b'#', b'x', digit, ..] if digit.is_ascii_hexdigit() => {
                (Kind::Code, run(2, |c| c.is_ascii_hexdigit()))
            }
            [b'0'..=b'9', ..] => (Kind::Number, run(0, |c| c.is_ascii_digit())),
            [b'<', ..] => angled(rest).map_or((Kind::Mark, 1), |length| (Kind::Name, length)),
            _ if is_word(first) => (Kind::Name, word_length(rest)),
            _ => match first {
                '-' | '−' | '–' => (Kind::Minus, first.len_utf8()),
                '…' => (Kind::Ellipsis, first.len_utf8()),
                '∣' | '│' => (Kind::Bar, first.len_utf8()),
                _ => (Kind::Mark, first.len_utf8()),
            },
        }
    }

    /// Whether the last token is the star of `3 * x`.
    fn is_after_count(&self) -> bool {
        self.previous.is_some_and(|star| {
            let before = self.text[..star.start].trim_end_matches(is_blank);
            let name = before.trim_end_matches(|c: char| c.is_ascii_digit());
            star.text == "*" && name.len() < before.len() && !name.ends_with(is_word)
        })
    }

    fn string(&self, rest: &str, open: char, closers: &[char]) -> (Kind, usize) {
        // Wirth writes a quote as `""""`, and others as `"""`.
        let quotes = rest.len() - rest.trim_start_matches(open).len();
        let ends_symbol = |c: char| is_blank(c) || "|,;.)]}".contains(c);
        if open.is_ascii() && matches!(quotes, 3 | 4) {
            let after = rest[quotes..].chars().next();
            if after.is_none_or(ends_symbol) {
                return (Kind::String, quotes);
            }
        }
        match closed(rest, closers, self.escapes && open != '`') {
            Some(length) => (Kind::String, length),
            None => (Kind::Unclosed, line_length(rest)),
        }
    }

    fn square_bracket(&mut self, rest: &'a str) -> (Kind, usize) {
        if let Some(length) = closed(near(rest), &[']'], self.escapes) {
            let inside = &rest[1..length - 1];
            if inside.starts_with("http://") || inside.starts_with("https://") {
                // The name of that specification follows as a superscript.
                return (Kind::Special, length + word_length(&rest[length..]));
            }
            let look = self.brackets.look(inside, self.rule_name);
            self.looks.push(look);
            if self.brackets.is_class(inside, look) {
                return (Kind::Class, length);
            }
        }
        (Kind::Open(Bracket::Option), 1)
    }
}

pub(super) fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// A hyphen belongs to a word if the word goes on after it.
pub(super) fn word_length(text: &str) -> usize {
    let mut rest = text.trim_start_matches(is_word);
    while let Some(more) = rest.strip_prefix('-').filter(|it| it.starts_with(is_word)) {
        rest = more.trim_start_matches(is_word);
    }
    text.len() - rest.len()
}

/// The length up to and including the first closer on the line, after the character that opens.
fn closed(text: &str, closers: &[char], escapes: bool) -> Option<usize> {
    let line = text.char_indices().take_while(|&(_, c)| !is_line_end(c));
    let mut chars = line.skip(1);
    while let Some((offset, c)) = chars.next() {
        if closers.contains(&c) {
            return Some(offset + c.len_utf8());
        } else if escapes && c == '\\' {
            chars.next();
        }
    }
    None
}

/// The length of the `<name>` that `text` starts with, or of a `<description, in words>`.
pub(super) fn angled(text: &str) -> Option<usize> {
    let inside = near(text).strip_prefix('<')?;
    let end = inside.find(|c| "<>|".contains(c) || is_line_end(c))?;
    let name = &inside[..end];
    let is_plain = |word: &&str| word.chars().all(|c| is_word(c) || "-.,'/".contains(c));
    let plain_words = name.split(' ').take_while(is_plain).count();
    let is_name = plain_words > 1 || plain_words == name.split(' ').count();
    (is_name && name.starts_with(is_word) && inside[end..].starts_with('>')).then_some(end + 2)
}
