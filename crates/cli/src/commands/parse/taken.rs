//! Which readings of a whole forest the tree of `--like` has.

use std::collections::HashMap;

use forkline::{ForestNode, RuleId, Span, Symbol, Tree, TreeNode};

/// A symbol, how many of the tree's tokens lie before it, and where it ends unless it is empty. Its
/// start will not do: where ignored text is a choice, the readings of one node start at several.
type Key = (Symbol, usize, Option<usize>);

pub(super) struct Taken<'t> {
    token_ends: Vec<usize>,
    nodes: HashMap<Key, Vec<TreeNode<'t>>>,
}

impl<'t> Taken<'t> {
    pub(super) fn new(raw_tree: &'t Tree<'t>) -> Self {
        let all = || raw_tree.root().descendants();
        let tokens = all().filter(|node| node.is_token());
        let mut taken = Self {
            token_ends: tokens.map(|token| token.span().end()).collect(),
            nodes: HashMap::new(),
        };
        for node in all() {
            let key = taken.key_in_tree(node);
            taken.nodes.entry(key).or_default().push(node);
        }
        taken
    }

    fn key(&self, symbol: Symbol, span: Span) -> Key {
        let before = self.token_ends.partition_point(|&end| end <= span.start());
        (symbol, before, (!span.is_empty()).then_some(span.end()))
    }

    fn key_in_tree(&self, node: TreeNode) -> Key {
        self.key(node.symbol(), node.span())
    }

    fn key_in_forest(&self, node: &ForestNode) -> Key {
        self.key(node.symbol(), node.span())
    }

    fn find(&self, node: &ForestNode) -> impl Iterator<Item = TreeNode<'t>> {
        self.nodes
            .get(&self.key_in_forest(node))
            .into_iter()
            .flatten()
            .copied()
    }

    pub(super) fn has(&self, node: &ForestNode) -> bool {
        self.find(node).next().is_some()
    }

    /// Whether the tree derives `owner` by this rule and with these children.
    pub(super) fn has_whole(
        &self,
        owner: &ForestNode,
        rule: RuleId,
        children: &[ForestNode],
    ) -> bool {
        self.find(owner).any(|node| {
            let theirs = node.children().map(|child| self.key_in_tree(child));
            node.rule() == Some(rule) && theirs.eq(children.iter().map(|it| self.key_in_forest(it)))
        })
    }

    /// Whether these are children of `owner` in the tree, one after another.
    pub(super) fn has_run(&self, owner: &ForestNode, children: &[ForestNode]) -> bool {
        let Some(first) = children.first() else {
            return self.has(owner);
        };
        self.find(first).any(|node| {
            let run = std::iter::successors(Some(node), |node| node.next_sibling());
            let theirs = run.take(children.len()).map(|it| self.key_in_tree(it));
            node.parent().map(|it| self.key_in_tree(it)) == Some(self.key_in_forest(owner))
                && theirs.eq(children.iter().map(|it| self.key_in_forest(it)))
        })
    }
}
