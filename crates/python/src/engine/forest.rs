//! `Forest`.

use std::cell::RefCell;
use std::sync::Arc;

use forkline::{Error, Natural, OwnedForest, TreeOptions};
use num_bigint::{BigInt, BigUint, Sign};
use pyo3::exceptions::{PyIndexError, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

use super::ambiguity::Ambiguity;
use super::derivation::{Derivation, DerivationIterator, TreeIterator};
use super::input::Input;
use super::options::{tree_options, whole_number};
use super::tree::Tree;
use super::{abridged, python_class};
use crate::interrupt::interruptible;

thread_local! {
    /// The addresses of the forests that this thread is reading. There are several only in a signal handler.
    static BEING_READ: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
}

/// Every reading of one input, with what they have in common stored once.
///
/// Iterating over it gives its trees, as `trees()` does.
#[pyclass(frozen, module = "forkline_glr")]
#[derive(Clone)]
pub(super) struct Forest {
    pub(super) forest: OwnedForest,
    pub(super) input: Arc<Input>,
}

impl Forest {
    /// Does any work on the forest. A thread that fills one of the forest's caches takes the GIL to check for
    /// signals, so no thread may wait for a cache while it holds the GIL.
    pub(super) fn read<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&OwnedForest) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let address = std::ptr::from_ref(self.forest.forest()).addr();
        if BEING_READ.with_borrow(|all| all.contains(&address)) {
            // It would wait for a cache that its own thread is filling.
            let message = "a signal handler cannot use the forest whose work it has interrupted";
            return Err(PyRuntimeError::new_err(message));
        }
        BEING_READ.with_borrow_mut(|all| all.push(address));
        let outcome = interruptible(py, || work(&self.forest));
        BEING_READ.with_borrow_mut(|all| all.retain(|&it| it != address));
        outcome?.map_err(|error| self.input.error(py, &error))
    }

    fn of_same_input(&self, forest: OwnedForest) -> Self {
        let input = self.input.clone();
        Self { forest, input }
    }
}

#[pymethods]
impl Forest {
    /// The input. A list of words is joined with single blanks.
    #[getter]
    fn text(&self) -> &Py<PyString> {
        self.input.text.string()
    }

    /// Whether there is more than one derivation. This does not count them.
    #[getter]
    fn is_ambiguous(&self, py: Python<'_>) -> PyResult<bool> {
        self.read(py, |it| Ok(it.forest().is_ambiguous()))
    }

    /// The exact number of derivations, without listing them.
    ///
    /// Raises `LoopError` if a loop makes it infinite.
    fn count(&self, py: Python<'_>) -> PyResult<BigUint> {
        let count = self.read(py, |it| {
            let count = it.forest().count()?.finite().map(Natural::to_big);
            Ok(count.ok_or_else(|| it.forest().loops()))
        })?;
        count.map_err(|loops| self.input.infinite_count(py, &loops[0]))
    }

    /// The derivations, lazily, in an order that depends on grammar and input alone.
    ///
    /// Where there are loops, these are the derivations that go round none.
    fn derivations(&self, py: Python<'_>) -> PyResult<DerivationIterator> {
        DerivationIterator::new(py, self, |it| Ok(it.derivations()))
    }

    /// The tree of each of `derivations()`, lazily. The options are those of `tree()`.
    #[pyo3(signature = (*, raw = false, placeholders = false, ignored = false, leaves = None))]
    fn trees(
        &self,
        py: Python<'_>,
        raw: bool,
        placeholders: bool,
        ignored: bool,
        leaves: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<TreeIterator> {
        let options = tree_options(self.input.grammar(), raw, placeholders, ignored, leaves)?;
        Ok(self.derivations(py)?.trees(options))
    }

    fn __iter__(&self, py: Python<'_>) -> PyResult<TreeIterator> {
        Ok(self.derivations(py)?.trees(TreeOptions::new()))
    }

    /// The only tree, shaped as the grammar says. Raises `AmbiguityError` if there are several.
    ///
    /// `raw` keeps every token and written rule. `placeholders` leaves a node for what an absent `[...]`
    /// of a Lark grammar would have held. `ignored` keeps the text between tokens. `leaves` names rules
    /// that show as tokens.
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
        let tree = self.read(py, |it| it.tree_with(&options))?;
        Ok(Tree::root(tree, &self.input))
    }

