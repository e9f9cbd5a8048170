//! Finds the absent `[…]` of a rule by matching its children against its body as written.
//!
//! Lowering determinises a body, so the plain rules do not say which `[…]` was absent. A [`Matcher`]
//! keeps the body as a program for a backtracking search. The search never enters a state twice at
//! one child, so it is linear in the number of children. Repetitions have counters, so the program
//! is no longer than the written rule.

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{FEWEST_FOR_HELPERS, Node, Value};
use crate::notation::ebnf::{Child, Count};
use crate::{Diagnostic, Limit, LimitError, Limits, Symbol};

/// The states for each child that do not count against [`Limit::Expansion`].
const FREE_STATES: usize = 64;

/// Addresses are indices into [`Matcher::program`].
#[derive(Clone, Copy, Debug)]
enum Instruction {
    Read(Child),
    /// Goes on, and tries this address if that fails.
    Split(usize),
    Jump(usize),
    /// Where the branches of a choice meet again.
    Join,
    Placeholders(u64),
    /// Starts a repetition's counter.
    Enter,
    /// Leaves the repetition for this address, or else starts the copy that follows.
    Repeat(Count, usize),
    /// Ends a copy, and returns to the `Repeat` at this address.
    Again(Count, usize),
}

/// The body of a written rule that has a `[…]` which can leave a placeholder.
#[derive(Clone, Debug)]
pub struct Matcher {
    program: Vec<Instruction>,
}

/// Resolves a value to its child, and says whether that is one node of a shaped tree.
type Resolve<'r> = dyn FnMut(&Value) -> Result<(Child, bool), Diagnostic> + 'r;

impl Matcher {
    /// `None` if the body never leaves a placeholder.
    pub(super) fn new(body: &Node, resolve: &mut Resolve) -> Result<Option<Self>, Diagnostic> {
        fn has_maybe(node: &Node) -> bool {
            matches!(node, Node::Maybe(_)) || node.parts().iter().any(has_maybe)
        }
        if !has_maybe(body) {
            return Ok(None);
        }
        let mut this = Self {
            program: Vec::new(),
        };
        this.compile(body, resolve)?;
        let leaves_some = |it: &Instruction| matches!(it, Instruction::Placeholders(_));
        Ok(this.program.iter().any(leaves_some).then_some(this))
    }

    /// Appends a node's instructions. Returns the placeholders that Lark leaves for it when it is
    /// absent: the most children that it shows, where what Lark puts in a helper rule shows none.
    fn compile(&mut self, node: &Node, resolve: &mut Resolve) -> Result<u64, Diagnostic> {
        let mut size = 0_u64;
        match node {
            Node::Value(value) => {
                let (child, is_shown) = resolve(value)?;
                self.program.push(Instruction::Read(child));
                size = is_shown.into();
            }
            Node::Sequence(parts) => {
                for part in parts {
                    size = size.saturating_add(self.compile(part, resolve)?);
                }
            }
            Node::Choice(branches) => {
                let mut jumps = Vec::new();
                for (place, branch) in branches.iter().enumerate() {
                    let split = (place + 1 < branches.len()).then(|| self.reserve());
                    size = size.max(self.compile(branch, resolve)?);
                    jumps.extend(split.map(|split| self.end_branch(split)));
                }
                self.join(&jumps);
            }
            Node::Optional(body) | Node::Maybe(body) => {
                let split = self.reserve();
                size = self.compile(body, resolve)?;
                let jump = self.end_branch(split);
                if size > 0 && matches!(node, Node::Maybe(_)) {
                    self.program.push(Instruction::Placeholders(size));
                }
                self.join(&[jump]);
            }
            Node::Repeat(body, count) => {
                self.program.push(Instruction::Enter);
                let head = self.reserve();
                let each = self.compile(body, resolve)?;
                self.program.push(Instruction::Again(*count, head));
                self.program[head] = Instruction::Repeat(*count, self.program.len());
                let copies = count.max.filter(|&max| max < FEWEST_FOR_HELPERS);
                size = each.saturating_mul(copies.unwrap_or(0));
            }
        }
        Ok(size)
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
        let free = FREE_STATES.saturating_mul(children.len()) + self.program.len();
        let (mut seen, mut counters) = (FxHashSet::default(), Counters::default());
        let mut found = Vec::new();
        // The states still to try, each with the length of `found` when it was put off.
        let mut pending = vec![(State::default(), 0)];
        'search: while let Some((mut state, length)) = pending.pop() {
            found.truncate(length);
            while let Some(&instruction) = self.program.get(state.address) {
                if matches!(instruction, Instruction::Join | Instruction::Repeat(..)) {
                    if !seen.insert(state) {
                        continue 'search;
                    }
                    limits.check(Limit::Expansion, seen.len().saturating_sub(free) as u64)?;
                }
                state.address += 1;
                match instruction {
                    Instruction::Read(child) => {
                        if children.get(state.read) != Some(&(child.symbol, child.dropped)) {
                            continue 'search;
                        }
                        (state.read, state.empty_copies) = (state.read + 1, 0);
                    }
                    Instruction::Split(address) => {
                        pending.push((State { address, ..state }, found.len()));
                    }
                    Instruction::Jump(address) => state.address = address,
                    Instruction::Join => {}
                    Instruction::Placeholders(count) => found.push((state.read, count)),
                    Instruction::Enter => state.counter = counters.id(state.counter, 0),
                    Instruction::Repeat(count, exit) => {
                        let (outer, copies) = counters.get(state.counter);
                        let leave = State {
                            address: exit,
                            counter: outer,
                            ..state
                        };
                        state.empty_copies += 1;
                        if copies == 0 && count == Count::STAR {
                            // Lark reads `a*` as `(a+)?`, so the first copy comes before none.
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
            if state.read == children.len() {
                return Ok(found);
            }
        }
        debug_assert!(false, "a rule derives only what its body matches");
        Ok(Vec::new())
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
