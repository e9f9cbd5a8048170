//! Random grammars, and their trees by backtracking, straight from ANTLR's definitions.

use std::cell::Cell;
use std::fmt::Write;

use rand_core::{RngCore, SeedableRng};
use rand_pcg::Pcg32;

const LETTERS: [u8; 3] = *b"ab+";
const MOST_STEPS: u32 = 30_000;

enum Element {
    Letter(u8),
    Call(usize),
    Block(Vec<Vec<Element>>),
    /// With its sign, such as `*?`.
    Repeat(Box<Element>, &'static str),
}

struct Alternative {
    has_left_operand: bool,
    middle: Vec<Element>,
    has_right_operand: bool,
    groups_right: bool,
}

/// Rules called `r0`, `r1` and so on. None is empty, or left-recursive other than directly.
pub(super) struct RandomRules(Vec<Vec<Alternative>>);

struct Dice {
    numbers: Pcg32,
    rules: usize,
}

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.numbers.next_u32() as usize % bound
    }

    /// It is never empty, and starts with no rule before `first`.
    fn sequence(&mut self, mut first: usize, depth: usize) -> Vec<Element> {
        let length = 1 + self.below(3) * self.below(2);
        let needed = self.below(length);
        let element = |place| {
            let element = match self.below(6) {
                0 | 1 if first < self.rules => {
                    Element::Call(first + self.below(self.rules - first))
                }
                2 if depth < 2 => {
                    let branches = 0..1 + self.below(2);
                    Element::Block(branches.map(|_| self.sequence(first, depth + 1)).collect())
                }
                _ => Element::Letter(LETTERS[self.below(LETTERS.len())]),
            };
            let signs = ["+", "+?", "?", "*", "??", "*?"];
            let sign = signs[self.below(if place == needed { 2 } else { signs.len() })];
            first = if place == needed { 0 } else { first };
            match self.below(3) {
                0 => Element::Repeat(Box::new(element), sign),
                _ => element,
            }
        };
        (0..length).map(element).collect()
    }

    fn rule(&mut self, own: usize) -> Vec<Alternative> {
        let operators = self.below(2) * (1 + self.below(4));
        let mut alternatives = Vec::new();
        for number in 0..1 + self.below(2) + operators {
            let [has_left_operand, has_right_operand] = match number {
                0 => [false, false],
                1 if operators > 0 => [true, self.below(2) == 0],
                _ if number > operators => [false, false],
                _ => [[true, true], [true, true], [true, false], [false, true]][self.below(4)],
            };
            // The first alternative ends the recursion.
            let middle = match self.below(2) {
                _ if number == 0 => {
                    let mut ending = Self {
                        numbers: Pcg32::seed_from_u64(self.numbers.next_u64()),
                        rules: 0,
                    };
                    ending.sequence(0, 0)
                }
                0 => vec![Element::Letter(LETTERS[self.below(LETTERS.len())])],
                // The brackets keep a call at either end from being an operand.
                _ => vec![Element::Block(vec![self.sequence(own + 1, 0)])],
            };
            let alternative = Alternative {
                has_left_operand,
                middle,
                has_right_operand,
                groups_right: self.below(4) == 0,
            };
            alternatives.insert(self.below(alternatives.len() + 1), alternative);
        }
        alternatives
    }
}

impl Element {
    fn write(&self, text: &mut String) {
        match self {
            Self::Letter(letter) => write!(text, " '{}'", char::from(*letter)).unwrap(),
            Self::Call(rule) => write!(text, " r{rule}").unwrap(),
            Self::Block(branches) => {
                for (index, branch) in branches.iter().enumerate() {
                    *text += if index == 0 { " (" } else { " |" };
                    branch.iter().for_each(|element| element.write(text));
                }
                *text += ")";
            }
            Self::Repeat(element, sign) => {
                element.write(text);
                *text += sign;
            }
        }
    }
}

/// One way to read some of the input.
#[derive(Clone)]
pub(super) struct Reading {
    end: usize,
    /// Each node is `(NUMBER children)`, with its rule's number.
    pub(super) tree: String,
    /// Whether no operator in it follows an operand that could have taken it.
    pub(super) is_greedy: bool,
    /// The least precedence that an operand on its right edge would take.
    open: usize,
}

impl Reading {
    fn nothing(end: usize) -> Self {
        Self {
            end,
            tree: String::new(),
            is_greedy: true,
            open: usize::MAX,
        }
    }

    fn then(&self, next: Self) -> Self {
        Self {
            tree: self.tree.clone() + &next.tree,
            is_greedy: self.is_greedy && next.is_greedy,
            ..next
        }
    }
}

impl RandomRules {
    pub(super) fn new(seed: u64) -> Self {
        let mut dice = Dice {
            numbers: Pcg32::seed_from_u64(seed),
            rules: 0,
        };
        dice.rules = 1 + dice.below(3);
        Self((0..dice.rules).map(|own| dice.rule(own)).collect())
    }

