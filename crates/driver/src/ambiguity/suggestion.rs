//! Precedence declarations that settle an ambiguity.

use std::collections::{BTreeMap, BTreeSet};

use forkline_table::{Associativity, Grammar, RuleId, Shape, Symbol, Table, TerminalId};

use super::clashes::Clash;
use super::operators::Rank;
use super::stacks::NextAction;

/// Declarations to add to the grammar's own.
///
/// A binary operator binds and groups as is usual: `*` tighter than `+` and `-`, and `^` to the right. One
/// that is not known groups to the left, and binds tighter than the one that the grammar names before
/// it. A prefix operator binds tighter than those. Anything else shifts, as for the dangling `else`.
/// That is only the usual choice. Suggestions that share a terminal have the same levels.
#[derive(Clone, Debug)]
pub struct Suggestion {
    levels: Vec<Level>,
    /// For each level.
    placements: Vec<Placement>,
    prec: Option<(RuleId, TerminalId)>,
    /// Whether its rule is no longer than an operator and an operand.
    is_unary: bool,
    /// Its written rule and operator, if that rule is a prefix operator without a precedence.
    prefix: Option<(RuleId, TerminalId)>,
}

/// Where a suggested level belongs among those that the grammar declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// After them all.
    Last,
    /// Just before this terminal's.
    Before(TerminalId),
    /// On this terminal's line.
    With(TerminalId),
}

type Level = (Associativity, Vec<TerminalId>);

fn left_level(terminal: &TerminalId) -> Level {
    (Associativity::Left, vec![*terminal])
}

/// Suggestions that are tied together by their terminals.
#[derive(Default)]
struct Family<'s> {
    terminals: BTreeSet<TerminalId>,
    members: Vec<&'s mut Suggestion>,
}

impl Family<'_> {
    /// A line for each level of binary operators, and one for all the rest, among which shifting wins.
    fn levels(&self, grammar: &Grammar) -> Vec<(Rank, Level)> {
        let lines = self.members.iter().flat_map(|member| &member.levels);
        let left = lines.filter(|(associativity, _)| *associativity == Associativity::Left);
        let binary: BTreeSet<TerminalId> = left.flat_map(|(_, line)| line).copied().collect();
        // An unknown operator has a line of its own, after the rank of the last known one.
        let (mut lines, mut last) = (BTreeMap::<_, Level>::new(), Rank::LOOSEST);
        for &id in &binary {
            let rank = Rank::of(grammar, id);
            last = rank.map_or(last, |rank| rank.min(Rank::POWER));
            let key = rank.map_or((last, Some(id)), |rank| (rank, None));
            let associativity = rank.map_or(Associativity::Left, Rank::associativity);
            lines
                .entry(key)
                .or_insert((associativity, Vec::new()))
                .1
                .push(id);
        }
        let mut levels = Vec::from_iter(lines.into_iter().map(|((rank, _), line)| (rank, line)));
        let rest: Vec<TerminalId> = self.terminals.difference(&binary).copied().collect();
        if !rest.is_empty() {
            let is_tight = (self.members.iter())
                .all(|member| member.is_unary || member.terminals().all(|id| binary.contains(&id)));
            let (place, rank) = match is_tight {
                true => (
                    levels.partition_point(|it| it.0 < Rank::POSTFIX),
                    Rank::POWER,
                ),
                false => (0, Rank::LOOSEST),
            };
            levels.insert(place, (rank, (Associativity::Right, rest)));
        }
        levels
    }
}

/// Where each level belongs. One without a known operator goes with the next that has one.
fn placements(grammar: &Grammar, levels: &[(Rank, Level)]) -> Vec<Placement> {
    let declared = grammar.terminals().filter_map(|id| {
        Some((
            grammar.terminal(id).precedence()?.level(),
            Rank::of(grammar, id)?,
            id,
        ))
    });
    let declared = BTreeSet::from_iter(declared);
    let (mut placements, mut next) = (Vec::new(), Placement::Last);
    for &(rank, (_, ref line)) in levels.iter().rev() {
        if Rank::of(grammar, line[0]) == Some(rank) {
            let tighter = declared.iter().find(|it| it.1 > rank);
            next = match declared.iter().find(|it| it.1 == rank) {
                Some(&(.., id)) => Placement::With(id),
                None => tighter.map_or(Placement::Last, |it| Placement::Before(it.2)),
            };
        } else if let Placement::With(id) = next {
            next = Placement::Before(id);
        }
        placements.push(next);
    }
    placements.reverse();
    placements
}

/// A terminal can be declared only once, so suggestions that share one must say the same.
pub(super) fn reconcile<'s>(
    grammar: &Grammar,
    suggestions: impl Iterator<Item = &'s mut Suggestion>,
) {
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
        let levels = family.levels(grammar);
        let placements = placements(grammar, &levels);
        let product = levels.iter().rfind(|(rank, _)| *rank < Rank::POWER);
        for member in family.members {
            member.levels = levels.iter().map(|(_, level)| level.clone()).collect();
            member.placements.clone_from(&placements);
            // A sign that is a binary operator too would otherwise bind as loosely as that does.
            if let (Some((rule, sign)), Some((tightest, (_, line)))) = (member.prefix, product)
                && levels
                    .iter()
                    .any(|(rank, level)| rank < tightest && level.1.contains(&sign))
            {
                member.prec = Some((rule, line[0]));
            }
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
        let is_written = grammar.nonterminal(rule.lhs()).shape() != Shape::Helper;
        let prefix = match *rule.rhs() {
            [Symbol::Terminal(sign), _] if is_written && rule.precedence().is_none() => {
                Some((id, sign))
            }
            _ => None,
        };
        Some(Self {
            levels,
            placements: Vec::new(),
            prefix,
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

    /// Where each of the [`levels`](Self::levels) belongs among the grammar's own.
    pub fn placements(&self) -> &[Placement] {
        &self.placements
    }

    /// A rule that also needs `%prec` with this terminal, having none of its own with the right level.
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
