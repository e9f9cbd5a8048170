//! Reads all rules of a grammar into a [`Syntax`].

use rustc_hash::FxHashMap;

use super::given::Given;
use super::lexer::{self, Kind, Token};
use super::outline::{Definition, Outline};
use super::parser::Parser;
use super::syntax::{Body, Production, ProductionId, Syntax, key};
use crate::diagnostic::Findings;
use crate::notation::Request;
use crate::{Diagnostic, DiagnosticKind, GrammarError, Span};

/// What holds for a whole grammar.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub(super) escapes: bool,
    /// A quote is doubled within a string. Where `'''` is one quote, `''''` is two, as in ISO's Pascal.
    pub(super) doubles_quotes: bool,
    /// Words side by side are one name, as in ISO's EBNF.
    pub(super) has_long_names: bool,
    pub(super) has_hyphenated_names: bool,
    /// Rules are `<named>`, so a bare word is a terminal.
    pub(super) has_angled_names: bool,
    /// Wirth's reports write keywords in capitals, without quotes.
    pub(super) is_wirths: bool,
    /// `|` is in use, so `/` and `!` do not stand for it.
    pub(super) has_bars: bool,
}

/// The productions so far, and their names.
pub(super) struct Names<'a> {
    pub(super) syntax: Syntax,
    pub(super) given: &'a Given,
    ids: FxHashMap<String, ProductionId>,
    pub(super) warnings: Findings,
    /// Each word in capitals that was taken for a keyword, where it first stands.
    pub(super) keywords: FxHashMap<String, Span>,
}

impl Names<'_> {
    pub(super) fn rule(&self, name: &str) -> Option<ProductionId> {
        let id = self.ids.get(&key(name)).copied();
        id.filter(|&id| id < self.syntax.rule_count)
    }

    /// The production with this name, which is added with `body` if it is new.
    pub(super) fn intern(&mut self, name: String, span: Span, body: Body) -> ProductionId {
        *self.ids.entry(key(&name)).or_insert_with(|| {
            let productions = &mut self.syntax.productions;
            productions.push(Production::new(name, span, body));
            productions.len() - 1
        })
    }

    pub(super) fn warn(&mut self, message: String, span: Span, help: &str) {
        let warning = self.syntax.fault(DiagnosticKind::Suspicious, message, span);
        self.warnings.push(warning.with_help(help));
    }
}

/// Only Go's dialect has escapes by right, but a grammar that makes no sense without them gets them.
pub(super) fn read(request: &Request, given: &Given) -> Result<Syntax, GrammarError> {
    let text = &request.file.text;
    let plain = lexer::tokens(text, false);
    let read = |tokens: &[Token], escapes| read_tokens(request, given, tokens, escapes);
    if !text.contains('\\') {
        return read(&plain, false);
    }
    let is_regex_class = |token: &Token| {
        token.kind == Kind::Class
            && [r"\n", r"\r", r"\t"]
                .iter()
                .any(|it| token.text.contains(it))
    };
    let is_backslash = |token: &Token| token.text == r#""\""# && !token.gap.is_empty();
    let is_gos = is_wirths(&Outline::of(&plain)) && !plain.iter().any(is_backslash);
    let likely = is_gos || plain.iter().any(is_regex_class);
    let tokens = [plain, lexer::tokens(text, true)];
    let attempt = |escapes: bool| read(&tokens[usize::from(escapes)], escapes);
    attempt(likely).or_else(|error| {
        // The reading that gets further has the real fault.
        attempt(!likely).map_err(|other| std::cmp::max_by_key(other, error, GrammarError::span))
    })
}

fn is_wirths(outline: &Outline) -> bool {
    outline.ends_rules_with(&["."]) && !outline.has(Kind::Comma)
}

