//! Joins the parts of each terminal into one pattern.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fragment::Fragment;
use super::program::{DefinitionId, Program, undefined};
use super::syntax::{Name, Node, Sort, Value};
use crate::diagnostic::Origin;
use crate::notation::ebnf::Budget;
use crate::{Diagnostic, DiagnosticKind, Limit, Limits};

pub(super) struct Composer<'a> {
    program: &'a Program,
    limits: Limits,
    fragments: FxHashMap<DefinitionId, Fragment>,
    /// The terminals that are part of another.
    parts: FxHashSet<DefinitionId>,
}

impl<'a> Composer<'a> {
    pub(super) fn new(program: &'a Program, limits: Limits) -> Self {
        Self {
            program,
            limits,
            fragments: FxHashMap::default(),
            parts: FxHashSet::default(),
        }
    }

    /// The pattern of a terminal that has been composed; `None` for one that is only declared.
    pub(super) fn fragment(&self, id: DefinitionId) -> Option<&Fragment> {
        self.fragments.get(&id)
    }

    pub(super) fn is_part(&self, id: DefinitionId) -> bool {
        self.parts.contains(&id)
    }

    /// Composes a terminal, after the terminals that it is made of.
    pub(super) fn define(
        &mut self,
        id: DefinitionId,
        budget: &mut Budget,
    ) -> Result<(), Diagnostic> {
        let mut open = FxHashSet::default();
        let mut pending = vec![id];
        while let Some(&id) = pending.last() {
            let definition = &self.program.definitions[id];
            if self.fragments.contains_key(&id) || definition.alternatives.is_empty() {
                pending.pop();
            } else if open.insert(id) {
                for value in definition.values() {
                    let Value::Name(name) = value else { continue };
                    let part = self.part(name)?;
                    if open.contains(&part) {
                        return Err(misuse(
                            name,
                            "is a part of itself, which only a rule may be",
                        ));
                    }
                    self.parts.insert(part);
                    pending.push(part);
                }
            } else {
                let bodies = definition.alternatives.iter().map(|a| &a.body);
                let fragment = self.compose(bodies, &definition.name.origin, budget)?;
                self.fragments.insert(id, fragment);
                open.remove(&id);
            }
        }
        Ok(())
    }

    /// The choice between `bodies`, whose named parts must have been composed.
    pub(super) fn compose<'n>(
        &self,
        bodies: impl Iterator<Item = &'n Node>,
        origin: &Origin,
        budget: &mut Budget,
    ) -> Result<Fragment, Diagnostic> {
        let fragment = Fragment::widest_of(self.nodes(bodies, budget)?);
        let checked = self.limits.check(Limit::Nesting, fragment.depth);
        checked.map_err(|error| Diagnostic::over_limit(error, origin.clone()))?;
        Ok(fragment)
    }

    fn node(&self, node: &Node, budget: &mut Budget) -> Result<Fragment, Diagnostic> {
        match node {
            Node::Sequence(parts) => self.nodes(parts, budget).map(Fragment::sequence),
            Node::Choice(branches) => self.nodes(branches, budget).map(Fragment::widest_of),
            Node::Repeat(body, count) => self.node(body, budget).map(|b| b.repeated(*count)),
            Node::Value(value) => self.value(value, budget),
        }
    }

    fn nodes<'n>(
        &self,
        nodes: impl IntoIterator<Item = &'n Node>,
        budget: &mut Budget,
    ) -> Result<Vec<Fragment>, Diagnostic> {
        let mut fragments = Vec::new();
        for node in nodes {
            fragments.push(self.node(node, budget)?);
        }
        Ok(fragments)
    }

    fn value(&self, value: &Value, budget: &mut Budget) -> Result<Fragment, Diagnostic> {
        match value {
            Value::Literal(literal) => Ok(literal.fragment.clone()),
            Value::Instance(name, _) => {
                Err(misuse(name, "has arguments, which a terminal cannot give"))
            }
            Value::Name(name) => {
                let part = &self.fragments[&self.part(name)?];
                let spent = budget.spend(part.regex.len());
                spent.map_err(|error| Diagnostic::over_limit(error, name.origin.clone()))?;
                Ok(part.clone())
            }
        }
    }

    fn part(&self, name: &Name) -> Result<DefinitionId, Diagnostic> {
        let scope = self.program.scope(&name.origin.file);
        let id = scope.find(name).ok_or_else(|| undefined(name))?;
        let definition = &self.program.definitions[id];
        if definition.sort == Sort::Rule {
            Err(misuse(
                name,
                "is a rule, so it cannot be part of a terminal",
            ))
        } else if definition.alternatives.is_empty() {
            Err(misuse(
                name,
                "is only declared, so it has no pattern to lend",
            ))
        } else {
            Ok(id)
        }
    }
}

fn misuse(name: &Name, fault: &str) -> Diagnostic {
    let message = format!("`{}` {fault}", name.text);
    Diagnostic::new(DiagnosticKind::Pattern, message, name.origin.clone())
}
