//! All reductions of one level, for every branch at once.
//!
//! A reduction pops one symbol at a time, and reductions by one rule that meet at a vertex go on as
//! one. That is the binarisation of Scott, Johnstone and Economopoulos's BRNGLR (Acta Informatica,
//! 2007), and it makes the whole parse cubic for any rule length.
//!
//! Their right-nulled table is left out, because it cannot honour precedence on empty rules. Instead,
//! a reduction that stands on a node of the open level *waits* there, and also takes each edge that the
//! node gets later.
//!
//! Work is done from the newest level down. So all packed nodes that split at one level are found
//! together, and a duplicate is among the last few that its node got.

use forkline_table::{Action, RuleId, StateId, TerminalId};

use super::agenda::{Reduction, Waiting};
use super::dense::{Dense, DensePop};
use super::lookahead::{Exit, Lookahead};
use super::progress::Progress;
use super::wide::{Wide, WideId};
use crate::Error;
use crate::engine::cells::{Cell, Cells};
use crate::engine::context::Context;
use crate::engine::gss::{Edge, EdgeId, VertexId};
use crate::engine::sink::{ItemAt, Sink};
use crate::forest::sppf::NodeId;

#[derive(Debug, Default)]
pub(super) struct Reducer {
    /// Each pass appends what it finds.
    pub(super) exits: Vec<Exit>,
    pub(super) dense: Dense,
    pub(super) wide: Wide,
    progress: Progress,
    waiting: Waiting,
    /// Room for the gotos of a wide level.
    gotos: Vec<(StateId, VertexId)>,
}

impl Reducer {
    /// One pass: makes every reduction from the open level's tops, and lists the exits.
    pub(super) fn reduce(
        &mut self,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        lookahead: Lookahead<'_>,
    ) -> Result<(), Error> {
        self.progress.begin(cx.gss.open_level());
        self.waiting.begin(cx.gss.size().nodes);
        let unmoved = cx.gss.take_unmoved();
        self.dense.begin_pass(unmoved);
        self.wide.begin_pass(cx, sink, unmoved);
        sink.begin_pass(lookahead.terminals().unwrap_or_default());
        Pass {
            reducer: self,
            cx,
            sink,
            lookahead,
        }
        .run()
    }

    fn bytes(&self) -> usize {
        self.progress.bytes() + self.dense.bytes() + self.wide.bytes()
    }
}

struct Pass<'p, 'a, S> {
    reducer: &'p mut Reducer,
    cx: &'p mut Context<'a>,
    sink: &'p mut S,
    lookahead: Lookahead<'p>,
}

impl<S: Sink> Pass<'_, '_, S> {
    #[inline(always)]
    fn run(mut self) -> Result<(), Error> {
        for top in self.cx.gss.tops() {
            self.act(top, self.cx.gss.state(top));
        }
        while let Some(reduction) = self.reducer.progress.agenda.next() {
            if reduction.dot == 0 {
                self.complete(reduction);
            } else {
                self.pop(reduction);
            }
            if self.cx.meter.is_check_due() {
                self.cx.reducer_bytes = self.reducer.bytes();
                self.cx.check_limits(self.sink)?;
            }
        }
        Ok(())
    }

    /// Starts all that the table asks of a new node. The matrix answers for cells with one action.
    #[inline(always)]
    fn act(&mut self, node: VertexId, state: StateId) {
        if let Lookahead::One(terminal) = self.lookahead
            && let Some(cells) = self.cx.cells.matrix()
        {
            let cell = cells.action(cells.column(terminal), state);
            if cell.shifts() {
                return self.exit(node, terminal, Action::Shift(cells.shifted(cell)));
            } else if cell.reduces() {
                return self.start(node, cell.rule());
            } else if cell == Cell::ERROR {
                return;
            }
        }
        self.act_by_table(node, state);
    }

