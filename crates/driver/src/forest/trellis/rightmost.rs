//! A path read backwards, which is its rightmost derivation.

use std::ops::Range;

use forkline_table::RuleId;

use super::{MoveId, Moves, Path, Step};
use crate::forest::derivations::DerivationStep;

/// What is still to be read of a path. Each part is read from its end.
pub(in crate::forest) struct Rightmost<'p> {
    moves: &'p Moves,
    taken: &'p [MoveId],
    /// Of the move that is being read.
    steps: &'p [Step],
    unwound: &'p [Option<RuleId>],
    text: &'p [u8],
}

impl Path<'_> {
    pub(in crate::forest) fn steps(&self) -> Rightmost<'_> {
        Rightmost {
            moves: &self.moves,
            taken: &self.taken,
            steps: &[],
            unwound: &self.unwound[..self.unwound.len() - 1],
            text: self.trellis.text.as_bytes(),
        }
    }
}

impl Rightmost<'_> {
    /// Passes over whole subtrees, and gives their bytes. A move that lies within them takes one step.
    #[inline(always)]
    pub(in crate::forest) fn skip_subtrees(
        &mut self,
        mut subtrees: usize,
        children: impl Fn(RuleId) -> usize,
    ) -> Option<Range<u32>> {
        let end = self.text.len() as u32;
        while subtrees > 0 {
            if self.steps.is_empty() {
                while let Some((&id, before)) = self.taken.split_last()
                    && let one = &self.moves[id]
                    && subtrees > one.most_subtrees as usize
                {
                    subtrees = subtrees.wrapping_add_signed(-isize::from(one.growth));
                    self.pass(one.characters);
                    self.taken = before;
                }
            }
            if let DerivationStep::Rule(rule) = self.next()? {
                subtrees += children(rule);
            }
            subtrees -= 1;
        }
        Some(self.text.len() as u32..end)
    }

    #[inline(always)]
    fn pass(&mut self, mut characters: u8) {
        while characters > 0
            && let Some((&last, before)) = self.text.split_last()
        {
            let is_continuation = last & 0xC0 == 0x80;
            characters -= u8::from(!is_continuation);
            self.text = before;
        }
    }
}

impl Iterator for Rightmost<'_> {
    type Item = DerivationStep;

    #[inline(always)]
    fn next(&mut self) -> Option<DerivationStep> {
        loop {
            let Some((last, before)) = self.steps.split_last() else {
                self.steps = self.moves.steps(*self.taken.split_off_last()?);
                continue;
            };
            match *last {
                Step::Reduce { rule, .. } => {
                    self.steps = before;
                    return Some(DerivationStep::Rule(rule));
                }
                Step::Shift { characters, .. } => {
                    let end = self.text.len() as u32;
                    self.pass(characters);
                    self.steps = before;
                    return Some(DerivationStep::Token(self.text.len() as u32, end));
                }
                Step::Unwind => match *self.unwound.split_off_last()? {
                    Some(rule) => return Some(DerivationStep::Rule(rule)),
                    None => self.steps = before,
                },
            }
        }
    }
}
