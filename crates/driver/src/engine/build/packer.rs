//! Gathers the packed nodes of one level, and stores them in order once the level is complete.
//!
//! A node's packed nodes are ordered by rule, then by the level at which their first child ends (their
//! *split*), and then newest first. That is the order of the listing.

use forkline_table::{LimitError, RuleId};

use crate::engine::growth::reserve;
use crate::engine::gss::LevelId;
use crate::forest::sppf::{NodeId, PackedNode, Sppf};

/// A packed node that is not stored yet.
#[derive(Clone, Copy, Debug)]
struct Pending {
    packed: PackedNode,
    split: LevelId,
    /// Its node, counted from the level's first.
    owner: u32,
    /// The index of the one that its node got before it.
    older: u32,
}

/// A packed node in the list of its owner.
#[derive(Clone, Copy, Debug)]
pub(super) struct Listed {
    pub(super) packed: PackedNode,
    pub(super) split: LevelId,
    /// How many packed nodes the level had before it.
    pub(super) index: u32,
}

/// What adding a packed node needs to know of its owner. These few bytes stay in the processor's cache,
/// as the pending packed nodes of a dense level do not.
#[derive(Clone, Copy, Debug)]
struct OpenNode {
    start: LevelId,
    /// The index, rule and split of its newest packed node.
    newest: u32,
    rule: RuleId,
    split: LevelId,
    /// How many packed nodes it has; while committing, where the next one goes.
    count: u32,
    /// Whether they came in exactly the reverse of their order, as they mostly do.
    is_descending: bool,
}

#[derive(Debug, Default)]
pub(super) struct Packer {
    /// The index of the level's first forest node.
    pub(super) first_node: usize,
    level: LevelId,
    nodes: Vec<OpenNode>,
    pending: Vec<Pending>,
    sorted: Vec<Listed>,
}

impl Packer {
    #[inline]
    pub(super) fn begin(&mut self, first_node: usize, level: LevelId) {
        self.pending.clear();
        self.nodes.clear();
        (self.first_node, self.level) = (first_node, level);
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.pending)
    }

    /// How many packed nodes the level has so far.
    pub(super) fn len(&self) -> usize {
        self.pending.len()
    }

    /// Notes the level's next forest node, which starts at level `start`.
    #[inline(always)]
    pub(super) fn add_node(&mut self, start: LevelId) {
        self.nodes.push(OpenNode {
            start,
            newest: u32::MAX,
            rule: RuleId::new(usize::MAX),
            split: LevelId(u32::MAX),
            count: 0,
            is_descending: true,
        });
    }

    /// Adds a packed node unless its owner has it, which happens when two states pop the same symbols.
    ///
    /// The reducer works through the splits in descending order, so a duplicate can only be among the
    /// newest few. The exception is a split at either end of the node, next to an empty symbol.
    #[inline(always)]
    pub(super) fn add(&mut self, node: NodeId, packed: PackedNode, split: LevelId) {
        let owner = node.index() - self.first_node;
        let open = &mut self.nodes[owner];
        let is_at_an_end = split == open.start || split == self.level;
        if is_at_an_end || open.split == split {
            let others = newest_first(&self.pending, open.newest);
            let mut near = others.take_while(|other| is_at_an_end || other.split == split);
            if near.any(|other| other.packed == packed) {
                return;
            }
        }
        open.is_descending &= (packed.rule, split) < (open.rule, open.split);
        (open.rule, open.split) = (packed.rule, split);
        open.count += 1;
        let older = std::mem::replace(&mut open.newest, self.pending.len() as u32);
        self.pending.push(Pending {
            packed,
            split,
            owner: owner as u32,
            older,
        });
    }

    /// Lists the packed nodes of the level's `owner`th node in their order.
    #[inline]
    pub(super) fn list(&self, owner: usize, list: &mut Vec<Listed>) {
        let open = &self.nodes[owner];
        list.clear();
        list.extend(newest_first(&self.pending, open.newest));
        if !open.is_descending {
            list.sort_by_key(|listed| (listed.packed.rule, listed.split));
        }
        debug_assert!(are_distinct(list), "a duplicate was missed");
    }

    /// Moves the level's packed nodes to the forest by a counting sort, each node's together.
    #[inline]
    pub(super) fn commit(&mut self, sppf: &mut Sppf) -> Result<(), LimitError> {
        let Some(any) = self.pending.first() else {
            return Ok(());
        };
        reserve(&mut sppf.packed, self.pending.len())?;
        let mut end = sppf.packed.len() as u32;
        debug_assert_eq!(sppf.nodes.len(), self.first_node + self.nodes.len());
        for (node, open) in sppf.nodes[self.first_node..]
            .iter_mut()
            .zip(&mut self.nodes)
        {
            end += std::mem::replace(&mut open.count, end);
            node.packed_end = end;
        }
        sppf.packed.resize(end as usize, any.packed);
        for pending in self.pending.iter().rev() {
            let next = &mut self.nodes[pending.owner as usize].count;
            sppf.packed[*next as usize] = pending.packed;
            *next += 1;
        }
        for (owner, open) in self
            .nodes
            .iter()
            .enumerate()
            .filter(|(_, open)| !open.is_descending)
        {
            let mut sorted = std::mem::take(&mut self.sorted);
            self.list(owner, &mut sorted);
            let stored = &mut sppf.packed[open.count as usize - sorted.len()..];
            for (slot, listed) in stored.iter_mut().zip(&sorted) {
                *slot = listed.packed;
            }
            self.sorted = sorted;
        }
        Ok(())
    }
}

#[inline(always)]
fn newest_first(all: &[Pending], newest: u32) -> impl Iterator<Item = Listed> {
    let mut next = newest;
    std::iter::from_fn(move || {
        let pending = all.get(next as usize)?;
        let (packed, split) = (pending.packed, pending.split);
        let index = std::mem::replace(&mut next, pending.older);
        Some(Listed {
            packed,
            split,
            index,
        })
    })
}

/// Equal packed nodes have one rule and split, so in a sorted list they are near each other.
fn are_distinct(sorted: &[Listed]) -> bool {
    let mut ties = sorted.chunk_by(|a, b| (a.packed.rule, a.split) == (b.packed.rule, b.split));
    ties.all(|tie| {
        (1..tie.len()).all(|at| tie[..at].iter().all(|other| other.packed != tie[at].packed))
    })
}
