//! The public sequences of derivations: in order, by number, at random and by weight.

use std::fmt;
use std::sync::{Arc, OnceLock};

use forkline_table::LimitError;
use rand_core::SeedableRng;
use rand_pcg::Pcg64;

use super::Derivation;
use super::best::BestFirst;
use super::in_order::InOrder;
use crate::Error;
use crate::engine::reserve;
use crate::forest::Forest;
use crate::forest::count::{Counts, Keep, Natural};
use crate::forest::sppf::{ChoiceGraph, Sppf};
use crate::forest::trellis::Trellis;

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

/// The counts that find a derivation by its number. With loops, they are those of an unrolled copy.
struct Numbering {
    unrolled: Option<(Sppf, ChoiceGraph)>,
    counts: Counts,
}

impl Numbering {
    fn new(forest: &Forest, unroll: u32, keep: Keep) -> Result<Self, LimitError> {
        forest.sppf.make()?;
        let (counts, unrolled);
        if forest.components().is_empty() {
            counts = Counts::new(&forest.sppf, forest.graph(), keep, forest.budget())?;
            unrolled = None;
        } else {
            let sppf = forest.unrolled(unroll)?;
            let graph = ChoiceGraph::new(&sppf);
            counts = Counts::new(&sppf, &graph, keep, forest.budget())?;
            unrolled = Some((sppf, graph));
        }
        Ok(Self { unrolled, counts })
    }

    /// Needs [`Keep::All`], and an index below the total.
    fn nth<'a>(&self, of: &Forest<'a>, index: Natural) -> Result<Derivation<'a>, LimitError> {
        let (sppf, graph) = match &self.unrolled {
            Some((sppf, graph)) => (sppf, graph),
            None => (&*of.sppf, of.graph()),
        };
        of.derive(sppf, self.counts.unrank(sppf, graph, index))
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

    /// All derivations from the heaviest down, found lazily. Of equal weights, fewer rules come first.
    ///
    /// Weights are compared as logarithms, so none underflows. Trees that go round a loop take their
    /// turn like any other, so an infinite forest gives an endless sequence.
    ///
    /// ```
    /// # use forkline::{Grammar, Parser};
    /// let parser = Parser::new(&Grammar::read("S -> S [0.5] | 'a' [0.5]")?)?;
    /// let forest = parser.parse("a")?;
    /// let best: Vec<_> = forest.best()?.take(3).collect::<Result<_, _>>()?;
    /// let weights: Vec<f64> = best.iter().map(|one| one.weight()).collect();
    /// assert_eq!(weights, [0.5, 0.25, 0.125]);
    /// # Ok::<(), forkline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Loop`](crate::ErrorKind::Loop) if a round of some loop weighs more than 1, since
    /// every tree then has a heavier one. [`without_loops`](Self::without_loops) gives a forest that
    /// has a best.
    pub fn best(&self) -> Result<Derivations<'_, 'a>, Error> {
        self.sppf.make()?;
        Ok(Derivations::new(self, Order::Best(BestFirst::new(self)?)))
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
        if let Some(trellis) = self.forest.sppf.trellis() {
            return Derivations::new(self.forest, Order::FirstOf(trellis));
        }
        let listed = |walk| Order::Listed(Box::new(walk));
        let order = InOrder::new(self.forest, self.unroll).map_or_else(Order::Failed, listed);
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
        if let Some(Ok(numbering)) = self.numbering.get() {
            return Ok(numbering.counts.total().clone());
        }
        let numbering = Numbering::new(self.forest, self.unroll, Keep::Total)?;
        Ok(numbering.counts.total().clone())
    }

    /// The derivation at `index`, from 0, without listing those before it. `None` past the end.
    pub fn nth(&self, index: &Natural) -> Result<Option<Derivation<'a>>, Error> {
        let numbering = self.numbering()?;
        if index >= numbering.counts.total() {
            return Ok(None);
        }
        Ok(Some(numbering.nth(self.forest, index.clone())?))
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
        let mut f = f.debug_struct("Listing");
        f.field("unroll", &self.unroll).finish_non_exhaustive()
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
    current: Derivation<'a>,
}

enum Order<'f> {
    Listed(Box<InOrder<'f>>),
    /// A trellis gives the first derivation of the listing. Only the second needs the SPPF.
    FirstOf(&'f Trellis<'f>),
    Second,
    Random(Arc<Numbering>, Pcg64),
    Best(BestFirst<'f>),
    Failed(LimitError),
    Ended,
}

impl<'f, 'a> Derivations<'f, 'a> {
    fn new(forest: &'f Forest<'a>, order: Order<'f>) -> Self {
        Self {
            forest,
            order,
            current: forest.empty_derivation(),
        }
    }

    /// As `next`, but leaves the derivation in [`current`](Self::current) instead of copying it out.
    /// Says how many of its first steps were kept from the one before.
    #[doc(hidden)]
    pub fn advance(&mut self) -> Result<Option<usize>, Error> {
        let kept = self
            .try_advance()
            .inspect_err(|_| self.order = Order::Ended);
        Ok(kept?)
    }

    /// The derivation that [`advance`](Self::advance) has just found.
    #[doc(hidden)]
    pub fn current(&self) -> &Derivation<'a> {
        &self.current
    }

    /// Whether it is known, without building it, that another derivation follows. `false` says nothing.
    #[doc(hidden)]
    pub fn is_known_to_go_on(&self) -> bool {
        matches!(self.order, Order::Second)
    }

    fn try_advance(&mut self) -> Result<Option<usize>, LimitError> {
        let forest = self.forest;
        self.current = match &mut self.order {
            Order::Listed(walk) => return walk.advance(&mut self.current.steps),
            Order::FirstOf(trellis) => {
                let Some(path) = trellis.first_path(forest.limits) else {
                    self.order = Order::Listed(Box::new(InOrder::new(forest, 0)?));
                    return self.try_advance();
                };
                let steps = &mut self.current.steps;
                // Reserving at once gets a long derivation huge pages.
                _ = reserve(steps, trellis.likely_entries());
                path.steps().for_each(|step| steps.push(step));
                self.order = if trellis.is_ambiguous() {
                    Order::Second
                } else {
                    Order::Ended
                };
                return Ok(Some(0));
            }
            Order::Second => {
                let mut walk = Box::new(InOrder::new(forest, 0)?);
                walk.advance(&mut self.current.steps)?;
                self.order = Order::Listed(walk);
                return self.try_advance();
            }
            Order::Random(numbering, random) => {
                let index = numbering.counts.total().random_below(random);
                numbering.nth(forest, index)?
            }
            Order::Best(search) => match search.next_choices() {
                Some(choose) => forest.derive(&forest.sppf, choose)?,
                None => return Ok(None),
            },
            Order::Failed(error) => return Err(*error),
            Order::Ended => return Ok(None),
        };
        Ok(Some(0))
    }

    /// Copies the current derivation only if the next is to be made from it.
    fn take_current(&mut self) -> Derivation<'a> {
        match &self.order {
            Order::Listed(walk) if walk.has_next() => self.current.clone(),
            _ => std::mem::replace(&mut self.current, self.forest.empty_derivation()),
        }
    }
}

impl<'a> Iterator for Derivations<'_, 'a> {
    type Item = Result<Derivation<'a>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.advance().transpose()?;
        Some(found.map(|_| self.take_current()))
    }
}

impl std::iter::FusedIterator for Derivations<'_, '_> {}

impl fmt::Debug for Derivations<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Derivations").finish_non_exhaustive()
    }
}