    fn act_by_table(&mut self, node: VertexId, state: StateId) {
        let (table, lookahead) = (self.cx.table(), self.lookahead);
        let terminals = lookahead.terminals();
        if terminals.is_none() {
            for (terminal, target) in table.shifts(state) {
                self.exit(node, terminal, Action::Shift(target));
            }
        }
        for &terminal in terminals.unwrap_or_default() {
            if let Some(target) = table.shift(state, terminal) {
                self.exit(node, terminal, Action::Shift(target));
            }
            self.cx.meter.count_fork(table, state, terminal);
        }
        for (rule, set) in table.reductions(state) {
            if rule == RuleId::START {
                if terminals.is_none_or(|some| some.contains(&TerminalId::END)) {
                    self.exit(node, TerminalId::END, Action::Accept);
                }
            } else if terminals.is_none_or(|some| some.iter().any(|&one| set.contains(one))) {
                self.start(node, rule);
            }
        }
    }

    #[inline(always)]
    fn exit(&mut self, from: VertexId, terminal: TerminalId, action: Action) {
        self.reducer.exits.push(Exit {
            from,
            terminal,
            action,
        });
    }

    #[inline(always)]
    fn start(&mut self, top: VertexId, rule: RuleId) {
        let (level, dot) = (self.cx.gss.open_level(), self.cx.cells.rule(rule).length);
        let reduction = Reduction {
            level,
            vertex: top,
            rule,
            dot,
            popped: NodeId::NONE,
            top,
        };
        if dot == 0 {
            self.merge(reduction, reduction);
        } else {
            self.pop(reduction);
        }
    }

    /// Pops one more symbol, along every edge.
    fn pop(&mut self, reduction: Reduction) {
        if let Some(level) = self.reducer.wide.find(reduction.vertex) {
            let (wide, dense) = (&mut self.reducer.wide, &mut self.reducer.dense);
            let progress = &mut self.reducer.progress;
            return wide.pop(self.cx, self.sink, dense, progress, level, reduction);
        }
        self.reducer.waiting.add(reduction);
        let (id, edge) = self.cx.gss.newest_edge(reduction.vertex, self.sink);
        if edge.older == EdgeId::NONE {
            self.follow(reduction, id, edge.label, edge.to);
        } else {
            self.pop_branched(reduction, id, edge);
        }
    }

    fn pop_branched(&mut self, reduction: Reduction, mut id: EdgeId, mut edge: Edge) {
        let state = self.cx.gss.state(reduction.vertex);
        // Only a node of a closed level has all its edges.
        let is_closed = reduction.level < self.cx.gss.open_level();
        if is_closed && self.reducer.dense.applies_to(state) && self.pop_dense(reduction) {
            return;
        }
        let skips_duplicates = self.may_meet_others(reduction) && !self.sink.wants_duplicates();
        let item = self.cx.cells.rule(reduction.rule).item(reduction.dot - 1);
        let mut duplicates = 0;
        loop {
            self.follow(reduction, id, edge.label, edge.to);
            id = edge.older;
            if id != EdgeId::NONE && skips_duplicates {
                let (progress, gss) = (&self.reducer.progress, &self.cx.gss);
                duplicates += progress.pack_duplicates(gss, self.sink, reduction, item, &mut id);
            }
            let Some(older) = self.cx.gss.edge(id) else {
                break;
            };
            edge = older;
        }
        self.cx.meter.stats.edge_visits += duplicates;
        if is_closed {
            self.reducer.dense.note_duplicates(state, duplicates);
        }
    }

    /// Pops along all edges of a node at once, and says whether it could.
    #[inline(never)]
    fn pop_dense(&mut self, old: Reduction) -> bool {
        let (reducer, sink) = (&mut *self.reducer, &mut *self.sink);
        let DensePop::Done(new_edges, rows, column) = reducer.dense.pop(self.cx, sink, old) else {
            return false;
        };
        for (index, (label, to)) in new_edges {
            let new = old.over(&self.cx.gss, label, reducer.wide.representative(to));
            let node = reducer.progress.reach(self.cx, sink, new);
            sink.pack_all(node, old.rule, rows, index, column);
        }
        true
    }

