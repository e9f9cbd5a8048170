//! A Lark grammar as Lark itself compiles it, for parsing like Lark.
//!
//! Lark's choices depend on details that a grammar's meaning does not: how it spells a terminal
//! for Python ([`python`]), in which order its lexer tries the terminals ([`order`]), and which plain
//! rules it makes of repetitions and options ([`expansion`], [`pieces`]).

mod expansion;
mod options;
mod order;
mod pieces;
mod python;
mod starts;

use std::fmt;
use std::sync::Arc;

pub use self::options::{LarkOptions, PriorityMode, RegexOptions};
pub(super) use self::python::{Python, adjust_built_in};
use super::compose::Dialect;
use super::program::Program;
use super::syntax::Value;
use crate::diagnostic::{Origin, SourceFile};
use crate::grammar::Draft;
use crate::notation::Request;
use crate::notation::ebnf::Budget;
use crate::{Diagnostic, DiagnosticKind, GrammarError, Limits, NonterminalId, Tool};

/// What a grammar keeps of its text, so that it can be compiled again.
pub(crate) struct Written {
    program: Program,
    file: Arc<SourceFile>,
    limits: Limits,
}

impl Written {
    pub(super) fn new(program: Program, request: &Request) -> Self {
        Self {
            program,
            file: Arc::clone(&request.file),
            limits: request.limits,
        }
    }

    /// A place where the grammar uses one of our additions to Lark's notation.
    pub(super) fn addition(&self) -> Option<&Origin> {
        let scope = self.program.scope(&self.file);
        let definitions = scope.definitions().into_iter();
        let alternatives = definitions.flat_map(|id| &self.program.definitions[id].alternatives);
        let levels = scope.levels.iter().flat_map(|(_, values)| values);
        let mut values = levels
            .chain(&scope.reserved)
            .chain(alternatives.flat_map(|alternative| &alternative.precedence));
        let ignored = scope.ignored.iter();
        let mut ignored = ignored.filter_map(|(node, _)| self.program.ignored_rule(scope, node));
        let value = values.next().or_else(|| ignored.next());
        (value.map(Value::origin)).or(scope.noignore.first().map(|name| &name.origin))
    }

    /// The grammar with Lark's terminals and plain rules. The written rules keep their numbers.
    pub(crate) fn compile(
        &self,
        tool: Tool,
        start: &str,
        options: &LarkOptions,
    ) -> Result<(Draft, NonterminalId), GrammarError> {
        if let Some(origin) = self.addition() {
            let message = "Lark has no precedence lines, `%prec`, `%reserved`, `%noignore` or \
                ignored rules, so it refuses this grammar";
            let error = Diagnostic::new(DiagnosticKind::Unsupported, message, origin.clone());
            let help = "Bison's choices apply precedence, and work on a grammar in any notation";
            return Err(error.with_help(help).into());
        }
        let (limits, budget) = (self.limits, Budget::new(self.limits));
        let dialect = Dialect::Lark(options);
        let mut rules = super::rules(&self.program, &self.file, dialect, limits, budget)?;
        for name in &options.always_tried {
            rules.keep_terminal(name);
        }
        let own = options.starts.is_empty().then_some(start);
        let names = options.starts.iter().map(String::as_str).chain(own);
        let starts = names.map(|name| rules.draft.start_named(name, None));
        let starts = starts.collect::<Result<Vec<_>, _>>()?;
        let literals = expansion::expand_all(&mut rules, &starts)?;
        options.priority.apply(&mut rules.draft);
        let used = starts::used_terminals(&rules.draft, &starts);
        order::number_terminals(&mut rules, &literals, &used, options);
        let start = match (tool, &starts[..]) {
            (Tool::LarkLalr, [_, _, ..]) => starts::join(&mut rules.draft, &starts),
            _ => starts[0],
        };
        rules.check_terminals(start)?;
        Ok((rules.draft, start))
    }
}

impl fmt::Debug for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Written").finish_non_exhaustive()
    }
}
