//! A cause of conflicts, as `--explain` and `--like` both show it.

use std::io::{self, Write};

use forkline::{Grammar, Item, RuleId, StateId, Table, TerminalId};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use crate::commands::ambiguity::finding::{self, origin};
use crate::output::{Output, Style, paint};
use crate::text::{Spelling, first_few, in_prose, list, plural};

/// Lists are cut to these lengths, unless the user wants them in full.
const CAUSES_SHOWN: usize = 50;
const MEMBERS_SHOWN: usize = 8;
const SHIFTS_SHOWN: usize = 4;
pub(super) const INDENT: &str = "  ";

fn most(few: usize, full: bool) -> usize {
    if full { usize::MAX } else { few }
}

/// How many causes to show.
pub(super) fn shown(full: bool) -> usize {
    most(CAUSES_SHOWN, full)
}

/// `Cause 1 of 2: shift/reduce on "else" in state 4`.
pub(super) fn heading(
    grammar: &Grammar,
    title: &str,
    is_shift: bool,
    cells: &[(StateId, TerminalId)],
    full: bool,
) -> String {
    let sort = if is_shift {
        "shift/reduce"
    } else {
        "reduce/reduce"
    };
    let (states, terminals): (Vec<_>, Vec<_>) = cells.iter().copied().unzip();
    let most = most(MEMBERS_SHOWN, full);
    let (states, count) = some(states, most, |state| state.to_string());
    let (terminals, _) = some(terminals, most, |id| in_prose(grammar, id));
    let noun = if count == 1 { "state" } else { "states" };
    let title = paint(Style::Heading, title);
    format!("{title}: {sort} on {terminals} in {noun} {states}")
}

/// The first of the distinct `members` as a list, and how many there are.
fn some<T: Ord>(mut members: Vec<T>, most: usize, spell: impl Fn(T) -> String) -> (String, usize) {
    members.sort_unstable();
    members.dedup();
    let count = members.len();
    let shown = first_few(members.into_iter(), most, spell);
    (list(&shown, "and"), count)
}

/// The complete items of `rules` in a state.
pub(super) fn reduced(table: &Table, state: StateId, rules: &[RuleId]) -> Vec<Item> {
    let mut items = table.items(state);
    items.retain(|item| {
        let length = table.grammar().rule(item.rule()).rhs().len();
        item.dot() == length && rules.contains(&item.rule())
    });
    items.sort_unstable();
    items
}

/// A line for each of the competing items. `spell` gives an item's text, and the rule that this shows.
pub(super) fn items(
    spelling: &Spelling,
    reduced: &[Item],
    shifts: &[Item],
    full: bool,
    spell: impl Fn(Item) -> (String, RuleId),
) -> Vec<String> {
    let line = |action: &str, item: Item| {
        let (dotted, rule) = spell(item);
        format!(
            "{action:<6}  {dotted}  {}",
            origin(spelling.grammar(), rule)
        )
    };
    let reduction = |&item: &Item| match item.rule() {
        RuleId::START => line("accept", item),
        _ => line("reduce", item),
    };
    let most = most(SHIFTS_SHOWN, full);
    let mut lines = Vec::from_iter(reduced.iter().map(reduction));
    lines.extend(shifts.iter().take(most).map(|&item| line("shift", item)));
    // Several helper rules can stand for one place in a written rule.
    let mut seen = FxHashSet::default();
    lines.retain(|line| seen.insert(line.clone()));
    if shifts.len() > most {
        lines.push(format!(
            "shift   … {}",
            plural(shifts.len() - most, "more item")
        ));
    }
    lines
}

pub(super) fn write(out: &mut Output, heading: &str, lines: &[String]) -> io::Result<()> {
    writeln!(out, "\n{heading}")?;
    for line in lines {
        writeln!(out, "{}{line}", if line.is_empty() { "" } else { INDENT })?;
    }
    Ok(())
}

/// Says how many of `count` causes were not shown, and how many conflicts were not looked at.
pub(super) fn write_rest(
    out: &mut Output,
    count: usize,
    noun: &str,
    left_out: usize,
    full: bool,
) -> io::Result<()> {
    if count > shown(full) {
        let rest = plural(count - CAUSES_SHOWN, &format!("more {noun}"));
        writeln!(out, "\n… {rest}; --full shows all")?;
    }
    match left_out {
        0 => Ok(()),
        rest => writeln!(out, "\n… {} not looked at", plural(rest, "more conflict")),
    }
}

pub(super) fn json(
    grammar: &Grammar,
    cells: &[(StateId, TerminalId)],
    reduced: &[Item],
    shifts: &[Item],
) -> Value {
    let item = |item: &Item| json!({"rule": grammar.rule_number(item.rule()), "dot": item.dot(), "line": finding::line(grammar, item.rule())});
    let cell = |&(state, id): &(StateId, TerminalId)| json!({"state": state.index(), "terminal": grammar.name(id)});
    json!({
        "cells": cells.iter().map(cell).collect::<Value>(),
        "reduce": reduced.iter().map(item).collect::<Value>(),
        "shift": shifts.iter().map(item).collect::<Value>(),
    })
}
