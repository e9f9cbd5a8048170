//! Reductions that need no lookahead, because their state has no other item.

use forkline_table::{NonterminalId, RuleId, StateId, Table};

/// What a reduction needs to know of its rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RuleShape {
    pub(crate) rule: RuleId,
    pub(crate) lhs: NonterminalId,
    pub(crate) length: u32,
}

/// A table, with the forced reduction of each state.
#[derive(Debug)]
pub(crate) struct ForcedRules {
    table: Table,
    forced: Vec<Option<RuleShape>>,
}

impl ForcedRules {
    pub(crate) fn new(table: &Table) -> Self {
        let mut this = Self {
            table: table.clone(),
            forced: Vec::new(),
        };
        let forced = |state| {
            let [(item, _)] = table.kernel(state)[..] else {
                return None;
            };
            let shape = this.shape(item.rule());
            let is_complete = item.dot() == shape.length as usize;
            (is_complete && item.rule() != RuleId::START).then_some(shape)
        };
        this.forced = table.states().map(forced).collect();
        this
    }

    pub(crate) fn table(&self) -> &Table {
        &self.table
    }

    #[inline]
    pub(crate) fn of(&self, state: StateId) -> Option<RuleShape> {
        self.forced[state.index()]
    }

    pub(crate) fn shape(&self, id: RuleId) -> RuleShape {
        let rule = self.table.grammar().rule(id);
        RuleShape {
            rule: id,
            lhs: rule.lhs(),
            length: rule.rhs().len() as u32,
        }
    }

    pub(crate) fn goto(&self, uncovered: StateId, lhs: NonterminalId) -> StateId {
        let target = self.table.goto(uncovered, lhs);
        target.expect("a reduction uncovers a state that awaits its nonterminal")
    }
}
