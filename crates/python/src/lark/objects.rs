//! Makes Lark's `Token`, `Tree` and `Meta` without running their constructors, which are in Python and
//! would take most of a parse's time.

use std::ptr::null_mut;

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyList, PyString, PyTuple, PyType};

use super::input::Position;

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
            names: Names {
                data: name("data"),
                children: name("children"),
                stored_meta: name("_meta"),
                empty: name("empty"),
                own: [START, END].map(|side| side.map(name)),
                container: [START, END].map(|side| side.map(in_container)),
            },
        })
    }

    pub(super) fn new_token<'py>(
        &self,
        kind: &Bound<'py, PyAny>,
        value: &Bound<'py, PyAny>,
        [start, end]: [Position; 2],
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = kind.py();
        let _pause = NoCollection::new(py);
        let token = construct(self.new_string, &self.token, &PyTuple::new(py, [value])?)?;
        let [line, column, index] = numbers(py, start);
        let end_line = match end.line == start.line {
            true => line.clone(),
            false => number(py, end.line),
        };
        let (end_column, end_index) = (number(py, end.column), number(py, end.index));
        let values = [
            kind,
            value,
            &line,
            &column,
            &index,
            &end_line,
            &end_column,
            &end_index,
        ];
        for (slot, value) in self.token_slots.iter().zip(values) {
            slot.set(&token, value)?;
        }
        Ok(token)
    }

    pub(super) fn new_tree<'py>(
        &self,
        data: &Py<PyAny>,
        children: &Bound<'py, PyList>,
        meta: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = children.py();
        let _pause = NoCollection::new(py);
        let tree = construct(self.new_object, &self.tree, self.no_arguments.bind(py))?;
        tree.setattr(&self.names.data, data)?;
        tree.setattr(&self.names.children, children)?;
        tree.setattr(&self.names.stored_meta, meta)?;
        Ok(tree)
    }

    /// The meta of a node that is not empty.
    pub(super) fn new_meta<'py>(
        &self,
        py: Python<'py>,
        sides: &[[Py<PyAny>; 3]; 2],
    ) -> PyResult<Bound<'py, PyAny>> {
        let _pause = NoCollection::new(py);
        let meta = construct(self.new_object, &self.meta, self.no_arguments.bind(py))?;
        meta.setattr(&self.names.empty, false)?;
        for (side, values) in sides.iter().enumerate() {
            for names in [&self.names.own[side], &self.names.container[side]] {
                for (name, value) in names.iter().zip(values) {
                    meta.setattr(name, value)?;
                }
            }
        }
        Ok(meta)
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

#[inline]
fn number(py: Python<'_>, value: usize) -> Bound<'_, PyAny> {
    let Ok(number) = (value as isize).into_pyobject(py);
    number.into_any()
}

/// In the order of [`START`].
#[inline]
pub(super) fn numbers(py: Python<'_>, at: Position) -> [Bound<'_, PyAny>; 3] {
    [at.line, at.column, at.index].map(|value| number(py, value))
}

/// Whether an object's class is this one or derives from it.
#[inline]
pub(super) fn is_a(object: &Bound<'_, PyAny>, class: &Py<PyType>) -> bool {
    // SAFETY: Both are alive, and the second is a class.
    unsafe { ffi::PyObject_TypeCheck(object.as_ptr(), class.as_ptr().cast()) != 0 }
}
