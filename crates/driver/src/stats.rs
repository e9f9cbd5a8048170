//! How much work a parse took.

use forkline_table::{StateId, TerminalId};

/// Counts of work and size. They are the same on every machine, though not in every release.
///
/// ```
/// # use forkline::{Grammar, Parser};
/// let parser = Parser::new(&Grammar::read("S -> S a | a")?)?;
/// let stats = parser.recognize("aaa")?;
/// assert_eq!(stats.tokens(), 3);
/// assert!(stats.fast_steps() > 0);
/// # Ok::<(), forkline::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    pub(crate) tokens: u64,
    pub(crate) fast_steps: u64,
    pub(crate) general_steps: u64,
    pub(crate) stack_nodes: u64,
    pub(crate) stack_edges: u64,
    pub(crate) edge_visits: u64,
    pub(crate) forest_nodes: u64,
    pub(crate) forest_alternatives: u64,
    pub(crate) forest_bytes: u64,
    /// Whether a token was left out for one with the same terminal and end, and an earlier start.
    pub(crate) has_left_out_tokens: bool,
    pub(crate) forks: Vec<(StateId, TerminalId, u64)>,
}

impl Stats {
    /// The tokens read; where tokenisations differ, the places at which one ends.
    pub fn tokens(&self) -> u64 {
        self.tokens
    }

    /// Shifts and reductions on the deterministic path. For a grammar without a scanner, mostly the
    /// transitions of an automaton that takes all of a character's steps at once.
    pub fn fast_steps(&self) -> u64 {
        self.fast_steps
    }

    /// Shifts and reductions off it: on the general path, or while looking ahead at a fork.
    pub fn general_steps(&self) -> u64 {
        self.general_steps
    }

    /// The share of all steps that took the deterministic path, from 0 to 1.
    pub fn fast_share(&self) -> f64 {
        match self.fast_steps + self.general_steps {
            0 => 1.0,
            all => self.fast_steps as f64 / all as f64,
        }
    }

    /// Stack graph nodes that the general path made. The deterministic path makes none.
    pub fn stack_nodes(&self) -> u64 {
        self.stack_nodes
    }

    /// Stack graph edges that the general path made.
    pub fn stack_edges(&self) -> u64 {
        self.stack_edges
    }

    /// How often a reduction went down an edge: the measure that is cubic at worst. Under ANTLR's choice,
    /// the steps of comparing branches count too.
    pub fn edge_visits(&self) -> u64 {
        self.edge_visits
    }

    /// Forest nodes stored, with tokens and those of branches that died. A grammar without a scanner mostly
    /// has one for each character, and the nodes under them are made when they are asked for.
    pub fn forest_nodes(&self) -> u64 {
        self.forest_nodes
    }

    /// Alternatives of packed nodes, stored or implied. A node of the deterministic path needs none.
    pub fn forest_alternatives(&self) -> u64 {
        self.forest_alternatives
    }

    /// The forest's size in memory.
    pub fn forest_bytes(&self) -> u64 {
        self.forest_bytes
    }

    /// How often each conflict forked, most first. Empty unless
    /// [`Run::count_forks`](crate::Run::count_forks) asked for it.
    pub fn forks(&self) -> impl ExactSizeIterator<Item = (StateId, TerminalId, u64)> + '_ {
        self.forks.iter().copied()
    }
}
