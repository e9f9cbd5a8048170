//! Densely ambiguous inputs, long enough that most alternatives are not stored.

use forkline::{Derivation, Grammar, Lexer, Limit, Limits, Parser, Symbol, TerminalId};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::support::{numbers, parser};

const OPERATORS: &str = "E -> E '+' E | E '*' E | E '-' E | 'n'";
const BALANCED: &str = "S -> AB | BA | SS; A -> a | AS | BAA; B -> b | BS | ABB";
const ENGLISH: &str = "S -> NP VP | S PP; VP -> v NP | VP PP; NP -> n | NP PP | NP and NP | NP NP
    PP -> p NP";

/// `length` pieces, in an order without a period.
fn irregular(pieces: &[&str], length: usize) -> String {
    let piece = |place: u64| {
        let mixed = (place * place).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40;
        pieces[mixed as usize % pieces.len()]
    };
    (0..length as u64).map(piece).collect()
}

/// Grammars without loops, each with a sentence of about `size` operands.
fn finite_cases(size: usize) -> [(&'static str, String); 8] {
    [
        ("S -> SS | b", "b".repeat(size)),
        ("E -> E+E | n", "n+".repeat(size) + "n"),
        ("S -> SSS | SS | b", "b".repeat(size)),
        ("S -> SSS | b", "b".repeat(size + 1)),
        (
            "S -> SOS | b; O -> ε | c",
            irregular(&["b", "bc"], size) + "b",
        ),
        (OPERATORS, irregular(&["n+", "n*", "n-"], size) + "n"),
        (BALANCED, irregular(&["ab", "ba", "aabb"], size / 2)),
        (
            ENGLISH,
            format!("n v n{}", irregular(&[" p n", " and n", " n"], size)),
        ),
    ]
}

/// Counts derivations by trying every split. Only `O` may be empty, and it ends no rule.
struct Counter<'a> {
    grammar: &'a Grammar,
    input: Vec<TerminalId>,
    known: FxHashMap<(&'a [Symbol], usize, usize), BigUint>,
}

impl<'a> Counter<'a> {
    fn count(&mut self, symbols: &'a [Symbol], from: usize, to: usize) -> BigUint {
        if let Some(known) = self.known.get(&(symbols, from, to)) {
            return known.clone();
        }
        let grammar = self.grammar;
        let count: BigUint = match *symbols {
            [] => u8::from(from == to).into(),
            [Symbol::Terminal(only)] => u8::from(self.input[from..to] == [only]).into(),
            [Symbol::Nonterminal(only)] => {
                let rules = grammar.nonterminal(only).rules().iter();
                rules
                    .map(|&id| self.count(grammar.rule(id).rhs(), from, to))
                    .sum()
            }
            [first, ..] => {
                let least = usize::from(grammar.name(first) != "O");
                let product = |split| {
                    self.count(&symbols[..1], from, split) * self.count(&symbols[1..], split, to)
                };
                (from + least..to).map(product).sum()
            }
        };
        self.known.insert((symbols, from, to), count.clone());
        count
    }
}

#[test]
fn twice_the_input_takes_four_times_the_memory() {
    let precedence = format!("%left '*'\n{OPERATORS}");
    let bytes = |size: usize| {
        let others = [
            ("S -> SS | b | ε", "b".repeat(size)),
            ("S -> S S | 'b' | 'bb'", "b".repeat(size)),
            (&precedence, irregular(&["n+", "n*", "n-"], size) + "n"),
        ];
        let cases = finite_cases(size).into_iter().chain(others);
        let measure = |(rules, text): (&str, String)| {
            let bytes = parser(rules).parse(&text).unwrap().stats().forest_bytes();
            (rules.to_owned(), bytes as f64)
        };
        cases.map(measure).collect::<Vec<_>>()
    };
    for ((rules, once), (_, twice)) in bytes(100).into_iter().zip(bytes(200)) {
        assert!(twice / once < 4.5, "{rules}: {once} bytes, then {twice}");
    }
}

#[test]
fn short_stretches_take_hardly_more_than_their_alternatives_would() {
    let parser = parser("L -> L ! S | S; S -> SS | b");
    let sizes = |text: &str| {
        let stats = parser.parse(text).unwrap().stats().clone();
        let if_stored = 12 * stats.forest_alternatives() + 16 * stats.forest_nodes();
        [stats.forest_bytes(), if_stored]
    };
    // A long stretch must not make the later ones pay for rows and columns.
    let long = "b".repeat(60);
    let [long_bytes, long_if_stored] = sizes(&long);
    assert!(long_bytes < long_if_stored / 2);
    for length in [8, 11, 16, 20, 22, 24, 28] {
        let short = format!("!{}", "b".repeat(length)).repeat(20);
        let [bytes, if_stored] = sizes(&(long.clone() + &short));
        let ratio = (bytes - long_bytes) as f64 / (if_stored - long_if_stored) as f64;
        assert!(ratio < 1.1, "{length}: {ratio}");
    }
}

#[test]
fn alternatives_are_counted_whether_stored_or_not() {
    let parser = parser("S -> SS | b");
    let text = "b".repeat(300);
    let forest = parser.parse(&text).unwrap();
    // One for each three of the 301 places, one for each b, and the root's.
    let most = 301 * 300 * 299 / 6 + 300 + 1;
    assert!((most - 3..=most).contains(&forest.stats().forest_alternatives()));
    assert!(forest.stats().forest_bytes() < most);
}

#[test]
fn counts_are_those_of_trying_every_split() {
    for (rules, text) in finite_cases(56) {
        let parser = parser(rules);
        let (grammar, forest) = (parser.grammar(), parser.parse(&text).unwrap());
        let tokens = forest.derivations().next().unwrap().unwrap().tokens();
        let start = [grammar.start().into()];
        let mut counter = Counter {
            grammar,
            input: tokens.iter().map(|token| token.terminal()).collect(),
            known: FxHashMap::default(),
        };
        let expected = counter.count(&start, 0, tokens.len()).to_string();
        assert_eq!(forest.count().unwrap().to_string(), expected, "{rules}");
    }
}

fn catalan_numbers(up_to: usize) -> Vec<BigUint> {
    let next = |(n, last): &(u32, BigUint)| Some((n + 1, last * (4 * n + 2) / (n + 2)));
    let numbers = std::iter::successors(Some((0, 1u8.into())), next);
    numbers.take(up_to + 1).map(|(_, number)| number).collect()
}

#[test]
fn counts_that_take_several_passes_of_primes_are_catalan_numbers() {
    // Each leaf has 2^20 readings.
    let rules = "S -> SS | bAAAAA; A -> BBBB; B -> C | ε; C -> ε";
    let expected: BigUint = &catalan_numbers(119)[119] << (20 * 120u32);
    let (parser, text) = (parser(rules), "b".repeat(120));
    let forest = parser.parse(&text).unwrap();
    assert_eq!(forest.count().unwrap().to_string(), expected.to_string());
    let listing = forest.listing();
    let nth = |index: BigUint| listing.nth(&index.to_string().parse().unwrap()).unwrap();
    // The last tree splits as late as it can, and takes `B → ε` throughout.
    let leaf = [vec![2], [3, 5, 5, 5, 5].repeat(5)].concat();
    let last = [[&[1], &leaf[..]].concat().repeat(119), leaf].concat();
    assert_eq!(nth(&expected - 1u8).map(numbers), Some(last));
    assert_eq!(nth(expected), None);
}

#[test]
fn overlapping_tokens_are_counted_by_their_recurrence() {
    const LENGTH: usize = 90;
    let mut counts = vec![BigUint::ZERO];
    for length in 1..=LENGTH {
        let pairs = (1..length).map(|left| &counts[left] * &counts[length - left]);
        counts.push(pairs.sum::<BigUint>() + u8::from(length <= 2));
    }
    let grammar = Grammar::read("S -> S S | 'b' | 'bb'").unwrap();
    let parser = Parser::builder(&grammar).lexer(Lexer::All).build().unwrap();
    let text = "b".repeat(LENGTH);
    let count = parser.parse(&text).unwrap().count().unwrap();
    assert_eq!(count.to_string(), counts[LENGTH].to_string());
}

/// The rules of derivation `index` of `S → SS | b`: by split, then by the right child, then the left.
fn nth_of_pairs(leaves: usize, mut index: BigUint, catalan: &[BigUint]) -> Vec<usize> {
    for left in 1..leaves {
        let (lefts, rights) = (&catalan[left - 1], &catalan[leaves - left - 1]);
        if index < lefts * rights {
            let right = nth_of_pairs(leaves - left, &index / lefts, catalan);
            return [vec![1], right, nth_of_pairs(left, index % lefts, catalan)].concat();
        }
        index -= lefts * rights;
    }
    vec![2]
}

#[test]
fn derivations_keep_their_order() {
    const LEAVES: usize = 140;
    let (parser, text) = (parser("S -> SS | b"), "b".repeat(LEAVES));
    let (forest, catalan) = (parser.parse(&text).unwrap(), catalan_numbers(LEAVES));
    let (listing, count) = (forest.listing(), &catalan[LEAVES - 1]);
    assert_eq!(forest.count().unwrap().to_string(), count.to_string());
    for (index, derivation) in (0..50u32).zip(listing.iter()) {
        let expected = nth_of_pairs(LEAVES, index.into(), &catalan);
        assert_eq!(numbers(derivation.unwrap()), expected);
    }
    for index in (1..=13u32).map(|part| count * part / 13u32 - 1u32) {
        let found = listing.nth(&index.to_string().parse().unwrap()).unwrap();
        assert_eq!(
            numbers(found.unwrap()),
            nth_of_pairs(LEAVES, index, &catalan)
        );
    }
}

#[test]
fn all_readers_work_in_less_memory_than_the_alternatives_would_take() {
    const LEAVES: usize = 130;
    let limits = Limits::new().with(Limit::Memory, 3 << 20);
    let (text, count) = ("b".repeat(LEAVES), catalan_numbers(LEAVES - 1).pop());
    let count = count.unwrap().to_string();
    // The loops of the second add no tree to the listing.
    for rules in ["S -> SS | b", "S -> SS | b | ε"] {
        let parser = parser(rules);
        let forest = parser.run().limits(limits).parse(&text).unwrap();
        assert!(forest.stats().forest_alternatives() * 12 > 4 << 20);
        assert_eq!(forest.listing().count().unwrap().to_string(), count);
        let preferred = forest.prioritized().unwrap();
        assert_eq!(preferred.count().unwrap().to_string(), count);
        let size = |found: Result<Derivation, _>| found.unwrap().rules().len();
        let (samples, best) = (forest.listing().samples(1).unwrap(), forest.best().unwrap());
        let sizes: Vec<_> = samples.take(2).chain(best.take(2)).map(size).collect();
        assert_eq!(sizes, [2 * LEAVES - 1; 4]);
        // A filter's copy stores what it keeps.
        let refusal = forest.filter(|_| true).unwrap_err();
        assert_eq!(refusal.limit().unwrap().limit(), Limit::Memory);
    }
}

#[test]
fn each_stretch_of_three_is_an_ambiguity_with_all_its_splits() {
    let (parser, text) = (parser("S -> SS | b"), "b".repeat(70));
    let forest = parser.parse(&text).unwrap();
    let ambiguities = forest.ambiguities();
    assert_eq!(ambiguities.len(), 68 * 69 / 2);
    for ambiguity in ambiguities.iter().step_by(29) {
        let (span, readings) = (ambiguity.span(), ambiguity.readings());
        let splits = readings.map(|reading| reading.children()[0].span().end());
        assert!(splits.eq(span.start() + 1..span.end()), "{span:?}");
        let sides = ambiguity.disputes().map(|dispute| dispute.sides().len());
        assert!(sides.eq([span.range().len() - 1]), "{span:?}");
    }
}
