//! Under the lexers that keep every tokenisation, a branch that can take no token skips ignored text,
//! whatever the other branches do.

use std::collections::HashSet;

use forkline::{Derivation, Grammar, Lexer, Parser, TableKind};

use crate::support::overlapping::Overlapping;
use crate::support::{builder, check_each_setting, counted};

fn count(rules: &str, text: &str) -> String {
    let grammar = Grammar::read(rules).unwrap();
    let parser = Parser::builder(&grammar)
        .lexer(Lexer::Each)
        .build()
        .unwrap();
    let count = parser.parse(text).map(|forest| forest.count().unwrap());
    count.map_or("0".to_owned(), |count| count.to_string())
}

#[test]
fn a_branch_skips_though_another_takes_the_ignored_text_as_a_token() {
    let quoted = "start: str W\nstr: \"'\" /./* \"'\"\nW: /[a-z]+/\n%ignore \" \"";
    assert_eq!(count(quoted, "'a' b"), "1");
    assert_eq!(count(quoted, "'a'   b "), "1");
}

#[test]
fn a_branch_skips_though_it_shares_its_top_with_one_that_does_not() {
    // After `k a`, both stacks end in the state that has read the `A` of `a`.
    let rules =
        "start: p a NL \"x\" | q a \"y\"\np: \"k\"\nq: \"k\"\na: \"a\"\nNL: \"\\n\"\n%ignore /\\s/";
    assert_eq!(count(rules, "k a\nx"), "1");
    assert_eq!(count(rules, "k a\ny"), "1");
}

#[test]
fn a_branch_that_can_take_the_token_does_not_skip_it() {
    let ignoring = "W: /[a-z]/\nNL: \"\\n\"\n%ignore /\\s/";
    assert_eq!(count(&format!("start: W NL? W\n{ignoring}"), "a\nb"), "1");
    assert_eq!(
        count(&format!("start: W NL \"!\" | W W\n{ignoring}"), "a\nb"),
        "0"
    );
}

/// A text's derivations, unless they are too many to list.
fn derivations<'a>(parser: &'a Parser, text: &'a str) -> Option<Vec<Derivation<'a>>> {
    let Ok(forest) = parser.parse(text) else {
        return Some(Vec::new());
    };
    let listed = Vec::from_iter(forest.derivations().take(200).map(Result::unwrap));
    (listed.len() < 200).then_some(listed)
}

#[test]
fn every_kind_of_table_accepts_what_longest_accepts() {
    fn property(random: Overlapping) {
        let grammar = random.grammar();
        let parser = |lexer, kind| builder(&grammar).lexer(lexer).kind(kind).build().unwrap();
        let longest = parser(Lexer::Longest, TableKind::Lalr);
        let (each, all) = (
            parser(Lexer::Each, TableKind::Lalr),
            parser(Lexer::All, TableKind::Lalr),
        );
        let others = [TableKind::Lr0, TableKind::Lr1].map(|kind| parser(Lexer::Each, kind));
        for text in &Overlapping::texts() {
            if longest.recognize(text).is_ok() {
                assert!(each.recognize(text).is_ok(), "each on {text:?}");
                assert!(all.recognize(text).is_ok(), "all on {text:?}");
            }
            let Some(listed) = counted(derivations(&each, text)) else {
                continue;
            };
            let distinct: HashSet<_> = listed.iter().map(|it| (it.rules(), it.tokens())).collect();
            assert_eq!(distinct.len(), listed.len(), "{text:?}");
            for other in &others {
                assert_eq!(derivations(other, text).as_ref(), Some(&listed), "{text:?}");
            }
        }
    }
    check_each_setting(60, property as fn(_));
}
