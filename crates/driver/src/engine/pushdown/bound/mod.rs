//! An upper bound on the memory and the work that the general path needs for an input of the automaton.
//!
//! The SPPF of an ambiguous trellis is made on first use, by a second parse, and some of a forest's readers
//! have no way to fail. So the automaton may keep an input only if that parse is sure to be within the limit.
//!
//! The general path keeps apart what the automaton merges: equal stacks whose symbols end at different
//! levels. Call a prefix of a branch's stack a *frame*, so that a state is a trie of frames.
//!
//! 1. Each path down the stack graph is a stack of plain LR, and so it is a branch. A state has one vertex at
//!    a level. So each vertex is some frame at some level.
//! 2. A frame gains a level only when it is pushed, and then gains at most one edge for each level of the frame
//!    under it. Counting so gives its [`Multiplicity`].
//! 3. The reducer visits an edge at most once for an item at a level. So a push or a pop costs at most a fixed
//!    number of bytes for each of the frame's levels and edges, which [`formula`] adds up for a transition.
//!
//! Branches that die count like the others, and nothing is taken to be freed. Each visit of an edge is charged
//! a packed node, so the bound on memory is one on work too.

mod closure;
mod formula;

use self::formula::Formula;
pub(super) use self::formula::Formulas;
use super::Run;
use super::cache::Elision;
use crate::engine::Options;
use crate::forest::trellis::MoveId;

/// For an alternative.
const PACKED_BYTES: u64 = 12;
/// For a symbol node or an intermediate node.
const NODE_BYTES: u64 = 16;
/// For an edge of the stack graph.
const EDGE_BYTES: u64 = 12;
/// For a node of the stack graph. With its edge, that is more than a push costs the deterministic path.
const VERTEX_BYTES: u64 = 12;
/// For the frame of the array and the link that a node may become, if it is still on the stack at a shift.
const FLATTENED_BYTES: u64 = 12 + 8;
/// For a token, and for the two frames that start a segment if the deterministic path takes over after it.
const TOKEN_BYTES: u64 = 8 + 2 * 12;
/// For the start of the stack and the root of the forest.
const FIXED_BYTES: u64 = 128;
/// The reducer's tables for one level take 128 bytes for a node and 24 for an alternative. That is at most this
/// many times what the level is charged.
const TABLES_A_BYTE: u64 = 8;

/// The options for which the bound holds. Unmerged levels may have several vertices for a state, and dense and
/// wide ones keep indices, so those are off.
pub(super) fn bounded(options: &Options) -> Options {
    Options {
        unmerged: false,
        prune: false,
        dense_duplicates: u64::MAX,
        wide_nodes: usize::MAX,
        ..*options
    }
}

/// The most that a frame stands for in the stack graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Multiplicity {
    levels: u64,
    /// From all its levels. It includes the cost, in edges, of the older items of a list that lie hidden under it.
    edges: u64,
}

impl Multiplicity {
    const ONE: Self = Self {
        levels: 1,
        edges: 1,
    };
}

/// The frames on the automaton's stack, and then those of its state in pre-order. What all branches share comes
/// first, so the automaton's pushes and pops move none.
#[derive(Default)]
struct Frames {
    len: usize,
    /// Those whose multiplicity is not one, by ascending index.
    multiple: Vec<(usize, Multiplicity)>,
    /// The last frames while they are being replaced, and their replacements.
    old: Vec<Multiplicity>,
    new: Vec<Multiplicity>,
}

impl Frames {
    /// The index from which on all have multiplicity one.
    fn first_single(&self) -> usize {
        self.multiple.last().map_or(0, |&(index, _)| index + 1)
    }

    /// Has `replace` read so many of the last frames, and write those that take their place.
    #[inline]
    fn replace_last<T>(
        &mut self,
        count: usize,
        replace: impl FnOnce(&[Multiplicity], &mut Vec<Multiplicity>) -> T,
    ) -> T {
        let first = self.len - count;
        self.old.clear();
        self.old.resize(count, Multiplicity::ONE);
        while let Some((index, multiplicity)) = self.multiple.pop_if(|it| it.0 >= first) {
            self.old[index - first] = multiplicity;
        }
        self.new.clear();
        let result = replace(&self.old, &mut self.new);
        for (index, &multiplicity) in (first..).zip(&self.new) {
            if multiplicity != Multiplicity::ONE {
                self.multiple.push((index, multiplicity));
            }
        }
        self.len = first + self.new.len();
        result
    }

