//! GLR as a deterministic pushdown automaton, which is built as the input needs it.
//!
//! A grammar without a scanner takes several steps for each character, forks on most blanks, and does
//! the same again at the next string or blank. So, as a lazy DFA does for an NFA, this path works out
//! once what all branches do on a character, and from then on takes one transition for it.
//!
//! A state is a set of LR stacks ([`subset`]). The bottom that they share is pushed on the automaton's own
//! stack, and popped a frame at a time when a reduction needs it ([`cache`]). Whatever is regular in a
//! grammar thus runs as a DFA, and only nesting uses the stack. Branches with equal stacks are one,
//! wherever their symbols start, so an ambiguous run of blanks takes one transition a blank too.
//!
//! The transitions taken are a [`Trellis`], from which [`prune`] removes the branches that died. Its SPPF
//! is made on first use, so the trellis is kept only if that is sure to fit the limit on memory ([`bound`]).
//!
//! The automaton only ever accepts. It gives up on an error, at a limit, on a loop, and if building takes
//! more than its share of the work. The other paths then start over, and say what is wrong.

mod alphabet;
mod bound;
mod cache;
mod lists;
mod prune;
mod subset;

use std::ops::Range;

use forkline_table::conventions::Choice;
use forkline_table::{Limit, StateId, Table};

use self::alphabet::{Alphabet, Letter};
use self::cache::{Cache, Cell, Row, Special};
use self::lists::Lists;
use super::growth::{Appender, reserve};
use super::{Meter, Options};
use crate::Stats;
use crate::forest::sppf::{Entry, NodeId};
use crate::forest::trellis::{ForcedRules, MoveId, Trellis};
use crate::pool::Pool;
use crate::scanner::Spelling;

/// The size at which a cache is cleared.
pub(super) const CACHE_BYTES: u32 = 32 << 20;
/// Building may take this many actions, and one more for every few bytes of all inputs so far. That bounds
/// the loss on a grammar whose states never repeat.
const FREE_WORK: u64 = 1 << 18;
const BYTES_AN_ACTION: u64 = 8;
/// With more pops than this, some branch unwinds a deep stack again and again.
const POPS_A_BYTE: u64 = 16;
const BYTES_BETWEEN_CHECKS: usize = 4096;

/// What the automaton needs to know of a grammar, and the caches that earlier parses have left.
#[derive(Debug)]
pub(crate) struct Pushdown {
    alphabet: Alphabet,
    forced: ForcedRules,
    lists: Lists,
    /// For the parse that makes the SPPF of an ambiguous trellis.
    pub(crate) bounded_options: Options,
    cache_bytes: usize,
    caches: Pool<Cache>,
}

impl Pushdown {
    /// `None` if it is switched off, or if precedence or a tool chooses among the readings.
    pub(crate) fn new(table: &Table, spellings: &[Spelling], options: &Options) -> Option<Self> {
        let grammar = table.grammar();
        let keeps_all = grammar.conventions().choice == Choice::EveryReading;
        let is_on = options.deterministic && options.pushdown_bytes > 0;
        if !is_on || !keeps_all || table.uses_precedence() {
            return None;
        }
        Some(Self {
            alphabet: Alphabet::new(grammar.terminals().len(), spellings)?,
            forced: ForcedRules::new(table),
            lists: Lists::new(table),
            bounded_options: bound::bounded(options),
            cache_bytes: options.pushdown_bytes as usize,
            caches: Pool::default(),
        })
    }

    /// Accepts `text`, or gives up.
    pub(crate) fn recognize(&self, text: &str, meter: Meter<'_>) -> Option<Stats> {
        self.with_run(text, meter, |mut run| {
            run.read(text, None)?;
            Some(run.meter.stats)
        })
    }

    /// All readings of `text`, unless it gives up.
    pub(crate) fn parse<'a>(
        &'a self,
        text: &'a str,
        mut meter: Meter<'_>,
    ) -> Option<(Trellis<'a>, Stats)> {
        let (mut path, most) = (Vec::new(), text.len() + 1);
        let path_bytes = most * size_of::<MoveId>();
        meter.check(path_bytes).ok()?;
        reserve(&mut path, most).ok()?;
        self.with_run(text, meter, |mut run| {
            run.other_bytes = path_bytes;
            let mut moves = Appender::new(&mut path);
            run.read(text, Some(&mut moves))?;
            drop(moves);
            let mut trellis = Trellis::new(text, &self.forced, run.cache.moves.clone(), path);
            trellis.entries = run.hidden_reductions;
            prune::prune(&mut trellis, &mut run.meter)?;
            run.can_defer(&trellis)
                .then_some((trellis, run.meter.stats))
        })
    }

    fn with_run<T>(&self, text: &str, meter: Meter<'_>, work: impl FnOnce(Run) -> T) -> T {
        let mut cache = self.caches.take();
        cache.add_start(self);
        cache.read += text.len() as u64;
        let result = work(Run {
            pushdown: self,
            cache: &mut cache,
            meter,
            stack: Vec::new(),
            hidden_reductions: 0,
            elisions: Vec::new(),
            other_bytes: 0,
        });
        if cache.bytes > self.cache_bytes {
            cache.clear();
        }
        self.caches.give(cache);
        result
    }
}

/// One input on its way through the automaton. Each method gives `None` to give up.
struct Run<'r> {
    pushdown: &'r Pushdown,
    cache: &'r mut Cache,
    meter: Meter<'r>,
    /// The frames under those of the state.
    stack: Vec<StateId>,
    /// Those of the items of lists that were left out.
    hidden_reductions: u64,
    /// For each such item, how many transitions came before it was left out, and its index in the cache.
    elisions: Vec<(u32, u32)>,
    /// What the caller holds.
    other_bytes: usize,
}

