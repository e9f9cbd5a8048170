//! How symbols and rules are written in results.

use clap::builder::NonEmptyStringValueParser;
use forkline::conventions::LiteralQuotes;
use forkline::{Grammar, RuleId, Symbol, TerminalId};
use rustc_hash::FxHashSet;

use super::{escape, is_hidden, quote};
use crate::output::{Style, push_painted};

/// How the end of input is written.
#[derive(clap::Args)]
pub(crate) struct EndMarker {
    /// How to write the end of input, such as '$', ⊥ or ε; `bot` and `eps` stand for the last two [default: $end]
    #[arg(long, value_name = "TEXT", value_parser = NonEmptyStringValueParser::new())]
    end_marker: Option<String>,
}

impl EndMarker {
    pub(crate) fn spelling(&self, grammar: &Grammar) -> Spelling {
        let mut spelling = Spelling::new(grammar);
        let marker = match self.end_marker.as_deref() {
            None => return spelling,
            Some("bot" | "bottom") => "⊥".into(),
            Some("eps" | "epsilon") => "ε".into(),
            Some(marker) => escape(marker),
        };
        for (id, spelt) in grammar.terminals().zip(&mut spelling.terminals) {
            if id == TerminalId::END {
                *spelt = marker.to_string();
            } else if *spelt == marker {
                *spelt = quote(grammar.name(id));
            }
        }
        spelling
    }
}

/// The symbols of one grammar, escaped, and quoted where they could be taken for something else.
pub(crate) struct Spelling {
    grammar: Grammar,
    terminals: Vec<String>,
    nonterminals: Vec<String>,
}

impl Spelling {
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let names = || grammar.nonterminals().map(|id| grammar.name(id));
        let named_terminals = grammar
            .terminals()
            .filter(|&id| !grammar.terminal(id).is_anonymous());
        let taken: FxHashSet<&str> = names()
            .chain(named_terminals.map(|id| grammar.name(id)))
            .chain(["", "ε", "|", "→", "⇒", "•", "·"])
            .collect();
        let quotes = grammar.conventions().literal_quotes == LiteralQuotes::Always;
        let spell = |id| {
            let name = grammar.name(id);
            let unclear =
                taken.contains(name) || name.contains(|c: char| c.is_whitespace() || is_hidden(c));
            if grammar.terminal(id).is_anonymous() && (quotes || unclear) {
                quote(name)
            } else {
                escape(name).into_owned()
            }
        };
        Self {
            grammar: grammar.clone(),
            terminals: grammar.terminals().map(spell).collect(),
            nonterminals: names().map(|name| escape(name).into_owned()).collect(),
        }
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub(crate) fn symbol(&self, symbol: impl Into<Symbol>) -> &str {
        match symbol.into() {
            Symbol::Terminal(id) => &self.terminals[id.index()],
            Symbol::Nonterminal(id) => &self.nonterminals[id.index()],
        }
    }

    pub(crate) fn painted(&self, symbol: impl Into<Symbol>) -> String {
        let mut text = String::new();
        self.push_painted(symbol.into(), &mut text);
        text
    }

    pub(crate) fn push_painted(&self, symbol: Symbol, text: &mut String) {
        let style = match symbol {
            Symbol::Terminal(_) => Style::Terminal,
            Symbol::Nonterminal(_) => Style::Nonterminal,
        };
        push_painted(text, style, |text| *text += self.symbol(symbol));
    }

    /// Painted, with spaces between; `ε` if there are none.
    pub(crate) fn symbols(&self, symbols: &[Symbol]) -> String {
        sequence(symbols.iter().map(|&symbol| self.painted(symbol)))
    }

    pub(crate) fn number(&self, id: RuleId) -> usize {
        self.grammar.rule_number(id)
    }

    /// The rules' numbers, with spaces between.
    pub(crate) fn numbers<'r>(&self, rules: impl IntoIterator<Item = &'r RuleId>) -> String {
        let numbers = rules.into_iter().map(|&id| self.number(id).to_string());
        Vec::from_iter(numbers).join(" ")
    }

    /// The rules that the grammar's text has or implies: all but an added start rule.
    pub(crate) fn own_rules(&self) -> impl Iterator<Item = RuleId> + Clone + use<> {
        let added = usize::from(!self.grammar.is_augmented());
        self.grammar.rules().skip(added)
    }

    /// `S → a S b`, painted.
    pub(crate) fn rule(&self, id: RuleId) -> String {
        let rule = self.grammar.rule(id);
        format!(
            "{} → {}",
            self.painted(rule.lhs()),
            self.symbols(rule.rhs())
        )
    }

    pub(crate) fn plain_rule(&self, id: RuleId) -> String {
        let rule = self.grammar.rule(id);
        let rhs = rule
            .rhs()
            .iter()
            .map(|&symbol| self.symbol(symbol).to_owned());
        format!("{} → {}", self.symbol(rule.lhs()), sequence(rhs))
    }
}

fn sequence(words: impl Iterator<Item = String>) -> String {
    let words: Vec<String> = words.collect();
    if words.is_empty() {
        "ε".to_owned()
    } else {
        words.join(" ")
    }
}
