//! Backtracking for a walk that cannot be resumed, such as that over the hidden nodes of one
//! alternative: each walk repeats the one before up to its last open choice.

use forkline_table::LimitError;

use super::Derivation;
use super::walk::Walk;
use crate::forest::Forest;
use crate::forest::loops::{Unroller, Visits};
use crate::forest::sppf::{NodeId, PackedNodes};

/// The choices of one walk. Successive walks make all sequences of choices, in lexicographic order.
///
/// Each walk starts afresh from the root. That costs no more than the tree that it yields.
#[derive(Clone, Default)]
pub(crate) struct Backtracker {
    points: Vec<ChoicePoint>,
    /// How many of the points this walk has passed.
    passed: usize,
    has_started: bool,
}

/// A symbol node with several packed nodes, as a walk meets it.
#[derive(Clone, Copy)]
struct ChoicePoint {
    chosen: usize,
    next: Option<usize>,
}

impl Backtracker {
    /// Gets ready for the next walk, and says whether there is one.
    pub(crate) fn advance(&mut self) -> bool {
        self.passed = 0;
        if !std::mem::replace(&mut self.has_started, true) {
            return true;
        }
        while let Some(point) = self.points.last_mut() {
            if let Some(next) = point.next {
                point.chosen = next;
                return true;
            }
            self.points.pop();
        }
        false
    }

    /// The index of the packed node that this walk takes at `node`, and the visits that its children
    /// start from. On a loop, it passes over those that `unroller` forbids.
    #[inline]
    pub(crate) fn choose(
        &mut self,
        unroller: &mut Unroller,
        place: (NodeId, Visits),
        packed: PackedNodes,
        follow: impl Fn(NodeId) -> bool,
    ) -> (usize, [Visits; 2]) {
        let has_choice = packed.len() > 1;
        let point = self.points.get(self.passed).filter(|_| has_choice);
        let from = point.map_or(0, |point| point.chosen);
        let mut allowed = unroller.allowed(place, packed, from, follow);
        let (chosen, visits) = allowed.next().expect("no walk enters a dead end");
        if !has_choice {
            return (chosen, visits);
        }
        let next = allowed.next().map(|(next, _)| next);
        match self.points.get_mut(self.passed) {
            Some(point) => point.next = next,
            None => self.points.push(ChoicePoint { chosen, next }),
        }
        self.passed += 1;
        (chosen, visits)
    }

    /// Makes one walk from `root`, and appends its tree to a derivation.
    pub(crate) fn walk(
        &mut self,
        forest: &Forest,
        root: NodeId,
        unroll: u32,
        to: &mut Derivation,
    ) -> Result<(), LimitError> {
        let mut unroller = Unroller::new(forest.components(), unroll);
        let start = (root, Visits::default());
        Walk::new(forest).run(&forest.sppf, start, &mut to.steps, |at| {
            self.choose(&mut unroller, (at.node, at.state), at.packed, |_| true)
        })
    }
}
