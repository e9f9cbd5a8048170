//! Reading a grammar, and what Python can see of one.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use forkline::{Grammar, Reader, Shape};
use pyo3::exceptions::{PyFileNotFoundError, PyNotADirectoryError, PyOSError, PyUnicodeError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use super::errors::{diagnostics, grammar_error};
use super::options::{NOTATIONS, Options, spelling};
use super::python_class;
use super::words::input_terminals;
use crate::nested::Nested;
use crate::worker::{Caller, on_worker};

/// What `forkline_glr.Grammar` wraps.
#[pyclass(frozen, module = "forkline_glr._native")]
pub(super) struct NativeGrammar {
    pub(super) grammar: Nested<Grammar>,
    /// The name of its file, for messages.
    pub(super) file: Option<String>,
}

#[pymethods]
impl NativeGrammar {
    #[new]
    fn new(text: String, options: Bound<'_, PyDict>, load: Py<PyAny>) -> PyResult<Self> {
        let (py, options) = (options.py(), Options(options));
        let path: Option<PathBuf> = options.get("path", "a path")?;
        let file = path.as_ref().map(|it| it.display().to_string());
        let reader = path.into_iter().fold(reader(&options)?, Reader::path);
        let read = move |caller| reader.loader(loader(load, caller)).read(&text);
        let outcome = on_worker(py, |caller| read(caller).map(Nested::new))?;
        let grammar = outcome.map_err(|it| grammar_error(py, &it.into(), file.as_deref()))?;
        Ok(Self { grammar, file })
    }

    fn notation(&self) -> Option<&'static str> {
        spelling(NOTATIONS, self.grammar.notation()?)
    }

    fn start(&self) -> &str {
        self.grammar.name(self.grammar.start())
    }

    fn terminals(&self) -> Vec<&str> {
        let terminals = input_terminals(&self.grammar);
        terminals.map(|id| self.grammar.name(id)).collect()
    }

    fn nonterminals(&self) -> Vec<&str> {
        let all = self.grammar.nonterminals().skip(1);
        let written = all.filter(|&id| self.grammar.nonterminal(id).shape() != Shape::Helper);
        written.map(|id| self.grammar.name(id)).collect()
    }

    fn rules<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        rules(py, &self.grammar)
    }

    fn warnings<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        diagnostics(py, self.grammar.warnings(), self.file.as_deref())
    }
}

fn reader(options: &Options<'_>) -> PyResult<Reader> {
    let flag = |name| options.flag(name).map(Option::unwrap_or_default);
    let token_rules: Option<Vec<String>> = options.get("token_rules", "a list of str")?;
    let mut reader = Reader::new()
        .limits(options.limits()?)
        .augmented(flag("augmented")?)
        .skip_blanks(flag("skip_blanks")?)
        .ignore_code(flag("ignore_code")?)
        .token_rules(token_rules.unwrap_or_default());
    if let Some(notation) = options.choice("notation", NOTATIONS)? {
        reader = reader.notation(notation);
    }
    if let Some(start) = options.get::<String>("start", "a str")? {
        reader = reader.start(start);
    }
    if let Some(terminals) = options.get::<String>("terminals", "a str or a path")? {
        reader = reader.terminals(terminals);
    }
    let folders: Option<Vec<PathBuf>> = options.get("import_paths", "a list of paths")?;
    Ok(folders.iter().flatten().fold(reader, Reader::import_path))
}

/// Gets imported files from `load`. A fault of a file becomes an error at its import, and any other
/// exception is raised.
fn loader(load: Py<PyAny>, caller: Caller) -> impl Fn(&Path) -> io::Result<String> + Send + Sync {
    let load = Arc::new(load);
    move |path| {
        let (load, path) = (Arc::clone(&load), path.to_owned());
        caller.call(
            move |py| match load.call1(py, (path,)).and_then(|it| it.extract(py)) {
                Ok(text) => Ok(Ok(text)),
                Err(error)
                    if error.is_instance_of::<PyFileNotFoundError>(py)
                        || error.is_instance_of::<PyNotADirectoryError>(py) =>
                {
                    Ok(Err(io::ErrorKind::NotFound.into()))
                }
                Err(error)
                    if error.is_instance_of::<PyOSError>(py)
                        || error.is_instance_of::<PyUnicodeError>(py) =>
                {
                    Ok(Err(io::Error::other(error.value(py).to_string())))
                }
                Err(error) => Err(error),
            },
        )?
    }
}

pub(super) fn rules<'py>(py: Python<'py>, grammar: &Grammar) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let class = python_class(py, "Rule")?;
    let record = |id| {
        let (number, rule) = (grammar.rule_number(id), grammar.rule(id));
        let rhs = PyTuple::new(py, rule.rhs().iter().map(|&symbol| grammar.name(symbol)))?;
        let lhs = grammar.name(rule.lhs());
        class.call1((number, lhs, rhs, rule.alias(), rule.weight()))
    };
    grammar.rules().map(record).collect()
}
