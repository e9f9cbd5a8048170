//! Grammars with many rules, under which a level has many states.

use forkline::{
    Derivation, Driver, EngineOptions, Error, Forest, Grammar, Limit, Limits, Parser, TableKind,
};

use crate::support::{Dice, check, counted, numbers};

const NARROW: EngineOptions = EngineOptions {
    wide_nodes: usize::MAX,
    ..EngineOptions::TUNED
};

impl Dice {
    /// Flat rules, as a treebank has them. The few weights make many ties.
    fn grammar(&mut self, rules: usize, lengths: &[usize]) -> Grammar {
        const SYMBOLS: [&str; 7] = ["S", "A", "B", "C", "'a'", "'b'", "'c'"];
        let mut text = "S -> A B\nA -> 'a'\nB -> 'b'\nC -> 'c'\n".to_owned();
        for _ in 0..rules {
            let rhs = Vec::from_iter((0..self.pick(lengths)).map(|_| self.pick(&SYMBOLS)));
            let rhs = if rhs.is_empty() { "ε" } else { &rhs.join(" ") };
            let rule = format!("{} -> {rhs} [", self.pick(&SYMBOLS[..4]));
            if !text.contains(&rule) {
                text += &format!("{rule}{}]\n", self.pick(&[0.25, 0.5]));
            }
        }
        Grammar::read(&text).unwrap()
    }

    fn letters(&mut self, length: usize) -> String {
        (0..length).map(|_| self.pick(&['a', 'b', 'c'])).collect()
    }
}

fn parser_with(grammar: &Grammar, options: EngineOptions) -> Parser {
    let builder = Parser::builder(grammar).engine_options(options);
    builder.build().unwrap()
}

/// All that a forest says of its count, its order and its best trees, or else the rejection.
fn answers(parsed: Result<Forest, Error>) -> String {
    let describe = |forest: Forest| {
        let rules = |found: Result<Derivation, _>| numbers(found.unwrap());
        let count = forest.count().unwrap();
        let mut trees = Vec::from_iter(forest.best().unwrap().take(6).map(rules));
        if !count.is_infinite() {
            trees.extend(forest.listing().samples(1).unwrap().take(6).map(rules));
        }
        let ambiguities = forest.ambiguities().into_iter();
        let ambiguities =
            ambiguities.map(|it| (it.node().symbol(), it.span(), it.readings().count()));
        (count, trees, Vec::from_iter(ambiguities), forest.loops())
    };
    let rejection = |error: Error| error.rejection().unwrap().clone();
    format!("{:?}", parsed.map(describe).map_err(rejection))
}

#[test]
fn any_mixture_of_wide_and_narrow_levels_gives_the_reference_drivers_answers() {
    fn property(seed: u64) {
        let mut dice = Dice::new(seed);
        let rules = dice.pick(&[8, 14, 30]);
        let lengths = dice.pick(&[&[2, 2, 3, 4][..], &[1, 2, 2, 3], &[0, 1, 2, 2, 3, 3]]);
        let grammar = dice.grammar(rules, lengths);
        let kind = dice.pick(&[TableKind::Lr0, TableKind::Slr, TableKind::Lalr]);
        let options = EngineOptions {
            wide_nodes: dice.pick(&[1, 2, 4, 8]),
            wide_edges: dice.pick(&[0, 1, 4, 16]),
            sweep_size: dice.pick(&[0, usize::MAX]),
            dense_duplicates: dice.pick(&[1, 40, u64::MAX]),
            dense_edges: dice.pick(&[2, 8]),
            run_break_even: dice.pick(&[1, 3]),
            ..EngineOptions::TUNED
        };
        let builder = || Parser::builder(&grammar).kind(kind);
        let reference = builder().driver(Driver::Reference).build().unwrap();
        let parser = builder().engine_options(options).build().unwrap();
        for length in [3, 5, 7, 9] {
            let text = dice.letters(length);
            let expected = reference.parse(&text);
            counted(expected.as_ref().ok());
            assert_eq!(answers(parser.parse(&text)), answers(expected), "{text}");
        }
    }
    check(120, property as fn(_));
}

/// A grammar with hundreds of states, and one of its sentences.
fn large_case() -> (Grammar, String) {
    let mut dice = Dice::new(1);
    (dice.grammar(400, &[2, 3, 3, 4, 4]), dice.letters(20))
}

#[test]
fn a_stretch_is_not_worked_again_for_each_state() {
    let (grammar, text) = large_case();
    let [wide, narrow] = [EngineOptions::TUNED, NARROW].map(|it| parser_with(&grammar, it));
    let [wide, narrow] = [&wide, &narrow].map(|parser| parser.parse(&text).unwrap());
    let visits = [&wide, &narrow].map(|forest| forest.stats().edge_visits());
    // An edge is popped once for each item, which makes a packed node unless no state has that item.
    assert!(
        visits[0] < 3 * narrow.stats().forest_alternatives(),
        "{visits:?}"
    );
    assert!(10 * visits[0] < visits[1], "{visits:?}");
    assert_eq!(wide.count().unwrap(), narrow.count().unwrap());
}

#[test]
fn a_parse_with_wide_levels_keeps_to_the_limit_on_memory() {
    let (grammar, text) = large_case();
    let parser = parser_with(&grammar, EngineOptions::TUNED);
    let limits = Limits::new().with(Limit::Memory, 1 << 20);
    let refusal = parser.run().limits(limits).parse(&text).unwrap_err();
    assert_eq!(refusal.limit().unwrap().limit(), Limit::Memory);
}

#[test]
fn forks_are_counted_for_each_state() {
    let (grammar, text) = large_case();
    let forks = |options| {
        let parser = parser_with(&grammar, options);
        let forest = parser.run().count_forks(true).parse(&text[..8]).unwrap();
        forest.stats().clone()
    };
    assert_eq!(forks(EngineOptions::TUNED), forks(NARROW));
}
