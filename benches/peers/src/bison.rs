//! Bison's LALR and GLR parsers; for JSON, with a `flex -Cf` lexer.

use crate::tree::{Node, Tree};
use crate::{Contestant, timed};

type Entry = unsafe extern "C" fn(*mut u8, u32, *mut Node) -> u32;

unsafe extern "C" {
    fn expression_lalr_run(input: *mut u8, length: u32, room: *mut Node) -> u32;
    fn expression_glr_run(input: *mut u8, length: u32, room: *mut Node) -> u32;
    fn json_lalr_run(input: *mut u8, length: u32, room: *mut Node) -> u32;
    fn json_glr_run(input: *mut u8, length: u32, room: *mut Node) -> u32;
    fn palindrome_glr_run(input: *mut u8, length: u32, room: *mut Node) -> u32;
}

/// Each byte is a token. Answers with the value.
pub fn expression_lalr(input: Vec<u8>) -> Contestant {
    contestant(input, expression_lalr_run, Tree::expression_value)
}

/// Each byte is a token. Answers with the value.
pub fn expression_glr(input: Vec<u8>) -> Contestant {
    contestant(input, expression_glr_run, Tree::expression_value)
}

/// Answers with the digest.
pub fn json_lalr(input: Vec<u8>) -> Contestant {
    contestant(input, json_lalr_run, Tree::json_digest)
}

/// Answers with the digest.
pub fn json_glr(input: Vec<u8>) -> Contestant {
    contestant(input, json_glr_run, Tree::json_digest)
}

/// Answers with the number of nonterminals in the tree.
pub fn palindrome_glr(input: Vec<u8>) -> Contestant {
    contestant(input, palindrome_glr_run, Tree::depth)
}

fn contestant(mut input: Vec<u8>, entry: Entry, answer: fn(&Tree) -> String) -> Contestant {
    let length = u32::try_from(input.len()).unwrap();
    let mut tree = Tree::for_input(input.len());
    input.extend([0, 0]);
    Box::new(move |answers| {
        // SAFETY: two NULs follow the input, the tree has room for every node, and the parser gives
        // the number that it wrote. Its globals are safe since the benchmark parses on one thread.
        let (time, ()) = timed(|| unsafe {
            let count = entry(input.as_mut_ptr(), length, tree.0.as_mut_ptr());
            tree.0.set_len(count as usize);
        });
        assert!(!tree.0.is_empty(), "Bison rejects the input");
        (time, answers.then(|| answer(&tree)))
    })
}
