//! Matches a rule's children against its body as written.
//!
//! Lowering determinises a body, so the plain rules do not say which position a child took, or which
//! `[…]` was absent. A [`Matcher`] keeps the body as a program for a backtracking search. The search
//! never enters a state twice at one child, so it is linear in the number of children. Repetitions have
//! counters, so the program is no longer than the written rule.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Child, Count, Expr};
use crate::{Limit, LimitError, Limits, Symbol};

/// The states for each child that do not count against [`Limit::Expansion`].
const FREE_STATES: usize = 64;

/// Addresses are indices into [`Matcher::program`].
#[derive(Clone, Copy, Debug)]
enum Instruction {
    /// Takes a child at this position, which lies within so many repetitions.
    Read(u32, u32),
    /// Goes on, and tries this address if that fails.
    Split(usize),
    Jump(usize),
    /// Where the branches of a choice meet again.
    Join,
    Placeholders(u64),
    /// Starts a repetition's counter.
    Enter,
    /// Leaves the repetition for this address, or starts the copy that follows.
    Repeat(Count, Copies, usize),
    /// Ends a copy, and returns to the `Repeat` at this address.
    Again(Count, usize),
}

/// How many copies a repetition tries first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Copies {
    Most,
    Fewest,
    /// As `Fewest`, but Lark reads `a*` as `(a+)?`, so the first copy comes before none.
    AsLark,
}

/// Where in a body a child stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reading {
    /// The position that it takes.
    pub position: u32,
    /// How many of the repetitions round it, from the outermost, have an earlier child in the same
    /// copy. An option is no repetition.
    pub continued: u32,
}

/// What the search has passed.
#[derive(Clone, Copy)]
enum Event {
    Read(Reading),
    Placeholders(u64),
}

/// The body of a written rule, ready to match children.
#[derive(Clone, Debug)]
pub struct Matcher {
    program: Vec<Instruction>,
    /// The children that can take each position, ascending.
    positions: Vec<Vec<Child>>,
}

impl Matcher {
    /// A matcher for [`readings`](Self::readings). Of several matches it takes, from left to right, the
    /// earlier branch, and more copies before fewer unless the repetition is lazy.
    pub fn new(body: &Expr) -> Self {
        Self::preferring(body, Copies::Most)
    }

    /// A matcher for [`find`](Self::find); `None` if the body never leaves a placeholder.
    pub(crate) fn for_placeholders(body: &Expr) -> Option<Self> {
        fn leaves_some(expr: &Expr) -> bool {
            matches!(expr, Expr::Optional(_, 1..)) || expr.parts().iter().any(leaves_some)
        }
        leaves_some(body).then(|| Self::preferring(body, Copies::AsLark))
    }

    fn preferring(body: &Expr, copies: Copies) -> Self {
        let mut this = Self {
            program: Vec::new(),
            positions: Vec::new(),
        };
        this.compile(body, copies, 0);
        this
    }

    /// Appends the instructions of an expression that lies within `depth` repetitions.
    fn compile(&mut self, expr: &Expr, copies: Copies, depth: u32) {
        match expr {
            Expr::Child(child) => self.read(vec![*child], depth),
            Expr::Any(tokens) => self.read(tokens.clone(), depth),
            Expr::Sequence(parts) => {
                for part in parts {
                    self.compile(part, copies, depth);
                }
            }
            Expr::Choice(branches) => {
                let mut jumps = Vec::new();
                for (place, branch) in branches.iter().enumerate() {
                    let split = (place + 1 < branches.len()).then(|| self.reserve());
                    self.compile(branch, copies, depth);
                    jumps.extend(split.map(|split| self.end_branch(split)));
                }
                self.join(&jumps);
            }
            Expr::Optional(body, placeholders) => self.option(body, *placeholders, copies, depth),
            Expr::Repeat(body, Count::OPTIONAL) if copies == Copies::Most => {
                self.option(body, 0, copies, depth);
            }
            Expr::Repeat(body, Count::ONCE) if copies == Copies::Most => {
                self.compile(body, copies, depth);
            }
            Expr::Lazy(body, Count::OPTIONAL) => {
                let split = self.reserve();
                let jump = self.end_branch(split);
                self.compile(body, copies, depth);
                self.join(&[jump]);
            }
            Expr::Repeat(body, count) | Expr::Lazy(body, count) => {
                self.program.push(Instruction::Enter);
                let head = self.reserve();
                self.compile(body, copies, depth + 1);
                self.program.push(Instruction::Again(*count, head));
                let copies = match expr {
                    Expr::Lazy(..) => Copies::Fewest,
                    _ => copies,
                };
                self.program[head] = Instruction::Repeat(*count, copies, self.program.len());
            }
        }
    }

