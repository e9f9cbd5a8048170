//! The trees that a table accepts, as a plain binary grammar.
//!
//! Precedence makes a parser accept less than its grammar derives. Here that is compiled away, so
//! that whatever looks for sentences can work on a context-free grammar alone. Its nonterminals are
//! *phrases*: a [variant](variants) or the first symbols of a rule, together with the class of the
//! terminal that follows and, where the phrase before minds, the class that it starts with. Its
//! trees correspond one to one with the trees that the table accepts.
//!
//! Phrases are made on demand. Without precedence there is one for each symbol and each item.

mod follow;
pub(crate) mod length;
mod paths;
mod shortest;
mod variants;
mod yields;

use std::collections::BTreeSet;

use forkline_table::{Limit, LimitError, Limits, RuleId, StateId, Symbol, Table, TerminalId};
use rustc_hash::FxHashMap;

use follow::Bans;
pub(crate) use follow::Class;
use length::NEVER;
pub(crate) use paths::{Paths, shortest_paths};
use variants::{Child, Variants};
pub(crate) use yields::Yields;

/// What sentences must keep to, beyond the table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Restrictions {
    pub(crate) unusable: BTreeSet<TerminalId>,
    /// Pairs of terminals that must not stand side by side, in this order.
    pub(crate) apart: BTreeSet<(TerminalId, TerminalId)>,
}

