//! A few hundred bytes can have millions of derivations, so a long listing is announced.

use forkline::Natural;

use super::answer::Answer;
use super::batch::Console;
use super::selection::Chosen;
use super::session::place;
use crate::failure::Failure;
use crate::output::{Message, Progress};
use crate::text::{grouped, plural};

/// A listing is long from so many derivations on.
const MANY: u64 = 10_000;
/// Of a long input, fewer make a long listing: as many as come to so many bytes of input.
const MANY_BYTES: u64 = 1 << 20;
const FEW: u64 = 50;
/// A longer count is given as a power of ten.
const MOST_DIGITS: usize = 30;

/// The derivations to list. If they are many, and go to a file or a pipe, progress shows meanwhile;
/// and if nobody has asked for so many, a note comes first.
pub(super) fn choose<'a>(
    answer: &Answer<'a>,
    out: &mut dyn Console,
) -> Result<Chosen<'a, 'a>, Failure> {
    let (session, input) = (answer.session, answer.input);
    let (selection, limit) = (&session.args.selection, answer.limit());
    let chosen = selection.choose(answer.listed, limit)?;
    let least = (MANY_BYTES / (input.text().len() as u64 + 1)).clamp(FEW, MANY);
    if session.is_terminal || chosen.most() < least {
        return Ok(chosen);
    }
    let count = match answer.count.finite() {
        _ if selection.is_sampled() => None,
        Some(count) if count.to_u64().is_some_and(|it| it < least) => return Ok(chosen),
        Some(count) => Some(count.clone()),
        None if selection.is_bounded() => None,
        None if !has_more_than(answer, least)? => return Ok(chosen),
        None => selection.listing(answer.listed).count().ok(),
    };
    if !selection.is_bounded() {
        let mut note = announcement(count.as_ref(), least);
        if session.has_many_inputs() {
            note = note.detail(format!(
                "the input is {}",
                place(input.name(), input.line())
            ));
        }
        out.tell(note)?;
    }
    let bounds = [count.and_then(|it| it.to_u64()), Some(chosen.most())];
    let total = bounds
        .into_iter()
        .flatten()
        .min()
        .filter(|&it| it < u64::MAX);
    Ok(chosen.showing(Progress::counter(total, "derivations")))
}

/// Counting the trees without a loop can take far longer than listing a few.
fn has_more_than(answer: &Answer, count: u64) -> Result<bool, Failure> {
    let mut first = (answer.session.args.selection).choose(answer.listed, Some(count))?;
    // A failure is for the listing itself to report, after the derivations before it.
    while let Ok(Some(_)) = first.advance() {}
    Ok(first.is_truncated())
}

fn announcement(count: Option<&Natural>, least: u64) -> Message {
    let many = match count.map(Natural::to_string) {
        Some(digits) if digits.len() <= MOST_DIGITS => {
            format!("all {}", plural(digits, "derivation"))
        }
        Some(digits) => format!("at least 10^{} derivations", digits.len() - 1),
        None => format!("more than {} derivations", grouped(least)),
    };
    Message::note(format!("listing {many}")).help(
        "--limit N lists the first N, --count only counts, and --show ambiguities tells where they part",
    )
}
