//! A forest's SPPF, which is made on first use if the parse has left a trellis.

use std::ops::{Deref, DerefMut};
use std::sync::OnceLock;

use super::sppf::{NodeId, Sppf};
use super::trellis::Trellis;
use crate::Parser;

pub(crate) struct Storage<'a> {
    /// Empty while there is a trellis.
    sppf: Sppf,
    deferred: Option<Box<Deferred<'a>>>,
}

struct Deferred<'a> {
    trellis: Trellis<'a>,
    parser: &'a Parser,
    sppf: OnceLock<Sppf>,
}

impl<'a> Storage<'a> {
    pub(crate) fn deferred(trellis: Trellis<'a>, parser: &'a Parser) -> Self {
        let sppf = OnceLock::new();
        Self {
            sppf: Sppf::default(),
            deferred: Some(Box::new(Deferred {
                trellis,
                parser,
                sppf,
            })),
        }
    }

    pub(super) fn trellis(&self) -> Option<&Trellis<'a>> {
        Some(&self.deferred.as_ref()?.trellis)
    }

    /// Takes the SPPF out, if it has been made.
    pub(super) fn take(&mut self) -> Option<Sppf> {
        match self.deferred.take() {
            Some(deferred) => deferred.sppf.into_inner(),
            None => Some(std::mem::take(&mut self.sppf)),
        }
    }
}

impl Deferred<'_> {
    #[inline(never)]
    fn sppf(&self) -> &Sppf {
        self.sppf.get_or_init(|| self.make_sppf())
    }

    /// A trellis merges branches wherever their symbols start, so it does not show which nodes the
    /// derivations share. Only the general path finds that.
    fn make_sppf(&self) -> Sppf {
        if self.trellis.is_ambiguous() {
            return self.parser.sppf_of_sentence(self.trellis.text);
        }
        let mut sppf = self.parser.spare_sppf();
        let written = self
            .trellis
            .first_path()
            .write_entries(self.parser.grammar(), &mut sppf.entries);
        written.expect("the system has memory for the forest");
        sppf.add_root(&[NodeId::entry(sppf.entries.len() - 1)]);
        sppf
    }
}

impl From<Sppf> for Storage<'_> {
    fn from(sppf: Sppf) -> Self {
        let deferred = None;
        Self { sppf, deferred }
    }
}

impl Deref for Storage<'_> {
    type Target = Sppf;

    #[inline(always)]
    fn deref(&self) -> &Sppf {
        self.deferred.as_ref().map_or(&self.sppf, |it| it.sppf())
    }
}

/// Only copies are changed, and they have no trellis.
impl DerefMut for Storage<'_> {
    fn deref_mut(&mut self) -> &mut Sppf {
        debug_assert!(self.deferred.is_none());
        &mut self.sppf
    }
}
