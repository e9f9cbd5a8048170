//! What a transition costs the general path, as a linear function of the multiplicities before it.

use super::{Charges, Frames, Multiplicity};
use crate::engine::pushdown::alphabet::Letter;
use crate::engine::pushdown::cache::Row;
use crate::forest::trellis::MoveId;

/// The bytes for each level and for each edge of a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Price {
    pub(super) level: u64,
    pub(super) edge: u64,
}

/// Where a frame after the transition gets its multiplicity from. Indices are those of frames before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Sources {
    /// The same frame, if some branch keeps it.
    pub(super) kept: Option<usize>,
    /// The levels at which it is pushed.
    pub(super) new_levels: u64,
    /// How often it is pushed on a new frame, and on the old one `below`.
    pub(super) on_new: u64,
    pub(super) on_old: u64,
    pub(super) below: Option<usize>,
}

/// It covers the last frames, from the first that the transition reads or changes.
#[derive(Debug)]
pub(super) struct Formula {
    fixed_bytes: u64,
    prices: Box<[Price]>,
    results: Box<[Sources]>,
}

impl Formula {
    /// Takes a price for each frame of the state before, and the sources of each of the state after.
    pub(super) fn new(fixed_bytes: u64, prices: &[Price], results: &[Sources]) -> Self {
        let is_untouched = |&(index, (price, sources)): &(usize, (&Price, &Sources))| {
            *price == Price::default() && sources.kept == Some(index) && sources.new_levels == 0
        };
        let both = prices.iter().zip(results).enumerate();
        let first = both.take_while(is_untouched).count();
        let renumbered = |sources: &Sources| Sources {
            kept: sources.kept.map(|index| index - first),
            below: sources.below.map(|index| index - first),
            ..*sources
        };
        Self {
            fixed_bytes,
            prices: prices[first..].into(),
            results: results[first..].iter().map(renumbered).collect(),
        }
    }

    /// How many frames it covers.
    pub(super) fn reach(&self) -> usize {
        self.prices.len()
    }

    /// Writes the multiplicities after the transition, and gives its bytes.
    #[inline]
    pub(super) fn evaluate(&self, old: &[Multiplicity], new: &mut Vec<Multiplicity>) -> u64 {
        let of = |index: Option<usize>| index.map_or(Multiplicity::default(), |it| old[it]);
        new.extend(self.results.iter().map(|sources| {
            let (kept, below) = (of(sources.kept), of(sources.below));
            let new_edges = sources.on_new + sources.on_old * below.levels;
            Multiplicity {
                levels: kept.levels + sources.new_levels,
                edges: kept.edges.saturating_add(new_edges),
            }
        }));
        let mut bytes = u128::from(self.fixed_bytes);
        for (price, frame) in self.prices.iter().zip(old) {
            bytes += u128::from(price.level) * u128::from(frame.levels);
            bytes += u128::from(price.edge) * u128::from(frame.edges);
        }
        bytes.try_into().unwrap_or(u64::MAX)
    }

    /// `None` if the transition can make a multiplicity greater than one out of ones.
    fn as_plain(&self) -> Option<Plain> {
        let mut new = Vec::new();
        let bytes = self.evaluate(&vec![Multiplicity::ONE; self.reach()], &mut new);
        let plain = Plain {
            bytes: bytes.try_into().ok()?,
            reach: self.reach() as u32,
            results: new.len() as u32,
        };
        let is_plain = new.iter().all(|&it| it == Multiplicity::ONE);
        is_plain.then_some(plain)
    }
}

/// A formula's value where all multiplicities are one and stay so, as for most characters.
#[derive(Clone, Copy, Debug)]
struct Plain {
    bytes: u32,
    reach: u32,
    results: u32,
}

impl Plain {
    /// It reaches too far ever to apply.
    const NEVER: Self = Self {
        bytes: 0,
        reach: u32::MAX,
        results: 0,
    };
}

#[derive(Debug)]
enum Entry {
    Missing(Row, Letter),
    Known(Formula, Plain),
}

/// The formulas of a cache's transitions.
#[derive(Debug, Default)]
pub(in crate::engine::pushdown) struct Formulas {
    by_transition: Vec<Entry>,
    /// For each move, the plain value once the move has been charged, and the index of its transition.
    by_move: Vec<(Plain, u32)>,
}

impl Formulas {
    /// Notes the next transition, which has so many moves, and gives the bytes that this takes.
    pub(in crate::engine::pushdown) fn add(
        &mut self,
        row: Row,
        letter: Letter,
        moves: usize,
    ) -> usize {
        let unknown = (Plain::NEVER, self.by_transition.len() as u32);
        self.by_move.extend(std::iter::repeat_n(unknown, moves));
        self.by_transition.push(Entry::Missing(row, letter));
        size_of::<Entry>() + moves * size_of_val(&unknown)
    }

    /// The state and the letter of a move's transition, if that has no formula yet.
    #[inline]
    pub(super) fn missing(&self, id: MoveId) -> Option<(Row, Letter)> {
        match self.by_transition[self.by_move[id.index()].1 as usize] {
            Entry::Missing(row, letter) => Some((row, letter)),
            Entry::Known(..) => None,
        }
    }

    /// Gives the bytes that it takes.
    pub(super) fn insert(&mut self, id: MoveId, formula: Formula) -> usize {
        let bytes = size_of_val(&*formula.prices) + size_of_val(&*formula.results);
        let plain = formula.as_plain().unwrap_or(Plain::NEVER);
        self.by_transition[self.by_move[id.index()].1 as usize] = Entry::Known(formula, plain);
        bytes
    }

    #[inline]
    pub(super) fn get(&mut self, id: MoveId) -> Option<&Formula> {
        let (of_move, transition) = &mut self.by_move[id.index()];
        let Entry::Known(formula, plain) = &self.by_transition[*transition as usize] else {
            return None;
        };
        *of_move = *plain;
        Some(formula)
    }

    /// Charges moves for as long as their plain values apply, and counts them.
    #[inline]
    pub(super) fn charge_plain(
        &self,
        path: &[MoveId],
        frames: &mut Frames,
        charges: &mut Charges,
    ) -> usize {
        let (first_single, mut total) = (frames.first_single(), *charges);
        let (mut singles, mut rest) = (frames.len - first_single, path);
        while let Some((id, after)) = rest.split_first()
            && let (plain, _) = &self.by_move[id.index()]
            && let Some(untouched) = singles.checked_sub(plain.reach as usize)
        {
            (singles, rest) = (untouched + plain.results as usize, after);
            total.add(plain.bytes);
        }
        (frames.len, *charges) = (first_single + singles, total);
        path.len() - rest.len()
    }
}
