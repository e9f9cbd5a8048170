//! The `toml` crate.

use toml::Table;

use crate::{Contestant, timed};

/// The input has one level of tables. Answers with the number of their keys.
pub fn document(input: Vec<u8>) -> Contestant {
    let text = String::from_utf8(input).unwrap();
    Box::new(move |answers| {
        let (time, document) = timed(|| text.parse::<Table>().unwrap());
        let keys = document
            .values()
            .map(|table| table.as_table().unwrap().len());
        (time, answers.then(|| keys.sum::<usize>().to_string()))
    })
}
