//! How text is cut into tokens, for the commands that parse.

use forkline::conventions::TokenChoice;
use forkline::{Grammar, Lexer, Outmatched, Parser, ParserBuilder, Tool};

use super::hints::Variants;
use super::{GrammarOptions, one_of};
use crate::failure::Failure;
use crate::output::{Message, Progress};
use crate::text::{in_prose, quote};

pub(super) const LEXERS: &[(&str, Lexer)] = &[
    ("longest", Lexer::Longest),
    ("each", Lexer::Each),
    ("all", Lexer::All),
    ("words", Lexer::Words),
];

#[derive(clap::Args)]
pub(crate) struct ParserOptions {
    #[command(flatten)]
    pub(crate) grammar: GrammarOptions,
    /// Which matches become tokens [default: longest for Lark, Yacc and --skip-blanks, else each]
    #[arg(long, value_parser = one_of(LEXERS), ignore_case = true, help_heading = "Grammar")]
    pub(super) lexer: Option<Lexer>,
    /// Supply indent and dedent tokens, as Python's grammar needs
    #[arg(long, help_heading = "Grammar")]
    pub(super) indent: bool,
    #[arg(skip)]
    pub(super) variants: Variants,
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
        let parser = self.build(self.builder(grammar))?;
        self.warn_of_priorities(&parser);
        Ok(parser)
    }

    /// The parser for every reading that `parser`'s tool chooses from.
    pub(crate) fn before_choices(&self, parser: &Parser) -> Result<Parser, Failure> {
        let builder = self.builder(&parser.grammar().before_choices());
        Ok(builder.kind(parser.table().kind()).build()?)
    }

    pub(crate) fn build(&self, builder: ParserBuilder) -> Result<Parser, Failure> {
        let _progress = Progress::spinner("building the table");
        let parser = builder
            .build()
            .map_err(|error| match error.grammar_error() {
                Some(error) => self.grammar.refusal(error),
                None => error.into(),
            })?;
        self.grammar.note_other_kind(parser.table());
        Ok(parser)
    }

    /// Whether `--lexer` says how text is to be cut, so that no tool's way need be mentioned.
    pub(super) fn has_lexer(&self) -> bool {
        self.lexer.is_some()
    }

    /// Warns of each priority that Lark would read otherwise, unless the user has said what is meant.
    pub(crate) fn warn_of_priorities(&self, parser: &Parser) {
        if !self.has_lexer() {
            self.grammar.warn_of_priorities(parser);
        }
    }
}

impl GrammarOptions {
    /// Whether the grammar gives terminals priorities, is read by the longest match, and is Lark's.
    pub(crate) fn has_doubtful_priorities(grammar: &Grammar) -> bool {
        let conventions = grammar.conventions();
        conventions.tools.contains(&Tool::LarkLalr)
            && conventions.token_choice == TokenChoice::Longest
            && (grammar.terminals()).any(|id| grammar.terminal(id).priority() != 0)
    }

    pub(crate) fn warn_of_priorities(&self, parser: &Parser) {
        let grammar = parser.grammar();
        if !Self::has_doubtful_priorities(grammar) {
            return;
        }
        let warning = |Outmatched {
                           terminal,
                           rival,
                           text,
                       }| {
            let [high, low] = [terminal, rival].map(|id| in_prose(grammar, id));
            let is_ranked = |&id: &_| grammar.terminal(id).priority() != 0;
            let ranked = [terminal, rival].into_iter().find(is_ranked);
            let place = ranked.and_then(|id| grammar.terminal(id).location());
            let line = place.map_or(String::new(), |at| format!(" (line {})", at.line()));
            Message::warning(format!(
                "{high} outranks {low}{line}, but here a priority only settles ties"
            ))
            .detail(format!(
                "{} is read as {low}, the longer match, where Lark starts with {high}",
                quote(&text)
            ))
            .help("--like lark-lalr or --like lark reads it as Lark does")
        };
        self.print_warnings(parser.outmatched().into_iter().map(warning));
    }
}
