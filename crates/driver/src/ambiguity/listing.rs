//! Trying every sentence in turn, where the search of pairs cannot rule a length out.

use std::ops::Range;

use forkline_table::TerminalId;

use crate::Error;
use crate::generate::Ordered;
use crate::language::Language;
use crate::language::length::NEVER;

/// Parsing a token takes about as long as this many steps of the search of pairs.
pub(super) const STEPS_A_TOKEN: u64 = 3;

/// Visits the sentences of these lengths, shortest first, until the steps run out. `visit` gives the
/// steps that it took, or `None` to stop.
///
/// The result is the length of the first sentence that was not passed, or [`NEVER`] if there is none.
pub(super) fn each_sentence(
    language: &mut Language,
    lengths: Range<u32>,
    mut steps: u64,
    mut visit: impl FnMut(&[TerminalId]) -> Result<Option<u64>, Error>,
) -> Result<u32, Error> {
    let Some(root) = language.sentences()? else {
        return Ok(NEVER);
    };
    let mut ordered = Ordered::new(language, root);
    while let Some(length) = ordered.next_length() {
        if length < lengths.start {
            continue;
        }
        // Listing a sentence takes time that is quadratic in its length.
        let listing = u64::from(length).pow(2) / 8;
        if length >= lengths.end || steps <= listing {
            return Ok(length);
        }
        match visit(ordered.sentence())? {
            Some(taken) => steps = steps.saturating_sub(taken + listing),
            None => return Ok(length),
        }
    }
    Ok(NEVER)
}
