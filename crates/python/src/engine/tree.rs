//! `Tree`. The library's tree is flat, and a Python object is one index into it, so nothing recurses.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

use forkline::{Ignored, Location, OwnedTree, TreeNode};
use pyo3::exceptions::{PyIndexError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyIterator, PyList, PySlice, PyString};

use super::input::Input;
use super::options::wrong_type;
use super::{abridged, python_class};

struct Whole {
    tree: OwnedTree,
    input: Arc<Input>,
}

/// A node of a parse tree, with all below it: a rule's node, a token or a placeholder.
///
/// It is a sequence of its children, and `str()` gives an S-expression. Trees are equal if they have the
/// same shape, names, offsets and token texts. No method recurses, so a tree may have any depth.
#[pyclass(frozen, sequence, module = "forkline_glr")]
pub(super) struct Tree {
    whole: Arc<Whole>,
    index: u32,
}

impl Tree {
    pub(super) fn root(tree: OwnedTree, input: &Arc<Input>) -> Self {
        let (index, input) = (tree.tree().root().index(), input.clone());
        let whole = Arc::new(Whole { tree, input });
        Self { whole, index }
    }

    fn input(&self) -> &Input {
        &self.whole.input
    }

    fn node(&self) -> TreeNode<'_> {
        self.whole.tree.tree().node(self.index)
    }

    fn at(&self, node: TreeNode<'_>) -> Self {
        let (whole, index) = (self.whole.clone(), node.index());
        Self { whole, index }
    }

    /// What equality goes by, for each node in pre-order.
    fn outline(&self) -> impl Iterator<Item = impl Eq + Hash> {
        self.node().descendants().map(|node| {
            let text = node.is_token().then(|| node.text());
            let indices = self.input().indices(node.span());
            (node.name(), indices, node.children().len(), text)
        })
    }

    /// The weight of a node's own rule.
    fn rule_weight(&self, node: TreeNode<'_>) -> f64 {
        let weight = |rule| self.input().grammar().rule(rule).weight();
        node.rule().and_then(weight).unwrap_or(1.0)
    }

    fn ignored<'py>(&self, py: Python<'py>, all: &[Ignored]) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let (class, input) = (python_class(py, "Ignored")?, self.input());
        let record = |it: &Ignored| {
            let name = it.terminal().map(|id| input.grammar().name(id));
            let indices = input.indices(it.span());
            class.call1((
                name,
                input.slice(py, it.span())?,
                indices.start,
                indices.end,
            ))
        };
        all.iter().map(record).collect()
    }
}

#[pymethods]
impl Tree {
    /// Its symbol's name. Unless the tree is raw, an alias or a template's name takes its place.
    #[getter]
    fn name(&self) -> &str {
        self.node().name()
    }

    /// The number of the rule that made it, or `None` for a token or a placeholder.
    #[getter]
    fn rule(&self) -> Option<usize> {
        Some(self.input().grammar().rule_number(self.node().rule()?))
    }

    /// Whether it is a token, or a rule that was asked for in `leaves`.
    #[getter]
    fn is_token(&self) -> bool {
        self.node().is_token()
    }

    /// Whether it stands for a child of an absent `[...]`. Its name and its text are then empty.
    #[getter]
    fn is_placeholder(&self) -> bool {
        self.node().is_placeholder()
    }

