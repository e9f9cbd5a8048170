//! Joins the parts of each terminal into one pattern.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fragment::Fragment;
use super::like::{self, LarkOptions, Python};
use super::program::{DefinitionId, Program, undefined};
use super::syntax::{Literal, Name, Node, Sort, Value};
use crate::diagnostic::Origin;
use crate::notation::ebnf::{Budget, Count};
use crate::{Diagnostic, DiagnosticKind, Limit, Limits};

/// Whose reading of a terminal is wanted.
#[derive(Clone, Copy)]
pub(super) enum Dialect<'a> {
    /// Each part means what it means alone.
    Own,
    /// The parts are pasted together as text for Python's `re`, with all that this leads to.
    Lark(&'a LarkOptions),
}

impl Dialect<'_> {
    pub(super) fn is_own(self) -> bool {
        matches!(self, Self::Own)
    }

    pub(super) fn keeps_all_tokens(self) -> bool {
        matches!(self, Self::Lark(options) if options.keeps_all_tokens)
    }
}

pub(super) struct Composer<'a> {
    program: &'a Program,
    pub(super) dialect: Dialect<'a>,
    limits: Limits,
    fragments: FxHashMap<DefinitionId, Fragment>,
    /// The terminals that are part of another.
    parts: FxHashSet<DefinitionId>,
}

impl<'a> Composer<'a> {
    pub(super) fn new(program: &'a Program, dialect: Dialect<'a>, limits: Limits) -> Self {
        Self {
            program,
            dialect,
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
                let (body, origin) = (&definition.alternatives[0].body, &definition.name.origin);
                let mut fragment = self.compose(body, origin, budget)?;
                if let Some(python) = &mut fragment.python {
                    like::adjust_built_in(python, origin);
                }
                self.fragments.insert(id, fragment);
                open.remove(&id);
            }
        }
        Ok(())
    }

    /// The pattern of `body`, whose named parts must have been composed.
    pub(super) fn compose(
        &self,
        body: &Node,
        origin: &Origin,
        budget: &mut Budget,
    ) -> Result<Fragment, Diagnostic> {
        let fragment = self.node(body, origin, budget)?;
        let checked = self.limits.check(Limit::Nesting, fragment.depth);
        checked.map_err(|error| Diagnostic::over_limit(error, origin.clone()))?;
        Ok(fragment)
    }

    pub(super) fn literal(&self, literal: &Literal) -> Result<Fragment, Diagnostic> {
        match self.dialect {
            Dialect::Own => Ok(literal.fragment.clone()),
            Dialect::Lark(options) => {
                Python::written(literal).translate(&literal.origin, &options.regex, self.limits)
            }
        }
    }

    fn node(
        &self,
        node: &Node,
        origin: &Origin,
        budget: &mut Budget,
    ) -> Result<Fragment, Diagnostic> {
        let mut parts = Vec::new();
        for part in node.parts() {
            parts.push(self.node(part, origin, budget)?);
        }
        Ok(match (node, self.dialect) {
            (Node::Value(value), _) => self.value(value, budget)?,
            (Node::Sequence(_) | Node::Choice(_), _) if parts.len() == 1 => parts.remove(0),
            (_, Dialect::Lark(options)) => {
                let python = Python::joined(node, parts);
                let spent = budget.spend(python.length);
                spent.map_err(|error| Diagnostic::over_limit(error, origin.clone()))?;
                python.translate(origin, &options.regex, self.limits)?
            }
            (Node::Sequence(_), _) => Fragment::sequence(parts),
            (Node::Choice(_), _) => Fragment::widest_of(parts),
            (Node::Optional(_) | Node::Maybe(_), _) => parts.remove(0).repeated(Count::OPTIONAL),
            (Node::Repeat(_, count), _) => parts.remove(0).repeated(*count),
        })
    }

    fn value(&self, value: &Value, budget: &mut Budget) -> Result<Fragment, Diagnostic> {
        match value {
            Value::Literal(literal) => self.literal(literal),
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
