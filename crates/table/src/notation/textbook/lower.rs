//! Turns an outline, with one symbol in each token, into a grammar.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Kind, Token};
use super::outline::{Alternative, Outline};
use super::{Request, Spacing, glyphs};
use crate::conventions::{Conventions, SymbolSpacing, TerminalText};
use crate::diagnostic::{Findings, Origin};
use crate::{
    Diagnostic, DiagnosticKind, Draft, GrammarError, Limit, Nonterminal, NonterminalId, Notation,
    Pattern, Precedence, Rule, Shape, Symbol, Terminal, TerminalId,
};

pub(super) fn lower(
    outline: &Outline,
    spacing: Spacing,
    request: &Request,
    warnings: &mut Findings,
) -> Result<(Draft, NonterminalId), GrammarError> {
    let (notation, symbol_spacing) = match spacing {
        Spacing::Spaced => (Notation::Textbook, SymbolSpacing::Spaced),
        Spacing::Compact => (Notation::Compact, SymbolSpacing::Adjacent),
    };
    let conventions = Conventions {
        terminal_text: TerminalText::OwnName,
        symbol_spacing,
        ..Conventions::DEFAULT
    };
    let mut lowering = Lowering {
        request,
        draft: Draft::new(Some(notation), conventions),
        nonterminals: FxHashMap::default(),
        terminals: FxHashMap::default(),
        errors: Findings::default(),
        warnings,
    };
    lowering.draft.skips_blanks = true;
    lowering.draft.written_first_number = outline.first_number;
    let heads: Vec<_> = outline
        .heads
        .iter()
        .map(|head| lowering.nonterminal(head))
        .collect();
    for name in &outline.without_rules {
        lowering.nonterminal(name);
    }
    let mut size = 0;
    for alternative in &outline.alternatives {
        size += 1 + alternative.symbols.len() as u64;
        let fits = request.limits.check(Limit::GrammarSize, size);
        fits.map_err(|e| Diagnostic::over_limit(e, Origin::new(&request.file, alternative.span)))?;
        lowering.rule(heads[alternative.head], alternative);
    }
    lowering.precedence(outline, spacing);
    let start = lowering.start(outline).unwrap_or(heads[0]);
    lowering.errors.into_result()?;
    Ok((lowering.draft, start))
}

struct Lowering<'a> {
    request: &'a Request,
    draft: Draft,
    nonterminals: FxHashMap<&'a str, NonterminalId>,
    terminals: FxHashMap<&'a str, TerminalId>,
    errors: Findings,
    warnings: &'a mut Findings,
}

impl<'a> Lowering<'a> {
    fn origin(&self, token: &Token) -> Option<Origin> {
        Some(Origin::new(&self.request.file, token.span))
    }

    fn fail(&mut self, kind: DiagnosticKind, token: &Token, complaint: &str) {
        let message = format!("`{}` {complaint}", token.text);
        self.errors
            .push(Diagnostic::new(kind, message, self.origin(token)));
    }

    fn nonterminal(&mut self, name: &'a Token) -> NonterminalId {
        let origin = self.origin(name);
        *self.nonterminals.entry(&name.text).or_insert_with(|| {
            let nonterminal = Nonterminal::new(&*name.text, Shape::Plain, origin);
            self.draft.add_nonterminal(nonterminal)
        })
    }

    fn terminal(&mut self, token: &'a Token) -> TerminalId {
        if let Some(&id) = self.terminals.get(&*token.text) {
            return id;
        }
        if token.text == "$end" {
            let complaint = "is the end of input, which every grammar has without saying so";
            self.fail(DiagnosticKind::Duplicate, token, complaint);
        }
        let pattern = Pattern::Literal(token.text.to_string());
        let terminal = Terminal::new(&*token.text, Some(pattern), self.origin(token));
        let id = self.draft.add_terminal(terminal);
        self.terminals.insert(&token.text, id);
        id
    }

    fn as_nonterminal(&self, token: &Token) -> Option<NonterminalId> {
        let id = self.nonterminals.get(&*token.text);
        id.copied().filter(|_| token.kind != Kind::Quoted)
    }

