//! The steps of small nodes that have only one tree, so that a listing copies them instead of walking.
//!
//! Such nodes lie between the choices, where every derivation meets them again.

use forkline_table::RuleId;

use super::DerivationStep;
use crate::forest::sppf::{NodeId, Sppf, Stored};

/// The most steps of a tree that is kept. Trees overlap, so longer ones could take quadratic memory.
pub(super) const LONGEST: usize = 16;

/// The default keeps none.
#[derive(Default)]
pub(super) struct SmallTrees {
    /// One for each symbol node.
    trees: Vec<Known>,
    steps: Vec<DerivationStep>,
}

#[derive(Clone, Copy)]
enum Known {
    NotYet,
    /// The node has several trees, or one that is not kept.
    Walked,
    Kept {
        start: u32,
        length: u8,
    },
}

impl SmallTrees {
    pub(super) fn new(sppf: &Sppf) -> Self {
        Self {
            trees: vec![Known::NotYet; sppf.nodes.len()],
            steps: Vec::new(),
        }
    }

    /// The steps of a node's only tree, if they are kept. A node is learnt once its children have been.
    #[inline(always)]
    pub(super) fn get(&mut self, sppf: &Sppf, node: NodeId) -> Option<&[DerivationStep]> {
        match *self.trees.get(node.index())? {
            Known::Kept { start, length } => Some(&self.steps[start as usize..][..length.into()]),
            Known::Walked => None,
            Known::NotYet => {
                let start = self.steps.len();
                let known = self.learn(sppf, node);
                if !matches!(known, Known::Kept { .. }) {
                    self.steps.truncate(start);
                }
                self.trees[node.index()] = known;
                None
            }
        }
    }

    /// Appends the node's steps, as far as they are known.
    #[cold]
    fn learn(&mut self, sppf: &Sppf, node: NodeId) -> Known {
        let start = self.steps.len();
        let Stored::Symbol(nonterminal, all) = sppf.get(node) else {
            return Known::Walked;
        };
        if all.len() > 1 {
            return Known::Walked;
        }
        let only = all.get(0);
        if nonterminal.is_some() && only.rule != RuleId::START {
            self.steps.push(DerivationStep::Rule(only.rule));
        }
        for child in [only.rest, only.left] {
            if child == NodeId::NONE {
                continue;
            }
            match sppf.get(child) {
                Stored::Token(from, to) => self.steps.push(DerivationStep::Token(from, to)),
                Stored::Rule(_) => return Known::Walked,
                Stored::Symbol(..) => match self.trees[child.index()] {
                    Known::Kept { start, length } => {
                        let start = start as usize;
                        self.steps
                            .extend_from_within(start..start + usize::from(length));
                    }
                    other => return other,
                },
            }
        }
        match (u32::try_from(start), self.steps.len() - start) {
            (Ok(start), length @ ..=LONGEST) => Known::Kept {
                start,
                length: length as u8,
            },
            _ => Known::Walked,
        }
    }
}
