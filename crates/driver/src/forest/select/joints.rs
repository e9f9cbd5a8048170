//! Choosing among readings by where the children of their rules meet.
//!
//! A packed node has two children, so this looks at each joint once. [`filter`](super::filter) would
//! spell out every way to cut a repetition.

use forkline_table::{RuleId, Span};

use crate::Error;
use crate::forest::Forest;
use crate::forest::sppf::{NodeId, PackedNode};

/// Where two children of a rule meet, with only empty ones between them. The rule may be a helper.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Joint {
    pub(crate) rule: RuleId,
    /// The text after the earlier child, up to the later one.
    pub(crate) gap: Span,
}

impl<'a> Forest<'a> {
    /// The trees whose joints cost least, and the joints of one of them that cost anything, in order.
    /// Loops are cut, unless no joint costs anything.
    pub(crate) fn cheapest_by_joints(
        self,
        cost: impl Fn(Joint) -> u64,
    ) -> Result<(Self, Vec<Joint>), Error> {
        self.sppf.make()?;
        let copy = |forest: &Self| forest.copy_bottom_up(|_, node| Ok(Some(node)));
        let whole = match self.components().is_empty() {
            true => copy(&self)?,
            false => copy(&self.without_loops(0)?)?,
        };
        let whole = whole.ok().expect("no node was rejected");
        let total = |least: &[u64], packed: PackedNode| {
            let symbols = packed.children().into_iter().filter(|it| it.is_symbol());
            let own = whole.joint(packed).map_or(0, &cost);
            symbols.fold(own, |sum, it| sum.saturating_add(least[it.index()]))
        };
        // The copy has children before parents.
        let (mut least, mut is_free) = (Vec::new(), true);
        for node in (0..whole.sppf.nodes.len()).map(NodeId::symbol) {
            let totals = whole.sppf.packed_nodes(node).iter();
            let totals = totals.map(|packed| total(&least, packed));
            let cheapest = totals.inspect(|&it| is_free &= it == 0).min();
            least.push(cheapest.unwrap_or(0));
        }
        if is_free {
            return Ok((self, Vec::new()));
        }
        let is_cheapest = |node: NodeId, packed| total(&least, packed) == least[node.index()];
        let (mut joints, mut pending) = (Vec::new(), vec![whole.sppf.root()]);
        while let Some(node) = pending.pop() {
            if node.is_symbol() && least[node.index()] > 0 {
                let mut all = whole.sppf.packed_nodes(node).iter();
                let packed = all.find(|&it| is_cheapest(node, it));
                let packed = packed.expect("some packed node has the least cost");
                joints.extend(whole.joint(packed).filter(|&it| cost(it) > 0));
                pending.extend(packed.children());
            }
        }
        joints.sort_by_key(|it| it.gap.start());
        let cheapest = whole.retaining(|node, stays| {
            let all = whole.sppf.packed_nodes(node).iter();
            stays.extend(all.map(|it| is_cheapest(node, it)));
        })?;
        Ok((cheapest, joints))
    }

    fn joint(&self, packed: PackedNode) -> Option<Joint> {
        let span = |node| (node != NodeId::NONE).then(|| self.span_of(node));
        let [left, rest] = packed
            .children()
            .map(|it| span(it).filter(|it| !it.is_empty()));
        let (end, start) = (left?.end(), rest?.start());
        Some(Joint {
            rule: packed.rule,
            gap: Span::new(end.min(start), start),
        })
    }
}
