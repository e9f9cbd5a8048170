//! Which other flag would get an input accepted, or narrow its readings to one.

use std::sync::OnceLock;

use forkline::{Limit, Limits, Parser, ParserBuilder, Rejection, Tool};

use super::parser::LEXERS;
use super::{ParserOptions, tool_name};
use crate::input::{Input, text_hint};
use crate::output::Message;
use crate::text::list;

/// A hint costs further parses, so only inputs up to these sizes get one. Other lexers fork a lot.
const HINT_BYTES: usize = 1 << 20;
const LEXER_HINT_BYTES: usize = 1 << 10;
/// Each other lexer also costs a table.
const LEXER_HINT_STATES: usize = 8_000;
const HINT_MEMORY: u64 = 64 << 20;
/// Lark's dynamic lexer can take cubic time on any grammar, so its trial ends after this many steps.
const DYNAMIC_STEPS: u64 = 10_000_000;

/// A parser with one option changed, built when a rejection first needs it.
type Variant = OnceLock<Option<Parser>>;

#[derive(Default)]
pub(super) struct Variants {
    without_precedence: Variant,
    without_tool: Variant,
    skipping_blanks: Variant,
    with_lexer: [Variant; LEXERS.len()],
    /// In the order of the grammar's tools, of which no notation has more.
    with_tool: [Variant; 2],
}

/// Tries one input on other parsers.
struct Trial<'a> {
    text: &'a str,
    limits: Limits,
}

impl Trial<'_> {
    fn passes(&self, variant: &Variant, builder: ParserBuilder) -> bool {
        built(variant, builder).is_some_and(|parser| {
            let mut run = parser.run().limits(self.limits);
            if parser.grammar().tool() == Some(Tool::Lark) {
                run = run.give_up_after(DYNAMIC_STEPS);
            }
            run.recognize(self.text).is_ok()
        })
    }
}

fn built(variant: &Variant, builder: ParserBuilder) -> Option<&Parser> {
    variant.get_or_init(|| builder.build().ok()).as_ref()
}

