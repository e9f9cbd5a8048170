//! The lexer's rules as one automaton over characters, in which a rule can call another.

use forkline_table::internal::{Effect, LexerAtom, LexerRules, Regular};
use regex_syntax::hir::ClassUnicode;

/// An index into [`Nfa::nodes`]. Each rule starts at the node with its own index.
pub(super) type NodeId = u32;

#[derive(Debug)]
pub(super) enum Node {
    Read(ClassUnicode, NodeId),
    /// Reads the end of the input.
    End(NodeId),
    /// Runs a rule, and then goes on.
    Call {
        rule: NodeId,
        next: NodeId,
    },
    /// The earlier target is preferred.
    Split {
        targets: Vec<NodeId>,
        is_lazy: bool,
    },
    /// Returns to the caller. Without one, the rule has matched.
    Stop(Effect),
}

#[derive(Debug)]
pub(super) struct Nfa {
    pub(super) nodes: Vec<Node>,
    /// For each mode, the rules that are tried, in order.
    pub(super) modes: Vec<Vec<usize>>,
}

impl Nfa {
    pub(super) fn new(lexer: &LexerRules) -> Self {
        let mut nfa = Self {
            nodes: Vec::from_iter(lexer.rules.iter().map(|_| split(Vec::new()))),
            modes: lexer.modes.clone(),
        };
        for (rule, alternatives) in lexer.rules.iter().enumerate() {
            let targets = alternatives.iter().map(|alternative| {
                let stop = nfa.add(Node::Stop(alternative.effect.clone()));
                nfa.build(&alternative.body, stop)
            });
            nfa.nodes[rule] = split(targets.collect());
        }
        nfa
    }

    /// The effect of the match that ends at this node.
    #[inline]
    pub(super) fn effect(&self, stop: NodeId) -> &Effect {
        match &self.nodes[stop as usize] {
            Node::Stop(effect) => effect,
            _ => unreachable!("a match ends at a stop"),
        }
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() as NodeId - 1
    }

    /// The node from which `body` leads to `next`.
    fn build(&mut self, body: &Regular<LexerAtom>, next: NodeId) -> NodeId {
        match body {
            Regular::Atom(LexerAtom::Class(class)) => self.add(Node::Read(class.clone(), next)),
            Regular::Atom(LexerAtom::End) => self.add(Node::End(next)),
            &Regular::Atom(LexerAtom::Call(rule)) => self.add(Node::Call {
                rule: rule as NodeId,
                next,
            }),
            Regular::Sequence(parts) => parts
                .iter()
                .rfold(next, |next, part| self.build(part, next)),
            Regular::Choice(branches) => {
                let targets = branches.iter().map(|it| self.build(it, next)).collect();
                self.add(split(targets))
            }
            Regular::Repeat(body, times) => {
                let decision = self.add(split(Vec::new()));
                let once = self.build(body, if times.is_unbounded { decision } else { next });
                let is_lazy = !times.is_greedy;
                let targets = if is_lazy {
                    vec![next, once]
                } else {
                    vec![once, next]
                };
                self.nodes[decision as usize] = Node::Split { targets, is_lazy };
                if times.is_optional { decision } else { once }
            }
        }
    }
}

fn split(targets: Vec<NodeId>) -> Node {
    let is_lazy = false;
    Node::Split { targets, is_lazy }
}
