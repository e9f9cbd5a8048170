//! What Forkline is timed on, from the input to the result that a user holds.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::Duration;

use forkline::{Forest, ForestNode, Mistake, Notation, Parser, Reader, Token, Tree};
use peers::{Contestant, JsonDigest, timed};

use crate::answers::{add_json_token, expression_value, function_definitions, json_digest};

pub fn from_text(parser: Parser, input: Vec<u8>, answer: fn(&Forest) -> String) -> Contestant {
    let text = String::from_utf8(input).unwrap();
    Box::new(move |answers| {
        let (time, forest) = timed(|| parser.parse(&text).unwrap());
        (time, answers.then(|| answer(&forest)))
    })
}

/// Each byte is a token. Answers with the value.
pub fn from_tokens(parser: Parser, input: &[u8]) -> Contestant {
    let named = |byte: u8| {
        parser
            .grammar()
            .terminal_named(&char::from(byte).to_string())
    };
    let terminals: Vec<_> = (0..=u8::MAX).map(named).collect();
    let token =
        |(at, &byte): (usize, &u8)| Token::new(terminals[usize::from(byte)].unwrap(), at..at + 1);
    let tokens: Vec<Token> = input.iter().enumerate().map(token).collect();
    Box::new(move |answers| {
        let (time, forest) = timed(|| parser.parse_tokens(&tokens).unwrap());
        (time, answers.then(|| expression_value(&forest)))
    })
}

/// The input is a grammar. Answers with the number of states.
pub fn ready_parser(notation: Notation, input: Vec<u8>) -> Contestant {
    let text = String::from_utf8(input).unwrap();
    Box::new(move |answers| {
        let read = || Reader::new().notation(notation).read(&text).unwrap();
        let (time, parser) = timed(|| Parser::new(&read()).unwrap());
        (
            time,
            answers.then(|| parser.table().states().len().to_string()),
        )
    })
}

/// The first tree of each text, where a NUL parts two texts. Each forest is dropped within the time.
pub fn to_trees(parser: Parser, input: Vec<u8>, answer: fn(&[Tree]) -> String) -> Contestant {
    let texts = String::from_utf8(input).unwrap();
    let texts: Vec<String> = texts.split('\0').map(str::to_owned).collect();
    Box::new(move |answers| {
        let (mut total, mut trees) = (Duration::ZERO, Vec::new());
        for text in &texts {
            let (time, tree) = timed(|| {
                let forest = parser.parse(text).unwrap();
                if forest.is_ambiguous() {
                    forest.derivations().next().unwrap().unwrap().tree()
                } else {
                    forest.tree().unwrap()
                }
            });
            total += time;
            trees.extend(answers.then_some(tree));
        }
        (total, answers.then(|| answer(&trees)))
    })
}

/// The value is the number of tokens, and the answer is gathered on the way.
pub fn to_fold(parser: Parser, input: Vec<u8>, drains: bool) -> Contestant {
    let text = String::from_utf8(input).unwrap();
    Box::new(move |answers| {
        let mut digest = JsonDigest::default();
        let token = |token: ForestNode| {
            if answers {
                add_json_token(&mut digest, token.text(), token.span());
            }
            1_usize
        };
        let (time, _) = timed(|| {
            let forest = parser.parse(&text).unwrap();
            let value = if drains {
                forest.fold_draining(token, |_, values| values.sum(), |_, one, _| one)
            } else {
                forest.fold(token, |_, values| values.iter().sum(), |_, one, _| one)
            };
            value.unwrap()
        });
        (time, answers.then(|| digest.answer()))
    })
}

pub fn to_count(parser: Parser, input: Vec<u8>) -> Contestant {
    let text = String::from_utf8(input).unwrap();
    Box::new(move |answers| {
        let (time, count) = timed(|| parser.parse(&text).unwrap().count().unwrap().to_string());
        (time, answers.then_some(count))
    })
}

/// Answers with the logarithm of the best tree's weight.
pub fn to_best(parser: Parser, input: Vec<u8>) -> Contestant {
    let text = String::from_utf8(input).unwrap();
    Box::new(move |answers| {
        let (time, weight) = timed(|| {
            let forest = parser.parse(&text).unwrap();
            forest.best().unwrap().next().unwrap().unwrap().log_weight()
        });
        (time, answers.then(|| format!("{weight:.4}")))
    })
}

/// The input is JSON with one mistake.
pub fn recovering(parser: Parser, input: Vec<u8>) -> Contestant {
    let text = String::from_utf8(input).unwrap();
    Box::new(move |answers| {
        let (time, recovery) = timed(|| parser.recover(&text).unwrap());
        assert_eq!(recovery.mistakes().len(), 1);
        (time, answers.then(|| json_digest(recovery.forest())))
    })
}

/// Answers with the number of mistakes, and a hash of their repairs.
pub fn to_repairs(parser: Parser, input: Vec<u8>) -> Contestant {
    let text = String::from_utf8(input).unwrap();
    Box::new(move |answers| {
        let (time, recovery) = timed(|| parser.recover(&text).unwrap());
        let repairs = Vec::from_iter(recovery.mistakes().iter().map(Mistake::repairs));
        let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(format!("{repairs:?}"));
        (time, answers.then(|| format!("{} {hash}", repairs.len())))
    })
}

/// The input is C, which is turned into tokens beforehand.
pub fn from_c_tokens(parser: Parser, input: Vec<u8>, pushes: bool) -> Contestant {
    let text = String::from_utf8(input).unwrap();
    let tokens = parser
        .parse(&text)
        .unwrap()
        .derivations()
        .next()
        .unwrap()
        .unwrap()
        .tokens();
    Box::new(move |answers| {
        let (time, forest) = timed(|| {
            if !pushes {
                return parser.parse_tokens(&tokens).unwrap();
            }
            let mut push = parser.push();
            tokens.iter().for_each(|&token| push.feed(token).unwrap());
            push.into_forest().unwrap()
        });
        (time, answers.then(|| function_definitions(&forest)))
    })
}
