//! Whether a square bracket opens a class, as in W3C's EBNF, or an option, as in all others.
//!
//! Most brackets show which they are. The rest go by the habits of their grammar.

use rustc_hash::FxHashSet;

use super::lexer::{Bracket, Kind, Token, angled, is_word, word_length};
use super::value::{ClassItem, class_items, closing_quotes};
use crate::notation::characters::is_blank;

/// What the text between two square brackets can be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Look {
    Class,
    Option,
    Either,
}

pub(super) struct Brackets<'a> {
    names: FxHashSet<&'a str>,
    has_classes: bool,
    has_options: bool,
}

impl<'a> Brackets<'a> {
    pub(super) fn at_first_sight(text: &str) -> Self {
        let has_classes = text.contains("::=");
        Self {
            names: FxHashSet::default(),
            has_classes,
            has_options: !has_classes,
        }
    }

    pub(super) fn learn_names(&mut self, tokens: &[Token<'a>]) {
        let heads = tokens.windows(2).filter(|it| it[1].kind == Kind::Define);
        self.names.extend(heads.map(|it| it[0].text));
    }

    pub(super) fn learn_habits(&mut self, tokens: &[Token], looks: &[Look]) {
        let is_not_w3c = |token: &Token| match token.kind {
            Kind::Define => !token.text.ends_with(":=") && token.text != "∷=",
            Kind::Comma | Kind::Open(Bracket::Repetition) => true,
            _ => false,
        };
        self.has_options = looks.contains(&Look::Option) || tokens.iter().any(is_not_w3c);
        self.has_classes = looks.contains(&Look::Class) || !self.has_options;
    }

    /// `rule` is the name of the rule that it stands in: `ab ::= [ab]` is a class.
    pub(super) fn look(&self, inside: &str, rule: &str) -> Look {
        let bare = inside.trim_start_matches(|c| is_blank(c) || "[({".contains(c));
        let word = &bare[..word_length(bare)];
        let mut chars = bare.chars();
        // No class lists one quote twice.
        let is_string = (chars.next().and_then(closing_quotes))
            .is_some_and(|closers| chars.as_str().find(closers) > Some(0));
        let is_name = word.len() > 1 && inside != rule && self.names.contains(word);
        let is_padded = inside.starts_with(is_blank) && inside.ends_with(is_blank);
        let is_exception = (inside.split_once('-'))
            .is_some_and(|(left, right)| self.names.contains(left) && self.names.contains(right));
        if inside.starts_with('^') {
            Look::Class
        } else if is_string || is_name || angled(bare).is_some() || is_padded && !bare.is_empty() {
            Look::Option
        } else if lists_ranges(inside) && !is_exception {
            Look::Class
        } else {
            Look::Either
        }
    }

    pub(super) fn is_class(&self, inside: &str, look: Look) -> bool {
        match look {
            Look::Class => true,
            Look::Option => false,
            Look::Either if self.has_classes && self.has_options => {
                let is_name = inside.len() > 2 && word_length(inside) == inside.len();
                let has_words = inside.trim().contains(is_blank) && inside.contains(is_word);
                !(inside.is_empty() || is_name || has_words || self.names.contains(inside))
            }
            Look::Either => self.has_classes,
        }
    }
}

/// Whether this is like `a-zA-Z_` or `#x9#xA`, and not like `else-part`.
pub(super) fn lists_ranges(inside: &str) -> bool {
    let items = class_items(inside, false);
    let is_range = |item: &ClassItem| {
        let within = |low: u8, high: u8| u32::from(low) <= item.first && item.last <= high.into();
        item.first < item.last
            && (item.has_code || within(b'0', b'9') || within(b'a', b'z') || within(b'A', b'Z'))
    };
    let is_lone_letter = |item: &ClassItem| {
        let is_letter = char::from_u32(item.first).is_some_and(char::is_alphabetic);
        is_letter && !item.has_code && item.first >= item.last
    };
    let has_codes = items.len() > 1 && items.iter().all(|item| item.has_code);
    (has_codes || items.iter().any(is_range)) && !items.iter().any(is_lone_letter)
}
