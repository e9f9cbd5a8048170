//! Places the slots of each rank across the flow, so that edges are short and lanes straight.
//!
//! Rank by rank, each slot is pulled towards its neighbours, and the rank settles at the nearest
//! positions that keep its order and spacing (isotonic regression, by pooling adjacent violators).

use super::{Layers, Slot};
use crate::picture::geometry::HEADING_HEIGHT;
use crate::picture::graph::Subject;

const ROUNDS: usize = 120;
/// In the last rounds near neighbours pull hardest, which snaps almost straight edges straight.
const SNAPPING_ROUNDS: usize = 50;
/// A stack graph's nodes are alike, so its edges can all run on tracks this far apart.
const TRACK: f64 = 24.0;

pub(super) fn place(layers: &mut Layers, subject: Subject) {
    let Layers { slots, ranks, .. } = layers;
    let offsets: Vec<Vec<f64>> = ranks
        .iter()
        .map(|rank| packed(slots, rank, subject))
        .collect();
    for (rank, offsets) in ranks.iter().zip(&offsets) {
        let middle = offsets.last().map_or(0.0, |last| last / 2.0);
        for (&slot, offset) in rank.iter().zip(offsets) {
            slots[slot].centre = offset - middle;
        }
    }
    for round in 0..ROUNDS {
        let snaps = round >= ROUNDS - SNAPPING_ROUNDS;
        for step in 0..ranks.len() {
            let at = if round % 2 == 0 {
                step
            } else {
                ranks.len() - 1 - step
            };
            settle(slots, &ranks[at], &offsets[at], snaps);
        }
    }
    if subject == Subject::Stack {
        let origin = slots
            .first()
            .map_or(0.0, |slot| slot.centre + slot.forward_port);
        for slot in slots.iter_mut() {
            // Slots that touch must round the same way, also halfway between two tracks.
            let track = ((slot.centre + slot.forward_port - origin) / TRACK + 0.0137).round();
            slot.centre = track * TRACK - slot.forward_port;
        }
    }
    let edges = slots.iter().map(|slot| slot.centre - slot.across / 2.0);
    let least = edges.fold(f64::INFINITY, f64::min);
    for slot in slots {
        slot.centre = (slot.centre - least).round();
    }
}

/// The centres of a rank's slots when they stand as close as they may.
fn packed(slots: &[Slot], rank: &[usize], subject: Subject) -> Vec<f64> {
    let mut offsets = vec![0.0; rank.len()];
    for at in 1..rank.len() {
        let (a, b) = (&slots[rank[at - 1]], &slots[rank[at]]);
        let gap = match (a.is_lane, b.is_lane) {
            (true, true) if subject == Subject::Stack => TRACK,
            (false, false) if subject == Subject::Stack => 2.0 * TRACK - HEADING_HEIGHT,
            _ if subject == Subject::Stack => TRACK - HEADING_HEIGHT / 2.0,
            (true, true) => 11.0,
            (false, false) => 22.0,
            _ => 16.0,
        };
        offsets[at] = offsets[at - 1] + (a.across + b.across) / 2.0 + gap;
    }
    offsets
}

/// Where a slot would like its centre, and how much that matters.
fn pull(slots: &[Slot], slot: &Slot, snaps: bool) -> (f64, f64) {
    const INERTIA: f64 = 1e-4;
    let (mut sum, mut total) = (slot.centre * INERTIA, INERTIA);
    for link in slot.before.iter().chain(&slot.after) {
        let other = &slots[link.slot];
        let wish = other.centre + link.shift;
        let mut weight = if slot.is_lane && other.is_lane {
            4.0
        } else {
            1.0
        };
        if !link.is_forward {
            weight /= 2.0;
        }
        if snaps {
            weight /= (wish - slot.centre).abs().max(0.2);
        }
        sum += wish * weight;
        total += weight;
    }
    (sum / total, total)
}

fn settle(slots: &mut [Slot], rank: &[usize], offsets: &[f64], snaps: bool) {
    /// Slots that touch, and so move as one.
    struct Pool {
        shift: f64,
        weight: f64,
        len: usize,
    }
    let mut pools: Vec<Pool> = Vec::new();
    for (&slot, offset) in rank.iter().zip(offsets) {
        let (wish, weight) = pull(slots, &slots[slot], snaps);
        let mut pool = Pool {
            shift: wish - offset,
            weight,
            len: 1,
        };
        while let Some(last) = pools.pop_if(|last| last.shift > pool.shift) {
            let weight = last.weight + pool.weight;
            let shift = (last.shift * last.weight + pool.shift * pool.weight) / weight;
            pool = Pool {
                shift,
                weight,
                len: last.len + pool.len,
            };
        }
        pools.push(pool);
    }
    let shifts = pools
        .iter()
        .flat_map(|pool| std::iter::repeat_n(pool.shift, pool.len));
    for ((&slot, offset), shift) in rank.iter().zip(offsets).zip(shifts) {
        slots[slot].centre = offset + shift;
    }
}
