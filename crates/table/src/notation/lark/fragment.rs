//! Pieces of a terminal's pattern, and how they combine.

use std::cmp::Reverse;

use super::like::Python;
use crate::Pattern;
use crate::notation::ebnf::Count;

/// How tightly a regex holds together; a looser one needs brackets inside a tighter one.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Binding {
    Choice,
    Sequence,
    Atom,
}

/// The fewest and the most characters that a match has. `u64::MAX` stands for no bound.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Width {
    pub(super) min: u64,
    pub(super) max: u64,
}

impl Width {
    pub(super) const fn exactly(width: u64) -> Self {
        Self {
            min: width,
            max: width,
        }
    }
}

/// A regex in the scanner's syntax, with what Lark's ordering of alternatives needs to know.
#[derive(Clone, Debug)]
pub(super) struct Fragment {
    pub(super) regex: String,
    pub(super) width: Width,
    /// The depth of brackets in `regex`.
    pub(super) depth: u64,
    /// The length of the same regex as Lark would write it for Python.
    pub(super) python_length: usize,
    binding: Binding,
    /// Set if it is one string literal.
    pub(super) literal: Option<Pattern>,
    /// What it was translated from, if it was composed in Lark's own way.
    pub(super) python: Option<Box<Python>>,
}

impl Fragment {
    /// A regex that a repetition can follow as it is.
    pub(super) fn atom(regex: impl Into<String>, width: Width) -> Self {
        let regex = regex.into();
        Self {
            python_length: regex.len(),
            regex,
            width,
            depth: 0,
            binding: Binding::Atom,
            literal: None,
            python: None,
        }
    }

    pub(super) fn character(character: char) -> Self {
        Self::atom(escaped(character), Width::exactly(1))
    }

    pub(super) fn text(text: &str, caseless: bool) -> Self {
        let mut fragment = Self::sequence(text.chars().map(Self::character).collect());
        let literal = if caseless && text.to_lowercase() != text.to_uppercase() {
            fragment = fragment.grouped("(?i:");
            Pattern::CaselessLiteral
        } else {
            Pattern::Literal
        };
        fragment.literal = Some(literal(text.to_owned()));
        fragment
    }

    pub(super) fn range(first: char, last: char) -> Self {
        let class = format!("[{}-{}]", escaped(first), escaped(last));
        Self::atom(class, Width::exactly(1))
    }

    /// Inside brackets that start with `opening`.
    pub(super) fn grouped(self, opening: &str) -> Self {
        Self {
            depth: self.depth + 1,
            python_length: self.python_length + opening.len() + 1,
            ..Self::atom(format!("{opening}{})", self.regex), self.width)
        }
    }

    fn bound(self, binding: Binding) -> Self {
        if self.binding >= binding {
            return self;
        }
        Self {
            python_length: self.python_length,
            ..self.grouped("(?:")
        }
    }

    pub(super) fn sequence(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let mut whole = Self::atom("", Width::default());
        whole.binding = Binding::Sequence;
        for part in parts.into_iter().map(|part| part.bound(Binding::Sequence)) {
            whole.regex += &part.regex;
            whole.width.min = whole.width.min.saturating_add(part.width.min);
            whole.width.max = whole.width.max.saturating_add(part.width.max);
            whole.depth = whole.depth.max(part.depth);
            whole.python_length += part.python_length;
        }
        whole
    }

    /// The first branch that matches. There must be at least one.
    pub(super) fn first_of(mut branches: Vec<Self>) -> Self {
        let mut whole = branches.remove(0);
        if !branches.is_empty() {
            whole.binding = Binding::Choice;
            whole.literal = None;
            whole.python_length += "(?:)".len();
        }
        for branch in branches {
            whole.regex.push('|');
            whole.regex += &branch.regex;
            whole.width.min = whole.width.min.min(branch.width.min);
            whole.width.max = whole.width.max.max(branch.width.max);
            whole.depth = whole.depth.max(branch.depth);
            whole.python_length += branch.python_length + 1;
        }
        whole
    }

    /// The branches in Lark's order, which lets `"a" | "ab"` match all of `ab`.
    pub(super) fn widest_of(mut branches: Vec<Self>) -> Self {
        branches.sort_by_key(|b| Reverse((b.width.max, b.width.min, b.python_length)));
        Self::first_of(branches)
    }

    pub(super) fn repeated(self, count: Count) -> Self {
        if self.width.max == 0 {
            // An assertion holds any number of times if it holds once.
            return Self::sequence((count.min > 0).then_some(self).into_iter().collect());
        }
        let operator = match (count.min, count.max) {
            (0, Some(1)) => "?".to_owned(),
            (0, None) => "*".to_owned(),
            (1, None) => "+".to_owned(),
            (min, None) => format!("{{{min},}}"),
            (min, Some(max)) if min == max => format!("{{{min}}}"),
            (min, Some(max)) => format!("{{{min},{max}}}"),
        };
        let body = self.bound(Binding::Atom);
        let most = count.max.unwrap_or(u64::MAX);
        Self {
            width: Width {
                min: body.width.min.saturating_mul(count.min),
                max: body.width.max.saturating_mul(most),
            },
            depth: body.depth,
            python_length: body.python_length + "(?:)".len() + operator.len(),
            regex: body.regex + &operator,
            binding: Binding::Sequence,
            literal: None,
            python: None,
        }
    }

    pub(super) fn is_string(&self) -> bool {
        self.literal.is_some()
    }

    pub(super) fn pattern(&self) -> Pattern {
        let regex = || Pattern::Regex(super::regex::with_python_loops(&self.regex));
        self.literal.clone().unwrap_or_else(regex)
    }
}

/// A character as it is written in a regex, inside a class or out.
pub(super) fn escaped(character: char) -> String {
    match character {
        '\n' => r"\n".to_owned(),
        '\r' => r"\r".to_owned(),
        '\t' => r"\t".to_owned(),
        ' ' => " ".to_owned(),
        _ if regex_syntax::is_meta_character(character) => format!("\\{character}"),
        _ if character.is_ascii_graphic() || character.is_alphanumeric() => character.to_string(),
        _ => format!("\\x{{{:X}}}", u32::from(character)),
    }
}
