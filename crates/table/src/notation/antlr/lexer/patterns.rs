//! A pattern for each terminal, from which texts are guessed and completed.
//!
//! The lexer never goes by these, so they may leave matches out: those that nest, and those of a rule
//! that is too large to spell out.

use regex_syntax::hir::{Capture, Class, Hir, HirKind, Look, Repetition};

use crate::grammar::{LexerAlternative, LexerAtom, LexerRules, ModeChange, Product, Regular};
use crate::notation::antlr::characters::single;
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
    let mut sources = vec![Vec::new(); terminals.len()];
    // For each mode, the matches with `more` that lead to it, and those that stay in it.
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
                    sources[id.index()].push(Source {
                        mode,
                        rule,
                        body,
                        is_hidden,
                    });
                }
            }
        }
    }
    let mut left = MOST_FOR_ALL;
    for (terminal, mut sources) in terminals.iter_mut().zip(sources) {
        terminal.ignored = !sources.is_empty() && sources.iter().all(|it| it.is_hidden);
        sources.retain(|it| it.is_hidden == terminal.ignored);
        let allowed = left.min(MOST_FOR_ONE);
        let mut writer = Writer {
            lexer,
            open_rules: Vec::new(),
            left: allowed,
        };
        let spell = |Source {
                         mode, rule, body, ..
                     }| {
            writer.open_rules = vec![rule];
            let end = writer.hir(body, 0);
            if openers[mode].is_empty() {
                return end;
            }
            // The token was begun by `more`, in another mode.
            let [opener, middle] = [&openers[mode], &middles[mode]].map(|it| writer.any_of(it));
            Hir::concat(vec![opener, repeated(middle, 0, None, false), end])
        };
        let hir = Hir::alternation(sources.into_iter().map(spell).collect());
        left -= allowed - writer.left;
        terminal.pattern = pattern(&hir, terminal.alias().unwrap_or(terminal.name()));
    }
}

/// `spelling` is the literal that the terminal may be in any case.
fn pattern(hir: &Hir, spelling: &str) -> Option<Pattern> {
    let in_any_case = |letter: char| Hir::class(Class::Unicode(single(letter.into(), true)));
    match hir.kind() {
        HirKind::Literal(text) => String::from_utf8(text.0.to_vec())
            .ok()
            .map(Pattern::Literal),
        _ if *hir == Hir::concat(spelling.chars().map(in_any_case).collect()) => {
            Some(Pattern::CaselessLiteral(spelling.to_owned()))
        }
        _ => (*hir != Hir::fail()).then(|| Pattern::Regex(hir.to_string())),
    }
}

/// An alternative that makes some terminal.
#[derive(Clone, Copy)]
struct Source<'a> {
    mode: usize,
    rule: usize,
    body: &'a Regular<LexerAtom>,
    is_hidden: bool,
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
                HirKind::Repetition(_) => Hir::capture(Capture {
                    index: 1,
                    name: None,
                    sub: Box::new(body),
                }),
                _ => body,
            }),
        }),
    }
}
