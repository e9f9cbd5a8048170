//! The options of a table, and the steps that build it.

use std::sync::{Arc, OnceLock};

use super::lr0::Lr0;
use super::operators::Operators;
use super::rows::Transitions;
use super::states::States;
use super::stems::{StemId, Stems};
use super::{Parts, choices, lalr, lr1, precedence};
use crate::analysis::{first_sets, follow_sets};
use crate::conventions::{Choice, Grouping, LrType};
use crate::sets::{Budget, SetId, SetPool};
use crate::{
    Analysis, Grammar, LimitError, Limits, Symbol, Table, TableKind, TerminalId, TerminalSet,
};

/// The options of a [`Table`].
///
/// ```
/// use forkline_table::{Grammar, Table, TableKind};
///
/// let grammar: Grammar = "%left +\nE -> E + E | n".parse()?;
/// let settled = Table::builder(&grammar).kind(TableKind::Slr).build()?;
/// let open = Table::builder(&grammar).precedence(false).build()?;
/// assert_eq!(settled.conflict_counts().total(), 0);
/// assert_eq!(open.conflict_counts().total(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct TableBuilder {
    grammar: Grammar,
    kind: TableKind,
    precedence: bool,
    limits: Limits,
}

impl TableBuilder {
    pub(super) fn new(grammar: &Grammar) -> Self {
        Self {
            grammar: grammar.clone(),
            kind: TableKind::default(),
            precedence: true,
            limits: Limits::new(),
        }
    }

    /// The construction; LALR(1) by default. The answers of a [`Tool`](crate::Tool) that has an LR
    /// table depend on its kind, so such a tool's grammar gets that kind whatever is asked for here.
    pub fn kind(mut self, kind: TableKind) -> Self {
        self.kind = kind;
        self
    }

    /// Whether the grammar's precedence declarations settle conflicts, as they do by default.
    pub fn precedence(mut self, precedence: bool) -> Self {
        self.precedence = precedence;
        self
    }

    /// The limits on memory and on LR(1) states.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Builds the table. Conflicts are no error; only a limit is.
    pub fn build(mut self) -> Result<Table, LimitError> {
        let conventions = self.grammar.conventions();
        if conventions.choice.is_in_table() || conventions.choice == Choice::PriorityOrRejection {
            self.kind = match conventions.lr_type {
                LrType::Lalr => TableKind::Lalr,
                LrType::Ielr | LrType::Canonical => TableKind::Lr1,
            };
        }
        let analysis = Analysis::new(&self.grammar);
        let budget = Budget::new(&self.limits);
        let lr0 = Lr0::new(Stems::new(&self.grammar, &analysis), budget)?;
        let budget = budget.spend(lr0.bytes())?;
        let mut pool = SetPool::new();
        let (mut states, unfolded) = self.add_lookaheads(&lr0, &analysis, &mut pool, budget)?;
        let budget = budget.spend(states.bytes() + unfolded.as_ref().map_or(0, |t| t.bytes()))?;
        let mut transitions = unfolded.unwrap_or(lr0.transitions);
        let uses_precedence = self.precedence
            && precedence::apply(
                &self.grammar,
                &mut states,
                &mut transitions,
                &mut pool,
                budget,
            )?;
        let operators = Operators {
            grammar: &self.grammar,
            analysis: &analysis,
            stems: &lr0.stems,
            kernels: &lr0.kernels,
        };
        let grouping = match self.precedence {
            true => operators.apply(&mut states, &mut transitions, &mut pool),
            false => Grouping::None,
        };
        let uses_precedence = uses_precedence || grouping != Grouping::None;
        let has_chosen =
            choices::apply(&self.grammar, &mut states, &transitions, &mut pool, budget)?;
        // The pool, and the copies of its sets that the table keeps.
        budget.spend(2 * pool.bytes())?;
        Ok(super::Table(Arc::new(Parts {
            sets: keep_used_sets(&mut states, &pool),
            grammar: self.grammar,
            analysis,
            kind: self.kind,
            stems: lr0.stems,
            kernels: lr0.kernels,
            states,
            transitions,
            uses_precedence: uses_precedence || has_chosen,
            uses_declared_precedence: uses_precedence,
            grouping,
            conflict_counts: OnceLock::new(),
            nearest_sources: OnceLock::new(),
            predecessors: OnceLock::new(),
        })))
    }

    /// The states of this kind of table, and their transitions if those are not the LR(0) ones.
    fn add_lookaheads(
        &self,
        lr0: &Lr0,
        analysis: &Analysis,
        pool: &mut SetPool,
        budget: Budget,
    ) -> Result<(States, Option<Transitions>), LimitError> {
        let mut states = States::new();
        let by_lhs = match self.kind {
            TableKind::Lr0 => self.every_terminal(analysis, pool),
            TableKind::Slr => {
                let first = first_sets(analysis, pool, budget)?;
                follow_sets(analysis, &first, pool, budget)?
            }
            TableKind::Lalr => {
                let reads = lalr::read_sets(lr0, analysis, pool, budget)?;
                let construction = self.grammar.conventions().construction;
                let lookaheads = lalr::Lookaheads::new(lr0, &reads, construction, pool, budget)?;
                for core in lr0.transitions.states() {
                    states.push(lr0, core, |_, place| lookaheads.get(lr0, core, place));
                    budget.spend(lookaheads.bytes() + states.bytes())?;
                }
                return Ok((states, None));
            }
            TableKind::Lr1 => {
                let reads = lalr::read_sets(lr0, analysis, pool, budget)?;
                let (states, transitions) = lr1::unfold(lr0, &reads, pool, &self.limits, budget)?;
                return Ok((states, Some(transitions)));
            }
        };
        let lhs = |stem: StemId| self.grammar.rule(lr0.stems.rules(stem)[0]).lhs();
        for core in lr0.transitions.states() {
            states.push(lr0, core, |stem, _| by_lhs[lhs(stem).index()]);
            budget.spend(states.bytes())?;
        }
        Ok((states, None))
    }

    /// What LR(0) reduces each nonterminal on: `$end`, and but for `S'` every terminal in use.
    fn every_terminal(&self, analysis: &Analysis, pool: &mut SetPool) -> Vec<SetId> {
        let grammar = &self.grammar;
        let mut is_used = vec![false; grammar.terminals().len()];
        is_used[TerminalId::END.index()] = true;
        for rule in grammar.rules().filter(|&rule| analysis.is_useful(rule)) {
            for symbol in grammar.rule(rule).rhs() {
                if let Symbol::Terminal(id) = symbol {
                    is_used[id.index()] = true;
                }
            }
        }
        let all = pool.of_ascending((0..is_used.len()).filter(|&index| is_used[index]));
        let mut sets = vec![all; grammar.nonterminals().len()];
        sets[0] = pool.of_ascending([TerminalId::END.index()]);
        sets
    }
}

/// Copies out the sets that the states use, and renumbers them as indices of the result.
fn keep_used_sets(states: &mut States, pool: &SetPool) -> Vec<TerminalSet> {
    let mut renumbered = vec![None; pool.len()];
    let mut sets = Vec::new();
    for set in states.sets_mut() {
        *set = *renumbered[set.0 as usize].get_or_insert_with(|| {
            sets.push(TerminalSet::new(pool.get(*set)));
            SetId(sets.len() as u32 - 1)
        });
    }
    sets
}
