//! The iterators that spell sentences, and pass over those that the lexer would misread.

use std::borrow::Cow;
use std::fmt;

use super::dice::Dice;
use super::ordered::Ordered;
use super::random::{Random, longest_yields};
use super::text::Speller;
use super::{Generator, Sentence};
use crate::Error;
use crate::language::length::HUGE;

/// The iterator of [`Generator::ordered`]. It ends after an error.
#[must_use = "iterators are lazy"]
pub struct OrderedSentences<'a> {
    generator: &'a Generator<'a>,
    speller: Speller<'a>,
    ordered: Option<Ordered<'a>>,
    passed_over: u64,
}

impl<'a> OrderedSentences<'a> {
    pub(super) fn new(generator: &'a Generator<'a>) -> Self {
        Self {
            generator,
            speller: generator.speller.clone(),
            ordered: Some(Ordered::new(&generator.language, generator.root)),
            passed_over: 0,
        }
    }

    /// How many sequences of terminals were left out so far because the lexer misread their text, or
    /// the parser's tool rejected it as ambiguous.
    pub fn passed_over(&self) -> u64 {
        self.passed_over
    }

    fn try_next(&mut self) -> Result<Option<Sentence>, Error> {
        /// All that is left of an infinite language may be misread.
        const MOST_MISREAD_TOKENS: usize = 200_000;
        const BYTES_A_TOKEN: u64 = 512;
        let mut misread = 0;
        while let Some(ordered) = &mut self.ordered
            && let Some(length) = ordered.next_length()
        {
            self.generator.check_length(length, BYTES_A_TOKEN)?;
            match self
                .generator
                .spell(&mut self.speller, ordered.sentence(), None)?
            {
                Ok(sentence) => return Ok(Some(sentence)),
                Err(fault) if misread > MOST_MISREAD_TOKENS => {
                    return Err(self.generator.unreadable(&fault));
                }
                // An ambiguous sentence costs far more to parse.
                Err(fault) if fault.is_tie => misread += (length as usize + 1).pow(2),
                Err(_) => misread += length as usize,
            }
            self.passed_over += 1;
        }
        Ok(None)
    }
}

impl Iterator for OrderedSentences<'_> {
    type Item = Result<Sentence, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.try_next()
            .inspect_err(|_| self.ordered = None)
            .transpose()
    }
}

/// The iterator of [`Generator::random`]. It ends after an error.
#[must_use = "iterators are lazy"]
pub struct RandomSentences<'a> {
    /// Copied once it has something to learn.
    generator: Cow<'a, Generator<'a>>,
    speller: Speller<'a>,
    longest: Vec<u32>,
    length: u32,
    dice: Dice,
    has_failed: bool,
}

impl<'a> RandomSentences<'a> {
    pub(super) fn new(generator: &'a Generator<'a>, length: usize, seed: u64) -> Self {
        Self {
            generator: Cow::Borrowed(generator),
            speller: generator.speller.clone(),
            longest: longest_yields(&generator.language),
            length: length.min(HUGE as usize) as u32,
            dice: Dice::new(seed),
            has_failed: false,
        }
    }

    /// A long sentence would never come out right by luck, so neighbours that were misread are
    /// kept apart in all that follow.
    fn try_next(&mut self) -> Result<Sentence, Error> {
        const MOST_VAIN_TRIES: usize = 50;
        const BYTES_A_TOKEN: u64 = 48;
        let mut vain_tries = 0;
        loop {
            let random = Random {
                language: &self.generator.language,
                root: self.generator.root,
                longest: &self.longest,
            };
            let length = random.nearest(self.length);
            self.generator.check_length(length, BYTES_A_TOKEN)?;
            let terminals = random.sentence(length, &mut self.dice);
            let dice = Some(&mut self.dice);
            let fault = match self.generator.spell(&mut self.speller, &terminals, dice)? {
                Ok(sentence) => return Ok(sentence),
                Err(fault) => fault,
            };
            if self.generator.to_mut().avoid(fault.pairs.clone())? {
                self.longest = longest_yields(&self.generator.language);
            } else if vain_tries < MOST_VAIN_TRIES {
                vain_tries += 1;
            } else {
                return Err(self.generator.unreadable(&fault));
            }
        }
    }
}

impl Iterator for RandomSentences<'_> {
    type Item = Result<Sentence, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.has_failed).then(|| self.try_next().inspect_err(|_| self.has_failed = true))
    }
}

impl fmt::Debug for OrderedSentences<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OrderedSentences").finish_non_exhaustive()
    }
}

impl fmt::Debug for RandomSentences<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RandomSentences").finish_non_exhaustive()
    }
}
