//! Precedence declarations that settle an ambiguity.

use std::collections::BTreeSet;

use forkline_table::{Associativity, Grammar, RuleId, Shape, Symbol, Table, TerminalId};

use super::clashes::Clash;
use super::stacks::NextAction;

/// Declarations to add after the grammar's own.
///
/// A binary operator groups to the left, and binds tighter than those that the grammar names before
/// it. A prefix operator binds tightest. Anything else shifts, as for the dangling `else`. That is
/// only the usual choice. Suggestions that share a terminal have the same levels.
#[derive(Clone, Debug)]
pub struct Suggestion {
    levels: Vec<(Associativity, Vec<TerminalId>)>,
    prec: Option<(RuleId, TerminalId)>,
    /// Whether its rule is no longer than an operator and an operand.
    is_unary: bool,
}

fn left_level(terminal: &TerminalId) -> (Associativity, Vec<TerminalId>) {
    (Associativity::Left, vec![*terminal])
}

/// Suggestions that are tied together by their terminals.
#[derive(Default)]
struct Family<'s> {
    terminals: BTreeSet<TerminalId>,
    members: Vec<&'s mut Suggestion>,
}

impl Family<'_> {
    /// A line for each binary operator, and one for all the rest, among which shifting wins.
    fn levels(&self) -> Vec<(Associativity, Vec<TerminalId>)> {
        let lines = self.members.iter().flat_map(|member| &member.levels);
        let left = lines.filter(|(associativity, _)| *associativity == Associativity::Left);
        let binary: BTreeSet<TerminalId> = left.flat_map(|(_, line)| line).copied().collect();
        let mut levels: Vec<_> = binary.iter().map(left_level).collect();
        let rest: Vec<TerminalId> = self.terminals.difference(&binary).copied().collect();
        if !rest.is_empty() {
            let is_tight = (self.members.iter())
                .all(|member| member.is_unary || member.terminals().all(|id| binary.contains(&id)));
            let place = if is_tight { levels.len() } else { 0 };
            levels.insert(place, (Associativity::Right, rest));
        }
        levels
    }
}

/// A terminal can be declared only once, so suggestions that share one must say the same.
pub(super) fn reconcile<'s>(suggestions: impl Iterator<Item = &'s mut Suggestion>) {
    let mut families: Vec<Family> = Vec::new();
    for suggestion in suggestions {
        let is_related =
            |family: &mut Family| (suggestion.terminals()).any(|id| family.terminals.contains(&id));
        let mut merged = Family::default();
        for mut family in families.extract_if(.., is_related) {
            merged.terminals.append(&mut family.terminals);
            merged.members.append(&mut family.members);
        }
        merged.terminals.extend(suggestion.terminals());
        merged.members.push(suggestion);
        families.push(merged);
    }
    for family in families {
        let levels = family.levels();
        for member in family.members {
            member.levels.clone_from(&levels);
        }
    }
}

impl Suggestion {
    /// For clashes with the same actions.
    pub(super) fn new(table: &Table, clashes: &[Clash]) -> Option<Self> {
        let grammar = table.grammar();
        let [NextAction::Shift, NextAction::Reduce(id)] = clashes[0].actions else {
            return None;
        };
        let can_declare = grammar.conventions().can_declare_precedence;
        let is_pair = |clash: &Clash| table.actions(clash.state, clash.terminal).count() == 2;
        if !can_declare || id == RuleId::START || !clashes.iter().all(is_pair) {
            return None;
        }
        let rule = grammar.rule(id);
        let shifted: BTreeSet<TerminalId> = clashes.iter().map(|clash| clash.terminal).collect();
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
            Some(last) if !is_declared(&last) => needed.extend([last]),
            // `%prec` cannot be written on a helper rule.
            _ if grammar.nonterminal(rule.lhs()).shape() == Shape::Helper => return None,
            _ => prec = Some((id, *shifted.iter().find(|one| !is_declared(one))?)),
        }
        needed.retain(|terminal| !is_declared(terminal));
        let own = Some(&Symbol::from(rule.lhs()));
        let is_binary =
            rule.rhs().len() > 1 && rule.rhs().first() == own && rule.rhs().last() == own;
        let levels = if is_binary {
            needed.iter().map(left_level).collect()
        } else {
            vec![(Associativity::Right, Vec::from_iter(needed))]
        };
        Some(Self {
            levels,
            prec,
            is_unary: rule.rhs().len() <= 2,
        })
    }

    fn terminals(&self) -> impl Iterator<Item = TerminalId> {
        self.levels.iter().flat_map(|(_, line)| line).copied()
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
