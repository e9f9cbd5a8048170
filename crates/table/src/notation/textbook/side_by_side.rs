//! Rules that share a line with only blanks between them: `S → aSb    S → ε`.
//!
//! An arrow can be meant as a terminal too, as in `T -> T -> T`. A wide gap is proof enough of a new
//! rule. After a single blank, both rules must also make sense, or the arrow stays an error.

use rustc_hash::FxHashSet;

use super::head;
use super::lexer::{Kind, Token};
use super::outline::Outline;
use crate::Span;
use crate::notation::characters::is_line_end;

pub(super) const BETWEEN_RULES: &str =
    "put `;`, a wide gap or a line break between rules, or quote the arrow if it is a terminal";

/// Where a rule starts after another.
pub(super) struct Split {
    /// The place of its first token.
    pub(super) start: usize,
    /// Its arrow, if nothing but one blank sets it off.
    pub(super) doubt: Option<Span>,
}

/// The blanks before the token at `place`, where a tab or a wide space counts as several.
fn gap(text: &str, tokens: &[Token], place: usize) -> usize {
    let blanks = text[tokens[place - 1].span.end()..tokens[place].span.start()].chars();
    let width = |c| match c {
        '\t' | '\u{2001}' | '\u{2003}' | '\u{3000}' => 4,
        _ => 1,
    };
    blanks.map(width).sum()
}

/// The further rules of a statement whose first rule has `arrow`, and has its body from `body` on.
pub(super) fn splits(text: &str, tokens: &[Token], mut body: usize, arrow: &Token) -> Vec<Split> {
    let mut label = body.checked_sub(3).map(|place| &tokens[place]);
    let mut splits = Vec::new();
    for (place, token) in tokens.iter().enumerate().skip(body) {
        if !token.is_same_arrow(arrow) || place == body {
            continue;
        }
        let name = place - 1;
        let head = head::rule_head(&tokens[name..=place]);
        if head.is_none_or(|(name, _)| !name.text.contains(char::is_alphabetic)) {
            break;
        }
        let gap = |place| gap(text, tokens, place);
        let is_labelled =
            name > body && is_next_label(&tokens[name - 1], label, gap(name - 1), gap(name));
        let start = name - usize::from(is_labelled);
        let is_set_off = is_labelled || gap(start) > gap(place).max(1);
        // In `S → abc    c B → B c`, the wide gap starts a rule with two symbols on its left.
        let has_long_head = || {
            let symbols = (body + 1..start).rev();
            let mut symbols = symbols.take_while(|&it| tokens[it].kind != Kind::Bar);
            symbols.any(|it| tokens[it - 1].kind != Kind::Bar && gap(it) > 2 * gap(start))
        };
        let is_joined = || gap(start) == 0 || !can_part(&tokens[body..start], &tokens[place + 1..]);
        if !is_set_off && (is_joined() || has_long_head()) {
            break;
        }
        splits.push(Split {
            start,
            doubt: (!is_set_off).then_some(token.span),
        });
        (body, label) = (place + 1, is_labelled.then(|| &tokens[start]).or(label));
    }
    splits
}

/// Whether `token` numbers the rule after it, and is not the last symbol of the rule before.
fn is_next_label(token: &Token, last: Option<&Token>, before: usize, after: usize) -> bool {
    let marks = |token: &Token| token.text.replace(char::is_alphanumeric, "");
    let number = |token: &Token| head::label_number(&token.text);
    let is_like = |last: &Token| match (number(last), number(token)) {
        _ if marks(last) != marks(token) => false,
        (Some(last), Some(next)) => last.checked_add(1) == Some(next) || !marks(token).is_empty(),
        (last, next) => last == next,
    };
    let is_set_off = before > after.max(1) && (last.is_some() || !marks(token).is_empty());
    head::is_label(token)
        && (last.is_some_and(is_like) && before >= after || is_set_off && number(token).is_some())
}

/// Whether a rule can end with `before`, if the next has the body `after`. The last alternative must have
/// a symbol, and no brackets may join the two, as they do in `( F -> F )`.
fn can_part(before: &[Token], after: &[Token]) -> bool {
    let is_end = |token: &Token| matches!(token.kind, Kind::Bar | Kind::Arrow);
    let excess = |tokens: &[Token], of: char, over: char| {
        let words = tokens.iter().filter(|token| token.kind == Kind::Word);
        let count = |mark| words.clone().flat_map(|it| it.text.matches(mark)).count();
        count(of) > count(over)
    };
    let last = before.rsplit(is_end).next().unwrap_or_default();
    let first = after.split(is_end).next().unwrap_or_default();
    let joins =
        |&(open, close): &(char, char)| excess(last, open, close) && excess(first, close, open);
    !(last.is_empty() || [('(', ')'), ('[', ']'), ('{', '}')].iter().any(joins))
}

