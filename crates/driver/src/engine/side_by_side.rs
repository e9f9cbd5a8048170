//! Branches that do not meet, each run as plain LR over linked nodes.
//!
//! This serves the forks that scouts cannot settle: wide ones, and ambiguous ones until they meet.
//! Nothing is shared then, so reductions follow each path to its end at once and in any order. If a
//! stretch becomes the same nonterminal twice, the level is undone and left to the reducer. Every
//! path ends in a stretch, so that same test keeps the work for a level linear and catches loops.

use forkline_table::{RuleId, StateId, TerminalId};

use super::cell::{Cell, Cells};
use super::matrix::Dense;
use super::memo::Memo;
use super::stack::{Edge, EdgeId, VertexId};
use super::{Engine, Sink};
use crate::Error;
use crate::forest::sppf::{Entry, NodeId, PackedNode, SymbolNode};
use crate::source::{Cursor, Source};

const LONGEST_REST: u32 = 64;

/// A way that a branch has still to take.
#[derive(Clone, Copy, Debug)]
enum Later {
    /// The other actions of a conflict.
    Act(VertexId, Cell),
    /// The other edges of a node.
    Pop(EdgeId, Popping),
}

/// A reduction on its way down.
#[derive(Clone, Copy, Debug)]
struct Popping {
    rule: RuleId,
    remaining: u32,
    /// The forest node of what it has popped.
    popped: NodeId,
}

#[derive(Debug, Default)]
pub(super) struct SideBySide {
    later: Vec<Later>,
    shifts: Vec<(VertexId, StateId)>,
    /// Levels to sit out, and how many after the next failure; dense forests would fail each time.
    resting: u32,
    next_rest: u32,
}

impl SideBySide {
    pub(super) fn clear(&mut self) {
        (self.resting, self.next_rest) = (0, 0);
    }
}

