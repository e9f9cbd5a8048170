//! Lark's `propagate_positions`.
//!
//! A node reaches from the first of its children that has a position to the last, dropped tokens
//! included. A tree that takes its parent's place keeps its own position, and has the parent's as its
//! *container*, which is what the nodes above go by.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::objects::{is_a, numbers};
use super::shape::{Builder, Value};

const START: usize = 0;
const END: usize = 1;

/// A line, a column and an index. They are objects, since a postlexer's tokens may hold anything.
type Side = [Py<PyAny>; 3];

/// A node's start and its end.
pub(super) struct Extent(pub(super) [Side; 2]);

impl Extent {
    pub(super) fn clone_ref(&self, py: Python<'_>) -> Self {
        Self(self.0.each_ref().map(|side| clone_side(py, side)))
    }
}

fn clone_side(py: Python<'_>, side: &Side) -> Side {
    side.each_ref().map(|it| it.clone_ref(py))
}

impl<'py> Builder<'_, 'py> {
    /// `None` if no child has a position.
    pub(super) fn extent(&self, children: &[Value]) -> PyResult<Option<Extent>> {
        let first = |values: &mut dyn Iterator<Item = &Value>, side| {
            let mut sides = values.filter_map(|value| self.side(value, side).transpose());
            sides.next().transpose()
        };
        let Some(start) = first(&mut children.iter(), START)? else {
            return Ok(None);
        };
        let end = first(&mut children.iter().rev(), END)?;
        Ok(end.map(|end| Extent([start, end])))
    }

    fn side(&self, value: &Value, side: usize) -> PyResult<Option<Side>> {
        let (py, classes) = (self.py, self.parser.classes);
        if let Some(filter) = &self.parser.position_filter {
            let object = self.object(value.clone_ref(py))?;
            if !filter.bind(py).call1((object,))?.is_truthy()? {
                return Ok(None);
            }
        }
        let object = match value {
            Value::Object(object) => object.bind(py),
            Value::Token(token) => {
                return Ok(Some(
                    numbers(py, self.positions(*token)[side]).map(Bound::unbind),
                ));
            }
            Value::Inlined { extent, .. } => {
                return Ok(extent.as_ref().map(|it| clone_side(py, &it.0[side])));
            }
        };
        let (own, container) = (&classes.names.own[side], &classes.names.container[side]);
        if is_a(object, &classes.token) {
            let read = |part: usize| object.getattr(&own[part]).map(Bound::unbind);
            return Ok(Some([read(0)?, read(1)?, read(2)?]));
        }
        let meta = if is_a(object, &classes.tree) {
            let meta = self.meta(object)?;
            if meta.getattr(&classes.names.empty)?.is_truthy()? {
                return Ok(None);
            }
            meta
        } else if object.is_none() {
            return Ok(None);
        } else {
            match object.getattr_opt(intern!(py, "__lark_meta__"))? {
                Some(method) => method.call0()?,
                None => return Ok(None),
            }
        };
        if meta.is_none() {
            return Ok(None);
        }
        let read = |part: usize| match meta.getattr_opt(&container[part])? {
            Some(value) => Ok(value.unbind()),
            None => meta.getattr(&own[part]).map(Bound::unbind),
        };
        Ok(Some([read(0)?, read(1)?, read(2)?]))
    }

    /// A tree's `meta`. That property is in Python, so it is passed by where it would only return `_meta`.
    fn meta(&self, tree: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let classes = self.parser.classes;
        if tree.get_type_ptr() == classes.tree.as_ptr().cast() {
            let stored = tree.getattr(&classes.names.stored_meta)?;
            if !stored.is_none() {
                return Ok(stored);
            }
        }
        tree.getattr(intern!(self.py, "meta"))
    }

    /// Gives its position to a tree that a callback has returned, or that takes its parent's place.
    pub(super) fn place(&self, object: &Bound<'py, PyAny>, extent: &Extent) -> PyResult<()> {
        let (classes, names) = (self.parser.classes, &self.parser.classes.names);
        if !is_a(object, &classes.tree) {
            return Ok(());
        }
        let meta = self.meta(object)?;
        for (side, values) in extent.0.iter().enumerate() {
            let write = |names: &[Py<PyString>; 3]| {
                let mut pairs = names.iter().zip(values);
                pairs.try_for_each(|(name, value)| meta.setattr(name, value))
            };
            if !meta.hasattr(&names.own[side][0])? {
                write(&names.own[side])?;
                meta.setattr(&names.empty, false)?;
            }
            write(&names.container[side])?;
        }
        Ok(())
    }
}
