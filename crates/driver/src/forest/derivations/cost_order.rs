//! The orders in which the costs of a forest's vertices are worked out.

use std::ops::Range;

use crate::forest::sppf::{ChoiceGraph, Sppf};

/// A strongly connected component, as a range of the graph's order.
#[derive(Clone, Copy)]
pub(super) struct Component {
    start: u32,
    end: u32,
    pub(super) is_loop: bool,
}

impl Component {
    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The components in the graph's own order, which has children first.
pub(super) fn children_first(graph: &ChoiceGraph) -> impl Iterator<Item = Component> {
    let (mut loops, mut next) = (graph.loops.iter().peekable(), 0);
    std::iter::from_fn(move || {
        let (start, cycle) = (next, loops.next_if(|range| range.start == next));
        next = cycle.map_or(start + 1, |range| range.end);
        (start < graph.order.len()).then_some(Component {
            start: start as u32,
            end: next as u32,
            is_loop: cycle.is_some(),
        })
    })
}

/// The components by where they end. The nodes, runs and columns of one level are stored together, so
/// this order keeps them in the cache. Children come first as long as they end no later than their
/// parents, which several tokenisations do not promise.
pub(super) fn by_end(sppf: &Sppf, graph: &ChoiceGraph) -> impl Iterator<Item = Component> {
    let with_end = |component: Component| {
        let vertex = graph.order[component.range().start];
        // A join ends with its second child, which is a symbol node.
        let node = graph.node(vertex);
        let node = node.unwrap_or_else(|| graph.packed(sppf, vertex).get(0).rest);
        (sppf.end(node), component)
    };
    let mut order = Vec::from_iter(children_first(graph).map(with_end));
    // The sort is stable, so a child that ends with its parent stays before it.
    order.sort_by_key(|&(end, _)| end);
    order.into_iter().map(|(_, component)| component)
}
