//! A lexer that takes no notice of the parser, as ANTLR's grammars define one.

use regex_syntax::hir::ClassUnicode;

use super::regular::Regular;
use crate::TerminalId;

/// The rules of a lexer. None can call itself before it has read a character.
#[derive(Clone, Debug, Default)]
pub struct LexerRules {
    /// The alternatives of each rule, fragments included.
    pub rules: Vec<Vec<LexerAlternative>>,
    /// For each mode, the rules that are tried, in order. The lexer starts in mode 0.
    pub modes: Vec<Vec<usize>>,
}

/// What a rule matches, and what then happens unless another rule has called it.
#[derive(Clone, Debug)]
pub struct LexerAlternative {
    /// What it matches.
    pub body: Regular<LexerAtom>,
    /// What its commands come to.
    pub effect: Effect,
}

/// The smallest part of a lexer's rule.
#[derive(Clone, Debug)]
pub enum LexerAtom {
    /// One of these characters.
    Class(ClassUnicode),
    /// The end of the input.
    End,
    /// A match of the rule with this index.
    Call(usize),
}

/// What a lexer does with a match.
#[derive(Clone, Debug)]
pub struct Effect {
    /// What the text becomes.
    pub product: Product,
    /// Whether the token goes to a channel that the parser does not see, if a command says.
    pub is_hidden: Option<bool>,
    /// In the order in which they are made.
    pub mode_changes: Vec<ModeChange>,
}

/// What a match becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Product {
    /// A token.
    Token(TerminalId),
    /// Nothing.
    Skip,
    /// The start of whatever the next match becomes.
    More,
}

/// A change to the stack of modes, whose top is the current mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeChange {
    /// Replaces the top.
    Set(u32),
    /// Adds a top.
    Push(u32),
    /// Removes the top.
    Pop,
}
