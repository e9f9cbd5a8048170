//! Makes Lark's `Token`, `Tree` and `Meta` without running their constructors, which are in Python and
//! would take most of a parse's time.

use std::cell::{Cell, RefCell};
use std::ptr::null_mut;

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyList, PyString, PyTuple, PyType};

use super::input::Position;
use super::positions::Extent;

/// The attributes of a token's start, or of a meta's: its line, its column and its index.
pub(super) const START: [&str; 3] = ["line", "column", "start_pos"];
pub(super) const END: [&str; 3] = ["end_line", "end_column", "end_pos"];

pub(super) struct Classes {
    pub(super) token: Py<PyType>,
    pub(super) tree: Py<PyType>,
    meta: Py<PyType>,
    /// `str.__new__` and `object.__new__`.
    new_string: ffi::newfunc,
    new_object: ffi::newfunc,
    no_arguments: Py<PyTuple>,
    /// Those of `type`, `value`, [`START`] and [`END`].
    token_slots: [Slot; 8],
    pub(super) names: Names,
    blank_attributes: Py<PyDict>,
}

/// Makes the objects of one parse. Neighbours have most of their positions in common, so it keeps the last.
pub(super) struct Objects {
    classes: &'static Classes,
    /// The last line that was large enough to need an object, and the last index.
    recent: [Cell<Option<(i32, Py<PyAny>)>>; 2],
    /// Those of the last meta, which the next one gets a copy of, and where they say that it is.
    attributes: Cell<Option<(Py<PyDict>, Extent)>>,
    /// Trees, lists and metas, each after what it holds.
    withheld: RefCell<Vec<Py<PyAny>>>,
}

/// Interned names of attributes.
pub(super) struct Names {
    pub(super) data: Py<PyString>,
    pub(super) children: Py<PyString>,
    pub(super) stored_meta: Py<PyString>,
    pub(super) empty: Py<PyString>,
    /// Of the start, and of the end.
    pub(super) own: [[Py<PyString>; 3]; 2],
    pub(super) container: [[Py<PyString>; 3]; 2],
}

/// The descriptor of one of a class's `__slots__`. To call it saves looking it up for each object.
struct Slot {
    descriptor: Py<PyAny>,
    set: ffi::descrsetfunc,
}

/// Keeps the garbage collector from starting while it lives, so no Python code may run meanwhile.
///
/// A tree that is being built has no garbage, but its allocations start one collection after another.
/// This way one collection follows the parse.
struct NoCollection {
    was_enabled: bool,
}

impl NoCollection {
    #[inline]
    fn new(_: Python<'_>) -> Self {
        // SAFETY: The GIL is held.
        let was_enabled = unsafe { ffi::PyGC_Disable() } != 0;
        Self { was_enabled }
    }
}

impl Drop for NoCollection {
    #[inline]
    fn drop(&mut self) {
        if self.was_enabled {
            // SAFETY: The GIL is still held, since this never leaves the function that made it.
            unsafe { ffi::PyGC_Enable() };
        }
    }
}

