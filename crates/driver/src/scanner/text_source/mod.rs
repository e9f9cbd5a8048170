//! One input, as a source of tokens: the DFA cache first, and the slow path where that misses.

mod found;
mod ignored;
mod noignore;

use forkline_table::{Span, StateId, TerminalId};

use self::noignore::without_mark;
use super::candidates::{Candidates, Wanted};
use super::dfa_cache::{DfaCache, Miss, TransitionBuilder};
use super::gaps::Doubts;
use super::indent::{Indenter, Layout, Modes};
use super::matchers::{Context, Matchers};
use super::modal::{Lexing, Match, ModalCache, ModalLexer};
use super::offsets::lexeme;
use super::words::Words;
use crate::Error;
use crate::source::{Cursor, Found, Lexeme, Offers, Source};

/// The automata that one thread has built so far for one scanner. Each [`Context`] chooses other
/// tokens, and so has a DFA cache of its own.
#[derive(Debug, Default)]
pub(crate) struct ScanCache {
    pub(super) candidates: Candidates,
    pub(super) plain: DfaCache,
    whole_words: DfaCache,
    bracketed: DfaCache,
    noignore: DfaCache,
    pub(super) word_trie: DfaCache,
    modes: Modes,
    pub(super) modal: ModalCache,
}

impl ScanCache {
    /// Forgets what holds for one input only.
    pub(crate) fn begin_input(&mut self) {
        self.candidates.begin_input();
        self.modes.begin_input();
    }
}

