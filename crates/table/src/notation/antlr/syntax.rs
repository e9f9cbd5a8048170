//! One `.g4` file as it is written.

use crate::diagnostic::Origin;
use crate::grammar::Regular;
use crate::grammar::body::Label;
use crate::{Diagnostic, DiagnosticKind};

/// A name, the value of an option, or the source of a literal or a set with its quotes or brackets.
#[derive(Clone, Debug)]
pub(super) struct Word {
    pub(super) text: String,
    pub(super) origin: Origin,
}

impl Word {
    pub(super) fn fault(&self, kind: DiagnosticKind, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(kind, message, self.origin.clone())
    }

    /// Tokens and the lexer's rules start with a capital.
    pub(super) fn is_token(&self) -> bool {
        self.text.starts_with(char::is_uppercase)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Combined,
    Lexer,
    Parser,
}

#[derive(Clone, Debug)]
pub(super) struct File {
    pub(super) kind: Kind,
    pub(super) name: Word,
    /// `tokenVocab`.
    pub(super) vocabulary: Option<Word>,
    /// `caseInsensitive`.
    pub(super) is_caseless: bool,
    pub(super) imports: Vec<Word>,
    pub(super) tokens: Vec<Word>,
    pub(super) channels: Vec<Word>,
    pub(super) modes: Vec<Word>,
    pub(super) rules: Vec<Definition>,
    /// The code outside the rules.
    pub(super) code: Vec<Code>,
    pub(super) warnings: Vec<Diagnostic>,
}

impl File {
    /// Whether another file has the lexer. A combined grammar can leave it to its `tokenVocab` too.
    pub(super) fn is_only_parser(&self) -> bool {
        let has_lexer_rules = self.rules.iter().any(|rule| rule.name.is_token());
        self.kind == Kind::Parser
            || self.kind == Kind::Combined && self.vocabulary.is_some() && !has_lexer_rules
    }
}

/// A rule of the parser or of the lexer.
#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub(super) name: Word,
    pub(super) is_fragment: bool,
    /// `None` for the default mode.
    pub(super) mode: Option<String>,
    /// Its own `caseInsensitive`.
    pub(super) is_caseless: Option<bool>,
    pub(super) alternatives: Vec<Alternative>,
    pub(super) code: Vec<Code>,
}

/// An outermost alternative.
#[derive(Clone, Debug)]
pub(super) struct Alternative {
    /// Without their labels, and without code.
    pub(super) elements: Vec<Regular<Atom>>,
    /// Each atom is one position.
    pub(super) element_labels: Vec<Label>,
    pub(super) label: Option<String>,
    pub(super) is_right_associative: bool,
    pub(super) commands: Vec<Command>,
    pub(super) origin: Origin,
}

/// A lexer's command, such as `pushMode(STRING)`.
#[derive(Clone, Debug)]
pub(super) struct Command {
    pub(super) name: Word,
    pub(super) argument: Option<Word>,
}

#[derive(Clone, Debug)]
pub(super) enum Atom {
    /// A rule, a token or `EOF`.
    Name(Word),
    Literal(Word),
    /// `'a'..'z'`.
    Range(Word, Word),
    /// `[a-z]`.
    Set(Word),
    /// `~(…)`, or with no members `.`.
    Not(Vec<Atom>, Origin),
}

/// Something in the language of a generated parser.
#[derive(Clone, Debug)]
pub(super) struct Code {
    pub(super) kind: CodeKind,
    pub(super) origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CodeKind {
    /// An action of the parser, or a block such as `@header`.
    Action,
    Predicate,
    LexerAction,
    /// A block of members that takes over the making of tokens.
    LexerOverride,
    SuperClass,
}
