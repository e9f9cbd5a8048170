//! The scanner's fast path: one load for each byte, and a last entry that names the token.
//!
//! It answers only where the walk's last byte ends a token that has no rival, so it never has to
//! remember an earlier match. Whatever else happens is left to [`Candidates`].

mod judge;
mod words;

use forkline_table::{StateId, TerminalId};
use rustc_hash::FxHashMap;

use self::judge::{Judge, Step};
use super::candidates::{Candidates, lexeme};
use super::dfa::DfaState;
use super::matchers::MatcherId;
use super::run::Run;
use super::{Context, Scanner};
use crate::source::Lexeme;

const ROW: usize = 256;

/// What to do with a byte: go to another row, or stop with a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Entry(u32);

impl Entry {
    const NOT_BUILT: Self = Self(0);
    const GIVE_UP: Self = Self(1 << Self::TERMINAL_SHIFT);

    /// Marks a move. The rest is the row's offset, and in the low byte the number of its run, if any.
    const MOVE: u32 = 1 << 31;
    const RUN: u32 = 0xff;

    /// In a verdict: the byte belongs to the match.
    const CONSUMES: u32 = 1;
    const TOKEN: u32 = 2;
    const SKIP: u32 = 4;
    const TERMINAL_SHIFT: u32 = 3;

    /// The verdict that the token ends before this byte.
    fn token(terminal: TerminalId) -> Self {
        Self((terminal.index() as u32) << Self::TERMINAL_SHIFT | Self::TOKEN)
    }

    #[inline(always)]
    fn is_move(self) -> bool {
        self.0 & Self::MOVE != 0
    }

    /// Whether a first byte with this entry is a token by itself.
    #[inline(always)]
    fn is_whole_token(self) -> bool {
        self.0 & (Self::MOVE | Self::TOKEN) == Self::TOKEN
    }

    #[inline(always)]
    fn row(self) -> usize {
        (self.0 & !(Self::MOVE | Self::RUN)) as usize
    }

    #[inline(always)]
    fn terminal(self) -> TerminalId {
        TerminalId::new((self.0 >> Self::TERMINAL_SHIFT) as usize)
    }
}

/// A DFA state, and the one token that matched on the way to it where shorter matches count.
type Position = (DfaState, Option<MatcherId>);

/// The different starts of some parser states, padded with 0.
type Joint = [u32; 8];

#[derive(Debug)]
struct Row {
    position: Position,
    /// The entry that leads here.
    entry: Entry,
    /// The cells that hold that entry, until the row is known to have a run.
    sources: Vec<usize>,
}

/// The entry for each first byte that means the same in every parser state, since only one terminal
/// or only ignored text can start with it. The scanner then need not wait for the parser, and the
/// processor works on both at once.
#[derive(Debug)]
struct Leads([Entry; ROW]);

impl Default for Leads {
    fn default() -> Self {
        Self([Entry::NOT_BUILT; ROW])
    }
}

/// Where the fast path stopped without a token, after any ignored text that it skipped.
#[derive(Clone, Copy)]
pub(super) enum Miss {
    /// [`Shortcuts::learn`] could help next time.
    New(u32),
    Hopeless(u32),
}

/// Invariant: every offset among the starts and in a move is that of a whole row of `entries`, and every
/// run's number is in `runs`. Row 0 stays unbuilt, for the parser states that have no start yet.
#[derive(Debug, Default)]
pub(super) struct Shortcuts {
    leads: Leads,
    starts: Vec<u32>,
    joint_starts: FxHashMap<Joint, u32>,
    entries: Vec<Entry>,
    runs: Vec<Run>,
    /// From row 1 on.
    rows: Vec<Row>,
    numbers: FxHashMap<Position, usize>,
    dfa_generation: u64,
}

impl Shortcuts {
    /// The next token for `states`, or one that none of them can take. With no states, only a token
    /// whose first byte has a lead.
    #[inline(always)]
    pub(super) fn scan(
        &self,
        text: &[u8],
        mut start: usize,
        states: &[StateId],
    ) -> Result<Lexeme, Miss> {
        let miss = |start: usize, is_new| {
            Err(if is_new {
                Miss::New(start as u32)
            } else {
                Miss::Hopeless(start as u32)
            })
        };
        loop {
            let Some(&byte) = text.get(start) else {
                return miss(start, false);
            };
            let mut entry = self.leads.0[usize::from(byte)];
            if entry.is_whole_token() {
                return Ok(lexeme(entry.terminal(), start, start + 1));
            }
            if entry == Entry::NOT_BUILT {
                let Some(first_row) = self.first_row(states) else {
                    return miss(start, true);
                };
                entry = self.entry(first_row as usize, byte);
            }
            let mut end = start;
            while entry.is_move() {
                end += 1;
                if let Some(run) = self
                    .runs
                    .get(((entry.0 & Entry::RUN) as usize).wrapping_sub(1))
                {
                    end = run.skip(text, end);
                }
                let Some(&byte) = text.get(end) else {
                    return miss(start, false);
                };
                entry = self.entry(entry.row(), byte);
            }
            end += (entry.0 & Entry::CONSUMES) as usize;
            if entry.0 & Entry::TOKEN != 0 {
                return Ok(lexeme(entry.terminal(), start, end));
            }
            if entry.0 & Entry::SKIP == 0 {
                return miss(start, entry == Entry::NOT_BUILT);
            }
            start = end;
        }
    }

