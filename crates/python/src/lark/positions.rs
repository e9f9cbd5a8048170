//! Lark's `propagate_positions`.
//!
//! A node reaches from the first of its children that has a position to the last, dropped tokens
//! included. A tree that takes its parent's place keeps its own position, and has the parent's as its
//! *container*, which is what the nodes above go by.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::classes::is_a;
use super::input::Position;
use super::shape::{Builder, Value};

const START: usize = 0;
const END: usize = 1;

/// A node's start and its end.
pub(super) type Extent = [Position; 2];

impl<'py> Builder<'_, 'py> {
    /// `None` if no child has a position.
    pub(super) fn extent(&self, children: &[Value]) -> PyResult<Option<Extent>> {
        let Some(start) = self.first_position(children.iter(), START)? else {
            return Ok(None);
        };
        let end = self.first_position(children.iter().rev(), END)?;
        Ok(end.map(|end| [start, end]))
    }

    #[inline]
    fn first_position<'v>(
        &self,
        values: impl Iterator<Item = &'v Value>,
        side: usize,
    ) -> PyResult<Option<Position>> {
        for value in values {
            if let Some(filter) = &self.parser.position_filter {
                let object = self.object(value.clone_ref(self.py))?;
                if !filter.bind(self.py).call1((object,))?.is_truthy()? {
                    continue;
                }
            }
            let position = match value {
                Value::Token(token) if side == START => Some(self.start_of(*token)),
                Value::Token(token) => Some(self.end_of(*token)),
                Value::Tree(_, extent) | Value::Inlined { extent, .. } => extent.map(|it| it[side]),
                Value::Object(object) => self.position_of(object.bind(self.py), side)?,
            };
            if position.is_some() {
                return Ok(position);
            }
        }
        Ok(None)
    }

    fn position_of(&self, object: &Bound<'py, PyAny>, side: usize) -> PyResult<Option<Position>> {
        let classes = self.parser.classes;
        let (own, container) = (&classes.names.own[side], &classes.names.container[side]);
        if is_a(object, &classes.token) {
            return Position::read(|part| object.getattr(&own[part])).map(Some);
        }
        let meta = if is_a(object, &classes.tree) {
            let meta = self.meta(object)?;
            let is_empty = meta.getattr(&classes.names.empty)?.is_truthy()?;
            (!is_empty).then_some(meta)
        } else if object.is_none() {
            None
        } else {
            let method = object.getattr_opt(intern!(self.py, "__lark_meta__"))?;
            method.map(|it| it.call0()).transpose()?
        };
        let Some(meta) = meta.filter(|it| !it.is_none()) else {
            return Ok(None);
        };
        let part = |part: usize| match meta.getattr_opt(&container[part])? {
            Some(value) => Ok(value),
            None => meta.getattr(&own[part]),
        };
        Position::read(part).map(Some)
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
    pub(super) fn place(&self, object: &Bound<'py, PyAny>, extent: Extent) -> PyResult<()> {
        let (classes, names) = (self.parser.classes, &self.parser.classes.names);
        if !is_a(object, &classes.tree) {
            return Ok(());
        }
        let meta = self.meta(object)?;
        for (side, position) in extent.into_iter().enumerate() {
            let values = self.objects.numbers(position);
            let write = |names: &[Py<PyString>; 3]| {
                let mut pairs = names.iter().zip(&values);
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
