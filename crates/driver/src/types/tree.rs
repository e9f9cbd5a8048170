//! Finds, once for a whole tree, where in its parent's body each node stands.

use std::fmt;
use std::marker::PhantomData;
use std::sync::OnceLock;

use forkline_table::body::{Child, Matcher, Reading};
use forkline_table::{Grammar, Limits, NonterminalId, RuleId, Shape, Symbol};
use rustc_hash::FxHashMap;

use super::{Node, View};
use crate::{Error, ErrorKind, TreeNode};

/// A tree whose root is a `V`. All views borrow from it.
#[derive(Clone)]
pub struct Tree<'a, V> {
    marked: Marked<'a>,
    root: PhantomData<fn() -> V>,
}

impl<'a, V: View<'a>> Tree<'a, V> {
    pub(super) fn new(
        tree: crate::Tree<'a>,
        bodies: &Bodies,
        fingerprint: u64,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let marks = bodies.marks(&tree, limits)?;
        let marked = Marked {
            tree,
            marks,
            fingerprint,
        };
        let root = Node::root(&marked);
        if !V::fits(root) {
            let name = root.untyped().name();
            let message = format!("the tree's root is `{name}`, for which this is not the view");
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let root = PhantomData;
        Ok(Self { marked, root })
    }

    /// The top node.
    pub fn root(&'a self) -> V {
        V::wrap(Node::root(&self.marked))
    }
}

impl<'a, V> Tree<'a, V> {
    /// The tree without its types.
    pub fn untyped(&self) -> &crate::Tree<'a> {
        &self.marked.tree
    }
}

impl<V> fmt::Debug for Tree<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.marked.tree.fmt(f)
    }
}

/// A tree, and a mark for each of its nodes.
#[derive(Clone)]
pub(super) struct Marked<'a> {
    pub(super) tree: crate::Tree<'a>,
    pub(super) marks: Vec<Mark>,
    pub(super) fingerprint: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    /// The index of its rule in the grammar as written.
    pub(super) rule: u32,
    pub(super) reading: Reading,
}

impl Mark {
    /// The rule of a token.
    pub(super) const NO_RULE: u32 = u32::MAX;
}

/// The bodies of one grammar's rules, each compiled when a tree first uses it.
pub(super) struct Bodies {
    grammar: Grammar,
    /// Whether shaped trees differ from raw ones in more than names.
    shapes_trees: bool,
    /// By the rule that the parser used. A plain sequence needs none.
    matchers: Vec<OnceLock<Option<Matcher>>>,
    /// By the rule as written, the nonterminal at each position. A token has none.
    nonterminals: Vec<OnceLock<Vec<Option<NonterminalId>>>>,
}

/// The readings of short rows of children, which recur, under each rule that has had them.
type Memo = FxHashMap<Vec<Symbol>, Vec<(RuleId, Vec<Reading>)>>;
const LONGEST_MEMO: usize = 8;

