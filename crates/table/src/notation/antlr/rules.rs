//! The parser's rules, with their names resolved and their operators found.

use rustc_hash::FxHashMap;

use super::characters;
use super::syntax::{Alternative, Atom, Definition, File, Kind, Word};
use super::vocabulary::Vocabulary;
use crate::diagnostic::{Findings, Origin};
use crate::grammar::{Operator, Regular};
use crate::notation::ebnf::{Budget, Child, Count, Expr};
use crate::spelling::Speller;
use crate::{
    Diagnostic, DiagnosticKind, Draft, GrammarError, Limits, Nonterminal, NonterminalId, Rule,
    Shape, Symbol, TerminalId,
};

/// An alternative, before its body is spelt out as plain rules.
#[derive(Clone, Debug)]
pub(super) struct WrittenRule {
    /// It has no right side yet.
    pub(super) rule: Rule,
    /// All but the operands, if the rule is an [`Operator`].
    pub(super) body: Expr,
}

fn definitions(file: &File) -> impl Iterator<Item = &Definition> {
    file.rules.iter().filter(|rule| !rule.name.is_token())
}

/// Visits the atoms of the parser's rules, and the members of those that have some.
fn for_each_atom(file: &File, mut visit: impl FnMut(&Atom)) {
    let alternatives = definitions(file).flat_map(|rule| &rule.alternatives);
    for element in alternatives.flat_map(|alternative| &alternative.elements) {
        element.for_each_atom(&mut |atom| match atom {
            Atom::Not(members, _) => members.iter().for_each(&mut visit),
            _ => visit(atom),
        });
    }
}

/// Adds the tokens that only the parser names. A separate lexer must have a rule for each literal.
pub(super) fn add_tokens(
    file: &File,
    has_lexer: bool,
    vocabulary: &mut Vocabulary,
    draft: &mut Draft,
) -> Result<(), GrammarError> {
    for name in &file.tokens {
        vocabulary.declare(name, draft);
    }
    let known = Vec::from_iter(draft.terminals.iter().map(|it| it.name.clone()));
    let mut speller = Speller::new(known.iter().map(String::as_str));
    let (mut errors, mut warnings) = (Findings::default(), Findings::default());
    for_each_atom(file, |atom| match atom {
        Atom::Name(name) if !name.is_token() || name.text == "EOF" => {}
        Atom::Name(name) => {
            if has_lexer && !vocabulary.names.contains_key(&name.text) {
                let message = format!("the lexer makes no token `{}`", name.text);
                let warning = name.fault(DiagnosticKind::Undefined, message);
                warnings.push(warning.suggesting(speller.nearest(&name.text)));
            }
            vocabulary.declare(name, draft);
        }
        Atom::Literal(word) => match characters::text(word, &mut warnings) {
            Ok(text) if vocabulary.literals.contains_key(&text) => {}
            Ok(_) if has_lexer && file.kind == Kind::Parser => {
                let message = format!("the lexer has no rule that is just {}", word.text);
                let error = word.fault(DiagnosticKind::Undefined, message);
                errors.push(error.with_help("add one to the lexer, or name the token here"));
            }
            Ok(text) => vocabulary.add_literal(text, &word.origin, draft),
            Err(error) => errors.push(error),
        },
        Atom::Range(word, _) | Atom::Set(word) => {
            let message = "a set of characters stands only in a rule of the lexer";
            let error = word.fault(DiagnosticKind::Syntax, message);
            errors.push(error.with_help("the name of such a rule starts with a capital"));
        }
        Atom::Not(..) => {}
    });
    draft.warnings.extend(warnings.into_vec());
    errors.into_result()
}

/// Adds a nonterminal for each rule, and gives every alternative in order.
///
/// `EOF` is a nonterminal with an empty rule, which the table reduces only at the end of the input. So
/// it can stand anywhere and any number of times, and the input needs no token for it.
pub(super) fn resolve(
    file: &File,
    vocabulary: &Vocabulary,
    draft: &mut Draft,
    limits: Limits,
) -> Result<Vec<WrittenRule>, GrammarError> {
    let mut add = |name: &Word| {
        let origin = Some(name.origin.clone());
        draft.add_nonterminal(Nonterminal::new(&name.text, Shape::Plain, origin))
    };
    let named = definitions(file).map(|rule| (rule.name.text.as_str(), add(&rule.name)));
    let (mut nonterminals, mut end) = (FxHashMap::from_iter(named), None);
    for_each_atom(file, |atom| match atom {
        Atom::Name(name) if name.text == "EOF" && end.is_none() => {
            end = Some(Rule::new(add(name), Vec::new(), Some(name.origin.clone())));
        }
        _ => {}
    });
    nonterminals.extend(end.as_ref().map(|rule| ("EOF", rule.lhs)));
    draft.end_token = end.as_ref().map(|rule| rule.lhs.into());
    let is_seen = |id: &TerminalId| !draft.terminals[id.index()].ignored;
    let tokens = (1..draft.terminals.len()).map(TerminalId::new);
    let mut resolver = Resolver {
        vocabulary,
        tokens: tokens.filter(is_seen).collect(),
        speller: Speller::new(definitions(file).map(|rule| rule.name.text.as_str())),
        nonterminals,
        budget: Budget::new(limits),
        errors: Findings::default(),
    };
    let mut rules = Vec::from_iter(definitions(file).flat_map(|rule| resolver.definition(rule)));
    rules.extend(end.map(|rule| WrittenRule {
        rule,
        body: Expr::EMPTY,
    }));
    resolver.errors.into_result().map(|()| rules)
}

