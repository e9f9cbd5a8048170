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

use forkline_table::{RuleId, StateId, TerminalId};

use super::agenda::{Agenda, Reduction, Waiting};
use super::dense::{Dense, DensePop};
use crate::Error;
use crate::engine::cells::{Cell, Cells, ItemId};
use crate::engine::context::Context;
use crate::engine::gss::{Edge, EdgeId, Gss, VertexId};
use crate::engine::memo::{Lookup, Memo};
use crate::engine::sink::{ItemAt, Sink};
use crate::forest::sppf::{NodeId, SymbolNode};

/// The terminals that a pass reduces for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Lookahead<'a> {
    One(TerminalId),
    Several(&'a [TerminalId]),
    Any,
}

impl Lookahead<'_> {
    #[inline(always)]
    fn terminals(&self) -> Option<&[TerminalId]> {
        match self {
            Self::One(terminal) => Some(std::slice::from_ref(terminal)),
            Self::Several(terminals) => Some(terminals),
            Self::Any => None,
        }
    }
}

/// A shift that a node can make once the reductions are done.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shift {
    pub(super) from: VertexId,
    pub(super) terminal: TerminalId,
    /// `None` accepts.
    pub(super) to: Option<StateId>,
}

#[derive(Debug, Default)]
pub(super) struct Reducer {
    /// Each pass appends what it finds.
    pub(super) shifts: Vec<Shift>,
    pub(super) dense: Dense,
    progress: Progress,
    waiting: Waiting,
}

impl Reducer {
    /// One pass: makes every reduction from the open level's tops, and lists the shifts that follow.
    pub(super) fn reduce(
        &mut self,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        lookahead: Lookahead<'_>,
    ) -> Result<(), Error> {
        self.progress.agenda.begin(cx.gss.open_level());
        self.progress.reached.clear();
        self.waiting.begin(cx.gss.size().nodes);
        self.dense.begin_pass(&mut cx.gss);
        sink.begin_pass(lookahead.terminals().unwrap_or_default());
        Pass {
            reducer: self,
            cx,
            sink,
            lookahead,
        }
        .run()
    }
}

/// Where the reductions of a pass have got to, and which of them are still to go on.
#[derive(Debug, Default)]
struct Progress {
    /// For an item and a vertex, the forest node of what was popped to get there.
    reached: Memo<NodeId>,
    agenda: Agenda,
}

