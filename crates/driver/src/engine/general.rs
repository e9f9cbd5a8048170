//! The general path, one level at a time: choose the tokens, reduce, shift.

use forkline_table::{Action, StateId, TerminalId};

use super::arena::reserve;
use super::reducer::Lookahead;
use super::stack::VertexId;
use super::{Engine, Recognize, Sink};
use crate::forest::sppf::{Entry, NodeId};
use crate::source::{Cursor, Lexeme, Source};
use crate::{Error, Token};

/// A shift whose level has not been opened yet. Tokens of different lengths arrive at different levels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arrival {
    pub(crate) cursor: Cursor,
    from: VertexId,
    state: StateId,
    token: Token,
    label: NodeId,
}

impl Engine<'_> {
    /// Opens the first level, for a parse that stays on the general path.
    pub(crate) fn open_start(&mut self) {
        let start = self.scratch.stack.add_node(StateId::START, self.level);
        self.scratch.tops.push(start);
        self.stats.stack_nodes += 1;
    }

    /// Makes the tops of the nearest level that any shift leads to, and says where that is.
    #[inline]
    pub(crate) fn open_next<S: Sink>(&mut self) -> Option<Cursor> {
        let scratch = &mut *self.scratch;
        let cursor = scratch
            .arrivals
            .iter()
            .map(|arrival| arrival.cursor)
            .min()?;
        self.level.0 += 1;
        self.stats.tokens += 1;
        scratch.tops.clear();
        let first_node = scratch.stack.nodes.len();
        let mut kept = 0;
        for index in 0..scratch.arrivals.len() {
            let arrival = scratch.arrivals[index];
            if arrival.cursor != cursor {
                scratch.arrivals[kept] = arrival;
                kept += 1;
                continue;
            }
            let (top, is_new) = scratch.node_in(arrival.state, self.level, first_node);
            if is_new {
                scratch.tops.push(top);
            }
            let edge = scratch.stack.add_edge(top, arrival.from, arrival.label);
            self.last_end = arrival.token.end;
            if S::WATCHES {
                let action = Action::Shift(arrival.state);
                self.watcher.step(
                    arrival.from,
                    arrival.token.terminal,
                    action,
                    scratch.stack.size(),
                );
                self.watcher.shifted.insert(edge, arrival.token);
            }
        }
        let shifts = (scratch.arrivals.len() - kept) as u64;
        scratch.arrivals.truncate(kept);
        self.stats.general_steps += shifts;
        self.stats.stack_edges += shifts;
        self.stats.stack_nodes += scratch.tops.len() as u64;
        Some(cursor)
    }

    /// Works off the open level, which is at `cursor`. If no branch can go on, the level stays open
    /// and the answer is the place, after any ignored text, where it is stuck.
    #[inline]
    pub(crate) fn advance<S: Sink>(
        &mut self,
        source: &mut impl Source,
        cursor: Cursor,
    ) -> Result<Option<Cursor>, Error> {
        if S::WATCHES {
            self.watcher.levels.push((self.last_end, Vec::new()));
        } else if let [top] = self.scratch.tops[..]
            && let Some(lexeme) = source.peek(cursor, &[self.scratch.stack.state(top)])
            && self.take::<S>(&[lexeme])?
        {
            return Ok(None);
        }
        let mut offers = std::mem::take(&mut self.scratch.offers);
        self.scratch.list_top_states();
        let mut at = cursor;
        let stuck = 'places: loop {
            source.offers(at, Some(&self.scratch.states), &mut offers)?;
            let mut group_start = 0;
            for &group_end in &offers.group_ends {
                if self.take::<S>(&offers.lexemes[group_start..group_end])? {
                    break 'places None;
                }
                group_start = group_end;
            }
            match offers.skip {
                Some(next) => at = next,
                None => break Some(at),
            }
        };
        self.scratch.offers = offers;
        Ok(stuck)
    }

    /// Reduces for these tokens and shifts them. Unless some branch shifts, nothing has changed.
    pub(crate) fn take<S: Sink>(&mut self, lexemes: &[Lexeme]) -> Result<bool, Error> {
        let Some(first) = lexemes.first() else {
            return Ok(false);
        };
        let size = self.scratch.stack.size();
        self.scratch.moves.clear();
        if S::BUILDS {
            self.scratch.shared.clear();
            self.scratch
                .packer
                .begin(&self.sppf, self.level, self.last_end, first.token.start);
        }
        if S::WATCHES
            && let Some((_, tried)) = self.watcher.levels.last_mut()
        {
            tried.extend(lexemes.iter().map(|lexeme| lexeme.token));
        }
        let mut outcome = match lexemes {
            [only] => self.reduce::<S>(Lookahead::One(only.token.terminal)),
            _ => self.reduce_for_several::<S>(lexemes),
        };
        if S::BUILDS && outcome.is_ok() && !self.scratch.moves.is_empty() {
            let room = reserve(&mut self.sppf.entries, lexemes.len());
            outcome = room
                .and_then(|()| self.scratch.packer.file(&mut self.sppf))
                .map_err(Error::from);
        }
        if outcome.is_err() || self.scratch.moves.is_empty() {
            if S::BUILDS {
                self.scratch.packer.discard(&mut self.sppf);
            }
            if !S::WATCHES {
                self.scratch.stack.truncate(size);
            }
            return outcome.map(|()| false);
        }
        for lexeme in lexemes {
            self.shift::<S>(lexeme);
        }
        Ok(true)
    }

    fn reduce_for_several<S: Sink>(&mut self, lexemes: &[Lexeme]) -> Result<(), Error> {
        let mut terminals = std::mem::take(&mut self.scratch.terminals);
        terminals.clear();
        terminals.extend(lexemes.iter().map(|lexeme| lexeme.token.terminal));
        terminals.sort_unstable();
        terminals.dedup();
        if self.plan.contextual {
            // Precedence may forbid before one terminal a reduction that another asks for.
            for &terminal in &terminals {
                self.reduce::<S>(Lookahead::One(terminal))?;
                self.scratch.packer.close_columns();
            }
        } else {
            self.reduce::<S>(Lookahead::Several(&terminals))?;
        }
        self.scratch.terminals = terminals;
        Ok(())
    }

    #[inline]
    fn shift<S: Sink>(&mut self, &Lexeme { token, next }: &Lexeme) {
        let scratch = &mut *self.scratch;
        let mut label = NodeId::NONE;
        for step in scratch
            .moves
            .iter()
            .filter(|step| step.terminal == token.terminal)
        {
            let Some(state) = step.to else {
                scratch.accepting.push(step.from);
                if S::WATCHES {
                    self.watcher.step(
                        step.from,
                        token.terminal,
                        Action::Accept,
                        scratch.stack.size(),
                    );
                }
                continue;
            };
            if S::BUILDS && label == NodeId::NONE {
                label = NodeId::entry(self.sppf.entries.len());
                self.sppf.entries.push(Entry::token(token.start, token.end));
            }
            scratch.arrivals.push(Arrival {
                cursor: next,
                from: step.from,
                state,
                token,
                label,
            });
        }
    }

    /// Exactly the terminals that some branch of the open level can take, Yacc's `error` aside.
    pub(crate) fn expected(&mut self) -> Result<Vec<TerminalId>, Error> {
        let error = self.plan.table.grammar().error_terminal();
        let mut terminals = self.probe(Lookahead::Any)?;
        terminals.retain(|&terminal| Some(terminal) != error);
        if !self.plan.contextual {
            // Every stack that LR can build is a viable prefix, whatever lookahead led to it.
            return Ok(terminals);
        }
        let mut allowed = Vec::new();
        for terminal in terminals {
            allowed.extend(self.probe(Lookahead::One(terminal))?);
        }
        Ok(allowed)
    }

    pub(crate) fn can_take(&mut self, terminal: TerminalId) -> Result<bool, Error> {
        Ok(!self.probe(Lookahead::One(terminal))?.is_empty())
    }

    /// The terminals of the moves that reducing would lead to. Leaves no trace.
    fn probe(&mut self, lookahead: Lookahead<'_>) -> Result<Vec<TerminalId>, Error> {
        let (size, stats, forks) = (
            self.scratch.stack.size(),
            self.stats.clone(),
            self.forks.take(),
        );
        self.scratch.moves.clear();
        let outcome = self.reduce::<Recognize>(lookahead);
        self.scratch.stack.truncate(size);
        (self.stats, self.forks) = (stats, forks);
        outcome?;
        let mut terminals: Vec<_> = self
            .scratch
            .moves
            .iter()
            .map(|step| step.terminal)
            .collect();
        terminals.sort_unstable();
        terminals.dedup();
        Ok(terminals)
    }
}
