//! Derivations in order, by number, and at random.

use std::fmt;
use std::sync::{Arc, OnceLock};

use forkline_table::LimitError;
use rand_core::SeedableRng;
use rand_pcg::Pcg64;

use super::Forest;
use super::best::Search;
use super::count::{Counts, Keep};
use super::derivation::{Derivation, Step, derive};
use super::natural::Natural;
use super::odometer::Odometer;
use super::skeleton::Skeleton;
use super::sppf::PackedNodes;
use super::sppf::{NodeId, Sppf};
use super::unroll::Unroller;
use crate::Error;

/// A forest's derivations as a finite list without repeats.
///
/// The order depends on grammar and input alone. Two trees compare by their top rule's number, then
/// by where their children end, from the first, and then by the children themselves, from the last.
///
/// If the count is infinite, the list holds the trees in which no node has a descendant of the same
/// nonterminal over the same stretch. [`unroll`](Self::unroll) lets in more.
///
/// ```
/// # use forkline::{Grammar, Parser};
/// let parser = Parser::new(&Grammar::read("S -> SS | b")?)?;
/// let forest = parser.parse("bbbb")?;
/// let listing = forest.listing();
/// assert_eq!(listing.count()?, 5);
/// assert_eq!(listing.nth(&4.into())?, listing.iter().last().transpose()?);
/// assert_eq!(listing.samples(7)?.take(100).count(), 100);
/// # Ok::<(), forkline::Error>(())
/// ```
pub struct Listing<'f, 'a> {
    forest: &'f Forest<'a>,
    unroll: u32,
    numbering: OnceLock<Result<Arc<Numbering>, LimitError>>,
}

/// What it takes to find a derivation by its number.
struct Numbering {
    /// Stands in for a forest that has loops.
    unrolled: Option<(Sppf, Skeleton)>,
    counts: Counts,
}

impl Numbering {
    fn new(forest: &Forest, unroll: u32, keep: Keep) -> Result<Self, LimitError> {
        let mut unrolled = None;
        if !forest.components().is_empty() {
            let sppf = forest.unrolled(unroll)?;
            let skeleton = Skeleton::new(&sppf, forest.grammar);
            unrolled = Some((sppf, skeleton));
        }
        let (sppf, skeleton) = Self::graph(&unrolled, forest);
        let counts = Counts::new(sppf, skeleton, keep, forest.budget())?;
        Ok(Self { unrolled, counts })
    }

    fn graph<'s>(
        unrolled: &'s Option<(Sppf, Skeleton)>,
        forest: &'s Forest,
    ) -> (&'s Sppf, &'s Skeleton) {
        match unrolled {
            Some((sppf, skeleton)) => (sppf, skeleton),
            None => (&forest.sppf, forest.skeleton()),
        }
    }

    fn steps(&self, forest: &Forest, index: Natural) -> Result<Vec<Step>, LimitError> {
        let (sppf, skeleton) = Self::graph(&self.unrolled, forest);
        let mut chooser = self.counts.chooser(sppf, skeleton, index);
        let (budget, mut steps) = (forest.budget(), Vec::new());
        let choose = |node, _: PackedNodes, ()| (chooser(node), [(); 2]);
        derive(
            sppf,
            forest.grammar,
            budget,
            sppf.root(),
            &mut steps,
            choose,
        )?;
        Ok(steps)
    }
}

impl<'a> Forest<'a> {
    /// The derivations, lazily and in the order of the [`Listing`]. The first needs no counting.
    pub fn derivations(&self) -> Derivations<'_, 'a> {
        self.listing().iter()
    }

    /// The derivations as a list that can be unrolled, counted, indexed and sampled.
    pub fn listing(&self) -> Listing<'_, 'a> {
        Listing {
            forest: self,
            unroll: 0,
            numbering: OnceLock::new(),
        }
    }

    /// Appends the steps of the tree of `root` that the odometer stands at.
    pub(super) fn derive_listed(
        &self,
        root: NodeId,
        unroll: u32,
        odometer: &mut Odometer,
        steps: &mut Vec<Step>,
    ) -> Result<(), LimitError> {
        let mut unroller = Unroller::new(self.components(), unroll);
        let (sppf, budget) = (&self.sppf, self.budget());
        derive(
            sppf,
            self.grammar,
            budget,
            root,
            steps,
            |node, ways, tally| {
                let tally = unroller.enter(node, tally);
                if self.components().member(node).is_none() {
                    return odometer.choose(ways.len(), |_| Some(Default::default()));
                }
                odometer.choose(ways.len(), |way| unroller.take(node, ways.get(way), tally))
            },
        )
    }
}

impl<'f, 'a> Listing<'f, 'a> {
    /// Lets a nonterminal repeat this many more times over one stretch, on any path from the root.
    #[must_use]
    pub fn unroll(self, times: u32) -> Self {
        Self {
            unroll: times,
            ..self.forest.listing()
        }
    }

