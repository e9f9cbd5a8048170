//! The two trees of a finding. Large ones are cut down to where they differ.

use forkline::ambiguity::Finding;
use forkline::{Tree, TreeNode};
use rustc_hash::FxHashMap;

use crate::output::{Style, paint};
use crate::text::{Spelling, TreeLines};

/// Trees of up to this many nodes are shown whole.
const WHOLE: usize = 24;

/// The nodes of the finding's raw trees at which they part.
pub(super) fn parting<'t>(finding: &Finding, trees: &'t [Tree; 2]) -> [TreeNode<'t>; 2] {
    let roots = trees.each_ref().map(Tree::root);
    let stretch = finding.parting().stretch();
    let shape = |node: TreeNode<'t>| node.children().map(|child| (child.symbol(), child.span()));
    let mut nodes = roots[0].descendants().zip(roots[1].descendants());
    let parting = nodes.find(|&(one, other)| {
        one.span().range() == stretch
            && (one.rule() != other.rule() || !shape(one).eq(shape(other)))
    });
    parting.map_or(roots, Into::into)
}

pub(super) fn both(spelling: &Spelling, finding: &Finding, trees: &[Tree; 2]) -> [Vec<String>; 2] {
    let roots = trees.each_ref().map(Tree::root);
    if roots.iter().all(|root| root.descendants().count() <= WHOLE) {
        return roots.map(|root| draw(spelling, finding, root, None));
    }
    let roots = parting(finding, trees);
    [0, 1].map(|side| draw(spelling, finding, roots[side], Some(roots[1 - side])))
}

/// Given the `other` tree, a subtree that both have takes one line, and so does a chain of only children.
fn draw(
    spelling: &Spelling,
    finding: &Finding,
    root: TreeNode,
    other: Option<TreeNode>,
) -> Vec<String> {
    let key = |node: TreeNode| (node.rule(), node.span().range());
    let others = other.iter().flat_map(|other| other.descendants());
    let others: FxHashMap<_, _> = others.map(|node| (key(node), node)).collect();
    let is_shared = |node: TreeNode| {
        let twin = others.get(&key(node));
        twin.is_some_and(|twin| twin.descendants().map(key).eq(node.descendants().map(key)))
    };
    let (mut guides, mut lines) = (TreeLines::new(), Vec::new());
    let mut pending = vec![(root, 0, true)];
    while let Some((mut node, depth, is_last)) = pending.pop() {
        let mut label = spelling.painted(node.symbol());
        let mut is_folded = depth > 0 && is_shared(node);
        let mut links = 0;
        while other.is_some() && depth > 0 && !is_folded && node.children().len() == 1 {
            let Some(child) = node.child(0).filter(|child| !child.is_token()) else {
                break;
            };
            (node, links, is_folded) = (child, links + 1, is_shared(child));
        }
        if links > 0 {
            let link = paint(Style::Faint, if links == 1 { "→" } else { "→ … →" });
            label += &format!(" {link} {}", spelling.painted(node.symbol()));
        }
        if !node.is_token() && (is_folded || node.children().len() == 0) {
            let terminals = finding
                .terminals()
                .get(node.span().range())
                .unwrap_or_default();
            label += &format!(
                "{} {}",
                paint(Style::Faint, ":"),
                spelling.terminals(terminals.iter().copied())
            );
        } else {
            let children = node.children().rev().enumerate();
            pending.extend(children.map(|(from_end, child)| (child, depth + 1, from_end == 0)));
        }
        lines.push(guides.line(depth, is_last, label));
    }
    lines
}
