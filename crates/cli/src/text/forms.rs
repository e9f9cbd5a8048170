//! The sentential forms of a rightmost derivation.

use forkline::{RuleId, Symbol};

use super::Spelling;

impl Spelling {
    /// The start symbol, then the form after each rule, with its symbols spelt by `spell`.
    ///
    /// A form shows at most `context` symbols on each side of the next to be rewritten, and `…` for
    /// the others: all the forms in full would take quadratic space.
    pub(crate) fn forms<'a>(
        &'a self,
        rules: &'a [RuleId],
        context: usize,
        spell: impl Fn(Symbol) -> String + 'a,
    ) -> impl Iterator<Item = String> + 'a {
        let grammar = self.grammar();
        // Up to the rightmost nonterminal, and the terminals after it from last to first.
        let (mut open, mut done) = (vec![Symbol::from(grammar.start())], Vec::new());
        let rules = std::iter::once(None).chain(rules.iter().map(Some));
        rules.map(move |rule| {
            if let Some(&rule) = rule {
                open.pop();
                open.extend(grammar.rule(rule).rhs());
            }
            while let Some(terminal) = open.pop_if(|last| matches!(last, Symbol::Terminal(_))) {
                done.push(terminal);
            }
            let left_out = open.len().saturating_sub(context.saturating_add(1));
            let gap = |is_there: bool| is_there.then(|| "…".to_owned());
            let shown = open[left_out..]
                .iter()
                .chain(done.iter().rev().take(context));
            let words: Vec<String> = (gap(left_out > 0).into_iter())
                .chain(shown.map(|&symbol| spell(symbol)))
                .chain(gap(done.len() > context))
                .collect();
            if words.is_empty() {
                "ε".to_owned()
            } else {
                words.join(" ")
            }
        })
    }
}