impl Classes {
    pub(super) fn get(py: Python<'_>) -> PyResult<&'static Self> {
        static CLASSES: PyOnceLock<Classes> = PyOnceLock::new();
        CLASSES.get_or_try_init(py, || Self::import(py))
    }

    fn import(py: Python<'_>) -> PyResult<Self> {
        let class = |module, name| -> PyResult<Bound<'_, PyType>> {
            Ok(py.import(module)?.getattr(name)?.cast_into()?)
        };
        let token = class("lark.lexer", "Token")?;
        let slot = |name| Slot::new(token.getattr(name)?);
        let name = |name: &str| PyString::intern(py, name).unbind();
        let in_container = |it: &str| name(&format!("container_{it}"));
        let constructor = |class: Bound<'_, PyType>| {
            // SAFETY: `str` and `object` have this slot, and it holds such a function.
            unsafe {
                let function = ffi::PyType_GetSlot(class.as_type_ptr(), ffi::Py_tp_new);
                std::mem::transmute::<*mut std::ffi::c_void, ffi::newfunc>(function)
            }
        };
        let names = Names {
            data: name("data"),
            children: name("children"),
            stored_meta: name("_meta"),
            empty: name("empty"),
            own: [START, END].map(|side| side.map(name)),
            container: [START, END].map(|side| side.map(in_container)),
        };
        Ok(Self {
            token_slots: [
                slot("type")?,
                slot("value")?,
                slot(START[0])?,
                slot(START[1])?,
                slot(START[2])?,
                slot(END[0])?,
                slot(END[1])?,
                slot(END[2])?,
            ],
            token: token.unbind(),
            tree: class("lark.tree", "Tree")?.unbind(),
            meta: class("lark.tree", "Meta")?.unbind(),
            new_string: constructor(py.get_type::<PyString>()),
            new_object: constructor(py.get_type::<PyAny>()),
            no_arguments: PyTuple::empty(py).unbind(),
            blank_attributes: Self::blank_attributes(py, &names)?.unbind(),
            names,
        })
    }

    pub(super) fn new_tree<'py>(
        &self,
        data: &Py<PyAny>,
        children: &Bound<'py, PyList>,
        meta: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = children.py();
        let _pause = NoCollection::new(py);
        let tree = construct(self.new_object, &self.tree, self.no_arguments.bind(py))?;
        tree.setattr(&self.names.data, data)?;
        tree.setattr(&self.names.children, children)?;
        tree.setattr(&self.names.stored_meta, meta)?;
        Ok(tree)
    }

    /// The attributes of a meta that is not empty, all at an unknown position.
    ///
    /// The instances of a class share their keys, and so do the copies of such a dictionary. `Meta`'s own
    /// have room for no more keys once Lark has read a grammar, so these are from a class of our own.
    fn blank_attributes<'py>(py: Python<'py>, names: &Names) -> PyResult<Bound<'py, PyDict>> {
        let class = py
            .get_type::<PyType>()
            .call1(("Attributes", (), PyDict::new(py)))?;
        let instance = class.call0()?;
        instance.setattr(&names.empty, false)?;
        for side in 0..2 {
            for name in names.own[side].iter().chain(&names.container[side]) {
                instance.setattr(name, py.None())?;
            }
        }
        // Each instance lowers the room that is kept for further keys.
        for _ in 0..30 {
            class.call0()?;
        }
        Ok(instance.getattr("__dict__")?.cast_into()?)
    }
}

impl Objects {
    pub(super) fn new(classes: &'static Classes) -> Self {
        Self {
            classes,
            recent: Default::default(),
            attributes: Cell::default(),
            withheld: RefCell::default(),
        }
    }

