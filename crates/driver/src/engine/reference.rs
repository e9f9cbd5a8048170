//! A plain GLR parser, to be read first. It has no accelerators, and `--driver reference` runs it.
//!
//! An LR parser has one stack, and needs a table with one action in each cell. GLR (Tomita, 1985) takes
//! every action of a cell, and three ideas keep that from exploding:
//!
//! 1. **Stacks are shared.** They form a graph-structured stack (GSS). A fork copies nothing, and
//!    branches that reach one state at one *level*, a place between tokens, become one node.
//! 2. **Trees are shared.** They form a shared packed parse forest (SPPF), with one *symbol node* for a
//!    nonterminal over a stretch of input. Each way to derive it is a *packed node* under it.
//! 3. **Loops end by themselves.** A branch that goes round without consuming input finds that the edge
//!    it would add is there already, and stops. Its packed node closes a cycle in the forest, and that
//!    cycle is what makes the count infinite.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use forkline_table::{Action, NonterminalId, RuleId, StateId, Table, TerminalId};
use rustc_hash::{FxHashMap, FxHashSet};
use typed_arena::Arena;

use super::meter::Meter;
use super::verdict::{Stuck, Verdict};
use crate::Error;
use crate::forest::sppf::{Gap, NodeId, PackedNode, Sppf, SymbolNode};
use crate::source::{Cursor, Lexeme, Offers, Source};

/// A state on the stacks of one or more branches.
struct Node<'a> {
    id: usize,
    state: StateId,
    level: usize,
    edges: RefCell<Vec<Edge<'a>>>,
}

/// A symbol on the stack: the node under it, and its node in the forest.
#[derive(Clone, Copy)]
struct Edge<'a> {
    to: &'a Node<'a>,
    label: NodeId,
}

/// A reduction on its way down. It has popped the symbols of `rule` from `dot` on.
#[derive(Clone, Copy)]
struct Reduction<'a> {
    rule: RuleId,
    dot: usize,
    /// Where it stands, and the forest node of what it has popped.
    at: Edge<'a>,
    /// An edge that it must still go through, by the ids of its ends.
    through: Option<[usize; 2]>,
}

/// The work of one level for one lookahead.
#[derive(Default)]
struct Pass<'a> {
    /// One for each state. The first `visited` have started their reductions.
    nodes: Vec<&'a Node<'a>>,
    visited: usize,
    reductions: Vec<Reduction<'a>>,
    /// Reductions that meet go on as one, or else a long rule could have exponentially many paths.
    seen: FxHashSet<(RuleId, usize, usize, Option<[usize; 2]>)>,
}

struct Parse<'a, 'm> {
    table: &'a Table,
    meter: &'a mut Meter<'m>,
    /// Nodes live as long as the parse, so they can point at each other, even in a cycle.
    arena: &'a Arena<Node<'a>>,
    forest: Forest,
    level: usize,
    /// The nodes that shifts led to. No goto leads to their states, so reducing never changes them.
    tops: Vec<&'a Node<'a>>,
    pass: Pass<'a>,
    /// The shifts to make, by the place that they lead to, since tokens may differ in length.
    shifts: BTreeMap<Cursor, Vec<(StateId, Edge<'a>)>>,
}

/// Goes from level to level: reduces as far as possible, then shifts.
pub(super) fn parse(
    table: &Table,
    source: &mut impl Source,
    meter: &mut Meter<'_>,
) -> Result<(Verdict, Sppf), Error> {
    let arena = &Arena::new();
    let mut parse = Parse {
        table,
        meter,
        arena,
        forest: Forest::default(),
        level: 0,
        tops: Vec::new(),
        pass: Pass::default(),
        shifts: BTreeMap::new(),
    };
    parse.tops = vec![parse.node_in(StateId::START)];
    let (mut cursor, mut stuck) = (Some(Cursor::START), None);
    while let Some(at) = cursor {
        if let Some(at) = parse.take_next_token(source, at)? {
            let expected = parse.expected()?;
            stuck = Some(Stuck { at, expected }.or_further(stuck));
        }
        cursor = parse.shift();
    }
    let (mut sppf, sentences) = (parse.forest.sppf, parse.forest.sentences);
    if let Some(stuck) = stuck.filter(|_| sentences.is_empty()) {
        return Ok((Verdict::Rejected(stuck), sppf));
    }
    sppf.add_root(&sentences);
    Ok((Verdict::Accepted, sppf))
}

impl<'a> Parse<'a, '_> {
    /// The source offers tokens in groups, the preferred first. This takes the first group that some
    /// branch can shift, past any ignored text. If there is none, it says where the branches are stuck.
    fn take_next_token(
        &mut self,
        source: &mut impl Source,
        mut at: Cursor,
    ) -> Result<Option<Cursor>, Error> {
        let states: Vec<StateId> = self.tops.iter().map(|top| top.state).collect();
        let mut offers = Offers::default();
        loop {
            source.offers(at, Some(&states), &mut offers)?;
            for group in offers.groups() {
                if self.take(group)? {
                    return Ok(None);
                }
            }
            match offers.skip {
                Some(after_ignored_text) => at = after_ignored_text,
                None => return Ok(Some(at)),
            }
        }
    }

