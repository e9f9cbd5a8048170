//! Hands the options on to the generator of typed views.

use std::io;

use forkline::Limits;
use forkline::types::Generator;

use crate::failure::Failure;
use crate::input::{Content, read_file};
use crate::options::ParserOptions;

impl ParserOptions {
    /// A generator with only the flags that were given, since its code holds each option.
    pub(crate) fn generator(&self) -> Result<Generator, Failure> {
        let (grammar, decoder) = (&self.grammar, self.grammar.decoder);
        // Loading the grammar has printed the notes on encodings already.
        let decode = move |bytes, content| Ok(decoder.decode(bytes, "the grammar", content)?.0);
        let mut it = match grammar.path() {
            Some(path) => Generator::new(path),
            None => {
                let bytes = grammar.grammar.as_encoded_bytes().to_vec();
                Generator::from_text(decode(bytes, Content::GrammarArgument)?)
            }
        };
        it = it.loader(move |path| {
            // The reader tells a missing file from other faults by the kind of error.
            path.metadata()?;
            let text =
                read_file(path, Limits::new()).and_then(|it| decode(it, Content::GrammarFile));
            text.map_err(|failure: Failure| io::Error::other(failure.summary()))
        });
        let if_on = |is_on: bool| is_on.then_some(true).into_iter();
        it = grammar.start.iter().fold(it, Generator::start);
        it = grammar.terminals.iter().fold(it, Generator::terminals);
        it = grammar.import_path.iter().fold(it, Generator::import_path);
        it = grammar.notation.into_iter().fold(it, Generator::notation);
        it = grammar.like.into_iter().fold(it, Generator::like);
        it = grammar.kind.into_iter().fold(it, Generator::kind);
        it = self.lexer.into_iter().fold(it, Generator::lexer);
        it = if_on(grammar.ignore_code).fold(it, Generator::ignore_code);
        it = if_on(grammar.skip_blanks).fold(it, Generator::skip_blanks);
        it = it.token_rules(grammar.token_rules.iter().map(|name| name.trim()));
        it = if_on(grammar.augmented).fold(it, Generator::augmented);
        it = if_on(self.indent).fold(it, Generator::indent);
        if grammar.no_precedence {
            it = it.precedence(false);
        }
        let limits = grammar.limits.given();
        Ok(limits.fold(it, |it, (limit, value)| it.limit(limit, value)))
    }
}
