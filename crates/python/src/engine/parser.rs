//! Building a parser, and giving it inputs.

use std::sync::{Arc, OnceLock};

use forkline::{OwnedForest, Parser, ParserBuilder};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};

use super::errors::grammar_error;
use super::forest::Forest;
use super::grammar::{NativeGrammar, rules};
use super::input::{Input, SharedParser};
use super::options::{DRIVERS, KINDS, LEXERS, Options, TOOLS, wrong_type};
use super::python_class;
use super::words::{Vocabulary, Word};
use crate::interrupt::{detached, interruptible};
use crate::nested::Nested;
use crate::text::Text;
use crate::worker::on_worker;

/// What `forkline_glr.Parser` wraps.
#[pyclass(frozen, module = "forkline_glr._native")]
pub(super) struct NativeParser {
    parser: SharedParser,
    vocabulary: OnceLock<Vocabulary>,
}

#[pymethods]
impl NativeParser {
    #[new]
    fn new(grammar: &NativeGrammar, options: Bound<'_, PyDict>) -> PyResult<Self> {
        let py = options.py();
        let builder = builder(grammar, &Options(options))?;
        let parser =
            on_worker(py, |_| builder.build().map(Arc::new).map(Nested::new))?.map(Arc::new);
        Ok(Self {
            parser: parser.map_err(|it| grammar_error(py, &it, grammar.file.as_deref()))?,
            vocabulary: OnceLock::new(),
        })
    }

    fn rules<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        rules(py, self.parser.grammar())
    }

    fn parse(&self, text: &Bound<'_, PyAny>) -> PyResult<Forest> {
        let (py, (input, words)) = (text.py(), self.input(text)?);
        let forest =
            interruptible(py, || {
                OwnedForest::new(Arc::clone(&self.parser), input.clone(), |parser, text| {
                    match &words {
                        Some(words) => parser.run().parse_words(text, words),
                        None => parser.parse(text),
                    }
                })
            })?;
        let forest = forest.map_err(|error| input.error(py, &error))?;
        Ok(Forest { forest, input })
    }

    fn recognize(&self, text: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (py, (input, words)) = (text.py(), self.input(text)?);
        let outcome = detached(py, &self.parser, |run| match &words {
            Some(words) => run.recognize_words(input.text.as_str(), words),
            None => run.recognize(input.text.as_str()),
        })?;
        match outcome {
            Ok(_) => Ok(true),
            Err(error) if error.rejection().is_some() => Ok(false),
            Err(error) => Err(input.error(py, &error)),
        }
    }

    fn recover<'py>(&self, text: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        if !text.is_instance_of::<PyString>() {
            return Err(wrong_type("the input of recover()", "a str", text));
        }
        let (py, (input, _), mut mistakes) = (text.py(), self.input(text)?, Vec::new());
        let forest = interruptible(py, || {
            OwnedForest::new(Arc::clone(&self.parser), input.clone(), |parser, text| {
                let recovery = parser.recover(text)?;
                mistakes = recovery.mistakes().to_vec();
                Ok(recovery.into_forest())
            })
        })?;
        let forest = forest.map_err(|error| input.error(py, &error))?;
        let mistakes = mistakes.iter().map(|it| input.mistake(py, it));
        let mistakes = PyTuple::new(py, mistakes.collect::<PyResult<Vec<_>>>()?)?;
        python_class(py, "Recovery")?.call1((Forest { forest, input }, mistakes))
    }

    fn complete<'py>(&self, prefix: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, (input, words)) = (prefix.py(), self.input(prefix)?);
        let text = input.text.as_str();
        let outcome = detached(py, &self.parser, |run| match &words {
            Some(words) => Ok((run.complete_words(text, words)?, None)),
            None => (run.complete(text)).map(|it| (it.expected().to_vec(), it.partial())),
        })?;
        let (expected, partial) = outcome.map_err(|error| input.error(py, &error))?;
        let is_complete = expected.contains(&forkline::TerminalId::END);
        let partial = partial.map(|span| input.slice(py, span)).transpose()?;
        let expected = input.terminal_names(py, &expected)?;
        python_class(py, "Completion")?.call1((expected, is_complete, partial))
    }
}

impl NativeParser {
    /// The input for a string or a list of words, and the words if it is a list.
    fn input(&self, given: &Bound<'_, PyAny>) -> PyResult<(Arc<Input>, Option<Vec<Word<'_>>>)> {
        let (text, words) = match given.cast::<PyString>() {
            Ok(string) => (Text::new(string)?, None),
            Err(_) => {
                let vocabulary = || Vocabulary::new(self.parser.grammar());
                let (text, words) = self.vocabulary.get_or_init(vocabulary).join(given)?;
                (text, Some(words))
            }
        };
        let starts = |words: &Vec<Word<'_>>| words.iter().map(|(span, _)| span.start()).collect();
        let input = Input {
            parser: self.parser.clone(),
            text,
            word_starts: words.as_ref().map(starts),
        };
        Ok((Arc::new(input), words))
    }
}

fn builder(grammar: &NativeGrammar, options: &Options<'_>) -> PyResult<ParserBuilder> {
    let mut builder = Parser::builder(&grammar.grammar)
        .limits(options.limits()?)
        .kind(options.choice("kind", KINDS)?.unwrap_or_default())
        .driver(options.choice("driver", DRIVERS)?.unwrap_or_default())
        .precedence(options.flag("precedence")?.unwrap_or(true))
        .indent(options.flag("indent")?.unwrap_or(false))
        .fast_path(options.flag("fast_path")?.unwrap_or(true));
    if let Some(tool) = options.choice("like", TOOLS)? {
        builder = builder.like(tool);
    }
    if let Some(lexer) = options.choice("lexer", LEXERS)? {
        builder = builder.lexer(lexer);
    }
    Ok(builder)
}
