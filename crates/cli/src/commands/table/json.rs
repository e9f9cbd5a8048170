//! The table as one line of JSON, written as it is walked.

use std::io::{self, Write};

use forkline::{ConflictCounts, Grammar, Item, Pattern, StateId, Symbol, TableKind, TerminalSet};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::View;
use crate::output::Output;
use crate::output::json::write_value;
use crate::text::{end_last, quote};

/// The names of symbols as the keys of JSON objects.
pub(crate) struct Names {
    grammar: Grammar,
    terminals: Vec<String>,
}

impl Names {
    /// A literal is named by its text, and quoted only if another terminal has that name too.
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let mut uses = FxHashMap::<&str, usize>::default();
        for id in grammar.terminals() {
            *uses.entry(grammar.name(id)).or_default() += 1;
        }
        let name = |id| match (grammar.name(id), grammar.terminal(id).pattern()) {
            (name, Some(Pattern::Literal(text))) if uses[name] > 1 && text == name => quote(name),
            (name, Some(Pattern::CaselessLiteral(_))) if uses[name] > 1 => quote(name) + "i",
            (name, _) => name.to_owned(),
        };
        Self {
            grammar: grammar.clone(),
            terminals: grammar.terminals().map(name).collect(),
        }
    }

    pub(crate) fn of(&self, symbol: impl Into<Symbol>) -> &str {
        match symbol.into() {
            Symbol::Terminal(id) => &self.terminals[id.index()],
            symbol => self.grammar.name(symbol),
        }
    }

    pub(crate) fn array(&self, symbols: impl IntoIterator<Item = impl Into<Symbol>>) -> Value {
        symbols.into_iter().map(|symbol| self.of(symbol)).collect()
    }
}

/// A kind as `--kind` spells it.
pub(crate) fn kind_name(kind: TableKind) -> &'static str {
    let known = crate::options::KINDS.iter().find(|entry| entry.1 == kind);
    known.map_or("other", |entry| entry.0)
}

pub(crate) fn conflicts_json(counts: ConflictCounts) -> Value {
    json!({"shift_reduce": counts.shift_reduce(), "reduce_reduce": counts.reduce_reduce()})
}

pub(super) fn write(out: &mut Output, view: &View) -> io::Result<()> {
    let (table, grammar) = (&view.table, view.table.grammar());
    let names = Names::new(grammar);
    write!(out, r#"{{"kind":"{}","rules":["#, kind_name(table.kind()))?;
    separated(out, grammar.rules().skip(1), |out, id| {
        let rule = grammar.rule(id);
        let (lhs, rhs) = (
            names.of(rule.lhs()),
            names.array(rule.rhs().iter().copied()),
        );
        write_value(out, &json!({"number": id.index(), "lhs": lhs, "rhs": rhs}))
    })?;
    let conflicts = conflicts_json(table.conflict_counts());
    write!(out, r#"],"conflicts":{conflicts},"states":["#)?;
    separated(out, table.states(), |out, state| {
        out.write_all(br#"{"actions":{"#)?;
        separated(out, end_last(table.terminals(state)), |out, terminal| {
            write_value(out, names.of(terminal))?;
            out.write_all(b":[")?;
            let actions = table.actions(state, terminal);
            separated(out, actions, |out, action| write!(out, "\"{action}\""))?;
            out.write_all(b"]")
        })?;
        out.write_all(br#"},"goto":{"#)?;
        separated(out, table.gotos(state), |out, (nonterminal, target)| {
            write_value(out, names.of(nonterminal))?;
            write!(out, ":{target}")
        })?;
        out.write_all(b"}")?;
        for (key, value) in details(view, &names, state) {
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
fn details(view: &View, names: &Names, state: StateId) -> Vec<(&'static str, Value)> {
    if !view.shows_items {
        return Vec::new();
    }
    let table = &view.table;
    let terminals = |set: &TerminalSet| names.array(end_last(set.iter()));
    let place = |item: Item| json!({"rule": item.rule().index(), "dot": item.dot()});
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
    let prefix = names.array(table.viable_prefix(state));
    let mut fields = vec![("prefix", prefix), ("items", items.into())];
    if let Some(merges) = &view.merges {
        let merged = merges.of(table, state).iter().map(|state| state.index());
        fields.push(("merges", merged.collect()));
    }
    fields
}
