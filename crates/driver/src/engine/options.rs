//! The switches and thresholds of the accelerators.

use super::{build, cells, glr, gss, lr, pushdown, speculate, stepper};

/// No setting changes an answer, only the speed and the [`Stats`](crate::Stats). Tests lower the
/// thresholds so that short inputs reach every path, and the benchmark switches each accelerator off to
/// see what it buys. The reason for a default stands beside the code that it tunes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// The largest matrix of cells, in bytes. Speculation and unmerged levels need one; 0 switches it off.
    pub matrix_bytes: u64,
    /// Whether a shift takes the reductions that must follow it: chain rules and, in speculation, any rule.
    pub chains: bool,
    /// Whether a single branch runs as plain LR on an array.
    pub deterministic: bool,
    /// How many tokens the deterministic path reads between two checks of the limits; at least 1.
    pub tokens_between_checks: u32,
    /// The most branches of a speculative parse; 0 switches speculation off.
    pub speculative_branches: usize,
    /// After how many reductions for one token speculation asks Leo's memo; at least 1, and `u32::MAX`
    /// switches it off.
    pub leo_reductions: u32,
    /// Whether a level with several branches is first tried without merging them.
    pub unmerged: bool,
    /// Whether the general path, when it has one top, first asks the scanner for a single token.
    pub peek: bool,
    /// Whether the scanner's DFA decides bounded look-around itself.
    pub inline_lookaround: bool,
    /// Whether branches that lose under ANTLR's choice are dropped during the parse.
    pub prune: bool,
    /// How many new nodes and edges are worth a sweep; `usize::MAX` switches sweeping off.
    pub sweep_size: usize,
    /// How many duplicates in one pop make a state dense; `u64::MAX` switches edge sets off.
    pub dense_duplicates: u64,
    /// The fewest edges that are worth an edge set; at least 1.
    pub dense_edges: usize,
    /// How many nodes that await a nonterminal make a level wide; `usize::MAX` switches wide levels off.
    pub wide_nodes: usize,
    /// How many parallel edges some level must have before any is wide.
    pub wide_edges: usize,
    /// A forest node keeps its runs if they average more packed nodes than this.
    pub run_break_even: usize,
    /// About how many tokens recovery leaps over at a time, on the deterministic path; 0 switches
    /// leaps off.
    pub leap_tokens: u32,
    /// The largest cache of the pushdown automaton for grammars without a scanner, in bytes; 0 switches it off.
    pub pushdown_bytes: u32,
    /// From how many insertable terminals on recovery tries only one of each class, and remembers dead ends;
    /// `usize::MAX` switches both off.
    pub classed_terminals: usize,
}

impl Options {
    /// Every accelerator, as users get them.
    pub const TUNED: Self = Self {
        matrix_bytes: cells::MATRIX_BYTES,
        chains: true,
        deterministic: true,
        tokens_between_checks: lr::TOKENS_BETWEEN_CHECKS,
        speculative_branches: speculate::MOST_BRANCHES,
        leo_reductions: speculate::LEO_REDUCTIONS,
        unmerged: true,
        peek: true,
        inline_lookaround: true,
        prune: true,
        sweep_size: gss::FEWEST_WORTH_SWEEPING,
        dense_duplicates: glr::DENSE_DUPLICATES,
        dense_edges: glr::DENSE_EDGES,
        wide_nodes: glr::WIDE_NODES,
        wide_edges: glr::WIDE_EDGES,
        run_break_even: build::RUN_BREAK_EVEN,
        leap_tokens: stepper::LEAP_TOKENS,
        pushdown_bytes: pushdown::CACHE_BYTES,
        classed_terminals: stepper::CLASSED_TERMINALS,
    };

    /// The general path alone, edge by edge.
    pub const PLAIN: Self = Self {
        matrix_bytes: 0,
        chains: false,
        deterministic: false,
        speculative_branches: 0,
        unmerged: false,
        peek: false,
        inline_lookaround: false,
        prune: false,
        sweep_size: usize::MAX,
        dense_duplicates: u64::MAX,
        wide_nodes: usize::MAX,
        leap_tokens: 0,
        pushdown_bytes: 0,
        classed_terminals: usize::MAX,
        ..Self::TUNED
    };
}
