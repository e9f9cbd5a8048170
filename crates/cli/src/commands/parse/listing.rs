//! The count and the derivations, as text.

use std::io::{self, Write};

use forkline::{Count, Derivation, RuleId};
use rustc_hash::FxHashSet;

use super::answer::Answer;
use super::args::Show;
use super::batch::Console;
use super::rule_numbers::RuleNumbers;
use super::selection::{Chosen, Listed};
use super::session::Session;
use super::{long_listing, loops, steps};
use crate::failure::Failure;
use crate::output::{Message, Style, paint};
use crate::text::{Spelling, for_each_tree_line, from_logarithm, pad, plural, width};

/// Of a grammar with more rules, only those that the listing uses are shown.
const RULES_SHOWN: usize = 40;

pub(super) fn write(answer: &Answer, out: &mut dyn Console) -> Result<(), Failure> {
    let mut chosen = long_listing::choose(answer, out)?;
    writeln!(out, "{}", count_line(answer))?;
    for line in loops::lines(answer) {
        writeln!(out, "  {line}")?;
    }
    match answer.show() {
        Show::Rules => write_rule_numbers(answer, &mut chosen, out)?,
        _ => write_in_full(answer, &mut chosen, out)?,
    }
    note_truncation(answer, &chosen, out)
}

/// Says so if the listing has left derivations out.
pub(super) fn note_truncation(
    answer: &Answer,
    chosen: &Chosen,
    out: &mut dyn Console,
) -> Result<(), Failure> {
    if chosen.is_truncated() && answer.session.args.selection.limit.is_none() {
        let note = Message::note(format!(
            "the listing stops after {}",
            plural(chosen.listed(), "derivation")
        ));
        out.tell(note.help(
            "--limit N lists more, --nth K any one, and --show ambiguities tells where they part",
        ))?;
    } else if chosen.is_truncated() && answer.show() == Show::Lisp {
        out.tell(Message::note("there are more trees, past --limit"))?;
    } else if chosen.is_truncated() {
        writeln!(out, "{}", paint(Style::Faint, "… and more, past --limit"))?;
    }
    Ok(())
}

pub(super) fn counted(count: &Count) -> String {
    // Digits without commas can be pasted into --nth.
    match count.finite() {
        None => "infinitely many derivations".to_owned(),
        Some(count) if *count == 1 => "1 derivation".to_owned(),
        Some(count) => format!("{count} derivations"),
    }
}

pub(super) fn count_line(answer: &Answer) -> String {
    headline(answer, counted(&answer.count))
}

/// The first line of an answer, which says `count`.
pub(super) fn headline(answer: &Answer, count: String) -> String {
    let prefix = answer
        .session
        .prefix(answer.input.name(), answer.input.line());
    match answer.mistakes.len() {
        0 => format!("{prefix}{}", paint(Style::Good, count)),
        mistakes => {
            let repaired = format!("{count} after repairing {}", plural(mistakes, "mistake"));
            format!("{prefix}{}", paint(Style::Notice, repaired))
        }
    }
}

pub(super) fn is_small(session: &Session) -> bool {
    session.parser.grammar().rules().len() <= RULES_SHOWN + 1
}

fn numbered_rules(spelling: &Spelling, rules: impl Iterator<Item = RuleId> + Clone) -> Vec<String> {
    let digits = rules
        .clone()
        .last()
        .map_or(0, |last| spelling.number(last).to_string().len());
    let line = |rule| {
        format!(
            "{:>digits$}  {}",
            paint(Style::Number, spelling.number(rule)),
            spelling.rule(rule)
        )
    };
    rules.map(line).collect()
}

