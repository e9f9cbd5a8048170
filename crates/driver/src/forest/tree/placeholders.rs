//! Where in a derivation an absent `[…]` leaves placeholders.
//!
//! This is a pass of its own. Inserting them as each rule closes would move the children that
//! inlined rules have handed up, which is quadratic on a recursive `_list`.

use forkline_table::{Grammar, Limit, LimitError, Limits, NonterminalId, Rule, Shape, Symbol};

use crate::forest::derivations::DerivationStep;

/// The placeholders for each step that do not count against [`Limit::Expansion`].
const FREE_PLACEHOLDERS: u64 = 8;

/// The placeholders at one step of a derivation.
#[derive(Clone, Copy)]
pub(super) struct Placeholders {
    /// How many follow the step's node. They belong to its parent.
    pub(super) after: u32,
    /// In a rule's step, how many come before its first child.
    pub(super) leading: u32,
    /// In a rule's step, the nonterminal of the written rule that it is, or is a helper of.
    pub(super) owner: NonterminalId,
}

/// A rule whose children are not all finished.
struct OpenRule<'g> {
    rule: &'g Rule,
    step: usize,
    remaining: usize,
    /// Where its children start in `children`.
    first: usize,
    /// Whether its written rule has a matcher, which needs the children.
    collects: bool,
}

/// One entry for each step.
pub(super) fn find(
    grammar: &Grammar,
    steps: &[DerivationStep],
    limits: &Limits,
) -> Result<Vec<Placeholders>, LimitError> {
    let is_helper = |symbol| match symbol {
        Symbol::Nonterminal(id) => grammar.nonterminal(id).shape() == Shape::Helper,
        Symbol::Terminal(_) => false,
    };
    let mut total = 0_u64;
    let mut spend = |count: u64| {
        total = total.saturating_add(count);
        let free = FREE_PLACEHOLDERS * steps.len() as u64;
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
    // The children of the open rules that have a matcher, from right to left, and their steps.
    let (mut children, mut child_steps) = (Vec::new(), Vec::new());
    for (index, &step) in steps.iter().enumerate() {
        let mut here = Placeholders {
            after: 0,
            leading: 0,
            owner: grammar.start(),
        };
        let mut collects = false;
        if let Some(parent) = open.last_mut() {
            here.after = spend(parent.rule.placeholders_at(parent.remaining))?;
            parent.remaining -= 1;
            (here.owner, collects) = (found[parent.step].owner, parent.collects);
            let symbol = parent.rule.rhs()[parent.remaining];
            if collects && !is_helper(symbol) {
                children.push((symbol, parent.rule.drops(parent.remaining)));
                child_steps.push(index);
            }
        }
        if let DerivationStep::Rule(rule) = step {
            let rule = grammar.rule(rule);
            here.leading = spend(rule.placeholders_at(0))?;
            if open.is_empty() || !is_helper(rule.lhs().into()) {
                (here.owner, collects) = (rule.lhs(), rule.matcher().is_some());
            }
            open.push(OpenRule {
                rule,
                step: index,
                remaining: rule.rhs().len(),
                first: children.len(),
                collects,
            });
        }
        found.push(here);
        while let Some(node) = open.pop_if(|node| node.remaining == 0) {
            let Some(matcher) = node.rule.matcher() else {
                continue;
            };
            children[node.first..].reverse();
            for (before, count) in matcher.find(&children[node.first..], limits)? {
                match before {
                    0 => found[node.step].leading += spend(count)?,
                    _ => found[child_steps[children.len() - before]].after += spend(count)?,
                }
            }
            children.truncate(node.first);
            child_steps.truncate(node.first);
        }
    }
    Ok(found)
}
