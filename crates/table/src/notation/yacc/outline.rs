//! Groups tokens into declarations and rules, without yet resolving names.

use super::lexer::{Kind, Token};
use super::{Request, settings};
use crate::conventions::LrType;
use crate::diagnostic::{Findings, Origin};
use crate::grammar::body::Label;
use crate::spelling::Speller;
use crate::{Associativity, ConflictCounts, Diagnostic, DiagnosticKind, Span};

/// Directives that shape only the generated code.
const CODE_DIRECTIVES: &str = "code debug define defines destructor error-verbose file-prefix \
    fixed-output-files header initial-action language lex-param locations name-prefix \
    no-lines output param parse-param printer pure-parser require skeleton \
    token-table type union verbose yacc";

/// Directives that belong to one alternative.
const RULE_DIRECTIVES: &[&str] = &["prec", "empty", "dprec", "merge", "expect", "expect-rr"];

#[derive(Default)]
pub(super) struct Outline<'t> {
    pub(super) tokens: Vec<TokenDeclaration<'t>>,
    /// The precedence lines, loosest first.
    pub(super) levels: Vec<(Associativity, Vec<&'t Token>)>,
    /// Names that `%nterm` declares.
    pub(super) nonterminals: Vec<&'t Token>,
    pub(super) starts: Vec<&'t Token>,
    pub(super) alternatives: Vec<Alternative<'t>>,
    pub(super) expected_conflicts: Option<ConflictCounts>,
    pub(super) no_default_precedence: bool,
    pub(super) keeps_unreachable_states: bool,
    pub(super) forks: bool,
    pub(super) lr_type: Option<LrType>,
}

pub(super) struct TokenDeclaration<'t> {
    pub(super) name: &'t Token,
    pub(super) number: Option<u32>,
    pub(super) alias: Option<&'t Token>,
}

pub(super) struct Alternative<'t> {
    pub(super) lhs: &'t Token,
    /// Symbols and mid-rule actions.
    pub(super) parts: Vec<&'t Token>,
    pub(super) labels: Vec<Label>,
    pub(super) precedence: Option<&'t Token>,
    pub(super) priority: i32,
    pub(super) span: Span,
}

pub(super) fn read<'t>(
    tokens: &'t [Token],
    request: &Request,
    errors: &mut Findings,
    warnings: &mut Findings,
) -> Outline<'t> {
    let mut reader = OutlineReader {
        rest: tokens,
        request,
        outline: Outline::default(),
        errors,
        warnings,
    };
    // Rules copied out of a file come without its `%%`.
    let mut in_rules = tokens.iter().all(|token| token.kind != Kind::Section);
    while let Some(token) = reader.rest.first() {
        if reader.is_at_rule() {
            if !std::mem::replace(&mut in_rules, true) {
                reader.fail(
                    token,
                    "this rule stands before the `%%` that opens the rules",
                );
            }
            reader.rule(token);
            continue;
        }
        reader.advance();
        match token.kind {
            Kind::Section => in_rules = true,
            Kind::Semicolon => {}
            Kind::Directive => reader.declaration(token),
            _ => {
                reader.unexpected(token, "a rule such as `name: symbols ;` or a declaration");
                reader.arguments();
            }
        }
    }
    reader.outline
}

struct OutlineReader<'t, 'r> {
    rest: &'t [Token],
    request: &'r Request,
    outline: Outline<'t>,
    errors: &'r mut Findings,
    warnings: &'r mut Findings,
}

