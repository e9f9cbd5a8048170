//! Translates a regex from the syntax of Python's `re` to the scanner's.
//!
//! The two look alike and differ in many corners: `\w`, `$`, `\Z`, `\<`, `{,n}`, a lone `{`, octal
//! escapes, `[` and `&&` inside a class, blanks inside a verbose class. So the regex is parsed whole
//! and written afresh.

mod class;
mod escape;
mod group;
mod loops;

use std::ops::Range;

use self::group::Group;
pub(super) use self::loops::with_python_loops;
use super::fragment::{Fragment, Width};
use super::like::RegexOptions;
use crate::diagnostic::Origin;
use crate::notation::ebnf::Count;
use crate::{Diagnostic, DiagnosticKind, Limit, Limits};

const UNCLOSED: &str = "this `(` is never closed";

#[derive(Clone, Copy, Default)]
struct Flags {
    ascii: bool,
    caseless: bool,
    multiline: bool,
    dot_matches_all: bool,
    verbose: bool,
}

/// A capturing group. Its width is known once it is closed.
struct Capture<'a> {
    name: Option<&'a str>,
    width: Option<Width>,
}

struct Translator<'a> {
    /// Where the regex stands, between its slashes.
    origin: &'a Origin,
    rest: &'a str,
    limits: Limits,
    flags: Flags,
    is_for_regex_package: bool,
    captures: Vec<Capture<'a>>,
    /// Groups capture only in a regex that refers back to one.
    has_references: bool,
}

/// Translates the regex at `origin`.
pub(super) fn translate(
    origin: &Origin,
    options: &RegexOptions,
    limits: Limits,
) -> Result<Fragment, Diagnostic> {
    let flags = &options.flags;
    let text = &origin.file.text[origin.span.range()];
    let translator = |has_references| Translator {
        origin,
        rest: text,
        limits,
        flags: Flags::default(),
        is_for_regex_package: options.is_for_regex_package,
        captures: Vec::new(),
        has_references,
    };
    let mut first = translator(false);
    let mut fragment = first.whole(flags)?;
    if first.has_references {
        fragment = translator(true).whole(flags)?;
    }
    fragment.python_length = text.chars().count() + flags.len() * "(?i:)".len();
    Ok(fragment)
}

impl<'a> Translator<'a> {
    fn whole(&mut self, flags: &str) -> Result<Fragment, Diagnostic> {
        let mut group = Group::outermost();
        let mut enclosing = Vec::new();
        self.set_flags(flags, true, self.offset())?;
        self.leading_flags()?;
        loop {
            self.skip_comments()?;
            let start = self.offset();
            if self.count()?.is_some() {
                return Err(self.malformed(start, "there is nothing here to repeat"));
            }
            let atom = match self.next_if(|_| true) {
                None if enclosing.is_empty() => return self.close_group(group),
                None => return Err(self.malformed(group.start, UNCLOSED)),
                Some('|') => {
                    group.end_branch();
                    continue;
                }
                Some('(') if self.eat("?P=") => self.named_reference(start)?,
                Some('(') => {
                    enclosing.push(std::mem::replace(&mut group, self.open_group(start)?));
                    self.check(Limit::Nesting, enclosing.len() as u64, start)?;
                    continue;
                }
                Some(')') => {
                    let outer = enclosing.pop();
                    let outer =
                        outer.ok_or_else(|| self.malformed(start, "this `)` closes nothing"))?;
                    self.close_group(std::mem::replace(&mut group, outer))?
                }
                Some(first) => self.atom(first, start)?,
            };
            self.skip_comments()?;
            group.parts.push(match self.count()? {
                None => atom,
                Some(count) => self.repetition(atom, count),
            });
        }
    }

    fn atom(&mut self, first: char, start: usize) -> Result<Fragment, Diagnostic> {
        Ok(match first {
            '[' => self.class(start)?,
            '\\' => self.escaped_atom(start)?,
            '.' if self.flags.dot_matches_all => Fragment::atom("(?s:.)", Width::exactly(1)),
            '.' => Fragment::atom(".", Width::exactly(1)),
            '^' if self.flags.multiline => assertion("(?m:^)"),
            '^' => assertion(r"\A"),
            '$' if self.flags.multiline => assertion("(?m:$)"),
            '$' => assertion(r"(?=\n?\z)"),
            _ => Fragment::character(first),
        })
    }

