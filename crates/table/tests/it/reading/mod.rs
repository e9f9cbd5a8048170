//! The textbook, Yacc and EBNF readers, the choice of a notation, and the builder.

mod builder;
mod choice;
mod conventions;
mod damage;
mod ebnf;
mod near_misses;
mod pasted;
mod textbook;
mod unsupported;
mod yacc;

use forkline_table::{Diagnostic, Grammar, Symbol};

fn read(text: &str) -> Grammar {
    Grammar::read(text).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

/// The rules from 1 as `S: 'a' S; S:`, with each terminal in quotes.
fn spelt(grammar: &Grammar) -> String {
    let rules = grammar.rules().skip(1).map(|id| {
        let rule = grammar.rule(id);
        let symbols = rule.rhs().iter().map(|&symbol| match symbol {
            Symbol::Terminal(_) => format!(" '{}'", grammar.name(symbol)),
            Symbol::Nonterminal(_) => format!(" {}", grammar.name(symbol)),
        });
        format!(
            "{}:{}",
            grammar.name(rule.lhs()),
            String::from_iter(symbols)
        )
    });
    Vec::from_iter(rules).join("; ")
}

#[track_caller]
fn assert_rules(cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter_map(|&(text, wanted)| {
        let found = Grammar::read(text).map_or_else(|error| error.to_string(), |g| spelt(&g));
        (found != wanted).then(|| format!("{text}\n  wanted {wanted}\n   found {found}\n"))
    });
    let wrong = String::from_iter(wrong);
    assert!(wrong.is_empty(), "{wrong}");
}

/// Each diagnostic as `line:column message (help)`.
fn listed(diagnostics: &[Diagnostic]) -> Vec<String> {
    let list = diagnostics.iter().map(|diagnostic| {
        let place = diagnostic
            .location()
            .map(|at| format!("{}:{} ", at.line(), at.column()));
        let help = diagnostic.help().unwrap_or_default();
        format!(
            "{}{} ({help})",
            place.unwrap_or_default(),
            diagnostic.message()
        )
    });
    list.collect()
}

/// Checks that there is one diagnostic for each pattern, where `…` stands for any text.
#[track_caller]
fn assert_said(text: &str, diagnostics: &[Diagnostic], patterns: &[&str]) {
    let said = listed(diagnostics);
    let fits = |(line, pattern): (&String, &&str)| {
        let mut parts = pattern.split('…');
        let rest = parts.next().and_then(|first| line.strip_prefix(first));
        parts
            .fold(rest, |rest, part| Some(rest?.split_once(part)?.1))
            .is_some()
    };
    let is_right = said.len() == patterns.len() && said.iter().zip(patterns).all(fits);
    assert!(is_right, "{text}\nwanted {patterns:#?}\nfound {said:#?}");
}

#[track_caller]
fn assert_errors(text: &str, patterns: &[&str]) {
    match Grammar::read(text) {
        Ok(grammar) => panic!("{text}\nwas read as {}", spelt(&grammar)),
        Err(error) => assert_said(text, error.diagnostics(), patterns),
    }
}

#[track_caller]
fn assert_warnings(text: &str, patterns: &[&str]) {
    assert_said(text, read(text).warnings(), patterns);
}

/// The precedence level of each rule from 1, or 0 for none.
fn levels(grammar: &Grammar) -> Vec<u32> {
    let precedences = grammar
        .rules()
        .skip(1)
        .map(|id| grammar.rule(id).precedence());
    precedences
        .map(|precedence| precedence.map_or(0, |p| p.level()))
        .collect()
}
