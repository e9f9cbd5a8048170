//! `%ignore rule`: ignored text that no regex matches, such as nested comments.
//!
//! The DFA looks for the terminals that the rule can start with. Only where one matches does a parser
//! for the rule read on, so all other text is scanned as fast as ever.

use forkline_table::{Grammar, Limits, NonterminalId, TerminalId};

use super::Lexer;
use crate::engine::Recognize;
use crate::source::Cursor;
use crate::{Error, Parser};

#[derive(Debug)]
pub(super) struct IgnoredRule {
    parser: Parser,
}

impl IgnoredRule {
    pub(super) fn new(
        grammar: &Grammar,
        rule: NonterminalId,
        lexer: Lexer,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let builder = Parser::builder(&grammar.of_ignored_rule(rule));
        let parser = builder.lexer(lexer).limits(*limits).build()?;
        Ok(Self { parser })
    }

    /// The terminals that its text can start with.
    pub(super) fn first(&self) -> impl Iterator<Item = TerminalId> {
        let table = self.parser.table();
        table.analysis().first(table.grammar().start())
    }

    /// The end of the longest text at `start` that the rule derives.
    pub(super) fn end_of_match(&self, text: &str, start: usize) -> Result<Option<usize>, Error> {
        let table = self.parser.table();
        self.parser.with_source(text, |source| {
            let (mut stepper, mut end) = (self.parser.run().stepper(Recognize), None);
            let mut level = Some(Cursor {
                offset: start as u32,
                mode: 0,
            });
            while let Some(at) = level {
                let gss = stepper.gss();
                let may_end = |top| {
                    table
                        .actions(gss.state(top), TerminalId::END)
                        .next()
                        .is_some()
                };
                if gss.tops().any(may_end) && stepper.can_take(TerminalId::END)? {
                    end = Some(at.offset as usize);
                }
                level = stepper.try_step(source, at)?;
            }
            stepper.finish();
            Ok(end)
        })
    }

    /// Whether the rule derives some text that starts with `rest`.
    pub(super) fn can_start_with(&self, rest: &str) -> Result<bool, Error> {
        match self.parser.complete(rest) {
            Err(error) if error.rejection().is_none() => Err(error),
            outcome => Ok(outcome.is_ok()),
        }
    }
}
