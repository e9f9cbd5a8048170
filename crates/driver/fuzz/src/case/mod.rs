//! A grammar, a parser's options and inputs, from the fuzzer's bytes.
//!
//! Bytes that start with `=` are two bytes of options, a grammar, a byte 1 and an input, so that real
//! files can be seeds. Any others are choices from which a grammar and its inputs are composed.

mod choices;
mod grammars;
mod inputs;

use std::fmt;

use forkline::{Grammar, Lexer, Notation, Parser, ParserBuilder, TableKind};
use libfuzzer_sys::arbitrary::{self, Arbitrary, Unstructured};

use self::choices::Choices;
use crate::{reading, small_limits};

const KINDS: [TableKind; 4] = [
    TableKind::Lalr,
    TableKind::Slr,
    TableKind::Lr0,
    TableKind::Lr1,
];

/// General parsing is cubic, and recovery parses many times over.
const LONGEST_INPUT: usize = 48;

/// One case of the `parse` target. Its `Debug` form is what to put in a test.
pub struct Case {
    source: String,
    options: Options,
    pub(crate) grammar: Option<Grammar>,
    pub(crate) inputs: Vec<String>,
}

#[derive(Debug)]
struct Options {
    kind: TableKind,
    other_kind: TableKind,
    lexer: Option<Lexer>,
    precedence: bool,
}

impl Options {
    fn new(choices: &mut Choices) -> Self {
        let (table, lexer) = (choices.below(48), choices.below(8));
        Self {
            kind: KINDS[table % 4],
            other_kind: KINDS[(table + 1 + table / 4 % 3) % 4],
            precedence: table / 12 < 3,
            lexer: [Lexer::Longest, Lexer::Each, Lexer::All, Lexer::Words]
                .get(lexer.wrapping_sub(4))
                .copied(),
        }
    }
}

impl Case {
    fn written(bytes: &[u8]) -> Self {
        let mut choices = Choices::new(bytes);
        let options = Options::new(&mut choices);
        let text = String::from_utf8_lossy(choices.rest());
        let (source, input) = text.split_once('\u{1}').unwrap_or((&text, ""));
        Self {
            grammar: reading::read(source, None).ok(),
            source: source.to_owned(),
            options,
            inputs: vec![input.chars().take(LONGEST_INPUT).collect()],
        }
    }

    fn composed(bytes: &[u8]) -> Self {
        let choices = &mut Choices::new(bytes);
        let options = Options::new(choices);
        let (notation, source) = match choices.below(5) {
            0 => (Notation::Textbook, grammars::textbook(choices)),
            1 => (Notation::Yacc, grammars::yacc(choices)),
            2 => (Notation::Abnf, grammars::abnf(choices)),
            _ => (Notation::Lark, grammars::lark(choices)),
        };
        let grammar = reading::read(&source, Some(notation)).ok();
        let mut inputs = Vec::new();
        if let Some(grammar) = &grammar {
            // A second input meets the buffers and caches that the first left behind.
            inputs.extend([(); 2].map(|()| inputs::compose(grammar, choices)));
            inputs.dedup();
        }
        Self {
            source,
            options,
            grammar,
            inputs,
        }
    }

    pub(crate) fn builder(&self, grammar: &Grammar) -> ParserBuilder {
        let builder = Parser::builder(grammar)
            .kind(self.options.kind)
            .precedence(self.options.precedence)
            .indent(grammar.terminal_named("_INDENT").is_some())
            .limits(small_limits());
        match self.options.lexer {
            Some(lexer) => builder.lexer(lexer),
            None => builder,
        }
    }

    pub(crate) fn other_kind(&self) -> TableKind {
        self.options.other_kind
    }
}

impl<'a> Arbitrary<'a> for Case {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(match bytes.bytes(bytes.len())? {
            [b'=', rest @ ..] => Self::written(rest),
            all => Self::composed(all),
        })
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let source = self.source.replace('\0', "\n--- second file\n");
        write!(f, "{source}\n{:?}\n{:?}", self.options, self.inputs)
    }
}
