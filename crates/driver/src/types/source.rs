//! The grammar that a generated file carries.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::{fmt, io};

use forkline_table::{Grammar, Limit, Limits, Notation, Reader, TableKind, Tool};

use super::fingerprint::fingerprint;
use super::tree::Bodies;
use super::{Tree, View};
use crate::{Error, ErrorKind, Forest, Lexer, Mistake, Parser, ParserBuilder};

/// One of the texts and options that a [`Source`] makes its parser from. It is for generated code.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Setting<'a> {
    /// The grammar's text.
    Text(&'a str),
    /// The path and the text of a file that it imports. No file is read from disk.
    File(&'a str, &'a str),
    /// [`Reader::path`].
    Path(&'a str),
    /// [`Reader::import_path`].
    ImportPath(&'a str),
    /// [`Reader::terminals`].
    Terminals(&'a str),
    /// [`Reader::start`].
    Start(&'a str),
    /// [`Reader::notation`].
    Notation(Notation),
    /// [`Reader::skip_blanks`].
    SkipBlanks(bool),
    /// One of the [`Reader::token_rules`].
    TokenRule(&'a str),
    /// [`Reader::ignore_code`].
    IgnoreCode(bool),
    /// [`Reader::augmented`].
    Augmented(bool),
    /// [`ParserBuilder::like`].
    Like(Tool),
    /// [`ParserBuilder::kind`].
    Kind(TableKind),
    /// [`ParserBuilder::precedence`].
    Precedence(bool),
    /// [`ParserBuilder::lexer`].
    Lexer(Lexer),
    /// [`ParserBuilder::indent`].
    Indent(bool),
    /// One of the [`Limits`] of the reader and the parser.
    Limit(Limit, u64),
}

pub(super) fn limits(settings: &[Setting]) -> Limits {
    let with = |limits: Limits, setting: &Setting| match *setting {
        Setting::Limit(limit, value) => limits.with(limit, value),
        _ => limits,
    };
    settings.iter().fold(Limits::new(), with)
}

/// A reader with these settings, and the text for it.
pub(super) fn reader<'a>(settings: &[Setting<'a>]) -> (Reader, &'a str) {
    let mut reader = Reader::new().limits(limits(settings));
    let (mut own_text, mut files, mut token_rules) = ("", Vec::new(), Vec::new());
    for &setting in settings {
        match setting {
            Setting::Text(text) => own_text = text,
            Setting::File(path, text) => files.push((PathBuf::from(path), text.to_owned())),
            Setting::Path(path) => reader = reader.path(path),
            Setting::ImportPath(folder) => reader = reader.import_path(folder),
            Setting::Terminals(text) => reader = reader.terminals(text),
            Setting::Start(name) => reader = reader.start(name),
            Setting::Notation(notation) => reader = reader.notation(notation),
            Setting::SkipBlanks(is_on) => reader = reader.skip_blanks(is_on),
            Setting::TokenRule(name) => token_rules.push(name),
            Setting::IgnoreCode(is_on) => reader = reader.ignore_code(is_on),
            Setting::Augmented(is_on) => reader = reader.augmented(is_on),
            _ => {}
        }
    }
    let reader = reader.token_rules(token_rules);
    let reader = reader.loader(move |wanted| match files.iter().find(|it| it.0 == wanted) {
        Some((_, text)) => Ok(text.clone()),
        None => Err(io::ErrorKind::NotFound.into()),
    });
    (reader, own_text)
}

pub(super) fn builder(settings: &[Setting], grammar: &Grammar) -> ParserBuilder {
    let with = |builder: ParserBuilder, setting: &Setting| match *setting {
        Setting::Like(tool) => builder.like(tool),
        Setting::Kind(kind) => builder.kind(kind),
        Setting::Precedence(is_on) => builder.precedence(is_on),
        Setting::Lexer(lexer) => builder.lexer(lexer),
        Setting::Indent(is_on) => builder.indent(is_on),
        _ => builder,
    };
    let builder = Parser::builder(grammar).limits(limits(settings));
    settings.iter().fold(builder, with)
}

/// The grammar that some views were made from, with its imports and options. A generated file has one,
/// named `GRAMMAR`.
pub struct Source {
    pub(super) fingerprint: u64,
    settings: &'static [Setting<'static>],
    parser: OnceLock<Result<Parser, Error>>,
    /// The grammars that trees last came from, newest last, so that each is checked only once.
    checked: Mutex<Vec<Arc<Bodies>>>,
}

impl Source {
    /// A program seldom has more parsers for one grammar.
    const MOST_CHECKED: usize = 8;

    /// For generated code. The fingerprint stands for the rules that the views rely on.
    pub const fn new(fingerprint: u64, settings: &'static [Setting<'static>]) -> Self {
        Self {
            fingerprint,
            settings,
            parser: OnceLock::new(),
            checked: Mutex::new(Vec::new()),
        }
    }

    /// The grammar's parser. The first call builds it.
    pub fn parser(&self) -> Result<&Parser, Error> {
        let built = self.parser.get_or_init(|| self.builder()?.build());
        built.as_ref().map_err(Error::clone)
    }

    /// A builder with the grammar and its options, for a parser with further ones.
    pub fn builder(&self) -> Result<ParserBuilder, Error> {
        let (reader, text) = reader(self.settings);
        Ok(builder(self.settings, &reader.read(text)?))
    }

    /// As [`builder`](Self::builder), for a parser that starts from another rule.
    pub fn builder_from(&self, start: &str) -> Result<ParserBuilder, Error> {
        let (reader, text) = reader(self.settings);
        Ok(builder(self.settings, &reader.start(start).read(text)?))
    }

    /// The only reading of `text`, or the only one that [priorities](Forest::prioritized) leave.
    pub fn parse<'a, V: View<'a>>(&'a self, text: &'a str) -> Result<Tree<'a, V>, Error> {
        self.view(best_tree(&self.parser()?.parse(text)?)?)
    }

    /// As [`parse`](Self::parse), but [repairs](Parser::recover) the text where it is wrong.
    pub fn recover<'a, V: View<'a>>(
        &'a self,
        text: &'a str,
    ) -> Result<(Tree<'a, V>, Vec<Mistake>), Error> {
        let recovery = self.parser()?.recover(text)?;
        let tree = self.view(best_tree(recovery.forest())?)?;
        Ok((tree, recovery.mistakes().to_vec()))
    }

    /// Gives a tree its types. It may come from any parser for the same rules.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Argument`] if the tree is of another grammar, if its root is no `V`, or if it lacks
    /// something that a [raw tree](Forest::raw_tree) has.
    pub fn view<'a, V: View<'a>>(&self, tree: crate::Tree<'a>) -> Result<Tree<'a, V>, Error> {
        let bodies = self.bodies(tree.grammar())?;
        Tree::new(tree, &bodies, self.fingerprint, &limits(self.settings))
    }

    fn bodies(&self, grammar: &Grammar) -> Result<Arc<Bodies>, Error> {
        let mut checked = self.checked.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = checked.iter().find(|it| it.are_of(grammar)) {
            return Ok(Arc::clone(known));
        }
        if fingerprint(grammar) != self.fingerprint {
            let message = "the tree is not of the grammar that these views were made from";
            return Err(Error::new(ErrorKind::Argument, message));
        }
        if checked.len() == Self::MOST_CHECKED {
            checked.remove(0);
        }
        let bodies = Arc::new(Bodies::new(grammar));
        checked.push(Arc::clone(&bodies));
        Ok(bodies)
    }
}

fn best_tree<'a>(forest: &Forest<'a>) -> Result<crate::Tree<'a>, Error> {
    match forest.raw_tree() {
        Err(error) if error.kind() == ErrorKind::Ambiguous && has_priorities(forest.grammar()) => {
            forest.prioritized()?.raw_tree()
        }
        tree => tree,
    }
}

fn has_priorities(grammar: &Grammar) -> bool {
    grammar.rules().any(|id| grammar.rule(id).priority() != 0)
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").finish_non_exhaustive()
    }
}
