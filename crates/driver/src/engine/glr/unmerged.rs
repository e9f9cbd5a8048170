//! A level whose branches do not meet, each run as plain LR over linked nodes.
//!
//! This serves the forks that speculation cannot settle: wide ones, and ambiguous ones until they meet.
//! Nothing is shared then, so a reduction follows each path to its end at once, in any order. If a
//! stretch becomes the same nonterminal twice, the level is undone and left to the reducer. Every path
//! ends in such a stretch, so that same test keeps the work for a level linear and catches loops.

use forkline_table::{RuleId, StateId, TerminalId};

use crate::engine::cells::{Cell, Cells, MatrixView};
use crate::engine::context::Context;
use crate::engine::gss::{Edge, VertexId};
use crate::engine::memo::{Lookup, Memo};
use crate::engine::sink::Sink;
use crate::forest::sppf::{NodeId, PackedNode, SymbolNode};
use crate::source::{Cursor, Source};

/// In a dense forest every level fails. So from the fourth failure in a row on, levels are skipped: 1, 3,
/// 7 and so on, up to this many.
const MOST_SKIPPED: u32 = 64;

pub(in crate::engine) enum UnmergedLevel {
    /// The next level is open, at this place.
    Shifted(Cursor),
    /// Nothing has changed, and the level needs the reducer.
    Declined,
}

/// Two branches meet, or one accepts or has a cell that only the table can answer.
struct NeedsReducer;

/// A reduction on its way down one path.
#[derive(Clone, Copy, Debug)]
struct PathReduction {
    rule: RuleId,
    remaining: u32,
    /// The forest node of what it has popped.
    popped: NodeId,
}

/// A way that a branch has still to take.
#[derive(Clone, Copy, Debug)]
enum Deferred {
    /// The other actions of a conflict.
    Actions(VertexId, Cell),
    /// The other edges of a node, from this one on.
    Edges(Edge, PathReduction),
}

#[derive(Debug, Default)]
pub(in crate::engine) struct Unmerged {
    /// The tops' states.
    states: Vec<StateId>,
    deferred: Vec<Deferred>,
    shifts: Vec<(VertexId, StateId)>,
    /// The nonterminals that end at this level, by the level at which they start.
    stretches: Memo<()>,
    levels_to_skip: u32,
    failures_in_a_row: u32,
}

impl Unmerged {
    pub(in crate::engine) fn reset(&mut self) {
        (self.levels_to_skip, self.failures_in_a_row) = (0, 0);
    }

    /// Takes the token at `cursor`. All branches must stand at the open level.
    #[inline]
    pub(in crate::engine) fn step(
        &mut self,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        source: &mut impl Source,
        cursor: Cursor,
    ) -> UnmergedLevel {
        let Some(cells) = cx.cells.matrix().filter(|_| self.levels_to_skip == 0) else {
            self.levels_to_skip = self.levels_to_skip.saturating_sub(1);
            return UnmergedLevel::Declined;
        };
        cx.gss.list_top_states(&mut self.states);
        let Some(lexeme) = source.peek(cursor, &self.states) else {
            return UnmergedLevel::Declined;
        };
        let (token, before) = (lexeme.token, cx.gss.size());
        sink.begin_attempt(&cx.gss, &[lexeme]);
        if self.reduce(cells, cx, sink, token.terminal).is_err() || self.shifts.is_empty() {
            sink.abandon(&mut cx.gss, before);
            let doubled = 2_u32.saturating_pow(self.failures_in_a_row.saturating_sub(2));
            self.levels_to_skip = (doubled - 1).min(MOST_SKIPPED);
            self.failures_in_a_row += 1;
            return UnmergedLevel::Declined;
        }
        self.failures_in_a_row = 0;
        if cx.meter.forks.is_some() {
            for node in cx.gss.tops().chain(cx.gss.nodes_from(before.nodes)) {
                cx.meter
                    .count_fork(cx.table(), cx.gss.state(node), token.terminal);
            }
        }
        let label = sink.token(token);
        cx.gss.next_level();
        for &(from, state) in &self.shifts {
            cx.gss.shift(from, state, label, token.end);
        }
        cx.meter.stats.tokens += 1;
        cx.count_growth(before);
        UnmergedLevel::Shifted(lexeme.next)
    }

