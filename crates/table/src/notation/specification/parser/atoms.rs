//! Names, strings, ranges, classes and special sequences.

use super::Parser;
use crate::notation::specification::lexer::{Kind, Token};
use crate::notation::specification::rules::{Dialect, joined, span_of};
use crate::notation::specification::syntax::{Body, Form, Node};
use crate::notation::specification::value;
use crate::{Diagnostic, DiagnosticKind, Span};

impl Parser<'_, '_> {
    pub(super) fn atom(&mut self, token: &Token) -> Result<Node, Diagnostic> {
        let span = token.range().into();
        let form = match token.kind {
            Kind::Name => return Ok(self.name()),
            Kind::String | Kind::Code => return self.text_or_range(token),
            Kind::Number if self.dialect.has_angled_names => Form::Text(token.text.to_owned()),
            Kind::Class => {
                let shorthands = [r"\d", r"\w", r"\s", r"\D", r"\W", r"\S", r"\p{", r"\P{"];
                let written = token.text.replace(r"\\", "");
                if let Some(shorthand) = shorthands.iter().find(|it| written.contains(**it)) {
                    let letter = &shorthand[..2];
                    let message = format!("`{letter}` is read as a backslash and a letter");
                    let help = "a class is no regex: list the characters, as in `[0-9]`, \
                        or define the rule in a file for --terminals";
                    self.names.warn(message, span, help);
                }
                let set = value::class(token.text, self.dialect.escapes);
                Form::Set(set.map_err(|fault| self.malformed(token, fault))?)
            }
            Kind::Special => {
                let name = self.names.syntax.excerpt(span);
                Form::Name(self.names.intern(name, span, Body::Prose))
            }
            _ => return Err(self.expected("a symbol")),
        };
        self.place += 1;
        Ok(Node::new(form, span))
    }

    fn text_or_range(&mut self, token: &Token) -> Result<Node, Diagnostic> {
        let (start, text) = (self.place, self.text(token)?);
        self.place += 1;
        if self.eat(Kind::Ellipsis).is_none() {
            let span = self.since(start);
            if !self.dialect.escapes && matches!(&*text, r"\n" | r"\r" | r"\t" | r"\r\n") {
                let message = format!("{} is read as a backslash and a letter", token.text);
                let help = "this EBNF has no escapes: write #xA, #xD or #x9 for the character";
                self.names.warn(message, span, help);
            }
            return Ok(match text.is_empty() {
                true => Node::sequence(Vec::new(), span),
                false => Node::new(Form::Text(text), span),
            });
        }
        let end = self.eat(Kind::String).or_else(|| self.eat(Kind::Code));
        let end = self.text(end.ok_or_else(|| self.expected("the end of the range"))?)?;
        match (value::only_character(&text), value::only_character(&end)) {
            (Some(first), Some(last)) if first <= last => {
                let set = value::range(first, last);
                Ok(Node::new(Form::Set(set), self.since(start)))
            }
            _ => {
                let message = "a range goes from one character to a later one".to_owned();
                let syntax = &self.names.syntax;
                Err(syntax.fault(DiagnosticKind::Pattern, message, self.since(start)))
            }
        }
    }

    fn text(&self, token: &Token) -> Result<String, Diagnostic> {
        let text = match token.kind {
            Kind::Code => value::code(token.text).map(String::from),
            _ if self.dialect.doubles_quotes && matches!(token.text, r#""""""# | "''''") => {
                Ok(token.text[..1].to_owned())
            }
            _ => value::string(token.text, self.dialect.escapes),
        };
        text.map_err(|fault| self.malformed(token, fault))
    }

    fn name(&mut self) -> Node {
        let start = self.place;
        self.place += 1;
        let is_word = |token: &Token| matches!(token.kind, Kind::Name | Kind::Number);
        while self.dialect.has_long_names && self.peek().is_some_and(is_word) && !self.is_at_count()
        {
            self.place += 1;
        }
        let words = &self.tokens[start..self.place];
        let (name, span) = (joined(words), span_of(words));
        let is_rule = |word: &Token| self.names.rule(word.text).is_some();
        let are_apart = self.dialect.has_angled_names || words.iter().all(is_rule);
        if self.names.rule(&name).is_none() && are_apart {
            let each = |word: &Token| self.reference(word.text.to_owned(), word.range().into());
            return Node::sequence(words.iter().map(each).collect(), span);
        }
        self.reference(name, span)
    }

    fn reference(&mut self, name: String, span: Span) -> Node {
        let Dialect {
            has_hyphenated_names,
            has_angled_names,
            is_wirths,
            ..
        } = self.dialect;
        let names = &mut *self.names;
        let halves = name.split_once('-').filter(|_| !has_hyphenated_names);
        let halves = halves.and_then(|(left, right)| names.rule(left).zip(names.rule(right)));
        let form = if names.rule(&name).is_some() || names.given.defines(&name) {
            Form::Name(names.intern(name, span, Body::Undefined))
        } else if matches!(&*name, "ε" | "ϵ") {
            Form::Sequence(Vec::new())
        } else if has_angled_names && !name.starts_with('<') {
            Form::Text(name)
        } else if is_wirths && name.len() > 1 && name.bytes().all(|c| c.is_ascii_uppercase()) {
            names.keywords.entry(name.clone()).or_insert(span);
            Form::Text(name)
        } else if let Some(halves) = halves {
            let sides = <[_; 2]>::from(halves).map(|id| Node::new(Form::Name(id), span));
            Form::Except(Box::new(sides))
        } else {
            Form::Name(names.intern(name, span, Body::Undefined))
        };
        Node::new(form, span)
    }

    /// Reads the ellipsis of `"a" | "b" | … | "z"`, and gives the characters that it leaves out.
    pub(super) fn omitted_characters(&mut self, branches: &[Node]) -> Option<Option<Node>> {
        let [dots, bar, last, ..] = &self.tokens[self.place..] else {
            return None;
        };
        if (dots.kind, bar.kind) != (Kind::Ellipsis, Kind::Bar) {
            return None;
        }
        let first = character(branches.last()?)?;
        let last = match last.kind {
            Kind::String | Kind::Code => self.text(last).ok()?,
            _ if self.dialect.has_angled_names => last.text.to_owned(),
            _ => return None,
        };
        let last = value::only_character(&last).filter(|&last| first < last)?;
        self.place += 1;
        let mut between = (first..last).skip(1);
        let ends = between.next().zip((first..last).next_back());
        Some(ends.map(|(low, high)| Node::new(Form::Set(value::range(low, high)), dots.range())))
    }

    fn malformed(&self, token: &Token, fault: &str) -> Diagnostic {
        let message = format!("`{}` {fault}", token.text);
        (self.names.syntax).fault(DiagnosticKind::Pattern, message, token.range().into())
    }
}

pub(super) fn character(node: &Node) -> Option<char> {
    match &node.form {
        Form::Text(text) => value::only_character(text),
        _ => None,
    }
}
