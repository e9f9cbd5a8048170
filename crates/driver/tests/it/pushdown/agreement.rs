//! It gives the reference driver's answers, on random grammars of characters.

use forkline::{EngineOptions, Error, Parser, TableKind};

use super::{abnf, is_trellis, outline, reference};
use crate::support::{Dice, check, counted};

#[test]
fn random_grammars_give_the_answers_of_the_reference_driver() {
    fn property(seed: u64) {
        let mut dice = Dice::new(seed);
        let rules = dice.rules();
        let grammar = abnf(&rules);
        // The small cache is cleared again and again, while the forests of earlier texts live.
        let options = EngineOptions {
            pushdown_bytes: dice.pick(&[1 << 14, 1 << 24, 1 << 24]),
            ..EngineOptions::TUNED
        };
        let kind = dice.pick(&[
            TableKind::Lr0,
            TableKind::Slr,
            TableKind::Lalr,
            TableKind::Lr1,
        ]);
        let parser = Parser::builder(&grammar).kind(kind).engine_options(options);
        let (parser, reference) = (parser.build().unwrap(), reference(&grammar));
        let texts = [(); 12].map(|()| dice.text(&grammar));
        let forests = texts.each_ref().map(|text| parser.parse(text));
        for (text, parsed) in texts.iter().zip(forests) {
            counted(
                parsed
                    .as_ref()
                    .ok()
                    .filter(|it| is_trellis(it.stats(), text)),
            );
            let verdict = parser.recognize(text).err();
            assert_eq!(
                verdict.as_ref().and_then(Error::rejection),
                parsed.as_ref().err().and_then(Error::rejection)
            );
            assert_eq!(
                outline(parsed),
                outline(reference.parse(text)),
                "{rules}on {text:?}"
            );
        }
    }
    check(150, property as fn(u64));
}

#[test]
fn lists_of_different_lengths_in_one_branch_keep_their_order() {
    for rules in [
        "s = list / s list\nlist = item list / item\nitem = \"a\" / \"a\" \"a\"\n",
        "s = 1*list\nlist = item [ list ]\nitem = \"a\" / \"aa\"\n",
        "s = list ws \"b\"\nlist = ws \"a\" ws list / ws \"a\" ws\nws = *\" \"\n",
    ] {
        let grammar = abnf(rules);
        let (parser, reference) = (Parser::new(&grammar).unwrap(), reference(&grammar));
        let mut trellises = 0;
        for length in 1..12 {
            for text in ["a".repeat(length), "a  ".repeat(length) + "b"] {
                let parsed = parser.parse(&text);
                trellises += usize::from(
                    parsed
                        .as_ref()
                        .is_ok_and(|it| is_trellis(it.stats(), &text)),
                );
                assert_eq!(
                    outline(parsed),
                    outline(reference.parse(&text)),
                    "{rules}on {text:?}"
                );
            }
        }
        assert!(trellises >= 4, "{trellises} for {rules}");
    }
}
