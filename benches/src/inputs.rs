//! Seeded, irregular inputs, each with its right answer worked out without any parser.

use std::fmt::Write;

use forkline::{Grammar, Symbol};
use num_bigint::BigUint;
use peers::{JsonDigest, operand};
use rand_core::{RngCore, SeedableRng};
use rand_pcg::Pcg32;

pub struct Sample {
    pub text: String,
    pub answer: String,
}

struct Dice(Pcg32);

impl Dice {
    fn new() -> Self {
        Self(Pcg32::seed_from_u64(1))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }
}

/// About `tokens` tokens of one byte each.
pub fn expression(tokens: usize) -> Sample {
    let mut dice = Dice::new();
    let mut text = String::new();
    let (mut sum, mut product) = (0u64, 1u64);
    let mut open = Vec::new();
    loop {
        while open.len() < 40 && dice.below(5) == 0 {
            text.push('(');
            open.push((sum, product));
            (sum, product) = (0, 1);
        }
        product = product.wrapping_mul(operand(text.len()));
        text.push('n');
        while (text.len() >= tokens || dice.below(4) == 0)
            && let Some(outer) = open.pop()
        {
            text.push(')');
            (sum, product) = (outer.0, outer.1.wrapping_mul(sum.wrapping_add(product)));
        }
        if text.len() >= tokens && open.is_empty() {
            let answer = sum.wrapping_add(product).to_string();
            return Sample { text, answer };
        }
        if dice.below(2) == 0 {
            text.push('*');
        } else {
            text.push('+');
            (sum, product) = (sum.wrapping_add(product), 1);
        }
    }
}

/// An array of about `bytes` bytes. Its values have random shapes; some are indented and some compact.
pub fn json(bytes: usize) -> Sample {
    json_with(bytes, ",\n", |dice| dice.below(3) == 0)
}

/// As [`json`], but with all values indented or none.
pub fn uniform_json(bytes: usize, is_indented: bool) -> Sample {
    let between = if is_indented { ",\n" } else { "," };
    json_with(bytes, between, |_| is_indented)
}

/// The number of derivations that RFC 8259's grammar gives such a text, whose strings hold no signs. A sign
/// has a `ws` on either side, and so has the whole text. Where two meet, they can share n blanks in n + 1 ways.
pub fn json_readings(text: &str) -> String {
    let between_signs = text.split(['[', ']', '{', '}', ':', ',']);
    let blanks = between_signs.filter(|it| !it.is_empty() && it.trim().is_empty());
    let ways = blanks.map(|it| BigUint::from(it.len() + 1));
    ways.product::<BigUint>().to_string()
}

fn json_with(bytes: usize, between: &str, is_indented: impl Fn(&mut Dice) -> bool) -> Sample {
    let mut writer = JsonWriter {
        dice: Dice::new(),
        text: String::from("["),
        digest: JsonDigest::default(),
        is_indented: false,
    };
    writer.digest.arrays += 1;
    loop {
        writer.is_indented = is_indented(&mut writer.dice);
        writer.container(1);
        if writer.text.len() >= bytes {
            return Sample {
                text: writer.text + "]\n",
                answer: writer.digest.answer(),
            };
        }
        writer.text += between;
    }
}

struct JsonWriter {
    dice: Dice,
    text: String,
    digest: JsonDigest,
    is_indented: bool,
}

impl JsonWriter {
    fn container(&mut self, depth: usize) {
        let is_object = self.dice.below(5) < 3;
        self.digest.objects += usize::from(is_object);
        self.digest.arrays += usize::from(!is_object);
        self.text.push(if is_object { '{' } else { '[' });
        for place in 0..self.dice.below(9) {
            self.text += if place == 0 { "" } else { "," };
            self.new_line(depth);
            if is_object {
                self.scalar(|writer| writer.string(1));
                self.text += if self.is_indented { ": " } else { ":" };
            }
            match self.dice.below(10) {
                0 | 1 if depth < 6 => self.container(depth + 1),
                0..=4 => self.scalar(|writer| writer.string(4)),
                5..=8 => self.scalar(Self::number),
                _ => self
                    .scalar(|writer| writer.text += writer.dice.pick(&["true", "false", "null"])),
            }
        }
        self.new_line(depth - 1);
        self.text.push(if is_object { '}' } else { ']' });
    }

    fn new_line(&mut self, depth: usize) {
        if self.is_indented {
            self.text.push('\n');
            self.text += &"  ".repeat(depth);
        }
    }

    fn scalar(&mut self, write: impl FnOnce(&mut Self)) {
        let start = self.text.len();
        write(self);
        self.digest.scalar(start, self.text.len());
    }

