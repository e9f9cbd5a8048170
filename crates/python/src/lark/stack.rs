//! The state of Lark's LALR parser, and its loop.

use forkline::{Limit, Limits, RuleId, StateId, Symbol, TerminalId};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use super::classes::new_list;
use super::compile::LarkParser;
use super::indenter::Indenter;
use super::scanner::{LarkScanner, Lexeme};
use super::shape::{Builder, Plan, Value};
use super::table::Move;
use super::{Pacer, lark_error};

/// To grow a stack step by step would take a tenth of a short parse.
const USUAL_DEPTH: usize = 16;

/// The states and the values of an LALR parse.
#[pyclass(module = "forkline_glr._native")]
pub(super) struct LarkStack {
    parser: Py<LarkParser>,
    states: States,
    /// One for each state but the first. Between calls, none is a [`Value::Token`].
    values: Vec<Value>,
}

#[derive(Clone)]
struct States {
    all: Vec<StateId>,
    /// The one after the start symbol.
    end: Option<StateId>,
}

/// How the reductions before a token end.
enum Reduced {
    Shift(StateId),
    Accepted,
    Stuck,
}

/// What could not be taken, and the last token that came: that `token`, the `text` at the scanner, or the `end`.
type Obstacle<T> = (&'static str, Option<T>);

/// A cell of the table: a symbol's name, and the state that it leads to or else a rule to reduce by.
type Choice = (Py<PyAny>, Option<usize>, Option<PlainRule>);
/// Its left side, and the name of each symbol with whether that is a terminal.
type PlainRule = (String, Vec<(String, bool)>);

impl States {
    #[inline]
    fn top(&self) -> StateId {
        self.all[self.all.len() - 1]
    }

    /// Makes the reductions before a terminal, and tells `on_reduce` of each.
    ///
    /// An expansion leads straight to its written nonterminal, as in Lark's own table.
    #[inline]
    fn reduce_before(
        &mut self,
        parser: &LarkParser,
        terminal: TerminalId,
        mut on_reduce: impl FnMut(&Plan) -> PyResult<()>,
    ) -> PyResult<Reduced> {
        let (mut lowest, mut steps) = (self.all.len(), 0_u32);
        loop {
            let plan = match parser.action(self.top(), terminal) {
                None => return Ok(Reduced::Stuck),
                Some(Move::Shift(next)) => return Ok(Reduced::Shift(next)),
                Some(Move::Reduce(plan)) => plan,
            };
            // Priorities can make a table go round without reading, and Lark then never ends. A stack that
            // has grown by more than all states has one twice, and so will go on growing.
            steps += 1;
            if self.all.len() < lowest {
                (lowest, steps) = (self.all.len(), 0);
            } else if steps % 1024 == 0
                && (self.all.len() - lowest > parser.table().states().len()
                    || Limits::new().check(Limit::Expansion, steps.into()).is_err())
            {
                return Err(lark_error(
                    "the parser keeps reducing without reading a token",
                ));
            }
            self.all.truncate(self.all.len() - plan.children.len());
            on_reduce(plan)?;
            let next = parser.goto(self.top(), plan.lhs);
            self.all
                .push(next.expect("a state that predicts a rule has a goto for it"));
            if terminal == TerminalId::END && next == self.end {
                return Ok(Reduced::Accepted);
            }
        }
    }
}

#[pymethods]
impl LarkStack {
    #[new]
    fn new(parser: Py<LarkParser>, start: &str) -> PyResult<Self> {
        let (table, grammar) = (parser.get().table(), parser.get().grammar());
        let (mut first, mut symbol) = (StateId::new(0), grammar.start());
        let place = parser.get().start(start)?;
        if grammar.tool() != Some(forkline::Tool::LarkLalr) {
            return Err(PyValueError::new_err("this parser has no LALR table"));
        } else if parser.get().starts.len() > 1
            && let rule = grammar.rule(grammar.nonterminal(symbol).rules()[place])
            && let [Symbol::Terminal(marker), Symbol::Nonterminal(start)] = *rule.rhs()
        {
            (first, symbol) = (table.shift(first, marker).unwrap_or(first), start);
        }
        let mut states = States {
            all: Vec::with_capacity(USUAL_DEPTH),
            end: table.goto(first, symbol),
        };
        states.all.push(first);
        let values = Vec::with_capacity(USUAL_DEPTH);
        Ok(Self {
            parser,
            states,
            values,
        })
    }

    /// The number of the state on top.
    #[getter]
    fn state(&self) -> usize {
        self.states.top().index()
    }

    /// The numbers of all states.
    #[getter]
    fn states(&self) -> Vec<usize> {
        self.states.all.iter().map(|it| it.index()).collect()
    }

    /// All values.
    #[getter]
    fn values<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let builder = Builder::new(py, self.parser.get(), None);
        self.values
            .iter()
            .map(|it| builder.object(it.clone_ref(py)))
            .collect()
    }

    /// The value on top.
    #[getter]
    fn value<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let builder = Builder::new(py, self.parser.get(), None);
        self.values
            .last()
            .map(|it| builder.object(it.clone_ref(py)))
            .transpose()
    }

    /// A stack in the same states, with these values or else with the same.
    fn copy(&self, py: Python<'_>, values: Option<Vec<Py<PyAny>>>) -> PyResult<Self> {
        let values = match values {
            Some(values) if values.len() != self.values.len() => {
                return Err(PyValueError::new_err(
                    "each state but the first needs a value",
                ));
            }
            Some(values) => values.into_iter().map(Value::Object).collect(),
            None => {
                let mut values = Vec::from_iter(self.values.iter().map(|it| it.clone_ref(py)));
                for value in &mut values {
                    if let Value::Inlined { children, .. } = value {
                        *children = new_list(py, children.bind(py).iter())?.unbind();
                    }
                }
                values
            }
        };
        let (parser, states) = (self.parser.clone_ref(py), self.states.clone());
        Ok(Self {
            parser,
            states,
            values,
        })
    }

    /// Makes the reductions before a token, and says whether it could then be taken. `$END` accepts.
    fn feed(&mut self, token: &Bound<'_, PyAny>) -> PyResult<bool> {
        let parser = self.parser.clone_ref(token.py());
        self.take_object(&mut Builder::new(token.py(), parser.get(), None), token)
    }

    /// Feeds the tokens, and then `$END`. It returns what `finish_with` does.
    ///
    /// The iterator may look at this stack, as a contextual lexer does.
    fn finish_with_tokens<'py>(
        this: &Bound<'py, Self>,
        tokens: &Bound<'py, PyAny>,
    ) -> PyResult<Option<Obstacle<Bound<'py, PyAny>>>> {
        let (py, mut last, mut pacer) = (this.py(), None, Pacer::default());
        let parser = this.try_borrow()?.parser.clone_ref(py);
        let mut builder = Builder::new(py, parser.get(), None);
        for token in tokens.try_iter()? {
            if !this
                .try_borrow_mut()?
                .take_object(&mut builder, last.insert(token?))?
            {
                return Ok(Some(("token", last)));
            }
            pacer.step(py)?;
        }
        Ok((!this.try_borrow_mut()?.take_end(&mut builder)?).then_some(("end", last)))
    }

    /// Feeds the scanner's tokens, as Lark's `indenter` would pass them on, and then `$END`. It returns
    /// `None` if that accepts.
    fn finish_with<'py>(
        &mut self,
        py: Python<'py>,
        scanner: &mut LarkScanner,
        indenter: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Option<Obstacle<Bound<'py, PyAny>>>> {
        self.state_for(scanner.parser())?;
        let (parser, input) = (self.parser.clone_ref(py), scanner.input.clone_ref(py));
        let mut builder = Builder::new(py, parser.get(), Some(input.get()));
        let indenter = indenter
            .map(|it| Indenter::new(parser.get(), it))
            .transpose()?;
        let outcome = self.take_all(&mut builder, scanner, indenter);
        for value in self
            .values
            .iter_mut()
            .filter(|it| matches!(it, Value::Token(_)))
        {
            let token = std::mem::replace(value, Value::Object(py.None()));
            *value = Value::Object(builder.object(token)?.unbind());
        }
        let Some((obstacle, last)) = outcome? else {
            return Ok(None);
        };
        Ok(Some((
            obstacle,
            last.map(|it| builder.object(it)).transpose()?,
        )))
    }

    /// Whether `feed` would take a token of this terminal. Nothing changes, and no callback runs.
    fn accepts(&self, name: &Bound<'_, PyAny>) -> PyResult<bool> {
        let Some(terminal) = self.parser.get().terminal_named(name)? else {
            return Ok(false);
        };
        let reduced = self
            .states
            .clone()
            .reduce_before(self.parser.get(), terminal, |_| Ok(()))?;
        Ok(!matches!(reduced, Reduced::Stuck))
    }

    /// The row of a state: each symbol's name, and the state that it leads to or else a rule to reduce by.
    fn choices(&self, py: Python<'_>, state: usize) -> PyResult<Vec<Choice>> {
        let (parser, grammar) = (self.parser.get(), self.parser.get().grammar());
        let state = parser.table().states().nth(state);
        let state = state.ok_or_else(|| PyValueError::new_err("there is no such state"))?;
        let named = |&symbol: &Symbol| match symbol {
            Symbol::Terminal(id) => (grammar.terminal(id).tool_name().to_owned(), true),
            Symbol::Nonterminal(id) => (grammar.name(id).to_owned(), false),
        };
        let spelt = |lhs, rule: RuleId| {
            let rhs = grammar.rule(rule).rhs().iter().map(named);
            (grammar.name(lhs).to_owned(), rhs.collect())
        };
        let mut choices = Vec::new();
        for terminal in parser.table().terminals(state) {
            let name = parser.name(py, terminal);
            choices.extend(parser.action(state, terminal).map(|action| match action {
                Move::Shift(next) => (name, Some(next.index()), None),
                Move::Reduce(plan) => (name, None, Some(spelt(plan.lhs, plan.rule))),
            }));
        }
        for (id, next) in parser.table().gotos(state) {
            if grammar.nonterminal(id).shape() != forkline::Shape::Helper {
                choices.push((
                    grammar.name(id).into_pyobject(py)?.into(),
                    Some(next.index()),
                    None,
                ));
            }
        }
        Ok(choices)
    }

    fn __len__(&self) -> usize {
        self.states.all.len()
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.parser)?;
        self.values.iter().try_for_each(|it| it.traverse(&visit))
    }
}

