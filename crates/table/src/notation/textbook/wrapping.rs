//! What documents put around rules: a tuple `G = (N, T, P, S)`, its sets, and Markdown's backticks.
//!
//! All of that is blanked out, which leaves plain rules at their old offsets.

use std::borrow::Cow;
use std::ops::Range;

use super::lexer::{Dialect, Kind, Lexer, Token};
use super::tuple::{Cursor, Part, Set, Tuple};
use super::{glyphs, head};
use crate::Span;
use crate::notation::characters::{is_blank, is_line_end, lines};

/// Names that say, even without a tuple, that a set holds symbols.
const SYMBOL_SETS: &[&str] = &[
    "N", "V", "T", "Σ", "∑", r"\Sigma", "VN", "VT", "Vn", "Vt", "V_N", "V_T", "V_n", "V_t",
];
/// Of the brackets in a stretch of prose, only so many are tried.
const BRACKETS_TRIED: usize = 8;

/// What a text says about its grammar, apart from the rules.
#[derive(Default)]
pub(super) struct Wrapping<'a> {
    pub(super) tuple: Option<Tuple<'a>>,
    /// What stands outside the tuple, as `N = {S, A}` does. A set of rules may have no name.
    pub(super) definitions: Vec<(Option<Token<'a>>, Part<'a>)>,
    /// A place, what is wrong there, and what to do.
    pub(super) faults: Vec<(Span, &'static str, &'static str)>,
    blanks: Vec<Range<usize>>,
    /// The line ends within a rule.
    joins: Vec<Range<usize>>,
    /// Whether a rule follows some of this on its line.
    leads_to_rule: bool,
}

/// The text with only its rules left, and what else it said.
pub(super) fn unwrap(text: &str, dialect: Dialect) -> (Cow<'_, str>, Wrapping<'_>) {
    let mut wrapping = Wrapping::default();
    let (mut done, mut follows_rules, mut is_continued) = (0, false, false);
    let mut backticks = Vec::new();
    for (offset, line) in lines(text).filter(|(_, line)| !line.is_empty()) {
        backticks.extend(code_marks(line).into_iter().flatten().map(|at| offset + at));
        if offset >= done && !is_continued && !head::is_comment(line, dialect) {
            done = wrapping.line(Cursor::new(text, offset, dialect), follows_rules);
            follows_rules = follows_rules || head::starts_rule_in(line, dialect);
        }
        is_continued = line.trim_end().ends_with('\\') && !dialect.latex;
    }
    // `G = (N, T, P, S)` by itself says nothing, and is a title.
    if !wrapping.leads_to_rule && !wrapping.parts().any(|part| matches!(part, Part::Set(_))) {
        wrapping = Wrapping::default();
    }
    let mut blanks = std::mem::take(&mut wrapping.blanks);
    blanks.extend(backticks.into_iter().map(|at| at..at + 1));
    let mut plain = blanked(text, blanks);
    for join in std::mem::take(&mut wrapping.joins) {
        let spaces = " ".repeat(join.len());
        plain.to_mut().replace_range(join, &spaces);
    }
    (plain, wrapping)
}

/// Whether `line` has rules within a tuple or a set.
pub(super) fn wraps_rules(line: &str) -> bool {
    if !line.contains(['{', '(']) || !glyphs::holds_arrow(line) {
        return false;
    }
    let (_, wrapping) = unwrap(line, Dialect::of(line));
    // An action in C, such as `{ p->next = 0; }`, passes for a set of rules without a name.
    let is_plain = !line.contains("->") || line.contains(" -> ");
    let is_sure = |(name, _): &(Option<Token>, Part)| name.is_some() || is_plain;
    wrapping.tuple.is_some() || wrapping.definitions.iter().any(is_sure)
}

/// The places of the backticks around a line that is a rule.
fn code_marks(line: &str) -> Option<[usize; 2]> {
    let code = line.trim_start_matches(is_blank).strip_prefix('`')?;
    let inner = code.trim_end_matches(is_blank).strip_suffix('`')?;
    let start = line.len() - code.len();
    head::starts_with_rule(inner).then_some([start - 1, start + inner.len()])
}

fn blanked(text: &str, mut blanks: Vec<Range<usize>>) -> Cow<'_, str> {
    if blanks.is_empty() {
        return text.into();
    }
    blanks.sort_by_key(|range| range.start);
    let mut plain = String::with_capacity(text.len());
    for Range { start, end } in blanks {
        plain += &text[plain.len()..start.max(plain.len())];
        for c in text[plain.len()..end.max(plain.len())].chars() {
            match is_line_end(c) {
                true => plain.push(c),
                false => plain.extend(std::iter::repeat_n(' ', c.len_utf8())),
            }
        }
    }
    plain += &text[plain.len()..];
    plain.into()
}

/// One thing that a line says.
enum Clause<'a> {
    Tuple(Tuple<'a>),
    Definition(Option<Token<'a>>, Part<'a>),
}

