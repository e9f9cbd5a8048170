//! The scanner's fast path: the DFA's transitions in a flat table, with one load for each byte and
//! a last entry that names the token.
//!
//! It answers only where one token wins outright and ends where the DFA stops, so it never has to
//! back up to an earlier match. All else is left to [`Candidates`](super::candidates::Candidates).

mod entry;
mod self_loop;
mod transition;
mod word_trie;

use forkline_table::StateId;
use rustc_hash::FxHashMap;

pub(super) use self::entry::Entry;
use self::entry::ROW;
use self::self_loop::SelfLoop;
pub(super) use self::transition::{RowKey, Transition, TransitionBuilder, Transitions};
use super::offsets::lexeme;
use crate::source::Lexeme;

/// The distinct start rows of the states on top of a forked stack, padded with 0.
type StartRows = [u32; 8];

/// What is needed to fill in a row. The scan itself reads only the entries.
#[derive(Debug)]
struct Row {
    key: RowKey,
    /// The transition to this row.
    entry: Entry,
    /// The cells that hold that transition, to be updated if the row turns out to have a self-loop.
    incoming: Vec<usize>,
}

/// The entry for each first byte that means the same in every parser state. With these the scanner
/// need not wait for the parser's state, so the processor can scan and parse at once.
#[derive(Debug)]
struct FirstByteTable([Entry; ROW]);

impl Default for FirstByteTable {
    fn default() -> Self {
        Self([Entry::NOT_BUILT; ROW])
    }
}

/// Why the fast path found no token, and the offset after the ignored text that it skipped.
#[derive(Clone, Copy)]
pub(super) enum Miss {
    /// An entry is missing, which [`DfaCache::fill`] can build.
    NotBuilt(u32),
    /// The text ended, or only the slow path can choose the token.
    Undecided(u32),
}

/// Rows are named by their offsets in `entries`. Row 0 is never filled, so that a parser state
/// without a start row misses like any entry that is not built.
#[derive(Debug, Default)]
pub(super) struct DfaCache {
    first_bytes: FirstByteTable,
    /// The start row of each parser state.
    starts: Vec<u32>,
    /// The start row for several states at once, which runs the matchers of them all.
    union_starts: FxHashMap<StartRows, u32>,
    entries: Vec<Entry>,
    self_loops: Vec<SelfLoop>,
    /// Every row but row 0.
    rows: Vec<Row>,
    row_indices: FxHashMap<RowKey, usize>,
    /// The generation of the DFA whose states the rows' keys name.
    dfa_generation: u64,
}

impl DfaCache {
    /// The next token for `states`, or one that none of them can take. With no states, only a token
    /// that starts in the first-byte table.
    #[inline(always)]
    pub(super) fn scan(
        &self,
        text: &[u8],
        mut start: usize,
        states: &[StateId],
    ) -> Result<Lexeme, Miss> {
        loop {
            let undecided = Miss::Undecided(start as u32);
            let not_built = Miss::NotBuilt(start as u32);
            let &byte = text.get(start).ok_or(undecided)?;
            let mut entry = self.first_bytes.0[usize::from(byte)];
            if entry.is_token() {
                return Ok(lexeme(entry.terminal(), start, start + 1));
            }
            if entry == Entry::NOT_BUILT {
                entry = self.entry(self.start_row(states).ok_or(not_built)? as usize, byte);
            }
            let mut end = start;
            while entry.is_transition() {
                end += 1;
                // Self-loops count from 1, so "none" wraps round and fails the bounds check.
                let index = ((entry.0 & Entry::SELF_LOOP) as usize).wrapping_sub(1);
                debug_assert!(index == usize::MAX || index < self.self_loops.len());
                if let Some(self_loop) = self.self_loops.get(index) {
                    end = self_loop.skip(text, end);
                }
                entry = self.entry(entry.row(), *text.get(end).ok_or(undecided)?);
            }
            end += (entry.0 & Entry::CONSUMES) as usize;
            match entry {
                _ if entry.0 & Entry::TOKEN != 0 => {
                    return Ok(lexeme(entry.terminal(), start, end));
                }
                _ if entry.0 & Entry::SKIP != 0 => start = end,
                Entry::NOT_BUILT => return Err(not_built),
                _ => return Err(undecided),
            }
        }
    }

    #[inline(always)]
    fn start_row(&self, states: &[StateId]) -> Option<u32> {
        let row_of = |state: &StateId| self.starts.get(state.index()).copied();
        let (first, others) = states.split_first()?;
        let row = row_of(first)?;
        if others.iter().all(|other| row_of(other) == Some(row)) {
            return Some(row);
        }
        self.union_starts.get(&self.start_rows(states)?).copied()
    }

    /// `None` if the states have too many different start rows, or one has none yet.
    fn start_rows(&self, states: &[StateId]) -> Option<StartRows> {
        let mut rows = StartRows::default();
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
        debug_assert!(row.is_multiple_of(ROW) && row + ROW <= self.entries.len());
        self.entries[row + usize::from(byte)]
    }

    /// Builds the entries that a scan from the start of `text` passes through, while there is room.
    #[cold]
    pub(super) fn fill(
        &mut self,
        builder: &mut TransitionBuilder,
        states: &[StateId],
        text: &[u8],
    ) {
        self.clear_if_stale(builder);
        self.starts.resize(builder.matchers.table.states().len(), 0);
        if let Some(&byte) = text.first()
            && let Some(transition) = builder.on_first_byte(byte)
        {
            self.set_first_byte(byte, transition);
        }
        if let Some(row) = self.fill_starts(builder, states) {
            self.fill_along(builder, row, text);
        }
    }

