//! The choices that are made after the parse, and not in the table: a [`Tool`](crate::Tool)'s, and the
//! last of the grouping of operators.
//!
//! The engine has already said that the input is a sentence. If its forest has one derivation, there
//! is nothing to choose.
//!
//! Lark takes, at each node, the reading of the highest priority and then of the earliest rule. Between
//! readings by one rule it takes the first that its Earley parser happened to find, and that order
//! depends on items which lead nowhere, so no forest shows it. The [`chart`] therefore goes through
//! the input in Lark's order, and [`readings`] picks one of what it finds. [`earley`] gives the rest of
//! Lark's answers from that chart, with [`acyclic`] for every reading.

mod acyclic;
mod chart;
mod earley;
pub(crate) mod noignore;
mod readings;

use forkline_table::Table;
use forkline_table::conventions::{Choice, Grouping};

pub use self::acyclic::{AcyclicForest, LastChild, PackedReading};
pub use self::earley::{DeadEnd, EarleyInput, EarleyOutcome, Step, Wanted};
use crate::engine::Meter;
use crate::source::Source;
use crate::{Error, ErrorKind, Forest, Rejection};

/// Narrows the forest of `source` as its grammar's conventions say.
pub(crate) fn apply<'a>(
    table: &Table,
    forest: Forest<'a>,
    source: &mut impl Source,
    mut meter: Meter<'_>,
) -> Result<Forest<'a>, Error> {
    let (grammar, choice) = (forest.grammar(), forest.grammar().conventions().choice);
    let forest = match (table.grouping(), choice) {
        // To take an operator early is a lesser choice than to leave it.
        (Grouping::None, _) | (Grouping::Operands, Choice::Least) => forest,
        _ => forest.grouped()?,
    };
    match choice {
        Choice::Least => forest.least(table.analysis().has_loops()),
        // The table has no conflict, but the text can be cut into tokens in several ways.
        Choice::ShiftThenEarlierRule if forest.is_ambiguous() => forest.first_derivation_only(),
        Choice::PriorityThenOrder if needs_chart(&forest) => {
            let readings = chart::fill(table, source, &mut meter)?.0.ok_or_else(|| {
                let message =
                    "the parser accepts this input, but Lark's order finds no reading of it";
                Error::new(ErrorKind::Argument, message)
            })?;
            Ok(forest.with_sppf(readings.choose(grammar, forest.limits())?))
        }
        Choice::PriorityOrRejection if forest.is_ambiguous() => {
            let preferred = forest.prioritized()?;
            let Some(first) = preferred.ambiguities().first().copied() else {
                return Ok(preferred);
            };
            let rejection = Rejection {
                span: first.span(),
                location: first.location(),
                found: first.node().text().to_owned(),
                terminal: None,
                expected: Vec::new(),
                ambiguous: Some(first.nonterminal()),
                must_be_adjacent: false,
            };
            Err(Error::rejected(rejection, grammar))
        }
        _ => Ok(forest),
    }
}

/// Whether Lark may find more than one reading.
fn needs_chart(forest: &Forest) -> bool {
    forest.is_ambiguous() || forest.stats().has_left_out_tokens
}