fn read_tokens(
    request: &Request,
    given: &Given,
    tokens: &[Token],
    escapes: bool,
) -> Result<Syntax, GrammarError> {
    let outline = Outline::of(tokens);
    let heads = || outline.definitions.iter().map(|rule| rule.name);
    let dialect = Dialect {
        escapes,
        doubles_quotes: !tokens.iter().any(|it| matches!(it.text, r#"""""# | "'''")),
        has_long_names: outline.has(Kind::Comma) || heads().any(|name| name.len() > 1),
        has_hyphenated_names: heads().any(|name| name[0].text.contains('-')),
        has_angled_names: outline.has_angled_names(),
        is_wirths: is_wirths(&outline),
        has_bars: outline.body_tokens().any(|token| token.text == "|"),
    };
    let mut names = Names {
        syntax: Syntax {
            file: request.file.clone(),
            productions: Vec::new(),
            rule_count: 0,
            warnings: Vec::new(),
        },
        given,
        ids: FxHashMap::default(),
        warnings: Findings::default(),
        keywords: FxHashMap::default(),
    };
    let ids = heads().map(|name| names.intern(joined(name), span_of(name), Body::Prose));
    let ids = Vec::from_iter(ids);
    names.syntax.rule_count = names.syntax.productions.len();

    let mut errors = Findings::default();
    report_other_text(&outline, &mut names, &mut errors);
    let has_ends = outline.ends_rules_with(&[".", ";"]);
    for (definition, id) in outline.definitions.iter().zip(ids) {
        if let Some(end) = definition.end.filter(|end| !has_ends && end.text == ".") {
            let message = "`.` ends this rule, but most rules have no such end".to_owned();
            let error = (names.syntax).fault(DiagnosticKind::Syntax, message, end.range().into());
            errors.push(error.with_help("any character is `[#x0-#x10FFFF]`"));
        }
        let production = &mut names.syntax.productions[id];
        production.is_marked |= is_marked(definition);
        let parser = Parser::new(definition.tokens, dialect, &mut names, request.limits);
        // As in ISO's EBNF, a further rule for one name adds alternatives.
        match (
            parser.alternatives(),
            &mut names.syntax.productions[id].body,
        ) {
            (Err(error), _) => errors.push(error),
            (Ok(None), _) => {}
            (Ok(Some(more)), Body::Alternatives(earlier)) => earlier.extend(more),
            (Ok(Some(first)), body) => *body = Body::Alternatives(first),
        }
    }
    errors.into_result()?;
    if names.syntax.rule_count == 0 {
        let error = Diagnostic::new(DiagnosticKind::Syntax, "the grammar has no rules", None);
        return Err(error.with_help(RULE_HELP).into());
    }
    warn_of_keywords(&mut names);
    names.syntax.warnings = names.warnings.into_vec();
    Ok(names.syntax)
}

const RULE_HELP: &str = "a rule is `name ::= …`, `name = … ;` or `name = … .`, \
    and a comment is `/* … */` or `(* … *)`";

fn report_other_text(outline: &Outline, names: &mut Names, errors: &mut Findings) {
    for heading in &outline.headings {
        let message = "this is taken for a heading, and skipped".to_owned();
        let help = "make it a comment, or indent it if it continues the rule above";
        names.warn(message, span_of(heading), help);
    }
    for stray in &outline.strays {
        let unclosed = stray.iter().find(|token| token.kind == Kind::Unclosed);
        errors.push(match unclosed {
            Some(token) => super::parser::unclosed(&names.syntax, token),
            None => {
                let (message, span) = ("expected a rule".to_owned(), stray[0].range().into());
                (names.syntax.fault(DiagnosticKind::Syntax, message, span)).with_help(RULE_HELP)
            }
        });
    }
}

fn warn_of_keywords(names: &mut Names) {
    let first = names.keywords.iter().min_by_key(|&(_, span)| span);
    if let Some((word, &span)) = first {
        let message = match names.keywords.len() - 1 {
            0 => format!("`{word}` has no rule, and is read as a keyword"),
            more => format!("`{word}` and {more} more in capitals are read as keywords"),
        };
        names.warn(message, span, "quote a keyword to say that it is one");
    }
}

/// Whether the rule stands among the terminals, or has XPath's note that no blanks are implied.
fn is_marked(definition: &Definition) -> bool {
    let has_note = |token: &Token| key(token.gap).contains("ws:explicit");
    definition.tokens[0].is_in_token_section || definition.tokens.iter().any(has_note)
}

pub(super) fn joined(words: &[Token]) -> String {
    let mut name = String::new();
    for word in words {
        name += word.text;
        name += if word.gap.is_empty() { "" } else { " " };
    }
    name.trim_end().to_owned()
}

pub(super) fn span_of(tokens: &[Token]) -> Span {
    Span::new(tokens[0].start, tokens[tokens.len() - 1].range().end)
}
