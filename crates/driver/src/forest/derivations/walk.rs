//! One walk down a forest, which spells out a tree as the steps of its rightmost derivation.

use forkline_table::{Grammar, LimitError, RuleId};

use super::DerivationStep;
use super::small_trees::{LONGEST, SmallTrees};
use super::stack::Stack;
use crate::forest::Forest;
use crate::forest::budget::Budget;
use crate::forest::sppf::{NodeId, PackedNode, PackedNodes, Sppf, Stored};

/// A walk that hands a state `S` down from each symbol node to its children.
pub(super) struct Walk<'g, S> {
    grammar: &'g Grammar,
    budget: Budget,
    /// The subtrees to the left of the path from the root, which are still to be walked.
    pub(super) pending: Stack<(NodeId, S)>,
    /// The walk does not ask for a choice within these.
    pub(super) small_trees: SmallTrees,
    /// The children of one entry, last first.
    children: Vec<NodeId>,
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

impl<'g, S: Copy + Default> Walk<'g, S> {
    pub(super) fn new(forest: &Forest<'g>) -> Self {
        Self {
            grammar: forest.grammar,
            budget: forest.budget(),
            pending: Stack::default(),
            small_trees: SmallTrees::default(),
            children: Vec::new(),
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
                    Stored::Rule(rule) => {
                        steps.push(DerivationStep::Rule(rule));
                        let children = sppf.children_reversed(self.grammar, node, rule);
                        self.children.extend(children);
                        while let Some(child) = self.children.pop() {
                            self.pending.push((child, S::default()));
                        }
                    }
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
}
