//! Finds the readings of an input in the order in which Lark does.
//!
//! This is Earley's algorithm with Scott's forest ("SPPF-style parsing from Earley recognisers", 2008).
//! What makes the order Lark's:
//!
//! - A column's items are worked last in, first out.
//! - A nonterminal predicts all that it can start with at once, breadth first.
//! - Ignored text carries the items that wait for a token to the column after it, and the start symbol
//!   too. If an item comes to a column twice, the readings of the second are lost.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use forkline_table::conventions::Expansion;
use forkline_table::{Grammar, NonterminalId, Symbol, Table, TerminalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::earley::DeadEnd;
use super::readings::{Child, NodeId, Reading, Readings};
use crate::Error;
use crate::engine::Meter;
use crate::source::{Cursor, Offers, Skipping, Source};

/// A rule with a dot in it. The next index has the dot one symbol later.
#[derive(Clone, Copy)]
struct Dotted {
    lhs: NonterminalId,
    /// The place of its rule among the nonterminal's expansions.
    order: u32,
    next: Option<Symbol>,
}

#[derive(Clone, Copy)]
struct Item {
    dotted: u32,
    /// The column in which its rule started.
    origin: u32,
    /// What it has read.
    node: Option<NodeId>,
}

/// An item on its way to a later column, over a token or else over ignored text.
type Arrival = (Item, Option<Child>);

/// The work on the newest column. Its buffers are used again for the next.
#[derive(Default)]
struct Column {
    /// The items that are complete or wait for a nonterminal, and those among them still to be worked.
    items: Vec<Item>,
    unworked: Vec<Item>,
    /// The items that wait for a token.
    scanning: Vec<Item>,
    present: FxHashSet<(u32, u32)>,
    /// By origin, and by dotted rule or, for complete ones, by nonterminal.
    nodes: FxHashMap<(u32, Result<NonterminalId, u32>), NodeId>,
    completed: FxHashSet<NodeId>,
    /// The nonterminals that were completed without reading anything.
    empty: FxHashMap<NonterminalId, NodeId>,
}

struct Chart<'g> {
    grammar: &'g Grammar,
    dotted: Vec<Dotted>,
    /// For each nonterminal, its rules with the dot at the start.
    initial: Vec<Vec<u32>>,
    /// For each nonterminal, one more than the last column that predicted it.
    predicted_in: Vec<u32>,
    /// The items of the closed columns that wait for a nonterminal, in each column sorted by that.
    waiting: Vec<Item>,
    closed: Vec<Range<usize>>,
    column: Column,
    arrivals: BTreeMap<Cursor, Vec<Arrival>>,
    readings: Readings,
}

/// The readings of a source if it is a sentence, each node's in Lark's order of preference, and the last column.
pub(super) fn fill(
    table: &Table,
    source: &mut impl Source,
    meter: &mut Meter<'_>,
) -> Result<(Option<Readings>, DeadEnd), Error> {
    let grammar = table.grammar();
    let mut chart = Chart::new(grammar);
    let (mut at, mut offers) = (Cursor::START, Offers::default());
    chart.predict(grammar.start());
    loop {
        while let Some(item) = chart.column.unworked.pop() {
            chart.work(item);
        }
        at = chart.offer(source, at, &mut offers)?;
        let is_at_end = offers.lexemes.first().map(|it| it.token.terminal) == Some(TerminalId::END);
        let sentence = chart.sentences().find(|item| is_at_end && item.origin == 0);
        if let Some(root) = sentence.and_then(|item| item.node) {
            let last = chart.dead_end(at);
            return Ok((Some(chart.readings.sorted(table, root)), last));
        }
        chart.scan(&offers);
        let Some((next, arrivals)) = chart.arrivals.pop_first() else {
            return Ok((None, chart.dead_end(at)));
        };
        chart.close_column();
        meter.check(size_of_val(&*chart.waiting) + chart.readings.bytes())?;
        at = next;
        for (item, token) in arrivals {
            match token {
                Some(token) => chart.advance(item, token),
                None => chart.add(item),
            }
        }
    }
}

impl<'g> Chart<'g> {
    fn new(grammar: &'g Grammar) -> Self {
        let (mut dotted, mut initial) = (Vec::new(), Vec::new());
        for lhs in grammar.nonterminals() {
            let mut starts = Vec::new();
            for (order, &Expansion { rule, .. }) in (0..).zip(grammar.nonterminal(lhs).expansions())
            {
                starts.push(dotted.len() as u32);
                let symbols = grammar.rule(rule).rhs().iter().copied().map(Some);
                dotted.extend(
                    symbols
                        .chain([None])
                        .map(|next| Dotted { lhs, order, next }),
                );
            }
            initial.push(starts);
        }
        Self {
            grammar,
            dotted,
            predicted_in: vec![0; initial.len()],
            initial,
            waiting: Vec::new(),
            closed: Vec::new(),
            column: Column::default(),
            arrivals: BTreeMap::new(),
            readings: Readings::default(),
        }
    }

    fn here(&self) -> u32 {
        self.closed.len() as u32
    }

    fn next(&self, item: Item) -> Option<Symbol> {
        self.dotted[item.dotted as usize].next
    }

    /// The complete items of the start symbol.
    fn sentences(&self) -> impl Iterator<Item = Item> {
        self.column.items.iter().copied().filter(|item| {
            let dotted = self.dotted[item.dotted as usize];
            dotted.next.is_none() && dotted.lhs == self.grammar.start()
        })
    }

