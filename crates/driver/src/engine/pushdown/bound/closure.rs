//! Working out a transition's formula, by taking its actions on the trie of frames as the reducer would.

use forkline_table::{Action, StateId};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::formula::{Formula, Price, Sources};
use super::{EDGE_BYTES, FLATTENED_BYTES, NODE_BYTES, PACKED_BYTES, TOKEN_BYTES, VERTEX_BYTES};
use crate::engine::pushdown::Pushdown;
use crate::engine::pushdown::alphabet::Letter;
use crate::engine::pushdown::subset::{Branch, MOST_WORK, Subset};
use crate::forest::trellis::RuleShape;

/// Tables start with room for this many, which spares most transitions their growth.
const USUAL_FRAMES: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    below: Option<usize>,
    state: StateId,
    /// If this transition pushes it, how many characters ahead its level is.
    ahead: Option<u8>,
}

/// Frames by index. Each comes after the one below it.
struct Trie {
    frames: Vec<Frame>,
    indices: FxHashMap<Frame, usize>,
}

impl Trie {
    fn new() -> Self {
        Self {
            frames: Vec::with_capacity(USUAL_FRAMES),
            indices: FxHashMap::with_capacity_and_hasher(USUAL_FRAMES, FxBuildHasher),
        }
    }

    fn intern(&mut self, frame: Frame) -> usize {
        *self.indices.entry(frame).or_insert_with(|| {
            self.frames.push(frame);
            self.frames.len() - 1
        })
    }

    /// Gives its top. Stacks that are added in ascending order leave the frames in pre-order.
    fn add_stack(&mut self, stack: &[StateId]) -> Option<usize> {
        let ahead = None;
        let push = |below, &state| {
            Some(self.intern(Frame {
                below,
                state,
                ahead,
            }))
        };
        stack.iter().fold(None, push)
    }

    /// For each frame, whether it is on the stack of one of these.
    fn at_or_under<'t>(&self, tops: impl IntoIterator<Item = &'t usize>) -> Vec<bool> {
        let mut is_on = vec![false; self.frames.len()];
        for &top in tops {
            let stack = std::iter::successors(Some(top), |&it| self.frames[it].below);
            stack.for_each(|it| is_on[it] = true);
        }
        is_on
    }
}

/// `None` if the general path may do what the automaton has not seen. It reduces for all the terminals of a
/// letter at once, so a branch that is to die there can pop further than it does for any one of them.
#[cold]
pub(super) fn formula(
    pushdown: &Pushdown,
    branches: &[Branch],
    letter: Letter,
    work: &mut u64,
) -> Option<Formula> {
    let mut closure = Closure {
        pushdown,
        trie: Trie::new(),
        reached: FxHashSet::with_capacity_and_hasher(USUAL_FRAMES, FxBuildHasher),
        fixed_bytes: 0,
        prices: Vec::new(),
        shifted: Vec::new(),
        survivors: Vec::new(),
    };
    let outcome = closure.run(branches, letter);
    *work += (closure.trie.frames.len() + closure.reached.len()) as u64;
    outcome?;

    let mut successors = Subset::new(pushdown).successors(branches, letter).ok()?;
    successors.sort_by(|a, b| a.branch.cmp(&b.branch));
    let mut target = Trie::new();
    for successor in &successors {
        target.add_stack(&successor.branch.stack);
    }
    let results = closure.sources(&target)?;
    Some(Formula::new(closure.fixed_bytes, &closure.prices, &results))
}

struct Closure<'p> {
    pushdown: &'p Pushdown,
    /// The old frames, and then the new ones.
    trie: Trie,
    /// The pops so far: a rule's number, its dot, the frame, and how far ahead the reduction is made.
    reached: FxHashSet<(usize, u32, usize, u8)>,
    fixed_bytes: u64,
    /// For each old frame.
    prices: Vec<Price>,
    /// The frames of the tokens.
    shifted: Vec<usize>,
    /// The tops of the branches that get past the letter.
    survivors: Vec<usize>,
}

/// How a push or a reduction has ended.
enum Pushed {
    New(usize),
    /// Another has got there before, and goes on for both.
    Merged,
}

