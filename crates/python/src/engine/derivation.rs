//! `Derivation`, and the iterators over a forest's derivations and trees.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex};

use forkline::{Error, OwnedDerivation, OwnedDerivations, OwnedForest, TreeOptions};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::abridged;
use super::forest::Forest;
use super::input::Input;
use super::options::tree_options;
use super::tree::Tree;
use crate::interrupt::interruptible;

/// One reading of the input, as the rules of its rightmost derivation. `str()` gives their numbers.
///
/// Derivations are equal if they are of one parser, with the same rules and tokens at the same places.
#[pyclass(frozen, module = "forkline_glr")]
pub(super) struct Derivation {
    owned: OwnedDerivation,
    input: Arc<Input>,
}

impl Derivation {
    pub(super) fn new(owned: OwnedDerivation, input: &Arc<Input>) -> Self {
        let input = input.clone();
        Self { owned, input }
    }
}

#[pymethods]
impl Derivation {
    /// The numbers of its rules, in the order of the rightmost derivation.
    #[getter]
    fn rules(&self) -> Vec<usize> {
        self.input.rule_numbers(&self.owned.derivation().rules())
    }

    /// The product of its rules' weights, where a rule without one weighs 1.
    #[getter]
    fn weight(&self) -> f64 {
        self.owned.derivation().weight()
    }

    /// The natural logarithm of its weight, which does not underflow on a long input.
    #[getter]
    fn log_weight(&self) -> f64 {
        self.owned.derivation().log_weight()
    }

    /// Its tree. The options are those of `Forest.tree()`.
    #[pyo3(signature = (*, raw = false, placeholders = false, ignored = false, leaves = None))]
    fn tree(
        &self,
        py: Python<'_>,
        raw: bool,
        placeholders: bool,
        ignored: bool,
        leaves: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Tree> {
        let options = tree_options(self.input.grammar(), raw, placeholders, ignored, leaves)?;
        let tree = interruptible(py, || self.owned.tree_with(&options))?;
        let tree = tree.map_err(|error| self.input.error(py, &error))?;
        Ok(Tree::root(tree, &self.input))
    }

    fn __eq__(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.input.parser, &other.input.parser)
            && self.owned.derivation() == other.owned.derivation()
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.owned.derivation().hash(&mut hasher);
        hasher.finish()
    }

    fn __str__(&self) -> String {
        self.owned.derivation().to_string()
    }

    fn __repr__(&self) -> String {
        format!("<Derivation {}>", abridged(self.owned.derivation()))
    }
}

/// A lazy sequence of derivations. Threads that share it each get other items.
#[pyclass(frozen, module = "forkline_glr")]
pub(super) struct DerivationIterator {
    forest: Forest,
    /// An interruption unwinds through the lock, and so poisons it.
    derivations: Mutex<OwnedDerivations>,
}

impl DerivationIterator {
    pub(super) fn new(
        py: Python<'_>,
        forest: &Forest,
        start: impl FnOnce(&OwnedForest) -> Result<OwnedDerivations, Error> + Send,
    ) -> PyResult<Self> {
        Ok(Self {
            derivations: Mutex::new(forest.read(py, start)?),
            forest: forest.clone(),
        })
    }

    pub(super) fn trees(self, options: TreeOptions) -> TreeIterator {
        TreeIterator {
            derivations: self,
            options,
        }
    }

    /// What `finish` makes of the next derivation, while the GIL is still released.
    fn next_with<T: Send>(
        &self,
        py: Python<'_>,
        finish: impl FnOnce(OwnedDerivation) -> Result<T, Error> + Send,
    ) -> PyResult<Option<T>> {
        let outcome = self.forest.read(py, |_| {
            let Ok(mut derivations) = self.derivations.lock() else {
                return Ok(Err(PyRuntimeError::new_err(
                    "this iterator was interrupted and cannot go on; ask the forest for a new one",
                )));
            };
            let next = derivations.next().map(|found| finish(found?));
            next.transpose().map(Ok)
        });
        outcome?
    }
}

#[pymethods]
impl DerivationIterator {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Derivation>> {
        self.next_with(py, |it| Ok(Derivation::new(it, &self.forest.input)))
    }
}

/// A lazy sequence of trees. Threads that share it each get other items.
#[pyclass(frozen, module = "forkline_glr")]
pub(super) struct TreeIterator {
    derivations: DerivationIterator,
    options: TreeOptions,
}

#[pymethods]
impl TreeIterator {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Tree>> {
        let input = &self.derivations.forest.input;
        (self.derivations).next_with(py, |it| Ok(Tree::root(it.tree_with(&self.options)?, input)))
    }
}
