//! The grammar as it was read: G = (terminals, nonterminals, rules, start).

use std::collections::BTreeMap;
use std::io;

use forkline::conventions::TokenChoice;
use forkline::{Associativity, Grammar, Notation, RuleId, Table, TerminalId};

use super::{Cut, member};
use crate::commands::table::write_rules;
use crate::document::{Column, Document, Grid};
use crate::text::{Spelling, grouped};

const FEW_RULES: usize = 20;

pub(super) fn write(
    document: &mut Document<'_>,
    table: &Table,
    spelling: &Spelling,
    cut: Cut,
) -> io::Result<()> {
    let grammar = table.grammar();
    document.paragraph(reading(grammar))?;
    document.heading("G = (terminals, nonterminals, rules, start)")?;
    let (ignored, terminals): (Vec<_>, Vec<_>) =
        (grammar.terminals().skip(1)).partition(|&id| grammar.terminal(id).is_ignored());
    let set = |ids: &[TerminalId]| cut.set(ids.iter().map(|&id| member(spelling, id)));
    let nonterminals = grammar.nonterminals().skip(1);
    let start_rule = match grammar.is_augmented() {
        true => format!("start rule {}", spelling.number(RuleId::START)),
        false => "added rule 0".to_owned(),
    };
    let mut parts = vec![
        ("terminals", set(&terminals)),
        (
            "nonterminals",
            cut.set(nonterminals.map(|id| member(spelling, id))),
        ),
        (
            "rules",
            format!(
                "{}, and the {start_rule}",
                grouped(grammar.rules().len() - 1)
            ),
        ),
        ("start", spelling.painted(grammar.start())),
    ];
    if !ignored.is_empty() {
        parts.push(("ignored", set(&ignored)));
    }
    let grid = Grid::list([Column::left("part"), Column::left("value")]);
    let row = |(name, value): &(&str, String)| vec![(*name).to_owned(), value.clone()];
    document.grid(&grid, || parts.iter().map(row))?;

    document.heading("Rules")?;
    let shown = cut.rows(grammar.rules().len(), FEW_RULES);
    write_rules(document, spelling, table.analysis(), shown)?;
    Cut::note_rest(document, grammar.rules().len() - shown, "rule")?;

    let levels = precedence_levels(grammar);
    if !levels.is_empty() {
        document.heading("Precedence, loosest first")?;
        let row = |(name, ids): &(&str, Vec<TerminalId>)| vec![(*name).to_owned(), set(ids)];
        document.grid(&grid, || levels.values().map(row))?;
    }
    Ok(())
}

fn reading(grammar: &Grammar) -> &'static str {
    match grammar.notation() {
        Some(Notation::Compact) => {
            "Read as compact textbook notation: symbols need no spaces between them."
        }
        Some(Notation::Textbook) => "Read as textbook notation, with spaces between symbols.",
        Some(Notation::Lark) => "Read as Lark; helper rules spell out repetitions and options.",
        Some(Notation::Yacc) => {
            "Read as Yacc; code is skipped, and a mid-rule action is an empty rule."
        }
        Some(Notation::Abnf) => "Read as ABNF; helper rules spell out repetitions and options.",
        Some(Notation::Ebnf) if grammar.conventions().token_choice == TokenChoice::Longest => {
            "Read as EBNF; the rules that spell tokens are terminals, and text between those is skipped."
        }
        Some(Notation::Ebnf) => {
            "Read as EBNF; the input is read a character at a time, and nothing is skipped."
        }
        Some(Notation::Antlr) => "Read as ANTLR; helper rules spell out repetitions and options.",
        _ => "Read.",
    }
}

/// The terminals of each level, with the directive that declared it.
fn precedence_levels(grammar: &Grammar) -> BTreeMap<u32, (&'static str, Vec<TerminalId>)> {
    let mut levels = BTreeMap::new();
    for id in grammar.terminals() {
        if let Some(precedence) = grammar.terminal(id).precedence() {
            let directive = match precedence.associativity() {
                Associativity::Left => "%left",
                Associativity::Right => "%right",
                Associativity::NonAssociative => "%nonassoc",
                _ => "%precedence",
            };
            let level = levels.entry(precedence.level());
            level.or_insert((directive, Vec::new())).1.push(id);
        }
    }
    levels
}
