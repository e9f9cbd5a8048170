//! Items, grouped into stems.
//!
//! A *stem* is all the items of one nonterminal that have the same symbols before the dot:
//! `A → a•b` and `A → a•c` are one stem. They always share their states and their lookaheads, so
//! the automaton is built from stems, of which a grammar with many alternatives has far fewer.
//! The stems of a nonterminal form a tree, whose root has the dot at the start.

use std::ops::Range;

use crate::conventions::Construction;
use crate::sets::bytes_of;
use crate::{Analysis, Grammar, NonterminalId, RuleId, Symbol, TerminalId};

/// A stem. Roots come first and share the index of their nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct StemId(pub(super) u32);

/// A symbol as one number, nonterminals first: the order in which transitions number new states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Label(pub(super) u32);

#[derive(Clone, Debug)]
pub(super) struct Stem {
    /// The stem with the dot one symbol earlier, and that symbol. A root has no use for either.
    pub(super) parent: StemId,
    pub(super) label: Label,
    pub(super) dot: u32,
    /// Whether what follows the dot is nullable in one of its rules.
    pub(super) has_nullable_rest: bool,
    children: Range<u32>,
    /// Its rules in `Stems::rules`. Those before `completed_end` have the dot at the end.
    rules: Range<u32>,
    completed_end: u32,
}

/// The stems of a grammar's useful rules.
#[derive(Debug)]
pub(super) struct Stems {
    stems: Vec<Stem>,
    rules: Vec<RuleId>,
    roots: u32,
}

impl Stems {
    pub(super) fn new(grammar: &Grammar, analysis: &Analysis) -> Self {
        let mut this = Self {
            stems: Vec::new(),
            rules: Vec::new(),
            roots: grammar.nonterminals().len() as u32,
        };
        let keeps_useless = grammar.conventions().construction == Construction::Lark;
        for id in grammar.nonterminals() {
            let start = this.rules.len() as u32;
            let rules = grammar.nonterminal(id).rules().iter();
            let takes_part = |&&rule: &&RuleId| keeps_useless || analysis.is_useful(rule);
            this.rules.extend(rules.filter(takes_part));
            this.push(StemId(0), Label(0), 0, start..this.rules.len() as u32);
        }
        let mut next = 0;
        while next < this.stems.len() {
            this.branch(grammar, next);
            next += 1;
        }
        for index in (0..this.stems.len()).rev() {
            let stem = StemId(index as u32);
            let passes = |child| {
                let child: &Stem = this.get(child);
                child.has_nullable_rest && analysis.is_nullable(this.symbol(child.label))
            };
            this.stems[index].has_nullable_rest =
                !this.completed(stem).is_empty() || this.children(stem).any(passes);
        }
        this
    }

    fn push(&mut self, parent: StemId, label: Label, dot: u32, rules: Range<u32>) {
        self.stems.push(Stem {
            parent,
            label,
            dot,
            has_nullable_rest: false,
            children: 0..0,
            completed_end: rules.start,
            rules,
        });
    }

    /// Sorts a stem's rules by the symbol after the dot, and adds a child for each such symbol.
    fn branch(&mut self, grammar: &Grammar, index: usize) {
        let Stem { dot, rules, .. } = self.stems[index].clone();
        let roots = self.roots;
        let next_label = |rule: &RuleId| {
            Some(match *grammar.rule(*rule).rhs().get(dot as usize)? {
                Symbol::Nonterminal(id) => Label(id.index() as u32),
                Symbol::Terminal(id) => Label(roots + id.index() as u32),
            })
        };
        self.rules[rules.start as usize..rules.end as usize].sort_by_key(next_label);
        let first_child = self.stems.len() as u32;
        let mut start = rules.start;
        while start < rules.end {
            let label = next_label(&self.rules[start as usize]);
            let rest = self.rules[start as usize..rules.end as usize].iter();
            let end = start + rest.take_while(|rule| next_label(rule) == label).count() as u32;
            match label {
                Some(label) => self.push(StemId(index as u32), label, dot + 1, start..end),
                None => self.stems[index].completed_end = end,
            }
            start = end;
        }
        self.stems[index].children = first_child..self.stems.len() as u32;
    }

    pub(super) fn ids(&self) -> impl ExactSizeIterator<Item = StemId> + use<> {
        (0..self.stems.len() as u32).map(StemId)
    }

    #[inline]
    pub(super) fn get(&self, stem: StemId) -> &Stem {
        &self.stems[stem.0 as usize]
    }

    /// The stems with the dot one symbol later, by ascending label.
    #[inline]
    pub(super) fn children(&self, stem: StemId) -> impl Iterator<Item = StemId> + use<> {
        self.get(stem).children.clone().map(StemId)
    }

    pub(super) fn rules(&self, stem: StemId) -> &[RuleId] {
        let rules = &self.get(stem).rules;
        &self.rules[rules.start as usize..rules.end as usize]
    }

    /// The rules of a stem that have the dot at the end.
    #[inline]
    pub(super) fn completed(&self, stem: StemId) -> &[RuleId] {
        let stem = self.get(stem);
        &self.rules[stem.rules.start as usize..stem.completed_end as usize]
    }

    /// The root of a stem's tree.
    pub(super) fn root(&self, mut stem: StemId) -> StemId {
        while stem.0 >= self.roots {
            stem = self.get(stem).parent;
        }
        stem
    }

    /// The number of roots, which is that of nonterminals.
    #[inline]
    pub(super) fn roots(&self) -> u32 {
        self.roots
    }

    #[inline]
    pub(super) fn symbol(&self, label: Label) -> Symbol {
        match label.0.checked_sub(self.roots) {
            Some(index) => TerminalId::new(index as usize).into(),
            None => NonterminalId::new(label.0 as usize).into(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        bytes_of(&self.stems) + bytes_of(&self.rules)
    }
}