    fn work(&mut self, item: Item) {
        let Dotted { lhs, next, .. } = self.dotted[item.dotted as usize];
        if let Some(Symbol::Nonterminal(awaited)) = next {
            self.predict(awaited);
            if let Some(&node) = self.column.empty.get(&awaited) {
                self.advance(item, Child::Node(node));
            }
            return;
        }
        let node = item.node.unwrap_or_else(|| self.read(item, Child::Nothing));
        if item.origin == self.here() {
            self.column.empty.insert(lhs, node);
            for index in 0..self.column.items.len() {
                let other = &mut self.column.items[index];
                if other.dotted == item.dotted && other.origin == item.origin {
                    other.node = Some(node);
                }
                let other = *other;
                if self.next(other) == Some(lhs.into()) {
                    self.advance(other, Child::Node(node));
                }
            }
        } else if self.column.completed.insert(node) {
            let range = self.closed[item.origin as usize].clone();
            let is_before = |&other: &Item| self.next(other) < Some(lhs.into());
            let first = range.start + self.waiting[range.clone()].partition_point(is_before);
            for index in first..range.end {
                if self.next(self.waiting[index]) != Some(lhs.into()) {
                    break;
                }
                self.advance(self.waiting[index], Child::Node(node));
            }
        }
    }

    fn predict(&mut self, nonterminal: NonterminalId) {
        let origin = self.here();
        if self.predicted_in[nonterminal.index()] > origin {
            return;
        }
        let mut queue = VecDeque::from([nonterminal]);
        self.predicted_in[nonterminal.index()] = origin + 1;
        while let Some(lhs) = queue.pop_front() {
            for index in 0..self.initial[lhs.index()].len() {
                let (dotted, node) = (self.initial[lhs.index()][index], None);
                let item = Item {
                    dotted,
                    origin,
                    node,
                };
                if let Some(Symbol::Nonterminal(first)) = self.next(item)
                    && self.predicted_in[first.index()] <= origin
                {
                    self.predicted_in[first.index()] = origin + 1;
                    queue.push_back(first);
                }
                self.add_new(item);
            }
        }
    }

    /// Moves an item's dot over `child`.
    fn advance(&mut self, mut item: Item, child: Child) {
        item.dotted += 1;
        item.node = Some(self.read(item, child));
        self.add(item);
    }

    /// Adds a reading to the node of `item`, whose dot has just passed `last`.
    fn read(&mut self, item: Item, last: Child) -> NodeId {
        let Dotted { lhs, order, next } = self.dotted[item.dotted as usize];
        let label = next.map_or(Ok(lhs), |_| Err(item.dotted));
        let node = self.column.nodes.entry((item.origin, label));
        let node = *node.or_insert_with(|| self.readings.add_node(label.ok()));
        self.readings
            .add(Reading::new(node, order, item.node, last));
        node
    }

    fn add(&mut self, item: Item) {
        if self.column.present.insert((item.dotted, item.origin)) {
            self.add_new(item);
        }
    }

    fn add_new(&mut self, item: Item) {
        if let Some(Symbol::Terminal(_)) = self.next(item) {
            self.column.scanning.push(item);
        } else {
            self.column.items.push(item);
            self.column.unworked.push(item);
        }
    }

    /// The dotted rule and the next terminal of each item that waits for a token.
    fn awaited(&self) -> impl Iterator<Item = (u32, TerminalId)> {
        self.column
            .scanning
            .iter()
            .filter_map(|&item| match self.next(item) {
                Some(Symbol::Terminal(terminal)) => Some((item.dotted, terminal)),
                _ => None,
            })
    }

    fn dead_end(&self, at: Cursor) -> DeadEnd {
        let (offset, items) = (at.offset as usize, self.awaited().collect());
        DeadEnd { offset, items }
    }

    /// The tokens at `at`, and where they start. Ignored text that is no choice never reaches Lark's parser,
    /// so it is passed.
    fn offer(
        &self,
        source: &mut impl Source,
        mut at: Cursor,
        offers: &mut Offers,
    ) -> Result<Cursor, Error> {
        let terminals = Vec::from_iter(self.awaited().map(|(_, terminal)| terminal));
        loop {
            source.offers_of(at, &terminals, offers)?;
            match offers.skip() {
                Some(next) if offers.skipping != Skipping::Always => at = next,
                _ => return Ok(at),
            }
        }
    }

    fn scan(&mut self, offers: &Offers) {
        // Priorities that have already chosen among tokens do not count again.
        let is_choice = offers.skipping == Skipping::Always;
        let tokens = offers.lexemes.iter().map(|lexeme| {
            let priority = self.grammar.terminal(lexeme.token.terminal).priority();
            self.readings
                .add_token(lexeme.token, if is_choice { priority } else { 0 })
        });
        let tokens = Vec::from_iter(tokens);
        for &item in &self.column.scanning {
            for (lexeme, &token) in offers.lexemes.iter().zip(&tokens) {
                if self.next(item) == Some(lexeme.token.terminal.into()) {
                    self.arrivals
                        .entry(lexeme.next)
                        .or_default()
                        .push((item, Some(token)));
                }
            }
        }
        for &skip in &offers.skips {
            let carried = self.column.scanning.iter().copied().chain(self.sentences());
            let carried = Vec::from_iter(carried.map(|item| (item, None)));
            self.arrivals.entry(skip).or_default().extend(carried);
        }
    }

    fn close_column(&mut self) {
        let (first, dotted) = (self.waiting.len(), &self.dotted);
        let next = |item: &Item| dotted[item.dotted as usize].next;
        let column = &mut self.column;
        self.waiting
            .extend(column.items.drain(..).filter(|item| next(item).is_some()));
        self.waiting[first..].sort_by_key(next);
        self.closed.push(first..self.waiting.len());
        column.scanning.clear();
        column.present.clear();
        column.nodes.clear();
        column.completed.clear();
        column.empty.clear();
    }
}