    fn string(&mut self, most_words: usize) {
        self.text.push('"');
        for word in 0..=self.dice.below(most_words) {
            self.text += if word == 0 { "" } else { " " };
            for _ in 0..2 + self.dice.below(7) {
                self.text.push(char::from(b'a' + self.dice.below(26) as u8));
            }
            if self.dice.below(40) == 0 {
                self.text += self.dice.pick(&[r"\n", r#"\""#, r"\u00e9", "é", "→"]);
            }
        }
        self.text.push('"');
    }

    fn number(&mut self) {
        self.text += self.dice.pick(&["", "", "", "-"]);
        let bound = 10usize.pow(1 + self.dice.below(6) as u32);
        write!(self.text, "{}", self.dice.below(bound)).unwrap();
        if self.dice.below(3) == 0 {
            write!(self.text, ".{}", self.dice.below(1000)).unwrap();
            self.text += self.dice.pick(&["", "", "", "", "e7", "E-12"]);
        }
    }
}

/// Tables of about `bytes` bytes in all. The answer is the number of their keys.
pub fn toml(bytes: usize) -> Sample {
    let (mut dice, mut text, mut keys) = (Dice::new(), String::new(), 0);
    while text.len() < bytes {
        writeln!(text, "\n[table-{keys}]").unwrap();
        for _ in 0..=dice.below(8) {
            let number = dice.below(100_000);
            let value = match dice.below(5) {
                0 => number.to_string(),
                1 => format!("[\"{number}\", \"other\"]"),
                2 => dice
                    .pick(&["true", "false", "1.5e3", "1979-05-27"])
                    .to_owned(),
                _ => format!("\"some text, and {number}\""),
            };
            writeln!(
                text,
                "{}_{keys} = {value}",
                dice.pick(&["name", "version", "checksum"])
            )
            .unwrap();
            keys += 1;
        }
    }
    Sample {
        text,
        answer: keys.to_string(),
    }
}

/// One web address with a long path. The answer is its count.
pub fn url(segments: usize) -> Sample {
    let mut dice = Dice::new();
    let path = (0..segments).map(|_| dice.pick(&["/index.html", "/a%20b", "/2024", "/~user"]));
    Sample {
        text: format!("https://example.org{}", path.collect::<String>()),
        answer: "1".to_owned(),
    }
}

/// A list that ends with its separator. The answer is the number of nonterminals in its tree.
pub fn list(items: usize) -> Sample {
    Sample {
        text: format!("[{}]", "item, ".repeat(items)),
        answer: (items + 1).to_string(),
    }
}

/// A palindrome of an even length. The answer is the number of nonterminals in its tree.
pub fn palindrome(length: usize, letters: &[&str]) -> Sample {
    let mut dice = Dice::new();
    let half: String = (0..length / 2).map(|_| dice.pick(letters)).collect();
    Sample {
        text: half.chars().chain(half.chars().rev()).collect(),
        answer: (length / 2 + 1).to_string(),
    }
}

/// The one sentence with that many leaves, and its count by the recurrence that the grammar spells.
pub fn ambiguous(language: &str, leaves: usize) -> Sample {
    let mut trees = vec![BigUint::ZERO, BigUint::from(1u8)];
    let mut pairs = vec![BigUint::ZERO; 2];
    for length in 2..=leaves {
        let after_a_tree = |rest: &[BigUint]| {
            (1..length)
                .map(|cut| &trees[cut] * &rest[length - cut])
                .sum::<BigUint>()
        };
        let (two, three) = (after_a_tree(&trees), after_a_tree(&pairs));
        trees.push(if language == "triples" {
            &two + three
        } else {
            two.clone()
        });
        pairs.push(two);
    }
    Sample {
        text: if language == "sums" {
            vec!["n"; leaves].join("+")
        } else {
            "b".repeat(leaves)
        },
        answer: trees[leaves].to_string(),
    }
}

/// The same rules for Bison, with numbers in place of names that it might not allow.
pub fn as_yacc(grammar: &Grammar) -> String {
    let name = |symbol: &Symbol| match symbol {
        Symbol::Terminal(id) => format!(" t{}", id.index()),
        Symbol::Nonterminal(id) => format!(" n{}", id.index()),
    };
    let tokens: String = grammar
        .terminals()
        .skip(1)
        .map(|id| name(&id.into()))
        .collect();
    let mut text = format!(
        "%token{tokens}\n%start{}\n%%\n",
        name(&grammar.start().into())
    );
    for rule in grammar.rules().skip(1).map(|id| grammar.rule(id)) {
        let body: String = rule.rhs().iter().map(name).collect();
        writeln!(text, "{}:{body};", name(&rule.lhs().into())).unwrap();
    }
    text
}