    fn read(&mut self, mut children: Vec<Child>, depth: u32) {
        children.sort_unstable();
        let position = self.positions.len() as u32;
        self.program.push(Instruction::Read(position, depth));
        self.positions.push(children);
    }

    fn option(&mut self, body: &Expr, placeholders: u64, copies: Copies, depth: u32) {
        let split = self.reserve();
        self.compile(body, copies, depth);
        let jump = self.end_branch(split);
        if placeholders > 0 {
            self.program.push(Instruction::Placeholders(placeholders));
        }
        self.join(&[jump]);
    }

    /// Makes room for an instruction whose target is not known yet.
    fn reserve(&mut self) -> usize {
        self.program.push(Instruction::Join);
        self.program.len() - 1
    }

    /// Ends the branch that starts at `split`, and returns the address of its jump.
    fn end_branch(&mut self, split: usize) -> usize {
        let jump = self.reserve();
        self.program[split] = Instruction::Split(jump + 1);
        jump
    }

    fn join(&mut self, jumps: &[usize]) {
        for &jump in jumps {
            self.program[jump] = Instruction::Jump(self.program.len());
        }
        if !jumps.is_empty() {
            self.program.push(Instruction::Join);
        }
    }

    /// For each absent `[…]`, the number of children before it and the placeholders that it leaves.
    /// A child is its symbol, and whether shaped trees drop it.
    ///
    /// Of several matches it takes the first in the order of Lark's expansions: the earlier branch,
    /// present before absent, and fewer copies before more.
    pub fn find(
        &self,
        children: &[(Symbol, bool)],
        limits: &Limits,
    ) -> Result<Vec<(usize, u64)>, LimitError> {
        let fits = |place: usize, wanted: &[Child]| {
            let (symbol, dropped) = children[place];
            wanted.contains(&Child { symbol, dropped })
        };
        let events = self.search(children.len(), fits, limits)?;
        debug_assert!(
            events.is_some(),
            "a rule derives only what its body matches"
        );
        let (mut read, mut found) = (0, Vec::new());
        for event in events.into_iter().flatten() {
            match event {
                Event::Read(_) => read += 1,
                Event::Placeholders(count) => found.push((read, count)),
            }
        }
        Ok(found)
    }

    /// Where each of these children stands, or `None` if they do not match the body.
    pub fn readings(
        &self,
        children: &[Symbol],
        limits: &Limits,
    ) -> Result<Option<Vec<Reading>>, LimitError> {
        let fits = |place: usize, wanted: &[Child]| {
            let found = wanted.binary_search_by_key(&children[place], |it| it.symbol);
            found.is_ok()
        };
        let reading = |event| match event {
            Event::Read(reading) => Some(reading),
            Event::Placeholders(_) => None,
        };
        let events = self.search(children.len(), fits, limits)?;
        Ok(events.map(|events| events.into_iter().filter_map(reading).collect()))
    }

