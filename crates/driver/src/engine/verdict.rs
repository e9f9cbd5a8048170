//! How a parse ends: with the forest's root, or with the place where it is stuck.

use forkline_table::{NonterminalId, RuleId, TerminalId};

use super::{Engine, Sink};
use crate::forest::sppf::{NodeId, PackedNode, SymbolNode};
use crate::source::{Cursor, Source};
use crate::{Error, Rejection};

/// Where the input was rejected.
#[derive(Debug)]
pub(crate) struct Stuck {
    pub(crate) at: Cursor,
    pub(crate) expected: Vec<TerminalId>,
}

impl Engine<'_> {
    /// Of all tokenisations, the ones that get furthest say what is wrong.
    #[cold]
    pub(super) fn note_stuck(
        &mut self,
        at: Cursor,
        furthest: &mut Option<Stuck>,
    ) -> Result<(), Error> {
        if self
            .scratch
            .arrivals
            .iter()
            .any(|arrival| arrival.cursor.offset > at.offset)
        {
            return Ok(());
        }
        match furthest {
            Some(stuck) if stuck.at.offset > at.offset => {}
            Some(stuck) if stuck.at.offset == at.offset => {
                stuck.expected.extend(self.expected()?);
                stuck.expected.sort_unstable();
                stuck.expected.dedup();
            }
            _ => {
                *furthest = Some(Stuck {
                    at,
                    expected: self.expected()?,
                })
            }
        }
        Ok(())
    }

    /// Once no level is left: the root, or else where the input was rejected.
    pub(crate) fn conclude<S: Sink>(
        &mut self,
        furthest: Option<Stuck>,
    ) -> Result<Option<Stuck>, Error> {
        if self.scratch.accepting.is_empty() {
            return Ok(Some(
                furthest.expect("the last level got stuck if it did not accept"),
            ));
        }
        if S::BUILDS {
            let label = |&top| {
                self.scratch
                    .stack
                    .newest_edge(top, Some(&self.sppf))
                    .1
                    .label
            };
            let sentences: Vec<NodeId> = self.scratch.accepting.iter().map(label).collect();
            self.add_root(&sentences);
        }
        self.check_limits().map(|()| None)
    }

    pub(super) fn add_root(&mut self, sentences: &[NodeId]) {
        let sppf = &mut self.sppf;
        let end = sentences
            .iter()
            .map(|&node| sppf.end(node))
            .max()
            .unwrap_or(0);
        let start = sppf.start(sentences[0]);
        let packing = |&left| PackedNode {
            rule: RuleId::START,
            left,
            rest: NodeId::NONE,
        };
        sppf.packed.extend(sentences.iter().map(packing));
        let packed_end = sppf.packed.len() as u32;
        sppf.nodes.push(SymbolNode {
            nonterminal: NonterminalId::ADDED_START,
            packed_end,
            start,
            end,
        });
    }

    /// Says what stands where the parse is stuck, but not yet its line and column.
    pub(crate) fn rejection(
        &self,
        source: &mut impl Source,
        text: Option<&str>,
        stuck: Stuck,
    ) -> Result<Rejection, Error> {
        let found = source.found(stuck.at)?;
        let spelling = text
            .and_then(|text| text.get(found.span.range()))
            .filter(|word| !word.is_empty());
        let name = found
            .terminal
            .map(|terminal| self.plan.table.grammar().name(terminal));
        Ok(Rejection {
            span: found.span,
            location: None,
            found: spelling
                .or(name)
                .unwrap_or("a dedent to no open block")
                .to_owned(),
            terminal: found.terminal,
            expected: stuck.expected,
        })
    }
}
