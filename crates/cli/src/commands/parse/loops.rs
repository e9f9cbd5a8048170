//! The loops that make a count infinite, as text.

use forkline::Loop;

use super::answer::Answer;
use crate::output::{Style, paint};
use crate::text::{clip, first_few, list, plural, quote};

const LOOPS_SHOWN: usize = 5;
const LOOP_RULES_SHOWN: usize = 8;

/// None, if the count is finite.
pub(super) fn lines(answer: &Answer) -> Vec<String> {
    if !answer.count.is_infinite() {
        return Vec::new();
    }
    let loops = answer.forest.loops();
    let shown = loops.iter().take(LOOPS_SHOWN);
    let mut lines = Vec::from_iter(shown.map(|each| describe(answer, each)));
    if loops.len() > LOOPS_SHOWN {
        lines.push(format!(
            "and {}",
            plural(loops.len() - LOOPS_SHOWN, "more loop")
        ));
    }
    let selection = &answer.session.args.selection;
    lines.extend(match selection.unroll {
        None if selection.is_ranked() => None,
        None | Some(0) => Some("listing those without a loop; --unroll N lets in more".to_owned()),
        Some(times) => Some(format!(
            "listing those that go round a loop at most {}",
            plural(times, "time")
        )),
    });
    lines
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
