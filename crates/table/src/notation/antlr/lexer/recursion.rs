//! Finds the lexer's rules that call themselves before they read, which no automaton could follow.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::grammar::{LexerAlternative, LexerAtom, Regular};

/// One rule of each circle of such calls.
pub(super) fn left_recursive(rules: &[Vec<LexerAlternative>]) -> Vec<usize> {
    let nullable = nullable(rules);
    let mut graph = DiGraph::<(), ()>::new();
    for (caller, alternatives) in rules.iter().enumerate() {
        for LexerAlternative { body, .. } in alternatives {
            let mut add = |callee: usize| graph.extend_with_edges([(caller as u32, callee as u32)]);
            first_calls(body, &nullable, &mut add);
        }
    }
    let is_circle = |it: &Vec<NodeIndex>| it.len() > 1 || graph.contains_edge(it[0], it[0]);
    let circles = kosaraju_scc(&graph).into_iter().filter(is_circle);
    let firsts = circles.filter_map(|circle| circle.into_iter().min());
    firsts.map(NodeIndex::index).collect()
}

/// Whether each rule can match without reading a character.
fn nullable(rules: &[Vec<LexerAlternative>]) -> Vec<bool> {
    let mut callers = vec![Vec::new(); rules.len()];
    for (caller, alternatives) in rules.iter().enumerate() {
        for LexerAlternative { body, .. } in alternatives {
            body.for_each_atom(&mut |atom| match *atom {
                LexerAtom::Call(callee) if callers[callee].last() != Some(&caller) => {
                    callers[callee].push(caller);
                }
                _ => {}
            });
        }
    }
    let (mut nullable, mut pending) = (vec![false; rules.len()], Vec::from_iter(0..rules.len()));
    while let Some(rule) = pending.pop() {
        let mut bodies = rules[rule].iter().map(|it| &it.body);
        if !nullable[rule] && bodies.any(|body| first_calls(body, &nullable, &mut drop)) {
            nullable[rule] = true;
            pending.append(&mut callers[rule]);
        }
    }
    nullable
}

/// Visits the rules that `body` can call before it reads, and says whether it can match without reading.
fn first_calls(
    body: &Regular<LexerAtom>,
    nullable: &[bool],
    visit: &mut impl FnMut(usize),
) -> bool {
    let mut of = |part| first_calls(part, nullable, visit);
    match body {
        Regular::Atom(LexerAtom::Class(_)) => false,
        Regular::Atom(LexerAtom::End) => true,
        &Regular::Atom(LexerAtom::Call(rule)) => {
            visit(rule);
            nullable[rule]
        }
        Regular::Sequence(parts) => parts.iter().all(of),
        // Every branch is visited, also after one that can be empty.
        Regular::Choice(branches) => branches.iter().filter(|&branch| of(branch)).count() > 0,
        Regular::Repeat(body, times) => of(body) || times.is_optional,
    }
}
