//! A repaired mistake, as a message.

use forkline_table::Grammar;

use super::text::{clip, in_prose, list, quote};
use super::{Message, Source};
use crate::{Mistake, Repair};

const REPAIRS_SHOWN: usize = 6;

pub(super) fn describe(grammar: &Grammar, input: &Source, mistake: &Mistake) -> Message {
    let in_words = |repair: &Repair| match *repair {
        Repair::Insert(token) if Some(token.terminal()) == grammar.error_terminal() => {
            "taking an `error` rule".to_owned()
        }
        Repair::Insert(token) => format!("inserting {}", in_prose(grammar, token.terminal())),
        Repair::Delete(span) if span.is_empty() => "ignoring the indentation".to_owned(),
        Repair::Delete(span) => {
            format!(
                "deleting {}",
                quote(&clip(input.text.get(span.range()).unwrap_or_default(), 30))
            )
        }
    };
    let repairs = mistake.repairs();
    let mut changes: Vec<String> = repairs.iter().take(REPAIRS_SHOWN).map(in_words).collect();
    if repairs.len() > REPAIRS_SHOWN {
        changes.push(format!("{} more changes", repairs.len() - REPAIRS_SHOWN));
    }
    let message = input.rejection(grammar, mistake.rejection());
    if changes.is_empty() {
        return message.detail("a later `error` rule discards this stretch");
    }
    message.detail(format!("repaired by {}", list(&changes, "and")))
}
