//! Precedence declarations that settle an ambiguity.

use forkline_table::{Associativity, Grammar, Notation, RuleId, Shape, Symbol, Table, TerminalId};

use super::clashes::Clash;
use super::stacks::Move;

/// Declarations to add after the grammar's own.
///
/// A binary operator groups to the left, and binds tighter than those that the grammar names before
/// it. Anything else shifts, as for the dangling `else`. That is only the usual choice.
#[derive(Clone, Debug)]
pub struct Suggestion {
    levels: Vec<(Associativity, Vec<TerminalId>)>,
    prec: Option<(RuleId, TerminalId)>,
}

impl Suggestion {
    /// For clashes with the same moves.
    pub(super) fn new(table: &Table, clashes: &[Clash]) -> Option<Self> {
        let grammar = table.grammar();
        let [Move::Shift, Move::Reduce(id)] = clashes[0].moves else {
            return None;
        };
        let is_pair = |clash: &Clash| table.actions(clash.state, clash.terminal).count() == 2;
        if grammar.notation() == Some(Notation::Abnf)
            || id == RuleId::START
            || !clashes.iter().all(is_pair)
        {
            return None;
        }
        let rule = grammar.rule(id);
        let mut shifted: Vec<TerminalId> = clashes.iter().map(|clash| clash.terminal).collect();
        shifted.sort_unstable();
        shifted.dedup();
        let is_declared =
            |terminal: &TerminalId| grammar.terminal(*terminal).precedence().is_some();
        if rule.precedence().is_some() && shifted.iter().any(is_declared) {
            // Both have a level, and `%precedence` has left the choice open on purpose.
            return None;
        }
        let mut prec = None;
        let mut needed = shifted.clone();
        match last_terminal(grammar, id) {
            _ if rule.precedence().is_some() => {}
            Some(last) if !is_declared(&last) => needed.push(last),
            // `%prec` cannot be written on a helper rule.
            _ if grammar.nonterminal(rule.lhs()).shape() == Shape::Helper => return None,
            _ => prec = Some((id, *shifted.iter().find(|one| !is_declared(one))?)),
        }
        needed.sort_unstable();
        needed.dedup();
        needed.retain(|terminal| !is_declared(terminal));
        let own = Some(&Symbol::from(rule.lhs()));
        let is_binary =
            rule.rhs().len() > 1 && rule.rhs().first() == own && rule.rhs().last() == own;
        let levels = if is_binary {
            needed
                .into_iter()
                .map(|terminal| (Associativity::Left, vec![terminal]))
                .collect()
        } else {
            vec![(Associativity::Right, needed)]
        };
        Some(Self { levels, prec })
    }

    /// One line each, from the loosest to the tightest.
    pub fn levels(&self) -> impl ExactSizeIterator<Item = (Associativity, &[TerminalId])> {
        (self.levels.iter()).map(|(associativity, terminals)| (*associativity, &terminals[..]))
    }

    /// A rule that also needs `%prec` with this terminal, having none of its own to take a level from.
    pub fn prec(&self) -> Option<(RuleId, TerminalId)> {
        self.prec
    }
}

/// The terminal from which a rule takes its level. A helper that spells out the end of one other
/// rule, and has no terminal, takes that rule's.
fn last_terminal(grammar: &Grammar, mut id: RuleId) -> Option<TerminalId> {
    // The bound ends a walk round helpers that only use each other.
    for _ in grammar.nonterminals() {
        let rule = grammar.rule(id);
        let last = rule.rhs().iter().rev().find_map(|symbol| match *symbol {
            Symbol::Terminal(terminal) => Some(terminal),
            Symbol::Nonterminal(_) => None,
        });
        if last.is_some() || grammar.nonterminal(rule.lhs()).shape() != Shape::Helper {
            return last;
        }
        let helper = Symbol::from(rule.lhs());
        let mut users = grammar
            .rules()
            .filter(|&user| grammar.rule(user).rhs().contains(&helper));
        id = users
            .next()
            .filter(|&user| grammar.rule(user).rhs().last() == Some(&helper))?;
        if users.next().is_some() {
            return None;
        }
    }
    None
}
