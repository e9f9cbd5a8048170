//! Groups a text's tokens into rules and declarations, without yet knowing what the words are.

use rustc_hash::FxHashSet;

use super::Request;
use super::head;
use super::lexer::{Dialect, Kind, Lexer, Token};
use super::title::{is_broken_rule, possible_symbols};
use super::wrapping::Unwrapper;
use crate::diagnostic::{Findings, Origin};
use crate::notation::characters::{is_blank, lines};
use crate::{Associativity, Diagnostic, DiagnosticKind, GrammarError, Limit, Span};

#[derive(Default)]
pub(super) struct Outline<'a> {
    /// The name before each arrow.
    pub(super) heads: Vec<Token<'a>>,
    pub(super) alternatives: Vec<Alternative<'a>>,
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

pub(super) fn read<'a>(
    request: &'a Request,
    warnings: &mut Findings,
) -> Result<Outline<'a>, GrammarError> {
    let text = request.file.text.as_str();
    let dialect = Dialect::of(text);
    let mut reader = OutlineReader {
        request,
        outline: Outline::default(),
        titles: Vec::new(),
        arrow: None,
        errors: Findings::default(),
    };
    let mut tokens = Vec::new();
    let mut size = 0;
    let mut unwrapper = Unwrapper::default();
    for (offset, line) in lines(text).filter(|(_, line)| !is_comment(line, dialect)) {
        let (skipped, rules) = unwrapper.unwrap(line);
        for token in Lexer::new(rules, offset + skipped, dialect) {
            size += u64::from(token.kind != Kind::Arrow);
            let fits = request.limits.check(Limit::GrammarSize, size);
            fits.map_err(|error| Diagnostic::over_limit(error, reader.origin(token.span)))?;
            tokens.push(token);
        }
        // NLTK continues a line with a backslash, but before a new rule that is a terminal.
        let is_continued = tokens.last().is_some_and(|last| last.is_word("\\"))
            && !starts_statement(&text[offset + line.len()..]);
        if is_continued {
            tokens.pop();
        } else if !line.is_empty() {
            for line in tokens.split(|token| token.kind == Kind::LineBreak) {
                reader.line(line);
            }
            tokens.clear();
        }
    }
    reader.finish(warnings)
}

/// Comments, and the fence around a block of Markdown.
fn is_comment(line: &str, dialect: Dialect) -> bool {
    let line = line.trim_start_matches(is_blank);
    line.starts_with('#')
        || line.starts_with("//")
        || line.starts_with("```")
        || dialect.latex && line.starts_with("%%")
}

/// Whether the next line of `text` that holds anything cannot be the rest of an alternative.
fn starts_statement(text: &str) -> bool {
    let mut lines = lines(text).map(|(_, line)| line.trim_matches(is_blank));
    let next = lines.find(|line| !line.is_empty());
    next.is_none_or(|line| line.starts_with(['#', '%']) || head::starts_with_rule(line))
}

