//! It gives the reference driver's answers, on random grammars of characters.

use forkline::{EngineOptions, Error, Grammar, Parser, Symbol, TableKind};
use rand_core::{RngCore, SeedableRng};
use rand_pcg::Pcg64;

use super::{abnf, is_trellis, outline, reference};
use crate::support::{check, counted};

/// Terminals that overlap in every way, each with some of its tokens.
const TERMINALS: [(&str, &[&str]); 9] = [
    ("%x61", &["a"]),
    ("%x62", &["b"]),
    ("%x2C", &[","]),
    ("%x28", &["("]),
    ("%x29", &[")"]),
    ("%x61-63", &["a", "b", "c"]),
    ("\"ab\"", &["ab", "Ab"]),
    ("%x62-10FFFF", &["b", "é", "→", "𝄞"]),
    ("%xE9.61.61", &["éaa"]),
];

struct Dice(Pcg64);

impl Dice {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.next_u32() as usize % options.len()]
    }

    /// Rules rich in repetitions, options and right recursion. They may derive nothing.
    fn rules(&mut self) -> String {
        let names = &["s", "t", "u", "v"][..self.pick(&[1, 2, 3, 3, 4, 4])];
        let terminals = [(); 4].map(|()| self.pick(&TERMINALS).0);
        let mut rules = String::new();
        for (index, name) in names.iter().enumerate() {
            // Most references lead on to a later rule, so that most grammars have no loop.
            let symbols = [&terminals[..], &names[index + 1..], &names[index + 1..]].concat();
            for alternative in 0..self.pick(&[1, 2, 2, 3]) {
                rules += &format!("{name} {}", if alternative == 0 { "=" } else { "=/" });
                for _ in 0..self.pick(&[1, 1, 2, 2, 3]) {
                    let recursive = alternative > 0 && self.pick(&[true, false, false, false]);
                    let symbol = self.pick(if recursive { names } else { &symbols });
                    rules += &format!(
                        " {}{symbol}",
                        self.pick(&["", "", "", "", "*", "1*", "0*1"])
                    );
                }
                if alternative > 0 && self.pick(&[true, false]) {
                    rules += &format!(" {}{}", self.pick(&["", "", "0*1"]), self.pick(names));
                }
                rules += "\n";
            }
        }
        rules
    }

    /// Rewrites at random, with a liking for long rules at first. After many steps it stops short.
    fn text(&mut self, grammar: &Grammar) -> String {
        let (mut text, mut pending) = (String::new(), vec![Symbol::from(grammar.start())]);
        let growing = self.pick(&[0, 10, 30, 60]);
        for step in 0..200 {
            match pending.pop() {
                None => break,
                Some(Symbol::Terminal(id)) => {
                    let name = grammar.name(id);
                    let is_it =
                        |it: &&(&str, &[&str])| it.0 == name || it.0.trim_matches('"') == name;
                    text += TERMINALS
                        .iter()
                        .find(is_it)
                        .map_or(name, |it| self.pick(it.1));
                }
                Some(Symbol::Nonterminal(id)) => {
                    let rules = grammar.nonterminal(id).rules();
                    let mut two = [(); 2].map(|()| grammar.rule(self.pick(rules)).rhs());
                    two.sort_by_key(|rhs| rhs.len());
                    pending.extend(two[usize::from(step < growing)].iter().rev());
                }
            }
        }
        text.chars().take(24).collect()
    }
}

#[test]
fn random_grammars_give_the_answers_of_the_reference_driver() {
    fn property(seed: u64) {
        let mut dice = Dice(Pcg64::seed_from_u64(seed));
        let rules = dice.rules();
        let grammar = abnf(&rules);
        // The small cache is cleared again and again, while the forests of earlier texts live.
        let options = EngineOptions {
            pushdown_bytes: dice.pick(&[1 << 14, 1 << 24, 1 << 24]),
            ..EngineOptions::TUNED
        };
        let kind = dice.pick(&[
            TableKind::Lr0,
            TableKind::Slr,
            TableKind::Lalr,
            TableKind::Lr1,
        ]);
        let parser = Parser::builder(&grammar).kind(kind).engine_options(options);
        let (parser, reference) = (parser.build().unwrap(), reference(&grammar));
        let texts = [(); 12].map(|()| dice.text(&grammar));
        let forests = texts.each_ref().map(|text| parser.parse(text));
        for (text, parsed) in texts.iter().zip(forests) {
            counted(
                parsed
                    .as_ref()
                    .ok()
                    .filter(|it| is_trellis(it.stats(), text)),
            );
            let verdict = parser.recognize(text).err();
            assert_eq!(
                verdict.as_ref().and_then(Error::rejection),
                parsed.as_ref().err().and_then(Error::rejection)
            );
            assert_eq!(
                outline(parsed),
                outline(reference.parse(text)),
                "{rules}on {text:?}"
            );
        }
    }
    check(150, property as fn(u64));
}

#[test]
fn lists_of_different_lengths_in_one_branch_keep_their_order() {
    for rules in [
        "s = list / s list\nlist = item list / item\nitem = \"a\" / \"a\" \"a\"\n",
        "s = 1*list\nlist = item [ list ]\nitem = \"a\" / \"aa\"\n",
        "s = list ws \"b\"\nlist = ws \"a\" ws list / ws \"a\" ws\nws = *\" \"\n",
    ] {
        let grammar = abnf(rules);
        let (parser, reference) = (Parser::new(&grammar).unwrap(), reference(&grammar));
        let mut trellises = 0;
        for length in 1..12 {
            for text in ["a".repeat(length), "a  ".repeat(length) + "b"] {
                let parsed = parser.parse(&text);
                trellises += usize::from(
                    parsed
                        .as_ref()
                        .is_ok_and(|it| is_trellis(it.stats(), &text)),
                );
                assert_eq!(
                    outline(parsed),
                    outline(reference.parse(&text)),
                    "{rules}on {text:?}"
                );
            }
        }
        assert!(trellises >= 4, "{trellises} for {rules}");
    }
}
