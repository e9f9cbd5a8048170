//! The terminals of a Lark grammar: which are the same one, and what is declared about each.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compose::Composer;
use super::fragment::Fragment;
use super::program::{DefinitionId, Program, Scope, undefined};
use super::syntax::{Node, Sort, Value};
use crate::diagnostic::Origin;
use crate::notation::ebnf::Budget;
use crate::{Diagnostic, DiagnosticKind, Limits, Pattern, Precedence, Terminal};

/// An index into [`Terminals::entries`].
pub(super) type EntryId = usize;

/// A terminal that the grammar may come to use.
pub(super) struct Entry {
    pub(super) terminal: Terminal,
    can_be_empty: bool,
    /// Whether another terminal is built from it.
    pub(super) is_part: bool,
}

impl Entry {
    /// Fails if the scanner could match it without moving on.
    pub(super) fn check_not_empty(&self) -> Result<(), Diagnostic> {
        if !self.can_be_empty {
            return Ok(());
        }
        let Terminal { name, origin, .. } = &self.terminal;
        let message = format!("the terminal `{name}` can match the empty text");
        Err(
            Diagnostic::new(DiagnosticKind::Pattern, message, origin.clone())
                .with_help("let it match one character or more, and make it optional in the rules"),
        )
    }
}

pub(super) struct Terminals<'a> {
    scope: &'a Scope,
    pub(super) entries: Vec<Entry>,
    by_definition: FxHashMap<DefinitionId, EntryId>,
    by_pattern: FxHashMap<Pattern, EntryId>,
    names: FxHashSet<String>,
    /// Names that are in a precedence line for `%prec` alone.
    marks: FxHashMap<&'a str, Precedence>,
}

impl<'a> Terminals<'a> {
    pub(super) fn new(
        program: &Program,
        scope: &'a Scope,
        limits: Limits,
        budget: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let mut terminals = Self {
            scope,
            entries: Vec::new(),
            by_definition: FxHashMap::default(),
            by_pattern: FxHashMap::default(),
            names: FxHashSet::default(),
            marks: FxHashMap::default(),
        };
        let mut composer = Composer::new(program, limits);
        let mut named = scope.definitions();
        named.retain(|&id| program.definitions[id].sort == Sort::Terminal);
        for &id in &named {
            composer.define(id, budget)?;
        }
        for id in named {
            let definition = &program.definitions[id];
            let (name, origin) = (&definition.name.text, &definition.name.origin);
            let entry = terminals.add(name.clone(), composer.fragment(id), origin);
            terminals.entries[entry].terminal.priority = definition.priority;
            terminals.entries[entry].is_part = composer.is_part(id);
            terminals.by_definition.insert(id, entry);
        }
        for (node, origin) in &scope.ignored {
            let entry = match node {
                Node::Value(value) => terminals.entry(value)?,
                _ => {
                    let fragment = composer.compose([node].into_iter(), origin, budget)?;
                    terminals.anonymous(&fragment, origin)
                }
            };
            terminals.entries[entry].terminal.ignored = true;
        }
        terminals.declare_precedence()?;
        terminals.reserve()?;
        Ok(terminals)
    }

    fn add(&mut self, name: String, fragment: Option<&Fragment>, origin: &Origin) -> EntryId {
        let pattern = fragment.map(Fragment::pattern);
        self.by_pattern
            .extend(pattern.clone().map(|p| (folded(p), self.entries.len())));
        self.names.insert(name.clone());
        self.entries.push(Entry {
            terminal: Terminal::new(name, pattern, Some(origin.clone())),
            can_be_empty: fragment.is_some_and(|fragment| fragment.width.min == 0),
            is_part: false,
        });
        self.entries.len() - 1
    }

