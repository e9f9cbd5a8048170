//! Merging the reductions that get to one vertex with one item.

use super::agenda::{Agenda, Reduction};
use crate::engine::cells::ItemId;
use crate::engine::context::Context;
use crate::engine::gss::{Edge, EdgeId, Gss, LevelId, VertexId};
use crate::engine::memo::{Lookup, Memo};
use crate::engine::sink::Sink;
use crate::forest::sppf::{NodeId, SymbolNode};

/// Where the reductions of a pass have got to, and which of them are still to go on.
#[derive(Debug, Default)]
pub(super) struct Progress {
    /// For an item and a vertex, the forest node of what was popped to get there.
    reached: Memo<NodeId>,
    /// For a rule's last item and a wide level, the label over which a reduction has got there.
    started: Memo<NodeId>,
    pub(super) agenda: Agenda,
}

impl Progress {
    #[inline]
    pub(super) fn begin(&mut self, level: LevelId) {
        self.reached.clear();
        self.started.clear();
        self.agenda.begin(level);
    }

    pub(super) fn bytes(&self) -> usize {
        self.reached.bytes() + self.started.bytes()
    }

    /// A nonterminal is about to be pushed on a wide level. That happens once in a pass and starts all
    /// reductions over it, so earlier starts can be forgotten, which keeps their table in the cache.
    #[inline]
    pub(super) fn forget_starts(&mut self) {
        self.started.clear();
    }

    /// Whether a reduction is the first by its rule to pop the last symbol and get to a vertex.
    #[inline(always)]
    pub(super) fn is_first_start(&mut self, item: ItemId, to: VertexId, label: NodeId) -> bool {
        match self.started.entry(item, to.index() as u32) {
            Lookup::Found(&mut known) => {
                debug_assert_eq!(known, label, "a symbol has one node for a stretch");
                false
            }
            Lookup::Missing(vacancy) => {
                vacancy.insert(label);
                true
            }
        }
    }

    /// Takes note of a reduction that has just popped a symbol, whose label is its `popped`. Only the first
    /// to get to its vertex goes on. Gives the forest node that all of them share.
    #[inline(always)]
    pub(super) fn reach(
        &mut self,
        cx: &Context<'_>,
        sink: &mut impl Sink,
        mut new: Reduction,
    ) -> NodeId {
        let rule = cx.cells.rule(new.rule);
        let item = rule.item(new.dot);
        new.popped = match self.reached.entry(item, new.vertex.index() as u32) {
            Lookup::Found(&mut shared) if new.dot == 0 && sink.wants_duplicates() => shared,
            Lookup::Found(&mut shared) => return shared,
            Lookup::Missing(vacancy) => {
                let nonterminal = match new.dot {
                    0 => rule.lhs,
                    _ => SymbolNode::INTERMEDIATE,
                };
                vacancy.insert(sink.node(item, nonterminal, new.level, new.popped))
            }
        };
        self.agenda.add(new);
        new.popped
    }

    /// Takes a reduction down the edges from `next` on, for as long as another has got to their targets
    /// with the same `item`, so that it only adds packed nodes. Counts those edges.
    ///
    /// This is the hot loop of an ambiguous parse that is not dense. Out of line, it keeps all that it
    /// needs in registers.
    #[inline(never)]
    pub(super) fn pack_duplicates(
        &self,
        gss: &Gss,
        sink: &mut impl Sink,
        reduction: Reduction,
        item: ItemId,
        next: &mut EdgeId,
    ) -> u64 {
        let mut count = 0;
        while let Some(Edge { to, label, older }) = gss.edge(*next)
            && let Some(node) = self.reached.get(item, to.index() as u32)
        {
            sink.pack(node, reduction.packed(label), reduction.level);
            (*next, count) = (older, count + 1);
        }
        count
    }
}
