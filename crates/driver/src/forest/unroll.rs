//! Going round a loop a bounded number of times.

use forkline_table::{Limit, LimitError};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Forest;
use super::loops::{Components, Member};
use super::skeleton::{Vertex, packings};
use super::sppf::{NodeId, PackedNode, Sppf, SymbolNode};
use crate::Error;

/// How often a path from the root has met each member of the component that it is in.
///
/// It is a binary trie over ranks whose nodes are interned, so equal tallies are equal numbers.
/// The default has met nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Tally(u32);

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct TrieNode {
    halves: [Tally; 2],
    /// The largest number of visits to one member.
    most: u32,
}

/// Says which packings a path may take, and never lets it into a dead end.
pub(super) struct Unroller<'c> {
    components: &'c Components,
    /// A member with this many visits is *spent*.
    allowed: u32,
    trie: Vec<TrieNode>,
    interned: FxHashMap<TrieNode, Tally>,
    /// The last component and tally that needed a search, and the members that still had a tree.
    searched: Option<((usize, Tally), FxHashSet<usize>)>,
    /// Trie nodes made and members searched.
    pub(super) steps: u64,
}

impl<'c> Unroller<'c> {
    pub(super) fn new(components: &'c Components, unroll: u32) -> Self {
        Self {
            components,
            allowed: unroll.saturating_add(1),
            trie: Vec::new(),
            interned: FxHashMap::default(),
            searched: None,
            steps: 0,
        }
    }

    fn get(&self, tally: Tally) -> TrieNode {
        match tally.0.checked_sub(1) {
            Some(index) => self.trie[index as usize],
            None => TrieNode::default(),
        }
    }

    fn height(member: &Member) -> u32 {
        member.component.len().next_power_of_two().ilog2()
    }

    /// Recurses on the trie's height, so at most 32 deep.
    fn with_visit(&mut self, tally: Tally, rank: usize, height: u32) -> Tally {
        let mut node = self.get(tally);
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
            Tally(self.trie.len() as u32)
        })
    }

    fn is_spent(&self, member: &Member, tally: Tally) -> bool {
        let descend = |tally, level| self.get(tally).halves[member.rank >> level & 1];
        let leaf = (0..Self::height(member)).rev().fold(tally, descend);
        self.get(leaf).most >= self.allowed
    }

    /// Whether the member, or one of a lower rank, is spent.
    fn is_any_spent_up_to(&self, member: &Member, mut tally: Tally) -> bool {
        for level in (0..Self::height(member)).rev() {
            let (halves, side) = (self.get(tally).halves, member.rank >> level & 1);
            if side == 1 && self.get(halves[0]).most >= self.allowed {
                return true;
            }
            tally = halves[side];
        }
        self.get(tally).most >= self.allowed
    }

    /// The smallest tree repeats no member, so one exists if it can avoid the spent members.
    fn has_tree(&mut self, member: &Member, tally: Tally) -> bool {
        if !self.is_any_spent_up_to(member, tally) {
            return true;
        } else if self.is_spent(member, tally) {
            return false;
        } else if member.has_exit {
            return true;
        }
        let key = (member.component.start, tally);
        let found = match self.searched.take() {
            Some((searched, found)) if searched == key => found,
            _ => {
                self.steps += member.component.len() as u64;
                let is_allowed = |member: &Member| !self.is_spent(member, tally);
                let found = self
                    .components
                    .derivable(member.component.clone(), is_allowed);
                found.into_iter().collect()
            }
        };
        let place = self.components.place(member.node);
        let has_tree = place.is_some_and(|place| found.contains(&place));
        self.searched = Some((key, found));
        has_tree
    }

    /// The tally once the path has reached `node`.
    #[inline]
    pub(super) fn enter(&mut self, node: NodeId, tally: Tally) -> Tally {
        match self.components.member(node) {
            Some(member) if member.is_nonterminal => {
                self.with_visit(tally, member.rank, Self::height(member))
            }
            _ => tally,
        }
    }

    /// The tally that `child` starts from, if the path may go on to it from an entered `parent`.
    #[inline]
    pub(super) fn descend(&mut self, parent: NodeId, child: NodeId, tally: Tally) -> Option<Tally> {
        let components = self.components;
        let beside = |parent| components.member_beside(parent, child);
        match components.member(parent).and_then(beside) {
            Some(member) => self.has_tree(member, tally).then_some(tally),
            None => Some(Tally::default()),
        }
    }

    /// [`descend`](Self::descend) to both children.
    #[inline]
    pub(super) fn take(
        &mut self,
        node: NodeId,
        way: PackedNode,
        tally: Tally,
    ) -> Option<[Tally; 2]> {
        let left = self.descend(node, way.left, tally)?;
        Some([left, self.descend(node, way.rest, tally)?])
    }
}

