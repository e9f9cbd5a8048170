//! The tokens of a grammar with `%noignore`, as its [`Gaps`] allow them.

use forkline_table::{StateId, TerminalId};

use super::TextSource;
use crate::Error;
use crate::scanner::candidates::Wanted;
use crate::scanner::gaps::{Gap, Gaps};
use crate::scanner::lexer::Lexer;
use crate::source::{Cursor, Lexeme, Offers, Skipping};

/// Set in the mode of a place after ignored text, where that rules out some tokens.
const AFTER_GAP: u32 = 1 << 31;

pub(super) fn without_mark(at: Cursor) -> Cursor {
    let mode = at.mode & !AFTER_GAP;
    Cursor { mode, ..at }
}

impl TextSource<'_> {
    fn without_skipping<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.skips = false;
        let result = work(self);
        self.skips = true;
        result
    }

    #[inline(never)]
    pub(super) fn peek_by_gaps(
        &mut self,
        gaps: &Gaps,
        at: Cursor,
        states: &[StateId],
    ) -> Option<Lexeme> {
        debug_assert_eq!(at, without_mark(at), "a level starts right after a token");
        let gap = gaps.after(states);
        if gap == Gap::Forbidden {
            return self.without_skipping(|it| it.peek_in_context(at, states));
        }
        let read = self.peek_in_context(at, states)?;
        if gap == Gap::Allowed || read.token.start == at.offset {
            return Some(read);
        }
        let (first, terminal) = (
            self.text.as_bytes()[at.offset as usize],
            read.token.terminal,
        );
        if gaps.may_start(states, first) || gaps.forbids_before(states, terminal) {
            return None;
        }
        if gaps.is_adjacent(states, terminal) {
            self.doubts.skipped_before.insert(read.token.start);
        }
        Some(read)
    }

    pub(super) fn offer_by_gaps(
        &mut self,
        gaps: &Gaps,
        marked: Cursor,
        states: &[StateId],
        offers: &mut Offers,
    ) -> Result<(), Error> {
        let (at, wanted) = (without_mark(marked), Wanted::ByStates(states));
        match gaps.after(states) {
            Gap::Allowed => return self.offer(at, wanted, offers),
            Gap::Forbidden => return self.without_skipping(|it| it.offer(at, wanted, offers)),
            Gap::Depends => self.offer(at, wanted, offers)?,
        }
        let terminals = self.matchers.table.grammar().terminals();
        if marked != at {
            let ruled_out = terminals.filter(|&id| gaps.forbids_before(states, id));
            self.doubts.ruled_out = (at.offset, ruled_out.collect());
            offers.retain(|it| !gaps.forbids_before(states, it.token.terminal));
            if offers.terminals().any(|id| gaps.is_adjacent(states, id)) {
                self.doubts.skipped_before.insert(at.offset);
            }
        } else if !offers.skips.is_empty() {
            let adjacent = Vec::from_iter(terminals.filter(|&id| gaps.is_adjacent(states, id)));
            let shorter = self.shorter_tokens(at, &adjacent, offers)?;
            if offers.lexemes.is_empty() && shorter.terminals().any(|id| gaps.is_apart(states, id))
            {
                self.doubts.not_skipped.insert(at.offset);
            }
            self.add_shorter_tokens(&shorter, offers);
        }
        offers
            .skips
            .iter_mut()
            .for_each(|skip| skip.mode |= AFTER_GAP);
        Ok(())
    }

    /// The tokens of these terminals that the ignored text at `at` has kept out of `offers`.
    fn shorter_tokens(
        &mut self,
        at: Cursor,
        terminals: &[TerminalId],
        offers: &Offers,
    ) -> Result<Offers, Error> {
        let mut shorter = Offers::default();
        self.without_skipping(|it| it.offer(at, Wanted::Terminals(terminals), &mut shorter))?;
        shorter.retain(|it| !offers.lexemes.contains(it));
        Ok(shorter)
    }

    fn add_shorter_tokens(&self, shorter: &Offers, offers: &mut Offers) {
        for group in shorter.groups() {
            offers.lexemes.extend(group);
            if self.matchers.lexer == Lexer::Longest {
                offers.skipping = Skipping::UnlessOutmatched;
            } else {
                offers.skipping = Skipping::Always;
                offers.group_ends.clear();
            }
            offers.group_ends.push(offers.lexemes.len());
        }
    }
}
