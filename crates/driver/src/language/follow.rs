//! Bans on what may follow a phrase, and the classes of terminals that they tell apart.

use fixedbitset::FixedBitSet;
use forkline_table::{Table, TerminalId};

use super::Restrictions;
use super::variants::{Child, Variants, number};

/// Terminals that the same bans hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Class(pub(super) u32);

#[derive(Clone, Debug)]
pub(super) struct Bans {
    class_of: Vec<Class>,
    /// For each of [`Variants::bans`], the classes in it.
    of_rules: Vec<FixedBitSet>,
    /// For each terminal, the classes that must not follow it.
    of_terminals: Vec<FixedBitSet>,
    /// For each nonterminal, the classes that it may start with.
    firsts: Vec<FixedBitSet>,
    /// For each variant, whether a ban may lie on its right edge.
    minds_follow: Vec<bool>,
}

impl Bans {
    pub(super) fn new(table: &Table, variants: &Variants, restrictions: &Restrictions) -> Self {
        let grammar = table.grammar();
        let mut holders = vec![(Vec::new(), Vec::new()); grammar.terminals().len()];
        for (index, ban) in variants.bans.iter().enumerate() {
            for terminal in ban {
                holders[terminal.index()].0.push(index);
            }
        }
        for &(first, second) in &restrictions.apart {
            holders[second.index()].1.push(first);
        }
        let (numbers, classes) = number(holders.iter());
        let class_of: Vec<Class> = numbers.iter().map(|&n| Class(n as u32)).collect();
        let classes_of = |terminals: &mut dyn Iterator<Item = TerminalId>| {
            let mut set = FixedBitSet::with_capacity(classes);
            set.extend(terminals.map(|terminal| numbers[terminal.index()]));
            set
        };
        let mut of_terminals = vec![FixedBitSet::new(); holders.len()];
        for &(first, second) in &restrictions.apart {
            of_terminals[first.index()].grow_and_insert(numbers[second.index()]);
        }
        let mut bans = Self {
            class_of,
            of_rules: (variants.bans.iter())
                .map(|ban| classes_of(&mut ban.iter().copied()))
                .collect(),
            of_terminals,
            firsts: (grammar.nonterminals())
                .map(|nonterminal| classes_of(&mut table.analysis().first(nonterminal)))
                .collect(),
            minds_follow: vec![false; variants.all.len()],
        };
        bans.spread_to_right_edges(table, variants);
        bans
    }

    fn spread_to_right_edges(&mut self, table: &Table, variants: &Variants) {
        let mut parents = vec![Vec::new(); variants.all.len()];
        let mut minding = Vec::new();
        for (index, variant) in variants.all.iter().enumerate() {
            for alternative in &variant.alternatives {
                if alternative.ban != 0 {
                    minding.push(index);
                }
                for &child in alternative.children.iter().rev() {
                    let Child::Variant(below) = child else {
                        minding.extend(self.minds_follow(child).then_some(index));
                        break;
                    };
                    parents[below].push(index);
                    if !(table.analysis()).is_nullable(variants.all[below].nonterminal) {
                        break;
                    }
                }
            }
        }
        while let Some(index) = minding.pop() {
            if !std::mem::replace(&mut self.minds_follow[index], true) {
                minding.extend(&parents[index]);
            }
        }
    }

    pub(super) fn class(&self, terminal: TerminalId) -> Class {
        self.class_of[terminal.index()]
    }

    pub(super) fn rule_allows(&self, ban: usize, follow: Class) -> bool {
        !self.of_rules[ban].contains(follow.0 as usize)
    }

    pub(super) fn terminal_allows(&self, terminal: TerminalId, follow: Class) -> bool {
        !self.of_terminals[terminal.index()].contains(follow.0 as usize)
    }

    pub(super) fn minds_follow(&self, child: Child) -> bool {
        match child {
            Child::Terminal(terminal) => !self.of_terminals[terminal.index()].is_empty(),
            Child::Variant(index) => self.minds_follow[index],
        }
    }

    /// The classes that the nonterminal with this index may start with.
    pub(super) fn firsts(&self, nonterminal: usize) -> &FixedBitSet {
        &self.firsts[nonterminal]
    }
}
