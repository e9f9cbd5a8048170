//! Small random grammars, rich in empty rules and cycles, and inputs for them.

use std::fmt;

use forkline::{Grammar, Symbol, TerminalId};
use quickcheck::{Arbitrary, Gen};
use rand_core::{RngCore, SeedableRng};
use rand_pcg::Pcg64;

const NONTERMINALS: [char; 4] = ['S', 'A', 'B', 'C'];
const TERMINALS: [char; 3] = ['a', 'b', 'c'];

#[derive(Clone)]
struct RandomRule {
    lhs: char,
    rhs: Vec<char>,
    weight: f64,
    /// The terminal of its `%prec`.
    precedence: Option<char>,
}

/// A grammar whose start symbol derives something. Other symbols may be useless.
#[derive(Clone)]
pub(crate) struct RandomGrammar {
    rules: Vec<RandomRule>,
    /// Precedence lines, each with one terminal.
    levels: Vec<(&'static str, char)>,
    /// Decides the long inputs.
    seed: u64,
}

fn pick<T: Copy>(random: &mut Gen, options: &[T]) -> T {
    *random.choose(options).unwrap()
}

impl RandomGrammar {
    /// In the textbook notation, without weights or precedence.
    pub(crate) fn text(&self) -> String {
        self.write(|_| String::new())
    }

    pub(crate) fn grammar(&self) -> Grammar {
        Grammar::read(&self.text()).unwrap()
    }

    /// The same rules, with weights from 0 to 4.
    pub(crate) fn weighted(&self) -> Grammar {
        Grammar::read(&self.write(|rule| format!(" [{}]", rule.weight))).unwrap()
    }

    /// The same rules, with precedence declarations.
    pub(crate) fn with_precedence(&self) -> Grammar {
        Grammar::read(&self.text_with_precedence()).unwrap()
    }

    pub(crate) fn text_with_precedence(&self) -> String {
        let line = |(keyword, terminal): &(&str, char)| format!("{keyword} '{terminal}'\n");
        let is_declared = |terminal: &char| self.levels.iter().any(|level| level.1 == *terminal);
        let suffix = |rule: &RandomRule| match rule.precedence.filter(is_declared) {
            Some(terminal) => format!(" %prec '{terminal}'"),
            None => String::new(),
        };
        self.levels.iter().map(line).collect::<String>() + &self.write(suffix)
    }

    fn write(&self, suffix: impl Fn(&RandomRule) -> String) -> String {
        let mut text = String::new();
        for rule in &self.rules {
            text += &format!("{} ->", rule.lhs);
            for symbol in &rule.rhs {
                let quote = if symbol.is_lowercase() { "'" } else { "" };
                text += &format!(" {quote}{symbol}{quote}");
            }
            text += if rule.rhs.is_empty() { " ε" } else { "" };
            text += &(suffix(rule) + "\n");
        }
        text
    }

    /// Every word of up to three terminals, then some longer sentences, each also with a slip.
    pub(crate) fn inputs(&self, grammar: &Grammar) -> Vec<Vec<TerminalId>> {
        let terminals: Vec<TerminalId> = grammar.terminals().skip(1).collect();
        let mut inputs = words(&terminals, 3);
        let mut random = Gen::from_size_and_seed(10, self.seed);
        for _ in 0..24 {
            if let Some(mut word) = sentence(grammar, &mut random)
                && (4..=8).contains(&word.len())
                && inputs.len() < 50
                && !inputs.contains(&word)
            {
                inputs.push(word.clone());
                let places: Vec<usize> = (0..word.len()).collect();
                word[pick(&mut random, &places)] = pick(&mut random, &terminals);
                inputs.push(word);
            }
        }
        inputs
    }