    /// The same for a lexer that starts every token from `start`, whatever the parser's state.
    #[cold]
    pub(super) fn fill_from(&mut self, builder: &mut impl Transitions, start: RowKey, text: &[u8]) {
        let Some((&byte, rest)) = text.split_first() else {
            return;
        };
        self.clear_if_stale(builder);
        let entry = self.set_first_byte(
            byte,
            match builder.on_byte(start, byte) {
                // The match would be empty.
                Transition::Stop(stop) if stop.0 & Entry::CONSUMES == 0 => {
                    Transition::Stop(Entry::UNDECIDED)
                }
                transition => transition,
            },
        );
        if entry.is_transition() {
            self.fill_along(builder, entry.row(), rest);
        }
    }

    fn clear_if_stale(&mut self, builder: &impl Transitions) {
        let dfa_generation = builder.generation();
        let is_full = self.bytes_used() > builder.most_bytes();
        if self.entries.is_empty() || is_full || self.dfa_generation != dfa_generation {
            *self = Self {
                entries: vec![Entry::NOT_BUILT; ROW],
                dfa_generation,
                ..Self::default()
            };
        }
    }

    fn set_first_byte(&mut self, byte: u8, transition: Transition) -> Entry {
        let entry = match transition {
            Transition::Stop(stop) => stop,
            Transition::To(key) => self.row_for(key).entry,
        };
        self.first_bytes.0[usize::from(byte)] = entry;
        entry
    }

    fn fill_along(&mut self, builder: &mut impl Transitions, mut row: usize, text: &[u8]) {
        for &byte in text {
            if self.entry(row, byte) == Entry::NOT_BUILT {
                if self.bytes_used().max(builder.bytes_used()) > builder.most_bytes() {
                    return;
                }
                self.fill_entry(builder, row, byte);
            }
            let entry = self.entry(row, byte);
            if !entry.is_transition() {
                return;
            }
            row = entry.row();
        }
    }

    /// Builds start rows for `states`, and gives the one for them all if there can be one yet.
    fn fill_starts(
        &mut self,
        builder: &mut TransitionBuilder,
        states: &[StateId],
    ) -> Option<usize> {
        let (matchers, context) = (builder.matchers, builder.context);
        let mut build = |cache: &mut Self, states: &[StateId]| {
            let start = (builder.dfa).start(matchers, &matchers.always, states, context);
            cache.row_for((start, None)).entry.row() as u32
        };
        // Only a few rows are built at a time, since the fork may prove too wide for `StartRows`.
        let mut allowance = StartRows::default().len();
        for &state in states {
            if self.starts[state.index()] == 0 && allowance > 0 {
                self.starts[state.index()] = build(self, &[state]);
                allowance -= 1;
            }
        }
        let rows = self.start_rows(states)?;
        let row = self.start_row(states).unwrap_or_else(|| {
            let row = build(self, states);
            self.union_starts.insert(rows, row);
            row
        });
        Some(row as usize)
    }

    fn bytes_used(&self) -> usize {
        let unions = self.union_starts.len() * size_of::<(StartRows, u32)>();
        size_of_val(self.entries.as_slice()) + unions
    }

    fn fill_entry(&mut self, builder: &mut impl Transitions, row: usize, byte: u8) {
        debug_assert_ne!(row, 0, "row 0 is never filled");
        debug_assert_eq!(self.dfa_generation, builder.generation());
        let (cell, index) = (row + usize::from(byte), row / ROW - 1);
        let key = self.rows[index].key;
        match builder.on_byte(key, byte) {
            Transition::Stop(stop) => self.entries[cell] = stop,
            Transition::To(next) => {
                let target = self.row_for(next);
                target.incoming.push(cell);
                self.entries[cell] = target.entry;
                if next == key && byte.is_ascii() && self.entries[cell].0 & Entry::SELF_LOOP == 0 {
                    self.add_self_loop(builder, index);
                }
            }
        }
    }

    /// Finds the ASCII bytes on which a row leads to itself, and marks every transition to the row.
    fn add_self_loop(&mut self, builder: &mut impl Transitions, row_index: usize) {
        let row = &mut self.rows[row_index];
        let stays = |&byte: &u8| builder.on_byte(row.key, byte) == Transition::To(row.key);
        let self_loop = SelfLoop::new(&(0..0x80).filter(stays).collect::<Vec<u8>>());
        let known = self.self_loops.iter().position(|other| *other == self_loop);
        let index = known.unwrap_or(self.self_loops.len());
        if index == Entry::SELF_LOOP as usize {
            // An entry has no room for this number, so the row is scanned byte by byte.
            return;
        }
        self.self_loops.extend(known.is_none().then_some(self_loop));
        let unmarked = row.entry;
        row.entry.0 |= index as u32 + 1;
        for entry in &mut self.first_bytes.0 {
            if *entry == unmarked {
                *entry = row.entry;
            }
        }
        for cell in row.incoming.drain(..) {
            self.entries[cell] = row.entry;
        }
    }

    fn row_for(&mut self, key: RowKey) -> &mut Row {
        let index = *self.row_indices.entry(key).or_insert_with(|| {
            self.rows.push(Row {
                key,
                entry: Entry::transition(self.entries.len()),
                incoming: Vec::new(),
            });
            self.entries.extend([Entry::NOT_BUILT; ROW]);
            self.rows.len() - 1
        });
        &mut self.rows[index]
    }
}
