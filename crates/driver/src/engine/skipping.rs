//! Where skipping is a choice, one level has tokens from several places: those that start at once, and
//! those after ignored text. They are gathered into one group, so that the level is worked only once.

use std::collections::BTreeSet;

use forkline_table::{NonterminalId, RuleId, StateId, Symbol, Table, TerminalId};
use rustc_hash::FxHashSet;

use super::meter::Meter;
use crate::Error;
use crate::source::{Cursor, Lexeme, Offers, Skipping, Source};

/// Roughly what a visit to a vertex keeps: two small sets.
const BYTES_A_VISIT: usize = 256;

/// The stacks of a level, as a driver stores them.
pub(super) struct Stacks<'a, V> {
    pub(super) table: &'a Table,
    pub(super) tops: Vec<V>,
    /// A vertex's own number, its state, and the vertices right under it.
    pub(super) open: &'a dyn Fn(V) -> (usize, StateId, Vec<V>),
}

/// Adds the tokens after ignored text to `offers`, as far as their [`Skipping`] asks.
pub(super) fn gather<V: Copy>(
    offers: &mut Offers,
    source: &mut impl Source,
    stacks: &Stacks<'_, V>,
    meter: &mut Meter<'_>,
) -> Result<(), Error> {
    let states = Vec::from_iter(stacks.tops.iter().map(|&top| (stacks.open)(top).1));
    if offers.skipping == Skipping::UnlessOutmatched {
        return gather_longest(offers, source, &states, stacks, meter);
    }
    let terminal = |lexeme: &Lexeme| lexeme.token.terminal;
    let mut passed = BTreeSet::from_iter(offers.terminals());
    let mut places = BTreeSet::from_iter(offers.skips.iter().copied());
    let key = |lexeme: &Lexeme| (terminal(lexeme), lexeme.next);
    let mut gathered = FxHashSet::from_iter(offers.lexemes.iter().map(key));
    let mut later = Offers::default();
    while let Some(at) = places.pop_first() {
        source.offers(at, Some(&states), &mut later)?;
        meter.count_scanning(&later);
        meter.check(0)?;
        places.extend(&later.skips);
        if offers.skipping == Skipping::Always {
            // If nothing can be taken, the input is wrong at the furthest place.
            offers.skips = vec![at];
        } else if !later.lexemes.is_empty() {
            let offered = BTreeSet::from_iter(later.terminals());
            let stuck = stacks.stuck_before(&passed, &offered, meter)?;
            later
                .lexemes
                .retain(|lexeme| stuck.can_take.contains(&terminal(lexeme)));
            passed.extend(offered);
            places.retain(|_| stuck.is_still_stuck);
        }
        // A stack has room for one token between two levels, so the one that starts first stays.
        let offered = later.lexemes.len();
        later.lexemes.retain(|new| gathered.insert(key(new)));
        meter.stats.has_left_out_tokens |= later.lexemes.len() < offered;
        // Empty nodes are placed before the first token, and the likeliest to last is the latest.
        offers.lexemes.splice(..0, later.lexemes.drain(..));
    }
    offers.group_ends = vec![offers.lexemes.len()];
    Ok(())
}

/// Keeps the best tokens that can be taken here, and the best after the ignored text if that is longer.
fn gather_longest<V: Copy>(
    offers: &mut Offers,
    source: &mut impl Source,
    states: &[StateId],
    stacks: &Stacks<'_, V>,
    meter: &mut Meter<'_>,
) -> Result<(), Error> {
    let mut gathered: Vec<Lexeme> = Vec::new();
    let mut furthest = None;
    loop {
        let offered = BTreeSet::from_iter(offers.terminals());
        let can_take = stacks
            .stuck_before(&BTreeSet::new(), &offered, meter)?
            .can_take;
        offers.retain(|lexeme| can_take.contains(&lexeme.token.terminal));
        let best = offers.groups().next().unwrap_or_default();
        let is_longer = |skip: &Cursor| best.iter().all(|it| it.token.end < skip.offset);
        let skip = offers.skip().filter(is_longer);
        // A stack has room for one token between two levels, so the one that starts first stays.
        let key = |lexeme: &Lexeme| (lexeme.token.terminal, lexeme.next);
        let new = best
            .iter()
            .filter(|new| gathered.iter().all(|old| key(old) != key(new)));
        gathered.splice(..0, Vec::from_iter(new.copied()));
        let Some(at) = skip else { break };
        furthest = skip;
        source.offers(at, Some(states), offers)?;
        meter.count_scanning(offers);
    }
    (offers.group_ends, offers.skips) = (vec![gathered.len()], Vec::from_iter(furthest));
    offers.lexemes = gathered;
    Ok(())
}

