//! Resolves an outline's names and numbers its rules as Bison does.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Kind, Token};
use super::outline::{Alternative, Outline};
use super::tokens::Tokens;
use super::{Request, end_token};
use crate::conventions::{Conventions, Priorities, TerminalText, TokenChoice};
use crate::diagnostic::{Findings, Origin};
use crate::spelling::Speller;
use crate::{
    Diagnostic, DiagnosticKind, Draft, GrammarError, Nonterminal, NonterminalId, Notation, Rule,
    Shape, Symbol, TerminalId, Tool,
};

const CONVENTIONS: Conventions = Conventions {
    terminal_text: TerminalText::SeparateLexer,
    token_choice: TokenChoice::Longest,
    tools: &[Tool::Bison],
    allows_quoted_names: true,
    // Bison's `%dprec`.
    priorities: Priorities::HighestAtEachNode,
    ..Conventions::DEFAULT
};

pub(super) fn lower<'t>(
    outline: &Outline<'t>,
    request: &'t Request,
    warnings: &mut Findings,
) -> Result<(Draft, NonterminalId), GrammarError> {
    let Some(first) = outline.alternatives.first() else {
        let end = request.file.text.trim_end().len();
        let origin = Origin::new(&request.file, end..end);
        let error = Diagnostic::new(DiagnosticKind::Syntax, "the grammar has no rules", origin);
        return Err(error
            .with_help("rules such as `sum: sum '+' NUM | NUM ;` follow the first `%%`")
            .into());
    };
    let conventions = Conventions {
        keeps_unreachable_states: outline.keeps_unreachable_states,
        forks: outline.forks,
        lr_type: outline.lr_type.unwrap_or(CONVENTIONS.lr_type),
        ..CONVENTIONS
    };
    let mut errors = Findings::default();
    let mut lowering = Lowering {
        request,
        draft: Draft::new(Some(Notation::Yacc), conventions),
        tokens: Tokens::declared(outline, request, &mut errors, warnings),
        nonterminals: FxHashMap::default(),
        undefined: Vec::new(),
        end_uses: Vec::new(),
        mid_rule_actions: 0,
        errors,
        warnings,
    };
    lowering.draft.skips_blanks = true;
    lowering.draft.expected_conflicts = outline.expected_conflicts;
    for declaration in &outline.tokens {
        if !lowering.tokens.is_end(declaration.name) {
            lowering
                .tokens
                .terminal(declaration.name, &mut lowering.draft);
        }
    }
    let sides: Vec<_> = outline
        .alternatives
        .iter()
        .map(|a| lowering.nonterminal(a.lhs))
        .collect();
    for name in &outline.nonterminals {
        lowering.nonterminal(name);
    }
    for (alternative, &lhs) in outline.alternatives.iter().zip(&sides) {
        lowering.rule(lhs, alternative, !outline.no_default_precedence);
    }
    lowering.tokens.check_not_empty(&mut lowering.errors);
    lowering.report_undefined();
    let start = lowering
        .start(outline)
        .unwrap_or_else(|| lowering.nonterminal(first.lhs));
    lowering.tokens.tell_names_apart(&mut lowering.draft);
    lowering.end_of_input();
    lowering.errors.into_result()?;
    Ok((lowering.draft, start))
}

struct Lowering<'t, 'w> {
    request: &'t Request,
    draft: Draft,
    tokens: Tokens<'t>,
    nonterminals: FxHashMap<&'t str, NonterminalId>,
    undefined: Vec<&'t Token>,
    /// Each use of the end token, which stands in the rules as `$end` until they are all known.
    end_uses: Vec<&'t Token>,
    mid_rule_actions: usize,
    errors: Findings,
    warnings: &'w mut Findings,
}

