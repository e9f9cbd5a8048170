//! The syntax of `({S}, {a, b}, {S → aSb | ε}, S)` and of its sets, which may run over several lines.
//!
//! Brackets and commas are everyday terminals too, so this goes by the text and not by its tokens.

use std::ops::Range;

use super::lexer::{Dialect, Kind, Lexer, Token};
use super::{glyphs, head};
use crate::Span;
use crate::notation::characters::{is_blank, is_line_end, lines};

const BRACKETS: [[&str; 2]; 6] = [
    ["(", ")"],
    ["⟨", "⟩"],
    ["〈", "〉"],
    ["\u{2329}", "\u{232a}"],
    ["<", ">"],
    [r"\langle", r"\rangle"],
];
/// How many characters are looked at to decide what comes next. The bound keeps the work linear.
const LOOKAHEAD: usize = 300;

pub(super) struct Tuple<'a> {
    pub(super) parts: Vec<Part<'a>>,
    /// Its opening bracket.
    pub(super) span: Span,
}

pub(super) enum Part<'a> {
    /// The start symbol, or the name of a set that stands apart.
    Name(Token<'a>),
    Set(Set<'a>),
}

pub(super) enum Set<'a> {
    Symbols(Vec<Token<'a>>),
    /// What is between the braces.
    Rules(Range<usize>),
}

impl Part<'_> {
    pub(super) fn rules(&self) -> Option<Range<usize>> {
        match self {
            Self::Set(Set::Rules(range)) => Some(range.clone()),
            _ => None,
        }
    }
}