    /// The terminal with this pattern: a named one if there is one, or else a new one.
    pub(super) fn anonymous(&mut self, fragment: &Fragment, origin: &Origin) -> EntryId {
        let pattern = fragment.pattern();
        if let Some(&entry) = self.by_pattern.get(&folded(pattern.clone())) {
            return entry;
        }
        let name = match pattern {
            Pattern::Literal(text) | Pattern::CaselessLiteral(text)
                if !self.names.contains(&text) =>
            {
                text
            }
            _ => origin.file.text[origin.span.range()].to_owned(),
        };
        self.add(name, Some(fragment), origin)
    }

    pub(super) fn named(&self, id: DefinitionId) -> Option<EntryId> {
        self.by_definition.get(&id).copied()
    }

    /// The terminal that a value in a declaration stands for.
    fn entry(&mut self, value: &Value) -> Result<EntryId, Diagnostic> {
        let name = match value {
            Value::Literal(literal) => {
                return Ok(self.anonymous(&literal.fragment, &literal.origin));
            }
            Value::Name(name) | Value::Instance(name, _) => name,
        };
        let id = self.scope.find(name).ok_or_else(|| undefined(name))?;
        let entry = self.named(id).filter(|_| matches!(value, Value::Name(_)));
        entry.ok_or_else(|| {
            let message = format!("expected a terminal, found the rule `{}`", name.text);
            Diagnostic::new(DiagnosticKind::Syntax, message, name.origin.clone())
        })
    }

    /// The name of a value that is no symbol of the grammar.
    fn mark<'v>(&self, value: &'v Value) -> Option<&'v str> {
        match value {
            Value::Name(name) if self.scope.find(name).is_none() => Some(&name.text),
            _ => None,
        }
    }

    fn declare_precedence(&mut self) -> Result<(), Diagnostic> {
        let mut declared = FxHashSet::default();
        for (level, (associativity, values)) in (1..).zip(&self.scope.levels) {
            let precedence = Precedence {
                level,
                associativity: *associativity,
            };
            for value in values {
                let origin = value.origin();
                let key = if let Some(mark) = self.mark(value) {
                    self.marks.insert(mark, precedence);
                    (Some(mark), None)
                } else {
                    let entry = self.entry(value)?;
                    self.entries[entry].terminal.precedence = Some(precedence);
                    (None, Some(entry))
                };
                // A file may overrule one that it imports, but not itself.
                if !declared.insert((key, Arc::as_ptr(&origin.file))) {
                    let written = &origin.file.text[origin.span.range()];
                    let message = format!("the precedence of `{written}` is declared twice");
                    let kind = DiagnosticKind::Duplicate;
                    return Err(Diagnostic::new(kind, message, origin.clone()));
                }
            }
        }
        Ok(())
    }

    fn reserve(&mut self) -> Result<(), Diagnostic> {
        for value in &self.scope.reserved {
            // An imported file may reserve a terminal that did not come along.
            let home_differs = value.origin().file.name.is_some() && self.mark(value).is_some();
            if home_differs {
                continue;
            }
            let entry = self.entry(value)?;
            let terminal = &mut self.entries[entry].terminal;
            if !terminal.pattern().is_some_and(Pattern::lists_its_spellings) {
                let message = format!("`{}` is no string, so it cannot be reserved", terminal.name);
                let origin = value.origin().clone();
                return Err(Diagnostic::new(DiagnosticKind::Syntax, message, origin));
            }
            terminal.reserved = true;
        }
        Ok(())
    }

    /// What `%prec value` gives a rule.
    pub(super) fn precedence(&mut self, value: &Value) -> Result<Option<Precedence>, Diagnostic> {
        if let Some(&precedence) = self.mark(value).and_then(|mark| self.marks.get(mark)) {
            return Ok(Some(precedence));
        }
        let entry = self.entry(value)?;
        Ok(self.entries[entry].terminal.precedence)
    }
}

/// One spelling for patterns that differ only in a case that they ignore.
fn folded(pattern: Pattern) -> Pattern {
    match pattern {
        Pattern::CaselessLiteral(text) => Pattern::CaselessLiteral(text.to_lowercase()),
        other => other,
    }
}
