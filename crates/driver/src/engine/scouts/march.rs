//! Plain LR for all scouts, over a run of tokens that is the same for each.
//!
//! Each scout walks to the end of the run, and leaves a twin at each fork. The twins follow. This is
//! the whole of it, and the loops in [`hurry`](super::hurry) only take over the usual moves.

use super::hurry::{Round, sprint};
use super::moves::Move;
use super::routes::Routes;
use super::stacks::Stacks;
use super::trail::{Desk, Marks, ROOM, Scout, Trail, Twin};
use super::turns::Turn;
use crate::Token;
use crate::engine::matrix::Dense;
use crate::engine::stack::Frame;
use crate::forest::sppf::ones;

/// The fewest tokens, or twins, for which it pays to hurry.
const WORTH_HURRYING: u8 = 4;

/// What a march came to.
#[derive(Default)]
pub(super) struct Done {
    pub(super) levels: usize,
    pub(super) steps: u64,
}

/// Whatever scouts cannot do gives `None`: going on without room, reducing in a loop, or popping
/// where the stack is branched.
struct March<'a> {
    cells: &'a Dense<'a>,
    stacks: Stacks<'a>,
    routes: Routes<'a>,
    desk: &'a mut Desk,
    arrived: &'a mut Vec<Scout>,
    /// The place after the last token.
    end: u8,
    steps: u64,
    /// The others go on all the same, so that the count of steps does not depend on their order.
    is_one_stuck: bool,
}

impl Trail {
    /// Takes the scouts, who stand on `frames`, past as many of `tokens` as can be done.
    #[inline]
    pub(super) fn march(&mut self, cells: &Dense<'_>, frames: &[Frame], tokens: &[Token]) -> Done {
        let whole = self.pass_all(cells, frames, tokens);
        if whole.levels > 0 || tokens.len() == 1 {
            return whole;
        }
        // How many tokens come at once depends on the scanner's cache, and the counts must not.
        let mut done = Done::default();
        for token in tokens.chunks(1) {
            let one = self.pass_all(cells, frames, token);
            done.steps += one.steps;
            if one.levels == 0 {
                break;
            }
            done.levels += 1;
        }
        done
    }

    /// Passes all of `tokens`, or leaves the scouts where they are.
    #[inline(never)]
    fn pass_all(&mut self, cells: &Dense<'_>, frames: &[Frame], tokens: &[Token]) -> Done {
        let (used, room) = (self.used, self.room);
        let desk = self.desk.get_or_insert_with(Desk::new);
        self.arrived.clear();
        let mut march = March {
            cells,
            stacks: Stacks::new(
                cells.gotos(),
                frames,
                &mut self.links[..room.links],
                used.links,
            ),
            routes: Routes::new(&mut self.forks[..room.forks], used.forks),
            end: desk.lay_out(cells, tokens),
            desk,
            arrived: &mut self.arrived,
            steps: 0,
            is_one_stuck: false,
        };
        for &scout in &self.scouts {
            let walked = march.twin_at(scout, 0).and_then(|twin| march.walk(twin));
            march.is_one_stuck |= walked.is_none();
        }
        march.follow(used.forks);

        let used = Marks {
            links: march.stacks.used(),
            forks: march.routes.used(),
        };
        let (mut levels, mut steps) = (0, march.steps);
        if used.links == room.links || used.forks == room.forks {
            // How far they got first is a matter of order.
            steps = ROOM.links as u64;
        } else if !march.is_one_stuck && !march.arrived.is_empty() {
            (levels, self.used) = (tokens.len(), used);
            std::mem::swap(&mut self.scouts, &mut self.arrived);
        }
        Done { levels, steps }
    }
}

impl March<'_> {
    /// Takes one branch past the last token or to its death.
    #[inline(always)]
    fn walk(&mut self, mut twin: Twin) -> Option<()> {
        while twin.next != Move::DIE {
            self.steps += 1;
            let mut scout = self.stacks.after(twin.next, twin.scout)?;
            let mut place = twin.place + u8::from(twin.next.takes_token());
            if self.end - place >= WORTH_HURRYING {
                let (stacks, routes) = (&mut self.stacks, &mut self.routes);
                self.steps += sprint(stacks, routes, self.desk, &mut scout, &mut place);
            }
            twin = self.twin_at(scout, place)?;
        }
        Some(())
    }

    /// Does the same for the twins of all forks from `first` on, and for theirs.
    #[inline(always)]
    fn follow(&mut self, mut first: usize) {
        while first < self.routes.used() {
            let waiting = self.routes.used() - first;
            if waiting < WORTH_HURRYING.into() {
                self.is_one_stuck |= self.walk(self.desk.twins[first]).is_none();
                first += 1;
            } else {
                let count = waiting.min(64);
                self.follow_in_rounds(first, u64::MAX >> (64 - count));
                first += count;
            }
        }
    }

    /// `living` has a bit for each twin, from `first` on.
    #[inline(never)]
    fn follow_in_rounds(&mut self, first: usize, mut living: u64) {
        while living != 0 {
            self.steps += u64::from(living.count_ones());
            let round = Round::run(&mut self.stacks, self.desk, first, living);
            living = round.living;
            self.is_one_stuck |= round.is_one_stuck;
            for bit in ones(round.undecided) {
                let fork = first + bit as usize;
                let Twin { scout, place, .. } = self.desk.twins[fork];
                match self.twin_at(scout, place) {
                    Some(twin) => {
                        self.desk.twins[fork] = twin;
                        living |= u64::from(twin.next != Move::DIE) << bit;
                    }
                    None => self.is_one_stuck = true,
                }
            }
        }
    }

    /// Finds a scout's next move, and leaves a twin for each other action. One that has arrived
    /// goes no further.
    #[inline(always)]
    fn twin_at(&mut self, mut scout: Scout, place: u8) -> Option<Twin> {
        if place == self.end {
            self.arrived.push(scout);
            let next = Move::DIE;
            return Some(Twin { scout, next, place });
        }
        let column = self.desk.columns[usize::from(place)];
        let mut turn = *self.desk.turns.get(self.cells, column, scout.top);
        while turn.forks() {
            self.routes.has_room().then_some(())?;
            scout.route = self.routes.split(scout, &turn, place, &mut self.desk.twins);
            if turn.own != Move::FORK_AGAIN {
                break;
            }
            turn = Turn::of_other_actions(turn.cell, self.cells, column, scout.top);
        }
        let next = turn.own;
        Some(Twin { scout, next, place })
    }
}
