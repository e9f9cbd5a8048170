//! Groups tokens into rules. A rule ends at its `;` or `.`, or else where the next one starts.

use rustc_hash::FxHashSet;

use super::lexer::{Kind, Token};

pub(super) struct Definition<'t, 'a> {
    /// The words of its name.
    pub(super) name: &'t [Token<'a>],
    /// The defining sign, and then the body.
    pub(super) tokens: &'t [Token<'a>],
    pub(super) end: Option<&'t Token<'a>>,
}

pub(super) struct Outline<'t, 'a> {
    pub(super) definitions: Vec<Definition<'t, 'a>>,
    /// Lines of plain words between rules.
    pub(super) headings: Vec<&'t [Token<'a>]>,
    /// Whatever else belongs to no rule.
    pub(super) strays: Vec<&'t [Token<'a>]>,
}

impl<'t, 'a> Outline<'t, 'a> {
    pub(super) fn of(tokens: &'t [Token<'a>]) -> Self {
        let is_head = |&sign: &usize| {
            tokens[sign].kind == Kind::Define && tokens[name_start(tokens, sign)].kind == Kind::Name
        };
        let signs = Vec::from_iter((1..tokens.len()).filter(is_head));
        let names = FxHashSet::from_iter(signs.iter().map(|&sign| tokens[sign - 1].text));
        let mut starts = Vec::from_iter(signs.iter().map(|&sign| name_start(tokens, sign)));
        starts.push(tokens.len());

        let mut outline = Self {
            definitions: Vec::new(),
            headings: Vec::new(),
            strays: Vec::new(),
        };
        outline.set_aside(&tokens[..starts[0]]);
        for (&sign, bounds) in signs.iter().zip(starts.windows(2)) {
            let (name, rest) = (&tokens[bounds[0]..sign], &tokens[sign..bounds[1]]);
            let end = rest.iter().position(|token| token.kind == Kind::End);
            let is_last = bounds[1] == tokens.len();
            let length = match end {
                Some(end) => end,
                None if is_last => rest.len(),
                None => without_headings(rest, name[0].indent, &names),
            };
            outline.definitions.push(Definition {
                name,
                tokens: &rest[..length],
                end: end.map(|end| &rest[end]),
            });
            outline.set_aside(&rest[length + usize::from(end.is_some())..]);
        }
        outline
    }

    fn set_aside(&mut self, tokens: &'t [Token<'a>]) {
        let is_prose = |token: &Token| match token.kind {
            Kind::Name | Kind::Number | Kind::Comma | Kind::Minus => true,
            _ => matches!(token.text, "." | ":" | "(" | ")"),
        };
        let is_heading = tokens.iter().all(is_prose)
            && tokens.last().is_some_and(|last| last.kind != Kind::End)
            && tokens[0].indent.is_some();
        if is_heading {
            self.headings.push(tokens);
        } else if !tokens.is_empty() {
            self.strays.push(tokens);
        }
    }

    /// Whether at least half of the rules end in one of these signs.
    pub(super) fn ends_rules_with(&self, signs: &[&str]) -> bool {
        let ends = self.definitions.iter().filter_map(|rule| rule.end);
        2 * ends.filter(|end| signs.contains(&end.text)).count() >= self.definitions.len()
    }

    pub(super) fn body_tokens(&self) -> impl Iterator<Item = &'t Token<'a>> + Clone {
        self.definitions.iter().flat_map(|rule| &rule.tokens[1..])
    }

    pub(super) fn has(&self, kind: Kind) -> bool {
        self.body_tokens().any(|token| token.kind == kind)
    }

    /// Whether every rule is named as in BNF, so that a bare word is a terminal.
    pub(super) fn has_angled_names(&self) -> bool {
        (self.definitions.iter()).all(|rule| rule.name[0].text.starts_with('<'))
    }
}

/// ISO's names may have several words. Such a name stands on one line, after a rule that has ended.
fn name_start(tokens: &[Token], sign: usize) -> usize {
    let mut start = sign - 1;
    if !matches!(tokens[start].kind, Kind::Name | Kind::Number) {
        return start;
    }
    while start > 0
        && tokens[start].indent.is_none()
        && matches!(tokens[start - 1].kind, Kind::Name | Kind::Number)
    {
        start -= 1;
    }
    let follows_end = start == 0 || tokens[start - 1].kind == Kind::End;
    let is_iso = tokens[sign].text == "=" && tokens[start].indent.is_some();
    match tokens[start].kind == Kind::Name && (follows_end || is_iso) {
        true => start,
        false => sign - 1,
    }
}

/// The length of a rule without the headings after it: lines of words that are not indented, and
/// that start with no rule's name.
fn without_headings(tokens: &[Token], indent: Option<usize>, names: &FxHashSet<&str>) -> usize {
    let mut length = tokens.len();
    for (place, token) in tokens.iter().enumerate().skip(1).rev() {
        if !matches!(token.kind, Kind::Name | Kind::Number) || token.text.starts_with('<') {
            break;
        } else if token.indent.is_none() {
            continue;
        } else if token.indent > indent || names.contains(token.text) {
            break;
        } else if tokens[place - 1].kind.ends_operand() {
            length = place;
        }
    }
    length
}
