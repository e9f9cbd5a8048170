//! Cuts one line into tokens. Nothing here fails: a line may turn out to be a title.

use std::borrow::Cow;

use super::glyphs;
use super::names::Names;
use crate::Span;
use crate::notation::characters::{is_blank, is_invisible};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Bare text, which a compact grammar cuts further.
    Word,
    /// `<a name>` with its brackets, or LaTeX's `\text{name}` without them.
    Name,
    Quoted,
    Arrow,
    Bar,
    /// `;` or `,`, which either separates rules or is part of a word.
    Separator,
    UnclosedQuote,
    /// LaTeX's `\\`.
    LineBreak,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    /// As it would be typed, without quotes.
    pub(super) text: Cow<'a, str>,
    pub(super) span: Span,
}

impl Token<'_> {
    pub(super) fn is_word(&self, text: &str) -> bool {
        self.kind == Kind::Word && self.text == text
    }

    /// Whether this is an arrow that, after `first`, cannot be a terminal as `:=` can.
    pub(super) fn is_same_arrow(&self, first: &Token) -> bool {
        self.kind == Kind::Arrow && self.text == first.text && self.text != ":="
    }

    pub(super) fn touches(&self, next: &Token) -> bool {
        self.span.end() == next.span.start()
    }

    pub(super) fn append(&mut self, next: &Token) {
        self.text.to_mut().push_str(&next.text);
        self.span = Span::new(self.span.start(), next.span.end());
    }

    /// The bytes `start..end` of its text, as a token.
    pub(super) fn part(&self, start: usize, end: usize) -> Self {
        let offset = self.span.start();
        let is_verbatim = self.span.range().len() == self.text.len();
        Self {
            kind: self.kind,
            text: match self.text {
                Cow::Borrowed(text) => Cow::Borrowed(&text[start..end]),
                Cow::Owned(ref text) => Cow::Owned(text[start..end].to_owned()),
            },
            span: match self.text {
                Cow::Borrowed(_) if is_verbatim => Span::new(offset + start, offset + end),
                _ => self.span,
            },
        }
    }
}

/// What holds for a whole text.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub(super) latex: bool,
    stand_in_arrows: bool,
}

impl Dialect {
    pub(super) fn of(text: &str) -> Self {
        Self {
            latex: glyphs::is_latex(text),
            stand_in_arrows: !glyphs::holds_arrow(text),
        }
    }

    /// The length of the arrow that `text` starts with.
    pub(super) fn arrow(self, text: &str) -> Option<usize> {
        glyphs::arrow(text, self.stand_in_arrows)
    }

    /// The length of the blank, or the LaTeX that prints nothing, that `text` starts with.
    pub(super) fn layout(self, text: &str) -> Option<usize> {
        let c = text.chars().next()?;
        if is_blank(c) || self.latex && matches!(c, '$' | '&' | '~') {
            return Some(c.len_utf8());
        }
        if !self.latex {
            return None;
        }
        let after = text.strip_prefix('\\').or((c == '%').then_some(""))?;
        match glyphs::latex_command(text) {
            Some(name @ ("begin" | "end")) => {
                let mut length = name.len() + 1;
                while let Some(argument) = braced(&text[length..]) {
                    length += argument.len() + 2;
                }
                Some(length)
            }
            Some(
                name @ ("quad" | "qquad" | "item" | "nonumber" | "notag" | "noindent" | "left"
                | "right" | "big" | "Big"),
            ) => Some(name.len() + 1),
            None if c == '%' && text.starts_with("% ") => Some(text.len()),
            None if after.starts_with([',', ';', ':', '!', ' ', '[', ']', '(', ')']) => Some(2),
            _ => None,
        }
    }
}

pub(super) struct Lexer<'a, 'n> {
    rest: &'a str,
    /// The offset of the line's end in the whole text.
    end: usize,
    dialect: Dialect,
    names: Option<&'n Names>,
    after_quote: bool,
}

impl<'a> Iterator for Lexer<'a, '_> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        while let Some(length) = self.dialect.layout(self.rest) {
            self.rest = &self.rest[length..];
            self.after_quote = false;
        }
        if self.rest.is_empty() {
            return None;
        }
        let (kind, text, length) = self.delimited(self.rest).unwrap_or_else(|| self.word());
        let start = self.end - self.rest.len();
        self.rest = &self.rest[length..];
        self.after_quote = kind == Kind::Quoted;
        let span = Span::new(start, start + length);
        Some(Token { kind, text, span })
    }
}