impl<'t> OutlineReader<'t, '_> {
    fn diagnostic(&self, kind: DiagnosticKind, at: &Token, message: &str) -> Diagnostic {
        Diagnostic::new(kind, message, Origin::new(&self.request.file, at.span))
    }

    fn fail(&mut self, at: &Token, message: &str) {
        self.errors
            .push(self.diagnostic(DiagnosticKind::Syntax, at, message));
    }

    fn unexpected(&mut self, token: &Token, wanted: &str) {
        let found = match token.kind {
            Kind::Code | Kind::Predicate => "code".to_owned(),
            Kind::Tag => "a `<type>`".to_owned(),
            _ => format!("`{}`", &self.request.file.text[token.span.range()]),
        };
        let message = format!("expected {wanted}, found {found}");
        let mut error = self.diagnostic(DiagnosticKind::Syntax, token, &message);
        if token.kind == Kind::Stray {
            error = error.with_help("Yacc has no EBNF, and its terminals are quoted, as in '+'");
        }
        self.errors.push(error);
    }

    fn advance(&mut self) {
        self.rest = &self.rest[1..];
    }

    fn take_if(&mut self, wanted: impl Fn(&Token) -> bool) -> Option<&'t Token> {
        let token = self
            .rest
            .first()
            .filter(|token| wanted(token) && !self.is_at_rule())?;
        self.advance();
        Some(token)
    }

    fn take(&mut self, kind: Kind) -> Option<&'t Token> {
        self.take_if(|token| token.kind == kind)
    }

    /// A `;` is optional, so only the colon shows that a name starts the next rule.
    fn is_at_rule(&self) -> bool {
        let kind = |place: usize| self.rest.get(place).map(|token| token.kind);
        let colon = if kind(1) == Some(Kind::Reference) {
            2
        } else {
            1
        };
        kind(0) == Some(Kind::Name) && kind(colon) == Some(Kind::Colon)
    }

    /// Everything up to the next declaration or rule.
    fn arguments(&mut self) -> &'t [Token] {
        let all = self.rest;
        let ends = [Kind::Directive, Kind::Section, Kind::Semicolon];
        while self.take_if(|token| !ends.contains(&token.kind)).is_some() {}
        &all[..all.len() - self.rest.len()]
    }

    fn declaration(&mut self, directive: &'t Token) {
        let arguments = self.arguments();
        let name = match directive.text.as_str() {
            "term" => "token",
            "binary" => "nonassoc",
            name => name,
        };
        match name {
            "token" => {
                let declared = self.symbol_list(directive, arguments, true);
                self.outline.tokens.extend(declared);
            }
            _ if Associativity::of_directive(name).is_some() => {
                let declared = self.symbol_list(directive, arguments, false);
                let symbols = declared.iter().map(|token| token.name).collect();
                let level = Associativity::of_directive(name).map(|grouping| (grouping, symbols));
                self.outline.levels.extend(level);
                self.outline
                    .tokens
                    .extend(declared.into_iter().filter(|t| t.number.is_some()));
            }
            "nterm" | "start" => {
                let declared = self.symbol_list(directive, arguments, false);
                let list = match name {
                    "nterm" => &mut self.outline.nonterminals,
                    _ => &mut self.outline.starts,
                };
                list.extend(declared.iter().map(|symbol| symbol.name));
            }
            "expect" | "expect-rr" => {
                let count = arguments
                    .first()
                    .and_then(Token::number)
                    .map(|n| n as usize);
                if let (Some(count), 1) = (count, arguments.len()) {
                    let expected = self.outline.expected_conflicts.get_or_insert_default();
                    if name == "expect" {
                        expected.shift_reduce = count;
                    } else {
                        expected.reduce_reduce = count;
                    }
                } else {
                    self.fail(directive, &format!("`%{name}` takes one number"));
                }
            }
            "default-prec" => self.outline.no_default_precedence = false,
            "no-default-prec" => self.outline.no_default_precedence = true,
            "glr-parser" | "nondeterministic-parser" => self.outline.forks = true,
            "define" => self.definition(arguments),
            _ if RULE_DIRECTIVES.contains(&name) => {
                self.fail(directive, &format!("`%{name}` belongs inside a rule"));
            }
            _ if CODE_DIRECTIVES.split(' ').any(|known| known == name) => {}
            _ => self.unknown_directive(directive),
        }
    }

    /// Other Yaccs have directives of their own, but one that is nearly `%left` is a slip.
    fn unknown_directive(&mut self, directive: &Token) {
        let meaningful = "%token %left %right %nonassoc %precedence %start %expect";
        let name = format!("%{}", directive.text);
        let nearest = Speller::new(meaningful.split(' ')).nearest(&name);
        if nearest.is_some() {
            let message = format!("Bison has no `{name}`");
            let error = self.diagnostic(DiagnosticKind::Unsupported, directive, &message);
            self.errors.push(error.suggesting(nearest));
        } else {
            let message = format!("Bison has no `{name}`, so it is passed over");
            self.warnings
                .push(self.diagnostic(DiagnosticKind::Unsupported, directive, &message));
        }
    }

    fn definition(&mut self, arguments: &[Token]) {
        let (variable, value) = match arguments {
            [variable] => (variable, ""),
            [variable, value] => (variable, settings::value(value, &self.request.file.text)),
            _ => return,
        };
        if settings::KEEP_UNREACHABLE.contains(&variable.text.as_str()) {
            self.outline.keeps_unreachable_states = matches!(value, "" | "true");
            if !matches!(value, "" | "true" | "false") {
                let message = format!("`{}` takes `true` or `false`", variable.text);
                self.fail(variable, &message);
            }
        } else if variable.text == "lr.type" {
            self.outline.lr_type = settings::lr_type(value);
            if self.outline.lr_type != Some(LrType::Lalr) {
                let message = "`lr.type` does not choose the table's kind here";
                let warning = self.diagnostic(DiagnosticKind::Unsupported, variable, message);
                self.warnings.push(
                    warning
                        .with_help("the kind `lr1` is canonical LR(1)")
                        .unless_like_a_tool(),
                );
            }
        }
    }

    /// Reads `<type> NAME 300 "alias"` and so on. Only `%token` takes a string as an alias.
    fn symbol_list(
        &mut self,
        directive: &Token,
        arguments: &'t [Token],
        has_aliases: bool,
    ) -> Vec<TokenDeclaration<'t>> {
        let mut declared: Vec<TokenDeclaration> = Vec::new();
        for token in arguments {
            let open = (declared.last_mut()).filter(|last| last.alias.is_none());
            match (token.kind, open) {
                (Kind::Tag, _) => {}
                (Kind::Number, Some(last)) if last.number.is_none() && token.number().is_some() => {
                    last.number = token.number();
                }
                (Kind::String, Some(last)) if has_aliases && last.name.kind != Kind::String => {
                    last.alias = Some(token)
                }
                _ if token.is_symbol() => {
                    declared.push(TokenDeclaration {
                        name: token,
                        number: None,
                        alias: None,
                    });
                }
                _ => self.unexpected(token, "a symbol"),
            }
        }
        if arguments.is_empty() {
            self.fail(directive, &format!("`%{}` names no symbol", directive.text));
        }
        declared
    }

    fn rule(&mut self, lhs: &'t Token) {
        self.advance();
        self.take(Kind::Reference);
        let mut opener = self.take(Kind::Colon);
        while let Some(token) = opener {
            self.alternative(lhs, token);
            // POSIX lets a `|` go on with a rule even after its `;`.
            while self.take(Kind::Semicolon).is_some() {}
            opener = self.take(Kind::Bar);
        }
    }

    fn alternative(&mut self, lhs: &'t Token, opener: &Token) {
        let mut alternative = Alternative {
            lhs,
            parts: Vec::new(),
            labels: Vec::new(),
            precedence: None,
            priority: 0,
            span: opener.span,
        };
        let mut empty_mark = None;
        let belongs = |token: &Token| match token.kind {
            Kind::Bar | Kind::Semicolon | Kind::Section => false,
            Kind::Directive => RULE_DIRECTIVES.contains(&token.text.as_str()),
            _ => true,
        };
        while let Some(token) = self.take_if(belongs) {
            let before_code = self
                .rest
                .first()
                .is_some_and(|next| next.kind == Kind::Code);
            match token.kind {
                Kind::Name | Kind::Character | Kind::String | Kind::Code => {
                    let name = self.take(Kind::Reference).filter(|_| token.is_symbol());
                    alternative.labels.extend(name.map(|name| Label {
                        position: alternative.parts.len(),
                        name: name.text.clone(),
                        is_list: false,
                    }));
                    alternative.parts.push(token);
                }
                Kind::Predicate => {
                    alternative.parts.push(token);
                    let message = "code is not run, so this predicate always holds";
                    self.warnings.push(self.diagnostic(
                        DiagnosticKind::Unsupported,
                        token,
                        message,
                    ));
                }
                // A typed mid-rule action, or the `= { ... }` of the oldest Yaccs.
                Kind::Tag | Kind::Equals if before_code => {}
                Kind::Directive if token.text == "empty" => empty_mark = Some(token),
                Kind::Directive => self.rule_directive(token, &mut alternative),
                _ => self.unexpected(token, "a symbol or an action"),
            }
        }
        alternative.parts.pop_if(|last| !last.is_symbol());
        if let (Some(first), Some(last)) = (alternative.parts.first(), alternative.parts.last()) {
            alternative.span = Span::new(first.span.start(), last.span.end());
            if let Some(mark) = empty_mark {
                self.fail(mark, "`%empty` stands in a rule that is not empty");
            }
        }
        self.outline.alternatives.push(alternative);
    }

    fn rule_directive(&mut self, directive: &Token, alternative: &mut Alternative<'t>) {
        let name = directive.text.as_str();
        let (argument, wanted) = match name {
            "prec" => (self.take_if(Token::is_symbol), "a terminal"),
            "merge" => (self.take(Kind::Tag), "a `<function>`"),
            _ => (self.take_if(|token| token.number().is_some()), "a number"),
        };
        let Some(argument) = argument else {
            return self.fail(directive, &format!("`%{name}` takes {wanted}"));
        };
        let is_repeated = match name {
            "prec" => alternative.precedence.replace(argument).is_some(),
            "dprec" => {
                let priority = argument.number().and_then(|n| n.try_into().ok());
                std::mem::replace(&mut alternative.priority, priority.unwrap_or(i32::MAX)) != 0
            }
            _ => false,
        };
        if is_repeated {
            self.fail(directive, &format!("this rule has a second `%{name}`"));
        }
    }
}
