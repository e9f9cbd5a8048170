//! The children of a node that has only one alternative, found without the means to backtrack.

use forkline_table::{RuleId, Symbol};

use crate::forest::Forest;
use crate::forest::sppf::{NodeId, Stored};
use crate::forest::view::{ForestNode, Part};

/// What is left to read of a node or a hidden node below it.
enum Unread<'f> {
    /// The entries before this index, which stand for these symbols.
    Entries(usize, &'f [Symbol]),
    Part(Part<'f>),
}

/// Keeps its stack from one node to the next.
pub(super) struct ChildFinder<'f> {
    forest: &'f Forest<'f>,
    unread: Vec<Unread<'f>>,
}

impl<'f> ChildFinder<'f> {
    pub(super) fn new(forest: &'f Forest<'f>) -> Self {
        Self {
            forest,
            unread: Vec::new(),
        }
    }

    /// Appends the children of a node's only alternative, last first, and gives its rule. If the node
    /// has several, it appends nothing.
    #[inline]
    pub(super) fn append(
        &mut self,
        node: ForestNode<'f>,
        children: &mut Vec<ForestNode<'f>>,
    ) -> Option<RuleId> {
        let first = children.len();
        let rule = self.try_append(node, children);
        if rule.is_none() {
            children.truncate(first);
            self.unread.clear();
        }
        rule
    }

    #[inline(always)]
    fn try_append(
        &mut self,
        node: ForestNode<'f>,
        children: &mut Vec<ForestNode<'f>>,
    ) -> Option<RuleId> {
        let forest = self.forest;
        let (rule, mut after, mut symbols) = self.open((node.node, &[]))?;
        loop {
            let part = match symbols.split_last() {
                Some((last, before)) => {
                    symbols = before;
                    let child = forest.sppf.step_back(&mut after);
                    (child, std::slice::from_ref(last))
                }
                None => match self.unread.pop() {
                    Some(Unread::Part(part)) => part,
                    Some(Unread::Entries(index, before)) => {
                        (after, symbols) = (index, before);
                        continue;
                    }
                    None => return Some(rule),
                },
            };
            match *part.1 {
                [symbol] if !forest.is_helper(symbol) => {
                    children.push(ForestNode::new(forest, part.0, symbol).inside(node));
                }
                _ => {
                    if !symbols.is_empty() {
                        self.unread.push(Unread::Entries(after, symbols));
                    }
                    (_, after, symbols) = self.open(part)?;
                }
            }
        }
    }

    /// A part's rule, and the entries to read for it as in [`Unread::Entries`]. A symbol node has none:
    /// its children go on the stack, unless it has a choice.
    #[inline(always)]
    fn open(&mut self, part: Part<'f>) -> Option<(RuleId, usize, &'f [Symbol])> {
        let forest = self.forest;
        match forest.sppf.get(part.0) {
            Stored::Rule(rule) => Some((rule, part.0.index(), forest.grammar.rule(rule).rhs())),
            Stored::Symbol(_, packed) if packed.len() == 1 => {
                let packed = packed.get(0);
                for part in forest.packed_parts(part, packed) {
                    if part.0 != NodeId::NONE {
                        self.unread.push(Unread::Part(part));
                    }
                }
                Some((packed.rule, 0, &[]))
            }
            _ => None,
        }
    }
}
