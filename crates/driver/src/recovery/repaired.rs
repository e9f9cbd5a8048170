//! The parse that builds the forest. It stops at each error, and goes on from just before the repair.

use super::history::{History, Script};
use super::patched::Patched;
use super::walker::Walker;
use crate::engine::{Resumable, Verdict};
use crate::source::{Cursor, Source};
use crate::{Error, Forest, Run};

pub(super) struct RepairedParse<'a> {
    run: Run<'a>,
    parse: Resumable,
    /// Where it goes on: a place in the source, and the number of edits before that.
    from: (Cursor, usize),
    /// How many levels it has given up by going back.
    undone: u64,
    /// False once it waits for the last repair, to read the whole input then.
    keeps_up: bool,
    is_accepted: bool,
}

impl<'a> RepairedParse<'a> {
    pub(super) fn new(run: Run<'a>, rejected: Resumable) -> Self {
        Self {
            run,
            parse: rejected,
            from: (Cursor::START, 0),
            undone: 0,
            keeps_up: true,
            is_accepted: false,
        }
    }

    pub(super) fn is_accepted(&self) -> bool {
        self.is_accepted
    }

    /// Applies a script to the history, and parses on with it.
    pub(super) fn apply(
        &mut self,
        walker: &mut Walker<'_, '_, impl Source>,
        history: &mut History,
        script: &Script,
        mistake: usize,
    ) -> Result<(), Error> {
        if self.keeps_up {
            let reached = self.parse.stats.tokens;
            let level = self.parse.last_deterministic_level();
            let go_back = |stack: &_| self.parse.go_back(stack);
            match level.and_then(|it| history.offer_stacks(walker, script.from, it, go_back)) {
                Some(from) => self.from = from,
                None => self.go_to_start(),
            }
            // Going far back at each error would take quadratic time.
            self.undone += reached - self.parse.stats.tokens;
            self.keeps_up = self.undone <= reached;
        }
        history.apply(walker, script, mistake)?;
        // A token that passes over an edit could get this parse past an error that is to be reported.
        self.keeps_up &= !history.has_cut_longer_tokens();
        if !self.keeps_up {
            return Ok(());
        }
        let mut patched = Patched::new(walker.source, history.edits());
        let cursor = patched.wrap(self.from.0, self.from.1);
        let verdict = self.run.resume(&mut self.parse, &mut patched, cursor)?;
        self.is_accepted = matches!(verdict, Verdict::Accepted);
        Ok(())
    }

    fn go_to_start(&mut self) {
        self.parse.go_to_start();
        self.from = (Cursor::START, 0);
    }

    /// The forest, once all repairs are made.
    pub(super) fn finish(
        mut self,
        source: &mut impl Source,
        text: &'a str,
    ) -> Result<Forest<'a>, Error> {
        if !self.is_accepted {
            self.go_to_start();
            let verdict = self.run.resume(&mut self.parse, source, Cursor::START)?;
            if let Verdict::Rejected(stuck) = verdict {
                let grammar = self.run.parser.grammar();
                let rejection = stuck.into_rejection(grammar, source, Some(text), None)?;
                return Err(Error::rejected(rejection, grammar));
            }
        }
        self.run.conclude(self.parse, source, text)
    }
}
