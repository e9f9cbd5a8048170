//! Guesses at text that a regex matches. Assertions are not heeded: the scanner judges each guess.

use fancy_regex::Expr;
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::generate::dice::Dice;

/// Past this many bytes, every repetition takes its least count.
const LONG_ENOUGH: usize = 40;
const PLAIN: &str = "abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ";

pub(super) enum Regex {
    Plain(Hir),
    /// With look-around or back-references.
    Fancy(Expr),
}

impl Regex {
    pub(super) fn new(pattern: &str) -> Option<Self> {
        let plain = regex_syntax::parse(pattern).ok().map(Self::Plain);
        plain.or_else(|| Some(Self::Fancy(Expr::parse_tree(pattern).ok()?.expr)))
    }

    /// Attempt 0 is the plainest text. Later ones are random, and ever longer and odder.
    pub(super) fn guess(&self, attempt: u32, dice: &mut Dice) -> String {
        let mut guess = Guess {
            attempt,
            dice,
            text: String::new(),
            groups: Vec::new(),
        };
        match self {
            Self::Plain(hir) => guess.hir(hir),
            Self::Fancy(expr) => guess.expr(expr),
        }
        guess.text
    }
}

/// It recurses on the regex, whose parser bounds its depth.
struct Guess<'a> {
    attempt: u32,
    dice: &'a mut Dice,
    text: String,
    groups: Vec<String>,
}

impl Guess<'_> {
    fn pick<'t, T>(&mut self, choices: &'t [T]) -> &'t T {
        match self.attempt {
            0 => &choices[0],
            _ => self.dice.pick(choices),
        }
    }

    fn repeat(&mut self, least: usize, most: usize, mut once: impl FnMut(&mut Self)) {
        let extra = match self.attempt {
            0 => 0,
            attempt => self.dice.below(4 + attempt as usize / 16),
        };
        for done in 0..most.min(least.saturating_add(extra)) {
            let before = self.text.len();
            if done >= least && before > LONG_ENOUGH {
                break;
            }
            once(self);
            if self.text.len() == before {
                break;
            }
        }
    }

    /// Letters and digits if the class has some, else what is printable, else anything.
    fn character(&mut self, ranges: &[(char, char)]) {
        let holds = |c: &char| ranges.iter().any(|&(low, high)| (low..=high).contains(c));
        let mut choices: Vec<char> = PLAIN.chars().filter(holds).collect();
        if choices.is_empty() || self.attempt >= 32 {
            choices.extend((' '..='~').filter(holds));
        }
        if choices.is_empty() && holds(&'\n') {
            choices.push('\n');
        }
        if (choices.is_empty() || self.attempt >= 64) && !ranges.is_empty() {
            let &(low, high) = self.pick(ranges);
            let any = char::from_u32(self.dice.between(low.into(), high.into()));
            choices.extend([low, any.unwrap_or(high)]);
        }
        if !choices.is_empty() {
            let character = *self.pick(&choices);
            self.text.push(character);
        }
    }

    fn hir(&mut self, hir: &Hir) {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(bytes) => self.text += &String::from_utf8_lossy(&bytes.0),
            HirKind::Class(Class::Unicode(class)) => {
                let ranges: Vec<_> = class.iter().map(|r| (r.start(), r.end())).collect();
                self.character(&ranges);
            }
            HirKind::Class(Class::Bytes(class)) => {
                let ranges = class.iter().map(|r| (r.start().into(), r.end().into()));
                self.character(&ranges.collect::<Vec<_>>());
            }
            HirKind::Repetition(repetition) => {
                let most = repetition.max.map_or(usize::MAX, |most| most as usize);
                self.repeat(repetition.min as usize, most, |guess| {
                    guess.hir(&repetition.sub)
                });
            }
            HirKind::Capture(capture) => self.hir(&capture.sub),
            HirKind::Concat(parts) => parts.iter().for_each(|part| self.hir(part)),
            HirKind::Alternation(choices) => {
                let choice = self.pick(choices);
                self.hir(choice);
            }
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Any { .. } => self.character(&[(' ', '~')]),
            Expr::Literal { val, .. } => self.text += val,
            Expr::Concat(parts) => parts.iter().for_each(|part| self.expr(part)),
            Expr::Alt(choices) => {
                let choice = self.pick(choices);
                self.expr(choice);
            }
            Expr::Group(inner) => {
                let (group, start) = (self.groups.len(), self.text.len());
                self.groups.push(String::new());
                self.expr(inner);
                self.groups[group] = self.text[start..].to_owned();
            }
            Expr::AtomicGroup(inner) => self.expr(inner),
            Expr::Repeat { child, lo, hi, .. } => self.repeat(*lo, *hi, |guess| guess.expr(child)),
            Expr::Delegate { inner, .. } => {
                if let Ok(hir) = regex_syntax::parse(inner) {
                    self.hir(&hir);
                }
            }
            Expr::Backref { group, .. } => {
                let earlier = self.groups.get(group.wrapping_sub(1));
                self.text += earlier.map_or("", String::as_str);
            }
            Expr::Conditional {
                true_branch,
                false_branch,
                ..
            } => {
                let branch = *self.pick(&[true_branch, false_branch]);
                self.expr(branch);
            }
            _ => {}
        }
    }
}