    /// Reduces for each terminal of a group and notes its shifts. Says whether any branch could go on.
    fn take(&mut self, group: &[Lexeme]) -> Result<bool, Error> {
        let mut is_taken = false;
        self.forest.gap.next_start = group[0].token.start;
        for terminal in BTreeSet::from_iter(group.iter().map(|lexeme| lexeme.token.terminal)) {
            let moves = self.reduce(terminal)?;
            is_taken |= !moves.is_empty();
            for lexeme in group.iter().filter(|it| it.token.terminal == terminal) {
                let label = self.forest.sppf.add_token(lexeme.token);
                for &(to, action) in &moves {
                    if let Action::Shift(state) = action {
                        let shifts = self.shifts.entry(lexeme.next).or_default();
                        shifts.push((state, Edge { to, label }));
                    } else {
                        self.forest.sentences.push(to.edges.borrow()[0].label);
                    }
                }
            }
        }
        self.forest.store_level();
        Ok(is_taken)
    }

    /// Opens the nearest level that a shift leads to, and says where that is.
    fn shift(&mut self) -> Option<Cursor> {
        let (cursor, shifts) = self.shifts.pop_first()?;
        self.level += 1;
        self.meter.stats.tokens += 1;
        self.pass = Pass::default();
        for (state, edge) in shifts {
            let top = self.node_in(state);
            self.add_edge(top, edge);
            self.forest.gap.last_end = self.forest.sppf.end(edge.label);
        }
        self.tops = self.pass.nodes.clone();
        Some(cursor)
    }

    /// The terminals that some branch could take, found by trying each. No input holds Yacc's `error`.
    fn expected(&mut self) -> Result<Vec<TerminalId>, Error> {
        let (grammar, mut expected) = (self.table.grammar(), Vec::new());
        for terminal in grammar.terminals() {
            if Some(terminal) != grammar.error_terminal() && !self.reduce(terminal)?.is_empty() {
                expected.push(terminal);
            }
            self.forest.store_level();
        }
        Ok(expected)
    }

    /// Makes every reduction that the table allows, and gives the nodes that can then shift or accept.
    fn reduce(&mut self, lookahead: TerminalId) -> Result<Vec<(&'a Node<'a>, Action)>, Error> {
        self.pass = Pass::default();
        self.pass.nodes.clone_from(&self.tops);
        let mut moves = Vec::new();
        loop {
            if let Some(reduction) = self.pass.reductions.pop() {
                match reduction.dot {
                    0 => self.push(reduction, lookahead),
                    _ => self.pop(reduction, lookahead),
                }
            } else if let Some(&node) = self.pass.nodes.get(self.pass.visited) {
                // This is the fork: one node takes every action of its cell.
                self.pass.visited += 1;
                self.start_reductions(node, lookahead, None);
                let actions = self.table.actions(node.state, lookahead);
                let others = actions.filter(|action| !matches!(action, Action::Reduce(_)));
                moves.extend(others.map(|action| (node, action)));
                self.meter.count_fork(self.table, node.state, lookahead);
            } else {
                return Ok(moves);
            }
            let edges = self.meter.stats.stack_edges as usize * size_of::<Edge>();
            let graph = self.arena.len() * size_of::<Node>() + edges;
            self.meter.check(graph + self.forest.bytes())?;
        }
    }

    fn start_reductions(
        &mut self,
        to: &'a Node<'a>,
        lookahead: TerminalId,
        through: Option<[usize; 2]>,
    ) {
        for action in self.table.actions(to.state, lookahead) {
            let Action::Reduce(rule) = action else {
                continue;
            };
            let (dot, label) = (self.table.grammar().rule(rule).rhs().len(), NodeId::NONE);
            let at = Edge { to, label };
            let mut reduction = Reduction {
                rule,
                dot,
                at,
                through,
            };
            if dot == 0 {
                reduction.at.label = self.pack(reduction, at, lookahead);
            }
            self.pass.reductions.push(reduction);
        }
    }

