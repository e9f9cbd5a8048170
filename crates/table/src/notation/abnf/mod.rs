//! ABNF, as in RFC 5234 and RFC 7405.

mod lexer;
mod parser;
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

    fn is_well_headed(&self) -> bool {
        matches!(self.tokens, [name, equals, ..] if (name.kind, equals.kind) == (Kind::Name, Kind::Equals))
    }

    fn is_incremental(&self) -> bool {
        self.tokens[1].text == "=/"
    }

    /// Its own name and those that it uses, in lower case.
    fn names(&self) -> impl Iterator<Item = String> {
        let names = self.tokens.iter().filter(|token| token.kind == Kind::Name);
        names.map(|token| token.text.to_lowercase())
    }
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
    let mut errors = Findings::default();
    let written = definitions(&request.file, &tokens, &mut errors);
    let core = definitions(&core_file, &core_tokens, &mut errors);
    let definitions = with_core_rules(written, core, &mut errors);

    let mut symbols = Symbols::new();
    let sides: Vec<NonterminalId> = definitions
        .iter()
        .map(|definition| symbols.define(definition.name(), definition.origin()))
        .collect();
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
    symbols.draft.warnings.extend(lowering.take_warnings());

    let start = match &request.start {
        Some(name) => symbols.rule(name).ok_or_else(|| {
            let message = format!("there is no rule `{name}` to start from");
            Diagnostic::new(DiagnosticKind::Undefined, message, None)
                .suggesting(symbols.speller().nearest(name))
        }),
        None => sides.first().copied().ok_or_else(|| {
            Diagnostic::new(DiagnosticKind::Syntax, "the grammar has no rules", None)
        }),
    }?;
    Ok((symbols.finish(start)?, start))
}

fn definitions<'a>(
    file: &'a Arc<SourceFile>,
    tokens: &'a [Token<'a>],
    errors: &mut Findings,
) -> Vec<Definition<'a>> {
    let stretches = lexer::definitions(tokens).into_iter();
    let (definitions, strays): (Vec<_>, Vec<_>) = stretches
        .map(|tokens| Definition { file, tokens })
        .partition(Definition::is_well_headed);
    for stray in strays {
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
