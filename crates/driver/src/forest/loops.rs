//! Where a forest goes round without consuming input.
//!
//! The nodes of a strongly connected component all cover one stretch, and a path that leaves a
//! component never returns. So all that a path must remember is how often it has met each member
//! of the component that it is in.

use std::ops::Range;

use forkline_table::{NonterminalId, RuleId, Span};

use super::Forest;
use super::skeleton::{Skeleton, packings};
use super::sppf::{NodeId, Sppf, SymbolNode};

/// Rules that can go round for ever over one stretch of the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop {
    span: Span,
    rules: Vec<RuleId>,
    nonterminals: Vec<NonterminalId>,
}

impl Loop {
    /// The stretch that stays the same on each round.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The rules that lead round, ascending.
    pub fn rules(&self) -> &[RuleId] {
        &self.rules
    }

    /// The nonterminals that derive themselves, ascending.
    pub fn nonterminals(&self) -> &[NonterminalId] {
        &self.nonterminals
    }
}

impl Forest<'_> {
    /// What makes the count infinite, by position. Empty if it is finite.
    ///
    /// ```
    /// # use forkline::{Grammar, Parser, RuleId};
    /// let parser = Parser::new(&Grammar::read("S -> S | a")?)?;
    /// let forest = parser.parse("a")?;
    /// assert!(forest.count()?.is_infinite());
    /// assert_eq!(forest.loops()[0].rules(), [RuleId::new(1)]);
    /// # Ok::<(), forkline::Error>(())
    /// ```
    pub fn loops(&self) -> Vec<Loop> {
        let components = self.components();
        let describe = |members: &[Member]| {
            let (mut rules, mut nonterminals) = (Vec::new(), Vec::new());
            let mut span = Span::default();
            for member in members.iter().filter(|member| member.is_nonterminal) {
                span = self.span_of(member.node);
                nonterminals.push(self.sppf.nodes[member.node.index()].nonterminal);
                for packing in packings(&self.sppf, member.node).iter() {
                    let stays = |child| components.member_beside(member, child).is_some();
                    if stays(packing.left) || stays(packing.rest) {
                        rules.push(packing.rule);
                    }
                }
            }
            rules.sort_unstable();
            rules.dedup();
            nonterminals.sort_unstable();
            nonterminals.dedup();
            Loop {
                span,
                rules,
                nonterminals,
            }
        };
        let members = components
            .members
            .chunk_by(|a, b| a.component == b.component);
        let mut loops: Vec<Loop> = members.map(describe).collect();
        loops.sort_by(|a, b| (a.span, &a.rules).cmp(&(b.span, &b.rules)));
        loops.dedup();
        loops
    }
}

/// A packed node on a loop.
pub(super) struct Member {
    pub(super) node: NodeId,
    /// Its component, as a stretch of all members.
    pub(super) component: Range<usize>,
    /// Its place in its component. It has a tree that holds only members of lower ranks.
    pub(super) rank: usize,
    /// False for the last symbols of a rule, which may repeat as often as their parents let them.
    pub(super) is_nonterminal: bool,
    /// Whether one of its packings has no child in the component.
    pub(super) has_exit: bool,
    /// The members that it is a child of, each with the other child, or else itself again.
    parents: Vec<(usize, usize)>,
}

impl Member {
    /// How often it is a child within its component.
    pub(super) fn inner_uses(&self) -> usize {
        self.parents.len()
    }
}

/// The strongly connected components of a forest that have a cycle.
pub(super) struct Components {
    members: Vec<Member>,
    /// For each packed node, its place among the members; empty if there are none.
    places: Vec<u32>,
}

impl Components {
    pub(super) const NONE: &Self = &Self {
        members: Vec::new(),
        places: Vec::new(),
    };

    pub(super) fn new(sppf: &Sppf, skeleton: &Skeleton) -> Self {
        let mut this = Self {
            members: Vec::new(),
            places: Vec::new(),
        };
        for stretch in &skeleton.loops {
            this.places.resize(sppf.nodes.len(), u32::MAX);
            let component = this.members.len()..this.members.len() + stretch.len();
            for &vertex in &skeleton.order[stretch.clone()] {
                let node = skeleton.node(vertex).expect("no entry lies on a loop");
                this.places[node.index()] = this.members.len() as u32;
                this.members.push(Member {
                    node,
                    component: component.clone(),
                    rank: 0,
                    is_nonterminal: sppf.nodes[node.index()].nonterminal
                        != SymbolNode::INTERMEDIATE,
                    has_exit: false,
                    parents: Vec::new(),
                });
            }
            for parent in component.clone() {
                this.connect(sppf, parent);
            }
            for (rank, place) in this.derivable(component, |_| true).into_iter().enumerate() {
                this.members[place].rank = rank;
            }
        }
        this
    }

    fn connect(&mut self, sppf: &Sppf, parent: usize) {
        for packing in packings(sppf, self.members[parent].node).iter() {
            let component = &self.members[parent].component;
            let inside = |child| self.place(child).filter(|place| component.contains(place));
            match (inside(packing.left), inside(packing.rest)) {
                (None, None) => self.members[parent].has_exit = true,
                (Some(only), None) | (None, Some(only)) => {
                    self.members[only].parents.push((parent, only));
                }
                (Some(left), Some(rest)) => {
                    self.members[left].parents.push((parent, rest));
                    self.members[rest].parents.push((parent, left));
                }
            }
        }
    }

    /// The places of the members that have a tree made only of allowed members, children first.
    pub(super) fn derivable(
        &self,
        component: Range<usize>,
        is_allowed: impl Fn(&Member) -> bool,
    ) -> Vec<usize> {
        let first = component.start;
        let is_leaf = |member: &Member| member.has_exit && is_allowed(member);
        let mut is_found: Vec<bool> = self.members[component.clone()]
            .iter()
            .map(is_leaf)
            .collect();
        let mut found: Vec<usize> = component.filter(|place| is_found[place - first]).collect();
        let mut next = 0;
        while let Some(&child) = found.get(next) {
            next += 1;
            for &(parent, sibling) in &self.members[child].parents {
                if !is_found[parent - first]
                    && is_found[sibling - first]
                    && is_allowed(&self.members[parent])
                {
                    is_found[parent - first] = true;
                    found.push(parent);
                }
            }
        }
        found
    }

    pub(super) fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    #[inline]
    pub(super) fn place(&self, node: NodeId) -> Option<usize> {
        let place = *self.places.get(node.index())?;
        (node.is_symbol() && place != u32::MAX).then_some(place as usize)
    }

    #[inline]
    pub(super) fn member(&self, node: NodeId) -> Option<&Member> {
        self.place(node).map(|place| &self.members[place])
    }

    /// The member that `node` is, if it is in the same component as `other`.
    pub(super) fn member_beside(&self, other: &Member, node: NodeId) -> Option<&Member> {
        self.member(node)
            .filter(|member| member.component == other.component)
    }
}
