//! Partial matching: whether a pattern, reading on from some offset, runs into the end of the text.
//!
//! The pattern is rewritten so that each of its parts also matches there. The order in which it tries
//! its ways stays, so a preferred match that ends earlier still wins.

use fancy_regex::{Assertion, Expr, LookAround, Regex};
use forkline_table::Limits;

use super::{RegexError, backtracker, failure};
use crate::{Error, ErrorKind};

/// What stands for a part that cannot be followed.
const ANY_TEXT: &str = "(?s:.*)";

pub(in crate::scanner) struct PartialRegex {
    regex: Regex,
    limits: Limits,
    /// The terminal's name, for messages.
    name: Box<str>,
}

impl PartialRegex {
    pub(in crate::scanner) fn new(
        name: &str,
        source: &str,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let build = || {
            let tree = Expr::parse_tree(source).map_err(|error| RegexError::of(error, limits))?;
            let mut writer = Writer::default();
            writer.alternatives(&tree.expr, Form::OWN);
            backtracker::build(&writer.source, limits)
        };
        let regex = build().map_err(|fault| match fault {
            RegexError::Limit(error) => error.into(),
            RegexError::Malformed(fault) => {
                let message = format!("terminal {name} cannot be matched in part: {fault}");
                Error::new(ErrorKind::Grammar, message)
            }
        })?;
        Ok(Self {
            regex,
            limits: *limits,
            name: name.into(),
        })
    }

    /// Whether a match from `start` takes all the rest of `text`, or depends on what follows it.
    pub(in crate::scanner) fn reaches_end(&self, text: &str, start: usize) -> Result<bool, Error> {
        let found = self.regex.find_from_pos(text, start);
        let found =
            found.map_err(|error| failure(&error, &self.name, &self.limits, text, start))?;
        Ok(found.is_some_and(|found| found.end() == text.len()))
    }
}

#[derive(Clone, Copy)]
struct Form {
    /// Whether the end of the text matches each part.
    is_partial: bool,
    /// A copy has no capture groups, so that the others keep their numbers.
    is_copy: bool,
}

impl Form {
    const OWN: Self = Self {
        is_partial: true,
        is_copy: false,
    };
    const COPY: Self = Self {
        is_partial: true,
        is_copy: true,
    };

    fn whole(self) -> Self {
        Self {
            is_partial: false,
            ..self
        }
    }
}

/// The regex parser bounds the depth of its calls.
#[derive(Default)]
struct Writer<'e> {
    source: String,
    /// The bodies of the capture groups so far.
    groups: Vec<&'e Expr>,
}

impl<'e> Writer<'e> {
    /// Writes `expr` where a `|` needs no brackets.
    fn alternatives(&mut self, expr: &'e Expr, form: Form) {
        let Expr::Alt(choices) = expr else {
            return self.part(expr, form);
        };
        for (place, choice) in choices.iter().enumerate() {
            self.source += if place == 0 { "" } else { "|" };
            self.part(choice, form);
        }
    }

    fn group(&mut self, opening: &str, body: &'e Expr, form: Form) {
        self.source += opening;
        self.alternatives(body, form);
        self.source += ")";
    }

    /// Writes what `write` does, or else the end of the text.
    fn or_end(&mut self, form: Form, write: impl FnOnce(&mut Self)) {
        self.source += "(?:";
        write(self);
        self.source += if form.is_partial { r"|\z)" } else { ")" };
    }

    fn part(&mut self, expr: &'e Expr, form: Form) {
        match expr {
            Expr::Empty => {}
            Expr::Literal { val, casei } => {
                for character in val.chars() {
                    let (val, casei) = (character.to_string(), *casei);
                    let one = Expr::Literal { val, casei };
                    self.or_end(form, |it| one.to_str(&mut it.source, 0));
                }
            }
            Expr::Assertion(Assertion::WordBoundary) => self.or_end(form, |it| it.source += r"\b"),
            Expr::Assertion(Assertion::NotWordBoundary) => {
                self.or_end(form, |it| it.source += r"\B")
            }
            Expr::Assertion(Assertion::LeftWordBoundary) => {
                self.or_end(form, |it| it.source += r"\<")
            }
            Expr::Assertion(Assertion::RightWordBoundary) => {
                self.or_end(form, |it| it.source += r"\>")
            }
            Expr::Any { .. } | Expr::Delegate { .. } | Expr::Assertion(_) => {
                self.or_end(form, |it| expr.to_str(&mut it.source, 0));
            }
            Expr::Concat(parts) => parts.iter().for_each(|part| self.part(part, form)),
            Expr::Alt(_) => self.group("(?:", expr, form),
            Expr::Group(body) if form.is_copy => self.group("(?:", body, form),
            Expr::Group(body) => {
                self.groups.push(body);
                self.group("(", body, form);
            }
            Expr::AtomicGroup(body) => self.group("(?>", body, form),
            Expr::Repeat {
                child,
                lo,
                hi,
                greedy,
            } => {
                match **child {
                    Expr::Group(_) => self.part(child, form),
                    _ => self.group("(?:", child, form),
                }
                let most = if *hi == usize::MAX {
                    String::new()
                } else {
                    hi.to_string()
                };
                self.source += &format!("{{{lo},{most}}}{}", if *greedy { "" } else { "?" });
            }
            Expr::LookAround(body, kind) => self.look_around(body, *kind, form),
            Expr::Backref { group, casei } if !form.is_copy => {
                self.source += &format!(r"(?{}:\{group}", if *casei { "i" } else { "" });
                // Only the group's pattern is known here, and not the text that it took.
                if let Some(&body) = self.groups.get(group.wrapping_sub(1))
                    && form.is_partial
                {
                    self.group("|(?:", body, Form::COPY);
                    self.source += r"\z";
                }
                self.source += ")";
            }
            Expr::Conditional {
                condition,
                true_branch,
                false_branch,
            } => {
                let Expr::BackrefExistsCondition(group) = **condition else {
                    return self.source += ANY_TEXT;
                };
                self.group(&format!("(?({group})(?:"), true_branch, form);
                self.group("|(?:", false_branch, form);
                self.source += ")";
            }
            _ => self.source += ANY_TEXT,
        }
    }

    fn look_around(&mut self, body: &'e Expr, kind: LookAround, form: Form) {
        let opening = match kind {
            LookAround::LookAhead => "(?=",
            LookAround::LookAheadNeg => "(?!",
            LookAround::LookBehind => "(?<=",
            LookAround::LookBehindNeg => "(?<!",
        };
        self.or_end(form, |it| {
            it.group(opening, body, form.whole());
            if kind == LookAround::LookAhead && form.is_partial {
                it.group("|(?:", body, Form::COPY);
                it.source += r"\z";
            }
        });
    }
}