impl Bodies {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let written = grammar.as_written();
        let shapes = |id| {
            let rule = written.rule(id);
            let shape = written.nonterminal(rule.lhs()).shape();
            !matches!(shape, Shape::Plain | Shape::Helper)
                || rule.matcher().is_some()
                || (0..rule.rhs().len()).any(|place| rule.drops(place))
        };
        Self {
            grammar: grammar.clone(),
            shapes_trees: written.rules().any(shapes),
            matchers: grammar.rules().map(|_| OnceLock::new()).collect(),
            nonterminals: written.rules().map(|_| OnceLock::new()).collect(),
        }
    }

    /// Clones of a grammar share their rules.
    pub(super) fn are_of(&self, grammar: &Grammar) -> bool {
        std::ptr::eq(
            self.grammar.rule(RuleId::START),
            grammar.rule(RuleId::START),
        )
    }

    fn marks(&self, tree: &crate::Tree, limits: &Limits) -> Result<Vec<Mark>, Error> {
        let is_written = |rule: &RuleId| rule.index() < self.nonterminals.len();
        let root = tree.root().rule().filter(is_written);
        let root = root.filter(|_| tree.is_raw() || !self.shapes_trees);
        let root = root.ok_or_else(not_raw)?;
        let blank = Mark {
            rule: Mark::NO_RULE,
            reading: Reading::default(),
        };
        let mut marks = vec![blank; tree.root_index() as usize + 1];
        marks[tree.root_index() as usize].rule = root.index() as u32;
        let (mut memo, mut symbols, mut readings) = (Memo::default(), Vec::new(), Vec::new());
        // Parents have higher indices than their children.
        for index in (0..=tree.root_index()).rev() {
            let node = tree.node_at(index);
            let Some(used) = node.rule() else { continue };
            let written = RuleId::new(marks[index as usize].rule as usize);
            let nonterminals = self.nonterminals(written);
            readings.clear();
            if let Some(matcher) = self.matcher(used, written) {
                symbols.clear();
                symbols.extend(node.children().map(TreeNode::symbol));
                let known = memo
                    .get(&symbols)
                    .and_then(|it| it.iter().find(|it| it.0 == used));
                if let Some((_, known)) = known {
                    readings.extend_from_slice(known);
                } else {
                    readings = matcher.readings(&symbols, limits)?.ok_or_else(not_raw)?;
                    if symbols.len() <= LONGEST_MEMO {
                        let known = memo.entry(symbols.clone()).or_default();
                        known.push((used, readings.clone()));
                    }
                }
            } else {
                readings.extend((0..nonterminals.len() as u32).map(|position| Reading {
                    position,
                    continued: 0,
                }));
            }
            if readings.len() != node.children().len() {
                return Err(not_raw());
            }
            for (child, &reading) in tree.children_at(index).zip(&readings) {
                let wanted = nonterminals.get(reading.position as usize);
                let rule = wanted.and_then(|&it| self.written_rule(tree.node_at(child), it));
                let rule = rule.ok_or_else(not_raw)?;
                marks[child as usize] = Mark { rule, reading };
            }
        }
        Ok(marks)
    }

    /// The rule of `wanted` that a node stands for. Lark lets one instance of a template stand in for
    /// another, so this goes by the rule's place among its alternatives.
    fn written_rule(&self, node: TreeNode, wanted: Option<NonterminalId>) -> Option<u32> {
        let Some(wanted) = wanted else {
            return node.is_token().then_some(Mark::NO_RULE);
        };
        let used = node.rule()?;
        let alternatives = self.grammar.nonterminal(self.grammar.rule(used).lhs());
        let place = alternatives.rules().binary_search(&used).ok()?;
        let written = self.grammar.as_written().nonterminal(wanted).rules();
        Some(written.get(place)?.index() as u32)
    }

    /// A tool that has symbols of its own has bodies of its own, with the same positions.
    fn matcher(&self, used: RuleId, written: RuleId) -> Option<&Matcher> {
        let compile = || {
            let body = match self.grammar.rule(used).body() {
                Some(_) => self.grammar.body(used),
                None => self.grammar.as_written().body(written),
            };
            (!body.is_plain()).then(|| Matcher::new(&body))
        };
        self.matchers[used.index()].get_or_init(compile).as_ref()
    }

    fn nonterminals(&self, written: RuleId) -> &[Option<NonterminalId>] {
        let grammar = self.grammar.as_written();
        let nonterminal = |children: &[Child]| match children[0].symbol {
            Symbol::Nonterminal(id) if !grammar.is_end_token(id) => Some(id),
            _ => None,
        };
        let find = || {
            Vec::from_iter(
                grammar
                    .body(written)
                    .positions()
                    .into_iter()
                    .map(nonterminal),
            )
        };
        self.nonterminals[written.index()].get_or_init(find)
    }
}

fn not_raw() -> Error {
    let message = "views need every token and every rule: take the tree from `raw_tree`";
    Error::new(ErrorKind::Argument, message)
}
