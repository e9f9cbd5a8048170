//! Walks over a forest. None recurses, since a forest can be as deep as its input is long.

use std::ops::{Index, IndexMut};

use forkline_table::Grammar;

use super::{NodeId, Sppf, Stored};
use crate::interrupt;

impl Sppf {
    /// Pushes the children of all the node's alternatives, so that they pop in order.
    pub(crate) fn push_children(&self, grammar: &Grammar, node: NodeId, to: &mut Vec<NodeId>) {
        match self.get(node) {
            Stored::Token(..) => {}
            Stored::Rule(rule) => to.extend(self.children_reversed(grammar, node, rule)),
            Stored::Symbol(_, packed) => {
                let children = packed.iter().rev().flat_map(|one| [one.rest, one.left]);
                to.extend(children.filter(|&child| child != NodeId::NONE));
            }
        }
    }

    /// Every reachable node once, from left to right and, except within a loop, children first.
    pub(crate) fn post_order(&self, grammar: &Grammar) -> Vec<NodeId> {
        let mut seen = NodeMap::new(self, false);
        let mut order = Vec::new();
        // In `pending`, `NONE` marks the node under it as finished once the children above are gone.
        let mut pending = vec![self.root()];
        while let Some(node) = pending.pop() {
            if node == NodeId::NONE {
                order.extend(pending.pop());
            } else if !std::mem::replace(&mut seen[node], true) {
                interrupt::tick();
                pending.extend([node, NodeId::NONE]);
                self.push_children(grammar, node, &mut pending);
            }
        }
        order
    }

    /// Visits the rule entries from `top` down, and the symbol nodes that they link to, in pre-order.
    pub(crate) fn walk_entry(&self, grammar: &Grammar, top: NodeId, mut visit: impl FnMut(NodeId)) {
        let mut pending = vec![top];
        while let Some(node) = pending.pop() {
            match self.get(node) {
                Stored::Token(..) => continue,
                Stored::Rule(rule) => pending.extend(self.children_reversed(grammar, node, rule)),
                Stored::Symbol(..) => {}
            }
            visit(node);
        }
    }

    /// The nodes that the subtree of a rule's entry links to, from right to left.
    pub(crate) fn linked_from(&self, top: NodeId) -> impl Iterator<Item = NodeId> {
        let extent = self.extent(top);
        let mut unread = &self.entries[extent.start as usize..extent.end as usize];
        std::iter::from_fn(move || {
            let link = *unread.iter().rfind(|entry| entry.target().is_some())?;
            unread = &unread[..link.extent_start().saturating_sub(extent.start) as usize];
            link.target()
        })
    }

    /// Each entry's start and end, found in one pass. Without a token, the start is `u32::MAX`.
    pub(crate) fn entry_bounds(&self, grammar: &Grammar) -> Vec<(u32, u32)> {
        let mut bounds: Vec<(u32, u32)> = Vec::with_capacity(self.entries.len());
        // From this entry on there is no link, and the tokens are in order. A user's lexer need not keep any.
        let mut ordered_from = 0;
        let (mut token_start, mut end) = (0, 0);
        for (index, &entry) in self.entries.iter().enumerate() {
            let start;
            match entry.stored() {
                Some(Stored::Token(from, to)) => {
                    if from < token_start {
                        ordered_from = index;
                    }
                    (start, token_start, end) = (from, from, to);
                }
                Some(Stored::Rule(rule)) => {
                    let first = entry.extent_start() as usize;
                    start = match self.entries[first].stored() {
                        Some(Stored::Token(from, _)) if first >= ordered_from => from,
                        _ => {
                            let children =
                                self.children_reversed(grammar, NodeId::entry(index), rule);
                            let starts = children.map(|child| self.bounds(child, || &bounds).0);
                            starts.min().unwrap_or(u32::MAX)
                        }
                    };
                }
                _ => {
                    ordered_from = index + 1;
                    (start, end) = self.bounds(self.ending_before(index + 1), || &bounds);
                }
            }
            bounds.push((start, end));
        }
        bounds
    }

    /// A node's start and end. For a rule's entry it asks `of` for all the entries' bounds.
    #[inline(always)]
    pub(crate) fn bounds<'e>(&self, id: NodeId, of: impl Fn() -> &'e [(u32, u32)]) -> (u32, u32) {
        if id.is_symbol() {
            let node = self.nodes[id.index()];
            return (node.start, node.end);
        }
        match self.entries[id.index()] {
            entry if entry.is_token() => (entry.head, entry.tail),
            _ => of()[id.index()],
        }
    }
}

/// A value for each entry and each symbol node.
pub(crate) struct NodeMap<T>([Vec<T>; 2]);

impl<T: Clone> NodeMap<T> {
    pub(crate) fn new(sppf: &Sppf, value: T) -> Self {
        Self([sppf.entries.len(), sppf.nodes.len()].map(|length| vec![value.clone(); length]))
    }
}

impl<T> Index<NodeId> for NodeMap<T> {
    type Output = T;

    #[inline]
    fn index(&self, node: NodeId) -> &T {
        &self.0[usize::from(node.is_symbol())][node.index()]
    }
}

impl<T> IndexMut<NodeId> for NodeMap<T> {
    #[inline]
    fn index_mut(&mut self, node: NodeId) -> &mut T {
        &mut self.0[usize::from(node.is_symbol())][node.index()]
    }
}
