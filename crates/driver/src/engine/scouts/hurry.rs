//! Two loops for a march's usual moves, in which the processor has nothing to guess.
//!
//! Whether a cell forks and whether a branch dies are as hard to guess as the input, so neither is a
//! jump here. The loops hold no call, and leave whatever would need one to the march.

use super::moves::Move;
use super::routes::Routes;
use super::stacks::Stacks;
use super::trail::{Desk, Scout};
use crate::forest::sppf::ones;

/// Moves a scout on from `place` while its turns are known, and counts the moves.
#[inline(never)]
pub(super) fn sprint(
    stacks: &mut Stacks<'_>,
    routes: &mut Routes<'_>,
    desk: &mut Desk,
    start: &mut Scout,
    place: &mut u8,
) -> u64 {
    let (mut scout, from, mut moves_in_place) = (*start, *place, 0);
    let mut to = u8::MAX;
    // With a loop for each token, the next token's column does not wait for this one's move.
    'tokens: for at in from..u8::MAX {
        let column = desk.columns[usize::from(at)];
        loop {
            let known = desk
                .turns
                .known(column, scout.top)
                .filter(|_| routes.has_room());
            let moved = known.and_then(|&turn| Some((turn, stacks.after(turn.own, scout)?)));
            let Some((turn, moved)) = moved else {
                to = at;
                break 'tokens;
            };
            let route = routes.split(scout, &turn, at, &mut desk.twins);
            scout = Scout { route, ..moved };
            if turn.own.takes_token() {
                break;
            }
            moves_in_place += 1;
        }
    }
    (*start, *place) = (scout, to);
    moves_in_place + u64::from(to - from)
}

/// What became of up to 64 twins who made one move each, with a bit for each.
#[derive(Default)]
pub(super) struct Round {
    pub(super) living: u64,
    /// Their next move is still to be found.
    pub(super) undecided: u64,
    pub(super) is_one_stuck: bool,
}

impl Round {
    /// Twins stay in their slots, which is faster than closing the gaps that the dead leave.
    #[inline(never)]
    pub(super) fn run(stacks: &mut Stacks<'_>, desk: &mut Desk, first: usize, living: u64) -> Self {
        let mut round = Self::default();
        for bit in ones(living) {
            let twin = &mut desk.twins[first + bit as usize];
            let Some(Scout { top, below, .. }) = stacks.after(twin.next, twin.scout) else {
                round.is_one_stuck = true;
                continue;
            };
            (twin.scout.top, twin.scout.below) = (top, below);
            twin.place += u8::from(twin.next.takes_token());
            match desk.turns.known(desk.columns[usize::from(twin.place)], top) {
                Some(turn) if !turn.forks() => {
                    twin.next = turn.own;
                    round.living |= u64::from(turn.own != Move::DIE) << bit;
                }
                _ => round.undecided |= 1 << bit,
            }
        }
        round
    }
}
