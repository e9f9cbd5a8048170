//! Owned forests, derivations and trees outlive all that they were made from, and free it in the end.

use std::sync::Arc;

use forkline::{ErrorKind, Grammar, OwnedDerivations, OwnedForest, Parser, TreeOptions};

fn parser(grammar: &str) -> Arc<Parser> {
    Arc::new(Parser::new(&Grammar::read(grammar).unwrap()).unwrap())
}

fn forest(grammar: &str, text: &str) -> OwnedForest {
    OwnedForest::parse(parser(grammar), text.to_owned()).unwrap()
}

fn trees(derivations: OwnedDerivations) -> Vec<String> {
    let trees = derivations.map(|it| it.unwrap().tree_with(&TreeOptions::new()).unwrap());
    trees.map(|it| it.tree().to_string()).collect()
}

#[test]
fn a_tree_keeps_its_text_and_what_was_ignored() {
    let options = TreeOptions::new().ignored(true);
    let tree = forest("start: /\\w/+\n%ignore /\\s+/", "é\n b").tree_with(&options);
    let tree = std::thread::spawn(|| tree.unwrap()).join().unwrap();
    let last = tree.tree().root().child(1).unwrap();
    assert_eq!((last.text(), last.location().unwrap().line()), ("b", 2));
    assert_eq!(last.ignored_before()[0].text(), "\n ");
    assert_eq!(tree.tree().node(last.index()), last);
}

#[test]
fn the_last_owner_frees_the_parser() {
    let parser = parser("S -> SS | b");
    let weak = Arc::downgrade(&parser);
    let mut derivations = OwnedForest::parse(parser, "bbb").unwrap().derivations();
    let first = derivations.next().unwrap().unwrap();
    drop(derivations);
    let tree = first.tree_with(&TreeOptions::new()).unwrap();
    drop(first);
    assert_eq!(tree.tree().to_string(), "(S (S b) (S (S b) (S b)))");
    assert_eq!(weak.strong_count(), 1);
    drop(tree);
    assert_eq!(weak.strong_count(), 0);
}

#[test]
fn each_sequence_is_that_of_the_borrowed_forest() {
    let owned = forest("S -> S S [0.4] | S S S [0.1] | 'b' [0.5]", "b b b b");
    let (borrowed, listing) = (owned.forest(), owned.forest().listing());
    for (own, usual) in [
        (owned.derivations(), borrowed.derivations()),
        (owned.best().unwrap(), borrowed.best().unwrap()),
        (owned.samples(7).unwrap(), listing.samples(7).unwrap()),
    ] {
        let own = own.take(20).map(|it| it.unwrap().derivation().rules());
        assert!(own.eq(usual.take(20).map(|it| it.unwrap().rules())));
    }
    let last = owned.nth(&9.into()).unwrap().unwrap();
    assert_eq!(*last.derivation(), listing.iter().last().unwrap().unwrap());
    assert!(owned.nth(&10.into()).unwrap().is_none());
}

#[test]
fn readings_cover_their_stretch_only() {
    let owned = forest("S -> x A; A -> B | C; B -> y; C -> y", "x y");
    let readings = owned.readings(owned.forest().ambiguities()[0].node().id());
    drop(owned);
    assert_eq!(trees(readings), ["(A (B y))", "(A (C y))"]);
}

#[test]
fn copies_outlive_their_original() {
    let finite = forest("S -> S | a", "a").without_loops(1).unwrap();
    assert_eq!(trees(finite.derivations()), ["(S (S a))", "(S a)"]);
    let grammar = "start: name | word\nname: /[a-z]+/\nword.2: /[a-z]+/";
    let preferred = forest(grammar, "hi").prioritized().unwrap();
    assert_eq!(trees(preferred.derivations()), ["(start (word hi))"]);
}

#[test]
fn a_rejection_is_an_error() {
    let error = OwnedForest::parse(parser("S -> a"), "b").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Rejected);
}
