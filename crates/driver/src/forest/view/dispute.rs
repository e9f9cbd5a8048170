//! The few children in which the readings of a long repetition differ.

use forkline_table::{Location, Span};
use rustc_hash::FxHashSet;

use super::ambiguities::Ambiguity;
use super::{ForestNode, Part};
use crate::forest::Forest;
use crate::forest::sppf::{NodeId, Stored};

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

/// The end of a side that is being worked on. A side is kept as a stack with that end on top.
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
                let count = forest.sppf.packed_nodes(part.0).len();
                choices.extend((count > 1).then_some(part));
                let parts = (0..count.max(1)).flat_map(|choice| forest.parts(part, choice));
                pending.extend(parts.filter(|part| forest.is_hidden(part.0)));
            }
        }
        choices.sort_by_key(|part| forest.span_of(part.0));
        choices.into_iter().map(move |part| dispute(owner, part))
    }
}

/// The dispute among the packed nodes of `part`, which is `owner` or a hidden node below it.
fn dispute<'f>(owner: ForestNode<'f>, part: Part<'f>) -> Dispute<'f> {
    let forest = owner.forest;
    let packed = forest.sppf.packed_nodes(part.0);
    let mut sides: Vec<_> = (0..packed.len()).map(|i| forest.parts(part, i)).collect();
    let first_rule = packed.get(0).rule;
    // Different written rules may have the very same children, and are shown whole.
    if part.0 != owner.node || packed.iter().all(|one| one.rule == first_rule) {
        for end in [End::Front, End::Back] {
            sides.iter_mut().for_each(|side| side.reverse());
            forest.trim(&mut sides, end);
        }
    }
    let visible_children = |mut side: Vec<Part<'f>>| {
        let mut children = Vec::new();
        while let Some(&(node, symbols)) = side.last() {
            if forest.is_hidden(node) {
                forest.open(&mut side, End::Back);
            } else {
                children.push(ForestNode::new(forest, node, symbols[0]).inside(owner));
                side.pop();
            }
        }
        children.reverse();
        children
    };
    let sides: Vec<_> = sides.into_iter().map(visible_children).collect();
    let spans = sides.iter().flatten().map(|child| child.span());
    let cover = |a: Span, b: Span| Span::new(a.start().min(b.start()), a.end().max(b.end()));
    let covered = spans.clone().filter(|span| !span.is_empty()).reduce(cover);
    let span = covered.or(spans.min()).unwrap_or(owner.span());
    Dispute {
        span,
        location: forest.location(span.start()),
        sides,
    }
}

impl<'f> Forest<'f> {
    /// The children of a part from left to right. A symbol node takes packed node `choice`.
    fn parts(&self, part: Part<'f>, choice: usize) -> Vec<Part<'f>> {
        let mut parts = Vec::new();
        match self.sppf.get(part.0) {
            Stored::Token(..) => {}
            Stored::Rule(rule) => {
                parts.extend(self.entry_parts(part.0, rule));
                parts.reverse();
            }
            Stored::Symbol(_, packed) => parts.extend(self.packed_parts(part, packed.get(choice))),
        }
        parts.retain(|part| part.0 != NodeId::NONE);
        parts
    }

    /// Replaces the hidden part on top of a side by its children. On a loop it takes the first packed
    /// node that leads to lower ranks, so that opening comes to an end.
    fn open(&self, side: &mut Vec<Part<'f>>, end: End) {
        let Some(part) = side.pop() else { return };
        let components = self.components();
        let choice = components.member(part.0).and_then(|member| {
            let is_lower = |child| {
                let child = components.fellow_member(member, child);
                child.is_none_or(|child| child.rank < member.rank)
            };
            let mut packed = self.sppf.packed_nodes(part.0).iter();
            packed.position(|one| is_lower(one.left) && is_lower(one.rest))
        });
        let parts = self.parts(part, choice.unwrap_or(0));
        match end {
            End::Front => side.extend(parts.iter().rev()),
            End::Back => side.extend(parts),
        }
    }

    /// Removes what all sides share at one end. The longest hidden part is opened first, so that a
    /// long list that they have in common is removed as one node.
    fn trim(&self, sides: &mut [Vec<Part<'f>>], end: End) {
        let top = |side: &Vec<Part>| {
            let &(node, symbols) = side.last()?;
            Some((node, (!self.is_hidden(node)).then(|| symbols[0])))
        };
        loop {
            let first = top(&sides[0]);
            if first.is_some() && sides.iter().all(|side| top(side) == first) {
                sides.iter_mut().for_each(|side| _ = side.pop());
                continue;
            }
            let hidden = sides.iter_mut().filter_map(|side| {
                let &(node, _) = side.last().filter(|part| self.is_hidden(part.0))?;
                Some(((self.span_of(node).range().len(), node), side))
            });
            match hidden.max_by_key(|&(size, _)| size) {
                Some((_, side)) => self.open(side, end),
                None => return,
            }
        }
    }
}
