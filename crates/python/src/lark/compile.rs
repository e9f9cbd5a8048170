//! From a grammar and Lark's options to tables.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use forkline::internal::{Import, LarkOptions, PriorityMode, RegexOptions, Wanted};
use forkline::render::Message;
use forkline::{
    DiagnosticKind, Error, Grammar, Notation, Parser, Pattern, Reader, TerminalId, Tool,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use pyo3::{PyTraverseError, PyVisit};

use super::classes::Classes;
use super::earley::{self, Answer};
use super::shape::Plan;
use super::table::Rows;
use crate::nested::Nested;
use crate::worker::{Caller, on_worker};

/// The attributes of a `forkline_glr.lark.Setup` that decide the tables.
#[derive(Clone, FromPyObject)]
struct Settings {
    text: String,
    path: PathBuf,
    starts: Vec<String>,
    is_lalr: bool,
    has_basic_lexer: bool,
    always_tried: Vec<String>,
    keeps_all_tokens: bool,
    priority: Option<String>,
    regex_flags: String,
    is_for_regex_package: bool,
}

/// A grammar, ready for one of Lark's parsers.
#[pyclass(frozen, module = "forkline_glr._native")]
pub(super) struct LarkParser {
    /// For LALR one, and for Earley one for each start symbol. All have the same terminals and rules.
    pub(super) parsers: Nested<Vec<Arc<Parser>>>,
    pub(super) rows: Rows,
    pub(super) starts: Vec<String>,
    pub(super) has_dynamic_lexer: bool,
    pub(super) classes: &'static Classes,
    /// By rule. One that only leads to its expansions has none, nor has a useless one.
    pub(super) plans: Vec<Option<Plan>>,
    /// Whether the user's code gets trees during a parse.
    pub(super) has_callbacks: bool,
    pub(super) terminals: Vec<Terminal>,
    /// From a terminal's name to its index.
    indices: Py<PyDict>,
    /// The bytes that ignored text with a lexer callback can start with, if there is any such.
    pub(super) watched_bytes: Option<Box<[bool; 256]>>,
    pub(super) propagates_positions: bool,
    /// Says which children count for a node's position.
    pub(super) position_filter: Option<Py<PyAny>>,
    /// For `_ambig` trees. Those of rules have it in their callbacks.
    pub(super) tree_class: Option<Py<PyAny>>,
    wanted: Wanted,
}

pub(super) struct Terminal {
    pub(super) name: Py<PyAny>,
    pub(super) is_always_tried: bool,
    /// The transformer's method.
    pub(super) callback: Option<Py<PyAny>>,
    pub(super) lexer_callback: Option<Py<PyAny>>,
}

#[pymethods]
impl LarkParser {
    #[new]
    fn new(setup: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (py, settings) = (setup.py(), setup.extract::<Settings>()?);
        let (own, copy) = (setup.clone().unbind(), settings.clone());
        let build = move |caller| copy.parsers(Reader::new().finder(finder(own, caller)));
        let parsers = on_worker(py, |caller| build(caller).map(Nested::new))?;
        let parsers = parsers.map_err(|error| refusal(setup, &error, &settings))?;

        let (grammar, indices) = (parsers[0].grammar(), PyDict::new(py));
        let (mut terminals, mut watched) = (Vec::new(), Vec::new());
        for id in grammar.terminals() {
            let terminal = grammar.terminal(id);
            let name = match id {
                TerminalId::END => PyString::intern(py, "$END"),
                _ => PyString::intern(py, terminal.tool_name()),
            };
            indices.set_item(&name, id.index())?;
            let (callback, lexer_callback): (_, Option<_>) = match terminal.lexer_place().is_kept {
                true => setup
                    .call_method1("for_terminal", (&name, spelling(terminal)))?
                    .extract()?,
                false => (None, None),
            };
            watched.extend((lexer_callback.is_some() && terminal.is_ignored()).then_some(id));
            terminals.push(Terminal {
                is_always_tried: terminal.lexer_place().is_always_tried,
                name: name.into_any().unbind(),
                callback,
                lexer_callback,
            });
        }
        let positions = setup.getattr("propagate_positions")?;
        let plans = Plan::for_all(&parsers, setup)?;
        Ok(Self {
            has_callbacks: positions.is_callable()
                || plans.iter().flatten().any(|it| it.callback.is_some()),
            plans,
            rows: Rows::new(parsers[0].table()),
            watched_bytes: (!watched.is_empty())
                .then(|| Box::new(parsers[0].first_bytes(&watched))),
            parsers,
            has_dynamic_lexer: !settings.is_lalr && !settings.has_basic_lexer,
            starts: settings.starts,
            classes: Classes::get(py)?,
            terminals,
            indices: indices.unbind(),
            propagates_positions: positions.is_callable() || positions.is_truthy()?,
            position_filter: positions.is_callable().then(|| positions.unbind()),
            tree_class: setup.getattr("tree_class")?.extract()?,
            wanted: match setup.getattr("is_explicit")?.is_truthy()? {
                true => Wanted::EveryReading,
                false => Wanted::OneReading,
            },
        })
    }

    /// Parses as Lark's Earley parser does with its dynamic lexer, or with its basic one and no callbacks.
    fn parse_text<'py>(&self, text: &Bound<'py, PyString>, start: &str) -> PyResult<Answer<'py>> {
        earley::parse_text(self, text, start, self.wanted)
    }

    /// Parses as Lark's Earley parser does with any lexer but the dynamic one. If the tokens are not all, it only looks for
    /// where the parse gets stuck.
    fn parse_tokens<'py>(
        &self,
        py: Python<'py>,
        tokens: Vec<Bound<'py, PyAny>>,
        start: &str,
        are_all: bool,
    ) -> PyResult<Answer<'py>> {
        let wanted = if are_all {
            self.wanted
        } else {
            Wanted::DeadEnd
        };
        earley::parse_tokens(py, self, &tokens, start, wanted)
    }

    // A transformer often holds its parser, which closes a cycle.
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        for plan in self.plans.iter().flatten() {
            visit.call(&plan.callback)?;
        }
        for terminal in &self.terminals {
            visit.call(&terminal.callback)?;
            visit.call(&terminal.lexer_callback)?;
        }
        visit.call(&self.position_filter)?;
        visit.call(&self.tree_class)
    }
}

