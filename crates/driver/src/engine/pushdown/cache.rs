//! The states and transitions that have been built so far.

use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::Arc;

use forkline_table::StateId;
use rustc_hash::FxHashMap;

use super::Pushdown;
use super::alphabet::Letter;
use super::bound::Formulas;
use super::subset::{Branch, Obstacle, Subset, Successor};
use crate::forest::trellis::{MOST_BRANCHES, MoveId, SharedMoves};

/// A state whose branches share more than `MOST_FRAMES` pushes all but `KEPT_FRAMES` of them. Each frame that
/// it keeps spares pops and multiplies the states. On JSON, 2 frames take 1.5 times as long as these, and 12
/// take twice as long on a first parse.
const MOST_FRAMES: usize = 6;
const KEPT_FRAMES: usize = 4;
/// What a new state or transition costs besides its actions, in actions.
const OVERHEAD: u64 = 8;

/// A state, named by where its cells start. None starts at 0, so that a cell fits 8 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Row(NonZeroU32);

impl Row {
    pub(super) const START: Self = Self(NonZeroU32::MIN);

    #[inline(always)]
    pub(super) fn cell(self, letter: Letter) -> usize {
        self.0.get() as usize + letter.index()
    }
}

/// What a state does on a letter.
#[derive(Clone, Copy, Debug)]
pub(super) enum Cell {
    /// It only goes to another state. The move is the transition's first.
    Plain(Row, MoveId),
    /// An index into [`Cache::specials`].
    Special(u32),
}

impl Cell {
    const UNBUILT: Self = Self::Special(0);
    const STUCK: Self = Self::Special(1);
}

#[derive(Debug)]
pub(super) enum Special {
    Effect(Effect),
    /// The state must first take a frame from the stack. These are the frames that have been met, and
    /// where each leads. The branches keep their order.
    Pop(Vec<(StateId, Target)>),
    /// No branch goes on, or too many do.
    Stuck,
    Unbuilt,
}

/// A transition that does more than change the state.
#[derive(Debug)]
pub(super) struct Effect {
    pub(super) target: Target,
    pub(super) first_move: MoveId,
    pub(super) pushed: Vec<StateId>,
    /// Whether no branch has a token that ends here.
    pub(super) is_inside_token: bool,
}

/// A state, and the items of lists that were left out on the way to it.
#[derive(Clone, Debug)]
pub(super) struct Target {
    pub(super) row: Row,
    /// Indices into [`Cache::elisions`].
    pub(super) elisions: Range<u32>,
}

/// Leaving out an older item of a list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Elision {
    pub(super) frames: usize,
    /// Of all branches together, with those that they share counted once.
    pub(super) frames_above: usize,
    /// The forced reductions that pop it.
    pub(super) reductions: u32,
}

#[derive(Debug, Default)]
pub(super) struct Cache {
    pub(super) cells: Vec<Cell>,
    pub(super) specials: Vec<Special>,
    /// The branches of each state, ascending.
    states: Vec<Arc<[Branch]>>,
    rows: FxHashMap<Arc<[Branch]>, Row>,
    pub(super) elisions: Vec<Elision>,
    pub(super) moves: SharedMoves,
    pub(super) formulas: Formulas,
    pub(super) bytes: usize,
    /// The work of building, and the bytes of all inputs. Both outlast a [`clear`](Self::clear).
    pub(super) spent: u64,
    pub(super) read: u64,
}

impl Cache {
    /// Forgets all states. Forests keep the moves that they refer to.
    pub(super) fn clear(&mut self) {
        *self = Self {
            spent: self.spent,
            read: self.read,
            ..Self::default()
        };
    }

    pub(super) fn add_start(&mut self, pushdown: &Pushdown) {
        if self.states.is_empty() {
            self.cells = vec![Cell::STUCK];
            self.specials = vec![Special::Unbuilt, Special::Stuck];
            let (stack, inside) = (vec![StateId::START], None);
            self.intern(pushdown, vec![Branch { stack, inside }]);
        }
    }

    /// Builds the state that has `frame` under each branch of another, for the [`Special::Pop`] with this index.
    #[cold]
    pub(super) fn build_pop(
        &mut self,
        pushdown: &Pushdown,
        row: Row,
        index: u32,
        frame: StateId,
    ) -> Target {
        let mut branches = self.branches(pushdown, row).to_vec();
        for branch in &mut branches {
            branch.stack.insert(0, frame);
        }
        let elisions = self.shorten_lists(pushdown, &mut branches);
        let target = Target {
            row: self.intern(pushdown, branches),
            elisions,
        };
        self.bytes += size_of::<(StateId, Target)>();
        if let Special::Pop(targets) = &mut self.specials[index as usize] {
            targets.push((frame, target.clone()));
        }
        target
    }

