//! Choosing the rows for a node's edges, so that no row and column make a packed node that is wrong.
//!
//! - Without precedence, any two forest nodes that meet at a level are a derivation. So all vertices of
//!   a level share their rows, as they share their forest nodes. What a row and a column make beyond
//!   what the reducer found belongs to a node that no sentence uses.
//! - With precedence, a row belongs to one vertex and a column to one state, and at each level only one
//!   node of a state may have rows. They then make exactly what the reducer found.

use forkline_table::{StateId, Symbol};
use rustc_hash::FxHashMap;

use crate::engine::gss::{Gss, LevelId, VertexId};
use crate::engine::sink::Rows;
use crate::forest::sppf::{NodeId, RowId, Sppf};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum RowKey {
    /// The nodes of a symbol that start at a level.
    FromLevel(Symbol, LevelId),
    /// The nodes of a symbol that stand on a vertex. That is known by its state and its newest label,
    /// since a sweep can change its index.
    FromVertex(Symbol, StateId, NodeId),
    /// A marker row, which lets only one node of this state have rows at each level: the one whose newest
    /// label it holds there.
    Owners(StateId),
}

#[derive(Debug, Default)]
pub(super) struct RowIndex(FxHashMap<RowKey, RowId>);

impl RowIndex {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.len() * size_of::<(RowKey, RowId)>()
    }

    /// Puts the label of each edge of a node in its row, up to the first whose place is taken.
    pub(super) fn add(
        &mut self,
        gss: &Gss,
        sppf: &mut Sppf,
        node: VertexId,
        symbol: Symbol,
        edges: &[(NodeId, VertexId)],
        uses_precedence: bool,
    ) -> Rows {
        let level = gss.level(node).0;
        let mut insert = |sppf: &mut Sppf, key, label| {
            let row = *self.0.entry(key).or_insert_with(|| sppf.runs.add_row());
            sppf.runs.insert_in_row(row, level, label).then_some(row)
        };
        let (mut ids, mut owners, mut clash) = (Vec::new(), None, false);
        if uses_precedence {
            owners = insert(
                sppf,
                RowKey::Owners(gss.state(node)),
                gss.newest_label(node, sppf),
            );
            clash = owners.is_none();
        }
        let (mut last_label, mut row) = (NodeId::NONE, None);
        for &(label, to) in edges {
            if clash {
                break;
            } else if uses_precedence {
                let key = RowKey::FromVertex(symbol, gss.state(to), gss.newest_label(to, sppf));
                row = insert(sppf, key, label);
            } else if label != last_label {
                // Edges with one label have one row, and mostly follow each other.
                last_label = label;
                row = insert(sppf, RowKey::FromLevel(symbol, gss.level(to)), label);
            }
            ids.extend(row);
            clash = row.is_none();
        }
        ids.extend(owners);
        Rows {
            ids: ids.into(),
            clash,
        }
    }
}
