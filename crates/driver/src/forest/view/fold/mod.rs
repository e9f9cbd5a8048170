//! Semantic values for all derivations at once.
//!
//! One depth-first walk visits each written node once. As in an LR parser, a value waits on a stack
//! for its parent. Only those of nodes with several uses go in a [`memo`]. Where the deterministic path
//! has made a whole subtree, the walk need not go down: the entries are in [`post_order`] already.

mod children;
mod memo;
mod post_order;

use std::vec::Drain;

use forkline_table::RuleId;

use super::ForestNode;
use super::alternative::{Alternative, Alternatives};
use crate::forest::Forest;
use crate::{Error, ErrorKind};
use children::ChildFinder;
use memo::Memo;
use post_order::{PlainEntries, PostOrderFold};

/// A node on the walk's path from the root.
#[derive(Clone, Copy)]
struct Ancestor<'f> {
    node: ForestNode<'f>,
    /// The rule of its only alternative; `None` if it has several.
    rule: Option<RuleId>,
    /// Where its children start on their stack, which has them last first.
    first_child: usize,
    /// Where the children that are still to be visited end.
    unvisited_end: usize,
    /// Where the values of its unshared children start on their stack.
    first_value: usize,
}

impl Forest<'_> {
    /// Computes a value for each node from the bottom up, once however often the node is shared.
    ///
    /// `token` gives a token's value, and `rule` an alternative's from those of its children. `merge`
    /// combines the values of a node's alternatives, in their order. Only shared values are cloned.
    ///
    /// ```
    /// # use forkline::{Grammar, Parser};
    /// let parser = Parser::new(&Grammar::read("E -> E - E | 1 | 2 | 8")?)?;
    /// let largest_and_smallest = parser.parse("8 - 2 - 1")?.fold(
    ///     |token| token.text().parse().map_or((0, 0), |number: i32| (number, number)),
    ///     |_, values| match values[..] {
    ///         [left, _, right] => (left.0 - right.1, left.1 - right.0),
    ///         _ => values[0],
    ///     },
    ///     |_, one, other| (one.0.max(other.0), one.1.min(other.1)),
    /// )?;
    /// assert_eq!(largest_and_smallest, (7, 5));
    /// # Ok::<(), forkline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Both come before any action is called. [`ErrorKind::Loop`] if the count is infinite: fold
    /// [`without_loops`](Self::without_loops) instead. [`Limit::Expansion`](crate::Limit::Expansion)
    /// if one node has too many [alternatives](ForestNode::alternatives).
    pub fn fold<'f, T: Clone>(
        &'f self,
        token: impl FnMut(ForestNode<'f>) -> T,
        mut rule: impl FnMut(&Alternative<'f>, Vec<T>) -> T,
        merge: impl FnMut(ForestNode<'f>, T, T) -> T,
    ) -> Result<T, Error> {
        let rule = |of: &_, values: &mut _| rule(of, std::mem::take(values));
        self.fold_values(token, rule, merge)
    }

    /// As [`fold`](Self::fold), but `rule` drains the children's values from one buffer, so that no `Vec` is
    /// allocated for each node. Those that it leaves are dropped.
    ///
    /// ```
    /// # use forkline::{Grammar, Parser};
    /// let parser = Parser::new(&Grammar::read("S -> ( S ) S | ε")?)?;
    /// let depth = parser.parse("(()(()))()")?.fold_draining(
    ///     |_| 0,
    ///     |_, values| match *values.as_slice() {
    ///         [_, inner, _, next] => usize::max(inner + 1, next),
    ///         _ => 0,
    ///     },
    ///     |_, one, _| one,
    /// )?;
    /// assert_eq!(depth, 3);
    /// # Ok::<(), forkline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`fold`](Self::fold).
    pub fn fold_draining<'f, T: Clone>(
        &'f self,
        token: impl FnMut(ForestNode<'f>) -> T,
        mut rule: impl FnMut(&Alternative<'f>, Drain<'_, T>) -> T,
        merge: impl FnMut(ForestNode<'f>, T, T) -> T,
    ) -> Result<T, Error> {
        let rule = |of: &_, values: &mut Vec<T>| rule(of, values.drain(..));
        self.fold_values(token, rule, merge)
    }

    /// `rule` must leave its values' buffer empty.
    fn fold_values<'f, T: Clone>(
        &'f self,
        mut token: impl FnMut(ForestNode<'f>) -> T,
        mut rule: impl FnMut(&Alternative<'f>, &mut Vec<T>) -> T,
        mut merge: impl FnMut(ForestNode<'f>, T, T) -> T,
    ) -> Result<T, Error> {
        self.sppf.make()?;
        if let Some(first) = self.loops().first() {
            let name = self.grammar.name(first.nonterminals()[0]);
            let message = format!("{name} derives itself, so there is no end to its readings");
            return Err(self.error_at(first.span(), ErrorKind::Loop, &message));
        }
        let (plain, mut in_one_pass) = (PlainEntries::new(self), PostOrderFold::new(self));
        if plain.contains(self.root_id()) {
            return Ok(in_one_pass.run(self.root_id(), &mut token, &mut rule));
        }
        let root = self.root();
        let mut walk = Walk::new(root, Memo::new(root, &plain)?);
        let (mut path, mut top) = (Vec::new(), walk.enter(root));
        loop {
            match walk.next_child(&mut top) {
                Some(child) if plain.contains(child.node) => {
                    walk.keep(child, in_one_pass.run(child.node, &mut token, &mut rule));
                }
                Some(child) => path.push(std::mem::replace(&mut top, walk.enter(child))),
                None => {
                    let value = walk.leave(top, &mut token, &mut rule, &mut merge);
                    let Some(parent) = path.pop() else {
                        return Ok(value);
                    };
                    walk.keep(top.node, value);
                    top = parent;
                }
            }
        }
    }
}

/// The buffer for the values that an action gets. The action may keep it.
struct Arguments<T>(Vec<T>);

impl<T> Arguments<T> {
    fn new() -> Self {
        Self(Vec::new())
    }

    /// The buffer, which is empty. A new one is cheaper than growing it, and has no room to spare.
    #[inline(always)]
    fn with_room(&mut self, values: usize) -> &mut Vec<T> {
        debug_assert!(self.0.is_empty());
        if self.0.capacity() < values {
            self.0 = Vec::with_capacity(values);
        }
        &mut self.0
    }
}

/// The children of the nodes on the path, and the values that those have so far.
struct Walk<'f, T> {
    finder: ChildFinder<'f>,
    children: Vec<ForestNode<'f>>,
    unshared: Vec<T>,
    memo: Memo<T>,
    alternative: Alternative<'f>,
    arguments: Arguments<T>,
}

impl<'f, T: Clone> Walk<'f, T> {
    fn new(root: ForestNode<'f>, memo: Memo<T>) -> Self {
        Self {
            finder: ChildFinder::new(root.forest),
            children: Vec::new(),
            unshared: Vec::new(),
            memo,
            alternative: Alternative::blank(root),
            arguments: Arguments::new(),
        }
    }

    fn enter(&mut self, node: ForestNode<'f>) -> Ancestor<'f> {
        let first_child = self.children.len();
        let rule = self.finder.append(node, &mut self.children);
        if rule.is_none() {
            let mut all = Alternatives::new(node);
            while let Some(alternative) = all.advance() {
                let children = alternative.children().iter();
                self.children
                    .extend(children.filter(|child| self.memo.is_unvisited(child)));
            }
            self.children[first_child..].reverse();
        }
        Ancestor {
            node,
            rule,
            first_child,
            unvisited_end: self.children.len(),
            first_value: self.unshared.len(),
        }
    }

    /// The next child from the left that has no value yet, and is no token.
    fn next_child(&self, top: &mut Ancestor) -> Option<ForestNode<'f>> {
        let mut unvisited = self.children[top.first_child..top.unvisited_end].iter();
        top.unvisited_end =
            top.first_child + unvisited.rposition(|child| self.memo.is_unvisited(child))?;
        Some(self.children[top.unvisited_end])
    }

    /// Keeps a node's value for its parents.
    fn keep(&mut self, node: ForestNode, value: T) {
        match self.memo.is_shared(&node) {
            true => self.memo.insert(node, value),
            false => self.unshared.push(value),
        }
    }

    /// The value of a node whose children have all been visited.
    fn leave(
        &mut self,
        top: Ancestor<'f>,
        token: &mut impl FnMut(ForestNode<'f>) -> T,
        rule: &mut impl FnMut(&Alternative<'f>, &mut Vec<T>) -> T,
        merge: &mut impl FnMut(ForestNode<'f>, T, T) -> T,
    ) -> T {
        let mut unshared = self.unshared.drain(top.first_value..);
        let mut act = |alternative: &Alternative<'f>| {
            let value_of = |&child: &ForestNode<'f>| match self.memo.is_shared(&child) {
                true => self.memo.take(child, &mut *token),
                false if child.is_token() => token(child),
                false => unshared.next().expect("children come first"),
            };
            let values = self.arguments.with_room(alternative.children().len());
            values.extend(alternative.children().iter().map(value_of));
            rule(alternative, values)
        };
        let children = self.children.drain(top.first_child..);
        if let Some(only) = top.rule {
            self.alternative.set_only(top.node, only, children.rev());
            return act(&self.alternative);
        }
        let mut all = Alternatives::new(top.node);
        let values = std::iter::from_fn(|| all.advance().map(&mut act));
        let merged = values.reduce(|merged, value| merge(top.node, merged, value));
        merged.expect("every node has an alternative")
    }
}
