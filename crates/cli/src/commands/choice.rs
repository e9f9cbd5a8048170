//! What to say of a tool's choices, where a command shows the table or the driver's branches.

use forkline::conventions::{Choice, Grouping};
use forkline::{Grammar, Parser, Rejection, Table};

use crate::failure::Failure;
use crate::options::ParserOptions;
use crate::output::{Message, Print};
use crate::text::clip;

/// What may have taken actions out of a table: precedence, a tool's choices, or both.
pub(super) fn settlers(table: &Table, conjunction: &str) -> String {
    let grammar = table.grammar();
    match grammar
        .tool()
        .filter(|_| grammar.conventions().choice.is_in_table())
    {
        Some(tool) if table.uses_declared_precedence() => {
            format!("precedence {conjunction} the choices of {tool}")
        }
        Some(tool) => format!("the choices of {tool}"),
        None => "precedence".to_owned(),
    }
}

/// Whether the grammar's tool rejects an input that priorities leave ambiguous.
pub(super) fn rejects_ties(grammar: &Grammar) -> bool {
    grammar.conventions().choice == Choice::PriorityOrRejection
}

/// What a tool, or precedence, does once the driver has accepted an input.
pub(super) enum Afterwards {
    Nothing,
    /// It takes some of the readings. This says which.
    Takes(String),
    /// It rejects the input as ambiguous.
    Rejects(Rejection),
}

pub(super) fn afterwards(
    options: &ParserOptions,
    parser: &Parser,
    text: &str,
) -> Result<Afterwards, Failure> {
    const DERIVATION_WIDTH: usize = 200;
    let choice = parser.grammar().conventions().choice;
    let in_forest = choice != Choice::EveryReading && !choice.is_in_table();
    let Some(tool) = parser.grammar().tool().filter(|_| in_forest) else {
        return regrouping(parser, text);
    };
    let forest = match parser.parse(text) {
        Ok(forest) => forest,
        Err(error) => {
            return match error.rejection() {
                Some(it) if it.ambiguous().is_some() => Ok(Afterwards::Rejects(it.clone())),
                Some(_) => Ok(Afterwards::Nothing),
                None => Err(error.into()),
            };
        }
    };
    let before = options.before_choices(parser)?;
    let had_several = before.parse(text).is_ok_and(|all| all.is_ambiguous());
    let Some(taken) = forest.derivations().next().filter(|_| had_several) else {
        return Ok(Afterwards::Nothing);
    };
    let rules = taken?.to_string();
    Ok(Afterwards::Takes(format!(
        "the branches accept several readings, of which {tool} then takes derivation {}",
        clip(&rules, DERIVATION_WIDTH)
    )))
}

/// Says so if the branches accept groupings of operators that precedence then rules out.
fn regrouping(parser: &Parser, text: &str) -> Result<Afterwards, Failure> {
    if parser.table().grouping() == Grouping::None {
        return Ok(Afterwards::Nothing);
    }
    let (Ok(all), Ok(grouped)) = (
        parser.run().before_choices().parse(text),
        parser.parse(text),
    ) else {
        return Ok(Afterwards::Nothing);
    };
    Ok(match (all.count()?, grouped.count()?) {
        (all, left) if all != left => Afterwards::Takes(format!(
            "the branches accept {all} readings, of which the precedence of operators then leaves {left}"
        )),
        _ => Afterwards::Nothing,
    })
}

impl Afterwards {
    /// Says what is taken, or gives the rejection.
    pub(super) fn announce(self) -> Option<Rejection> {
        match self {
            Self::Nothing => None,
            Self::Takes(words) => {
                Message::note(words).print();
                None
            }
            Self::Rejects(rejection) => Some(rejection),
        }
    }
}
