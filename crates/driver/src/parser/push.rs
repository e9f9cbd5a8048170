//! Parsing as the tokens come.

use std::sync::atomic::{AtomicU64, Ordering};

use forkline_table::TerminalId;

use super::Run;
use super::tokens::TokenSource;
use crate::engine::{Build, Snapshot, Stepper};
use crate::forest::sppf::SppfSize;
use crate::source::{Cursor, Lexeme};
use crate::{Error, ErrorKind, Forest, Rejection, Token, choice};

/// A parse that is fed one token at a time, and can go back.
///
/// It stays on the general path, where nothing is overwritten. That makes a checkpoint a few
/// numbers, and each token several times dearer than in a whole parse.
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
    stepper: Stepper<'a, Build>,
    /// One for the start and one for each token held. No stamp is ever given twice.
    stamps: Vec<u64>,
    /// The tokens held, which a tool's choice among readings may go through again.
    tokens: Vec<Token>,
}

/// A place to go back to in one [`PushParser`].
#[derive(Clone, Debug)]
pub struct Checkpoint {
    snapshot: Snapshot,
    sppf: SppfSize,
    tokens: usize,
    stamp: u64,
}

fn new_stamp() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl<'a> Run<'a> {
    /// A parse that is fed one token at a time.
    pub fn push(&self) -> PushParser<'a> {
        PushParser {
            run: *self,
            stepper: self.stepper(self.builder()),
            stamps: vec![new_stamp()],
            tokens: Vec::new(),
        }
    }
}

impl<'a> PushParser<'a> {
    /// Takes the next token. After an error the parser is as it was before.
    pub fn feed(&mut self, token: Token) -> Result<(), Error> {
        self.run.token_check().check(token)?;
        self.take(token)?;
        self.stamps.push(new_stamp());
        self.tokens.push(token);
        Ok(())
    }

    /// Exactly the terminals that may come next, with [`TerminalId::END`] if the input may end here.
    pub fn expected(&mut self) -> Result<Vec<TerminalId>, Error> {
        self.stepper.expected()
    }

    /// Whether the tokens so far are a sentence.
    pub fn is_complete(&mut self) -> Result<bool, Error> {
        self.stepper.can_take(TerminalId::END)
    }

    /// The present place.
    pub fn checkpoint(&self) -> Checkpoint {
        let tokens = self.stamps.len() - 1;
        Checkpoint {
            snapshot: self.stepper.snapshot(),
            sppf: self.stepper.sink.sppf.size(),
            tokens,
            stamp: self.stamps[tokens],
        }
    }

    /// Forgets the tokens fed since `checkpoint`, as often as you like.
    ///
    /// Checkpoints taken after it are lost, and restoring one of them, or another parser's, is an error.
    pub fn restore(&mut self, checkpoint: &Checkpoint) -> Result<(), Error> {
        if self.stamps.get(checkpoint.tokens) != Some(&checkpoint.stamp) {
            let message = "the checkpoint is not on the way that this parse has taken";
            return Err(Error::new(ErrorKind::Argument, message));
        }
        self.rewind(checkpoint);
        Ok(())
    }

    /// Every reading of the tokens so far. The forest is a copy, so feeding can go on.
    pub fn forest(&mut self) -> Result<Forest<'a>, Error> {
        let (here, end) = (self.checkpoint(), self.stepper.gss().last_end() as usize);
        self.take(Token::new(TerminalId::END, end..end))?;
        let forest = self.stepper.verdict().map(|_| {
            let sppf = self.stepper.sink.sppf.clone();
            self.run.forest(sppf, self.stepper.stats(), None)
        });
        self.rewind(&here);
        let (tokens, check) = (&self.tokens[..], self.run.token_check());
        choice::apply(
            forest?,
            &mut TokenSource { tokens, check },
            self.run.meter(),
        )
    }

    fn take(&mut self, token: Token) -> Result<(), Error> {
        self.stepper.check_limits()?;
        let next = Cursor::START;
        if self.stepper.feed(Lexeme { token, next })? {
            return Ok(());
        }
        let grammar = self.run.parser.grammar();
        let rejection = Rejection {
            span: token.span(),
            location: None,
            found: grammar.name(token.terminal).to_owned(),
            terminal: Some(token.terminal),
            expected: self.expected()?,
            ambiguous: None,
        };
        Err(Error::rejected(rejection, grammar))
    }

    fn rewind(&mut self, checkpoint: &Checkpoint) {
        self.stepper.rewind(&checkpoint.snapshot);
        self.stepper.sink.sppf.truncate(checkpoint.sppf);
        self.stamps.truncate(checkpoint.tokens + 1);
        self.tokens.truncate(checkpoint.tokens);
    }
}
