//! Pairs of actions in one cell, and which kind of table keeps them apart.

use forkline_table::{
    Action, Limit, Limits, RuleId, StateId, Symbol, Table, TableKind, TerminalId,
};
use rustc_hash::FxHashMap;

use super::pairs::Seed;
use super::stacks::Move;

/// A canonical table with more states than this takes longer than a diagnosis is worth.
const MOST_LR1_STATES: u64 = 100_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Clash {
    pub(super) state: StateId,
    pub(super) terminal: TerminalId,
    /// A shift comes first. Clashes with the same moves have the same cause.
    pub(super) moves: [Move; 2],
}

impl Clash {
    pub(super) fn seed(&self) -> Seed {
        Seed {
            state: self.state,
            clash: Some((self.terminal, self.moves)),
        }
    }
}

fn move_of(action: Action) -> Move {
    match action {
        Action::Shift(_) => Move::Shift,
        Action::Reduce(rule) => Move::Reduce(rule),
        _ => Move::Reduce(RuleId::START),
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
        let mut moves: Vec<Move> = conflict.actions().map(move_of).collect();
        moves.sort_unstable();
        left_out = left_out.saturating_sub(moves.len() - 1);
        for (index, &second) in moves.iter().enumerate() {
            clashes.extend(
                moves[..index]
                    .iter()
                    .take(MOST_PARTNERS)
                    .map(|&first| Clash {
                        state: conflict.state(),
                        terminal: conflict.terminal(),
                        moves: [first, second],
                    }),
            );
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
        use TableKind::{Lalr, Lr0, Lr1, Slr};
        if !matches!(
            (weaker.kind(), kind),
            (Lr0, Slr | Lalr | Lr1) | (Slr, Lalr | Lr1) | (Lalr, Lr1)
        ) {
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
            let moves = self.table.actions(state, clash.terminal).map(move_of);
            moves.filter(|one| clash.moves.contains(one)).count() == 2
        })
    }
}

/// Whether a conflict remains in a cell from which precedence took the shift. A reduction may then
/// have survived only because an earlier one removed the shift, which a stronger table need not repeat.
pub(super) fn depends_on_kind(table: &Table) -> bool {
    table.uses_precedence()
        && table.conflicts().any(|conflict| {
            let (state, terminal) = (conflict.state(), conflict.terminal());
            table.shift(state, terminal).is_none()
                && table.items(state).iter().any(|item| {
                    let rhs = table.grammar().rule(item.rule()).rhs();
                    rhs.get(item.dot()) == Some(&Symbol::Terminal(terminal))
                })
        })
}