    #[cold]
    pub(super) fn build_cell(&mut self, pushdown: &Pushdown, row: Row, letter: Letter) {
        let mut subset = Subset::new(pushdown);
        let found = subset.successors(self.branches(pushdown, row), letter);
        self.spent += OVERHEAD + u64::from(subset.work);
        self.cells[row.cell(letter)] = match found {
            Ok(successors) => self.add_transition(pushdown, (row, letter), successors),
            Err(Obstacle::TooShallow) => self.add_special(Special::Pop(Vec::new())),
            Err(Obstacle::TooMuchWork) => Cell::STUCK,
        };
    }

    /// Makes one branch of equal successors, with a move for each.
    fn add_transition(
        &mut self,
        pushdown: &Pushdown,
        (source, letter): (Row, Letter),
        mut all: Vec<Successor>,
    ) -> Cell {
        all.sort_by(|a, b| a.branch.cmp(&b.branch));
        let groups: Vec<_> = all.chunk_by(|a, b| a.branch == b.branch).collect();
        if !(1..=MOST_BRANCHES).contains(&groups.len()) {
            return Cell::STUCK;
        }
        let first_move = self.moves.change(|moves| {
            let (bytes_before, first_move) = (moves.bytes(), moves.add(&groups));
            self.bytes += moves.bytes() - bytes_before;
            first_move
        });
        self.bytes += self.formulas.add(source, letter, all.len());

        all.dedup_by(|a, b| a.branch == b.branch);
        let mut branches: Vec<_> = all.into_iter().map(|it| it.branch).collect();
        let elisions = self.shorten_lists(pushdown, &mut branches);
        let spare = match common_bottom(&branches).len() {
            ..=MOST_FRAMES => 0,
            common => common - KEPT_FRAMES,
        };
        let pushed = branches[0].stack[..spare].to_vec();
        for branch in &mut branches {
            branch.stack.drain(..spare);
        }
        let is_inside_token = branches.iter().all(|it| it.inside.is_some());
        let row = self.intern(pushdown, branches);
        if pushed.is_empty() && elisions.is_empty() && !is_inside_token {
            return Cell::Plain(row, first_move);
        }
        self.bytes += size_of_val(&*pushed);
        self.add_special(Special::Effect(Effect {
            target: Target { row, elisions },
            first_move,
            pushed,
            is_inside_token,
        }))
    }

    /// Leaves out the older items of lists that all branches share.
    fn shorten_lists(&mut self, pushdown: &Pushdown, branches: &mut [Branch]) -> Range<u32> {
        let (Pushdown { lists, forced, .. }, first) = (pushdown, self.elisions.len() as u32);
        while let Some(item) = lists.older_item(forced, common_bottom(branches)) {
            self.bytes += size_of::<Elision>();
            self.elisions.push(Elision {
                frames: item.frames.len(),
                frames_above: distinct_frames(branches) - item.frames.end,
                reductions: item.reductions,
            });
            for branch in branches.iter_mut() {
                branch.stack.drain(item.frames.clone());
            }
        }
        first..self.elisions.len() as u32
    }

    fn add_special(&mut self, special: Special) -> Cell {
        self.bytes += size_of::<Special>();
        self.specials.push(special);
        Cell::Special(self.specials.len() as u32 - 1)
    }

    pub(super) fn branches(&self, pushdown: &Pushdown, row: Row) -> &[Branch] {
        &self.states[row.cell(Letter::END) / pushdown.alphabet.len()]
    }

    fn intern(&mut self, pushdown: &Pushdown, branches: Vec<Branch>) -> Row {
        let frames: usize = branches.iter().map(|it| it.stack.len()).sum();
        self.spent += OVERHEAD + (branches.len() + frames / 8) as u64;
        if let Some(&row) = self.rows.get(&*branches) {
            return row;
        }
        let row = Row(Row::START.0.saturating_add(self.cells.len() as u32 - 1));
        let width = pushdown.alphabet.len();
        self.bytes += width * size_of::<Cell>();
        self.bytes += size_of_val(&*branches) + frames * size_of::<StateId>();
        self.cells.resize(self.cells.len() + width, Cell::UNBUILT);
        let branches: Arc<[Branch]> = branches.into();
        self.states.push(branches.clone());
        self.rows.insert(branches, row);
        row
    }
}

/// The frames that all branches start with. They are sorted, so the first and the last differ soonest.
fn common_bottom(branches: &[Branch]) -> &[StateId] {
    let (first, last) = (&branches[0].stack, &branches[branches.len() - 1].stack);
    &first[..first.iter().zip(last).take_while(|(a, b)| a == b).count()]
}

/// The size of the trie of these sorted branches.
fn distinct_frames(branches: &[Branch]) -> usize {
    let all: usize = branches.iter().map(|it| it.stack.len()).sum();
    let shared = branches.windows(2).map(|pair| common_bottom(pair).len());
    all - shared.sum::<usize>()
}