    /// Takes each branch as far as its shift or its death.
    #[inline(always)]
    fn reduce(
        &mut self,
        cells: MatrixView<'_>,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        terminal: TerminalId,
    ) -> Result<(), NeedsReducer> {
        let column = cells.column(terminal);
        self.deferred.clear();
        self.shifts.clear();
        self.stretches.clear();
        for mut top in cx.gss.tops() {
            let mut cell = cells.action(column, cx.gss.state(top));
            loop {
                let (below, packed) = match self.first_reduction(cells, top, cell)? {
                    None => match self.deferred.pop() {
                        Some(Deferred::Edges(edge, reduction)) => {
                            self.pop(cx, sink, edge, reduction)
                        }
                        Some(Deferred::Actions(other_top, others)) => {
                            (top, cell) = (other_top, others);
                            continue;
                        }
                        None => break,
                    },
                    Some(cell) => self.start(cx, sink, top, cell),
                };
                let rule = cx.cells.rule(packed.rule);
                match self.stretches.entry(rule.item(0), cx.gss.level(below).0) {
                    Lookup::Found(()) => return Err(NeedsReducer),
                    Lookup::Missing(vacancy) => vacancy.insert(()),
                }
                let label = sink.unambiguous_node(rule.lhs, packed);
                let state = cells.goto(cx.gss.state(below), packed.rule);
                top = cx.gss.add_unshared_node(state, below, label);
                cell = cells.action(column, state);
            }
        }
        Ok(())
    }

    /// A cell's first reduction, if it has any. Its shift is noted, and its other reductions are deferred.
    #[inline(always)]
    fn first_reduction(
        &mut self,
        cells: MatrixView<'_>,
        top: VertexId,
        cell: Cell,
    ) -> Result<Option<Cell>, NeedsReducer> {
        if cell.shifts() {
            self.shifts.push((top, cells.shifted(cell)));
            return Ok(None);
        } else if cell == Cell::ERROR || cell.reduces() {
            return Ok(cell.reduces().then_some(cell));
        }
        let halves = cells.first_and_others(cell);
        let [first, others] = halves
            .filter(|[first, _]| first.reduces())
            .ok_or(NeedsReducer)?;
        if others.shifts() {
            self.shifts.push((top, cells.shifted(others)));
        } else {
            self.deferred.push(Deferred::Actions(top, others));
        }
        Ok(Some(first))
    }

    /// Starts the reduction in `cell`, and [pops](Self::pop) its rule along one path.
    #[inline(always)]
    fn start(
        &mut self,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        top: VertexId,
        cell: Cell,
    ) -> (VertexId, PackedNode) {
        let (rule, popped) = (cell.rule(), NodeId::NONE);
        let Some(length) = cell.pops() else {
            return (
                top,
                PackedNode {
                    rule,
                    left: popped,
                    rest: popped,
                },
            );
        };
        let (_, edge) = cx.gss.newest_edge(top, sink);
        self.pop(
            cx,
            sink,
            edge,
            PathReduction {
                rule,
                remaining: length as u32,
                popped,
            },
        )
    }

    /// Pops the rest of a rule along the path that starts with `edge`, and defers the others. Gives the
    /// vertex that it uncovers and the rule's packed node.
    #[inline(always)]
    fn pop(
        &mut self,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        mut edge: Edge,
        mut reduction: PathReduction,
    ) -> (VertexId, PackedNode) {
        loop {
            cx.meter.stats.edge_visits += 1;
            if let Some(older) = cx.gss.edge(edge.older) {
                self.deferred.push(Deferred::Edges(older, reduction));
            }
            let packed = PackedNode {
                rule: reduction.rule,
                left: edge.label,
                rest: reduction.popped,
            };
            reduction.remaining -= 1;
            if reduction.remaining == 0 {
                return (edge.to, packed);
            }
            reduction.popped = match reduction.popped {
                NodeId::NONE => edge.label,
                _ => sink.unambiguous_node(SymbolNode::INTERMEDIATE, packed),
            };
            (_, edge) = cx.gss.newest_edge(edge.to, sink);
        }
    }
}