    fn repetition(&mut self, atom: Fragment, count: Count) -> Fragment {
        let can_read = atom.width.max > 0;
        let mut repeated = atom.repeated(count);
        match self.next_if(|next| next == '?' || next == '+') {
            Some('?') if can_read => repeated.regex.push('?'),
            Some('+') if can_read => repeated = repeated.grouped("(?>"),
            _ => {}
        }
        repeated
    }

    /// Reads a repetition operator, if one comes next. Any other `{` stands for itself.
    fn count(&mut self) -> Result<Option<Count>, Diagnostic> {
        for (operator, count) in [
            ("?", Count::OPTIONAL),
            ("*", Count::STAR),
            ("+", Count::PLUS),
        ] {
            if self.eat(operator) {
                return Ok(Some(count));
            }
        }
        let (start, before) = (self.offset(), self.rest);
        if before.starts_with("{}") || !self.eat("{") {
            return Ok(None);
        }
        if self.is_for_regex_package && is_fuzzy(self.rest) {
            return Err(self.unsupported(start, "fuzzy matching"));
        }
        let min = self.number();
        let max = if self.eat(",") { self.number() } else { min };
        if !self.eat("}") {
            self.rest = before;
            return Ok(None);
        }
        let min = min.unwrap_or(0);
        if max.is_some_and(|max| max < min) {
            return Err(self.malformed(start, "the smaller count must come first"));
        }
        self.check(Limit::Repetition, max.unwrap_or(min), start)?;
        Ok(Some(Count { min, max }))
    }

    fn number(&mut self) -> Option<u64> {
        let digits = self.take_while(|next| next.is_ascii_digit());
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u64::MAX))
    }

    fn skip_comments(&mut self) -> Result<(), Diagnostic> {
        loop {
            let start = self.offset();
            if self.eat("(?#") {
                self.take_while(|next| next != ')');
                if !self.eat(")") {
                    return Err(self.malformed(start, UNCLOSED));
                }
            } else if self.flags.verbose && self.eat("#") {
                self.take_while(|next| next != '\n' && next != '\r');
            } else if self.flags.verbose {
                self.take_while(|next| next.is_ascii_whitespace() || next == '\x0b');
            }
            if self.offset() == start {
                return Ok(());
            }
        }
    }

    fn offset(&self) -> usize {
        self.origin.span.end() - self.rest.len()
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let rest = self.rest.strip_prefix(prefix);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn next_if(&mut self, wanted: impl Fn(char) -> bool) -> Option<char> {
        let next = self.rest.chars().next().filter(|&next| wanted(next))?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest.find(|next| !wanted(next));
        let (taken, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn at(&self, range: Range<usize>) -> Origin {
        Origin::new(&self.origin.file, range)
    }

    fn check(&self, limit: Limit, needed: u64, start: usize) -> Result<(), Diagnostic> {
        let checked = self.limits.check(limit, needed);
        checked.map_err(|error| Diagnostic::over_limit(error, self.at(start..self.offset())))
    }

    fn malformed(&self, start: usize, fault: &str) -> Diagnostic {
        let message = format!("malformed regex: {fault}");
        let origin = self.at(start..self.offset());
        Diagnostic::new(DiagnosticKind::Pattern, message, origin)
    }

    fn unsupported(&self, start: usize, feature: &str) -> Diagnostic {
        let message = format!("{feature} is not supported in a regex");
        let origin = self.at(start..self.offset());
        Diagnostic::new(DiagnosticKind::Unsupported, message, origin)
    }
}

/// Whether the text after a `{` says how many errors a match may have, as in `{e<=2}`.
fn is_fuzzy(rest: &str) -> bool {
    let end = rest.find(|next: char| !next.is_ascii_digit() && !"deis<=+,".contains(next));
    let (inside, after) = rest.split_at(end.unwrap_or(rest.len()));
    inside.contains(char::is_alphabetic) && after.starts_with(['}', ':'])
}

fn assertion(regex: &str) -> Fragment {
    Fragment::atom(regex, Width::exactly(0))
}
