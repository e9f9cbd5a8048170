//! Parsing as the tokens come.

use std::sync::atomic::{AtomicU64, Ordering};

use forkline_table::TerminalId;

use super::Run;
use crate::engine::{Build, Engine, Front, GraphSize};
use crate::forest::sppf::SppfSize;
use crate::source::{Cursor, Lexeme};
use crate::{Error, ErrorKind, Forest, Rejection, Token};

/// A parse that is fed one token at a time, and can go back.
///
/// It stays on the general path, where nothing is overwritten. That makes a checkpoint as small as
/// the number of live branches, and each token several times dearer than in a whole parse.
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
    engine: Engine<'a>,
    /// One for the start and one for each token held. No stamp is ever given twice.
    stamps: Vec<u64>,
    end: u32,
}

/// A place to go back to in one [`PushParser`].
#[derive(Clone, Debug)]
pub struct Checkpoint {
    front: Front,
    graph: GraphSize,
    sppf: SppfSize,
    tokens: usize,
    stamp: u64,
    end: u32,
}

fn new_stamp() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl<'a> Run<'a> {
    /// A parse that is fed one token at a time.
    pub fn push(&self) -> PushParser<'a> {
        let mut engine = self.engine::<Build>();
        engine.open_start();
        PushParser {
            run: *self,
            engine,
            stamps: vec![new_stamp()],
            end: 0,
        }
    }
}

impl<'a> PushParser<'a> {
    /// Takes the next token. After an error the parser is as it was before.
    pub fn feed(&mut self, token: Token) -> Result<(), Error> {
        self.run.token_check().check(token)?;
        self.take(token)?;
        self.engine.open_next::<Build>();
        self.stamps.push(new_stamp());
        self.end = token.end;
        Ok(())
    }

    /// Exactly the terminals that may come next, with [`TerminalId::END`] if the input may end here.
    pub fn expected(&mut self) -> Result<Vec<TerminalId>, Error> {
        self.engine.expected()
    }

    /// Whether the tokens so far are a sentence.
    pub fn is_complete(&mut self) -> Result<bool, Error> {
        self.engine.can_take(TerminalId::END)
    }

    /// The present place.
    pub fn checkpoint(&self) -> Checkpoint {
        let tokens = self.stamps.len() - 1;
        Checkpoint {
            front: self.engine.front(),
            graph: self.engine.scratch.stack.size(),
            sppf: self.engine.sppf.size(),
            tokens,
            stamp: self.stamps[tokens],
            end: self.end,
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
        let here = self.checkpoint();
        self.take(Token {
            terminal: TerminalId::END,
            start: self.end,
            end: self.end,
        })?;
        let concluded = self.engine.conclude::<Build>(None);
        let forest = concluded.map(|_| {
            self.run
                .forest_of(self.engine.sppf.clone(), self.engine.stats(), None)
        });
        self.rewind(&here);
        forest
    }

    fn take(&mut self, token: Token) -> Result<(), Error> {
        self.engine.check_limits()?;
        if self.engine.take::<Build>(&[Lexeme {
            token,
            next: Cursor::default(),
        }])? {
            return Ok(());
        }
        let grammar = self.run.parser.grammar();
        let rejection = Rejection {
            span: token.span(),
            location: None,
            found: grammar.name(token.terminal).to_owned(),
            terminal: Some(token.terminal),
            expected: self.expected()?,
        };
        Err(Error::rejected(rejection, grammar))
    }

    fn rewind(&mut self, checkpoint: &Checkpoint) {
        self.engine
            .rewind(&checkpoint.front, checkpoint.graph, checkpoint.sppf);
        self.stamps.truncate(checkpoint.tokens + 1);
        self.end = checkpoint.end;
    }
}
