//! Each ambiguous stretch with its competing readings, and the rules to blame.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::io;

use forkline::{Alternative, Ambiguity, ForestNode, RuleId};
use serde_json::{Value, json};

use super::answer::Answer;
use super::batch::Console;
use super::listing::write_count;
use crate::output::{Message, Style, paint};
use crate::text::{Spelling, TreeLines, clip, grouped, plural, quote, side_by_side, token_label};

/// A stretch can have exponentially many readings: this many are looked at, and fewer drawn.
const READINGS_COUNTED: usize = 100;
const READINGS_DRAWN: usize = 4;
const CHILDREN_DRAWN: usize = 10;
const TEXT_COLUMNS: usize = 28;
/// How far a reading is followed through rules of one symbol, to where it has some structure.
const CHAIN_FOLLOWED: usize = 32;
const CAUSES_SHOWN: usize = 20;

pub(super) fn write(answer: &Answer, out: &mut dyn Console) -> io::Result<()> {
    write_count(answer, out)?;
    let ambiguities = answer.forest.ambiguities();
    if ambiguities.is_empty() {
        return writeln!(out, "no ambiguous stretch");
    }
    let limit = answer
        .limit()
        .map_or(usize::MAX, |limit| limit.try_into().unwrap_or(usize::MAX));
    for ambiguity in ambiguities.iter().take(limit) {
        writeln!(out)?;
        write_stretch(answer, ambiguity, out)?;
    }
    if ambiguities.len() > limit {
        let more = plural(ambiguities.len() - limit, "more stretch");
        writeln!(
            out,
            "\n{}",
            paint(Style::Faint, format!("… and {more}; --limit N shows more"))
        )?;
    }
    write_causes(answer, &ambiguities, out)
}

/// The first readings, and whether there are more.
fn readings<'f>(ambiguity: &Ambiguity<'f>) -> (Vec<Alternative<'f>>, bool) {
    let mut readings = ambiguity.readings();
    let first = readings.by_ref().take(READINGS_COUNTED).collect();
    (first, readings.next().is_some())
}

fn write_stretch(answer: &Answer, ambiguity: &Ambiguity, out: &mut dyn Console) -> io::Result<()> {
    let (readings, has_more) = readings(ambiguity);
    let over = if has_more { "over " } else { "" };
    let title = format!("{} has {over}{} readings", ambiguity.name(), readings.len());
    let mut message = Message::finding("ambiguity", title);
    let span = ambiguity.span();
    if let (Some(start), Some(end)) = (ambiguity.location(), answer.forest.location(span.end())) {
        let mut excerpt = answer.input.excerpt(span, start);
        if end.line() > start.line() {
            excerpt = excerpt.label(format!("to line {}, column {}", end.line(), end.column()));
        }
        message = message.at(excerpt);
    }
    writeln!(out, "{}\n", message.as_result())?;

    let drawn = &readings[..readings.len().min(READINGS_DRAWN)];
    let draw = |place: usize| {
        let rival = &drawn[(place + 1) % drawn.len()];
        draw_reading(answer.session.spelling(), &drawn[place], rival)
    };
    let blocks: Vec<Vec<String>> = (0..drawn.len()).map(draw).collect();
    for line in side_by_side(&blocks, answer.session.width.saturating_sub(4)) {
        writeln!(out, "{}{line}", if line.is_empty() { "" } else { "    " })?;
    }
    if readings.len() > drawn.len() {
        let more = format!("… and {over}{} more", readings.len() - drawn.len());
        writeln!(out, "    {}", paint(Style::Faint, more))?;
    }
    Ok(())
}

/// The reading's children, with those that `rival` lacks opened one level further.
fn draw_reading(spelling: &Spelling, reading: &Alternative, rival: &Alternative) -> Vec<String> {
    let rule = paint(Style::Faint, format!("(rule {})", reading.rule()));
    let mut lines = vec![format!(
        "{} {rule}",
        spelling.painted(reading.node().symbol())
    )];
    let mut tree = TreeLines::new();
    let pairs = reading.children().iter().zip(rival.children());
    let shared = pairs.take_while(|(ours, theirs)| ours == theirs).count();
    for (row, is_last) in rows(reading.children(), shared) {
        let opened = match row {
            Row::Node(child) if !child.is_on_loop() && !rival.children().contains(&child) => {
                structure(child)
            }
            _ => None,
        };
        let label = match (row, &opened) {
            (Row::Node(child), Some(inner)) if inner.node() != child => {
                let (outer, inner) = (child.symbol(), inner.node().symbol());
                format!("{} ⇒ {}", spelling.painted(outer), spelling.painted(inner))
            }
            (Row::Node(child), Some(_)) => spelling.painted(child.symbol()),
            _ => row.label(spelling),
        };
        lines.push(tree.line(1, is_last, label));
        for (row, is_last) in opened.iter().flat_map(|inner| rows(inner.children(), 0)) {
            lines.push(tree.line(2, is_last, row.label(spelling)));
        }
    }
    lines
}