    fn is_sound(&self) -> bool {
        let is_defined = |symbol: &char| {
            symbol.is_lowercase() || self.rules.iter().any(|rule| rule.lhs == *symbol)
        };
        let mut productive = TERMINALS.to_vec();
        for _ in NONTERMINALS {
            for rule in &self.rules {
                if rule.rhs.iter().all(|symbol| productive.contains(symbol)) {
                    productive.push(rule.lhs);
                }
            }
        }
        productive.contains(&'S')
            && self.rules[0].lhs == 'S'
            && self.rules.iter().flat_map(|rule| &rule.rhs).all(is_defined)
    }
}

/// Every word up to a length, shortest first.
pub(crate) fn words(terminals: &[TerminalId], length: usize) -> Vec<Vec<TerminalId>> {
    let mut words = vec![Vec::new()];
    let mut next = 0;
    while let Some(word) = words.get(next).filter(|word| word.len() < length).cloned() {
        words.extend(terminals.iter().map(|&last| [&word[..], &[last]].concat()));
        next += 1;
    }
    words
}

/// Rewrites at random, and gives up if that goes on for long.
fn sentence(grammar: &Grammar, random: &mut Gen) -> Option<Vec<TerminalId>> {
    let (mut word, mut pending) = (Vec::new(), vec![Symbol::from(grammar.start())]);
    for _ in 0..40 {
        match pending.pop() {
            None => return Some(word),
            Some(Symbol::Terminal(terminal)) => word.push(terminal),
            Some(Symbol::Nonterminal(nonterminal)) => {
                let rule = pick(random, grammar.nonterminal(nonterminal).rules());
                pending.extend(grammar.rule(rule).rhs().iter().rev());
            }
        }
    }
    None
}

impl Arbitrary for RandomGrammar {
    fn arbitrary(random: &mut Gen) -> Self {
        loop {
            let nonterminals = &NONTERMINALS[..pick(random, &[1, 2, 2, 3, 3, 4])];
            let terminals = &TERMINALS[..pick(random, &[1, 2, 2, 2, 3])];
            // Grammars with few terminals in their rules loop; those with many fork and rejoin.
            let symbols = [nonterminals, &terminals.repeat(pick(random, &[1, 1, 2, 3]))].concat();
            let mut rules = Vec::new();
            for &lhs in nonterminals {
                for _ in 0..pick(random, &[1, 2, 2, 3, 3]) {
                    let length = pick(random, &[0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 4]);
                    let prec = pick(random, terminals);
                    rules.push(RandomRule {
                        lhs,
                        rhs: (0..length).map(|_| pick(random, &symbols)).collect(),
                        weight: pick(random, &[0.0, 0.1, 0.25, 0.3, 0.5, 0.5, 0.9, 1.0, 1.0, 4.0]),
                        precedence: pick(random, &[None, None, Some(prec)]),
                    });
                }
            }
            let keywords = [
                "%left",
                "%left",
                "%right",
                "%right",
                "%nonassoc",
                "%precedence",
                "",
            ];
            let mut levels: Vec<_> = terminals
                .iter()
                .map(|&t| (pick(random, &keywords), t))
                .collect();
            levels.retain(|level| !level.0.is_empty());
            let seed = u64::arbitrary(random);
            let grammar = Self {
                rules,
                levels,
                seed,
            };
            if grammar.is_sound() {
                return grammar;
            }
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let mut smaller = Vec::new();
        let mut offer = |change: &dyn Fn(&mut Self)| {
            let mut grammar = self.clone();
            change(&mut grammar);
            smaller.extend(grammar.is_sound().then_some(grammar));
        };
        for (number, rule) in self.rules.iter().enumerate() {
            offer(&|grammar| _ = grammar.rules.remove(number));
            for place in 0..rule.rhs.len() {
                offer(&|grammar| _ = grammar.rules[number].rhs.remove(place));
            }
        }
        for level in 0..self.levels.len() {
            offer(&|grammar| _ = grammar.levels.remove(level));
        }
        Box::new(smaller.into_iter())
    }
}

impl fmt::Debug for RandomGrammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let weights: Vec<f64> = self.rules.iter().map(|rule| rule.weight).collect();
        write!(f, "\n{}weights {weights:?}\n", self.text_with_precedence())
    }
}

/// A grammar that nests pairs of letters, so that every other token forks, and one of its sentences.
pub(crate) fn random_nesting(seed: u64) -> (String, String) {
    // Each can be empty: through one action, a chain of them, or any of a conflict's several.
    const MIDDLES: [&str; 5] = [
        "ε",
        "A B; A -> ε; B -> A",
        "ε | a | b c",
        "A a b | B b a | ε; A -> ε; B -> ε",
        "ε | A c M; A -> ε",
    ];
    let mut random = Pcg64::seed_from_u64(seed);
    let mut below = |bound: usize| random.next_u32() as usize % bound;
    let openers = &["a", "b", "c", "a b"][..2 + below(3)];
    let closers = ["a", "b", "c", "b a", "c c a"];
    let pairs: Vec<_> = openers
        .iter()
        .map(|open| (open, closers[below(5)]))
        .collect();
    let nest = |(open, close): &(_, _)| format!("{open} S {close} | ");
    let nests: String = pairs.iter().map(nest).collect();
    let rules = format!("S -> {nests} M; M -> {}", MIDDLES[below(5)]);
    let chosen: Vec<_> = (0..below(200)).map(|_| pairs[below(pairs.len())]).collect();
    let opening = chosen.iter().map(|(open, _)| **open);
    let text: String = opening
        .chain(chosen.iter().rev().map(|pair| pair.1))
        .collect();
    (rules, text.replace(' ', ""))
}
