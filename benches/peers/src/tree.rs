//! The tree that the Bison and LALRPOP parsers build: one flat array, children before parents.

use crate::{JsonDigest, operand};

/// Mirrored in grammars/bison/tree.h.
#[derive(Clone, Copy, PartialEq)]
#[repr(u32)]
pub(crate) enum Kind {
    Leaf,
    Sum,
    Product,
    Group,
    List,
    Member,
    Array,
    Object,
    Empty,
}

/// Two children, or for a leaf its start and end.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Node {
    kind: Kind,
    left: u32,
    right: u32,
}

/// Nodes; the last is the root.
pub struct Tree(pub(crate) Vec<Node>);

impl Tree {
    /// No grammar here makes more nodes than this. Room that is not touched takes no memory.
    pub(crate) fn for_input(length: usize) -> Self {
        Self(Vec::with_capacity(2 * length + 1))
    }

    #[inline]
    pub(crate) fn add(&mut self, kind: Kind, left: u32, right: u32) -> u32 {
        self.0.push(Node { kind, left, right });
        self.0.len() as u32 - 1
    }

    pub(crate) fn expression_value(&self) -> String {
        let mut values: Vec<u64> = Vec::with_capacity(self.0.len());
        for node in &self.0 {
            let (left, right) = (node.left as usize, node.right as usize);
            values.push(match node.kind {
                Kind::Sum => values[left].wrapping_add(values[right]),
                Kind::Product => values[left].wrapping_mul(values[right]),
                Kind::Group => values[left],
                _ => operand(left),
            });
        }
        values[values.len() - 1].to_string()
    }

    pub(crate) fn json_digest(&self) -> String {
        let mut digest = JsonDigest::default();
        let mut pending = vec![self.0.len() as u32 - 1];
        while let Some(index) = pending.pop() {
            let Node { kind, left, right } = self.0[index as usize];
            digest.arrays += usize::from(kind == Kind::Array);
            digest.objects += usize::from(kind == Kind::Object);
            match kind {
                Kind::Leaf => digest.scalar(left as usize, right as usize),
                Kind::Array | Kind::Object => pending.push(left),
                Kind::List | Kind::Member => pending.extend([left, right]),
                _ => {}
            }
        }
        digest.answer()
    }

    pub(crate) fn depth(&self) -> String {
        let inner = |node: &&Node| (node.kind == Kind::Group).then(|| &self.0[node.left as usize]);
        std::iter::successors(self.0.last(), inner)
            .count()
            .to_string()
    }
}
