//! Chooses the tokens of a grammar whose blanks are skipped.
//!
//! Such a grammar spells its names and numbers out of characters, in the same notation as its phrases.
//! Skipping between those would read `a b` as one name, so each becomes a terminal.

use rustc_hash::FxHashMap;

use super::regular::Regular;
use super::spelling::{Role, Spelling};
use super::syntax::{Body, Form, Node, Production, ProductionId, Syntax};
use crate::notation::ebnf::Budget;
use crate::{Diagnostic, DiagnosticKind, LimitError, Span};

/// Marks the rules that are tokens, and gives each token within another rule a production. Only the
/// `named` rules are tokens, if there are any.
pub(super) fn choose(
    syntax: &mut Syntax,
    named: &[ProductionId],
    budget: &mut Budget,
) -> Result<(), Diagnostic> {
    let (regular, count) = (Regular::new(syntax), syntax.productions.len());
    for (id, production) in syntax.productions.iter().enumerate() {
        let is_wanted = named.contains(&id) || named.is_empty() && production.is_marked;
        if is_wanted && regular.body(id).is_none() && !production.alternatives().is_empty() {
            let message = format!(
                "`{}` is not regular, so it cannot be a token",
                production.name
            );
            let fault = syntax.fault(DiagnosticKind::Unsupported, message, production.span);
            match named.is_empty() {
                true => syntax
                    .warnings
                    .push(fault.with_help("blanks are skipped in it")),
                false => return Err(fault.with_help(super::REGULAR_HELP)),
            }
        }
    }
    let over_limit = |error| Diagnostic::over_limit(error, None);
    let mut chooser = Chooser {
        spelling: Spelling::new(regular, count, budget).map_err(over_limit)?,
        syntax,
        infers: named.is_empty(),
        unnamed: FxHashMap::default(),
    };
    let is_lexical = chooser.lexical_by_case().map_err(over_limit)?;
    for (id, is_lexical) in is_lexical.into_iter().enumerate() {
        let origin = chooser.syntax.origin(chooser.syntax.productions[id].span);
        (chooser.visit(id, named.contains(&id), is_lexical))
            .map_err(|error| Diagnostic::over_limit(error, origin))?;
    }
    Ok(())
}

struct Chooser<'a> {
    syntax: &'a mut Syntax,
    spelling: Spelling<'a>,
    infers: bool,
    /// The tokens within rules, by their text.
    unnamed: FxHashMap<String, ProductionId>,
}

impl Chooser<'_> {
    /// For each production, whether the case of its name says that it is lexical. Go writes such names
    /// in lower case, and SPARQL in capitals. That counts only if the grammar bears it out.
    fn lexical_by_case(&mut self) -> Result<Vec<bool>, LimitError> {
        let cases: [fn(&str) -> bool; 2] = [
            |name| !name.contains(char::is_lowercase),
            |name| name.starts_with(char::is_lowercase),
        ];
        let mut is_lexical = vec![false; self.syntax.productions.len()];
        for has_case in cases {
            let productions = &self.syntax.productions;
            let (members, others): (Vec<_>, Vec<_>) = (0..productions.len())
                .filter(|&id| !productions[id].alternatives().is_empty())
                .partition(|&id| has_case(&productions[id].name));
            let keeps_to_members = (members.iter().flat_map(|&id| productions[id].names()))
                .all(|used| others.binary_search(&used).is_err());
            let mut holds = keeps_to_members && !others.is_empty();
            for &id in &members {
                holds = holds
                    && match self.spelling.body(id) {
                        Some(body) => !self.has_separator(&body)?,
                        None => false,
                    };
            }
            members.into_iter().for_each(|id| is_lexical[id] |= holds);
        }
        Ok(is_lexical)
    }

    /// Whether a sequence in it has a keyword, a comma or a semicolon, as no token has.
    fn has_separator(&mut self, node: &Node) -> Result<bool, LimitError> {
        for child in node.children() {
            let separates = match (&node.form, &child.form) {
                (Form::Sequence(_), Form::Text(text)) => {
                    matches!(&**text, "," | ";") || self.spelling.role(child)? == Role::Keyword
                }
                _ => self.has_separator(child)?,
            };
            if separates {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn visit(
        &mut self,
        id: ProductionId,
        is_named: bool,
        is_lexical: bool,
    ) -> Result<(), LimitError> {
        let production = &self.syntax.productions[id];
        let mut alternatives = production.alternatives().to_vec();
        if alternatives.is_empty() {
            return Ok(());
        }
        let is_lexical = is_lexical || production.is_marked;
        let is_token = match self.spelling.body(id) {
            None => false,
            Some(_) if is_named => true,
            Some(body) if !self.infers => self.is_exception(&body)?,
            // A rule that lists operators stays, since a string would win over it wherever both match.
            Some(body) if is_lexical && self.spelling.is_varied(&body) => true,
            Some(body) => self.is_token(&body)?,
        };
        if is_token {
            self.syntax.productions[id].is_token = true;
        } else {
            alternatives.iter_mut().try_for_each(|it| self.cut(it))?;
            self.syntax.productions[id].body = Body::Alternatives(alternatives);
        }
        Ok(())
    }

    fn is_token(&mut self, node: &Node) -> Result<bool, LimitError> {
        Ok(self.is_exception(node)? || self.infers && self.spelling.spells_token(node)?)
    }

    /// Whether it takes something away from one token, as `name - keyword` does.
    fn is_exception(&mut self, node: &Node) -> Result<bool, LimitError> {
        Ok(matches!(node.form, Form::Except(_)) && self.spelling.role(node)? != Role::Phrase)
    }

    /// Puts a name in the place of each token that `node` spells.
    fn cut(&mut self, node: &mut Node) -> Result<(), LimitError> {
        if matches!(node.form, Form::Text(_) | Form::Set(_) | Form::Name(_)) {
            return Ok(());
        } else if self.is_token(node)? {
            node.form = Form::Name(self.unnamed(node));
            return Ok(());
        }
        if let Form::Sequence(parts) = &mut node.form {
            let runs = self.spelling.runs(parts)?;
            if runs.len() > 1 {
                let joined = |run: &[Node]| {
                    let ends = || run.iter().map(|it| it.span);
                    let start = ends().map(Span::start).min().unwrap_or_default();
                    let end = ends().map(Span::end).max().unwrap_or_default();
                    Node::sequence(run.to_vec(), Span::new(start, end))
                };
                *parts = runs.into_iter().map(|run| joined(&parts[run])).collect();
            }
        }
        match &mut node.form {
            Form::Except(sides) => self.cut(&mut sides[0]),
            _ => node
                .children_mut()
                .iter_mut()
                .try_for_each(|it| self.cut(it)),
        }
    }

    fn unnamed(&mut self, node: &Node) -> ProductionId {
        let name = self.syntax.excerpt(node.span);
        *self.unnamed.entry(name).or_insert_with_key(|name| {
            let body = Body::Alternatives(vec![node.clone()]);
            let mut production = Production::new(name.clone(), node.span, body);
            production.is_token = true;
            self.syntax.productions.push(production);
            self.syntax.productions.len() - 1
        })
    }
}
