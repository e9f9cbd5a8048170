//! All reductions of one level, for every branch at once.
//!
//! A reduction pops one symbol at a time, and reductions by one rule that meet at a vertex go on as
//! one. That is the binarisation of Scott, Johnstone and Economopoulos's BRNGLR (Acta Informatica,
//! 2007), and it makes the whole parse cubic for any rule length.
//!
//! Their right-nulled table is left out, because it cannot honour precedence on empty rules.
//! Instead, a reduction that stands on a node of the level being built *waits* there, and also takes
//! each edge that the node gets later.
//!
//! Work is done from the newest level down. No step leads back up, so all the ways to split a node
//! at one level are found together, and the packer need not search for twins.

use forkline_table::{Action, RuleId, StateId, TerminalId};

use super::agenda::Reduction;
use super::cell::{Cell, Cells};
use super::fans::Fans;
use super::memo::Memo;
use super::packer::Packer;
use super::stack::{Edge, EdgeId, VertexId};
use super::watcher::Progress;
use super::{Engine, Scratch, Sink};
use crate::Error;
use crate::forest::sppf::{NodeId, SymbolNode};

/// The terminals that a pass reduces for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Lookahead<'a> {
    One(TerminalId),
    Several(&'a [TerminalId]),
    Any,
}

/// A move that a top can make once the reductions are done.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub(super) from: VertexId,
    pub(super) terminal: TerminalId,
    /// `None` accepts.
    pub(super) to: Option<StateId>,
}