impl LarkStack {
    /// Whether the token could be taken. After a callback's error, the stack lacks that rule's symbols.
    #[inline]
    fn take(&mut self, builder: &mut Builder<'_, '_>, (terminal, token): Lexeme) -> PyResult<bool> {
        let (Some(terminal), parser) = (terminal, builder.parser) else {
            return Ok(false);
        };
        match self.states.reduce_before(parser, terminal, |plan| {
            builder.reduce(plan, &mut self.values)
        })? {
            Reduced::Stuck => return Ok(false),
            Reduced::Accepted => {}
            Reduced::Shift(next) => {
                self.values.push(builder.shift(terminal, token)?);
                self.states.all.push(next);
            }
        }
        Ok(true)
    }

    fn take_object(
        &mut self,
        builder: &mut Builder<'_, '_>,
        token: &Bound<'_, PyAny>,
    ) -> PyResult<bool> {
        let terminal = builder.parser.terminal_of(token)?;
        self.take(builder, (terminal, Value::Object(token.clone().unbind())))
    }

    fn take_end(&mut self, builder: &mut Builder<'_, '_>) -> PyResult<bool> {
        let none = Value::Object(builder.py.None());
        self.take(builder, (Some(TerminalId::END), none))
    }

    fn take_all<'py>(
        &mut self,
        builder: &mut Builder<'_, 'py>,
        scanner: &mut LarkScanner,
        mut indenter: Option<Indenter<'py>>,
    ) -> PyResult<Option<Obstacle<Value>>> {
        let (py, mut pacer) = (builder.py, Pacer::default());
        let mut last = scanner.last.as_ref().map(|it| it.clone_ref(py));
        loop {
            let state = self.states.top();
            let lexeme = match &mut indenter {
                Some(indenter) => indenter.next(builder, scanner, state)?,
                None => scanner.next(py, Some(state))?,
            };
            let Some(lexeme) = lexeme else { break };
            last = Some(lexeme.1.clone_ref(py));
            if !self.take(builder, lexeme)? {
                return Ok(Some(("token", last)));
            }
            pacer.step(py)?;
        }
        if !scanner.is_at_end() {
            return Ok(Some(("text", last)));
        }
        Ok((!self.take_end(builder)?).then_some(("end", last)))
    }

    /// The state on top, for a scanner of this parser.
    #[inline]
    pub(super) fn state_for(&self, parser: &Py<LarkParser>) -> PyResult<StateId> {
        match parser.is(&self.parser) {
            true => Ok(self.states.top()),
            false => Err(PyValueError::new_err(
                "the scanner belongs to another parser",
            )),
        }
    }
}