/// The rules of a whole text that follow another with only blanks between.
#[derive(Default)]
pub(super) struct Splits {
    pub(super) count: usize,
    /// The head and the arrow of each that follows after a single blank.
    pub(super) doubts: Vec<(usize, Span)>,
}

impl Splits {
    /// The doubtful arrows that follow no nonterminal's name, as in `E -> fun x -> E`.
    pub(super) fn unlikely(&self, outline: &Outline) -> Vec<Span> {
        if self.doubts.is_empty() {
            return Vec::new();
        }
        let is_marked =
            |name: &Token| name.kind == Kind::Name || !name.text.starts_with(char::is_lowercase);
        let doubtful: FxHashSet<usize> = self.doubts.iter().map(|&(head, _)| head).collect();
        let heads = outline.heads.iter().enumerate();
        let sure = heads.filter(|(place, _)| !doubtful.contains(place));
        let used = outline.alternatives.iter().flat_map(|it| &it.symbols);
        let used = used.filter(|_| !is_marked(&outline.heads[0]));
        let names = sure.map(|(_, name)| name).chain(used);
        let known: FxHashSet<&str> = names.map(|name| &*name.text).collect();
        let is_unlikely = |name: &Token| !is_marked(name) && !known.contains(&*name.text);
        let doubts = self.doubts.iter();
        let unlikely = doubts.filter(|&&(head, _)| is_unlikely(&outline.heads[head]));
        unlikely.map(|&(_, arrow)| arrow).collect()
    }

    /// Places, with what is doubtful there and what to do. `numbers` are those written before the heads.
    pub(super) fn warnings(
        &self,
        outline: &Outline,
        numbers: &[Option<usize>],
    ) -> Vec<(Span, &'static str, &'static str)> {
        let (heads, mut warnings) = (&outline.heads, Vec::new());
        // All other rules are set off clearly, so this may be none.
        if let ([(_, arrow)], 1, 3..) = (&self.doubts[..], self.count, heads.len()) {
            let message = "this arrow is read as that of a second rule on the line";
            warnings.push((*arrow, message, BETWEEN_RULES));
        }
        // Each exercise has one number for several rules, and starts from the same symbol.
        let is_exercise = |&head: &usize| {
            matches!(numbers[head..], [Some(_), None, ..]) && heads[head].text == heads[0].text
        };
        let mut exercises = (0..heads.len()).filter(is_exercise);
        if let Some(second) = exercises.nth(1).filter(|_| self.count > 0) {
            let message = "this looks like another exercise, but all rules are read as one grammar";
            warnings.push((
                heads[second].span,
                message,
                "give each grammar a file of its own",
            ));
        }
        warnings
    }
}

/// The column of each of some ascending offsets on one line.
fn columns(text: &str, offsets: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
    offsets.scan((None, 0), move |(last, column), offset| {
        let line_start = || text[..offset].trim_end_matches(|c| !is_line_end(c)).len();
        for c in text[last.unwrap_or_else(line_start)..offset].chars() {
            *column += if c == '\t' { 8 - *column % 8 } else { 1 };
        }
        *last = Some(offset);
        Some(*column)
    })
}

/// The rules of a line, so that the lines below can continue each of them.
pub(super) struct Row {
    /// For each rule, the columns from its name to just after its arrow.
    columns: Vec<[usize; 2]>,
    first_head: usize,
}

impl Row {
    /// `heads` has the extent of each rule's name and arrow.
    pub(super) fn new(text: &str, heads: &[Span], first_head: usize) -> Self {
        let ends = heads.iter().flat_map(|span| [span.start(), span.end()]);
        let ends = Vec::from_iter(columns(text, ends));
        Self {
            columns: ends.chunks(2).map(|pair| [pair[0], pair[1]]).collect(),
            first_head,
        }
    }

    /// Where each rule's part of a line starts, with that rule's head; or the bar that stands under none.
    pub(super) fn parts(&self, text: &str, tokens: &[Token]) -> Result<Vec<(usize, usize)>, Span> {
        let mut parts = Vec::new();
        let columns = columns(text, tokens.iter().map(|token| token.span.start()));
        for (place, column) in columns.enumerate() {
            let is_bar = tokens[place].kind == Kind::Bar;
            if place == 0 || is_bar && gap(text, tokens, place) > 1 {
                let rule = self.columns.partition_point(|&[_, end]| end < column);
                let is_under = self.columns.get(rule).is_some_and(|it| it[0] < column);
                if !is_under {
                    return Err(tokens[place].span);
                }
                parts.push((place, self.first_head + rule));
            }
        }
        Ok(parts)
    }
}
