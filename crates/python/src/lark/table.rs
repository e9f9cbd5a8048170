//! An LALR table in terms of Lark's plain rules.

use std::sync::OnceLock;

use forkline::{Action, NonterminalId, StateId, Table, TerminalId};

use super::compile::LarkParser;
use super::shape::Plan;

/// What to do before a terminal.
pub(super) enum Move<'a> {
    Shift(StateId),
    Reduce(&'a Plan),
}

/// The rows that parses have needed so far, spelt out. The library's own are sets, which take a search.
pub(super) struct Rows(Box<[OnceLock<Row>]>);

struct Row {
    actions: Box<[Option<Action>]>,
    gotos: Box<[Option<StateId>]>,
}

impl Rows {
    pub(super) fn new(table: &Table) -> Self {
        Self(table.states().map(|_| OnceLock::new()).collect())
    }
}

impl LarkParser {
    pub(super) fn table(&self) -> &Table {
        self.parsers[0].table()
    }

    #[inline]
    fn row(&self, state: StateId) -> &Row {
        self.rows.0[state.index()].get_or_init(|| {
            let (table, grammar) = (self.table(), self.grammar());
            Row {
                actions: grammar
                    .terminals()
                    .map(|id| table.actions(state, id).next())
                    .collect(),
                gotos: grammar
                    .nonterminals()
                    .map(|id| table.goto(state, id))
                    .collect(),
            }
        })
    }

    /// Lark has no action to accept: it stops when it comes to the state after the start symbol.
    #[inline]
    pub(super) fn action(&self, state: StateId, terminal: TerminalId) -> Option<Move<'_>> {
        match self.row(state).actions[terminal.index()]? {
            Action::Shift(next) => Some(Move::Shift(next)),
            Action::Reduce(rule) => self.plans[rule.index()].as_ref().map(Move::Reduce),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn goto(&self, state: StateId, nonterminal: NonterminalId) -> Option<StateId> {
        self.row(state).gotos[nonterminal.index()]
    }
}
