//! Bounds on the work that a grammar or an input can ask for.

/// One thing that is bounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes of one input.
    InputSize,
    /// Depth of brackets in one rule or terminal.
    Nesting,
    /// The largest count in a repetition such as `x~3..500`.
    Repetition,
    /// Symbols in all rules, once repetitions, options and templates are spelt out.
    GrammarSize,
    /// Depth of templates that use templates.
    TemplateDepth,
    /// Depth of files that import files.
    ImportDepth,
    /// Bytes of the scanner's automata.
    ScannerSize,
    /// Backtracking steps for one match of a terminal with look-around or back-references.
    Backtracking,
    /// States of a canonical LR(1) table.
    Lr1States,
    /// Steps spent on spelling out what a forest shares, such as loops, beyond eight times its size.
    Expansion,
    /// Bytes of a table, or of one parse's stack graph and forest.
    Memory,
}

impl Limit {
    const COUNT: usize = Self::Memory as usize + 1;

    /// The most that this limit can be raised to: offsets are 31-bit, and readers recurse.
    pub fn ceiling(self) -> u64 {
        match self {
            Self::InputSize => (1 << 31) - 1,
            Self::Nesting | Self::TemplateDepth | Self::ImportDepth => Limits::new().get(self),
            _ => u64::MAX,
        }
    }
}

impl std::fmt::Display for Limit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::InputSize => "input size",
            Self::Nesting => "grammar nesting",
            Self::Repetition => "repetition count",
            Self::GrammarSize => "grammar size",
            Self::TemplateDepth => "template depth",
            Self::ImportDepth => "import depth",
            Self::ScannerSize => "scanner size",
            Self::Backtracking => "regex backtracking",
            Self::Lr1States => "LR(1) states",
            Self::Expansion => "forest expansion",
            Self::Memory => "memory",
        })
    }
}

/// A value for each [`Limit`].
///
/// ```
/// use forkline_table::{Limit, Limits};
///
/// let limits = Limits::new().with(Limit::Memory, 200 << 20);
/// assert!(limits.check(Limit::Memory, 300 << 20).is_err());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits([u64; Limit::COUNT]);

impl Limits {
    /// The defaults, which lie well above real use.
    pub fn new() -> Self {
        let mut values = [0; Limit::COUNT];
        values[Limit::InputSize as usize] = 1 << 30;
        values[Limit::Nesting as usize] = 200;
        values[Limit::Repetition as usize] = 10_000;
        values[Limit::GrammarSize as usize] = 5_000_000;
        values[Limit::TemplateDepth as usize] = 64;
        values[Limit::ImportDepth as usize] = 64;
        values[Limit::ScannerSize as usize] = 256 << 20;
        values[Limit::Backtracking as usize] = 1_000_000;
        values[Limit::Lr1States as usize] = 500_000;
        values[Limit::Expansion as usize] = 5_000_000;
        values[Limit::Memory as usize] = 4 << 30;
        Self(values)
    }

    /// Sets one limit, to no more than its [ceiling](Limit::ceiling).
    #[must_use]
    pub fn with(mut self, limit: Limit, value: u64) -> Self {
        self.0[limit as usize] = value.min(limit.ceiling());
        self
    }

    /// The value of one limit.
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    /// Fails if `needed` is more than the limit allows.
    pub fn check(&self, limit: Limit, needed: u64) -> Result<(), LimitError> {
        let allowed = self.get(limit);
        if needed > allowed {
            Err(LimitError {
                limit,
                allowed,
                needed,
            })
        } else {
            Ok(())
        }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

/// A [`Limit`] was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the limit on {limit} is {allowed}, and this needs at least {needed}")]
pub struct LimitError {
    limit: Limit,
    allowed: u64,
    needed: u64,
}

impl LimitError {
    /// The error for work that needs `needed` where `allowed` is the most there is.
    pub fn new(limit: Limit, allowed: u64, needed: u64) -> Self {
        Self {
            limit,
            allowed,
            needed,
        }
    }

    /// Which limit.
    pub fn limit(&self) -> Limit {
        self.limit
    }

    /// The limit's value.
    pub fn allowed(&self) -> u64 {
        self.allowed
    }

    /// How much had been asked for when the work stopped.
    pub fn needed(&self) -> u64 {
        self.needed
    }
}
