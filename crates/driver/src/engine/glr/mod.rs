//! The general path, one level at a time: choose the tokens, reduce, shift.
//!
//! It is the algorithm of [`reference`](super::reference) with a better [`reducer`]. [`unmerged`] and
//! [`dense`] speed up the levels with the least and with the most sharing, and [`wide`] those with many states.

mod agenda;
mod dense;
mod lookahead;
mod probe;
mod progress;
mod reducer;
mod unmerged;
mod wide;

use forkline_table::{Action, StateId, TerminalId};

pub(super) use self::dense::{DENSE_DUPLICATES, DENSE_EDGES};
use self::lookahead::{Exit, Lookahead};
pub(crate) use self::probe::{Probe, Transition};
use self::reducer::Reducer;
pub(super) use self::unmerged::{Unmerged, UnmergedLevel};
pub(super) use self::wide::{WIDE_EDGES, WIDE_NODES};
use super::context::Context;
use super::gss::VertexId;
use super::options::Options;
use super::sink::Sink;
use super::skipping::{self, Stacks};
use super::verdict::{LevelOutcome, Stuck, Verdict};
use crate::Error;
use crate::forest::sppf::NodeId;
use crate::source::{Cursor, Lexeme, Offers, Source};

/// A shift whose level has not been opened yet. Tokens of different lengths lead to different levels.
#[derive(Clone, Copy, Debug)]
pub(super) struct PendingShift {
    from: VertexId,
    state: StateId,
    lexeme: Lexeme,
    label: NodeId,
}

#[derive(Debug, Default)]
pub(super) struct Glr {
    pending: Vec<PendingShift>,
    accepting: Vec<VertexId>,
    /// Of all tokenisations that were stuck, the ones that got furthest say what is wrong.
    furthest: Option<Stuck>,
    peeks: bool,
    reducer: Reducer,
    offers: Offers,
    states: Vec<StateId>,
    terminals: Vec<TerminalId>,
}

impl Glr {
    pub(super) fn reset(&mut self, options: &Options) {
        self.restore(&[]);
        (self.furthest, self.peeks) = (None, options.peek);
        self.reducer
            .dense
            .reset(options.dense_duplicates, options.dense_edges);
        self.reducer
            .wide
            .reset(options.wide_nodes, options.wide_edges);
    }

    /// The shifts that lead past the open level.
    pub(super) fn pending(&self) -> &[PendingShift] {
        &self.pending
    }

    pub(super) fn accepting(&self) -> &[VertexId] {
        &self.accepting
    }

    /// Goes on with these pending shifts, as if no node had accepted.
    pub(super) fn restore(&mut self, pending: &[PendingShift]) {
        pending.clone_into(&mut self.pending);
        self.accepting.clear();
    }

    /// Whether all branches stand at the open level, so that its tops are all there is to the parse.
    #[inline]
    pub(super) fn is_at_one_level(&self) -> bool {
        self.pending.is_empty() && self.accepting.is_empty()
    }

    /// Takes the token at `cursor`, and opens the next level. `None` if there is none.
    #[inline]
    pub(super) fn step(
        &mut self,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        source: &mut impl Source,
        cursor: Cursor,
    ) -> Result<Option<Cursor>, Error> {
        if let LevelOutcome::Stuck(at) = self.take_next_token(cx, sink, source, cursor)? {
            self.note_stuck(cx, at)?;
        }
        Ok(self.open_next(cx, sink))
    }

    /// As [`step`](Self::step), but a level that is stuck is not diagnosed.
    #[inline]
    pub(super) fn try_step(
        &mut self,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        source: &mut impl Source,
        cursor: Cursor,
    ) -> Result<Option<Cursor>, Error> {
        self.take_next_token(cx, sink, source, cursor)?;
        Ok(self.open_next(cx, sink))
    }