    /// Takes a new tree and its parts from the garbage collector, until [`hand_over`](Self::hand_over).
    #[inline]
    pub(super) fn withhold<'a, 'py: 'a>(&self, parts: impl Iterator<Item = &'a Bound<'py, PyAny>>) {
        for part in parts {
            // SAFETY: Trees, lists and metas have the collector's header.
            unsafe { ffi::PyObject_GC_UnTrack(part.as_ptr().cast()) };
            self.withheld.borrow_mut().push(part.clone().unbind());
        }
    }

    /// Gives the trees to the garbage collector, parents before their children.
    ///
    /// The collector takes an object for garbage until it has seen what holds it, and then moves it back. In the
    /// order in which a parser makes them, that happens to every node, and each collection takes twice as long.
    pub(super) fn hand_over(&self, _: Python<'_>) {
        for object in self.withheld.take().into_iter().rev() {
            // SAFETY: It has the collector's header, and is not tracked when it is added.
            unsafe {
                ffi::PyObject_GC_UnTrack(object.as_ptr().cast());
                ffi::PyObject_GC_Track(object.as_ptr().cast());
            }
        }
    }

    /// The line, the column or the index of a position, for `part` 0, 1 or 2.
    #[inline]
    fn number<'py>(&self, py: Python<'py>, at: Position, part: usize) -> Bound<'py, PyAny> {
        let value = at.parts()[part];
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

    /// In the order of [`START`].
    #[inline]
    pub(super) fn numbers<'py>(&self, py: Python<'py>, at: Position) -> [Bound<'py, PyAny>; 3] {
        [
            self.number(py, at, 0),
            self.number(py, at, 1),
            self.number(py, at, 2),
        ]
    }

    pub(super) fn new_token<'py>(
        &self,
        kind: &Bound<'py, PyAny>,
        value: &Bound<'py, PyAny>,
        [start, end]: Extent,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, classes) = (kind.py(), self.classes);
        let _pause = NoCollection::new(py);
        let token = construct(
            classes.new_string,
            &classes.token,
            &PyTuple::new(py, [value])?,
        )?;
        // A token holds only strings and numbers, so the collector need not visit it.
        // SAFETY: A class with `__slots__` has the collector's header, and to untrack twice is allowed.
        unsafe { ffi::PyObject_GC_UnTrack(token.as_ptr().cast()) };
        let (start, end) = (self.numbers(py, start), self.numbers(py, end));
        let values = [kind, value].into_iter().chain(&start).chain(&end);
        for (slot, value) in classes.token_slots.iter().zip(values) {
            slot.set(&token, value)?;
        }
        Ok(token)
    }

    /// The meta of a node that is not empty.
    pub(super) fn new_meta<'py>(
        &self,
        py: Python<'py>,
        extent: Extent,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (names, _pause) = (&self.classes.names, NoCollection::new(py));
        let (last, known) = match self.attributes.take() {
            Some((last, known)) => (last.into_bound(py), known),
            None => (
                self.classes.blank_attributes.bind(py).copy()?,
                [Position::NOWHERE; 2],
            ),
        };
        for side in 0..2 {
            for part in (0..3).filter(|&it| known[side].parts()[it] != extent[side].parts()[it]) {
                let number = self.number(py, extent[side], part);
                last.set_item(&names.own[side][part], &number)?;
                last.set_item(&names.container[side][part], number)?;
            }
        }
        let attributes = last.copy()?;
        self.attributes.set(Some((last.unbind(), extent)));
        // SAFETY: `Meta` is a plain class, whose instances need nothing but a dictionary. Each call returns a
        // new reference or 0, or else sets an error.
        unsafe {
            let meta = ffi::PyType_GenericAlloc(self.classes.meta.as_ptr().cast(), 0);
            let meta = Bound::from_owned_ptr_or_err(py, meta)?;
            match ffi::PyObject_GenericSetDict(meta.as_ptr(), attributes.as_ptr(), null_mut()) {
                0 => Ok(meta),
                _ => Err(PyErr::fetch(py)),
            }
        }
    }
}

impl Slot {
    fn new(descriptor: Bound<'_, PyAny>) -> PyResult<Self> {
        // SAFETY: This slot of any class is null or holds such a function.
        let set = unsafe {
            let class = descriptor.get_type().as_type_ptr();
            let function = ffi::PyType_GetSlot(class, ffi::Py_tp_descr_set);
            std::mem::transmute::<*mut std::ffi::c_void, Option<ffi::descrsetfunc>>(function)
        };
        let unknown = || super::lark_error("this version of Lark has another kind of Token");
        let (descriptor, set) = (descriptor.unbind(), set.ok_or_else(unknown)?);
        Ok(Self { descriptor, set })
    }

    #[inline]
    fn set(&self, object: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        // SAFETY: The function is that of the descriptor's class, and it checks the object's.
        match unsafe { (self.set)(self.descriptor.as_ptr(), object.as_ptr(), value.as_ptr()) } {
            0 => Ok(()),
            _ => Err(PyErr::fetch(object.py())),
        }
    }
}

#[inline]
fn construct<'py>(
    new: ffi::newfunc,
    class: &Py<PyType>,
    arguments: &Bound<'py, PyTuple>,
) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: `new` is that of the built-in base of `class`. It returns a new reference or sets an error.
    unsafe {
        let object = new(class.as_ptr().cast(), arguments.as_ptr(), null_mut());
        Bound::from_owned_ptr_or_err(arguments.py(), object)
    }
}

pub(super) fn new_list<'py>(
    py: Python<'py>,
    items: impl ExactSizeIterator<Item = Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyList>> {
    let _pause = NoCollection::new(py);
    PyList::new(py, items)
}

/// Whether an object's class is this one or derives from it.
#[inline]
pub(super) fn is_a(object: &Bound<'_, PyAny>, class: &Py<PyType>) -> bool {
    // SAFETY: Both are alive, and the second is a class.
    unsafe { ffi::PyObject_TypeCheck(object.as_ptr(), class.as_ptr().cast()) != 0 }
}
