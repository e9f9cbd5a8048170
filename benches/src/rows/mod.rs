//! What is measured, and the ratios that Forkline aims for.

mod antlr;
mod forks;
mod languages;
mod results;
mod tables;

pub use self::antlr::grammar_file;
pub use self::languages::sqlite;
use crate::contestants::{GLR, forkline};
use crate::measure::{Bench, Work};
use crate::report::Target;

type Row = fn(&mut Bench) -> Vec<Target>;

pub const ROWS: [(&str, Row); 22] = [
    ("expression", languages::expression),
    ("json", languages::json),
    ("c", languages::c),
    ("python", languages::python),
    ("toml", languages::toml),
    ("json-abnf", languages::json_abnf),
    ("ambiguous", forks::ambiguous),
    ("best", forks::best),
    ("palindrome", forks::palindrome),
    ("antlr", antlr::antlr),
    ("sql", tables::sql),
    ("commandtalk", tables::commandtalk),
    ("scaling", languages::scaling),
    ("listing", results::listing),
    ("printing", results::printing),
    ("push", results::push),
    ("look-behind", results::look_behind),
    ("noignore", results::noignore),
    ("recursion", results::recursion),
    ("recover", results::recover),
    ("recover-sql", results::recover_sql),
    ("generate", results::generate),
];

fn size(work: &Work) -> f64 {
    work.file.metadata().unwrap().len() as f64
}

/// A whole process would hide the forest's growth behind the size of the program.
fn forest_bytes(work: &Work) -> f64 {
    let text = std::fs::read_to_string(&work.file).unwrap();
    let parser = forkline(work.language, GLR);
    parser.parse(&text).unwrap().stats().forest_bytes() as f64
}
