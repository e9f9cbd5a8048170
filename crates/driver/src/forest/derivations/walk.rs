//! One walk down a forest, which spells out a tree as the steps of its rightmost derivation.

use forkline_table::{LimitError, RuleId};

use super::DerivationStep;
use super::small_trees::{LONGEST, SmallTrees};
use super::stack::Stack;
use crate::forest::Forest;
use crate::forest::budget::Budget;
use crate::forest::sppf::{NodeId, PackedNode, PackedNodes, Sppf, Stored};

/// A walk that hands a state `S` down from each symbol node to its children.
pub(super) struct Walk<S> {
    budget: Budget,
    /// The subtrees to the left of the path from the root, which are still to be walked.
    pub(super) pending: Stack<(NodeId, S)>,
    /// Subtrees on their way to `pending`, last first.
    subtrees: Vec<NodeId>,
    /// The walk does not ask for a choice within these.
    pub(super) small_trees: SmallTrees,
}

/// A symbol node at which a walk has to choose.
pub(super) struct Choice<'w, S> {
    pub(super) node: NodeId,
    pub(super) state: S,
    pub(super) packed: PackedNodes<'w>,
    /// How many steps come before the node's.
    pub(super) steps: usize,
    pub(super) pending: &'w mut Stack<(NodeId, S)>,
}

impl<S: Copy + Default> Walk<S> {
    pub(super) fn new(forest: &Forest) -> Self {
        Self {
            budget: forest.budget(),
            pending: Stack::default(),
            subtrees: Vec::new(),
            small_trees: SmallTrees::default(),
        }
    }

    /// Appends the steps of one tree of `node`, and then of each pending node. `sppf` is the forest's
    /// own, or an unrolled copy.
    ///
    /// `choose` gives the index of a packed node, and the states of its two children.
    #[inline]
    pub(super) fn run(
        &mut self,
        sppf: &Sppf,
        (mut node, mut state): (NodeId, S),
        steps: &mut Vec<DerivationStep>,
        mut choose: impl FnMut(Choice<S>) -> (usize, [S; 2]),
    ) -> Result<(), LimitError> {
        loop {
            // Close to the limit each node is walked, so that it is passed at the same step.
            if node.is_symbol()
                && let Some(tree) = self.small_trees.get(sppf, node)
                && self.budget.check((steps.len() + LONGEST) as u64).is_ok()
            {
                steps.extend_from_slice(tree);
            } else {
                match sppf.get(node) {
                    Stored::Token(start, end) => steps.push(DerivationStep::Token(start, end)),
                    Stored::Rule(_) => self.copy_entries(sppf, node, steps),
                    Stored::Symbol(nonterminal, packed) => {
                        self.budget.check(steps.len() as u64)?;
                        let (index, [of_left, of_rest]) = choose(Choice {
                            node,
                            state,
                            packed,
                            steps: steps.len(),
                            pending: &mut self.pending,
                        });
                        let PackedNode { rule, left, rest } = packed.get(index);
                        if nonterminal.is_some() && rule != RuleId::START {
                            steps.push(DerivationStep::Rule(rule));
                        }
                        if left != NodeId::NONE {
                            self.pending.push((left, of_left));
                        }
                        if rest != NodeId::NONE {
                            (node, state) = (rest, of_rest);
                            continue;
                        }
                    }
                }
            }
            match self.pending.pop() {
                Some(next) => (node, state) = next,
                None => return Ok(()),
            }
        }
    }

    /// Backwards, an entry's extent is its steps already, as far as its last link. What is left then is
    /// a row of whole subtrees, which become pending.
    #[inline]
    fn copy_entries(&mut self, sppf: &Sppf, top: NodeId, steps: &mut Vec<DerivationStep>) {
        let extent = sppf.extent(top);
        let (first, before) = (extent.start as usize, steps.len());
        let entries = sppf.entries[first..extent.end as usize].iter().rev();
        steps.extend(entries.map_while(|&entry| DerivationStep::of(entry)));
        let mut after = extent.end as usize - (steps.len() - before);
        while after > first {
            self.subtrees.push(sppf.step_back(&mut after));
        }
        while let Some(subtree) = self.subtrees.pop() {
            self.pending.push((subtree, S::default()));
        }
    }
}
