//! A grammar as another tool reads it. Each tool is a policy for tokens and a policy for choices.

use std::fmt;
use std::sync::Arc;

use super::conventions::{CaseFolding, Choice, Construction, Conventions, Priorities, TokenChoice};
use super::{Draft, Grammar};
use crate::notation::LarkOptions;
use crate::{Diagnostic, DiagnosticKind, GrammarError, RuleId, Symbol};

/// A parser whose one answer can be asked for, in place of every reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Tool {
    /// Lark as it comes: its Earley parser with the dynamic lexer.
    Lark,
    /// Lark with `parser="lalr"`, and so with the contextual lexer.
    LarkLalr,
    /// Bison's LALR(1) parser, or its GLR parser if the grammar has `%glr-parser`.
    Bison,
    /// ANTLR 4, with its lexer and its adaptive LL(*) parser.
    Antlr,
}

/// `Lark`, `Lark's LALR parser`, `Bison` or `ANTLR`.
impl fmt::Display for Tool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Lark => "Lark",
            Self::LarkLalr => "Lark's LALR parser",
            Self::Bison => "Bison",
            Self::Antlr => "ANTLR",
        })
    }
}

impl Tool {
    fn refuses_all_but(self, notation: &str) -> GrammarError {
        let message = format!("{self} reads only grammars in {notation} notation");
        Diagnostic::new(DiagnosticKind::Unsupported, message, None).into()
    }

    /// What becomes of a grammar's own conventions.
    fn conventions(self, own: Conventions) -> Conventions {
        match self {
            Self::Lark => Conventions {
                token_choice: TokenChoice::EachOrSkip,
                choice: Choice::PriorityThenOrder,
                ..own
            },
            Self::LarkLalr => Conventions {
                token_choice: TokenChoice::FirstInOrder,
                choice: Choice::ShiftThenPriority,
                construction: Construction::Lark,
                ..own
            },
            Self::Bison if own.forks => Conventions {
                choice: Choice::PriorityOrRejection,
                priorities: Priorities::HighestAtEachNode,
                ..own
            },
            Self::Bison => Conventions {
                choice: Choice::ShiftThenEarlierRule,
                ..own
            },
            Self::Antlr => Conventions {
                choice: Choice::Least,
                ..own
            },
        }
    }
}

impl Grammar {
    /// The grammar as `tool` reads it. A table or a parser that is built from it makes that tool's
    /// choices, so an input has one derivation or is rejected.
    ///
    /// Written rules keep their numbers. Lark and ANTLR have helper rules of their own, and Lark tells
    /// terminals apart in its own way, so take the ids of symbols from the new grammar.
    ///
    /// # Errors
    ///
    /// Lark's parsers take only a grammar in Lark's notation, without the additions to it, and refuse
    /// one with a rule that expands twice to the same symbols. ANTLR takes only a grammar in its notation.
    ///
    /// ```
    /// use forkline_table::{Grammar, Table, TableKind, Tool};
    ///
    /// let grammar = Grammar::read("%%\ns: 'i' s | 'i' s 'e' s | 'x';")?;
    /// let conflicts = |grammar| Table::new(grammar, TableKind::Lalr).map(|t| t.conflicts().count());
    /// assert_eq!(conflicts(&grammar)?, 1);
    /// assert_eq!(conflicts(&grammar.like(Tool::Bison)?)?, 0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn like(&self, tool: Tool) -> Result<Self, GrammarError> {
        self.like_with(tool, &LarkOptions::default())
    }

    /// As [`like`](Self::like), with options for Lark's parsers. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn like_with(&self, tool: Tool, options: &LarkOptions) -> Result<Self, GrammarError> {
        let plain = self.as_written();
        let mut draft = match (tool, &plain.0.written) {
            (Tool::Bison, _) => Draft::clone(&plain.0),
            (Tool::Antlr, _) => match &plain.0.alternatives {
                Some(alternatives) => alternatives.in_order(&plain.0)?,
                None => return Err(tool.refuses_all_but("its own")),
            },
            (_, Some(written)) => {
                let (draft, start) = written.compile(tool, plain.name(plain.start()), options)?;
                Arc::unwrap_or_clone(draft.finish(start)?.0)
            }
            (_, None) => return Err(tool.refuses_all_but("Lark's")),
        };
        if let Some(Symbol::Terminal(end)) = draft.end_token {
            draft.make_end_token_empty(end);
        }
        let warnings = plain.warnings().iter().filter(|it| it.holds_for_tools);
        draft.warnings = warnings.cloned().collect();
        draft.conventions = tool.conventions(plain.conventions());
        if options.regex.flags.contains('a') {
            draft.conventions.case_folding = CaseFolding::Ascii;
        }
        if options.has_basic_lexer {
            draft.conventions.token_choice = TokenChoice::FirstInOrder;
        }
        draft.like = Some((tool, plain.clone()));
        Ok(Self(Arc::new(draft)))
    }

    /// The empty rule that stands for shifting the end of input, where it may be used nowhere else.
    pub(crate) fn end_token_rule(&self) -> Option<RuleId> {
        let is_strict = self.0.like.is_some() || self.conventions().has_end_token_in_trees;
        match self.0.end_token.filter(|_| is_strict)? {
            Symbol::Nonterminal(helper) => self.nonterminal(helper).rules().first().copied(),
            Symbol::Terminal(_) => None,
        }
    }

    /// The tool whose reading it is, if it came from [`like`](Self::like).
    pub fn tool(&self) -> Option<Tool> {
        self.0.like.as_ref().map(|&(tool, _)| tool)
    }

    /// The grammar without any tool's reading. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn as_written(&self) -> &Self {
        self.0.like.as_ref().map_or(self, |(_, plain)| plain)
    }

    /// The same written symbols and rules, with every reading that its tool chooses from. This is outside
    /// the compatibility promise.
    #[doc(hidden)]
    #[must_use]
    pub fn before_choices(&self) -> Self {
        if self.conventions().choice == Choice::Least {
            // Its own helpers tell apart ways through a body that give the same tree.
            return self.as_written().clone();
        }
        let mut draft = Draft::clone(&self.0);
        draft.conventions.choice = Choice::EveryReading;
        if draft.conventions.token_choice == TokenChoice::FirstInOrder {
            draft.conventions.token_choice = TokenChoice::EachOrSkip;
        }
        Self(Arc::new(draft))
    }
}
