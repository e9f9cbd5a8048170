//! A `_rule`'s children take its place in shaped trees, so the view that holds one has its accessors too.

use forkline_table::LimitError;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::accessors::scope_of;
use super::model::{Accessor, Budget, Model, Path, Times, Type, View, ViewId};
use super::names::plural;

/// The accessors that give a `_rule`, each with its place and that rule's view.
fn inlined(view: &View) -> impl Iterator<Item = (usize, &Accessor, ViewId)> {
    let accessors = view.accessors.iter().enumerate();
    accessors.filter_map(|(place, accessor)| match accessor.item {
        Type::View(id) if accessor.is_inlined => Some((place, accessor, id)),
        _ => None,
    })
}

pub(super) fn lend_accessors(model: &mut Model, budget: &mut Budget) -> Result<(), LimitError> {
    let mut graph = DiGraph::<(), ()>::new();
    model.views.iter().for_each(|_| _ = graph.add_node(()));
    for (id, view) in model.views.iter().enumerate() {
        for (_, _, inner) in inlined(view) {
            graph.add_edge(NodeIndex::new(id), NodeIndex::new(inner), ());
        }
    }
    let mut is_finished = vec![false; model.views.len()];
    // Inner rules come first, so that what they have been lent passes on.
    for component in kosaraju_scc(&graph) {
        for id in component.iter().map(|it| it.index()) {
            let lent = lent_to(model, id, &is_finished);
            budget.spend(lent.len())?;
            model.views[id].accessors.extend(lent);
        }
        component
            .iter()
            .for_each(|it| is_finished[it.index()] = true);
    }
    Ok(())
}

/// An accessor is left out if the view has children of that name from elsewhere, since it would seem
/// to give those too.
fn lent_to(model: &Model, id: ViewId, is_finished: &[bool]) -> Vec<Accessor> {
    let view = &model.views[id];
    let mut offers = Vec::new();
    // For each name, the one accessor through which its children come.
    let mut sources = FxHashMap::from_iter(view.accessors.iter().map(|it| (&it.words, None)));
    for (outer_place, outer, inner) in inlined(view).filter(|it| is_finished[it.2]) {
        for (place, accessor) in model.views[inner].accessors.iter().enumerate() {
            let source = sources.entry(&accessor.words).or_insert(Some(outer_place));
            source.take_if(|it| *it != outer_place);
            offers.push((outer_place, outer, place, accessor));
        }
    }
    let mut scope = scope_of(view);
    let lend = |(outer_place, outer, place, inner): (usize, &Accessor, usize, &Accessor)| {
        sources[&inner.words].filter(|_| !inner.is_inlined)?;
        let times = outer.times.max(inner.times);
        let words = if times == Times::Many {
            plural(&inner.words)
        } else {
            inner.words.clone()
        };
        let words = inner
            .number
            .map_or(words.clone(), |it| format!("{words}_{it}"));
        Some(Accessor {
            name: scope.take_if_free(&words)?,
            times,
            path: Path::Through(outer_place, place),
            ..inner.clone()
        })
    };
    offers.into_iter().filter_map(lend).collect()
}
