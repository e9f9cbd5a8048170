//! Trees as indented lines.

use std::fmt::Display;

use forkline::{Repair, Span, Symbol, Tree, TreeNode, Visit};
use rustc_hash::FxHashSet;

use super::{Spelling, clip, escape, quote};
use crate::output::{Style, paint};

/// Indentation starts afresh after this many levels, or a deep tree would take quadratic space.
const LEVELS_SHOWN: usize = 32;

/// Draws the lines of a tree, given its nodes in pre-order.
///
/// A line deeper than [`LEVELS_SHOWN`] starts with the number of levels left out, as in `+64 `.
pub(crate) struct TreeLines {
    /// For each level below the root down to the last node, whether a sibling is still to come.
    open: Vec<bool>,
}

impl TreeLines {
    pub(crate) fn new() -> Self {
        Self { open: Vec::new() }
    }

    /// The root has depth 0. `is_last` says that the node has no later sibling.
    pub(crate) fn line(&mut self, depth: usize, is_last: bool, label: impl Display) -> String {
        let Some(ancestors) = depth.checked_sub(1) else {
            return label.to_string();
        };
        self.open.resize(ancestors, false);
        let left_out = ancestors - ancestors % LEVELS_SHOWN;
        let mut guides = match left_out {
            0 => String::new(),
            _ => format!("+{left_out} "),
        };
        for &open in &self.open[left_out..] {
            guides += if open { "│  " } else { "   " };
        }
        guides += if is_last { "└─ " } else { "├─ " };
        self.open.push(!is_last);
        format!("{}{label}", paint(Style::Faint, guides))
    }
}

/// Hands over the lines of a parse tree one by one, with the `repairs` to `text` marked.
pub(crate) fn for_each_tree_line<E>(
    spelling: &Spelling,
    tree: &Tree,
    text: &str,
    repairs: &[Repair],
    mut take: impl FnMut(String) -> Result<(), E>,
) -> Result<(), E> {
    let insertions = Insertions::new(repairs);
    let deleted = |repair: &Repair| match *repair {
        Repair::Delete(span) => Some(span),
        _ => None,
    };
    let mut deletions: Vec<Span> = repairs.iter().filter_map(deleted).collect();
    deletions.sort_by(|a, b| b.cmp(a));
    let deletion = |span: Span| {
        paint(
            Style::Bad,
            format!("{} (deleted)", quote(&clip(&text[span.range()], 60))),
        )
    };

    // Deleted text stands before the node that follows it, or else last under the root.
    let root = tree.root();
    let is_trailing = |span: &Span| span.end() > root.span().end() || root.span().is_empty();
    let has_trailing = deletions.first().is_some_and(is_trailing);
    let (mut lines, mut depth) = (TreeLines::new(), 0);
    for visit in root.walk() {
        let Visit::Enter(node) = visit else {
            depth -= 1;
            continue;
        };
        while let Some(span) = deletions
            .pop_if(|span| depth > 0 && !is_trailing(span) && span.end() <= node.span().start())
        {
            take(lines.line(depth, false, deletion(span)))?;
        }
        let mut label = node_label(spelling, node);
        if insertions.contains(node) {
            label = format!("{label} {}", paint(Style::Bad, "(inserted)"));
        }
        let is_last = node.next_sibling().is_none() && !(depth == 1 && has_trailing);
        take(lines.line(depth, is_last, label))?;
        depth += 1;
        let is_empty_rule = |rule| spelling.grammar().rule(rule).rhs().is_empty();
        if node.rule().is_some_and(is_empty_rule) && node.children().len() == 0 {
            take(lines.line(depth, !(depth == 1 && has_trailing), "ε"))?;
        }
    }
    while let Some(span) = deletions.pop() {
        take(lines.line(1, deletions.is_empty(), deletion(span)))?;
    }
    Ok(())
}

fn node_label(spelling: &Spelling, node: TreeNode) -> String {
    if node.is_token() {
        token_label(spelling, node.symbol(), node.text())
    } else if node.is_placeholder() {
        paint(Style::Faint, "None").to_string()
    } else {
        paint(Style::Nonterminal, escape(node.name())).to_string()
    }
}

/// The terminal, and its text if that says more.
pub(crate) fn token_label(spelling: &Spelling, terminal: Symbol, text: &str) -> String {
    let name = spelling.painted(terminal);
    if text.is_empty() || text == spelling.grammar().name(terminal) {
        name
    } else {
        format!("{name} {}", quote(text))
    }
}

/// The tokens that recovery made up. An empty span alone does not tell: a dedent has one too.
pub(crate) struct Insertions(FxHashSet<(Symbol, Span)>);

impl Insertions {
    pub(crate) fn new(repairs: &[Repair]) -> Self {
        let inserted = |repair: &Repair| match *repair {
            Repair::Insert(token) => Some((token.terminal().into(), token.span())),
            _ => None,
        };
        Self(repairs.iter().filter_map(inserted).collect())
    }

    pub(crate) fn contains(&self, node: TreeNode) -> bool {
        !self.0.is_empty() && self.0.contains(&(node.symbol(), node.span()))
    }
}
