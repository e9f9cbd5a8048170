//! Tokens from the user's own lexer.

use forkline_table::{Grammar, Limit, Limits, StateId, TerminalId};

use crate::source::{Cursor, Found, Lexeme, Offers, Source};
use crate::{Error, ErrorKind, Token};

/// What makes a token fit for one parser.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TokenCheck {
    terminals: usize,
    largest_offset: u32,
}

impl TokenCheck {
    pub(crate) fn new(grammar: &Grammar, limits: &Limits) -> Self {
        Self {
            terminals: grammar.terminals().len(),
            largest_offset: limits.get(Limit::InputSize) as u32,
        }
    }

    #[inline(always)]
    fn passes(self, token: Token) -> bool {
        (1..self.terminals).contains(&token.terminal.index()) && token.end <= self.largest_offset
    }

    #[inline(always)]
    pub(crate) fn check(self, token: Token) -> Result<(), Error> {
        if self.passes(token) {
            return Ok(());
        }
        self.refuse(token)
    }

    #[cold]
    fn refuse(self, token: Token) -> Result<(), Error> {
        Limits::new()
            .with(Limit::InputSize, self.largest_offset.into())
            .check(Limit::InputSize, token.end.into())?;
        let message = match token.terminal {
            TerminalId::END => "a token cannot be $end, which the parser adds itself".to_owned(),
            other => format!("the grammar has no terminal {}", other.index()),
        };
        Err(Error::new(ErrorKind::Argument, message).at(token.span()))
    }
}

pub(crate) struct TokenSource<'a> {
    pub(crate) tokens: &'a [Token],
    pub(crate) check: TokenCheck,
}

impl TokenSource<'_> {
    fn lexeme(&self, at: Cursor) -> Result<Lexeme, Error> {
        let Some(&token) = self.tokens.get(at.offset as usize) else {
            let end = self.tokens.last().map_or(0, |token| token.end);
            return Ok(Lexeme {
                token: Token {
                    terminal: TerminalId::END,
                    start: end,
                    end,
                },
                next: at,
            });
        };
        self.check.check(token)?;
        Ok(Lexeme {
            token,
            next: Cursor {
                offset: at.offset + 1,
                mode: 0,
            },
        })
    }
}

impl Source for TokenSource<'_> {
    #[inline]
    fn peek(&mut self, at: Cursor, _: &[StateId]) -> Option<Lexeme> {
        self.lexeme(at).ok()
    }

    #[inline(always)]
    fn peek_cached(&self, at: Cursor, _: &[StateId]) -> Option<Lexeme> {
        let &token = self.tokens.get(at.offset as usize)?;
        let next = Cursor {
            offset: at.offset + 1,
            mode: 0,
        };
        self.check.passes(token).then_some(Lexeme { token, next })
    }

    #[inline]
    fn offers(
        &mut self,
        at: Cursor,
        _: Option<&[StateId]>,
        offers: &mut Offers,
    ) -> Result<(), Error> {
        offers.only(self.lexeme(at)?);
        Ok(())
    }

    fn found(&mut self, at: Cursor) -> Result<Found, Error> {
        let Lexeme { token, next } = self.lexeme(at)?;
        Ok(Found {
            terminal: Some(token.terminal),
            span: token.span(),
            next,
        })
    }
}

/// The one token that a push parser has been given. It stands at every place.
pub(super) struct NextToken(pub(super) Token);

impl NextToken {
    #[inline(always)]
    fn lexeme(&self) -> Lexeme {
        Lexeme {
            token: self.0,
            next: Cursor::START,
        }
    }
}

impl Source for NextToken {
    #[inline(always)]
    fn peek(&mut self, _: Cursor, _: &[StateId]) -> Option<Lexeme> {
        Some(self.lexeme())
    }

    #[inline(always)]
    fn peek_cached(&self, _: Cursor, _: &[StateId]) -> Option<Lexeme> {
        Some(self.lexeme())
    }

    fn offers(
        &mut self,
        _: Cursor,
        _: Option<&[StateId]>,
        offers: &mut Offers,
    ) -> Result<(), Error> {
        offers.only(self.lexeme());
        Ok(())
    }

    fn found(&mut self, next: Cursor) -> Result<Found, Error> {
        Ok(Found {
            terminal: Some(self.0.terminal),
            span: self.0.span(),
            next,
        })
    }
}
