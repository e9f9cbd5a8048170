//! Random grammars, rich in empty rules, cycles and useless symbols, against the naive reference.

use std::collections::BTreeMap;

use forkline_table::{Action, Analysis, Grammar, RuleId, StateId, Symbol, Table, TableKind};
use forkline_table::{TerminalId, TerminalSet};
use quickcheck::Gen;

use super::KINDS;
use super::naive::{Items, Naive, Terminals, related};

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

fn random_text(random: &mut Gen) -> String {
    let mut below = |n: usize| *random.choose(&Vec::from_iter(0..n)).unwrap();
    let nonterminals = &["S", "A", "B", "C"][..1 + below(4)];
    let symbols = [nonterminals, &["a", "b", "c"][..1 + below(3)]].concat();
    let mut text = String::new();
    for lhs in nonterminals {
        for _ in 0..1 + below(3) {
            let rhs: Vec<&str> = (0..below(4))
                .map(|_| symbols[below(symbols.len())])
                .collect();
            text += &format!("{lhs} -> {}\n", rhs.join(" "));
        }
    }
    text
}

fn for_random_grammars(check: impl Fn(&Grammar, &str)) {
    let mut random = Gen::from_size_and_seed(10, setting("FORKLINE_SEED", 1));
    let mut left = setting("FORKLINE_CASES", 150);
    while left > 0 {
        let text = random_text(&mut random);
        match text.parse() {
            Ok(grammar) => check(&grammar, &text),
            Err(error) => assert!(error.to_string().contains("derives nothing"), "{text}"),
        }
        left -= 1;
    }
}

fn items_of(table: &Table, state: StateId) -> Items {
    let items = table.lookaheads(state).into_iter();
    let pairs = items.map(|(item, set)| ((item.rule(), item.dot()), set.iter().collect()));
    pairs.collect()
}

#[test]
fn analysis_equals_naive_fixpoints() {
    for_random_grammars(|grammar, text| {
        let (analysis, naive) = (Analysis::new(grammar), Naive::new(grammar));
        for id in grammar.nonterminals() {
            let symbol = Symbol::from(id);
            let found = (
                [analysis.is_nullable(id), analysis.is_productive(id)],
                [analysis.is_reachable(id), analysis.is_looping(id)],
                [analysis.first(id).collect(), analysis.follow(id).collect()],
            );
            let loops = naive.derives.contains(&(symbol, symbol));
            let expected = (
                [&naive.nullable, &naive.productive].map(|set| set.contains(&symbol)),
                [naive.reachable.contains(&symbol), loops],
                [&naive.first, &naive.follow].map(|pairs| related(pairs, symbol)),
            );
            assert_eq!(found, expected, "{} in\n{text}", grammar.name(id));
        }
        let useful = grammar.rules().filter(|&rule| analysis.is_useful(rule));
        assert_eq!(useful.collect::<Vec<_>>(), naive.useful, "{text}");
    });
}

#[test]
fn lr1_equals_the_canonical_collection() {
    for_random_grammars(|grammar, text| {
        let table = Table::new(grammar, TableKind::Lr1).unwrap();
        let found = table.states().map(|state| {
            let transitions = table.transitions(state).map(|(on, to)| (on, to.index()));
            (items_of(&table, state), transitions.collect())
        });
        assert_eq!(Vec::from_iter(found), Naive::new(grammar).lr1(), "{text}");
    });
}

#[test]
fn lalr_equals_merged_lr1() {
    for_random_grammars(|grammar, text| {
        let lalr = Table::new(grammar, TableKind::Lalr).unwrap();
        let lr1 = Table::new(grammar, TableKind::Lr1).unwrap();
        let mut merged = BTreeMap::<StateId, Items>::new();
        for state in lr1.states() {
            let core = lr1.core(state);
            assert_eq!(lr1.items(state), lalr.items(core), "{text}");
            let cores = lr1.transitions(state).map(|(on, to)| (on, lr1.core(to)));
            assert!(cores.eq(lalr.transitions(core)), "{text}");
            for (item, lookaheads) in items_of(&lr1, state) {
                let items = merged.entry(core).or_default();
                items.entry(item).or_default().extend(lookaheads);
            }
        }
        let found = lalr.states().map(|state| (state, items_of(&lalr, state)));
        assert_eq!(BTreeMap::from_iter(found), merged, "{text}");
    });
}

