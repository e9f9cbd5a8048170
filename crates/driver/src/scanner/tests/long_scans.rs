//! The memo of long scans: it changes no answer, and keeps the work linear.

use forkline_table::{Grammar, Limits, StateId};

use super::{offered, scanner, setting};
use crate::Parser;
use crate::generate::Generator;
use crate::generate::dice::Dice;
use crate::scanner::{Lexer, ScanCache};

const BROAD: &[&str] = &[
    "[^!]+",
    "[^!]*!",
    "[^!]+?-!",
    "(?:[^!]|!(?!a))+",
    "[^!]+(?=!a)",
    r"[^!]+\b",
    "[ab]+(?!-)",
    "(?:[^!][^!])+",
];

#[test]
fn a_scan_that_is_taken_over_gives_what_a_fresh_one_does() {
    let mut dice = Dice::new(setting("FORKLINE_SEED", 1));
    let (mut steps, mut fresh_steps) = (0, 0);
    for case in 0..setting("FORKLINE_CASES", 60) as usize {
        let lexer = [Lexer::Longest, Lexer::Each, Lexer::Longest, Lexer::All][case % 4];
        let (first, second) = (dice.pick(BROAD), dice.pick(BROAD));
        let written = format!("start: A | B | \"a\" | \"ab\"\nA: /{first}/\nB: /(?:{second})/\n");
        let scanner = scanner(&written, Some(lexer), &Limits::new());
        let (word, others) = ("ab".repeat(70), " a-é".repeat(20));
        let pieces = [&word, &others, &others, "a", "-", "!", "!a"];
        let text: String = (0..8).map(|_| *dice.pick(&pieces)).collect();
        let (mut cache, mut fresh_cache) = (ScanCache::default(), ScanCache::default());
        let mut source = scanner.source(&mut cache, &text);
        for _ in 0..40 {
            let start = dice.below(text.len());
            if text.is_char_boundary(start) {
                let mut fresh = scanner.source(&mut fresh_cache, &text);
                assert_eq!(
                    offered(&mut source, start, &[StateId::START]),
                    offered(&mut fresh, start, &[StateId::START]),
                    "{lexer:?} at {start} of {text:?} in\n{written}"
                );
            }
        }
        steps += source.slow_steps();
        fresh_steps += fresh_cache.candidates.search.steps;
    }
    assert!(steps < fresh_steps / 3 * 2, "{steps} {fresh_steps}");
}

#[test]
fn a_broad_terminal_is_not_read_from_each_token_of_a_random_sentence() {
    let cases = [
        (Lexer::Longest, "[^!]+"),
        (Lexer::Longest, "[^!]*!"),
        (Lexer::Longest, "(?:[^!$]|\\$(?!a))+"),
        (Lexer::Longest, "[^!]+(?:$|!)"),
        (Lexer::Each, "[^!]+"),
        (Lexer::All, "[^!]+"),
    ];
    for (lexer, pattern) in cases {
        let written = format!(
            "start: (NAME \"=\" NAME \";\")* \"!\" TEXT\nTEXT: /{pattern}/\nNAME: /[a-z]+/\n%ignore \" \""
        );
        let grammar = Grammar::read(&written).unwrap();
        let steps = |length| {
            let parser = Parser::builder(&grammar).lexer(lexer).build().unwrap();
            let generator = Generator::new(&parser).unwrap();
            let sentence = generator.random(length, 1).next().unwrap().unwrap();
            assert!(sentence.tokens().len() > length / 2);
            parser.with_source("", |source| source.slow_steps())
        };
        let (short, long) = (steps(1000), steps(4000));
        assert!(long < 5 * short, "{lexer:?} {pattern}: {short} {long}");
    }
}

#[test]
fn a_comment_that_never_closes_is_not_read_from_each_of_its_openers() {
    let grammar = Grammar::read("lexer grammar L; C: '/*' .*? '*/' -> skip; X: .;").unwrap();
    let steps = |openers| {
        let (parser, text) = (Parser::new(&grammar).unwrap(), "/* é".repeat(openers));
        assert_eq!(
            parser.recognize(&text).unwrap().tokens(),
            4 * openers as u64
        );
        parser.with_source("", |source| source.slow_steps())
    };
    let (short, long) = (steps(1000), steps(4000));
    assert!(long < 5 * short, "{short} {long}");
}

#[test]
fn recovery_does_not_parse_an_open_comment_again_for_each_trial() {
    let written = "start: /[a-z]/+\nnote: \"{\" (note | /[^{}]+/)* \"}\"\n%ignore note";
    let grammar = Grammar::read(written).unwrap();
    let steps = |length| {
        let parser = Parser::new(&grammar).unwrap();
        let text = format!("abcdefgh{{{}", "a".repeat(length));
        assert_eq!(parser.recover(&text).unwrap().mistakes().len(), 1);
        parser.with_source("", |source| source.slow_steps())
    };
    // The further letters are read by the rule once, and perhaps once more by the slow path.
    let (short, long) = (steps(1000), steps(2000));
    assert!(long - short <= 2 * 1000, "{short} {long}");
}
