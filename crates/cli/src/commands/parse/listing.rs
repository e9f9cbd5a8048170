//! The count and the derivations, as text.

use std::collections::BTreeSet;
use std::io::{self, Write};

use forkline::{Derivation, RuleId};

use super::answer::Answer;
use super::args::Show;
use super::batch::Console;
use super::selection::Chosen;
use super::session::Session;
use super::{loops, steps};
use crate::failure::Failure;
use crate::output::{Message, Style, paint};
use crate::text::{Spelling, for_each_tree_line, from_logarithm, pad, plural, width};

/// Of a grammar with more rules, only those that the listing uses are shown.
const RULES_SHOWN: usize = 40;

pub(super) fn write(answer: &Answer, out: &mut dyn Console) -> Result<(), Failure> {
    let session = answer.session;
    let mut chosen = session
        .args
        .selection
        .choose(answer.listed, answer.limit())?;
    write_count(answer, out)?;
    if answer.count.is_infinite() {
        loops::write(answer, out)?;
    }
    match answer.show() {
        Show::Rules => write_rule_numbers(answer, &mut chosen, out)?,
        _ => write_in_full(answer, &mut chosen, out)?,
    }
    if chosen.is_truncated() && session.args.selection.limit.is_none() {
        let note = Message::note(format!(
            "the listing stops after {}",
            plural(chosen.listed(), "derivation")
        ));
        out.tell(note.help(
            "--limit N lists more, --nth K any one, and --show ambiguities tells where they part",
        ))?;
    } else if chosen.is_truncated() {
        writeln!(out, "{}", paint(Style::Faint, "… and more, past --limit"))?;
    }
    Ok(())
}

pub(super) fn write_count(answer: &Answer, out: &mut dyn Console) -> io::Result<()> {
    // Digits without commas can be pasted into --nth.
    let count = match answer.count.finite() {
        None => "infinitely many derivations".to_owned(),
        Some(count) if *count == 1 => "1 derivation".to_owned(),
        Some(count) => format!("{count} derivations"),
    };
    let prefix = answer
        .session
        .prefix(answer.input.name(), answer.input.line());
    match answer.mistakes.len() {
        0 => writeln!(out, "{prefix}{}", paint(Style::Good, count)),
        mistakes => {
            let repaired = format!("{count} after repairing {}", plural(mistakes, "mistake"));
            writeln!(out, "{prefix}{}", paint(Style::Notice, repaired))
        }
    }
}

fn is_small(session: &Session) -> bool {
    session.parser.grammar().rules().len() <= RULES_SHOWN + 1
}

fn numbered_rules(spelling: &Spelling, rules: impl Iterator<Item = RuleId> + Clone) -> Vec<String> {
    let digits = rules
        .clone()
        .last()
        .map_or(0, |last| last.to_string().len());
    let line = |rule| {
        format!(
            "{:>digits$}  {}",
            paint(Style::Number, rule),
            spelling.rule(rule)
        )
    };
    rules.map(line).collect()
}

fn all_rules(session: &Session) -> Vec<String> {
    numbered_rules(session.spelling(), session.parser.grammar().rules().skip(1))
}

/// Many inputs share one list of a small grammar's rules, ahead of their results.
pub(super) fn write_shared_rules(session: &Session, out: &mut impl Write) -> io::Result<()> {
    let results = &session.args.results;
    let lists_numbers = results
        .show
        .map_or(!results.raw, |show| show == Show::Rules);
    if session.has_many_inputs()
        && is_small(session)
        && lists_numbers
        && !(results.count || results.quiet || results.json)
    {
        writeln!(out, "{}\n", all_rules(session).join("\n"))?;
    }
    Ok(())
}

/// One line for each derivation: beside the rules where there is room, else above them.
fn write_rule_numbers(
    answer: &Answer,
    chosen: &mut Chosen,
    out: &mut dyn Console,
) -> Result<(), Failure> {
    let session = answer.session;
    let Some(first) = chosen.try_next()? else {
        return Ok(());
    };
    let is_alone = !session.has_many_inputs();
    let mut beside = if is_alone && is_small(session) {
        all_rules(session)
    } else {
        Vec::new()
    };
    let mut column = beside.iter().map(|rule| width(rule)).max().unwrap_or(0);
    if column + 5 + rule_numbers(answer, 0, &first).len() > session.width {
        (beside, column) = (Vec::new(), 0);
    }
    let lists_used = beside.is_empty() && (is_alone || !is_small(session));
    let margin = |rule: Option<String>| match column {
        0 if is_alone => String::new(),
        0 => "  ".to_owned(),
        _ => format!(
            "{}  {}  ",
            pad(&rule.unwrap_or_default(), column),
            paint(Style::Faint, "│")
        ),
    };

    if is_alone {
        writeln!(out)?;
    }
    let mut beside = beside.into_iter();
    let mut used = BTreeSet::new();
    let mut next = Some(first);
    while let Some(derivation) = next {
        let numbers = rule_numbers(answer, chosen.listed() - 1, &derivation);
        writeln!(out, "{}{numbers}", margin(beside.next()))?;
        if lists_used {
            used.extend(derivation.rules());
        }
        if is_alone && chosen.listed() == 1 {
            out.flush()?;
        }
        next = chosen.try_next()?;
    }
    for rule in beside {
        writeln!(out, "{}", margin(Some(rule)).trim_end())?;
    }
    if lists_used {
        writeln!(out)?;
        for rule in numbered_rules(session.spelling(), used.iter().copied()) {
            writeln!(out, "{}{rule}", margin(None))?;
        }
        if !is_alone {
            writeln!(out)?;
        }
    }
    Ok(())
}

fn rule_numbers(answer: &Answer, listed: u64, derivation: &Derivation) -> String {
    let label = format!("#{}", answer.session.args.selection.number(listed));
    format!(
        "{:<3} {derivation}{}",
        paint(Style::Faint, label),
        weight_suffix(answer, derivation)
    )
}

/// Each derivation as its steps or its tree.
fn write_in_full(
    answer: &Answer,
    chosen: &mut Chosen,
    out: &mut dyn Console,
) -> Result<(), Failure> {
    let session = answer.session;
    let repairs = answer.repairs();
    while let Some(derivation) = chosen.try_next()? {
        writeln!(out)?;
        if answer.count != 1 || session.args.selection.is_ranked() {
            let heading = format!("#{}", session.args.selection.number(chosen.listed() - 1));
            writeln!(
                out,
                "{}{}",
                paint(Style::Heading, heading),
                weight_suffix(answer, &derivation)
            )?;
        }
        if answer.show() == Show::Steps {
            steps::write(session.spelling(), &derivation.rules(), session.width, out)?;
        } else {
            let tree = answer.tree(&derivation)?;
            for_each_tree_line(
                session.spelling(),
                &tree,
                answer.input.text(),
                &repairs,
                |line| writeln!(out, "{line}"),
            )?;
        }
        if chosen.listed() == 1 {
            out.flush()?;
        }
    }
    if session.has_many_inputs() {
        writeln!(out)?;
    }
    Ok(())
}

fn weight_suffix(answer: &Answer, derivation: &Derivation) -> String {
    if !answer.session.args.selection.is_ranked() {
        return String::new();
    }
    let weight = format!("weight {}", from_logarithm(derivation.log_weight()));
    format!("  {}", paint(Style::Faint, weight))
}