impl Engine<'_> {
    /// Reduces from `self.scratch.tops`, and appends every shift or accept to `self.scratch.moves`.
    pub(super) fn reduce<S: Sink>(&mut self, lookahead: Lookahead<'_>) -> Result<(), Error> {
        self.scratch
            .agenda
            .begin(self.level, self.scratch.stack.nodes.len());
        self.scratch.memo.clear();
        self.scratch.fans.begin_pass(&mut self.scratch.stack);
        if S::WATCHES {
            self.watcher.begin_pass();
        }
        for index in 0..self.scratch.tops.len() {
            let top = self.scratch.tops[index];
            self.consult::<S>(top, self.scratch.stack.state(top), lookahead);
        }
        while let Some(reduction) = self.scratch.agenda.next() {
            if reduction.dot == 0 {
                self.complete::<S>(reduction, lookahead);
            } else {
                self.pop::<S>(reduction);
            }
            if self.stats.edge_visits >= self.next_check {
                self.check_limits()?;
            }
        }
        Ok(())
    }

    /// Starts all that the table asks of a new top.
    #[inline(always)]
    fn consult<S: Sink>(&mut self, top: VertexId, state: StateId, lookahead: Lookahead<'_>) {
        if let Lookahead::One(terminal) = lookahead
            && let Some(cells) = self.plan.dense()
        {
            let cell = cells.action(cells.column(terminal), state);
            if cell.shifts() {
                let target = cells.shifted(cell);
                return self.scratch.moves.push(Move {
                    from: top,
                    terminal,
                    to: Some(target),
                });
            } else if cell.reduces() {
                return self.start::<S>(top, cell.rule());
            } else if cell == Cell::ERROR {
                return;
            }
        }
        self.consult_table::<S>(top, state, lookahead);
    }

    fn consult_table<S: Sink>(&mut self, top: VertexId, state: StateId, lookahead: Lookahead<'_>) {
        let table = &self.plan.table;
        let terminals = match &lookahead {
            Lookahead::One(terminal) => Some(std::slice::from_ref(terminal)),
            Lookahead::Several(terminals) => Some(*terminals),
            Lookahead::Any => None,
        };
        let shift = |(terminal, target)| Move {
            from: top,
            terminal,
            to: Some(target),
        };
        match terminals {
            None => self.scratch.moves.extend(table.shifts(state).map(shift)),
            Some(terminals) => {
                for &terminal in terminals {
                    if let Some(target) = table.shift(state, terminal) {
                        self.scratch.moves.push(shift((terminal, target)));
                    }
                    self.count_fork(state, terminal);
                }
            }
        }
        for (rule, set) in table.reductions(state) {
            let applies =
                terminals.is_none_or(|terminals| terminals.iter().any(|&t| set.contains(t)));
            if rule != RuleId::START {
                if applies {
                    self.start::<S>(top, rule);
                }
            } else if terminals.is_none_or(|terminals| terminals.contains(&TerminalId::END)) {
                self.scratch.moves.push(Move {
                    from: top,
                    terminal: TerminalId::END,
                    to: None,
                });
            }
        }
    }

    #[inline(always)]
    fn start<S: Sink>(&mut self, top: VertexId, rule: RuleId) {
        let dot = self.plan.rule(rule).length;
        let reduction = Reduction {
            level: self.level,
            vertex: top,
            rule,
            dot,
            popped: NodeId::NONE,
            top,
        };
        if dot == 0 {
            self.merge::<S>(reduction, NodeId::NONE, top, 0);
        } else {
            self.pop::<S>(reduction);
        }
    }

    /// Pops one more symbol, along every edge.
    fn pop<S: Sink>(&mut self, reduction: Reduction) {
        self.scratch.agenda.wait(reduction);
        let sppf = S::BUILDS.then_some(&self.sppf);
        let (mut id, mut edge) = self.scratch.stack.newest_edge(reduction.vertex, sppf);
        // Only a node of a closed level has all its edges.
        let may_be_fan = edge.older != EdgeId::NONE && !S::WATCHES && reduction.level < self.level;
        let state = |scratch: &Scratch| scratch.stack.state(reduction.vertex);
        if may_be_fan
            && self.scratch.fans.is_dense(state(&self.scratch))
            && self.pop_fan::<S>(reduction)
        {
            return;
        }
        let mut joins = 0;
        loop {
            self.cross::<S>(reduction, id, edge);
            id = edge.older;
            if id != EdgeId::NONE && !S::WATCHES && self.merges(reduction) {
                let item = self
                    .progress(reduction.rule, reduction.dot - 1, edge.to)
                    .item;
                let Scratch {
                    stack,
                    memo,
                    packer,
                    ..
                } = &mut *self.scratch;
                let joined;
                (id, joined) = join_all::<S>(&stack.edges, id, memo, packer, item, reduction);
                joins += joined;
            }
            let Some(&older) = self.scratch.stack.edges.get(id.0 as usize) else {
                break;
            };
            edge = older;
        }
        self.stats.edge_visits += joins;
        if joins >= Fans::DENSE_JOINS && may_be_fan {
            let state = state(&self.scratch);
            self.scratch.fans.mark_dense(state);
        }
    }

    #[inline(always)]
    fn cross<S: Sink>(&mut self, reduction: Reduction, id: EdgeId, edge: Edge) {
        self.stats.edge_visits += 1;
        let dot = reduction.dot - 1;
        if S::WATCHES {
            let from = self.progress(reduction.rule, reduction.dot, reduction.vertex);
            let to = self.progress(reduction.rule, dot, edge.to);
            self.watcher.crossed(from, id, to);
        }
        if !self.merges(reduction) {
            let level = self.scratch.stack.level(edge.to);
            let next = Reduction {
                level,
                vertex: edge.to,
                dot,
                popped: edge.label,
                ..reduction
            };
            self.scratch.agenda.add(next);
        } else {
            self.merge::<S>(reduction, edge.label, edge.to, dot);
        }
    }

    /// Whether others can get where its next pop leads. Over a rule's last symbol only one top has an
    /// edge to any vertex, so that pop is alone unless it finishes the rule.
    #[inline(always)]
    fn merges(&self, reduction: Reduction) -> bool {
        reduction.dot == 1 || reduction.dot < self.plan.rule(reduction.rule).length
    }

    /// With the dot at 0 the rule no longer matters, only its nonterminal.
    #[inline(always)]
    fn progress(&self, rule: RuleId, dot: u32, vertex: VertexId) -> Progress {
        let facts = self.plan.rule(rule);
        let item = if dot == 0 {
            facts.lhs.index() as u32
        } else {
            facts.first_item + dot
        };
        Progress { item, vertex }
    }

    /// Takes a reduction over `left` to `vertex`, where it joins any that got there before it.
    #[inline(always)]
    fn merge<S: Sink>(&mut self, reduction: Reduction, left: NodeId, vertex: VertexId, dot: u32) {
        let popped = self.reach::<S>(reduction, left, vertex, dot);
        if S::BUILDS {
            self.scratch
                .packer
                .add(popped, reduction.packing(left), reduction.level);
        }
    }

    /// [`merge`](Self::merge) without the packing. Gives the node that it belongs to.
    #[inline(always)]
    pub(super) fn reach<S: Sink>(
        &mut self,
        reduction: Reduction,
        left: NodeId,
        vertex: VertexId,
        dot: u32,
    ) -> NodeId {
        let item = self.progress(reduction.rule, dot, vertex).item;
        let key = Memo::key(item, vertex.0);
        let level = self.scratch.stack.level(vertex);
        let (popped, is_first) = match self.scratch.memo.find(key) {
            Ok(popped) => (popped, false),
            Err(vacancy) => {
                let nonterminal = if dot == 0 {
                    self.plan.rule(reduction.rule).lhs
                } else {
                    SymbolNode::INTERMEDIATE
                };
                let Scratch {
                    memo,
                    shared,
                    packer,
                    ..
                } = &mut *self.scratch;
                let mut new_node = || packer.node(&mut self.sppf, nonterminal, level, left);
                let popped = if !S::BUILDS {
                    NodeId::NONE
                } else if self.plan.contextual {
                    new_node()
                } else {
                    // All vertices of a level share the forest node.
                    let key = Memo::key(item, level.0);
                    shared.find(key).unwrap_or_else(|vacancy| {
                        let node = new_node();
                        shared.fill(vacancy, key, node);
                        node
                    })
                };
                memo.fill(vacancy, key, popped);
                (popped, true)
            }
        };
        if is_first || S::WATCHES && dot == 0 {
            self.scratch.agenda.add(Reduction {
                level,
                vertex,
                dot,
                popped,
                ..reduction
            });
        }
        popped
    }

    /// Pushes the nonterminal of a finished reduction.
    #[inline(always)]
    fn complete<S: Sink>(&mut self, reduction: Reduction, lookahead: Lookahead<'_>) {
        let scratch = &mut *self.scratch;
        let state = self
            .plan
            .goto(scratch.stack.state(reduction.vertex), reduction.rule);
        let (node, is_new) = scratch.node_in(state, self.level, scratch.agenda.first_node);
        // A watcher is also told of reductions that find their edge made.
        if S::WATCHES
            && scratch
                .stack
                .edges_of(node)
                .any(|(_, to)| to == reduction.vertex)
        {
            return self.watch(reduction.top, Action::Reduce(reduction.rule), lookahead);
        }
        let id = scratch
            .stack
            .add_edge(node, reduction.vertex, reduction.popped);
        self.stats.general_steps += 1;
        self.stats.stack_edges += 1;
        if S::WATCHES {
            let progress = self.progress(reduction.rule, 0, reduction.vertex);
            self.watcher.completed(progress, id);
            self.watch(reduction.top, Action::Reduce(reduction.rule), lookahead);
        }
        let agenda = &mut self.scratch.agenda;
        if is_new {
            self.stats.stack_nodes += 1;
            agenda.add_node();
            return self.consult::<S>(node, state, lookahead);
        }
        let edge = self.scratch.stack.edges[id.0 as usize];
        let mut next = agenda.newest_waiting(node);
        while let Some((waiting, older)) = self.scratch.agenda.waiting(next) {
            self.cross::<S>(waiting, id, edge);
            next = older;
        }
    }

    fn watch(&mut self, top: VertexId, action: Action, lookahead: Lookahead<'_>) {
        let state = self.scratch.stack.state(top);
        let asks = |&&terminal: &&TerminalId| {
            self.plan
                .table
                .actions(state, terminal)
                .any(|a| a == action)
        };
        let terminal = match lookahead {
            Lookahead::One(terminal) => Some(terminal),
            Lookahead::Several(terminals) => terminals.iter().find(asks).copied(),
            Lookahead::Any => None,
        };
        if let Some(terminal) = terminal {
            self.watcher
                .step(top, terminal, action, self.scratch.stack.size());
        }
    }
}

/// Takes a reduction over the edges from `next` on, as long as another has got there before it.
/// Gives the first edge where none has, and how many it took.
///
/// This is the hot loop of an ambiguous parse without fans. By itself, it keeps all that it needs in
/// registers.
#[inline(never)]
fn join_all<S: Sink>(
    edges: &[Edge],
    mut next: EdgeId,
    memo: &Memo,
    packer: &mut Packer,
    item: u32,
    reduction: Reduction,
) -> (EdgeId, u64) {
    let mut joined = 0;
    while let Some(edge) = edges.get(next.0 as usize)
        && let Ok(node) = memo.find(Memo::key(item, edge.to.0))
    {
        if S::BUILDS {
            packer.add(node, reduction.packing(edge.label), reduction.level);
        }
        (next, joined) = (edge.older, joined + 1);
    }
    (next, joined)
}