/// The first rule of several symbols on the way down from `node`, unless a choice comes before it.
fn structure(mut node: ForestNode<'_>) -> Option<Alternative<'_>> {
    for _ in 0..CHAIN_FOLLOWED {
        let mut alternatives = node.alternatives();
        let only = alternatives
            .next()
            .filter(|_| alternatives.next().is_none())?;
        match *only.children() {
            [] => return None,
            [child] => node = child,
            _ => return Some(only),
        }
    }
    None
}

#[derive(Clone, Copy)]
enum Row<'f> {
    Node(ForestNode<'f>),
    LeftOut(usize),
    Empty,
}

impl Row<'_> {
    fn label(self, spelling: &Spelling) -> String {
        match self {
            Self::Node(node) if node.is_token() => {
                token_label(spelling, node.symbol(), &clip(node.text(), TEXT_COLUMNS))
            }
            Self::Node(node) => {
                let text = match node.text() {
                    "" => "ε".to_owned(),
                    text => quote(&clip(text, TEXT_COLUMNS)),
                };
                format!("{} {text}", spelling.painted(node.symbol()))
            }
            Self::LeftOut(count) => {
                paint(Style::Faint, format!("… {} more", grouped(count))).to_string()
            }
            Self::Empty => "ε".to_owned(),
        }
    }
}

/// The children, or some from near `focus` if there are many; each with whether it is the last.
fn rows<'f>(
    children: &[ForestNode<'f>],
    focus: usize,
) -> impl Iterator<Item = (Row<'f>, bool)> + use<'f> {
    let start = focus
        .saturating_sub(1)
        .min(children.len().saturating_sub(CHILDREN_DRAWN));
    let end = children.len().min(start + CHILDREN_DRAWN);
    let left_out = |count| (count > 0).then_some(Row::LeftOut(count));
    let mut rows = Vec::from_iter(left_out(start));
    rows.extend(children[start..end].iter().copied().map(Row::Node));
    rows.extend(left_out(children.len() - end));
    rows.extend(children.is_empty().then_some(Row::Empty));
    let count = rows.len();
    rows.into_iter()
        .zip(1..)
        .map(move |(row, place)| (row, place == count))
}

/// The sets of rules that compete, the most frequent first.
fn write_causes(
    answer: &Answer,
    ambiguities: &[Ambiguity],
    out: &mut dyn Console,
) -> io::Result<()> {
    let mut causes: BTreeMap<BTreeSet<RuleId>, (usize, &Ambiguity)> = BTreeMap::new();
    for ambiguity in ambiguities {
        let rules = ambiguity
            .readings()
            .take(READINGS_COUNTED)
            .map(|reading| reading.rule());
        causes.entry(rules.collect()).or_insert((0, ambiguity)).0 += 1;
    }
    let mut causes = Vec::from_iter(causes);
    causes.sort_by_key(|&(_, (count, _))| Reverse(count));

    let heading = format!(
        "{}, by the rules that compete",
        plural(ambiguities.len(), "ambiguous stretch")
    );
    writeln!(out, "\n{}", paint(Style::Heading, heading))?;
    let digits = grouped(causes[0].1.0).len();
    for (rules, (count, first)) in causes.iter().take(CAUSES_SHOWN) {
        let place = first.location().map_or(String::new(), |at| {
            format!(
                ", first at line {}, column {}",
                answer.input.line().unwrap_or(at.line()),
                at.column()
            )
        });
        let name = answer.session.spelling().painted(first.nonterminal());
        writeln!(out, "  {:>digits$} × {name}{place}", grouped(count))?;
        for &rule in rules {
            let spelt = answer.session.spelling().rule(rule);
            writeln!(
                out,
                "  {:digits$}   rule {}: {spelt}",
                "",
                paint(Style::Number, rule)
            )?;
        }
    }
    if causes.len() > CAUSES_SHOWN {
        writeln!(
            out,
            "  and {} of rules",
            plural(causes.len() - CAUSES_SHOWN, "rarer set")
        )?;
    }
    Ok(())
}

pub(super) fn to_json(ambiguity: &Ambiguity) -> Value {
    let span = |node: ForestNode| [node.span().start(), node.span().end()];
    let child = |&node: &ForestNode| json!({"symbol": node.name(), "span": span(node)});
    let reading = |reading: &Alternative| {
        let children: Vec<Value> = reading.children().iter().map(child).collect();
        json!({"rule": reading.rule().index(), "children": children})
    };
    let (readings, has_more) = readings(ambiguity);
    let location = ambiguity.location();
    json!({
        "symbol": ambiguity.name(),
        "span": span(ambiguity.node()),
        "line": location.map(|at| at.line()),
        "column": location.map(|at| at.column()),
        "readings": readings.iter().map(reading).collect::<Vec<_>>(),
        "truncated": has_more,
    })
}
