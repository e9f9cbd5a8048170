//! The memory that trees and folds ask for, which tells whether they still take one pass.
//!
//! This is a program of its own, because it replaces the allocator.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use forkline::{ErrorKind, Grammar, Limit, Limits, Notation, Parser, Reader, TreeOptions};

thread_local! {
    static REQUESTS: Cell<usize> = const { Cell::new(0) };
    static BYTES: Cell<usize> = const { Cell::new(0) };
    /// A larger request is refused.
    static LARGEST: Cell<usize> = const { Cell::new(usize::MAX) };
}

struct Counting;

// SAFETY: every request is refused, or goes to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > LARGEST.get() {
            return std::ptr::null_mut();
        }
        REQUESTS.set(REQUESTS.get() + 1);
        BYTES.set(BYTES.get() + layout.size());
        // SAFETY: the caller's promise is passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// How many requests `work` makes, and for how many bytes in all.
fn measure<T>(work: impl FnOnce() -> T) -> (usize, usize) {
    let before = (REQUESTS.get(), BYTES.get());
    work();
    (REQUESTS.get() - before.0, BYTES.get() - before.1)
}

const ITEMS: usize = 10_000;

/// Each `(ab)` is 4 tokens and 3 rules, one of them a helper. Its shaped tree has 2 nodes.
fn list() -> (Parser, String) {
    let grammar = Grammar::read("start: item+\nitem: \"(\" word \")\"\nword: \"a\" \"b\"").unwrap();
    (Parser::new(&grammar).unwrap(), "(ab)".repeat(ITEMS))
}

#[test]
fn the_count_and_the_trees_of_a_grammar_without_a_scanner_need_no_sppf() {
    let rules = "list = *( ws word ws \",\" ws )\nword = 1*ALPHA\nws = *SP\n";
    let grammar = Reader::new().notation(Notation::Abnf).read(rules).unwrap();
    let parser = Parser::new(&grammar).unwrap();

    // The SPPF would take 24 bytes for each letter.
    let text = format!("{},", "a".repeat(ITEMS));
    let forest = parser.parse(&text).unwrap();
    let options = TreeOptions::new().leaves(grammar.nonterminal_named("word"));
    let (_, bytes) = measure(|| (forest.count(), forest.listing().count(), forest.loops()));
    assert!(bytes < ITEMS / 10, "{bytes}");
    let (_, for_tree) = measure(|| forest.tree_with(&options));
    let (_, for_sppf) = measure(|| forest.root());
    assert!(
        for_sppf >= 24 * ITEMS,
        "the tree made it, in {for_tree} bytes"
    );

    // It would have a node for each of the 20,000 stretches of blanks.
    let text = format!("a,{}a,", " ".repeat(200));
    let forest = parser.parse(&text).unwrap();
    assert_eq!(forest.count().unwrap(), 201);
    let (_, for_first) = measure(|| forest.derivations().next());
    let (_, for_sppf) = measure(|| forest.root());
    assert!(for_first < for_sppf, "{for_first} and {for_sppf}");
}

#[test]
fn a_reader_that_can_fail_does_so_if_the_system_has_no_memory_for_a_deferred_sppf() {
    let rules = "list = ws ws 1*ALPHA\nws = *SP\n";
    let grammar = Reader::new().notation(Notation::Abnf).read(rules).unwrap();
    let parser = Parser::new(&grammar).unwrap();
    for (blanks, count) in [("", 1), (" ", 2)] {
        let text = blanks.to_owned() + &"a".repeat(20 * ITEMS);
        let forest = parser.parse(&text).unwrap();
        let mut derivations = forest.derivations();
        derivations.next().unwrap().unwrap();

        LARGEST.set(1 << 20);
        let errors = [
            forest.tree_with_placeholders().err(),
            forest.best().err(),
            forest.listing().nth(&0.into()).err(),
            forest.listing().samples(1).err(),
            forest.without_loops(0).err(),
            forest.filter(|_| true).err(),
            forest.prioritized().err(),
            forest.fold(|_| (), |_, _| (), |_, (), ()| ()).err(),
        ];
        let second = derivations.next().map(Result::err);
        LARGEST.set(usize::MAX);

        assert_eq!(second.is_some(), count == 2);
        for error in errors.into_iter().chain(second) {
            assert_eq!(error.map(|it| it.kind()), Some(ErrorKind::Limit));
        }
        assert_eq!(forest.best().unwrap().count(), count);
    }
}

