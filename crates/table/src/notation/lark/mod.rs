//! Lark's notation.
//!
//! Each file is parsed ([`parser`]), imports and extensions are applied ([`program`]), terminals are
//! composed into single patterns ([`terminals`]), and rules are lowered ([`rules`]). [`like`] takes
//! the last two steps again, in Lark's own way.

mod compose;
mod fragment;
mod imports;
mod lexer;
mod like;
mod names;
mod parser;
mod placeholders;
mod program;
mod regex;
mod rules;
mod syntax;
mod terminals;

use std::sync::Arc;

use self::compose::{Composer, Dialect};
use self::imports::Importer;
pub(crate) use self::like::Written;
pub use self::like::{LarkOptions, PriorityMode, RegexOptions};
use self::parser::Settings;
use self::program::Program;
use self::rules::Rules;
use self::terminals::Terminals;
use super::Request;
use super::ebnf::{Budget, Lowering};
use crate::diagnostic::SourceFile;
use crate::grammar::Draft;
use crate::spelling::Speller;
use crate::{
    Diagnostic, DiagnosticKind, GrammarError, Limits, NonterminalId, Shape, Terminal, Tool,
};

/// Reads a grammar, and says where it starts.
pub(super) fn read(request: &Request) -> Result<(Draft, NonterminalId), GrammarError> {
    let mut budget = Budget::new(request.limits);
    let program = load(request, false, &mut budget)?;
    let scope = program.scope(&request.file);
    let mut rules = rules(
        &program,
        &request.file,
        Dialect::Own,
        request.limits,
        budget,
    )?;
    let start = start(request, &mut rules.draft)?;
    rules.check_terminals(start)?;
    let mut draft = rules.draft;
    draft.warnings.extend_from_slice(&program.warnings);
    draft.warnings.extend(names::unused_marks(&program, scope));
    let written = Written::new(program, request);
    if written.addition().is_none() {
        draft.conventions.tools = &[Tool::LarkLalr, Tool::Lark];
    }
    draft.written = Some(Arc::new(written));
    Ok((draft, start))
}

/// Composes the terminals and adds the written rules.
fn rules<'a>(
    program: &'a Program,
    file: &'a Arc<SourceFile>,
    dialect: Dialect<'a>,
    limits: Limits,
    mut budget: Budget,
) -> Result<Rules<'a>, Diagnostic> {
    let composer = Composer::new(program, dialect, limits);
    let terminals = Terminals::new(program, program.scope(file), composer, &mut budget)?;
    let mut rules = Rules::new(program, file, limits, terminals, Lowering::new(budget));
    rules.add_all()?;
    Ok(rules)
}

/// Reads a file of terminals for a grammar in another notation. Their names may be in any case.
pub(super) fn read_terminals(request: &Request) -> Result<Vec<Terminal>, GrammarError> {
    let mut budget = Budget::new(request.limits);
    let program = load(request, true, &mut budget)?;
    // Here every name is wanted, whether or not this file uses it.
    if !program.warnings.is_empty() {
        return Err(GrammarError::new(program.warnings));
    }
    let scope = program.scope(&request.file);
    let mut terminals = Vec::new();
    let composer = Composer::new(&program, Dialect::Own, request.limits);
    for entry in Terminals::new(&program, scope, composer, &mut budget)?.entries {
        match entry.check_not_empty() {
            Ok(()) => terminals.push(entry.terminal),
            Err(_) if entry.is_part && !entry.terminal.ignored => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok(terminals)
}

fn load(
    request: &Request,
    only_terminals: bool,
    budget: &mut Budget,
) -> Result<Program, GrammarError> {
    let settings = Settings {
        limits: request.limits,
        rename: &str::to_owned,
        only_terminals,
    };
    let mut program = Program::default();
    let mut importer = Importer::new(request, budget);
    let path = request.path.as_deref();
    program.load(&request.file, path, &settings, &mut importer)?;
    names::check(&program, program.scope(&request.file))?;
    Ok(program)
}

/// The rule that was asked for, or else `start`, or else the first.
fn start(request: &Request, draft: &mut Draft) -> Result<NonterminalId, Diagnostic> {
    let written = || {
        let all = draft.nonterminals.iter().enumerate().skip(1);
        all.filter(|(_, nonterminal)| nonterminal.shape != Shape::Helper)
    };
    let wanted = request.start.as_deref().unwrap_or("start");
    if let Some((index, _)) = written().find(|(_, nonterminal)| nonterminal.name == wanted) {
        return Ok(NonterminalId::new(index));
    }
    let Some((index, first)) = written().next() else {
        let message = "the grammar has no rules";
        return Err(Diagnostic::new(DiagnosticKind::Syntax, message, None)
            .with_help("a rule has a name in lower case, as in `start: \"a\"+`"));
    };
    if request.start.is_some() {
        let names: Vec<&str> = written().map(|(_, rule)| rule.name.as_str()).collect();
        let message = format!("there is no rule `{wanted}` to start from");
        return Err(Diagnostic::new(DiagnosticKind::Undefined, message, None)
            .suggesting(Speller::new(names).nearest(wanted)));
    }
    let message = format!("no rule is named `start`, so `{}` starts", first.name);
    let warning = Diagnostic::new(DiagnosticKind::Suspicious, message, first.origin.clone());
    draft.warnings.push(warning);
    Ok(NonterminalId::new(index))
}
