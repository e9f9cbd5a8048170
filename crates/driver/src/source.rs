//! Where the drivers get their tokens.
//!
//! A source is a pure function of a [`Cursor`] and of what the parser might accept, so a driver can
//! ask again, go back, or follow several tokenisations at once.

use forkline_table::{Span, StateId, TerminalId};

use crate::Error;
use crate::scanner::Doubts;

/// A terminal and the bytes that it covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token {
    pub(crate) terminal: TerminalId,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Token {
    /// A token from your own lexer. A parser refuses one that ends past its limit on input size.
    #[inline]
    pub fn new(terminal: TerminalId, span: impl Into<Span>) -> Self {
        let span = span.into();
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self {
            terminal,
            start: narrow(span.start()),
            end: narrow(span.end()),
        }
    }

    /// Its terminal.
    pub fn terminal(self) -> TerminalId {
        self.terminal
    }

    /// Its bytes.
    pub fn span(self) -> Span {
        Span::new(self.start as usize, self.end as usize)
    }
}

/// A place between tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cursor {
    /// Never decreases along a tokenisation: a byte offset, or an index into a list of tokens.
    pub(crate) offset: u32,
    /// Whatever else the source must remember, such as open indents.
    pub(crate) mode: u32,
}

impl Cursor {
    pub(crate) const START: Self = Self { offset: 0, mode: 0 };
}

/// A token, and the place after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lexeme {
    pub(crate) token: Token,
    pub(crate) next: Cursor,
}

/// The tokens that could start at one place, in groups from the most to the least preferred.
///
/// The driver takes the first group that holds a token which some branch can really shift, and forks
/// on all such tokens in it. If there is no such group, it asks again at [`skip`](Self::skip).
#[derive(Debug, Default)]
pub(crate) struct Offers {
    /// None occurs twice. As a source gives them, all start at one offset.
    pub(crate) lexemes: Vec<Lexeme>,
    /// Where each group ends in `lexemes`.
    pub(crate) group_ends: Vec<usize>,
    /// The places after the ignored text that starts here, ascending. Only [`Skipping::Always`] has several.
    pub(crate) skips: Vec<Cursor>,
    pub(crate) skipping: Skipping,
}

/// When the tokens after ignored text are taken. Under `IfAnyIsStuck` and `Always`, there is at most one group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Skipping {
    /// If no branch can take a token here.
    #[default]
    IfAllAreStuck,
    /// If they suit some branch that can take no token here.
    IfAnyIsStuck,
    /// Always: skipping is one more choice.
    Always,
    /// Unless some branch can take a token here that is as long as the ignored text. The shorter tokens
    /// are for rules under `%noignore`.
    UnlessOutmatched,
}

impl Offers {
    pub(crate) fn clear(&mut self) {
        self.lexemes.clear();
        self.group_ends.clear();
        self.skips.clear();
        self.skipping = Skipping::default();
    }

    /// The place after the longest ignored text that starts here.
    #[inline]
    pub(crate) fn skip(&self) -> Option<Cursor> {
        self.skips.last().copied()
    }

    /// Whether branches may go on from more than one place.
    #[inline]
    pub(crate) fn forks_on_skipping(&self) -> bool {
        let places = usize::from(!self.lexemes.is_empty()) + self.skips.len();
        self.skipping != Skipping::IfAllAreStuck && places > 1
    }

    /// The groups that hold a token.
    #[inline]
    pub(crate) fn groups(&self) -> impl Iterator<Item = &[Lexeme]> {
        let mut start = 0;
        let ends = self.group_ends.iter();
        let groups = ends.map(move |&end| &self.lexemes[std::mem::replace(&mut start, end)..end]);
        groups.filter(|group| !group.is_empty())
    }

    pub(crate) fn terminals(&self) -> impl Iterator<Item = TerminalId> {
        self.lexemes.iter().map(|lexeme| lexeme.token.terminal)
    }

