//! Which terminals could come next, found by passes of the reducer that are then undone.

use std::cell::OnceCell;
use std::collections::hash_map::Entry;

use forkline_table::{Action, StateId, Table, TerminalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Glr;
use super::lookahead::Lookahead;
use crate::Error;
use crate::engine::context::Context;
use crate::engine::sink::Recognize;

/// A way to take a terminal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transition {
    pub(crate) terminal: TerminalId,
    pub(crate) from: StateId,
    /// The state that the shift leads to; `None` for accepting.
    pub(crate) to: Option<StateId>,
}

/// What a pass has led to.
#[derive(Debug)]
pub(crate) struct Probe {
    /// The states of the tops, and of the nodes that reductions have made.
    states: Vec<StateId>,
    /// From those states, by ascending terminal.
    exits: Vec<Transition>,
    classes: OnceCell<Vec<u32>>,
}

impl Probe {
    /// The ways to take each terminal that has any, by ascending terminal.
    pub(crate) fn exits(&self) -> impl Iterator<Item = &[Transition]> {
        self.exits
            .chunk_by(|one, other| one.terminal == other.terminal)
    }

    pub(crate) fn terminals(&self) -> Vec<TerminalId> {
        self.exits().map(|exits| exits[0].terminal).collect()
    }

    /// A class for each terminal of the grammar. Those of one class are in the same lookahead sets of the
    /// pass's states, so the same reductions precede them.
    pub(crate) fn lookahead_classes(&self, table: &Table) -> &[u32] {
        self.classes.get_or_init(|| {
            let mut classes = vec![0; table.grammar().terminals().len()];
            // Partition refinement. For each class, the last one that was split off it.
            let (mut split_off, mut seen) = (vec![0], FxHashSet::default());
            for (_, set) in self.states.iter().flat_map(|&it| table.reductions(it)) {
                // The table stores equal sets once.
                if !seen.insert(std::ptr::from_ref(set)) {
                    continue;
                }
                let first_new = split_off.len() as u32;
                set.iter().for_each(|terminal| {
                    let class = &mut classes[terminal.index()];
                    if split_off[*class as usize] < first_new {
                        split_off[*class as usize] = split_off.len() as u32;
                        split_off.push(0);
                    }
                    *class = split_off[*class as usize];
                });
            }
            classes
        })
    }
}

impl Glr {
    /// Exactly the terminals that some branch of the open level can take, Yacc's `error` aside.
    pub(in crate::engine) fn expected(&mut self, cx: &mut Context<'_>) -> Result<Probe, Error> {
        // Every stack that LR can build is a viable prefix, whatever lookahead led to it.
        let (table, mut all) = (cx.table(), self.probe(cx, Lookahead::Any)?);
        let error = table.grammar().error_terminal();
        all.exits.retain(|exit| Some(exit.terminal) != error);
        if table.uses_precedence() {
            // But precedence may forbid a reduction before the very terminal that needs it.
            let (classes, mut exits) = (all.lookahead_classes(table), Vec::new());
            let mut reached = FxHashMap::default();
            for &exit in &all.exits {
                let states = match reached.entry(classes[exit.terminal.index()]) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => {
                        let mut states = self.probe(cx, Lookahead::One(exit.terminal))?.states;
                        states.sort_unstable();
                        new.insert(states)
                    }
                };
                if states.binary_search(&exit.from).is_ok() {
                    exits.push(exit);
                }
            }
            all.exits = exits;
        }
        Ok(all)
    }

    pub(in crate::engine) fn can_take(
        &mut self,
        cx: &mut Context<'_>,
        terminal: TerminalId,
    ) -> Result<bool, Error> {
        Ok(!self.probe(cx, Lookahead::One(terminal))?.exits.is_empty())
    }

    /// Makes a pass, which is then undone and not counted.
    fn probe(&mut self, cx: &mut Context<'_>, lookahead: Lookahead<'_>) -> Result<Probe, Error> {
        let (size, visits, forks) = (
            cx.gss.size(),
            cx.meter.stats.edge_visits,
            cx.meter.forks.take(),
        );
        self.reducer.exits.clear();
        let outcome = self.reducer.reduce(cx, &mut Recognize, lookahead);
        let nodes = cx.gss.tops().chain(cx.gss.nodes_from(size.nodes));
        let states = nodes.map(|node| cx.gss.state(node)).collect();
        let mut exits = Vec::from_iter(self.reducer.exits.iter().map(|exit| Transition {
            terminal: exit.terminal,
            from: cx.gss.state(exit.from),
            to: match exit.action {
                Action::Shift(state) => Some(state),
                _ => None,
            },
        }));
        cx.gss.truncate(size);
        (cx.meter.stats.edge_visits, cx.meter.forks) = (visits, forks);
        outcome?;
        // Each state's exits ascend already, and a stable sort only merges those runs.
        exits.sort_by_key(|exit| exit.terminal);
        Ok(Probe {
            states,
            exits,
            classes: OnceCell::new(),
        })
    }
}