struct Resolver<'a> {
    vocabulary: &'a Vocabulary,
    /// What `.` matches.
    tokens: Vec<TerminalId>,
    nonterminals: FxHashMap<&'a str, NonterminalId>,
    speller: Speller<'a>,
    budget: Budget,
    errors: Findings,
}

impl Resolver<'_> {
    fn definition(&mut self, definition: &Definition) -> Vec<WrittenRule> {
        let (name, alternatives) = (&definition.name.text, &definition.alternatives);
        let lhs = self.nonterminals[name.as_str()];
        let operands = |Alternative { elements, .. }: &Alternative| {
            [elements.first(), elements.last()].map(|end| {
                elements.len() > 1
                    && matches!(end, Some(Regular::Atom(Atom::Name(it))) if it.text == *name)
            })
        };
        let is_left_recursive = alternatives.iter().any(|it| operands(it)[0]);
        let precedences = (1..=alternatives.len() as u32).rev();
        let resolve = |(alternative, precedence): (&Alternative, u32)| {
            let [has_left, has_right] = operands(alternative).map(|has| has && is_left_recursive);
            let groups_left = has_left && !alternative.is_right_associative;
            let mut rule = Rule::new(lhs, Vec::new(), Some(alternative.origin.clone()));
            rule.alias.clone_from(&alternative.label);
            rule.labels = alternative.element_labels.as_slice().into();
            rule.operator = Operator {
                precedence: has_left.then_some(precedence),
                operand: has_right.then_some(precedence + u32::from(groups_left)),
            };
            let elements = &alternative.elements;
            let inner = &elements[usize::from(has_left)..elements.len() - usize::from(has_right)];
            let body = Expr::Sequence(self.exprs(inner));
            WrittenRule { rule, body }
        };
        alternatives.iter().zip(precedences).map(resolve).collect()
    }

    fn exprs(&mut self, elements: &[Regular<Atom>]) -> Vec<Expr> {
        let mut exprs = Vec::with_capacity(elements.len());
        for element in elements {
            exprs.push(self.expr(element));
        }
        exprs
    }

    fn expr(&mut self, element: &Regular<Atom>) -> Expr {
        match element {
            Regular::Atom(atom) => self.atom(atom),
            Regular::Sequence(parts) => Expr::Sequence(self.exprs(parts)),
            Regular::Choice(branches) => Expr::Choice(self.exprs(branches)),
            Regular::Repeat(body, times) => {
                let count = Count {
                    min: (!times.is_optional).into(),
                    max: (!times.is_unbounded).then_some(1),
                };
                match times.is_greedy {
                    true => Expr::Repeat(self.expr(body).into(), count),
                    false => Expr::Lazy(self.expr(body).into(), count),
                }
            }
        }
    }

    fn atom(&mut self, atom: &Atom) -> Expr {
        let resolved = match atom {
            Atom::Not(members, origin) => self.all_but(members, origin),
            _ => self.symbol(atom).map(Child::kept).map(Expr::Child),
        };
        resolved.unwrap_or_else(|error| {
            self.errors.push(error);
            Expr::EMPTY
        })
    }

    fn all_but(&mut self, members: &[Atom], origin: &Origin) -> Result<Expr, Diagnostic> {
        let within = self.budget.spend(self.tokens.len());
        within.map_err(|error| Diagnostic::over_limit(error, origin.clone()))?;
        let mut excluded = Vec::new();
        for member in members {
            if let Atom::Name(name) = member
                && !name.is_token()
            {
                return Err(name.fault(DiagnosticKind::Syntax, "`~` takes tokens, and no rule"));
            }
            excluded.push(self.symbol(member)?);
        }
        excluded.sort_unstable();
        let tokens = self.tokens.iter().map(|&id| Symbol::from(id));
        let others = tokens.filter(|token| excluded.binary_search(token).is_err());
        let others = Vec::from_iter(others.map(Child::kept));
        if others.is_empty() {
            let message = "there is no token that this could match";
            return Err(Diagnostic::new(
                DiagnosticKind::Useless,
                message,
                origin.clone(),
            ));
        }
        Ok(Expr::Any(others))
    }

    fn symbol(&mut self, atom: &Atom) -> Result<Symbol, Diagnostic> {
        match atom {
            Atom::Name(name) => match self.nonterminals.get(name.text.as_str()) {
                Some(&id) => Ok(id.into()),
                None if name.is_token() => Ok(self.vocabulary.names[&name.text].into()),
                None => {
                    let message = format!("there is no rule `{}`", name.text);
                    let error = name.fault(DiagnosticKind::Undefined, message);
                    Err(error.suggesting(self.speller.nearest(&name.text)))
                }
            },
            Atom::Literal(word) => {
                let text = characters::text(word, &mut Findings::default())?;
                Ok(self.vocabulary.literals[&text].into())
            }
            _ => unreachable!("`add_tokens` has refused sets, and `~` does not nest"),
        }
    }
}
