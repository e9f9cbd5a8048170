//! Between the scanner's patterns and the reader's nodes and automata.

use std::collections::{BTreeMap, BTreeSet};

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};

use super::automaton::{Automaton, cost};
use super::syntax::{Form, Node};
use super::value::only_character;
use crate::notation::ebnf::{Budget, Count};
use crate::{LimitError, Pattern, Span, Terminal};

/// What a terminal matches, or `None` if its pattern is lazy or looks around.
pub(super) fn node_of(terminal: &Terminal, span: Span) -> Option<Node> {
    let source = match terminal.pattern()? {
        Pattern::Literal(text) => regex_syntax::escape(text),
        Pattern::CaselessLiteral(text) => format!("(?i){}", regex_syntax::escape(text)),
        Pattern::Regex(source) => terminal.written_regex().unwrap_or(source).to_owned(),
    };
    parsed(&source, span)
}

pub(super) fn parsed(source: &str, span: Span) -> Option<Node> {
    converted(&regex_syntax::parse(source).ok()?, span)
}

fn converted(hir: &Hir, span: Span) -> Option<Node> {
    let each =
        |parts: &[Hir]| -> Option<_> { parts.iter().map(|it| converted(it, span)).collect() };
    let form = match hir.kind() {
        HirKind::Empty => Form::Sequence(Vec::new()),
        HirKind::Literal(bytes) => Form::Text(str::from_utf8(&bytes.0).ok()?.to_owned()),
        HirKind::Class(Class::Unicode(set)) => Form::Set(set.clone()),
        HirKind::Class(Class::Bytes(set)) => Form::Set(set.to_unicode_class()?),
        HirKind::Capture(group) => return converted(&group.sub, span),
        HirKind::Concat(parts) => Form::Sequence(each(parts)?),
        HirKind::Alternation(branches) => Form::Choice(each(branches)?),
        HirKind::Repetition(it) if it.greedy => {
            let (min, max) = (it.min.into(), it.max.map(u64::from));
            Form::Repeat(Box::new(converted(&it.sub, span)?), Count { min, max })
        }
        HirKind::Repetition(_) | HirKind::Look(_) => return None,
    };
    Some(Node::new(form, span))
}

/// The characters that a terminal matches, if each of its matches is one character.
pub(super) fn set_of(terminal: &Terminal) -> Option<ClassUnicode> {
    match node_of(terminal, Span::new(0, 0))?.form {
        Form::Set(set) => Some(set),
        Form::Text(text) => only_character(&text).map(|c| super::value::range(c, c)),
        _ => None,
    }
}

pub(super) fn class(set: &ClassUnicode) -> String {
    let spelt = |c: char| match c.is_ascii_alphanumeric() {
        true => c.to_string(),
        false => format!(r"\x{{{:X}}}", u32::from(c)),
    };
    let ranges = set.iter().map(|it| match it.start() == it.end() {
        true => spelt(it.start()),
        false => format!("{}-{}", spelt(it.start()), spelt(it.end())),
    });
    format!("[{}]", String::from_iter(ranges))
}

/// Alternatives of a regex, the preferred one last.
type Label = Vec<String>;

fn grouped(label: &Label) -> String {
    let preferred_first = || Vec::from_iter(label.iter().rev().map(String::as_str));
    match &label[..] {
        [only] => only.clone(),
        [empty, ..] if empty.is_empty() => {
            format!("(?:{})?", preferred_first()[..label.len() - 1].join("|"))
        }
        _ => format!("(?:{})", preferred_first().join("|")),
    }
}

/// A regex for the texts of `automaton` but the empty one, or `None` if there are none.
///
/// The scanner takes the first alternative that matches, and a token must be the longest match. States
/// are eliminated one by one, and a path through the state that goes is preferred to those found before.
/// In a DFA the two can only match at one place if the new path is the longer.
pub(super) fn longest_match(
    automaton: &Automaton,
    budget: &mut Budget,
) -> Result<Option<String>, LimitError> {
    let (start, end) = (automaton.len(), automaton.len() + 1);
    let mut labels: Vec<BTreeMap<usize, Label>> = vec![BTreeMap::new(); end + 1];
    let mut sources = vec![BTreeSet::new(); end + 1];
    // `start` leads where state 0 does, but does not accept.
    for (state, exits) in labels[..=start].iter_mut().enumerate() {
        for (target, set) in automaton.moves(state % start) {
            exits.insert(target, vec![class(&set)]);
            sources[target].insert(state);
        }
        if state < start && automaton.accepts(state) {
            exits.insert(end, vec![String::new()]);
        }
    }
    let mut left = Vec::from_iter(0..start);
    loop {
        // The state whose removal makes the fewest paths keeps the regex short.
        let paths = |&place: &usize| labels[left[place]].len() * sources[left[place]].len();
        let Some(place) = (0..left.len()).rev().min_by_key(paths) else {
            return Ok(labels[start].get(&end).map(grouped));
        };
        budget.spend(cost(left.len()))?;
        let state = left.remove(place);
        let mut exits = std::mem::take(&mut labels[state]);
        let cycle = exits.remove(&state);
        let cycle = cycle.map_or(String::new(), |it| format!("(?:{})*", it.join("|")));
        for source in std::mem::take(&mut sources[state]) {
            let Some(entry) = labels[source].remove(&state) else {
                continue;
            };
            for (&target, exit) in &exits {
                let path = grouped(&entry) + &cycle + &grouped(exit);
                budget.spend(path.len().div_ceil(BYTES_FOR_A_SYMBOL))?;
                labels[source].entry(target).or_default().push(path);
                sources[target].insert(source);
            }
        }
        for &target in exits.keys() {
            sources[target].remove(&state);
        }
    }
}

const BYTES_FOR_A_SYMBOL: usize = 32;
