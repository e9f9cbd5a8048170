//! One index type for each concept.

macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The id with this index. An index past 32 bits gives an id that names nothing.
            #[inline]
            pub const fn new(index: usize) -> Self {
                Self(if index > u32::MAX as usize { u32::MAX } else { index as u32 })
            }

            /// Its place among the ids of its kind, which are dense from 0.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id_type! {
    /// A terminal of one grammar.
    TerminalId
}
id_type! {
    /// A nonterminal of one grammar.
    NonterminalId
}
id_type! {
    /// A rule of one grammar. Its index is the rule's number, unless
    /// [`Grammar::rule_number`](crate::Grammar::rule_number) says otherwise.
    RuleId
}
id_type! {
    /// A state of one table. Its index is the state's number.
    StateId
}

impl TerminalId {
    /// `$end`, the end of input.
    pub const END: Self = Self(0);
}

impl NonterminalId {
    /// The added start symbol `S'`.
    pub const ADDED_START: Self = Self(0);
}

impl RuleId {
    /// The added rule `S' → S`.
    pub const START: Self = Self(0);
}

impl StateId {
    /// The state that every parse starts in.
    pub const START: Self = Self(0);
}

impl std::fmt::Display for RuleId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl std::fmt::Display for StateId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

/// A terminal or a nonterminal. There is no third kind, so a `match` needs no wildcard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A symbol that stands for a token.
    Terminal(TerminalId),
    /// A symbol that has rules.
    Nonterminal(NonterminalId),
}

impl From<TerminalId> for Symbol {
    fn from(terminal: TerminalId) -> Self {
        Self::Terminal(terminal)
    }
}

impl From<NonterminalId> for Symbol {
    fn from(nonterminal: NonterminalId) -> Self {
        Self::Nonterminal(nonterminal)
    }
}
