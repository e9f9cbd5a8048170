//! The start symbols, and which terminals they keep in Lark's lexer.

use crate::conventions::Expansion;
use crate::grammar::Draft;
use crate::{Nonterminal, NonterminalId, Rule, RuleId, Shape, Symbol, Terminal};

/// A start symbol that derives each of `starts` after a terminal of its own.
pub(super) fn join(draft: &mut Draft, starts: &[NonterminalId]) -> NonterminalId {
    let root = draft.add_nonterminal(Nonterminal::new("$root", Shape::Helper, None));
    for &start in starts {
        let name = format!("${}", draft.nonterminals[start.index()].name);
        let marker = draft.add_terminal(Terminal::new(name, None, None));
        let rule = RuleId::new(draft.rules.len());
        let rhs = vec![marker.into(), start.into()];
        // Lark accepts before it looks for a reduction.
        let priority = i32::MAX;
        draft.rules.push(Rule {
            priority,
            ..Rule::new(root, rhs, None)
        });
        let expansions = &mut draft.nonterminals[root.index()].expansions;
        expansions.push(Expansion {
            written: rule,
            rule,
        });
    }
    root
}

/// For each terminal, whether a rule that Lark keeps has it.
///
/// Lark drops a nonterminal that no other uses, again and again. So two that use each other stay,
/// even if no start symbol reaches them.
pub(super) fn used_terminals(draft: &Draft, starts: &[NonterminalId]) -> Vec<bool> {
    let children = |lhs: usize| {
        let expansions = draft.nonterminals[lhs].expansions.iter();
        let symbols = expansions.flat_map(|it| &draft.rules[it.rule.index()].rhs);
        symbols.filter(move |&&symbol| symbol != NonterminalId::new(lhs).into())
    };
    let mut terminal_uses = vec![0_usize; draft.terminals.len()];
    let mut uses = vec![0_usize; draft.nonterminals.len()];
    for symbol in (0..uses.len()).flat_map(children) {
        match symbol {
            Symbol::Terminal(id) => terminal_uses[id.index()] += 1,
            Symbol::Nonterminal(id) => uses[id.index()] += 1,
        }
    }
    starts.iter().for_each(|id| uses[id.index()] += 1);
    let mut unused = Vec::from_iter((0..uses.len()).filter(|&index| uses[index] == 0));
    while let Some(lhs) = unused.pop() {
        for symbol in children(lhs) {
            match symbol {
                Symbol::Terminal(id) => terminal_uses[id.index()] -= 1,
                Symbol::Nonterminal(id) => {
                    uses[id.index()] -= 1;
                    unused.extend((uses[id.index()] == 0).then_some(id.index()));
                }
            }
        }
    }
    Vec::from_iter(terminal_uses.into_iter().map(|count| count > 0))
}
