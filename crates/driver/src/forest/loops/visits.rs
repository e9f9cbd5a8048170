//! Counting a path's visits to the members of a loop, so that it goes round a bounded number of times.

use rustc_hash::{FxHashMap, FxHashSet};

use super::components::{Components, Member};
use crate::forest::sppf::{NodeId, PackedNode, PackedNodes};

/// How often a path from the root has met each member of the component that it is in.
///
/// It is a binary trie over the members' ranks. Its nodes are interned, so equal counts have equal ids.
/// The default has met nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Visits(u32);

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct TrieNode {
    halves: [Visits; 2],
    /// The largest number of visits to one member.
    most: u32,
}

/// Says which packed nodes a path may take, and never lets it into a dead end.
pub(crate) struct Unroller<'c> {
    components: &'c Components,
    /// A member with this many visits is *spent*: the path may not enter it again.
    allowed: u32,
    trie: Vec<TrieNode>,
    interned: FxHashMap<TrieNode, Visits>,
    /// The component and the visits that `has_tree` last searched under, and the nodes that it found.
    searched: Option<(usize, Visits)>,
    found: FxHashSet<NodeId>,
    /// The work done, for the budget: trie nodes made and members searched.
    pub(super) steps: u64,
}

impl<'c> Unroller<'c> {
    pub(crate) fn new(components: &'c Components, unroll: u32) -> Self {
        Self {
            components,
            allowed: unroll.saturating_add(1),
            trie: Vec::new(),
            interned: FxHashMap::default(),
            searched: None,
            found: FxHashSet::default(),
            steps: 0,
        }
    }

    /// How many different [`Visits`] it has made.
    pub(crate) fn size(&self) -> usize {
        self.trie.len()
    }

    /// Forgets the [`Visits`] made since it had this size, so that a long listing does not pile them up.
    pub(crate) fn truncate(&mut self, size: usize) {
        for node in self.trie.drain(size..) {
            self.interned.remove(&node);
        }
        self.searched
            .take_if(|(_, visits)| visits.0 as usize > size);
    }

    fn get(&self, visits: Visits) -> TrieNode {
        let index = visits.0.checked_sub(1);
        index.map_or_else(TrieNode::default, |index| self.trie[index as usize])
    }

    /// The height of the trie for a member's component.
    fn height(member: &Member) -> u32 {
        member.component.len().next_power_of_two().ilog2()
    }

    /// Adds a visit to the member of this rank. Recurses on the trie's height, so at most 32 deep.
    fn with_visit(&mut self, visits: Visits, rank: usize, height: u32) -> Visits {
        let mut node = self.get(visits);
        if let Some(below) = height.checked_sub(1) {
            let half = &mut node.halves[rank >> below & 1];
            *half = self.with_visit(*half, rank, below);
            node.most = node.most.max(self.get(*half).most);
        } else {
            node.most += 1;
        }
        *self.interned.entry(node).or_insert_with(|| {
            self.steps += 1;
            self.trie.push(node);
            Visits(self.trie.len() as u32)
        })
    }

    fn is_spent(&self, member: &Member, visits: Visits) -> bool {
        let descend = |visits, level| self.get(visits).halves[member.rank >> level & 1];
        let leaf = (0..Self::height(member)).rev().fold(visits, descend);
        self.get(leaf).most >= self.allowed
    }

    /// Whether the member, or one of a lower rank, is spent.
    fn is_any_spent_up_to(&self, member: &Member, mut visits: Visits) -> bool {
        for level in (0..Self::height(member)).rev() {
            let (halves, half) = (self.get(visits).halves, member.rank >> level & 1);
            if half == 1 && self.get(halves[0]).most >= self.allowed {
                return true;
            }
            visits = halves[half];
        }
        self.get(visits).most >= self.allowed
    }

    /// Whether the path can enter `member` and still finish a tree. The smallest tree repeats no
    /// member, so it is enough that some tree avoids those that are spent.
    fn has_tree(&mut self, member: &Member, visits: Visits) -> bool {
        if !self.is_any_spent_up_to(member, visits) {
            return true;
        } else if self.is_spent(member, visits) {
            return false;
        } else if member.has_exit {
            return true;
        }
        let (range, components) = (member.component.clone(), self.components);
        if self.searched.replace((range.start, visits)) != Some((range.start, visits)) {
            self.steps += range.len() as u64;
            let found = components.productive(range, |member| !self.is_spent(member, visits));
            self.found = FxHashSet::from_iter(found);
        }
        self.found.contains(&member.node)
    }

    /// The visits once the path has entered `node`, if that is on a loop.
    #[inline]
    pub(super) fn enter(&mut self, node: NodeId, visits: Visits) -> Option<Visits> {
        let member = self.components.member(node)?;
        if member.is_intermediate {
            return Some(visits);
        }
        Some(self.with_visit(visits, member.rank, Self::height(member)))
    }

    /// Enters `node`, and lists the packed nodes that the path may take there, from index `from` on:
    /// each one's index, and what [`descend`](Self::descend) says of it.
    #[inline]
    pub(crate) fn allowed(
        &mut self,
        (node, visits): (NodeId, Visits),
        packed: PackedNodes,
        from: usize,
        follow: impl Fn(NodeId) -> bool,
    ) -> impl Iterator<Item = (usize, [Visits; 2])> {
        let entered = self.enter(node, visits);
        (from..packed.len()).filter_map(move |index| match entered {
            Some(visits) => Some((
                index,
                self.descend(node, packed.get(index), visits, &follow)?,
            )),
            None => Some((index, Default::default())),
        })
    }

    /// The visits that each child of `packed` starts from, if the path may take it at the entered
    /// `node`. Only the children for which `follow` holds can forbid that.
    #[inline]
    pub(super) fn descend(
        &mut self,
        node: NodeId,
        packed: PackedNode,
        visits: Visits,
        follow: impl Fn(NodeId) -> bool,
    ) -> Option<[Visits; 2]> {
        let (components, parent) = (self.components, self.components.member(node));
        let inside = |child| components.fellow_member(parent?, child);
        let mut to = |child| match inside(child) {
            Some(member) if follow(child) => self.has_tree(member, visits).then_some(visits),
            _ => Some(Visits::default()),
        };
        Some([to(packed.left)?, to(packed.rest)?])
    }
}
