//! A grammar as it was written, with its names resolved.

use std::sync::Arc;

use regex_syntax::hir::ClassUnicode;

use crate::diagnostic::{Origin, SourceFile};
use crate::notation::ebnf::Count;
use crate::{Diagnostic, DiagnosticKind, Span, Terminal};

/// An index into [`Syntax::productions`].
pub(super) type ProductionId = usize;

/// A part of a rule. The parser bounds its depth, so functions may recurse on it.
#[derive(Clone, Debug)]
pub(super) struct Node {
    pub(super) form: Form,
    pub(super) span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    /// Never empty.
    Text(String),
    Set(ClassUnicode),
    Name(ProductionId),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat(Box<Node>, Count),
    /// `A - B`.
    Except(Box<[Node; 2]>),
}

impl Node {
    pub(super) fn new(form: Form, span: impl Into<Span>) -> Self {
        let span = span.into();
        Self { form, span }
    }

    pub(super) fn sequence(parts: Vec<Self>, span: Span) -> Self {
        let whole = |parts| Self::new(Form::Sequence(parts), span);
        <[Self; 1]>::try_from(parts).map_or_else(whole, |[only]| only)
    }

    pub(super) fn choice(branches: Vec<Self>, span: Span) -> Self {
        let whole = |branches| Self::new(Form::Choice(branches), span);
        <[Self; 1]>::try_from(branches).map_or_else(whole, |[only]| only)
    }

    pub(super) fn repeated(self, count: Count, span: Span) -> Self {
        Self::new(Form::Repeat(Box::new(self), count), span)
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!(&self.form, Form::Sequence(parts) if parts.is_empty())
    }

    pub(super) fn children(&self) -> &[Self] {
        match &self.form {
            Form::Text(_) | Form::Set(_) | Form::Name(_) => &[],
            Form::Sequence(parts) | Form::Choice(parts) => parts,
            Form::Repeat(body, _) => std::slice::from_ref(body),
            Form::Except(sides) => &sides[..],
        }
    }

    pub(super) fn children_mut(&mut self) -> &mut [Self] {
        match &mut self.form {
            Form::Text(_) | Form::Set(_) | Form::Name(_) => &mut [],
            Form::Sequence(parts) | Form::Choice(parts) => parts,
            Form::Repeat(body, _) => std::slice::from_mut(body),
            Form::Except(sides) => &mut sides[..],
        }
    }

    /// Adds the productions that it names to `names`.
    pub(super) fn add_names(&self, names: &mut Vec<ProductionId>) {
        match self.form {
            Form::Name(id) => names.push(id),
            _ => self.children().iter().for_each(|it| it.add_names(names)),
        }
    }
}

/// Whatever a rule can name.
pub(super) struct Production {
    pub(super) name: String,
    pub(super) span: Span,
    pub(super) body: Body,
    /// Whether the grammar says that it is lexical.
    pub(super) is_marked: bool,
    /// Whether it becomes one terminal.
    pub(super) is_token: bool,
}

pub(super) enum Body {
    Alternatives(Vec<Node>),
    /// From the file of terminals.
    Given(Box<Terminal>),
    /// A special sequence, or a rule that is only a comment.
    Prose,
    Undefined,
}

impl Production {
    pub(super) fn new(name: String, span: Span, body: Body) -> Self {
        Self {
            name,
            span,
            body,
            is_marked: false,
            is_token: false,
        }
    }

    pub(super) fn alternatives(&self) -> &[Node] {
        match &self.body {
            Body::Alternatives(alternatives) => alternatives,
            _ => &[],
        }
    }

    pub(super) fn names(&self) -> Vec<ProductionId> {
        let mut names = Vec::new();
        (self.alternatives().iter()).for_each(|it| it.add_names(&mut names));
        names
    }
}

pub(super) struct Syntax {
    pub(super) file: Arc<SourceFile>,
    /// The rules in the order written, and then the rest.
    pub(super) productions: Vec<Production>,
    pub(super) rule_count: usize,
    pub(super) warnings: Vec<Diagnostic>,
}

impl Syntax {
    pub(super) fn origin(&self, span: Span) -> Origin {
        Origin::new(&self.file, span)
    }

    pub(super) fn fault(&self, kind: DiagnosticKind, message: String, span: Span) -> Diagnostic {
        Diagnostic::new(kind, message, self.origin(span))
    }

    /// The text at `span`, on one line.
    pub(super) fn excerpt(&self, span: Span) -> String {
        let lines = self.file.text[span.range()].split(['\n', '\r']);
        let lines = lines.map(str::trim).filter(|line| !line.is_empty());
        Vec::from_iter(lines).join(" ")
    }

    /// The rule that an option names. Blanks and BNF's brackets may be left out.
    pub(super) fn rule_named(&self, name: &str) -> Option<ProductionId> {
        let rules = &self.productions[..self.rule_count];
        let place = |wanted: String| rules.iter().position(|rule| key(&rule.name) == wanted);
        place(key(name)).or_else(|| place(key(&format!("<{name}>"))))
    }

    /// For each production, whether `roots` lead to it by the names that `names` gives for each.
    pub(super) fn reached(
        &self,
        roots: impl IntoIterator<Item = ProductionId>,
        names: impl Fn(&Production) -> Vec<ProductionId>,
    ) -> Vec<bool> {
        let mut reached = vec![false; self.productions.len()];
        let mut pending = Vec::from_iter(roots);
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut reached[id], true) {
                pending.extend(names(&self.productions[id]));
            }
        }
        reached
    }
}

/// What makes two names the same: blanks within one do not count.
pub(super) fn key(name: &str) -> String {
    name.split_whitespace().collect()
}
