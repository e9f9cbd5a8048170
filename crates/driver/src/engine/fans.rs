//! Popping all edges of a node at once, where a parse is dense.
//!
//! There, most edges lead a reduction to where another has got before it. A *fan* holds a node's
//! targets as bits, so the few that are new are found 64 at a time. Nothing is written for the
//! others: the edges' labels are in [rows](crate::forest::runs), the reduction puts what it has
//! popped in a column, and the two say which packings there are.
//!
//! A row and a column must never make a packing that is wrong.
//!
//! - Without precedence, any two nodes that meet at a level are a derivation. So all vertices of a
//!   level share their rows, as they share their forest nodes. What a row and a column make beyond
//!   what was found belongs to a node that no sentence uses.
//! - With precedence, a row belongs to one vertex and a column to one state, and a level has only
//!   one fan for a state. They then make exactly what was found.
//!
//! Whatever does not fit is popped edge by edge, and its packings are stored.

use forkline_table::{StateId, Symbol};
use rustc_hash::FxHashMap;

use super::agenda::Reduction;
use super::memo::Memo;
use super::stack::{LevelId, Stack, VertexId};
use super::{Engine, Scratch, Sink};
use crate::forest::sppf::{NodeId, Sppf};
use crate::forest::sppf::{PackedRuns, RowId};
use crate::forest::sppf::{SparseMap, ones};

/// The fewest edges that are worth a fan. The crate's own tests lower it, so that their short inputs
/// get fans.
const FEWEST_EDGES: usize = if cfg!(test) { 2 } else { 8 };

/// An edge of a fan.
#[derive(Clone, Copy, Debug)]
struct Spoke {
    to: VertexId,
    label: NodeId,
    row: RowId,
}

#[derive(Debug)]
struct Fan {
    /// Newest first.
    spokes: Box<[Spoke]>,
    /// For each target, its place among the spokes.
    targets: SparseMap<u32>,
    /// False if it was made by a pass that builds no forest.
    has_rows: bool,
    /// The row that says which node has the fan for its state, under precedence.
    claim: Option<RowId>,
    /// False if it clashes with another, or with itself.
    fits: bool,
}

impl Fan {
    fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.spokes) + self.targets.bytes()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum RowKey {
    Level(Symbol, LevelId),
    /// A vertex is known by its state and its newest label, since its number can change.
    Vertex(Symbol, StateId, NodeId),
    /// Not a part of the forest: the newest label of the state's fan at each level.
    Claims(StateId),
}

#[derive(Debug, Default)]
pub(super) struct Fans {
    /// For each state, whether its nodes get fans. Most inputs leave it empty.
    is_dense: Vec<bool>,
    by_node: Vec<Option<Box<Fan>>>,
    fan_bytes: usize,
    rows: FxHashMap<RowKey, RowId>,
    /// For an item and 64 vertices: those to which a fan has taken it in this pass.
    reached: Memo<u64>,
    spokes: Vec<Spoke>,
    /// The spokes of the fan being popped that lead somewhere new, as bits.
    fresh: Vec<u64>,
    /// Targets in the high half, and their places in the low.
    sorting: Vec<u64>,
    #[cfg(test)]
    are_off: bool,
}

impl Fans {
    /// A state is dense once this many edges of one pop have led to where another got first. Many
    /// edges alone are not enough: in a palindrome each leads somewhere new. With fewer, a stretch
    /// may end while its rows and columns still take more room than its packings would.
    pub(super) const DENSE_JOINS: u64 = if cfg!(test) { 1 } else { 40 };

    pub(super) fn clear(&mut self) {
        self.forget_from(0);
        self.forget_density();
        self.rows.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        let rows = self.rows.len() * size_of::<(RowKey, RowId)>();
        size_of_val(&*self.by_node) + self.fan_bytes + rows + self.reached.bytes()
    }

    #[inline(always)]
    pub(super) fn is_dense(&self, state: StateId) -> bool {
        self.is_dense.get(state.index()) == Some(&true)
    }

    #[cold]
    pub(super) fn mark_dense(&mut self, state: StateId) {
        #[cfg(test)]
        if self.are_off {
            return;
        }
        let states = self.is_dense.len().max(state.index() + 1);
        self.is_dense.resize(states, false);
        self.is_dense[state.index()] = true;
    }

    #[inline(always)]
    pub(super) fn begin_pass(&mut self, stack: &mut Stack) {
        let intact = std::mem::replace(&mut stack.intact, usize::MAX);
        if !self.is_dense.is_empty() {
            self.forget_from(intact);
            self.reached.clear();
        }
    }

    /// Drops the fans of the nodes from `first` on, which have gone or moved.
    fn forget_from(&mut self, first: usize) {
        if first < self.by_node.len() {
            let dropped = self.by_node.drain(first..).flatten();
            let freed = dropped.map(|fan| fan.bytes()).sum::<usize>();
            self.fan_bytes -= freed;
            // The dense stretch is over, and the next may be short.
            if freed > 0 && self.fan_bytes == 0 {
                self.forget_density();
            }
        }
    }

    fn forget_density(&mut self) {
        self.is_dense.clear();
        self.reached.clear();
    }

    /// Goes back to `level`, whose nodes are those from `first` on.
    pub(super) fn rewind(&mut self, first: usize, level: LevelId, runs: &mut PackedRuns) {
        let later = self.by_node.iter().skip(first).flatten();
        for fan in later.filter(|fan| fan.has_rows) {
            for row in fan.spokes.iter().map(|spoke| spoke.row).chain(fan.claim) {
                runs.cut_row(row, level.0);
            }
        }
        self.forget_from(first);
    }

