//! Shortest yields, by Knuth's generalisation of Dijkstra's algorithm (1977).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::length::{NEVER, add};
use super::{Phrase, Production};

/// Completes the phrases from `from` on. Those before are complete, and refer to none of them.
pub(super) fn find(phrases: &mut [Phrase], from: usize) {
    let offer = |phrases: &[Phrase], owner: usize, index: usize| {
        let production: &Production = &phrases[owner].productions[index];
        let [left, right] = production.parts.map(|part| &phrases[part.index()]);
        let length = add(left.shortest, right.shortest);
        let size = add(add(left.size, right.size), 1);
        (length != NEVER).then_some(Reverse((length, size, owner, index)))
    };
    let mut users = vec![Vec::new(); phrases.len() - from];
    let mut offers = BinaryHeap::new();
    for owner in from..phrases.len() {
        for (index, production) in phrases[owner].productions.iter().enumerate() {
            offers.extend(offer(phrases, owner, index));
            for part in production.parts {
                if let Some(new) = part.index().checked_sub(from) {
                    users[new].push((owner, index));
                }
            }
        }
    }
    let mut best = Vec::new();
    while let Some(Reverse((length, size, owner, index))) = offers.pop() {
        if phrases[owner].shortest == NEVER {
            (phrases[owner].shortest, phrases[owner].size) = (length, size);
            best.push((owner, index));
            for &(user, index) in &users[owner - from] {
                offers.extend(offer(phrases, user, index));
            }
        }
    }
    for (owner, index) in best {
        phrases[owner].productions[..=index].rotate_right(1);
    }
    for owner in from..phrases.len() {
        let mut productions = std::mem::take(&mut phrases[owner].productions);
        productions.retain(|production| {
            (production.parts.iter()).all(|part| phrases[part.index()].shortest != NEVER)
        });
        phrases[owner].productions = productions;
    }
}
