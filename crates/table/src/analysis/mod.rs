//! What a grammar's rules say about its symbols, before any table is built.

mod derives;
mod first_follow;
mod useless;

use std::sync::OnceLock;

pub(crate) use first_follow::{first_sets, follow_sets};
pub(crate) use useless::useless_diagnostics;

use crate::sets::{Bits, Budget, SetId, SetPool};
use crate::{Grammar, LimitError, Limits, NonterminalId, RuleId, Symbol, TerminalId};

/// Nullable, useless and looping symbols, and FIRST and FOLLOW sets.
///
/// ```
/// use forkline_table::{Analysis, Grammar};
///
/// let grammar: Grammar = "S -> A b; A -> a | ε".parse()?;
/// let analysis = Analysis::new(&grammar);
/// let first: Vec<_> = analysis.first(grammar.start()).map(|t| grammar.name(t)).collect();
/// assert_eq!(first, ["b", "a"]);
/// assert!(analysis.is_nullable(grammar.nonterminal_named("A").unwrap()));
/// # Ok::<(), forkline_table::GrammarError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Analysis {
    grammar: Grammar,
    nullable: Vec<bool>,
    productive: Vec<bool>,
    reachable: Vec<bool>,
    // Parsing needs none of the rest, so each waits for its first use.
    looping: OnceLock<Vec<bool>>,
    sets: OnceLock<Sets>,
}

#[derive(Clone, Debug)]
struct Sets {
    pool: SetPool,
    first: Vec<SetId>,
    follow: Vec<SetId>,
}

impl Analysis {
    /// Analyses a grammar.
    pub fn new(grammar: &Grammar) -> Self {
        let productive = derives::productive(grammar);
        Self {
            grammar: grammar.clone(),
            nullable: derives::nullable(grammar),
            reachable: derives::reachable(grammar, |rule| {
                derives::is_productive_rule(grammar, &productive, rule)
            }),
            productive,
            looping: OnceLock::new(),
            sets: OnceLock::new(),
        }
    }

    /// Whether it derives the empty word, which no terminal does.
    #[inline]
    pub fn is_nullable(&self, symbol: impl Into<Symbol>) -> bool {
        matches!(symbol.into(), Symbol::Nonterminal(id) if self.nullable[id.index()])
    }

    /// Whether it derives some string of terminals.
    pub fn is_productive(&self, nonterminal: NonterminalId) -> bool {
        self.productive[nonterminal.index()]
    }

    /// Whether the start symbol leads to it through rules that derive something.
    pub fn is_reachable(&self, nonterminal: NonterminalId) -> bool {
        self.reachable[nonterminal.index()]
    }

    /// Whether some sentence's derivation uses the rule. Tables hold only such rules.
    pub fn is_useful(&self, rule: RuleId) -> bool {
        self.is_reachable(self.grammar.rule(rule).lhs()) && self.is_productive_rule(rule)
    }

    /// Whether it derives itself alone, `A ⇒+ A`, so that an input can have infinitely many derivations.
    pub fn is_looping(&self, nonterminal: NonterminalId) -> bool {
        self.looping()[nonterminal.index()]
    }

    /// Whether any nonterminal [is looping](Self::is_looping). This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn has_loops(&self) -> bool {
        self.looping().contains(&true)
    }

    fn looping(&self) -> &[bool] {
        let looping = || derives::looping(&self.grammar, &self.nullable);
        self.looping.get_or_init(looping)
    }

    /// The terminals that begin the strings of terminals it derives, ascending.
    pub fn first(
        &self,
        nonterminal: NonterminalId,
    ) -> impl ExactSizeIterator<Item = TerminalId> + Clone + '_ {
        self.first_bits(nonterminal).iter().map(TerminalId::new)
    }

    /// The terminals that come right after it in the derivation of some sentence, ascending;
    /// `$end` if it can come last.
    pub fn follow(
        &self,
        nonterminal: NonterminalId,
    ) -> impl ExactSizeIterator<Item = TerminalId> + Clone + '_ {
        self.follow_bits(nonterminal).iter().map(TerminalId::new)
    }

    /// Works out FIRST and FOLLOW now, within the limit on memory. Otherwise their first use does,
    /// with no limit; they can take a bit for each pair of a nonterminal and a terminal.
    pub fn prepare_sets(&self, limits: Limits) -> Result<(), LimitError> {
        if self.sets.get().is_none() {
            let sets = Sets::new(self, Budget::new(&limits))?;
            self.sets.get_or_init(|| sets);
        }
        Ok(())
    }

    pub(crate) fn first_bits(&self, nonterminal: NonterminalId) -> Bits<'_> {
        let sets = self.sets();
        sets.pool.get(sets.first[nonterminal.index()])
    }

    pub(crate) fn follow_bits(&self, nonterminal: NonterminalId) -> Bits<'_> {
        let sets = self.sets();
        sets.pool.get(sets.follow[nonterminal.index()])
    }

    fn is_productive_rule(&self, rule: RuleId) -> bool {
        derives::is_productive_rule(&self.grammar, &self.productive, rule)
    }

    fn sets(&self) -> &Sets {
        let unlimited = || Sets::new(self, Budget::UNLIMITED).expect("there is no limit");
        self.sets.get_or_init(unlimited)
    }
}

impl Sets {
    fn new(analysis: &Analysis, budget: Budget) -> Result<Self, LimitError> {
        let mut pool = SetPool::new();
        let first = first_sets(analysis, &mut pool, budget)?;
        let follow = follow_sets(analysis, &first, &mut pool, budget)?;
        Ok(Self {
            pool,
            first,
            follow,
        })
    }
}
