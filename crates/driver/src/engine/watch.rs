//! The sink that notes each step of the general path, for traces and for pictures of the stack graph.

use forkline_table::{Action, RuleId, Table, TerminalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::gss::{EdgeId, GraphSize, Gss, Labels, VertexId};
use super::sink::{ItemAt, Sink};
use crate::Token;
use crate::source::Lexeme;

/// How far a reduction had got, and in which pass of the reducer.
type Stage = (u32, ItemAt);

#[derive(Clone, Copy, Debug)]
pub(crate) struct WatchedStep {
    pub(crate) top: VertexId,
    pub(crate) terminal: TerminalId,
    pub(crate) action: Action,
    /// Of the graph after the step.
    pub(crate) size: GraphSize,
}

#[derive(Debug, Default)]
pub(crate) struct Watch {
    pub(crate) steps: Vec<WatchedStep>,
    /// For each level, where the token before it ends and the lookaheads that it tried.
    pub(crate) levels: Vec<(u32, Vec<Token>)>,
    pub(crate) shifted: FxHashMap<EdgeId, Token>,
    pass: u32,
    lookaheads: Vec<TerminalId>,
    /// For each stage, the edges that led to it and the stages that they were taken from.
    led_to: FxHashMap<Stage, Vec<(EdgeId, ItemAt)>>,
    /// For each edge over a nonterminal, the last stage of the reductions that made it.
    made_by: FxHashMap<EdgeId, Stage>,
    pops: usize,
}

impl Watch {
    /// The edges of all stacks under `tops`, and all edges that were popped to make those.
    pub(crate) fn live_edges(&self, gss: &Gss, mut tops: Vec<VertexId>) -> FxHashSet<EdgeId> {
        let (mut edges, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(node) = tops.pop() {
            if seen.insert(node) {
                edges.extend(gss.edges(node).map(|(edge, _)| edge));
                tops.extend(gss.under(node));
            }
        }
        let (mut live, mut stages, mut seen) =
            (FxHashSet::default(), Vec::new(), FxHashSet::default());
        while let Some(edge) = edges.pop() {
            if live.insert(edge) {
                stages.extend(self.made_by.get(&edge).copied());
            }
            while let Some(stage) = stages.pop() {
                if seen.insert(stage) {
                    for &(edge, from) in self.led_to.get(&stage).into_iter().flatten() {
                        edges.push(edge);
                        stages.push((stage.0, from));
                    }
                }
            }
        }
        live
    }

    fn step(&mut self, gss: &Gss, top: VertexId, terminal: TerminalId, action: Action) {
        self.steps.push(WatchedStep {
            top,
            terminal,
            action,
            size: gss.size(),
        });
    }
}

impl Labels for Watch {}

impl Sink for Watch {
    fn bytes(&self) -> usize {
        /// An entry in each map, with its spare room and its vector's first allocation.
        const A_STAGE: usize = 160;
        size_of_val(&*self.steps)
            + self.pops * size_of::<(EdgeId, ItemAt)>()
            + self.led_to.len() * A_STAGE
    }

    fn begin_level(&mut self, gss: &Gss) {
        self.levels.push((gss.last_end(), Vec::new()));
    }

    fn begin_attempt(&mut self, _: &Gss, lexemes: &[Lexeme]) {
        if let Some((_, tried)) = self.levels.last_mut() {
            tried.extend(lexemes.iter().map(|lexeme| lexeme.token));
        }
    }

    fn begin_pass(&mut self, lookaheads: &[TerminalId]) {
        self.pass += 1;
        lookaheads.clone_into(&mut self.lookaheads);
    }

    /// The nodes of an attempt that failed stay, so that they can be shown.
    fn abandon(&mut self, _: &mut Gss, _: GraphSize) {}

    fn wants_duplicates(&self) -> bool {
        true
    }

    fn popped(&mut self, from: ItemAt, edge: EdgeId, to: ItemAt) {
        self.pops += 1;
        let ways = self.led_to.entry((self.pass, to)).or_default();
        ways.push((edge, from));
    }

    fn reduced(
        &mut self,
        table: &Table,
        gss: &Gss,
        top: VertexId,
        rule: RuleId,
        at: ItemAt,
        edge: Option<EdgeId>,
    ) {
        self.made_by
            .extend(edge.map(|edge| (edge, (self.pass, at))));
        let action = Action::Reduce(rule);
        let state = gss.state(top);
        let asks_for_it = |&&next: &&TerminalId| table.actions(state, next).any(|it| it == action);
        if let Some(&terminal) = self.lookaheads.iter().find(asks_for_it) {
            self.step(gss, top, terminal, action);
        }
    }

    fn moved(
        &mut self,
        gss: &Gss,
        top: VertexId,
        token: Token,
        action: Action,
        edge: Option<EdgeId>,
    ) {
        self.shifted.extend(edge.map(|edge| (edge, token)));
        self.step(gss, top, token.terminal, action);
    }
}
