//! How many placeholders an absent `[…]` leaves.

use super::syntax::FEWEST_FOR_HELPERS;
use crate::grammar::Draft;
use crate::notation::ebnf::Expr;
use crate::{Shape, Symbol};

/// The most children that `body` shows, where what Lark puts in a helper rule shows none.
pub(super) fn count(body: &Expr, draft: &Draft) -> u64 {
    let parts = body.parts().iter().map(|part| count(part, draft));
    match body {
        Expr::Child(child) => u64::from(match child.symbol {
            Symbol::Terminal(_) => !child.dropped,
            Symbol::Nonterminal(id) => draft.nonterminals[id.index()].shape != Shape::Inlined,
        }),
        Expr::Choice(_) => parts.fold(0, u64::max),
        Expr::Repeat(element, times) => {
            let copies = times.max.filter(|&max| max < FEWEST_FOR_HELPERS);
            count(element, draft).saturating_mul(copies.unwrap_or(0))
        }
        _ => parts.fold(0, u64::saturating_add),
    }
}
