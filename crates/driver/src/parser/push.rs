//! Parsing as the tokens come.

use std::sync::Arc;

use forkline_table::TerminalId;
use forkline_table::conventions::Choice;

use super::Run;
use super::tokens::{NextToken, TokenCheck, TokenSource};
use crate::engine::{Build, Snapshot, Stepper};
use crate::forest::sppf::{Sppf, SppfSize};
use crate::source::Cursor;
use crate::{Error, ErrorKind, Forest, Rejection, Stats, Token, choice};

/// A parse that is fed one token at a time, and can go back.
///
/// It takes the deterministic path wherever a whole parse would. While a [`Checkpoint`] exists, it
/// overwrites nothing instead, which makes each token dearer. So drop those that you no longer need.
///
/// ```
/// use forkline::{Grammar, Parser, Token};
///
/// let grammar = Grammar::read("S -> ( S ) | x")?;
/// let [open, close, x] = ["(", ")", "x"].map(|name| grammar.terminal_named(name).unwrap());
/// let parser = Parser::new(&grammar)?;
///
/// let mut push = parser.push();
/// let start = push.checkpoint();
/// push.feed(Token::new(open, 0..1))?;
/// push.feed(Token::new(x, 1..2))?;
/// assert_eq!(push.expected()?, [close]);
///
/// push.restore(&start)?;
/// push.feed(Token::new(x, 0..1))?;
/// assert!(push.is_complete()?);
/// assert_eq!(push.forest()?.count()?, 1);
/// # Ok::<(), forkline::Error>(())
/// ```
#[derive(Debug)]
pub struct PushParser<'a> {
    run: Run<'a>,
    check: TokenCheck,
    stepper: Stepper<'a, Build>,
    /// The tokens held, if a tool's choice among readings may go through them again.
    tokens: Option<Vec<Token>>,
    /// The checkpoints of the present place are clones of this.
    here: Arc<()>,
    /// The earlier places at which checkpoints were taken, in order.
    places: Vec<Place>,
}

/// A place to go back to in one [`PushParser`].
#[derive(Clone, Debug)]
pub struct Checkpoint {
    tokens: usize,
    /// Its address names the place, and its count tells the parser that the place is still wanted.
    identity: Arc<()>,
}

#[derive(Debug)]
struct Place {
    checkpoint: Checkpoint,
    snapshot: Snapshot,
    sppf: SppfSize,
}

#[inline]
fn is_wanted(identity: &Arc<()>) -> bool {
    Arc::strong_count(identity) > 1
}

impl<'a> Run<'a> {
    /// A parse that is fed one token at a time.
    pub fn push(&self) -> PushParser<'a> {
        let chooses = self.parser.grammar().conventions().choice != Choice::EveryReading;
        PushParser {
            run: *self,
            check: self.token_check(),
            stepper: self.stepper(self.builder()),
            tokens: chooses.then(Vec::new),
            here: Arc::default(),
            places: Vec::new(),
        }
    }
}

impl<'a> PushParser<'a> {
    /// Takes the next token. After an error the parser is as it was before, unless the system itself had
    /// no more memory to give. Then it may fail in the same way from there on.
    pub fn feed(&mut self, token: Token) -> Result<(), Error> {
        self.check.check(token)?;
        if self.places.is_empty() && !is_wanted(&self.here) {
            self.shift(token, false)
        } else {
            self.feed_after_checkpoint(token)
        }
    }

    /// Exactly the terminals that may come next, with [`TerminalId::END`] if the input may end here.
    pub fn expected(&mut self) -> Result<Vec<TerminalId>, Error> {
        self.stepper.unflatten()?;
        Ok(self.stepper.expected()?.terminals())
    }

    /// Whether the tokens so far are a sentence.
    pub fn is_complete(&mut self) -> Result<bool, Error> {
        self.stepper.unflatten()?;
        self.stepper.can_take(TerminalId::END)
    }

