//! Which rules are regular, and their automata.
//!
//! A rule is regular if it uses only regular rules, and itself only at the start or the end of an
//! alternative.

use regex_syntax::hir::ClassUnicode;

use super::automaton::{Automaton, Nfa, cost};
use super::syntax::{Body, Form, Node, Production, ProductionId, Syntax};
use super::{regex, value};
use crate::LimitError;
use crate::notation::ebnf::{Budget, Count};

pub(super) struct Regular {
    /// The body of each regular production, with repetition in place of its recursion.
    bodies: Vec<Option<Node>>,
    /// The regular productions, each after those that it uses.
    order: Vec<ProductionId>,
    sets: Vec<Option<ClassUnicode>>,
    automata: Vec<Option<Automaton>>,
}

impl Regular {
    pub(super) fn new(syntax: &Syntax) -> Self {
        let count = syntax.productions.len();
        let bodies = syntax.productions.iter().enumerate().map(without_recursion);
        let mut bodies = Vec::from_iter(bodies);
        let (mut users, mut waits) = (vec![Vec::new(); count], vec![0; count]);
        for (id, body) in bodies.iter().enumerate() {
            let mut names = Vec::new();
            body.iter().for_each(|body| body.add_names(&mut names));
            waits[id] = names.len() + usize::from(body.is_none());
            names.into_iter().for_each(|used| users[used].push(id));
        }
        let mut regular = Self {
            bodies: vec![None; count],
            order: Vec::new(),
            sets: vec![None; count],
            automata: vec![None; count],
        };
        let mut ready = Vec::from_iter((0..count).filter(|&id| waits[id] == 0));
        while let Some(id) = ready.pop() {
            regular.sets[id] = bodies[id].as_ref().and_then(|body| regular.set(body));
            regular.bodies[id] = bodies[id].take();
            regular.order.push(id);
            for &user in &users[id] {
                waits[user] -= 1;
                ready.extend((waits[user] == 0).then_some(user));
            }
        }
        regular
    }

    pub(super) fn order(&self) -> &[ProductionId] {
        &self.order
    }

    pub(super) fn body(&self, id: ProductionId) -> Option<&Node> {
        self.bodies[id].as_ref()
    }

    /// The first production that `node` names and that is not regular.
    pub(super) fn obstacle(&self, node: &Node) -> Option<ProductionId> {
        match node.form {
            Form::Name(id) => self.bodies[id].is_none().then_some(id),
            _ => node.children().iter().find_map(|it| self.obstacle(it)),
        }
    }

    pub(super) fn holds(&self, node: &Node) -> bool {
        self.obstacle(node).is_none()
    }

    /// The characters that `node` matches, if it is a choice of single characters.
    pub(super) fn set(&self, node: &Node) -> Option<ClassUnicode> {
        match &node.form {
            Form::Text(text) => value::only_character(text).map(|c| value::range(c, c)),
            Form::Set(set) => Some(set.clone()),
            Form::Name(id) => self.sets[*id].clone(),
            Form::Choice(branches) => {
                let sets: Option<Vec<_>> = branches.iter().map(|it| self.set(it)).collect();
                let ranges = sets?.into_iter().flat_map(|set| set.ranges().to_vec());
                Some(ClassUnicode::new(ranges))
            }
            Form::Except(sides) => {
                let mut set = self.set(&sides[0])?;
                set.difference(&self.set(&sides[1])?);
                Some(set)
            }
            Form::Sequence(_) | Form::Repeat(..) => None,
        }
    }

    /// The automaton of a node that is regular.
    pub(super) fn automaton(
        &mut self,
        node: &Node,
        budget: &mut Budget,
    ) -> Result<Automaton, LimitError> {
        // Rules may use each other to any depth, so theirs are made first, without recursion.
        let mut pending = Vec::new();
        node.add_names(&mut pending);
        while let Some(&id) = pending.last() {
            let body = self.bodies[id].as_ref().expect("the node is regular");
            let mut missing = Vec::new();
            if self.automata[id].is_none() {
                body.add_names(&mut missing);
                missing.retain(|&used| self.automata[used].is_none());
                if missing.is_empty() {
                    self.automata[id] = Some(self.compile(body, budget)?);
                }
            }
            match missing.is_empty() {
                true => drop(pending.pop()),
                false => pending.append(&mut missing),
            }
        }
        self.compile(node, budget)
    }

