//! The options of Lark's constructor that change what a grammar means.

/// The default is what [`Grammar::like`](crate::Grammar::like) takes.
#[derive(Clone, Debug, Default)]
pub struct LarkOptions {
    /// The start symbols, in place of the grammar's own.
    ///
    /// Lark's LALR parser has one table for them all. If there are several, rule `i` of the new start
    /// symbol is therefore a terminal that matches no text, and then symbol `i`. Its Earley parser
    /// starts from the first, and the others only keep their terminals in the lexer.
    pub starts: Vec<String>,
    /// Whether the lexer tries every terminal in every state.
    pub has_basic_lexer: bool,
    /// The terminals that a postlexer wants in every state, whether or not a rule has them.
    pub always_tried: Vec<String>,
    /// Whether every rule is as if it had a `!`.
    pub keeps_all_tokens: bool,
    /// What becomes of the priorities of rules and terminals.
    pub priority: PriorityMode,
    /// What holds for every terminal's pattern.
    pub regex: RegexOptions,
}

/// Lark's `priority`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PriorityMode {
    /// The higher wins.
    #[default]
    Normal,
    /// The lower wins.
    Inverted,
    /// All count as 0.
    Ignored,
}

impl PriorityMode {
    pub(super) fn apply(self, priority: &mut i32) {
        *priority = match self {
            Self::Normal => *priority,
            Self::Inverted => priority.saturating_neg(),
            Self::Ignored => 0,
        };
    }
}

/// Lark's `g_regex_flags` and `regex`.
#[derive(Clone, Debug, Default)]
pub struct RegexOptions {
    /// Letters of Python's flags.
    pub flags: String,
    /// Whether patterns are for the package `regex`, in place of `re`. Its `\w`, `\s` and `\b` are
    /// Unicode's.
    pub is_for_regex_package: bool,
}
