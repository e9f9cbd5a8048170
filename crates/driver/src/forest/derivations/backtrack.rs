//! Listing trees by backtracking: each walk repeats the one before up to its last open choice.

use forkline_table::LimitError;

use super::Derivation;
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
        (node, visits): (NodeId, Visits),
        packed: PackedNodes,
        follow: impl Fn(NodeId) -> bool,
    ) -> (usize, [Visits; 2]) {
        let Some(visits) = unroller.enter(node, visits) else {
            return self.pick(packed.len(), |_| Some(Default::default()));
        };
        let allow = |index| unroller.descend(node, packed.get(index), visits, &follow);
        self.pick(packed.len(), allow)
    }

    /// This walk's choice below `count`, and what `allow` says of it. One at least must be allowed.
    #[inline(always)]
    fn pick<T>(&mut self, count: usize, mut allow: impl FnMut(usize) -> Option<T>) -> (usize, T) {
        let mut first_from = |from| (from..count).find_map(|index| Some((index, allow(index)?)));
        if count == 1 {
            return first_from(0).expect("no walk enters a dead end");
        }
        let from = self.points.get(self.passed).map_or(0, |point| point.chosen);
        let (chosen, value) = first_from(from).expect("no walk enters a dead end");
        let next = first_from(chosen + 1).map(|(next, _)| next);
        match self.points.get_mut(self.passed) {
            Some(point) => point.next = next,
            None => self.points.push(ChoicePoint { chosen, next }),
        }
        self.passed += 1;
        (chosen, value)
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
        forest.push_steps(&forest.sppf, root, &mut to.steps, |node, packed, visits| {
            self.choose(&mut unroller, (node, visits), packed, |_| true)
        })
    }
}
