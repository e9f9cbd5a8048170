//! Any text gives a grammar or diagnostics that can be shown, and any grammar a parser or an error.

use std::hint::black_box;
use std::io;

use forkline::{Diagnostic, Grammar, GrammarError, Notation, Parser, Reader, TableKind, Tool};

use crate::small_limits;

/// Reads `bytes` in `notation`, or else in the one that they look like, and builds a parser.
pub fn check_reader(bytes: &[u8], notation: Option<Notation>) {
    let grammar = match read(&String::from_utf8_lossy(bytes), notation) {
        Ok(grammar) => grammar,
        Err(error) => {
            assert!(!error.to_string().is_empty());
            return error.diagnostics().iter().for_each(check_diagnostic);
        }
    };
    grammar.warnings().iter().for_each(check_diagnostic);
    let kind = [TableKind::Lalr, TableKind::Slr, TableKind::Lr1][bytes.len() % 3];
    let builder = Parser::builder(&grammar).kind(kind).limits(small_limits());
    match builder.clone().build() {
        Ok(parser) => drop(black_box(parser.recognize("a b"))),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
    // Lark's own way to compile a grammar is a second reader, and so is ANTLR's.
    let (tool, input) = match grammar.notation() {
        // Its lexer is a small program, so it gets a longer text: the end of the grammar's own.
        Some(Notation::Antlr) => (Tool::Antlr, &bytes[bytes.len().saturating_sub(40)..]),
        _ => (
            [Tool::Lark, Tool::LarkLalr, Tool::Bison][bytes.len() / 3 % 3],
            &b"a b"[..],
        ),
    };
    match builder.like(tool).build() {
        Ok(parser) => drop(black_box(parser.parse(&String::from_utf8_lossy(input)))),
        Err(error) => {
            let diagnostics = error.grammar_error().map(GrammarError::diagnostics);
            diagnostics.into_iter().flatten().for_each(check_diagnostic);
        }
    }
}

/// What follows a NUL is a second file: in Lark and ANTLR whatever is imported, else the terminals' patterns.
pub(crate) fn read(text: &str, notation: Option<Notation>) -> Result<Grammar, GrammarError> {
    let (text, second) = match text.split_once('\0') {
        Some((text, second)) => (text, Some(second.to_owned())),
        None => (text, None),
    };
    let mut reader = Reader::new().limits(small_limits());
    if let Some(notation) = notation {
        reader = reader.notation(notation);
    }
    // The length decides, so that each seed is mutated into both readings.
    reader = reader.skip_blanks(notation == Some(Notation::Ebnf) && text.len() % 2 == 1);
    let imports = matches!(notation, Some(Notation::Lark | Notation::Antlr));
    if let Some(terminals) = second.as_ref().filter(|_| !imports) {
        reader = reader.terminals(terminals);
    }
    reader
        .loader(move |_| second.clone().ok_or(io::ErrorKind::NotFound.into()))
        .read(text)
}

fn check_diagnostic(diagnostic: &Diagnostic) {
    assert!(!diagnostic.message().is_empty());
    black_box(diagnostic.to_string());
    if let Some((span, text)) = diagnostic.span().zip(diagnostic.source_text()) {
        assert!(text.get(span.range()).is_some(), "{diagnostic:?}");
    }
}
