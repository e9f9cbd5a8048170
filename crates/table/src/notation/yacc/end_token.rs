//! Rules that name the end of input, as `unit: items END` does after `%token END 0`.
//!
//! Bison's lexer hands that token over at the end as often as it is asked for. Where nothing can
//! follow it in any rule, it therefore reads just as the empty word does.

use crate::{Draft, Symbol, TerminalId};

/// Whether `end` stands only in rules with `error`. No sentence uses those, so it can stay a terminal.
pub(super) fn is_only_for_recovery(draft: &Draft, end: TerminalId) -> bool {
    let mut with_end = draft
        .rules
        .iter()
        .filter(|rule| rule.rhs.contains(&end.into()));
    let error = draft.error_terminal;
    error.is_some_and(|error| with_end.all(|rule| rule.rhs.contains(&error.into())))
}

/// Whether `end` is last wherever it stands, and so is every nonterminal that can hold it.
pub(super) fn is_always_last(draft: &Draft, end: TerminalId) -> bool {
    let slot = |symbol: Symbol| match symbol {
        Symbol::Nonterminal(id) => Some(id.index()),
        Symbol::Terminal(id) => (id == end).then_some(draft.nonterminals.len()),
    };
    let slots = draft.nonterminals.len() + 1;
    let mut is_followed = vec![false; slots];
    let mut holders = vec![Vec::new(); slots];
    for rule in &draft.rules {
        let Some((&last, others)) = rule.rhs.split_last() else {
            continue;
        };
        for slot in others.iter().filter_map(|&symbol| slot(symbol)) {
            is_followed[slot] = true;
        }
        if let Some(slot) = slot(last) {
            holders[slot].push(rule.lhs.index());
        }
    }
    let mut pending = vec![slots - 1];
    while let Some(slot) = pending.pop() {
        if is_followed[slot] {
            return false;
        }
        pending.append(&mut holders[slot]);
    }
    true
}