impl<'t> Lowering<'t, '_> {
    fn origin(&self, token: &Token) -> Option<Origin> {
        Some(Origin::new(&self.request.file, token.span))
    }

    fn about(&self, kind: DiagnosticKind, token: &Token, complaint: &str) -> Diagnostic {
        Diagnostic::new(
            kind,
            format!("`{}` {complaint}", token.text),
            self.origin(token),
        )
    }

    fn nonterminal(&mut self, name: &'t Token) -> NonterminalId {
        if let Some(&id) = self.nonterminals.get(name.text.as_str()) {
            return id;
        }
        if self.tokens.contains(name) {
            let complaint = "is a token, so it cannot have rules";
            self.errors
                .push(self.about(DiagnosticKind::Duplicate, name, complaint));
        }
        let nonterminal = Nonterminal::new(&name.text, Shape::Plain, self.origin(name));
        let id = self.draft.add_nonterminal(nonterminal);
        self.nonterminals.insert(&name.text, id);
        id
    }

    fn as_nonterminal(&self, token: &Token) -> Option<NonterminalId> {
        let id = self.nonterminals.get(token.text.as_str());
        id.copied().filter(|_| token.kind == Kind::Name)
    }

    fn rule(&mut self, lhs: NonterminalId, alternative: &Alternative<'t>, infers_precedence: bool) {
        let precedence = alternative.precedence.map(|name| {
            let precedence = self.tokens.precedence(name);
            if self.as_nonterminal(name).is_some() {
                let complaint = "has rules, and `%prec` takes a terminal";
                self.errors
                    .push(self.about(DiagnosticKind::Syntax, name, complaint));
            } else if precedence.is_none() {
                let complaint = "has no precedence, so this rule has none";
                self.warnings
                    .push(self.about(DiagnosticKind::Suspicious, name, complaint));
            }
            precedence
        });
        let rhs = alternative
            .parts
            .iter()
            .filter_map(|part| self.symbol(part))
            .collect();
        let origin = Origin::new(&self.request.file, alternative.span);
        let mut rule = Rule::new(lhs, rhs, Some(origin));
        rule.infers_precedence = infers_precedence && precedence.is_none();
        rule.precedence = precedence.flatten();
        rule.labels = alternative.labels.as_slice().into();
        rule.priority = alternative.priority;
        self.draft.rules.push(rule);
    }

    fn symbol(&mut self, part: &'t Token) -> Option<Symbol> {
        if !part.is_symbol() {
            Some(self.mid_rule_action(part).into())
        } else if let Some(id) = self.as_nonterminal(part) {
            Some(id.into())
        } else if self.tokens.is_end(part) {
            self.end_uses.push(part);
            Some(TerminalId::END.into())
        } else if self.tokens.contains(part) {
            Some(self.tokens.terminal(part, &mut self.draft).into())
        } else {
            self.undefined.push(part);
            None
        }
    }

    /// Its empty rule is numbered just before the rule that it stands in.
    fn mid_rule_action(&mut self, code: &Token) -> NonterminalId {
        self.mid_rule_actions += 1;
        let name = format!("$@{}", self.mid_rule_actions);
        let id =
            self.draft
                .add_nonterminal(Nonterminal::new(name, Shape::Plain, self.origin(code)));
        self.draft
            .rules
            .push(Rule::new(id, Vec::new(), self.origin(code)));
        id
    }

    fn report_undefined(&mut self) {
        let nonterminals = self.draft.nonterminals[1..].iter().map(Nonterminal::name);
        let mut speller =
            Speller::new(nonterminals.chain(self.tokens.names().map(|name| name as &str)));
        let mut seen = FxHashSet::default();
        for name in self.undefined.iter().filter(|name| seen.insert(&name.text)) {
            let complaint = "is not a declared token and has no rules";
            let error = self.about(DiagnosticKind::Undefined, name, complaint);
            let error = match name.text.as_str() {
                "ε" | "ϵ" | "epsilon" | "empty" => error.with_help("the empty rule is `%empty`"),
                text => error
                    .with_help(format!(
                        "give it a rule, or declare it with `%token {text}`"
                    ))
                    .suggesting(speller.nearest(text)),
            };
            self.errors.push(error);
        }
    }

    fn start(&mut self, outline: &Outline) -> Option<NonterminalId> {
        let (name, origin) = match (&self.request.start, &outline.starts[..]) {
            (Some(name), _) => (name, None),
            (None, []) => return None,
            (None, [first, others @ ..]) => {
                if let Some(other) = others.iter().find(|other| other.text != first.text) {
                    let complaint = "is a second start symbol, and a table has only one";
                    let error = self.about(DiagnosticKind::Unsupported, other, complaint);
                    self.errors
                        .push(error.with_help("choose one as the start symbol"));
                }
                (&first.text, self.origin(first))
            }
        };
        let found = self.draft.start_named(name, origin);
        found.map_err(|error| self.errors.push(error)).ok()
    }

    fn end_of_input(&mut self) {
        let Some(&first) = self.end_uses.first() else {
            return;
        };
        let end = self.tokens.terminal(first, &mut self.draft);
        let symbols = self.draft.rules.iter_mut().flat_map(|rule| &mut rule.rhs);
        for symbol in symbols.filter(|symbol| **symbol == TerminalId::END.into()) {
            *symbol = end.into();
        }
        if end_token::is_only_for_recovery(&self.draft, end) {
            return;
        }
        if end_token::is_always_last(&self.draft, end) {
            self.draft.make_end_token_empty(end);
            debug_assert_eq!(self.draft.terminals.len(), end.index() + 1);
            self.draft.terminals.pop();
        } else {
            self.draft.end_token = Some(end.into());
            let complaint = "is the end of input, but more can follow it here, so it is read as a token like any other";
            let warning = self.about(DiagnosticKind::Unsupported, first, complaint);
            self.warnings.push(
                warning
                    .with_help("write its name at the end of the input")
                    .unless_like_a_tool(),
            );
        }
    }
}
