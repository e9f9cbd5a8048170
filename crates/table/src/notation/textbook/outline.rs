//! Groups a text's tokens into rules and declarations, without yet knowing what the words are.

use rustc_hash::FxHashSet;

use super::lexer::{Dialect, Kind, Lexer, Token};
use super::names::Names;
use super::side_by_side::{self, BETWEEN_RULES, Row, Splits};
use super::title::{is_broken_rule, possible_symbols};
use super::{Request, head, numbers, weights};
use crate::diagnostic::{Findings, Origin};
use crate::notation::characters::{is_blank, lines};
use crate::{Associativity, Diagnostic, DiagnosticKind, GrammarError, Limit, Span};

#[derive(Default)]
pub(super) struct Outline<'a> {
    /// The name before each arrow.
    pub(super) heads: Vec<Token<'a>>,
    /// Those of one head stand together.
    pub(super) alternatives: Vec<Alternative<'a>>,
    /// The first use of each symbol that a tuple calls a nonterminal, though it has no rules.
    pub(super) without_rules: Vec<Token<'a>>,
    /// The precedence lines, loosest first.
    pub(super) levels: Vec<(Associativity, Vec<Token<'a>>)>,
    pub(super) start: Option<Token<'a>>,
    /// The number written before the first rule.
    pub(super) first_number: Option<usize>,
}

pub(super) struct Alternative<'a> {
    /// Its place in `Outline::heads`.
    pub(super) head: usize,
    pub(super) symbols: Vec<Token<'a>>,
    pub(super) precedence: Option<Token<'a>>,
    pub(super) weight: Option<f64>,
    pub(super) span: Span,
}

/// `text` is the request's, without what was wrapped round its rules.
pub(super) fn read<'a>(
    request: &'a Request,
    text: &'a str,
    dialect: Dialect,
    warnings: &mut Findings,
) -> Result<Outline<'a>, GrammarError> {
    let mut reader = OutlineReader {
        request,
        text,
        outline: Outline::default(),
        titles: Vec::new(),
        arrow: None,
        numbers: Vec::new(),
        row: None,
        splits: Splits::default(),
        errors: Findings::default(),
    };
    let names = Names::of(text, dialect);
    let mut tokens: Vec<Token> = Vec::new();
    let mut size = 0;
    for (offset, line) in lines(text).filter(|(_, line)| !head::is_comment(line, dialect)) {
        for token in Lexer::new(line, offset, dialect).knowing(&names) {
            size += u64::from(token.kind != Kind::Arrow);
            let fits = request.limits.check(Limit::GrammarSize, size);
            fits.map_err(|error| Diagnostic::over_limit(error, reader.origin(token.span)))?;
            tokens.push(token);
        }
        // NLTK continues a line with a backslash, but before a new rule that is a terminal.
        let goes_on = |last: &mut Token| {
            ends_in_backslash(last) && !starts_statement(&text[offset + line.len()..])
        };
        if let Some(last) = tokens.pop_if(goes_on) {
            let word = last.part(0, last.text.len() - 1);
            tokens.extend(Some(word).filter(|word| !word.text.is_empty()));
        } else if !line.is_empty() {
            for line in tokens.split(|token| token.kind == Kind::LineBreak) {
                reader.line(line);
            }
            tokens.clear();
        }
    }
    reader.finish(warnings)
}

/// Whether a word is a backslash, or a name or a weight with one after it, unlike the operator `/\`.
fn ends_in_backslash(word: &Token) -> bool {
    let is_whole = |c: char| c.is_alphanumeric() || "_>]'".contains(c);
    let before = word.text.strip_suffix('\\');
    word.kind == Kind::Word && before.is_some_and(|it| it.is_empty() || it.ends_with(is_whole))
}

/// Whether the next line of `text` that holds anything cannot be the rest of an alternative.
fn starts_statement(text: &str) -> bool {
    let mut lines = lines(text).map(|(_, line)| line.trim_matches(is_blank));
    let next = lines.find(|line| !line.is_empty());
    next.is_none_or(|line| line.starts_with(['#', '%']) || head::starts_with_rule(line))
}