    fn compile(&self, node: &Node, budget: &mut Budget) -> Result<Automaton, LimitError> {
        let mut nfa = Nfa::new();
        let start = self.build(&mut nfa, node, Nfa::END, budget)?;
        nfa.determinised(start, budget)
    }

    /// The node of `nfa` from which `node` leads to `next`.
    fn build(
        &self,
        nfa: &mut Nfa,
        node: &Node,
        next: usize,
        budget: &mut Budget,
    ) -> Result<usize, LimitError> {
        budget.spend(1)?;
        let mut entry = next;
        match &node.form {
            Form::Text(text) => {
                budget.spend(text.len())?;
                for c in text.chars().rev() {
                    entry = nfa.read(&value::range(c, c), entry);
                }
            }
            Form::Set(set) => {
                budget.spend(cost(set.ranges().len()))?;
                entry = nfa.read(set, next);
            }
            Form::Name(id) => {
                let automaton = self.automata[*id].as_ref().expect("it was made first");
                entry = nfa.embed(automaton, next, budget)?;
            }
            Form::Sequence(parts) => {
                for part in parts.iter().rev() {
                    entry = self.build(nfa, part, entry, budget)?;
                }
            }
            Form::Choice(branches) => {
                entry = nfa.split(Vec::new());
                for branch in branches {
                    let branch = self.build(nfa, branch, next, budget)?;
                    nfa.add_jump(entry, branch);
                }
            }
            Form::Repeat(body, Count { min, max }) => {
                if max.is_none() {
                    entry = nfa.split(vec![next]);
                    let again = self.build(nfa, body, entry, budget)?;
                    nfa.add_jump(entry, again);
                }
                for _ in *min..max.unwrap_or(0) {
                    let copy = self.build(nfa, body, entry, budget)?;
                    entry = nfa.split(vec![copy, next]);
                }
                for _ in 0..*min {
                    entry = self.build(nfa, body, entry, budget)?;
                }
            }
            Form::Except(sides) => {
                let whole = self.compile(&sides[0], budget)?;
                let rest = whole.without(&self.compile(&sides[1], budget)?, budget)?;
                entry = nfa.embed(&rest, next, budget)?;
            }
        }
        Ok(entry)
    }
}

/// By Arden's rule, `r = a r | r b | c` is `a* c b*`. Any other recursion stays.
fn without_recursion((id, production): (ProductionId, &Production)) -> Option<Node> {
    let span = production.span;
    if let Body::Given(terminal) = &production.body {
        return regex::node_of(terminal, span);
    }
    let is_itself = |node: &Node| matches!(node.form, Form::Name(name) if name == id);
    let is_optional_self = |node: &Node| match &node.form {
        Form::Repeat(body, Count::OPTIONAL) => is_itself(body),
        _ => false,
    };
    let (mut before, mut middle, mut after) = (Vec::new(), Vec::new(), Vec::new());
    for alternative in production.alternatives() {
        let parts = match &alternative.form {
            Form::Sequence(parts) => &parts[..],
            _ => &[],
        };
        let recurses = |node| is_itself(node) || is_optional_self(node);
        let (side, own, rest) = match parts {
            [first, rest @ ..] if recurses(first) => (&mut after, first, rest),
            [rest @ .., last] if recurses(last) => (&mut before, last, rest),
            _ => {
                middle.push(alternative.clone());
                continue;
            }
        };
        let rest = Node::sequence(rest.to_vec(), alternative.span);
        middle.extend(is_optional_self(own).then(|| rest.clone()));
        side.push(rest);
    }
    let repeated = |branches: Vec<Node>| {
        (!branches.is_empty()).then(|| Node::choice(branches, span).repeated(Count::STAR, span))
    };
    let middle = (!middle.is_empty()).then(|| Node::choice(middle, span))?;
    let parts = [repeated(before), Some(middle), repeated(after)];
    Some(Node::sequence(parts.into_iter().flatten().collect(), span))
}