    /// Pops one more symbol, along every edge.
    fn pop(&mut self, old: Reduction<'a>, lookahead: TerminalId) {
        let length = self.table.grammar().rule(old.rule).rhs().len();
        for &edge in old.at.to.edges.borrow().iter() {
            self.meter.stats.edge_visits += 1;
            let mut new = Reduction {
                dot: old.dot - 1,
                at: edge,
                ..old
            };
            new.through
                .take_if(|ends| *ends == [old.at.to.id, edge.to.id]);
            // The edge to go through starts at this level, so a path that leaves the level has missed it.
            if new.through.is_some() && edge.to.level < self.level {
                continue;
            }
            // The last symbol of a longer rule stands for itself, and needs no intermediate node.
            if new.dot == 0 || old.dot < length {
                new.at.label = self.pack(new, old.at, lookahead);
            }
            if self
                .pass
                .seen
                .insert((new.rule, new.dot, edge.to.id, new.through))
            {
                self.pass.reductions.push(new);
            }
        }
    }

    /// Pushes a rule's nonterminal on the node that its reduction has uncovered.
    fn push(&mut self, Reduction { rule, at, .. }: Reduction<'a>, lookahead: TerminalId) {
        let lhs = self.table.grammar().rule(rule).lhs();
        let state = self.table.goto(at.to.state, lhs);
        let node = self.node_in(state.expect("the uncovered state awaits the nonterminal"));
        let is_there = |old: &Edge| old.to.id == at.to.id;
        if node.edges.borrow().iter().any(is_there) {
            // Another derivation of the same stretch, or a loop. Either way, the forest has it by now.
            return;
        }
        self.add_edge(node, at);
        // Farshi's correction (1991): a new edge of a visited node opens new paths for the reductions that
        // have been made. With empty rules, those can start at any node of the level.
        let visited = self.pass.nodes[..self.pass.visited].to_vec();
        if visited.iter().any(|old| old.id == node.id) {
            for old in visited {
                self.start_reductions(old, lookahead, Some([node.id, at.to.id]));
            }
        }
    }

    /// This level's node for a state. Branches merge here, by being given the same node.
    fn node_in(&mut self, state: StateId) -> &'a Node<'a> {
        if let Some(old) = self.pass.nodes.iter().find(|node| node.state == state) {
            return old;
        }
        let (id, level, edges) = (self.arena.len(), self.level, RefCell::default());
        let node = self.arena.alloc(Node {
            id,
            state,
            level,
            edges,
        });
        self.pass.nodes.push(node);
        self.meter.count_growth(1, 0);
        node
    }

    fn add_edge(&mut self, from: &Node<'a>, edge: Edge<'a>) {
        from.edges.borrow_mut().push(edge);
        self.meter.count_growth(0, 1);
    }

    /// Packs the symbol that a reduction has just popped with the `rest` that it popped before, and gives
    /// the one forest node for all ways to derive that stretch.
    fn pack(&mut self, reduction: Reduction<'a>, rest: Edge<'a>, lookahead: TerminalId) -> NodeId {
        let Reduction { rule, dot, at, .. } = reduction;
        // Part of a rule is an *intermediate node*. With those, a packed node needs only two children,
        // which keeps the forest cubic for any length of rule.
        let (nonterminal, item) = match dot {
            0 => (self.table.grammar().rule(rule).lhs(), None),
            _ => (SymbolNode::INTERMEDIATE, Some((rule, dot))),
        };
        // Precedence makes a stretch's readings depend on the node under it and the terminal after it.
        let context = self
            .table
            .uses_precedence()
            .then_some((at.to.id, lookahead));
        let (forest, stretch) = (&mut self.forest, (nonterminal, item, at.to.level, context));
        let new_node = || forest.sppf.add_node(nonterminal, at.label, forest.gap);
        let node = *forest.nodes.entry(stretch).or_insert_with(new_node);
        forest
            .packed
            .insert((node, rule, rest.to.level, at.label, rest.label));
        node
    }
}

/// A nonterminal or an item, the level at which it starts, and with precedence what stands around it.
type Stretch = (
    NonterminalId,
    Option<(RuleId, usize)>,
    usize,
    Option<(usize, TerminalId)>,
);

/// The forest, and the part of it that ends at this level and so may still grow.
#[derive(Default)]
struct Forest {
    sppf: Sppf,
    nodes: FxHashMap<Stretch, NodeId>,
    /// By node, then in the listing's order: by rule, and by the level at which the first child ends.
    packed: BTreeSet<(NodeId, RuleId, usize, NodeId, NodeId)>,
    gap: Gap,
    /// The node of the whole input, for each place at which a tokenisation is accepted.
    sentences: Vec<NodeId>,
}

impl Forest {
    /// Stores each new node's packed nodes together, as the forest's readers expect them.
    fn store_level(&mut self) {
        for (node, rule, _, left, rest) in std::mem::take(&mut self.packed) {
            self.sppf.packed.push(PackedNode { rule, left, rest });
            self.sppf.nodes[node.index()].packed_end = self.sppf.packed.len() as u32;
        }
        self.nodes.clear();
    }

    fn bytes(&self) -> usize {
        self.sppf.bytes() + self.packed.len() * size_of::<(NodeId, PackedNode, usize)>()
    }
}
