//! Lark's contextual and basic lexers, with `lexer_callbacks`.

use std::sync::Arc;

use forkline::internal::Scan;
use forkline::{StateId, TerminalId, Token};
use pyo3::exceptions::{PyRuntimeError, PyStopIteration};
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use super::classes::is_a;
use super::compile::LarkParser;
use super::input::LarkInput;
use super::shape::{Builder, Value};
use super::stack::LarkStack;
use super::{LexError, Pacer, lark_error};

/// The tokens of a text. It stops at the end, and at text that no terminal matches.
#[pyclass(module = "forkline_glr._native")]
pub(super) struct LarkScanner {
    parser: Py<LarkParser>,
    pub(super) input: Py<LarkInput>,
    /// Its state says which terminals are tried. Without it, all are.
    stack: Option<Py<LarkStack>>,
    scan: Scan,
    /// In bytes.
    offset: usize,
    pub(super) last: Option<Value>,
    /// Whether ignored text makes tokens too.
    #[pyo3(get, set)]
    keeps_ignored: bool,
}

/// A token, and its terminal unless a callback has given it a type that the grammar lacks.
pub(super) type Lexeme = (Option<TerminalId>, Value);

#[pymethods]
impl LarkScanner {
    #[new]
    fn new(
        parser: Py<LarkParser>,
        input: Py<LarkInput>,
        stack: Option<Py<LarkStack>>,
    ) -> PyResult<Self> {
        let scan = Scan::new(
            Arc::clone(&parser.get().parsers[0]),
            input.get().text.as_str(),
        );
        Ok(Self {
            scan: scan.map_err(lark_error)?,
            parser,
            input,
            stack,
            offset: 0,
            last: None,
            keeps_ignored: false,
        })
    }

    /// The index of the next character.
    #[getter]
    fn index(&self) -> usize {
        self.input.get().text.index(self.offset)
    }

    #[setter]
    fn set_index(&mut self, index: usize) {
        self.offset = self.input.get().text.byte(index);
    }

    /// Whether all of the text is read.
    #[getter]
    pub(super) fn is_at_end(&self) -> bool {
        self.offset == self.input.get().text.as_str().len()
    }

    /// The token that it gave last.
    #[getter]
    fn last_token<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let last = self.last.as_ref().map(|it| it.clone_ref(py));
        last.map(|it| self.builder(py).object(it)).transpose()
    }

    #[setter]
    fn set_last_token(&mut self, token: Option<Py<PyAny>>) {
        self.last = token.map(Value::Object);
    }

    /// The names of the terminals that are tried next, as Lark lists them.
    fn allowed(&self, py: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        let tried = self.scan.tried(self.state(py)?).into_iter();
        Ok(tried.map(|id| self.parser.get().name(py, id)).collect())
    }

    /// The next token of any terminal, whatever the parser expects.
    fn next_of_any<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.next_object(py, None)
    }

    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.next_object(py, self.state(py)?).map_err(|error| {
            // As in a generator, since it would pass for the end of the text.
            if !error.is_instance_of::<PyStopIteration>(py) {
                return error;
            }
            let raised = PyRuntimeError::new_err("a lexer callback raised StopIteration");
            raised.set_cause(py, Some(error));
            raised
        })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.parser)?;
        visit.call(&self.stack)?;
        self.last.iter().try_for_each(|it| it.traverse(&visit))
    }
}

