//! Helpers for repetitions, shared across the grammar.
//!
//! Two rules that repeat the same thing after the same prefix would conflict at the first element
//! if each had a helper of its own, so a helper is found by its element's minimal automaton.

use super::dfa::Dfa;
use super::{Body, Child, Count, Expr, PrecedenceSource, Writer};
use crate::LimitError;

/// What a shared helper derives.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Key {
    /// One element.
    Element(Dfa, PrecedenceSource),
    /// One element or more.
    List(Dfa, PrecedenceSource),
    /// This child twice.
    Double(Child),
    /// This child from once to so many times.
    AtMost(Child, u64),
}

impl Writer<'_> {
    /// Puts helpers in the place of long repetitions. The expression must be unambiguous, so no
    /// repeated element is nullable. `source` applies to those that can end the rule.
    pub(super) fn replace_long_repetitions(
        &mut self,
        expr: Expr,
        mut source: PrecedenceSource,
    ) -> Result<Expr, LimitError> {
        Ok(match expr {
            Expr::Child(_) => expr,
            Expr::Sequence(parts) => {
                let last_needed = parts.iter().rposition(|part| !part.is_nullable());
                let at_end = std::mem::replace(&mut source, PrecedenceSource::LastTerminal);
                let mut replaced = Vec::with_capacity(parts.len());
                for (place, part) in parts.into_iter().enumerate() {
                    if Some(place) >= last_needed {
                        source = at_end;
                    }
                    replaced.push(self.replace_long_repetitions(part, source)?);
                }
                Expr::Sequence(replaced)
            }
            Expr::Choice(branches) => {
                let mut replaced = Vec::with_capacity(branches.len());
                for branch in branches {
                    replaced.push(self.replace_long_repetitions(branch, source)?);
                }
                Expr::Choice(replaced)
            }
            Expr::Any(_) | Expr::Lazy(..) | Expr::Optional(..) => unreachable!("it is simplified"),
            Expr::Repeat(element, count) => {
                let element = self.replace_long_repetitions(*element, source)?;
                if count.is_long() {
                    self.long_repetition(element, count, source)?
                } else {
                    element.repeated(count)
                }
            }
        })
    }

    fn long_repetition(
        &mut self,
        element: Expr,
        Count { min, max }: Count,
        source: PrecedenceSource,
    ) -> Result<Expr, LimitError> {
        let dfa = Dfa::new(&element, &mut self.shared.budget)?;
        let needed = min.saturating_sub(1);
        let mut parts = Vec::new();
        if let Some(max) = max {
            let one = self.element(&element, dfa, source)?;
            if min == max {
                return self.exactly(one, min);
            }
            parts.push(self.exactly(one, needed)?);
            parts.push(Expr::Child(self.at_most(one, max - needed)?));
        } else {
            if needed > 0 {
                let one = self.element(&element, dfa.clone(), source)?;
                parts.push(self.exactly(one, needed)?);
            }
            parts.push(Expr::Child(self.list(dfa, source)?));
        }
        let count = Count::between(min.min(1), 1);
        Ok(Expr::sequence(parts).repeated(count))
    }

    fn shared_helper(
        &mut self,
        key: Key,
        make: impl FnOnce(&mut Self) -> Result<Child, LimitError>,
    ) -> Result<Child, LimitError> {
        let key = (
            key,
            self.draft.nonterminals[self.written.lhs.index()].is_noignore,
        );
        if let Some(&helper) = self.shared.repeats.get(&key) {
            return Ok(helper);
        }
        let helper = make(self)?;
        self.shared.repeats.insert(key, helper);
        Ok(helper)
    }

    fn element(
        &mut self,
        element: &Expr,
        dfa: Dfa,
        source: PrecedenceSource,
    ) -> Result<Child, LimitError> {
        if let Expr::Child(child) = element {
            return Ok(*child);
        }
        self.shared_helper(Key::Element(dfa.clone(), source), |writer| {
            let bodies = writer.bodies(&dfa, source)?;
            writer.helper(bodies, source)
        })
    }

    /// `list → element | list element`, with the element written out: one reduction for each.
    fn list(&mut self, dfa: Dfa, source: PrecedenceSource) -> Result<Child, LimitError> {
        self.shared_helper(Key::List(dfa.clone(), source), |writer| {
            let list = writer.new_helper();
            let bodies = writer.bodies(&dfa, source)?;
            for body in &bodies {
                writer.add_helper_rule(list, body, source)?;
            }
            for mut body in bodies {
                body.children.insert(0, Child::kept(list));
                writer.add_helper_rule(list, &body, source)?;
            }
            Ok(Child::kept(list))
        })
    }

    /// `one`, 2^`exponent` times.
    fn power(&mut self, one: Child, exponent: u32) -> Result<Child, LimitError> {
        (0..exponent).try_fold(one, |half, _| {
            self.shared_helper(Key::Double(half), |writer| {
                let body = writer.body_of(&[half, half]);
                writer.helper(vec![body], PrecedenceSource::LastTerminal)
            })
        })
    }

    /// The powers of two that add up to `count`, largest first.
    fn exactly(&mut self, one: Child, count: u64) -> Result<Expr, LimitError> {
        let exponents = (0..u64::BITS).rev().filter(|bit| count >> bit & 1 == 1);
        let powers = exponents.map(|exponent| self.power(one, exponent).map(Expr::Child));
        Ok(Expr::sequence(powers.collect::<Result<_, _>>()?))
    }

    /// `one`, 1 to `max` times. Each count is read as its binary digits, largest first, so an LR
    /// parser never has to guess: it joins two equal powers as soon as it has them.
    fn at_most(&mut self, one: Child, max: u64) -> Result<Child, LimitError> {
        if max == 1 {
            return Ok(one);
        }
        self.shared_helper(Key::AtMost(one, max), |writer| {
            let size = 1 << max.ilog2();
            let power = writer.power(one, max.ilog2())?;
            let fewer = writer.at_most(one, size - 1)?;
            let mut bodies: Vec<Body> = vec![writer.body_of(&[fewer]), writer.body_of(&[power])];
            if max > size {
                let rest = writer.at_most(one, max - size)?;
                bodies.push(writer.body_of(&[power, rest]));
            }
            writer.helper(bodies, PrecedenceSource::LastTerminal)
        })
    }
}