impl Restrictions {
    pub(crate) fn without(unusable: impl IntoIterator<Item = TerminalId>) -> Self {
        Self {
            unusable: unusable.into_iter().collect(),
            apart: BTreeSet::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PhraseId(u32);

impl PhraseId {
    /// The empty word, which fills the places of a production that has fewer than two symbols.
    pub(crate) const EMPTY: Self = Self(0);

    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Production {
    pub(crate) parts: [PhraseId; 2],
    /// The rule that it completes; `None` for the first symbols of a rule.
    pub(crate) rule: Option<RuleId>,
    /// Which part holds the rule's own nonterminal, if just one does, as in a list.
    pub(crate) spine: Option<u8>,
}

/// A terminal, the empty word, or a choice of productions.
#[derive(Clone, Debug)]
pub(crate) struct Phrase {
    pub(crate) terminal: Option<TerminalId>,
    /// Only those that derive something. The first leads to the smallest of the shortest trees.
    pub(crate) productions: Vec<Production>,
    /// The length of its shortest yield.
    pub(crate) shortest: u32,
    /// The nodes of that tree.
    pub(crate) size: u32,
}

/// The first symbols of one alternative of a variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Prefix {
    variant: usize,
    alternative: usize,
    symbols: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Piece {
    Empty,
    Child(Child),
    /// It has two symbols or more.
    Prefix(Prefix),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Key {
    piece: Piece,
    follow: Class,
    /// The class of the first terminal, which for an empty yield is that of the one that follows.
    first: Option<Class>,
}

#[derive(Clone, Debug)]
pub(crate) struct Language {
    table: Table,
    limits: Limits,
    variants: Variants,
    bans: Bans,
    unusable: BTreeSet<TerminalId>,
    phrases: Vec<Phrase>,
    keys: Vec<Key>,
    ids: FxHashMap<Key, PhraseId>,
    /// The phrases before this one are complete.
    settled: usize,
    productions: u64,
}

impl Language {
    pub(crate) fn new(table: &Table, restrictions: &Restrictions, limits: Limits) -> Self {
        let variants = Variants::new(table);
        let mut language = Self {
            table: table.clone(),
            limits,
            bans: Bans::new(table, &variants, restrictions),
            variants,
            unusable: restrictions.unusable.clone(),
            phrases: Vec::new(),
            keys: Vec::new(),
            ids: FxHashMap::default(),
            settled: 0,
            productions: 0,
        };
        language.intern(Piece::Empty, Class::default(), None);
        language
    }

    pub(crate) fn phrase(&self, id: PhraseId) -> &Phrase {
        &self.phrases[id.index()]
    }

    pub(crate) fn phrases(&self) -> &[Phrase] {
        &self.phrases
    }

    /// The length of a production's shortest yield.
    pub(crate) fn shortest(&self, production: &Production) -> u32 {
        let [left, right] = production.parts.map(|part| self.phrase(part).shortest);
        length::add(left, right)
    }

    pub(crate) fn class(&self, terminal: TerminalId) -> Class {
        self.bans.class(terminal)
    }

    /// The phrase of whole sentences, unless there are none.
    pub(crate) fn sentences(&mut self) -> Result<Option<PhraseId>, LimitError> {
        let start = self.table.grammar().start().into();
        let end = self.class(TerminalId::END);
        let root = (self.child(StateId::START, start))
            .and_then(|child| self.intern(Piece::Child(child), end, None));
        self.settle()?;
        Ok(root.filter(|&root| self.phrase(root).shortest != NEVER))
    }

    /// What `symbol` can be where it is read in `state` and `follow` comes next: one phrase for each
    /// class that it can start with.
    pub(crate) fn readings(
        &mut self,
        state: StateId,
        symbol: Symbol,
        follow: Class,
    ) -> Result<Vec<(Class, PhraseId)>, LimitError> {
        let mut readings = Vec::new();
        if let Some(child) = self.child(state, symbol) {
            for first in self.firsts(child, follow) {
                let phrase = self.intern(Piece::Child(child), follow, Some(first));
                readings.extend(phrase.map(|phrase| (first, phrase)));
            }
        }
        self.settle()?;
        readings.retain(|&(_, phrase)| self.phrase(phrase).shortest != NEVER);
        Ok(readings)
    }

    fn child(&self, state: StateId, symbol: Symbol) -> Option<Child> {
        match symbol {
            Symbol::Terminal(terminal) => Some(Child::Terminal(terminal)),
            Symbol::Nonterminal(symbol) => self.variants.at(state, symbol).map(Child::Variant),
        }
    }

    fn is_nullable(&self, child: Child) -> bool {
        matches!(child, Child::Variant(index)
            if self.table.analysis().is_nullable(self.variants.all[index].nonterminal))
    }

    /// The classes that `child`, and then `follow`, may start with.
    fn firsts(&self, child: Child, follow: Class) -> Vec<Class> {
        match child {
            Child::Terminal(terminal) => vec![self.class(terminal)],
            Child::Variant(index) => {
                let own = (self.bans).firsts(self.variants.all[index].nonterminal.index());
                let mut firsts: Vec<Class> = own.ones().map(|n| Class(n as u32)).collect();
                if self.is_nullable(child) && !firsts.contains(&follow) {
                    firsts.push(follow);
                }
                firsts
            }
        }
    }

    /// Whether the phrase for `piece` and `first` depends on what follows.
    fn minds_follow(&self, piece: Piece, first: Option<Class>) -> bool {
        let children = match &piece {
            Piece::Empty => &[],
            Piece::Child(child) => std::slice::from_ref(child),
            Piece::Prefix(prefix) => {
                let variant = &self.variants.all[prefix.variant];
                &variant.alternatives[prefix.alternative].children[..prefix.symbols]
            }
        };
        for &child in children.iter().rev() {
            if self.bans.minds_follow(child) {
                return true;
            }
            if !self.is_nullable(child) {
                return false;
            }
        }
        first.is_some()
    }

    /// The phrase for a key, unless it plainly derives nothing. Keys that must derive the same share one.
    fn intern(&mut self, piece: Piece, follow: Class, first: Option<Class>) -> Option<PhraseId> {
        let mut key = Key {
            piece,
            follow,
            first,
        };
        if let Some(first) = first {
            let firsts = match piece {
                Piece::Empty => Some(vec![follow]),
                Piece::Child(child) => Some(self.firsts(child, follow)),
                Piece::Prefix(_) => None,
            };
            match firsts {
                Some(firsts) if !firsts.contains(&first) => return None,
                Some(firsts) if firsts.len() == 1 => key.first = None,
                _ => {}
            }
        }
        let mut terminal = None;
        if let Piece::Child(Child::Terminal(own)) = piece {
            if self.unusable.contains(&own) || !self.bans.terminal_allows(own, follow) {
                return None;
            }
            terminal = Some(own);
        }
        if terminal.is_some() || !self.minds_follow(piece, key.first) {
            key.follow = Class::default();
        }
        Some(*self.ids.entry(key).or_insert_with(|| {
            let shortest = match piece {
                Piece::Empty => 0,
                _ if terminal.is_some() => 1,
                _ => NEVER,
            };
            self.keys.push(key);
            self.phrases.push(Phrase {
                terminal,
                productions: Vec::new(),
                shortest,
                size: shortest,
            });
            PhraseId::new(self.keys.len() - 1)
        }))
    }

    /// Gives every new phrase its productions and its shortest yield.
    fn settle(&mut self) -> Result<(), LimitError> {
        let mut next = self.settled;
        while let Some(&key) = self.keys.get(next) {
            let mut productions = Vec::new();
            match key.piece {
                Piece::Child(Child::Variant(variant)) => {
                    for alternative in 0..self.variants.all[variant].alternatives.len() {
                        let own = &self.variants.all[variant].alternatives[alternative];
                        if self.bans.rule_allows(own.ban, key.follow) {
                            let whole = Prefix {
                                variant,
                                alternative,
                                symbols: own.children.len(),
                            };
                            self.split(key, whole, &mut productions);
                        }
                    }
                }
                Piece::Prefix(prefix) => self.split(key, prefix, &mut productions),
                Piece::Empty | Piece::Child(Child::Terminal(_)) => {}
            }
            self.productions += productions.len() as u64;
            let bytes = self.productions * 64 + self.keys.len() as u64 * 256;
            self.limits.check(Limit::Memory, bytes)?;
            self.phrases[next].productions = productions;
            next += 1;
        }
        shortest::find(&mut self.phrases, self.settled);
        self.settled = next;
        Ok(())
    }

    /// The productions that cut a prefix before its last symbol.
    fn split(&mut self, key: Key, prefix: Prefix, productions: &mut Vec<Production>) {
        let symbols = prefix.symbols;
        let own = &self.variants.all[prefix.variant].alternatives[prefix.alternative];
        let rule = (symbols == own.children.len()).then_some(own.rule);
        let spine = self.spine(own.rule, symbols);
        let mut push = |left: Option<PhraseId>, right: Option<PhraseId>| {
            productions.extend(left.zip(right).map(|(left, right)| Production {
                parts: [left, right],
                rule,
                spine,
            }));
        };
        let (before, last) = match own.children[..symbols] {
            [] => {
                let only = self.intern(Piece::Empty, key.follow, key.first);
                return push(only, Some(PhraseId::EMPTY));
            }
            [only] => {
                let only = self.intern(Piece::Child(only), key.follow, key.first);
                return push(only, Some(PhraseId::EMPTY));
            }
            [first, last] => (Piece::Child(first), last),
            [.., last] => {
                let symbols = symbols - 1;
                (Piece::Prefix(Prefix { symbols, ..prefix }), last)
            }
        };
        let seams = if self.minds_follow(before, key.first) {
            Vec::from_iter(self.firsts(last, key.follow).into_iter().map(Some))
        } else {
            vec![None]
        };
        for seam in seams {
            let left = self.intern(before, seam.unwrap_or_default(), key.first);
            let right = left.and_then(|_| self.intern(Piece::Child(last), key.follow, seam));
            push(left, right);
        }
    }

    fn spine(&self, rule: RuleId, symbols: usize) -> Option<u8> {
        /// Lists have short rules, and looking further would be quadratic in a long one.
        const LONGEST_LIST_RULE: usize = 16;
        let rule = self.table.grammar().rule(rule);
        let (last, before) = rule.rhs()[..symbols].split_last()?;
        let own = Symbol::from(rule.lhs());
        if before.is_empty() || symbols > LONGEST_LIST_RULE {
            return None;
        }
        match (before.contains(&own), *last == own) {
            (true, false) => Some(0),
            (false, true) => Some(1),
            _ => None,
        }
    }
}
