//! Pairs of actions in one cell, and which kind of table keeps them apart.

use forkline_table::{Action, Limit, Limits, RuleId, StateId, Table, TableKind, TerminalId};
use rustc_hash::FxHashMap;

use super::bounds::next_symbol;
use super::pairs::Seed;
use super::stacks::NextAction;

/// A canonical table with more states than this takes longer than a diagnosis is worth.
const MOST_LR1_STATES: u64 = 100_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Clash {
    pub(super) state: StateId,
    pub(super) terminal: TerminalId,
    /// A shift comes first. Clashes with the same actions have the same cause.
    pub(super) actions: [NextAction; 2],
}

impl Clash {
    pub(super) fn seed(&self) -> Seed {
        Seed {
            state: self.state,
            clash: Some((self.terminal, self.actions)),
        }
    }
}

pub(super) fn next_action(action: Action) -> NextAction {
    match action {
        Action::Shift(_) => NextAction::Shift,
        Action::Reduce(rule) => NextAction::Reduce(rule),
        _ => NextAction::Reduce(RuleId::START),
    }
}

/// The clashes of the table's first cells, and the number of conflicts in the others.
pub(super) fn clashes(table: &Table) -> (Vec<Clash>, usize) {
    /// A grammar of English has millions, which nobody will read.
    const MOST_CLASHES: usize = 20_000;
    /// In a fuller cell, each action is paired only with this many before it.
    const MOST_PARTNERS: usize = 8;
    let (mut clashes, mut left_out) = (Vec::new(), table.conflict_counts().total());
    for conflict in table.conflicts() {
        if clashes.len() >= MOST_CLASHES {
            break;
        }
        let mut actions: Vec<NextAction> = conflict.actions().map(next_action).collect();
        actions.sort_unstable();
        left_out = left_out.saturating_sub(actions.len() - 1);
        for (index, &second) in actions.iter().enumerate() {
            let partners = actions[..index].iter().take(MOST_PARTNERS);
            clashes.extend(partners.map(|&first| Clash {
                state: conflict.state(),
                terminal: conflict.terminal(),
                actions: [first, second],
            }));
        }
    }
    (clashes, left_out)
}

/// A table of a stronger kind for the same grammar.
pub(super) struct Stronger {
    table: Table,
    by_core: FxHashMap<StateId, Vec<StateId>>,
}

impl Stronger {
    /// `None` if `kind` is no stronger, or its table is too large.
    pub(super) fn new(weaker: &Table, kind: TableKind, limits: Limits) -> Option<Self> {
        // The kinds are declared from the weakest to the strongest.
        if kind as u8 <= weaker.kind() as u8 {
            return None;
        }
        let states = limits.get(Limit::Lr1States).min(MOST_LR1_STATES);
        let table = (Table::builder(weaker.grammar()).kind(kind))
            .precedence(weaker.uses_precedence())
            .limits(limits.with(Limit::Lr1States, states))
            .build()
            .ok()?;
        let mut by_core: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for state in table.states() {
            by_core.entry(table.core(state)).or_default().push(state);
        }
        Some(Self { table, by_core })
    }

    pub(super) fn has_conflicts(&self) -> bool {
        self.table.conflicts().next().is_some()
    }

    pub(super) fn removes(&self, weaker: &Table, clash: &Clash) -> bool {
        let states = self.by_core.get(&weaker.core(clash.state));
        !states.into_iter().flatten().any(|&state| {
            let actions = self.table.actions(state, clash.terminal).map(next_action);
            actions.filter(|one| clash.actions.contains(one)).count() == 2
        })
    }
}

/// Whether a conflict remains in a cell from which precedence took the shift. A reduction may then
/// have survived only because an earlier one removed the shift, which a stronger table need not repeat.
pub(super) fn depends_on_kind(table: &Table) -> bool {
    table.uses_precedence()
        && table.conflicts().any(|conflict| {
            let (state, terminal) = (conflict.state(), conflict.terminal());
            let shifts = |item| next_symbol(table, item) == Some(terminal.into());
            table.shift(state, terminal).is_none() && table.items(state).into_iter().any(shifts)
        })
}
