//! The tokens of an input, as the real driver chose them.
//!
//! What is a token depends on all the live branches together, so one branch cannot scan for itself.

use forkline_table::{Action, TerminalId};

use crate::{StackGraph, StackNodeId, StackStep, Token};

/// A token, and the level after it if any branch shifts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Lookahead {
    pub(super) token: Token,
    pub(super) next: Option<usize>,
}

#[derive(Debug)]
pub(super) struct Level {
    pub(super) offset: usize,
    pub(super) lookaheads: Vec<Lookahead>,
    /// The most tokens that any tokenisation has from here on.
    pub(super) tokens_left: usize,
}

#[derive(Debug)]
pub(super) struct Lattice {
    pub(super) levels: Vec<Level>,
    pub(super) is_accepted: bool,
}

impl Lattice {
    pub(super) fn new(graph: &StackGraph) -> Self {
        let mut levels: Vec<Level> = (graph.levels().iter())
            .map(|level| Level {
                offset: level.offset(),
                lookaheads: Vec::new(),
                tokens_left: 0,
            })
            .collect();
        let mut offer = |level: usize, token, next| {
            let lookaheads = &mut levels[level].lookaheads;
            let lookahead = Lookahead { token, next };
            if !lookaheads.contains(&lookahead) {
                lookaheads.push(lookahead);
            }
        };
        let level_of = |node: StackNodeId| graph.nodes()[node.index()].level();
        for edge in graph.edges() {
            if let Some(token) = edge.token() {
                offer(level_of(edge.to()), token, Some(level_of(edge.from())));
            }
        }
        let is_accept = |step: &&StackStep| step.action() == Action::Accept;
        for step in graph.steps().iter().filter(is_accept) {
            let tried = graph.levels()[step.level()].tokens().iter();
            for &token in tried.filter(|token| token.terminal() == TerminalId::END) {
                offer(step.level(), token, None);
            }
        }
        // Where nothing could be shifted, branches still run up to the token that stops them.
        let culprit = graph
            .rejection()
            .and_then(|rejection| Some(Token::new(rejection.terminal()?, rejection.span())));
        for index in (0..levels.len()).rev() {
            if levels[index].lookaheads.is_empty() {
                let tried = graph.levels()[index].tokens().first().copied();
                let token = culprit.filter(|_| index + 1 == levels.len()).or(tried);
                let lookahead = token.map(|token| Lookahead { token, next: None });
                levels[index].lookaheads.extend(lookahead);
            }
            let left = |lookahead: &Lookahead| match lookahead.next {
                Some(next) => 1 + levels[next].tokens_left,
                None => usize::from(lookahead.token.terminal() != TerminalId::END),
            };
            levels[index].tokens_left =
                levels[index].lookaheads.iter().map(left).max().unwrap_or(0);
        }
        Self {
            levels,
            is_accepted: graph.rejection().is_none(),
        }
    }
}