struct OutlineReader<'a> {
    request: &'a Request,
    outline: Outline<'a>,
    /// Lines without an arrow above the first rule.
    titles: Vec<Vec<Token<'a>>>,
    /// The arrow of the latest rule.
    arrow: Option<Token<'a>>,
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
            if self.outline.heads.is_empty() {
                let message = "this continues a rule, but none stands above it";
                self.fail(tokens[length - 1].span, message, RULE_FORM);
            } else {
                self.body(&tokens[length - 1], &tokens[length..]);
            }
        } else if let Some((name, length)) = head::rule_head(tokens) {
            if self.outline.heads.is_empty() {
                self.outline.first_number = head::rule_number(&tokens[..length - 1]);
            }
            self.outline.heads.push(name);
            self.arrow = Some(tokens[length - 1].clone());
            self.body(&tokens[length - 1], &tokens[length..]);
        } else if let Some(arrow) = arrow {
            let message = "the left side of a rule must be one nonterminal";
            let help = "a name with spaces goes in angle brackets, as in `<noun phrase>`";
            self.fail(extent(&tokens[..arrow.max(1)]), message, help);
            // Lines that continue this rule are not at fault.
            self.outline.heads.push(tokens[0].clone());
        } else if self.outline.heads.is_empty() {
            self.titles.push(tokens.to_vec());
        } else {
            self.fail(extent(tokens), NO_ARROW, LINE_FORMS);
        }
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
    fn body<'t>(&mut self, mut opener: &'t Token<'a>, tokens: &'t [Token<'a>]) {
        let mut start = 0;
        for (place, token) in tokens.iter().enumerate() {
            if token.kind == Kind::Bar && !is_in_or_operator(tokens, place) {
                self.alternative(opener, &tokens[start..place]);
                (opener, start) = (token, place + 1);
            }
        }
        self.alternative(opener, &tokens[start..]);
    }

    fn alternative(&mut self, opener: &Token, tokens: &[Token<'a>]) {
        let arrow = self.arrow.clone();
        let mut symbols = self.symbols(tokens, arrow.as_ref());
        // The mark in `ε.` ends a sentence: nobody writes the empty word before a terminal.
        if matches!(&symbols[..], [only] if ["ε.", "ε,", "ε;"].iter().any(|end| only.is_word(end)))
        {
            symbols.clear();
        }
        let mut weight = take_weight(&mut symbols);
        let mut precedence = None;
        if let Some(place) = symbols.iter().position(|token| token.is_word("%prec")) {
            if place + 2 == symbols.len() {
                precedence = symbols.pop();
            } else {
                let message = "`%prec` takes one name, and ends its alternative";
                self.fail(symbols[place].span, message, "write it as `- E %prec NEG`");
            }
            symbols.truncate(place);
            weight = weight.or_else(|| take_weight(&mut symbols));
        }
        self.outline.alternatives.push(Alternative {
            head: self.outline.heads.len() - 1,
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
                Kind::Arrow if arrow.is_some_and(|a| a.text == token.text && a.text != ":=") => {
                    let help = "put `;` or a line break between rules, or quote the arrow if it is a terminal";
                    self.fail(token.span, "this rule has a second arrow", help);
                }
                Kind::Arrow | Kind::Bar | Kind::Separator => token.kind = Kind::Word,
                _ => {}
            }
            match symbols.last_mut() {
                Some(last)
                    if last.kind == Kind::Word
                        && token.kind == Kind::Word
                        && touch(last, &token) =>
                {
                    last.text.to_mut().push_str(&token.text);
                    last.span = Span::new(last.span.start(), token.span.end());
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
        self.errors.into_result()?;
        Ok(self.outline)
    }
}

const NO_ARROW: &str = "this line has no arrow";
const RULE_FORM: &str = "a rule looks like `S -> a S b | ε`";
const LINE_FORMS: &str = "a rule looks like `S -> a S b`; a line that continues one starts with `|`, and a comment with `#`";

fn extent(tokens: &[Token]) -> Span {
    Span::new(tokens[0].span.start(), tokens[tokens.len() - 1].span.end())
}

fn touch(left: &Token, right: &Token) -> bool {
    left.span.end() == right.span.start()
}

/// Whether the bar at `place` is half of a `||` that has a space and a symbol on each side.
fn is_in_or_operator(tokens: &[Token], place: usize) -> bool {
    let is_operator = |start: usize| match tokens.get(start..start + 4) {
        Some([left, first, second, right]) => {
            [left, first, second, right].map(|token| token.kind == Kind::Bar)
                == [false, true, true, false]
                && touch(first, second)
                && !touch(left, first)
                && !touch(second, right)
        }
        _ => false,
    };
    (1..=2)
        .filter_map(|back| place.checked_sub(back))
        .any(is_operator)
}

/// Takes the `[0.3]` off the end of an alternative.
fn take_weight(symbols: &mut Vec<Token>) -> Option<f64> {
    let last = symbols.last().filter(|last| last.kind == Kind::Word)?;
    let (before, number) = last.text.strip_suffix(']')?.rsplit_once('[')?;
    let is_number = number.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    let weight = number
        .parse()
        .ok()
        .filter(|w: &f64| is_number && w.is_finite())?;
    let rest = (!before.is_empty()).then(|| last.part(0, before.len()));
    symbols.pop();
    symbols.extend(rest);
    Some(weight)
}
