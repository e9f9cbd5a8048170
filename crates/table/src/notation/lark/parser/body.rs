//! What follows the colon of a definition.

use super::{Parser, syntax_error};
use crate::notation::ebnf::Count;
use crate::notation::lark::lexer::Kind;
use crate::notation::lark::syntax::{Alternative, Node, Value};
use crate::{Diagnostic, Limit};

impl Parser<'_> {
    pub(super) fn alternatives(&mut self) -> Result<Vec<Alternative>, Diagnostic> {
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.eat("|") {
            let start = self.place;
            let body = self.sequence()?;
            let (mut alias, mut precedence) = (None, None);
            loop {
                if alias.is_none() && self.eat("->") {
                    alias = Some(self.name("an alias")?);
                } else if precedence.is_none() && self.eat("%prec") {
                    precedence = Some(self.value()?);
                } else {
                    break;
                }
            }
            alternatives.push(Alternative {
                body,
                alias,
                precedence,
                extension: 0,
                origin: self.since(start),
            });
        }
        Ok(alternatives)
    }

    pub(super) fn terminal_body(&mut self) -> Result<Alternative, Diagnostic> {
        let start = self.place;
        if self.peek().kind == Kind::LineEnd {
            let help = "`%declare` makes a terminal that matches no text";
            return Err(self.expected("a pattern").with_help(help));
        }
        Ok(Alternative {
            body: self.choice()?,
            alias: None,
            precedence: None,
            extension: 0,
            origin: self.since(start),
        })
    }

    pub(super) fn choice(&mut self) -> Result<Node, Diagnostic> {
        let mut branches = vec![self.sequence()?];
        while self.eat("|") {
            branches.push(self.sequence()?);
        }
        if self.sees("->") || self.sees("%prec") {
            let mark = self.peek().text;
            let message = format!("`{mark}` belongs at the end of a rule's top-level alternative");
            return Err(syntax_error(message, self.at(self.peek())));
        }
        Ok(Node::Choice(branches))
    }

    fn sequence(&mut self) -> Result<Node, Diagnostic> {
        let mut parts = Vec::new();
        loop {
            let atom = match self.peek().kind {
                Kind::Name | Kind::String | Kind::Regex => Node::Value(self.value()?),
                _ if self.sees("(") => self.bracketed(")")?,
                _ if self.sees("[") => Node::Maybe(Box::new(self.bracketed("]")?)),
                _ => break,
            };
            parts.push(match self.count()? {
                Some(count) => Node::Repeat(Box::new(atom), count),
                None if self.eat("?") => Node::Optional(Box::new(atom)),
                None => atom,
            });
        }
        Ok(Node::Sequence(parts))
    }

    fn bracketed(&mut self, closing: &str) -> Result<Node, Diagnostic> {
        let opening = self.peek().clone();
        self.place += 1;
        let inner = self.nested(Self::choice)?;
        if self.peek().kind == Kind::LineEnd {
            let message = format!("this `{}` is not closed on its line", opening.text);
            let help = "a line goes on if it ends with `\\` or the next one starts with `|`";
            return Err(syntax_error(message, self.at(&opening)).with_help(help));
        }
        self.expect(closing)?;
        Ok(inner)
    }

    fn nested<T>(
        &mut self,
        inner: impl FnOnce(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        self.depth += 1;
        self.check(Limit::Nesting, self.depth)?;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    fn count(&mut self) -> Result<Option<Count>, Diagnostic> {
        let start = self.place;
        Ok(Some(if self.eat("*") {
            Count::STAR
        } else if self.eat("+") {
            Count::PLUS
        } else if self.eat("~") {
            let min = self.number()?;
            let max = if self.eat("..") { self.number()? } else { min };
            if max < min {
                let message = "the smaller count must come first";
                return Err(syntax_error(message, self.since(start)));
            }
            Count::between(min, max)
        } else {
            return Ok(None);
        }))
    }

    fn number(&mut self) -> Result<u64, Diagnostic> {
        let token = self.peek();
        if token.kind != Kind::Number || token.text.starts_with('-') {
            return Err(self.expected("a count"));
        }
        let number = token.text.parse().unwrap_or(u64::MAX);
        self.place += 1;
        self.check(Limit::Repetition, number)?;
        Ok(number)
    }

    /// Blames the token just read.
    fn check(&self, limit: Limit, needed: u64) -> Result<(), Diagnostic> {
        let checked = self.settings.limits.check(limit, needed);
        checked.map_err(|error| Diagnostic::over_limit(error, self.since(self.place - 1)))
    }

    pub(super) fn value(&mut self) -> Result<Value, Diagnostic> {
        if let Some(literal) = self.literal()? {
            return Ok(Value::Literal(Box::new(literal)));
        }
        let name = self.name("a name, a string or a regex")?;
        if self.eat("{") {
            let arguments = self.nested(|parser| parser.list("}", Self::value))?;
            return Ok(Value::Instance(name, arguments));
        }
        Ok(Value::Name(name))
    }
}
