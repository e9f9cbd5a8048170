//! Lark's Earley parser: the engine finds the readings without the GIL, and then they become trees.

use forkline::internal::{EarleyInput, EarleyOutcome, Step, Wanted};
use forkline::{TerminalId, Token};
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::compile::LarkParser;
use super::input::LarkInput;
use super::shape::{Builder, Value};
use super::{Pacer, explicit, lark_error};
use crate::interrupt::detached;

/// The index of the character or token that nothing can take, and each item that waits there: a number
/// for its dotted rule, and the name of its next terminal.
type DeadEnd = (usize, Vec<(u32, Py<PyAny>)>);

/// The result, or else where the parse got stuck.
pub(super) type Answer<'py> = (Option<Bound<'py, PyAny>>, Option<DeadEnd>);

pub(super) fn parse_text<'py>(
    parser: &LarkParser,
    text: &Bound<'py, PyString>,
    start: &str,
    wanted: Wanted,
) -> PyResult<Answer<'py>> {
    let (py, input) = (text.py(), LarkInput::new(text)?);
    let outcome = run(
        py,
        parser,
        EarleyInput::Text(input.text.as_str()),
        start,
        wanted,
    )?;
    let builder = Builder::new(py, parser, Some(&input));
    answer(builder, outcome, Value::Token, |byte| {
        input.text.index(byte)
    })
}

/// The engine sees token `i` as the span from `i` to `i + 1`.
pub(super) fn parse_tokens<'py>(
    py: Python<'py>,
    parser: &LarkParser,
    objects: &[Bound<'py, PyAny>],
    start: &str,
    wanted: Wanted,
) -> PyResult<Answer<'py>> {
    let mut tokens = Vec::with_capacity(objects.len());
    for (index, object) in objects.iter().enumerate() {
        match parser
            .terminal_of(object)?
            .filter(|&id| id != TerminalId::END)
        {
            Some(terminal) => tokens.push(Token::new(terminal, index..index + 1)),
            None => break,
        }
    }
    // A token that the grammar lacks is where the parse ends, unless an earlier one is.
    let wanted = if tokens.len() < objects.len() {
        Wanted::DeadEnd
    } else {
        wanted
    };
    let outcome = run(py, parser, EarleyInput::Tokens(&tokens), start, wanted)?;
    let value = |token: Token| Value::Object(objects[token.span().start()].clone().unbind());
    answer(Builder::new(py, parser, None), outcome, value, |index| {
        index
    })
}

fn run(
    py: Python<'_>,
    parser: &LarkParser,
    input: EarleyInput<'_>,
    start: &str,
    wanted: Wanted,
) -> PyResult<EarleyOutcome> {
    let own = parser.parsers.get(parser.start(start)?);
    let own = own.filter(|it| it.grammar().tool() == Some(forkline::Tool::Lark));
    let own = own.ok_or_else(|| lark_error("this parser is for LALR"))?;
    detached(py, own, |run| run.earley(input, wanted))?.map_err(lark_error)
}

fn answer<'py>(
    mut builder: Builder<'_, 'py>,
    outcome: EarleyOutcome,
    value_of: impl Fn(Token) -> Value,
    index_of: impl Fn(usize) -> usize,
) -> PyResult<Answer<'py>> {
    let (py, parser) = (builder.py, builder.parser);
    let root = match outcome {
        EarleyOutcome::Rejected(end) => {
            let items = end
                .items
                .into_iter()
                .map(|(item, id)| (item, parser.name(py, id)));
            return Ok((None, Some((index_of(end.offset), items.collect()))));
        }
        EarleyOutcome::Readings(forest) => explicit::build(&mut builder, &forest, value_of)?,
        EarleyOutcome::Derivation(steps) => {
            let (mut values, mut pacer) = (Vec::new(), Pacer::default());
            for step in steps {
                pacer.step(py)?;
                match step {
                    Step::Shift(token) => values.push(value_of(token)),
                    Step::Reduce(rule) => {
                        if let Some(plan) = &parser.plans[rule.index()] {
                            builder.reduce(plan, &mut values)?;
                        }
                    }
                }
            }
            values.pop().expect("a derivation has a root")
        }
    };
    Ok((Some(builder.object(root)?), None))
}
