//! The stack graph of a whole parse, to look at.

use forkline_table::{Action, StateId, Symbol, TerminalId};

use super::Run;
use crate::engine::{Options, Stepper, Verdict, Watch};
use crate::source::Cursor;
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
        let (engine, grammar) = (&self.parser.engine, self.parser.grammar());
        let mut stepper = engine.stepper(&Options::PLAIN, self.meter(), Watch::default());
        let rejection = self.parser.with_source(text, |source| {
            let mut cursor = Cursor::START;
            while let Some(next) = stepper.step(source, cursor)? {
                cursor = next;
            }
            match stepper.verdict()? {
                Verdict::Accepted => Ok(None),
                Verdict::Rejected(stuck) => stuck
                    .into_rejection(grammar, source, Some(text), None)
                    .map(Some),
            }
        })?;
        let graph = copy_out(&stepper, rejection);
        stepper.finish();
        Ok(graph)
    }
}

fn copy_out(stepper: &Stepper<'_, Watch>, rejection: Option<Rejection>) -> StackGraph {
    let (gss, watch) = (stepper.gss(), &stepper.sink);
    let survivors = match stepper.accepting() {
        [] => gss.tops().collect(),
        accepting => accepting.to_vec(),
    };
    let live = watch.live_edges(gss, survivors);
    let (mut nodes, mut edges) = (Vec::new(), Vec::new());
    for node in gss.nodes_from(0) {
        let (state, level) = (gss.state(node), gss.level(node).0 as usize);
        let is_live = state == StateId::START || gss.edges(node).any(|(id, _)| live.contains(&id));
        nodes.push(StackNode {
            state,
            level,
            is_live,
        });
        let Some(symbol) = stepper.table().symbol(state) else {
            continue;
        };
        for (id, edge) in gss.edges(node) {
            let edge = StackEdge {
                from: StackNodeId(node.index()),
                to: StackNodeId(edge.to.index()),
                symbol,
                token: watch.shifted.get(&id).copied(),
                is_live: live.contains(&id),
            };
            edges.push((id, edge));
        }
    }
    edges.sort_unstable_by_key(|&(id, _)| id);
    let levels = watch.levels.iter().map(|(end, tokens)| StackLevel {
        offset: *end as usize,
        tokens: tokens.clone(),
    });
    let steps = watch.steps.iter().map(|step| StackStep {
        node: StackNodeId(step.top.index()),
        level: gss.level(step.top).0 as usize,
        terminal: step.terminal,
        action: step.action,
        node_count: step.size.nodes,
        edge_count: step.size.edges,
    });
    StackGraph {
        levels: levels.collect(),
        nodes,
        edges: edges.into_iter().map(|(_, edge)| edge).collect(),
        steps: steps.collect(),
        rejection,
    }
}
