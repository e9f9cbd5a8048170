//! The one grammar model that every notation lowers to.

mod augmented;
pub mod body;
mod builder;
mod checks;
mod choice;
pub mod conventions;
mod draft;
mod ignored;
mod lexer;
mod regular;
mod rule;
mod symbols;
mod tool;

use std::sync::Arc;

pub use builder::GrammarBuilder;
pub(crate) use checks::repeated_rule;
use conventions::Conventions;
pub(crate) use draft::Draft;
pub use lexer::{Effect, LexerAlternative, LexerAtom, LexerRules, ModeChange, Product};
pub use regular::{Regular, Repetition};
pub use rule::{Operator, Rule};
pub use symbols::{Associativity, Nonterminal, Pattern, Precedence, Shape, Terminal};
pub use tool::Tool;

use crate::{ConflictCounts, Diagnostic, NonterminalId, Notation, RuleId, Symbol, TerminalId};

/// A context-free grammar, with its added start rule. Cloning is cheap.
///
/// Methods that take an id expect one of this grammar, and panic like a slice on any other.
///
/// ```
/// use forkline_table::{Grammar, RuleId};
///
/// let grammar = Grammar::read("S -> a S b | ε")?;
/// let rule = grammar.rule(RuleId::new(1));
/// let names: Vec<&str> = rule.rhs().iter().map(|&symbol| grammar.name(symbol)).collect();
/// assert_eq!((rule.lhs(), names), (grammar.start(), vec!["a", "S", "b"]));
/// # Ok::<(), forkline_table::GrammarError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Grammar(Arc<Draft>);

impl Grammar {
    /// The notation that it was read from; `None` for a grammar that was built in code.
    pub fn notation(&self) -> Option<Notation> {
        self.0.notation
    }

    /// What its notation takes for granted. This is outside the compatibility promise.
    #[doc(hidden)]
    #[inline]
    pub fn conventions(&self) -> Conventions {
        self.0.conventions
    }

    /// Its lexer, if it has one that takes no notice of the parser. This is outside the compatibility
    /// promise.
    #[doc(hidden)]
    pub fn lexer_rules(&self) -> Option<&LexerRules> {
        self.0.lexer.as_deref()
    }

    /// Whether this is the empty nonterminal that trees show as the token `EOF`. This is outside the
    /// compatibility promise.
    #[doc(hidden)]
    pub fn is_end_token(&self, id: NonterminalId) -> bool {
        self.0.conventions.has_end_token_in_trees && self.0.end_token == Some(id.into())
    }

    /// The start symbol as written: the right side of rule 0.
    pub fn start(&self) -> NonterminalId {
        self.0.start
    }

    /// What is legal but doubtful in the grammar.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// Every terminal, `$end` first.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = TerminalId> + Clone + use<> {
        (0..self.0.terminals.len()).map(TerminalId::new)
    }

    /// Every nonterminal, `S'` first.
    pub fn nonterminals(&self) -> impl ExactSizeIterator<Item = NonterminalId> + Clone + use<> {
        (0..self.0.nonterminals.len()).map(NonterminalId::new)
    }

    /// Every rule, rule 0 first.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = RuleId> + Clone + use<> {
        (0..self.0.rules.len()).map(RuleId::new)
    }

    /// One terminal.
    #[inline]
    pub fn terminal(&self, id: TerminalId) -> &Terminal {
        &self.0.terminals[id.index()]
    }

    /// One nonterminal.
    #[inline]
    pub fn nonterminal(&self, id: NonterminalId) -> &Nonterminal {
        &self.0.nonterminals[id.index()]
    }

    /// One rule.
    #[inline]
    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.0.rules[id.index()]
    }

    /// A symbol's name. A literal terminal is named by its text, without quotes.
    pub fn name(&self, symbol: impl Into<Symbol>) -> &str {
        match symbol.into() {
            Symbol::Terminal(id) => self.terminal(id).name(),
            Symbol::Nonterminal(id) => self.nonterminal(id).name(),
        }
    }

    /// The first terminal with this name or, failing that, this alias.
    pub fn terminal_named(&self, name: &str) -> Option<TerminalId> {
        let by_name = self.terminals().find(|&id| self.name(id) == name);
        by_name.or_else(|| {
            self.terminals()
                .find(|&id| self.terminal(id).alias() == Some(name))
        })
    }

    /// The nonterminal with this name.
    pub fn nonterminal_named(&self, name: &str) -> Option<NonterminalId> {
        self.nonterminals().find(|&id| self.name(id) == name)
    }

    /// Yacc's `error` terminal, which no text matches, if the grammar has it.
    pub fn error_terminal(&self) -> Option<TerminalId> {
        self.0.error_terminal
    }

    /// The conflicts that `%expect` and `%expect-rr` declare. As in Bison, to declare one sort is to
    /// expect none of the other.
    pub fn expected_conflicts(&self) -> Option<ConflictCounts> {
        self.0.expected_conflicts
    }

    /// Whether blanks that no terminal claims are skipped, in place of declared ignored terminals.
    pub fn skips_blanks(&self) -> bool {
        self.0.skips_blanks
    }
}
