//! An ambiguous sentence as text and as JSON.

use forkline::ambiguity::Finding;
use forkline::{Derivation, Grammar, RuleId, Symbol, TerminalId};
use serde_json::{Value, json};

use super::trees;
use crate::output::values::{names_json, rules_json};
use crate::output::{Style, paint};
use crate::text::{Spelling, escape, side_by_side};

/// What follows the sentence itself: its text, the rules where the trees part, and the trees.
pub(in crate::commands) fn lines(
    spelling: &Spelling,
    finding: &Finding,
    width: usize,
) -> Vec<String> {
    let grammar = spelling.grammar();
    let mut lines = Vec::new();
    if let Some(text) = finding
        .text()
        .filter(|text| !names_all(grammar, text, finding.terminals()))
    {
        lines.push(format!("as text: {}", escape(text)));
    }
    if !finding.is_shortest() {
        lines.push("the steps ran out before all shorter sentences were tried".to_owned());
    }
    let trees = finding.derivations().each_ref().map(Derivation::raw_tree);
    let nodes = trees::parting(finding, &trees);
    // A rule's own right side may be a helper for its repetitions: the children say more.
    let [one, other] = nodes.map(|node| {
        let children: Vec<Symbol> = node.children().map(|child| child.symbol()).collect();
        let origin = node.rule().map(|rule| origin(grammar, rule));
        format!(
            "  {} → {}  {}",
            spelling.painted(node.symbol()),
            spelling.symbols(&children),
            origin.unwrap_or_default()
        )
    });
    let part = spelling.terminals(
        finding.terminals()[finding.parting().stretch()]
            .iter()
            .copied(),
    );
    if one == other {
        lines.extend([
            format!("the trees part where one rule divides {part} in two ways:"),
            one,
        ]);
    } else {
        lines.extend([
            format!("the trees part where they derive {part} by:"),
            one,
            other,
        ]);
    }
    lines.push(String::new());
    lines.extend(side_by_side(&trees::both(spelling, finding, &trees), width));
    lines
}

/// Whether a text says no more than the names of its terminals.
pub(in crate::commands) fn names_all(
    grammar: &Grammar,
    text: &str,
    terminals: &[TerminalId],
) -> bool {
    terminals.iter().all(|&id| text.contains(grammar.name(id)))
}

/// `(rule 3, line 7)`.
pub(in crate::commands) fn origin(grammar: &Grammar, rule: RuleId) -> String {
    let line = line(grammar, rule).map_or(String::new(), |line| format!(", line {line}"));
    let number = grammar.rule_number(rule);
    paint(Style::Faint, format!("(rule {number}{line})")).to_string()
}

pub(in crate::commands) fn line(grammar: &Grammar, rule: RuleId) -> Option<usize> {
    grammar
        .rule(rule)
        .location()
        .map(|location| location.line())
}

pub(in crate::commands) fn json(grammar: &Grammar, finding: &Finding) -> Value {
    let parting = finding.parting();
    let stretch = parting.stretch();
    json!({
        "sentence": names_json(grammar, finding.terminals().iter().copied()),
        "derivations": finding.derivations().each_ref().map(|one| rules_json(grammar, &one.rules())),
        "text": finding.text(),
        "shortest": finding.is_shortest(),
        "parting": {"rules": rules_json(grammar, &parting.rules()), "tokens": [stretch.start, stretch.end]},
    })
}
