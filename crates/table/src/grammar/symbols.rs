//! Terminals and nonterminals.

use super::choice::is_choice_of_strings;
use super::conventions::{Expansion, LexerPlace};
use crate::diagnostic::Origin;
use crate::{Location, NonterminalId, RuleId};

/// The text that a terminal matches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pattern {
    /// Exactly this text.
    Literal(String),
    /// This text in any case.
    CaselessLiteral(String),
    /// A regular expression in the syntax of the `regex` crate, with look-around and back-references.
    Regex(String),
}

impl Pattern {
    /// Whether it is a string or a choice of strings, and so can be a reserved word.
    #[doc(hidden)]
    pub fn lists_its_spellings(&self) -> bool {
        match self {
            Self::Literal(_) | Self::CaselessLiteral(_) => true,
            Self::Regex(source) => is_choice_of_strings(source),
        }
    }
}

/// How operators of one precedence level group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Associativity {
    /// `%left`: reduce.
    Left,
    /// `%right`: shift.
    Right,
    /// `%nonassoc`: neither, so the input is rejected.
    NonAssociative,
    /// `%precedence`: the conflict stays.
    Unspecified,
}

impl Associativity {
    /// What a precedence line declares, given its directive without the `%`.
    pub(crate) fn of_directive(name: &str) -> Option<Self> {
        match name {
            "left" => Some(Self::Left),
            "right" => Some(Self::Right),
            "nonassoc" => Some(Self::NonAssociative),
            "precedence" => Some(Self::Unspecified),
            _ => None,
        }
    }
}

/// A place in the precedence declarations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Precedence {
    pub(crate) level: u32,
    pub(crate) associativity: Associativity,
}

impl Precedence {
    /// A higher level, declared later, binds tighter.
    pub fn level(self) -> u32 {
        self.level
    }

    /// What happens between equal levels.
    pub fn associativity(self) -> Associativity {
        self.associativity
    }
}

/// A symbol that stands for a token.
#[derive(Clone, Debug)]
pub struct Terminal {
    pub(crate) name: String,
    pub(crate) alias: Option<String>,
    pub(crate) pattern: Option<Pattern>,
    /// The regex as written, if its loops were rewritten to end where Python's do.
    pub(crate) written_regex: Option<String>,
    pub(crate) priority: i32,
    pub(crate) precedence: Option<Precedence>,
    pub(crate) ignored: bool,
    pub(crate) ignored_rule: Option<NonterminalId>,
    pub(crate) reserved: bool,
    pub(crate) lexer_place: LexerPlace,
    pub(crate) tool_name: Option<String>,
    pub(crate) origin: Option<Origin>,
}

impl Terminal {
    pub(crate) fn new(
        name: impl Into<String>,
        pattern: Option<Pattern>,
        origin: Option<Origin>,
    ) -> Self {
        Self {
            name: name.into(),
            alias: None,
            pattern,
            written_regex: None,
            priority: 0,
            precedence: None,
            ignored: false,
            ignored_rule: None,
            reserved: false,
            lexer_place: LexerPlace::default(),
            tool_name: None,
            origin,
        }
    }

    /// Its name; for a literal, its text.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its other spelling, as in Yacc's `%token LE "<="`.
    pub fn alias(&self) -> Option<&str> {
        self.alias.as_deref()
    }

    /// What it matches. `$end` and terminals that are only declared match no text.
    ///
    /// An ANTLR lexer goes by its rules, which can say more than a pattern. The pattern then leaves out
    /// modes, and matches in which a rule calls itself.
    pub fn pattern(&self) -> Option<&Pattern> {
        self.pattern.as_ref()
    }

