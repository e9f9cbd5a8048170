//! The textbook reader, spaced and compact, and telling a notation from the text.

#![no_main]

use forkline::Notation;
use forkline_fuzz::check_reader;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for notation in [None, Some(Notation::Textbook), Some(Notation::Compact)] {
        check_reader(bytes, notation);
    }
});
