//! The reader of corpus files, and what `--update` writes.

#![no_main]
#![allow(dead_code, reason = "the command line uses the rest")]

#[path = "../../../cli/src/commands/test/corpus.rs"]
mod corpus;
#[path = "../../../cli/src/commands/test/expectation.rs"]
mod expectation;

use corpus::Case;
use expectation::{Expectation, Part};

/// A tree that holds each word of the case's input.
fn tree_of(case: &Case) -> Expectation {
    let words = case
        .input
        .split(' ')
        .map(|word| Part::Atom(word.to_owned()));
    Expectation::Trees(
        [Part::Open]
            .into_iter()
            .chain(words)
            .chain([Part::Close])
            .collect(),
    )
}

fn check(text: &str) {
    let cases = match corpus::read(text) {
        Ok(cases) => cases,
        Err(fault) => return assert!(text.get(fault.span).is_some()),
    };
    let changes: [fn(&Case) -> Expectation; 2] = [|case| case.expected.clone(), tree_of];
    for change in changes {
        let changed = cases.iter().filter(|case| !case.attributes.error);
        let new = corpus::rewrite(
            text,
            &Vec::from_iter(changed.map(|case| (case, change(case)))),
        );
        let again = corpus::read(&new).expect("what is written can be read");
        assert_eq!(again.len(), cases.len());
        for (old, new) in cases.iter().zip(&again) {
            assert_eq!(
                (&old.name, &old.input, old.attributes),
                (&new.name, &new.input, new.attributes)
            );
            assert!(old.attributes.error || new.expected == change(old));
        }
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| check(text));
