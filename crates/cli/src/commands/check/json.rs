//! What `check` says, as one JSON object.

use forkline::{Table, TerminalId};
use serde_json::{Map, Value, json};

use super::classes::Classes;
use super::symbols;
use crate::options::{NOTATIONS, kind_name};
use crate::output::values::{conflicts_json, names_json};
use crate::text::end_last;

pub(super) fn object(table: &Table, classes: Option<&Classes>, full: bool) -> Value {
    let (grammar, analysis) = (table.grammar(), table.analysis());
    let notation = NOTATIONS
        .iter()
        .find(|entry| Some(entry.1) == grammar.notation());
    let is_ignored = |rule| grammar.nonterminal(grammar.rule(rule).lhs()).is_ignored();
    let useless = grammar
        .rules()
        .filter(|&rule| !analysis.is_useful(rule) && !is_ignored(rule));
    let mut object = json!({
        "rules": grammar.rules().len() - 1,
        "states": table.states().len(),
        "conflicts": conflicts_json(table.conflict_counts()),
        "kind": kind_name(table.kind()),
        "notation": notation.map(|entry| entry.0),
        "start": grammar.name(grammar.start()),
        "terminals": grammar.terminals().len() - 1,
        "nonterminals": grammar.nonterminals().len() - 1,
        "useless_rules": Value::from_iter(useless.map(|rule| grammar.rule_number(rule))),
    });
    for (name, ids) in symbols::properties(grammar, analysis) {
        object[name] = names_json(grammar, ids);
    }
    if let Some(expected) = grammar.expected_conflicts() {
        object["expected"] = conflicts_json(expected);
    }
    if full {
        let by_nonterminal = |set: &dyn Fn(_) -> Vec<TerminalId>| {
            let entry = |id| {
                (
                    grammar.name(id).to_owned(),
                    names_json(grammar, end_last(set(id).into_iter())),
                )
            };
            Map::from_iter(grammar.nonterminals().skip(1).map(entry))
        };
        object["first"] = by_nonterminal(&|id| analysis.first(id).collect()).into();
        object["follow"] = by_nonterminal(&|id| analysis.follow(id).collect()).into();
    }
    if let Some(classes) = classes {
        let verdicts = classes.all.iter().map(|c| (kind_name(c.kind), c.holds));
        object["classes"] = verdicts.collect();
        object["lr0_needs_end_marker"] = classes.needs_end_marker.into();
    }
    object
}
