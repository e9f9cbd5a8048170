//! A body over the children that raw trees show.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::{Child, Count, Expr};
use crate::{Grammar, NonterminalId, RuleId, Shape, Symbol};

impl Grammar {
    /// The body of any written rule, which matches the children of its nodes in raw trees. This is outside
    /// the compatibility promise.
    ///
    /// A helper that a reader has put there, as for an exception `A - B`, becomes a list of all that it can
    /// hold. A Yacc rule's end token is optional, since trees show it only where it was read as a token.
    #[doc(hidden)]
    pub fn body(&self, id: RuleId) -> Cow<'_, Expr> {
        let rule = self.rule(id);
        let child = |(place, &symbol)| {
            Expr::Child(Child {
                symbol,
                dropped: rule.drops(place),
            })
        };
        let plain = || {
            Cow::Owned(Expr::Sequence(
                rule.rhs().iter().enumerate().map(child).collect(),
            ))
        };
        let mut body = rule.body().map_or_else(plain, Cow::Borrowed);
        if body
            .positions()
            .iter()
            .any(|it| self.shown(it[0]).is_some())
        {
            let mut pending = vec![body.to_mut()];
            while let Some(expr) = pending.pop() {
                match expr {
                    &mut Expr::Child(child) => {
                        *expr = self.shown(child).unwrap_or(Expr::Child(child))
                    }
                    _ => pending.extend(expr.parts_mut()),
                }
            }
        }
        body
    }

    /// The symbol's nonterminal, if it is a helper. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn helper(&self, symbol: Symbol) -> Option<NonterminalId> {
        match symbol {
            Symbol::Nonterminal(id) if self.nonterminal(id).shape() == Shape::Helper => Some(id),
            _ => None,
        }
    }

    /// What trees show of a child, unless that is just the child.
    fn shown(&self, child: Child) -> Option<Expr> {
        let optional = || Expr::Child(child).repeated(Count::OPTIONAL);
        let Some(helper) = self.helper(child.symbol) else {
            let is_end = matches!(child.symbol, Symbol::Terminal(_))
                && self.0.end_token == Some(child.symbol);
            return is_end.then(optional);
        };
        let (mut pending, mut seen) = (vec![helper], BTreeSet::from([child.symbol]));
        while let Some(helper) = pending.pop() {
            let rules = self.nonterminal(helper).rules().iter();
            let new = rules
                .flat_map(|&it| self.rule(it).rhs())
                .filter(|&&it| seen.insert(it));
            pending.extend(new.filter_map(|&it| self.helper(it)));
        }
        let children = seen
            .into_iter()
            .filter(|&it| self.helper(it).is_none())
            .map(Child::kept);
        let (tokens, rules): (Vec<_>, Vec<_>) =
            children.partition(|it| matches!(it.symbol, Symbol::Terminal(_)));
        let mut branches = Vec::from_iter(rules.into_iter().map(Expr::Child));
        branches.extend((!tokens.is_empty()).then_some(Expr::Any(tokens)));
        Some(match branches.is_empty() {
            true => optional(),
            false => Expr::choice(branches).repeated(Count::STAR),
        })
    }
}
