//! Lark's plain rules. Each repetition becomes a left-recursive helper, and then all choices and
//! options are multiplied out, so a written alternative has many *expansions*.
//!
//! A written rule with several expansions keeps its number, and leads to a helper that has them.
//! That step meets no conflict, so a table makes the same choices as with Lark's own rules.
//!
//! ```text
//! call: NAME "(" [arg ("," arg)*] ")"     call   → call.2
//!                                         call.1 → , arg | call.1 , arg
//!                                         call.2 → NAME ( arg call.1 ) | NAME ( arg ) | NAME ( )
//! ```

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::pieces::{Piece, Pieces};
use crate::conventions::Expansion;
use crate::notation::ebnf::Child;
use crate::notation::lark::program::DefinitionId;
use crate::notation::lark::rules::{Context, Meaning, Rules, Unexpanded};
use crate::notation::lark::syntax::{Alternative, Node, Value};
use crate::{Diagnostic, NonterminalId, RuleId, Symbol, TerminalId};

/// Gives the written rules their right sides. Returns the terminals of the rules' literals, in the
/// order in which Lark meets them.
pub(super) fn expand_all(
    rules: &mut Rules,
    starts: &[NonterminalId],
) -> Result<Vec<TerminalId>, Diagnostic> {
    let mut waiting = std::mem::take(&mut rules.unexpanded);
    let is_instance = |it: &Unexpanded| !it.context.arguments.is_empty();
    let plain = waiting.values().filter(|it| !is_instance(it));
    let mut plain = Vec::from_iter(plain.map(|it| (rules.program.originals[it.context.id], it)));
    plain.sort_by_key(|&(original, _)| original);
    let queue = plain.into_iter().map(|(_, it)| it.context.lhs).collect();
    let contexts = waiting.iter().map(|(&lhs, it)| (lhs, it.context.clone()));
    let mut expander = Expander {
        contexts: contexts.collect(),
        rules,
        queue,
        pieces: Pieces::default(),
        instances: FxHashMap::default(),
        stand_ins: FxHashMap::default(),
        literals: Vec::new(),
    };
    expander.queue.extend(starts);
    while let Some(lhs) = expander.queue.pop_front() {
        if let Some(unexpanded) = waiting.remove(&lhs) {
            expander.expand(unexpanded)?;
        }
    }
    // Only instances that another stands in for are left. Nothing uses them, and they derive nothing.
    for (rule, _) in waiting.into_values().flat_map(|it| it.rules) {
        expander.pieces.maker(expander.rules, rule).finish(&[]);
    }
    let mut plain = std::mem::take(&mut expander.rules.draft.rules);
    for body in plain.iter_mut().filter_map(|rule| rule.body.as_mut()) {
        Arc::make_mut(body).replace_symbols(&|symbol| expander.symbol(symbol));
    }
    expander.rules.draft.rules = plain;
    Ok(expander.literals)
}

struct Expander<'r, 'a> {
    rules: &'r mut Rules<'a>,
    contexts: FxHashMap<NonterminalId, Context<'a>>,
    /// The nonterminals still to expand, in Lark's order.
    queue: VecDeque<NonterminalId>,
    pieces: Pieces,
    /// Lark tells instances apart by their arguments' symbols alone, so the first stands in for the rest.
    instances: FxHashMap<(DefinitionId, Vec<Meaning>), NonterminalId>,
    stand_ins: FxHashMap<NonterminalId, NonterminalId>,
    literals: Vec<TerminalId>,
}

