//! A path read forwards, which is the post-order that the deterministic path would have written.

use forkline_table::{Grammar, LimitError, RuleId};

use super::{Path, Step};
use crate::engine::{Appender, reserve};
use crate::forest::sppf::Entry;

impl Path<'_> {
    /// Writes its tokens and nodes to an empty vector. It fails only if the system has no more memory.
    pub(in crate::forest) fn write_entries(
        &self,
        grammar: &Grammar,
        entries: &mut Vec<Entry>,
    ) -> Result<(), LimitError> {
        reserve(entries, self.trellis.entries as usize + 1)?;
        let mut writer = Writer {
            entries: Appender::new(entries),
            extents: &mut Vec::new(),
            depth: 0,
        };
        let (text, mut offset) = (self.trellis.text.as_bytes(), 0);
        let mut unwound = self.unwound[1..].iter();
        for &id in self.taken.iter() {
            for step in self.moves.steps(id) {
                match *step {
                    Step::Reduce { rule, length, .. } => writer.reduce(rule, length as usize)?,
                    Step::Shift { characters, .. } => {
                        let start = offset as u32;
                        for _ in 0..characters {
                            offset += text[offset].leading_ones().max(1) as usize;
                        }
                        writer.join(0);
                        writer
                            .entries
                            .push_first([Entry::token(start, offset as u32)], 1)?;
                    }
                    Step::Unwind => {
                        while let Some(&Some(rule)) = unwound.next() {
                            writer.reduce(rule, grammar.rule(rule).rhs().len())?;
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

struct Writer<'w> {
    entries: Appender<'w, Entry>,
    /// The first entry of each symbol on the stack. Those from `depth` on are spare.
    extents: &'w mut Vec<u32>,
    depth: usize,
}

impl Writer<'_> {
    #[inline(always)]
    fn reduce(&mut self, rule: RuleId, length: usize) -> Result<(), LimitError> {
        let entry = Entry::rule(rule.index() as u32, self.join(length));
        self.entries.push_first([entry], 1)
    }

    /// Makes one symbol of so many and the next entry, and says where it starts.
    #[inline(always)]
    fn join(&mut self, length: usize) -> u32 {
        let next = self.entries.len() as u32;
        match self.extents.get_mut(self.depth) {
            Some(spare) => *spare = next,
            None => self.extents.push(next),
        }
        self.depth = self.depth + 1 - length;
        self.extents[self.depth - 1]
    }
}