impl Engine<'_> {
    /// Works off levels until one top is left or a level needs the reducer, and says whether it
    /// worked any. No shift may be pending.
    #[inline]
    pub(super) fn run_side_by_side<S: Sink>(
        &mut self,
        source: &mut impl Source,
        cursor: &mut Cursor,
    ) -> Result<bool, Error> {
        let Some(cells) = self.plan.dense() else {
            return Ok(false);
        };
        let scratch = &mut *self.scratch;
        if scratch.side_by_side.resting > 0 {
            scratch.side_by_side.resting -= 1;
            return Ok(false);
        }
        scratch.list_top_states();
        let first_level = self.level;
        while let Some(lexeme) = source.peek(*cursor, &self.scratch.states) {
            let token = lexeme.token;
            let graph = self.scratch.stack.size();
            let (nodes, packings) = (self.sppf.nodes.len(), self.sppf.packed.len());
            if self
                .reduce_apart::<S>(cells, token.terminal, token.start)
                .is_none()
            {
                self.scratch.stack.truncate(graph);
                self.sppf.nodes.truncate(nodes);
                self.sppf.packed.truncate(packings);
                let side = &mut self.scratch.side_by_side;
                side.resting = side.next_rest / 4;
                side.next_rest = (side.next_rest * 2 + 1).min(4 * LONGEST_REST);
                break;
            }
            if self.forks.is_some() {
                self.count_forks(graph.nodes, token.terminal);
            }
            let label = NodeId::entry(self.sppf.entries.len());
            if S::BUILDS {
                self.sppf.entries.push(Entry::token(token.start, token.end));
            }
            self.shift_apart(label);
            (*cursor, self.last_end) = (lexeme.next, token.end);
            let added = self.scratch.stack.size();
            self.stats.stack_nodes += (added.nodes - graph.nodes) as u64;
            self.stats.stack_edges += (added.edges - graph.edges) as u64;
            self.stats.general_steps += (added.edges - graph.edges) as u64;
            self.end_level()?;
            if self.scratch.tops.len() == 1 {
                break;
            }
            self.scratch.sweep_if_due();
        }
        Ok(self.level != first_level)
    }

    /// Takes each branch as far as its shift. `None` if none gets there, or if they meet.
    #[inline(always)]
    fn reduce_apart<S: Sink>(
        &mut self,
        cells: Dense<'_>,
        terminal: TerminalId,
        next_start: u32,
    ) -> Option<()> {
        let column = cells.column(terminal);
        self.scratch.side_by_side.later.clear();
        self.scratch.side_by_side.shifts.clear();
        self.scratch.shared.clear();
        'tops: for index in 0..self.scratch.tops.len() {
            let mut top = self.scratch.tops[index];
            let mut cell = cells.action(column, self.scratch.states[index]);
            'actions: loop {
                let side = &mut self.scratch.side_by_side;
                let (below, packing) = 'reduced: {
                    if cell.shifts() {
                        side.shifts.push((top, cells.shifted(cell)));
                    } else if cell != Cell::ERROR {
                        while !cell.reduces() {
                            let [first, others] = cells.fork(cell)?;
                            if others.shifts() {
                                side.shifts.push((top, cells.shifted(others)));
                            } else {
                                side.later.push(Later::Act(top, others));
                            }
                            cell = first;
                        }
                        break 'reduced self.pop_from::<S>(top, cell);
                    }
                    match side.later.pop() {
                        None => continue 'tops,
                        Some(Later::Act(other_top, others)) => {
                            (top, cell) = (other_top, others);
                            continue 'actions;
                        }
                        Some(Later::Pop(id, popping)) => {
                            self.pop_path::<S>(self.scratch.stack.edges[id.0 as usize], popping)
                        }
                    }
                };
                let label = self.claim_stretch::<S>(below, packing, next_start)?;
                let stack = &mut self.scratch.stack;
                let state = cells.goto(stack.state(below), packing.rule);
                top = stack.add_node_on(state, self.level, below, label);
                cell = cells.action(column, state);
            }
        }
        (!self.scratch.side_by_side.shifts.is_empty()).then_some(())
    }

    /// Starts the reduction that `cell` holds, and finishes it along one path.
    #[inline(always)]
    fn pop_from<S: Sink>(&mut self, top: VertexId, cell: Cell) -> (VertexId, PackedNode) {
        let (rule, nothing) = (cell.rule(), NodeId::NONE);
        let Some(length) = cell.pops() else {
            return (
                top,
                PackedNode {
                    rule,
                    left: nothing,
                    rest: nothing,
                },
            );
        };
        let (_, edge) = self
            .scratch
            .stack
            .newest_edge(top, S::BUILDS.then_some(&self.sppf));
        self.pop_path::<S>(
            edge,
            Popping {
                rule,
                remaining: length as u32,
                popped: nothing,
            },
        )
    }

    /// Finishes a reduction along one path that starts with `edge`, and leaves the others for later.
    #[inline(always)]
    fn pop_path<S: Sink>(
        &mut self,
        mut edge: Edge,
        mut popping: Popping,
    ) -> (VertexId, PackedNode) {
        let (scratch, sppf) = (&mut *self.scratch, &mut self.sppf);
        loop {
            self.stats.edge_visits += 1;
            if edge.older != EdgeId::NONE {
                scratch
                    .side_by_side
                    .later
                    .push(Later::Pop(edge.older, popping));
            }
            let packing = PackedNode {
                rule: popping.rule,
                left: edge.label,
                rest: popping.popped,
            };
            popping.remaining -= 1;
            if popping.remaining == 0 {
                return (edge.to, packing);
            }
            popping.popped = if S::BUILDS && popping.popped != NodeId::NONE {
                sppf.add_unambiguous(
                    SymbolNode::INTERMEDIATE,
                    packing,
                    sppf.start(edge.label),
                    self.last_end,
                )
            } else {
                edge.label
            };
            (_, edge) = scratch
                .stack
                .newest_edge(edge.to, S::BUILDS.then_some(sppf));
        }
    }

    /// The forest node of a finished reduction, unless its stretch has one already.
    #[inline(always)]
    fn claim_stretch<S: Sink>(
        &mut self,
        below: VertexId,
        packing: PackedNode,
        next_start: u32,
    ) -> Option<NodeId> {
        let lhs = self.plan.rule(packing.rule).lhs;
        let key = Memo::key(lhs.index() as u32, self.scratch.stack.level(below).0);
        let vacancy = self.scratch.shared.find(key).err()?;
        self.scratch.shared.fill(vacancy, key, NodeId::NONE);
        if !S::BUILDS {
            return Some(NodeId::NONE);
        }
        let start = if packing.left == NodeId::NONE {
            next_start
        } else {
            self.sppf.start(packing.left)
        };
        Some(
            self.sppf
                .add_unambiguous(lhs, packing, start, self.last_end),
        )
    }

    #[inline(always)]
    fn shift_apart(&mut self, label: NodeId) {
        let scratch = &mut *self.scratch;
        self.level.0 += 1;
        self.stats.tokens += 1;
        scratch.side_by_side.next_rest = 0;
        scratch.tops.clear();
        scratch.states.clear();
        for &(from, state) in &scratch.side_by_side.shifts {
            if let Some(index) = scratch.states.iter().position(|&other| other == state) {
                scratch.stack.add_edge(scratch.tops[index], from, label);
            } else {
                scratch
                    .tops
                    .push(scratch.stack.add_node_on(state, self.level, from, label));
                scratch.states.push(state);
            }
        }
    }

    #[cold]
    fn count_forks(&mut self, first_node: usize, terminal: TerminalId) {
        let made = self.scratch.stack.nodes[first_node..]
            .iter()
            .map(|node| node.state);
        let states: Vec<StateId> = self.scratch.states.iter().copied().chain(made).collect();
        states
            .into_iter()
            .for_each(|state| self.count_fork(state, terminal));
    }
}