    /// Takes a reduction down one edge.
    #[inline(always)]
    fn follow(&mut self, old: Reduction, edge: EdgeId, label: NodeId, mut to: VertexId) {
        self.cx.meter.stats.edge_visits += 1;
        if let Some(level) = self.reducer.wide.find(to) {
            to = level.first_node;
            // Other nodes and edges of the open level may have started the same reduction.
            let (rule, progress) = (self.cx.cells.rule(old.rule), &mut self.reducer.progress);
            if old.dot == rule.length && !progress.is_first_start(rule.item(old.dot), to, label) {
                return;
            }
        }
        let new = old.over(&self.cx.gss, label, to);
        self.sink.popped(self.item_at(old), edge, self.item_at(new));
        if self.may_meet_others(old) {
            self.merge(old, new);
        } else {
            self.reducer.progress.agenda.add(new);
        }
    }

    /// Whether another reduction can get to where this one's next pop leads. One that has popped only its
    /// rule's last symbol is alone, since just one node of the pass lies on that vertex over that symbol.
    #[inline(always)]
    fn may_meet_others(&self, reduction: Reduction) -> bool {
        reduction.dot == 1 || reduction.dot < self.cx.cells.rule(reduction.rule).length
    }

    #[inline(always)]
    fn item_at(&self, reduction: Reduction) -> ItemAt {
        let item = self.cx.cells.rule(reduction.rule).item(reduction.dot);
        let vertex = reduction.vertex;
        ItemAt { item, vertex }
    }

    /// Merges `new` with the others at its vertex, and packs the symbol that it popped after `old`.
    #[inline(always)]
    fn merge(&mut self, old: Reduction, new: Reduction) {
        let node = self.reducer.progress.reach(self.cx, self.sink, new);
        self.sink.pack(node, old.packed(new.popped), old.level);
    }

    /// Pushes the nonterminal of a reduction that has popped its whole rule.
    #[inline(always)]
    fn complete(&mut self, done: Reduction) {
        if let Some(level) = self.reducer.wide.find(done.vertex) {
            return self.complete_wide(done, level);
        }
        let state = self.cx.gss.state(done.vertex);
        self.push(done, self.cx.cells.state_after(state, done.rule));
    }

    /// Pushes the nonterminal on each node of a wide level that awaits it. The edges of one new node all lead
    /// to that level, so its reductions take only the first.
    #[inline(never)]
    fn complete_wide(&mut self, done: Reduction, level: WideId) {
        let lhs = self.cx.cells.rule(done.rule).lhs;
        let mut gotos = std::mem::take(&mut self.reducer.gotos);
        self.reducer.progress.forget_starts();
        gotos.clear();
        gotos.extend(self.reducer.wide.gotos(self.cx, level, lhs));
        for same in gotos.chunk_by(|a, b| a.0 == b.0) {
            let (state, vertex) = same[0];
            let node = self.push(Reduction { vertex, ..done }, state);
            let others = same[1..].iter().map(|&(_, under)| under);
            self.cx.gss.add_edges(node, others, done.popped);
        }
        self.cx.meter.count_other_work(gotos.len() as u64);
        self.reducer.gotos = gotos;
    }

    /// Gives the node in this state an edge to where a reduction has ended, and gives that node.
    #[inline(always)]
    fn push(&mut self, done: Reduction, state: StateId) -> VertexId {
        let (under, rule, top) = (done.vertex, done.rule, done.top);
        let (at, table, gss) = (self.item_at(done), self.cx.table(), &mut self.cx.gss);
        let old_node = gss.find_node(state, self.reducer.waiting.first_node);
        let node = old_node.unwrap_or_else(|| gss.add_node(state));
        if self.sink.wants_duplicates() && gss.under(node).any(|to| to == under) {
            self.sink.reduced(table, gss, top, rule, at, None);
            return node;
        }
        let edge = gss.add_edge(node, under, done.popped);
        self.sink.reduced(table, gss, top, rule, at, Some(edge));
        if old_node.is_none() {
            self.reducer.waiting.add_node();
            self.act(node, state);
            return node;
        }
        let mut next = self.reducer.waiting.newest(node);
        while let Some((waiting, older)) = self.reducer.waiting.get(next) {
            self.follow(waiting, edge, done.popped, under);
            next = older;
        }
        node
    }
}
