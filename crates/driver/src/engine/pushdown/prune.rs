//! Removing the branches that died from a trellis, in one pass from the end of the input.

use crate::engine::Meter;
use crate::engine::growth::reserve;
use crate::forest::trellis::{BranchSet, Moves, Trellis};

const CHARACTERS_BETWEEN_CHECKS: usize = 4096;

/// Before this, the trellis's path has the first move of each transition.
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
    Some(())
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
