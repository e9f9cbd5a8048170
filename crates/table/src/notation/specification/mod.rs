//! The EBNF of specifications: W3C's, ISO 14977's and Wirth's.
//!
//! The [`lexer`], [`outline`], [`rules`] and [`parser`] make a [`Syntax`] of any dialect. A file of
//! terminals then replaces some rules ([`given`]). If blanks are skipped, [`tokens`] chooses the rules
//! that become terminals. [`lower`] writes the rest out, with automata for exceptions and tokens.

mod automaton;
mod brackets;
mod comments;
mod given;
mod lexer;
mod lower;
mod outline;
mod parser;
mod product;
mod regex;
mod regular;
mod rules;
mod run_on;
mod signs;
mod spelling;
mod symbols;
mod syntax;
mod tokens;
mod value;

use self::given::{Given, in_capitals};
pub(super) use self::signs::{Likeness, likeness};
use self::syntax::{Body, Production, ProductionId, Syntax};
use super::Request;
use super::ebnf::Budget;
use crate::diagnostic::Findings;
use crate::spelling::Speller;
use crate::{Diagnostic, DiagnosticKind, Draft, GrammarError, NonterminalId, Terminal};

const REGULAR_HELP: &str = "a regular rule uses itself only at the start or the end of an \
    alternative, and no other recursive rule or terminal with look-around or a lazy repetition";

/// What the caller says of blanks in the input.
#[derive(Clone, Debug, Default)]
pub(super) struct Blanks {
    pub(super) are_skipped: bool,
    /// The rules that are tokens. Without any, the grammar shows which are.
    pub(super) token_rules: Vec<String>,
}

/// Reads a grammar, and says where it starts. `terminals` are those of the file of terminals.
pub(super) fn read(
    request: &Request,
    terminals: Vec<Terminal>,
    blanks: &Blanks,
) -> Result<(Draft, NonterminalId), GrammarError> {
    let mut given = Given::new(terminals);
    let mut syntax = rules::read(request, &given)?;
    let start = match &request.start {
        Some(name) => rule_named(&syntax, name, "start from")?,
        None => 0,
    };
    let named = blanks.token_rules.iter();
    let named = named.map(|name| rule_named(&syntax, name, "make a token of"));
    let named = named.collect::<Result<Vec<_>, _>>()?;
    let is_used = syntax.reached([start], Production::names);
    let unused = Vec::from_iter((0..syntax.rule_count).filter(|&id| !is_used[id]));
    let advice = likelier_start(&syntax, &unused).filter(|_| request.start.is_none());
    given.replace_productions(&mut syntax);
    check_gaps(&mut syntax, start, advice.as_deref())?;
    if let Some(advice) = advice {
        let Production { name, span, .. } = &syntax.productions[start];
        let message = format!("parsing starts at the first rule, `{name}`");
        let warning = syntax.fault(DiagnosticKind::Suspicious, message, *span);
        syntax.warnings.insert(0, warning.with_help(advice));
    }

    let mut budget = Budget::new(request.limits);
    let skips_blanks = blanks.are_skipped || !named.is_empty();
    let has_tokens = skips_blanks || given.ignores_text();
    if has_tokens {
        tokens::choose(&mut syntax, &named, &mut budget)?;
        warn_of_unused_tokens(&mut syntax, start, &unused);
        run_on::warn(&mut syntax, start, Budget::new(request.limits));
    }
    let (mut draft, start) = lower::lower(&syntax, start, &unused, has_tokens, budget)?;
    given.finish(&syntax, &mut draft);
    draft.skips_blanks = skips_blanks;
    draft.warnings.splice(..0, syntax.warnings);
    Ok((draft, start))
}

/// The grammar's own check would not see them, since they get no rules.
fn warn_of_unused_tokens(syntax: &mut Syntax, start: ProductionId, unused: &[ProductionId]) {
    let mut warnings = Findings::default();
    let start = &syntax.productions[start].name;
    let rules = unused.iter().map(|&id| &syntax.productions[id]);
    for Production { name, span, .. } in rules.filter(|rule| rule.is_token) {
        let message = format!("`{name}` is unreachable from the start symbol `{start}`");
        warnings.push(syntax.fault(DiagnosticKind::Useless, message, *span));
    }
    syntax.warnings.extend(warnings.into_vec());
}

fn speller(syntax: &Syntax) -> Speller<'_> {
    let rules = syntax.productions[..syntax.rule_count].iter();
    Speller::new(rules.map(|rule| rule.name.as_str()))
}

fn rule_named(syntax: &Syntax, name: &str, purpose: &str) -> Result<ProductionId, Diagnostic> {
    syntax.rule_named(name).ok_or_else(|| {
        let message = format!("there is no rule `{name}` to {purpose}");
        Diagnostic::new(DiagnosticKind::Undefined, message, None)
            .suggesting(speller(syntax).nearest(name))
    })
}

/// Many specifications start with their letters and digits. This names the rule that no other uses and
/// that leads to the most, if it leads to the first.
fn likelier_start(syntax: &Syntax, unused: &[ProductionId]) -> Option<String> {
    const CANDIDATES: usize = 64;
    let mut is_named = vec![false; syntax.productions.len()];
    for (id, production) in syntax.productions.iter().enumerate() {
        (production.names().into_iter()).for_each(|used| is_named[used] |= used != id);
    }
    let roots = unused.iter().filter(|&&id| !is_named[id]).take(CANDIDATES);
    let reaches = roots.map(|&id| (id, syntax.reached([id], Production::names)));
    let (id, _) = (reaches.filter(|(_, reached)| reached[0]))
        .max_by_key(|(_, reached)| reached.iter().filter(|&&it| it).count())?;
    let name = &syntax.productions[id].name;
    Some(format!("`{name}` leads to more rules; --start chooses it"))
}

/// Fails on the prose and the undefined names that `start` reaches. Other undefined names get a warning.
fn check_gaps(
    syntax: &mut Syntax,
    start: ProductionId,
    advice: Option<&str>,
) -> Result<(), GrammarError> {
    let reached = syntax.reached([start], Production::names);
    let (mut errors, mut warnings) = (Findings::default(), Findings::default());
    let mut speller = speller(syntax);
    for (
        Production {
            name, span, body, ..
        },
        is_reached,
    ) in syntax.productions.iter().zip(reached)
    {
        let capitals = in_capitals(name);
        let is_name = capitals
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || c == '_');
        let help = match is_name {
            true => format!("write it out, or define `{capitals}` in a file for --terminals"),
            false => "write it out, or define the rule that holds it with --terminals".to_owned(),
        };
        let help = advice.map_or(help.clone(), |advice| format!("{help}; {advice}"));
        match body {
            Body::Undefined => {
                let message = format!("`{name}` is not defined");
                let fault = syntax.fault(DiagnosticKind::Undefined, message, *span);
                let fault = fault.with_help(help).suggesting(speller.nearest(name));
                match is_reached {
                    true => errors.push(fault),
                    false => warnings.push(fault),
                }
            }
            Body::Prose if is_reached => {
                let message = match name.chars().next() {
                    Some('?') => format!("the start rule reaches the special sequence `{name}`"),
                    Some('[') => format!("`{name}` is needed, but is in another specification"),
                    _ => format!("`{name}` is needed, but only a comment describes it"),
                };
                let fault = syntax.fault(DiagnosticKind::Unsupported, message, *span);
                errors.push(fault.with_help(help));
            }
            _ => {}
        }
    }
    errors.into_result()?;
    syntax.warnings.extend(warnings.into_vec());
    Ok(())
}
