//! Gathers the packed nodes of one level, and files their packings once the level is whole.

mod crossings;

use forkline_table::{LimitError, NonterminalId, RuleId};

use self::crossings::Crossings;
use super::arena::reserve;
use super::stack::LevelId;
use crate::forest::sppf::{NodeId, PackedNode, Sppf, SymbolNode};

/// A packing that is not filed yet.
#[derive(Clone, Copy, Debug)]
struct Loose {
    packing: PackedNode,
    /// The level at which the packing's first symbol ends.
    split: LevelId,
    /// Its node, counted from the level's first.
    owner: u32,
    /// The packing that its node got before it.
    older: u32,
}

/// What adding a packing needs to know of a node. These few bytes stay in the cache, as the loose
/// packings of a dense level do not.
#[derive(Clone, Copy, Debug)]
struct Tally {
    start: LevelId,
    newest: u32,
    rule: RuleId,
    split: LevelId,
    /// How many packings it has; while filing, where the next one goes.
    count: u32,
    /// Whether they came in exactly the reverse of their order.
    is_descending: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Packer {
    loose: Vec<Loose>,
    tallies: Vec<Tally>,
    sorting: Vec<Loose>,
    crossings: Crossings,
    first_node: usize,
    level: LevelId,
    /// Where the lookahead starts.
    next_start: u32,
    /// Where the token before the level ends.
    last_end: u32,
}

impl Packer {
    #[inline]
    pub(super) fn begin(&mut self, sppf: &Sppf, level: LevelId, last_end: u32, next_start: u32) {
        self.loose.clear();
        self.tallies.clear();
        self.crossings.clear();
        self.level = level;
        (self.first_node, self.last_end, self.next_start) =
            (sppf.nodes.len(), last_end, next_start);
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.loose) + self.crossings.bytes()
    }

    /// A node that ends at this level and starts where `left` does.
    #[inline(always)]
    pub(super) fn node(
        &mut self,
        sppf: &mut Sppf,
        nonterminal: NonterminalId,
        from: LevelId,
        left: NodeId,
    ) -> NodeId {
        let start = if left == NodeId::NONE {
            self.next_start
        } else {
            sppf.start(left)
        };
        sppf.nodes.push(SymbolNode {
            nonterminal,
            packed_end: 0,
            start,
            end: self.last_end,
        });
        self.tallies.push(Tally {
            start: from,
            newest: u32::MAX,
            rule: RuleId::new(usize::MAX),
            split: LevelId(u32::MAX),
            count: 0,
            is_descending: true,
        });
        NodeId::symbol(sppf.nodes.len() - 1)
    }

    /// Adds a packing unless the node has it, which happens when two states pop the same symbols.
    ///
    /// The driver works through the splits in descending order, so a twin can only be among the
    /// newest packings. The exception is a split at either rim of the node, next to an empty symbol.
    #[inline(always)]
    pub(super) fn add(&mut self, node: NodeId, packing: PackedNode, split: LevelId) {
        let owner = node.index() - self.first_node;
        let tally = &mut self.tallies[owner];
        let rim = split == tally.start || split == self.level;
        if rim || tally.split == split {
            let near = newest_first(&self.loose, tally.newest);
            if near
                .take_while(|other| rim || other.split == split)
                .any(|other| other.packing == packing)
            {
                return;
            }
        }
        tally.is_descending &= (packing.rule, split) < (tally.rule, tally.split);
        (tally.rule, tally.split) = (packing.rule, split);
        tally.count += 1;
        let older = std::mem::replace(&mut tally.newest, self.loose.len() as u32);
        self.loose.push(Loose {
            packing,
            split,
            owner: owner as u32,
            older,
        });
    }

    /// Moves the level's packings to the store, each node's together and in order.
    #[inline]
    pub(super) fn file(&mut self, sppf: &mut Sppf) -> Result<(), LimitError> {
        if !self.crossings.is_empty() {
            return self.file_with_crossings(sppf);
        }
        let Some(any) = self.loose.first() else {
            return Ok(());
        };
        reserve(&mut sppf.packed, self.loose.len())?;
        let mut end = sppf.packed.len() as u32;
        for (node, tally) in sppf.nodes[self.first_node..]
            .iter_mut()
            .zip(&mut self.tallies)
        {
            end += std::mem::replace(&mut tally.count, end);
            node.packed_end = end;
        }
        sppf.packed.resize(end as usize, any.packing);
        for loose in self.loose.iter().rev() {
            let next = &mut self.tallies[loose.owner as usize].count;
            sppf.packed[*next as usize] = loose.packing;
            *next += 1;
        }
        for tally in self.tallies.iter().filter(|tally| !tally.is_descending) {
            self.sorting.clear();
            self.sorting.extend(newest_first(&self.loose, tally.newest));
            self.sorting
                .sort_by_key(|loose| (loose.packing.rule, loose.split));
            let filed = &mut sppf.packed[tally.count as usize - self.sorting.len()..];
            filed
                .iter_mut()
                .zip(&self.sorting)
                .for_each(|(slot, loose)| *slot = loose.packing);
        }
        Ok(())
    }

    pub(super) fn discard(&self, sppf: &mut Sppf) {
        sppf.nodes.truncate(self.first_node);
    }
}

#[inline(always)]
fn newest_first(loose: &[Loose], newest: u32) -> impl Iterator<Item = &Loose> {
    let mut next = newest;
    std::iter::from_fn(move || {
        let found = loose.get(next as usize)?;
        next = found.older;
        Some(found)
    })
}
