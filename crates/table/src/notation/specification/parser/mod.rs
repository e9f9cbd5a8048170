//! Reads the body of one rule. From loosest to tightest: `|`, sequence, `-`, and repetition.

mod atoms;

use self::atoms::character;
use super::comments;
use super::lexer::{Bracket, Kind, Token};
use super::rules::{Dialect, Names, span_of};
use super::syntax::{Form, Node, Syntax};
use crate::notation::characters::is_blank;
use crate::notation::ebnf::Count;
use crate::{Diagnostic, DiagnosticKind, Limit, Limits, Span};

pub(super) struct Parser<'p, 'g> {
    tokens: &'p [Token<'p>],
    dialect: Dialect,
    names: &'p mut Names<'g>,
    limits: Limits,
    /// The next token; the defining sign comes before it.
    place: usize,
    depth: u64,
}

impl<'p, 'g> Parser<'p, 'g> {
    pub(super) fn new(
        tokens: &'p [Token<'p>],
        dialect: Dialect,
        names: &'p mut Names<'g>,
        limits: Limits,
    ) -> Self {
        Self {
            tokens,
            dialect,
            names,
            limits,
            place: 1,
            depth: 0,
        }
    }

    /// The top-level alternatives, or `None` if a comment describes the rule in their place.
    pub(super) fn alternatives(mut self) -> Result<Option<Vec<Node>>, Diagnostic> {
        // By ISO's rules such a body is empty.
        let is_prose = |comment: &str| comment.starts_with("/*") || self.dialect.is_wirths;
        if self.tokens.len() == 1 && self.description().is_some_and(is_prose) {
            return Ok(None);
        }
        let alternatives = self.branches()?;
        match self.peek() {
            None => Ok(Some(alternatives)),
            Some(_) => Err(self.expected("a symbol or `|`")),
        }
    }

    /// The comment after the last token, unless it only says that nothing stands there.
    fn description(&self) -> Option<&'p str> {
        let gap = self.tokens[self.place - 1].gap.trim_start_matches(is_blank);
        let comment = &gap[..comments::comment(gap)?];
        let words = comment.split(|c: char| !c.is_alphabetic() && c != '-');
        let words = Vec::from_iter(words.filter(|it| !it.is_empty()).map(str::to_lowercase));
        let is_empty = |word: &String| matches!(&**word, "empty" | "nothing" | "epsilon" | "ε");
        let says_empty = words.len() <= 3 && words.iter().any(is_empty);
        (comment[1..].starts_with('*') && !says_empty).then_some(comment)
    }

    fn branches(&mut self) -> Result<Vec<Node>, Diagnostic> {
        let mut branches = vec![self.sequence()?];
        while let Some(bar) = self.eat(Kind::Bar) {
            if let Some(between) = self.omitted_characters(&branches) {
                branches.extend(between);
                continue;
            }
            let branch = self.sequence()?;
            // These signs also enclose regexes, and start a PEG's predicates.
            let is_prefix = bar.gap.is_empty() && bar.text == "!" && self.has_gap_before(bar);
            let has_empty_side = branch.is_empty() || branches.last().is_some_and(Node::is_empty);
            let is_odd = self.dialect.has_bars || is_prefix || has_empty_side;
            if matches!(bar.text, "/" | "!") && is_odd {
                let message = format!("`{}` does not separate alternatives here", bar.text);
                let help = "EBNF has no regexes or predicates, and a terminal stands in quotes";
                return Err(self.error(message, bar.range()).with_help(help));
            }
            branches.push(branch);
        }
        Ok(branches)
    }

    fn has_gap_before(&self, token: &Token) -> bool {
        self.names.syntax.file.text[..token.start].ends_with(is_blank)
    }

    fn sequence(&mut self) -> Result<Node, Diagnostic> {
        let (start, mut parts) = (self.place, Vec::new());
        loop {
            if self.is_at_operand() {
                parts.push(self.exception()?);
            } else if self.eat(Kind::Comma).is_none() {
                break;
            }
        }
        if start == self.place && self.description().is_some() {
            let message = "only a comment stands here, so this matches the empty text".to_owned();
            let help = "write out what it describes, or write `\"\"`";
            self.names.warn(message, self.since(start), help);
        }
        Ok(Node::sequence(parts, self.since(start)))
    }

    fn exception(&mut self) -> Result<Node, Diagnostic> {
        let start = self.place;
        let whole = self.repetition()?;
        let (after, mut banned) = (self.place, Vec::new());
        while let Some(minus) = self.eat(Kind::Minus) {
            banned.push(match (self.is_at_operand(), self.tokens[after - 1].kind) {
                (true, _) => self.repetition()?,
                // ISO's `{x}-` takes the empty sequence away.
                (false, Kind::Close(_)) => Node::sequence(Vec::new(), minus.range().into()),
                (false, _) => return Err(self.expected("a symbol")),
            });
        }
        if banned.is_empty() {
            return Ok(whole);
        }
        let (banned, span) = (
            Node::choice(banned, self.since(after + 1)),
            self.since(start),
        );
        if character(&whole).and(character(&banned)).is_some() {
            let message = "`-` takes one character from another, and makes no range".to_owned();
            let help = "a range is `\"a\" … \"z\"`, `[a-z]` or `[#x61-#x7A]`";
            return Err(self.error(message, span).with_help(help));
        }
        Ok(Node::new(Form::Except(Box::new([whole, banned])), span))
    }

    fn repetition(&mut self) -> Result<Node, Diagnostic> {
        let start = self.place;
        if self.is_at_count() {
            let times = self.count(self.tokens[start].text, &self.tokens[start])?;
            self.place += 2;
            let count = Count::between(times, times);
            return Ok(self.primary()?.repeated(count, self.since(start)));
        }
        let node = self.primary()?;
        let Some(suffix) = self.eat(Kind::Suffix) else {
            return Ok(node);
        };
        let (count, span) = (self.suffix(suffix)?, self.since(start));
        let is_braced = self.tokens[start].kind == Kind::Open(Bracket::Repetition);
        Ok(match node.form {
            // Those who write `{x}+` use the braces to group.
            Form::Repeat(body, _) if is_braced && count == Count::PLUS => {
                body.repeated(count, span)
            }
            _ => node.repeated(count, span),
        })
    }

    fn suffix(&self, token: &Token) -> Result<Count, Diagnostic> {
        let bounds = match token.text {
            "?" => return Ok(Count::OPTIONAL),
            "*" => return Ok(Count::STAR),
            "+" => return Ok(Count::PLUS),
            braced => &braced[1..braced.len() - 1],
        };
        let (low, high) = bounds.split_once(',').unwrap_or((bounds, bounds));
        if !high.contains(',') {
            let min = self.count(low, token)?;
            let max = (!high.is_empty()).then(|| self.count(high, token));
            let max = max.transpose()?;
            if max.is_none_or(|max| min <= max) {
                return Ok(Count { min, max });
            }
        }
        let message = "a count is `{n}`, or `{min,max}` with the smaller number first";
        Err(self.error(message.to_owned(), token.range()))
    }

    fn count(&self, digits: &str, token: &Token) -> Result<u64, Diagnostic> {
        let count = digits.parse().unwrap_or(u64::MAX);
        self.check(Limit::Repetition, count, token).map(|()| count)
    }

    fn primary(&mut self) -> Result<Node, Diagnostic> {
        let token = self.peek().ok_or_else(|| self.expected("a symbol"))?;
        match token.kind {
            Kind::Open(bracket) => self.group(token, bracket),
            _ => self.atom(token),
        }
    }

    fn group(&mut self, open: &Token, bracket: Bracket) -> Result<Node, Diagnostic> {
        let start = self.place;
        (self.place, self.depth) = (start + 1, self.depth + 1);
        self.check(Limit::Nesting, self.depth, open)?;
        let branches = self.branches()?;
        self.depth -= 1;
        let (closer, count) = match bracket {
            Bracket::Group => ("`)`", None),
            Bracket::Option => ("`]`", Some(Count::OPTIONAL)),
            Bracket::Repetition => ("`}`", Some(Count::STAR)),
        };
        if self.eat(Kind::Close(bracket)).is_none() {
            return Err(self.expected(closer));
        }
        let (node, span) = (Node::choice(branches, self.since(start)), self.since(start));
        Ok(match count {
            Some(count) => node.repeated(count, span),
            // With its brackets, so that a stretch of parts is balanced text.
            None if node.children().is_empty() => node,
            None => Node { span, ..node },
        })
    }

    fn peek(&self) -> Option<&'p Token<'p>> {
        self.tokens.get(self.place)
    }

    fn eat(&mut self, kind: Kind) -> Option<&'p Token<'p>> {
        let token = self.peek().filter(|token| token.kind == kind)?;
        self.place += 1;
        Some(token)
    }

    fn is_at_operand(&self) -> bool {
        self.peek().is_some_and(|next| next.kind.starts_operand())
    }

    /// Whether ISO's `3 * x` comes next.
    fn is_at_count(&self) -> bool {
        matches!(&self.tokens[self.place..], [number, star, next, ..]
            if number.kind == Kind::Number && star.text == "*" && next.kind.starts_operand())
    }

    /// The tokens read since the one at `start`, or else the last one.
    fn since(&self, start: usize) -> Span {
        span_of(&self.tokens[start.min(self.place - 1)..self.place])
    }

    fn check(&self, limit: Limit, needed: u64, token: &Token) -> Result<(), Diagnostic> {
        let origin = || self.names.syntax.origin(token.range().into());
        (self.limits.check(limit, needed)).map_err(|error| Diagnostic::over_limit(error, origin()))
    }

    fn error(&self, message: String, span: impl Into<Span>) -> Diagnostic {
        (self.names.syntax).fault(DiagnosticKind::Syntax, message, span.into())
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        let Some(found) = self.peek() else {
            let message = format!("expected {wanted}, found the end of the rule");
            return self.error(message, self.since(self.place));
        };
        let help = match found.kind {
            Kind::Unclosed => return unclosed(&self.names.syntax, found),
            Kind::Ellipsis => "a range is `\"a\" … \"z\"`, and a repetition is `{x}` or `x*`",
            Kind::Suffix => "`?`, `*` and `+` follow a symbol or a bracket, one at a time",
            Kind::Close(_) => "each bracket closes the last one that is open",
            _ => "a terminal stands in quotes",
        };
        let message = format!("expected {wanted}, found `{}`", found.text);
        self.error(message, found.range()).with_help(help)
    }
}

pub(super) fn unclosed(syntax: &Syntax, token: &Token) -> Diagnostic {
    let (message, length) = match token.text.as_bytes() {
        [b'(' | b'/', ..] => ("this comment is not closed", 2),
        [b'?', ..] => ("this special sequence is not closed", 1),
        _ => ("this string is not closed on its line", token.text.len()),
    };
    let span = Span::new(token.start, token.start + length);
    syntax.fault(DiagnosticKind::Syntax, message.to_owned(), span)
}
