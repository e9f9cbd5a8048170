//! LALRPOP's recursive-ascent parsers; for JSON, with a logos lexer.

use lalrpop_util::lalrpop_mod;
use logos::Logos;

use crate::tree::Tree;
use crate::{Contestant, timed};

lalrpop_mod!(expression);
lalrpop_mod!(json);

/// The terminals of JSON.
#[derive(Clone, Copy, Debug, Logos)]
#[logos(skip r"[ \t\r\n]+")]
pub enum JsonToken {
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[regex(r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
    String,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?|true|false|null")]
    Scalar,
}

/// Each byte is a token. Answers with the value.
pub fn expression(input: Vec<u8>) -> Contestant {
    let mut tree = Tree::for_input(input.len());
    Box::new(move |answers| {
        tree.0.clear();
        let tokens = (0..)
            .zip(&input)
            .map(|(offset, &token)| (offset, char::from(token), offset + 1));
        let (time, root) = timed(|| expression::EParser::new().parse(&mut tree, tokens));
        root.expect("LALRPOP accepts the input");
        (time, answers.then(|| tree.expression_value()))
    })
}

/// Answers with the digest.
pub fn json(input: Vec<u8>) -> Contestant {
    let text = String::from_utf8(input).unwrap();
    let mut tree = Tree::for_input(text.len());
    Box::new(move |answers| {
        tree.0.clear();
        let tokens = JsonToken::lexer(&text).spanned();
        let tokens = tokens.map(|(token, span)| Ok((span.start as u32, token?, span.end as u32)));
        let (time, root) = timed(|| json::ValueParser::new().parse(&mut tree, tokens));
        root.expect("LALRPOP accepts the input");
        (time, answers.then(|| tree.json_digest()))
    })
}
