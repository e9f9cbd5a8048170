//! What does one derivation look like as a tree?
//!
//! A tree is one array of [slots](slot). [`build`] fills it in one pass over the derivation's [`steps`],
//! and *shapes* it on the way: it inlines rules and drops tokens as the [`plan`] says. A forest's
//! [`only`] derivation is read in place, and never written out.

mod build;
mod ignored;
mod node;
mod only;
mod options;
mod placeholders;
mod plan;
mod slot;
mod steps;
mod walk;

use std::fmt;

use forkline_table::conventions::NodeNames;
use forkline_table::{Grammar, Limit, Limits, NonterminalId, RuleId};

use super::Forest;
use super::derivations::Derivation;
use super::input::Input;
use crate::{Error, ErrorKind};
use build::build;
pub use ignored::Ignored;
pub use node::TreeNode;
use only::{Obstacle, Walk};
pub use options::TreeOptions;
use placeholders::Placeholders;
use slot::Slots;
pub use walk::{TreeCursor, Visit};

/// What shaped trees call a rule's nodes.
pub(super) fn shaped_name(grammar: &Grammar, rule: RuleId) -> &str {
    let rule = grammar.rule(rule);
    let unaliased = || shaped_nonterminal_name(grammar, rule.lhs());
    rule.alias().unwrap_or_else(unaliased)
}

/// The instance `list{item}` may go by its template's name.
fn shaped_nonterminal_name(grammar: &Grammar, id: NonterminalId) -> &str {
    let name = grammar.name(id);
    match name.split_once('{') {
        Some((template, _)) if grammar.conventions().node_names == NodeNames::Template => template,
        _ => name,
    }
}

/// One parse tree. It is flat in memory, so no depth can overflow the stack.
///
/// It displays as an S-expression. Helper rules never show: their children stand in their place.
///
/// ```
/// # use forkline::{Grammar, Parser};
/// let parser = Parser::new(&Grammar::read("Sum -> Sum + n | n")?)?;
/// let tree = parser.parse("n + n")?.tree()?;
/// assert_eq!(tree.to_string(), "(Sum (Sum n) + n)");
///
/// let plus = tree.root().child(1).unwrap();
/// assert_eq!((plus.text(), plus.span().range()), ("+", 2..3));
/// # Ok::<(), forkline::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree<'a> {
    pub(super) input: Input<'a>,
    is_raw: bool,
    slots: Slots,
    ignored: Vec<Ignored<'a>>,
}

impl<'a> Forest<'a> {
    /// The derivation of a forest that is not ambiguous.
    pub(crate) fn only_derivation(&self) -> Result<Derivation<'a>, Error> {
        let mut derivation = self.empty_derivation();
        if let Some(path) = self.sppf.trellis().and_then(|it| it.only_path()) {
            derivation.steps.extend(path.steps());
            return Ok(derivation);
        }
        let mut walk = Walk::new(self);
        derivation.steps.extend(walk.steps());
        match walk.obstacle {
            Some(Obstacle::Limit(error)) => Err(error.into()),
            _ => Ok(derivation),
        }
    }

    /// The only tree, [shaped](Derivation::tree) as the grammar says.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Ambiguous`], with the span of the first ambiguous stretch, if there are several.
    pub fn tree(&self) -> Result<Tree<'a>, Error> {
        self.tree_with(&TreeOptions::new())
    }

    /// As [`tree`](Self::tree), with [placeholders](Derivation::tree_with_placeholders) for each
    /// absent `[…]`.
    pub fn tree_with_placeholders(&self) -> Result<Tree<'a>, Error> {
        self.tree_with(&TreeOptions::new().placeholders(true))
    }

    /// As [`tree`](Self::tree), with every token and every written rule.
    pub fn raw_tree(&self) -> Result<Tree<'a>, Error> {
        self.tree_with(&TreeOptions::new().raw(true))
    }

    /// As [`tree`](Self::tree), with what `options` ask for. An ambiguity within a
    /// [leaf](TreeOptions::leaves) is an error like any other.
    pub fn tree_with(&self, options: &TreeOptions) -> Result<Tree<'a>, Error> {
        if let Some(trellis) = self.sppf.trellis()
            && !options.has_placeholders()
            && let Some(path) = trellis.only_path()
        {
            let size = trellis.likely_entries();
            let slots = build(self.grammar, options, path.steps(), size, &[], 0);
            let slots = slots.expect("a path is a whole tree");
            return Ok(Tree::new(self.empty_derivation().input, options, slots));
        }
        self.sppf.make()?;
        let (mut walk, mut derivation) = (Walk::new(self), self.empty_derivation());
        let size = self.sppf.entries.len() + self.sppf.nodes.len();
        if options.has_placeholders() || options.has_ignored {
            // Each takes a pass of its own, so the steps are read twice.
            derivation.steps.extend(walk.steps());
            if walk.obstacle.is_none() {
                return derivation.tree_with(options);
            }
        } else if let Some(slots) = build(self.grammar, options, walk.steps(), size, &[], 0) {
            return Ok(Tree::new(derivation.input, options, slots));
        }
        match walk.obstacle {
            Some(Obstacle::Limit(error)) if !self.is_ambiguous() => Err(error.into()),
            _ => {
                let first = self.ambiguities()[0];
                let message = format!("this {} has more than one reading", first.name());
                Err(self.error_at(first.span(), ErrorKind::Ambiguous, &message))
            }
        }
    }
}

