//! A forest's SPPF, which is made on first use if the parse has left a trellis.

use std::alloc::{Layout, handle_alloc_error};
use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, OnceLock};

use forkline_table::LimitError;

use super::sppf::{NodeId, Sppf};
use super::trellis::Trellis;
use crate::Run;

pub(crate) struct Storage<'a> {
    /// Empty while there is a trellis.
    sppf: Sppf,
    deferred: Option<Box<Deferred<'a>>>,
}

struct Deferred<'a> {
    trellis: Trellis<'a>,
    /// The parse that left it, for its limits.
    run: Run<'a>,
    sppf: OnceLock<Sppf>,
    /// Held while the SPPF is made, so that two threads do not each take the memory.
    making: Mutex<()>,
}

impl<'a> Storage<'a> {
    pub(crate) fn deferred(trellis: Trellis<'a>, run: Run<'a>) -> Self {
        let sppf = OnceLock::new();
        Self {
            sppf: Sppf::default(),
            deferred: Some(Box::new(Deferred {
                trellis,
                run,
                sppf,
                making: Mutex::new(()),
            })),
        }
    }

    pub(super) fn trellis(&self) -> Option<&Trellis<'a>> {
        Some(&self.deferred.as_ref()?.trellis)
    }

    /// Makes the SPPF if there is none yet. A reader that can fail calls this before it dereferences.
    ///
    /// The parse has shown that the SPPF is within its limits, so this fails only if the system has no more memory.
    pub(super) fn make(&self) -> Result<(), LimitError> {
        self.deferred
            .as_ref()
            .map_or(Ok(()), |it| it.try_sppf().map(drop))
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
    /// For a reader that cannot fail. If the system has no more memory, it ends as any allocation of its own would.
    #[inline(never)]
    fn sppf(&self) -> &Sppf {
        self.try_sppf().unwrap_or_else(|error| {
            let wanted = Layout::array::<u8>(error.needed() as usize);
            handle_alloc_error(wanted.unwrap_or(Layout::new::<u8>()))
        })
    }

    /// A failure is not remembered, since the system may have more memory later.
    #[inline]
    fn try_sppf(&self) -> Result<&Sppf, LimitError> {
        if let Some(sppf) = self.sppf.get() {
            return Ok(sppf);
        }
        let _turn = self.making.lock();
        match self.sppf.get() {
            Some(sppf) => Ok(sppf),
            None => self.make_sppf().map(|sppf| self.sppf.get_or_init(|| sppf)),
        }
    }

    /// A trellis merges branches wherever their symbols start, so it does not show which nodes the
    /// derivations share. Only the general path finds that.
    #[cold]
    fn make_sppf(&self) -> Result<Sppf, LimitError> {
        let (parser, trellis) = (self.run.parser, &self.trellis);
        let Some(path) = trellis.only_path() else {
            return self.run.sppf_of_sentence(trellis.text);
        };
        let mut sppf = parser.spare_sppf();
        path.write_entries(parser.grammar(), &mut sppf.entries)?;
        sppf.add_root(&[NodeId::entry(sppf.entries.len() - 1)]);
        Ok(sppf)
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
