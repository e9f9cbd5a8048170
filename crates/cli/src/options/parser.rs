//! How text is cut into tokens, for the commands that parse.

use std::sync::OnceLock;

use forkline::{Grammar, Lexer, Limit, Parser, ParserBuilder, Rejection};

use super::{GrammarOptions, one_of};
use crate::failure::Failure;
use crate::input::{Input, describe_rejection, is_bad_dedent, text_hint};
use crate::output::{Message, Progress};

const LEXERS: &[(&str, Lexer)] = &[
    ("longest", Lexer::Longest),
    ("each", Lexer::Each),
    ("all", Lexer::All),
    ("words", Lexer::Words),
];
/// A hint costs further parses, so only inputs up to these sizes get one. Other lexers fork a lot.
const HINT_BYTES: usize = 1 << 20;
const LEXER_HINT_BYTES: usize = 1 << 10;
/// Each other lexer also costs a table.
const LEXER_HINT_STATES: usize = 8_000;
const HINT_MEMORY: u64 = 64 << 20;

#[derive(clap::Args)]
pub(crate) struct ParserOptions {
    #[command(flatten)]
    pub(crate) grammar: GrammarOptions,
    /// Which matches become tokens [default: longest for Lark and Yacc, else each]
    #[arg(long, value_parser = one_of(LEXERS), ignore_case = true, help_heading = "Grammar")]
    lexer: Option<Lexer>,
    /// Supply indent and dedent tokens, as Python's grammar needs
    #[arg(long, help_heading = "Grammar")]
    indent: bool,
    /// Parsers with one option changed, built when a rejection first needs them.
    #[arg(skip)]
    without_precedence: OnceLock<Option<Parser>>,
    #[arg(skip)]
    with_lexer: [OnceLock<Option<Parser>>; LEXERS.len()],
}

impl ParserOptions {
    pub(crate) fn builder(&self, grammar: &Grammar) -> ParserBuilder {
        let builder = Parser::builder(grammar)
            .kind(self.grammar.kind())
            .precedence(self.grammar.precedence())
            .limits(self.grammar.limits())
            .indent(self.indent);
        match self.lexer {
            Some(lexer) => builder.lexer(lexer),
            None => builder,
        }
    }

    pub(crate) fn parser(&self, grammar: &Grammar) -> Result<Parser, Failure> {
        self.build(self.builder(grammar))
    }

    pub(crate) fn build(&self, builder: ParserBuilder) -> Result<Parser, Failure> {
        let _progress = Progress::spinner("building the table");
        builder
            .build()
            .map_err(|error| match error.grammar_error() {
                Some(error) => self.grammar.refusal(error),
                None => error.into(),
            })
    }

    /// The rejection as a compiler would put it, with a hint if some change gets the input accepted.
    pub(crate) fn rejection(
        &self,
        parser: &Parser,
        input: &Input,
        rejection: &Rejection,
    ) -> Message {
        let message = describe_rejection(parser.grammar(), input, rejection);
        self.hint(parser, input, rejection)
            .into_iter()
            .fold(message, Message::help)
    }

    /// The change that gets the input accepted, if a simple one does.
    pub(crate) fn hint(
        &self,
        parser: &Parser,
        input: &Input,
        rejection: &Rejection,
    ) -> Option<String> {
        let (grammar, text) = (parser.grammar(), input.text());
        let limits = self.grammar.limits();
        let limits = limits.with(Limit::Memory, limits.get(Limit::Memory).min(HINT_MEMORY));
        let accepts =
            |parser: &Parser, text: &str| parser.run().limits(limits).recognize(text).is_ok();
        let variant_accepts = |variant: &OnceLock<Option<Parser>>, builder: ParserBuilder| {
            let variant = variant.get_or_init(|| builder.build().ok());
            variant.as_ref().is_some_and(|parser| accepts(parser, text))
        };

        if let Some(hint) = text_hint(input, rejection, |text| accepts(parser, text)) {
            return Some(hint);
        }
        if is_bad_dedent(rejection) {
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
            && variant_accepts(
                &self.without_precedence,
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
        let mut lexers = LEXERS.iter().zip(&self.with_lexer);
        let ((name, _), _) = lexers.find(|&(&(_, lexer), variant)| {
            lexer != parser.lexer() && variant_accepts(variant, self.builder(grammar).lexer(lexer))
        })?;
        Some(format!("--lexer {name} accepts the input"))
    }
}
