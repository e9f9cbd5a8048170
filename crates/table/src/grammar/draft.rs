//! A grammar while a reader fills it in.

use std::sync::Arc;

use super::LexerRules;
use super::conventions::Conventions;
use crate::analysis::useless_diagnostics;
use crate::notation::{Alternatives, Written};
use crate::{
    ConflictCounts, Diagnostic, Grammar, GrammarError, Nonterminal, NonterminalId, Notation, Rule,
    RuleId, Shape, Symbol, Terminal, TerminalId, Tool,
};

/// The parts of a grammar. Index 0 of each list is taken from the start by `$end`, `S'` and rule 0.
#[derive(Clone, Debug)]
pub(crate) struct Draft {
    pub(crate) notation: Option<Notation>,
    pub(crate) conventions: Conventions,
    pub(crate) terminals: Vec<Terminal>,
    pub(crate) nonterminals: Vec<Nonterminal>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) start: NonterminalId,
    /// The number that stands before the first rule in the text.
    pub(crate) written_first_number: Option<usize>,
    /// The number of `S' → S`, if that rule was written.
    pub(crate) start_rule_number: Option<usize>,
    pub(crate) error_terminal: Option<TerminalId>,
    /// What stands for the end of input in the rules that name it: an empty helper, or a terminal.
    pub(crate) end_token: Option<Symbol>,
    pub(crate) expected_conflicts: Option<ConflictCounts>,
    pub(crate) skips_blanks: bool,
    pub(crate) warnings: Vec<Diagnostic>,
    /// A Lark grammar's definitions.
    pub(crate) written: Option<Arc<Written>>,
    /// An ANTLR grammar's.
    pub(crate) alternatives: Option<Arc<Alternatives>>,
    /// It cuts text into tokens, in place of the terminals' patterns.
    pub(crate) lexer: Option<Arc<LexerRules>>,
    /// The tool whose reading of a grammar this is, and that grammar.
    pub(crate) like: Option<(Tool, Grammar)>,
}

impl Draft {
    pub(crate) fn new(notation: Option<Notation>, conventions: Conventions) -> Self {
        Self {
            notation,
            conventions,
            terminals: vec![Terminal::new("$end", None, None)],
            nonterminals: vec![Nonterminal::new("", Shape::Plain, None)],
            rules: vec![Rule::new(NonterminalId::ADDED_START, Vec::new(), None)],
            start: NonterminalId::ADDED_START,
            written_first_number: None,
            start_rule_number: None,
            error_terminal: None,
            end_token: None,
            expected_conflicts: None,
            skips_blanks: false,
            warnings: Vec::new(),
            written: None,
            alternatives: None,
            lexer: None,
            like: None,
        }
    }

    pub(crate) fn add_terminal(&mut self, terminal: Terminal) -> TerminalId {
        self.terminals.push(terminal);
        TerminalId::new(self.terminals.len() - 1)
    }

    pub(crate) fn add_nonterminal(&mut self, nonterminal: Nonterminal) -> NonterminalId {
        self.nonterminals.push(nonterminal);
        NonterminalId::new(self.nonterminals.len() - 1)
    }

    /// Replaces the terminal `end` in all rules by an empty helper, whose rule comes last.
    pub(crate) fn make_end_token_empty(&mut self, end: TerminalId) {
        let Terminal {
            name,
            origin,
            precedence,
            ..
        } = self.terminals[end.index()].clone();
        let mut helper = Nonterminal::new(name, Shape::Helper, origin.clone());
        helper.rules.push(RuleId::new(self.rules.len()));
        let helper = self.add_nonterminal(helper);
        for rule in &mut self.rules {
            let last_terminal = rule
                .rhs
                .iter()
                .rfind(|it| matches!(it, Symbol::Terminal(_)));
            if last_terminal == Some(&end.into()) && std::mem::take(&mut rule.infers_precedence) {
                rule.precedence = precedence;
            }
            for symbol in rule.rhs.iter_mut().filter(|symbol| **symbol == end.into()) {
                *symbol = helper.into();
            }
        }
        self.rules.push(Rule::new(helper, Vec::new(), origin));
        self.end_token = Some(helper.into());
    }

    /// Completes rule 0, numbers the rules and checks the whole.
    pub(crate) fn finish(mut self, start: NonterminalId) -> Result<Grammar, GrammarError> {
        self.start = start;
        if self.start_rule_number.is_none() {
            self.rules[0].rhs = vec![start.into()];
            self.nonterminals[0].name = self.unused_primed_name(start);
        }
        self.number_rules();
        self.mark_ignored();
        let mut grammar = super::Grammar(Arc::new(self));
        let useless = useless_diagnostics(&grammar)?;
        let draft = Arc::get_mut(&mut grammar.0).expect("nothing else holds a new grammar");
        draft.warnings.extend(useless);
        Ok(grammar)
    }

    /// Puts helper rules after the written ones, and fills in what depends on the finished list.
    pub(crate) fn number_rules(&mut self) {
        self.rules
            .sort_by_key(|rule| self.nonterminals[rule.lhs.index()].shape == Shape::Helper);
        self.nonterminals.iter_mut().for_each(|it| it.rules.clear());
        for (index, rule) in self.rules.iter_mut().enumerate() {
            self.nonterminals[rule.lhs.index()]
                .rules
                .push(RuleId::new(index));
            if rule.infers_precedence {
                let last_terminal = rule.rhs.iter().rev().find_map(|symbol| match symbol {
                    Symbol::Terminal(id) => Some(&self.terminals[id.index()]),
                    Symbol::Nonterminal(_) => None,
                });
                rule.precedence = last_terminal.and_then(Terminal::precedence);
            }
        }
    }

    fn unused_primed_name(&self, start: NonterminalId) -> String {
        let mut name = format!("{}'", self.nonterminals[start.index()].name);
        while self.nonterminals.iter().any(|other| other.name == name)
            || self.terminals.iter().any(|other| other.name == name)
        {
            name.push('\'');
        }
        name
    }
}