impl Closure<'_> {
    fn run(&mut self, branches: &[Branch], letter: Letter) -> Option<()> {
        let Pushdown {
            alphabet, forced, ..
        } = self.pushdown;
        let mut tops = Vec::new();
        for branch in branches {
            let top = self.trie.add_stack(&branch.stack)?;
            match branch.inside {
                None => tops.push(top),
                Some((token, read)) if alphabet.continues(token, read, letter) => {
                    self.survivors.push(top)
                }
                Some(_) => {}
            }
        }
        self.prices = vec![Price::default(); self.trie.frames.len()];
        while let Some(top) = tops.pop() {
            for &terminal in alphabet.terminals_starting_with(letter) {
                for action in forced
                    .table()
                    .actions(self.trie.frames[top].state, terminal)
                {
                    match action {
                        Action::Reduce(rule) => {
                            if let Pushed::New(next) = self.reduce(top, forced.shape(rule), 0)? {
                                tops.push(next);
                            }
                        }
                        Action::Shift(state) => {
                            self.shift(top, state, alphabet.length(terminal))?
                        }
                        _ => self.survivors.push(top),
                    }
                }
            }
        }
        let lasts = self
            .trie
            .at_or_under(self.shifted.iter().chain(&self.survivors));
        let lasting = lasts[self.prices.len()..].iter().filter(|&&it| it).count();
        self.fixed_bytes += FLATTENED_BYTES * lasting as u64;
        Some(())
    }

    /// With the forced reductions after it.
    fn shift(&mut self, below: usize, state: StateId, characters: u8) -> Option<()> {
        self.fixed_bytes += TOKEN_BYTES;
        let mut pushed = self.push(below, state, characters)?;
        if let Pushed::New(token) = pushed {
            self.shifted.push(token);
        }
        while let Pushed::New(top) = pushed {
            let Some(rule) = self.pushdown.forced.of(self.trie.frames[top].state) else {
                self.survivors.push(top);
                break;
            };
            pushed = self.reduce(top, rule, characters)?;
        }
        Some(())
    }

    fn reduce(&mut self, mut top: usize, shape: RuleShape, ahead: u8) -> Option<Pushed> {
        for dot in (0..=shape.length).rev() {
            if !self.reached.insert((shape.rule.index(), dot, top, ahead)) {
                return Some(Pushed::Merged);
            } else if dot == 0 {
                break;
            }
            let below = self.trie.frames[top].below?;
            match self.prices.get_mut(top) {
                Some(price) => price.edge += PACKED_BYTES,
                None => self.charge_levels(below, PACKED_BYTES),
            }
            // The last symbol of a longer rule needs no intermediate node.
            if dot == 1 || dot < shape.length {
                self.charge_levels(below, NODE_BYTES);
            }
            top = below;
        }
        if shape.length == 0 {
            self.fixed_bytes += NODE_BYTES + PACKED_BYTES;
        }
        let state = self
            .pushdown
            .forced
            .goto(self.trie.frames[top].state, shape.lhs);
        self.push(top, state, ahead)
    }

    fn push(&mut self, below: usize, state: StateId, ahead: u8) -> Option<Pushed> {
        let next = self.trie.frames.len();
        (next - self.prices.len() <= MOST_WORK as usize).then_some(())?;
        let frame = Frame {
            below: Some(below),
            state,
            ahead: Some(ahead),
        };
        if self.trie.intern(frame) < next {
            return Some(Pushed::Merged);
        }
        self.fixed_bytes += VERTEX_BYTES;
        self.charge_levels(below, EDGE_BYTES);
        Some(Pushed::New(next))
    }

    /// A new frame has one level.
    fn charge_levels(&mut self, frame: usize, bytes: u64) {
        match self.prices.get_mut(frame) {
            Some(price) => price.level += bytes,
            None => self.fixed_bytes += bytes,
        }
    }

    /// For each frame of the next state, which of the survivors' frames it stands for.
    fn sources(&self, target: &Trie) -> Option<Vec<Sources>> {
        let frames = &self.trie.frames;
        let survives = self.trie.at_or_under(&self.survivors);
        let mut results = vec![Sources::default(); target.frames.len()];
        let (mut images, mut levels) = (vec![0; frames.len()], FxHashSet::default());
        for (index, frame) in frames.iter().enumerate().filter(|it| survives[it.0]) {
            let image = Frame {
                below: frame.below.map(|it| images[it]),
                state: frame.state,
                ahead: None,
            };
            images[index] = *target.indices.get(&image)?;
            let sources = &mut results[images[index]];
            let Some(ahead) = frame.ahead else {
                sources.kept = Some(index);
                continue;
            };
            sources.new_levels += u64::from(levels.insert((images[index], ahead)));
            match frame.below.filter(|&it| it < self.prices.len()) {
                Some(old) => (sources.below, sources.on_old) = (Some(old), sources.on_old + 1),
                None => sources.on_new += 1,
            }
        }
        Some(results)
    }
}