impl LarkParser {
    pub(super) fn grammar(&self) -> &Grammar {
        self.parsers[0].grammar()
    }

    pub(super) fn name(&self, py: Python<'_>, terminal: TerminalId) -> Py<PyAny> {
        self.terminals[terminal.index()].name.clone_ref(py)
    }

    pub(super) fn terminal_named(&self, name: &Bound<'_, PyAny>) -> PyResult<Option<TerminalId>> {
        let index = self.indices.bind(name.py()).get_item(name)?;
        Ok(index
            .map(|it| it.extract())
            .transpose()?
            .map(TerminalId::new))
    }

    /// The terminal of a `lark.Token`, if the grammar has it.
    pub(super) fn terminal_of(&self, token: &Bound<'_, PyAny>) -> PyResult<Option<TerminalId>> {
        self.terminal_named(&token.getattr(pyo3::intern!(token.py(), "type"))?)
    }

    /// The place of a start symbol among all.
    pub(super) fn start(&self, name: &str) -> PyResult<usize> {
        let place = self.starts.iter().position(|it| it == name);
        place.ok_or_else(|| PyValueError::new_err(format!("`{name}` is no start symbol")))
    }
}

impl Settings {
    fn parsers(&self, reader: Reader) -> Result<Vec<Arc<Parser>>, Error> {
        let first = self.starts.first().map_or("start", String::as_str);
        let reader = reader.notation(Notation::Lark).path(&self.path);
        let grammar = reader.start(first).read(&self.text)?;
        let mut options = LarkOptions {
            starts: self.starts.clone(),
            has_basic_lexer: self.has_basic_lexer,
            always_tried: self.always_tried.clone(),
            keeps_all_tokens: self.keeps_all_tokens,
            priority: match self.priority.as_deref() {
                None => PriorityMode::Ignored,
                Some("invert") => PriorityMode::Inverted,
                Some(_) => PriorityMode::Normal,
            },
            regex: RegexOptions {
                flags: self.regex_flags.clone(),
                is_for_regex_package: self.is_for_regex_package,
            },
        };
        let tool = match self.is_lalr {
            true => Tool::LarkLalr,
            false => Tool::Lark,
        };
        let mut parsers = Vec::new();
        loop {
            parsers.push(Arc::new(Parser::new(&grammar.like_with(tool, &options)?)?));
            if self.is_lalr || parsers.len() >= self.starts.len() {
                return Ok(parsers);
            }
            options.starts.rotate_left(1);
        }
    }
}

/// A terminal as a rule has it.
fn spelling(terminal: &forkline::Terminal) -> String {
    match terminal.pattern() {
        Some(Pattern::Literal(text)) => format!("{text:?}"),
        Some(Pattern::CaselessLiteral(text)) => format!("{text:?}i"),
        _ => terminal.name().to_owned(),
    }
}

/// Asks Python for each imported file.
fn finder(setup: Py<PyAny>, caller: Caller) -> impl Fn(Import) -> io::Result<(PathBuf, String)> {
    let setup = Arc::new(setup);
    move |import| {
        let (setup, owned) = (Arc::clone(&setup), |path: &Path| {
            path.as_os_str().to_owned()
        });
        let arguments = (owned(import.name), import.relative_to.map(owned));
        caller.call(move |py| setup.bind(py).call_method1("find", arguments)?.extract())
    }
}

/// The exception for a grammar that cannot be used.
fn refusal(setup: &Bound<'_, PyAny>, error: &Error, settings: &Settings) -> PyErr {
    let (mut message, mut is_about_pattern) = (error.to_string(), false);
    if let Some(error) = error.grammar_error() {
        let (file, diagnostics) = (settings.path.to_string_lossy(), error.diagnostics().iter());
        let shown = diagnostics.map(|it| Message::error(it.message()).about(it, &file).to_string());
        message = Vec::from_iter(shown).join("\n\n");
        message = message.trim_start_matches("error: ").to_owned();
        is_about_pattern = error.kind() == DiagnosticKind::Pattern
            || error.diagnostics()[0].message().ends_with("in a regex");
    }
    let made = setup.call_method1("refusal", (message, is_about_pattern));
    made.map_or_else(|failure| failure, PyErr::from_value)
}
