//! The table as one line of JSON, written as it is walked.

use std::io::{self, Write};

use forkline::{Item, StateId, TerminalSet};
use serde_json::{Value, json};

use super::View;
use crate::options::kind_name;
use crate::output::Output;
use crate::output::json::write_value;
use crate::output::values::{conflicts_json, names_json};
use crate::text::{Cells, end_last};

pub(super) fn write(out: &mut Output, view: &View) -> io::Result<()> {
    let (table, grammar) = (&view.table, view.table.grammar());
    write!(out, r#"{{"kind":"{}","rules":["#, kind_name(table.kind()))?;
    separated(out, view.spelling.own_rules(), |out, id| {
        let rule = grammar.rule(id);
        let (lhs, rhs) = (
            grammar.name(rule.lhs()),
            names_json(grammar, rule.rhs().iter().copied()),
        );
        write_value(
            out,
            &json!({"number": grammar.rule_number(id), "lhs": lhs, "rhs": rhs}),
        )
    })?;
    let conflicts = conflicts_json(table.conflict_counts());
    write!(out, r#"],"conflicts":{conflicts},"states":["#)?;
    separated(out, table.states(), |out, state| {
        out.write_all(br#"{"actions":{"#)?;
        separated(out, end_last(table.terminals(state)), |out, terminal| {
            write_value(out, grammar.name(terminal))?;
            out.write_all(b":[")?;
            let actions = table.actions(state, terminal);
            separated(out, actions, |out, action| {
                write!(out, "\"{}\"", Cells::Sr.action(grammar, action))
            })?;
            out.write_all(b"]")
        })?;
        out.write_all(br#"},"goto":{"#)?;
        separated(out, table.gotos(state), |out, (nonterminal, target)| {
            write_value(out, grammar.name(nonterminal))?;
            write!(out, ":{target}")
        })?;
        out.write_all(b"}")?;
        for (key, value) in details(view, state) {
            write!(out, ",\"{key}\":")?;
            write_value(out, &value)?;
        }
        out.write_all(b"}")
    })?;
    writeln!(out, "]}}")
}

fn separated<T>(
    out: &mut Output,
    items: impl Iterator<Item = T>,
    mut write: impl FnMut(&mut Output, T) -> io::Result<()>,
) -> io::Result<()> {
    for (index, item) in items.enumerate() {
        if index > 0 {
            out.write_all(b",")?;
        }
        write(out, item)?;
    }
    Ok(())
}

/// The fields that `--items` and `--explain` add to a state.
fn details(view: &View, state: StateId) -> Vec<(&'static str, Value)> {
    if !view.shows_items {
        return Vec::new();
    }
    let (table, grammar) = (&view.table, view.table.grammar());
    let terminals = |set: &TerminalSet| names_json(grammar, end_last(set.iter()));
    let place = |item: Item| json!({"rule": grammar.rule_number(item.rule()), "dot": item.dot()});
    let items = table.lookaheads(state).into_iter().map(|(item, set)| {
        let mut object = place(item);
        object["kernel"] = item.is_kernel().into();
        object["lookaheads"] = terminals(&set);
        object
    });
    let mut items: Vec<Value> = items.collect();
    if view.explains {
        for (item, (_, sources)) in items.iter_mut().zip(table.lookahead_sources(state)) {
            let sources = sources.iter().map(|source| {
                let mut object = place(source.item());
                object["state"] = source.state().index().into();
                object["spontaneous"] = source.is_spontaneous().into();
                object["lookaheads"] = terminals(source.terminals());
                object
            });
            item["sources"] = sources.collect();
        }
    }
    let prefix = names_json(grammar, table.viable_prefix(state));
    let mut fields = vec![("prefix", prefix), ("items", items.into())];
    if let Some(merges) = &view.merges {
        let merged = merges.of(table, state).iter().map(|state| state.index());
        fields.push(("merges", merged.collect()));
    }
    fields
}
