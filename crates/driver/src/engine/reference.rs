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
use rustc_hash::FxHashSet;
use typed_arena::Arena;

use super::meter::Meter;
use super::skipping::{self, Stacks};
use super::verdict::{LevelOutcome, Stuck, Verdict};
use crate::Error;
use crate::forest::sppf::{NodeId, PackedNode, Sppf, SppfWriter, SymbolNode};
use crate::source::{Cursor, Lexeme, Offers, Source};

/// A node of the GSS: a state on the stacks of one or more branches.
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

/// The ids of an edge's two ends.
type EdgeId = [usize; 2];

/// A reduction on its way down. It has popped the symbols of `rule` from `dot` on, and stands on `node`.
#[derive(Clone, Copy)]
struct Reduction<'a> {
    rule: RuleId,
    dot: usize,
    node: &'a Node<'a>,
    /// The forest node of what it has popped.
    popped: NodeId,
    /// An edge that it must still go through.
    through: Option<EdgeId>,
}

/// What a forest node stands for, among those that end at this level.
#[derive(PartialEq, Eq, Hash)]
struct Stretch {
    nonterminal: NonterminalId,
    /// For an intermediate node, its rule and the first of its symbols.
    item: Option<(RuleId, usize)>,
    start: usize,
    /// Precedence makes a stretch's readings depend on the node under it and the terminal after it.
    context: Option<(usize, TerminalId)>,
}

/// The nodes of the newest level, and the work that is left on them.
#[derive(Default)]
struct Frontier<'a> {
    /// One for each state. The first `visited` have started their reductions.
    nodes: Vec<&'a Node<'a>>,
    visited: usize,
    reductions: Vec<Reduction<'a>>,
    /// Reductions that meet go on as one, or else a long rule could have exponentially many paths.
    seen: FxHashSet<(RuleId, usize, usize, Option<EdgeId>)>,
}

struct Parse<'a, 'm> {
    table: &'a Table,
    meter: &'a mut Meter<'m>,
    /// Nodes live as long as the parse, so they can point at each other, even in a cycle.
    arena: &'a Arena<Node<'a>>,
    level: usize,
    lookahead: TerminalId,
    /// The nodes that shifts led to. No goto leads to their states, so reducing never changes them.
    tops: Vec<&'a Node<'a>>,
    frontier: Frontier<'a>,
    /// The shifts to make, by the place that they lead to, since tokens may differ in length.
    shifts: BTreeMap<Cursor, Vec<(StateId, Edge<'a>)>>,
    forest: SppfWriter<Stretch>,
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
        level: 0,
        lookahead: TerminalId::END,
        tops: Vec::new(),
        frontier: Frontier::default(),
        shifts: BTreeMap::new(),
        forest: SppfWriter::new(),
    };
    parse.tops = vec![parse.node_in(StateId::START)];
    let (mut cursor, mut stuck) = (Some(Cursor::START), None);
    while let Some(here) = cursor {
        if let LevelOutcome::Stuck(at) = parse.take_next_token(source, here)? {
            let expected = parse.expected()?;
            stuck = Some(Stuck { at, expected }.or_further(stuck));
        }
        cursor = parse.shift();
    }
    Ok(match stuck.filter(|_| parse.forest.sentences.is_empty()) {
        Some(stuck) => (Verdict::Rejected(stuck), Sppf::default()),
        None => (Verdict::Accepted, parse.forest.finish()),
    })
}

