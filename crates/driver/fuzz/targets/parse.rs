//! A grammar and its inputs, through all that can be done with them.

#![no_main]

use forkline_fuzz::{Case, check_parse};

libfuzzer_sys::fuzz_target!(|case: Case| check_parse(&case));
