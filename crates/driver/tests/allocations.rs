//! The memory that trees and folds ask for, which tells whether they still take one pass.
//!
//! This is a program of its own, because it replaces the allocator.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use forkline::{Grammar, Notation, Parser, Reader, TreeOptions};

thread_local! {
    static REQUESTS: Cell<usize> = const { Cell::new(0) };
    static BYTES: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every request goes to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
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
