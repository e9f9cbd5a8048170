//! What Lark does at a reduction: it drops, splices and pads the children, and makes a node of them.

use std::sync::Arc;

use forkline::{Grammar, Parser, RuleId, Shape, Symbol, TerminalId, Token};
use pyo3::prelude::*;
use pyo3::types::PyList;
use pyo3::{PyTraverseError, PyVisit, ffi};

use super::classes::new_list;
use super::compile::LarkParser;
use super::input::{LarkInput, Position};
use super::objects::Objects;
use super::positions::Extent;

/// What a symbol on the stack stands for.
pub(super) enum Value {
    /// A token of the input. It becomes an object only if a tree shows it.
    Token(Token),
    Object(Py<PyAny>),
    /// A new tree that nothing else holds, so that its meta need not be read to know where it is.
    Tree(Py<PyAny>, Option<Extent>),
    /// The node of a `_rule` or a helper. It becomes a tree only if no parent takes its children.
    Inlined {
        rule: RuleId,
        children: Py<PyList>,
        extent: Option<Extent>,
    },
}

/// What to do for one of Lark's plain rules.
pub(super) struct Plan {
    pub(super) rule: RuleId,
    /// The nonterminal that Lark has on its left side.
    pub(super) lhs: forkline::NonterminalId,
    pub(super) children: Box<[Child]>,
    /// The placeholders after the last child.
    placeholders: u64,
    result: Outcome,
    /// The name of its trees.
    data: Py<PyAny>,
    /// Takes the list of children, in place of making a tree.
    pub(super) callback: Option<Py<PyAny>>,
}

#[derive(Clone, Copy)]
pub(super) struct Child {
    pub(super) fate: Fate,
    /// The placeholders before it.
    placeholders: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    Kept,
    Dropped,
    /// Its own children take its place.
    Spliced,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Node,
    /// An only child takes the node's place.
    NodeUnlessSingle,
    /// As the last, for a rule whose one symbol always is that child.
    Unchanged,
    Inlined,
}

impl Plan {
    /// One for each useful plain rule, by its number.
    pub(super) fn for_all(
        parsers: &[Arc<Parser>],
        setup: &Bound<'_, PyAny>,
    ) -> PyResult<Vec<Option<Self>>> {
        let grammar = parsers[0].grammar();
        let has_placeholders = setup.getattr("maybe_placeholders")?.is_truthy()?;
        let mut plans = Vec::from_iter(grammar.rules().map(|_| None));
        let is_useful = |rule| {
            parsers
                .iter()
                .any(|it| it.table().analysis().is_useful(rule))
        };
        // A helper that starts only joins the start symbols, and is never reduced to.
        let is_joint =
            |id| id == grammar.start() && grammar.nonterminal(id).shape() == Shape::Helper;
        for lhs in grammar.nonterminals().filter(|&id| !is_joint(id)) {
            let lhs = grammar.nonterminal(lhs);
            let useful = lhs.expansions().iter().filter(|it| is_useful(it.rule));
            for expansions in Vec::from_iter(useful).chunk_by(|a, b| a.written == b.written) {
                let written = expansions[0].written;
                let alias = grammar.rule(written).alias();
                let own = lhs.name().split('{').next().unwrap_or_default();
                let (data, callback): (Py<PyAny>, Option<Py<PyAny>>) = match lhs.shape() {
                    Shape::Helper => (format!("__{own}").into_pyobject(setup.py())?.into(), None),
                    _ => setup.call_method1("for_rule", (own, alias))?.extract()?,
                };
                for expansion in expansions {
                    let data = data.clone_ref(setup.py());
                    let callback = callback.as_ref().map(|it| it.clone_ref(setup.py()));
                    let rules = [written, expansion.rule];
                    let plan = Self::new(grammar, rules, has_placeholders, data, callback);
                    plans[expansion.rule.index()] = Some(plan);
                }
            }
        }
        Ok(plans)
    }

