//! The precedence lines that would settle an ambiguity.

use forkline::ambiguity::{Placement, Suggestion};
use forkline::{Associativity, Grammar, Notation, Pattern, RuleId, TerminalId};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::causes::INDENT;
use crate::output::{Style, paint};
use crate::text::quote;

/// Says each set of lines once.
pub(super) struct Suggestions<'g> {
    grammar: &'g Grammar,
    /// The number of the first cause that has these lines.
    said: FxHashMap<Vec<String>, usize>,
}

impl<'g> Suggestions<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        let said = FxHashMap::default();
        Self { grammar, said }
    }

    /// What to say under the cause with this number.
    pub(super) fn lines(&mut self, suggestion: &Suggestion, cause: usize) -> Vec<String> {
        let (grammar, mut lines) = (self.grammar, vec![String::new()]);
        let first = *self
            .said
            .entry(levels(grammar, suggestion).collect())
            .or_insert(cause);
        if first < cause {
            lines.push(format!(
                "the precedence lines under cause {first} would settle it too"
            ));
        } else {
            let are_last = suggestion
                .placements()
                .iter()
                .all(|it| *it == Placement::Last);
            let place = if are_last {
                "after any other such lines, "
            } else {
                ""
            };
            lines.push(format!("precedence would settle it; {place}add:"));
            for (line, placement) in levels(grammar, suggestion).zip(suggestion.placements()) {
                let place = match *placement {
                    Placement::Before(id) => {
                        format!("before the line of {}", as_written(grammar, id))
                    }
                    Placement::With(id) => format!("on the line of {}", as_written(grammar, id)),
                    _ => "after the other such lines".to_owned(),
                };
                lines.push(match are_last {
                    true => format!("{INDENT}{line}"),
                    false => format!(
                        "{INDENT}{line}  {}",
                        paint(Style::Faint, format!("({place})"))
                    ),
                });
            }
        }
        lines.extend(suggestion.prec().map(|(rule, terminal)| {
            let (number, terminal) = (grammar.rule_number(rule), as_written(grammar, terminal));
            format!("and end rule {number} with %prec {terminal}")
        }));
        lines
    }
}

pub(super) fn json(grammar: &Grammar, suggestion: &Suggestion) -> Value {
    let prec = |(rule, id): (RuleId, _)| json!({"rule": grammar.rule_number(rule), "terminal": as_written(grammar, id)});
    let placement = |placement: &Placement| match *placement {
        Placement::Before(id) => json!({"before": as_written(grammar, id)}),
        Placement::With(id) => json!({"with": as_written(grammar, id)}),
        _ => Value::Null,
    };
    json!({
        "lines": levels(grammar, suggestion).collect::<Value>(),
        "prec": suggestion.prec().map(prec),
        "placements": suggestion.placements().iter().map(placement).collect::<Value>(),
    })
}

fn levels(grammar: &Grammar, suggestion: &Suggestion) -> impl Iterator<Item = String> {
    suggestion.levels().map(|(associativity, terminals)| {
        let keyword = if associativity == Associativity::Left {
            "%left"
        } else {
            "%right"
        };
        let words = terminals.iter().map(|&id| as_written(grammar, id));
        words.fold(keyword.to_owned(), |line, word| line + " " + &word)
    })
}

/// A terminal as a declaration in the grammar's notation must spell it.
fn as_written(grammar: &Grammar, id: TerminalId) -> String {
    let terminal = grammar.terminal(id);
    let name = terminal.name();
    let is_word = name.chars().all(|c| c.is_alphanumeric() || c == '_');
    match grammar.notation() {
        _ if !terminal.is_anonymous() => name.to_owned(),
        Some(Notation::Yacc)
            if name.chars().count() == 1 && !name.starts_with(char::is_uppercase) =>
        {
            format!("'{}'", name.escape_debug())
        }
        Some(Notation::Yacc) if is_word => name.to_owned(),
        Some(Notation::Lark) if matches!(terminal.pattern(), Some(Pattern::CaselessLiteral(_))) => {
            quote(name) + "i"
        }
        Some(Notation::Yacc | Notation::Lark) => quote(name),
        _ if is_word && grammar.nonterminal_named(name).is_none() => name.to_owned(),
        _ if name.contains('\'') => quote(name),
        _ => format!("'{name}'"),
    }
}