struct OutlineReader<'a> {
    request: &'a Request,
    text: &'a str,
    outline: Outline<'a>,
    /// Lines without an arrow above the first rule.
    titles: Vec<Vec<Token<'a>>>,
    /// The arrow of the latest rule.
    arrow: Option<Token<'a>>,
    /// The number written before each head.
    numbers: Vec<Option<usize>>,
    /// The latest rules, if they stand side by side.
    row: Option<Row>,
    splits: Splits,
    errors: Findings,
}

impl<'a> OutlineReader<'a> {
    fn origin(&self, span: Span) -> Origin {
        Origin::new(&self.request.file, span)
    }

    fn fail(&mut self, span: Span, message: impl Into<String>, help: &str) {
        let error = Diagnostic::new(DiagnosticKind::Syntax, message, self.origin(span));
        self.errors.push(error.with_help(help));
    }

    fn line(&mut self, tokens: &[Token<'a>]) {
        let mut start = 0;
        for (place, token) in tokens.iter().enumerate() {
            let after = &tokens[place + 1..];
            if token.kind == Kind::Separator && place > start && Self::starts_next(after) {
                self.statement(&tokens[start..place]);
                start = place + 1;
            }
        }
        self.statement(&tokens[start..]);
    }

    fn starts_next(tokens: &[Token]) -> bool {
        head::rule_head(tokens).is_some_and(|(name, _)| name.text.contains(char::is_alphanumeric))
            || head::directive(tokens).is_some_and(|(name, _)| {
                name == "start" || Associativity::of_directive(name).is_some()
            })
    }

    fn statement(&mut self, tokens: &[Token<'a>]) {
        if tokens.is_empty() {
            return;
        }
        let arrow = tokens.iter().position(|token| token.kind == Kind::Arrow);
        if let Some((name, length)) = head::directive(tokens) {
            self.directive(name, extent(tokens), &tokens[length..]);
        } else if let Some(length) = head::continuation(tokens) {
            self.continuation(&tokens[length - 1..]);
        } else if let Some((_, length)) = head::rule_head(tokens) {
            self.arrow = Some(tokens[length - 1].clone());
            self.rules(tokens, length);
        } else if let Some(arrow) = arrow {
            let message = "the left side of a rule must be one nonterminal";
            let help = "a name with spaces goes in angle brackets, as in `<noun phrase>`";
            self.fail(extent(&tokens[..arrow.max(1)]), message, help);
            // Lines that continue this rule are not at fault.
            self.outline.heads.push(tokens[0].clone());
            self.numbers.push(None);
        } else if self.outline.heads.is_empty() {
            self.titles.push(tokens.to_vec());
        } else {
            self.fail(extent(tokens), NO_ARROW, LINE_FORMS);
        }
    }

    /// Reads a line that starts with a bar or an arrow.
    fn continuation(&mut self, tokens: &[Token<'a>]) {
        if self.outline.heads.is_empty() {
            let message = "this continues a rule, but none stands above it";
            return self.fail(tokens[0].span, message, RULE_FORM);
        }
        match self.row.as_ref().map(|row| row.parts(self.text, tokens)) {
            None => self.rules(tokens, 1),
            Some(Ok(parts)) => {
                let ends = parts.iter().skip(1).map(|it| it.0).chain([tokens.len()]);
                for (&(start, head), end) in parts.iter().zip(ends) {
                    self.body(head, &tokens[start], &tokens[start + 1..end]);
                }
            }
            Some(Err(bar)) => {
                let message = "it is not clear which of the rules above this continues";
                let help = "put it under that rule's arrow, or give each rule a line of its own";
                self.fail(bar, message, help);
            }
        }
    }

    /// Reads a rule or the rest of one, with its body from `body` on, and the rules beside it.
    fn rules(&mut self, tokens: &[Token<'a>], body: usize) {
        let split = |arrow| side_by_side::splits(self.text, tokens, body, arrow);
        let splits = self.arrow.as_ref().map(split).unwrap_or_default();
        let starts = splits.iter().map(|split| (split.start, split.doubt));
        let ends = splits.iter().map(|it| it.start).chain([tokens.len()]);
        let (first_head, mut heads) = (self.outline.heads.len(), Vec::new());
        for ((start, doubt), end) in [(0, None)].into_iter().chain(starts).zip(ends) {
            let (rule, mut body) = (&tokens[start..end], body);
            if let Some((name, length)) = head::rule_head(rule) {
                let head = self.outline.heads.len();
                self.splits.doubts.extend(doubt.map(|arrow| (head, arrow)));
                self.numbers.push(head::rule_number(&rule[..length - 1]));
                heads.push(extent(&rule[length - 2..length]));
                self.outline.heads.push(name);
                body = length;
            }
            let head = self.outline.heads.len() - 1;
            self.body(head, &rule[body - 1], &rule[body..]);
        }
        self.splits.count += splits.len();
        self.row = (!splits.is_empty()).then(|| Row::new(self.text, &heads, first_head));
    }

    fn directive(&mut self, name: &str, span: Span, arguments: &[Token<'a>]) {
        let mut arguments = self.symbols(arguments, None);
        if let Some(associativity) = Associativity::of_directive(name) {
            if arguments.is_empty() {
                let message = format!("`%{name}` names no terminal");
                self.fail(span, message, "list the operators, as in `%left + -`");
            }
            self.outline.levels.push((associativity, arguments));
        } else if name != "start" {
            let message = format!("the textbook notation has no `%{name}`");
            let error = Diagnostic::new(DiagnosticKind::Unsupported, message, self.origin(span));
            let help = "it has %start, %left, %right, %nonassoc and %precedence";
            self.errors.push(error.with_help(help));
        } else if arguments.len() != 1 {
            self.fail(span, "`%start` takes one name", "write it as `%start S`");
        } else if self.outline.start.is_some() {
            self.fail(span, "this is a second `%start`", "remove one of them");
        } else {
            self.outline.start = arguments.pop();
        }
    }

    /// Reads the alternatives that follow `opener`, which is an arrow or a bar.
    fn body<'t>(&mut self, head: usize, mut opener: &'t Token<'a>, tokens: &'t [Token<'a>]) {
        let mut start = 0;
        for (place, token) in tokens.iter().enumerate() {
            if token.kind == Kind::Bar && !is_in_or_operator(tokens, place) {
                self.alternative(head, opener, &tokens[start..place]);
                (opener, start) = (token, place + 1);
            }
        }
        self.alternative(head, opener, &tokens[start..]);
    }

    fn alternative(&mut self, head: usize, opener: &Token, tokens: &[Token<'a>]) {
        let arrow = self.arrow.clone();
        let mut symbols = self.symbols(tokens, arrow.as_ref());
        // The mark in `ε.` ends a sentence: nobody writes the empty word before a terminal.
        if matches!(&symbols[..], [only] if ["ε.", "ε,", "ε;"].iter().any(|end| only.is_word(end)))
        {
            symbols.clear();
        }
        let mut weight = weights::take_last(&mut symbols);
        let mut precedence = None;
        if let Some(place) = symbols.iter().position(|token| token.is_word("%prec")) {
            if place + 2 == symbols.len() {
                precedence = symbols.pop();
            } else {
                let message = "`%prec` takes one name, and ends its alternative";
                self.fail(symbols[place].span, message, "write it as `- E %prec NEG`");
            }
            symbols.truncate(place);
            weight = weight.or_else(|| weights::take_last(&mut symbols));
        }
        self.outline.alternatives.push(Alternative {
            head,
            symbols,
            precedence,
            weight,
            span: if tokens.is_empty() {
                opener.span
            } else {
                extent(tokens)
            },
        });
    }

    /// Punctuation that separates nothing here becomes part of the words that it touches.
    fn symbols(&mut self, tokens: &[Token<'a>], arrow: Option<&Token>) -> Vec<Token<'a>> {
        let mut symbols: Vec<Token<'a>> = Vec::with_capacity(tokens.len());
        for token in tokens {
            let mut token = token.clone();
            match token.kind {
                Kind::UnclosedQuote => {
                    let help = "close it on the same line; a quote as a terminal is \"'\" or '\"'";
                    self.fail(token.span, "this quote is never closed", help);
                }
                Kind::Arrow if arrow.is_some_and(|arrow| token.is_same_arrow(arrow)) => {
                    self.fail(token.span, SECOND_ARROW, BETWEEN_RULES);
                }
                Kind::Arrow | Kind::Bar | Kind::Separator => token.kind = Kind::Word,
                _ => {}
            }
            match symbols.last_mut() {
                Some(last)
                    if last.kind == Kind::Word
                        && token.kind == Kind::Word
                        && last.touches(&token) =>
                {
                    last.append(&token);
                }
                _ => symbols.push(token),
            }
        }
        symbols
    }

    fn finish(mut self, warnings: &mut Findings) -> Result<Outline<'a>, GrammarError> {
        let has_rules = !self.outline.heads.is_empty();
        let titles = std::mem::take(&mut self.titles);
        let symbols = self.outline.alternatives.iter().flat_map(|a| &a.symbols);
        let words = symbols
            .chain(&self.outline.heads)
            .filter(|_| !titles.is_empty());
        let words: FxHashSet<String> = words.flat_map(possible_symbols).collect();
        for title in &titles {
            if !has_rules || is_broken_rule(title, &words) {
                self.fail(extent(title), NO_ARROW, LINE_FORMS);
            } else {
                let message = "this line has no arrow, so it is skipped as a title";
                let origin = self.origin(extent(title));
                let note = Diagnostic::new(DiagnosticKind::Suspicious, message, origin);
                warnings.push(note.with_help("start it with `#` to make it a comment"));
            }
        }
        if !has_rules && self.errors.is_empty() {
            let end = self.request.file.text.len();
            self.fail(Span::new(end, end), "the grammar has no rules", RULE_FORM);
        }
        for arrow in self.splits.unlikely(&self.outline) {
            self.fail(arrow, SECOND_ARROW, BETWEEN_RULES);
        }
        for (span, message, help) in self.splits.warnings(&self.outline, &self.numbers) {
            let warning = Diagnostic::new(DiagnosticKind::Suspicious, message, self.origin(span));
            warnings.push(warning.with_help(help));
        }
        self.errors.into_result()?;
        self.outline.alternatives.sort_by_key(|it| it.head);
        let is_side_by_side = self.splits.count > 0;
        numbers::take_trailing(
            &mut self.outline,
            &mut self.numbers,
            self.text,
            is_side_by_side,
        );
        if is_side_by_side {
            numbers::sort(&mut self.outline, &mut self.numbers);
        }
        self.outline.first_number = numbers::first(&self.numbers);
        weights::take_early(&mut self.outline);
        Ok(self.outline)
    }
}

const NO_ARROW: &str = "this line has no arrow";
const SECOND_ARROW: &str = "this rule has a second arrow";
const RULE_FORM: &str = "a rule looks like `S -> a S b | ε`";
const LINE_FORMS: &str = "a rule looks like `S -> a S b`; a line that continues one starts with `|`, and a comment with `#`";

fn extent(tokens: &[Token]) -> Span {
    Span::new(tokens[0].span.start(), tokens[tokens.len() - 1].span.end())
}

/// Whether the bar at `place` is half of a `||` that has a space and a symbol on each side.
fn is_in_or_operator(tokens: &[Token], place: usize) -> bool {
    let is_operator = |start: usize| match tokens.get(start..start + 4) {
        Some([left, first, second, right]) => {
            [left, first, second, right].map(|token| token.kind == Kind::Bar)
                == [false, true, true, false]
                && first.touches(second)
                && !left.touches(first)
                && !second.touches(right)
        }
        _ => false,
    };
    (1..=2)
        .filter_map(|back| place.checked_sub(back))
        .any(is_operator)
}
