//! The loops that make a count infinite, as text.

use std::io;

use forkline::Loop;

use super::answer::Answer;
use super::batch::Console;
use crate::output::{Style, paint};
use crate::text::{clip, first_few, list, plural, quote};

const LOOPS_SHOWN: usize = 5;
const LOOP_RULES_SHOWN: usize = 8;

pub(super) fn write(answer: &Answer, out: &mut dyn Console) -> io::Result<()> {
    let loops = answer.forest.loops();
    for each in loops.iter().take(LOOPS_SHOWN) {
        writeln!(out, "  {}", describe(answer, each))?;
    }
    if loops.len() > LOOPS_SHOWN {
        writeln!(
            out,
            "  and {}",
            plural(loops.len() - LOOPS_SHOWN, "more loop")
        )?;
    }
    let selection = &answer.session.args.selection;
    match selection.unroll {
        None if selection.is_ranked() => Ok(()),
        None | Some(0) => writeln!(
            out,
            "  listing those without a loop; --unroll N lets in more"
        ),
        Some(times) => writeln!(
            out,
            "  listing those that go round a loop at most {}",
            plural(times, "time")
        ),
    }
}

fn describe(answer: &Answer, each: &Loop) -> String {
    let spelling = answer.session.spelling();
    let numbered = |&rule| {
        format!(
            "{} ({})",
            paint(Style::Number, spelling.number(rule)),
            spelling.rule(rule)
        )
    };
    let rules = first_few(each.rules().iter(), LOOP_RULES_SHOWN, numbered);
    let stretch = match &answer.input.text()[each.span().range()] {
        "" => "nothing".to_owned(),
        text => quote(&clip(text, 30)),
    };
    let location = answer.forest.location(each.span().start());
    let place = location.map_or(String::new(), |at| {
        format!(" at {}", answer.input.place(at))
    });
    let noun = if rules.len() == 1 { "rule" } else { "rules" };
    format!(
        "{} over {stretch}{place}: {noun} {}",
        paint(Style::Notice, "loop"),
        list(&rules, "and")
    )
}
