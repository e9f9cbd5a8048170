//! Gives Python's meaning to loops whose body can match nothing.
//!
//! Python leaves a loop after a round that matches nothing. An automaton drops that round and tries
//! the body's next way, so `(?:a*|b)*` would read on past `a` in `ab`. The two agree if every round
//! reads something, and [`piece`] writes such loops in that form.
//!
//! Lark's own operators make loops too, so this works on the finished regex of a terminal. That is
//! well formed, and in the small syntax that fragments are written in.

mod piece;

use self::piece::{Piece, Repetition};
use crate::word_boundary::{BOUNDARY, NO_BOUNDARY};

/// Rewriting adds groups, and the backtracking engine takes no more than 62 levels of them.
const DEEPEST: usize = 50;

const ASSERTIONS: [&str; 6] = [r"\A", r"\z", "(?m:^)", "(?m:$)", BOUNDARY, NO_BOUNDARY];
const LOOK_AROUNDS: [&str; 4] = ["(?=", "(?!", "(?<=", "(?<!"];
const PLAIN_GROUPS: [&str; 4] = ["(?:", "(?i:", "(?-i:", "(?s:"];

/// `regex`, with every such loop rewritten.
pub(in crate::notation::lark) fn with_python_loops(regex: &str) -> String {
    let rewrite = |regex| Some(Rewriter::new(regex).choice(0)?.regex);
    // Only a group or a back-reference can be an empty body.
    let rewritten = regex.contains('(').then(|| rewrite(regex)).flatten();
    let is_readable = |new: &String| new == regex || Rewriter::new(new).fits();
    let rewritten = rewritten.filter(is_readable);
    rewritten.unwrap_or_else(|| regex.to_owned())
}

/// Its methods give `None` for a regex that is nested too deeply.
struct Rewriter<'a> {
    rest: &'a str,
    /// The capturing groups so far.
    captures: usize,
}

impl<'a> Rewriter<'a> {
    fn new(regex: &'a str) -> Self {
        Self {
            rest: regex,
            captures: 0,
        }
    }

    fn fits(mut self) -> bool {
        self.choice(0).is_some()
    }

    fn choice(&mut self, depth: usize) -> Option<Piece> {
        let mut whole = self.sequence(depth)?;
        while self.eat(&["|"]).is_some() {
            whole = whole.or(self.sequence(depth)?);
        }
        Some(whole)
    }

    fn sequence(&mut self, depth: usize) -> Option<Piece> {
        let mut whole = Piece::assertion("");
        while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
            let captures = self.captures;
            let atom = self.atom(depth)?;
            whole = whole.then(&match self.repetition() {
                None => atom,
                // A copy of a capturing group would upset the references.
                Some(repetition) if self.captures > captures => atom.backtracked(repetition),
                Some(repetition) => atom.repeated(repetition),
            });
        }
        Some(whole)
    }

    fn atom(&mut self, depth: usize) -> Option<Piece> {
        if let Some(assertion) = self.eat(&ASSERTIONS) {
            return Some(Piece::assertion(assertion));
        }
        if self.rest.starts_with('(') {
            return self.group(depth + 1);
        }
        let start = self.rest;
        let mut open_classes = 0usize;
        loop {
            match self.character()? {
                "[" => open_classes += 1,
                "]" => open_classes = open_classes.checked_sub(1)?,
                _ => {}
            }
            if open_classes == 0 {
                break;
            }
        }
        let regex = &start[..start.len() - self.rest.len()];
        Some(if regex.starts_with(r"\k") {
            Piece::opaque(regex.to_owned())
        } else {
            Piece::reading(regex.to_owned())
        })
    }

    /// One character, or one escape.
    fn character(&mut self) -> Option<&'a str> {
        let length = match self.rest.as_bytes() {
            [b'\\', b'p' | b'P' | b'x', b'{', ..] => self.rest.find('}')? + 1,
            [b'\\', b'k', ..] => self.rest.find('>')? + 1,
            [b'\\', ..] => 2,
            _ => self.rest.chars().next()?.len_utf8(),
        };
        let (taken, rest) = self.rest.split_at_checked(length)?;
        self.rest = rest;
        Some(taken)
    }

    fn group(&mut self, depth: usize) -> Option<Piece> {
        let mut kinds = [&LOOK_AROUNDS[..], &PLAIN_GROUPS, &["(?>", "("]].into_iter();
        let opening = kinds.find_map(|openings| self.eat(openings))?;
        self.captures += usize::from(opening == "(");
        let inner = (depth <= DEEPEST).then(|| self.choice(depth))??;
        self.eat(&[")"])?;
        let group = inner.grouped(opening);
        Some(if LOOK_AROUNDS.contains(&opening) {
            Piece::assertion(&group.regex)
        } else if PLAIN_GROUPS.contains(&opening) || !group.can_be_empty() {
            group
        } else {
            Piece::opaque(group.regex)
        })
    }

    fn repetition(&mut self) -> Option<Repetition> {
        let (min, max) = match self.eat(&["?", "*", "+", "{"])? {
            "?" => (0, Some(1)),
            "*" => (0, None),
            "+" => (1, None),
            _ => {
                let (counts, rest) = self.rest.split_once('}')?;
                self.rest = rest;
                let (min, max) = counts.split_once(',').unwrap_or((counts, counts));
                (min.parse().ok()?, max.parse().ok())
            }
        };
        let is_lazy = self.eat(&["?"]).is_some();
        Some(Repetition { min, max, is_lazy })
    }

    /// Reads the first of `texts` that comes next.
    fn eat(&mut self, texts: &[&'static str]) -> Option<&'static str> {
        let text = texts.iter().find(|&text| self.rest.starts_with(text))?;
        self.rest = &self.rest[text.len()..];
        Some(text)
    }
}
