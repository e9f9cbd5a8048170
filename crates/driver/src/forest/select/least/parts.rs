//! A sequence of choices as a stack of parts, the next on top, which is spelt out only as far as it is read.

use forkline_table::{Grammar, Rule, RuleId, Symbol};

use crate::forest::sppf::{NodeId, PackedNode, Sppf};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// The rank of one choice.
    Choice(u32),
    /// The choices of a node's least derivation. An intermediate node comes with the number of its rule's
    /// symbols that stand before it, and has the choices after each of its own.
    Node(NodeId, u32),
    /// Choices that are not known yet.
    Unknown,
}

impl Part {
    /// For any node but an intermediate one.
    pub(crate) fn node(node: NodeId) -> Self {
        Self::Node(node, 0)
    }
}

/// How a sequence starts: with a node, perhaps after a few choices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Head {
    pub(super) node: NodeId,
    /// A byte for each: its rank and one.
    choices: u32,
}

impl Head {
    pub(super) fn bare(node: NodeId) -> Self {
        Self { node, choices: 0 }
    }

    /// The head of these parts, if it has no more than `most` choices, and those fit.
    #[inline(always)]
    pub(super) fn of(parts: &[Part], most: usize) -> Option<Self> {
        let mut choices = 0_u32;
        for &part in parts.iter().rev().take(most + 1) {
            choices = match part {
                Part::Node(node, _) => return Some(Self { node, choices }),
                Part::Choice(rank @ ..255) => choices.checked_mul(256)? + rank + 1,
                _ => return None,
            };
        }
        None
    }

    /// The number of choices before the node.
    pub(super) fn depth(self) -> usize {
        size_of::<u32>() - self.choices.leading_zeros() as usize / 8
    }
}

/// Pushes the choices that a rule makes after its first `place` symbols.
#[inline(always)]
fn push_choices(rule: &Rule, place: usize, parts: &mut Vec<Part>) {
    for &(before, rank) in rule.choices().iter().rev() {
        if before == place {
            parts.push(Part::Choice(rank));
        }
    }
}

/// Pushes the child for the symbol at `place`, and the choices that follow it. A token has none of its own.
#[inline(always)]
fn push_child(rule: &Rule, place: usize, child: NodeId, parts: &mut Vec<Part>) {
    push_choices(rule, place + 1, parts);
    if let Symbol::Nonterminal(_) = rule.rhs()[place] {
        parts.push(Part::node(child));
    }
}

pub(super) fn push_entry(
    grammar: &Grammar,
    sppf: &Sppf,
    node: NodeId,
    id: RuleId,
    parts: &mut Vec<Part>,
) {
    let (rule, children) = (grammar.rule(id), sppf.children_reversed(grammar, node, id));
    for (place, child) in (0..children.len()).rev().zip(children) {
        push_child(rule, place, child, parts);
    }
    push_choices(rule, 0, parts);
}

/// Pushes a packed node that has its rule's symbols from `dot` on.
#[inline(always)]
pub(super) fn push_packed(grammar: &Grammar, packed: PackedNode, dot: u32, parts: &mut Vec<Part>) {
    let (rule, place) = (grammar.rule(packed.rule), dot as usize);
    match rule.rhs().len() - place {
        0 | 1 => {}
        2 => push_child(rule, place + 1, packed.rest, parts),
        _ => parts.push(Part::Node(packed.rest, dot + 1)),
    }
    if packed.left != NodeId::NONE {
        push_child(rule, place, packed.left, parts);
    }
    if dot == 0 {
        push_choices(rule, 0, parts);
    }
}
