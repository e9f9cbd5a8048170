//! The records that a forest is made of.

use std::ops::Range;

use forkline_table::{NonterminalId, RuleId};

use super::Stored;

/// An entry or a symbol node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(u32);

impl NodeId {
    /// A missing child.
    pub(crate) const NONE: Self = Self(u32::MAX);
    /// Entries and symbol nodes must each stay below this many.
    pub(crate) const CAPACITY: usize = Self::FIRST_SYMBOL as usize;
    const FIRST_SYMBOL: u32 = 1 << 29;

    #[inline]
    pub(crate) fn entry(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub(crate) fn symbol(index: usize) -> Self {
        Self(index as u32 + Self::FIRST_SYMBOL)
    }

    /// False for an entry, and for `NONE`, which is negative as a signed number.
    #[inline]
    pub(crate) fn is_symbol(self) -> bool {
        self.0 as i32 >= Self::FIRST_SYMBOL as i32
    }

    /// Its index among the symbol nodes. For an entry or `NONE` it is 2^31 or more.
    #[inline]
    pub(super) fn symbol_index(self) -> usize {
        self.0.wrapping_sub(Self::FIRST_SYMBOL) as usize
    }

    /// Its index among the entries, or among the symbol nodes.
    #[inline]
    pub(crate) fn index(self) -> usize {
        (self.0 & !Self::FIRST_SYMBOL) as usize
    }
}

/// What the deterministic path writes: a token, a rule's node, or a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C)]
pub(crate) struct Entry {
    /// A token's start offset, or a tag in the top two bits over a rule or a link's target.
    pub(super) head: u32,
    /// A token's end offset, or the index of the first entry in the node's extent.
    pub(super) tail: u32,
}

impl Entry {
    const RULE: u32 = 0b10 << 30;
    const LINK: u32 = 0b11 << 30;
    pub(crate) const BLANK: Self = Self { head: 0, tail: 0 };

    #[inline]
    pub(crate) fn token(start: u32, end: u32) -> Self {
        Self {
            head: start,
            tail: end,
        }
    }

    #[inline]
    pub(crate) fn rule(rule: u32, first: u32) -> Self {
        let head = Self::RULE | rule;
        Self { head, tail: first }
    }

    /// The same node, with its extent from entry `first` on.
    pub(crate) fn starting_at(mut self, first: u32) -> Self {
        self.tail = first;
        self
    }

    /// `target` is a symbol node or a token.
    pub(crate) fn link(target: NodeId, first: u32) -> Self {
        let head = Self::LINK | target.0;
        Self { head, tail: first }
    }

    #[inline]
    pub(in crate::forest) fn is_token(self) -> bool {
        self.head < Self::RULE
    }

    /// The token or the rule that it is, unless it is a link.
    #[inline(always)]
    pub(in crate::forest) fn stored(self) -> Option<Stored<'static>> {
        if self.is_token() {
            return Some(Stored::Token(self.head, self.tail));
        }
        let rule = RuleId::new((self.head & !Self::RULE) as usize);
        (self.head < Self::LINK).then_some(Stored::Rule(rule))
    }

    /// The first entry in the extent of a rule or a link.
    #[inline]
    pub(in crate::forest) fn extent_start(self) -> u32 {
        debug_assert!(!self.is_token());
        self.tail
    }

    /// The first entry in the extent of any entry, which has this index.
    #[inline]
    pub(in crate::forest) fn extent_start_at(self, index: u32) -> u32 {
        std::hint::select_unpredictable(self.is_token(), index, self.tail)
    }

    /// The node that it links to, if it is a link.
    #[inline]
    pub(in crate::forest) fn target(self) -> Option<NodeId> {
        (self.head >= Self::LINK).then_some(NodeId(self.head & !Self::LINK))
    }
}

/// One alternative of a [`SymbolNode`], binarised: the first symbol's node, and the rest.
///
/// `left` is `NONE` for an empty rule. `rest` is `NONE` if there is no second symbol, that symbol's
/// node if it is the last, and otherwise an intermediate node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PackedNode {
    pub(crate) rule: RuleId,
    pub(crate) left: NodeId,
    pub(crate) rest: NodeId,
}

impl PackedNode {
    const POINTS_TO_RUNS: RuleId = RuleId::new(u32::MAX as usize);

    pub(in crate::forest) fn new(rule: RuleId, [left, rest]: [NodeId; 2]) -> Self {
        Self { rule, left, rest }
    }

    #[inline]
    pub(in crate::forest) fn children(self) -> [NodeId; 2] {
        [self.left, self.rest]
    }

    /// The one record that is stored for a node whose packed nodes are in these runs.
    pub(super) fn pointer_to(runs: Range<usize>) -> Self {
        let bounds = [NodeId(runs.start as u32), NodeId(runs.end as u32)];
        Self::new(Self::POINTS_TO_RUNS, bounds)
    }

    /// The runs that it points to, unless it is a real packed node.
    #[inline]
    pub(super) fn runs(self) -> Option<Range<usize>> {
        (self.rule == Self::POINTS_TO_RUNS).then_some(self.left.0 as usize..self.rest.0 as usize)
    }
}

/// A nonterminal over a stretch of input or, as an *intermediate node*, the last symbols of a rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SymbolNode {
    /// [`Self::INTERMEDIATE`] in an intermediate node.
    pub(crate) nonterminal: NonterminalId,
    /// Its packed nodes end here, and start where those of the node before end.
    pub(crate) packed_end: u32,
    /// Where the first token after its left edge starts.
    pub(crate) start: u32,
    /// Where the last token before its right edge ends; at most `start` if the node is empty.
    pub(crate) end: u32,
}

impl SymbolNode {
    pub(crate) const INTERMEDIATE: NonterminalId = NonterminalId::new(u32::MAX as usize);
}

const _: () = assert!(size_of::<Entry>() == 8 && size_of::<PackedNode>() == 12);
