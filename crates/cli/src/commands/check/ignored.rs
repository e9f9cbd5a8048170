//! Warns where ignored text can start within what a terminal would match, as a comment can in a string.

use std::collections::BTreeSet;

use forkline::{Grammar, Notation, Outmatched, Parser, Pattern, Symbol, Table, TerminalId};

use crate::output::Message;
use crate::text::{first_few, in_prose, list, quote};

/// Whether the grammar could have such a terminal, and could say `%noignore`.
pub(super) fn is_worth_a_look(grammar: &Grammar) -> bool {
    let terminals = || grammar.terminals().map(|id| grammar.terminal(id));
    grammar.notation() == Some(Notation::Lark)
        && grammar.tool().is_none()
        && terminals().any(|it| it.is_ignored())
        && terminals().any(|it| !it.is_ignored() && matches!(it.pattern(), Some(Pattern::Regex(_))))
}

pub(super) fn warnings(parser: &Parser) -> Vec<Message> {
    let grammar = parser.grammar();
    let warning = |Outmatched {
                       terminal,
                       rival,
                       text,
                   }| {
        let owners = owners_of_gaps_before(parser.table(), terminal);
        let first = *owners.first()?;
        let rules = list(
            &first_few(owners.into_iter(), 4, |name| format!("`{name}`")),
            "and",
        );
        let place = grammar.terminal(terminal).location();
        let line = place.map_or(String::new(), |at| format!(" (line {})", at.line()));
        let [terminal, rival] = [terminal, rival].map(|id| in_prose(grammar, id));
        let title = format!("ignored text can start where {terminal}{line} matches");
        let message = Message::warning(title)
            .detail(format!("within {rules}, {} starts a match of {rival}, which is skipped if it is the longer", quote(&text)))
            .help(format!("`%noignore {first}` skips nothing between that rule's children"));
        Some(message)
    };
    parser
        .outmatched_by_ignored_text()
        .into_iter()
        .filter_map(warning)
        .collect()
}

/// The written rules that skip between a child and a later one that starts with `terminal`.
fn owners_of_gaps_before(table: &Table, terminal: TerminalId) -> BTreeSet<&str> {
    let (grammar, analysis) = (table.grammar(), table.analysis());
    let starts_with_it = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(id) => id == terminal,
        Symbol::Nonterminal(id) => analysis.first(id).any(|first| first == terminal),
    };
    let rules = grammar.rules().filter(|&id| analysis.is_useful(id));
    let owners = rules.map(|id| grammar.rule(id)).filter(|rule| {
        !grammar.nonterminal(rule.lhs()).is_noignore()
            && rule.rhs().iter().skip(1).any(starts_with_it)
    });
    // Helpers and instances are named after their rule: `string.1`, `list{item}`.
    owners
        .filter_map(|rule| grammar.name(rule.lhs()).split(['.', '{']).next())
        .collect()
}
