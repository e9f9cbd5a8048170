//! Chain rules, such as `F → n` and `T → F`, that must follow a shift whatever comes next.
//!
//! The shift's cell names them and the state after them, so the deterministic path takes them all in
//! one step.

use forkline_table::{RuleId, StateId};
use rustc_hash::FxHashMap;

use super::cell::Cell;
use crate::forest::sppf::Entry;

/// Up to two reductions by chain rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Chain {
    pub(in crate::engine) entries: [Entry; 2],
    pub(in crate::engine) length: ChainLength,
    /// The state after the shift alone. Not set if the chain is empty.
    pub(in crate::engine) shifted: StateId,
}

/// An enum, so that the compiler knows its range and checks no bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::engine) enum ChainLength {
    Zero,
    One,
    Two,
}

impl Chain {
    pub(super) const EMPTY: Self = Self {
        entries: [Entry::BLANK; 2],
        length: ChainLength::Zero,
        shifted: StateId::START,
    };
}

/// Numbers the chains of one table. Number 0 is the empty chain.
#[derive(Default)]
pub(super) struct Chains(FxHashMap<Chain, usize>);

impl Chains {
    /// The cell for a shift to `shifted`. `forced` has each state's forced reduction, and `goto` gives the
    /// gotos of the state that shifts, with the start state for those that it lacks.
    pub(super) fn shift(
        &mut self,
        shifted: StateId,
        forced: &[Cell],
        goto: impl Fn(RuleId) -> StateId,
    ) -> Cell {
        let (mut chain, mut state) = (
            Chain {
                shifted,
                ..Chain::EMPTY
            },
            shifted,
        );
        for (entry, length) in chain
            .entries
            .iter_mut()
            .zip([ChainLength::One, ChainLength::Two])
        {
            let cell = forced[state.index()];
            if cell.length() != 1 || goto(cell.rule()) == StateId::START {
                break;
            }
            *entry = Entry::rule(cell.rule().index() as u32, 0);
            (state, chain.length) = (goto(cell.rule()), length);
        }
        let unused = self.0.len() + 1;
        let has_no_number = unused == Cell::CHAINS && !self.0.contains_key(&chain);
        if chain.length == ChainLength::Zero || has_no_number {
            return Cell::shifting(shifted, 0);
        }
        Cell::shifting(state, *self.0.entry(chain).or_insert(unused))
    }

    /// All chains by number. With a slot for every number, reading one checks no bounds.
    pub(super) fn into_array(self) -> Box<[Chain; Cell::CHAINS]> {
        let mut chains = vec![Chain::EMPTY; Cell::CHAINS];
        for (chain, number) in self.0 {
            chains[number] = chain;
        }
        chains.try_into().expect("the vector has that length")
    }
}
