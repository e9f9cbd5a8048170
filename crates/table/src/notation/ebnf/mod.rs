//! Lowers a rule whose body is a regular expression to plain rules.
//!
//! *Invariant: one sequence of children has exactly one derivation.* Within that, the helper rules
//! are chosen to keep a parse on the deterministic path:
//!
//! 1. If the body is unambiguous as written, each repetition becomes a left-recursive helper, shared
//!    by all rules that repeat the same thing, and large counts become powers of two ([`repeats`]).
//! 2. What is left is determinised ([`dfa`]).
//! 3. An automaton without cycles becomes right-linear rules, which reduce nothing before the
//!    written rule ends, so rules with a common prefix do not conflict ([`tails`]). Only a body like
//!    `a* b* a*` still has cycles, and becomes left-linear rules ([`prefixes`]).
//!
//! ```text
//! array: "[" [value ("," value)*] "]"      array   → [ array.2
//!                                          array.1 → , value | array.1 , value
//!                                          array.2 → ] | value ] | value array.1 ]
//! ```

mod dfa;
mod nfa;
mod prefixes;
mod repeats;
mod tails;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use self::dfa::Dfa;
use self::nfa::{LongCounts, Nfa};
use crate::diagnostic::Findings;
pub(crate) use crate::grammar::body::{Child, Count, Expr};
use crate::grammar::{Draft, repeated_rule};
use crate::{
    Diagnostic, Limit, LimitError, Limits, Nonterminal, NonterminalId, Precedence, Rule, Shape,
    Symbol,
};

/// Counts the work of spelling a grammar out against [`Limit::GrammarSize`].
pub(crate) struct Budget {
    limits: Limits,
    spent: u64,
}

impl Budget {
    pub(crate) fn new(limits: Limits) -> Self {
        Self { limits, spent: 0 }
    }

    pub(crate) fn spend(&mut self, size: usize) -> Result<(), LimitError> {
        self.spent = self.spent.saturating_add(size as u64);
        self.limits.check(Limit::GrammarSize, self.spent)
    }
}

/// The right side of a plain rule.
#[derive(Clone, Default)]
struct Body {
    children: Vec<Child>,
    /// That of the last terminal, even one that an enclosing rule holds.
    precedence: Option<Precedence>,
}

/// Where a helper rule's precedence comes from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum PrecedenceSource {
    LastTerminal,
    /// `%prec`.
    Declared(Option<Precedence>),
}

/// What the rules of one grammar share while they are lowered.
pub(crate) struct Lowering {
    pub(crate) budget: Budget,
    /// Rules under `%noignore` share helpers only among themselves.
    repeats: FxHashMap<(repeats::Key, bool), Child>,
    helper_counts: FxHashMap<NonterminalId, usize>,
    written_count: usize,
    /// The number of the first written rule with each body.
    first_numbers: FxHashMap<(NonterminalId, [bool; 2], Dfa), usize>,
    warnings: Findings,
}

impl Lowering {
    pub(crate) fn new(budget: Budget) -> Self {
        Self {
            budget,
            repeats: FxHashMap::default(),
            helper_counts: FxHashMap::default(),
            written_count: 0,
            first_numbers: FxHashMap::default(),
            warnings: Findings::default(),
        }
    }

    /// Adds `rule`, with `body` for its right side, and the helpers that it needs. The rule keeps `body`.
    /// The terminals must have their precedence already. If the rule is an operator, `body` is what
    /// stands between its operands, which stay out of the helpers.
    pub(crate) fn add_rule(
        &mut self,
        draft: &mut Draft,
        mut rule: Rule,
        body: Expr,
    ) -> Result<(), Diagnostic> {
        let mut writer = Writer {
            shared: self,
            draft,
            written: &rule,
        };
        let mut children = writer
            .lower(body.simplified())
            .map_err(|error| Diagnostic::over_limit(error, rule.origin.clone()))?;
        let [left, right] = operands(&rule).map(|has| has.then_some(Child::kept(rule.lhs)));
        children.splice(..0, left);
        children.extend(right);
        set_children(&mut rule, &children);
        let [left, right] = [left, right].map(|operand| operand.map(Expr::Child));
        rule.keep_body(Expr::sequence(
            left.into_iter().chain([body]).chain(right).collect(),
        ));
        draft.rules.push(rule);
        Ok(())
    }

