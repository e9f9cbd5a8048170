//! Recovery by the grammar's own `error` rules.

use forkline_table::Span;

use super::Repair;
use super::history::{History, Script};
use super::patched::Edit;
use super::walker::{CONFIRMING_SHIFTS, Outcome, Walker};
use crate::Error;
use crate::source::{Cursor, Source};

/// Past these, the rule is no help and the ordinary search takes over.
const MOST_POPPED: usize = 2_000;
const MOST_DISCARDED: usize = 2_000;

/// As Yacc does it: pops the stack until `error` can be shifted, then discards tokens until the
/// parse goes on. Where Yacc would give up, this gives `None`.
pub(super) fn apply_error_rule(
    walker: &mut Walker<'_, '_, impl Source>,
    history: &History,
    error: Cursor,
) -> Result<Option<Script>, Error> {
    let Some(terminal) = walker.stepper.table().grammar().error_terminal() else {
        return Ok(None);
    };
    history.visit(walker, history.last())?;
    let (stuck, read_to) = (walker.cursor, walker.stepper.gss().last_end() as usize);
    for from in history.on_stack(walker, MOST_POPPED) {
        history.visit(walker, from)?;
        let Some(insertion) = walker.insert(terminal)? else {
            continue;
        };
        let mut edits = vec![insertion];
        if walker.cursor != stuck {
            let popped = Span::new(walker.next_token(walker.cursor)?.span.start(), read_to);
            edits.push(Edit {
                at: walker.cursor,
                repair: Repair::Delete(popped),
                resume: stuck,
            });
            walker.cursor = stuck;
        }
        for _ in 0..MOST_DISCARDED {
            let place = walker.configuration();
            if walker.walk_past(error.offset, CONFIRMING_SHIFTS)? != Outcome::Stuck {
                return Ok(Some(Script::new(from, &edits)));
            }
            walker.go_to(&place);
            let Some(deletion) = walker.delete()? else {
                break;
            };
            edits.push(deletion);
        }
        break;
    }
    Ok(None)
}
