//! Gathers the packed nodes of one level, and files their packings once the level is whole.

use forkline_table::{LimitError, NonterminalId};

use super::arena::reserve;
use super::stack::LevelId;
use crate::forest::store::{NodeId, PackedNode, Packing, Store};

#[derive(Clone, Copy, Debug)]
struct Loose {
    packing: Packing,
    /// The level at which the packing's first symbol ends.
    split: LevelId,
    older: u32,
}

const NO_PACKING: u32 = u32::MAX;

/// Until a level is filed, each of its nodes keeps its newest [`Loose`] in `packings_end`.
#[derive(Clone, Debug, Default)]
pub(super) struct Packer {
    loose: Vec<Loose>,
    sorting: Vec<Loose>,
    first_node: usize,
    /// Where the lookahead starts.
    next_start: u32,
    /// Where the token before the level ends.
    last_end: u32,
}

impl Packer {
    #[inline]
    pub(super) fn begin(&mut self, store: &Store, last_end: u32, next_start: u32) {
        self.loose.clear();
        (self.first_node, self.last_end, self.next_start) =
            (store.nodes.len(), last_end, next_start);
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.loose)
    }

    /// A node that ends at this level and starts where `left` does.
    #[inline(always)]
    pub(super) fn node(
        &self,
        store: &mut Store,
        nonterminal: NonterminalId,
        left: NodeId,
    ) -> NodeId {
        let start = if left == NodeId::NONE {
            self.next_start
        } else {
            store.start(left)
        };
        store.nodes.push(PackedNode {
            nonterminal,
            packings_end: NO_PACKING,
            start,
            end: self.last_end,
        });
        NodeId::packed(store.nodes.len() - 1)
    }

    /// Adds a packing unless the node has it, which happens when two states pop the same symbols.
    ///
    /// The driver works through the splits in descending order, so a twin can only be among the
    /// newest packings. The exception is a split at either `rim` of the node, next to an empty symbol.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        store: &mut Store,
        node: NodeId,
        packing: Packing,
        split: LevelId,
        rim: bool,
    ) {
        let newest = &mut store.nodes[node.index()].packings_end;
        let mut next = *newest;
        while let Some(other) = self.loose.get(next as usize) {
            if other.split != split && !rim {
                break;
            }
            if other.packing == packing {
                return;
            }
            next = other.older;
        }
        let older = std::mem::replace(newest, self.loose.len() as u32);
        self.loose.push(Loose {
            packing,
            split,
            older,
        });
    }

    /// Moves the level's packings to the store, each node's together and in order.
    #[inline]
    pub(super) fn file(&mut self, store: &mut Store) -> Result<(), LimitError> {
        reserve(&mut store.packings, self.loose.len())?;
        for node in &mut store.nodes[self.first_node..] {
            let newest = self.loose[node.packings_end as usize];
            if newest.older == NO_PACKING {
                store.packings.push(newest.packing);
            } else {
                self.sorting.clear();
                let older = |loose: &Loose| self.loose.get(loose.older as usize).copied();
                self.sorting
                    .extend(std::iter::successors(Some(newest), older));
                self.sorting
                    .sort_by_key(|loose| (loose.packing.rule, loose.split));
                store
                    .packings
                    .extend(self.sorting.iter().map(|loose| loose.packing));
            }
            node.packings_end = store.packings.len() as u32;
        }
        Ok(())
    }

    pub(super) fn discard(&self, store: &mut Store) {
        store.nodes.truncate(self.first_node);
    }
}