    /// The derivation at `index` in `derivations()`, without listing those before it.
    ///
    /// The index counts from 0, or from the end if it is negative, and may have any size. Raises
    /// `IndexError` if there is no such derivation.
    fn nth(&self, py: Python<'_>, index: BigInt) -> PyResult<Derivation> {
        let found = self.read(py, |it| {
            let index = match index.sign() {
                Sign::Minus => index + BigInt::from(it.listing().count()?.to_big()),
                _ => index,
            };
            let index = index.to_biguint();
            index.map_or(Ok(None), |index| it.nth(&Natural::from_big(&index)))
        })?;
        let found = found.ok_or_else(|| PyIndexError::new_err("derivation index out of range"))?;
        Ok(Derivation::new(found, &self.input))
    }

    /// Endless independent draws from `derivations()`, in which each is as likely.
    ///
    /// A seed from 0 to 2**64 - 1 always gives the same draws, which are those of the command's `--seed`.
    #[pyo3(signature = (seed = None))]
    fn samples(
        &self,
        py: Python<'_>,
        seed: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<DerivationIterator> {
        let seed = match seed {
            Some(seed) => whole_number("seed", seed, u64::MAX)?,
            None => py
                .import("random")?
                .call_method1("getrandbits", (64,))?
                .extract()?,
        };
        DerivationIterator::new(py, self, |it| it.samples(seed))
    }

    /// All derivations from the heaviest down, lazily. A rule without a weight weighs 1.
    ///
    /// Where there are loops they never end, and a loop that gains weight raises `LoopError`.
    fn best(&self, py: Python<'_>) -> PyResult<DerivationIterator> {
        DerivationIterator::new(py, self, OwnedForest::best)
    }

    /// Each stretch that has several readings, by where it starts and then outermost first.
    fn ambiguities(&self, py: Python<'_>) -> PyResult<Vec<Ambiguity>> {
        self.read(py, |it| {
            let all = it.forest().ambiguities();
            Ok(all.iter().map(|one| Ambiguity::new(self, one)).collect())
        })
    }

    /// What makes the count infinite, by position. It is empty if the count is finite.
    fn loops<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let (class, input) = (python_class(py, "Loop")?, &self.input);
        let record = |it: &forkline::Loop| {
            let names = it.nonterminals().iter().map(|&id| input.grammar().name(id));
            let rules = PyTuple::new(py, input.rule_numbers(it.rules()))?;
            let indices = input.indices(it.span());
            class.call1((PyTuple::new(py, names)?, rules, indices.start, indices.end))
        };
        let loops = self.read(py, |it| Ok(it.forest().loops()))?;
        loops.iter().map(record).collect()
    }

    /// The finite forest of the trees in which a nonterminal repeats at most `unroll` times over one stretch.
    #[pyo3(signature = (unroll = None), text_signature = "($self, unroll=0)")]
    fn without_loops(&self, py: Python<'_>, unroll: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        let unroll = unroll.map_or(Ok(0), |it| whole_number("unroll", it, u32::MAX.into()))?;
        Ok(self.of_same_input(self.read(py, |it| it.without_loops(unroll as u32))?))
    }

    /// The forest of the readings that Lark's rule priorities or Bison's `%dprec` prefer. Ties all stay.
    fn prioritized(&self, py: Python<'_>) -> PyResult<Self> {
        Ok(self.of_same_input(self.read(py, OwnedForest::prioritized)?))
    }

    fn __repr__(&self) -> String {
        format!(
            "<Forest of {}>",
            abridged(format_args!("{:?}", self.input.text.as_str()))
        )
    }
}
