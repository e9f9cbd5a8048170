//! Which of a forest's derivations are listed.

use forkline::{Derivation, Derivations, ErrorKind, Forest, Listing};

use crate::failure::Failure;
use crate::options::{Position, position};
use crate::output::Progress;

/// Progress looks at the clock, which can take longer than a derivation, so it is told of only some.
const PROGRESS_STEP: u64 = 16;

#[derive(clap::Args)]
#[command(next_help_heading = "Choosing derivations")]
pub(super) struct Selection {
    /// List at most N [default: 50 on a terminal, else all]
    #[arg(long, value_name = "N")]
    pub(super) limit: Option<u64>,
    /// Only the Kth, counting from 1
    #[arg(long, value_name = "K", group = "order", value_parser = position)]
    nth: Option<Position>,
    /// N drawn uniformly at random, with replacement
    #[arg(long, value_name = "N", group = "order")]
    sample: Option<u64>,
    /// The seed for --sample
    #[arg(long, value_name = "S", default_value_t = 0, requires = "sample")]
    seed: u64,
    /// The K heaviest, by the rules' weights
    #[arg(long, value_name = "K", group = "order")]
    best: Option<u64>,
    /// Keep only the readings that Lark's rule priorities or Bison's %dprec prefer
    #[arg(long)]
    priorities: bool,
    /// Let a nonterminal repeat N more times over one stretch, where a loop makes the count infinite
    #[arg(long, value_name = "N")]
    pub(super) unroll: Option<u32>,
}

impl Selection {
    pub(super) fn is_ranked(&self) -> bool {
        self.best.is_some()
    }

    pub(super) fn is_sampled(&self) -> bool {
        self.sample.is_some()
    }

    /// Whether the user has said which derivations, or how many.
    pub(super) fn is_bounded(&self) -> bool {
        self.limit.or(self.sample).or(self.best).is_some() || self.nth.is_some()
    }

    /// What to call the derivation that is listed after `listed` others.
    pub(super) fn number(&self, listed: u64) -> String {
        match &self.nth {
            Some(position) => position.from_one.to_string(),
            None => (listed + 1).to_string(),
        }
    }

    /// The readings that count.
    pub(super) fn narrow<'a>(&self, forest: Forest<'a>) -> Result<Forest<'a>, Failure> {
        if self.priorities {
            Ok(forest.prioritized()?)
        } else {
            Ok(forest)
        }
    }

    /// The forest to rank in place of this one, if `--unroll` bounds its loops.
    pub(super) fn bounded_for_ranking<'a>(
        &self,
        forest: &Forest<'a>,
    ) -> Result<Option<Forest<'a>>, Failure> {
        let unroll = self.unroll.filter(|_| self.is_ranked());
        Ok(unroll
            .map(|times| forest.without_loops(times))
            .transpose()?)
    }

    pub(super) fn listing<'f, 'a>(&self, forest: &'f Forest<'a>) -> Listing<'f, 'a> {
        forest.listing().unroll(self.unroll.unwrap_or(0))
    }

    /// The same derivations on every call, and at most `limit` of them.
    pub(super) fn choose<'f, 'a>(
        &self,
        forest: &'f Forest<'a>,
        limit: Option<u64>,
    ) -> Result<Chosen<'f, 'a>, Failure> {
        let listing = self.listing(forest);
        let many = |all| Source::Many(Box::new(all));
        let source = if let Some(position) = &self.nth {
            let Some(only) = listing.nth(&position.from_zero)? else {
                let (number, count) = (&position.from_one, listing.count()?);
                return Err(Failure::invalid(format!(
                    "there is no derivation {number}: the last is number {count}"
                )));
            };
            Source::One(only)
        } else if self.is_sampled() {
            many(listing.samples(self.seed)?)
        } else if self.is_ranked() {
            many(forest.best().map_err(|error| match error.kind() {
                ErrorKind::Loop => {
                    Failure::from(error).help("--unroll 0 ranks the derivations without a loop")
                }
                _ => error.into(),
            })?)
        } else {
            many(listing.iter())
        };
        Ok(Chosen {
            source,
            wanted: self.sample.or(self.best).unwrap_or(u64::MAX),
            limit: limit.unwrap_or(u64::MAX),
            listed: 0,
            truncated: false,
            progress: None,
        })
    }
}

/// Derivations as they are listed.
pub(super) struct Chosen<'f, 'a> {
    source: Source<'f, 'a>,
    wanted: u64,
    limit: u64,
    listed: u64,
    truncated: bool,
    progress: Option<Progress>,
}

enum Source<'f, 'a> {
    One(Derivation<'a>),
    Many(Box<Derivations<'f, 'a>>),
}

/// A derivation that is lent until the next is asked for.
#[derive(Clone, Copy)]
pub(super) struct Listed<'c, 'a> {
    pub(super) derivation: &'c Derivation<'a>,
    /// How many derivations came before it.
    pub(super) index: u64,
    /// How many of its first steps are known to be those of the one before.
    pub(super) kept: usize,
}

impl<'a> Chosen<'_, 'a> {
    /// How many can come at most, whatever the forest has.
    pub(super) fn most(&self) -> u64 {
        match self.source {
            Source::One(_) => 1,
            Source::Many(_) => self.wanted.min(self.limit),
        }
    }

    pub(super) fn showing(mut self, progress: Progress) -> Self {
        self.progress = Some(progress);
        self
    }

    #[inline]
    pub(super) fn advance(&mut self) -> Result<Option<Listed<'_, 'a>>, Failure> {
        if self.listed == self.wanted || self.truncated {
            return Ok(None);
        }
        let (kept, derivation) = match &mut self.source {
            Source::One(only) => (Ok((self.listed == 0).then_some(0)), &*only),
            Source::Many(all) => {
                // At the limit it is enough to know of one more, and building it may take long.
                let is_known = self.listed == self.limit && all.is_known_to_go_on();
                let kept = if is_known { Ok(Some(0)) } else { all.advance() };
                (kept, all.current())
            }
        };
        if self.listed == self.limit {
            // One that is too large to build is still one more.
            self.truncated = !matches!(kept, Ok(None));
            return Ok(None);
        }
        let (index, kept) = (self.listed, kept?);
        if let (0, Some(progress)) = (index % PROGRESS_STEP, &self.progress) {
            progress.reach(index);
        }
        self.listed += u64::from(kept.is_some());
        Ok(kept.map(|kept| Listed {
            derivation,
            index,
            kept,
        }))
    }

    pub(super) fn listed(&self) -> u64 {
        self.listed
    }

    /// Whether the limit kept any back.
    pub(super) fn is_truncated(&self) -> bool {
        self.truncated
    }
}
