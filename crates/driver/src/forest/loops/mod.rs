//! Where does a forest go round without consuming input, and how is that cut?
//!
//! A loop is a cycle in the forest, so it lies within one of the strongly connected [`components`].
//! The nodes of a component all cover one stretch, and a path that leaves it never returns. To bound
//! its rounds, a path therefore need only count its [`visits`] to the members of the component that
//! it is in. The listing does so as it walks, and [`unroll`] makes a copy without loops.

mod components;
mod repeats;
mod unroll;
mod visits;

use std::collections::BTreeSet;

use forkline_table::{NonterminalId, RuleId, Span};

use super::Forest;
use crate::interrupt;
pub(super) use components::Components;
use components::Member;
pub(super) use visits::{Unroller, Visits};

/// Rules that can go round for ever over one stretch of the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop {
    span: Span,
    rules: Vec<RuleId>,
    nonterminals: Vec<NonterminalId>,
}

impl Loop {
    /// The stretch that stays the same on each round.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The rules that lead round, ascending.
    pub fn rules(&self) -> &[RuleId] {
        &self.rules
    }

    /// The nonterminals that derive themselves, ascending.
    pub fn nonterminals(&self) -> &[NonterminalId] {
        &self.nonterminals
    }
}

impl Forest<'_> {
    /// What makes the count infinite, by position. Empty if it is finite.
    ///
    /// ```
    /// # use forkline::{Grammar, Parser, RuleId};
    /// let parser = Parser::new(&Grammar::read("S -> S | a")?)?;
    /// let forest = parser.parse("a")?;
    /// assert!(forest.count()?.is_infinite());
    /// assert_eq!(forest.loops()[0].rules(), [RuleId::new(1)]);
    /// # Ok::<(), forkline::Error>(())
    /// ```
    pub fn loops(&self) -> Vec<Loop> {
        let components = self.components();
        let describe = |members: &[Member]| {
            let (mut rules, mut nonterminals) = (BTreeSet::new(), BTreeSet::new());
            for member in members.iter().filter(|member| !member.is_intermediate) {
                interrupt::tick();
                nonterminals.extend(self.nonterminal_of(member.node));
                let stays = |&child: &_| components.fellow_member(member, child).is_some();
                let packed = self.sppf.packed_nodes(member.node).iter();
                let going_round = packed.filter(|one| one.children().iter().any(stays));
                rules.extend(going_round.map(|one| one.rule));
            }
            let last = members.iter().rfind(|member| !member.is_intermediate);
            Loop {
                span: self.span_of(last.expect("a loop has a nonterminal").node),
                rules: Vec::from_iter(rules),
                nonterminals: Vec::from_iter(nonterminals),
            }
        };
        let mut loops: Vec<Loop> = components.iter().map(describe).collect();
        loops.sort_by(|a, b| (a.span, &a.rules).cmp(&(b.span, &b.rules)));
        loops.dedup();
        loops
    }
}