    /// The derivations in order, each in time linear in its size.
    pub fn iter(&self) -> Derivations<'f, 'a> {
        let order = if self.forest.has_loops_and_twins() {
            let from_first = |numbering| Order::Numbered(numbering, 0);
            self.numbering().map_or_else(Order::Failed, from_first)
        } else {
            Order::Listed(self.unroll, Odometer::default())
        };
        Derivations::new(self.forest, order)
    }

    /// The length of the list, which is the forest's count if that is finite.
    ///
    /// # Errors
    ///
    /// [`Limit::Expansion`](crate::Limit::Expansion), here and in `nth` and `samples`: counting the
    /// trees of a loop through many nonterminals can take exponential time.
    pub fn count(&self) -> Result<Natural, Error> {
        if self.forest.components().is_empty()
            && let Some(count) = self.forest.count()?.0
        {
            return Ok(count);
        }
        Ok(match self.numbering.get() {
            Some(Ok(numbering)) => numbering.counts.total().clone(),
            _ => {
                let numbering = Numbering::new(self.forest, self.unroll, Keep::Total)?;
                numbering.counts.total().clone()
            }
        })
    }

    /// The derivation at `index`, from 0, without listing those before it. `None` past the end.
    pub fn nth(&self, index: &Natural) -> Result<Option<Derivation<'a>>, Error> {
        let numbering = self.numbering()?;
        if index >= numbering.counts.total() {
            return Ok(None);
        }
        let steps = numbering.steps(self.forest, index.clone())?;
        Ok(Some(self.forest.derivation(steps)))
    }

    /// Endless independent draws in which each derivation is as likely. A seed always gives the same ones.
    pub fn samples(&self, seed: u64) -> Result<Derivations<'f, 'a>, Error> {
        let order = Order::Random(self.numbering()?, Pcg64::seed_from_u64(seed));
        Ok(Derivations::new(self.forest, order))
    }

    fn numbering(&self) -> Result<Arc<Numbering>, LimitError> {
        let make = || Numbering::new(self.forest, self.unroll, Keep::All).map(Arc::new);
        self.numbering.get_or_init(make).clone()
    }
}

impl<'f, 'a> IntoIterator for Listing<'f, 'a> {
    type Item = Result<Derivation<'a>, Error>;
    type IntoIter = Derivations<'f, 'a>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Debug for Listing<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut listing = f.debug_struct("Listing");
        listing
            .field("unroll", &self.unroll)
            .finish_non_exhaustive()
    }
}

/// A lazy sequence of derivations.
///
/// One tree can be exponentially larger than its forest, by unrolling or by empty rules that double.
/// A tree past [`Limit::Expansion`](crate::Limit::Expansion) is an error, and the iterator ends
/// after it.
#[must_use = "iterators are lazy"]
pub struct Derivations<'f, 'a> {
    forest: &'f Forest<'a>,
    order: Order<'f>,
}

enum Order<'f> {
    Listed(u32, Odometer),
    Numbered(Arc<Numbering>, u64),
    Random(Arc<Numbering>, Pcg64),
    Best(Search<'f>),
    Failed(LimitError),
    Ended,
}

impl<'f, 'a> Derivations<'f, 'a> {
    fn new(forest: &'f Forest<'a>, order: Order<'f>) -> Self {
        Self { forest, order }
    }

    pub(super) fn best(forest: &'f Forest<'a>, search: Search<'f>) -> Self {
        Self::new(forest, Order::Best(search))
    }

    fn next_steps(&mut self) -> Result<Option<Vec<Step>>, LimitError> {
        let forest = self.forest;
        match &mut self.order {
            Order::Listed(unroll, odometer) => {
                if !odometer.advance() {
                    return Ok(None);
                }
                let mut steps = Vec::new();
                forest.derive_listed(forest.sppf.root(), *unroll, odometer, &mut steps)?;
                Ok(Some(steps))
            }
            Order::Numbered(numbering, next) if *numbering.counts.total() == *next => Ok(None),
            Order::Numbered(numbering, next) => {
                *next += 1;
                numbering.steps(forest, (*next - 1).into()).map(Some)
            }
            Order::Random(numbering, random) => {
                let index = numbering.counts.total().random_below(random);
                numbering.steps(forest, index).map(Some)
            }
            Order::Best(search) => search.next_steps(),
            Order::Failed(error) => Err(*error),
            Order::Ended => Ok(None),
        }
    }
}

impl<'a> Iterator for Derivations<'_, 'a> {
    type Item = Result<Derivation<'a>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(match self.next_steps().transpose()? {
            Ok(steps) => Ok(self.forest.derivation(steps)),
            Err(error) => {
                self.order = Order::Ended;
                Err(error.into())
            }
        })
    }
}

impl std::iter::FusedIterator for Derivations<'_, '_> {}

impl fmt::Debug for Derivations<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Derivations").finish_non_exhaustive()
    }
}
