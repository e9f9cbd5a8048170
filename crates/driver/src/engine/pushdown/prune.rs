//! Removing the branches that died from a trellis, in one pass from the end of the input.

use forkline_table::Limit;

use crate::engine::Meter;
use crate::engine::growth::reserve;
use crate::forest::sppf::{Entry, NodeId};
use crate::forest::trellis::{BranchSet, Moves, Trellis};

const CHARACTERS_BETWEEN_CHECKS: usize = 4096;
/// What the general path stores for an action, in forest and stack graph together.
const BYTES_AN_ACTION: u64 = 16;

/// Before this, the trellis's path has the first move of each transition.
///
/// Gives up if the whole forest might pass the limit on memory. It is made on first use, and some of its
/// readers have no way to fail.
pub(super) fn prune(trellis: &mut Trellis<'_>, meter: &mut Meter<'_>) -> Option<()> {
    let shared = trellis.moves.clone();
    let moves = shared.read();
    let (mut unread, mut branch) = (trellis.path.len(), 0);
    while unread > 0 {
        meter.check(trellis.bytes()).ok()?;
        let pause = unread.saturating_sub(CHARACTERS_BETWEEN_CHECKS);
        while unread > pause {
            if branch == 0 {
                // The usual case has a loop of its own, in which no load waits for the one before.
                let firsts = trellis.path[pause..unread]
                    .iter()
                    .rev()
                    .map(|&id| &moves[id]);
                let (mut count, mut entries) = (0, 0);
                for one in firsts.take_while(|it| it.from == 0 && !it.has_rival()) {
                    (count, entries) = (count + 1, entries + u64::from(one.entries));
                }
                (unread, trellis.entries) = (unread - count, trellis.entries + entries);
                if unread == pause {
                    break;
                }
            }
            let id = trellis.path[unread - 1].into_branch(branch);
            if moves[id].has_rival() {
                (unread, branch) = prune_stretch(trellis, &moves, unread, branch, meter)?;
            } else {
                (unread, branch) = (unread - 1, moves[id].from);
                trellis.path[unread] = id;
                trellis.entries += u64::from(moves[id].entries);
            }
        }
    }
    trellis.stretches.reverse();
    trellis.live.reverse();

    let whole_bytes = match trellis.is_ambiguous() {
        true => general_work(trellis, &moves).saturating_mul(BYTES_AN_ACTION),
        false => trellis.entries * size_of::<Entry>() as u64,
    };
    let most = meter
        .limits
        .get(Limit::Memory)
        .min((NodeId::CAPACITY * size_of::<Entry>()) as u64);
    (whole_bytes < most).then_some(())
}

/// Goes back from a branch that several moves lead to, until they all come from one. Gives that place and
/// that branch.
fn prune_stretch(
    trellis: &mut Trellis<'_>,
    moves: &Moves,
    end: usize,
    branch: u8,
    meter: &Meter<'_>,
) -> Option<(usize, u8)> {
    let (mut start, mut live) = (end, BranchSet::of(branch));
    loop {
        start -= 1;
        reserve(&mut trellis.live, 1).ok()?;
        trellis.live.push(live);
        let mut sources = BranchSet::default();
        moves.for_each_into(trellis.path[start], live, |_, id| {
            sources.insert(moves[id].from)
        });
        if let Some(only) = sources.only() {
            reserve(&mut trellis.stretches, 1).ok()?;
            trellis.stretches.push(start as u32..end as u32);
            return Some((start, only));
        }
        live = sources;
        (!meter.is_cancelled()).then_some(())?;
    }
}

/// A generous estimate of the actions that the general path takes for the same input.
///
/// It keeps apart the branches that merge here, if their symbols start at different places. So while the
/// parse stays forked, each merge may add a copy of all later work. After that, only a left-recursive list
/// that starts at those places is still reduced once for each.
fn general_work(trellis: &Trellis<'_>, moves: &Moves) -> u64 {
    let (mut work, mut copies, mut most_copies) = (0_u64, 1, 1);
    for &id in &trellis.path {
        let transition = moves.transition(id);
        work = work.saturating_add(u64::from(transition.work) * copies);
        copies += u64::from(transition.merges);
        most_copies = most_copies.max(copies);
        if !transition.is_forked {
            copies = 1;
        }
    }
    work.saturating_add(most_copies * trellis.path.len() as u64)
}