impl Progress {
    /// Takes a reduction over `left` to the vertex `to`, with its dot then at `dot`. Only the first to
    /// get there goes on. Gives the forest node that all of them share.
    #[inline(always)]
    fn reach(
        &mut self,
        cx: &Context<'_>,
        sink: &mut impl Sink,
        reduction: Reduction,
        (left, to): (NodeId, VertexId),
        dot: u32,
    ) -> NodeId {
        let (rule, level) = (cx.cells.rule(reduction.rule), cx.gss.level(to));
        let popped = match self.reached.entry(rule.item(dot), to.index() as u32) {
            Lookup::Found(&mut popped) if dot == 0 && sink.wants_duplicates() => popped,
            Lookup::Found(&mut popped) => return popped,
            Lookup::Missing(vacancy) => {
                let lhs = if dot == 0 {
                    rule.lhs
                } else {
                    SymbolNode::INTERMEDIATE
                };
                vacancy.insert(sink.node(rule.item(dot), lhs, level, left))
            }
        };
        self.agenda.add(Reduction {
            level,
            vertex: to,
            dot,
            popped,
            ..reduction
        });
        popped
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
                self.cx.reducer_bytes =
                    self.reducer.progress.reached.bytes() + self.reducer.dense.bytes();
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
                let to = Some(cells.shifted(cell));
                return self.reducer.shifts.push(Shift {
                    from: node,
                    terminal,
                    to,
                });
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
        let shift = |terminal, to| Shift {
            from: node,
            terminal,
            to,
        };
        let terminals = lookahead.terminals();
        if terminals.is_none() {
            let all = table.shifts(state);
            self.reducer
                .shifts
                .extend(all.map(|(terminal, to)| shift(terminal, Some(to))));
        }
        for &terminal in terminals.unwrap_or_default() {
            if let Some(to) = table.shift(state, terminal) {
                self.reducer.shifts.push(shift(terminal, Some(to)));
            }
            self.cx.meter.count_fork(table, state, terminal);
        }
        for (rule, lookaheads) in table.reductions(state) {
            if rule == RuleId::START {
                if terminals.is_none_or(|terminals| terminals.contains(&TerminalId::END)) {
                    self.reducer.shifts.push(shift(TerminalId::END, None));
                }
            } else if terminals
                .is_none_or(|terminals| terminals.iter().any(|&t| lookaheads.contains(t)))
            {
                self.start(node, rule);
            }
        }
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
            self.merge(reduction, (NodeId::NONE, top), 0);
        } else {
            self.pop(reduction);
        }
    }

    /// Pops one more symbol, along every edge.
    fn pop(&mut self, reduction: Reduction) {
        self.reducer.waiting.add(reduction);
        let (id, edge) = self.cx.gss.newest_edge(reduction.vertex, self.sink);
        if edge.older == EdgeId::NONE {
            self.follow(reduction, id, edge);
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
            self.follow(reduction, id, edge);
            id = edge.older;
            if id != EdgeId::NONE && skips_duplicates {
                let reached = &self.reducer.progress.reached;
                duplicates +=
                    pack_duplicates(&self.cx.gss, self.sink, reached, reduction, item, &mut id);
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
    fn pop_dense(&mut self, reduction: Reduction) -> bool {
        let Reducer {
            dense, progress, ..
        } = self.reducer;
        let DensePop::Done {
            column,
            rows,
            new_edges,
        } = dense.pop(self.cx, self.sink, reduction)
        else {
            return false;
        };
        for (place, edge) in new_edges {
            let node = progress.reach(self.cx, self.sink, reduction, edge, reduction.dot - 1);
            self.sink
                .pack_all(node, reduction.rule, rows, place, column);
        }
        true
    }

    /// Takes a reduction down one edge.
    #[inline(always)]
    fn follow(&mut self, reduction: Reduction, id: EdgeId, Edge { to, label, .. }: Edge) {
        self.cx.meter.stats.edge_visits += 1;
        let dot = reduction.dot - 1;
        let from = self.item_at(reduction);
        self.sink.popped(
            from,
            id,
            self.item_at(Reduction {
                dot,
                vertex: to,
                ..reduction
            }),
        );
        if self.may_meet_others(reduction) {
            return self.merge(reduction, (label, to), dot);
        }
        let level = self.cx.gss.level(to);
        let next = Reduction {
            level,
            vertex: to,
            dot,
            popped: label,
            ..reduction
        };
        self.reducer.progress.agenda.add(next);
    }

    /// Whether another reduction can get to where this one's next pop leads. A vertex has one successor
    /// over a symbol at each level, so popping a rule's last symbol meets none, unless it ends the rule.
    #[inline(always)]
    fn may_meet_others(&self, reduction: Reduction) -> bool {
        reduction.dot == 1 || reduction.dot < self.cx.cells.rule(reduction.rule).length
    }

    #[inline(always)]
    fn item_at(
        &self,
        Reduction {
            rule, dot, vertex, ..
        }: Reduction,
    ) -> ItemAt {
        ItemAt {
            item: self.cx.cells.rule(rule).item(dot),
            vertex,
        }
    }

    /// [`Progress::reach`], and the packed node for this way of getting there.
    #[inline(always)]
    fn merge(&mut self, reduction: Reduction, edge: (NodeId, VertexId), dot: u32) {
        let node = self
            .reducer
            .progress
            .reach(self.cx, self.sink, reduction, edge, dot);
        self.sink
            .pack(node, reduction.packed(edge.0), reduction.level);
    }

    /// Pushes the nonterminal of a reduction that has popped its whole rule.
    #[inline(always)]
    fn complete(&mut self, reduction: Reduction) {
        let Reduction {
            vertex,
            rule,
            popped,
            top,
            ..
        } = reduction;
        let (at, table, gss) = (self.item_at(reduction), self.cx.table(), &mut self.cx.gss);
        let state = match self.cx.cells.matrix() {
            Some(cells) => cells.goto(gss.state(vertex), rule),
            None => self.cx.cells.goto(gss.state(vertex), rule),
        };
        let Some(node) = gss.find_node(state, self.reducer.waiting.first_node) else {
            let node = gss.add_node(state);
            let id = gss.add_edge(node, vertex, popped);
            self.sink.reduced(table, gss, top, rule, at, Some(id));
            self.reducer.waiting.add_node();
            return self.act(node, state);
        };
        if self.sink.wants_duplicates() && gss.under(node).any(|to| to == vertex) {
            return self.sink.reduced(table, gss, top, rule, at, None);
        }
        let id = gss.add_edge(node, vertex, popped);
        self.sink.reduced(table, gss, top, rule, at, Some(id));
        let edge = Edge {
            to: vertex,
            label: popped,
            older: EdgeId::NONE,
        };
        let mut next = self.reducer.waiting.newest(node);
        while let Some((waiting, older)) = self.reducer.waiting.get(next) {
            self.follow(waiting, id, edge);
            next = older;
        }
    }
}

/// Takes a reduction down the edges from `next` on, for as long as another has got to their targets
/// with the same `item`, so that it only adds packed nodes. Counts those edges.
///
/// This is the hot loop of an ambiguous parse that is not dense. Out of line, it keeps all that it
/// needs in registers.
#[inline(never)]
fn pack_duplicates(
    gss: &Gss,
    sink: &mut impl Sink,
    reached: &Memo<NodeId>,
    reduction: Reduction,
    item: ItemId,
    next: &mut EdgeId,
) -> u64 {
    let mut count = 0;
    while let Some(edge) = gss.edge(*next)
        && let Some(node) = reached.get(item, edge.to.index() as u32)
    {
        sink.pack(node, reduction.packed(edge.label), reduction.level);
        (*next, count) = (edge.older, count + 1);
    }
    count
}
