//! The JSON values that several commands print.

use forkline::{ConflictCounts, Grammar, RuleId, Span, Symbol};
use serde_json::{Value, json};

pub(crate) fn names_json(
    grammar: &Grammar,
    symbols: impl IntoIterator<Item = impl Into<Symbol>>,
) -> Value {
    let names = symbols.into_iter().map(|symbol| grammar.name(symbol));
    names.collect()
}

pub(crate) fn rules_json(grammar: &Grammar, rules: &[RuleId]) -> Value {
    rules
        .iter()
        .map(|&rule| grammar.rule_number(rule))
        .collect()
}

pub(crate) fn span_json(span: Span) -> [usize; 2] {
    [span.start(), span.end()]
}

pub(crate) fn conflicts_json(counts: ConflictCounts) -> Value {
    json!({"shift_reduce": counts.shift_reduce(), "reduce_reduce": counts.reduce_reduce()})
}

/// Adds the fields of one object to another.
pub(crate) fn merge(object: &mut Value, more: Value) {
    if let (Value::Object(object), Value::Object(more)) = (object, more) {
        object.extend(more);
    }
}
