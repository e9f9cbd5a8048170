//! A scanner with an [`Order`](super::order::Order), for a caller that takes one match at a time.

use forkline_table::{Span, StateId, TerminalId};

use super::candidates::Wanted;
use super::dfa::Dfa;
use super::matchers::{Context, Role};
use super::text_source::InputForm;
use super::{ScanCache, Scanner, TextSource};
use crate::source::Cursor;
use crate::{Error, Token};

/// The match of the first terminal in the lexer's order that has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OrderedMatch {
    /// What it is taken for: a keyword, if it spells one.
    pub token: Token,
    /// The terminal whose pattern matched.
    pub matched: TerminalId,
    /// Whether that terminal is ignored.
    pub is_ignored: bool,
}

impl Scanner {
    /// As [`source`](Self::source), to go on at `at` in the text that `cache` has begun.
    #[inline]
    pub(crate) fn source_at<'a>(
        &'a self,
        cache: &'a mut ScanCache,
        text: &'a str,
        at: Cursor,
    ) -> TextSource<'a> {
        TextSource::new(&self.matchers, InputForm::Plain, cache, text).at(at)
    }

    pub(crate) fn first_match(
        &self,
        cache: &mut ScanCache,
        text: &str,
        start: usize,
        state: Option<StateId>,
    ) -> Result<Option<OrderedMatch>, Error> {
        let (matchers, candidates) = (&self.matchers, &mut cache.candidates);
        let Some(order) = matchers.order.as_ref().filter(|_| start < text.len()) else {
            return Ok(None);
        };
        let wanted = match &state {
            Some(state) => Wanted::ByStates(std::slice::from_ref(state)),
            None => Wanted::Terminals(order.kept()),
        };
        let found = candidates.find_wanted(matchers, text, start, wanted, Context::Plain);
        found.map_err(|error| error.at(Span::new(start, start)))?;
        Ok(candidates
            .winner(matchers, order)
            .map(|winner| OrderedMatch {
                token: Token::new(winner.terminal, start..winner.end),
                matched: matchers[winner.matcher].owner,
                is_ignored: winner.role == Role::Skip,
            }))
    }

    pub(crate) fn first_bytes(&self, terminals: &[TerminalId]) -> [bool; 256] {
        let running = self.matchers.of_terminals(terminals.iter().copied());
        let first = Dfa::default().first_bytes(&self.matchers, &running);
        std::array::from_fn(|byte| first.contains(byte))
    }

    pub(crate) fn tried(&self, state: Option<StateId>) -> Vec<TerminalId> {
        let (table, Some(order)) = (&self.matchers.table, &self.matchers.order) else {
            return Vec::new();
        };
        let terminal = |id| table.grammar().terminal(id);
        let is_tried = |id| {
            let is_expected = |state| table.actions(state, id).next().is_some();
            let is_always = terminal(id).lexer_place().is_always_tried || terminal(id).is_ignored();
            is_always || state.is_none_or(is_expected)
        };
        let tried = order.kept().iter().copied().filter(|&id| is_tried(id));
        let own = tried.filter(|&id| !order.is_left_to_regex(id, is_tried));
        own.filter(|&id| !terminal(id).is_ignored()).collect()
    }
}