/// A token's kind, its text, and its length in the source.
type Piece<'a> = (Kind, Cow<'a, str>, usize);

impl<'a, 'n> Lexer<'a, 'n> {
    pub(super) fn new(line: &'a str, offset: usize, dialect: Dialect) -> Self {
        Self {
            rest: line,
            end: offset + line.len(),
            dialect,
            names: None,
            after_quote: false,
        }
    }

    pub(super) fn knowing(mut self, names: &'n Names) -> Self {
        self.names = Some(names);
        self
    }

    /// The token that `text` starts with, unless that is a word.
    fn delimited(&self, text: &'a str) -> Option<Piece<'a>> {
        let c = text.chars().next()?;
        let verbatim = |kind, length| Some((kind, Cow::Borrowed(&text[..length]), length));
        if let Some(length) = self.dialect.arrow(text) {
            return verbatim(Kind::Arrow, length);
        }
        match c {
            ';' | ',' => verbatim(Kind::Separator, 1),
            '<' => angled(text, "<", ">"),
            '⟨' => angled(text, "⟨", "⟩"),
            '〈' => angled(text, "〈", "〉"),
            '\u{2329}' => angled(text, "\u{2329}", "\u{232a}"),
            '‹' => angled(text, "‹", "›"),
            '`' => tex_quoted(text),
            '\\' if self.dialect.latex && text.starts_with(r"\\") => {
                // `\\[2pt]` asks for more room below.
                let room = text[2..].strip_prefix('[').map_or("", |rest| {
                    rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '.')
                });
                let length = room
                    .strip_prefix(']')
                    .map_or(2, |rest| text.len() - rest.len());
                verbatim(Kind::LineBreak, length)
            }
            '\\' => match glyphs::latex_command(text)? {
                name @ ("mid" | "vert" | "textbar") => verbatim(Kind::Bar, name.len() + 1),
                "langle" => angled(text, r"\langle", r"\rangle"),
                _ => styled(text).map(|(name, length)| (Kind::Name, name, length)),
            },
            _ if glyphs::is_bar(c) => verbatim(Kind::Bar, c.len_utf8()),
            _ => quoted(text, c),
        }
    }

    fn word(&self) -> Piece<'a> {
        if let Some(length) = self.names.and_then(|names| names.angled(self.rest)) {
            return (Kind::Word, self.rest[..length].into(), length);
        }
        let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        let mut length = self.rest.bytes().take_while(is_plain).count();
        let mut word = Cow::Borrowed(&self.rest[..length]);
        while let Some(c) = self.rest[length..].chars().next() {
            let rest = &self.rest[length..];
            if is_invisible(c) {
                length += c.len_utf8();
                continue;
            }
            let follows_name = word.ends_with(|c: char| c.is_alphanumeric() || c == '\'');
            // In `'('E')'` the quotes pair up; in `E'` there is a prime.
            let may_open_quote = || {
                self.after_quote
                    || self
                        .names
                        .is_some_and(|names| names.ends_before_quote(&word))
                        && rest
                            .strip_prefix('\'')
                            .is_some_and(|it| !it.starts_with([' ', '\'']))
            };
            let is_prime = matches!(c, '\'' | '’' | '‘')
                && follows_name
                && !(may_open_quote() && matches!(quoted(rest, c), Some((Kind::Quoted, ..))));
            // NLTK marks a node's parent as in `NP^<S>`.
            let stays = length == 0 || is_prime || c == '<' && word.ends_with('^');
            if !stays && (self.dialect.layout(rest).is_some() || self.delimited(rest).is_some()) {
                break;
            }
            length += self.push_character(word.to_mut(), rest, c);
        }
        let source = &self.rest[..length];
        let word = if word == source { source.into() } else { word };
        (Kind::Word, word, length)
    }

    /// Appends the character `c` that `rest` starts with, or what LaTeX prints there.
    fn push_character(&self, word: &mut String, rest: &str, c: char) -> usize {
        let command = glyphs::latex_command(rest);
        if let Some((name, c)) = command.and_then(|n| Some((n, glyphs::latex_character(n)?))) {
            word.push(c);
            return name.len() + 1;
        }
        let primes = [r"^\prime", r"^{\prime}", "^{'}"];
        if let Some(prime) = primes.iter().find(|&prime| rest.starts_with(prime)) {
            word.push('\'');
            return prime.len();
        }
        if self.dialect.latex
            && c == '\\'
            && rest[1..].starts_with(['{', '}', '$', '&', '#', '%', '_'])
        {
            word.push_str(&rest[1..2]);
            return 2;
        }
        if let Some(subscript) = braced(rest).filter(|_| word.ends_with('_')) {
            word.push_str(subscript);
            return subscript.len() + 2;
        }

        glyphs::push_plain(word, c);
        c.len_utf8()
    }
}