    /// Tries the source's groups of tokens in turn, until some branch can take one.
    #[inline]
    fn take_next_token(
        &mut self,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        source: &mut impl Source,
        mut at: Cursor,
    ) -> Result<LevelOutcome, Error> {
        sink.begin_level(&cx.gss);
        cx.gss.list_top_states(&mut self.states);
        if self.peeks
            && self.states.len() == 1
            && let Some(lexeme) = source.peek(at, &self.states)
            && self.attempt(cx, sink, &[lexeme])?
        {
            return Ok(LevelOutcome::Passed);
        }
        let mut offers = std::mem::take(&mut self.offers);
        let outcome = 'places: loop {
            source.offers(at, Some(&self.states), &mut offers)?;
            cx.meter.count_scanning(&offers);
            if offers.forks_on_skipping() {
                let stacks = Stacks {
                    table: cx.table(),
                    tops: cx.gss.tops().collect(),
                    open: &|vertex| {
                        (
                            vertex.index(),
                            cx.gss.state(vertex),
                            cx.gss.all_under(vertex, sink),
                        )
                    },
                };
                skipping::gather(&mut offers, source, &stacks, &mut cx.meter)?;
            }
            for group in offers.groups() {
                if self.attempt(cx, sink, group)? {
                    break 'places LevelOutcome::Passed;
                }
            }
            match offers.skip() {
                Some(next) => at = next,
                None => break LevelOutcome::Stuck(at),
            }
        };
        self.offers = offers;
        Ok(outcome)
    }

    /// Reduces for these tokens and queues their shifts. Says whether any branch could take one; if
    /// none could, nothing has changed.
    pub(super) fn attempt(
        &mut self,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        lexemes: &[Lexeme],
    ) -> Result<bool, Error> {
        let before = cx.gss.size();
        self.reducer.exits.clear();
        sink.begin_attempt(&cx.gss, lexemes);
        let mut outcome = self.reduce(cx, sink, lexemes);
        cx.count_growth(before);
        let can_shift = !self.reducer.exits.is_empty();
        if outcome.is_ok() && can_shift {
            outcome = sink.commit(lexemes.len()).map_err(Error::from);
        }
        if outcome.is_err() || !can_shift {
            sink.abandon(&mut cx.gss, before);
            return outcome.map(|()| false);
        }
        for &lexeme in lexemes {
            let (token, mut label) = (lexeme.token, None);
            let exits = self.reducer.exits.iter();
            for &Exit { from, action, .. } in exits.filter(|exit| exit.terminal == token.terminal) {
                if let Action::Shift(state) = action {
                    let label = *label.get_or_insert_with(|| sink.token(token));
                    self.pending.push(PendingShift {
                        from,
                        state,
                        lexeme,
                        label,
                    });
                } else {
                    self.accepting.push(from);
                    sink.moved(&cx.gss, from, token, Action::Accept, None);
                }
            }
        }
        Ok(true)
    }

    #[inline]
    fn reduce(
        &mut self,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        lexemes: &[Lexeme],
    ) -> Result<(), Error> {
        if let [only] = lexemes {
            return self
                .reducer
                .reduce(cx, sink, Lookahead::One(only.token.terminal));
        }
        self.terminals.clear();
        self.terminals
            .extend(lexemes.iter().map(|lexeme| lexeme.token.terminal));
        self.terminals.sort_unstable();
        self.terminals.dedup();
        if !cx.table().uses_precedence() {
            return self
                .reducer
                .reduce(cx, sink, Lookahead::Several(&self.terminals));
        }
        // Precedence may forbid before one terminal a reduction that another asks for.
        let mut terminals = self.terminals.iter();
        terminals.try_for_each(|&terminal| self.reducer.reduce(cx, sink, Lookahead::One(terminal)))
    }

    /// Opens the nearest level that any pending shift leads to, and says where that is.
    #[inline]
    pub(super) fn open_next(
        &mut self,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
    ) -> Option<Cursor> {
        let cursor = self.pending.iter().map(|shift| shift.lexeme.next).min()?;
        let before = cx.gss.size();
        cx.gss.next_level();
        for shift in self.pending.iter().filter(|it| it.lexeme.next == cursor) {
            let (from, state, token) = (shift.from, shift.state, shift.lexeme.token);
            let edge = cx.gss.shift(from, state, shift.label, token.end);
            sink.moved(&cx.gss, from, token, Action::Shift(state), Some(edge));
        }
        self.pending.retain(|shift| shift.lexeme.next != cursor);
        cx.meter.stats.tokens += 1;
        cx.count_growth(before);
        Some(cursor)
    }

    /// How the parse has ended, once there is no next level.
    pub(super) fn conclude(
        &mut self,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
    ) -> Result<Verdict, Error> {
        if self.accepting.is_empty() {
            let stuck = self.furthest.take();
            return Ok(Verdict::Rejected(
                stuck.expect("a last level that does not accept is stuck"),
            ));
        }
        let sentence = |&top| cx.gss.newest_edge(top, sink).1.label;
        let sentences: Vec<NodeId> = self.accepting.iter().map(sentence).collect();
        sink.accept(&sentences);
        cx.check_limits(sink).map(|()| Verdict::Accepted)
    }

    #[cold]
    fn note_stuck(&mut self, cx: &mut Context<'_>, at: Cursor) -> Result<(), Error> {
        let pending = self.pending.iter().map(|shift| shift.lexeme.next);
        let mut others = pending.chain(self.furthest.as_ref().map(|stuck| stuck.at));
        if others.all(|other| other.offset <= at.offset) {
            let expected = self.expected(cx)?.terminals();
            self.furthest = Some(Stuck { at, expected }.or_further(self.furthest.take()));
        }
        Ok(())
    }

    /// Forgets what it knows of the nodes from index `first` on, since the parse has gone back to their level.
    pub(super) fn rewind(&mut self, cx: &mut Context<'_>, sink: &mut impl Sink, first: usize) {
        self.reducer.dense.rewind(&cx.gss, sink, first);
        self.reducer.wide.rewind(&cx.gss, sink, first);
        cx.reducer_bytes = self.reducer.dense.bytes() + self.reducer.wide.bytes();
    }
}