/// What becomes of the stacks that could take none of the tokens so far.
#[derive(Default)]
struct StuckStacks {
    can_take: BTreeSet<TerminalId>,
    /// Whether one of them can take none of the next tokens either.
    is_still_stuck: bool,
}

/// All that matters of the part of a stack above some vertex.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Above {
    /// The terminals that it is known to take.
    takes: BTreeSet<TerminalId>,
    /// Its reductions that reach further down: how many more symbols each pops, and what it pushes.
    reductions: BTreeSet<(usize, NonterminalId)>,
}

impl<V: Copy> Stacks<'_, V> {
    /// Follows every stack down until it is known what it can take. That goes by the states' items
    /// and not by lookaheads, so that all kinds of table give the same answer.
    fn stuck_before(
        &self,
        passed: &BTreeSet<TerminalId>,
        offered: &BTreeSet<TerminalId>,
        meter: &mut Meter<'_>,
    ) -> Result<StuckStacks, Error> {
        let (mut stuck, mut seen) = (StuckStacks::default(), FxHashSet::default());
        let mut pending = Vec::from_iter(self.tops.iter().map(|&top| (top, None)));
        while let Some((vertex, above)) = pending.pop() {
            let (number, state, under) = (self.open)(vertex);
            if !seen.insert((number, above.clone())) {
                continue;
            }
            let mut above = above.unwrap_or_else(|| self.enter(Above::default(), state, 0));
            let mut pushed = FxHashSet::default();
            while let Some(&(0, lhs)) = above.reductions.first() {
                above.reductions.pop_first();
                if let Some(next) = self.table.goto(state, lhs).filter(|_| pushed.insert(lhs)) {
                    above = self.enter(above, next, 1);
                }
            }
            if !above.takes.is_disjoint(passed) {
                continue;
            }
            above.takes.retain(|terminal| offered.contains(terminal));
            if above.reductions.is_empty() {
                stuck.is_still_stuck |= above.takes.is_empty();
                stuck.can_take.append(&mut above.takes);
                continue;
            }
            let popped = above.reductions.iter().map(|&(pops, lhs)| (pops - 1, lhs));
            above.reductions = popped.collect();
            pending.extend(under.into_iter().map(|it| (it, Some(above.clone()))));
            meter.check(seen.len() * BYTES_A_VISIT)?;
        }
        Ok(stuck)
    }

    /// Adds what a state's kernel can do. It stands `height` symbols above the present vertex.
    fn enter(&self, mut above: Above, state: StateId, height: usize) -> Above {
        let (grammar, analysis) = (self.table.grammar(), self.table.analysis());
        'items: for (item, _) in self.table.kernel(state) {
            let rule = grammar.rule(item.rule());
            for &symbol in &rule.rhs()[item.dot()..] {
                match symbol {
                    Symbol::Terminal(id) => above.takes.extend([id]),
                    Symbol::Nonterminal(id) => above.takes.extend(analysis.first(id)),
                }
                if !analysis.is_nullable(symbol) {
                    continue 'items;
                }
            }
            match item.rule() {
                RuleId::START => above.takes.insert(TerminalId::END),
                _ => above.reductions.insert((item.dot() - height, rule.lhs())),
            };
        }
        above
    }
}
