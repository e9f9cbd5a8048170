//! How generated accessors find children.
//!
//! Only a repetition takes a body's positions out of order. So the children of any part that lies
//! within no further repetition are found by binary search, however long the lists beside them are.

use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::ops::Range;

use forkline_table::RuleId;

use super::tree::Mark;
use super::{Node, Source, View};

/// These methods are for generated code. A *rule* is the index of a written rule, and a *position*
/// counts the symbols in its body from 0. Lists of either are ascending. With numbers that do not suit
/// the node, the methods may panic.
impl<'t> Node<'t> {
    /// The rule that made it.
    #[inline]
    pub fn rule(self) -> u32 {
        self.mark(self.index).rule
    }

    /// Its position in its parent. A group gives that of its first child.
    #[inline]
    pub fn position(self) -> u32 {
        self.position
    }

    /// Whether it is the node of one of these rules of `source`.
    pub fn is(self, source: &Source, rules: &[u32]) -> bool {
        !self.is_group && self.marked.fingerprint == source.fingerprint && self.is_one_of(rules)
    }

    /// Whether it has exactly one child.
    #[inline]
    pub fn has_one_child(self) -> bool {
        self.indices().len() == 1
    }

    /// The same node, with its positions counted from `first`, where alternatives share one view.
    #[must_use]
    pub fn counting_from(self, first: u32) -> Self {
        Self {
            offset: first,
            ..self
        }
    }

    /// Goes down through the nodes of `units` that have one child, and through those of `brackets` to
    /// their second child.
    #[must_use]
    pub fn look_through(mut self, units: &[u32], brackets: &[u32]) -> Self {
        loop {
            self = if self.has_one_child() && self.is_one_of(units) {
                self.child(self.first)
            } else if self.is_one_of(brackets) {
                self.child(self.first + 1)
            } else {
                return self;
            }
        }
    }

    /// Its own view.
    pub fn view<V: View<'t>>(self) -> V {
        V::wrap(self)
    }

    /// The child at one of these positions.
    pub fn one<V: View<'t>>(self, positions: &[u32]) -> V {
        self.optional(positions).expect(CHECKED)
    }

    /// The child at one of these positions, if there is one.
    pub fn optional<V: View<'t>>(self, positions: &[u32]) -> Option<V> {
        positions.iter().find_map(|&position| {
            let index = self.first_from(position);
            let is_there = index < self.end && self.position_of(index) == position;
            is_there.then(|| V::wrap(self.child(index)))
        })
    }

    /// The children at these positions, whose repetitions lie `within` that range.
    pub fn many<V: View<'t>>(self, within: Range<u32>, positions: &'static [u32]) -> Iter<'t, V> {
        Iter {
            rest: self.narrowed(within),
            positions: Some(positions),
            item: PhantomData,
        }
    }

    /// The group at these positions.
    pub fn group<V: View<'t>>(self, positions: Range<u32>) -> V {
        self.optional_group(positions).expect(CHECKED)
    }

    /// The group at these positions, if it has children.
    pub fn optional_group<V: View<'t>>(self, positions: Range<u32>) -> Option<V> {
        let indices = self.narrowed(positions).indices();
        (!indices.is_empty()).then(|| V::wrap(self.group_of(indices, self.depth)))
    }

    /// A group for each copy of the repetition at these positions.
    pub fn groups<V: View<'t>>(self, positions: Range<u32>) -> Iter<'t, V> {
        Iter {
            rest: self.narrowed(positions),
            positions: None,
            item: PhantomData,
        }
    }

    /// The elements of a list that is written by recursion. `elements` has the rule and the position
    /// of each. This node is the list, or else its only element.
    pub fn list<V: View<'t>>(self, elements: &[(u32, u32)]) -> std::vec::IntoIter<V> {
        let grammar = self.marked.tree.grammar().as_written();
        let lhs = |rule: u32| grammar.rule(RuleId::new(rule as usize)).lhs();
        let is_list =
            |it: &Self| it.rule() != Mark::NO_RULE && lhs(it.rule()) == lhs(elements[0].0);
        let list = std::iter::successors(Some(self), |it| it.parent()).find(is_list);
        let (mut pending, mut found) = (vec![list.expect(CHECKED)], Vec::new());
        while let Some(node) = pending.pop() {
            if is_list(&node) {
                let is_element = |it: &Self| elements.contains(&(node.rule(), it.position));
                pending.extend(
                    node.children()
                        .rev()
                        .filter(|it| is_list(it) || is_element(it)),
                );
            } else {
                found.push(V::wrap(node));
            }
        }
        found.into_iter()
    }
}