impl<'a> Derivation<'a> {
    /// The tree as the grammar shapes it, with Lark's `?rule`, `_rule`, aliases and dropped punctuation.
    pub fn tree(&self) -> Tree<'a> {
        self.to_tree(&TreeOptions::new(), &[])
    }

    /// As [`tree`](Self::tree), but a `[…]` that is absent leaves
    /// [placeholders](TreeNode::is_placeholder), as with Lark's `maybe_placeholders=True`.
    ///
    /// # Errors
    ///
    /// [`Limit::Expansion`], if nested counts ask for far more placeholders than the derivation has
    /// nodes, or for as much work to place them.
    ///
    /// ```
    /// # use forkline::{Grammar, Parser};
    /// let parser = Parser::new(&Grammar::read("start: [A] B\nA: \"a\"\nB: \"b\"")?)?;
    /// let tree = parser.parse("b")?.tree_with_placeholders()?;
    /// assert_eq!(tree.to_string(), "(start () b)");
    /// assert!(tree.root().child(0).unwrap().is_placeholder());
    /// # Ok::<(), forkline::Error>(())
    /// ```
    pub fn tree_with_placeholders(&self) -> Result<Tree<'a>, Error> {
        self.tree_with(&TreeOptions::new().placeholders(true))
    }

    /// The tree with every token and every written rule.
    pub fn raw_tree(&self) -> Tree<'a> {
        self.to_tree(&TreeOptions::new().raw(true), &[])
    }

    /// The tree with what `options` ask for.
    ///
    /// # Errors
    ///
    /// Only those of [`tree_with_placeholders`](Self::tree_with_placeholders), if they ask for that, and
    /// the scanner's limits, if they ask for ignored text.
    pub fn tree_with(&self, options: &TreeOptions) -> Result<Tree<'a>, Error> {
        let mut found = Vec::new();
        if options.has_placeholders() {
            let limits = Limits::new().with(Limit::Expansion, self.max_expansion);
            found = placeholders::find(self.input.grammar, options, &self.steps, &limits)?;
        }
        let mut tree = self.to_tree(options, &found);
        if options.has_ignored {
            tree.ignored = self.ignored()?;
        }
        Ok(tree)
    }

    fn to_tree(&self, options: &TreeOptions, placeholders: &[Placeholders]) -> Tree<'a> {
        let (grammar, steps) = (self.input.grammar, self.steps.iter().copied());
        let slots = build(
            grammar,
            options,
            steps,
            self.steps.len(),
            placeholders,
            self.offset,
        );
        let slots = slots.expect("a derivation is a whole tree");
        Tree::new(self.input.clone(), options, slots)
    }
}

impl<'a> Tree<'a> {
    fn new(input: Input<'a>, options: &TreeOptions, slots: Slots) -> Self {
        Self {
            input,
            is_raw: options.is_raw,
            slots,
            ignored: Vec::new(),
        }
    }

    /// The top node. Shaping can make it a token or a placeholder.
    pub fn root(&self) -> TreeNode<'_> {
        TreeNode::new(self, self.slots.len() - 1)
    }

    /// The node with an [index](TreeNode::index) of this tree. This is outside the compatibility promise.
    #[doc(hidden)]
    #[inline]
    pub fn node(&self, index: u32) -> TreeNode<'_> {
        TreeNode::new(self, index)
    }

    /// The same tree, which borrows its grammar and text from elsewhere.
    #[cfg(feature = "owned")]
    pub(super) fn with_input<'b>(self, input: Input<'b>) -> Tree<'b> {
        let ignored = self.ignored.into_iter().map(|it| it.in_text(input.text));
        Tree {
            is_raw: self.is_raw,
            slots: self.slots,
            ignored: ignored.collect(),
            input,
        }
    }
}

/// Trees are equal if they have the same shape, names, spans and token texts.
impl PartialEq for Tree<'_> {
    fn eq(&self, other: &Self) -> bool {
        fn outline(node: TreeNode<'_>) -> impl PartialEq {
            let text = node.is_token().then(|| node.text());
            let name = (!node.is_placeholder()).then(|| node.name());
            (name, node.span(), node.children().len(), text)
        }
        let outlines = self.root().descendants().map(outline);
        outlines.eq(other.root().descendants().map(outline))
    }
}

impl Eq for Tree<'_> {}

impl fmt::Display for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.root(), f)
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Tree({self})")
    }
}
