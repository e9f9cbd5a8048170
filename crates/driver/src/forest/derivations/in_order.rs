//! Derivations in the order of the listing, each made from the one before.
//!
//! The next derivation differs first at the last symbol node that has a packed node left to take. So
//! the steps before that node stay, and the walk resumes there with the stack that it had then.

use forkline_table::LimitError;

use super::DerivationStep;
use super::small_trees::SmallTrees;
use super::stack::Mark;
use super::walk::{Choice, Walk};
use crate::forest::Forest;
use crate::forest::loops::{Unroller, Visits};
use crate::forest::sppf::{NodeId, Sppf};

pub(super) struct InOrder<'f> {
    sppf: &'f Sppf,
    /// A copy without loops, which is walked instead where the unroller could meet a dead end.
    unrolled: Option<Sppf>,
    /// `None` if the walk meets no loop.
    unroller: Option<Unroller<'f>>,
    walk: Walk<Visits>,
    /// In the order of the walk.
    open: Vec<OpenChoice>,
    walks: u64,
}

/// A symbol node with a packed node left to take, and the state of the walk as it came there.
struct OpenChoice {
    node: NodeId,
    visits: Visits,
    next: usize,
    steps: usize,
    pending: Mark,
    unroller_size: usize,
}

impl<'f> InOrder<'f> {
    pub(super) fn new(forest: &'f Forest<'f>, unroll: u32) -> Result<Self, LimitError> {
        forest.sppf.make()?;
        let (mut unrolled, mut unroller) = (None, None);
        if forest.has_loops_and_duplicates() {
            unrolled = Some(forest.unrolled(unroll)?);
        } else if !forest.components().is_empty() {
            unroller = Some(Unroller::new(forest.components(), unroll));
        }
        let mut walk = Walk::new(forest);
        let start = OpenChoice {
            node: unrolled.as_ref().unwrap_or(&forest.sppf).root(),
            visits: Visits::default(),
            next: 0,
            steps: 0,
            pending: walk.pending.mark(),
            unroller_size: 0,
        };
        Ok(Self {
            sppf: &forest.sppf,
            unrolled,
            unroller,
            walk,
            open: vec![start],
            walks: 0,
        })
    }

    pub(super) fn has_next(&self) -> bool {
        !self.open.is_empty()
    }

    /// Turns the steps of the last derivation into those of the next, if there is one, and says how
    /// many of them stayed.
    pub(super) fn advance(
        &mut self,
        steps: &mut Vec<DerivationStep>,
    ) -> Result<Option<usize>, LimitError> {
        let Some(resumed) = self.open.pop() else {
            return Ok(None);
        };
        steps.truncate(resumed.steps);
        self.walk.pending.restore(resumed.pending);
        let sppf = self.unrolled.as_ref().unwrap_or(self.sppf);
        self.walks += 1;
        if self.walks == 2 {
            // A caller that wants one derivation pays for no table.
            self.walk.small_trees = SmallTrees::new(sppf);
        }
        let (start, open) = ((resumed.node, resumed.visits), &mut self.open);
        // Only the first node of the walk passes over any packed nodes.
        let mut from = resumed.next;
        match &mut self.unroller {
            None => self.walk.run(sppf, start, steps, |choice| {
                let index = std::mem::take(&mut from);
                if index + 1 < choice.packed.len() {
                    open.push(OpenChoice::new(choice, index + 1, 0));
                }
                (index, Default::default())
            })?,
            Some(unroller) => {
                unroller.truncate(resumed.unroller_size);
                self.walk.run(sppf, start, steps, |choice| {
                    let (from, size) = (std::mem::take(&mut from), unroller.size());
                    let place = (choice.node, choice.state);
                    let mut allowed = unroller.allowed(place, choice.packed, from, |_| true);
                    let first = allowed.next().expect("no walk enters a dead end");
                    let next = allowed.next().map(|(next, _)| next);
                    drop(allowed);
                    open.extend(next.map(|next| OpenChoice::new(choice, next, size)));
                    first
                })?;
            }
        }
        Ok(Some(resumed.steps))
    }
}

impl OpenChoice {
    #[inline]
    fn new(choice: Choice<Visits>, next: usize, unroller_size: usize) -> Self {
        Self {
            node: choice.node,
            visits: choice.state,
            next,
            steps: choice.steps,
            pending: choice.pending.mark(),
            unroller_size,
        }
    }
}