    fn new(
        grammar: &Grammar,
        [written, id]: [RuleId; 2],
        has_placeholders: bool,
        data: Py<PyAny>,
        callback: Option<Py<PyAny>>,
    ) -> Self {
        let (written, rule) = (grammar.rule(written), grammar.rule(id));
        let is_inlined = |id| {
            matches!(
                grammar.nonterminal(id).shape(),
                Shape::Inlined | Shape::Helper
            )
        };
        let placeholders_at = |place| rule.placeholders_at(place) * u64::from(has_placeholders);
        let child = |(place, &symbol)| Child {
            fate: match symbol {
                Symbol::Terminal(_) if rule.drops(place) => Fate::Dropped,
                Symbol::Nonterminal(id) if is_inlined(id) => Fate::Spliced,
                _ => Fate::Kept,
            },
            placeholders: placeholders_at(place),
        };
        let children: Box<[Child]> = rule.rhs().iter().enumerate().map(child).collect();
        let placeholders = placeholders_at(children.len());
        let is_lone =
            |only: &Child| only.fate == Fate::Kept && only.placeholders + placeholders == 0;
        let result = match grammar.nonterminal(written.lhs()).shape() {
            Shape::InlinedIfSingle if written.alias().is_none() => match &*children {
                [only] if is_lone(only) => Outcome::Unchanged,
                _ => Outcome::NodeUnlessSingle,
            },
            Shape::Inlined | Shape::Helper if callback.is_none() => Outcome::Inlined,
            _ => Outcome::Node,
        };
        Self {
            rule: id,
            lhs: written.lhs(),
            children,
            placeholders,
            result,
            data,
            callback,
        }
    }
}

impl Value {
    pub(super) fn clone_ref(&self, py: Python<'_>) -> Self {
        match self {
            Self::Token(token) => Self::Token(*token),
            Self::Object(object) => Self::Object(object.clone_ref(py)),
            Self::Tree(tree, _) => Self::Object(tree.clone_ref(py)),
            Self::Inlined {
                rule,
                children,
                extent,
            } => Self::Inlined {
                rule: *rule,
                children: children.clone_ref(py),
                extent: *extent,
            },
        }
    }

    pub(super) fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        match self {
            Self::Token(_) => Ok(()),
            Self::Object(object) | Self::Tree(object, _) => visit.call(object),
            Self::Inlined { children, .. } => visit.call(children),
        }
    }
}

/// Makes the values of one parse.
pub(super) struct Builder<'a, 'py> {
    pub(super) py: Python<'py>,
    pub(super) parser: &'a LarkParser,
    pub(super) objects: Objects<'py>,
    /// It is there whenever a [`Value::Token`] is.
    input: Option<&'a LarkInput>,
    /// Whether a value can be the child of several nodes, so that its list must not grow in place.
    pub(super) shares_values: bool,
    /// How many children it has put in lists.
    pub(super) copied_children: usize,
    /// The children of the node that is being made.
    kept: Vec<Bound<'py, PyAny>>,
}

impl<'a, 'py> Builder<'a, 'py> {
    pub(super) fn new(
        py: Python<'py>,
        parser: &'a LarkParser,
        input: Option<&'a LarkInput>,
    ) -> Self {
        Self {
            py,
            parser,
            // The trees that callbacks get are often garbage at once, and must not be kept.
            objects: Objects::new(py, parser.classes, !parser.has_callbacks),
            input,
            shares_values: false,
            copied_children: 0,
            kept: Vec::new(),
        }
    }