fn all_rules(session: &Session) -> Vec<String> {
    numbered_rules(session.spelling(), session.spelling().own_rules())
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
    let Some(first) = chosen.advance()? else {
        return Ok(());
    };
    let mut numbers =
        RuleNumbers::new(session.parser.grammar(), session.args.results.order(), b' ');
    numbers.update(first);
    let is_alone = !session.has_many_inputs();
    let mut beside = if is_alone && is_small(session) {
        all_rules(session)
    } else {
        Vec::new()
    };
    let mut column = beside.iter().map(|rule| width(rule)).max().unwrap_or(0);
    let around = label(answer, 0) + &weight_suffix(answer, first.derivation);
    if column + 5 + around.len() + numbers.as_bytes().len() > session.width {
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
    let rules_beside = beside.len() as u64;
    let mut beside = beside.into_iter();
    let is_augmented = session.parser.grammar().is_augmented();
    let mut used = FxHashSet::from_iter(is_augmented.then_some(RuleId::START));
    // The margin and the label.
    let mut head = Vec::new();
    let mut next = Some(first);
    while let Some(listed) = next {
        if listed.index <= rules_beside || !count_up(&mut head) {
            head = (margin(beside.next()) + &label(answer, listed.index)).into_bytes();
        }
        out.write_all(&head)?;
        out.write_all(numbers.as_bytes())?;
        if session.args.selection.is_ranked() {
            out.write_all(weight_suffix(answer, listed.derivation).as_bytes())?;
        }
        out.write_all(b"\n")?;
        if lists_used {
            used.extend(listed.derivation.steps_from(listed.kept).flatten());
        }
        if is_alone && listed.index == 0 {
            out.flush()?;
        }
        next = chosen.advance()?.inspect(|&next| numbers.update(next));
    }
    for rule in beside {
        writeln!(out, "{}", margin(Some(rule)).trim_end())?;
    }
    if lists_used {
        writeln!(out)?;
        let mut used = Vec::from_iter(used);
        used.sort_unstable();
        for rule in numbered_rules(session.spelling(), used.iter().copied()) {
            writeln!(out, "{}{rule}", margin(None))?;
        }
        if !is_alone {
            writeln!(out)?;
        }
    }
    Ok(())
}

/// What stands before the rule numbers of the derivation that is listed after `listed` others.
fn label(answer: &Answer, listed: u64) -> String {
    let number = format!("#{}", answer.session.args.selection.number(listed));
    format!("{:<3} ", paint(Style::Faint, number))
}

/// Adds one to the number in the [`label`] that ends `text`. Fails if that takes another digit.
fn count_up(text: &mut [u8]) -> bool {
    let start = text.iter().rposition(|&byte| byte == b'#');
    let number = &mut text[start.map_or(0, |sign| sign + 1)..];
    let length = number.iter().take_while(|c| c.is_ascii_digit()).count();
    for digit in number[..length].iter_mut().rev() {
        if *digit < b'9' {
            *digit += 1;
            return true;
        }
        *digit = b'0';
    }
    false
}

/// Each derivation as its steps or its tree.
fn write_in_full(
    answer: &Answer,
    chosen: &mut Chosen,
    out: &mut dyn Console,
) -> Result<(), Failure> {
    let session = answer.session;
    let repairs = answer.repairs();
    while let Some(Listed {
        derivation, index, ..
    }) = chosen.advance()?
    {
        writeln!(out)?;
        if answer.count != 1 || session.args.selection.is_ranked() {
            let heading = format!("#{}", session.args.selection.number(index));
            writeln!(
                out,
                "{}{}",
                paint(Style::Heading, heading),
                weight_suffix(answer, derivation)
            )?;
        }
        if let Some(forms) = answer.forms() {
            let rules = answer.rules(derivation);
            steps::write(session.spelling(), &rules, forms, session.width, out)?;
        } else {
            let tree = answer.tree(derivation)?;
            for_each_tree_line(
                session.spelling(),
                &tree,
                answer.input.text(),
                &repairs,
                |line| writeln!(out, "{line}"),
            )?;
        }
        if index == 0 {
            out.flush()?;
        }
    }
    if session.has_many_inputs() {
        writeln!(out)?;
    }
    Ok(())
}

pub(super) fn weight_suffix(answer: &Answer, derivation: &Derivation) -> String {
    if !answer.session.args.selection.is_ranked() {
        return String::new();
    }
    let weight = format!("weight {}", from_logarithm(derivation.log_weight()));
    format!("  {}", paint(Style::Faint, weight))
}
