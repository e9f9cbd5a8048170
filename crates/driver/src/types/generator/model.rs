//! The types of a generated file, before they are written out.

use std::ops::Range;

use forkline_table::{Limit, LimitError, Limits};

use super::names::Scope;

/// An index into [`Model::views`].
pub(super) type ViewId = usize;

#[derive(Default)]
pub(super) struct Model {
    pub(super) views: Vec<View>,
    /// The views in the order of the grammar, each rule's before those of its parts.
    pub(super) order: Vec<ViewId>,
    pub(super) root: ViewId,
}

#[derive(Default)]
pub(super) struct View {
    pub(super) name: String,
    /// What its name was made of, in snake case.
    pub(super) words: String,
    /// What it stands for, as lines of a grammar.
    pub(super) grammar: Vec<String>,
    /// The rules whose nodes it fits. A group has none.
    pub(super) rules: Vec<usize>,
    pub(super) kind: Kind,
    pub(super) accessors: Vec<Accessor>,
    /// Its other names: those of the rules that share it, or the alias of its only alternative.
    pub(super) aliases: Vec<String>,
}

pub(super) enum Kind {
    Struct {
        /// For each rule, its first position.
        offsets: Vec<usize>,
        /// Whether a node with one child is left to that child.
        needs_several_children: bool,
    },
    Enum(Enum),
}

impl Default for Kind {
    fn default() -> Self {
        Self::Struct {
            offsets: Vec::new(),
            needs_several_children: false,
        }
    }
}

/// It chooses by a node's rule or, if its view has no rules, by its position.
#[derive(Default)]
pub(super) struct Enum {
    pub(super) variants: Vec<Variant>,
    /// Ascending.
    pub(super) arms: Vec<Arm>,
    /// The rules that it looks through where they have one child, and those that are in brackets.
    pub(super) units: Vec<usize>,
    pub(super) brackets: Vec<usize>,
    /// The enums whose variants it has too, each with the places of those among its own.
    pub(super) subsets: Vec<(ViewId, Vec<usize>)>,
}

impl Enum {
    /// Names each variant after its `wanted` words.
    pub(super) fn name_variants(&mut self, wanted: &[String]) {
        let names = Scope::of_variants().take_all(wanted);
        for (variant, name) in self.variants.iter_mut().zip(names) {
            variant.name = name;
        }
    }
}

pub(super) struct Variant {
    pub(super) name: String,
    pub(super) grammar: String,
    pub(super) item: Type,
}

pub(super) struct Arm {
    /// Rules or positions.
    pub(super) numbers: Range<usize>,
    pub(super) needs_one_child: bool,
    pub(super) variant: usize,
    /// The position of the child that the variant holds, if it does not hold the node itself.
    pub(super) child: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Type {
    Token,
    View(ViewId),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Times {
    One,
    Optional,
    Many,
}

#[derive(Clone)]
pub(super) struct Accessor {
    pub(super) name: String,
    /// What its name was made of, in the singular and without a number.
    pub(super) words: String,
    /// Its place from 1 among the accessors with the same words, if there are several.
    pub(super) number: Option<usize>,
    pub(super) grammar: String,
    pub(super) times: Times,
    pub(super) item: Type,
    pub(super) path: Path,
    /// Whether its item is a `_rule`.
    pub(super) is_inlined: bool,
}

/// How an accessor gets to its items.
#[derive(Clone)]
pub(super) enum Path {
    /// Their extent and their positions.
    Children(Range<usize>, Vec<usize>),
    Groups(Range<usize>),
    /// The rule and the position of each element.
    List(Vec<(usize, usize)>),
    /// One of its own view's accessors, and then one of that accessor's item, by their places.
    Through(usize, usize),
}

/// Counts what can grow faster than the grammar against [`Limit::GrammarSize`].
pub(super) struct Budget {
    limits: Limits,
    spent: u64,
}

impl Budget {
    pub(super) fn new(limits: Limits) -> Self {
        Self { limits, spent: 0 }
    }

    pub(super) fn spend(&mut self, size: usize) -> Result<(), LimitError> {
        self.spent = self.spent.saturating_add(size as u64);
        self.limits.check(Limit::GrammarSize, self.spent)
    }
}