    pub(super) fn input(&self) -> &'a LarkInput {
        self.input
            .expect("only an input has tokens that are not objects")
    }

    #[inline]
    pub(super) fn start_of(&self, token: Token) -> Position {
        self.input().position(token.span().start())
    }

    #[inline]
    pub(super) fn end_of(&self, token: Token) -> Position {
        let mut end = self.input().position(token.span().end());
        if end.column == 1 && self.parser.has_dynamic_lexer {
            // That lexer ends a token one column after its last character, even if that is a line feed.
            let last = self
                .input()
                .position_of((end.index as usize).saturating_sub(1));
            (end.line, end.column) = (last.line, last.column + 1);
        }
        end
    }

    /// The object that Lark has for a value.
    #[inline]
    pub(super) fn object(&self, value: Value) -> PyResult<Bound<'py, PyAny>> {
        let py = self.py;
        match value {
            Value::Object(object) | Value::Tree(object, _) => Ok(object.into_bound(py)),
            Value::Token(token) => {
                let (start, end) = (self.start_of(token), self.end_of(token));
                let text = self
                    .input()
                    .text
                    .slice(py, start.index as usize..end.index as usize)?;
                let kind = self.parser.terminals[token.terminal().index()]
                    .name
                    .bind(py);
                self.objects.token(kind, text, [start, end])
            }
            Value::Inlined {
                rule,
                children,
                extent,
            } => {
                let plan = self.parser.plans[rule.index()].as_ref();
                let data = &plan.expect("a plan has made this value").data;
                self.objects.tree(data, children.into_bound(py), extent)
            }
        }
    }

    /// The value of a token that is shifted.
    #[inline]
    pub(super) fn shift(&self, terminal: TerminalId, token: Value) -> PyResult<Value> {
        match &self.parser.terminals[terminal.index()].callback {
            None => Ok(token),
            Some(callback) => callback
                .call1(self.py, (self.object(token)?,))
                .map(Value::Object),
        }
    }

    /// Replaces the last values by that of their rule. After an error they are gone.
    #[inline]
    pub(super) fn reduce(&mut self, plan: &Plan, values: &mut Vec<Value>) -> PyResult<()> {
        if plan.result != Outcome::Unchanged {
            let value = self.node(plan, values.drain(values.len() - plan.children.len()..))?;
            values.push(value);
        }
        Ok(())
    }

    fn node(&mut self, plan: &Plan, mut values: std::vec::Drain<Value>) -> PyResult<Value> {
        let py = self.py;
        let extent = match self.parser.propagates_positions {
            true => self.extent(values.as_slice())?,
            false => None,
        };
        self.kept.clear();
        // The list of a spliced first child grows in place, so that a left-recursive list takes linear time.
        let mut list = None;
        for (child, value) in plan.children.iter().zip(&mut values) {
            self.pad(child.placeholders);
            match child.fate {
                Fate::Dropped => {}
                Fate::Kept => self.kept.push(self.object(value)?),
                Fate::Spliced => {
                    let children = self.children_of(value)?;
                    if list.is_none() && self.kept.is_empty() && self.may_extend(&children) {
                        list = Some(children);
                    } else {
                        self.kept.extend(children);
                    }
                }
            }
        }
        self.pad(plan.placeholders);

        self.copied_children += self.kept.len();
        let length = self.kept.len() + list.as_ref().map_or(0, |it| it.len());
        let object = if plan.result == Outcome::NodeUnlessSingle && length == 1 {
            match (self.kept.pop(), list) {
                (Some(only), _) => only,
                (None, list) => list.expect("one child is somewhere").get_item(0)?,
            }
        } else {
            let children = match list {
                Some(list) => self
                    .kept
                    .drain(..)
                    .try_for_each(|it| list.append(it))
                    .map(|()| list)?,
                None => new_list(py, self.kept.drain(..))?,
            };
            match &plan.callback {
                Some(callback) => callback.bind(py).call1((children,))?,
                None if plan.result == Outcome::Inlined => {
                    return Ok(Value::Inlined {
                        rule: plan.rule,
                        children: children.unbind(),
                        extent,
                    });
                }
                None => {
                    let tree = self.objects.tree(&plan.data, children, extent)?.unbind();
                    return Ok(match self.shares_values {
                        true => Value::Object(tree),
                        false => Value::Tree(tree, extent),
                    });
                }
            }
        };
        if let Some(extent) = extent {
            self.place(&object, extent)?;
        }
        Ok(Value::Object(object.unbind()))
    }

    #[inline]
    fn pad(&mut self, placeholders: u64) {
        for _ in 0..placeholders {
            self.kept.push(self.py.None().into_bound(self.py));
        }
    }

    fn children_of(&self, value: Value) -> PyResult<Bound<'py, PyList>> {
        if let Value::Inlined { children, .. } = value {
            return Ok(children.into_bound(self.py));
        }
        let children = self
            .object(value)?
            .getattr(&self.parser.classes.names.children)?;
        match children.cast_into::<PyList>() {
            Ok(list) => Ok(list),
            Err(other) => {
                let items = other
                    .into_inner()
                    .try_iter()?
                    .collect::<PyResult<Vec<_>>>()?;
                new_list(self.py, items.into_iter())
            }
        }
    }

    #[inline]
    fn may_extend(&self, list: &Bound<'py, PyList>) -> bool {
        // SAFETY: The list is alive.
        !self.shares_values || unsafe { ffi::Py_REFCNT(list.as_ptr()) } == 1
    }
}
