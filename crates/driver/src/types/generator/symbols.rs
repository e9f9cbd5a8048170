//! What a grammar's symbols are to a reader of its trees, and what to call them and their sequences.

use forkline_table::conventions::TerminalText;
use forkline_table::{Grammar, NonterminalId, Shape, Symbol, Terminal};
use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{Atom, Part};
use super::names::{literal_words, name_words};

/// How many parts or branches a name is made of.
const MOST_NAMED: usize = 3;
/// The letters past which a name takes no further part.
const LONG_NAME: usize = 24;

/// The words of the first few parts.
pub(super) fn joined(parts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut parts = parts.into_iter().take(MOST_NAMED);
    let mut words = parts
        .next()
        .map_or("empty".to_owned(), |it| it.as_ref().to_owned());
    for part in parts {
        if words.len() + part.as_ref().len() > LONG_NAME {
            break;
        }
        words += &format!("_{}", part.as_ref());
    }
    words
}

#[derive(Clone, Copy)]
pub(super) struct Symbols<'g>(pub(super) &'g Grammar);

impl<'g> Symbols<'g> {
    /// Whether a nonterminal gets no view: a helper, the end of input, or a mid-rule action.
    pub(super) fn is_hidden(self, id: NonterminalId) -> bool {
        let nonterminal = self.0.nonterminal(id);
        let is_empty = |&rule| self.0.rule(rule).rhs().is_empty();
        nonterminal.shape() == Shape::Helper
            || self.0.is_end_token(id)
            || id == NonterminalId::ADDED_START
            || nonterminal.name().starts_with("$@") && nonterminal.rules().iter().all(is_empty)
    }

    /// The nonterminal, if trees show the atom as a rule's node that has a view.
    pub(super) fn nonterminal(self, atom: &Atom) -> Option<NonterminalId> {
        match atom.symbol {
            Some(Symbol::Nonterminal(id)) if !self.is_hidden(id) => Some(id),
            _ => None,
        }
    }

    pub(super) fn is_token(self, atom: &Atom) -> bool {
        match atom.symbol {
            Some(Symbol::Nonterminal(id)) => self.0.is_end_token(id),
            _ => true,
        }
    }

    pub(super) fn has_view(self, atom: &Atom) -> bool {
        self.is_token(atom) || self.nonterminal(atom).is_some()
    }