    #[inline(always)]
    fn first_row(&self, states: &[StateId]) -> Option<u32> {
        let row_of = |state: &StateId| self.starts.get(state.index()).copied();
        let (first, others) = states.split_first()?;
        let row = row_of(first)?;
        if others.iter().all(|other| row_of(other) == Some(row)) {
            return Some(row);
        }
        self.joint_starts.get(&self.joint(states)?).copied()
    }

    /// `None` if the states have too many different starts, or one has none yet.
    fn joint(&self, states: &[StateId]) -> Option<Joint> {
        let mut rows = Joint::default();
        let mut count = 0;
        for state in states {
            let row = self.starts[state.index()];
            if !rows[..count].contains(&row) {
                *rows.get_mut(count)? = row;
                count += 1;
            }
            if row == 0 {
                return None;
            }
        }
        Some(rows)
    }

    #[inline(always)]
    fn entry(&self, row: usize, byte: u8) -> Entry {
        self.entries[row + usize::from(byte)]
    }

    /// Builds the entries that a scan of `text` passes through, as far as there is room.
    #[cold]
    pub(super) fn learn(
        &mut self,
        scanner: &Scanner,
        candidates: &mut Candidates,
        context: Context,
        states: &[StateId],
        text: &[u8],
    ) {
        let is_full = |own: &Self| own.bytes_used() > scanner.cache_bytes;
        let dfa_generation = candidates.dfa.generation();
        if self.entries.is_empty() || is_full(self) || self.dfa_generation != dfa_generation {
            *self = Self {
                starts: vec![0; scanner.table.states().len()],
                entries: vec![Entry::NOT_BUILT; ROW],
                dfa_generation,
                ..Self::default()
            };
        }
        if let Some(&byte) = text.first() {
            self.learn_lead(scanner, candidates, context, byte);
        }
        let mut start_of = |own: &mut Self, states: &[StateId]| {
            let start = candidates.start(scanner, Some(states), context);
            own.row_at((start, None)).entry.row() as u32
        };
        // A wide fork is learnt a little at a time, since it may prove too wide to keep.
        let mut allowance = Joint::default().len();
        for &state in states {
            if self.starts[state.index()] == 0 && allowance > 0 {
                self.starts[state.index()] = start_of(self, &[state]);
                allowance -= 1;
            }
        }
        let Some(joint) = self.joint(states) else {
            return;
        };
        let mut row = self.first_row(states).unwrap_or_else(|| {
            let row = start_of(self, states);
            self.joint_starts.insert(joint, row);
            row
        }) as usize;
        let mut judge = Judge {
            scanner,
            dfa: &mut candidates.dfa,
            context,
        };
        for &byte in text {
            if self.entry(row, byte) == Entry::NOT_BUILT {
                if is_full(self) || judge.dfa.bytes_used() > scanner.cache_bytes {
                    return;
                }
                self.build_entry(&mut judge, row, byte);
            }
            let entry = self.entry(row, byte);
            if !entry.is_move() {
                return;
            }
            row = entry.row();
        }
    }

    fn learn_lead(
        &mut self,
        scanner: &Scanner,
        candidates: &mut Candidates,
        context: Context,
        byte: u8,
    ) {
        let start = candidates.start_of_usable(scanner, context);
        let mut judge = Judge {
            scanner,
            dfa: &mut candidates.dfa,
            context,
        };
        if judge.has_one_meaning(start, byte) {
            self.leads.0[usize::from(byte)] = match judge.step((start, None), byte) {
                Step::Stop(verdict) => verdict,
                Step::Move(next) => self.row_at(next).entry,
            };
        }
    }

    fn bytes_used(&self) -> usize {
        size_of_val(self.entries.as_slice()) + self.joint_starts.len() * size_of::<(Joint, u32)>()
    }

    fn build_entry(&mut self, judge: &mut Judge, row: usize, byte: u8) {
        let cell = row + usize::from(byte);
        let position = self.rows[row / ROW - 1].position;
        match judge.step(position, byte) {
            Step::Stop(verdict) => self.entries[cell] = verdict,
            Step::Move(next) => {
                let target = self.row_at(next);
                target.sources.push(cell);
                self.entries[cell] = target.entry;
                if next == position && byte.is_ascii() && self.entries[cell].0 & Entry::RUN == 0 {
                    self.add_run(judge, row / ROW - 1);
                }
            }
        }
    }

    fn add_run(&mut self, judge: &mut Judge, number: usize) {
        let row = &mut self.rows[number];
        let stays = |&byte: &u8| judge.step(row.position, byte) == Step::Move(row.position);
        let run = Run::within(&(0..0x80).filter(stays).collect::<Vec<u8>>());
        let known = self.runs.iter().position(|other| *other == run);
        let index = known.unwrap_or(self.runs.len());
        if index == Entry::RUN as usize {
            return;
        }
        if known.is_none() {
            self.runs.push(run);
        }
        let without_run = row.entry;
        row.entry.0 |= index as u32 + 1;
        for lead in self.leads.0.iter_mut().filter(|lead| **lead == without_run) {
            *lead = row.entry;
        }
        for cell in row.sources.drain(..) {
            self.entries[cell] = row.entry;
        }
    }

    fn row_at(&mut self, position: Position) -> &mut Row {
        let number = *self.numbers.entry(position).or_insert_with(|| {
            self.rows.push(Row {
                position,
                entry: Entry(Entry::MOVE | self.entries.len() as u32),
                sources: Vec::new(),
            });
            self.entries.extend([Entry::NOT_BUILT; ROW]);
            self.rows.len() - 1
        });
        &mut self.rows[number]
    }
}
