//! The `digraph` algorithm of DeRemer and Pennello, "Efficient computation of LALR(1) look-ahead
//! sets" (1982): each node's set is its own sets and those of every node that it reaches.
//!
//! It is Tarjan's search for strongly connected components, whose nodes all get one set. Unlike the
//! paper's, this one keeps its own stack and asks for a node's edges only on entering it, so no
//! relation is ever stored whole; that is also why it is not a graph library's search.

use super::{Budget, SetId, SetPool, bytes_of};
use crate::LimitError;

const UNSEEN: u32 = 0;
const SOLVED: u32 = u32::MAX;

/// What one node's set is made of.
#[derive(Default)]
pub(crate) struct Parts {
    nodes: Vec<u32>,
    sets: Vec<SetId>,
}

impl Parts {
    #[inline]
    pub(crate) fn add_node(&mut self, node: usize) {
        self.nodes.push(node as u32);
    }

    #[inline]
    pub(crate) fn add_set(&mut self, set: SetId) {
        self.sets.push(set);
    }
}

#[derive(Clone, Copy)]
struct Node {
    /// `UNSEEN`, `SOLVED`, or the height of `open` once the node was pushed.
    depth: u32,
    set: SetId,
}

/// A node on the search's path from the root.
struct Ancestor {
    depth: u32,
    /// The least depth of an open node that this one reaches.
    low: u32,
    /// Where this node's entries in `Digraph::parts` begin.
    nodes_from: usize,
    sets_from: usize,
}

/// The solver's buffers, which can serve many graphs in turn.
#[derive(Default)]
pub(crate) struct Digraph {
    nodes: Vec<Node>,
    /// Nodes entered whose component is not complete.
    open: Vec<u32>,
    path: Vec<Ancestor>,
    /// Edges that the path has yet to follow, and the sets found for the open components.
    parts: Parts,
}

impl Digraph {
    /// The sets of nodes `0..count`, where `describe` gives the parts of one.
    pub(crate) fn solve(
        &mut self,
        count: usize,
        pool: &mut SetPool,
        budget: Budget,
        mut describe: impl FnMut(usize, &mut Parts),
    ) -> Result<Vec<SetId>, LimitError> {
        let budget = budget.spend(count * (size_of::<Node>() + size_of::<SetId>()))?;
        let (depth, set) = (UNSEEN, SetId::EMPTY);
        self.nodes.clear();
        self.nodes.resize(count, Node { depth, set });
        for root in 0..count {
            if self.nodes[root].depth != UNSEEN {
                continue;
            }
            self.enter(root, &mut describe);
            while !self.path.is_empty() {
                match self.follow_edges() {
                    Some(node) => self.enter(node, &mut describe),
                    None => self.leave(pool),
                }
                budget.spend(self.stack_bytes() + pool.bytes())?;
            }
            self.parts.sets.clear();
        }
        Ok(self.nodes.iter().map(|node| node.set).collect())
    }

    #[inline]
    fn enter(&mut self, node: usize, describe: &mut impl FnMut(usize, &mut Parts)) {
        self.open.push(node as u32);
        let depth = self.open.len() as u32;
        self.nodes[node].depth = depth;
        self.path.push(Ancestor {
            depth,
            low: depth,
            nodes_from: self.parts.nodes.len(),
            sets_from: self.parts.sets.len(),
        });
        describe(node, &mut self.parts);
    }

    /// Follows the edges of the path's last node up to an unseen node, if there is one.
    #[inline]
    fn follow_edges(&mut self) -> Option<usize> {
        let top = self.path.last_mut()?;
        let mut last_set = SetId::EMPTY;
        while self.parts.nodes.len() > top.nodes_from {
            let target = self.parts.nodes.pop()? as usize;
            let Node { depth, set } = self.nodes[target];
            match depth {
                UNSEEN => return Some(target),
                SOLVED if set == last_set => {}
                SOLVED => {
                    self.parts.sets.push(set);
                    last_set = set;
                }
                _ => top.low = top.low.min(depth),
            }
        }
        None
    }

    #[inline]
    fn leave(&mut self, pool: &mut SetPool) {
        let Some(top) = self.path.pop() else { return };
        if top.low == top.depth {
            let set = pool.union(&self.parts.sets[top.sets_from..]);
            self.parts.sets.truncate(top.sets_from);
            self.parts.sets.push(set);
            for member in self.open.drain(top.depth as usize - 1..) {
                self.nodes[member as usize] = Node { depth: SOLVED, set };
            }
        } else if let Some(parent) = self.path.last_mut() {
            parent.low = parent.low.min(top.low);
        }
    }

    fn stack_bytes(&self) -> usize {
        bytes_of(&self.path) + bytes_of(&self.parts.nodes) + bytes_of(&self.parts.sets)
    }
}
