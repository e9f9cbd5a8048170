//! The stack graph of a whole parse, to look at.

use forkline_table::{Action, StateId, Symbol, TerminalId};

use super::Run;
use crate::engine::{EdgeId, Engine, VertexId, Watch};
use crate::{Error, Rejection, Token};

/// Every node and edge that the general path made for one input, in the order it made them.
///
/// ```
/// use forkline::{Grammar, Parser};
///
/// let graph = Parser::new(&Grammar::read("S -> aSa | bSb | ε")?)?.observe("abba")?;
/// assert_eq!(graph.levels().len(), 5);
/// // The branch that shifts the second b comes to nothing.
/// assert!(graph.nodes().iter().any(|node| !node.is_live()));
/// # Ok::<(), forkline::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct StackGraph {
    levels: Vec<StackLevel>,
    nodes: Vec<StackNode>,
    edges: Vec<StackEdge>,
    steps: Vec<StackStep>,
    rejection: Option<Rejection>,
}

impl StackGraph {
    /// The places between tokens, from the start of the input.
    pub fn levels(&self) -> &[StackLevel] {
        &self.levels
    }

    /// The nodes; the first holds the start state.
    pub fn nodes(&self) -> &[StackNode] {
        &self.nodes
    }

    /// The edges.
    pub fn edges(&self) -> &[StackEdge] {
        &self.edges
    }

    /// What the driver did. A level's reductions all come before its shifts.
    pub fn steps(&self) -> &[StackStep] {
        &self.steps
    }

    /// Why the input was rejected, if it was.
    pub fn rejection(&self) -> Option<&Rejection> {
        self.rejection.as_ref()
    }
}

/// A node of one [`StackGraph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StackNodeId(usize);

impl StackNodeId {
    /// Its place in [`StackGraph::nodes`].
    pub fn index(self) -> usize {
        self.0
    }

    fn of(vertex: VertexId) -> Self {
        Self(
            vertex
                .as_node()
                .expect("the general path alone makes no frames"),
        )
    }
}

/// A place between tokens.
#[derive(Clone, Debug)]
pub struct StackLevel {
    offset: usize,
    tokens: Vec<Token>,
}

impl StackLevel {
    /// Where the token before it ends.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The lookaheads that were tried there, in order.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }
}

/// A state at a level.
#[derive(Clone, Copy, Debug)]
pub struct StackNode {
    state: StateId,
    level: usize,
    is_live: bool,
}

impl StackNode {
    /// Its state.
    pub fn state(&self) -> StateId {
        self.state
    }

    /// Its level's place in [`StackGraph::levels`].
    pub fn level(&self) -> usize {
        self.level
    }

    /// Whether it lies on a branch that accepts or, for a rejected input, that reaches the last level.
    pub fn is_live(&self) -> bool {
        self.is_live
    }
}

/// A symbol on the stack, between the node above it and the node below.
#[derive(Clone, Copy, Debug)]
pub struct StackEdge {
    from: StackNodeId,
    to: StackNodeId,
    symbol: Symbol,
    token: Option<Token>,
    is_live: bool,
}

impl StackEdge {
    /// The node above.
    pub fn from(&self) -> StackNodeId {
        self.from
    }

    /// The node below.
    pub fn to(&self) -> StackNodeId {
        self.to
    }

    /// The symbol.
    pub fn symbol(&self) -> Symbol {
        self.symbol
    }

    /// The token that was shifted, if the symbol is a terminal.
    pub fn token(&self) -> Option<Token> {
        self.token
    }

    /// As [`StackNode::is_live`].
    pub fn is_live(&self) -> bool {
        self.is_live
    }
}

/// One action of one top.
#[derive(Clone, Copy, Debug)]
pub struct StackStep {
    node: StackNodeId,
    level: usize,
    terminal: TerminalId,
    action: Action,
    node_count: usize,
    edge_count: usize,
}

impl StackStep {
    /// The top that acts.
    pub fn node(&self) -> StackNodeId {
        self.node
    }

    /// That top's level.
    pub fn level(&self) -> usize {
        self.level
    }

    /// The lookahead.
    pub fn terminal(&self) -> TerminalId {
        self.terminal
    }

    /// The action.
    pub fn action(&self) -> Action {
        self.action
    }

    /// How many nodes there are after it.
    pub fn node_count(&self) -> usize {
        self.node_count
    }

    /// How many edges there are after it.
    pub fn edge_count(&self) -> usize {
        self.edge_count
    }
}

impl Run<'_> {
    /// The whole stack graph of a parse of `text`, whether or not that accepts it.
    pub fn observe(&self, text: &str) -> Result<StackGraph, Error> {
        self.check_size(text)?;
        let mut engine = self.engine::<Watch>();
        let mut rejection = self.parser.with_source(text, |source| {
            let stuck = engine.run_general::<Watch>(source)?;
            stuck
                .map(|stuck| engine.rejection(source, Some(text), stuck))
                .transpose()
        })?;
        if let Some(rejection) = &mut rejection {
            rejection.locate(text, None);
        }
        let graph = copy_out(&engine, rejection);
        self.release(engine);
        Ok(graph)
    }
}

fn copy_out(engine: &Engine<'_>, rejection: Option<Rejection>) -> StackGraph {
    let (stack, watcher) = (&engine.scratch.stack, &engine.watcher);
    let live = watcher.with_popped(surviving_edges(engine));
    let mut nodes: Vec<StackNode> = (stack.nodes.iter())
        .map(|node| StackNode {
            state: node.state,
            level: node.level.0 as usize,
            is_live: false,
        })
        .collect();
    nodes[0].is_live = true;
    let mut edges = Vec::new();
    for (index, node) in nodes.iter_mut().enumerate() {
        let Some(symbol) = engine.plan.table.symbol(node.state) else {
            continue;
        };
        for (id, to) in stack.edges_of(VertexId::node(index)) {
            let (from, to, is_live) = (StackNodeId(index), StackNodeId::of(to), live.contains(&id));
            node.is_live |= is_live;
            let token = watcher.shifted.get(&id).copied();
            edges.push((
                id.0,
                StackEdge {
                    from,
                    to,
                    symbol,
                    token,
                    is_live,
                },
            ));
        }
    }
    edges.sort_unstable_by_key(|&(id, _)| id);
    let levels = watcher.levels.iter();
    let steps = watcher.steps.iter().map(|step| StackStep {
        node: StackNodeId::of(step.top),
        level: stack.level(step.top).0 as usize,
        terminal: step.terminal,
        action: step.action,
        node_count: step.size.nodes,
        edge_count: step.size.edges,
    });
    StackGraph {
        levels: levels
            .map(|(end, tokens)| StackLevel {
                offset: *end as usize,
                tokens: tokens.clone(),
            })
            .collect(),
        nodes,
        edges: edges.into_iter().map(|(_, edge)| edge).collect(),
        steps: steps.collect(),
        rejection,
    }
}

/// The edges of the stacks that were left at the end.
fn surviving_edges(engine: &Engine<'_>) -> Vec<EdgeId> {
    let scratch = &engine.scratch;
    let tops = if scratch.accepting.is_empty() {
        &scratch.tops
    } else {
        &scratch.accepting
    };
    let below = scratch.stack.below(tops);
    below
        .into_iter()
        .flat_map(|node| scratch.stack.edges_of(node))
        .map(|(edge, _)| edge)
        .collect()
}