/// What stands between the braces that `text` starts with.
fn braced(text: &str) -> Option<&str> {
    let inner = text.strip_prefix('{')?;
    let end = inner.find(['{', '}'])?;
    inner[end..].starts_with('}').then(|| &inner[..end])
}

/// The word in `\texttt{word}` and its like, and the length of the whole.
fn styled(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let command = glyphs::latex_command(text)?;
    let is_style = command.starts_with("text") || command.starts_with("math") || command == "emph";
    let inner = braced(&text[command.len() + 1..]).filter(|i| is_style && !i.trim().is_empty())?;
    let length = command.len() + inner.len() + 3;
    Some((inner.trim().replace('\\', "").into(), length))
}

/// A `<name>`. Comparisons such as `a < b > c` and `E<E|E>E` are not names.
fn angled<'a>(text: &'a str, open: &str, close: &str) -> Option<Piece<'a>> {
    let mut rest = &text[open.len()..];
    let mut name = String::new();
    while !rest.starts_with(close) {
        let c = rest.chars().next()?;
        let mut length = c.len_utf8();
        if let Some((word, styled_length)) = styled(rest) {
            name.push_str(&word);
            length = styled_length;
        } else if c.is_whitespace() {
            name.push(' ');
        } else if c.is_alphanumeric() || "_-'’′./".contains(c) && !rest.starts_with("->") {
            glyphs::push_plain(&mut name, c);
        } else if !is_invisible(c) {
            return None;
        }
        rest = &rest[length..];
    }
    let is_padded = open == "<" && name.trim() != name;
    if is_padded || !name.contains(char::is_alphabetic) {
        return None;
    }
    let name = format!(
        "<{}>",
        name.split_whitespace().collect::<Vec<_>>().join(" ")
    );
    Some((
        Kind::Name,
        name.into(),
        text.len() - rest.len() + close.len(),
    ))
}

/// TeX's quotes, which open with grave accents and close with apostrophes.
fn tex_quoted(text: &str) -> Option<Piece<'_>> {
    let inner = text.strip_prefix("``").unwrap_or(&text[1..]);
    let quotes = text.len() - inner.len();
    let end = inner.find(['`', '\'', ' ']).filter(|&end| end > 0)?;
    let is_closed = inner[end..].starts_with(&"''"[..quotes]);
    is_closed.then(|| (Kind::Quoted, inner[..end].into(), end + 2 * quotes))
}

/// Quoted text. A quote that stands alone and that nothing closes is a bare terminal.
fn quoted(text: &str, open: char) -> Option<Piece<'_>> {
    let closers = glyphs::closing_quotes(open)?;
    let inner = &text[open.len_utf8()..];
    let ends_symbol = |rest: &str| rest.chars().next().is_none_or(|c| is_blank(c) || c == '|');
    // `'\'` and `'''` hold one character each, as notations without escapes write them.
    if inner.starts_with(['\\', open]) && open.is_ascii() {
        let rest = inner[1..].strip_prefix(open);
        if rest.is_some_and(ends_symbol) {
            return Some((Kind::Quoted, inner[..1].into(), 3));
        }
    }
    let mut value = String::new();
    let mut chars = inner.chars();
    while let Some(c) = chars.next() {
        if closers.contains(&c) {
            if !value.chars().all(is_blank) {
                value.retain(|c| !matches!(c, '\u{200b}' | '\u{feff}'));
            }
            return Some((
                Kind::Quoted,
                value.into(),
                text.len() - chars.as_str().len(),
            ));
        }
        let escaped = match chars.clone().next().filter(|_| c == '\\') {
            Some('n') => Some('\n'),
            Some('r') => Some('\r'),
            Some('t') => Some('\t'),
            next => next.filter(|next| matches!(next, '\\' | '"' | '\'')),
        };
        value.push(escaped.unwrap_or(c));
        if escaped.is_some() {
            chars.next();
        }
    }
    (!ends_symbol(inner)).then(|| (Kind::UnclosedQuote, text.into(), text.len()))
}
