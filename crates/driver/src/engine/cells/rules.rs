//! What the drivers need to know of each rule.

use forkline_table::{NonterminalId, RuleId, Symbol, Table};

use super::cell::Cell;

/// A rule with a dot in it, by number. All rules of a nonterminal share the item whose dot is at the
/// start: a reduction that has popped its whole rule is just that nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ItemId(pub(in crate::engine) u32);

#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct RuleFacts {
    pub(in crate::engine) lhs: NonterminalId,
    pub(in crate::engine) length: u32,
    /// Adding the dot gives an item's number. The nonterminals have the lowest numbers.
    item_base: u32,
    /// The cell whose only action is to reduce by this rule.
    pub(super) cell: Cell,
}

impl RuleFacts {
    pub(super) fn of_all(table: &Table) -> Vec<Self> {
        let grammar = table.grammar();
        let mut items = grammar.nonterminals().len() as u32;
        let facts = |id| {
            let (lhs, rhs) = (grammar.rule(id).lhs(), grammar.rule(id).rhs());
            let (length, item_base) = (rhs.len() as u32, items);
            items += length;
            // A plain LR loop would go round `A → A` for ever. The reducer finds its edge and stops.
            let may_loop = table.analysis().is_looping(lhs)
                && rhs
                    .iter()
                    .all(|symbol| matches!(symbol, Symbol::Nonterminal(_)));
            let cell = match id {
                RuleId::START => Cell::ACCEPT,
                _ if may_loop => Cell::ASK_TABLE,
                _ => Cell::reducing(id, length),
            };
            Self {
                lhs,
                length,
                item_base,
                cell,
            }
        };
        grammar.rules().map(facts).collect()
    }

    #[inline(always)]
    pub(in crate::engine) fn item(self, dot: u32) -> ItemId {
        debug_assert!(dot <= self.length);
        ItemId(match dot {
            0 => self.lhs.index() as u32,
            _ => self.item_base + dot,
        })
    }
}
