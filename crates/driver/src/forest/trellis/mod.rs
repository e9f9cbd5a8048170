//! How are the readings of a grammar without a scanner stored?
//!
//! As a *trellis*, in Viterbi's sense: between two characters stand the branches of the parse, and
//! [`moves`] lead from each to those of the next place. A derivation is a path through it. Nearly
//! everywhere there is one move, and its number is all that is stored. In an *ambiguous stretch* the
//! paths part, and they meet again at its end.
//!
//! The count, the first derivation and the only tree are read from the trellis itself. For all else it
//! becomes an SPPF.

mod forced;
mod moves;
mod path;
mod post_order;
mod rightmost;
mod viterbi;

use std::ops::Range;

pub(crate) use self::forced::{ForcedRules, RuleShape};
pub(crate) use self::moves::{BranchSet, MOST_BRANCHES, MoveId, Moves, NewMove, SharedMoves, Step};
pub(super) use self::path::Path;
pub(super) use self::rightmost::Rightmost;

pub(crate) struct Trellis<'a> {
    pub(super) text: &'a str,
    forced: &'a ForcedRules,
    pub(crate) moves: SharedMoves,
    /// A move for each character and for the end of the input. In an ambiguous stretch, it is the first of
    /// its transition.
    pub(crate) path: Vec<MoveId>,
    /// The ambiguous stretches of `path`, ascending.
    pub(crate) stretches: Vec<Range<u32>>,
    /// For each character of those, the branches after it that lead to the end of the input.
    pub(crate) live: Vec<BranchSet>,
    /// The tokens and nodes of a derivation, without those of the ambiguous stretches.
    pub(crate) entries: u64,
}

/// An ambiguous stretch. It starts with one branch and ends with one.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'t> {
    start: usize,
    path: &'t [MoveId],
    live: &'t [BranchSet],
}

impl<'a> Trellis<'a> {
    /// A trellis that is still to be pruned.
    pub(crate) fn new(
        text: &'a str,
        forced: &'a ForcedRules,
        moves: SharedMoves,
        path: Vec<MoveId>,
    ) -> Self {
        Self {
            text,
            forced,
            moves,
            path,
            stretches: Vec::new(),
            live: Vec::new(),
            entries: 0,
        }
    }

    pub(crate) fn is_ambiguous(&self) -> bool {
        !self.stretches.is_empty()
    }

    /// A guess at the tokens and nodes of a derivation.
    pub(super) fn likely_entries(&self) -> usize {
        self.entries as usize + 4 * self.live.len()
    }

    /// Its own size. The moves belong to the parser.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.path) + size_of_val(&*self.stretches) + size_of_val(&*self.live)
    }

    pub(super) fn ambiguous_stretches(&self) -> impl Iterator<Item = Stretch<'_>> {
        let mut rest = &self.live[..];
        self.stretches.iter().map(move |range| {
            let (start, live) = (range.start as usize, &rest[..range.len()]);
            rest = &rest[range.len()..];
            let path = &self.path[start..range.end as usize];
            Stretch { start, path, live }
        })
    }
}

/// Room for a value at each branch of two neighbouring places.
pub(super) struct Columns<T>([Vec<Option<T>>; 2]);

impl<T: Clone> Columns<T> {
    pub(super) fn new() -> Self {
        Self([vec![None; MOST_BRANCHES], vec![None; MOST_BRANCHES]])
    }

    /// The forward algorithm: the value at the end of a stretch, from the one at its start. `extend` gets the
    /// value at a move's source, the move, and what other moves have given its target so far.
    #[inline]
    pub(super) fn forward(
        &mut self,
        moves: &Moves,
        stretch: Stretch<'_>,
        start: T,
        mut extend: impl FnMut(&T, MoveId, Option<T>) -> T,
    ) -> T {
        let [before, after] = &mut self.0;
        let (mut before, mut after) = (before, after);
        let mut sources = BranchSet::default();
        for (&first_move, &live) in stretch.path.iter().zip(stretch.live) {
            moves.for_each_into(first_move, live, |target, id| {
                let source = before[usize::from(moves[id].from)].as_ref();
                let target = &mut after[usize::from(target)];
                // Only at the first character has the source no value.
                *target = Some(extend(source.unwrap_or(&start), id, target.take()));
            });
            sources.iter().for_each(|it| before[usize::from(it)] = None);
            (before, after, sources) = (after, before, live);
        }
        let end = sources.only().and_then(|it| before[usize::from(it)].take());
        end.expect("a stretch ends with one branch")
    }
}
