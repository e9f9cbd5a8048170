//! Grouping the operators of left-recursive rules, as far as the table has left that open.
//!
//! Whether an expression fits its place depends on both its edges, however deep they go. So the forest is
//! copied from the top down, with one copy of a node for each [`Place`] that it stands in.

use forkline_table::internal::Operator;
use forkline_table::{Grammar, RuleId, Symbol};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::forest::Forest;
use crate::forest::sppf::{NodeId, PackedNode, SymbolNode};

/// What the operators around an expression ask of it. The default asks nothing.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Place {
    /// The least precedence of an operator on its left edge.
    least: u32,
    /// The precedence of the operator after it, which no operand on its right edge may be able to take.
    next: u32,
}

impl Place {
    /// The places of an operator's left and right operands, if it can stand here.
    fn of_operands(self, operator: Operator) -> Option<[Self; 2]> {
        let left = operator.precedence.map(|next| Self { next, ..self });
        let right = operator.operand.map(|least| Self { least, ..self });
        let fits =
            left.is_none_or(|it| it.next >= it.least) && right.is_none_or(|it| it.next < it.least);
        fits.then(|| [left, right].map(Option::unwrap_or_default))
    }
}

/// Whether the derivation with these reductions, children first, groups its operators by their precedence.
pub(crate) fn is_grouped(grammar: &Grammar, reductions: &[RuleId]) -> bool {
    let mut places = vec![Place::default()];
    reductions.iter().rev().all(|&id| {
        let (rule, place) = (grammar.rule(id), places.pop().unwrap_or_default());
        let Some([left, right]) = place.of_operands(rule.operator()) else {
            return false;
        };
        let children = rule.rhs().iter().enumerate();
        let children = children.filter(|(_, symbol)| matches!(symbol, Symbol::Nonterminal(_)));
        places.extend(children.map(|(index, _)| match index {
            0 => left,
            _ if index + 1 == rule.rhs().len() => right,
            _ => Place::default(),
        }));
        true
    })
}

impl Forest<'_> {
    /// The forest without the trees that group operators against their precedence. Each of those has a
    /// twin that stays. A forest with loops stays as it is.
    pub(crate) fn grouped(self) -> Result<Self, Error> {
        if !self.has_choice_of_operator() || !self.components().is_empty() {
            return Ok(self);
        }
        let whole = self.copy_bottom_up(|_, node| Ok(Some(node)))?;
        let whole = whole.unwrap_or_else(|_| unreachable!("no node is rejected"));
        let (mut copy, mut copies) = (whole.sppf.blank_copy(), FxHashMap::default());
        let (mut pending, mut fitting) = (vec![(whole.sppf.root(), Place::default())], Vec::new());
        while let Some(&(node, place)) = pending.last() {
            if copies.contains_key(&(node, place)) {
                pending.pop();
                continue;
            }
            let waiting = pending.len();
            fitting.clear();
            for (packed, places) in whole.alternatives_in(node, place) {
                let [left, rest] =
                    [(packed.left, places[0]), (packed.rest, places[1])].map(|child| {
                        if !child.0.is_symbol() {
                            return Some(child.0);
                        }
                        let known = copies.get(&child).copied();
                        pending.extend(known.is_none().then_some(child));
                        known?
                    });
                fitting.extend(left.zip(rest).map(|(left, rest)| PackedNode {
                    left,
                    rest,
                    ..packed
                }));
            }
            if pending.len() == waiting {
                copy.packed.extend(&fitting);
                let model = whole.sppf.nodes[node.index()];
                copies.insert(
                    (node, place),
                    (!fitting.is_empty()).then(|| copy.close_node(model)),
                );
                self.check_size(&copy, copy.nodes.len())?;
            }
        }
        Ok(self.with_sppf(copy))
    }

    /// Two groupings of one expression part at a node with a choice, one of whose rules is an operator.
    fn has_choice_of_operator(&self) -> bool {
        let is_operator =
            |one: PackedNode| self.grammar.rule(one.rule).operator() != Operator::default();
        let mut all =
            (0..self.sppf.nodes.len()).map(|it| self.sppf.packed_nodes(NodeId::symbol(it)));
        self.sppf.has_choices()
            && all.any(|packed| packed.len() > 1 && packed.iter().any(is_operator))
    }

    /// The packed nodes whose rules can stand in `place`, each with the places of its two children.
    fn alternatives_in(
        &self,
        node: NodeId,
        place: Place,
    ) -> impl Iterator<Item = (PackedNode, [Place; 2])> {
        let is_intermediate = self.sppf.nodes[node.index()].nonterminal == SymbolNode::INTERMEDIATE;
        self.sppf
            .packed_nodes(node)
            .iter()
            .filter_map(move |packed| {
                let places = match is_intermediate {
                    true => [Place::default(), place],
                    false => place.of_operands(self.grammar.rule(packed.rule).operator())?,
                };
                Some((packed, places))
            })
    }
}
