//! The nonterminals, found ahead of the rules where the lexer cannot do without them.
//!
//! `VP<x>` is one name in NLTK, and a terminal before a name in BNF. `A'b'` is a name before a
//! terminal in NLTK, and has two primes in a textbook. What has rules decides.

use rustc_hash::FxHashSet;

use super::head;
use super::lexer::{Dialect, Kind, Lexer, Token};
use crate::notation::characters::lines;

#[derive(Default)]
pub(super) struct Names {
    all: FxHashSet<String>,
    /// The length of the longest with angle brackets, which bounds the search for one.
    longest: usize,
}

impl Names {
    /// None, unless some bare word of `text` runs into a quote or an angle bracket.
    pub(super) fn of(text: &str, dialect: Dialect) -> Self {
        let rules = || lines(text).filter(|(_, line)| !head::is_comment(line, dialect));
        let mut names = Self::default();
        if !rules().any(|(_, line)| has_glued_mark(line)) {
            return names;
        }
        let mut first_arrow = None;
        for (offset, line) in rules() {
            let mut word: Option<Token> = None;
            for token in Lexer::new(line, offset, dialect) {
                match (token.kind, &mut word) {
                    (Kind::Arrow, _) => {
                        // An arrow of another spelling may be a terminal, as in `T ::= List<a> -> T`.
                        let is_own = token.is_same_arrow(first_arrow.get_or_insert(token.clone()));
                        let name = word.take().filter(|it| is_own || !it.text.contains('<'));
                        names.all.extend(name.map(|name| name.text.into_owned()));
                    }
                    (Kind::Word | Kind::Name, Some(word)) if word.touches(&token) => {
                        word.append(&token);
                    }
                    (Kind::Word, _) => word = head::without_number(&token),
                    _ => word = None,
                }
            }
        }
        let angled = names.all.iter().filter(|name| name.contains('<'));
        names.longest = angled.map(String::len).max().unwrap_or(0);
        names
    }

    /// The length of the name with angle brackets that `text` starts with.
    pub(super) fn angled(&self, text: &str) -> Option<usize> {
        if self.longest == 0 || !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return None;
        }
        let is_end = |&(at, c): &(usize, char)| {
            at > self.longest || !is_name_part(c) || text[at..].starts_with("->")
        };
        let end = text.char_indices().find(is_end);
        let name = &text[..end.map_or(text.len(), |(at, _)| at)];
        (name.contains('<') && self.all.contains(name)).then_some(name.len())
    }

    /// Whether `word` ends with a whole name, so that a quote after it is no prime.
    pub(super) fn ends_before_quote(&self, word: &str) -> bool {
        let name = word.rsplit(']').next().unwrap_or(word);
        let has = |primes| self.all.contains(&format!("{name}{primes}"));
        self.all.contains(name) && !has("'") && !has("''")
    }
}

fn has_glued_mark(line: &str) -> bool {
    // A search for one character is several times faster than one for either.
    let mut marks = line.match_indices('\'').chain(line.match_indices('<'));
    marks.any(|(at, _)| {
        let before_word = line[..at].trim_end_matches(char::is_alphanumeric);
        line[..at].ends_with(is_name_part) && !before_word.ends_with(['\'', '"'])
    })
}

/// What NLTK allows in a name.
fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || "_/^<>-".contains(c)
}
