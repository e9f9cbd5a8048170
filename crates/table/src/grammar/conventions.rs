//! What a notation takes for granted, stated as facts of the grammar.
//!
//! Each reader fills in [`Conventions`], and all later code goes by them, never by the
//! [`Notation`](crate::Notation).
//!
//! This module is public only so that Forkline's other crates can read it. It is outside the
//! compatibility promise, and may change in any release.

use crate::{RuleId, Tool};

/// How a grammar is to be scanned, shaped and shown, where its rules do not say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conventions {
    /// What says which text a terminal stands for.
    pub terminal_text: TerminalText,
    /// Which matches become tokens, unless the caller chooses a lexer.
    pub token_choice: TokenChoice,
    /// Which readings stay.
    pub choice: Choice,
    /// How the table is constructed.
    pub construction: Construction,
    /// The tools that the grammar was written for, the likeliest first.
    pub tools: &'static [Tool],
    /// Which characters a caseless literal takes for the same.
    pub case_folding: CaseFolding,
    /// Whether a rule's name is the same with its ASCII letters in either case.
    pub has_caseless_names: bool,
    /// Whether input that names terminals may put a literal or an alias in quotes, as in `'+'`.
    pub allows_quoted_names: bool,
    /// Whether the grammar's author can declare precedence, so that it is worth suggesting.
    pub can_declare_precedence: bool,
    /// Whether states stay in the table when precedence removes every shift that leads to them.
    pub keeps_unreachable_states: bool,
    /// Whether the author's tool forks on conflicts, as Bison does under `%glr-parser`.
    pub forks: bool,
    /// Which table the author's tool builds. It counts only where the table makes that tool's choices.
    pub lr_type: LrType,
    /// How rule priorities choose among readings.
    pub priorities: Priorities,
    /// Whether the end of the input, where a rule names it, is a token in trees. It then matches
    /// nowhere else.
    pub has_end_token_in_trees: bool,
    /// Whether an alias only labels an alternative, so that the author's tool prints the rule's name.
    pub aliases_are_labels: bool,
    /// What shaped trees call the nodes of a nonterminal.
    pub node_names: NodeNames,
    /// When a literal is shown in quotes.
    pub literal_quotes: LiteralQuotes,
    /// What stands between the symbols of a sentential form.
    pub symbol_spacing: SymbolSpacing,
}

impl Conventions {
    /// The conventions of a grammar that is built in code. A reader states where it differs.
    pub const DEFAULT: Self = Self {
        terminal_text: TerminalText::Defined,
        token_choice: TokenChoice::LongestIfAnyRegex,
        choice: Choice::EveryReading,
        construction: Construction::Textbook,
        tools: &[],
        case_folding: CaseFolding::Unicode,
        has_caseless_names: false,
        allows_quoted_names: false,
        can_declare_precedence: true,
        keeps_unreachable_states: false,
        forks: false,
        lr_type: LrType::Lalr,
        priorities: Priorities::HighestSum,
        has_end_token_in_trees: false,
        aliases_are_labels: false,
        node_names: NodeNames::Nonterminal,
        literal_quotes: LiteralQuotes::WhereUnclear,
        symbol_spacing: SymbolSpacing::Spaced,
    };
}

/// What says which text a terminal stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TerminalText {
    /// The grammar defines its terminals, and takes no file of them.
    Defined,
    /// A terminal stands for its own name, unless a file of terminals defines it.
    OwnName,
    /// The grammar was written for a separate lexer. Names stand in for its tokens, unless a file
    /// of terminals defines them.
    SeparateLexer,
}

/// Which matches at one offset become tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenChoice {
    /// The longest match.
    Longest,
    /// The match of each terminal.
    Each,
    /// `Longest` if some terminal is a regex, and otherwise `Each`.
    LongestIfAnyRegex,
    /// The first terminal that matches, by [`LexerPlace`], of those that have an action and those
    /// that are ignored. This is Lark's contextual lexer.
    FirstInOrder,
    /// The match of each terminal, and skipping each ignored match is one more choice. This is Lark's
    /// dynamic lexer.
    EachOrSkip,
}

/// Where a terminal stands in a lexer that tries terminals in order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LexerPlace {
    /// The lower is tried first.
    pub place: u32,
    /// Whether its whole pattern has the flag for any case.
    pub is_caseless: bool,
    /// Whether the lexer has it at all.
    pub is_kept: bool,
    /// Whether it is tried even in a state that has no action for it.
    pub is_always_tried: bool,
}

/// Which readings stay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// All.
    EveryReading,
    /// The table keeps one action in each cell: the shift, or else the earliest rule.
    ShiftThenEarlierRule,
    /// The table keeps one action in each cell: the shift, or else the rule of the highest priority.
    /// A tie between rules is an error.
    ShiftThenPriority,
    /// The reading that priorities prefer. If several are left, the input is rejected.
    PriorityOrRejection,
    /// At each node, priorities decide, then the order of [`Expansion`]s, and then the order in which
    /// Lark's Earley parser finds the readings.
    PriorityThenOrder,
    /// The derivation whose [choices](crate::Rule::choices), read from left to right, are least.
    Least,
}

impl Choice {
    /// Whether it is made in the table, and not in the forest.
    pub fn is_in_table(self) -> bool {
        matches!(self, Self::ShiftThenEarlierRule | Self::ShiftThenPriority)
    }
}

/// How far a table groups the operators of left-recursive rules. Where it does at all, it may still leave
/// readings in which an operator follows an operand that could have taken it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    /// There are no operators, or their precedence is lifted.
    None,
    /// Some state serves operands of different precedence, and allows the loosest.
    Partial,
    /// Each state serves operands of one precedence.
    Operands,
}

/// How a table is constructed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construction {
    /// From the useful rules, with exact lookaheads.
    Textbook,
    /// As by Lark: rules that derive nothing take part, and some LALR(1) lookaheads are larger.
    Lark,
}

/// One of the plain rules that a tool makes of a written rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expansion {
    /// The rule of the nonterminal itself.
    pub written: RuleId,
    /// The same rule, or else a rule of the helper that is all of its right side.
    pub rule: RuleId,
}

/// Which characters a caseless literal takes for the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CaseFolding {
    /// Unicode's simple case folding, by which `k` matches the Kelvin sign too.
    Unicode,
    /// Only `A` to `Z` and `a` to `z`.
    Ascii,
}

/// Which table the author's tool builds, as Bison's `%define lr.type` says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LrType {
    /// LALR(1).
    Lalr,
    /// IELR(1), which parses as canonical LR(1) does, with fewer states.
    Ielr,
    /// Canonical LR(1).
    Canonical,
}

/// How rule priorities choose among readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Priorities {
    /// The trees with the highest sum of priorities win.
    HighestSum,
    /// A rule loses to one of a higher priority for the same nonterminal and stretch of input. A
    /// rule without a priority is not compared.
    HighestAtEachNode,
}

/// What shaped trees call the nodes of a nonterminal, where the rule has no alias.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeNames {
    /// The nonterminal's whole name.
    Nonterminal,
    /// The name up to any `{`, so that the instance `list{item}` goes by its template, `list`.
    Template,
}

/// When a literal is shown in quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LiteralQuotes {
    /// Always, since a bare word is a name.
    Always,
    /// Only where it could be taken for something else.
    WhereUnclear,
}

/// What stands between the symbols of a sentential form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolSpacing {
    /// A space, as in `a S b`.
    Spaced,
    /// Nothing, as in `aSb`.
    Adjacent,
}
