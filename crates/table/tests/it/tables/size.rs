//! Big grammars need no deep stack and little memory, and explosive ones meet a limit.

use forkline_table::{Analysis, Limit, Limits, StateId, Table, TableKind};

use super::{KINDS, grammar, sizes, state_after};

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

fn build(text: &str, kind: TableKind, limit: Limit, value: u64) -> Result<Table, Limit> {
    let builder = Table::builder(&grammar(text)).kind(kind);
    let table = builder.limits(Limits::new().with(limit, value)).build();
    table.map_err(|error| error.limit())
}

#[test]
fn a_long_cycle_of_rules_fits_a_small_stack() {
    const LENGTH: usize = 5_000;
    let text = lines(LENGTH, |i| format!("n{i} -> n{}", (i + 1) % LENGTH));
    let grammar = grammar(&format!("{text}n{} -> x", LENGTH - 1));
    let work = move || {
        for table in KINDS.map(|kind| Table::new(&grammar, kind).unwrap()) {
            assert_eq!(table.states().len(), LENGTH + 2);
            assert_eq!(table.lookaheads(StateId::START).len(), LENGTH + 2);
            assert!(table.analysis().is_looping(grammar.start()));
        }
    };
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread.spawn(work).unwrap().join().unwrap();
}

#[test]
fn memory_does_not_grow_with_states_times_terminals() {
    // 10,002 states and 10,001 terminals: a bit for each cell would take 12 MB.
    let text = lines(10_000, |i| format!("list -> list word{i}")) + "list -> ε";
    let table = build(&text, TableKind::Lalr, Limit::Memory, 4 << 20).unwrap();
    assert_eq!(sizes(&table), (10_002, 0, 0));
}

/// Ukkonen's family, whose LR(0) automaton remembers which of `n` letters it has seen.
fn exponential(n: usize) -> String {
    let others = |i| lines(n - 1, |j| format!("a{i} -> t{} a{i}", (i + j + 1) % n));
    lines(n, |i| format!("s -> a{i}\n{}a{i} -> end{i}", others(i)))
}

#[test]
fn an_exponential_automaton_meets_the_memory_limit() {
    for kind in KINDS {
        let outcome = build(&exponential(30), kind, Limit::Memory, 1 << 20);
        assert_eq!(outcome.unwrap_err(), Limit::Memory);
    }
}

#[test]
fn the_limit_on_lr1_states_is_exact_and_binds_only_lr1() {
    let limited = |kind, most| build("S -> aSa | bSb | ε", kind, Limit::Lr1States, most);
    assert!(limited(TableKind::Lr1, 20).is_ok());
    assert_eq!(limited(TableKind::Lr1, 19).unwrap_err(), Limit::Lr1States);
    assert!(limited(TableKind::Lalr, 1).is_ok());
}

#[test]
fn states_with_many_predecessors_get_the_lookaheads_of_all() {
    // `x` and `y` follow every key, `z` only the first twenty.
    let text = lines(30, |i| format!("s -> key{i} word end{i}"))
        + &lines(20, |i| format!("s -> key{i} other more{i}"))
        + "word -> x | y\nother -> z";
    let table = Table::new(&grammar(&text), TableKind::Lalr).unwrap();
    for (word, stem, count) in [("x", "end", 30), ("y", "end", 30), ("z", "more", 20)] {
        let state = state_after(&table, &format!("key0 {word}"));
        let names = table.terminals(state).map(|id| table.grammar().name(id));
        assert!(names.eq((0..count).map(|i| format!("{stem}{i}"))), "{word}");
    }
}

#[test]
fn first_sets_can_be_held_to_the_memory_limit() {
    let text = lines(3_000, |i| format!("from{i} -> word{i} | from{}", i + 1));
    let analysis = Analysis::new(&grammar(&text));
    let within = |bytes| analysis.prepare_sets(Limits::new().with(Limit::Memory, bytes));
    assert_eq!(within(500_000).unwrap_err().limit(), Limit::Memory);
    assert_eq!(within(5_000_000), Ok(()));
}