/// A node of a rule's body, or an argument of a template.
#[derive(Clone, Copy)]
enum Part<'a> {
    Node(&'a Node),
    Value(&'a Value),
}

impl<'a> Expander<'_, 'a> {
    fn expand(
        &mut self,
        Unexpanded { context, mut rules }: Unexpanded<'a>,
    ) -> Result<(), Diagnostic> {
        rules.sort_by_key(|(_, alternative)| Reverse(alternative.extension));
        // Whatever is shared is shaped, or named, by its first use in this order.
        let parts = deepest_first(&rules);
        for &(_, part) in &parts {
            if let Part::Value(value) = part {
                self.meet(&context, value)?;
            }
        }
        for &(rule, part) in &parts {
            if let Part::Node(node @ Node::Repeat(..)) = part {
                self.piece(&context, rule, node)?;
            }
        }
        let mut seen = FxHashMap::default();
        let mut expansions = Vec::new();
        for (written, alternative) in rules {
            let piece = self.piece(&context, written, &alternative.body)?;
            let alias = alternative.alias.as_ref().map(|alias| alias.text.as_str());
            let maker = self.pieces.maker(self.rules, written);
            let bodies = maker.unseen(piece, alias, &mut seen)?;
            let plain = maker.finish(&bodies).into_iter();
            expansions.extend(plain.map(|rule| Expansion { written, rule }));
        }
        self.rules.draft.nonterminals[context.lhs.index()].expansions = expansions;
        Ok(())
    }

    /// Notes a literal's terminal, and queues a new instance of a template.
    fn meet(&mut self, context: &Context, value: &Value) -> Result<(), Diagnostic> {
        let Meaning::Child(child) = self.rules.meaning(context, value)? else {
            return Ok(());
        };
        match (value, child.symbol) {
            (Value::Literal(_), Symbol::Terminal(id)) => self.literals.push(id),
            (Value::Instance(..), Symbol::Nonterminal(id)) => {
                let instance = &self.contexts[&id];
                let parameters = instance.definition.parameters.iter();
                let arguments = parameters.map(|name| match instance.arguments[&*name.text] {
                    Meaning::Child(child) => Meaning::Child(Child::kept(self.symbol(child.symbol))),
                    template => template,
                });
                let key = (instance.id, arguments.collect());
                let first = *self.instances.entry(key).or_insert(id);
                self.stand_ins.insert(id, first);
                self.queue.push_back(first);
            }
            _ => {}
        }
        Ok(())
    }

    fn symbol(&self, symbol: Symbol) -> Symbol {
        match symbol {
            Symbol::Nonterminal(id) => (*self.stand_ins.get(&id).unwrap_or(&id)).into(),
            Symbol::Terminal(_) => symbol,
        }
    }

    /// Expands a node of the written `rule`.
    fn piece(&mut self, context: &Context, rule: RuleId, node: &Node) -> Result<Piece, Diagnostic> {
        let mut parts = Vec::new();
        for part in node.parts() {
            parts.push(self.piece(context, rule, part)?);
        }
        let child = match node {
            Node::Value(value) => Some(self.rules.child(context, value)?),
            _ => None,
        };
        let child = child.map(|child| Child {
            symbol: self.symbol(child.symbol),
            ..child
        });
        let mut maker = self.pieces.maker(self.rules, rule);
        match (node, child) {
            (_, Some(child)) => Ok(maker.child(child)),
            (Node::Value(_) | Node::Sequence(_), _) => maker.sequence(&parts),
            (Node::Choice(_), _) => maker.choice(&parts),
            (Node::Optional(_), _) => maker.optional(parts.remove(0), 0),
            (Node::Maybe(_), _) => {
                let body = parts.remove(0);
                let placeholders = body.most_children;
                maker.optional(body, placeholders)
            }
            (Node::Repeat(_, count), _) => maker.repetition(parts.remove(0), *count),
        }
    }
}

/// The parts of these rules in the order in which Lark transforms them: the deepest in its syntax
/// tree first, and then from left to right.
fn deepest_first<'a>(rules: &[(RuleId, &'a Alternative)]) -> Vec<(RuleId, Part<'a>)> {
    let mut all = Vec::new();
    for &(rule, alternative) in rules {
        let depth = usize::from(alternative.alias.is_some()) + alternative.extension.min(1);
        let mut pending = vec![(depth, Part::Node(&alternative.body))];
        while let Some((depth, part)) = pending.pop() {
            match part {
                Part::Node(Node::Value(value)) => pending.push((depth, Part::Value(value))),
                Part::Node(node) => {
                    let parts = node.parts().iter().rev();
                    pending.extend(parts.map(|part| (depth + 1, Part::Node(part))));
                }
                Part::Value(Value::Instance(_, arguments)) => {
                    let arguments = arguments.iter().rev();
                    pending.extend(arguments.map(|value| (depth + 1, Part::Value(value))));
                }
                Part::Value(_) => {}
            }
            all.push((Reverse(depth), rule, part));
        }
    }
    all.sort_by_key(|&(depth, ..)| depth);
    Vec::from_iter(all.into_iter().map(|(_, rule, part)| (rule, part)))
}
