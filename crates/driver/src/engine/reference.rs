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
use crate::forest::sppf::{Entry, NodeId, PackedNode, Sppf, SymbolNode};
use crate::source::{Cursor, Lexeme, Offers, Source};
use crate::{Error, Token};

/// A state on the stacks of one or more branches.
struct Node<'a> {
    id: usize,
    state: StateId,
    level: usize,
    edges: RefCell<Vec<Edge<'a>>>,
}

/// A symbol on the stack: the state under it, and its node in the forest.
#[derive(Clone, Copy)]
struct Edge<'a> {
    to: &'a Node<'a>,
    label: NodeId,
}

/// A reduction to make from a node: along all paths, or only those through one edge, given by its ends.
type Reduction<'a> = (&'a Node<'a>, RuleId, Option<[usize; 2]>);

struct Parse<'a, 'm> {
    table: &'a Table,
    meter: &'a mut Meter<'m>,
    /// Nodes live as long as the parse, so they can point at each other, even in a cycle.
    arena: &'a Arena<Node<'a>>,
    forest: Forest,
    level: usize,
    /// The nodes of this level, one for each state.
    nodes: Vec<&'a Node<'a>>,
    reductions: Vec<Reduction<'a>>,
    /// The shifts to make, by the place that they lead to. Tokens may differ in length.
    shifts: BTreeMap<Cursor, Vec<(StateId, Token, Edge<'a>)>>,
    /// The forest node of the whole input, for each place at which a tokenisation is accepted.
    sentences: Vec<NodeId>,
}

/// Goes from level to level: reduces as far as possible, then shifts.
pub(super) fn parse(
    table: &Table,
    source: &mut impl Source,
    meter: &mut Meter<'_>,
) -> Result<(Verdict, Sppf), Error> {
    let arena = &Arena::new();
    let (forest, level, nodes, reductions, shifts, sentences) = Default::default();
    let mut parse = Parse {
        table,
        meter,
        arena,
        forest,
        level,
        nodes,
        reductions,
        shifts,
        sentences,
    };
    parse.node_in(StateId::START);
    let (mut cursor, mut stuck) = (Cursor::START, None);
    loop {
        let tops = std::mem::take(&mut parse.nodes);
        if let Some(at) = parse.take_next_token(&tops, source, cursor)? {
            let expected = parse.expected(&tops)?;
            stuck = Some(Stuck { at, expected }.or_further(stuck));
        }
        let Some((next, shifts)) = parse.shifts.pop_first() else {
            break;
        };
        (cursor, parse.level, parse.nodes) = (next, parse.level + 1, Vec::new());
        for (state, token, edge) in shifts {
            let top = parse.node_in(state);
            parse.add_edge(top, edge);
            parse.forest.last_end = token.end;
        }
    }
    parse.meter.stats.tokens = parse.level as u64;
    let mut sppf = parse.forest.sppf;
    match stuck {
        Some(stuck) if parse.sentences.is_empty() => Ok((Verdict::Rejected(stuck), sppf)),
        _ => {
            sppf.add_root(&parse.sentences);
            Ok((Verdict::Accepted, sppf))
        }
    }
}

impl<'a> Parse<'a, '_> {
    /// The source offers tokens in groups, the preferred first. This takes the first group that some
    /// branch can shift, past any ignored text. If there is none, it gives the place where that is so.
    fn take_next_token(
        &mut self,
        tops: &[&'a Node<'a>],
        source: &mut impl Source,
        mut at: Cursor,
    ) -> Result<Option<Cursor>, Error> {
        let states: Vec<StateId> = tops.iter().map(|top| top.state).collect();
        let mut offers = Offers::default();
        loop {
            source.offers(at, Some(&states), &mut offers)?;
            for group in offers.groups() {
                let mut is_taken = false;
                for &lexeme in group {
                    is_taken |= self.take(tops, lexeme)?;
                }
                self.forest.store_level();
                if is_taken {
                    return Ok(None);
                }
            }
            let Some(after_ignored_text) = offers.skip else {
                return Ok(Some(at));
            };
            at = after_ignored_text;
        }
    }

    /// Reduces for a token and notes its shifts. Says whether any branch could take it.
    fn take(
        &mut self,
        tops: &[&'a Node<'a>],
        Lexeme { token, next }: Lexeme,
    ) -> Result<bool, Error> {
        let label = self.forest.add_token(token);
        let moves = self.reduce_all(tops, token.terminal)?;
        for &(to, action) in &moves {
            match action {
                Action::Shift(state) => {
                    self.shifts
                        .entry(next)
                        .or_default()
                        .push((state, token, Edge { to, label }))
                }
                _ => self.sentences.push(to.edges.borrow()[0].label),
            }
        }
        Ok(!moves.is_empty())
    }

