//! Folding a subtree that the deterministic path made, as an LR parser would: in one pass over its
//! entries, with a stack.

use std::hint::select_unpredictable;

use forkline_table::{NonterminalId, RuleId, Symbol, TerminalId};

use super::Arguments;
use crate::forest::Forest;
use crate::forest::sppf::{Entry, NodeId, Stored};
use crate::forest::view::{Alternative, ForestNode};

/// The entries whose subtrees can be folded in one pass. These have no link, so nothing in them is shared.
/// Nor have they an empty written node, whose offset depends on a parent that comes later.
pub(super) struct PlainEntries {
    /// For each entry up to the last that is not plain.
    is_plain: Vec<bool>,
}

impl PlainEntries {
    pub(super) fn new(forest: &Forest) -> Self {
        // Just past the last token, and past the last entry that is not plain.
        let (mut empty_from, mut plain_from) = (0, 0);
        let mut is_plain = Vec::new();
        for (&entry, index) in forest.sppf.entries.iter().zip(0..) {
            // Tokens and rules alternate at random, so nothing here branches on which it is.
            let first = entry.extent_start_at(index);
            empty_from = select_unpredictable(entry.is_token(), index + 1, empty_from);
            if (first >= empty_from || entry.target().is_some()) && !is_helper(forest, entry) {
                plain_from = index + 1;
            }
            if first < plain_from {
                is_plain.resize(index as usize, true);
                is_plain.push(false);
            }
        }
        Self { is_plain }
    }

    #[inline]
    pub(super) fn contains(&self, node: NodeId) -> bool {
        !node.is_symbol() && self.is_plain.get(node.index()) != Some(&false)
    }
}

/// Out of line, so that its test for a token stays out of the loop that asks.
#[cold]
#[inline(never)]
fn is_helper(forest: &Forest, entry: Entry) -> bool {
    let lhs = |rule| forest.grammar.rule(rule).lhs();
    matches!(entry.stored(), Some(Stored::Rule(rule)) if forest.is_helper(lhs(rule).into()))
}

/// What the pass needs to know of a rule, in one place.
#[derive(Clone, Copy)]
struct RuleFacts<'f> {
    lhs: NonterminalId,
    rhs: &'f [Symbol],
    role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// It makes no node, unless it is at the top.
    Helper,
    /// Its only symbol is its only child.
    Unit,
    Other,
}

impl<'f> RuleFacts<'f> {
    #[cold]
    fn new(forest: &'f Forest<'f>, id: RuleId) -> Self {
        let rule = forest.grammar.rule(id);
        let (lhs, rhs) = (rule.lhs(), rule.rhs());
        let role = match *rhs {
            _ if forest.is_helper(lhs.into()) => Role::Helper,
            [only] if !forest.is_helper(only) => Role::Unit,
            _ => Role::Other,
        };
        Self { lhs, rhs, role }
    }
}

/// A symbol on the LR stack. A helper stands for any number of nodes.
#[derive(Clone, Copy)]
struct Frame {
    /// Where its nodes start on their stack.
    first_node: u32,
    /// Where its values start on theirs.
    first_value: u32,
}

/// Keeps its stacks from one subtree to the next.
pub(super) struct PostOrderFold<'f, T> {
    forest: &'f Forest<'f>,
    /// Worked out on first use: a forest may use few rules of a large grammar.
    rules: Vec<Option<RuleFacts<'f>>>,
    frames: Vec<Frame>,
    /// The tokens and written nodes whose parent is still to come.
    nodes: Vec<ForestNode<'f>>,
    /// The values of those that are no tokens. A token's terminal is only known from its parent's rule.
    values: Vec<T>,
    alternative: Alternative<'f>,
    arguments: Arguments<T>,
}

impl<'f, T> PostOrderFold<'f, T> {
    pub(super) fn new(forest: &'f Forest<'f>) -> Self {
        Self {
            forest,
            rules: Vec::new(),
            frames: Vec::new(),
            nodes: Vec::new(),
            values: Vec::new(),
            arguments: Arguments::new(),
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
        action: &mut impl FnMut(&Alternative<'f>, &mut Vec<T>) -> T,
    ) -> T {
        let Self {
            forest,
            rules,
            frames,
            nodes,
            values,
            alternative,
            arguments,
        } = self;
        let (forest, extent) = (*forest, forest.sppf.extent(top));
        let entries = &forest.sppf.entries[extent.start as usize..extent.end as usize];
        let mut end = 0;
        for (index, entry) in (extent.start as usize..).zip(entries) {
            let next = Frame {
                first_node: nodes.len() as u32,
                first_value: values.len() as u32,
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
                    frames.push(next);
                    nodes.push(node(Symbol::Terminal(TerminalId::END), start, end));
                    continue;
                }
                _ => unreachable!("a plain entry has no link below it"),
            };

            if rules.len() <= id.index() {
                rules.resize(id.index() + 1, None);
            }
            let rule = *rules[id.index()].get_or_insert_with(|| RuleFacts::new(forest, id));
            let lhs = Symbol::Nonterminal(rule.lhs);
            // Most nodes have one child, whose place and frame they take.
            if rule.role == Role::Unit {
                let place = nodes.last_mut().expect("children come first");
                let child = ForestNode {
                    forest,
                    symbol: rule.rhs[0],
                    ..*place
                };
                let parent = node(lhs, child.start.min(end), end);
                *place = parent;
                let value = match child.is_token() {
                    true => token(child),
                    false => values.pop().expect("children come first"),
                };
                alternative.set_only(parent, id, std::iter::once(child));
                let below = arguments.with_room(1);
                below.push(value);
                values.push(action(alternative, below));
                continue;
            }
            if rule.rhs.is_empty() {
                frames.push(next);
            }
            let base = frames.len() - rule.rhs.len().max(1);
            for (place, &symbol) in rule.rhs.iter().enumerate() {
                if let Symbol::Terminal(_) = symbol {
                    nodes[frames[base + place].first_node as usize].symbol = symbol;
                }
            }
            frames.truncate(base + 1);
            if rule.role == Role::Helper && index != top.index() {
                continue;
            }

            let (first_node, first_value) = (frames[base].first_node, frames[base].first_value);
            let children = &nodes[first_node as usize..];
            let start = children.first().map_or(end, |first| first.start.min(end));
            let parent = node(lhs, start, end);
            alternative.set_only(parent, id, children.iter().copied());
            let below = arguments.with_room(children.len());
            let mut finished = values.drain(first_value as usize..);
            for &child in children {
                below.push(match child.is_token() {
                    true => token(child),
                    false => finished.next().expect("children come first"),
                });
            }
            drop(finished);
            values.push(action(alternative, below));
            nodes.truncate(first_node as usize);
            nodes.push(parent);
        }
        frames.clear();
        nodes.clear();
        values.pop().expect("the last entry has a value")
    }
}
