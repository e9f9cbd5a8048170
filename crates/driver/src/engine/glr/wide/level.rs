//! The nodes of one level taken together: their items, their edges and their gotos.

use std::ops::Range;

use forkline_table::{NonterminalId, StateId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Wide;
use crate::engine::context::Context;
use crate::engine::glr::dense::EdgeSet;
use crate::engine::gss::{Gss, VertexId};

type Gotos = Box<[(StateId, VertexId)]>;

#[derive(Debug)]
pub(super) struct WideLevel {
    pub(super) nodes: Range<usize>,
    pub(super) edges: EdgeSets,
    /// A bit for each stem of some state: the items of one nonterminal that have the same symbols before the
    /// dot. Those outside the kernels are many, so they are only added when a reduction asks for them.
    stems: Box<[u64]>,
    /// For each nonterminal that has been asked about.
    gotos: FxHashMap<NonterminalId, Gotos>,
}

impl WideLevel {
    pub(super) fn new(cx: &Context<'_>, nodes: Range<usize>, edges: EdgeSets) -> Self {
        let mut level = Self {
            nodes: nodes.clone(),
            edges,
            stems: vec![0; cx.table().stems().len().div_ceil(64)].into(),
            gotos: FxHashMap::default(),
        };
        for node in Gss::nodes_in(nodes) {
            for stem in cx.table().kernel_stems(cx.gss.state(node)) {
                level.add_stem(stem);
            }
        }
        level
    }

    pub(super) fn bytes(&self) -> usize {
        let gotos: usize = self.gotos.values().map(bytes_of).sum();
        size_of::<Self>() + size_of_val(&*self.stems) + self.edges.bytes + gotos
    }

    #[inline(always)]
    pub(super) fn add_stem(&mut self, stem: usize) {
        self.stems[stem / 64] |= 1 << (stem % 64);
    }

    #[inline(always)]
    pub(super) fn has_stem(&self, stem: usize) -> bool {
        self.stems[stem / 64] >> (stem % 64) & 1 != 0
    }

    /// Adds to `bytes` what it takes to remember the answer.
    #[inline(always)]
    pub(super) fn gotos(
        &mut self,
        cx: &Context<'_>,
        nonterminal: NonterminalId,
        bytes: &mut usize,
    ) -> &Gotos {
        self.gotos.entry(nonterminal).or_insert_with(|| {
            let gotos = find_gotos(cx, self.nodes.clone(), nonterminal);
            *bytes += bytes_of(&gotos);
            gotos
        })
    }
}

#[inline(never)]
fn find_gotos(cx: &Context<'_>, nodes: Range<usize>, nonterminal: NonterminalId) -> Gotos {
    let goto = |node| Some((cx.table().goto(cx.gss.state(node), nonterminal)?, node));
    let mut gotos = Vec::from_iter(Gss::nodes_in(nodes).filter_map(goto));
    gotos.sort_unstable_by_key(|&(state, _)| state);
    gotos.into()
}

fn bytes_of(gotos: &Gotos) -> usize {
    size_of::<(NonterminalId, Gotos)>() + size_of_val(&**gotos)
}

/// The edges of a level by their symbol. Of those that lead to one wide level, one stands for all.
#[derive(Debug, Default)]
pub(super) struct EdgeSets {
    by_symbol: FxHashMap<Symbol, EdgeSet>,
    bytes: usize,
}

impl EdgeSets {
    pub(super) fn new(cx: &Context<'_>, nodes: Range<usize>, wide: &Wide) -> Self {
        let (mut lists, mut seen) = (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
        for node in Gss::nodes_in(nodes) {
            let Some(symbol) = cx.table().symbol(cx.gss.state(node)) else {
                continue;
            };
            let (list, mut last) = (lists.entry(symbol).or_default(), None);
            for (_, edge) in cx.gss.edges(node) {
                let to = wide.representative(edge.to);
                if last.replace(to) != Some(to) && seen.insert((symbol, to)) {
                    list.push((edge.label, to));
                }
            }
        }
        let to_set =
            |(symbol, list): (_, Vec<_>)| (symbol, EdgeSet::new(list.into(), |to| wide.key(to)));
        let by_symbol = FxHashMap::from_iter(lists.into_iter().map(to_set));
        let bytes = by_symbol.values().map(EdgeSet::bytes).sum();
        Self { by_symbol, bytes }
    }

    #[inline]
    pub(super) fn over(&mut self, symbol: Symbol) -> Option<&mut EdgeSet> {
        self.by_symbol.get_mut(&symbol)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &EdgeSet> {
        self.by_symbol.values()
    }
}
