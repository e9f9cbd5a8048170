//! ABNF, as in RFC 5234 and RFC 7405, with the lists of RFC 9110.

mod lexer;
mod pages;
mod parser;
mod pasted;
mod symbols;
mod value;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::lexer::{Kind, Token};
use self::parser::Parser;
use self::symbols::Symbols;
use super::Request;
use super::ebnf::{Budget, Lowering};
use crate::diagnostic::{Findings, Origin, SourceFile};
use crate::grammar::Draft;
use crate::{Diagnostic, DiagnosticKind, GrammarError, NonterminalId, Rule};

/// The tokens of `name = elements` or `name =/ elements`.
#[derive(Clone, Copy)]
struct Definition<'a> {
    file: &'a Arc<SourceFile>,
    tokens: &'a [Token<'a>],
}

impl Definition<'_> {
    fn name(&self) -> &str {
        self.tokens[0].text
    }

    fn origin(&self) -> Origin {
        Origin::new(self.file, self.tokens[0].range.clone())
    }

    fn is_incremental(&self) -> bool {
        self.tokens[1].text == "=/"
    }

    /// Its own name and those that it uses, in lower case.
    fn names(&self) -> impl Iterator<Item = String> {
        let names = self.tokens.iter().filter_map(|token| match token.kind {
            Kind::Name => Some(token.text),
            Kind::Prose => pasted::cited_name(token.text),
            _ => None,
        });
        names.map(str::to_lowercase)
    }
}

/// Whether `text` is all rules, and has no character that ABNF lacks.
pub(super) fn fits(text: &str) -> bool {
    let tokens = lexer::tokens(text);
    let is_known = |token: &Token| match token.kind {
        Kind::Mark => "/()[]".contains(token.text),
        kind => kind != Kind::Unclosed,
    };
    tokens.iter().all(is_known) && lexer::definitions(&tokens).into_iter().all(is_well_headed)
}

fn is_well_headed(tokens: &[Token]) -> bool {
    matches!(tokens, [name, equals, ..] if (name.kind, equals.kind) == (Kind::Name, Kind::Equals))
}

/// Reads a grammar, and says where it starts.
pub(super) fn read(request: &Request) -> Result<(Draft, NonterminalId), GrammarError> {
    let core_file = Arc::new(SourceFile {
        name: Some("the core rules".to_owned()),
        text: include_str!("core.abnf").to_owned(),
    });
    let (tokens, core_tokens) = (
        lexer::tokens(&request.file.text),
        lexer::tokens(&core_file.text),
    );
    let (mut errors, mut warnings) = (Findings::default(), Findings::default());
    let mut written = definitions(&request.file, &tokens, &mut errors, &mut warnings);
    let core = definitions(&core_file, &core_tokens, &mut errors, &mut warnings);
    let first = written.first().map(|first| first.name().to_owned());
    let start = request.start.clone().or(first);
    pasted::merge(
        &mut written,
        &core,
        start.as_deref().unwrap_or_default(),
        &mut warnings,
    );
    let definitions = with_core_rules(written, core, &mut errors);

    let mut symbols = Symbols::new();
    let sides: Vec<NonterminalId> = definitions
        .iter()
        .map(|definition| symbols.define(definition.name(), definition.origin()))
        .collect();
    let is_ows = |it: &Definition| it.name().eq_ignore_ascii_case("OWS") && !it.is_stub();
    symbols.optional_space = definitions
        .iter()
        .position(is_ows)
        .map(|place| sides[place]);
    let mut lowering = Lowering::new(Budget::new(request.limits));
    for (definition, &lhs) in definitions.iter().zip(&sides) {
        let Definition { file, tokens } = *definition;
        let alternatives = Parser::alternatives(file, tokens, &mut symbols, request.limits);
        for (body, origin) in alternatives.map_err(|e| errors.push(e)).unwrap_or_default() {
            let rule = Rule::new(lhs, Vec::new(), Some(origin));
            lowering.add_rule(&mut symbols.draft, rule, body)?;
        }
    }
    errors.into_result()?;
    symbols.draft.warnings.extend(warnings.into_vec());
    symbols.draft.warnings.extend(lowering.take_warnings());

    let start = match &start {
        Some(name) => symbols.rule(name).ok_or_else(|| {
            let message = format!("there is no rule `{name}` to start from");
            Diagnostic::new(DiagnosticKind::Undefined, message, None)
                .suggesting(symbols.speller().nearest(name))
        }),
        None => Err(Diagnostic::new(
            DiagnosticKind::Syntax,
            "the grammar has no rules",
            None,
        )),
    }?;
    Ok((symbols.finish(start)?, start))
}

fn definitions<'a>(
    file: &'a Arc<SourceFile>,
    tokens: &'a [Token<'a>],
    errors: &mut Findings,
    warnings: &mut Findings,
) -> Vec<Definition<'a>> {
    let stretches = lexer::definitions(tokens).into_iter();
    let (definitions, strays): (Vec<_>, Vec<_>) = stretches
        .map(|tokens| Definition { file, tokens })
        .partition(|definition| is_well_headed(definition.tokens));
    for stray in strays {
        let range = stray.tokens[0].range.start..stray.tokens[stray.tokens.len() - 1].range.end;
        if pages::is_heading(&file.text[range.clone()]) {
            let (message, origin) = ("this heading is skipped", Origin::new(file, range));
            warnings.push(Diagnostic::new(DiagnosticKind::Suspicious, message, origin));
            continue;
        }
        let message = "expected a rule, as in `name = elements`";
        errors.push(
            Diagnostic::new(DiagnosticKind::Syntax, message, stray.origin()).with_help(
                "a line that continues a rule is indented, and a comment starts with `;`",
            ),
        );
    }
    definitions
}

/// Adds the core rules that are needed, and checks that each rule has exactly one `=`.
fn with_core_rules<'a>(
    mut definitions: Vec<Definition<'a>>,
    mut core: Vec<Definition<'a>>,
    errors: &mut Findings,
) -> Vec<Definition<'a>> {
    let mut defined = FxHashSet::default();
    for definition in definitions.iter().filter(|d| !d.is_incremental()) {
        if !defined.insert(definition.name().to_lowercase()) {
            let message = format!("`{}` is defined twice", definition.name());
            errors.push(
                Diagnostic::new(DiagnosticKind::Duplicate, message, definition.origin())
                    .with_help("`=/` adds alternatives, and names are the same in any case"),
            );
        }
    }
    let mut used: FxHashSet<String> = definitions.iter().flat_map(Definition::names).collect();
    core.retain(|rule| !defined.contains(&rule.name().to_lowercase()));
    while let Some(place) = (core.iter()).position(|r| used.contains(&r.name().to_lowercase())) {
        let rule = core.remove(place);
        used.extend(rule.names());
        defined.insert(rule.name().to_lowercase());
        definitions.push(rule);
    }
    for definition in &definitions {
        if defined.insert(definition.name().to_lowercase()) {
            let message = format!("`=/` adds to `{}`, which no `=` defines", definition.name());
            let kind = DiagnosticKind::Undefined;
            errors.push(Diagnostic::new(kind, message, definition.origin()));
        }
    }
    definitions
}
