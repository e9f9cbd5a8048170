//! What a picture shows, before it has a layout or a format.

use std::fmt;

use crate::text::plural;

/// What a node stands for, which decides its shape and colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    /// A state with a conflict, or a forest node with a choice.
    Fork,
    Accept,
    Dead,
    /// A forest node with several parents.
    Shared,
    Loop,
    /// One of a forest node's choices.
    Alternative,
    Token,
    Empty,
}

/// Colours on a light page. The report restyles pictures by class for a dark one.
pub(super) struct Paint {
    pub(super) class: &'static str,
    pub(super) fill: &'static str,
    pub(super) stroke: &'static str,
}

impl Role {
    pub(super) fn paint(self) -> Paint {
        let (class, fill, stroke) = match self {
            Self::Plain => ("plain", "#eef3fb", "#4a6491"),
            Self::Fork => ("fork", "#ffedd1", "#c2610a"),
            Self::Accept => ("accept", "#e0f4e4", "#25793c"),
            Self::Dead => ("dead", "#f6f7f8", "#b4bac2"),
            Self::Shared => ("shared", "#eee6fb", "#7048b6"),
            Self::Loop => ("loop", "#fde6e6", "#c53030"),
            Self::Alternative => ("alternative", "#ffffff", "#c2610a"),
            Self::Token => ("token", "#e0f4e4", "#25793c"),
            Self::Empty => ("empty", "#ffffff", "#b4bac2"),
        };
        Paint {
            class,
            fill,
            stroke,
        }
    }
}

/// One line under a node's heading: an item and its lookaheads.
#[derive(Debug)]
pub(super) struct Row {
    pub(super) text: String,
    pub(super) aside: String,
    /// Closure items and remarks are paler than the kernel.
    pub(super) is_minor: bool,
}

#[derive(Debug)]
pub(super) struct Node {
    pub(super) role: Role,
    pub(super) heading: String,
    /// Small print beside the heading.
    pub(super) aside: String,
    pub(super) rows: Vec<Row>,
    /// The label of every edge that ends here. All transitions into an LR state carry one symbol.
    pub(super) entry: String,
    /// Its column or row.
    pub(super) rank: usize,
    /// Where in its rank it would like to stand, before crossings are untangled.
    pub(super) hint: usize,
}

impl Node {
    pub(super) fn new(role: Role, heading: impl Into<String>) -> Self {
        Self {
            role,
            heading: heading.into(),
            aside: String::new(),
            rows: Vec::new(),
            entry: String::new(),
            rank: 0,
            hint: 0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stroke {
    Plain,
    /// Leads to a state in the same column or an earlier one.
    Return,
    Choice,
    Dead,
    Loop,
}

impl Stroke {
    /// Its class and its colour.
    pub(super) fn paint(self) -> (&'static str, &'static str) {
        match self {
            Self::Plain => ("plain", "#48525f"),
            Self::Return => ("return", "#2f7fc1"),
            Self::Choice => ("fork", "#c2610a"),
            Self::Dead => ("dead", "#b4bac2"),
            Self::Loop => ("loop", "#c53030"),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) stroke: Stroke,
}

/// The ranks that belong to one input position.
#[derive(Debug)]
pub(super) struct Column {
    pub(super) heading: String,
    pub(super) ranks: std::ops::Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    Automaton,
    /// Edges run from the bottom of the stack up, and their arrows point back down.
    Stack,
    Forest,
    /// Nodes are in pre-order, and ranks are depths.
    Tree,
    /// A tree with labelled arrows. Each node comes after its parent, and only leaves have rows.
    Branches,
}

impl Subject {
    pub(super) fn flows_down(self) -> bool {
        matches!(self, Self::Forest | Self::Tree | Self::Branches)
    }
}

/// A picture's nodes and edges. Its text is printable, but not yet escaped for any format.
#[derive(Debug)]
pub(crate) struct Graph {
    pub(super) subject: Subject,
    pub(super) title: String,
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    pub(super) columns: Vec<Column>,
    /// What colours mean; only those that occur are shown.
    pub(super) key: &'static [(Role, &'static str)],
    /// What stands after the key.
    pub(super) remark: &'static str,
}

impl Graph {
    pub(super) fn new(subject: Subject, title: impl Into<String>) -> Self {
        Self {
            subject,
            title: title.into(),
            nodes: Vec::new(),
            edges: Vec::new(),
            columns: Vec::new(),
            key: &[],
            remark: "",
        }
    }

    pub(super) fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub(super) fn join(&mut self, from: usize, to: usize, stroke: Stroke) {
        self.edges.push(Edge { from, to, stroke });
    }

    /// Ranks each node one past its furthest predecessor along the chosen edges, and returns those
    /// of them that had to be passed over because they close a cycle.
    pub(super) fn rank_by_longest_path(&mut self, is_chosen: impl Fn(&Edge) -> bool) -> Vec<usize> {
        let count = self.nodes.len();
        let mut leaving = vec![Vec::new(); count];
        for (index, edge) in self.edges.iter().enumerate() {
            if is_chosen(edge) {
                leaving[edge.from].push(index);
            }
        }
        let (mut is_seen, mut is_open) = (vec![false; count], vec![false; count]);
        let mut closes_cycle = vec![false; self.edges.len()];
        let mut post_order = Vec::with_capacity(count);
        for root in 0..count {
            if std::mem::replace(&mut is_seen[root], true) {
                continue;
            }
            let mut path = vec![(root, leaving[root].iter())];
            while let Some((node, rest)) = path.last_mut() {
                is_open[*node] = true;
                let Some(&index) = rest.next() else {
                    is_open[*node] = false;
                    post_order.push(*node);
                    path.pop();
                    continue;
                };
                let to = self.edges[index].to;
                closes_cycle[index] = is_open[to];
                if !std::mem::replace(&mut is_seen[to], true) {
                    path.push((to, leaving[to].iter()));
                }
            }
        }
        for &node in post_order.iter().rev() {
            for &index in leaving[node].iter().filter(|&&index| !closes_cycle[index]) {
                let to = self.edges[index].to;
                self.nodes[to].rank = self.nodes[to].rank.max(self.nodes[node].rank + 1);
            }
        }
        (0..self.edges.len())
            .filter(|&index| closes_cycle[index])
            .collect()
    }
}

/// A picture would have had more nodes or edges than were allowed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TooLarge {
    most: usize,
    noun: &'static str,
}

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "the picture would have more than {}",
            plural(self.most, self.noun)
        )
    }
}

/// A few nodes can have edges enough to black out a page, so the limit on nodes bounds those too.
pub(super) fn check_size(nodes: usize, edges: usize, max_nodes: usize) -> Result<(), TooLarge> {
    const EDGES_PER_NODE: usize = 10;
    let max_edges = max_nodes.saturating_mul(EDGES_PER_NODE);
    for (count, most, noun) in [(nodes, max_nodes, "node"), (edges, max_edges, "edge")] {
        if count > most {
            return Err(TooLarge { most, noun });
        }
    }
    Ok(())
}
