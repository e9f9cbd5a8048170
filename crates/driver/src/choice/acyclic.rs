//! Every reading that Lark shows with `ambiguity="explicit"`.
//!
//! Lark walks its forest depth first, and leaves out a reading that leads back to a node on its path. A
//! reading that has once been finished stays as it is, wherever the walk meets it again. So what a
//! node holds depends on the path to it, and the result has no cycles.

use std::ops::Range;

use forkline_table::{Grammar, Limit, LimitError, Limits, RuleId};
use rustc_hash::FxHashSet;

use super::readings::{Child, NodeId, Readings};
use crate::{Token, interrupt};

/// A binarised forest. A node is a range of [`members`](Self::members).
#[derive(Debug, Default)]
pub struct AcyclicForest {
    /// In the order in which Lark finishes them, so children come first.
    pub readings: Vec<PackedReading>,
    /// Indices into `readings`; those of each node in Lark's order of preference.
    pub members: Vec<u32>,
    /// The start symbol's node.
    pub root: Range<usize>,
}

/// One way to derive a nonterminal, or the first symbols of a rule.
#[derive(Clone, Debug)]
pub struct PackedReading {
    /// The plain rule that it completes; `None` for the first symbols of one.
    pub rule: Option<RuleId>,
    /// The node of the symbols before the last. It is empty if there are none.
    pub head: Range<usize>,
    /// The last symbol.
    pub last: LastChild,
}

/// What a reading ends with.
#[derive(Clone, Debug)]
pub enum LastChild {
    /// The rule is empty.
    Nothing,
    /// A terminal.
    Token(Token),
    /// A nonterminal.
    Node(Range<usize>),
}

/// A node on the path of the walk.
struct Visit {
    node: NodeId,
    /// The readings still to try. The first is being tried.
    readings: Range<usize>,
    /// The head of that reading, once it is done.
    head: Option<Range<usize>>,
}

struct Walk<'r> {
    found: &'r Readings,
    forest: AcyclicForest,
    /// For each reading that was found, its index in `forest` once it is finished.
    finished: Vec<Option<u32>>,
    /// A chart can find one reading twice.
    is_repeat: Vec<bool>,
    /// The nodes all of whose readings are finished, which no further visit can change.
    whole: Vec<Option<Range<usize>>>,
}

impl AcyclicForest {
    pub(super) fn new(
        found: &Readings,
        grammar: &Grammar,
        limits: Limits,
    ) -> Result<Self, LimitError> {
        let mut walk = Walk::new(found);
        let mut is_on_path = vec![false; found.node_count()];
        is_on_path[found.root().index()] = true;
        let mut path = vec![walk.visit(found.root())];
        // The node that the walk has just left. It is empty if all its readings lead back.
        let mut left: Option<Range<usize>> = None;
        let (mut steps, free_steps) = (0_u64, 8 * found.all().len() as u64);
        while let Some(visit) = path.last_mut() {
            // What leads back is tried again on each path, which can be exponential.
            steps += 1;
            limits.check(Limit::Expansion, steps.saturating_sub(free_steps))?;
            let Some(index) = visit.readings.clone().next() else {
                interrupt::tick();
                is_on_path[visit.node.index()] = false;
                left = Some(walk.close(visit.node));
                path.pop();
                continue;
            };
            if walk.finished[index].is_some() || walk.is_repeat[index] {
                visit.try_next();
                continue;
            }
            let reading = found.all()[index];
            let child = match reading.children()[usize::from(visit.head.is_some())] {
                Child::Nothing => LastChild::Nothing,
                Child::Token(index) => LastChild::Token(found.token(index)),
                Child::Node(node) if is_on_path[node.index()] => LastChild::Node(0..0),
                Child::Node(node) => match left.take().or(walk.whole[node.index()].clone()) {
                    Some(members) => LastChild::Node(members),
                    None => {
                        is_on_path[node.index()] = true;
                        path.push(walk.visit(node));
                        continue;
                    }
                },
            };
            match (visit.head.take(), child) {
                (_, LastChild::Node(members)) if members.is_empty() => visit.try_next(),
                (None, LastChild::Node(members)) => visit.head = Some(members),
                (None, _) => visit.head = Some(0..0),
                (Some(head), last) => {
                    let rule = found.expansion(grammar, reading).map(|it| it.rule);
                    let readings = &mut walk.forest.readings;
                    walk.finished[index] = Some(readings.len() as u32);
                    readings.push(PackedReading { rule, head, last });
                    visit.try_next();
                }
            }
        }
        walk.forest.root = left.unwrap_or_default();
        Ok(walk.forest)
    }
}

impl<'r> Walk<'r> {
    fn new(found: &'r Readings) -> Self {
        let mut is_repeat = Vec::with_capacity(found.all().len());
        for readings in found.all().chunk_by(|a, b| a.node == b.node) {
            let (mut seen, is_alone) = (FxHashSet::default(), readings.len() == 1);
            is_repeat.extend(
                readings
                    .iter()
                    .map(|it| !is_alone && !seen.insert(it.children())),
            );
        }
        Self {
            found,
            forest: AcyclicForest::default(),
            finished: vec![None; found.all().len()],
            is_repeat,
            whole: vec![None; found.node_count()],
        }
    }

    fn visit(&self, node: NodeId) -> Visit {
        Visit {
            node,
            readings: self.found.of(node),
            head: None,
        }
    }

    /// Makes a node of those of its readings that are finished.
    fn close(&mut self, node: NodeId) -> Range<usize> {
        let (members, mut readings) = (&mut self.forest.members, self.found.of(node));
        let first = members.len();
        members.extend(self.finished[readings.clone()].iter().flatten());
        if readings.all(|index| self.finished[index].is_some() || self.is_repeat[index]) {
            self.whole[node.index()] = Some(first..members.len());
        }
        first..members.len()
    }
}

impl Visit {
    fn try_next(&mut self) {
        self.readings.start += 1;
        self.head = None;
    }
}