#[test]
fn lr0_reduces_on_everything_and_slr_on_follow() {
    for_random_grammars(|grammar, text| {
        let naive = Naive::new(grammar);
        let is_used = |&id: &TerminalId| id.index() == 0 || naive.reachable.contains(&id.into());
        for kind in [TableKind::Lr0, TableKind::Slr] {
            let table = Table::new(grammar, kind).unwrap();
            for ((rule, _), found) in table.states().flat_map(|state| items_of(&table, state)) {
                let expected = if kind == TableKind::Lr0 && rule != RuleId::START {
                    grammar.terminals().filter(is_used).collect()
                } else {
                    related(&naive.follow, grammar.rule(rule).lhs().into())
                };
                assert_eq!(Vec::from_iter(found), expected, "{kind} of\n{text}");
            }
        }
    });
}

fn cell_from_items(table: &Table, items: &Items, state: StateId, on: TerminalId) -> Vec<Action> {
    let mut cell = Vec::from_iter(table.shift(state, on).map(Action::Shift));
    for (&(rule, dot), lookaheads) in items {
        if dot == table.grammar().rule(rule).rhs().len() && lookaheads.contains(&on) {
            cell.push(match rule {
                RuleId::START => Action::Accept,
                _ => Action::Reduce(rule),
            });
        }
    }
    cell
}

#[test]
fn cells_and_conflicts_follow_from_the_items() {
    for_random_grammars(|grammar, text| {
        for table in KINDS.map(|kind| Table::new(grammar, kind).unwrap()) {
            let (mut conflicts, mut shift_reduce, mut reduce_reduce) = (Vec::new(), 0, 0);
            for state in table.states() {
                let items = items_of(&table, state);
                let mut filled = Vec::new();
                for terminal in grammar.terminals() {
                    let cell = cell_from_items(&table, &items, state, terminal);
                    assert!(table.actions(state, terminal).eq(cell.clone()), "{text}");
                    let reductions = cell.iter().filter(|a| matches!(a, Action::Reduce(_)));
                    let reductions = reductions.count();
                    shift_reduce += usize::from(0 < reductions && reductions < cell.len());
                    reduce_reduce += reductions.saturating_sub(1);
                    filled.extend(cell.first().map(|_| terminal));
                    conflicts.extend(cell.get(1).map(|_| (state, terminal)));
                }
                assert!(table.terminals(state).eq(filled), "{text}");
            }
            let listed = table.conflicts().map(|c| (c.state(), c.terminal()));
            assert!(listed.eq(conflicts), "{text}");
            let (_, found_shift_reduce, found_reduce_reduce) = super::sizes(&table);
            assert_eq!(found_shift_reduce, shift_reduce, "{text}");
            assert_eq!(found_reduce_reduce, reduce_reduce, "{text}");
        }
    });
}

#[test]
fn viable_prefixes_are_shortest_ways_to_their_states() {
    for_random_grammars(|grammar, text| {
        let table = Table::new(grammar, TableKind::Lr1).unwrap();
        for state in table.states() {
            let prefix = table.viable_prefix(state);
            let reached = prefix
                .iter()
                .try_fold(StateId::START, |from, on| match *on {
                    Symbol::Terminal(id) => table.shift(from, id),
                    Symbol::Nonterminal(id) => table.goto(from, id),
                });
            assert_eq!(reached, Some(state), "{text}");
            assert_eq!(table.symbol(state), prefix.last().copied(), "{text}");
            for (_, target) in table.transitions(state) {
                assert!(table.viable_prefix(target).len() <= prefix.len() + 1);
                assert!(table.predecessors(target).contains(&state), "{text}");
            }
        }
    });
}

#[test]
fn sources_make_up_the_lookaheads() {
    for_random_grammars(|grammar, text| {
        let table = Table::new(grammar, TableKind::Lalr).unwrap();
        for state in table.states().skip(1) {
            let kernel = table.kernel(state).into_iter();
            for ((_, lookaheads), (_, sources)) in kernel.zip(table.lookahead_sources(state)) {
                let union: Terminals = sources.iter().flat_map(|s| s.terminals().iter()).collect();
                assert_eq!(&TerminalSet::from_iter(union), lookaheads, "{text}");
            }
        }
    });
}
