//! Checks that several readers and the builder make on a draft.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Findings, Origin};
use crate::spelling::Speller;
use crate::{Diagnostic, DiagnosticKind, Draft, Nonterminal, NonterminalId, Rule};

impl Draft {
    /// The nonterminal to start from. BNF's `<name>` answers to `name` as well.
    pub(crate) fn start_named(
        &self,
        name: &str,
        origin: Option<Origin>,
    ) -> Result<NonterminalId, Diagnostic> {
        let names = self.nonterminals[1..].iter().map(Nonterminal::name);
        let place = |name: &str| names.clone().position(|other| other == name);
        let found = place(name).or_else(|| place(&format!("<{name}>")));
        found
            .map(|place| NonterminalId::new(place + 1))
            .ok_or_else(|| {
                let message = format!("the start symbol `{name}` has no rules");
                let error = Diagnostic::new(DiagnosticKind::Undefined, message, origin);
                error.suggesting(Speller::new(names).nearest(name))
            })
    }

    /// A repeated rule stays, so that the rules after it keep their numbers.
    pub(crate) fn warn_of_repeated_rules(&mut self) {
        let mut first_numbers = FxHashMap::default();
        first_numbers.reserve(self.rules.len());
        let mut warnings = Findings::default();
        for (number, rule) in (self.rule_number(0)..).zip(&self.rules) {
            let first = *first_numbers.entry((rule.lhs, &rule.rhs)).or_insert(number);
            if first != number {
                warnings.push(repeated_rule(rule, number, first));
            }
        }
        self.warnings.extend(warnings.into_vec());
    }
}

pub(crate) fn repeated_rule(rule: &Rule, number: usize, first: usize) -> Diagnostic {
    let message = format!("rule {number} repeats rule {first}");
    Diagnostic::new(DiagnosticKind::Duplicate, message, rule.origin.clone())
        .with_help("each gives derivations of its own, so remove one")
        .unless_like_a_tool()
}
