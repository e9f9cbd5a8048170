//! The options of Lark's constructor that change what a grammar means.

use crate::Rule;
use crate::grammar::Draft;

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
    /// The rules must have been expanded.
    pub(super) fn apply(self, draft: &mut Draft) {
        let change = |priority: &mut i32, times: usize| match self {
            Self::Inverted if times % 2 == 1 => *priority = priority.saturating_neg(),
            Self::Normal | Self::Inverted => {}
            Self::Ignored => *priority = 0,
        };
        for terminal in &mut draft.terminals {
            change(&mut terminal.priority, 1);
        }
        for nonterminal in &mut draft.nonterminals {
            nonterminal.has_priority &= self != Self::Ignored;
            // Lark negates each expansion's priority, but those without placeholders have one in common.
            let rules = nonterminal.expansions.iter().map(|it| it.rule.index());
            let is_plain = |rule: &Rule| rule.placeholders.is_empty();
            let sharing = rules
                .clone()
                .filter(|&it| is_plain(&draft.rules[it]))
                .count();
            for index in rules {
                let rule = &mut draft.rules[index];
                let times = if is_plain(rule) { sharing } else { 1 };
                change(&mut rule.priority, times);
            }
        }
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
