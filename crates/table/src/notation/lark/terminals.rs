//! The terminals of a Lark grammar: which are the same one, and what is declared about each.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compose::{Composer, Dialect};
use super::fragment::Fragment;
use super::like::Python;
use super::program::{DefinitionId, Program, Scope, undefined};
use super::syntax::{Literal, Node, Sort, Value};
use crate::diagnostic::Origin;
use crate::notation::ebnf::Budget;
use crate::{Diagnostic, DiagnosticKind, Pattern, Precedence, Terminal};

/// An index into [`Terminals::entries`].
pub(super) type EntryId = usize;

/// A terminal that the grammar may come to use.
pub(super) struct Entry {
    pub(super) terminal: Terminal,
    /// `None` for a terminal that is only declared.
    pub(super) fragment: Option<Fragment>,
    pub(super) role: Role,
    /// Whether another terminal is built from it.
    pub(super) is_part: bool,
}

/// What brought a terminal into being.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Named,
    /// The `%ignore` with this index.
    Ignored(usize),
    /// A literal in a rule or a declaration.
    Anonymous,
}

/// What makes two patterns one terminal.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Pattern(Pattern),
    Python(Box<Python>),
}

impl Identity {
    fn of(fragment: &Fragment) -> Self {
        match (&fragment.python, &fragment.literal) {
            (Some(python), _) => Self::Python(python.clone()),
            (None, Some(Pattern::CaselessLiteral(text))) => {
                Self::Pattern(Pattern::CaselessLiteral(text.to_lowercase()))
            }
            (None, Some(literal)) => Self::Pattern(literal.clone()),
            (None, None) => Self::Pattern(Pattern::Regex(fragment.regex.clone())),
        }
    }
}

impl Entry {
    /// Fails if the scanner could match it without moving on.
    pub(super) fn check_not_empty(&self) -> Result<(), Diagnostic> {
        if self.fragment.as_ref().is_none_or(|it| it.width.min > 0) {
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
    composer: Composer<'a>,
    pub(super) entries: Vec<Entry>,
    by_definition: FxHashMap<DefinitionId, EntryId>,
    by_pattern: FxHashMap<Identity, EntryId>,
    names: FxHashSet<String>,
    /// Names that are in a precedence line for `%prec` alone.
    marks: FxHashMap<&'a str, Precedence>,
}

impl<'a> Terminals<'a> {
    pub(super) fn new(
        program: &Program,
        scope: &'a Scope,
        mut composer: Composer<'a>,
        budget: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let mut named = scope.definitions();
        named.retain(|&id| program.definitions[id].sort == Sort::Terminal);
        for &id in &named {
            composer.define(id, budget)?;
        }
        let mut terminals = Self {
            scope,
            composer,
            entries: Vec::new(),
            by_definition: FxHashMap::default(),
            by_pattern: FxHashMap::default(),
            names: FxHashSet::default(),
            marks: FxHashMap::default(),
        };
        for id in named {
            let definition = &program.definitions[id];
            let (name, origin) = (&definition.name.text, &definition.name.origin);
            let fragment = terminals.composer.fragment(id).cloned();
            let entry = terminals.add(name.clone(), fragment, origin, Role::Named);
            terminals.entries[entry].terminal.priority = definition.priority.unwrap_or(0);
            terminals.entries[entry].is_part = terminals.composer.is_part(id);
            terminals.by_definition.insert(id, entry);
        }
        for (index, (node, origin)) in scope.ignored.iter().enumerate() {
            if program.ignored_rule(scope, node).is_some() {
                continue;
            }
            let entry = terminals.ignored(index, node, origin, budget)?;
            terminals.entries[entry].terminal.ignored = true;
        }
        terminals.declare_precedence()?;
        terminals.reserve()?;
        Ok(terminals)
    }

    fn add(
        &mut self,
        name: String,
        fragment: Option<Fragment>,
        origin: &Origin,
        role: Role,
    ) -> EntryId {
        let entry = self.entries.len();
        self.by_pattern
            .extend(fragment.as_ref().map(|it| (Identity::of(it), entry)));
        self.names.insert(name.clone());
        let pattern = fragment.as_ref().map(Fragment::pattern);
        let mut terminal = Terminal::new(name, pattern, Some(origin.clone()));
        if let (Some(Pattern::Regex(regex)), Some(written)) = (&terminal.pattern, &fragment) {
            terminal.written_regex = (*regex != written.regex).then(|| written.regex.clone());
        }
        self.entries.push(Entry {
            terminal,
            fragment,
            role,
            is_part: false,
        });
        entry
    }

    /// The terminal that an `%ignore` speaks of.
    fn ignored(
        &mut self,
        index: usize,
        node: &Node,
        origin: &Origin,
        budget: &mut Budget,
    ) -> Result<EntryId, Diagnostic> {
        let (value, is_own) = (node.only_value(), self.composer.dialect.is_own());
        if let Some(value) = value.filter(|value| is_own || value.name().is_some()) {
            return self.entry(value);
        }
        let fragment = self.composer.compose(node, origin, budget)?;
        if is_own {
            return Ok(self.with_pattern(fragment, origin));
        }
        // Lark makes a new terminal even where one has this pattern. Literals mean the later of the two.
        let identity = Identity::of(&fragment);
        let is_later = |&entry: &EntryId| {
            let other = self.entries[entry].terminal.origin.as_ref();
            other.is_some_and(|it| Arc::ptr_eq(&it.file, &origin.file) && it.span > origin.span)
        };
        let later = self.by_pattern.get(&identity).copied().filter(is_later);
        let entry = self.add_unnamed(fragment, origin, Role::Ignored(index));
        self.by_pattern.insert(identity, later.unwrap_or(entry));
        Ok(entry)
    }

    /// The terminal that a literal stands for.
    pub(super) fn literal(&mut self, literal: &Literal) -> Result<EntryId, Diagnostic> {
        let fragment = self.composer.literal(literal)?;
        Ok(self.with_pattern(fragment, &literal.origin))
    }

    /// The terminal with this pattern: a named one if there is one, or else a new one.
    fn with_pattern(&mut self, fragment: Fragment, origin: &Origin) -> EntryId {
        match self.by_pattern.get(&Identity::of(&fragment)) {
            Some(&entry) => entry,
            None => self.add_unnamed(fragment, origin, Role::Anonymous),
        }
    }

    fn add_unnamed(&mut self, fragment: Fragment, origin: &Origin, role: Role) -> EntryId {
        let name = match &fragment.literal {
            Some(Pattern::Literal(text) | Pattern::CaselessLiteral(text))
                if !self.names.contains(text) =>
            {
                text.clone()
            }
            _ => origin.file.text[origin.span.range()].to_owned(),
        };
        self.add(name, Some(fragment), origin, role)
    }

    pub(super) fn dialect(&self) -> Dialect<'a> {
        self.composer.dialect
    }

    pub(super) fn named(&self, id: DefinitionId) -> Option<EntryId> {
        self.by_definition.get(&id).copied()
    }

    /// The terminal that a value in a declaration stands for.
    fn entry(&mut self, value: &Value) -> Result<EntryId, Diagnostic> {
        let name = match value {
            Value::Literal(literal) => return self.literal(literal),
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