    /// The input from its first token to its last, which is `forest.text[start:end]`.
    #[getter]
    fn text<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.input().slice(py, self.node().span())
    }

    /// The index of its first character.
    #[getter]
    fn start(&self) -> usize {
        self.input().text.index(self.node().span().start())
    }

    /// The index just past its last character.
    #[getter]
    fn end(&self) -> usize {
        self.input().text.index(self.node().span().end())
    }

    /// The line of its start, from 1.
    #[getter]
    fn line(&self) -> Option<usize> {
        self.node().location().map(Location::line)
    }

    /// The column of its start, in characters from 1.
    #[getter]
    fn column(&self) -> Option<usize> {
        self.node().location().map(Location::column)
    }

    /// The line of `end`.
    #[getter]
    fn end_line(&self) -> Option<usize> {
        self.node().end_location().map(Location::line)
    }

    /// The column of `end`.
    #[getter]
    fn end_column(&self) -> Option<usize> {
        self.node().end_location().map(Location::column)
    }

    /// A new list of its children, from left to right.
    #[getter]
    fn children(&self) -> Vec<Self> {
        self.node().children().map(|it| self.at(it)).collect()
    }

    /// The node that it is a child of, or `None` for the root.
    #[getter]
    fn parent(&self) -> Option<Self> {
        Some(self.at(self.node().parent()?))
    }

    /// The product of the weights of the rules that show in it, where a rule without one weighs 1.
    #[getter]
    fn weight(&self) -> f64 {
        let nodes = self.node().descendants();
        nodes.map(|node| self.rule_weight(node)).product()
    }

    /// What was skipped just before its first token, if the tree was made with `ignored=True`.
    #[getter]
    fn ignored_before<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        self.ignored(py, self.node().ignored_before())
    }

    /// What was skipped just after its last token, if the tree was made with `ignored=True`.
    #[getter]
    fn ignored_after<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        self.ignored(py, self.node().ignored_after())
    }

    /// This node and all below it, lazily, parents first and from left to right.
    fn walk(&self) -> NodeIterator {
        NodeIterator {
            top: self.at(self.node()),
            next: Mutex::new(Some(self.index)),
        }
    }

    /// The tokens in it, from left to right.
    fn tokens(&self) -> Vec<Self> {
        let tokens = self.node().descendants().filter(|node| node.is_token());
        tokens.map(|node| self.at(node)).collect()
    }

    /// Calls `action(node, values)` for each node, children first, and returns its value for this node.
    ///
    /// `values` is the list of what it returned for the node's children.
    fn fold<'py>(&self, action: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        (self.node()).try_fold(|node, values| action.call1((self.at(node), values)))
    }

    /// The same tree as an `nltk.Tree`, which needs the package `nltk`.
    ///
    /// A token becomes its text, or its name if it has none, and a placeholder becomes `None`. With
    /// `probabilistic`, the nodes are `nltk.ProbabilisticTree`s whose `prob()` is their `weight`.
    #[pyo3(signature = (*, probabilistic = false))]
    fn to_nltk<'py>(&self, py: Python<'py>, probabilistic: bool) -> PyResult<Bound<'py, PyAny>> {
        let class = ["Tree", "ProbabilisticTree"][usize::from(probabilistic)];
        let (class, keywords) = (py.import("nltk")?.getattr(class)?, PyDict::new(py));
        let convert = |node: TreeNode<'_>, below: Vec<(Bound<'py, PyAny>, f64)>| {
            let (children, weights): (Vec<_>, Vec<f64>) = below.into_iter().unzip();
            let weight = self.rule_weight(node) * weights.iter().product::<f64>();
            let converted = if node.is_placeholder() {
                py.None().into_bound(py)
            } else if !node.is_token() {
                if probabilistic {
                    keywords.set_item("prob", weight)?;
                }
                class.call((node.name(), children), Some(&keywords))?
            } else if node.span().is_empty() {
                PyString::new(py, node.name()).into_any()
            } else {
                self.input().slice(py, node.span())?
            };
            PyResult::Ok((converted, weight))
        };
        Ok(self.node().try_fold(convert)?.0)
    }

    fn __len__(&self) -> usize {
        self.node().children().len()
    }

    /// A node without children would otherwise be false, like a missing parent.
    fn __bool__(&self) -> bool {
        true
    }

    fn __getitem__<'py>(&self, index: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let py = index.py();
        if index.is_instance_of::<PySlice>() {
            return PyList::new(py, self.children())?.as_any().get_item(index);
        }
        let place = match index.extract::<isize>() {
            Ok(from_end @ ..0) => self.__len__().checked_add_signed(from_end),
            Ok(place) => Some(place.unsigned_abs()),
            Err(error) if error.is_instance_of::<PyTypeError>(py) => {
                return Err(wrong_type("a child's index", "an int or a slice", index));
            }
            Err(_) => None,
        };
        let child = place.and_then(|place| self.node().child(place));
        let child = child.ok_or_else(|| PyIndexError::new_err("child index out of range"))?;
        Ok(Bound::new(py, self.at(child))?.into_any())
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        PyList::new(py, self.children())?.try_iter()
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.outline().eq(other.outline())
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.outline().for_each(|node| node.hash(&mut hasher));
        hasher.finish()
    }

    fn __str__(&self) -> String {
        self.node().to_string()
    }

    fn __repr__(&self) -> String {
        let node = self.node();
        let shown = match node.is_token() {
            true => abridged(format_args!("{} {:?}", node.name(), node.text())),
            false => abridged(node),
        };
        format!("<Tree {shown}>")
    }
}

/// The nodes of a tree in pre-order.
#[pyclass(frozen, module = "forkline_glr")]
pub(super) struct NodeIterator {
    top: Tree,
    next: Mutex<Option<u32>>,
}

#[pymethods]
impl NodeIterator {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self) -> Option<Tree> {
        let mut next = self.next.lock().unwrap_or_else(PoisonError::into_inner);
        let node = self.top.whole.tree.tree().node((*next)?);
        let upwards = std::iter::successors(Some(node), |it| it.parent());
        let mut below_top = upwards.take_while(|it| it.index() != self.top.index);
        let following = (node.child(0)).or_else(|| below_top.find_map(TreeNode::next_sibling));
        *next = following.map(TreeNode::index);
        Some(self.top.at(node))
    }
}
