//! What the general path notes down when someone wants to see it work.

use forkline_table::{Action, TerminalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::stack::{EdgeId, GraphSize, VertexId};
use crate::Token;

/// How far the reductions by one item have got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Progress {
    pub(super) item: u32,
    pub(super) vertex: VertexId,
}

/// A [`Progress`] within one pass of the reducer.
type Stage = (u32, Progress);

#[derive(Clone, Copy, Debug)]
pub(crate) struct WatchedStep {
    pub(crate) top: VertexId,
    pub(crate) terminal: TerminalId,
    pub(crate) action: Action,
    pub(crate) size: GraphSize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Watcher {
    pub(crate) steps: Vec<WatchedStep>,
    /// For each level, where the token before it ends and the lookaheads that it tried.
    pub(crate) levels: Vec<(u32, Vec<Token>)>,
    pub(crate) shifted: FxHashMap<EdgeId, Token>,
    pass: u32,
    /// For each stage, the edges that led to it and the stages that they were taken from.
    arrivals: FxHashMap<Stage, Vec<(EdgeId, Progress)>>,
    made_by: FxHashMap<EdgeId, Stage>,
    crossings: usize,
}

impl Watcher {
    pub(super) fn begin_pass(&mut self) {
        self.pass += 1;
    }

    pub(super) fn crossed(&mut self, from: Progress, edge: EdgeId, to: Progress) {
        self.crossings += 1;
        self.arrivals
            .entry((self.pass, to))
            .or_default()
            .push((edge, from));
    }

    pub(super) fn completed(&mut self, progress: Progress, edge: EdgeId) {
        self.made_by.insert(edge, (self.pass, progress));
    }

    pub(super) fn step(
        &mut self,
        top: VertexId,
        terminal: TerminalId,
        action: Action,
        size: GraphSize,
    ) {
        self.steps.push(WatchedStep {
            top,
            terminal,
            action,
            size,
        });
    }

    pub(super) fn bytes(&self) -> usize {
        const MAP_ENTRY: usize = 160;
        size_of_val(&*self.steps)
            + self.crossings * size_of::<(EdgeId, Progress)>()
            + self.arrivals.len() * MAP_ENTRY
    }

    /// `edges`, and all edges that were popped to make them.
    pub(crate) fn with_popped(&self, mut edges: Vec<EdgeId>) -> FxHashSet<EdgeId> {
        let mut found = FxHashSet::default();
        let mut seen = FxHashSet::default();
        let mut stages = Vec::new();
        while let Some(edge) = edges.pop() {
            if found.insert(edge) {
                stages.extend(self.made_by.get(&edge).copied());
            }
            while let Some(stage) = stages.pop() {
                if seen.insert(stage) {
                    for &(edge, from) in self.arrivals.get(&stage).into_iter().flatten() {
                        edges.push(edge);
                        stages.push((stage.0, from));
                    }
                }
            }
        }
        found
    }
}
