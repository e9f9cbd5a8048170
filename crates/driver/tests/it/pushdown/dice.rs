//! Random grammars of characters, and texts for them.

use forkline::{Grammar, Symbol};

use crate::support::Dice;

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

impl Dice {
    /// Rules rich in repetitions, options and right recursion. They may derive nothing.
    pub(super) fn rules(&mut self) -> String {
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
    pub(super) fn text(&mut self, grammar: &Grammar) -> String {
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

    /// A text with one short piece repeated, as in the pumping lemma.
    pub(super) fn pump(&mut self, text: &str, times: usize) -> String {
        let characters = Vec::from_iter(text.chars());
        let start = self.pick(&Vec::from_iter(0..=characters.len()));
        let end = characters.len().min(start + self.pick(&[1, 1, 2, 3]));
        let piece = characters[start..end].repeat(times);
        String::from_iter([&characters[..start], &piece, &characters[end..]].concat())
    }
}
