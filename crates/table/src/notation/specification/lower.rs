//! Fills in the grammar: productions become nonterminals or terminals, and exceptions become rules.

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

use super::automaton::Automaton;
use super::product::{self, Exception};
use super::regular::Regular;
use super::symbols::Symbols;
use super::syntax::{Body, Form, Node, Production, ProductionId, Syntax};
use super::{REGULAR_HELP, regex};
use crate::diagnostic::{Findings, Origin};
use crate::notation::ebnf::{Budget, Child, Count, Expr, Lowering};
use crate::{
    Diagnostic, DiagnosticKind, Draft, GrammarError, LimitError, Nonterminal, NonterminalId,
    Pattern, Rule, Shape, Symbol, Terminal,
};

/// `unused` are the rules that nothing written leads to from `start`. They stay, to be warned of.
pub(super) fn lower(
    syntax: &Syntax,
    start: ProductionId,
    unused: &[ProductionId],
    has_tokens: bool,
    budget: Budget,
) -> Result<(Draft, NonterminalId), GrammarError> {
    let mut writer = Writer {
        syntax,
        regular: Regular::new(syntax),
        nullable: nullable(syntax),
        symbols: Symbols::new(has_tokens),
        lowering: Lowering::new(budget),
        references: vec![None; syntax.productions.len()],
        automata: FxHashMap::default(),
        exceptions: Vec::new(),
        is_reached: true,
    };
    let roots = || unused.iter().copied().chain([start]);
    let reached = syntax.reached([start], |it| writer.children(it));
    let kept = syntax.reached(roots(), |it| writer.children(it));

    let mut sides = FxHashMap::default();
    let mut alternatives = Vec::new();
    let own_name = |id: usize| Node::new(Form::Name(id), syntax.productions[id].span);
    for (id, production) in syntax.productions.iter().enumerate() {
        let is_rule = !production.is_token && !production.alternatives().is_empty();
        // The start symbol must be a nonterminal, so one that is a token gets a rule as well.
        if !(is_rule && kept[id] || id == start) {
            continue;
        }
        let origin = Some(syntax.origin(production.span));
        let lhs = Nonterminal::new(&production.name, Shape::Plain, origin);
        let lhs = writer.symbols.draft.add_nonterminal(lhs);
        sides.insert(id, lhs);
        if is_rule {
            writer.references[id] = Some(child(lhs));
            alternatives.extend(production.alternatives().iter().map(|it| (id, it.clone())));
        } else {
            alternatives.push((id, own_name(id)));
        }
    }
    alternatives.sort_by_key(|(_, node)| node.span.start());

    let mut errors = Findings::default();
    for (id, node) in alternatives {
        let rule = Rule::new(sides[&id], Vec::new(), Some(syntax.origin(node.span)));
        writer.is_reached = reached[id];
        match writer.expression(&node, &rule) {
            Ok(body) => (writer.lowering).add_rule(&mut writer.symbols.draft, rule, body)?,
            Err(error) if matches!(error.kind(), DiagnosticKind::Limit(_)) => Err(error)?,
            Err(error) => errors.push(error),
        }
    }
    errors.into_result()?;
    let roots = Vec::from_iter(roots().filter_map(|id| sides.get(&id).copied()));
    writer.finish(sides[&start], &roots)
}

struct Writer<'a> {
    syntax: &'a Syntax,
    regular: Regular,
    nullable: Vec<bool>,
    symbols: Symbols,
    lowering: Lowering,
    /// What the name of each production stands for, once that is known.
    references: Vec<Option<Expr>>,
    automata: FxHashMap<Automaton, Expr>,
    /// Those whose left side is not regular, each with that side.
    exceptions: Vec<(Exception, Expr)>,
    /// Whether the start symbol leads to the rule that is being written.
    is_reached: bool,
}

