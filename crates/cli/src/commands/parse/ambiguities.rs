//! Each ambiguous stretch with its competing readings, and the rules to blame.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::io;

use forkline::{Alternative, ForestNode, Location, Symbol};

use super::answer::Answer;
use super::batch::Console;
use super::listing::{counted, headline};
use super::stretch::{Reading, Rival, Stretch, stretches};
use crate::failure::Failure;
use crate::output::{Message, Print, Style, paint};
use crate::text::{Spelling, TreeLines, clip, grouped, plural, quote, side_by_side, token_label};

const READINGS_DRAWN: usize = 4;
const CHILDREN_DRAWN: usize = 10;
const TEXT_COLUMNS: usize = 28;
/// How far a reading is followed through rules of one symbol, to where it has some structure.
const CHAIN_FOLLOWED: usize = 32;
const CAUSES_SHOWN: usize = 20;
/// Stretches that overlap can be as many as the square of the input's length. Unless more are asked
/// for, so many are shown, and one more for every so many bytes of input.
const OVERLAPS_SHOWN: usize = 50;
const BYTES_PER_OVERLAP: usize = 16;

pub(super) fn write(answer: &Answer, out: &mut dyn Console) -> Result<(), Failure> {
    writeln!(out, "{}", headline(answer, whole_count(answer)?))?;
    let limit = answer.limit().unwrap_or(u64::MAX);
    let mut overlaps = match answer.limit() {
        Some(_) => usize::MAX,
        None => OVERLAPS_SHOWN + answer.input.text().len() / BYTES_PER_OVERLAP,
    };
    let (mut count, mut shown, mut end, mut causes) = (0, 0, 0, BTreeMap::new());
    for stretch in stretches(answer) {
        let is_overlap = stretch.span.start() < end;
        if shown < limit && (!is_overlap || overlaps > 0) {
            writeln!(out)?;
            write_stretch(answer, &stretch, out)?;
            shown += 1;
            overlaps -= usize::from(is_overlap);
            end = stretch.span.end().max(end);
        }
        count += 1;
        let rivals = stretch.readings.iter().map(Reading::rival).collect();
        causes
            .entry((stretch.symbol, rivals))
            .or_insert((0, stretch.location))
            .0 += 1;
    }
    if count == 0 {
        return Ok(writeln!(out, "no ambiguous stretch")?);
    }
    if count > shown {
        let rest = plural(count - shown, "more stretch");
        let more = match answer.limit() {
            Some(_) => format!("… and {rest}; --limit N shows more"),
            None => format!(
                "… and {rest}, overlapping those above; --limit {count} shows all, as does --json"
            ),
        };
        writeln!(out, "\n{}", paint(Style::Faint, more))?;
    }
    let heading = format!(
        "{}, by the rules that compete",
        plural(count, "ambiguous stretch")
    );
    writeln!(out, "\n{}", paint(Style::Heading, heading))?;
    Ok(write_causes(answer, causes, out)?)
}

/// The count of the forest whose ambiguities follow. Under `--like`, that is the one before the choice.
fn whole_count(answer: &Answer) -> Result<String, Failure> {
    let Some(tool) = answer.forest.grammar().tool() else {
        return Ok(counted(&answer.count));
    };
    Ok(match answer.whole.count()? {
        count if count == 1 => counted(&count),
        count => format!("{}, of which {tool} takes 1", counted(&count)),
    })
}

fn write_stretch(answer: &Answer, stretch: &Stretch, out: &mut dyn Console) -> io::Result<()> {
    let (span, readings) = (stretch.span, &stretch.readings);
    let over = if stretch.has_more { "over " } else { "" };
    let part = if readings[0].rule.is_none() {
        "part of "
    } else {
        ""
    };
    let name = answer.forest.grammar().name(stretch.symbol);
    let mut message = Message::finding(
        "ambiguity",
        format!("{part}{name} has {over}{} readings", readings.len()),
    );
    if let (Some(start), Some(end)) = (stretch.location, answer.forest.location(span.end())) {
        let mut excerpt = answer.input.source().excerpt_at(span, start);
        if end.line() > start.line() {
            excerpt = excerpt.label(format!("to line {}, column {}", end.line(), end.column()));
        }
        message = message.at(excerpt);
    }
    let tool = answer.forest.grammar().tool();
    if let (Some(tool), None) = (tool, stretch.taken) {
        message = message.detail(format!(
            "{tool} takes none of these, but another way round them"
        ));
    }
    writeln!(out, "{}\n", message.as_result())?;

    let mut drawn = Vec::from_iter(0..readings.len().min(READINGS_DRAWN));
    if let Some(taken) = stretch.taken.filter(|&taken| taken >= READINGS_DRAWN) {
        drawn[READINGS_DRAWN - 1] = taken;
    }
    let draw = |place: usize| {
        let [reading, rival] = [place, place + 1].map(|it| &readings[drawn[it % drawn.len()]]);
        let mut lines = draw_reading(answer.session.spelling(), stretch.symbol, reading, rival);
        if let Some(tool) = tool.filter(|_| stretch.taken == Some(drawn[place])) {
            lines[0] += &format!(" {}", paint(Style::Good, format!("← taken by {tool}")));
        }
        lines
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
fn draw_reading(
    spelling: &Spelling,
    symbol: Symbol,
    reading: &Reading,
    rival: &Reading,
) -> Vec<String> {
    let rule = reading.rule.map_or("(part)".to_owned(), |rule| {
        format!("(rule {})", spelling.number(rule))
    });
    let mut lines = vec![format!(
        "{} {}",
        spelling.painted(symbol),
        paint(Style::Faint, rule)
    )];
    let mut tree = TreeLines::new();
    let pairs = reading.children.iter().zip(&rival.children);
    let shared = pairs.take_while(|(ours, theirs)| ours == theirs).count();
    for (row, is_last) in rows(&reading.children, shared) {
        let opened = match row {
            Row::Node(child) if !child.is_on_loop() && !rival.children.contains(&child) => {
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

/// For each nonterminal and set of rivals, how often they compete and where first.
type Causes = BTreeMap<(Symbol, BTreeSet<Rival>), (u64, Option<Location>)>;

fn write_causes(answer: &Answer, causes: Causes, out: &mut dyn Console) -> io::Result<()> {
    let spelling = answer.session.spelling();
    let mut causes = Vec::from_iter(causes);
    causes.sort_by_key(|&(_, (count, first))| (Reverse(count), first));
    let digits = grouped(causes[0].1.0).len();
    for ((symbol, rivals), (count, first)) in causes.iter().take(CAUSES_SHOWN) {
        let place = first.map_or(String::new(), |at| {
            format!(", first at {}", answer.input.place(at))
        });
        writeln!(
            out,
            "  {:>digits$} × {}{place}",
            grouped(count),
            spelling.painted(*symbol)
        )?;
        for rival in rivals.iter().take(CHILDREN_DRAWN) {
            let spelt = match rival {
                Rival::Rule(rule) => format!(
                    "rule {}: {}",
                    paint(Style::Number, spelling.number(*rule)),
                    spelling.rule(*rule)
                ),
                Rival::Part(symbols) => format!(
                    "… {} …",
                    spelling.symbols(&symbols[..symbols.len().min(CHILDREN_DRAWN)])
                ),
            };
            writeln!(out, "  {:digits$}   {spelt}", "")?;
        }
        if rivals.len() > CHILDREN_DRAWN {
            writeln!(
                out,
                "  {:digits$}   and {} more",
                "",
                rivals.len() - CHILDREN_DRAWN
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
