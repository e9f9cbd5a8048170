//! Turns rules and the instances of templates into a draft.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::placeholders;
use super::program::{DefinitionId, Program, Scope, undefined};
use super::syntax::{Alternative, Definition, Name, Node, Sort, Value};
use super::terminals::{EntryId, Terminals};
use crate::conventions::{Conventions, LiteralQuotes, NodeNames, TokenChoice};
use crate::diagnostic::SourceFile;
use crate::grammar::Draft;
use crate::grammar::body::Matcher;
use crate::notation::ebnf::{Child, Expr, Lowering};
use crate::{
    Diagnostic, DiagnosticKind, GrammarError, Limit, Limits, Nonterminal, NonterminalId, Notation,
    Pattern, Rule, RuleId, Shape, Symbol, Terminal, TerminalId,
};

const CONVENTIONS: Conventions = Conventions {
    token_choice: TokenChoice::Longest,
    node_names: NodeNames::Template,
    literal_quotes: LiteralQuotes::Always,
    ..Conventions::DEFAULT
};

/// What a value stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    Child(Child),
    Template(DefinitionId),
}

/// A nonterminal, with all that the names in its alternatives depend on.
#[derive(Clone)]
pub(super) struct Context<'a> {
    pub(super) lhs: NonterminalId,
    pub(super) id: DefinitionId,
    pub(super) definition: &'a Definition,
    pub(super) arguments: FxHashMap<&'a str, Meaning>,
    /// How many templates led to it.
    depth: u64,
}

pub(super) struct Rules<'a> {
    file: &'a Arc<SourceFile>,
    limits: Limits,
    pub(super) program: &'a Program,
    scope: &'a Scope,
    pub(super) terminals: Terminals<'a>,
    pub(super) lowering: Lowering,
    pub(super) draft: Draft,
    pub(super) terminal_ids: FxHashMap<EntryId, TerminalId>,
    nonterminal_ids: FxHashMap<(DefinitionId, Vec<Meaning>), NonterminalId>,
    unwritten_instances: VecDeque<Context<'a>>,
    /// In Lark's dialect, the written rules get their right sides later, and wait here by nonterminal.
    pub(super) unexpanded: BTreeMap<NonterminalId, Unexpanded<'a>>,
}

/// A nonterminal's written rules, each with its alternative.
pub(super) struct Unexpanded<'a> {
    pub(super) context: Context<'a>,
    pub(super) rules: Vec<(RuleId, &'a Alternative)>,
}

impl<'a> Rules<'a> {
    pub(super) fn new(
        program: &'a Program,
        file: &'a Arc<SourceFile>,
        limits: Limits,
        terminals: Terminals<'a>,
        lowering: Lowering,
    ) -> Self {
        Self {
            file,
            limits,
            program,
            scope: program.scope(file),
            terminals,
            lowering,
            unexpanded: BTreeMap::new(),
            draft: Draft::new(Some(Notation::Lark), CONVENTIONS),
            terminal_ids: FxHashMap::default(),
            nonterminal_ids: FxHashMap::default(),
            unwritten_instances: VecDeque::new(),
        }
    }

    /// Adds the file's own rules in the order written, then imported ones, then templates' instances.
    pub(super) fn add_all(&mut self) -> Result<(), Diagnostic> {
        let definitions = &self.program.definitions;
        let mut ids = self.scope.definitions();
        ids.retain(|&id| {
            definitions[id].sort == Sort::Rule && definitions[id].parameters.is_empty()
        });
        let is_own = |file| Arc::ptr_eq(file, self.file);
        ids.sort_by_key(|&id| !is_own(&definitions[id].name.origin.file));
        let mut alternatives: Vec<(usize, &Alternative)> = Vec::new();
        for (place, &id) in ids.iter().enumerate() {
            alternatives.extend(definitions[id].alternatives.iter().map(|a| (place, a)));
        }
        alternatives.sort_by_key(|(_, alternative)| match &alternative.origin {
            origin if is_own(&origin.file) => origin.span.start(),
            _ => usize::MAX,
        });

        let contexts: Vec<Context> = ids
            .into_iter()
            .map(|id| self.add_nonterminal(id, Vec::new(), 0))
            .collect();
        for (place, alternative) in alternatives {
            self.add_rule(&contexts[place], alternative)?;
        }
        let ignored = self.ignored_rules(&contexts)?;
        while let Some(context) = self.unwritten_instances.pop_front() {
            for alternative in &context.definition.alternatives {
                self.add_rule(&context, alternative)?;
            }
        }
        self.draft.warnings.extend(self.lowering.take_warnings());
        for entry in 0..self.terminals.entries.len() {
            let terminal = &self.terminals.entries[entry].terminal;
            if terminal.ignored || terminal.reserved {
                self.terminal(entry);
            }
        }
        self.draft.terminals.extend(ignored);
        Ok(())
    }