    fn terminal(self, atom: &Atom) -> Option<&'g Terminal> {
        match atom.symbol? {
            Symbol::Terminal(id) => Some(self.0.terminal(id)),
            Symbol::Nonterminal(_) => None,
        }
    }

    /// The one text that a token can have, as far as its pattern says.
    pub(super) fn text(self, atom: &Atom) -> Option<&'g str> {
        self.terminal(atom)?.literal()
    }

    /// Whether a token's presence is all that it says, as with a keyword or punctuation.
    pub(super) fn is_fixed(self, atom: &Atom) -> bool {
        if self.text(atom).is_none() {
            return atom.is_dropped || atom.symbol.is_some_and(|it| self.is_end(it));
        }
        // Elsewhere a bare `NUM` stands for its own name only until a lexer says otherwise.
        self.0.conventions().terminal_text == TerminalText::Defined
            || !self.is_anonymous(atom)
            || self.is_punctuation(atom)
    }

    fn is_end(self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Nonterminal(id) if self.0.is_end_token(id))
    }

    fn is_punctuation(self, atom: &Atom) -> bool {
        self.text(atom)
            .is_some_and(|it| !it.contains(char::is_alphanumeric))
    }

    /// Whether it is a token that goes by its text.
    fn is_anonymous(self, atom: &Atom) -> bool {
        self.terminal(atom).is_some_and(Terminal::is_anonymous)
    }

    /// Whether it is a token that the author has named, and that shaped trees keep.
    pub(super) fn is_named_token(self, atom: &Atom) -> bool {
        self.terminal(atom).is_some() && !atom.is_dropped && !self.is_anonymous(atom)
    }

    /// Whether it is a token such as Lark's `_NEWLINE`, whose name says that it means nothing.
    pub(super) fn is_filler(self, atom: &Atom) -> bool {
        let is_marked = |it: &Terminal| it.name().starts_with('_');
        atom.is_dropped && !self.is_anonymous(atom) && self.terminal(atom).is_some_and(is_marked)
    }

    pub(super) fn symbol_words(self, atom: &Atom) -> String {
        match atom.symbol.map(|it| self.0.name(it)) {
            Some(text) if self.is_anonymous(atom) => literal_words(text),
            Some(name) if !(self.is_token(atom) && name.starts_with('/')) => name_words(name),
            _ => "token".to_owned(),
        }
    }

    /// What to call one of these atoms, which need not differ.
    pub(super) fn choice_words(self, atoms: &[Atom]) -> String {
        let mut seen = FxHashSet::default();
        let distinct = Vec::from_iter(atoms.iter().filter(|it| seen.insert(it.symbol)));
        let all = Vec::from_iter(distinct.iter().map(|it| self.symbol_words(it))).join("_or_");
        if distinct.len() > 1 && self.are_operators(atoms) {
            "op".to_owned()
        } else if distinct.len() == 1 || distinct.len() <= MOST_NAMED && all.len() <= 2 * LONG_NAME
        {
            all
        } else {
            "choice".to_owned()
        }
    }

    fn are_operators(self, atoms: &[Atom]) -> bool {
        atoms.iter().all(|it| self.is_fixed(it)) && atoms.iter().any(|it| self.is_punctuation(it))
    }

    pub(super) fn words(self, part: &Part) -> String {
        match part {
            Part::Atom(atom) => self.symbol_words(atom),
            Part::Choice(_) if part.is_single() => self.choice_words(&part.atoms()),
            Part::Choice(_) if self.are_operators(&part.atoms()) => "op".to_owned(),
            Part::Choice(_) => "choice".to_owned(),
            Part::Optional(body) | Part::Repeat(body, _) => self.words(body),
            Part::Sequence(_) => self.sequence_words(part, None),
        }
    }

    /// A sequence goes by its keyword, or else by its first parts. Closing punctuation says nothing, nor
    /// do the operands of a left-recursive alternative of `lhs`.
    fn sequence_words(self, part: &Part, lhs: Option<NonterminalId>) -> String {
        let is_own = |it: &Part| matches!((it, lhs), (Part::Atom(it), Some(lhs)) if it.is(lhs));
        let is_closing = |it: &Part| matches!(it, Part::Atom(it) if self.is_filler(it) || matches!(self.text(it), Some(";" | ")" | "]" | "}")));
        let is_left_recursive = part.items().first().is_some_and(is_own);
        let is_telling = |it: &&Part| !(is_closing(it) || is_left_recursive && is_own(it));
        let mut items = self.item_words(part.items().iter().filter(is_telling));
        if items.is_empty() {
            items = self.item_words(part.items());
        }
        self.keyword(part).unwrap_or_else(|| joined(items))
    }

    /// The keyword that a sequence starts with.
    pub(super) fn keyword(self, part: &Part) -> Option<String> {
        match part.items().first()? {
            Part::Atom(atom) if self.text(atom).is_some() && !self.is_punctuation(atom) => {
                Some(self.symbol_words(atom))
            }
            _ => None,
        }
    }

    /// A group goes by its first symbol here, so that names stay short.
    fn item_words<'p>(self, items: impl IntoIterator<Item = &'p Part>) -> Vec<String> {
        let words = |item: &Part| {
            let atoms = item.atoms();
            let first = atoms.iter().find(|it| self.has_view(it))?;
            Some(match atoms.len() > 1 && self.are_operators(&atoms) {
                true => "op".to_owned(),
                false => self.symbol_words(first),
            })
        };
        items.into_iter().filter_map(words).collect()
    }

    /// What to call each of these branches. Where two get the same words, each adds the first part that
    /// not all of them have, as `if` and `if_else` do.
    pub(super) fn branch_words(
        self,
        branches: &[&Part],
        lhs: Option<NonterminalId>,
    ) -> Vec<String> {
        let own = |part: &&Part| match part {
            Part::Sequence(_) => self.sequence_words(part, lhs),
            _ => self.words(part),
        };
        let mut words = Vec::from_iter(branches.iter().map(own));
        let mut rivals: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (place, words) in words.iter().enumerate() {
            rivals.entry(words.clone()).or_default().push(place);
        }
        for places in rivals.into_values().filter(|it| it.len() > 1) {
            let items = Vec::from_iter(
                places
                    .iter()
                    .map(|&it| self.item_words(branches[it].items())),
            );
            let mut counts: FxHashMap<&String, usize> = FxHashMap::default();
            for item in items.iter().flat_map(FxHashSet::from_iter) {
                *counts.entry(item).or_default() += 1;
            }
            for (&place, items) in places.iter().zip(&items) {
                if let Some(own) = items.iter().find(|it| counts[it] < places.len()) {
                    words[place] += &format!("_{own}");
                }
            }
        }
        words
    }

    /// A part as a grammar would have it, for a comment.
    pub(super) fn spell(self, part: &Part) -> String {
        let bracketed = |part: &Part| match part {
            Part::Atom(_) => self.spell(part),
            _ => format!("({})", self.spell(part)),
        };
        let item = |part: &Part| match part {
            Part::Choice(_) => bracketed(part),
            _ => self.spell(part),
        };
        match part {
            Part::Atom(atom) => self.spell_atom(atom),
            Part::Sequence(parts) if parts.is_empty() => "ε".to_owned(),
            Part::Sequence(parts) => Vec::from_iter(parts.iter().map(item)).join(" "),
            Part::Choice(parts) => {
                Vec::from_iter(parts.iter().map(|it| self.spell(it))).join(" | ")
            }
            Part::Optional(body) => bracketed(body) + "?",
            Part::Repeat(body, count) => format!("{}{count}", bracketed(body)),
        }
    }

    pub(super) fn spell_atom(self, atom: &Atom) -> String {
        match atom.symbol.map(|it| self.0.name(it)) {
            Some(text) if self.is_anonymous(atom) && self.is_fixed(atom) => format!("{text:?}"),
            Some(name) => name.to_owned(),
            None => ".".to_owned(),
        }
    }
}
