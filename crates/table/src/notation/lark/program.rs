//! All the definitions of a grammar, once imports, `%override` and `%extend` have had their say.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::imports::Importer;
use super::parser::{self, Settings};
use super::syntax::{Alternative, Definition, Name, Node, Sort, Statement, Value};
use crate::diagnostic::{Findings, Origin, SourceFile};
use crate::spelling::Speller;
use crate::{Associativity, Diagnostic, DiagnosticKind, GrammarError};

/// An index into [`Program::definitions`].
pub(super) type DefinitionId = usize;

/// The names that one file can see, and the declarations that hold in it.
#[derive(Default)]
pub(super) struct Scope {
    pub(super) names: FxHashMap<String, DefinitionId>,
    pub(super) levels: Vec<(Associativity, Vec<Value>)>,
    pub(super) reserved: Vec<Value>,
    pub(super) ignored: Vec<(Node, Origin)>,
    /// The rules under `%noignore`.
    pub(super) noignore: Vec<Name>,
}

impl Scope {
    pub(super) fn find(&self, name: &Name) -> Option<DefinitionId> {
        self.names.get(&name.text).copied()
    }

    /// Its definitions, imported ones first and the rest in the order written.
    pub(super) fn definitions(&self) -> Vec<DefinitionId> {
        let mut ids: Vec<DefinitionId> = self.names.values().copied().collect();
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    pub(super) fn speller(&self) -> Speller<'_> {
        let mut names: Vec<&str> = self.names.keys().map(String::as_str).collect();
        names.sort_unstable();
        Speller::new(names)
    }
}

#[derive(Default)]
pub(super) struct Program {
    /// With those that were overridden or not imported: a terminal is built from the parts that its
    /// own file saw.
    pub(super) definitions: Vec<Definition>,
    /// For each definition, the first one of its name: itself, unless it is an `%override`.
    pub(super) originals: Vec<DefinitionId>,
    pub(super) warnings: Vec<Diagnostic>,
    /// By the address of the file. Holding the file keeps that address its own.
    scopes: FxHashMap<usize, (Arc<SourceFile>, Scope)>,
}

impl Program {
    /// What a file can see. It must have been loaded.
    pub(super) fn scope(&self, file: &Arc<SourceFile>) -> &Scope {
        &self.scopes[&Arc::as_ptr(file).addr()].1
    }

    /// The rule that an `%ignore` names, unless it is about terminals.
    pub(super) fn ignored_rule<'n>(&self, scope: &Scope, node: &'n Node) -> Option<&'n Value> {
        let is_rule = |name| {
            scope
                .find(name)
                .is_some_and(|id| self.definitions[id].sort == Sort::Rule)
        };
        node.only_value()
            .filter(|value| value.name().is_some_and(is_rule))
    }

    /// Loads a file and all that it imports.
    pub(super) fn load(
        &mut self,
        file: &Arc<SourceFile>,
        path: Option<&Path>,
        settings: &Settings,
        importer: &mut Importer,
    ) -> Result<(), GrammarError> {
        let statements = parser::parse(file, settings)?;
        let mut scope = importer.import_all(self, &statements, path, settings)?;
        let mut errors = Findings::default();
        for statement in statements {
            if let Err(error) = self.apply(statement, &mut scope) {
                errors.push(error);
            }
        }
        self.scopes
            .insert(Arc::as_ptr(file).addr(), (Arc::clone(file), scope));
        errors.into_result()
    }

    fn apply(&mut self, statement: Statement, scope: &mut Scope) -> Result<(), Diagnostic> {
        match statement {
            Statement::Define(definition) if scope.find(&definition.name).is_some() => {
                let message = format!("`{}` is defined twice", definition.name.text);
                let origin = definition.name.origin;
                return Err(Diagnostic::new(DiagnosticKind::Duplicate, message, origin)
                    .with_help("`%override` replaces a definition, and `%extend` adds to one"));
            }
            Statement::Define(definition) => self.define(definition, scope),
            Statement::Override(definition) => {
                earlier(&definition.name, scope)?;
                self.define(definition, scope);
            }
            Statement::Extend(extension) => {
                let base = &mut self.definitions[earlier(&extension.name, scope)?];
                extend(base, extension)?;
            }
            Statement::Ignore(node, origin) => scope.ignored.push((node, origin)),
            Statement::NoIgnore(names) => scope.noignore.extend(names),
            Statement::Precedence(associativity, values) => {
                scope.levels.push((associativity, values));
            }
            Statement::Reserve(values) => scope.reserved.extend(values),
            Statement::Import(_) => {}
        }
        Ok(())
    }

    fn define(&mut self, definition: Definition, scope: &mut Scope) {
        let (name, id) = (definition.name.text.clone(), self.definitions.len());
        let replaced = scope.names.insert(name, id);
        self.originals
            .push(replaced.map_or(id, |old| self.originals[old]));
        self.definitions.push(definition);
    }
}

fn earlier(name: &Name, scope: &Scope) -> Result<DefinitionId, Diagnostic> {
    scope.find(name).ok_or_else(|| {
        let message = format!("`{}` is not defined before this line", name.text);
        Diagnostic::new(DiagnosticKind::Undefined, message, name.origin.clone())
    })
}

fn extend(base: &mut Definition, extension: Definition) -> Result<(), Diagnostic> {
    let parameters = |definition: &Definition| -> Vec<String> {
        let names = definition.parameters.iter();
        names.map(|name| name.text.clone()).collect()
    };
    let fault = if base.alternatives.is_empty() {
        "it is only declared"
    } else if base.sort != extension.sort {
        "only one of the two is a terminal"
    } else if parameters(base) != parameters(&extension) {
        "its parameters differ"
    } else {
        let number = 1 + base.alternatives[base.alternatives.len() - 1].extension;
        for added in extension.alternatives {
            match (base.sort, &mut base.alternatives[0].body) {
                // Of branches that tie, Lark tries the extension first.
                (Sort::Terminal, Node::Choice(branches)) => branches.insert(0, added.body),
                _ => base.alternatives.push(Alternative {
                    extension: number,
                    ..added
                }),
            }
        }
        return Ok(());
    };
    let Name { text, origin } = extension.name;
    let message = format!("`{text}` cannot be extended: {fault}");
    Err(Diagnostic::new(DiagnosticKind::Syntax, message, origin))
}

pub(super) fn undefined(name: &Name) -> Diagnostic {
    let message = format!("`{}` is not defined", name.text);
    Diagnostic::new(DiagnosticKind::Undefined, message, name.origin.clone())
}