    /// The present place.
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            tokens: self.stepper.gss().open_level().0 as usize,
            identity: Arc::clone(&self.here),
        }
    }

    /// Forgets the tokens fed since `checkpoint`, as often as you like.
    ///
    /// Checkpoints taken after it are lost, and restoring one of them, or another parser's, is an error.
    pub fn restore(&mut self, checkpoint: &Checkpoint) -> Result<(), Error> {
        let is_it = |identity| Arc::ptr_eq(identity, &checkpoint.identity);
        if is_it(&self.here) {
            return Ok(());
        }
        let places = &self.places;
        let index = places.binary_search_by_key(&checkpoint.tokens, |it| it.checkpoint.tokens);
        let index = index
            .ok()
            .filter(|&index| is_it(&places[index].checkpoint.identity));
        let Some(place) = index.and_then(|index| self.places.drain(index..).next()) else {
            let message = "the checkpoint is not on the way that this parse has taken";
            return Err(Error::new(ErrorKind::Argument, message));
        };
        self.rewind(place);
        Ok(())
    }

    /// Every reading of the tokens so far. The forest is a copy, so feeding can go on.
    pub fn forest(&mut self) -> Result<Forest<'a>, Error> {
        let here = self.place()?;
        let ended = self
            .end()
            .map(|stats| (self.stepper.sink.sppf.clone(), stats));
        self.rewind(here);
        let (sppf, stats) = ended?;
        forest_of(self.run, self.tokens.as_deref(), sppf, stats)
    }

    /// Every reading of the tokens, without the copy that [`forest`](Self::forest) makes. The parser's
    /// memory is kept for its next parse.
    pub fn into_forest(mut self) -> Result<Forest<'a>, Error> {
        let stats = self.end()?;
        let mut builder = self.stepper.finish();
        let sppf = std::mem::take(&mut builder.sppf);
        self.run.parser.builders.give(builder);
        forest_of(self.run, self.tokens.as_deref(), sppf, stats)
    }

    #[inline(never)]
    fn feed_after_checkpoint(&mut self, token: Token) -> Result<(), Error> {
        let is_spare = |place: &mut Place| !is_wanted(&place.checkpoint.identity);
        while self.places.pop_if(is_spare).is_some() {}
        let left = is_wanted(&self.here).then(|| self.place()).transpose()?;
        self.shift(token, left.is_some() || !self.places.is_empty())?;
        if let Some(place) = left {
            self.places.push(place);
            self.here = Arc::default();
        }
        Ok(())
    }

    #[inline(always)]
    fn shift(&mut self, token: Token, may_go_back: bool) -> Result<(), Error> {
        if !self.take(token, may_go_back)? {
            return Err(self.rejection(token)?);
        }
        if let Some(tokens) = &mut self.tokens {
            tokens.push(token);
        }
        Ok(())
    }

    /// Whether some branch could shift the token.
    #[inline(always)]
    fn take(&mut self, token: Token, may_go_back: bool) -> Result<bool, Error> {
        let source = &mut NextToken(token);
        let next = self.stepper.advance(source, Cursor::START, may_go_back)?;
        Ok(next.is_some())
    }

    /// Takes the end of input, which completes the forest.
    fn end(&mut self) -> Result<Stats, Error> {
        self.stepper.unflatten()?;
        let offset = self.stepper.gss().last_end() as usize;
        let end = Token::new(TerminalId::END, offset..offset);
        self.take(end, true)?;
        if self.stepper.accepting().is_empty() {
            return Err(self.rejection(end)?);
        }
        self.stepper.verdict()?;
        Ok(self.stepper.stats())
    }

    /// The error for a token that no branch can take.
    #[cold]
    fn rejection(&mut self, token: Token) -> Result<Error, Error> {
        let grammar = self.run.parser.grammar();
        let rejection = Rejection {
            span: token.span(),
            location: None,
            found: grammar.name(token.terminal).to_owned(),
            terminal: Some(token.terminal),
            expected: self.expected()?,
            ambiguous: None,
            must_be_adjacent: false,
        };
        Ok(Error::rejected(rejection, grammar))
    }

    fn place(&mut self) -> Result<Place, Error> {
        self.stepper.unflatten()?;
        Ok(Place {
            checkpoint: self.checkpoint(),
            snapshot: self.stepper.snapshot(),
            sppf: self.stepper.sink.sppf.size(),
        })
    }

    fn rewind(&mut self, place: Place) {
        self.stepper.rewind(&place.snapshot);
        self.stepper.sink.sppf.truncate(place.sppf);
        if let Some(tokens) = &mut self.tokens {
            tokens.truncate(place.checkpoint.tokens);
        }
        self.here = place.checkpoint.identity;
    }
}

fn forest_of<'a>(
    run: Run<'a>,
    tokens: Option<&[Token]>,
    sppf: Sppf,
    stats: Stats,
) -> Result<Forest<'a>, Error> {
    let source = &mut TokenSource {
        tokens: tokens.unwrap_or_default(),
        check: run.token_check(),
    };
    let forest = run.forest(sppf, stats, None);
    choice::apply(run.parser.table(), forest, source, run.meter())
}
