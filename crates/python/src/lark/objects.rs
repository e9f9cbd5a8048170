//! The tokens and trees of one parse.

use std::cell::{Cell, RefCell};

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use super::classes::Classes;
use super::input::Position;
use super::positions::Extent;

/// A number, and its object.
type Number = (i32, Py<PyAny>);

/// Makes them. Neighbours have most of their positions in common, so it keeps the last.
pub(super) struct Objects<'py> {
    py: Python<'py>,
    classes: &'static Classes,
    /// The last line that was large enough to need an object, and the last index.
    recent: [Cell<Option<Number>>; 2],
    /// The attributes of the last meta, and where they say that it is.
    attributes: Cell<Option<(Bound<'py, PyDict>, Extent)>>,
    /// The trees, lists and metas that the garbage collector has not got yet, each after what it holds. `None`
    /// if it gets them at once.
    withheld: Option<RefCell<Vec<Bound<'py, PyAny>>>>,
}

impl<'py> Objects<'py> {
    /// With `withholds`, every tree lives as long as this does.
    #[inline]
    pub(super) fn new(py: Python<'py>, classes: &'static Classes, withholds: bool) -> Self {
        Self {
            py,
            classes,
            recent: Default::default(),
            attributes: Cell::default(),
            withheld: withholds.then(RefCell::default),
        }
    }

    /// The line, the column or the index of a position, for `part` 0, 1 or 2.
    #[inline(always)]
    fn number(&self, at: Position, part: usize) -> Bound<'py, PyAny> {
        let (py, value) = (self.py, at.parts()[part]);
        let new = || {
            let Ok(number) = value.into_pyobject(py);
            number.into_any()
        };
        match (value, part) {
            (Position::UNKNOWN, _) => py.None().into_bound(py),
            // Python has only one object for each small number.
            (..=256, _) | (_, 1) => new(),
            _ => {
                let recent = &self.recent[part / 2];
                let number = match recent.take() {
                    Some((known, number)) if known == value => number.into_bound(py),
                    _ => new(),
                };
                recent.set(Some((value, number.clone().unbind())));
                number
            }
        }
    }

    #[inline]
    pub(super) fn numbers(&self, at: Position) -> [Bound<'py, PyAny>; 3] {
        [self.number(at, 0), self.number(at, 1), self.number(at, 2)]
    }

    pub(super) fn token(
        &self,
        kind: &Bound<'py, PyAny>,
        value: Bound<'py, PyAny>,
        [start, end]: Extent,
    ) -> PyResult<Bound<'py, PyAny>> {
        let [line, column, index] = self.numbers(start);
        let [end_line, end_column, end_index] = self.numbers(end);
        self.classes.new_token([
            kind.clone(),
            value,
            line,
            column,
            index,
            end_line,
            end_column,
            end_index,
        ])
    }

    pub(super) fn tree(
        &self,
        data: &Py<PyAny>,
        children: Bound<'py, PyList>,
        extent: Option<Extent>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let meta = extent.map(|it| self.meta(it)).transpose()?;
        let tree = self.classes.new_tree(data, &children, meta.as_ref())?;
        if let Some(withheld) = &self.withheld {
            let mut withheld = withheld.borrow_mut();
            let mut withhold = |part: Bound<'py, PyAny>| {
                // SAFETY: Trees, lists and metas have the collector's header.
                unsafe { ffi::PyObject_GC_UnTrack(part.as_ptr().cast()) };
                withheld.push(part);
            };
            meta.into_iter().for_each(&mut withhold);
            withhold(children.into_any());
            withhold(tree.clone());
        }
        Ok(tree)
    }

    fn meta(&self, extent: Extent) -> PyResult<Bound<'py, PyAny>> {
        let (names, blank) = (
            &self.classes.names,
            self.classes.blank_attributes.bind(self.py),
        );
        let (attributes, known) = match self.attributes.take() {
            Some(last) => last,
            None => (blank.copy()?, [Position::NOWHERE; 2]),
        };
        for side in 0..2 {
            for part in (0..3).filter(|&it| known[side].parts()[it] != extent[side].parts()[it]) {
                let number = self.number(extent[side], part);
                attributes.set_item(&names.own[side][part], &number)?;
                attributes.set_item(&names.container[side][part], number)?;
            }
        }
        let meta = self.classes.new_meta(&attributes);
        self.attributes.set(Some((attributes, extent)));
        meta
    }
}

/// Gives the trees to the garbage collector, parents before their children.
///
/// The collector takes an object for garbage until it has seen what holds it, and then moves it back. In the
/// order in which a parser makes them, that happens to every node, and each collection takes twice as long.
impl Drop for Objects<'_> {
    #[inline]
    fn drop(&mut self) {
        let withheld = self.withheld.take().map(RefCell::into_inner);
        for object in withheld.unwrap_or_default().into_iter().rev() {
            // SAFETY: It has the collector's header, and is not tracked when it is added.
            unsafe {
                ffi::PyObject_GC_UnTrack(object.as_ptr().cast());
                ffi::PyObject_GC_Track(object.as_ptr().cast());
            }
        }
    }
}