impl<'a> Forest<'a> {
    /// The forest of just the trees that [`listing().unroll(unroll)`](crate::Listing::unroll) lists.
    ///
    /// It has no loop, so it can be [folded](Self::fold). A node on a loop is copied for each
    /// way in which it can be reached.
    ///
    /// # Errors
    ///
    /// [`Limit::Expansion`]: a loop through many nonterminals can need exponentially many copies.
    pub fn without_loops(&self, unroll: u32) -> Result<Forest<'a>, Error> {
        Ok(self.with_store(self.unrolled(unroll)?))
    }

    pub(super) fn unrolled(&self, unroll: u32) -> Result<Sppf, LimitError> {
        let sppf = self.unrolled_by_node(unroll)?;
        if !self.has_loops_and_twins() {
            return Ok(sppf);
        }
        let mut finite = self.with_store(sppf);
        let cut = finite.without_repeats(unroll)?;
        Ok(cut.unwrap_or_else(|| std::mem::take(&mut finite.sppf)))
    }

    /// Each packed node keeps its index, for paths that enter its component there. If none does,
    /// the index holds a stand-in that nothing reaches.
    fn unrolled_by_node(&self, unroll: u32) -> Result<Sppf, LimitError> {
        let (old, budget) = (&self.sppf, self.budget());
        if self.components().is_empty() {
            return Ok(old.clone());
        }
        let is_entered = |node: NodeId| match self.components().member(node) {
            Some(member) => {
                self.skeleton().uses[Vertex::packed(node).index()] as usize > member.inner_uses()
            }
            None if node == NodeId::NONE || !node.is_symbol() => true,
            None => self.skeleton().reaches(old, node),
        };
        let mut unroller = Unroller::new(self.components(), unroll);
        let mut new = old.blank_copy();
        let original = |index| (NodeId::symbol(index), Tally::default());
        let mut copies: Vec<_> = (0..old.nodes.len()).map(original).collect();
        let mut copy_of = FxHashMap::default();
        while let Some(&(node, tally)) = copies.get(new.nodes.len()) {
            if new.nodes.len() < old.nodes.len() && !is_entered(node) {
                new.packed.push(packings(old, node).get(0));
                close_node(&mut new, old.nodes[node.index()]);
                continue;
            }
            let tally = unroller.enter(node, tally);
            new.push_edited(packings(old, node), |packing| {
                let tallies = unroller.take(node, packing, tally)?;
                let mut copy = |child, tally| {
                    if tally == Tally::default() && is_entered(child) {
                        return child;
                    }
                    *copy_of.entry((child, tally)).or_insert_with(|| {
                        copies.push((child, tally));
                        NodeId::symbol(copies.len() - 1)
                    })
                };
                Some(PackedNode {
                    rule: packing.rule,
                    left: copy(packing.left, tallies[0]),
                    rest: copy(packing.rest, tallies[1]),
                })
            });
            close_node(&mut new, old.nodes[node.index()]);
            budget.check(copies.len() as u64 + new.alternatives() + unroller.steps)?;
            check_size(&new, copies.len(), self)?;
        }
        new.packed.extend(packings(old, old.root()).iter());
        close_node(&mut new, old.nodes[old.root().index()]);
        Ok(new)
    }
}

/// Adds a node like `model`, whose packings are those pushed since the last node.
pub(super) fn close_node(sppf: &mut Sppf, model: SymbolNode) -> NodeId {
    sppf.nodes.push(SymbolNode {
        packed_end: sppf.packed.len() as u32,
        ..model
    });
    sppf.root()
}

/// Fails if a store that is being made from `forest` outgrows the memory limit, or its indices.
pub(super) fn check_size(sppf: &Sppf, nodes: usize, forest: &Forest) -> Result<(), LimitError> {
    let bytes = sppf.bytes() as u64;
    if nodes.max(sppf.packed.len().max(sppf.runs.list.len()) / 4) >= NodeId::CAPACITY / 2 {
        return Err(LimitError::new(Limit::Memory, bytes - 1, bytes));
    }
    forest.limits.check(Limit::Memory, bytes)
}
