//! FIRST and FOLLOW, and the nullable, useless and looping nonterminals.

use std::io;

use forkline::{Analysis, Grammar, NonterminalId, TerminalId};

use super::{Cut, member};
use crate::document::{Column, Document, Grid};
use crate::text::{Spelling, end_last};

const FEW_NONTERMINALS: usize = 12;

/// The nonterminals with each property, under its name.
pub(super) fn properties(
    grammar: &Grammar,
    analysis: &Analysis,
) -> [(&'static str, Vec<NonterminalId>); 4] {
    let those = |has: &dyn Fn(&Analysis, NonterminalId) -> bool| {
        let written = grammar.nonterminals().skip(1);
        written.filter(|&id| has(analysis, id)).collect()
    };
    [
        ("nullable", those(&Analysis::is_nullable)),
        ("unproductive", those(&|a, id| !a.is_productive(id))),
        (
            "unreachable",
            those(&|a, id| {
                a.is_productive(id) && !a.is_reachable(id) && !grammar.nonterminal(id).is_ignored()
            }),
        ),
        ("looping", those(&Analysis::is_looping)),
    ]
}

pub(super) fn write(
    document: &mut Document<'_>,
    analysis: &Analysis,
    spelling: &Spelling,
    cut: Cut,
) -> io::Result<()> {
    let grammar = spelling.grammar();
    let count = grammar.nonterminals().len() - 1;
    let shown = cut.rows(count, FEW_NONTERMINALS);
    let members = |terminals: Vec<TerminalId>| {
        Vec::from_iter(end_last(terminals.into_iter()).map(|id| member(spelling, id)))
    };
    let row = |id: NonterminalId| {
        let mut first = members(analysis.first(id).collect());
        first.extend(analysis.is_nullable(id).then(|| "ε".to_owned()));
        let follow = members(analysis.follow(id).collect());
        let [first, follow] = [first, follow].map(|set| cut.narrow_set(set.into_iter()));
        vec![spelling.painted(id), first, follow]
    };
    let grid = Grid::new(["nonterminal", "FIRST", "FOLLOW"].map(Column::left));
    document.grid(&grid, || {
        grammar.nonterminals().skip(1).take(shown).map(row)
    })?;
    Cut::note_rest(document, count - shown, "nonterminal")?;

    document.heading("Nonterminals")?;
    let properties = properties(grammar, analysis);
    let row = |(name, ids): &(&str, Vec<NonterminalId>)| {
        let meaning = match *name {
            "unproductive" => "  useless: they derive nothing",
            "unreachable" => "  useless: no sentence has them",
            "looping" => {
                "  they derive themselves, so an input can have infinitely many derivations"
            }
            _ => "",
        };
        let value = match ids.is_empty() {
            true => "none".to_owned(),
            false => cut.set(ids.iter().map(|&id| spelling.painted(id))) + meaning,
        };
        vec![(*name).to_owned(), value]
    };
    let grid = Grid::list([Column::left("property"), Column::left("nonterminals")]);
    document.grid(&grid, || properties.iter().map(row))
}