    /// A terminal for each `%ignore rule`.
    fn ignored_rules(&mut self, contexts: &[Context<'a>]) -> Result<Vec<Terminal>, Diagnostic> {
        let mut terminals: Vec<Terminal> = Vec::new();
        for (node, origin) in &self.scope.ignored {
            // Any rule that is no template sees the names that a directive does.
            if let Some(value) = self.program.ignored_rule(self.scope, node)
                && let Some(context) = contexts.first()
                && let Symbol::Nonterminal(id) = self.child(context, value)?.symbol
                && terminals.iter().all(|it| it.ignored_rule != Some(id))
            {
                let name = &self.draft.nonterminals[id.index()].name;
                let mut terminal = Terminal::new(name, None, Some(origin.clone()));
                (terminal.ignored, terminal.ignored_rule) = (true, Some(id));
                terminals.push(terminal);
            }
        }
        Ok(terminals)
    }

    /// Refuses terminals that can match the empty text. As in Lark, only those count that `start`
    /// reaches; a regex that it does not reach loses its pattern, so that it cannot sway the scanner.
    pub(super) fn check_terminals(&mut self, start: NonterminalId) -> Result<(), GrammarError> {
        let [reached, _] = self
            .draft
            .reached(self.draft.ignored_rules().chain([start]));
        let mut errors = Vec::new();
        let has_blocks = self.scope.names.contains_key("_INDENT");
        for (entry_id, entry) in self.terminals.entries.iter().enumerate() {
            let Some(id) = self.terminal_ids.get(&entry_id) else {
                continue;
            };
            let terminal = &mut self.draft.terminals[id.index()];
            let is_kept = terminal.lexer_place.is_kept;
            if reached[id.index()] || is_kept || terminal.ignored || terminal.reserved {
                errors.extend(entry.check_not_empty().err());
            } else if !(has_blocks
                && is_line_end(&terminal.name)
                && entry.check_not_empty().is_ok())
            {
                terminal.pattern.take_if(|p| matches!(p, Pattern::Regex(_)));
            }
        }
        match errors.is_empty() {
            true => Ok(()),
            false => Err(GrammarError::new(errors)),
        }
    }

    fn add_nonterminal(
        &mut self,
        id: DefinitionId,
        arguments: Vec<Meaning>,
        depth: u64,
    ) -> Context<'a> {
        let definition = &self.program.definitions[id];
        let mut name = definition.name.text.clone();
        let shape = match name.starts_with('_') {
            true => Shape::Inlined,
            false if definition.inlines_single => Shape::InlinedIfSingle,
            false => Shape::Plain,
        };
        if !arguments.is_empty() {
            if !self.terminals.dialect().is_own() {
                // Lark's nodes go by the name that the template has in its own file.
                let written = &definition.name.origin;
                name = written.file.text[written.span.range()].to_owned();
            }
            let names: Vec<&str> = arguments.iter().map(|&a| self.name_of(a)).collect();
            name = format!("{name}{{{}}}", names.join(","));
        }
        let origin = Some(definition.name.origin.clone());
        let mut nonterminal = Nonterminal::new(name, shape, origin);
        nonterminal.has_priority = definition.priority.is_some();
        nonterminal.keeps_tokens =
            definition.keeps_tokens || self.terminals.dialect().keeps_all_tokens();
        nonterminal.is_noignore = self
            .scope
            .noignore
            .iter()
            .any(|it| self.scope.find(it) == Some(id));
        let lhs = self.draft.add_nonterminal(nonterminal);
        let parameters = definition.parameters.iter().map(|name| name.text.as_str());
        let context = Context {
            lhs,
            id,
            definition,
            arguments: parameters.zip(arguments.iter().copied()).collect(),
            depth,
        };
        self.nonterminal_ids.insert((id, arguments), lhs);
        context
    }

