//! Shortest paths, by Dijkstra's algorithm, with lengths in terminals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::length::{NEVER, add};

/// For each node that can be reached: its distance, and the label of the last edge on the way there.
pub(crate) type Paths<N, L = ()> = FxHashMap<N, (u32, Option<L>)>;

/// `edges` gives the target, length and label of each edge from a node. Of equally short paths, the
/// first that is found stays.
pub(crate) fn shortest_paths<N: Copy + Ord + Hash, L, E: Iterator<Item = (N, u32, L)>>(
    start: N,
    edges: impl Fn(N) -> E,
) -> Paths<N, L> {
    let mut paths = Paths::from_iter([(start, (0, None))]);
    let mut agenda = BinaryHeap::from([Reverse((0, start))]);
    while let Some(Reverse((distance, node))) = agenda.pop() {
        if distance > paths[&node].0 {
            continue;
        }
        for (target, length, label) in edges(node) {
            let distance = add(distance, length);
            if distance < paths.get(&target).map_or(NEVER, |known| known.0) {
                paths.insert(target, (distance, Some(label)));
                agenda.push(Reverse((distance, target)));
            }
        }
    }
    paths
}
