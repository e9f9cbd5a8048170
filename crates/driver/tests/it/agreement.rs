//! Under every setting, the engine gives the reference driver's answers, on inputs that are too long for
//! brute force and long enough to reach every path.

use std::cell::RefCell;
use std::collections::BTreeSet;

use forkline::generate::Generator;
use forkline::{
    Derivation, Error, Forest, Grammar, Lexer, Loop, Parser, Rejection, Span, Symbol, TableKind,
    TerminalId,
};
use quickcheck::{Arbitrary, Gen};

use crate::support::random::{RandomGrammar, random_nesting};
use crate::support::settings::settings;
use crate::support::{check, counted, tested, tokens};

/// What a user can tell of a forest.
#[derive(Clone, Debug, PartialEq)]
struct Outline {
    count: String,
    loops: Vec<Loop>,
    ambiguities: Vec<(Symbol, Span)>,
    /// All of them or, if they are many, the first few and some samples, which probe the whole order.
    trees: Vec<Vec<(Symbol, Span)>>,
    has_all_trees: bool,
}

impl Outline {
    fn of(forest: &Forest) -> Self {
        const MOST: usize = 30;
        let (count, mut listed) = (forest.count().unwrap(), Vec::new());
        // The trees of a long input with loops can be past the limit on expansion.
        if !count.is_infinite() || forest.root().span().end() <= 6 {
            listed.extend(forest.derivations().take(MOST));
        }
        let has_all_trees = listed.len() < MOST;
        if !has_all_trees {
            listed.truncate(2);
            listed.extend(forest.listing().samples(1).unwrap().take(4));
        }
        let nodes = |found: Result<Derivation, _>| {
            let tree = found.unwrap().raw_tree();
            let nodes = tree.root().descendants();
            nodes.map(|node| (node.symbol(), node.span())).collect()
        };
        let ambiguities = forest.ambiguities().into_iter();
        Self {
            count: count.to_string(),
            loops: forest.loops(),
            ambiguities: ambiguities
                .map(|one| (one.node().symbol(), one.span()))
                .collect(),
            trees: listed.into_iter().map(nodes).collect(),
            has_all_trees,
        }
    }

    fn unordered(mut self) -> Self {
        self.ambiguities.sort();
        self.trees.sort();
        self.trees.retain(|_| self.has_all_trees);
        self
    }
}

fn answer(parsed: &Result<Forest, Error>) -> Result<Outline, Rejection> {
    let rejection = |error: &Error| error.rejection().unwrap().clone();
    parsed.as_ref().map(Outline::of).map_err(rejection)
}

thread_local! {
    /// The settings whose work has differed from the eager one's, which shows that their accelerator ran.
    static REACHED: RefCell<BTreeSet<&'static str>> = const { RefCell::new(BTreeSet::new()) };
}

fn assert_reached(names: &[&str]) {
    let reached = REACHED.take();
    assert!(
        names.iter().all(|name| reached.contains(name)),
        "only {reached:?}"
    );
}