    fn name_of(&self, meaning: Meaning) -> &str {
        match meaning {
            Meaning::Template(id) => &self.program.definitions[id].name.text,
            Meaning::Child(child) => match child.symbol {
                Symbol::Terminal(id) => &self.draft.terminals[id.index()].name,
                Symbol::Nonterminal(id) => &self.draft.nonterminals[id.index()].name,
            },
        }
    }

    fn add_rule(
        &mut self,
        context: &Context<'a>,
        written: &'a Alternative,
    ) -> Result<(), Diagnostic> {
        let mut rule = Rule::new(context.lhs, Vec::new(), Some(written.origin.clone()));
        rule.alias = written.alias.as_ref().map(|alias| alias.text.clone());
        rule.priority = context.definition.priority.unwrap_or(0);
        if let Some(value) = &written.precedence {
            rule.infers_precedence = false;
            rule.precedence = self.terminals.precedence(value)?;
        }
        let body = self.expr(context, &written.body)?;
        if self.terminals.dialect().is_own() {
            rule.matcher = Matcher::for_placeholders(&body).map(Arc::new);
            return self.lowering.add_rule(&mut self.draft, rule, body);
        }
        rule.keep_body(body);
        let new = || Unexpanded {
            context: context.clone(),
            rules: Vec::new(),
        };
        let waiting = self.unexpanded.entry(context.lhs).or_insert_with(new);
        waiting
            .rules
            .push((RuleId::new(self.draft.rules.len()), written));
        self.draft.rules.push(rule);
        Ok(())
    }

    fn expr(&mut self, context: &Context, node: &Node) -> Result<Expr, Diagnostic> {
        match node {
            Node::Sequence(parts) => self.exprs(context, parts).map(Expr::sequence),
            Node::Choice(branches) => self.exprs(context, branches).map(Expr::choice),
            Node::Optional(body) => Ok(Expr::Optional(self.expr(context, body)?.into(), 0)),
            Node::Maybe(body) => {
                let body = self.expr(context, body)?;
                let placeholders = placeholders::count(&body, &self.draft);
                Ok(Expr::Optional(body.into(), placeholders))
            }
            Node::Repeat(body, count) => Ok(Expr::Repeat(self.expr(context, body)?.into(), *count)),
            Node::Value(value) => self.child(context, value).map(Expr::Child),
        }
    }

    // A plain loop, since `collect` would put a dozen more frames on the stack for each bracket.
    fn exprs(&mut self, context: &Context, nodes: &[Node]) -> Result<Vec<Expr>, Diagnostic> {
        let mut exprs = Vec::with_capacity(nodes.len());
        for node in nodes {
            exprs.push(self.expr(context, node)?);
        }
        Ok(exprs)
    }

    pub(super) fn child(&mut self, context: &Context, value: &Value) -> Result<Child, Diagnostic> {
        match self.meaning(context, value)? {
            Meaning::Child(child) => Ok(child),
            template => {
                let message = format!(
                    "the template `{}` needs its arguments",
                    self.name_of(template)
                );
                let origin = value.origin().clone();
                Err(Diagnostic::new(DiagnosticKind::Syntax, message, origin))
            }
        }
    }