/// A place in the text. A method that finds nothing leaves it where it was.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub(super) text: &'a str,
    pub(super) offset: usize,
    pub(super) dialect: Dialect,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, offset: usize, dialect: Dialect) -> Self {
        Self {
            text,
            offset,
            dialect,
        }
    }

    pub(super) fn at(self, offset: usize) -> Self {
        Self { offset, ..self }
    }

    fn rest(self) -> &'a str {
        &self.text[self.offset..]
    }

    /// The rest of the line, as far as it is looked at.
    fn ahead(self) -> &'a str {
        let mut chars = self.rest().char_indices().enumerate();
        let end = chars.find(|&(count, (_, c))| count == LOOKAHEAD || is_line_end(c));
        end.map_or(self.rest(), |(_, (end, _))| &self.rest()[..end])
    }

    /// Passes blanks, line ends and LaTeX that prints nothing.
    fn skipped(mut self) -> Self {
        loop {
            self.offset = self.text.len() - self.rest().trim_start_matches(is_blank).len();
            match self.dialect.layout(self.ahead()) {
                Some(length) => self.offset += length,
                None if self.dialect.latex && self.rest().starts_with(r"\\") => self.offset += 2,
                None => return self,
            }
        }
    }

    /// Passes one of `marks`, if it comes next.
    pub(super) fn take(&mut self, marks: &[&str]) -> bool {
        let next = self.skipped();
        let mark = marks.iter().find(|&mark| next.rest().starts_with(mark));
        mark.inspect(|mark| self.offset = next.offset + mark.len())
            .is_some()
    }

    fn only_name(self, end: usize) -> Option<Token<'a>> {
        let mut tokens = Lexer::new(&self.text[self.offset..end], self.offset, self.dialect);
        let name = tokens.next().filter(|_| tokens.next().is_none())?;
        matches!(name.kind, Kind::Word | Kind::Name).then_some(name)
    }

    /// The places on this line, before any sign of a rule, where a bracket or a `=` or `:` stands.
    pub(super) fn openings(self) -> impl Iterator<Item = Self> {
        let chars = self.rest().char_indices().take(LOOKAHEAD);
        // A large grammar has a million characters of names before its arrows.
        let chars = chars.filter(|&(_, c)| !c.is_ascii_alphanumeric() && c != '_');
        let places = chars.map(move |(at, c)| (self.at(self.offset + at), c));
        let is_prose = move |&(at, c): &(Self, char)| {
            let is_quote = c == '\'' && !self.text[..at.offset].ends_with(char::is_alphanumeric);
            let is_bar = glyphs::is_bar(c) || at.rest().starts_with(r"\mid");
            !(is_line_end(c) || is_bar || is_quote || matches!(c, '"' | '/'))
                && self.dialect.arrow(at.rest()).is_none()
        };
        let is_opening = |&(at, c): &(Self, char)| {
            let mut openers = BRACKETS.iter().map(|pair| pair[0]).chain([r"\{"]);
            matches!(c, '=' | ':' | '{') || openers.any(|it| at.rest().starts_with(it))
        };
        let openings = places.take_while(is_prose).filter(is_opening);
        openings.map(|(at, _)| at)
    }

    /// The last word from here to `end`.
    pub(super) fn name_before(self, end: usize) -> Option<Token<'a>> {
        let tokens = Lexer::new(&self.text[self.offset..end], self.offset, self.dialect);
        tokens.last().filter(|name| name.kind != Kind::Separator)
    }

    /// Where the first brace from here to `end` is that opens a set.
    pub(super) fn brace_before(self, end: usize) -> Option<usize> {
        let braces = self.text[self.offset..end].match_indices('{');
        let mut braces = braces.map(|(at, _)| self.offset + at);
        braces.find(|&at| !self.dialect.latex || self.text[..at].ends_with('\\'))
    }

    /// Where the rest of the line stops being words such as `, with the rules`.
    pub(super) fn end_of_prose(self) -> usize {
        let line = self.ahead();
        let is_start =
            |&at: &usize| line[..at].ends_with(|c| is_blank(c) || ",;:".contains(c)) || at == 0;
        let mut starts = line.char_indices().map(|(at, _)| at).filter(is_start);
        let rule = starts.find(|&at| head::starts_rule_in(&line[at..], self.dialect));
        let mut tokens = Lexer::new(line, 0, self.dialect);
        let is_prose = tokens.all(|token| !matches!(token.kind, Kind::Arrow | Kind::Bar));
        self.offset + rule.unwrap_or(if is_prose { line.len() } else { 0 })
    }

    /// A name that ends the line or a clause, as `E` does in `S = E`.
    pub(super) fn last_name(&mut self) -> Option<Token<'a>> {
        let line = self.ahead();
        let end = self.offset + line.find([',', ';', '.']).unwrap_or(line.len());
        self.only_name(end).inspect(|_| self.offset = end)
    }

    /// Four parts in brackets; or three, if one is a set.
    pub(super) fn tuple(&mut self) -> Option<Tuple<'a>> {
        let mut next = *self;
        let [_, close] = *BRACKETS.iter().find(|[open, _]| next.take(&[open]))?;
        let span = Span::new(self.offset, next.offset);
        let mut parts = vec![next.part(close)?];
        while parts.len() < 4 && next.take(&[",", ";"]) {
            parts.push(next.part(close)?);
        }
        let has_set = parts.iter().any(|part| matches!(part, Part::Set(_)));
        let is_whole = parts.len() + usize::from(has_set) >= 4 && next.take(&[close]);
        is_whole.then(|| {
            *self = next;
            Tuple { parts, span }
        })
    }

    /// A set, a name, or `name = …`, in a tuple that ends with `close`.
    fn part(&mut self, close: &str) -> Option<Part<'a>> {
        let mut name = None;
        for _ in 0..2 {
            if let Some(set) = self.set(false) {
                return Some(Part::Set(set));
            }
            let next = self.skipped();
            let line = next.ahead();
            // The brackets of `<name>` may be those of the tuple too.
            let first = Lexer::new(line, 0, self.dialect).next()?;
            let least = usize::from(first.kind == Kind::Name) * first.span.end();
            let ends = [",", ";", "=", close].map(|mark| Some(line[least..].find(mark)? + least));
            let end = next.offset + ends.into_iter().flatten().min().unwrap_or(line.len());
            name = Some(next.only_name(end)?);
            self.offset = end;
            if !self.take(&["="]) {
                break;
            }
        }
        name.map(Part::Name)
    }

    /// A set in braces. If its brace ends the line, `expects_rules` says what it holds.
    pub(super) fn set(&mut self, expects_rules: bool) -> Option<Set<'a>> {
        let mut inner = *self;
        let is_escaped = inner.take(&[r"\{"]);
        if !is_escaped && !inner.take(&["{"]) {
            return None;
        }
        let mut first = inner.skipped();
        while head::is_comment(first.ahead(), self.dialect) && first.starts_line() {
            first = first.at(first.offset + first.ahead().len()).skipped();
        }
        let holds_rules =
            first.starts_rule() || expects_rules && inner.ahead().chars().all(is_blank);
        let closing = inner.closing_brace(is_escaped, holds_rules);
        let end = self.text.len();
        let closing = closing.or(holds_rules.then_some(end..end))?;
        self.offset = closing.end;
        Some(match holds_rules {
            true => Set::Rules(inner.offset..closing.start),
            false => Set::Symbols(inner.members(closing.start)),
        })
    }

    pub(super) fn starts_rule(self) -> bool {
        head::starts_rule_in(self.ahead(), self.dialect)
    }

    fn starts_line(self) -> bool {
        let before = self.text[..self.offset].trim_end_matches([' ', '\t']);
        before.ends_with(is_line_end)
    }

    /// The brace that closes the set which this place is in.
    fn closing_brace(self, is_escaped: bool, holds_rules: bool) -> Option<Range<usize>> {
        let mut depth = 0;
        for (at, brace) in self.rest().match_indices(['{', '}']) {
            let at = self.offset + at;
            let (before, after) = (&self.text[..at], &self.text[at + 1..]);
            let is_quoted = |quote| before.ends_with(quote) && after.starts_with(quote);
            if is_escaped && !before.ends_with('\\') || is_quoted('\'') || is_quoted('"') {
                continue;
            } else if brace == "{" && depth > 0 && !holds_rules {
                return None;
            } else if brace == "{" {
                depth += 1;
            } else if depth > 0 {
                depth -= 1;
            } else if self.at(at + 1).follows_set(holds_rules) {
                return Some(at - usize::from(is_escaped)..at + 1);
            }
        }
        None
    }

    /// Whether a brace before this place closes its set, and is not a terminal.
    fn follows_set(self, holds_rules: bool) -> bool {
        let line = self.ahead();
        let Some(first) = Lexer::new(line, 0, self.dialect).next() else {
            return true;
        };
        let rest = &line[first.span.start()..];
        let is_word = first.text.chars().filter(|c| c.is_lowercase()).count() >= 3;
        let is_closer = BRACKETS.iter().any(|[_, close]| rest.starts_with(close));
        let goes_on = rest.matches('}').count() > rest.matches('{').count()
            || holds_rules
                && head::starts_rule_in(rest.trim_start_matches([',', ';']), self.dialect);
        let is_mark = rest.starts_with(['.', ',', ';', ':']) || first.kind == Kind::LineBreak;
        let is_defined = rest[first.span.range().len()..]
            .trim_start()
            .starts_with('=');
        (is_closer || is_mark || is_word || is_defined) && !goes_on
    }

    /// The symbols from here to `end`. A comma where a symbol is due is one.
    fn members(self, end: usize) -> Vec<Token<'a>> {
        let lex = |(at, line)| Lexer::new(line, self.offset + at, self.dialect);
        let (mut members, mut is_due) = (Vec::<Token>::new(), true);
        for token in lines(&self.text[self.offset..end]).flat_map(lex) {
            let was_due = std::mem::replace(&mut is_due, false);
            match members.last_mut() {
                _ if token.kind == Kind::LineBreak => is_due = was_due,
                _ if token.kind == Kind::Separator && !was_due => is_due = true,
                Some(last) if !was_due && last.touches(&token) => last.append(&token),
                _ => members.push(token),
            }
        }
        members
    }
}