    /// The terminals that some branch could take, found by trying each. Yacc's `error` is never written.
    fn expected(&mut self, tops: &[&'a Node<'a>]) -> Result<Vec<TerminalId>, Error> {
        let (grammar, mut expected) = (self.table.grammar(), Vec::new());
        for terminal in grammar.terminals() {
            if Some(terminal) != grammar.error_terminal()
                && !self.reduce_all(tops, terminal)?.is_empty()
            {
                expected.push(terminal);
            }
            self.forest.store_level();
        }
        Ok(expected)
    }

    /// Makes every reduction that the table allows before `lookahead`, and gives the nodes that can then
    /// shift or accept. The `tops` get no new edge, since no goto leads to their states, so they can be
    /// used again for another lookahead.
    fn reduce_all(
        &mut self,
        tops: &[&'a Node<'a>],
        lookahead: TerminalId,
    ) -> Result<Vec<(&'a Node<'a>, Action)>, Error> {
        self.nodes = tops.to_vec();
        let mut moves = Vec::new();
        let mut visited = 0;
        while let Some(&node) = self.nodes.get(visited) {
            visited += 1;
            self.meter.count_fork(self.table, node.state, lookahead);
            // This is the fork: each action of the cell is taken, from the same node.
            for action in self.table.actions(node.state, lookahead) {
                match action {
                    Action::Reduce(rule) => self.reductions.push((node, rule, None)),
                    _ => moves.push((node, action)),
                }
            }
            self.check_limits()?;
            while let Some(reduction) = self.reductions.pop() {
                for edge in self.pop(reduction, lookahead) {
                    self.push(reduction.1, edge, visited, lookahead);
                }
                self.check_limits()?;
            }
        }
        Ok(moves)
    }

    /// Pops a rule's symbols along every path down from a node, and packs them in the forest. For each
    /// path, gives the node that it uncovers and the forest node of the rule's nonterminal.
    fn pop(&mut self, (top, rule, through): Reduction<'a>, lookahead: TerminalId) -> Vec<Edge<'a>> {
        let length = self.table.grammar().rule(rule).rhs().len();
        let mut pack = |dot, to, split, left, rest| {
            let stretch = Stretch::new(self.table, rule, dot, to, lookahead);
            self.forest
                .pack(stretch, split, PackedNode { rule, left, rest })
        };
        // Each path so far: where it ends, how many symbols are left, what it has popped, and the edge
        // that it must still go through.
        let mut paths = vec![(top, length, NodeId::NONE, through)];
        let (mut ends, mut seen) = (Vec::new(), FxHashSet::default());
        if length == 0 {
            paths[0].2 = pack(0, top, top.level, NodeId::NONE, NodeId::NONE);
        }
        while let Some((node, dot, popped, through)) = paths.pop() {
            if dot == 0 {
                ends.extend(through.is_none().then_some(Edge {
                    to: node,
                    label: popped,
                }));
                continue;
            }
            for &Edge { to, label } in node.edges.borrow().iter() {
                self.meter.stats.edge_visits += 1;
                let through = through.filter(|&ends| ends != [node.id, to.id]);
                // That edge starts at this level, so a path that leaves the level has missed it.
                if through.is_some() && to.level < self.level {
                    continue;
                }
                // The last symbol of a longer rule stands for itself, and needs no intermediate node.
                let popped = match dot {
                    2.. if dot == length => label,
                    _ => pack(dot - 1, to, node.level, label, popped),
                };
                // Paths that meet go on as one, or else a long rule could have exponentially many.
                if seen.insert((to.id, dot, through)) {
                    paths.push((to, dot - 1, popped, through));
                }
            }
        }
        ends
    }

    /// Pushes a rule's nonterminal on the node that its reduction has uncovered.
    fn push(&mut self, rule: RuleId, edge: Edge<'a>, visited: usize, lookahead: TerminalId) {
        let lhs = self.table.grammar().rule(rule).lhs();
        let state = self.table.goto(edge.to.state, lhs);
        let node = self.node_in(state.expect("the uncovered state awaits the nonterminal"));
        if node
            .edges
            .borrow()
            .iter()
            .any(|old| old.to.id == edge.to.id)
        {
            // Another derivation of the same stretch, or a loop. Either way, the forest has it now.
            return;
        }
        self.add_edge(node, edge);
        // Farshi's correction (1991): a new edge of an old node opens new paths for the reductions that
        // have been made. With empty rules, those can start at any node of the level.
        if self.nodes[..visited].iter().any(|old| old.id == node.id) {
            for &old in &self.nodes[..visited] {
                for action in self.table.actions(old.state, lookahead) {
                    if let Action::Reduce(rule) = action {
                        self.reductions
                            .push((old, rule, Some([node.id, edge.to.id])));
                    }
                }
            }
        }
    }

    /// This level's node for a state. Branches merge here, by being given the same node.
    fn node_in(&mut self, state: StateId) -> &'a Node<'a> {
        let old = self.nodes.iter().find(|node| node.state == state).copied();
        old.unwrap_or_else(|| {
            let (id, level, edges) = (self.arena.len(), self.level, RefCell::default());
            let node = self.arena.alloc(Node {
                id,
                state,
                level,
                edges,
            });
            self.nodes.push(node);
            self.meter.count_growth(1, 0);
            node
        })
    }

    fn add_edge(&mut self, from: &Node<'a>, edge: Edge<'a>) {
        from.edges.borrow_mut().push(edge);
        self.meter.count_growth(0, 1);
    }

    fn check_limits(&mut self) -> Result<(), Error> {
        let edges = self.meter.stats.stack_edges as usize;
        let graph = self.arena.len() * size_of::<Node>() + edges * size_of::<Edge>();
        self.meter.check(graph + self.forest.bytes())
    }
}

/// What a forest node stands for, among those that end at this level.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Stretch {
    /// A nonterminal or, for an *intermediate node*, a rule's symbols from a dot on. With those, each
    /// packed node needs only two children, which keeps the forest cubic for any length of rule.
    nonterminal: NonterminalId,
    item: Option<(RuleId, usize)>,
    start_level: usize,
    /// Precedence makes a stretch's readings depend on the node under it and the terminal after it.
    context: Option<(usize, TerminalId)>,
}

