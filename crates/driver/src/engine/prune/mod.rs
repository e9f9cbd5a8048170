//! Dropping the branches that ANTLR's choice cannot take, while the parse goes on.
//!
//! Two stacks with the same states have the same future. If the choices that one has made so far are less,
//! the other is never part of the least derivation. So an edge goes if every stack through it has such a
//! rival through another edge of its node.
//!
//! In a list of lists, the inner list has an edge to every place where it may have started. All but one
//! lose in this way, so the parse is linear where the whole forest is cubic.
//!
//! Where stacks nest ever deeper, few edges lose, and comparing them could cost far more than the parse.
//! So pruning lives on credit from the parser's own work. An edge that is passed over costs only time.

mod gaps;

use std::cmp::Ordering;

use forkline_table::conventions::{Choice, Grouping};
use forkline_table::{StateId, Table};

use self::gaps::Gaps;
use super::context::Context;
use super::gss::{Edge, EdgeId, Gss};
use super::sink::Sink;
use crate::forest::sppf::NodeId;
use crate::forest::{Least, Part, Relation};

/// The most pairs of edges that are looked at to judge one. It bounds the depth of the search too.
const MOST_PAIRS: u32 = 256;
/// The most edges that a later one is held against, so that edges which all stay cost linear time.
const MOST_RIVALS: usize = 4;

/// The steps of comparing that a parse gets for each step of its own, and for each token and each edge that
/// is dropped. The comparison that drops an edge is free, since the edge would cost more.
const CREDIT_A_STEP: u64 = 2;
const CREDIT_A_TOKEN: u64 = 256;

/// Whether the table's grammar asks for the least derivation, and every branch could lead to it.
pub(super) fn applies_to(table: &Table) -> bool {
    table.grammar().conventions().choice == Choice::Least
        && table.grouping() != Grouping::Partial
        && !table.analysis().has_loops()
}

#[derive(Debug, Default)]
pub(super) struct Pruner {
    /// Of the node at hand.
    edges: Vec<(EdgeId, Edge)>,
    unbeaten: Vec<(EdgeId, Edge)>,
    losers: Vec<EdgeId>,
    judge: Judge,
    /// The credit that dropped edges have brought.
    earned: u64,
}

impl Pruner {
    pub(super) fn reset(&mut self) {
        self.judge.least.clear();
        self.earned = 0;
    }

    /// Prunes the nodes from index `first` on, which must have all their edges.
    pub(super) fn prune(&mut self, cx: &mut Context<'_>, sink: &impl Sink, first: usize) {
        let (table, stats, spent) = (cx.table(), &cx.meter.stats, self.judge.least.steps);
        let own_steps = stats.stack_edges + stats.edge_visits - spent;
        let credit = CREDIT_A_STEP * own_steps + CREDIT_A_TOKEN * stats.tokens;
        for node in cx.gss.nodes_from(first) {
            let gss = &cx.gss;
            if self.judge.least.steps > credit + self.earned || gss.edges(node).nth(1).is_none() {
                continue;
            }
            self.edges.clear();
            self.edges.extend(gss.edges(node));
            self.edges.sort_by_key(|(_, edge)| gss.state(edge.to));
            let mut beats = |winner, loser| {
                let before = self.judge.least.steps;
                if before > credit + self.earned {
                    return false;
                }
                self.judge.pairs_left = MOST_PAIRS;
                let pair = [winner, loser];
                let beats = self.judge.beats(table, gss, sink, gss.state(node), pair);
                if beats {
                    self.earned += self.judge.least.steps - before + CREDIT_A_TOKEN;
                }
                beats
            };
            for rivals in self
                .edges
                .chunk_by(|a, b| gss.state(a.1.to) == gss.state(b.1.to))
            {
                self.unbeaten.clear();
                for &(id, edge) in rivals {
                    if self.unbeaten.iter().any(|&(_, other)| beats(other, edge)) {
                        self.losers.push(id);
                        continue;
                    }
                    let beaten = self
                        .unbeaten
                        .extract_if(.., |&mut (_, other)| beats(edge, other));
                    self.losers.extend(beaten.map(|(id, _)| id));
                    if self.unbeaten.len() < MOST_RIVALS {
                        self.unbeaten.push((id, edge));
                    }
                }
            }
            if !self.losers.is_empty() {
                self.losers.sort_unstable();
                cx.gss
                    .retain_edges(node, |id| self.losers.binary_search(&id).is_err());
                self.losers.clear();
            }
        }
        cx.meter.stats.edge_visits += self.judge.least.steps - spent;
    }
}

#[derive(Debug, Default)]
struct Judge {
    least: Least,
    gaps: Gaps,
    /// The way down so far: each state, and the labels of the two edges under it.
    path: Vec<(StateId, [NodeId; 2])>,
    pairs_left: u32,
    /// Room for the choices along the path.
    sides: [Vec<Part>; 2],
}

impl Judge {
    /// Whether each stack down the second edge has a lesser one with the same states down the first.
    fn beats(
        &mut self,
        table: &Table,
        gss: &Gss,
        sink: &impl Sink,
        above: StateId,
        [winner, loser]: [Edge; 2],
    ) -> bool {
        let state = gss.state(winner.to);
        self.least.steps += 1;
        self.pairs_left = self.pairs_left.saturating_sub(1);
        if state != gss.state(loser.to) || self.pairs_left == 0 {
            return false;
        }
        self.path.push((above, [winner.label, loser.label]));
        let edges = |vertex| {
            let newest = gss.newest_edge(vertex, sink).1;
            std::iter::successors(Some(newest), |edge| gss.edge(edge.older))
        };
        let beats = match winner.to == loser.to {
            true => self.is_less(table, sink),
            false => edges(loser.to).all(|loser| {
                let mut rivals = edges(winner.to).take(self.pairs_left as usize);
                rivals.any(|winner| self.beats(table, gss, sink, state, [winner, loser]))
            }),
        };
        self.path.pop();
        beats
    }

    /// Whether the first labels of a path that has come to one vertex make the lesser choices.
    fn is_less(&mut self, table: &Table, sink: &impl Sink) -> bool {
        // Without a forest, either stack serves as well as the other.
        let (Some(sppf), Some(&(_, lowest))) = (sink.forest(), self.path.last()) else {
            return true;
        };
        let mut relation = self.least.compare_nodes(table.grammar(), sppf, lowest);
        // The lowest labels mostly differ, but one may be a list that the other goes on with.
        if !matches!(relation, Relation::Ordered(_)) {
            self.sides.iter_mut().for_each(Vec::clear);
            for (index, &(state, labels)) in self.path.iter().enumerate() {
                let below = self.path.get(index + 1).map(|&(below, _)| below);
                let gap = below.map_or(&[][..], |below| self.gaps.between(table, below, state));
                for (side, label) in self.sides.iter_mut().zip(labels) {
                    side.push(Part::node(label));
                    side.extend(gap.iter().rev());
                }
            }
            let [first, second] = &self.sides;
            relation = self.least.compare(table.grammar(), sppf, [first, second]);
        }
        relation == Relation::Ordered(Ordering::Less)
    }
}
