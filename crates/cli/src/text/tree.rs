//! Trees as indented lines.

use std::fmt::Display;

use forkline::render::text::push_quoted;
use forkline::{Repair, Span, Symbol, Tree, TreeNode, Visit};
use rustc_hash::FxHashSet;

use super::{Spelling, clip, escape, quote};
use crate::output::{Style, paint, push_painted};

/// Indentation starts afresh after this many levels, or a deep tree would take quadratic space.
const LEVELS_SHOWN: usize = 32;

/// Draws the lines of a tree, given its nodes in pre-order.
///
/// A line deeper than [`LEVELS_SHOWN`] starts with the number of levels left out, as in `+64 `.
pub(crate) struct TreeLines {
    /// For each level below the root down to the last node, a bar if a sibling is still to come.
    guides: String,
    /// Where each level starts in `guides`, and where the last ends.
    starts: Vec<usize>,
}

impl TreeLines {
    pub(crate) fn new() -> Self {
        Self {
            guides: String::new(),
            starts: vec![0],
        }
    }

    /// The root has depth 0. `is_last` says that the node has no later sibling.
    pub(crate) fn line(&mut self, depth: usize, is_last: bool, label: impl Display) -> String {
        let mut line = String::new();
        self.push_guides(depth, is_last, &mut line);
        line + &label.to_string()
    }

    /// Appends what stands before the label of a [`line`](Self::line).
    fn push_guides(&mut self, depth: usize, is_last: bool, line: &mut String) {
        let Some(ancestors) = depth.checked_sub(1) else {
            return;
        };
        while self.starts.len() < depth {
            self.add_level(true);
        }
        self.starts.truncate(depth);
        self.guides.truncate(self.starts[ancestors]);
        let left_out = ancestors - ancestors % LEVELS_SHOWN;
        push_painted(line, Style::Faint, |line| {
            if left_out > 0 {
                *line += &format!("+{left_out} ");
            }
            *line += &self.guides[self.starts[left_out]..];
            *line += if is_last { "└─ " } else { "├─ " };
        });
        self.add_level(is_last);
    }

    fn add_level(&mut self, is_last: bool) {
        self.guides += if is_last { "   " } else { "│  " };
        self.starts.push(self.guides.len());
    }
}

/// Hands over the lines of a parse tree one by one, with the `repairs` to `text` marked.
pub(crate) fn for_each_tree_line<E>(
    spelling: &Spelling,
    tree: &Tree,
    text: &str,
    repairs: &[Repair],
    mut take: impl FnMut(&str) -> Result<(), E>,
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
    let (mut lines, mut line, mut depth) = (TreeLines::new(), String::new(), 0);
    for visit in root.walk() {
        let Visit::Enter(node) = visit else {
            depth -= 1;
            continue;
        };
        while let Some(span) = deletions
            .pop_if(|span| depth > 0 && !is_trailing(span) && span.end() <= node.span().start())
        {
            take(&lines.line(depth, false, deletion(span)))?;
        }
        let is_last = node.next_sibling().is_none() && !(depth == 1 && has_trailing);
        line.clear();
        lines.push_guides(depth, is_last, &mut line);
        push_label(spelling, node, &mut line);
        if insertions.contains(node) {
            line += &format!(" {}", paint(Style::Bad, "(inserted)"));
        }
        take(&line)?;
        if node.is_token() {
            // The text of one of `--leaves` already has what was deleted within it.
            let is_within = |span: &mut Span| !is_trailing(span) && span.end() <= node.span().end();
            while deletions.pop_if(is_within).is_some() {}
        }
        depth += 1;
        let is_empty_rule = |rule| spelling.grammar().rule(rule).rhs().is_empty();
        if node.rule().is_some_and(is_empty_rule) && node.children().len() == 0 {
            take(&lines.line(depth, !(depth == 1 && has_trailing), "ε"))?;
        }
    }
    while let Some(span) = deletions.pop() {
        take(&lines.line(1, deletions.is_empty(), deletion(span)))?;
    }
    Ok(())
}

fn push_label(spelling: &Spelling, node: TreeNode, line: &mut String) {
    match node.symbol() {
        terminal @ Symbol::Terminal(_) => push_token(spelling, terminal, node.text(), line),
        _ if node.is_placeholder() => push_painted(line, Style::Faint, |line| *line += "None"),
        _ if node.is_token() => {
            push_painted(line, Style::Terminal, |line| *line += &escape(node.name()));
            line.push(' ');
            push_quoted(line, node.text());
        }
        _ => push_painted(line, Style::Nonterminal, |line| {
            *line += &escape(node.name())
        }),
    }
}

/// The terminal, and its text if that says more.
pub(crate) fn token_label(spelling: &Spelling, terminal: Symbol, text: &str) -> String {
    let mut label = String::new();
    push_token(spelling, terminal, text, &mut label);
    label
}

fn push_token(spelling: &Spelling, terminal: Symbol, text: &str, line: &mut String) {
    spelling.push_painted(terminal, line);
    if !text.is_empty() && text != spelling.grammar().name(terminal) {
        line.push(' ');
        push_quoted(line, text);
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

    #[inline]
    pub(crate) fn contains(&self, node: TreeNode) -> bool {
        !self.0.is_empty() && self.0.contains(&(node.symbol(), node.span()))
    }
}
