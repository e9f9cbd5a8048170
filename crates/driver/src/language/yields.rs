//! The shortest yield of each symbol, whatever precedence says.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use forkline_table::{Grammar, RuleId, Symbol, TerminalId};

use super::length::{NEVER, add};

#[derive(Clone, Debug)]
pub(crate) struct Yields {
    grammar: Grammar,
    unusable: Option<TerminalId>,
    /// For each nonterminal, the length and the rule that gives it.
    shortest: Vec<(u32, RuleId)>,
}

impl Yields {
    /// No yield holds the `unusable` terminal.
    pub(crate) fn new(grammar: &Grammar, unusable: Option<TerminalId>) -> Self {
        let mut yields = Self {
            grammar: grammar.clone(),
            unusable,
            shortest: vec![(NEVER, RuleId::START); grammar.nonterminals().len()],
        };
        let mut users = vec![Vec::new(); yields.shortest.len()];
        let mut unknown = vec![0; grammar.rules().len()];
        let mut offers = BinaryHeap::new();
        for rule in grammar.rules() {
            for symbol in grammar.rule(rule).rhs() {
                if let Symbol::Nonterminal(nonterminal) = symbol {
                    users[nonterminal.index()].push(rule);
                    unknown[rule.index()] += 1;
                }
            }
            offers.push(Reverse((yields.of_rule(rule), rule)));
        }
        while let Some(Reverse((length, rule))) = offers.pop() {
            let lhs = grammar.rule(rule).lhs().index();
            if length < yields.shortest[lhs].0 {
                yields.shortest[lhs] = (length, rule);
                for &user in &users[lhs] {
                    unknown[user.index()] -= 1;
                    if unknown[user.index()] == 0 {
                        offers.push(Reverse((yields.of_rule(user), user)));
                    }
                }
            }
        }
        yields
    }

    fn of_rule(&self, rule: RuleId) -> u32 {
        let symbols = self.grammar.rule(rule).rhs().iter();
        symbols.fold(0, |sum, &symbol| add(sum, self.length(symbol)))
    }

    /// At most [`HUGE`](super::length::HUGE), or [`NEVER`] if it has no yield.
    pub(crate) fn length(&self, symbol: Symbol) -> u32 {
        match symbol {
            Symbol::Terminal(terminal) if Some(terminal) == self.unusable => NEVER,
            Symbol::Terminal(_) => 1,
            Symbol::Nonterminal(nonterminal) => self.shortest[nonterminal.index()].0,
        }
    }

    /// Appends the yield, if there is one. Look at its length first.
    pub(crate) fn append(&self, symbol: Symbol, terminals: &mut Vec<TerminalId>) {
        let mut pending = vec![symbol];
        while let Some(symbol) = pending.pop() {
            match symbol {
                _ if matches!(self.length(symbol), 0 | NEVER) => {}
                Symbol::Terminal(terminal) => terminals.push(terminal),
                Symbol::Nonterminal(nonterminal) => {
                    let rule = self.shortest[nonterminal.index()].1;
                    pending.extend(self.grammar.rule(rule).rhs().iter().rev());
                }
            }
        }
    }
}
