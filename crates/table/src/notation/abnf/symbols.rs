//! The symbols of an ABNF grammar. Rule names are the same in any case.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pasted::cited_name;
use crate::conventions::{CaseFolding, Conventions, LiteralQuotes, TokenChoice};
use crate::diagnostic::{Findings, Origin};
use crate::grammar::Draft;
use crate::spelling::Speller;
use crate::{
    Diagnostic, DiagnosticKind, GrammarError, Nonterminal, NonterminalId, Notation, Pattern, Shape,
    Symbol, Terminal, TerminalId,
};

const CONVENTIONS: Conventions = Conventions {
    token_choice: TokenChoice::Each,
    // RFC 5234, 2.3.
    case_folding: CaseFolding::Ascii,
    has_caseless_names: true,
    can_declare_precedence: false,
    literal_quotes: LiteralQuotes::Always,
    ..Conventions::DEFAULT
};

pub(super) struct Symbols {
    pub(super) draft: Draft,
    /// `OWS`, if the grammar spells it out.
    pub(super) optional_space: Option<NonterminalId>,
    rules: FxHashMap<String, NonterminalId>,
    terminals: FxHashMap<Pattern, TerminalId>,
    terminal_names: FxHashSet<String>,
    /// Prose and undefined names, each a terminal that matches no text.
    gaps: FxHashMap<String, TerminalId>,
}

impl Symbols {
    pub(super) fn new() -> Self {
        Self {
            draft: Draft::new(Some(Notation::Abnf), CONVENTIONS),
            optional_space: None,
            rules: FxHashMap::default(),
            terminals: FxHashMap::default(),
            terminal_names: FxHashSet::default(),
            gaps: FxHashMap::default(),
        }
    }

    pub(super) fn rule(&self, name: &str) -> Option<NonterminalId> {
        self.rules.get(&name.to_lowercase()).copied()
    }

    pub(super) fn define(&mut self, name: &str, origin: Origin) -> NonterminalId {
        *self.rules.entry(name.to_lowercase()).or_insert_with(|| {
            let nonterminal = Nonterminal::new(name, Shape::Plain, Some(origin));
            self.draft.add_nonterminal(nonterminal)
        })
    }

    /// The rule with this name, or else a gap.
    pub(super) fn reference(&mut self, name: &str, origin: Origin) -> Symbol {
        match self.rule(name) {
            Some(rule) => rule.into(),
            None => self.gap(name, origin).into(),
        }
    }

    /// The rule that prose in the rule `owner` cites, or else a gap. Case counts here, since HTTP has
    /// both `uri-host = <host, see …>` and a `Host` of its own.
    pub(super) fn prose(&mut self, written: &str, owner: &str, origin: Origin) -> Symbol {
        let cited = cited_name(written).filter(|name| !name.eq_ignore_ascii_case(owner));
        let rule = cited.and_then(|name| self.rule(name));
        match rule.filter(|rule| Some(self.draft.nonterminals[rule.index()].name()) == cited) {
            Some(rule) => rule.into(),
            None => {
                let words = Vec::from_iter(written.split_whitespace());
                self.gap(&words.join(" "), origin).into()
            }
        }
    }

    fn gap(&mut self, written: &str, origin: Origin) -> TerminalId {
        *self.gaps.entry(written.to_lowercase()).or_insert_with(|| {
            let terminal = Terminal::new(written, None, Some(origin));
            self.draft.add_terminal(terminal)
        })
    }

    /// A literal is named by its text, unless another has that name, as `"a"` and `%x61` would.
    pub(super) fn terminal(&mut self, pattern: Pattern, origin: Origin) -> TerminalId {
        let key = match &pattern {
            Pattern::CaselessLiteral(text) => Pattern::CaselessLiteral(text.to_ascii_lowercase()),
            other => other.clone(),
        };
        *self.terminals.entry(key).or_insert_with(|| {
            let name = match &pattern {
                Pattern::Literal(text) | Pattern::CaselessLiteral(text)
                    if !self.terminal_names.contains(text) =>
                {
                    text.clone()
                }
                _ => origin.file.text[origin.span.range()].to_owned(),
            };
            self.terminal_names.insert(name.clone());
            let terminal = Terminal::new(name, Some(pattern), Some(origin));
            self.draft.add_terminal(terminal)
        })
    }

    pub(super) fn speller(&self) -> Speller<'_> {
        let written = self.draft.nonterminals[1..].iter();
        let written = written.filter(|nonterminal| nonterminal.shape != Shape::Helper);
        Speller::new(written.map(Nonterminal::name))
    }

    /// Fails on the gaps that `start` reaches. The other undefined names get a warning.
    pub(super) fn finish(mut self, start: NonterminalId) -> Result<Draft, GrammarError> {
        let [reached, _] = self.draft.reached([start]);
        let (mut errors, mut warnings) = (Findings::default(), Findings::default());
        let mut speller = self.speller();
        for (terminal, is_reached) in self.draft.terminals.iter().zip(reached).skip(1) {
            let (name, origin) = (&terminal.name, terminal.origin.clone());
            let findings = if is_reached {
                &mut errors
            } else {
                &mut warnings
            };
            if terminal.pattern.is_some() {
                continue;
            } else if !name.starts_with('<') {
                let message = format!("`{name}` is not defined");
                let undefined = Diagnostic::new(DiagnosticKind::Undefined, message, origin);
                findings.push(undefined.suggesting(speller.nearest(name)));
            } else if is_reached {
                let message = format!("the start rule reaches the prose value `{name}`");
                let prose = Diagnostic::new(DiagnosticKind::Unsupported, message, origin);
                findings.push(
                    prose.with_help(
                        "paste in the rule that it cites, or write out what it describes",
                    ),
                );
            }
        }
        errors.into_result()?;
        self.draft.warnings.extend(warnings.into_vec());
        Ok(self.draft)
    }
}
