//! Interned parser stacks, whose lower part is still unknown, and interned sets of lookaheads.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use forkline_table::{RuleId, StateId, Table, TerminalId};
use rustc_hash::FxHashMap;

use super::bounds::Bounds;
use super::clashes::next_action;
use crate::language::length::NEVER;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct StackId(u32);

pub(super) struct Stack {
    below: Option<StackId>,
    pub(super) top: StateId,
    pub(super) bottom: StateId,
    /// The states above the bottom one.
    pub(super) height: u32,
    /// The fewest terminals that it still needs.
    pub(super) least: u32,
    outlook: Range<u32>,
}

#[derive(Default)]
pub(super) struct PartialStacks {
    all: Vec<Stack>,
    ids: FxHashMap<(Option<StackId>, StateId), StackId>,
    outlooks: Vec<u32>,
    scratch: Vec<u32>,
}

impl PartialStacks {
    pub(super) fn get(&self, id: StackId) -> &Stack {
        &self.all[id.0 as usize]
    }

    pub(super) fn outlook(&self, id: StackId) -> &[u32] {
        let Range { start, end } = self.get(id).outlook;
        &self.outlooks[start as usize..end as usize]
    }

    /// The work so far that went into outlooks, which are long in the states of a large grammar.
    pub(super) fn steps(&self) -> u64 {
        self.outlooks.len() as u64 / 16
    }

    pub(super) fn push(
        &mut self,
        bounds: &Bounds,
        below: Option<StackId>,
        top: StateId,
    ) -> StackId {
        if let Some(&id) = self.ids.get(&(below, top)) {
            return id;
        }
        let mut outlook = std::mem::take(&mut self.scratch);
        let (bottom, height) = match below {
            Some(id) => {
                let below = self.get(id);
                outlook.extend(bounds.pushed(below.top, self.outlook(id), top));
                (below.bottom, below.height + 1)
            }
            None => {
                outlook.extend(bounds.alone(top));
                (top, 0)
            }
        };
        let (id, start) = (StackId(self.all.len() as u32), self.outlooks.len() as u32);
        self.all.push(Stack {
            below,
            top,
            bottom,
            height,
            least: bounds.least(top, &outlook),
            outlook: start..start + outlook.len() as u32,
        });
        self.outlooks.append(&mut outlook);
        self.scratch = outlook;
        self.ids.insert((below, top), id);
        id
    }

    /// `None` if that reaches below the bottom.
    pub(super) fn pop(&self, id: StackId, count: usize) -> Option<StackId> {
        (count <= self.get(id).height as usize).then_some(())?;
        (0..count).try_fold(id, |id, _| self.get(id).below)
    }

    /// The states from the bottom up.
    pub(super) fn states(&self, id: StackId) -> Vec<StateId> {
        let down = std::iter::successors(Some(id), |&id| self.get(id).below);
        let mut states: Vec<StateId> = down.map(|id| self.get(id).top).collect();
        states.reverse();
        states
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SetId(u32);

/// What a parser does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum NextAction {
    /// It has not chosen yet.
    Open,
    Shift,
    /// Rule 0 accepts.
    Reduce(RuleId),
    Accepted,
}

/// A tool's actions in one state, each with its terminals.
type Kept = Rc<[(Option<NextAction>, SetId)]>;

/// Sets of terminals. The search leaves the next terminal open for as long as it can.
pub(super) struct Lookaheads<'t> {
    table: &'t Table,
    sets: Vec<FixedBitSet>,
    ids: FxHashMap<FixedBitSet, SetId>,
    /// [`Bounds::followings`], and the least of them for each set.
    followings: Vec<u32>,
    least_followings: Vec<u32>,
    meets: FxHashMap<(SetId, SetId), Option<SetId>>,
    actions: Vec<Option<Vec<(NextAction, SetId)>>>,
    kept: FxHashMap<StateId, Kept>,
}

impl<'t> Lookaheads<'t> {
    pub(super) fn new(table: &'t Table, bounds: &Bounds) -> Self {
        Self {
            table,
            sets: Vec::new(),
            ids: FxHashMap::default(),
            followings: bounds.followings(),
            least_followings: Vec::new(),
            meets: FxHashMap::default(),
            actions: vec![None; table.states().len()],
            kept: FxHashMap::default(),
        }
    }

    pub(super) fn set(&mut self, terminals: impl IntoIterator<Item = TerminalId>) -> SetId {
        let mut set = FixedBitSet::with_capacity(self.table.grammar().terminals().len());
        set.extend(terminals.into_iter().map(TerminalId::index));
        self.intern(set)
    }

    fn intern(&mut self, set: FixedBitSet) -> SetId {
        *self.ids.entry(set).or_insert_with_key(|set| {
            let least = set.ones().map(|index| self.followings[index]).min();
            self.least_followings.push(least.unwrap_or(NEVER));
            self.sets.push(set.clone());
            SetId(self.sets.len() as u32 - 1)
        })
    }

    pub(super) fn terminals(&self, set: SetId) -> Vec<TerminalId> {
        let members = self.sets[set.0 as usize].ones();
        members.map(TerminalId::new).collect()
    }

    /// The fewest terminals around a nonterminal that one of these directly follows.
    pub(super) fn following(&self, set: SetId) -> u32 {
        self.least_followings[set.0 as usize]
    }

    /// The intersection, unless it is empty.
    pub(super) fn meet(&mut self, a: SetId, b: SetId) -> Option<SetId> {
        if let Some(&known) = self.meets.get(&(a, b)) {
            return known;
        }
        let mut both = self.sets[a.0 as usize].clone();
        both.intersect_with(&self.sets[b.0 as usize]);
        let both = (!both.is_clear()).then(|| self.intern(both));
        self.meets.insert((a, b), both);
        both
    }

    /// The actions that a tool's table keeps in a state, with `None` for the terminals that have none.
    pub(super) fn kept(&mut self, settled: &Table, state: StateId) -> Kept {
        if !self.kept.contains_key(&state) {
            let mut by_action: BTreeMap<_, Vec<TerminalId>> = BTreeMap::new();
            for terminal in settled.grammar().terminals() {
                let action = settled.actions(state, terminal).next().map(next_action);
                by_action.entry(action).or_default().push(terminal);
            }
            let kept = by_action
                .into_iter()
                .map(|(action, all)| (action, self.set(all)))
                .collect();
            self.kept.insert(state, kept);
        }
        Rc::clone(&self.kept[&state])
    }

    /// A state's actions, the shift first, each with the terminals that allow it.
    pub(super) fn actions(&mut self, state: StateId) -> &[(NextAction, SetId)] {
        let known = self.actions[state.index()].take().unwrap_or_else(|| {
            let table = self.table;
            let shifted = self.set(table.shifts(state).map(|(terminal, _)| terminal));
            let reductions = table.reductions(state);
            let reductions =
                reductions.map(|(rule, set)| (NextAction::Reduce(rule), self.set(set.iter())));
            let shift = (table.shifts(state).len() > 0).then_some((NextAction::Shift, shifted));
            shift.into_iter().chain(reductions).collect()
        });
        self.actions[state.index()].insert(known)
    }
}