    /// Adds a helper without rules, named after the nonterminal of the rule that needs it.
    pub(crate) fn new_helper(&mut self, draft: &mut Draft, written: &Rule) -> NonterminalId {
        let count = self.helper_counts.entry(written.lhs).or_default();
        *count += 1;
        let name = format!("{}.{count}", draft.nonterminals[written.lhs.index()].name);
        let mut helper = Nonterminal::new(name, Shape::Helper, written.origin.clone());
        let owner = &draft.nonterminals[written.lhs.index()];
        (helper.is_noignore, helper.keeps_tokens) = (owner.is_noignore, owner.keeps_tokens);
        draft.add_nonterminal(helper)
    }

    /// The warnings about the rules added so far.
    pub(crate) fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.warnings).into_vec()
    }

    fn warn_if_repeated(&mut self, rule: &Rule, body: Dfa) {
        self.written_count += 1;
        let number = self.written_count;
        let key = (rule.lhs, operands(rule), body);
        let first = *self.first_numbers.entry(key).or_insert(number);
        if first != number {
            self.warnings.push(repeated_rule(rule, number, first));
        }
    }
}

/// Writes the helper rules of one written rule.
struct Writer<'a> {
    shared: &'a mut Lowering,
    draft: &'a mut Draft,
    written: &'a Rule,
}

impl Writer<'_> {
    fn lower(&mut self, mut expr: Expr) -> Result<Vec<Child>, LimitError> {
        let source = if self.written.infers_precedence {
            PrecedenceSource::LastTerminal
        } else {
            PrecedenceSource::Declared(self.written.precedence)
        };
        if expr.has_long_repetition()
            && Nfa::new(&expr, LongCounts::Unbounded, &mut self.shared.budget)?.is_unambiguous()
        {
            expr = self.replace_long_repetitions(expr, source)?;
        }
        let dfa = Dfa::new(&expr, &mut self.shared.budget)?;
        let mut bodies = self.bodies(&dfa, source)?;
        self.shared.warn_if_repeated(self.written, dfa);
        if let [only] = &mut bodies[..] {
            return Ok(std::mem::take(&mut only.children));
        }

        // The common prefix stays in the written rule, where people look for it.
        let mut children = bodies[0].children.clone();
        for body in &bodies {
            let pairs = children.iter().zip(&body.children);
            children.truncate(pairs.take_while(|(a, b)| a == b).count());
        }
        for body in &mut bodies {
            body.children.drain(..children.len());
        }
        children.push(self.helper(bodies, source)?);
        Ok(children)
    }

    /// Right sides that between them derive each path of the automaton once.
    fn bodies(&mut self, dfa: &Dfa, source: PrecedenceSource) -> Result<Vec<Body>, LimitError> {
        match dfa {
            Dfa::Acyclic(states) => self.right_linear(states, source),
            Dfa::Cyclic(states) => self.left_linear(states, source),
        }
    }

    /// A new helper with these right sides.
    fn helper(&mut self, bodies: Vec<Body>, source: PrecedenceSource) -> Result<Child, LimitError> {
        let helper = self.new_helper();
        for body in bodies {
            self.add_helper_rule(helper, &body, source)?;
        }
        Ok(Child::kept(helper))
    }

    fn new_helper(&mut self) -> NonterminalId {
        self.shared.new_helper(self.draft, self.written)
    }

    fn add_helper_rule(
        &mut self,
        helper: NonterminalId,
        body: &Body,
        source: PrecedenceSource,
    ) -> Result<(), LimitError> {
        self.shared.budget.spend(body.children.len() + 1)?;
        let mut rule = Rule::new(helper, Vec::new(), self.written.origin.clone());
        set_children(&mut rule, &body.children);
        rule.infers_precedence = false;
        rule.precedence = match source {
            PrecedenceSource::LastTerminal => body.precedence,
            PrecedenceSource::Declared(precedence) => precedence,
        };
        self.draft.rules.push(rule);
        Ok(())
    }

    fn push_child(&self, body: &mut Body, child: Child) {
        body.children.push(child);
        if let Symbol::Terminal(id) = child.symbol {
            body.precedence = self.draft.terminals[id.index()].precedence;
        }
    }

    fn body_of(&self, children: &[Child]) -> Body {
        let mut body = Body::default();
        for &child in children {
            self.push_child(&mut body, child);
        }
        body
    }
}

/// Whether the rule has a left operand, and a right one.
fn operands(rule: &Rule) -> [bool; 2] {
    [rule.operator.precedence, rule.operator.operand].map(|it| it.is_some())
}

pub(crate) fn set_children(rule: &mut Rule, children: &[Child]) {
    rule.rhs = children.iter().map(|child| child.symbol).collect();
    rule.dropped = (0..children.len())
        .filter(|&place| children[place].dropped)
        .collect();
}
