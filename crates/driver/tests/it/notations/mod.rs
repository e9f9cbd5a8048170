//! Lark, Yacc, ABNF and EBNF grammars, from their text to the trees that they give.

mod abnf;
mod ebnf;
mod ebnf_blanks;
mod ebnf_properties;
mod fixtures;
mod lark_errors;
mod lark_imports;
mod lark_regexes;
mod lark_rules;
mod lark_terminals;
mod repetition;
mod yacc_input;

use std::io::ErrorKind;

use forkline::{DiagnosticKind, Grammar, GrammarError, Limit, Parser, Reader};

/// Reads the first file, which may import the others.
pub(crate) fn read_files(files: &[(&str, &str)]) -> Result<Grammar, GrammarError> {
    reader_of(files).read_file(files[0].0)
}

/// A reader that sees only these files.
pub(crate) fn reader_of(files: &[(&str, &str)]) -> Reader {
    let owned: Vec<(String, String)> = files.iter().map(|&(n, t)| (n.into(), t.into())).collect();
    Reader::new().loader(move |path| {
        let found = owned
            .iter()
            .find(|(name, _)| path == std::path::Path::new(name));
        found
            .map(|(_, text)| text.clone())
            .ok_or(ErrorKind::NotFound.into())
    })
}

fn read_lark(text: &str) -> Result<Grammar, GrammarError> {
    read_files(&[("main.lark", text)])
}

fn read_abnf(text: &str) -> Result<Grammar, GrammarError> {
    read_files(&[("main.abnf", text)])
}

fn ebnf_reader() -> Reader {
    Reader::new().notation(forkline::Notation::Ebnf)
}

#[track_caller]
pub(crate) fn parser_of(grammar: Result<Grammar, GrammarError>) -> Parser {
    Parser::new(&grammar.unwrap()).unwrap()
}

#[track_caller]
fn lark(text: &str) -> Parser {
    parser_of(read_lark(text))
}

#[track_caller]
fn count(parser: &Parser, input: &str) -> u64 {
    match parser.parse(input) {
        Ok(forest) => forest.count().unwrap().to_string().parse().unwrap(),
        Err(error) if error.rejection().is_some() => 0,
        Err(error) => panic!("{error}"),
    }
}

/// The only tree, shaped.
#[track_caller]
fn tree(parser: &Parser, input: &str) -> String {
    parser.parse(input).unwrap().tree().unwrap().to_string()
}

#[track_caller]
pub(crate) fn assert_language(parser: &Parser, accepted: &[&str], rejected: &[&str]) {
    for (inputs, expected) in [(accepted, 1), (rejected, 0)] {
        for input in inputs {
            assert_eq!(count(parser, input), expected, "on {input:?}");
        }
    }
}

/// Checks the first error's kind, the text that it blames and a part of its message.
#[track_caller]
pub(crate) fn assert_refused(
    result: Result<Grammar, GrammarError>,
    kind: DiagnosticKind,
    blamed: &str,
    said: &str,
) {
    let error = result.unwrap_err();
    let first = &error.diagnostics()[0];
    let text = &first.source_text().unwrap()[first.span().unwrap().range()];
    assert_eq!((first.kind(), text), (kind, blamed), "{error}");
    let whole = format!("{} {}", first.message(), first.help().unwrap_or_default());
    assert!(whole.contains(said), "{whole}");
}

#[track_caller]
pub(crate) fn limit_of(result: Result<Grammar, GrammarError>) -> Limit {
    result.unwrap_err().limit().unwrap().limit()
}
