//! A pattern for each terminal, from which texts are guessed and completed.
//!
//! The lexer never goes by these, so they may leave matches out: those that nest, and those of a rule
//! that is too large to spell out.

use regex_syntax::hir::{Class, Hir, HirKind, Look, Repetition};

use crate::grammar::{LexerAlternative, LexerAtom, LexerRules, ModeChange, Product, Regular};
use crate::{Pattern, Terminal, TerminalId};

/// Well within the depth that the regex parser takes.
const MOST_DEPTH: usize = 60;
/// In nodes and ranges of characters.
const MOST_FOR_ONE: usize = 20_000;
const MOST_FOR_ALL: usize = 2_000_000;

/// Sets each terminal's pattern, and whether it is ignored. `own_tokens` has the token that is named
/// after each rule, which stands for that rule's skipped text.
pub(super) fn describe_terminals(
    lexer: &LexerRules,
    own_tokens: &[Option<TerminalId>],
    terminals: &mut [Terminal],
) {
    // For each terminal, what makes it for the parser, and what makes it only to hide it.
    let mut sources = vec![[Vec::new(), Vec::new()]; terminals.len()];
    let mut openers = vec![Vec::new(); lexer.modes.len()];
    let mut middles = openers.clone();
    for (mode, rules) in lexer.modes.iter().enumerate() {
        for &rule in rules {
            for LexerAlternative { body, effect } in &lexer.rules[rule] {
                let (id, is_hidden) = match (effect.product, effect.mode_changes.last()) {
                    (Product::Token(id), _) => (Some(id), effect.is_hidden == Some(true)),
                    (Product::Skip, _) => (own_tokens[rule], true),
                    (Product::More, Some(&(ModeChange::Set(to) | ModeChange::Push(to)))) => {
                        openers[to as usize].push(body);
                        continue;
                    }
                    (Product::More, change) => {
                        middles[mode].extend(change.is_none().then_some(body));
                        continue;
                    }
                };
                if let Some(id) = id {
                    sources[id.index()][usize::from(is_hidden)].push((mode, rule, body));
                }
            }
        }
    }
    let mut left = MOST_FOR_ALL;
    for (terminal, [shown, hidden]) in terminals.iter_mut().zip(sources) {
        terminal.ignored = shown.is_empty() && !hidden.is_empty();
        let allowed = left.min(MOST_FOR_ONE);
        let mut writer = Writer {
            lexer,
            open_rules: Vec::new(),
            left: allowed,
        };
        let spell = |(mode, rule, body): (usize, usize, _)| {
            writer.open_rules = vec![rule];
            let end = writer.hir(body, 0);
            if openers[mode].is_empty() {
                return end;
            }
            // The token was begun by `more`, in another mode.
            let [opener, middle] = [&openers[mode], &middles[mode]].map(|it| writer.any_of(it));
            Hir::concat(vec![opener, repeated(middle, 0, None, false), end])
        };
        let sources = if terminal.ignored { hidden } else { shown };
        let hir = Hir::alternation(sources.into_iter().map(spell).collect());
        left -= allowed - writer.left;
        terminal.pattern = pattern(&hir, terminal.alias().unwrap_or(terminal.name()));
    }
}

/// `spelling` is the literal that the terminal may be in any case.
fn pattern(hir: &Hir, spelling: &str) -> Option<Pattern> {
    let matches_any_case = |part: &Hir, letter: char| match part.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            let members = class.iter().flat_map(|it| it.start()..=it.end());
            members.eq([letter.to_ascii_uppercase(), letter.to_ascii_lowercase()])
        }
        _ => false,
    };
    let mut letters = spelling;
    let mut reads = |part: &Hir| {
        let rest = match (part.kind(), letters.chars().next()) {
            (HirKind::Literal(text), _) => (std::str::from_utf8(&text.0).ok())
                .filter(|text| !text.contains(char::is_alphabetic))
                .and_then(|text| letters.strip_prefix(text)),
            (_, Some(first)) if matches_any_case(part, first) => Some(&letters[1..]),
            _ => None,
        };
        rest.inspect(|rest| letters = rest).is_some()
    };
    let is_caseless = match hir.kind() {
        HirKind::Literal(text) => {
            return String::from_utf8(text.0.to_vec())
                .ok()
                .map(Pattern::Literal);
        }
        HirKind::Concat(parts) => parts.iter().all(reads),
        _ => reads(hir),
    };
    match is_caseless && letters.is_empty() {
        true => Some(Pattern::CaselessLiteral(spelling.to_owned())),
        false => (*hir != Hir::fail()).then(|| Pattern::Regex(hir.to_string())),
    }
}

struct Writer<'a> {
    lexer: &'a LexerRules,
    open_rules: Vec<usize>,
    left: usize,
}

impl Writer<'_> {
    fn any_of(&mut self, bodies: &[&Regular<LexerAtom>]) -> Hir {
        alternation(bodies.iter().map(|body| self.hir(body, 0)))
    }

    fn hir(&mut self, body: &Regular<LexerAtom>, depth: usize) -> Hir {
        let size = match body {
            Regular::Atom(LexerAtom::Class(class)) => class.ranges().len(),
            _ => 1,
        };
        if depth > MOST_DEPTH || size > self.left {
            return Hir::fail();
        }
        self.left -= size;
        let depth = depth + 1;
        match body {
            Regular::Atom(LexerAtom::Class(class)) => Hir::class(Class::Unicode(class.clone())),
            Regular::Atom(LexerAtom::End) => Hir::look(Look::End),
            Regular::Atom(LexerAtom::Call(rule)) if self.open_rules.contains(rule) => Hir::fail(),
            &Regular::Atom(LexerAtom::Call(rule)) => {
                self.open_rules.push(rule);
                let alternatives = self.lexer.rules[rule].iter();
                let hir = alternation(alternatives.map(|it| self.hir(&it.body, depth)));
                self.open_rules.pop();
                hir
            }
            Regular::Sequence(parts) => {
                let parts = Vec::from_iter(parts.iter().map(|part| self.hir(part, depth)));
                match parts.contains(&Hir::fail()) {
                    true => Hir::fail(),
                    false => Hir::concat(parts),
                }
            }
            Regular::Choice(branches) => alternation(branches.iter().map(|it| self.hir(it, depth))),
            Regular::Repeat(body, times) => repeated(
                self.hir(body, depth),
                (!times.is_optional).into(),
                (!times.is_unbounded).then_some(1),
                times.is_greedy,
            ),
        }
    }
}

fn alternation(branches: impl Iterator<Item = Hir>) -> Hir {
    Hir::alternation(branches.filter(|it| *it != Hir::fail()).collect())
}

fn repeated(body: Hir, min: u32, max: Option<u32>, greedy: bool) -> Hir {
    match body == Hir::fail() {
        true if min == 0 => Hir::empty(),
        true => body,
        // The group keeps `(a+)?` from being written as `a+?`.
        false => Hir::repetition(Repetition {
            min,
            max,
            greedy,
            sub: Box::new(match body.kind() {
                HirKind::Repetition(_) => Hir::capture(regex_syntax::hir::Capture {
                    index: 1,
                    name: None,
                    sub: Box::new(body),
                }),
                _ => body,
            }),
        }),
    }
}
