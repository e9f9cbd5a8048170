//! A parse that keeps its forest when it is rejected, for recovery to go on with.

use super::Run;
use crate::engine::{Resumable, Verdict};
use crate::source::{Cursor, Source};
use crate::{Error, Forest};

impl<'a> Run<'a> {
    /// One that has read nothing yet.
    pub(crate) fn resumable(&self) -> Resumable {
        Resumable::new(self.builder())
    }

    /// Parses the rest of a source, from `cursor` on.
    pub(crate) fn resume(
        &self,
        parse: &mut Resumable,
        source: &mut impl Source,
        cursor: Cursor,
    ) -> Result<Verdict, Error> {
        let (engine, driver) = (&self.parser.engine, self.parser.driver);
        engine.resume(driver, self.meter(), parse, source, cursor)
    }

    /// The forest of a parse that has accepted `source`.
    pub(crate) fn conclude(
        &self,
        parse: Resumable,
        source: &mut impl Source,
        text: &'a str,
    ) -> Result<Forest<'a>, Error> {
        self.choose(self.take_sppf(parse.build), parse.stats, source, Some(text))
    }
}