impl Stretch {
    fn new(
        table: &Table,
        rule: RuleId,
        dot: usize,
        under: &Node<'_>,
        lookahead: TerminalId,
    ) -> Self {
        let (nonterminal, item) = match dot {
            0 => (table.grammar().rule(rule).lhs(), None),
            _ => (SymbolNode::INTERMEDIATE, Some((rule, dot))),
        };
        Self {
            nonterminal,
            item,
            start_level: under.level,
            context: table.uses_precedence().then_some((under.id, lookahead)),
        }
    }
}

/// The forest, and the part of it that ends at this level and so may still grow.
#[derive(Default)]
struct Forest {
    sppf: Sppf,
    nodes: FxHashMap<Stretch, NodeId>,
    /// By node, then in the listing's order: by rule, and by the level at which the first child ends.
    packed: BTreeSet<(NodeId, RuleId, usize, [NodeId; 2])>,
    /// Where the lookahead starts, and where the token before it ends.
    next_start: u32,
    last_end: u32,
}

impl Forest {
    fn add_token(&mut self, token: Token) -> NodeId {
        self.next_start = token.start;
        self.sppf.entries.push(Entry::token(token.start, token.end));
        NodeId::entry(self.sppf.entries.len() - 1)
    }

    /// Adds a way to derive a stretch, and gives the one node that holds them all.
    fn pack(
        &mut self,
        stretch: Stretch,
        split: usize,
        PackedNode { rule, left, rest }: PackedNode,
    ) -> NodeId {
        let node = *self.nodes.entry(stretch).or_insert_with(|| {
            let start = match left {
                NodeId::NONE => self.next_start,
                _ => self.sppf.start(left),
            };
            self.sppf.nodes.push(SymbolNode {
                nonterminal: stretch.nonterminal,
                packed_end: 0,
                start,
                end: self.last_end,
            });
            NodeId::symbol(self.sppf.nodes.len() - 1)
        });
        self.packed.insert((node, rule, split, [left, rest]));
        node
    }

    /// Stores each new node's packed nodes together, as the forest's readers expect them.
    fn store_level(&mut self) {
        for (node, rule, _, [left, rest]) in std::mem::take(&mut self.packed) {
            self.sppf.packed.push(PackedNode { rule, left, rest });
            self.sppf.nodes[node.index()].packed_end = self.sppf.packed.len() as u32;
        }
        self.nodes.clear();
    }

    fn bytes(&self) -> usize {
        self.sppf.bytes() + self.packed.len() * size_of::<(NodeId, RuleId, usize, [NodeId; 2])>()
    }
}
