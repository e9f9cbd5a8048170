//! What the operating system lets this process have.

/// The bytes that `ulimit -v` or `ulimit -d` allow, if either is set.
#[cfg(unix)]
pub(crate) fn process_allowance() -> Option<u64> {
    let allowance = |resource| {
        let mut limit = libc::rlimit {
            rlim_cur: 0,
            rlim_max: 0,
        };
        // SAFETY: `limit` is valid for the one write that the call makes.
        let known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
        #[allow(clippy::unnecessary_cast, reason = "the type differs by platform")]
        (known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as u64)
    };
    [libc::RLIMIT_AS, libc::RLIMIT_DATA]
        .into_iter()
        .filter_map(allowance)
        .min()
}

#[cfg(not(unix))]
pub(crate) fn process_allowance() -> Option<u64> {
    None
}

/// The limits should refuse work long before memory runs out. If it does run out, that is still a
/// limit reached, where Rust would abort.
#[cfg(unix)]
mod last_resort {
    use std::alloc::{GlobalAlloc, Layout, System};

    use crate::failure::Status;

    struct ExitWhenFull;

    #[global_allocator]
    static ALLOCATOR: ExitWhenFull = ExitWhenFull;

    #[inline]
    fn granted(block: *mut u8) -> *mut u8 {
        if block.is_null() { refuse() } else { block }
    }

    #[cold]
    fn refuse() -> ! {
        const MESSAGE: &str = "\nerror: the system's limit on memory was reached, so any output above is incomplete\n  \
            = help: give the process more memory (see ulimit -v), or use a smaller grammar or input\n";
        // SAFETY: the pointer and length are those of one string, and neither call allocates.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(Status::Limit as i32)
        }
    }

    // SAFETY: every call goes to the system's allocator unchanged, and none unwinds.
    unsafe impl GlobalAlloc for ExitWhenFull {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            // SAFETY: the caller keeps the same contract.
            granted(unsafe { System.alloc(layout) })
        }

        unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
            // SAFETY: the caller keeps the same contract.
            granted(unsafe { System.alloc_zeroed(layout) })
        }

        unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            // SAFETY: the caller keeps the same contract.
            granted(unsafe { System.realloc(block, layout, size) })
        }

        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            // SAFETY: the caller keeps the same contract.
            unsafe { System.dealloc(block, layout) }
        }
    }
}
