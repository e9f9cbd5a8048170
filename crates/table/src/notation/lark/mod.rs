//! Lark's notation.
//!
//! Each file is parsed ([`parser`]), imports and extensions are applied ([`program`]), terminals are
//! composed into single patterns ([`terminals`]), and rules are lowered ([`rules`]).

mod compose;
mod fragment;
mod imports;
mod lexer;
mod names;
mod parser;
mod program;
mod regex;
mod rules;
mod syntax;
mod terminals;

use self::imports::Importer;
use self::parser::Settings;
use self::program::Program;
use self::rules::Rules;
use self::terminals::Terminals;
use super::Request;
use super::ebnf::{Budget, Lowering};
use crate::grammar::Draft;
use crate::spelling::Speller;
use crate::{Diagnostic, DiagnosticKind, GrammarError, NonterminalId, Shape, Terminal};

/// Reads a grammar, and says where it starts.
pub(super) fn read(request: &Request) -> Result<(Draft, NonterminalId), GrammarError> {
    let mut budget = Budget::new(request.limits);
    let program = load(request, false, &mut budget)?;
    let scope = program.scope(&request.file);
    let terminals = Terminals::new(&program, scope, request.limits, &mut budget)?;
    let mut rules = Rules::new(request, &program, terminals, Lowering::new(budget));
    rules.add_all()?;
    let start = start(request, &mut rules.draft)?;
    let errors = rules.check_terminals(start);
    if !errors.is_empty() {
        return Err(GrammarError::new(errors));
    }
    rules
        .draft
        .warnings
        .extend(names::unused_marks(&program, scope));
    Ok((rules.draft, start))
}

/// Reads a file of terminals for a grammar in another notation. Their names may be in any case.
pub(super) fn read_terminals(request: &Request) -> Result<Vec<Terminal>, GrammarError> {
    let mut budget = Budget::new(request.limits);
    let program = load(request, true, &mut budget)?;
    let scope = program.scope(&request.file);
    let mut terminals = Vec::new();
    for entry in Terminals::new(&program, scope, request.limits, &mut budget)?.entries {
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