/// A parser for each setting.
struct Parsers(Vec<(&'static str, Parser)>);

impl Parsers {
    fn new(rules: &str, kind: TableKind, lexer: Lexer) -> Self {
        let grammar = Grammar::read(rules).unwrap();
        let builders = settings().map(|setting| (setting.name, setting.builder(&grammar)));
        Self(
            builders
                .map(|(name, builder)| (name, builder.kind(kind).lexer(lexer).build().unwrap()))
                .into(),
        )
    }

    fn assert_agree(&self, text: &str) {
        let reference = &self.0[0].1;
        let (grammar, expected) = (reference.grammar(), answer(&reference.parse(text)));
        // Precedence keeps a stretch's nodes apart for each token that may follow it, and packed nodes
        // that differ only in those are in the order in which the path found them.
        let has_ties = reference.table().uses_precedence()
            && grammar
                .terminals()
                .skip(1)
                .any(|id| grammar.name(id).len() > 1);
        let comparable = |answer: Result<Outline, _>| {
            answer.map(|it| if has_ties { it.unordered() } else { it })
        };
        let (expected, mut eager) = (comparable(expected), None);
        for (name, parser) in &self.0[1..] {
            let (parsed, verdict) = (parser.parse(text), parser.recognize(text).err());
            let (found, stats) = (
                answer(&parsed),
                parsed.map(|forest| forest.stats().clone()).ok(),
            );
            assert_eq!(comparable(found.clone()), expected, "{name} on {text}");
            assert_eq!(
                verdict.as_ref().and_then(Error::rejection),
                expected.as_ref().err(),
                "{name} on {text}"
            );
            if *name == "eager" {
                eager = Some((found, stats));
            } else if let Some((eager_found, eager_stats)) = &eager {
                assert!(
                    *name != "no edge sets" || found == *eager_found,
                    "ties on {text}"
                );
                REACHED.with_borrow_mut(|reached| {
                    reached.extend((stats != *eager_stats).then_some(name))
                });
            }
        }
    }

    /// Also on the text without its start and without its end, which are mostly rejected.
    fn assert_agree_on_parts(&self, text: &str) {
        for part in [text, &text[text.len() / 3..], &text[..text.len() * 2 / 3]] {
            self.assert_agree(part);
        }
    }

    /// The text of a random sentence of about this length. Precedence can rule out every sentence.
    fn sentence(&self, length: usize, seed: u64) -> Option<String> {
        let parser = &self.0[1].1;
        let sentence = Generator::new(parser)
            .ok()?
            .random(length, seed)
            .next()?
            .ok()?;
        let tokens = sentence.tokens().iter();
        Some(
            tokens
                .map(|token| parser.grammar().name(token.terminal()))
                .collect(),
        )
    }
}

fn kind(seed: u64) -> TableKind {
    [TableKind::Lr0, TableKind::Lalr][seed as usize % 2]
}

#[test]
fn on_long_sentences_of_random_grammars() {
    fn property(random: RandomGrammar, seed: u64) {
        for rules in [random.text(), random.text_with_precedence()] {
            let parsers = Parsers::new(&rules, kind(seed), Lexer::Each);
            if let Some(text) = counted(parsers.sentence(20, seed)) {
                parsers.assert_agree_on_parts(&text);
            }
        }
    }
    check(40, property as fn(_, _));
    assert_reached(&[
        "no matrix",
        "no deterministic path",
        "no speculation",
        "no Leo memo",
        "no unmerged levels",
        "no edge sets",
        "no wide levels",
    ]);
}

#[test]
fn where_forks_go_on_for_hundreds_of_tokens() {
    fn property(random: RandomGrammar, seed: u64) {
        for rules in [random.text(), random.text_with_precedence()] {
            let parsers = Parsers::new(&rules, kind(seed), Lexer::Each);
            // Dense forests would take too long.
            let is_sparse = |text: &String| {
                let forest = parsers.0[1].1.parse(text).unwrap();
                forest.stats().edge_visits() < 200 && !forest.count().unwrap().is_infinite()
            };
            let short = parsers.sentence(30, seed).filter(is_sparse);
            if let Some(long) = counted(short.and_then(|_| parsers.sentence(300, seed))) {
                parsers.assert_agree_on_parts(&long);
            }
        }
    }
    check(25, property as fn(_, _));
}

#[test]
fn where_forks_come_thick_and_fast() {
    fn property(seed: u64) {
        let (rules, text) = random_nesting(seed);
        Parsers::new(&rules, TableKind::Lalr, Lexer::Each).assert_agree_on_parts(&text);
        tested();
    }
    check(30, property as fn(_));
    assert_reached(&["no speculation", "no chains"]);
}

#[test]
fn on_text_whose_terminals_overlap() {
    fn property(random: RandomGrammar, seed: u64) {
        let spellings = [["<", "<<", "+"], ["<", ">", "<>"], ["<<", "<", "<<<"]][seed as usize % 3];
        for rules in [random.text(), random.text_with_precedence()] {
            let respell = |text: String, (name, spelling)| {
                text.replace(&format!("'{name}'"), &format!("'{spelling}'"))
            };
            let rules = "abc".chars().zip(spellings).fold(rules, respell);
            for lexer in [Lexer::Longest, Lexer::Each] {
                let parsers = Parsers::new(&rules, kind(seed / 3), lexer);
                if let Some(text) = counted(parsers.sentence(8, seed)) {
                    parsers.assert_agree_on_parts(&text);
                }
            }
        }
    }
    check(40, property as fn(_, _));
}

#[test]
fn on_thousands_of_tokens_with_nested_forks() {
    // Which of A and B stood before a bracket is only known after it, and P is ambiguous.
    let rules = "L -> L I | ε; I -> A ( L ) y | B ( L ) z | P; A -> a; B -> a; P -> p | p p";
    let parsers = Parsers::new(rules, TableKind::Lalr, Lexer::Each);
    parsers.assert_agree(&parsers.sentence(5_000, 1).unwrap());
}

#[test]
fn on_each_kind_of_dense_forest() {
    let sum = "E -> E '+' E | E '*' E | '(' E ')' | 'n'";
    let nested = format!("{}n", "n+(n*n+n+n*n+n)*n+".repeat(9));
    for (rules, text) in [
        ("S -> SS | b", "b".repeat(6)),
        ("S -> SSS | b", "b".repeat(71)),
        ("S -> SS | b | ε", "b".repeat(6)),
        (sum, nested.clone()),
        (&format!("%left '*'\n{sum}"), nested),
        ("S -> S S | 'a' | 'aa' | 'aaa'", "a".repeat(20)),
        // Each level is reduced once for each terminal, and both go on.
        (
            "%left 'x'\nS -> S S | 'a' | 'aa' | S 'x' S",
            "aaaaaaaaaxaaaxaaaaaaa".into(),
        ),
    ] {
        Parsers::new(rules, TableKind::Lalr, Lexer::Each).assert_agree(&text);
        assert_reached(&["no edge sets"]);
    }
}

#[test]
fn where_two_nodes_of_one_state_and_level_could_have_rows() {
    let rules = "%right '<<'
        S -> B S %prec '<<' | '<<'
        A -> C
        B -> C '<' '<' | A | '<' S
        C -> '<<' C %prec '<<' | ε";
    Parsers::new(rules, TableKind::Lr0, Lexer::Each).assert_agree(&"<".repeat(11));
}

#[test]
fn where_a_sweep_moves_nodes_that_have_edge_sets() {
    // The palindrome leaves enough dead nodes for a sweep in the middle of the sum, and X keeps the
    // stack branched, so that the sum's nodes move.
    let rules = "T -> E | X 'z'
        E -> E '+' E | E '*' E | 'n' | P
        P -> 'a' P 'a' | 'a' 'a'
        X -> X 'n' | X '+' | X '*' | X 'a' | ε";
    let sum = "n+n*n+n+".repeat(4);
    let text = format!("{sum}{}+{sum}n", "a".repeat(200));
    for rules in [rules, &format!("%left '*'\n{rules}")] {
        Parsers::new(rules, TableKind::Lalr, Lexer::Each).assert_agree(&text);
    }
}

/// Feeds random tokens to an eager push parser, and now and then goes back a few.
fn assert_push_agrees(rules: &str, steps: usize, seed: u64) {
    let grammar = Grammar::read(rules).unwrap();
    let [reference, _, _, eager, ..] =
        settings().map(|setting| setting.builder(&grammar).build().unwrap());
    let (mut push, mut dice) = (eager.push(), Gen::from_size_and_seed(10, seed));
    let (mut input, mut checkpoints) = (Vec::new(), Vec::new());
    for _ in 0..steps {
        assert_eq!(
            answer(&push.forest()),
            answer(&reference.parse_tokens(&tokens(&input))),
            "{input:?}"
        );
        let mut expected = push.expected().unwrap();
        expected.retain(|&terminal| terminal != TerminalId::END);
        checkpoints.push(push.checkpoint());
        match dice.choose(&expected) {
            Some(&next) if u8::arbitrary(&mut dice) % 6 > 0 => {
                input.push(next);
                push.feed(tokens(&input)[input.len() - 1]).unwrap();
            }
            _ => {
                let back = dice.choose(&[1, 2, 4, 6]).unwrap();
                input.truncate(input.len().saturating_sub(*back));
                push.restore(&checkpoints[input.len()]).unwrap();
                checkpoints.truncate(input.len());
            }
        }
    }
}

#[test]
fn after_going_back() {
    fn property(random: RandomGrammar, seed: u64) {
        assert_push_agrees(&random.text(), 30, seed);
        assert_push_agrees(&random.text_with_precedence(), 30, seed);
        tested();
    }
    check(40, property as fn(_, _));
}

#[test]
fn going_back_leaves_nothing_in_the_rows() {
    // Which stretches are an A depends on the tokens, so a row that was not cut is wrong.
    let rules = "S -> S S | A S | 'a' | 'b'\nA -> 'a' S | A 'b' A";
    for seed in 0..5 {
        assert_push_agrees(rules, 60, seed);
        assert_push_agrees(&format!("%right 'b'\n{rules}"), 60, seed);
    }
}
