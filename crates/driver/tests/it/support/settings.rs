//! The settings of the engine that the properties run under.

use forkline::{Driver, EngineOptions, Grammar, Parser, ParserBuilder};

/// A driver with its options.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Setting {
    pub(crate) name: &'static str,
    driver: Driver,
    options: EngineOptions,
}

impl Setting {
    pub(crate) fn builder(self, grammar: &Grammar) -> ParserBuilder {
        let builder = Parser::builder(grammar).driver(self.driver);
        builder.engine_options(self.options)
    }
}

/// Thresholds so low that the shortest inputs reach every accelerator.
const EAGER: EngineOptions = EngineOptions {
    tokens_between_checks: 3,
    speculative_branches: 4,
    leo_reductions: 1,
    sweep_size: 0,
    dense_duplicates: 1,
    dense_edges: 2,
    wide_nodes: 2,
    wide_edges: 1,
    run_break_even: 1,
    leap_tokens: 3,
    pushdown_bytes: 1 << 14,
    classed_terminals: 0,
    ..EngineOptions::TUNED
};

/// The reference driver first, then the engine as users get it, without any accelerator, eager, and
/// eager without each accelerator in turn.
pub(crate) fn settings() -> [Setting; 18] {
    let setting = |name, driver, options| Setting {
        name,
        driver,
        options,
    };
    let eager = |name, change: fn(&mut EngineOptions)| {
        let mut options = EAGER;
        change(&mut options);
        setting(name, Driver::Glr, options)
    };
    [
        setting("reference", Driver::Reference, EngineOptions::TUNED),
        setting("tuned", Driver::Glr, EngineOptions::TUNED),
        setting("plain", Driver::Glr, EngineOptions::PLAIN),
        eager("eager", |_| {}),
        eager("no matrix", |it| it.matrix_bytes = 0),
        eager("no chains", |it| it.chains = false),
        eager("no deterministic path", |it| it.deterministic = false),
        eager("no speculation", |it| it.speculative_branches = 0),
        eager("no Leo memo", |it| it.leo_reductions = u32::MAX),
        eager("no unmerged levels", |it| it.unmerged = false),
        eager("no pruning", |it| it.prune = false),
        eager("no peek", |it| it.peek = false),
        eager("no sweep", |it| it.sweep_size = usize::MAX),
        eager("no edge sets", |it| it.dense_duplicates = u64::MAX),
        eager("no wide levels", |it| it.wide_nodes = usize::MAX),
        eager("no leaps", |it| it.leap_tokens = 0),
        eager("no pushdown automaton", |it| it.pushdown_bytes = 0),
        eager("no classes", |it| it.classed_terminals = usize::MAX),
    ]
}
