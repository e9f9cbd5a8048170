//! Reading the steps of a derivation, by one who knows from the rules what must come next.

use std::iter::Copied;
use std::ops::Range;
use std::slice;

use forkline_table::{Grammar, RuleId};

use crate::forest::derivations::DerivationStep;
use crate::forest::trellis::Rightmost;

/// The first and the last offset of some tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Bounds {
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Bounds {
    /// Of no token at all.
    pub(super) const EMPTY: Self = Self {
        start: u32::MAX,
        end: 0,
    };

    #[inline(always)]
    pub(super) fn with(self, other: Self) -> Self {
        Self {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }
}

/// Each method gives `None` if the steps break off.
pub(super) trait Steps: Iterator<Item = DerivationStep> {
    #[inline(always)]
    fn rule(&mut self) -> Option<RuleId> {
        match self.next()? {
            DerivationStep::Rule(rule) => Some(rule),
            DerivationStep::Token(..) => unreachable!("a rule stands for a nonterminal"),
        }
    }

    #[inline(always)]
    fn token(&mut self) -> Option<Bounds> {
        match self.next()? {
            DerivationStep::Token(start, end) => Some(Bounds { start, end }),
            DerivationStep::Rule(_) => unreachable!("a token stands for a terminal"),
        }
    }

    /// Passes over whole subtrees, and gives the bounds of their tokens.
    #[inline(always)]
    fn skip_over(&mut self, grammar: &Grammar, mut subtrees: usize) -> Option<Bounds> {
        let mut bounds = Bounds::EMPTY;
        while subtrees > 0 {
            match self.next()? {
                DerivationStep::Token(start, end) => bounds = bounds.with(Bounds { start, end }),
                DerivationStep::Rule(rule) => subtrees += grammar.rule(rule).rhs().len(),
            }
            subtrees -= 1;
        }
        Some(bounds)
    }
}

impl Steps for Copied<slice::Iter<'_, DerivationStep>> {}

impl Steps for Rightmost<'_> {
    #[inline(always)]
    fn skip_over(&mut self, grammar: &Grammar, subtrees: usize) -> Option<Bounds> {
        let Range { start, end } =
            self.skip_subtrees(subtrees, |it| grammar.rule(it).rhs().len())?;
        Some(if start < end {
            Bounds { start, end }
        } else {
            Bounds::EMPTY
        })
    }
}
