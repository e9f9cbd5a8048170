//! Grammars put together in code.

mod lower;

use crate::{
    Associativity, Diagnostic, DiagnosticKind, Grammar, GrammarError, Limits, Pattern, Terminal,
};

/// Puts a [`Grammar`] together in code.
///
/// Symbols are named by strings, and may be used before they are defined. A name with rules is a
/// nonterminal. Punctuation such as `+` is a literal terminal by itself; a word must be defined, so
/// that a misspelt one is an error. Every error comes from [`build`](Self::build).
///
/// ```
/// use forkline_table::Grammar;
///
/// let grammar = Grammar::builder()
///     .rule("sum", ["sum", "+", "sum"]).alias("add")
///     .rule("sum", ["-", "sum"]).precedence_of("NEGATION")
///     .rule("sum", ["NUMBER"])
///     .left(["+"])
///     .right(["NEGATION"])
///     .regex("NUMBER", "[0-9]+")
///     .ignore(r"\s+")
///     .build()?;
/// assert_eq!(grammar.name(grammar.start()), "sum");
/// # Ok::<(), forkline_table::GrammarError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct GrammarBuilder {
    rules: Vec<NamedRule>,
    terminals: Vec<Terminal>,
    /// The precedence levels, loosest first.
    levels: Vec<(Associativity, Vec<String>)>,
    latest: Option<Part>,
    start: Option<String>,
    limits: Limits,
    misuses: Vec<Diagnostic>,
}

#[derive(Clone, Debug, Default)]
struct NamedRule {
    lhs: String,
    rhs: Vec<String>,
    alias: Option<String>,
    precedence_of: Option<String>,
    priority: i32,
    weight: Option<f64>,
}

/// What was added last, and so what `priority` and its like speak of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    Rule,
    Terminal,
}

impl Grammar {
    /// Starts a grammar that is put together in code.
    pub fn builder() -> GrammarBuilder {
        GrammarBuilder::default()
    }
}

impl GrammarBuilder {
    /// Adds a rule; `[]` makes an empty one. Rules are numbered from 1 as they are added.
    pub fn rule<'s>(mut self, lhs: &str, rhs: impl IntoIterator<Item = &'s str>) -> Self {
        self.rules.push(NamedRule {
            lhs: lhs.to_owned(),
            rhs: rhs.into_iter().map(str::to_owned).collect(),
            ..NamedRule::default()
        });
        self.latest = Some(Part::Rule);
        self
    }

    /// Starts from this nonterminal rather than from that of the first rule.
    pub fn start(mut self, name: &str) -> Self {
        self.start = Some(name.to_owned());
        self
    }

    /// Defines a terminal that matches `text`, and is named by it.
    pub fn literal(self, text: &str) -> Self {
        self.terminal(text, Pattern::Literal(text.to_owned()))
    }

    /// Defines a terminal by a regular expression, which is compiled when a parser is built.
    pub fn regex(self, name: &str, regex: &str) -> Self {
        self.terminal(name, Pattern::Regex(regex.to_owned()))
    }

    /// Defines a terminal by any pattern.
    pub fn terminal(self, name: &str, pattern: Pattern) -> Self {
        self.with_terminal(Terminal::new(name, Some(pattern), None))
    }

    /// Defines terminals that match no text, since their tokens come from your own lexer.
    pub fn declare<'s>(self, names: impl IntoIterator<Item = &'s str>) -> Self {
        let terminals = names
            .into_iter()
            .map(|name| Terminal::new(name, None, None));
        terminals.fold(self, Self::with_terminal)
    }

    /// Skips text that matches `regex` between tokens. Nothing else is skipped, not even spaces.
    pub fn ignore(self, regex: &str) -> Self {
        let pattern = Pattern::Regex(regex.to_owned());
        let mut terminal = Terminal::new(format!("/{regex}/"), Some(pattern), None);
        terminal.ignored = true;
        self.with_terminal(terminal)
    }

    /// Adds a level of operators that group to the left and bind tighter than those before.
    pub fn left<'s>(self, names: impl IntoIterator<Item = &'s str>) -> Self {
        self.level(Associativity::Left, names)
    }

    /// Adds a level of operators that group to the right and bind tighter than those before.
    pub fn right<'s>(self, names: impl IntoIterator<Item = &'s str>) -> Self {
        self.level(Associativity::Right, names)
    }

    /// Adds a precedence level of any associativity, which binds tighter than those before.
    pub fn level<'s>(
        mut self,
        associativity: Associativity,
        names: impl IntoIterator<Item = &'s str>,
    ) -> Self {
        self.levels.push((
            associativity,
            names.into_iter().map(str::to_owned).collect(),
        ));
        self.latest = None;
        self
    }

    /// Names the nodes of the rule just added.
    pub fn alias(self, alias: &str) -> Self {
        self.amend_rule("alias", |rule| rule.alias = Some(alias.to_owned()))
    }

    /// Gives the rule just added the precedence of `name`, as Yacc's `%prec` does.
    pub fn precedence_of(self, name: &str) -> Self {
        self.amend_rule("precedence_of", |rule| {
            rule.precedence_of = Some(name.to_owned())
        })
    }

    /// Gives the rule just added a weight, which is finite and not negative.
    pub fn weight(self, weight: f64) -> Self {
        if !weight.is_finite() || weight < 0.0 {
            return self.misused(format!(
                "a weight is finite and not negative, unlike {weight}"
            ));
        }
        self.amend_rule("weight", |rule| rule.weight = Some(weight))
    }

    /// Gives the rule or the terminal just added a priority; a higher one wins.
    pub fn priority(mut self, priority: i32) -> Self {
        match (
            self.latest,
            self.rules.last_mut(),
            self.terminals.last_mut(),
        ) {
            (Some(Part::Rule), Some(rule), _) => rule.priority = priority,
            (Some(Part::Terminal), _, Some(terminal)) => terminal.priority = priority,
            _ => return self.misused("`priority` must follow a rule or a terminal".to_owned()),
        }
        self
    }

    /// Keeps the literal just added from ever being read as a match of a regex terminal.
    pub fn reserved(mut self) -> Self {
        match (self.latest, self.terminals.last_mut()) {
            (Some(Part::Terminal), Some(terminal)) if terminal.literal().is_some() => {
                terminal.reserved = true
            }
            _ => return self.misused("`reserved` must follow a literal".to_owned()),
        }
        self
    }

    /// Bounds the grammar's size.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// The grammar, or everything that is wrong with it.
    pub fn build(self) -> Result<Grammar, GrammarError> {
        lower::lower(&self)
    }

    fn with_terminal(mut self, terminal: Terminal) -> Self {
        self.terminals.push(terminal);
        self.latest = Some(Part::Terminal);
        self
    }

    fn amend_rule(mut self, method: &str, amend: impl FnOnce(&mut NamedRule)) -> Self {
        match (self.latest, self.rules.last_mut()) {
            (Some(Part::Rule), Some(rule)) => amend(rule),
            _ => return self.misused(format!("`{method}` must follow a rule")),
        }
        self
    }

    fn misused(mut self, message: String) -> Self {
        self.misuses
            .push(Diagnostic::new(DiagnosticKind::Syntax, message, None));
        self
    }
}
