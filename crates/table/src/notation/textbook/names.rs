//! The nonterminals, found ahead of the rules where the lexer cannot do without them.
//!
//! `VP<x>` is one name in NLTK, and a terminal before a name in BNF. `A'b'` is a name before a
//! terminal in NLTK, and has two primes in a textbook. What has rules decides.

use rustc_hash::FxHashSet;

use super::head;
use super::lexer::{Dialect, Kind, Lexer, Token};
use crate::notation::characters::lines;

#[derive(Default)]
pub(super) struct Names(FxHashSet<String>);

impl Names {
    /// None, unless some word of `text` runs into a quote or an angle bracket.
    pub(super) fn of(text: &str, dialect: Dialect) -> Self {
        let mut marks = text.match_indices(['\'', '<']);
        let mut names = Self::default();
        if !marks.any(|(at, _)| text[..at].ends_with(is_name_part)) {
            return names;
        }
        let mut first_arrow = None;
        for (offset, line) in lines(text).filter(|(_, line)| !head::is_comment(line, dialect)) {
            let mut word: Option<Token> = None;
            for token in Lexer::new(line, offset, dialect) {
                match (token.kind, &mut word) {
                    (Kind::Arrow, _) => {
                        // An arrow of another spelling may be a terminal, as in `T ::= List<a> -> T`.
                        let is_own = token.is_same_arrow(first_arrow.get_or_insert(token.clone()));
                        let name = word.take().filter(|it| is_own || !it.text.contains('<'));
                        names.0.extend(name.map(|name| name.text.into_owned()));
                    }
                    (Kind::Word | Kind::Name, Some(word)) if word.touches(&token) => {
                        word.append(&token);
                    }
                    (Kind::Word, _) => word = head::without_number(&token),
                    _ => word = None,
                }
            }
        }
        names
    }

    /// The length of the name with angle brackets that `text` starts with.
    pub(super) fn angled(&self, text: &str) -> Option<usize> {
        if self.0.is_empty() || !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return None;
        }
        let mut chars = text.char_indices();
        let end = chars.find(|&(at, c)| !is_name_part(c) || text[at..].starts_with("->"));
        let name = &text[..end.map_or(text.len(), |(at, _)| at)];
        (name.contains('<') && self.0.contains(name)).then_some(name.len())
    }

    /// Whether `word` ends with a whole name, so that a quote after it is no prime.
    pub(super) fn ends_before_quote(&self, word: &str) -> bool {
        let name = word.rsplit(']').next().unwrap_or(word);
        let has = |primes| self.0.contains(&format!("{name}{primes}"));
        self.0.contains(name) && !has("'") && !has("''")
    }
}

/// What NLTK allows in a name.
fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || "_/^<>-".contains(c)
}