    pub(super) fn text(&self) -> String {
        let mut text = String::new();
        for (own, alternatives) in self.0.iter().enumerate() {
            write!(text, "r{own}").unwrap();
            for (index, alternative) in alternatives.iter().enumerate() {
                text += if index == 0 { ":" } else { " |" };
                text += if alternative.groups_right {
                    " <assoc=right>"
                } else {
                    ""
                };
                let operand = Element::Call(own);
                let left = alternative.has_left_operand.then_some(&operand);
                let right = alternative.has_right_operand.then_some(&operand);
                let elements = left.into_iter().chain(&alternative.middle).chain(right);
                elements.for_each(|element| element.write(&mut text));
            }
            text += ";\n";
        }
        text
    }

    /// Every way to read all of `input`, in the order of their choices; `None` if there are too many.
    pub(super) fn readings(&self, input: &str) -> Option<Vec<Reading>> {
        let search = Search {
            rules: &self.0,
            input: input.as_bytes(),
            steps: Cell::new(0),
        };
        let mut readings = search.rule(0, 0, 0);
        readings.retain(|reading| reading.end == input.len());
        (search.steps.get() < MOST_STEPS).then_some(readings)
    }
}

struct Search<'a> {
    rules: &'a [Vec<Alternative>],
    input: &'a [u8],
    steps: Cell<u32>,
}

impl Search<'_> {
    /// Each of `before`, followed by each way to go on from its end.
    fn each(&self, before: Vec<Reading>, go_on: impl Fn(usize) -> Vec<Reading>) -> Vec<Reading> {
        let mut all = Vec::new();
        for first in before {
            self.steps.set(self.steps.get() + 1);
            if self.steps.get() < MOST_STEPS {
                all.extend(go_on(first.end).into_iter().map(|next| first.then(next)));
            }
        }
        all
    }

    fn sequence(&self, elements: &[Element], at: usize) -> Vec<Reading> {
        let add = |before, element| self.each(before, |at| self.element(element, at));
        elements.iter().fold(vec![Reading::nothing(at)], add)
    }

    fn element(&self, element: &Element, at: usize) -> Vec<Reading> {
        match element {
            &Element::Letter(letter) if self.input.get(at) == Some(&letter) => vec![Reading {
                tree: char::from(letter).into(),
                ..Reading::nothing(at + 1)
            }],
            Element::Letter(_) => Vec::new(),
            &Element::Call(rule) => self.rule(rule, 0, at),
            Element::Block(branches) => branches
                .iter()
                .flat_map(|it| self.sequence(it, at))
                .collect(),
            Element::Repeat(element, sign) => self.repeat(element, sign, at),
        }
    }

    fn repeat(&self, element: &Element, sign: &str, at: usize) -> Vec<Reading> {
        let (times, lazy) = sign.split_at(1);
        let mut all = self.element(element, at);
        if times != "?" {
            all = self.each(all, |at| self.repeat(element, &format!("*{lazy}"), at));
        }
        if times != "+" {
            all.insert(
                if lazy.is_empty() { all.len() } else { 0 },
                Reading::nothing(at),
            );
        }
        all
    }

    /// An operand, and then operators of at least this precedence.
    fn rule(&self, rule: usize, least: usize, at: usize) -> Vec<Reading> {
        let starts =
            (0..self.rules[rule].len()).filter(|&it| !self.rules[rule][it].has_left_operand);
        let firsts = starts.flat_map(|index| self.alternative(rule, index, Reading::nothing(at)));
        firsts
            .flat_map(|first| self.operators(rule, least, first))
            .collect()
    }

    fn operators(&self, rule: usize, least: usize, left: Reading) -> Vec<Reading> {
        let alternatives = &self.rules[rule];
        let fits = |&index: &usize| {
            alternatives[index].has_left_operand && alternatives.len() - index >= least
        };
        let mut order = Vec::from_iter((0..alternatives.len()).filter(fits));
        order.sort_by_key(|&index| !alternatives[index].has_right_operand);
        let longer = order
            .into_iter()
            .flat_map(|index| self.alternative(rule, index, left.clone()));
        let mut all = Vec::from_iter(longer.flat_map(|it| self.operators(rule, least, it)));
        all.push(left);
        all
    }

    fn alternative(&self, rule: usize, index: usize, mut left: Reading) -> Vec<Reading> {
        let (alternative, precedence) = (&self.rules[rule][index], self.rules[rule].len() - index);
        left.is_greedy &= precedence < left.open;
        let mut all = self.each(vec![left], |at| self.sequence(&alternative.middle, at));
        let least =
            precedence + usize::from(alternative.has_left_operand && !alternative.groups_right);
        if alternative.has_right_operand {
            all = self.each(all, |at| self.rule(rule, least, at));
        }
        let number = self.rules[..rule].iter().map(Vec::len).sum::<usize>() + index + 1;
        let close = |reading: Reading| Reading {
            tree: format!("({number} {})", reading.tree),
            open: if alternative.has_right_operand {
                reading.open.min(least)
            } else {
                usize::MAX
            },
            ..reading
        };
        all.into_iter().map(close).collect()
    }
}