impl<'a> Wrapping<'a> {
    /// The tuple's parts, and those that stand apart.
    pub(super) fn parts(&self) -> impl Iterator<Item = &Part<'a>> {
        let within = self.tuple.iter().flat_map(|tuple| &tuple.parts);
        within.chain(self.definitions.iter().map(|(_, part)| part))
    }

    /// Reads the clauses from the start of a line, with the words between them, and returns where the
    /// last one ends. That may be on a later line.
    fn line(&mut self, mut cursor: Cursor<'a>, mut follows_rules: bool) -> usize {
        let start = cursor.offset;
        let (mut rules, mut has_tuple, mut stray_brace) = (Vec::new(), false, None);
        while let Some((clause, opening, after)) = self.next_clause(cursor) {
            stray_brace = stray_brace.or(cursor.brace_before(opening));
            let parts = match &clause {
                Clause::Tuple(tuple) => &tuple.parts[..],
                Clause::Definition(_, part) => std::slice::from_ref(part),
            };
            rules.extend(parts.iter().filter_map(Part::rules));
            match clause {
                Clause::Tuple(tuple) => {
                    follows_rules |= self.parts().any(|part| part.rules().is_some());
                    if self.tuple.is_some() && follows_rules {
                        let help = "give each grammar a file of its own";
                        self.faults
                            .push((tuple.span, "this is a second grammar", help));
                    }
                    (self.tuple, has_tuple) = (Some(tuple), true);
                }
                Clause::Definition(name, part) => self.definitions.push((name, part)),
            }
            cursor = after;
        }
        if cursor.offset == start {
            return start;
        }
        if let Some(at) = stray_brace.filter(|_| !has_tuple && !rules.is_empty()) {
            let message = "this set belongs to no complete tuple";
            let help = "a tuple looks like `G = ({S}, {a, b}, {S -> aSb | ε}, S)`";
            self.faults.push((Span::new(at, at + 1), message, help));
        }
        let (mut from, end) = (start, cursor.end_of_prose());
        for rules in rules {
            self.blanks.push(from..rules.start);
            self.tidy(cursor.text, rules.clone(), cursor.dialect);
            from = rules.end;
        }
        self.blanks.push(from..end);
        self.leads_to_rule |= cursor.at(end).starts_rule();
        end
    }

    /// Drops the commas that end the lines of a set of rules, and joins a line that breaks after a bar.
    fn tidy(&mut self, text: &str, rules: Range<usize>, dialect: Dialect) {
        let mut open_bar = None;
        for (offset, line) in lines(&text[rules.clone()]) {
            let line = line.trim_end_matches(is_blank);
            let line = line.strip_suffix(r"\\").unwrap_or(line).trim_end();
            let (start, end) = (rules.start + offset, rules.start + offset + line.len());
            if line.is_empty() {
                continue;
            }
            let has_arrow = || Lexer::new(line, 0, dialect).any(|it| it.kind == Kind::Arrow);
            let starts_symbol = !head::is_comment(line, dialect)
                && !line
                    .trim_start()
                    .starts_with(|c| c == '%' || glyphs::is_bar(c));
            if let Some(bar) = open_bar.filter(|_| starts_symbol && !has_arrow()) {
                self.joins.push(bar..start);
            }
            if line.ends_with([',', ';']) {
                self.blanks.push(end - 1..end);
            }
            open_bar = line.ends_with(glyphs::is_bar).then_some(end);
        }
    }

    /// The next clause on the line, unless a rule comes first; where it starts; and what follows it.
    fn next_clause(&self, cursor: Cursor<'a>) -> Option<(Clause<'a>, usize, Cursor<'a>)> {
        let mut places = cursor.openings().take(BRACKETS_TRIED);
        places.find_map(|mut at| {
            let opening = at.offset;
            let clause = if at.take(&["=", ":"]) {
                let name = cursor.name_before(opening)?;
                let part = self.defined_as(&name, &mut at)?;
                Clause::Definition(Some(name), part)
            } else if let Some(tuple) = at.tuple() {
                Clause::Tuple(tuple)
            } else {
                let rules = at.set(false).filter(|set| matches!(set, Set::Rules(_)))?;
                Clause::Definition(None, Part::Set(rules))
            };
            Some((clause, opening, at))
        })
    }

    /// What follows `name =`, if that is a part of the grammar, unlike the language `L = {ab, aabb}`.
    fn defined_as(&self, name: &Token, cursor: &mut Cursor<'a>) -> Option<Part<'a>> {
        let is_named = |part: &Part| matches!(part, Part::Name(it) if it.text == name.text);
        let mut parts = self.tuple.iter().flat_map(|tuple| &tuple.parts);
        let place = parts.position(is_named);
        let holds_symbols = place.map_or(SYMBOL_SETS.contains(&&*name.text), |place| place < 2);
        match cursor.set(!holds_symbols) {
            Some(Set::Symbols(_)) if !holds_symbols && place.is_none() => None,
            Some(set) => Some(Part::Set(set)),
            None if place.is_some() && !holds_symbols => cursor.last_name().map(Part::Name),
            None => None,
        }
    }
}