impl<'a> Parse<'a, '_> {
    /// The source offers tokens in groups, the preferred first. This takes the first group that some
    /// branch can shift, past any ignored text.
    fn take_next_token(
        &mut self,
        source: &mut impl Source,
        mut at: Cursor,
    ) -> Result<LevelOutcome, Error> {
        let states: Vec<StateId> = self.tops.iter().map(|top| top.state).collect();
        let mut offers = Offers::default();
        loop {
            source.offers(at, Some(&states), &mut offers)?;
            if offers.forks_on_skipping() {
                let under = |node: &Node<'a>| node.edges.borrow().iter().map(|e| e.to).collect();
                let (table, tops) = (self.table, self.tops.clone());
                let open = &|node: &'a Node<'a>| (node.id, node.state, under(node));
                skipping::gather(
                    &mut offers,
                    source,
                    &Stacks { table, tops, open },
                    self.meter,
                )?;
            }
            for group in offers.groups() {
                if self.take(group)? {
                    return Ok(LevelOutcome::Passed);
                }
            }
            match offers.skip() {
                Some(after_ignored_text) => at = after_ignored_text,
                None => return Ok(LevelOutcome::Stuck(at)),
            }
        }
    }

    /// Reduces for each terminal of a group and notes its shifts. Says whether any branch could go on.
    fn take(&mut self, group: &[Lexeme]) -> Result<bool, Error> {
        let mut is_taken = false;
        for terminal in BTreeSet::from_iter(group.iter().map(|lexeme| lexeme.token.terminal)) {
            let lexemes = group.iter().filter(|it| it.token.terminal == terminal);
            let tokens = Vec::from_iter(lexemes.map(|it| (it.next, self.forest.token(it.token))));
            for (node, action) in self.reduce(terminal)? {
                is_taken = true;
                let Action::Shift(state) = action else {
                    // It accepts. Its only edge is the start symbol over the whole input.
                    self.forest.sentences.push(node.edges.borrow()[0].label);
                    continue;
                };
                for &(next, label) in &tokens {
                    let shifts = self.shifts.entry(next).or_default();
                    shifts.push((state, Edge { to: node, label }));
                }
            }
        }
        self.forest.close_nodes();
        Ok(is_taken)
    }

    /// Opens the nearest level that a shift leads to, and says where that is.
    fn shift(&mut self) -> Option<Cursor> {
        let (cursor, shifts) = self.shifts.pop_first()?;
        (self.level, self.frontier) = (self.level + 1, Frontier::default());
        self.meter.stats.tokens += 1;
        for (state, edge) in shifts {
            let top = self.node_in(state);
            self.add_edge(top, edge);
            self.forest.move_past(edge.label);
        }
        self.tops = self.frontier.nodes.clone();
        Some(cursor)
    }

    /// The terminals that some branch could take, found by trying each. No input holds Yacc's `error`.
    fn expected(&mut self) -> Result<Vec<TerminalId>, Error> {
        let (grammar, mut expected) = (self.table.grammar(), Vec::new());
        for terminal in grammar.terminals() {
            if Some(terminal) != grammar.error_terminal() && !self.reduce(terminal)?.is_empty() {
                expected.push(terminal);
            }
            self.forest.close_nodes();
        }
        Ok(expected)
    }

    /// Makes every reduction that the table allows, and gives the nodes that can then shift or accept.
    fn reduce(&mut self, lookahead: TerminalId) -> Result<Vec<(&'a Node<'a>, Action)>, Error> {
        (self.lookahead, self.frontier) = (lookahead, Frontier::default());
        self.frontier.nodes.clone_from(&self.tops);
        let mut moves = Vec::new();
        loop {
            if let Some(reduction) = self.frontier.reductions.pop() {
                match reduction.dot {
                    0 => self.push(reduction),
                    _ => self.pop(reduction),
                }
            } else if let Some(&node) = self.frontier.nodes.get(self.frontier.visited) {
                // This is the fork: one node takes every action of its cell.
                self.frontier.visited += 1;
                for action in self.table.actions(node.state, lookahead) {
                    match action {
                        Action::Reduce(rule) => self.start(rule, node, None),
                        _ => moves.push((node, action)),
                    }
                }
                self.meter.count_fork(self.table, node.state, lookahead);
            } else {
                return Ok(moves);
            }
            let edges = self.meter.stats.stack_edges as usize * size_of::<Edge>();
            let graph = self.arena.len() * size_of::<Node>() + edges;
            let work = self.frontier.seen.len() * size_of::<Reduction>();
            self.meter.check(graph + work + self.forest.bytes())?;
        }
    }

    fn start(&mut self, rule: RuleId, node: &'a Node<'a>, through: Option<EdgeId>) {
        let (dot, popped) = (self.table.grammar().rule(rule).rhs().len(), NodeId::NONE);
        let mut new = Reduction {
            rule,
            dot,
            node,
            popped,
            through,
        };
        if dot == 0 {
            new.popped = self.pack(new, new);
        }
        self.frontier.reductions.push(new);
    }

    /// Pops one more symbol, along every edge.
    fn pop(&mut self, old: Reduction<'a>) {
        let length = self.table.grammar().rule(old.rule).rhs().len();
        for &Edge { to, label } in old.node.edges.borrow().iter() {
            self.meter.stats.edge_visits += 1;
            let mut new = old;
            (new.dot, new.node, new.popped) = (old.dot - 1, to, label);
            new.through = old.through.filter(|&edge| edge != [old.node.id, to.id]);
            // The edge to go through starts at this level, so a path that leaves the level has missed it.
            if new.through.is_some() && to.level < self.level {
                continue;
            }
            // The last symbol of a longer rule stands for itself, and needs no packing.
            if new.dot == 0 || old.dot < length {
                new.popped = self.pack(new, old);
            }
            let meeting = (new.rule, new.dot, to.id, new.through);
            if self.frontier.seen.insert(meeting) {
                self.frontier.reductions.push(new);
            }
        }
    }

    /// Packs the symbol that `new` has just popped with the rest of its rule, which `old` popped before.
    /// Gives the one forest node for all ways to derive that stretch.
    fn pack(&mut self, new: Reduction<'a>, old: Reduction<'a>) -> NodeId {
        let (rule, left, rest) = (new.rule, new.popped, old.popped);
        // Part of a rule is an *intermediate node*. With those, a packed node needs only two children,
        // which keeps the forest cubic for any length of rule.
        let (nonterminal, item) = match new.dot {
            0 => (self.table.grammar().rule(rule).lhs(), None),
            dot => (SymbolNode::INTERMEDIATE, Some((rule, dot))),
        };
        let neighbours = (new.node.id, self.lookahead);
        let stretch = Stretch {
            nonterminal,
            item,
            start: new.node.level,
            context: self.table.uses_precedence().then_some(neighbours),
        };
        let node = self.forest.node(stretch, nonterminal, left);
        let split = old.node.level;
        self.forest
            .pack(node, PackedNode { rule, left, rest }, split);
        node
    }

    /// Pushes a rule's nonterminal on the node that its reduction has uncovered.
    fn push(&mut self, done: Reduction<'a>) {
        let (to, label) = (done.node, done.popped);
        let lhs = self.table.grammar().rule(done.rule).lhs();
        let state = self.table.goto(to.state, lhs);
        let node = self.node_in(state.expect("the uncovered state awaits the nonterminal"));
        if node.edges.borrow().iter().any(|edge| edge.to.id == to.id) {
            // Another derivation of the same stretch, or a loop. Either way, the forest has it by now.
            return;
        }
        self.add_edge(node, Edge { to, label });
        // Farshi's correction (1991): a new edge of a visited node opens new paths for the reductions that
        // have been made. With empty rules, those can start at any node of the level.
        let visited = self.frontier.nodes[..self.frontier.visited].to_vec();
        if visited.iter().any(|old| old.id == node.id) {
            for old in visited {
                for action in self.table.actions(old.state, self.lookahead) {
                    if let Action::Reduce(rule) = action {
                        self.start(rule, old, Some([node.id, to.id]));
                    }
                }
            }
        }
    }

    /// This level's node for a state. Branches merge here, by being given the same node.
    fn node_in(&mut self, state: StateId) -> &'a Node<'a> {
        if let Some(old) = self.frontier.nodes.iter().find(|node| node.state == state) {
            return old;
        }
        let node = self.arena.alloc(Node {
            id: self.arena.len(),
            state,
            level: self.level,
            edges: RefCell::default(),
        });
        self.frontier.nodes.push(node);
        self.meter.count_growth(1, 0);
        node
    }

    fn add_edge(&mut self, from: &Node<'a>, edge: Edge<'a>) {
        from.edges.borrow_mut().push(edge);
        self.meter.count_growth(0, 1);
    }
}
