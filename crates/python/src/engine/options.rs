//! Keyword arguments, with the command line's spellings.

use forkline::{
    Driver, Grammar, Lexer, Limit, Limits, NonterminalId, Notation, Shape, TableKind, Tool,
    TreeOptions,
};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

type Spellings<T> = &'static [(&'static str, T)];

pub(super) const NOTATIONS: Spellings<Notation> = &[
    ("textbook", Notation::Textbook),
    ("compact", Notation::Compact),
    ("lark", Notation::Lark),
    ("antlr", Notation::Antlr),
    ("yacc", Notation::Yacc),
    ("abnf", Notation::Abnf),
    ("ebnf", Notation::Ebnf),
];
pub(super) const TOOLS: Spellings<Tool> = &[
    ("lark", Tool::Lark),
    ("lark-lalr", Tool::LarkLalr),
    ("antlr", Tool::Antlr),
    ("bison", Tool::Bison),
];
pub(super) const KINDS: Spellings<TableKind> = &[
    ("lr0", TableKind::Lr0),
    ("slr", TableKind::Slr),
    ("lalr", TableKind::Lalr),
    ("lr1", TableKind::Lr1),
];
pub(super) const LEXERS: Spellings<Lexer> = &[
    ("longest", Lexer::Longest),
    ("each", Lexer::Each),
    ("all", Lexer::All),
    ("words", Lexer::Words),
];
pub(super) const DRIVERS: Spellings<Driver> = &[
    ("glr", Driver::Glr),
    ("lr", Driver::Lr),
    ("reference", Driver::Reference),
];
/// The limits that can be raised.
pub(super) const LIMITS: Spellings<Limit> = &[
    ("max_grammar_size", Limit::GrammarSize),
    ("max_repetition", Limit::Repetition),
    ("max_memory", Limit::Memory),
    ("max_input_size", Limit::InputSize),
    ("max_scanner_size", Limit::ScannerSize),
    ("max_backtracking", Limit::Backtracking),
    ("max_lr1_states", Limit::Lr1States),
    ("max_expansion", Limit::Expansion),
];

pub(super) fn spelling<T: PartialEq>(spellings: Spellings<T>, value: T) -> Option<&'static str> {
    spellings.iter().find(|it| it.1 == value).map(|it| it.0)
}

/// The keyword arguments of `Grammar` or `Parser`. `None` stands for the default.
pub(super) struct Options<'py>(pub(super) Bound<'py, PyDict>);

impl<'py> Options<'py> {
    fn given(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        Ok(self.0.get_item(name)?.filter(|value| !value.is_none()))
    }

    /// `wanted` describes `T` for the error.
    pub(super) fn get<T: FromPyObjectOwned<'py>>(
        &self,
        name: &str,
        wanted: &str,
    ) -> PyResult<Option<T>> {
        let extract = |value: Bound<'py, PyAny>| {
            (value.extract::<T>()).map_err(|_| wrong_type(name, wanted, &value))
        };
        self.given(name)?.map(extract).transpose()
    }

    pub(super) fn flag(&self, name: &str) -> PyResult<Option<bool>> {
        self.get(name, "a bool")
    }

    pub(super) fn choice<T: Copy>(
        &self,
        name: &str,
        spellings: Spellings<T>,
    ) -> PyResult<Option<T>> {
        let Some(given) = self.get::<String>(name, "a str")? else {
            return Ok(None);
        };
        let found = spellings.iter().find(|it| it.0 == given);
        found.map(|it| Some(it.1)).ok_or_else(|| {
            let all = Vec::from_iter(spellings.iter().map(|it| format!("{:?}", it.0))).join(", ");
            PyValueError::new_err(format!("{name} must be one of {all}, not {given:?}"))
        })
    }

    pub(super) fn limits(&self) -> PyResult<Limits> {
        let mut limits = Limits::new();
        for &(name, limit) in LIMITS {
            if let Some(value) = self.given(name)? {
                limits = limits.with(limit, whole_number(name, &value, limit.ceiling())?);
            }
        }
        Ok(limits)
    }
}

pub(super) fn wrong_type(name: &str, wanted: &str, value: &Bound<'_, PyAny>) -> PyErr {
    match value.get_type().name() {
        Ok(given) => PyTypeError::new_err(format!("{name} must be {wanted}, not {given}")),
        Err(error) => error,
    }
}

pub(super) fn whole_number(name: &str, value: &Bound<'_, PyAny>, most: u64) -> PyResult<u64> {
    match value.extract::<u64>() {
        Ok(number) if number <= most => Ok(number),
        Err(error) if error.is_instance_of::<PyTypeError>(value.py()) => {
            Err(wrong_type(name, "an int", value))
        }
        _ => Err(PyValueError::new_err(format!(
            "{name} must be from 0 to {most}"
        ))),
    }
}

/// `leaves` is the name of a rule, or any number of them.
pub(super) fn tree_options(
    grammar: &Grammar,
    raw: bool,
    placeholders: bool,
    ignored: bool,
    leaves: Option<&Bound<'_, PyAny>>,
) -> PyResult<TreeOptions> {
    let options = TreeOptions::new().raw(raw).placeholders(placeholders);
    let mut options = options.ignored(ignored);
    let names: Vec<String> = match leaves {
        None => Vec::new(),
        Some(name) if name.is_instance_of::<PyString>() => vec![name.extract()?],
        Some(names) => (names.try_iter()?.map(|it| it?.extract())).collect::<PyResult<_>>()?,
    };
    for name in names {
        let found = written_rules_named(grammar, &name);
        if found.is_empty() {
            let message = format!("leaves: there is no rule {name:?}");
            return Err(PyValueError::new_err(message));
        }
        options = options.leaves(found);
    }
    Ok(options)
}

/// A template's name stands for all its instances.
fn written_rules_named(grammar: &Grammar, name: &str) -> Vec<NonterminalId> {
    let is_name = |own: &str| match grammar.conventions().has_caseless_names {
        true => own.eq_ignore_ascii_case(name),
        false => own == name,
    };
    let is_named = |&id: &NonterminalId| {
        let own = grammar.name(id);
        grammar.nonterminal(id).shape() != Shape::Helper
            && (is_name(own) || own.split_once('{').is_some_and(|it| is_name(it.0)))
    };
    grammar.nonterminals().skip(1).filter(is_named).collect()
}