/// How one input is read.
#[derive(Clone, Copy)]
pub(super) enum InputForm<'a> {
    /// As text.
    Plain,
    /// As text in which no token ends between two letters.
    WholeWords,
    /// As text whose indentation makes tokens.
    Indented(&'a Indenter),
    /// As the names of terminals, between blanks.
    Words(&'a Words),
    /// By the grammar's own lexer.
    Modal(&'a ModalLexer),
}

pub(crate) struct TextSource<'a> {
    /// The text as the inlined fast path sees it. It is empty while the fast path must not be used,
    /// so that the bounds check also serves as that test.
    fast_text: &'a [u8],
    dfa_cache: &'a mut DfaCache,
    bracketed_cache: &'a mut DfaCache,
    noignore_cache: &'a mut DfaCache,
    candidates: &'a mut Candidates,
    modes: &'a mut Modes,
    modal: &'a mut ModalCache,
    matchers: &'a Matchers,
    form: InputForm<'a>,
    text: &'a str,
    /// False while it reads within a rule under `%noignore`.
    skips: bool,
    doubts: Doubts,
    /// A buffer for `peek_slowly`.
    offers: Offers,
    /// How often `peek_slowly` was called.
    #[cfg(test)]
    pub(super) slow_peeks: usize,
}

impl<'a> TextSource<'a> {
    /// The `cache` must have begun this input.
    #[inline]
    pub(super) fn new(
        matchers: &'a Matchers,
        form: InputForm<'a>,
        cache: &'a mut ScanCache,
        text: &'a str,
    ) -> Self {
        let (dfa_cache, fast_text) = match form {
            // What is skipped then depends on the parser's states.
            InputForm::Plain if matchers.gaps.is_some() => (&mut cache.plain, ""),
            InputForm::Plain => (&mut cache.plain, text),
            InputForm::WholeWords => (&mut cache.whole_words, text),
            InputForm::Words(_) => (&mut cache.word_trie, text),
            // The indenter must see every token, so it has a fast path of its own.
            InputForm::Indented(_) => (&mut cache.plain, ""),
            InputForm::Modal(lexer) => {
                cache.modal.begin_input(lexer);
                (&mut cache.plain, if lexer.has_modes { "" } else { text })
            }
        };
        Self {
            fast_text: fast_text.as_bytes(),
            dfa_cache,
            bracketed_cache: &mut cache.bracketed,
            noignore_cache: &mut cache.noignore,
            candidates: &mut cache.candidates,
            modes: &mut cache.modes,
            modal: &mut cache.modal,
            matchers,
            form,
            text,
            skips: true,
            doubts: Doubts::default(),
            offers: Offers::default(),
            #[cfg(test)]
            slow_peeks: 0,
        }
    }

    /// For going on at a place that an earlier source has come to.
    #[inline]
    pub(super) fn at(mut self, at: Cursor) -> Self {
        if !self.is_past_memo(at) {
            self.fast_text = &[];
        }
        self
    }

    #[inline]
    fn context(&self, at: Cursor) -> Context {
        match self.form {
            _ if !self.skips => Context::NoIgnore,
            InputForm::WholeWords => Context::WholeWords,
            InputForm::Indented(_) if self.modes.is_bracketed(at) => Context::Bracketed,
            _ => Context::Plain,
        }
    }

    #[inline]
    fn layout_at(&mut self, at: Cursor) -> Layout {
        match self.form {
            InputForm::Indented(indenter) => indenter.layout_at(self.modes, self.text, at),
            _ => Layout::Nothing,
        }
    }

    /// Gives a token that was read in `mode` the indentation mode that follows it.
    #[inline]
    fn with_next_mode(&mut self, mode: u32, mut read: Lexeme) -> Lexeme {
        if let InputForm::Indented(indenter) = self.form {
            read.next.mode = indenter.mode_after(self.modes, self.text, mode, read.token);
        }
        read
    }

    /// Whether the DFA cache may be used at `at`. It knows nothing of the long scans that went further
    /// on, and would repeat them in quadratic time.
    #[inline]
    fn is_past_memo(&self, at: Cursor) -> bool {
        at.offset as usize >= self.candidates.memo_end().max(self.modal.memo_end())
    }

    /// From now on, of a terminal's matches that end past `offset`, only the longest is offered.
    pub(crate) fn set_horizon(&mut self, offset: usize) {
        self.candidates.search.horizon = Some(offset);
    }

    /// The start of the text, with the grammar's lexer under these modes.
    pub(crate) fn start_in(&mut self, modes: &[u32]) -> Cursor {
        let mode = self.modal.stack_of(modes);
        Cursor { offset: 0, mode }
    }

    /// The modes of the grammar's lexer at a place, the current one last.
    pub(crate) fn modes_at(&self, at: Cursor) -> Vec<u32> {
        match self.form {
            InputForm::Modal(_) => self.modal.modes_at(at),
            _ => vec![0],
        }
    }

    /// Where a token may start that the text ends in, if the grammar's own lexer can tell.
    pub(crate) fn unfinished(&mut self) -> Result<Option<Vec<usize>>, Error> {
        let (InputForm::Modal(lexer), cache, text) = (self.form, &mut *self.modal, self.text)
        else {
            return Ok(None);
        };
        Lexing { lexer, cache, text }.unfinished().map(Some)
    }

    /// The bytes that the slow path has read with this cache.
    #[cfg(test)]
    pub(crate) fn slow_steps(&self) -> usize {
        self.candidates.search.steps + self.modal.slow_steps()
    }

    /// A layout token, or else a token of the text from the cache of its context.
    #[inline(never)]
    fn peek_in_context(&mut self, at: Cursor, states: &[StateId]) -> Option<Lexeme> {
        match self.layout_at(at) {
            Layout::Nothing => {}
            Layout::Token(supplied) => return Some(supplied),
            Layout::BadDedent(_) => return None,
        }
        let cache = match self.context(at) {
            Context::Bracketed => &*self.bracketed_cache,
            Context::NoIgnore => &*self.noignore_cache,
            Context::Plain | Context::WholeWords => &*self.dfa_cache,
        };
        if self.is_past_memo(at)
            && let Ok(read) = cache.scan(self.text.as_bytes(), at.offset as usize, states)
        {
            return Some(self.with_next_mode(at.mode, read));
        }
        self.peek_slowly(at, states)
    }

    /// The next token, at a place where no layout token is due.
    #[inline(never)]
    fn peek_slowly(&mut self, mut at: Cursor, states: &[StateId]) -> Option<Lexeme> {
        #[cfg(test)]
        {
            self.slow_peeks += 1;
        }
        if let InputForm::Words(words) = self.form {
            return words.peek(self.text, at.offset as usize, self.dfa_cache);
        }
        if let InputForm::Modal(lexer) = self.form {
            let (cache, text) = (&mut *self.modal, self.text);
            let found = Lexing { lexer, cache, text }.peek(self.dfa_cache, at);
            let is_fast = !lexer.has_modes && self.is_past_memo(at);
            self.fast_text = if is_fast { text.as_bytes() } else { &[] };
            return found;
        }
        let mut offers = std::mem::take(&mut self.offers);
        let only = loop {
            if let Some(read) = self.scan_or_fill(&mut at, states) {
                break Some(self.with_next_mode(at.mode, read));
            }
            if self
                .offer(at, Wanted::ByStates(states), &mut offers)
                .is_err()
            {
                break None;
            }
            match (offers.group_ends.first(), offers.skip()) {
                _ if offers.forks_on_skipping() => break None,
                (Some(1), _) => break Some(offers.lexemes[0]),
                (None, Some(skip)) => at = skip,
                _ => break None,
            }
        };
        self.offers = offers;
        let has_own_path =
            matches!(self.form, InputForm::Indented(_)) || self.matchers.gaps.is_some();
        let is_fast = !has_own_path && self.is_past_memo(at);
        self.fast_text = if is_fast { self.text.as_bytes() } else { &[] };
        only
    }

    /// Tries the DFA cache. A miss moves `at` past ignored text, and fills the cache for next time.
    fn scan_or_fill(&mut self, at: &mut Cursor, states: &[StateId]) -> Option<Lexeme> {
        if !self.is_past_memo(*at) {
            return None;
        }
        let context = self.context(*at);
        let cache = match context {
            Context::Bracketed => &mut *self.bracketed_cache,
            Context::NoIgnore => &mut *self.noignore_cache,
            Context::Plain | Context::WholeWords => &mut *self.dfa_cache,
        };
        let text = self.text.as_bytes();
        match cache.scan(text, at.offset as usize, states) {
            Ok(read) => return Some(read),
            Err(Miss::Undecided(start)) => at.offset = start,
            Err(Miss::NotBuilt(start)) => {
                at.offset = start;
                let mut builder = TransitionBuilder {
                    matchers: self.matchers,
                    dfa: &mut self.candidates.dfa,
                    context,
                };
                cache.fill(&mut builder, states, &text[start as usize..]);
            }
        }
        None
    }

    fn offer(&mut self, at: Cursor, wanted: Wanted<'_>, offers: &mut Offers) -> Result<(), Error> {
        offers.clear();
        let start = at.offset as usize;
        match (self.layout_at(at), self.form) {
            (Layout::BadDedent(_), _) => return Ok(()),
            (Layout::Token(supplied), _) => {
                offers.only(supplied);
                return Ok(());
            }
            (_, InputForm::Modal(lexer)) => {
                let (cache, text) = (&mut *self.modal, self.text);
                match (Lexing { lexer, cache, text }).read(at)? {
                    Match::Token(found) => offers.only(found),
                    Match::Ignored(next, _) => offers.skips.push(next),
                    Match::Nothing => {}
                }
                if !self.is_past_memo(at) {
                    self.fast_text = &[];
                }
                return Ok(());
            }
            _ if start == self.text.len() => offers.only(lexeme(TerminalId::END, start, start)),
            (_, InputForm::Words(words)) => words.offer(self.text, start, offers),
            _ => {
                let context = self.context(at);
                self.candidates
                    .offer(self.matchers, self.text, start, wanted, context, offers)
                    .map_err(|error| error.at(Span::new(start, start)))?;
                if !self.is_past_memo(at) {
                    self.fast_text = &[];
                }
            }
        }
        for read in &mut offers.lexemes {
            *read = self.with_next_mode(at.mode, *read);
        }
        for skip in &mut offers.skips {
            skip.mode = at.mode;
        }
        Ok(())
    }
}

impl Source for TextSource<'_> {
    #[inline(always)]
    fn peek_cached(&self, at: Cursor, states: &[StateId]) -> Option<Lexeme> {
        let start = at.offset as usize;
        self.dfa_cache.scan(self.fast_text, start, states).ok()
    }

    #[inline]
    fn peek(&mut self, at: Cursor, states: &[StateId]) -> Option<Lexeme> {
        if let Some(gaps) = &self.matchers.gaps {
            return self.peek_by_gaps(gaps, at, states);
        }
        if let InputForm::Indented(_) = self.form {
            return self.peek_in_context(at, states);
        }
        self.peek_cached(at, states)
            .or_else(|| self.peek_slowly(at, states))
    }

    fn offers(
        &mut self,
        at: Cursor,
        states: Option<&[StateId]>,
        offers: &mut Offers,
    ) -> Result<(), Error> {
        if let (Some(gaps), Some(states)) = (&self.matchers.gaps, states) {
            return self.offer_by_gaps(gaps, at, states, offers);
        }
        self.offer(
            without_mark(at),
            states.map_or(Wanted::All, Wanted::ByStates),
            offers,
        )
    }

    fn offers_of(
        &mut self,
        at: Cursor,
        terminals: &[TerminalId],
        offers: &mut Offers,
    ) -> Result<(), Error> {
        self.offer(at, Wanted::Terminals(terminals), offers)
    }

    fn found(&mut self, at: Cursor) -> Result<Found, Error> {
        self.token_seen(without_mark(at))
    }

    fn doubts(&mut self) -> Option<&mut Doubts> {
        Some(&mut self.doubts)
    }
}