impl ParserOptions {
    /// The tools that the grammar was written for, other than the one that `parser` is like.
    fn other_tools<'a>(
        &'a self,
        parser: &'a Parser,
    ) -> impl Iterator<Item = (Tool, &'a Variant, ParserBuilder)> {
        let (own, plain) = (parser.grammar().tool(), parser.grammar().as_written());
        let tools = plain
            .conventions()
            .tools
            .iter()
            .zip(&self.variants.with_tool);
        let others = tools.filter(move |&(&tool, _)| Some(tool) != own);
        others.map(|(&tool, variant)| (tool, variant, self.builder(plain).like(tool)))
    }

    /// What tells that the grammar's own tool would give one answer, unless a flag has chosen already.
    pub(crate) fn choice_hint(&self, parser: &Parser) -> Option<String> {
        if parser.grammar().tool().is_some() || self.has_lexer() {
            return None;
        }
        let is_large = parser.table().states().len() > LEXER_HINT_STATES;
        let tools = self
            .other_tools(parser)
            .filter_map(|(tool, variant, builder)| {
                let never_refuses = matches!(tool, Tool::Bison | Tool::Antlr);
                (never_refuses || is_large || built(variant, builder).is_some()).then_some(tool)
            });
        let tools = Vec::from_iter(tools);
        let flag = |&tool: &Tool| format!("--like {}", tool_name(tool));
        let flags = Vec::from_iter(tools.iter().map(flag));
        let tool = tools.last()?;
        Some(format!(
            "{} keeps only the derivation that {tool} takes",
            list(&flags, "or")
        ))
    }

    /// The rejection as a compiler would put it, with a hint if some change gets the input accepted.
    pub(crate) fn rejection(
        &self,
        parser: &Parser,
        input: &Input,
        rejection: &Rejection,
    ) -> Message {
        let message = input.source().rejection(parser.grammar(), rejection);
        let hints = self.hint(parser, input, rejection).into_iter();
        hints
            .chain(self.tool_hint(parser, input, rejection))
            .fold(message, Message::help)
    }

    fn trial<'a>(&self, text: &'a str) -> Trial<'a> {
        let limits = self.grammar.limits();
        let limits = limits.with(Limit::Memory, limits.get(Limit::Memory).min(HINT_MEMORY));
        Trial { text, limits }
    }

    /// Which other value of `--like` gets the input accepted, or whether none is needed.
    pub(crate) fn tool_hint(
        &self,
        parser: &Parser,
        input: &Input,
        rejection: &Rejection,
    ) -> Option<String> {
        let (own, plain) = (parser.grammar().tool(), parser.grammar().as_written());
        let trial = self.trial(input.text());
        let is_large = parser.table().states().len() > LEXER_HINT_STATES;
        // ANTLR's choice loses no sentence.
        let makes_no_difference =
            plain.conventions().tools == [Tool::Antlr] && own != Some(Tool::Bison);
        if trial.text.len() > HINT_BYTES || is_large || makes_no_difference {
            return None;
        }
        if rejection.ambiguous().is_some() {
            let how = "without --like, --priorities --show ambiguities shows the readings";
            return Some(format!(
                "{how}; a `%merge` function, which is code, is not run"
            ));
        }
        if let Some(tool) = own
            && trial.passes(&self.variants.without_tool, self.builder(plain))
        {
            return Some(format!(
                "{tool} loses this sentence: it is accepted without --like"
            ));
        }
        self.other_tools(parser)
            .find_map(|(tool, variant, builder)| {
                let hint = || format!("--like {} accepts the input", tool_name(tool));
                trial.passes(variant, builder).then(hint)
            })
    }

    /// Whether the input fails at a blank that --skip-blanks gets it past.
    fn blanks_hint(&self, trial: &Trial, rejection: &Rejection) -> Option<&'static str> {
        let rest = trial.text.get(rejection.span().start()..)?;
        if !rest.starts_with(char::is_whitespace) {
            return None;
        }
        let parser = self.variants.skipping_blanks.get_or_init(|| {
            let grammar = self.grammar.with_blanks_skipped()?;
            self.builder(&grammar).build().ok()
        });
        let run = parser.as_ref()?.run().limits(trial.limits);
        let after_blanks = trial.text.len() - rest.trim_start().len();
        match run.recognize(trial.text) {
            Ok(_) => Some("nothing is skipped in EBNF; --skip-blanks accepts the input"),
            Err(error) => (error.rejection()?.span().start() > after_blanks)
                .then_some("nothing is skipped in EBNF; --skip-blanks gets past this blank"),
        }
    }

    /// Whether the input fails because a blank stands within what was taken for one token.
    fn token_hint(
        &self,
        parser: &Parser,
        trial: &Trial,
        rejection: &Rejection,
    ) -> Option<&'static str> {
        let (text, start) = (trial.text, rejection.span().start());
        if !self.grammar.infers_tokens() || text.len() > HINT_BYTES {
            return None;
        }
        let blank = start + text.get(start..)?.find(char::is_whitespace)?;
        let joined = [&text[..blank], text[blank..].trim_start()].concat();
        let gets_past = match parser.run().limits(trial.limits).recognize(&joined) {
            Ok(_) => true,
            Err(error) => error.rejection()?.span().start() > blank,
        };
        gets_past.then_some(
            "the next blank is within a token; `check` lists the tokens, and --token-rules chooses others",
        )
    }

    /// The change to the text or to the other flags that gets the input accepted, if a simple one does.
    pub(crate) fn hint(
        &self,
        parser: &Parser,
        input: &Input,
        rejection: &Rejection,
    ) -> Option<String> {
        let (grammar, text) = (parser.grammar(), input.text());
        let trial = self.trial(text);
        let accepts = |text: &str| parser.run().limits(trial.limits).recognize(text).is_ok();
        if rejection.ambiguous().is_some() {
            return None;
        }
        if let Some(hint) = text_hint(input, rejection, accepts) {
            return Some(hint);
        }
        let about_blanks = self.blanks_hint(&trial, rejection);
        if let Some(hint) = about_blanks.or_else(|| self.token_hint(parser, &trial, rejection)) {
            return Some(hint.to_owned());
        }
        if rejection.is_bad_dedent() {
            return None;
        }
        let is_indentation = |&id| {
            matches!(grammar.name(id), "_INDENT" | "_DEDENT")
                && grammar.terminal(id).pattern().is_none()
        };
        if !self.indent && rejection.expected().iter().any(is_indentation) {
            return Some("--indent supplies the indent and dedent tokens".to_owned());
        }
        if text.len() <= HINT_BYTES
            && parser.table().uses_precedence()
            && (grammar.conventions().can_declare_precedence
                || grammar.tool().is_some_and(|it| it != Tool::Antlr))
            && trial.passes(
                &self.variants.without_precedence,
                self.builder(grammar).precedence(false),
            )
        {
            return Some(
                "only precedence rules this out: --no-precedence accepts the input".to_owned(),
            );
        }
        if self.grammar.lacks_scanner(grammar) && rejection.terminal().is_none() {
            return Some(
                "a Yacc grammar's input is the names of its tokens; for real text, define them with --terminals FILE".to_owned(),
            );
        }
        if text.len() > LEXER_HINT_BYTES || parser.table().states().len() > LEXER_HINT_STATES {
            return None;
        }
        let mut lexers = LEXERS.iter().zip(&self.variants.with_lexer);
        let ((name, _), _) = lexers.find(|&(&(_, lexer), variant)| {
            lexer != parser.lexer() && trial.passes(variant, self.builder(grammar).lexer(lexer))
        })?;
        Some(format!("--lexer {name} accepts the input"))
    }
}
