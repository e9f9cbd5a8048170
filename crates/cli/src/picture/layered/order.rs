//! Orders each rank so that few edges cross: barycentre sweeps, then swaps of neighbours.

use super::{Layers, Link, Slot};

const SWEEPS: usize = 16;
const SWAP_PASSES: usize = 6;

pub(super) fn untangle(layers: &mut Layers, keeps_last_rank: bool) {
    let Layers { slots, ranks, .. } = layers;
    let mut places = vec![0; slots.len()];
    for rank in ranks.iter_mut() {
        rank.sort_by_key(|&slot| slots[slot].hint);
        number(rank, &mut places);
    }
    let free = ranks.len().saturating_sub(usize::from(keeps_last_rank));
    let mut best = (cost(slots, ranks, &places), ranks.clone());
    for sweep in 0..SWEEPS {
        // The first round only swaps, which stays closest to the hints.
        if sweep > 0 {
            let is_forward = sweep % 2 == 0;
            for step in 0..free {
                let rank = &mut ranks[if is_forward { step } else { free - 1 - step }];
                sort_by_barycentre(slots, rank, &places, is_forward);
                number(rank, &mut places);
            }
        }
        for _ in 0..SWAP_PASSES {
            let mut has_changed = false;
            for rank in &mut ranks[..free] {
                has_changed |= swap_neighbours(slots, rank, &mut places);
            }
            if !has_changed {
                break;
            }
        }
        let cost = cost(slots, ranks, &places);
        if cost < best.0 {
            best = (cost, ranks.clone());
        }
    }
    *ranks = best.1;
}

fn number(rank: &[usize], places: &mut [usize]) {
    for (place, &slot) in rank.iter().enumerate() {
        places[slot] = place;
    }
}

/// A link's place at its far end, where the return port comes after the forward one.
fn far_end(link: &Link, places: &[usize]) -> usize {
    2 * places[link.slot] + usize::from(!link.is_forward)
}

/// Slots with no link on that side keep their places.
fn sort_by_barycentre(slots: &[Slot], rank: &mut [usize], places: &[usize], looks_before: bool) {
    let links = |slot: usize| {
        if looks_before {
            &slots[slot].before
        } else {
            &slots[slot].after
        }
    };
    let movable: Vec<usize> = (0..rank.len())
        .filter(|&at| !links(rank[at]).is_empty())
        .collect();
    let barycentre = |slot| {
        let sum: usize = links(slot).iter().map(|link| far_end(link, places)).sum();
        sum as f64 / links(slot).len() as f64
    };
    let mut sorted: Vec<_> = movable
        .iter()
        .map(|&at| (barycentre(rank[at]), rank[at]))
        .collect();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (at, (_, slot)) in movable.into_iter().zip(sorted) {
        rank[at] = slot;
    }
}

fn swap_neighbours(slots: &[Slot], rank: &mut [usize], places: &mut [usize]) -> bool {
    let mut has_changed = false;
    for at in 1..rank.len() {
        let (a, b) = (rank[at - 1], rank[at]);
        let kept = pair_cost(slots, a, b, places);
        places.swap(a, b);
        if pair_cost(slots, b, a, places) < kept {
            rank.swap(at - 1, at);
            has_changed = true;
        } else {
            places.swap(a, b);
        }
    }
    has_changed
}

/// The part of the cost that changes when two neighbours swap.
fn pair_cost(slots: &[Slot], first: usize, second: usize, places: &[usize]) -> usize {
    let crossings = |upper: &[Link], lower: &[Link]| -> usize {
        let passed = |a| {
            lower
                .iter()
                .filter(|b| far_end(b, places) < far_end(a, places))
                .count()
        };
        upper.iter().map(passed).sum()
    };
    crossings(&slots[first].before, &slots[second].before)
        + crossings(&slots[first].after, &slots[second].after)
        + detours(slots, first, places)
        + detours(slots, second, places)
}

/// An edge within a rank crosses about one edge for each slot that it passes.
fn detours(slots: &[Slot], slot: usize, places: &[usize]) -> usize {
    let passed = |&other: &usize| places[other].abs_diff(places[slot]).saturating_sub(1);
    slots[slot].beside.iter().map(passed).sum()
}

fn cost(slots: &[Slot], ranks: &[Vec<usize>], places: &[usize]) -> usize {
    let mut crossings = 0;
    for rank in ranks {
        let mut links: Vec<(usize, usize)> = Vec::new();
        for &slot in rank {
            links.extend(slots[slot].after.iter().map(|link| {
                (
                    2 * places[slot] + usize::from(!link.is_forward),
                    far_end(link, places),
                )
            }));
        }
        links.sort_unstable();
        let mut ends: Vec<usize> = Vec::with_capacity(links.len());
        for (_, end) in links {
            let at = ends.partition_point(|&earlier| earlier <= end);
            crossings += ends.len() - at;
            ends.insert(at, end);
        }
    }
    crossings
        + (0..slots.len())
            .map(|slot| detours(slots, slot, places))
            .sum::<usize>()
            / 2
}
