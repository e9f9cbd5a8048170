//! Exceptions and tokens of random EBNF grammars, against a matcher that tries every split.

use quickcheck::{Arbitrary, Gen};

use super::*;

/// The recursive rule that an expression may use. It matches aⁿcbⁿ.
const NEST: &str = "nest ::= 'a' nest 'b' | [c]";

enum Expression {
    Text(&'static str),
    Class(&'static str),
    Nest,
    Star(Box<Self>),
    Pair(char, Box<[Self; 2]>),
}

impl Expression {
    fn random(dice: &mut Gen, depth: u32, nests: bool) -> Self {
        let pair = |dice: &mut Gen, sign| {
            let left = Self::random(dice, depth - 1, nests);
            let right = Self::random(dice, depth - 1, nests && sign != '-');
            Self::Pair(sign, Box::new([left, right]))
        };
        match u8::arbitrary(dice) % if depth == 0 { 3 } else { 10 } {
            0 if nests => Self::Nest,
            0 | 1 => Self::Text(dice.choose(&["", "a", "b", "ab", "ac"]).unwrap()),
            2 => Self::Class(dice.choose(&["ab", "bc", "abc"]).unwrap()),
            3 | 4 => Self::Star(Box::new(Self::random(dice, depth - 1, nests))),
            5 | 6 => pair(dice, ' '),
            7 | 8 => pair(dice, '|'),
            _ => pair(dice, '-'),
        }
    }

    fn written(&self) -> String {
        match self {
            Self::Text(text) => format!("'{text}'"),
            Self::Class(letters) => format!("[{letters}]"),
            Self::Nest => "nest".to_owned(),
            Self::Star(body) => format!("(({})*)", body.written()),
            Self::Pair(sign, it) => format!("({} {sign} {})", it[0].written(), it[1].written()),
        }
    }

    fn matches(&self, text: &str) -> bool {
        let splits = || (0..=text.len()).map(|middle| text.split_at(middle));
        match self {
            Self::Text(own) => text == *own,
            Self::Class(letters) => text.len() == 1 && letters.contains(text),
            Self::Nest => text == ["a", "b"].map(|it| it.repeat(text.len() / 2)).join("c"),
            Self::Star(body) => {
                text.is_empty()
                    || (splits().skip(1)).any(|(a, b)| body.matches(a) && self.matches(b))
            }
            Self::Pair('|', it) => it[0].matches(text) || it[1].matches(text),
            Self::Pair('-', it) => it[0].matches(text) && !it[1].matches(text),
            Self::Pair(_, it) => splits().any(|(a, b)| it[0].matches(a) && it[1].matches(b)),
        }
    }
}

/// Holds `reader` to the matcher on all texts of up to four letters.
fn check(reader: &Reader, nests: bool) {
    let setting = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let mut dice = Gen::from_size_and_seed(100, setting("FORKLINE_SEED", 1));
    let mut texts = vec![String::new()];
    for shorter in 0..40 {
        texts.extend(["a", "b", "c"].map(|letter| texts[shorter].clone() + letter));
    }
    let (cases, mut tested) = (setting("FORKLINE_CASES", 200), 0);
    for _ in 0..cases {
        let sides = [(3, nests), (2, false)].map(|it| Expression::random(&mut dice, it.0, it.1));
        let expression = Expression::Pair('-', Box::new(sides));
        let grammar = format!("s ::= t\nt ::= {}\n{NEST}", expression.written());
        let parser = match reader.read(&grammar) {
            // Some exception leaves nothing, or stands between two characters.
            Err(error) if error.to_string().contains("matches nothing") => continue,
            Err(error) if error.to_string().contains("makes no range") => continue,
            read => parser_of(read),
        };
        tested += 1;
        for text in &texts {
            let accepts = parser.recognize(text).is_ok();
            assert_eq!(accepts, expression.matches(text), "{grammar}\non {text:?}");
        }
    }
    assert!(2 * tested > cases, "only {tested} cases");
}

#[test]
fn an_exception_between_regular_rules_is_their_difference() {
    check(&ebnf_reader(), false);
}

#[test]
fn an_exception_from_a_recursive_rule_is_their_difference() {
    check(&ebnf_reader(), true);
}

#[test]
fn a_token_matches_the_longest_text_of_its_rule() {
    check(&ebnf_reader().token_rules(["t"]), false);
}
