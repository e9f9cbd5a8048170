//! Sentences of a grammar: in order, at random, or so that they use every rule.
//!
//! Every sentence comes with a text that the parser accepts, and reads as those very terminals.
//! So precedence and the lexer are heeded, and terminals that no text matches, such as Yacc's
//! `error`, do not occur.
//!
//! ```
//! use forkline::generate::Generator;
//! use forkline::{Grammar, Parser};
//!
//! let parser = Parser::new(&Grammar::read("S -> aSb | ε")?)?;
//! let generator = Generator::new(&parser)?;
//!
//! let third = generator.ordered().nth(2).unwrap()?;
//! assert_eq!(third.text(), "a a b b");
//!
//! let long = generator.random(1000, 7).next().unwrap()?;
//! assert_eq!(long.tokens().len(), 1000);
//! assert!(parser.recognize(long.text()).is_ok());
//! # Ok::<(), forkline::Error>(())
//! ```

mod cover;
pub(crate) mod dice;
mod lengths;
mod ordered;
mod random;
mod sentences;
mod text;

use forkline_table::{Limit, LimitError, TerminalId};

use crate::language::{Language, PhraseId, Restrictions};
use crate::{Error, ErrorKind, Parser, Token};
pub use cover::Cover;
use dice::Dice;
pub(crate) use ordered::Ordered;
pub use sentences::{OrderedSentences, RandomSentences};
pub(crate) use text::Speller;

/// A text that the parser accepts, and its tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sentence {
    text: String,
    tokens: Vec<Token>,
}

impl Sentence {
    /// The text. Ignored text stands between the tokens, if the grammar has any.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The tokens, with their places in the text.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// The tokens' terminals.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = TerminalId> + Clone + '_ {
        self.tokens.iter().map(|token| token.terminal())
    }
}

/// Why the parser does not accept the text of a sentence.
struct Fault {
    /// The neighbours to blame; at least one pair.
    pairs: Vec<(TerminalId, TerminalId)>,
    /// Whether the tool rejects it as ambiguous. Otherwise the lexer misreads it.
    is_tie: bool,
}

/// Makes sentences for one parser.
#[derive(Clone, Debug)]
pub struct Generator<'p> {
    parser: &'p Parser,
    speller: Speller<'p>,
    restrictions: Restrictions,
    language: Language,
    root: PhraseId,
}

impl<'p> Generator<'p> {
    /// Fails with [`ErrorKind::Grammar`] if precedence or the lexer leaves no sentence.
    pub fn new(parser: &'p Parser) -> Result<Self, Error> {
        let mut speller = Speller::new(parser)?;
        let restrictions = speller.restrictions()?;
        let mut language = Language::new(parser.table(), &restrictions, parser.limits());
        match language.sentences()? {
            Some(root) => Ok(Self {
                parser,
                speller,
                restrictions,
                language,
                root,
            }),
            None => Err(no_sentence(parser, &restrictions)?),
        }
    }