    /// Its text, if its pattern is a string, caseless or not. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn literal(&self) -> Option<&str> {
        match self.pattern()? {
            Pattern::Literal(text) | Pattern::CaselessLiteral(text) => Some(text),
            Pattern::Regex(_) => None,
        }
    }

    /// Whether its name is its literal text. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn is_anonymous(&self) -> bool {
        self.literal() == Some(self.name())
    }

    /// A regex with the same language whose loops are lazy only where the author's are, if its
    /// [pattern](Self::pattern) is not that. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn written_regex(&self) -> Option<&str> {
        self.pattern.as_ref().and(self.written_regex.as_deref())
    }

    /// Of two matches of one length, the higher priority wins.
    pub fn priority(&self) -> i32 {
        self.priority
    }

    /// Its declared precedence.
    pub fn precedence(&self) -> Option<Precedence> {
        self.precedence
    }

    /// Whether the scanner skips what it matches.
    pub fn is_ignored(&self) -> bool {
        self.ignored
    }

    /// The nonterminal that derives its text, if it stands for an `%ignore rule`. It then has that
    /// rule's name, and no pattern. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn ignored_rule(&self) -> Option<NonterminalId> {
        self.ignored_rule
    }

    /// Whether its text is never read as a match of a regex terminal.
    pub fn is_reserved(&self) -> bool {
        self.reserved
    }

    /// Where it stands in a lexer that tries terminals in order. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn lexer_place(&self) -> LexerPlace {
        self.lexer_place
    }

    /// What the grammar's tool calls it, as Lark calls a comma `COMMA`. This is outside the compatibility
    /// promise.
    #[doc(hidden)]
    pub fn tool_name(&self) -> &str {
        self.tool_name.as_deref().unwrap_or(&self.name)
    }

    /// Where it is defined or first used.
    pub fn location(&self) -> Option<Location> {
        self.origin.as_ref().map(Origin::location)
    }
}

/// How a nonterminal's nodes show in trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// As they are.
    Plain,
    /// Lark's `_rule`: the children take the node's place.
    Inlined,
    /// Lark's `?rule`: an only child takes the node's place, unless the rule has an alias.
    InlinedIfSingle,
    /// Made to spell out a repetition or an option; inlined even in raw trees.
    Helper,
}

/// A symbol that has rules.
#[derive(Clone, Debug)]
pub struct Nonterminal {
    pub(crate) name: String,
    pub(crate) shape: Shape,
    pub(crate) rules: Vec<RuleId>,
    pub(crate) expansions: Vec<Expansion>,
    pub(crate) keeps_tokens: bool,
    pub(crate) has_priority: bool,
    pub(crate) is_noignore: bool,
    pub(crate) is_ignored: bool,
    pub(crate) origin: Option<Origin>,
}

impl Nonterminal {
    pub(crate) fn new(name: impl Into<String>, shape: Shape, origin: Option<Origin>) -> Self {
        Self {
            name: name.into(),
            shape,
            rules: Vec::new(),
            expansions: Vec::new(),
            keeps_tokens: false,
            has_priority: false,
            is_noignore: false,
            is_ignored: false,
            origin,
        }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How it shows in trees.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// Its rules in order, useless ones too.
    pub fn rules(&self) -> &[RuleId] {
        &self.rules
    }

    /// Whether a Lark grammar gives it a priority, even 0. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn has_priority(&self) -> bool {
        self.has_priority
    }

    /// Whether it has Lark's `!`. A helper is as the rule that it spells out. This is outside the
    /// compatibility promise.
    #[doc(hidden)]
    pub fn keeps_tokens(&self) -> bool {
        self.keeps_tokens
    }

    /// Whether nothing is skipped between its children. A helper is as the rule that it spells out.
    /// This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn is_noignore(&self) -> bool {
        self.is_noignore
    }

    /// Whether only ignored text uses it. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn is_ignored(&self) -> bool {
        self.is_ignored
    }

    /// In a grammar that Lark has expanded, its plain rules in Lark's order. This is outside the
    /// compatibility promise.
    #[doc(hidden)]
    pub fn expansions(&self) -> &[Expansion] {
        &self.expansions
    }
}
