//! What does one derivation look like as a tree?
//!
//! A tree is one array in which siblings are adjacent. [`build`] fills it in one pass over the
//! derivation, and *shapes* it on the way: it inlines rules and drops tokens as the grammar says.

mod build;
mod node;
mod placeholders;
mod walk;

use std::fmt;
use std::ops::Range;

use forkline_table::conventions::NodeNames;
use forkline_table::{Grammar, Limit, Limits, NonterminalId, RuleId, TerminalId};

use super::derivations::Derivation;
use super::input::Input;
use crate::Error;
pub use node::TreeNode;
use placeholders::Placeholders;
pub use walk::{TreeCursor, Visit};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shaping {
    Shaped,
    Raw,
}

/// What shaped trees call a rule's nodes. The instance `list{item}` may go by its template's name.
pub(super) fn shaped_name(grammar: &Grammar, rule: RuleId) -> &str {
    let rule = grammar.rule(rule);
    let name = grammar.name(rule.lhs());
    rule.alias().unwrap_or_else(|| match name.split_once('{') {
        Some((template, _)) if grammar.conventions().node_names == NodeNames::Template => template,
        _ => name,
    })
}

/// How a node is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Slot {
    /// A rule's index, a terminal's with [`Self::TOKEN`], or a nonterminal's with [`Self::PLACEHOLDER`].
    label: u32,
    start: u32,
    end: u32,
    children_start: u32,
    children_end: u32,
    /// `u32::MAX` in the root.
    parent: u32,
}

impl Slot {
    const TOKEN: u32 = 1 << 31;
    const PLACEHOLDER: u32 = 1 << 30;

    fn rule(rule: RuleId, start: u32, end: u32, children: Range<u32>) -> Self {
        Self {
            label: rule.index() as u32,
            start,
            end,
            children_start: children.start,
            children_end: children.end,
            parent: u32::MAX,
        }
    }

    fn token(terminal: TerminalId, start: u32, end: u32) -> Self {
        Self {
            label: terminal.index() as u32 | Self::TOKEN,
            ..Self::rule(RuleId::START, start, end, 0..0)
        }
    }

    fn placeholder(owner: NonterminalId, start: u32, end: u32) -> Self {
        Self {
            label: owner.index() as u32 | Self::PLACEHOLDER,
            ..Self::rule(RuleId::START, start, end, 0..0)
        }
    }

    fn children(self) -> Range<u32> {
        self.children_start..self.children_end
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
    input: Input<'a>,
    shaping: Shaping,
    slots: Vec<Slot>,
}

impl<'a> Derivation<'a> {
    /// The tree as the grammar shapes it, with Lark's `?rule`, `_rule`, aliases and dropped punctuation.
    pub fn tree(&self) -> Tree<'a> {
        self.to_tree::<false>(Shaping::Shaped, &[])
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
        let limits = Limits::new().with(Limit::Expansion, self.max_expansion);
        let found = placeholders::find(self.input.grammar, &self.steps, &limits)?;
        Ok(self.to_tree::<true>(Shaping::Shaped, &found))
    }

    /// The tree with every token and every written rule.
    pub fn raw_tree(&self) -> Tree<'a> {
        self.to_tree::<false>(Shaping::Raw, &[])
    }

    fn to_tree<const PLACEHOLDERS: bool>(
        &self,
        shaping: Shaping,
        placeholders: &[Placeholders],
    ) -> Tree<'a> {
        let (grammar, offset) = (self.input.grammar, self.offset as u32);
        Tree {
            input: self.input.clone(),
            shaping,
            slots: build::build::<PLACEHOLDERS>(
                grammar,
                &self.steps,
                placeholders,
                shaping,
                offset,
            ),
        }
    }
}

impl Tree<'_> {
    /// The top node. Shaping can make it a token or a placeholder.
    pub fn root(&self) -> TreeNode<'_> {
        TreeNode::new(self, self.slots.len() as u32 - 1)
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