    /// Keeps only these tokens, in the groups that they were in.
    pub(crate) fn retain(&mut self, keep: impl Fn(&Lexeme) -> bool) {
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.group_ends {
            kept += self.lexemes[start..*end]
                .iter()
                .filter(|it| keep(it))
                .count();
            start = std::mem::replace(end, kept);
        }
        self.group_ends.dedup();
        self.lexemes.retain(keep);
    }

    /// Offers this and nothing else.
    #[inline]
    pub(crate) fn only(&mut self, lexeme: Lexeme) {
        self.clear();
        self.lexemes.push(lexeme);
        self.group_ends.push(1);
    }
}

/// What stands where the input was rejected.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    /// `None` for text that no terminal matches or, with an empty span, for a dedent to no open block.
    pub(crate) terminal: Option<TerminalId>,
    pub(crate) span: Span,
    /// The place after it, where recovery goes on if it deletes it.
    pub(crate) next: Cursor,
}

impl From<Lexeme> for Found {
    fn from(Lexeme { token, next }: Lexeme) -> Self {
        Self {
            terminal: Some(token.terminal),
            span: token.span(),
            next,
        }
    }
}

/// The end of input is a token like any other: `$end`, empty, at the input's length.
pub(crate) trait Source {
    /// The next token after any ignored text, if it is alone in the first group of those that `states`
    /// have an action for, and nothing [forks on skipping](Offers::forks_on_skipping). If they have an action for none, it may be any. `None` is always safe: the
    /// driver then calls [`offers`](Self::offers).
    fn peek(&mut self, at: Cursor, states: &[StateId]) -> Option<Lexeme>;

    /// As [`peek`](Self::peek), as far as that takes only a few instructions and no call. With no
    /// `states`, only a token that any states would get.
    #[inline(always)]
    fn peek_cached(&self, _at: Cursor, _states: &[StateId]) -> Option<Lexeme> {
        None
    }

    /// Overwrites `offers` with the tokens at `at`. It may leave out terminals that none of `states`
    /// has an action for; `None` asks for every terminal.
    fn offers(
        &mut self,
        at: Cursor,
        states: Option<&[StateId]>,
        offers: &mut Offers,
    ) -> Result<(), Error>;

    /// As [`offers`](Self::offers), for a caller that has no states and wants only these terminals.
    fn offers_of(
        &mut self,
        at: Cursor,
        _terminals: &[TerminalId],
        offers: &mut Offers,
    ) -> Result<(), Error> {
        self.offers(at, None, offers)
    }

    /// The token at `at`, whatever the parser expects. No ignored text starts there.
    fn found(&mut self, at: Cursor) -> Result<Found, Error>;

    /// What `%noignore` has left open so far, if the source is text.
    fn doubts(&mut self) -> Option<&mut Doubts> {
        None
    }
}

/// The first token that is offered at each place, up to the end or to text that nothing matches.
pub(crate) fn all_tokens(source: &mut impl Source) -> Result<Vec<Token>, Error> {
    let (mut at, mut offers, mut tokens) = (Cursor::START, Offers::default(), Vec::new());
    loop {
        source.offers(at, None, &mut offers)?;
        at = match (offers.lexemes.first(), offers.skip()) {
            (Some(first), _) if first.token.terminal != TerminalId::END => {
                tokens.push(first.token);
                first.next
            }
            (None, Some(next)) => next,
            _ => return Ok(tokens),
        };
    }
}

impl Source for &mut dyn Source {
    fn peek(&mut self, at: Cursor, states: &[StateId]) -> Option<Lexeme> {
        (**self).peek(at, states)
    }

    fn offers(
        &mut self,
        at: Cursor,
        states: Option<&[StateId]>,
        offers: &mut Offers,
    ) -> Result<(), Error> {
        (**self).offers(at, states, offers)
    }

    fn found(&mut self, at: Cursor) -> Result<Found, Error> {
        (**self).found(at)
    }

    fn doubts(&mut self) -> Option<&mut Doubts> {
        (**self).doubts()
    }
}
