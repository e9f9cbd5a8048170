//! What a reduction does on a wide level: pop a symbol, or find the states that await its nonterminal.

use forkline_table::{NonterminalId, StateId};

use super::{Wide, WideId};
use crate::engine::context::Context;
use crate::engine::glr::agenda::Reduction;
use crate::engine::glr::dense::{Dense, DensePop};
use crate::engine::glr::progress::Progress;
use crate::engine::gss::VertexId;
use crate::engine::sink::Sink;

impl Wide {
    /// Pops a reduction along the edges of all nodes of its level, to wherever a state has its item.
    #[inline(never)]
    pub(in crate::engine::glr) fn pop(
        &mut self,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        dense: &mut Dense,
        progress: &mut Progress,
        level: WideId,
        old: Reduction,
    ) {
        let item = self.items[cx.cells.rule(old.rule).item(old.dot).0 as usize];
        let symbol = item.before_dot.expect("a symbol is left to pop");
        let mut sets = std::mem::take(&mut self.levels[level.index as usize].edges);
        let set = sets.over(symbol).expect("a state has the item");
        // Many rules share a row here, so even two edges are worth one.
        if set.edges.len() > 1
            && dense.is_switched_on()
            && let DensePop::Done(new_edges, rows, column) = dense.popper.pop(cx, sink, set, old)
        {
            for (index, (label, to)) in new_edges {
                let new = old.over(&cx.gss, label, to);
                if self.admits(cx, new) {
                    let node = progress.reach(cx, sink, new);
                    sink.pack_all(node, old.rule, rows, index, column);
                }
            }
        } else {
            cx.meter.stats.edge_visits += set.edges.len() as u64;
            for &(label, to) in &set.edges {
                let new = old.over(&cx.gss, label, to);
                if self.admits(cx, new) {
                    let node = progress.reach(cx, sink, new);
                    sink.pack(node, old.packed(label), old.level);
                }
            }
        }
        self.levels[level.index as usize].edges = sets;
    }

    /// Whether a state where a reduction stands has its item. One that has come down an edge of another state
    /// may have got to where no state has.
    #[inline(always)]
    fn admits(&mut self, cx: &Context<'_>, reduction: Reduction) -> bool {
        let (rule, vertex) = (cx.cells.rule(reduction.rule), reduction.vertex);
        let stem = self.items[rule.item(reduction.dot).0 as usize].stem as usize;
        match (self.find(vertex), reduction.dot) {
            (Some(id), _) if self.levels[id.index as usize].has_stem(stem) => true,
            (Some(id), 0) if !self.gotos(cx, id, rule.lhs).is_empty() => {
                self.levels[id.index as usize].add_stem(stem);
                true
            }
            (Some(_), _) => false,
            (None, 0) => cx.table().goto(cx.gss.state(vertex), rule.lhs).is_some(),
            (None, _) => (cx.table().kernel_stems(cx.gss.state(vertex))).any(|it| it == stem),
        }
    }

    /// The nodes of a level that await a nonterminal, each after the state that it goes to, sorted by that.
    #[inline(always)]
    pub(in crate::engine::glr) fn gotos(
        &mut self,
        cx: &Context<'_>,
        level: WideId,
        nonterminal: NonterminalId,
    ) -> &[(StateId, VertexId)] {
        self.levels[level.index as usize].gotos(cx, nonterminal, &mut self.level_bytes)
    }
}
