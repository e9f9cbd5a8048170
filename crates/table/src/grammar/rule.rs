//! Rules.

use std::sync::Arc;

use super::body::{Expr, Label, Matcher};
use crate::diagnostic::Origin;
use crate::{Location, NonterminalId, Precedence, Symbol};

/// What an alternative of a left-recursive rule is as an operator. A higher precedence binds tighter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Operator {
    /// Its own precedence, if its first symbol is a left operand.
    pub precedence: Option<u32>,
    /// If its last symbol is a right operand, the least precedence of the operators that this takes.
    pub operand: Option<u32>,
}

/// One alternative of a nonterminal.
#[derive(Clone, Debug)]
pub struct Rule {
    pub(crate) lhs: NonterminalId,
    pub(crate) rhs: Vec<Symbol>,
    /// Places in `rhs` that shaped trees leave out, ascending.
    pub(crate) dropped: Vec<usize>,
    /// For each placeholder that an absent `[…]` leaves, the number of symbols before it.
    pub(crate) placeholders: Vec<usize>,
    /// Finds the placeholders of a written rule whose body was determinised.
    pub(crate) matcher: Option<Arc<Matcher>>,
    /// `None` for a helper's rule, and where `rhs` says it all.
    pub(crate) body: Option<Arc<Expr>>,
    pub(crate) labels: Box<[Label]>,
    pub(crate) alias: Option<String>,
    /// Set by `%prec`; otherwise `Draft::finish` takes it from the last terminal.
    pub(crate) precedence: Option<Precedence>,
    /// False where `%prec` has spoken, even to say that there is no precedence.
    pub(crate) infers_precedence: bool,
    pub(crate) operator: Operator,
    pub(crate) choices: Vec<(usize, u32)>,
    pub(crate) priority: i32,
    pub(crate) weight: Option<f64>,
    pub(crate) origin: Option<Origin>,
}

impl Rule {
    pub(crate) fn new(lhs: NonterminalId, rhs: Vec<Symbol>, origin: Option<Origin>) -> Self {
        Self {
            lhs,
            rhs,
            dropped: Vec::new(),
            placeholders: Vec::new(),
            matcher: None,
            body: None,
            labels: Box::default(),
            alias: None,
            precedence: None,
            infers_precedence: true,
            operator: Operator::default(),
            choices: Vec::new(),
            priority: 0,
            weight: None,
            origin,
        }
    }

    /// The nonterminal that it rewrites.
    #[inline]
    pub fn lhs(&self) -> NonterminalId {
        self.lhs
    }

    /// The symbols that it rewrites it to.
    #[inline]
    pub fn rhs(&self) -> &[Symbol] {
        &self.rhs
    }

    /// Whether shaped trees leave out the symbol at this place, as Lark does with punctuation.
    pub fn drops(&self, place: usize) -> bool {
        self.dropped.binary_search(&place).is_ok()
    }

    /// How many placeholders follow its first `place` symbols, in a grammar as Lark expands it. This
    /// is outside the compatibility promise.
    #[doc(hidden)]
    pub fn placeholders_at(&self, place: usize) -> u64 {
        let first = self.placeholders.partition_point(|&it| it < place);
        self.placeholders[first..].partition_point(|&it| it == place) as u64
    }

    /// What finds its placeholders in any other grammar. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn matcher(&self) -> Option<&Matcher> {
        self.matcher.as_deref()
    }

    /// Its body as written, unless it is a helper's rule or a plain sequence of symbols.
    /// [`Grammar::body`](crate::Grammar::body) has that of every written rule. This is outside the
    /// compatibility promise.
    #[doc(hidden)]
    pub fn body(&self) -> Option<&Expr> {
        self.body.as_deref()
    }

    /// The labels in its body. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    pub(crate) fn keep_body(&mut self, body: Expr) {
        self.body = (!body.is_plain()).then(|| Arc::new(body));
    }

    /// What it is as an operator. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn operator(&self) -> Operator {
        self.operator
    }

    /// In a grammar as ANTLR reads it, the choices that the rule stands for, in order: how many of its
    /// symbols come before each, and its rank. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn choices(&self) -> &[(usize, u32)] {
        &self.choices
    }

    /// The name that its nodes take in shaped trees: Lark's `-> alias`, or ANTLR's `# Label`.
    pub fn alias(&self) -> Option<&str> {
        self.alias.as_deref()
    }

    /// Its `%prec`, or else the precedence of its last terminal.
    pub fn precedence(&self) -> Option<Precedence> {
        self.precedence
    }

    /// Lark's rule priority or Bison's `%dprec`; 0 if none is given.
    pub fn priority(&self) -> i32 {
        self.priority
    }

    /// Its weight, as in a probabilistic grammar.
    pub fn weight(&self) -> Option<f64> {
        self.weight
    }

    /// Where it is written.
    pub fn location(&self) -> Option<Location> {
        self.origin.as_ref().map(Origin::location)
    }
}
