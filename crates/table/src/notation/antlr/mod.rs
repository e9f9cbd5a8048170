//! ANTLR 4's notation.
//!
//! Each file is parsed ([`parser`]), and joined with the other [`files`] of its grammar. The
//! [`vocabulary`] makes terminals of its tokens, and the [`lexer`]'s rules are kept for the scanner. The
//! parser's [`rules`] are lowered as in any other notation, or, to make ANTLR's choices, in an
//! [`ordered`] way.

mod characters;
mod code;
mod cursor;
mod files;
mod lexer;
mod ordered;
mod parser;
mod properties;
mod rules;
mod syntax;
mod vocabulary;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub(super) use self::parser::after_header;
use self::rules::WrittenRule;
use self::syntax::{File, Kind};
use self::vocabulary::Vocabulary;
use super::Request;
use super::ebnf::{Budget, Lowering};
use crate::conventions::{Conventions, LiteralQuotes, TerminalText, TokenChoice};
use crate::diagnostic::{Findings, SourceFile};
use crate::{
    Diagnostic, DiagnosticKind, Draft, GrammarError, Limits, NonterminalId, Notation, Shape, Tool,
};

const CONVENTIONS: Conventions = Conventions {
    token_choice: TokenChoice::Longest,
    tools: &[Tool::Antlr],
    allows_quoted_names: true,
    can_declare_precedence: false,
    has_end_token_in_trees: true,
    aliases_are_labels: true,
    literal_quotes: LiteralQuotes::Always,
    ..Conventions::DEFAULT
};

/// The parser for a lexer that has none.
const ANY_TOKENS: &str = "parser grammar Tokens; tokens: .* EOF;";

/// A grammar's alternatives, kept to be lowered again.
#[derive(Debug)]
pub(crate) struct Alternatives {
    rules: Vec<WrittenRule>,
    limits: Limits,
}

impl Alternatives {
    /// The grammar of `plain`, with helpers that keep the order of ANTLR's choices.
    pub(crate) fn in_order(&self, plain: &Draft) -> Result<Draft, GrammarError> {
        let mut draft = Draft {
            rules: plain.rules[..1].to_vec(),
            ..plain.clone()
        };
        draft.nonterminals.retain(|it| it.shape != Shape::Helper);
        ordered::lower(&self.rules, &mut draft, self.limits)?;
        draft.number_rules();
        Ok(draft)
    }
}

/// Reads a grammar, and says where it starts. `terminals` is a lexer in place of the one that a parser
/// grammar names.
pub(super) fn read(
    request: &Request,
    terminals: Option<&Request>,
) -> Result<(Draft, NonterminalId), GrammarError> {
    let mut draft = Draft::new(Some(Notation::Antlr), CONVENTIONS);
    let (parser, separate) = parser_and_lexer(request, terminals, &mut draft.warnings)?;
    let files = [&parser].into_iter().chain(&separate);
    check_files(files, request, &mut draft)?;
    let lexer = separate
        .as_ref()
        .or((parser.kind == Kind::Combined).then_some(&parser));
    let mut vocabulary = Vocabulary::of(lexer.unwrap_or(&parser), &mut draft);
    rules::add_tokens(&parser, lexer.is_some(), &mut vocabulary, &mut draft)?;
    match lexer {
        Some(lexer) => lexer::install(lexer, &vocabulary, &mut draft)?,
        None => {
            draft.conventions.terminal_text = TerminalText::SeparateLexer;
            draft.conventions.literal_quotes = LiteralQuotes::WhereUnclear;
            draft.skips_blanks = true;
        }
    }
    let rules = rules::resolve(&parser, &vocabulary, &mut draft, request.limits)?;
    let start = match (&request.start, rules.first()) {
        (Some(name), _) => draft.start_named(name, None)?,
        (None, Some(first)) => first.rule.lhs,
        (None, None) => {
            let message = "the grammar has no rule for the parser";
            let error = parser.name.fault(DiagnosticKind::Syntax, message);
            return Err(error
                .with_help("the name of such a rule starts in lower case")
                .into());
        }
    };
    let mut lowering = Lowering::new(Budget::new(request.limits));
    for WrittenRule { rule, body } in &rules {
        lowering.add_rule(&mut draft, rule.clone(), body.clone())?;
    }
    draft.warnings.extend(lowering.take_warnings());
    let limits = request.limits;
    draft.alternatives = Some(Arc::new(Alternatives { rules, limits }));
    Ok((draft, start))
}

/// Gives a grammar of another notation the lexer in `request`.
pub(super) fn read_terminals(request: &Request, draft: &mut Draft) -> Result<(), GrammarError> {
    let file = files::root(request)?;
    check_files([&file].into_iter(), request, draft)?;
    let vocabulary = Vocabulary::for_terminals(&file, draft);
    lexer::install(&file, &vocabulary, draft)
}

/// The file with the parser's rules, and the one with the lexer's if that is another.
fn parser_and_lexer(
    request: &Request,
    terminals: Option<&Request>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(File, Option<File>), Diagnostic> {
    let root = files::root(request)?;
    match (root.kind, terminals, &root.vocabulary) {
        (Kind::Parser, Some(terminals), _) => Ok((root, Some(files::root(terminals)?))),
        (Kind::Parser, None, Some(name)) => {
            let lexer = files::vocabulary(request, name)?;
            Ok((root, Some(lexer)))
        }
        (_, Some(_), _) => {
            let message = "this grammar has a lexer of its own, and takes no file of terminals";
            Err(root.name.fault(DiagnosticKind::Unsupported, message))
        }
        (Kind::Lexer, ..) => {
            if let Some(parser) = files::parser_of(request, &root)? {
                return Ok((parser, Some(root)));
            }
            let message = "no parser grammar uses this lexer, so any tokens make a sentence";
            warnings.push(root.name.fault(DiagnosticKind::Suspicious, message));
            let (name, text) = (
                Some("the rule for any tokens".to_owned()),
                ANY_TOKENS.to_owned(),
            );
            let parser = parser::parse(&Arc::new(SourceFile { name, text }), request.limits)?;
            Ok((parser, Some(root)))
        }
        _ => Ok((root, None)),
    }
}

/// Refuses code and rules that are defined twice, and passes on the files' warnings.
fn check_files<'f>(
    files: impl Iterator<Item = &'f File> + Clone,
    request: &Request,
    draft: &mut Draft,
) -> Result<(), GrammarError> {
    let (mut errors, mut warnings) = (Findings::default(), Findings::default());
    for file in files.clone() {
        let mut seen = FxHashSet::default();
        for name in file.rules.iter().map(|rule| &rule.name) {
            if !seen.insert(&name.text) {
                let message = format!("`{}` is defined twice", name.text);
                errors.push(name.fault(DiagnosticKind::Duplicate, message));
            }
        }
        file.warnings
            .iter()
            .for_each(|it| warnings.push(it.clone()));
    }
    errors.into_result()?;
    draft
        .warnings
        .extend(code::check(files, request.ignores_code)?);
    draft.warnings.extend(warnings.into_vec());
    Ok(())
}
