//! The states and transitions that have been built so far.

use std::sync::Arc;

use forkline_table::StateId;
use rustc_hash::FxHashMap;

use super::Pushdown;
use super::alphabet::Letter;
use super::subset::{Branch, Obstacle, Subset, Successor};
use crate::forest::trellis::{MOST_BRANCHES, MoveId, SharedMoves, Transition};

/// How much of the branches' common bottom a state keeps. A repetition and the frame under it are enough
/// to take the next item without the stack, and each further frame multiplies the states.
const KEPT_FRAMES: usize = 2;
/// What a new state or transition costs besides its actions, in actions.
const OVERHEAD: u64 = 8;

/// A state, named by where its cells start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Row(u32);

impl Row {
    pub(super) const START: Self = Self(0);
}

/// What a state does on a letter.
#[derive(Clone, Copy, Debug)]
pub(super) enum Cell {
    Plain(Row, MoveId),
    /// A transition with an [`Effect`], by its index.
    WithEffect(u32),
    /// The state must first take a frame from the stack.
    Pop,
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

/// A state, and the reductions for the items of lists that were left out on the way to it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub(super) row: Row,
    pub(super) hidden_reductions: u32,
}

#[derive(Debug, Default)]
pub(super) struct Cache {
    cells: Vec<Cell>,
    effects: Vec<Effect>,
    /// Where a state goes when it takes a frame. Its branches keep their order.
    pops: FxHashMap<(Row, StateId), Target>,
    /// The branches of each state, ascending.
    states: Vec<Arc<[Branch]>>,
    rows: FxHashMap<Arc<[Branch]>, Row>,
    pub(super) moves: SharedMoves,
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
            let (stack, inside) = (vec![StateId::START], None);
            self.intern(pushdown, vec![Branch { stack, inside }]);
        }
    }

    #[inline(always)]
    pub(super) fn cell(&self, row: Row, letter: Letter) -> Cell {
        self.cells[row.0 as usize + letter.index()]
    }

    #[inline(always)]
    pub(super) fn effect(&self, index: u32) -> &Effect {
        &self.effects[index as usize]
    }

    #[inline(always)]
    pub(super) fn after_pop(&self, row: Row, frame: StateId) -> Option<Target> {
        self.pops.get(&(row, frame)).copied()
    }

    /// Builds the state that has `frame` under each branch of another.
    #[cold]
    pub(super) fn build_pop(&mut self, pushdown: &Pushdown, row: Row, frame: StateId) -> Target {
        let mut branches = self.branches(pushdown, row).to_vec();
        for branch in &mut branches {
            branch.stack.insert(0, frame);
        }
        let hidden_reductions = shorten_lists(pushdown, &mut branches);
        let target = Target {
            row: self.intern(pushdown, branches),
            hidden_reductions,
        };
        self.bytes += size_of::<(Row, StateId, Target)>();
        self.pops.insert((row, frame), target);
        target
    }

    #[cold]
    pub(super) fn build_cell(&mut self, pushdown: &Pushdown, row: Row, letter: Letter) {
        let mut subset = Subset::new(pushdown);
        let found = subset.successors(self.branches(pushdown, row), letter);
        self.spent += OVERHEAD + u64::from(subset.work);
        self.cells[row.0 as usize + letter.index()] = match found {
            Ok(successors) => self.add_transition(pushdown, successors, subset.work),
            Err(Obstacle::TooShallow) => Cell::Pop,
            Err(Obstacle::TooMuchWork) => Cell::Stuck,
        };
    }

    /// Makes one branch of equal successors, with a move for each.
    fn add_transition(&mut self, pushdown: &Pushdown, mut all: Vec<Successor>, work: u32) -> Cell {
        all.sort_by(|a, b| a.branch.cmp(&b.branch));
        let groups: Vec<_> = all.chunk_by(|a, b| a.branch == b.branch).collect();
        if !(1..=MOST_BRANCHES).contains(&groups.len()) {
            return Cell::Stuck;
        }
        let transition = Transition {
            work,
            merges: groups.len() < all.len(),
            is_forked: groups.len() > 1,
        };
        let mut moves = self.moves.write();
        let bytes_before = moves.bytes();
        let first_move = moves.add(transition, &groups, |it| (it.from, &it.steps, it.entries));
        self.bytes += moves.bytes() - bytes_before;
        drop(moves);

        all.dedup_by(|a, b| a.branch == b.branch);
        let mut branches: Vec<_> = all.into_iter().map(|it| it.branch).collect();
        let hidden_reductions = shorten_lists(pushdown, &mut branches);
        let spare = common_bottom(&branches).len().saturating_sub(KEPT_FRAMES);
        let pushed = branches[0].stack[..spare].to_vec();
        for branch in &mut branches {
            branch.stack.drain(..spare);
        }
        let is_inside_token = branches.iter().all(|it| it.inside.is_some());
        let row = self.intern(pushdown, branches);
        if pushed.is_empty() && hidden_reductions == 0 && !is_inside_token {
            return Cell::Plain(row, first_move);
        }
        self.bytes += size_of::<Effect>() + size_of_val(&*pushed);
        self.effects.push(Effect {
            target: Target {
                row,
                hidden_reductions,
            },
            first_move,
            pushed,
            is_inside_token,
        });
        Cell::WithEffect(self.effects.len() as u32 - 1)
    }

    fn branches(&self, pushdown: &Pushdown, row: Row) -> &[Branch] {
        &self.states[row.0 as usize / pushdown.alphabet.len()]
    }

    fn intern(&mut self, pushdown: &Pushdown, branches: Vec<Branch>) -> Row {
        let frames: usize = branches.iter().map(|it| it.stack.len()).sum();
        self.spent += OVERHEAD + (branches.len() + frames / 8) as u64;
        if let Some(&row) = self.rows.get(&*branches) {
            return row;
        }
        let (row, width) = (Row(self.cells.len() as u32), pushdown.alphabet.len());
        self.bytes += width * size_of::<Cell>();
        self.bytes += size_of_val(&*branches) + frames * size_of::<StateId>();
        self.cells.resize(self.cells.len() + width, Cell::Unbuilt);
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

/// Leaves out the older items of lists that all branches share, and counts their reductions.
fn shorten_lists(pushdown: &Pushdown, branches: &mut [Branch]) -> u32 {
    let Pushdown { lists, forced, .. } = pushdown;
    let mut reductions = 0;
    while let Some(item) = lists.older_item(forced, common_bottom(branches)) {
        reductions += item.reductions;
        for branch in branches.iter_mut() {
            branch.stack.drain(item.frames.clone());
        }
    }
    reductions
}