    fn apply(&mut self, formula: &Formula) -> u64 {
        self.replace_last(formula.reach(), |old, new| formula.evaluate(old, new))
    }

    /// Whatever pops the newer item's first frame goes on to reduce the older item, so that frame takes its cost.
    fn elide(&mut self, elision: Elision) {
        const EDGES_AN_ACTION: u64 =
            (PACKED_BYTES + NODE_BYTES + EDGE_BYTES + VERTEX_BYTES).div_ceil(PACKED_BYTES);
        let (frames, above) = (elision.frames, elision.frames_above);
        self.replace_last(1 + frames + above, |old, new| {
            let (older, newer) = old.split_at(1 + frames);
            let levels = older.iter().fold(0, |most, it| it.levels.max(most));
            let actions = frames as u64 + u64::from(elision.reductions);
            let others = levels.saturating_mul(actions * EDGES_AN_ACTION);
            new.push(older[0]);
            new.extend_from_slice(newer);
            let edges = older[1..].iter().map(|it| it.edges).chain([others]);
            new[1].edges = edges.fold(newer[0].edges, u64::saturating_add);
        });
    }
}

/// The bytes that the transitions so far are charged.
#[derive(Clone, Copy, Default)]
struct Charges {
    sum: u64,
    greatest: u64,
}

impl Charges {
    /// The sum cannot overflow, with at most 2^31 transitions that are each charged a `u32`.
    #[inline(always)]
    fn add(&mut self, bytes: u32) {
        self.sum += u64::from(bytes);
        self.greatest = self.greatest.max(bytes.into());
    }
}

impl Run<'_> {
    /// Whether the general path is sure to need at most `room` bytes for the input that has left this path.
    pub(super) fn general_path_fits(&mut self, path: &[MoveId], room: u64) -> bool {
        self.charge(path, room).is_some_and(|charges| {
            // A level has the forced reductions after tokens of any length, and then its own transition.
            let transitions = 1 + u64::from(self.pushdown.alphabet.greatest_length());
            FIXED_BYTES + charges.sum + TABLES_A_BYTE * transitions * charges.greatest <= room
        })
    }

    /// Gives up early if the sum passes `room`.
    fn charge(&mut self, path: &[MoveId], room: u64) -> Option<Charges> {
        let (mut frames, mut charges, mut done) = (Frames::default(), Charges::default(), 0);
        frames.len = 1;
        let elisions = std::mem::take(&mut self.elisions).into_iter();
        for (place, elision) in elisions
            .map(|it| (it.0 as usize, Some(it.1)))
            .chain([(path.len(), None)])
        {
            while done < place {
                done +=
                    self.cache
                        .formulas
                        .charge_plain(&path[done..place], &mut frames, &mut charges);
                if done < place {
                    let bytes = frames.apply(self.formula(path[done])?);
                    charges.add(bytes.try_into().ok()?);
                    done += 1;
                }
                (charges.sum <= room).then_some(())?;
            }
            if let Some(index) = elision {
                frames.elide(self.cache.elisions[index as usize]);
            }
        }
        Some(charges)
    }

    /// That of a move's transition, which is worked out on first use.
    #[inline]
    fn formula(&mut self, id: MoveId) -> Option<&Formula> {
        if let Some((row, letter)) = self.cache.formulas.missing(id) {
            self.check_building()?;
            let branches = self.cache.branches(self.pushdown, row);
            let mut work = 0;
            let formula = closure::formula(self.pushdown, branches, letter, &mut work);
            self.cache.spent += work;
            self.cache.bytes += self.cache.formulas.insert(id, formula?);
        }
        self.cache.formulas.get(id)
    }
}
