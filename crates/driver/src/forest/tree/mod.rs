//! What does one derivation look like as a tree?
//!
//! A tree is one array in which siblings are adjacent. [`build`] fills it in one pass over the
//! derivation, and *shapes* it on the way: it inlines rules and drops tokens as the grammar says.

mod build;
mod node;
mod walk;

use std::fmt;
use std::ops::Range;

use forkline_table::conventions::NodeNames;
use forkline_table::{Grammar, RuleId, TerminalId};

use super::derivations::Derivation;
use super::input::Input;
pub use node::TreeNode;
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
    /// A rule's index, or a terminal's with [`Self::TOKEN`].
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
        self.to_tree(Shaping::Shaped)
    }

    /// The tree with every token and every written rule.
    pub fn raw_tree(&self) -> Tree<'a> {
        self.to_tree(Shaping::Raw)
    }

    fn to_tree(&self, shaping: Shaping) -> Tree<'a> {
        Tree {
            input: self.input.clone(),
            shaping,
            slots: build::build(self.input.grammar, &self.steps, shaping, self.offset as u32),
        }
    }
}

impl Tree<'_> {
    /// The top node. Shaping can make it a token.
    pub fn root(&self) -> TreeNode<'_> {
        TreeNode::new(self, self.slots.len() as u32 - 1)
    }
}

/// Trees are equal if they have the same shape, names, spans and token texts.
impl PartialEq for Tree<'_> {
    fn eq(&self, other: &Self) -> bool {
        fn outline(node: TreeNode<'_>) -> impl PartialEq {
            let text = node.is_token().then(|| node.text());
            (node.name(), node.span(), node.children().len(), text)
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