const CHECKED: &str = "the tree was checked against the rule's body";

impl Node<'_> {
    #[inline]
    fn mark(self, index: u32) -> Mark {
        self.marked.marks[index as usize]
    }

    #[inline]
    fn is_one_of(self, rules: &[u32]) -> bool {
        rules.binary_search(&self.rule()).is_ok()
    }

    #[inline]
    fn position_of(self, index: u32) -> u32 {
        self.mark(index).reading.position + self.offset
    }

    #[inline]
    fn child(self, index: u32) -> Self {
        Self {
            position: self.position_of(index),
            ..Self::at(self.marked, index)
        }
    }

    /// The index of the first child at `position` or after it.
    #[inline]
    fn first_from(self, position: u32) -> u32 {
        let marks = &self.marked.marks[self.first as usize..self.end as usize];
        let is_before = |mark: &Mark| mark.reading.position + self.offset < position;
        self.first + marks.partition_point(is_before) as u32
    }

    fn narrowed(self, positions: Range<u32>) -> Self {
        Self {
            first: self.first_from(positions.start),
            end: self.first_from(positions.end),
            ..self
        }
    }

    fn group_of(self, indices: Range<u32>, depth: u32) -> Self {
        Self {
            first: indices.start,
            end: indices.end,
            is_group: true,
            depth,
            position: self.position_of(indices.start),
            ..self
        }
    }

    /// Whether a child starts a copy of a repetition that lies directly within this node.
    fn starts_copy(self, index: u32) -> bool {
        self.mark(index).reading.continued <= self.depth
    }
}

/// The views in a repetition, from left to right.
#[derive(Clone)]
#[must_use = "iterators are lazy"]
pub struct Iter<'t, V> {
    /// With only the children that have not been passed.
    rest: Node<'t>,
    /// Those of the children to give; `None` to give each copy as a group.
    positions: Option<&'static [u32]>,
    item: PhantomData<fn() -> V>,
}

impl<'t, V: View<'t>> Iter<'t, V> {
    /// Whether a child is an item, or the start of one.
    fn starts_item(&self, index: u32) -> bool {
        match self.positions {
            Some(positions) => positions
                .binary_search(&self.rest.position_of(index))
                .is_ok(),
            None => self.rest.starts_copy(index),
        }
    }

    fn item(&self, indices: Range<u32>) -> V {
        V::wrap(match self.positions {
            Some(_) => self.rest.child(indices.start),
            None => self.rest.group_of(indices, self.rest.depth + 1),
        })
    }
}

impl<'t, V: View<'t>> Iterator for Iter<'t, V> {
    type Item = V;

    fn next(&mut self) -> Option<V> {
        let mut starts = self.rest.indices().filter(|&it| self.starts_item(it));
        let (start, end) = (starts.next()?, starts.next().unwrap_or(self.rest.end));
        self.rest.first = end;
        Some(self.item(start..end))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.rest.indices().len()))
    }

    fn last(mut self) -> Option<V> {
        self.next_back()
    }
}

impl<'t, V: View<'t>> DoubleEndedIterator for Iter<'t, V> {
    fn next_back(&mut self) -> Option<V> {
        let start = self.rest.indices().rfind(|&it| self.starts_item(it))?;
        let end = std::mem::replace(&mut self.rest.end, start);
        Some(self.item(start..end))
    }
}

impl<'t, V: View<'t>> FusedIterator for Iter<'t, V> {}

impl<'t, V: View<'t> + fmt::Debug> fmt::Debug for Iter<'t, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
