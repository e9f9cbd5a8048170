//! Which nodes are shared, and their values.

use std::collections::hash_map::Entry;

use forkline_table::LimitError;
use rustc_hash::FxHashMap;

use super::children::ChildFinder;
use super::post_order::PlainEntries;
use crate::forest::sppf::NodeMap;
use crate::forest::view::alternative::Alternatives;
use crate::forest::view::{ForestNode, ForestNodeId};

/// The values of shared nodes, each until its last use, which takes it without a clone.
pub(super) struct Memo<T> {
    /// `u32::MAX` stands for any larger number too.
    uses: NodeMap<u32>,
    /// With the number of uses that are left.
    values: FxHashMap<ForestNodeId, (T, u32)>,
}

impl<T: Clone> Memo<T> {
    /// Counts how often each node is the child of an alternative. Nothing below a plain entry is
    /// shared, so the search stops there.
    pub(super) fn new<'f>(root: ForestNode<'f>, plain: &PlainEntries) -> Result<Self, LimitError> {
        let mut uses = NodeMap::new(&root.forest.sppf, 0_u32);
        let (mut finder, mut children) = (ChildFinder::new(root.forest), Vec::new());
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            let mut count = |children: &[ForestNode<'f>]| {
                for &child in children {
                    let uses = &mut uses[child.node];
                    *uses = uses.saturating_add(1);
                    if *uses == 1 && !child.is_token() && !plain.contains(child.node) {
                        pending.push(child);
                    }
                }
            };
            children.clear();
            if finder.append(node, &mut children).is_some() {
                count(&children);
                continue;
            }
            let mut all = Alternatives::new(node);
            while let Some(alternative) = all.advance() {
                count(alternative.children());
                all.check_budget()?;
            }
        }
        let values = FxHashMap::default();
        Ok(Self { uses, values })
    }

    #[inline(always)]
    pub(super) fn is_shared(&self, node: &ForestNode) -> bool {
        self.uses[node.node] > 1
    }

    /// Whether the walk has to go down to a child. A token's value is made when it is first needed.
    #[inline(always)]
    pub(super) fn is_unvisited(&self, child: &ForestNode) -> bool {
        !(child.is_token() || self.is_shared(child) && self.values.contains_key(&child.id()))
    }

    pub(super) fn insert(&mut self, node: ForestNode, value: T) {
        self.values.insert(node.id(), (value, self.uses[node.node]));
    }

    #[inline(never)]
    pub(super) fn take<'f>(
        &mut self,
        node: ForestNode<'f>,
        token: impl FnOnce(ForestNode<'f>) -> T,
    ) -> T {
        let mut entry = match self.values.entry(node.id()) {
            Entry::Occupied(entry) => entry,
            Entry::Vacant(entry) => entry.insert_entry((token(node), self.uses[node.node])),
        };
        match entry.get_mut() {
            (_, 1) => entry.remove().0,
            (value, left) => {
                *left -= u32::from(*left != u32::MAX);
                value.clone()
            }
        }
    }
}
