//! What all searches on one table share, and the inputs that lead to its states.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use forkline_table::{Limit, LimitError, Limits, RuleId, StateId, Table, TerminalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::Bounds;
use super::pairs::Event;
use super::stacks::{Lookaheads, SetId};
use crate::language::length::{NEVER, add};
use crate::language::{Class, Language, Paths, PhraseId, Restrictions, Yields, shortest_paths};

type Readings = Rc<[(Class, PhraseId)]>;

pub(super) struct Space<'t> {
    pub(super) table: &'t Table,
    /// The table that reads the input before a conflict: `table`, or what a tool keeps of it.
    pub(super) settled: &'t Table,
    /// Whether a nonterminal derives itself.
    pub(super) has_cycles: bool,
    pub(super) language: Language,
    pub(super) bounds: Bounds<'t>,
    pub(super) limits: Limits,
    pub(super) lookaheads: Lookaheads<'t>,
    pub(super) every_terminal: SetId,
    readings: FxHashMap<(Option<StateId>, StateId, Class), Readings>,
    has_conflict: FxHashMap<StateId, bool>,
    paths: OnceCell<Paths<StateId>>,
}

impl<'t> Space<'t> {
    pub(super) fn new(
        [table, settled]: [&'t Table; 2],
        unusable: Option<TerminalId>,
        limits: Limits,
    ) -> Self {
        let grammar = table.grammar();
        let bounds = Bounds::new(table, Yields::new(grammar, unusable));
        let mut lookaheads = Lookaheads::new(table, &bounds);
        let usable = grammar.terminals().filter(|&id| Some(id) != unusable);
        Self {
            table,
            settled,
            has_cycles: grammar
                .nonterminals()
                .any(|id| table.analysis().is_looping(id)),
            language: Language::new(settled, &Restrictions::without(unusable), limits),
            bounds,
            limits,
            every_terminal: lookaheads.set(usable),
            lookaheads,
            readings: FxHashMap::default(),
            has_conflict: FxHashMap::default(),
            paths: OnceCell::new(),
        }
    }

    pub(super) fn has_conflict(&mut self, state: StateId) -> bool {
        let look = || self.table.conflicts_in(state).next().is_some();
        *self.has_conflict.entry(state).or_insert_with(look)
    }

    /// What the symbol between two states can be, if a terminal of class `follow` comes next.
    pub(super) fn readings(
        &mut self,
        below: StateId,
        above: StateId,
        follow: Class,
    ) -> Result<Readings, LimitError> {
        let Some(symbol) = self.table.symbol(above) else {
            return Ok(Rc::from([]));
        };
        // Without precedence the state below does not matter.
        let key = (
            self.settled.uses_precedence().then_some(below),
            above,
            follow,
        );
        let readings = match self.readings.entry(key) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(self.language.readings(below, symbol, follow)?.into()),
        };
        Ok(Rc::clone(readings))
    }

    /// A shortest input after which the parser is in `state`, with `terminal` next.
    pub(super) fn input_to(
        &mut self,
        state: StateId,
        terminal: TerminalId,
    ) -> Result<Option<Vec<TerminalId>>, LimitError> {
        let mut agenda =
            BinaryHeap::from([Reverse((0, 0, state, self.language.class(terminal), None))]);
        let mut seen = FxHashSet::default();
        // Each phrase that was taken, and the place in this list of the one after it.
        let mut taken: Vec<(PhraseId, Option<usize>)> = Vec::new();
        while let Some(Reverse((_, length, state, first, after))) = agenda.pop() {
            if state == StateId::START {
                let path = std::iter::successors(after, |&place: &usize| taken[place].1);
                let phrases: Vec<PhraseId> = path.map(|place| taken[place].0).collect();
                return Ok(Some(self.spell_out(&phrases)?.0));
            }
            if !seen.insert((state, first)) {
                continue;
            }
            for &below in self.table.predecessors(state) {
                for &(first, phrase) in &*self.readings(below, state, first)? {
                    let length = add(length, self.language.phrase(phrase).shortest);
                    let bound = add(length, self.distance(below));
                    agenda.push(Reverse((bound, length, below, first, Some(taken.len()))));
                    taken.push((phrase, after));
                }
            }
        }
        Ok(None)
    }

    /// The fewest terminals that lead to a state, if precedence is ignored.
    pub(super) fn distance(&self, state: StateId) -> u32 {
        let edge = |(symbol, target)| (target, self.bounds.yields.length(symbol), ());
        let edges = |from| self.table.transitions(from).map(edge);
        let paths = (self.paths).get_or_init(|| shortest_paths(StateId::START, edges));
        paths.get(&state).map_or(NEVER, |path| path.0)
    }

    /// The sentence that a search has put together, and the reductions of each parser on it.
    pub(super) fn replay(
        &self,
        events: &[Event],
    ) -> Result<(Vec<TerminalId>, [Vec<RuleId>; 2]), LimitError> {
        let prepended = events.iter().rev().filter_map(|event| match *event {
            Event::Prepend(phrase) => Some(phrase),
            _ => None,
        });
        let (mut terminals, shared) = self.spell_out(&prepended.collect::<Vec<_>>())?;
        let mut reductions = [shared.clone(), shared];
        for &event in events {
            match event {
                Event::Shift(terminal) => terminals.push(terminal),
                Event::Reduce(rule, sides) if rule != RuleId::START => {
                    for side in [0, 1].into_iter().filter(|&side| sides[side]) {
                        reductions[side].push(rule);
                    }
                }
                _ => {}
            }
        }
        Ok((terminals, reductions))
    }

    /// The shortest yields of these phrases in a row, and the reductions that a parser makes on them.
    pub(super) fn spell_out(
        &self,
        phrases: &[PhraseId],
    ) -> Result<(Vec<TerminalId>, Vec<RuleId>), LimitError> {
        let sizes = phrases
            .iter()
            .map(|&id| u64::from(self.language.phrase(id).size));
        self.limits.check(Limit::Expansion, sizes.sum())?;
        let (mut terminals, mut rules) = (Vec::new(), Vec::new());
        let mut pending = phrases.to_vec();
        while let Some(id) = pending.pop() {
            let phrase = self.language.phrase(id);
            terminals.extend(phrase.terminal);
            if let Some(production) = phrase.productions.first() {
                rules.extend(production.rule);
                pending.extend(production.parts);
            }
        }
        terminals.reverse();
        rules.reverse();
        Ok((terminals, rules))
    }
}
