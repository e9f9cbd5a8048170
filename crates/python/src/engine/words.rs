//! An input that is a list of words.

use std::collections::HashMap;

use forkline::{Grammar, Span, TerminalId};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyList, PyString};

use super::options::wrong_type;
use crate::text::Text;

/// A word's bytes in the joined text, and the terminals that it may be.
pub(super) type Word<'v> = (Span, &'v [TerminalId]);

/// The terminals by their names, aliases and literal texts. Yacc can have both `a` and `'a'`.
pub(super) struct Vocabulary(HashMap<String, Vec<TerminalId>>);

impl Vocabulary {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let mut terminals: HashMap<String, Vec<TerminalId>> = HashMap::new();
        for id in input_terminals(grammar) {
            let terminal = grammar.terminal(id);
            let spellings = [Some(terminal.name()), terminal.alias(), terminal.literal()];
            for spelling in spellings.into_iter().flatten() {
                let named = terminals.entry(spelling.to_owned()).or_default();
                if !named.contains(&id) {
                    named.push(id);
                }
            }
        }
        Self(terminals)
    }

    /// The words with a blank between each two, and where each is in that text.
    pub(super) fn join(&self, items: &Bound<'_, PyAny>) -> PyResult<(Text, Vec<Word<'_>>)> {
        let py = items.py();
        let is_bytes = items.is_instance_of::<PyBytes>() || items.is_instance_of::<PyByteArray>();
        let items = match items.try_iter() {
            Ok(iterator) if !is_bytes => iterator,
            _ => return Err(wrong_type("the input", "a str or a list of words", items)),
        };
        let (strings, mut words, mut start) = (PyList::empty(py), Vec::new(), 0);
        for (index, item) in items.enumerate() {
            py.check_signals()?;
            let (text, terminals) = self.word(index, &item?)?;
            let end = start + text.as_str().len();
            strings.append(text.string())?;
            words.push((Span::new(start, end), terminals));
            start = end + 1;
        }
        let joined = PyString::new(py, " ").call_method1("join", (strings,))?;
        Ok((Text::new(joined.cast()?)?, words))
    }

    /// An unknown word is a mistake in the input, for the parse to report. An unknown terminal is the caller's.
    fn word(&self, index: usize, item: &Bound<'_, PyAny>) -> PyResult<(Text, &[TerminalId])> {
        let refuse = |why| Err(PyValueError::new_err(format!("word {index}: {why}")));
        if let Ok(word) = item.cast::<PyString>() {
            let text = Text::new(word)?;
            return match self.0.get(text.as_str()) {
                Some(terminals) => Ok((text, terminals)),
                None if text.as_str().is_empty() => refuse("a word cannot be empty".to_owned()),
                None => Ok((text, &[])),
            };
        }
        let Ok((name, text)) = item.extract::<(String, Bound<'_, PyString>)>() else {
            let wanted = "a str, or a tuple of a terminal's name and a text";
            return Err(wrong_type(&format!("word {index}"), wanted, item));
        };
        match self.0.get(&name) {
            Some(terminals) => Ok((Text::new(&text)?, terminals)),
            None => refuse(format!("there is no terminal {name:?}")),
        }
    }
}

/// The terminals that can be tokens of an input.
pub(super) fn input_terminals(grammar: &Grammar) -> impl Iterator<Item = TerminalId> {
    grammar.terminals().filter(|&id| {
        id != TerminalId::END
            && Some(id) != grammar.error_terminal()
            && !grammar.terminal(id).is_ignored()
    })
}