impl Writer<'_> {
    /// The productions that stay symbols in this one's rules, and do not go into an automaton.
    fn children(&self, production: &Production) -> Vec<ProductionId> {
        let mut names = Vec::new();
        let mut pending = Vec::from_iter(production.alternatives());
        while let Some(node) = pending.pop().filter(|_| !production.is_token) {
            match &node.form {
                Form::Name(id) => names.push(*id),
                Form::Except(sides) if self.regular.holds(node) && !self.is_list(sides) => {}
                Form::Except(sides) => pending.push(&sides[0]),
                _ => pending.extend(node.children()),
            }
        }
        names
    }

    /// Whether these are the sides of `{x}-`, which is `x+`.
    fn is_list(&self, [whole, banned]: &[Node; 2]) -> bool {
        matches!(&whole.form, Form::Repeat(item, Count::STAR)
            if banned.is_empty() && !is_nullable(item, &self.nullable))
    }

    /// Each arm is one call, which keeps the frames of this recursion small.
    fn expression(&mut self, node: &Node, rule: &Rule) -> Result<Expr, Diagnostic> {
        match &node.form {
            Form::Text(text) => Ok(child(
                self.symbols.text(text, self.syntax.origin(node.span)),
            )),
            Form::Set(set) => Ok(self.set(set, node)),
            Form::Name(id) => self.reference(*id),
            Form::Sequence(parts) => self.expressions(parts, rule).map(Expr::sequence),
            Form::Choice(branches) => self.expressions(branches, rule).map(Expr::choice),
            Form::Repeat(body, count) => self.expression(body, rule).map(|it| it.repeated(*count)),
            Form::Except(sides) if self.is_list(sides) => {
                (self.expression(&sides[0].children()[0], rule)).map(|it| it.repeated(Count::PLUS))
            }
            Form::Except(_) if !self.is_reached => Ok(self.unused(node)),
            Form::Except(sides) if self.symbols.has_tokens || !self.regular.holds(&sides[1]) => {
                Err(self.unsupported(sides))
            }
            Form::Except(sides) if self.regular.holds(&sides[0]) => self.difference(node, rule),
            Form::Except(sides) => {
                (self.expression(&sides[0], rule)).and_then(|it| self.product(node, it, rule))
            }
        }
    }

    fn set(&mut self, set: &ClassUnicode, node: &Node) -> Expr {
        let written = Some(self.syntax.excerpt(node.span));
        let written = written.filter(|it| !matches!(&**it, "…" | "..." | ".."));
        child(
            self.symbols
                .set(set, written, self.syntax.origin(node.span)),
        )
    }

    /// A terminal that matches no text, for an exception that no sentence needs.
    fn unused(&mut self, node: &Node) -> Expr {
        let (name, origin) = (
            self.syntax.excerpt(node.span),
            self.syntax.origin(node.span),
        );
        child(
            self.symbols
                .draft
                .add_terminal(Terminal::new(name, None, Some(origin))),
        )
    }

    fn expressions(&mut self, nodes: &[Node], rule: &Rule) -> Result<Vec<Expr>, Diagnostic> {
        // A plain loop, since `collect` would put a dozen more frames on the stack for each bracket.
        let mut expressions = Vec::new();
        for node in nodes {
            expressions.push(self.expression(node, rule)?);
        }
        Ok(expressions)
    }

    fn reference(&mut self, id: ProductionId) -> Result<Expr, Diagnostic> {
        if let Some(known) = &self.references[id] {
            return Ok(known.clone());
        }
        let production = &self.syntax.productions[id];
        let origin = self.syntax.origin(production.span);
        let mut terminal = Terminal::new(&production.name, None, Some(origin.clone()));
        let mut is_optional = false;
        match &production.body {
            Body::Given(given) => terminal = Terminal::clone(given),
            Body::Prose | Body::Undefined => {}
            Body::Alternatives(_) => {
                let automaton = self.automaton(&Node::new(Form::Name(id), production.span))?;
                let regex = regex::longest_match(&automaton, &mut self.lowering.budget);
                let regex = regex.map_err(|error| Diagnostic::over_limit(error, origin))?;
                let end = self.end_of_word(id, &automaton)?;
                terminal.pattern = regex.map(|regex| Pattern::Regex(regex + &end));
                is_optional = automaton.accepts(0);
            }
        }
        let reference = child(self.symbols.draft.add_terminal(terminal));
        let reference = reference.repeated(Count::between(u64::from(!is_optional), 1));
        Ok(self.references[id].insert(reference).clone())
    }

    /// For a token such as `name - "if"`, a look-ahead that keeps it from taking the `i` of `if`.
    fn end_of_word(&mut self, id: ProductionId, token: &Automaton) -> Result<String, Diagnostic> {
        let mut body = self.regular.body(id);
        while let Some(Form::Name(alias)) = body.map(|it| &it.form) {
            body = self.regular.body(*alias);
        }
        let Some(Form::Except(sides)) = body.map(|it| it.form.clone()) else {
            return Ok(String::new());
        };
        // Only what the token itself can go on with: a name without colons may end before one.
        let mut inner = ClassUnicode::new(token.extensions().flat_map(|it| it.ranges().to_vec()));
        (self.automaton(&sides[0])?.extensions()).for_each(|it| inner.intersect(&it));
        let has_blank = inner
            .iter()
            .any(|it| (it.start()..=it.end()).contains(&' '));
        Ok(match inner.ranges().is_empty() || has_blank {
            true => String::new(),
            false => format!("(?!{})", regex::class(&inner)),
        })
    }

    /// The automaton of a regular node that must match something.
    fn automaton(&mut self, node: &Node) -> Result<Automaton, Diagnostic> {
        let origin = self.syntax.origin(node.span);
        match self.regular.automaton(node, &mut self.lowering.budget) {
            Err(error) => Err(Diagnostic::over_limit(error, origin)),
            Ok(automaton) if automaton.matches_nothing() => Err(product::leaves_nothing(origin)),
            Ok(automaton) => Ok(automaton),
        }
    }

    fn unsupported(&self, [whole, banned]: &[Node; 2]) -> Diagnostic {
        let fault = |message, span| (self.syntax).fault(DiagnosticKind::Unsupported, message, span);
        if let Some(id) = self.regular.obstacle(banned) {
            let name = &self.syntax.productions[id].name;
            let message = format!("what follows `-` must be regular, and `{name}` is not");
            return fault(message, banned.span).with_help(REGULAR_HELP);
        }
        let message = "where blanks are skipped, what stands before `-` must be one token";
        fault(message.to_owned(), whole.span)
            .with_help("--token-rules names the rules that are tokens, if they are regular")
    }

    /// A helper for an exception from `whole`, which is not regular. It gets its rules at the end.
    fn product(&mut self, node: &Node, whole: Expr, rule: &Rule) -> Result<Expr, Diagnostic> {
        let origin = self.syntax.origin(node.span);
        let banned = (self
            .regular
            .automaton(&node.children()[1], &mut self.lowering.budget))
        .map_err(|error| Diagnostic::over_limit(error, origin.clone()))?;
        let mut helper = || self.lowering.new_helper(&mut self.symbols.draft, rule);
        let exception = Exception {
            result: helper(),
            whole: helper(),
            banned,
            origin,
        };
        let result = child(exception.result);
        self.exceptions.push((exception, whole));
        Ok(result)
    }

    /// An exception whose sides are both regular.
    fn difference(&mut self, node: &Node, rule: &Rule) -> Result<Expr, Diagnostic> {
        let automaton = self.automaton(node)?;
        if let Some(set) = self.regular.set(node) {
            return Ok(self.set(&set, node));
        }
        if !self.automata.contains_key(&automaton) {
            let origin = self.syntax.origin(node.span);
            let texts = self.left_linear(&automaton, rule, &origin);
            let texts = texts.map_err(|error| Diagnostic::over_limit(error, origin))?;
            self.automata.insert(automaton.clone(), texts);
        }
        Ok(self.automata[&automaton].clone())
    }

    /// Gives each state a helper for the texts that lead to it, so that the stack does not grow.
    fn left_linear(
        &mut self,
        automaton: &Automaton,
        rule: &Rule,
        origin: &Origin,
    ) -> Result<Expr, LimitError> {
        let moves = Vec::from_iter((0..automaton.len()).map(|state| automaton.moves(state)));
        let mut helpers = vec![None; moves.len()];
        for &(target, _) in moves.iter().flatten() {
            let draft = &mut self.symbols.draft;
            helpers[target].get_or_insert_with(|| self.lowering.new_helper(draft, rule));
        }
        let mut ends = Vec::from_iter(automaton.accepts(0).then_some(Expr::EMPTY));
        for (state, moves) in moves.iter().enumerate() {
            for (target, set) in moves {
                self.lowering.budget.spend(3)?;
                let last = Symbol::from(self.symbols.set(set, None, origin.clone()));
                let first = (state == 0).then(|| vec![last]);
                let later = helpers[state].map(|before| vec![before.into(), last]);
                let lhs = helpers[*target].expect("each target has a helper");
                let rule = |rhs| Rule::new(lhs, rhs, Some(origin.clone()));
                (self.symbols.draft.rules).extend(first.into_iter().chain(later).map(rule));
            }
            ends.extend(
                helpers[state]
                    .filter(|_| automaton.accepts(state))
                    .map(child),
            );
        }
        Ok(Expr::choice(ends))
    }

    fn finish(
        mut self,
        start: NonterminalId,
        roots: &[NonterminalId],
    ) -> Result<(Draft, NonterminalId), GrammarError> {
        let warnings = self.lowering.take_warnings();
        self.symbols.draft.warnings.extend(warnings);
        if self.exceptions.is_empty() {
            return Ok((self.symbols.draft, start));
        }
        let mut exceptions = Vec::new();
        for (exception, whole) in self.exceptions {
            let rule = Rule::new(exception.whole, Vec::new(), Some(exception.origin.clone()));
            (self.lowering).add_rule(&mut self.symbols.draft, rule, whole)?;
            exceptions.push(exception);
        }
        product::add_all(exceptions, &mut self.symbols, &mut self.lowering.budget)?;
        let start = product::drop_originals(&mut self.symbols.draft, start, roots);
        Ok((self.symbols.draft, start))
    }
}

