//! Where in a derivation an absent `[…]` leaves placeholders.
//!
//! This is a pass of its own. Inserting them as each rule closes would move the children that
//! inlined rules have handed up, which is quadratic on a recursive `_list`.

use forkline_table::{Grammar, Limit, LimitError, Limits, NonterminalId, Rule, Shape, Symbol};

use super::TreeOptions;
use super::steps::Steps;
use crate::forest::derivations::DerivationStep;

/// The placeholders for each step that do not count against [`Limit::Expansion`].
const FREE_PLACEHOLDERS: u64 = 8;

/// The placeholders at one place of a rule: after one of its children, or before them all.
#[derive(Clone, Copy)]
pub(super) struct Placeholders {
    pub(super) count: u32,
    /// The nonterminal of the written rule that this rule is, or is a helper of.
    pub(super) owner: NonterminalId,
}

/// A rule whose children are not all finished.
struct OpenRule<'g> {
    rule: &'g Rule,
    owner: NonterminalId,
    remaining: usize,
    /// Where its children start in `children`.
    first: usize,
    /// Whether its written rule has a matcher, which needs the children.
    collects: bool,
}

/// One entry for each place of each rule that the tree is built from, in the order of the steps.
pub(super) fn find(
    grammar: &Grammar,
    options: &TreeOptions,
    steps: &[DerivationStep],
    limits: &Limits,
) -> Result<Vec<Placeholders>, LimitError> {
    let is_helper = |symbol| match symbol {
        Symbol::Nonterminal(id) => grammar.nonterminal(id).shape() == Shape::Helper,
        Symbol::Terminal(_) => false,
    };
    let mut total = 0_u64;
    let free = FREE_PLACEHOLDERS * steps.len() as u64;
    let mut spend = |count: u64| {
        if count == 0 {
            return Ok(0);
        }
        total = total.saturating_add(count);
        limits.check(Limit::Expansion, total.saturating_sub(free))?;
        // Whatever the limit, a tree's nodes are numbered with 32 bits.
        let most = u64::from(u32::MAX / 2);
        match total <= most {
            true => Ok(count as u32),
            false => Err(LimitError::new(Limit::Expansion, most, total)),
        }
    };
    let mut found: Vec<Placeholders> = Vec::with_capacity(steps.len());
    let mut open: Vec<OpenRule> = Vec::new();
    // The children of the open rules that have a matcher, from right to left, and the entry after each.
    let (mut children, mut child_entries) = (Vec::new(), Vec::new());
    let mut steps = steps.iter().copied();
    let mut next_rule = steps.rule();
    next_rule.take_if(|root| options.is_leaf(grammar, grammar.rule(*root).lhs()));
    loop {
        if let Some(rule) = next_rule.take().map(|rule| grammar.rule(rule)) {
            let (owner, collects) = match open.last() {
                Some(parent) if is_helper(rule.lhs().into()) => (parent.owner, parent.collects),
                _ => (rule.lhs(), rule.matcher().is_some()),
            };
            open.push(OpenRule {
                rule,
                owner,
                remaining: rule.rhs().len(),
                first: children.len(),
                collects,
            });
        }
        let Some(node) = open.last_mut() else {
            return Ok(found);
        };
        let (rule, entry) = (node.rule, found.len());
        found.push(Placeholders {
            count: spend(rule.placeholders_at(node.remaining))?,
            owner: node.owner,
        });
        if let Some(place) = node.remaining.checked_sub(1) {
            node.remaining = place;
            let symbol = rule.rhs()[place];
            if node.collects && !is_helper(symbol) {
                children.push((symbol, rule.drops(place)));
                child_entries.push(entry);
            }
            match symbol {
                Symbol::Nonterminal(id) if !options.is_leaf(grammar, id) => {
                    next_rule = steps.rule()
                }
                _ => _ = steps.skip_over(grammar, 1),
            }
            continue;
        }
        if let Some(matcher) = rule.matcher() {
            children[node.first..].reverse();
            for (before, count) in matcher.find(&children[node.first..], limits)? {
                match before {
                    0 => found[entry].count += spend(count)?,
                    _ => found[child_entries[children.len() - before]].count += spend(count)?,
                }
            }
            children.truncate(node.first);
            child_entries.truncate(node.first);
        }
        open.pop();
    }
}
