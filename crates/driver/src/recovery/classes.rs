//! Sorting the terminals that could be inserted at a place into classes, so that one of each is tried.
//!
//! In SQL, some 400 keywords may stand wherever a name may. The same reductions precede them, and the same
//! states shift them. Given the token that follows, each then dies or becomes a name by a chain rule, which
//! leaves no trace of it on the stack. So the walk on from one is the walk on from all.

use forkline_table::conventions::TokenChoice;
use forkline_table::{StateId, Table, TerminalId};
use rustc_hash::FxHashMap;

use super::walker::Walker;
use crate::Error;
use crate::engine::{Probe, Transition};
use crate::source::{Cursor, Offers, Source};

/// A terminal that could be inserted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Insertable {
    pub(super) terminal: TerminalId,
    /// Classes are numbered from 0 in the order of their first terminals.
    pub(super) class: usize,
}

/// The terminals that could be inserted at the walker's place, ascending. Those of one class lead to the
/// same stacks after one more level, if the input goes on at any of the places in `resumes`.
pub(super) fn insertable(
    walker: &mut Walker<'_, '_, impl Source>,
    resumes: impl IntoIterator<Item = Cursor>,
) -> Result<Vec<Insertable>, Error> {
    walker.work += 1;
    let (table, probe) = (walker.stepper.table(), walker.stepper.expected()?);
    // Such a lexer's token depends on all else that the state expects.
    let is_contextual = table.grammar().conventions().token_choice == TokenChoice::FirstInOrder
        || walker.gaps.is_some();
    let count = shifts(&probe)
        .take(walker.stepper.classed_terminals())
        .count();
    if count == walker.stepper.classed_terminals()
        && !is_contextual
        && let Some(lookaheads) = lookaheads(walker.source, resumes)?
    {
        return Ok(classify(table, &probe, &lookaheads));
    }
    let terminals = shifts(&probe).map(|shifts| shifts[0].terminal);
    let alone = |(class, terminal)| Insertable { terminal, class };
    Ok(terminals.enumerate().map(alone).collect())
}

/// The shifts of each terminal that has any.
fn shifts(probe: &Probe) -> impl Iterator<Item = &[Transition]> {
    probe.exits().filter(|exits| exits[0].to.is_some())
}

/// Every terminal that might be read next at these places. `None` if that forks on skipping.
fn lookaheads(
    source: &mut impl Source,
    places: impl IntoIterator<Item = Cursor>,
) -> Result<Option<Vec<TerminalId>>, Error> {
    let (mut terminals, mut offers) = (Vec::new(), Offers::default());
    for place in places {
        let mut next = Some(place);
        while let Some(at) = next {
            source.offers(at, None, &mut offers)?;
            if offers.forks_on_skipping() {
                return Ok(None);
            }
            terminals.extend(offers.lexemes.iter().map(|lexeme| lexeme.token.terminal));
            next = offers.skip();
        }
    }
    terminals.sort_unstable();
    terminals.dedup();
    Ok(Some(terminals))
}

fn classify(table: &Table, probe: &Probe, lookaheads: &[TerminalId]) -> Vec<Insertable> {
    let before = probe.lookahead_classes(table);
    let mut classes: FxHashMap<Vec<u32>, usize> = FxHashMap::default();
    let (mut found, mut count) = (Vec::new(), 0);
    // All that a walk can notice of a terminal, as numbers.
    let mut signature = Vec::new();
    for shifts in shifts(probe) {
        let terminal = shifts[0].terminal;
        signature.clear();
        signature.push(before[terminal.index()]);
        let leaves_no_trace = shifts.iter().enumerate().all(|(index, shift)| {
            // Shifts into one state share their top.
            let shared = shifts[..index].iter().position(|it| it.to == shift.to);
            signature.extend([shift.from.index() as u32, shared.unwrap_or(index) as u32]);
            let add_rules = |to| add_chain_rules(table, to, lookaheads, &mut signature);
            shared.is_some() || shift.to.is_some_and(add_rules)
        });
        let known = classes.get(&signature).filter(|_| leaves_no_trace);
        let class = known.copied().unwrap_or(count);
        if class == count {
            classes.extend(leaves_no_trace.then(|| (signature.clone(), class)));
            count += 1;
        }
        found.push(Insertable { terminal, class });
    }
    found
}

/// Adds each lookahead with each nonterminal that a state makes before it, if chain rules are all that the
/// state has for the lookaheads.
fn add_chain_rules(
    table: &Table,
    state: StateId,
    lookaheads: &[TerminalId],
    signature: &mut Vec<u32>,
) -> bool {
    for (rule, set) in table.reductions(state) {
        let rule = table.grammar().rule(rule);
        for lookahead in lookaheads.iter().filter(|&&it| set.contains(it)) {
            if rule.rhs().len() != 1 {
                return false;
            }
            signature.extend([lookahead.index() as u32, rule.lhs().index() as u32]);
        }
    }
    signature.push(u32::MAX);
    lookaheads
        .iter()
        .all(|&it| table.shift(state, it).is_none())
}