#[test]
fn the_search_for_a_first_derivation_keeps_within_the_limit_on_memory() {
    // Sixty paths each make a chain of 20 nodes at each character, which is 50 MB. The SPPF has the chain once.
    let chain = String::from_iter((0..20).map(|it| format!("c{it} = c{}\n", it + 1)));
    let ranges = Vec::from_iter((0x62..0x80).map(|last| format!("%x61-{last:X}"))).join(" / ");
    let rules = format!("s = t / u\nt = t c0 / c0\nu = u c0 / c0\n{chain}c20 = {ranges}\n");
    let grammar = Reader::new().notation(Notation::Abnf).read(&rules).unwrap();
    let (parser, text) = (Parser::new(&grammar).unwrap(), "a".repeat(1_000));
    let first_within = |bytes| {
        let run = parser
            .run()
            .limits(Limits::new().with(Limit::Memory, bytes));
        let forest = run.parse(&text).unwrap();
        assert_eq!(forest.stats().forest_alternatives(), 0, "it is a trellis");
        let mut rules = Vec::new();
        let (_, bytes) = measure(|| rules = forest.derivations().next().unwrap().unwrap().rules());
        (rules, bytes)
    };
    let (limited, free) = (first_within(16 << 20), first_within(1 << 30));
    assert_eq!(limited.0, free.0);
    // An array that doubles asks for less than four times its last length in all.
    assert!(
        limited.1 < 64 << 20 && free.1 > 100 << 20,
        "{} and {}",
        limited.1,
        free.1
    );
}

#[test]
fn the_only_tree_is_built_without_a_copy_of_its_derivation() {
    let (parser, text) = list();
    let forest = parser.parse(&text).unwrap();
    // Room for the tree is 70 bytes an item, and the root's children take up to 4 times 20 as they grow.
    // The 7 steps of a derivation would be 84 more, at the least.
    let (_, bytes) = measure(|| forest.tree().unwrap());
    assert!(bytes < 150 * ITEMS, "{bytes}");
}

#[test]
fn nothing_is_built_below_a_leaf() {
    let (parser, text) = list();
    let forest = parser.parse(&text).unwrap();
    let options = TreeOptions::new()
        .raw(true)
        .leaves([parser.grammar().start()]);
    // Only the guess at the tree's room, which is never touched.
    let (_, bytes) = measure(|| forest.tree_with(&options).unwrap());
    assert!(bytes < 71 * ITEMS, "{bytes}");
}

#[test]
fn a_fold_asks_for_nothing_but_its_values_at_each_node() {
    let (parser, text) = list();
    let forest = parser.parse(&text).unwrap();
    let (requests, _) = measure(|| forest.fold(|_| (), |_, _| (), |_, (), ()| ()).unwrap());
    assert!(requests < 100, "{requests}");

    let count = || forest.fold_draining(|_| 1, |_, values| values.sum(), |_, one, _| one);
    let (requests, _) = measure(|| assert_eq!(count().unwrap(), 4 * ITEMS));
    assert!(requests < 100, "{requests}");

    // An empty rule keeps the fold from reading the entries in one pass.
    let parser = Parser::new(&Grammar::read("S -> S a E | ε; E -> ε").unwrap()).unwrap();
    let text = "a".repeat(ITEMS);
    let forest = parser.parse(&text).unwrap();
    let (requests, _) = measure(|| forest.fold(|_| (), |_, _| (), |_, (), ()| ()).unwrap());
    assert!(requests < 100, "{requests}");
}