impl LarkScanner {
    fn builder<'py>(&self, py: Python<'py>) -> Builder<'_, 'py> {
        Builder::new(py, self.parser.get(), Some(self.input.get()))
    }

    fn state(&self, py: Python<'_>) -> PyResult<Option<StateId>> {
        match &self.stack {
            Some(stack) => stack.try_borrow(py)?.state_for(&self.parser).map(Some),
            None => Ok(None),
        }
    }

    pub(super) fn parser(&self) -> &Py<LarkParser> {
        &self.parser
    }

    fn next_object<'py>(
        &mut self,
        py: Python<'py>,
        state: Option<StateId>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let Some((_, token)) = self.next(py, state)? else {
            return Ok(None);
        };
        let object = self.builder(py).object(token)?;
        self.last = Some(Value::Object(object.clone().unbind()));
        Ok(Some(object))
    }

    #[inline]
    pub(super) fn next(
        &mut self,
        py: Python<'_>,
        state: Option<StateId>,
    ) -> PyResult<Option<Lexeme>> {
        let lexeme = match self.quick_token(state) {
            Some(token) => Some(self.after_callback(py, token)?),
            None => self.next_match_by_match(py, state)?,
        };
        if let Some((_, token)) = &lexeme {
            self.last = Some(token.clone_ref(py));
        }
        Ok(lexeme)
    }

    /// The next token by the fast path, unless a callback needs what that does not tell.
    #[inline]
    fn quick_token(&mut self, state: Option<StateId>) -> Option<Token> {
        let (parser, text) = (self.parser.get(), self.input.get().text.as_str());
        let token = self
            .scan
            .peek(text, self.offset, state.unwrap_or(StateId::new(0)))?;
        let (id, gap) = (token.terminal(), self.offset..token.span().start());
        let terminal = &parser.terminals[id.index()];
        let is_tried =
            terminal.is_always_tried || state.is_some_and(|it| parser.action(it, id).is_some());
        let hides_match = match &parser.watched_bytes {
            _ if self.keeps_ignored => !gap.is_empty(),
            Some(watched) => text.as_bytes()[gap]
                .iter()
                .any(|&byte| watched[usize::from(byte)]),
            None => false,
        };
        let may_be_keyword =
            terminal.lexer_callback.is_some() && parser.grammar().terminal(id).literal().is_some();
        (id != TerminalId::END && is_tried && !hides_match && !may_be_keyword).then_some(token)
    }

    #[inline(never)]
    fn next_match_by_match(
        &mut self,
        py: Python<'_>,
        state: Option<StateId>,
    ) -> PyResult<Option<Lexeme>> {
        let (input, mut pacer) = (self.input.clone_ref(py), Pacer::default());
        let text = input.get().text.as_str();
        while let Some(found) = self
            .scan
            .first_match(text, self.offset, state)
            .map_err(lark_error)?
        {
            let (terminal, token) = (found.token.terminal(), Value::Token(found.token));
            self.offset = found.token.span().end();
            // Lark calls neither a regex's callback nor a keyword's for a match that becomes that keyword.
            let callback = self.parser.get().terminals[terminal.index()]
                .lexer_callback
                .as_ref();
            let is_skipped = found.is_ignored && !self.keeps_ignored;
            match (callback.filter(|_| found.matched == terminal), is_skipped) {
                (None, false) => return Ok(Some((Some(terminal), token))),
                (Some(_), false) => return self.after_callback(py, found.token).map(Some),
                (Some(callback), true) => {
                    _ = callback.call1(py, (self.builder(py).object(token)?,))?
                }
                (None, true) => {}
            }
            pacer.step(py)?;
        }
        Ok(None)
    }

    /// Moves past a token, and gives what its callback makes of it.
    #[inline]
    fn after_callback(&mut self, py: Python<'_>, token: Token) -> PyResult<Lexeme> {
        self.offset = token.span().end();
        let (parser, terminal) = (self.parser.get(), token.terminal());
        let Some(callback) = &parser.terminals[terminal.index()].lexer_callback else {
            return Ok((Some(terminal), Value::Token(token)));
        };
        let token = callback
            .bind(py)
            .call1((self.builder(py).object(Value::Token(token))?,))?;
        if !is_a(&token, &parser.classes.token) {
            let message = format!(
                "a lexer callback must return a token, not {}",
                token.repr()?
            );
            return Err(LexError::new_err(message));
        }
        Ok((parser.terminal_of(&token)?, Value::Object(token.unbind())))
    }
}