    #[inline]
    fn row(&mut self, key: RowKey, runs: &mut PackedRuns) -> RowId {
        *self.rows.entry(key).or_insert_with(|| runs.add_row())
    }
}

impl Engine<'_> {
    /// For all parses that use this one's buffers.
    #[cfg(test)]
    pub(crate) fn turn_off_fans(&mut self) {
        self.scratch.fans.are_off = true;
    }

    /// Pops along all edges of a node of a closed level. If it gives false, it has popped none.
    #[inline(never)]
    pub(super) fn pop_fan<S: Sink>(&mut self, reduction: Reduction) -> bool {
        let index = reduction.vertex.0 as usize;
        let known = self.scratch.fans.by_node.get(index);
        if !matches!(known, Some(Some(fan)) if fan.has_rows || !S::BUILDS) {
            self.add_fan::<S>(reduction);
        }
        let Scratch {
            fans,
            packer,
            stack,
            ..
        } = &mut *self.scratch;
        let fan = match fans.by_node.get(index) {
            Some(Some(fan)) if fan.fits => fan,
            _ => return false,
        };
        let item = self.plan.rule(reduction.rule).first_item + reduction.dot;
        let mut column = None;
        if S::BUILDS {
            let state = self.plan.contextual.then(|| stack.state(reduction.vertex));
            column = packer.enter_in_column(item, state, reduction);
            if column.is_none() {
                return false;
            }
        }
        self.stats.edge_visits += fan.spokes.len() as u64;
        let unreached = |base, targets: u64| {
            let key = Memo::key(item, base / 64);
            targets & !fans.reached.update(key, |reached| reached | targets)
        };
        fans.fresh.clear();
        fan.targets.for_picked(unreached, |place| {
            if fans.fresh.is_empty() {
                fans.fresh.resize(fan.spokes.len().div_ceil(64), 0);
            }
            fans.fresh[place as usize / 64] |= 1 << (place % 64);
        });
        if fans.fresh.is_empty() {
            return true;
        }
        // In the edges' own order, so that a fan changes nothing about the forest.
        let mut spokes = std::mem::take(&mut fans.spokes);
        spokes.clear();
        for (&bits, some) in fans.fresh.iter().zip(fan.spokes.chunks(64)) {
            spokes.extend(ones(bits).map(|place| some[place as usize]));
        }
        for spoke in &spokes {
            let node = self.reach::<S>(reduction, spoke.label, spoke.to, reduction.dot - 1);
            if let Some(column) = column {
                let packer = &mut self.scratch.packer;
                packer.add_crossing(node, reduction.rule, spoke.row, column);
            }
        }
        self.scratch.fans.spokes = spokes;
        true
    }

    /// Makes the fan of the node that a reduction stands on, if it has enough edges.
    fn add_fan<S: Sink>(&mut self, reduction: Reduction) {
        let Scratch { fans, stack, .. } = &mut *self.scratch;
        let (node, sppf) = (reduction.vertex, &mut self.sppf);
        if stack.edges_of(node).nth(FEWEST_EDGES - 1).is_none() {
            return;
        }
        let rhs = self.plan.table.grammar().rule(reduction.rule).rhs();
        let (symbol, level) = (rhs[reduction.dot as usize - 1], reduction.level.0);
        let (mut claim, mut fits) = (None, true);
        if S::BUILDS && self.plan.contextual {
            let row = fans.row(RowKey::Claims(stack.state(node)), &mut sppf.runs);
            let label = newest_label(stack, sppf, node);
            (claim, fits) = (Some(row), sppf.runs.insert_in_row(row, level, label));
        }
        fans.spokes.clear();
        let (mut last, mut row) = (None, RowId::default());
        for (id, to) in stack.edges_of(node) {
            if !fits {
                break;
            }
            let label = stack.edges[id.0 as usize].label;
            // Without precedence, edges with one label have one row, and mostly follow each other.
            if S::BUILDS && (self.plan.contextual || last != Some(label)) {
                let key = if self.plan.contextual {
                    RowKey::Vertex(symbol, stack.state(to), newest_label(stack, sppf, to))
                } else {
                    RowKey::Level(symbol, stack.level(to))
                };
                row = fans.row(key, &mut sppf.runs);
                (last, fits) = (Some(label), sppf.runs.insert_in_row(row, level, label));
            }
            fans.spokes.push(Spoke { to, label, row });
        }
        let halves = |(spoke, place): (&Spoke, u64)| u64::from(spoke.to.0) << 32 | place;
        fans.sorting.clear();
        fans.sorting.extend(fans.spokes.iter().zip(0..).map(halves));
        fans.sorting.sort_unstable();
        // Edges to one vertex have one label here, or else the row has refused them.
        fans.sorting.dedup_by_key(|both| *both >> 32);
        let targets = fans
            .sorting
            .iter()
            .map(|&both| ((both >> 32) as u32, both as u32));
        let fan = Fan {
            spokes: fans.spokes[..].into(),
            targets: SparseMap::from_sorted(targets),
            has_rows: S::BUILDS,
            claim,
            fits,
        };
        let index = node.0 as usize;
        if fans.by_node.len() <= index {
            fans.by_node.resize_with(index + 1, || None);
        }
        fans.fan_bytes += fan.bytes();
        let replaced = fans.by_node[index].replace(Box::new(fan));
        fans.fan_bytes -= replaced.map_or(0, |fan| fan.bytes());
    }
}

fn newest_label(stack: &Stack, sppf: &Sppf, vertex: VertexId) -> NodeId {
    if stack.state(vertex) == StateId::START {
        return NodeId::NONE;
    }
    stack.newest_edge(vertex, Some(sppf)).1.label
}
