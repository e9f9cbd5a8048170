//! Reads the elements of one definition.

use std::sync::Arc;

use super::lexer::{Kind, Token};
use super::symbols::Symbols;
use super::value;
use crate::diagnostic::{Origin, SourceFile};
use crate::notation::ebnf::{Child, Count, Expr};
use crate::{Diagnostic, DiagnosticKind, Limit, Limits, Pattern, Symbol};

pub(super) struct Parser<'a> {
    file: &'a Arc<SourceFile>,
    tokens: &'a [Token<'a>],
    symbols: &'a mut Symbols,
    limits: Limits,
    /// The next token; the name and its `=` come before it.
    place: usize,
    depth: u64,
    /// The size of the elements that lists have copied.
    copied: u64,
}

impl<'a> Parser<'a> {
    /// The top-level alternatives of the definition in `tokens`, each with its place.
    pub(super) fn alternatives(
        file: &'a Arc<SourceFile>,
        tokens: &'a [Token<'a>],
        symbols: &'a mut Symbols,
        limits: Limits,
    ) -> Result<Vec<(Expr, Origin)>, Diagnostic> {
        let mut parser = Self {
            file,
            tokens,
            symbols,
            limits,
            place: 2,
            depth: 0,
            copied: 0,
        };
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || parser.eat("/") {
            let start = parser.place;
            alternatives.push((parser.concatenation()?, parser.since(start)));
        }
        match parser.peek() {
            None => Ok(alternatives),
            Some(_) => Err(parser.expected("an element or `/`")),
        }
    }

    fn concatenation(&mut self) -> Result<Expr, Diagnostic> {
        let mut parts = vec![self.repetition()?];
        while (self.peek()).is_some_and(|next| !matches!(next.text, "/" | ")" | "]")) {
            parts.push(self.repetition()?);
        }
        Ok(Expr::sequence(parts))
    }

    fn repetition(&mut self) -> Result<Expr, Diagnostic> {
        let Some(token) = self.peek().filter(|next| next.kind == Kind::Count) else {
            return self.element();
        };
        self.place += 1;
        let (low, high) = token
            .text
            .split_once(['*', '#'])
            .unwrap_or((token.text, token.text));
        let number =
            |digits: &str| (!digits.is_empty()).then(|| digits.parse().unwrap_or(u64::MAX));
        let (min, max) = (number(low).unwrap_or(0), number(high));
        if high.contains(['*', '#']) || max.is_some_and(|max| max < min) {
            let message = "a count is `n`, or `min*max` with the smaller number first";
            let origin = self.since(self.place - 1);
            return Err(Diagnostic::new(DiagnosticKind::Syntax, message, origin));
        }
        self.check(Limit::Repetition, max.unwrap_or(min))?;
        let (element, count) = (self.element()?, Count { min, max });
        match token.text.contains('#') {
            true => self.list(element, count, token),
            false => Ok(element.repeated(count)),
        }
    }

    /// RFC 9110, 5.6.1.1: `1#element` is `element *( OWS "," OWS element )`.
    fn list(&mut self, element: Expr, count: Count, sign: &Token) -> Result<Expr, Diagnostic> {
        if count.max == Some(0) {
            return Ok(Expr::EMPTY);
        }
        // Each list within a list doubles the size.
        self.copied += size(&element);
        self.check(Limit::GrammarSize, self.copied)?;
        let origin = Origin::new(self.file, sign.range.clone());
        let own_space = self.symbols.optional_space;
        let mut literal = |text: &str| {
            let pattern = Pattern::Literal(text.to_owned());
            Expr::Child(Child::kept(self.symbols.terminal(pattern, origin.clone())))
        };
        let space = match own_space {
            Some(rule) => Expr::Child(Child::kept(rule)),
            None => Expr::choice(vec![literal(" "), literal("\t")]).repeated(Count::STAR),
        };
        let more = Expr::sequence(vec![space.clone(), literal(","), space, element.clone()]);
        let more = more.repeated(Count {
            min: count.min.saturating_sub(1),
            max: count.max.map(|max| max - 1),
        });
        let list = Expr::sequence(vec![element, more]);
        Ok(list.repeated(Count::between(count.min.min(1), 1)))
    }

    fn element(&mut self) -> Result<Expr, Diagnostic> {
        if self.eat("(") {
            return self.group(")");
        }
        if self.eat("[") {
            return Ok(self.group("]")?.repeated(Count::OPTIONAL));
        }
        let token = self.peek().ok_or_else(|| self.expected("an element"))?;
        let origin = Origin::new(self.file, token.range.clone());
        let symbol: Option<Symbol> = match token.kind {
            Kind::Name => Some(self.symbols.reference(token.text, origin)),
            Kind::Prose => Some(self.symbols.prose(token.text, self.tokens[0].text, origin)),
            Kind::String => {
                value::string(token.text).map(|text| self.symbols.terminal(text, origin).into())
            }
            Kind::Number => {
                let pattern = value::number(token.text).map_err(|fault| {
                    let message = format!("`{}` {fault}", token.text);
                    Diagnostic::new(DiagnosticKind::Pattern, message, origin.clone())
                })?;
                Some(self.symbols.terminal(pattern, origin).into())
            }
            _ => return Err(self.expected("an element")),
        };
        self.place += 1;
        Ok(symbol.map_or(Expr::EMPTY, |symbol| Expr::Child(Child::kept(symbol))))
    }

    fn group(&mut self, closing: &str) -> Result<Expr, Diagnostic> {
        self.depth += 1;
        self.check(Limit::Nesting, self.depth)?;
        let mut branches = vec![self.concatenation()?];
        while self.eat("/") {
            branches.push(self.concatenation()?);
        }
        self.depth -= 1;
        if !self.eat(closing) {
            return Err(self.expected(&format!("`{closing}`")));
        }
        Ok(Expr::choice(branches))
    }

    fn peek(&self) -> Option<&'a Token<'a>> {
        self.tokens.get(self.place)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().is_some_and(|next| next.text == text);
        self.place += usize::from(found);
        found
    }

    /// The tokens read since the one at `start`.
    fn since(&self, start: usize) -> Origin {
        let end = self.tokens[self.place - 1].range.end;
        Origin::new(self.file, self.tokens[start].range.start..end)
    }

    /// Blames the token just read.
    fn check(&self, limit: Limit, needed: u64) -> Result<(), Diagnostic> {
        let checked = self.limits.check(limit, needed);
        checked.map_err(|error| Diagnostic::over_limit(error, self.since(self.place - 1)))
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        let Some(found) = self.peek() else {
            let message = format!("expected {wanted}, found the end of the rule");
            return Diagnostic::new(DiagnosticKind::Syntax, message, self.since(self.place - 1));
        };
        let origin = Origin::new(self.file, found.range.clone());
        let message = match found.kind {
            Kind::Unclosed if found.text.starts_with('<') => {
                format!("`{}` is not closed", found.text)
            }
            Kind::Unclosed => format!("`{}` is not closed on its line", found.text),
            _ => format!("expected {wanted}, found `{}`", found.text),
        };
        let error = Diagnostic::new(DiagnosticKind::Syntax, message, origin);
        let help = match found.text {
            "|" => "ABNF separates alternatives with `/`",
            "'" | "“" | "”" | "‘" | "’" => "a string stands between plain double quotes",
            "+" | "?" => "ABNF writes `x+` as `1*x`, and `x?` as `[x]`",
            "{" | "," => "this is read as ABNF: `{x}` is `*(x)`, and a sequence has no commas",
            "=" | "=/" => "each rule starts on a line of its own",
            _ => return error,
        };
        error.with_help(help)
    }
}

fn size(expr: &Expr) -> u64 {
    1 + expr.parts().iter().map(size).sum::<u64>()
}