impl Run<'_> {
    /// Whether the SPPF of a trellis can wait until it is needed, since making it then cannot pass a limit.
    fn can_defer(&mut self, trellis: &Trellis<'_>) -> bool {
        let limit = self.meter.limits.get(Limit::Memory);
        // No record is smaller than an entry, so this many bytes cannot use up the ids.
        let most = limit.min((NodeId::CAPACITY * size_of::<Entry>()) as u64);
        let room = most.saturating_sub(trellis.bytes() as u64);
        if !trellis.is_ambiguous() {
            return trellis.entries * (size_of::<Entry>() as u64) < room;
        }
        // A flag stops the parse and not the forest's readers, so the general path must run now if ever.
        !self.meter.can_be_cancelled() && self.general_path_fits(&trellis.path, room)
    }

    /// Adds to `path` the first move of the transition for each character, and for the end of the input.
    #[inline(always)]
    fn read(&mut self, text: &str, mut path: Option<&mut Appender<'_, MoveId>>) -> Option<()> {
        let place =
            |path: &Option<&mut Appender<'_, MoveId>>| path.as_ref().map(|it| it.len() as u32);
        let add = |path: &mut Option<&mut Appender<'_, MoveId>>, first_move| match path {
            Some(path) => path.push_first([first_move], 1).ok(),
            None => Some(()),
        };
        let (alphabet, mut row, mut unread) = (&self.pushdown.alphabet, Row::START, text);
        let mut first_move;
        while !unread.is_empty() {
            let chunk;
            (chunk, unread) = (BYTES_BETWEEN_CHECKS..unread.len())
                .find_map(|length| unread.split_at_checked(length))
                .unwrap_or((unread, ""));
            let characters = chunk.chars().count() as u64;
            self.meter.stats.tokens += characters;
            self.meter.stats.fast_steps += characters;
            let mut cells = &self.cache.cells[..];
            for character in chunk.chars() {
                let letter = alphabet.letter(character);
                if let Cell::Plain(target, its_move) = cells[row.cell(letter)] {
                    (row, first_move) = (target, its_move);
                } else {
                    (row, first_move) = self.step(row, letter, place(&path))?;
                    cells = &self.cache.cells;
                }
                add(&mut path, first_move)?;
            }
            let read = (text.len() - unread.len()) as u64;
            (self.meter.stats.fast_steps <= (1 + POPS_A_BYTE) * (read + 64)).then_some(())?;
            self.check_limits()?;
        }
        (_, first_move) = self.step(row, Letter::END, place(&path))?;
        add(&mut path, first_move)?;
        self.check_limits()
    }

    /// Any transition, with the pops and the building that it needs. `place` is its index in the path, if one is kept.
    #[inline(never)]
    fn step(&mut self, mut row: Row, letter: Letter, place: Option<u32>) -> Option<(Row, MoveId)> {
        loop {
            let index = match self.cache.cells[row.cell(letter)] {
                Cell::Plain(target, first_move) => return Some((target, first_move)),
                Cell::Special(index) => index,
            };
            match &self.cache.specials[index as usize] {
                Special::Effect(effect) => {
                    reserve(&mut self.stack, effect.pushed.len()).ok()?;
                    effect.pushed.iter().for_each(|&it| self.stack.push(it));
                    self.meter.stats.tokens -= u64::from(effect.is_inside_token);
                    let (target, first_move) = (effect.target.clone(), effect.first_move);
                    if !target.elisions.is_empty() {
                        self.note_elisions(target.elisions, place.map(|it| it + 1))?;
                    }
                    return Some((target.row, first_move));
                }
                Special::Pop(targets) => {
                    let frame = self.stack.pop()?;
                    let target = match targets.iter().find(|it| it.0 == frame) {
                        Some((_, target)) => target.clone(),
                        None => {
                            self.check_building()?;
                            self.cache.build_pop(self.pushdown, row, index, frame)
                        }
                    };
                    self.meter.stats.fast_steps += 1;
                    if !target.elisions.is_empty() {
                        self.note_elisions(target.elisions, place)?;
                    }
                    row = target.row;
                }
                Special::Stuck => return None,
                Special::Unbuilt => {
                    self.check_building()?;
                    self.cache.build_cell(self.pushdown, row, letter);
                }
            }
        }
    }

    #[inline(never)]
    fn note_elisions(&mut self, indices: Range<u32>, place: Option<u32>) -> Option<()> {
        let Some(place) = place else {
            return Some(());
        };
        reserve(&mut self.elisions, indices.len()).ok()?;
        for index in indices {
            self.hidden_reductions += u64::from(self.cache.elisions[index as usize].reductions);
            self.elisions.push((place, index));
        }
        Some(())
    }

    #[cold]
    fn check_building(&mut self) -> Option<()> {
        let Cache {
            spent, read, bytes, ..
        } = *self.cache;
        let can_pay = spent <= FREE_WORK + read / BYTES_AN_ACTION;
        (can_pay && bytes <= self.pushdown.cache_bytes).then_some(())?;
        self.check_limits()
    }

    fn check_limits(&mut self) -> Option<()> {
        let own = size_of_val(&*self.stack) + size_of_val(&*self.elisions);
        let bytes = self.cache.bytes + own + self.other_bytes;
        self.meter.check(bytes).ok()
    }
}