    pub(super) fn meaning(
        &mut self,
        context: &Context,
        value: &Value,
    ) -> Result<Meaning, Diagnostic> {
        let mut meaning = match value {
            Value::Name(name) => self.lookup(context, name)?,
            Value::Instance(name, arguments) => self.instance(context, name, arguments)?,
            Value::Literal(literal) => {
                let entry = self.terminals.literal(literal)?;
                Meaning::Child(Child {
                    symbol: self.terminal(entry).into(),
                    dropped: literal.fragment.is_string(),
                })
            }
        };
        if let Meaning::Child(child) = &mut meaning {
            child.dropped &= !self.draft.nonterminals[context.lhs.index()].keeps_tokens;
        }
        Ok(meaning)
    }

    fn lookup(&mut self, context: &Context, name: &Name) -> Result<Meaning, Diagnostic> {
        if let Some(&argument) = context.arguments.get(name.text.as_str()) {
            return Ok(argument);
        }
        let id = self.scope.find(name).ok_or_else(|| undefined(name))?;
        Ok(if let Some(entry) = self.terminals.named(id) {
            Meaning::Child(Child {
                symbol: self.terminal(entry).into(),
                dropped: name.text.starts_with('_'),
            })
        } else if let Some(&nonterminal) = self.nonterminal_ids.get(&(id, Vec::new())) {
            Meaning::Child(Child::kept(nonterminal))
        } else {
            Meaning::Template(id)
        })
    }

    fn instance(
        &mut self,
        context: &Context,
        name: &Name,
        values: &[Value],
    ) -> Result<Meaning, Diagnostic> {
        let misuse = |fault: String| {
            let message = format!("`{}` {fault}", name.text);
            Diagnostic::new(DiagnosticKind::Syntax, message, name.origin.clone())
        };
        let Meaning::Template(id) = self.lookup(context, name)? else {
            return Err(misuse("is no template, so it takes no arguments".into()));
        };
        let (wanted, given) = (self.program.definitions[id].parameters.len(), values.len());
        if wanted != given {
            let plural = if wanted == 1 { "" } else { "s" };
            return Err(misuse(format!(
                "takes {wanted} argument{plural}, not {given}"
            )));
        }
        // As in Lark, `!` does not keep a `_TOKEN` that its rule only hands on.
        let arguments = values.iter().map(|value| match value {
            Value::Name(name) if !context.arguments.contains_key(name.text.as_str()) => {
                self.lookup(context, name)
            }
            _ => self.meaning(context, value),
        });
        let key = (id, arguments.collect::<Result<Vec<_>, _>>()?);
        if let Some(&known) = self.nonterminal_ids.get(&key) {
            return Ok(Meaning::Child(Child::kept(known)));
        }

        let over_limit = |error| Diagnostic::over_limit(error, name.origin.clone());
        let (limits, depth) = (self.limits, context.depth + 1);
        limits
            .check(Limit::TemplateDepth, depth)
            .map_err(over_limit)?;
        // An instance's name holds those of its arguments, and can double at each depth.
        let name_length = key.1.iter().map(|&a| self.name_of(a).len()).sum();
        self.lowering
            .budget
            .spend(name_length)
            .map_err(over_limit)?;
        let instance = self.add_nonterminal(id, key.1, depth);
        let child = Child::kept(instance.lhs);
        self.unwritten_instances.push_back(instance);
        Ok(Meaning::Child(child))
    }

    /// Adds the terminal with this name, if there is one, though no rule may use it.
    pub(super) fn keep_terminal(&mut self, name: &str) {
        let definition = self.scope.names.get(name);
        if let Some(entry) = definition.and_then(|&id| self.terminals.named(id)) {
            self.terminal(entry);
        }
    }

    /// A terminal joins the grammar when something first uses it.
    fn terminal(&mut self, entry: EntryId) -> TerminalId {
        *self.terminal_ids.entry(entry).or_insert_with(|| {
            let terminal = self.terminals.entries[entry].terminal.clone();
            self.draft.add_terminal(terminal)
        })
    }
}

/// Whether an indenter looks for this terminal, wherever the parse starts.
fn is_line_end(name: &str) -> bool {
    matches!(name, "_NEWLINE" | "_NL")
}
