//! Makes Lark's `Token`, `Tree` and `Meta` without running their constructors, which are in Python and
//! would take most of a parse's time.

use std::ffi::{CStr, c_void};
use std::ptr::null_mut;

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyList, PyString, PyTuple, PyType};

/// The attributes of a token's start and end, or of a meta's: a line, a column and an index.
const SIDES: [[&str; 3]; 2] = [
    ["line", "column", "start_pos"],
    ["end_line", "end_column", "end_pos"],
];

pub(super) struct Classes {
    pub(super) token: Py<PyType>,
    pub(super) tree: Py<PyType>,
    meta: Py<PyType>,
    /// `str.__new__` and `object.__new__`.
    new_string: ffi::newfunc,
    new_object: ffi::newfunc,
    no_arguments: Py<PyTuple>,
    /// Where a token holds its `type`, its `value` and its [`SIDES`].
    token_offsets: Vec<isize>,
    pub(super) names: Names,
    /// The attributes of a meta that is not empty, with `None` for each part of its position.
    pub(super) blank_attributes: Py<PyDict>,
}

/// Interned names of attributes.
pub(super) struct Names {
    pub(super) data: Py<PyString>,
    pub(super) children: Py<PyString>,
    pub(super) stored_meta: Py<PyString>,
    pub(super) empty: Py<PyString>,
    /// As [`SIDES`].
    pub(super) own: [[Py<PyString>; 3]; 2],
    pub(super) container: [[Py<PyString>; 3]; 2],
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
        let (tree, meta) = (class("lark.tree", "Tree")?, class("lark.tree", "Meta")?);
        let slots = ["type", "value"].into_iter().chain(SIDES.concat());
        let token_offsets = slots
            .map(|name| offset_of(&token, name))
            .collect::<Option<_>>();
        let are_known = token.is_subclass_of::<PyString>()? && is_plain(&tree) && is_plain(&meta);
        let Some(token_offsets) = token_offsets.filter(|_| are_known) else {
            return Err(super::lark_error(
                "this Lark's tokens or trees are not those of Lark 1",
            ));
        };
        let name = |name: &str| PyString::intern(py, name).unbind();
        let in_container = |it: &str| name(&format!("container_{it}"));
        let names = Names {
            data: name("data"),
            children: name("children"),
            stored_meta: name("_meta"),
            empty: name("empty"),
            own: SIDES.map(|side| side.map(name)),
            container: SIDES.map(|side| side.map(in_container)),
        };
        let constructor = |class: Bound<'_, PyType>| {
            // SAFETY: `str` and `object` have this slot, and it holds such a function.
            unsafe {
                std::mem::transmute::<*mut c_void, ffi::newfunc>(slot(&class, ffi::Py_tp_new))
            }
        };
        Ok(Self {
            token: token.unbind(),
            tree: tree.unbind(),
            meta: meta.unbind(),
            new_string: constructor(py.get_type::<PyString>()),
            new_object: constructor(py.get_type::<PyAny>()),
            no_arguments: PyTuple::empty(py).unbind(),
            token_offsets,
            blank_attributes: blank_attributes(py, &names)?.unbind(),
            names,
        })
    }

    /// The values are its type, its value and its [`SIDES`]. The collector never visits it, since these are
    /// strings and numbers.
    #[inline]
    pub(super) fn new_token<'py>(
        &self,
        values: [Bound<'py, PyAny>; 8],
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = values[1].py();
        let _pause = NoCollection::new(py);
        let token = construct(
            self.new_string,
            &self.token,
            &PyTuple::new(py, [&values[1]])?,
        )?;
        // SAFETY: Each offset is that of a slot of the class. A slot owns its reference, and in a new object
        // has none yet. A class with slots has the collector's header.
        unsafe {
            for (&offset, value) in self.token_offsets.iter().zip(values) {
                let slot = token.as_ptr().byte_offset(offset);
                slot.cast::<*mut ffi::PyObject>().write(value.into_ptr());
            }
            ffi::PyObject_GC_UnTrack(token.as_ptr().cast());
        }
        Ok(token)
    }

    #[inline]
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

    /// A meta with a copy of these attributes.
    #[inline]
    pub(super) fn new_meta<'py>(
        &self,
        attributes: &Bound<'py, PyDict>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = attributes.py();
        let _pause = NoCollection::new(py);
        let attributes = attributes.copy()?;
        // SAFETY: The class is plain, so its instances need nothing but a dictionary. Each call returns a new
        // reference or 0, or else sets an error.
        unsafe {
            let meta = ffi::PyType_GenericAlloc(self.meta.as_ptr().cast(), 0);
            let meta = Bound::from_owned_ptr_or_err(py, meta)?;
            match ffi::PyObject_GenericSetDict(meta.as_ptr(), attributes.as_ptr(), null_mut()) {
                0 => Ok(meta),
                _ => Err(PyErr::fetch(py)),
            }
        }
    }
}

/// The instances of a class share their keys, and so do the copies of such a dictionary. `Meta`'s own have
/// room for no more keys once Lark has read a grammar, so these are from a class of our own.
fn blank_attributes<'py>(py: Python<'py>, names: &Names) -> PyResult<Bound<'py, PyDict>> {
    let class = py
        .get_type::<PyType>()
        .call1(("Attributes", (), PyDict::new(py)))?;
    let instance = class.call0()?;
    instance.setattr(&names.empty, false)?;
    for (own, container) in names.own.iter().zip(&names.container) {
        for name in own.iter().chain(container) {
            instance.setattr(name, py.None())?;
        }
    }
    // Each instance lowers the room that is kept for further keys, which starts at 30.
    for _ in 0..30 {
        class.call0()?;
    }
    Ok(instance.getattr("__dict__")?.cast_into()?)
}

fn slot(class: &Bound<'_, PyType>, slot: i32) -> *mut c_void {
    // SAFETY: The argument is a class, and the callers name slots that exist.
    unsafe { ffi::PyType_GetSlot(class.as_type_ptr(), slot) }
}

/// Whether `object.__new__` makes the instances of a class, and the collector can track them.
fn is_plain(class: &Bound<'_, PyType>) -> bool {
    // SAFETY: The argument is a class.
    let flags = unsafe { ffi::PyType_GetFlags(class.as_type_ptr()) };
    let base = class.py().get_type::<PyAny>();
    flags & ffi::Py_TPFLAGS_HAVE_GC != 0
        && slot(class, ffi::Py_tp_new) == slot(&base, ffi::Py_tp_new)
}

/// Where instances hold one of the `__slots__` of a class.
fn offset_of(class: &Bound<'_, PyType>, name: &str) -> Option<isize> {
    let mut next = slot(class, ffi::Py_tp_members).cast::<ffi::PyMemberDef>();
    // SAFETY: The slot is null, or an array of members that ends with one without a name.
    unsafe {
        while let Some(member) = next.as_ref().filter(|it| !it.name.is_null()) {
            let is_slot = member.type_code == ffi::Py_T_OBJECT_EX && member.flags == 0;
            if is_slot && CStr::from_ptr(member.name).to_bytes() == name.as_bytes() {
                return Some(member.offset);
            }
            next = next.add(1);
        }
    }
    None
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

#[inline]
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
