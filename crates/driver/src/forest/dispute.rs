//! The few children in which the readings of a long repetition differ.

use std::collections::VecDeque;

use forkline_table::{Location, RuleId, Span, Symbol};
use rustc_hash::FxHashSet;

use super::Forest;
use super::ambiguities::Ambiguity;
use super::node::ForestNode;
use super::skeleton::packings;
use super::sppf::{NodeId, PackedNode, Stored};

/// One choice within an [`Ambiguity`], without the children that its sides agree on.
#[derive(Clone, Debug)]
pub struct Dispute<'f> {
    span: Span,
    location: Option<Location>,
    sides: Vec<Vec<ForestNode<'f>>>,
}

impl<'f> Dispute<'f> {
    /// The stretch that the sides cover.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The line and column of its start, if the input was text.
    pub fn location(&self) -> Option<Location> {
        self.location
    }

    /// Two or more runs of children that can stand there.
    pub fn sides(&self) -> impl ExactSizeIterator<Item = &[ForestNode<'f>]> {
        self.sides.iter().map(Vec::as_slice)
    }
}

/// A node, and the symbols of its parent's rule that it stands for.
type Part<'f> = (NodeId, &'f [Symbol]);

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Front,
    Back,
}

impl<'f> Ambiguity<'f> {
    /// The separate choices that make up its readings, lazily.
    ///
    /// Under `file: (declaration | statement)*`, 80 lines that could be either make one ambiguity with
    /// 2^80 readings. They are 80 disputes, each of one line and with two sides.
    pub fn disputes(&self) -> impl Iterator<Item = Dispute<'f>> + use<'f> {
        let owner = self.node();
        let forest = owner.forest;
        let (mut seen, mut choices) = (FxHashSet::default(), Vec::new());
        let mut pending: Vec<Part> = vec![(owner.node, &[])];
        while let Some(part) = pending.pop() {
            if seen.insert(part.0) {
                let ways = packings(&forest.sppf, part.0).len();
                choices.extend((ways > 1).then_some(part));
                let parts = (0..ways.max(1)).flat_map(|way| forest.parts(part, way));
                pending.extend(parts.filter(|part| forest.is_hidden(part.0)));
            }
        }
        choices.sort_by_key(|part| forest.span_of(part.0));
        choices
            .into_iter()
            .map(move |choice| dispute(owner, choice))
    }
}

fn dispute<'f>(owner: ForestNode<'f>, choice: Part<'f>) -> Dispute<'f> {
    let forest = owner.forest;
    let ways = packings(&forest.sppf, choice.0);
    let side = |way| VecDeque::from(forest.parts(choice, way));
    let mut sides: Vec<_> = (0..ways.len()).map(side).collect();
    let first_rule = ways.get(0).rule;
    // Different written rules may have the very same children, and are shown whole.
    if choice.0 != owner.node || ways.iter().all(|way| way.rule == first_rule) {
        forest.trim(&mut sides, End::Front);
        forest.trim(&mut sides, End::Back);
    }
    let spell_out = |mut side: VecDeque<Part<'f>>| {
        let mut children = Vec::new();
        while let Some(&(node, symbols)) = side.front() {
            if forest.is_hidden(node) {
                forest.open(&mut side, End::Front);
            } else {
                children.push(ForestNode::new(forest, node, symbols[0]).inside(owner));
                side.pop_front();
            }
        }
        children
    };
    let sides: Vec<_> = sides.into_iter().map(spell_out).collect();
    let spans = sides.iter().flatten().map(|child| child.span());
    let cover = |a: Span, b: Span| Span::new(a.start().min(b.start()), a.end().max(b.end()));
    let solid = spans.clone().filter(|span| !span.is_empty()).reduce(cover);
    let span = solid.or(spans.min()).unwrap_or(owner.span());
    Dispute {
        span,
        location: forest.location(span.start()),
        sides,
    }
}

impl<'f> Forest<'f> {
    /// The children of one way to derive a part, from left to right.
    fn parts(&self, (node, symbols): Part<'f>, way: usize) -> Vec<Part<'f>> {
        let rhs = |rule: RuleId| self.grammar.rule(rule).rhs();
        match self.sppf.get(node) {
            Stored::Token(_) => Vec::new(),
            Stored::Rule(rule) => {
                let children = self.sppf.children_reversed(self.grammar, node, rule);
                let mut parts: Vec<_> = children.zip(rhs(rule).chunks(1).rev()).collect();
                parts.reverse();
                parts
            }
            Stored::Packed {
                nonterminal,
                packings,
            } => {
                let PackedNode { rule, left, rest } = packings.get(way);
                let symbols = nonterminal.map_or(symbols, |_| rhs(rule));
                let (first, others) = symbols.split_at(symbols.len().min(1));
                let parts = [(left, first), (rest, others)].into_iter();
                parts.filter(|part| part.0 != NodeId::NONE).collect()
            }
        }
    }

    /// Replaces the hidden part at one end by the children of its first way that leads off any loop.
    fn open(&self, side: &mut VecDeque<Part<'f>>, end: End) {
        let part = match end {
            End::Front => side.pop_front(),
            End::Back => side.pop_back(),
        };
        let Some(part) = part else { return };
        let components = self.components();
        let way = components.member(part.0).and_then(|member| {
            let is_lower = |child| {
                let child = components.member_beside(member, child);
                child.is_none_or(|child| child.rank < member.rank)
            };
            let mut ways = packings(&self.sppf, part.0).iter();
            ways.position(|way| is_lower(way.left) && is_lower(way.rest))
        });
        let parts = self.parts(part, way.unwrap_or(0));
        match end {
            End::Front => parts
                .into_iter()
                .rev()
                .for_each(|part| side.push_front(part)),
            End::Back => side.extend(parts),
        }
    }

    /// Removes what all sides share at one end. The longest hidden part is opened first, so that
    /// the long list that they have in common is met whole.
    fn trim(&self, sides: &mut [VecDeque<Part<'f>>], end: End) {
        let outermost = |side: &VecDeque<Part<'f>>| match end {
            End::Front => side.front().copied(),
            End::Back => side.back().copied(),
        };
        let identity = |(node, symbols): Part| (node, (!self.is_hidden(node)).then(|| symbols[0]));
        loop {
            let first = outermost(&sides[0]).map(identity);
            if first.is_some()
                && sides
                    .iter()
                    .all(|side| outermost(side).map(identity) == first)
            {
                for side in &mut *sides {
                    match end {
                        End::Front => side.pop_front(),
                        End::Back => side.pop_back(),
                    };
                }
                continue;
            }
            let hidden = sides.iter_mut().filter_map(|side| {
                let (node, _) = outermost(side).filter(|part| self.is_hidden(part.0))?;
                Some(((self.span_of(node).range().len(), node), side))
            });
            match hidden.max_by_key(|&(size, _)| size) {
                Some((_, side)) => self.open(side, end),
                None => return,
            }
        }
    }
}
