//! Folding a subtree that the deterministic path made, as an LR parser would: in one pass over its
//! entries, with a stack.

use std::iter::zip;

use forkline_table::{Symbol, TerminalId};

use crate::forest::Forest;
use crate::forest::sppf::{NodeId, Stored};
use crate::forest::view::{Alternative, ForestNode};

/// The entries whose subtrees can be folded in one pass. These have no link, so nothing in them is shared.
/// Nor have they an empty written node, whose offset depends on a parent that comes later.
pub(super) struct PlainEntries(Vec<bool>);

impl PlainEntries {
    pub(super) fn new(forest: &Forest) -> Self {
        // Just past the last token, and past the last entry that is not plain.
        let (mut empty_from, mut plain_from) = (0, 0);
        let entries = forest.sppf.entries.iter().enumerate();
        let is_plain = entries.map(|(index, &entry)| {
            let next = index as u32 + 1;
            match entry.stored() {
                Some(Stored::Token(..)) => {
                    empty_from = next;
                    return true;
                }
                Some(Stored::Rule(rule))
                    if entry.extent_start() < empty_from
                        || forest.is_helper(forest.grammar.rule(rule).lhs().into()) => {}
                _ => plain_from = next,
            }
            entry.extent_start() >= plain_from
        });
        Self(is_plain.collect())
    }

    #[inline]
    pub(super) fn contains(&self, node: NodeId) -> bool {
        !node.is_symbol() && self.0[node.index()]
    }
}

/// A symbol on the LR stack. A helper stands for any number of nodes.
#[derive(Clone, Copy)]
struct Frame {
    /// Where its nodes start on their stack.
    first_node: u32,
    /// Where its values start on theirs.
    first_value: u32,
    /// The offset of its first token; `u32::MAX` if it has none.
    start: u32,
}

/// Keeps its stacks from one subtree to the next.
pub(super) struct PostOrderFold<'f, T> {
    forest: &'f Forest<'f>,
    frames: Vec<Frame>,
    /// The tokens and written nodes whose parent is still to come.
    nodes: Vec<ForestNode<'f>>,
    /// The values of those that are no tokens. A token's terminal is only known from its parent's rule.
    values: Vec<T>,
    alternative: Alternative<'f>,
}

impl<'f, T> PostOrderFold<'f, T> {
    pub(super) fn new(forest: &'f Forest<'f>) -> Self {
        Self {
            forest,
            frames: Vec::new(),
            nodes: Vec::new(),
            values: Vec::new(),
            alternative: Alternative::blank(ForestNode::new(
                forest,
                forest.sppf.root(),
                forest.grammar.start().into(),
            )),
        }
    }

    /// The value of a rule's [plain](PlainEntries) entry.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        top: NodeId,
        token: &mut impl FnMut(ForestNode<'f>) -> T,
        action: &mut impl FnMut(&Alternative<'f>, Vec<T>) -> T,
    ) -> T {
        let Self {
            forest,
            frames,
            nodes,
            values,
            alternative,
        } = self;
        let (forest, grammar, extent) = (*forest, forest.grammar, forest.sppf.extent(top));
        let entries = &forest.sppf.entries[extent.start as usize..extent.end as usize];
        let mut end = 0;
        for (index, entry) in (extent.start as usize..).zip(entries) {
            let mut frame = Frame {
                first_node: nodes.len() as u32,
                first_value: values.len() as u32,
                start: u32::MAX,
            };
            let node = |symbol, start, end| ForestNode {
                forest,
                node: NodeId::entry(index),
                symbol,
                start,
                end,
            };
            let id = match entry.stored() {
                Some(Stored::Rule(id)) => id,
                Some(Stored::Token(start, token_end)) => {
                    end = token_end;
                    frames.push(Frame { start, ..frame });
                    nodes.push(node(TerminalId::END.into(), start, end));
                    continue;
                }
                _ => unreachable!("a plain entry has no link below it"),
            };

            let rule = grammar.rule(id);
            let base = frames.len() - rule.rhs().len();
            frame = frames.get(base).copied().unwrap_or(frame);
            for (&symbol, child) in zip(rule.rhs(), &frames[base..]) {
                frame.start = frame.start.min(child.start);
                if let Symbol::Terminal(_) = symbol {
                    nodes[child.first_node as usize].symbol = symbol;
                }
            }
            frames.truncate(base);
            frames.push(frame);
            if forest.is_helper(rule.lhs().into()) && index != top.index() {
                continue;
            }

            let parent = node(rule.lhs().into(), frame.start.min(end), end);
            let children = &nodes[frame.first_node as usize..];
            alternative.set_only(parent, id, children.iter().copied());
            let mut finished = values.drain(frame.first_value as usize..);
            let value_of = |&child: &ForestNode<'f>| match child.is_token() {
                true => token(child),
                false => finished.next().expect("children come first"),
            };
            let below = children.iter().map(value_of).collect();
            drop(finished);
            values.push(action(alternative, below));
            nodes.truncate(frame.first_node as usize);
            nodes.push(parent);
        }
        frames.clear();
        nodes.clear();
        values.pop().expect("the last entry has a value")
    }
}
