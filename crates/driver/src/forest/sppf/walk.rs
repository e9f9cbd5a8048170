//! Walks over a forest. None recurses, since a forest can be as deep as its input is long.

use std::ops::{Index, IndexMut};

use forkline_table::Grammar;

use super::{NodeId, Sppf, Stored};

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

    /// Each entry's start and end, found in one pass. Without a token, the start is `u32::MAX`.
    pub(crate) fn entry_bounds(&self, grammar: &Grammar) -> Vec<(u32, u32)> {
        let mut bounds: Vec<(u32, u32)> = Vec::with_capacity(self.entries.len());
        for index in 0..self.entries.len() {
            let node = self.ending_before(index + 1);
            bounds.push(match self.get(node) {
                Stored::Rule(rule) if node.index() == index => {
                    let children = self.children_reversed(grammar, node, rule);
                    let start = children.map(|child| self.bounds(child, || &bounds).0).min();
                    let end = bounds.last().map_or(0, |last| last.1);
                    (start.unwrap_or(u32::MAX), end)
                }
                _ => self.bounds(node, || &bounds),
            });
        }
        bounds
    }

    /// A node's start and end. For a rule's entry it asks `of` for all the entries' bounds.
    pub(crate) fn bounds<'e>(&self, id: NodeId, of: impl Fn() -> &'e [(u32, u32)]) -> (u32, u32) {
        match self.get(id) {
            Stored::Token(start, end) => (start, end),
            Stored::Rule(_) => of()[id.index()],
            Stored::Symbol(..) => (self.start(id), self.end(id)),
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

    fn index(&self, node: NodeId) -> &T {
        &self.0[usize::from(node.is_symbol())][node.index()]
    }
}

impl<T> IndexMut<NodeId> for NodeMap<T> {
    fn index_mut(&mut self, node: NodeId) -> &mut T {
        &mut self.0[usize::from(node.is_symbol())][node.index()]
    }
}
