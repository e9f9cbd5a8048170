//! `%import`.
//!
//! As in Lark, the rules that an imported rule needs come along under the name `file__rule`.

mod search;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::parser::Settings;
use super::program::{Program, Scope};
use super::syntax::{Import, Sort, Statement};
use crate::diagnostic::SourceFile;
use crate::notation::Request;
use crate::notation::ebnf::Budget;
use crate::{Diagnostic, DiagnosticKind, GrammarError, Limit};

const COMMON: &str = include_str!("common.lark");
const UNICODE: &str = include_str!("unicode.lark");

pub(super) struct Importer<'a> {
    request: &'a Request,
    budget: &'a mut Budget,
    /// The files that are being imported, outermost first.
    open: Vec<PathBuf>,
    /// Names that their files lack, as the importing files call them.
    missing: Vec<(String, Diagnostic)>,
}

impl<'a> Importer<'a> {
    pub(super) fn new(request: &'a Request, budget: &'a mut Budget) -> Self {
        Self {
            request,
            budget,
            open: Vec::new(),
            missing: Vec::new(),
        }
    }

    /// What the imports among these statements bring, each file being read once.
    pub(super) fn import_all(
        &mut self,
        program: &mut Program,
        statements: &[Statement],
        path: Option<&Path>,
        settings: &Settings,
    ) -> Result<Scope, GrammarError> {
        let mut groups: Vec<Vec<&Import>> = Vec::new();
        let mut places: FxHashMap<&[String], usize> = FxHashMap::default();
        for statement in statements {
            if let Statement::Import(import) = statement {
                let place = *places.entry(&import.path).or_insert(groups.len());
                groups.resize_with(groups.len().max(place + 1), Vec::new);
                groups[place].push(import);
            }
        }
        let (mut scope, earlier) = (Scope::default(), self.missing.len());
        for group in groups {
            self.import(program, &group, path, settings, &mut scope)?;
        }
        // Lark passes over a missing name that nothing uses, and some grammars import an alias.
        let missing = self.missing.split_off(earlier);
        let searched = statements.iter().filter(|_| !missing.is_empty());
        let mentioned = FxHashSet::from_iter(searched.flat_map(Statement::mentions));
        for (name, fault) in missing {
            if mentioned.contains(name.as_str()) {
                return Err(fault.into());
            }
            program.warnings.push(fault);
        }
        Ok(scope)
    }

    fn import(
        &mut self,
        program: &mut Program,
        group: &[&Import],
        importing_path: Option<&Path>,
        settings: &Settings,
        scope: &mut Scope,
    ) -> Result<(), GrammarError> {
        let wanted = || group.iter().flat_map(|import| &import.names);
        let local_names: FxHashMap<&str, &str> = wanted()
            .map(|(name, local)| (name.text.as_str(), local.as_str()))
            .collect();
        let prefix = group[0].path.join("__");
        let rename = |name: &str| match (local_names.get(name), name.strip_prefix('_')) {
            (Some(local), _) => (settings.rename)(local),
            (None, Some(rest)) => (settings.rename)(&format!("_{prefix}__{rest}")),
            (None, None) => (settings.rename)(&format!("{prefix}__{name}")),
        };
        let inner_settings = Settings {
            limits: settings.limits,
            rename: &rename,
            only_terminals: false,
        };
        let (file, path) = self.open(group[0], importing_path)?;
        program.load(&file, Some(&path), &inner_settings, self)?;
        self.open.pop();

        let inner = program.scope(&file);
        let mut pending = Vec::new();
        let mut roots = Vec::new();
        for (name, local) in wanted() {
            let Some(&id) = inner.names.get(&rename(&name.text)) else {
                let message = format!("{} does not define `{}`", path.display(), name.text);
                let mut fault =
                    Diagnostic::new(DiagnosticKind::Undefined, message, name.origin.clone());
                if let Some(help) = search::help_for_missing(&path, &name.text) {
                    fault = fault.with_help(help);
                }
                self.missing.push(((settings.rename)(local), fault));
                continue;
            };
            pending.push(id);
            roots.push(((settings.rename)(local), id));
        }
        let (mut needed, mut brings_rules) = (FxHashSet::default(), false);
        while let Some(id) = pending.pop() {
            let definition = &program.definitions[id];
            if !needed.insert(id) {
                continue;
            }
            roots.push((definition.name.text.clone(), id));
            if definition.sort == Sort::Rule {
                brings_rules = true;
                pending.extend(
                    definition
                        .values()
                        .filter_map(|value| inner.find(value.name()?)),
                );
            }
        }
        for (name, id) in roots {
            if *scope.names.entry(name.clone()).or_insert(id) != id {
                let message = format!("`{name}` is imported twice");
                let origin = group[0].origin.clone();
                return Err(Diagnostic::new(DiagnosticKind::Duplicate, message, origin).into());
            }
        }
        if brings_rules {
            scope.levels.extend_from_slice(&inner.levels);
            scope.reserved.extend_from_slice(&inner.reserved);
            // A misspelt name comes along too, so that it is reported.
            let noignore = inner.noignore.iter();
            let comes_along = |name: &&_| inner.find(name).is_none_or(|id| needed.contains(&id));
            scope.noignore.extend(noignore.filter(comes_along).cloned());
        }
        Ok(())
    }

    /// Finds the file, and marks it as open.
    fn open(
        &mut self,
        import: &Import,
        importing_path: Option<&Path>,
    ) -> Result<(Arc<SourceFile>, PathBuf), Diagnostic> {
        let over_limit = |limit| Diagnostic::over_limit(limit, import.origin.clone());
        let depth = self.open.len() as u64 + 1;
        let limits = self.request.limits;
        limits
            .check(Limit::ImportDepth, depth)
            .map_err(over_limit)?;

        let name = PathBuf::from_iter(&import.path).with_extension("lark");
        let may_be_built_in = !import.is_relative && self.request.finder.is_none();
        let (path, text) = match name.to_str().filter(|_| may_be_built_in) {
            Some("common.lark") => ("common".into(), COMMON.to_owned()),
            Some("unicode.lark") => ("unicode".into(), UNICODE.to_owned()),
            _ => search::find(self.request, import, importing_path, &self.open)?,
        };
        // Files that each import two others are read exponentially often.
        self.budget.spend(text.len() + 100).map_err(over_limit)?;
        self.open.push(path.clone());
        let name = Some(path.display().to_string());
        Ok((Arc::new(SourceFile { name, text }), path))
    }
}

/// Whether `%import common.NAME` would find this name.
pub(super) fn is_common(name: &str) -> bool {
    let mut heads = COMMON.lines().filter_map(|line| line.split_once(':'));
    heads.any(|(defined, _)| defined == name)
}
