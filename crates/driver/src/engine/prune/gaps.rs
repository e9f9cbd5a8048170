//! The choices between two neighbours on the stack.
//!
//! They belong to rules that are not reduced yet. But a state's items are all the rules that can still
//! apply, so whatever those agree on is known already.

use forkline_table::{StateId, Symbol, Table};
use rustc_hash::FxHashMap;

use crate::forest::Part;

/// Choices in order. Where the rules disagree, the last part is [`Part::Unknown`].
type Gap = Vec<Part>;

/// For the states that were asked about, the gap before each symbol that can follow.
#[derive(Debug, Default)]
pub(super) struct Gaps(FxHashMap<StateId, FxHashMap<Symbol, Gap>>);

impl Gaps {
    /// The choices between the symbols that lead to a state and to the one above it.
    pub(super) fn between(&mut self, table: &Table, below: StateId, above: StateId) -> &[Part] {
        let gaps = self.0.entry(below).or_insert_with(|| after(table, below));
        let gap = table.symbol(above).and_then(|symbol| gaps.get(&symbol));
        gap.map_or(&[Part::Unknown], Vec::as_slice)
    }
}

/// Follows the state's closure until no gap changes. A gap that changes only gets less known.
fn after(table: &Table, state: StateId) -> FxHashMap<Symbol, Gap> {
    let (grammar, mut gaps) = (table.grammar(), FxHashMap::<Symbol, Gap>::default());
    let kernel = table.kernel(state).into_iter();
    let mut pending = Vec::from_iter(kernel.map(|(item, _)| (item.rule(), item.dot(), Gap::new())));
    while let Some((rule, dot, mut gap)) = pending.pop() {
        let Some(&symbol) = grammar.rule(rule).rhs().get(dot) else {
            continue;
        };
        if gap.last() != Some(&Part::Unknown) {
            let here = grammar.rule(rule).choices().iter().filter(|it| it.0 == dot);
            gap.extend(here.map(|&(_, rank)| Part::Choice(rank)));
        }
        if let Some(other) = gaps.get(&symbol) {
            if *other != gap {
                let agreed = |(a, b): &(&Part, &Part)| a == b && **a != Part::Unknown;
                gap.truncate(gap.iter().zip(other).take_while(agreed).count());
                gap.push(Part::Unknown);
            }
            if *other == gap {
                continue;
            }
        }
        if let Symbol::Nonterminal(id) = symbol {
            let rules = grammar.nonterminal(id).rules().iter();
            pending.extend(rules.map(|&rule| (rule, 0, gap.clone())));
        }
        gaps.insert(symbol, gap);
    }
    gaps
}
