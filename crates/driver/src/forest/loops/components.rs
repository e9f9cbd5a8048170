//! The strongly connected components of a forest that have a cycle.

use std::ops::Range;

use crate::forest::sppf::{ChoiceGraph, NodeId, Sppf, SymbolNode};
use crate::interrupt;

/// A symbol node on a loop.
pub(crate) struct Member {
    pub(crate) node: NodeId,
    /// Its component, as a range of the members of all components.
    pub(super) component: Range<usize>,
    /// Its position in an order of its component in which each member has a tree that uses only
    /// earlier members.
    pub(crate) rank: usize,
    /// Visits to an intermediate node are not counted, since its parents' visits bound them.
    pub(super) is_intermediate: bool,
    /// Whether one of its packed nodes has no child in the component.
    pub(super) has_exit: bool,
    /// Each use as a child within the component: the indices of the parent and of the sibling. If
    /// the sibling is outside the component, this member's own index is used for it.
    pub(super) parents: Vec<(usize, usize)>,
}

#[derive(Default)]
pub(crate) struct Components {
    members: Vec<Member>,
    /// Each symbol node's index among the members, or `u32::MAX`. Empty if there is no member.
    indices: Vec<u32>,
}

impl Components {
    pub(crate) fn new(sppf: &Sppf, graph: &ChoiceGraph) -> Self {
        let mut this = Self::default();
        for range in &graph.loops {
            this.indices.resize(sppf.nodes.len(), u32::MAX);
            let component = this.members.len()..this.members.len() + range.len();
            for &vertex in &graph.order[range.clone()] {
                let node = graph.node(vertex).expect("no entry lies on a loop");
                let nonterminal = sppf.nodes[node.index()].nonterminal;
                this.indices[node.index()] = this.members.len() as u32;
                this.members.push(Member {
                    node,
                    component: component.clone(),
                    rank: 0,
                    is_intermediate: nonterminal == SymbolNode::INTERMEDIATE,
                    has_exit: false,
                    parents: Vec::new(),
                });
            }
            for parent in component.clone() {
                interrupt::tick();
                this.connect(sppf, parent);
            }
            let ranked = this.productive(component, |_| true);
            debug_assert_eq!(ranked.len(), range.len(), "every node has a finite tree");
            for (rank, node) in ranked.into_iter().enumerate() {
                this.members[this.indices[node.index()] as usize].rank = rank;
            }
        }
        this
    }

    /// Enters a member in its children's `parents`, and notes whether it has an exit.
    fn connect(&mut self, sppf: &Sppf, parent: usize) {
        for packed in sppf.packed_nodes(self.members[parent].node).iter() {
            let component = &self.members[parent].component;
            let inside = |child| self.index(child).filter(|index| component.contains(index));
            match (inside(packed.left), inside(packed.rest)) {
                (None, None) => self.members[parent].has_exit = true,
                (Some(only), None) | (None, Some(only)) => {
                    self.members[only].parents.push((parent, only));
                }
                (Some(left), Some(rest)) => {
                    self.members[left].parents.push((parent, rest));
                    self.members[rest].parents.push((parent, left));
                }
            }
        }
    }

    /// The members that have a tree made only of allowed members, children first.
    /// This is the worklist search for a grammar's productive nonterminals.
    pub(super) fn productive(
        &self,
        component: Range<usize>,
        is_allowed: impl Fn(&Member) -> bool,
    ) -> Vec<NodeId> {
        let (first, members) = (component.start, &self.members[component.clone()]);
        let is_leaf = |member: &Member| member.has_exit && is_allowed(member);
        let mut is_found: Vec<bool> = members.iter().map(is_leaf).collect();
        let mut found: Vec<usize> = component.filter(|index| is_found[index - first]).collect();
        let mut next = 0;
        while let Some(&child) = found.get(next) {
            next += 1;
            for &(parent, sibling) in &self.members[child].parents {
                let is_next = !is_found[parent - first] && is_found[sibling - first];
                if is_next && is_allowed(&self.members[parent]) {
                    is_found[parent - first] = true;
                    found.push(parent);
                }
            }
        }
        found.iter().map(|&i| self.members[i].node).collect()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// The members of each component.
    pub(super) fn iter(&self) -> impl Iterator<Item = &[Member]> {
        self.members.chunk_by(|a, b| a.component == b.component)
    }

    #[inline]
    fn index(&self, node: NodeId) -> Option<usize> {
        let index = *self.indices.get(node.index())?;
        (node.is_symbol() && index != u32::MAX).then_some(index as usize)
    }

    #[inline]
    pub(crate) fn member(&self, node: NodeId) -> Option<&Member> {
        self.index(node).map(|index| &self.members[index])
    }

    /// The member that `node` is, if it is in the same component as `other`.
    pub(crate) fn fellow_member(&self, other: &Member, node: NodeId) -> Option<&Member> {
        let member = self.member(node)?;
        (member.component == other.component).then_some(member)
    }
}
