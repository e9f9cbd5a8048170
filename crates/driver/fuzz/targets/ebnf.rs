//! The EBNF reader.

#![no_main]

use forkline::Notation;
use forkline_fuzz::check_reader;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| check_reader(bytes, Some(Notation::Ebnf)));