    /// The first way through the program that reads `length` children.
    fn search(
        &self,
        length: usize,
        fits: impl Fn(usize, &[Child]) -> bool,
        limits: &Limits,
    ) -> Result<Option<Vec<Event>>, LimitError> {
        let free = FREE_STATES.saturating_mul(length) + self.program.len();
        let (mut seen, mut counters) = (FxHashSet::default(), Counters::default());
        let mut found = Vec::new();
        // The states still to try, each with the length of `found` when it was put off.
        let mut pending = vec![(State::default(), 0)];
        'search: while let Some((mut state, passed)) = pending.pop() {
            found.truncate(passed);
            while let Some(&instruction) = self.program.get(state.address) {
                if matches!(instruction, Instruction::Join | Instruction::Repeat(..)) {
                    if !seen.insert(state) {
                        continue 'search;
                    }
                    limits.check(Limit::Expansion, seen.len().saturating_sub(free) as u64)?;
                }
                state.address += 1;
                match instruction {
                    Instruction::Read(position, depth) => {
                        let wanted = &self.positions[position as usize];
                        if state.read == length || !fits(state.read, wanted) {
                            continue 'search;
                        }
                        let continued = depth - state.empty_copies;
                        found.push(Event::Read(Reading {
                            position,
                            continued,
                        }));
                        (state.read, state.empty_copies) = (state.read + 1, 0);
                    }
                    Instruction::Split(address) => {
                        pending.push((State { address, ..state }, found.len()));
                    }
                    Instruction::Jump(address) => state.address = address,
                    Instruction::Join => {}
                    Instruction::Placeholders(count) => found.push(Event::Placeholders(count)),
                    Instruction::Enter => state.counter = counters.id(state.counter, 0),
                    Instruction::Repeat(count, preferred, exit) => {
                        let (outer, copies) = counters.get(state.counter);
                        let leave = State {
                            address: exit,
                            counter: outer,
                            ..state
                        };
                        state.empty_copies += 1;
                        let enters = match preferred {
                            Copies::Most => count.max != Some(copies),
                            Copies::Fewest => false,
                            Copies::AsLark => copies == 0 && count == Count::STAR,
                        };
                        if enters && copies >= count.min {
                            pending.push((leave, found.len()));
                        } else if copies >= count.min {
                            if count.max != Some(copies) {
                                pending.push((state, found.len()));
                            }
                            state = leave;
                        }
                    }
                    Instruction::Again(count, head) => {
                        let (outer, copies) = counters.get(state.counter);
                        let is_empty = state.empty_copies > 0;
                        state.empty_copies -= u32::from(is_empty);
                        if is_empty && count.max.is_none() && copies == 0 {
                            // A list has an empty copy only as its sole one.
                            state.counter = outer;
                        } else if is_empty && copies >= count.min {
                            continue 'search;
                        } else {
                            let most = count.max.unwrap_or(count.min.max(1));
                            state.counter = counters.id(outer, most.min(copies + 1));
                            state.address = head;
                        }
                    }
                }
            }
            if state.read == length {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct State {
    address: usize,
    /// How many children are matched.
    read: usize,
    /// The innermost open repetition's id in [`Counters`]; 0 outside all.
    counter: u32,
    /// How many of the open repetitions, from the innermost, have read nothing in their current copy.
    empty_copies: u32,
}

/// Stacks of counters, interned so that states compare in constant time. A stack is the id of the
/// enclosing repetitions' stack, and the finished copies of the innermost.
#[derive(Default)]
struct Counters {
    stacks: Vec<(u32, u64)>,
    ids: FxHashMap<(u32, u64), u32>,
}

impl Counters {
    fn id(&mut self, outer: u32, copies: u64) -> u32 {
        *self.ids.entry((outer, copies)).or_insert_with(|| {
            self.stacks.push((outer, copies));
            self.stacks.len() as u32
        })
    }

    fn get(&self, id: u32) -> (u32, u64) {
        self.stacks[id as usize - 1]
    }
}
