//! How a tree's nodes are stored: in one array, where siblings are adjacent and parents come later.

use std::ops::Range;

use forkline_table::{Grammar, NonterminalId, RuleId, TerminalId};

use super::{Tree, TreeNode};
use crate::engine::reserve;

/// What a node is.
#[derive(Clone, Copy)]
pub(super) enum Label {
    Rule(RuleId),
    Token(TerminalId),
    /// A nonterminal that shows as a token.
    Leaf(NonterminalId),
    /// With the nonterminal whose rule has the `[…]`.
    Placeholder(NonterminalId),
}

#[derive(Clone, Copy)]
pub(super) struct Slot {
    /// A [`Label`]: its variant in the top two bits, over its id.
    label: u32,
    pub(super) start: u32,
    pub(super) end: u32,
    /// Just past its last child; 0 if it has none.
    children_end: u32,
    /// A first child links to its parent, which comes later, and any other to the first, which comes
    /// earlier. Until a node is in the array, this holds its own first child.
    link: u32,
}

impl Slot {
    const ID_BITS: u32 = 30;

    #[inline(always)]
    pub(super) fn new(label: Label, start: u32, end: u32, children: Range<u32>) -> Self {
        let (variant, id) = match label {
            Label::Rule(id) => (0, id.index()),
            Label::Placeholder(id) => (1, id.index()),
            Label::Token(id) => (2, id.index()),
            Label::Leaf(id) => (3, id.index()),
        };
        Self {
            label: variant << Self::ID_BITS | id as u32,
            start,
            end,
            children_end: children.end,
            link: children.start,
        }
    }

    #[inline]
    pub(super) fn label(self) -> Label {
        let id = (self.label % (1 << Self::ID_BITS)) as usize;
        match self.label >> Self::ID_BITS {
            0 => Label::Rule(RuleId::new(id)),
            1 => Label::Placeholder(NonterminalId::new(id)),
            2 => Label::Token(TerminalId::new(id)),
            _ => Label::Leaf(NonterminalId::new(id)),
        }
    }
}

/// The nodes of a tree. The root is last.
#[derive(Clone)]
pub(super) struct Slots(Vec<Slot>);

impl Slots {
    const NO_PARENT: u32 = u32::MAX;
    /// Up to this size, room for the largest tree costs less than to move a full one.
    const SMALL: usize = 1 << 14;

    /// Room for a guess at the tree's size. Reserving it at once gets a large tree huge pages.
    pub(super) fn with_room_for(steps: usize) -> Self {
        let mut slots = Vec::new();
        // If there is no such room, there may still be enough.
        _ = reserve(&mut slots, steps.min(Self::SMALL).max(steps / 2));
        Self(slots)
    }

    /// Adds a node's children, which are given last first, and returns their range for its slot.
    #[inline(always)]
    pub(super) fn add_siblings(&mut self, siblings: &[Slot]) -> Range<u32> {
        if siblings.is_empty() {
            return 0..0;
        }
        let first = self.len();
        for &slot in siblings.iter().rev() {
            if slot.children_end != 0 {
                self.0[slot.link as usize].link = self.len();
            }
            self.0.push(Slot {
                link: first,
                ..slot
            });
        }
        first..self.len()
    }

    /// Ends the tree, and gives back its room if the guess was far too high.
    pub(super) fn add_root(&mut self, root: Slot) {
        let index = self.add_siblings(&[root]).start;
        self.0[index as usize].link = Self::NO_PARENT;
        if self.0.len() < self.0.capacity() / 4 {
            self.0.shrink_to_fit();
        }
    }

    #[inline]
    pub(super) fn len(&self) -> u32 {
        self.0.len() as u32
    }

    #[inline]
    pub(super) fn get(&self, index: u32) -> Slot {
        self.0[index as usize]
    }

    /// Makes a node's span the empty one at `offset`.
    pub(super) fn place(&mut self, index: u32, offset: u32) {
        let slot = &mut self.0[index as usize];
        (slot.start, slot.end) = (offset, offset);
    }

    #[inline]
    fn first_sibling(&self, index: u32) -> u32 {
        self.get(index).link.min(index)
    }

    #[inline]
    pub(super) fn children(&self, index: u32) -> Range<u32> {
        match self.get(index).children_end {
            0 => 0..0,
            end => self.first_sibling(end - 1)..end,
        }
    }

    #[inline]
    pub(super) fn parent(&self, index: u32) -> Option<u32> {
        let parent = self.get(self.first_sibling(index)).link;
        (parent != Self::NO_PARENT).then_some(parent)
    }

    #[inline]
    pub(super) fn next_sibling(&self, index: u32) -> Option<u32> {
        let next = self.0.get(index as usize + 1)?;
        (next.link <= index).then_some(index + 1)
    }

    #[inline]
    pub(super) fn previous_sibling(&self, index: u32) -> Option<u32> {
        (self.get(index).link < index).then(|| index - 1)
    }
}

/// A tree by the indices of its slots, for what keeps a table beside it.
impl<'a> Tree<'a> {
    pub(crate) fn grammar(&self) -> &'a Grammar {
        self.input.grammar
    }

    pub(crate) fn is_raw(&self) -> bool {
        self.is_raw
    }

    /// The root's index, which is the highest.
    pub(crate) fn root_index(&self) -> u32 {
        self.slots.len() - 1
    }

    #[inline]
    pub(crate) fn node_at(&self, index: u32) -> TreeNode<'_> {
        TreeNode::new(self, index)
    }

    #[inline]
    pub(crate) fn children_at(&self, index: u32) -> Range<u32> {
        self.slots.children(index)
    }

    #[inline]
    pub(crate) fn parent_at(&self, index: u32) -> Option<u32> {
        self.slots.parent(index)
    }
}