fn child(symbol: impl Into<Symbol>) -> Expr {
    Expr::Child(Child::kept(symbol))
}

/// For each production, whether it may match the empty text.
fn nullable(syntax: &Syntax) -> Vec<bool> {
    let count = syntax.productions.len();
    let mut users = vec![Vec::new(); count];
    for (id, production) in syntax.productions.iter().enumerate() {
        let mut names = production.names();
        names.sort_unstable();
        names.dedup();
        names.into_iter().for_each(|used| users[used].push(id));
    }
    let (mut nullable, mut pending) = (vec![false; count], Vec::from_iter(0..count));
    while let Some(id) = pending.pop() {
        let mut alternatives = syntax.productions[id].alternatives().iter();
        if !nullable[id] && alternatives.any(|it| is_nullable(it, &nullable)) {
            nullable[id] = true;
            pending.append(&mut users[id]);
        }
    }
    nullable
}

fn is_nullable(node: &Node, nullable: &[bool]) -> bool {
    match &node.form {
        Form::Text(_) | Form::Set(_) => false,
        Form::Name(id) => nullable[*id],
        Form::Sequence(parts) => parts.iter().all(|it| is_nullable(it, nullable)),
        Form::Choice(branches) => branches.iter().any(|it| is_nullable(it, nullable)),
        Form::Repeat(body, count) => count.min == 0 || is_nullable(body, nullable),
        Form::Except(sides) => !sides[1].is_empty() && is_nullable(&sides[0], nullable),
    }
}