    /// Every sentence once, lazily: by length, and within a length by the numbers of the terminals.
    pub fn ordered(&self) -> OrderedSentences<'_> {
        OrderedSentences::new(self)
    }

    /// Endless random sentences of about `length` tokens, or as near as the grammar allows. The
    /// same seed gives the same sentences on every machine.
    pub fn random(&self, length: usize, seed: u64) -> RandomSentences<'_> {
        RandomSentences::new(self, length, seed)
    }

    /// A few short sentences that together use every rule.
    pub fn cover(&self) -> Result<Cover, Error> {
        cover::cover(self)
    }

    /// Keeps these neighbours apart from now on, and says whether that is news and leaves a sentence.
    fn avoid(&mut self, pairs: Vec<(TerminalId, TerminalId)>) -> Result<bool, LimitError> {
        let mut restrictions = self.restrictions.clone();
        restrictions.apart.extend(pairs);
        if restrictions.apart.len() == self.restrictions.apart.len() {
            return Ok(false);
        }
        let mut language = Language::new(self.parser.table(), &restrictions, self.parser.limits());
        let Some(root) = language.sentences()? else {
            return Ok(false);
        };
        (self.restrictions, self.language, self.root) = (restrictions, language, root);
        Ok(true)
    }

    /// Refuses a sentence that is too long to hold, before it is made.
    fn check_length(&self, length: u32, bytes_a_token: u64) -> Result<(), LimitError> {
        let limits = self.parser.limits();
        limits.check(Limit::Memory, u64::from(length) * bytes_a_token)
    }

    /// The text of a sentence, if the parser accepts it. A tool can reject what its table allows.
    fn spell(
        &self,
        speller: &mut Speller,
        terminals: &[TerminalId],
        dice: Option<&mut Dice>,
    ) -> Result<Result<Sentence, Fault>, Error> {
        let sentence = match speller.spell(terminals, dice)? {
            Ok(sentence) => sentence,
            Err(pairs) => {
                return Ok(Err(Fault {
                    pairs,
                    is_tie: false,
                }));
            }
        };
        let has_tool = self.parser.grammar().tool().is_some();
        let Some(Err(error)) = has_tool.then(|| self.parser.recognize(sentence.text())) else {
            return Ok(Ok(sentence));
        };
        let rejection = error.rejection().ok_or_else(|| error.clone())?;
        let is_tie = rejection.ambiguous().is_some();
        // A tie is blamed on the middle of its stretch, since both ends are often harmless.
        let span = rejection.span();
        let offset = if is_tie {
            span.start().midpoint(span.end())
        } else {
            span.start()
        };
        let before = sentence
            .tokens
            .partition_point(|token| token.span().start() < offset);
        let at = |index: usize| terminals.get(index).copied().unwrap_or(TerminalId::END);
        let pairs = vec![(at(before.max(1) - 1), at(before.max(1)))];
        Ok(Err(Fault { pairs, is_tie }))
    }

    fn unreadable(&self, fault: &Fault) -> Error {
        if fault.is_tie {
            let message = "found no further sentence that the parser accepts: it rejects those whose ambiguity %dprec does not settle";
            return Error::new(ErrorKind::Grammar, message);
        }
        let (first, second) = fault.pairs[0];
        let [first, second] = [first, second].map(|id| self.parser.grammar().name(id));
        let message = format!(
            "found no further sentence that the lexer reads back: it misreads {first:?} before {second:?}"
        );
        Error::new(ErrorKind::Grammar, message)
    }
}

/// Says which of the restrictions is the first to leave no sentence.
fn no_sentence(parser: &Parser, restrictions: &Restrictions) -> Result<Error, LimitError> {
    let grammar = parser.grammar();
    let is_empty = |restrictions: &Restrictions| -> Result<bool, LimitError> {
        let mut language = Language::new(parser.table(), restrictions, parser.limits());
        Ok(language.sentences()?.is_none())
    };
    let unusable = Restrictions::without(restrictions.unusable.iter().copied());
    let message = if !parser.table().analysis().is_productive(grammar.start()) {
        "the grammar has no sentence".to_owned()
    } else if is_empty(&Restrictions::default())? {
        match grammar
            .tool()
            .filter(|_| grammar.conventions().choice.is_in_table())
        {
            Some(tool) => format!("the way that {tool} settles conflicts rules out every sentence"),
            None => "precedence rules out every sentence".to_owned(),
        }
    } else if is_empty(&unusable)? {
        let terminals = unusable.unusable.iter().copied();
        let names =
            terminals.filter(|&id| id != TerminalId::END && !grammar.terminal(id).is_ignored());
        let names: Vec<&str> = names.map(|id| grammar.name(id)).take(8).collect();
        format!(
            "every sentence needs a terminal that no text matches: {}",
            names.join(", ")
        )
    } else {
        "every sentence has two tokens that run together, and the grammar ignores no text that could part them".to_owned()
    };
    Ok(Error::new(ErrorKind::Grammar, message))
}
