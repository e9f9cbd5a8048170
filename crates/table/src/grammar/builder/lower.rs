//! Turns a builder's names into ids.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{GrammarBuilder, NamedRule};
use crate::conventions::Conventions;
use crate::diagnostic::Findings;
use crate::spelling::Speller;
use crate::{
    Associativity, Diagnostic, DiagnosticKind, Draft, Grammar, GrammarError, Limit, Nonterminal,
    NonterminalId, Pattern, Precedence, Rule, Shape, Symbol, Terminal,
};

pub(super) fn lower(builder: &GrammarBuilder) -> Result<Grammar, GrammarError> {
    let size = builder
        .rules
        .iter()
        .map(|rule| 1 + rule.rhs.len() as u64)
        .sum();
    let fits = builder.limits.check(Limit::GrammarSize, size);
    fits.map_err(|error| Diagnostic::over_limit(error, None))?;
    let mut lowering = Lowering {
        draft: Draft::new(None, Conventions::DEFAULT),
        symbols: FxHashMap::default(),
        errors: Findings::default(),
    };
    for misuse in &builder.misuses {
        lowering.errors.push(misuse.clone());
    }
    let sides: Vec<_> = builder
        .rules
        .iter()
        .map(|rule| lowering.nonterminal(&rule.lhs))
        .collect();
    for terminal in &builder.terminals {
        lowering.terminal(&terminal.name, terminal.clone());
    }
    lowering.undefined_symbols(builder);
    let precedences = lowering.precedences(&builder.levels);
    for (rule, &lhs) in builder.rules.iter().zip(&sides) {
        lowering.rule(lhs, rule, &precedences);
    }
    let Lowering {
        mut draft,
        mut errors,
        ..
    } = lowering;
    let start = match (&builder.start, sides.first()) {
        (Some(name), _) => draft.start_named(name, None),
        (None, Some(&first)) => Ok(first),
        (None, None) => Err(Diagnostic::new(
            DiagnosticKind::Syntax,
            "the grammar has no rules",
            None,
        )),
    };
    if let Err(error) = &start {
        errors.push(error.clone());
    }
    errors.into_result()?;
    draft.warn_of_repeated_rules();
    draft.finish(start?)
}

struct Lowering<'b> {
    draft: Draft,
    symbols: FxHashMap<&'b str, Symbol>,
    errors: Findings,
}

impl<'b> Lowering<'b> {
    fn fail(&mut self, kind: DiagnosticKind, name: &str, complaint: &str) {
        self.errors
            .push(Diagnostic::new(kind, format!("`{name}` {complaint}"), None));
    }

    fn define(&mut self, name: &'b str, symbol: Symbol) {
        if self.symbols.insert(name, symbol).is_some() {
            self.fail(DiagnosticKind::Duplicate, name, "is defined twice");
        } else if name.is_empty() || name == "$end" {
            self.fail(DiagnosticKind::Syntax, name, "cannot be a symbol's name");
        }
    }

    fn nonterminal(&mut self, name: &'b str) -> NonterminalId {
        if let Some(&Symbol::Nonterminal(id)) = self.symbols.get(name) {
            return id;
        }
        let id = self
            .draft
            .add_nonterminal(Nonterminal::new(name, Shape::Plain, None));
        self.define(name, id.into());
        id
    }

    fn terminal(&mut self, name: &'b str, terminal: Terminal) {
        let id = self.draft.add_terminal(terminal);
        self.define(name, id.into());
    }

    /// Makes literals of punctuation, and errors of words.
    fn undefined_symbols(&mut self, builder: &'b GrammarBuilder) {
        let nonterminals = builder.rules.iter().map(|rule| rule.lhs.as_str());
        let mut speller =
            Speller::new(nonterminals.chain(builder.terminals.iter().map(Terminal::name)));
        let mut seen = FxHashSet::default();
        for name in builder.rules.iter().flat_map(|rule| &rule.rhs) {
            if self.symbols.contains_key(name.as_str()) || !seen.insert(name) {
                continue;
            }
            if name.contains(char::is_alphanumeric) {
                let message = format!("`{name}` has no rules and is not a defined terminal");
                let error = Diagnostic::new(DiagnosticKind::Undefined, message, None)
                    .with_help("define it with `rule`, `literal`, `regex` or `declare`");
                self.errors.push(error.suggesting(speller.nearest(name)));
            } else {
                self.terminal(
                    name,
                    Terminal::new(name, Some(Pattern::Literal(name.clone())), None),
                );
            }
        }
    }

    fn precedences(
        &mut self,
        levels: &'b [(Associativity, Vec<String>)],
    ) -> FxHashMap<&'b str, Precedence> {
        let mut precedences = FxHashMap::default();
        for (level, (associativity, names)) in (1..).zip(levels) {
            let precedence = Precedence {
                level,
                associativity: *associativity,
            };
            for name in names {
                if precedences.insert(name.as_str(), precedence).is_some() {
                    self.fail(DiagnosticKind::Duplicate, name, "has a precedence already");
                }
                match self.symbols.get(name.as_str()) {
                    Some(Symbol::Terminal(id)) => {
                        self.draft.terminals[id.index()].precedence = Some(precedence);
                    }
                    Some(Symbol::Nonterminal(_)) => {
                        let complaint = "has rules, and only a terminal can have a precedence";
                        self.fail(DiagnosticKind::Syntax, name, complaint);
                    }
                    None => {}
                }
            }
        }
        precedences
    }

    fn rule(
        &mut self,
        lhs: NonterminalId,
        named: &NamedRule,
        precedences: &FxHashMap<&str, Precedence>,
    ) {
        let rhs = named
            .rhs
            .iter()
            .filter_map(|name| self.symbols.get(name.as_str()).copied());
        let mut rule = Rule::new(lhs, rhs.collect(), None);
        rule.alias.clone_from(&named.alias);
        rule.priority = named.priority;
        rule.weight = named.weight;
        if let Some(name) = &named.precedence_of {
            rule.infers_precedence = false;
            rule.precedence = precedences.get(name.as_str()).copied();
            if rule.precedence.is_none() {
                self.fail(DiagnosticKind::Undefined, name, "is in no precedence level");
            }
        }
        self.draft.rules.push(rule);
    }
}
