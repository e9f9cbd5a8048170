//! When to cut a branch whose stack grows without reading.
//!
//! In `S → ASb | x, A → ε` a branch can push any number of empty `A`s. A repeated state proves
//! nothing, since `xbbb` needs three. Nor does each repeat cost a token: a state can repeat on
//! account of items that the branch will never use.
//!
//! What does hold is that every empty symbol on the stack must become the child of a node around
//! the top, and that two such nodes of one nonterminal form a loop unless a token lies between their
//! ends. So the search here closes the run of empty symbols from the top down, by the kernel items
//! of its states, and counts the tokens that this needs at least. The branch is cut only if the
//! input has too few. A taller run needs more, so every branch ends.

use forkline_table::{NonterminalId, StateId, Symbol, Table};
use rustc_hash::FxHashMap;

use super::repeat::{Likeness, Repeat};
use super::stacks::{BranchStacks, CellId};

/// The sets of nonterminals can be exponentially many. Past this many tries the branch goes on.
const SEARCH_STEPS: usize = 4_000;

/// A node around the top that is complete.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Closed {
    /// How many cells it covers.
    cells: usize,
    nonterminal: NonterminalId,
    /// The nodes over its stretch that could be part of a loop, sorted.
    nested: Vec<Likeness>,
}

/// Whether a loop-free tree may still come of the stack under `top`.
pub(super) fn may_close(
    table: &Table,
    repeat: Repeat,
    stacks: &BranchStacks,
    top: CellId,
    tokens_left: usize,
) -> bool {
    let (grammar, analysis) = (table.grammar(), table.analysis());
    let states: Vec<StateId> = stacks.since_last_read(top).map(|cell| cell.state).collect();
    let empty_cells = states.len() - 1;
    let Some(Symbol::Nonterminal(nonterminal)) = stacks[top].symbol else {
        return true;
    };
    let likeness = |id, cells: usize| repeat.likeness(id, states[cells.min(empty_cells)]);
    let alone = |id, cells| Vec::from_iter(analysis.is_looping(id).then(|| likeness(id, cells)));

    let first = Closed {
        cells: 1,
        nonterminal,
        nested: alone(nonterminal, 1),
    };
    let mut pending = vec![(first, 0)];
    let mut fewest_tokens = FxHashMap::default();
    for _ in 0..SEARCH_STEPS {
        let Some((closed, tokens)) = pending.pop() else {
            return false;
        };
        if closed.cells >= empty_cells {
            return true;
        }
        let Some(state) = table.goto(states[closed.cells], closed.nonterminal) else {
            continue;
        };
        for (item, _) in table.kernel(state) {
            let rule = grammar.rule(item.rule());
            let (lhs, rest) = (rule.lhs(), &rule.rhs()[item.dot()..]);
            let cells = closed.cells + item.dot() - 1;
            let mut reach = |nested, tokens| {
                let parent = Closed {
                    cells,
                    nonterminal: lhs,
                    nested,
                };
                let fewest = fewest_tokens.get(&parent);
                if tokens <= tokens_left && fewest.is_none_or(|&fewest| tokens < fewest) {
                    fewest_tokens.insert(parent.clone(), tokens);
                    pending.push((parent, tokens));
                }
            };
            let needs_token = |&&symbol: &&Symbol| !analysis.is_nullable(symbol);
            let needed = rest.iter().filter(needs_token).count();
            if rest.iter().any(|&symbol| can_read(table, symbol)) {
                reach(alone(lhs, cells), tokens + needed.max(1));
            }
            match closed.nested.binary_search(&likeness(lhs, cells)) {
                _ if needed > 0 => {}
                // The parent reaches below the run, so its stretch is longer.
                _ if cells > empty_cells => return true,
                Ok(_) => {}
                Err(place) => {
                    let mut nested = closed.nested.clone();
                    nested.splice(place..place, alone(lhs, cells));
                    reach(nested, tokens);
                }
            }
        }
    }
    // Each goto has at most one node for each end, and each node takes at most one rule's cells.
    let lengths = grammar.rules().map(|rule| grammar.rule(rule).rhs().len());
    let longest = lengths.max().unwrap_or(0);
    let gotos: usize = table.states().map(|state| table.gotos(state).count()).sum();
    let nodes = gotos.saturating_mul(tokens_left + 1);
    empty_cells <= nodes.saturating_mul(longest)
}

/// Whether it derives anything but the empty word.
fn can_read(table: &Table, symbol: Symbol) -> bool {
    match symbol {
        Symbol::Terminal(_) => true,
        Symbol::Nonterminal(id) => table.analysis().first(id).next().is_some(),
    }
}
