//! Which terminals the end of a text can grow into.

use std::collections::hash_map::Entry;

use fixedbitset::FixedBitSet;
use forkline_table::{Limits, Pattern, TerminalId};
use rustc_hash::FxHashMap;

use super::Scanner;
use super::dfa::{Dfa, DfaState};
use super::lexer::{Lexer, spellings};
use super::lookaround::PartialRegex;
use super::matchers::{Context, MatcherId};
use super::search::CHECKPOINT_INTERVAL;
use crate::Error;

/// The unfinished tokens of one text.
pub(crate) struct Unfinished<'a> {
    scanner: &'a Scanner,
    text: &'a str,
    limits: Limits,
    dfa: Dfa,
    /// The state in which a scan that passed a checkpoint stopped, so that none is repeated.
    last_states: FxHashMap<(usize, DfaState), DfaState>,
    /// For the terminals that the DFA does not decide.
    regexes: FxHashMap<TerminalId, PartialRegex>,
}

impl<'a> Unfinished<'a> {
    pub(crate) fn new(scanner: &'a Scanner, text: &'a str, limits: Limits) -> Self {
        Self {
            scanner,
            text,
            limits,
            dfa: Dfa::default(),
            last_states: FxHashMap::default(),
            regexes: FxHashMap::default(),
        }
    }

    /// Those of `terminals` that could match from `start` if more text followed.
    pub(crate) fn at(
        &mut self,
        start: usize,
        terminals: &[TerminalId],
    ) -> Result<Vec<TerminalId>, Error> {
        let matchers = &self.scanner.matchers;
        if matchers.lexer == Lexer::Words {
            let (grammar, rest) = (matchers.table.grammar(), &self.text[start..]);
            let can_grow = |&id: &TerminalId| spellings(grammar, id).any(|it| extends(it, rest));
            return Ok(terminals.iter().copied().filter(can_grow).collect());
        }
        let running = matchers.of_terminals(terminals.iter().copied());
        let last = self.scan(start, &running);
        let is_exact = |&id: &MatcherId| matchers[id].lookaround.is_none();
        let exact = self.dfa.advancing(last).filter(is_exact);
        let mut growing = Vec::from_iter(exact.map(|id| matchers[id].owner));
        let approximated = running
            .ones()
            .map(MatcherId::new)
            .filter(|id| !is_exact(id));
        let modal = terminals.iter().filter(|_| self.scanner.modal.is_some());
        for terminal in Vec::from_iter(
            approximated
                .map(|id| matchers[id].owner)
                .chain(modal.copied()),
        ) {
            growing.extend(self.pattern_can_grow(terminal, start)?.then_some(terminal));
        }
        for id in matchers.skips.ones().map(MatcherId::new) {
            if let Some(rule) = matchers[id].lookaround.as_ref().and_then(|it| it.rule())
                && terminals.contains(&matchers[id].owner)
                && self.can_read_first_byte(id, start)
                && rule.can_start_with(&self.text[start..])?
            {
                growing.push(matchers[id].owner);
            }
        }
        growing.sort_unstable();
        growing.dedup();
        Ok(growing)
    }

    fn can_read_first_byte(&mut self, id: MatcherId, start: usize) -> bool {
        let (matchers, mut own) = (&self.scanner.matchers, FixedBitSet::new());
        own.grow_and_insert(id.index());
        let state = self.dfa.start(matchers, &own, &[], Context::Plain);
        let next = self.dfa.next(matchers, state, self.text.as_bytes()[start]);
        self.dfa.matchers(next).next().is_some()
    }

    /// The state of the DFA at the end of the text, or where it dies.
    fn scan(&mut self, start: usize, running: &FixedBitSet) -> DfaState {
        let (matchers, dfa) = (&self.scanner.matchers, &mut self.dfa);
        let (mut state, mut passed) = (
            dfa.start(matchers, running, &[], Context::Plain),
            Vec::new(),
        );
        for (offset, byte) in (start..).zip(self.text[start..].bytes()) {
            if !dfa.can_advance(state) {
                break;
            }
            if dfa.bytes_used() > matchers.cache_bytes {
                state = dfa.clear_except(matchers, state);
                self.last_states.clear();
                passed.clear();
            }
            if offset.is_multiple_of(CHECKPOINT_INTERVAL) {
                if let Some(&last) = self.last_states.get(&(offset, state)) {
                    state = last;
                    break;
                }
                passed.push((offset, state));
            }
            state = dfa.next(matchers, state, byte);
        }
        self.last_states
            .extend(passed.into_iter().map(|checkpoint| (checkpoint, state)));
        state
    }

    fn pattern_can_grow(&mut self, id: TerminalId, start: usize) -> Result<bool, Error> {
        let terminal = self.scanner.matchers.table.grammar().terminal(id);
        let rest = &self.text[start..];
        let source = match terminal.pattern() {
            Some(Pattern::Literal(text)) => return Ok(extends(text, rest)),
            Some(Pattern::CaselessLiteral(text)) => {
                return Ok(text.len() > rest.len()
                    && text.to_lowercase().starts_with(&rest.to_lowercase()));
            }
            Some(Pattern::Regex(source)) => source,
            _ => return Ok(false),
        };
        // Where no match is preferred, any way to the end of the text will do.
        let is_any_match = self.scanner.lexer() == Lexer::All || self.scanner.modal.is_some();
        let regex = match self.regexes.entry(id) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let source = format!("(?:{source}){}", if is_any_match { r"\z" } else { "" });
                new.insert(PartialRegex::new(terminal.name(), &source, &self.limits)?)
            }
        };
        regex.reaches_end(self.text, start)
    }
}

fn extends(word: &str, start: &str) -> bool {
    word.len() > start.len() && word.starts_with(start)
}