    fn rule(&mut self, lhs: NonterminalId, alternative: &'a Alternative) {
        let mut rhs: Vec<Symbol> = Vec::with_capacity(alternative.symbols.len());
        for token in &alternative.symbols {
            // Among other symbols, λ is far more often the lambda calculus than the empty word.
            let is_lambda = token.text == "λ" && alternative.symbols.len() > 1;
            let is_empty = token.kind != Kind::Quoted && glyphs::is_empty_word(&token.text);
            if let Some(id) = self.as_nonterminal(token) {
                rhs.push(id.into());
            } else if !token.text.is_empty() && (!is_empty || is_lambda) {
                rhs.push(self.terminal(token).into());
            }
        }
        let origin = Origin::new(&self.request.file, alternative.span);
        let mut rule = Rule::new(lhs, rhs, Some(origin));
        rule.weight = alternative.weight;
        self.draft.rules.push(rule);
    }

    fn precedence(&mut self, outline: &Outline, spacing: Spacing) {
        let overrides = outline.alternatives.iter().map(|a| a.precedence.as_ref());
        let in_overrides: FxHashSet<&str> = overrides.clone().flatten().map(|t| &*t.text).collect();
        let mut declared = FxHashMap::<String, Precedence>::default();
        for (level, (associativity, words)) in (1..).zip(&outline.levels) {
            let precedence = Precedence {
                level,
                associativity: *associativity,
            };
            for word in words {
                let names = match in_overrides.contains(&*word.text) {
                    true => vec![word.clone()],
                    false => self.operators(word, spacing),
                };
                for name in names {
                    if declared.insert(name.text.to_string(), precedence).is_some() {
                        self.fail(DiagnosticKind::Duplicate, &name, "has a precedence already");
                    } else if let Some(id) = self.terminals.get(&*name.text) {
                        self.draft.terminals[id.index()].precedence = Some(precedence);
                    }
                }
            }
        }
        for (index, name) in (1..).zip(overrides) {
            let Some(name) = name else { continue };
            let rule = &mut self.draft.rules[index];
            rule.infers_precedence = false;
            rule.precedence = declared.get(&*name.text).copied();
            if rule.precedence.is_none() {
                let complaint = "is in no %left, %right, %nonassoc or %precedence line";
                self.fail(DiagnosticKind::Undefined, name, complaint);
            }
        }
    }

    /// The terminals that a word of a precedence line names: in a compact grammar, `+-` is two.
    fn operators<'t>(&mut self, word: &Token<'t>, spacing: Spacing) -> Vec<Token<'t>> {
        let is_terminal = |token: &Token| self.terminals.contains_key(&*token.text);
        if is_terminal(word) {
            return vec![word.clone()];
        }
        let characters = word.text.char_indices();
        let parts: Vec<_> = characters
            .map(|(at, c)| word.part(at, at + c.len_utf8()))
            .collect();
        if spacing == Spacing::Compact && word.kind == Kind::Word && parts.iter().all(is_terminal) {
            return parts;
        }
        if self.as_nonterminal(word).is_some() {
            let complaint = "has rules, and only a terminal can have a precedence";
            self.fail(DiagnosticKind::Syntax, word, complaint);
        } else {
            let message = format!("`{}` has a precedence, but no rule uses it", word.text);
            let origin = self.origin(word);
            self.warnings
                .push(Diagnostic::new(DiagnosticKind::Useless, message, origin));
        }
        Vec::new()
    }

    fn start(&mut self, outline: &Outline) -> Option<NonterminalId> {
        let (name, origin) = match (&self.request.start, &outline.start) {
            (Some(name), _) => (name.as_str(), None),
            (None, Some(token)) => (&*token.text, self.origin(token)),
            (None, None) => return None,
        };
        let mut plain = String::new();
        name.chars().for_each(|c| glyphs::push_plain(&mut plain, c));
        let found = self.draft.start_named(&plain, origin);
        found.map_err(|error| self.errors.push(error)).ok()
    }
}
