//! Rows on the time from a large grammar to a ready parser.

use std::path::{Path, PathBuf};
use std::process::Command;

use forkline::Grammar;

use crate::contestants::FORKLINE;
use crate::measure::{Bench, Figures, Work};
use crate::report::Bound::{AtLeast, AtMost};
use crate::report::Target;
use crate::{inputs, path_from};

pub fn sql(bench: &mut Bench) -> Vec<Target> {
    let (title, file) = ("PostgreSQL's grammar to a parser", path_from("BENCH_SQL"));
    let (forkline, bison) = ready_parsers(bench, title, "yacc", file.clone(), &file);
    vec![Target::on(title)(
        "speed against Bison",
        bison.cold / forkline.cold,
        "×",
        AtLeast(7.0),
    )]
}

pub fn commandtalk(bench: &mut Bench) -> Vec<Target> {
    let Some(original) = std::env::var_os("COMMANDTALK") else {
        eprintln!("skipped CommandTalk: set COMMANDTALK to the path of NLTK's commandtalk.cfg");
        return Vec::new();
    };
    let latin1 = std::fs::read(original).expect("COMMANDTALK names a file");
    let text: String = latin1.into_iter().map(char::from).collect();
    let [file, for_bison] =
        ["commandtalk.cfg", "commandtalk.y"].map(|name| bench.folder().join(name));
    std::fs::write(&for_bison, inputs::as_yacc(&Grammar::read(&text).unwrap())).unwrap();
    std::fs::write(&file, text).unwrap();
    let title = "CommandTalk to a parser";
    let (forkline, bison) = ready_parsers(bench, title, "textbook", file, &for_bison);
    let target = Target::on(title);
    vec![
        target(
            "speed against Bison",
            bison.cold / forkline.cold,
            "×",
            AtLeast(20.0),
        ),
        target("peak memory", forkline.peak / 1e6, " MB", AtMost(300.0)),
    ]
}

/// Forkline's figures and Bison's. They must agree on the number of states.
fn ready_parsers(
    bench: &mut Bench,
    title: &str,
    language: &'static str,
    file: PathBuf,
    for_bison: &Path,
) -> (Figures, Figures) {
    let generated = bench.folder().join("generated.c");
    let bison = bench.fastest_process(
        Command::new("bison")
            .args(["-Wnone", "-o"])
            .arg(&generated)
            .arg(for_bison),
    );
    let code = std::fs::read_to_string(generated).unwrap();
    let states = code
        .lines()
        .find_map(|line| line.strip_prefix("#define YYNSTATES"));
    let states: usize = states.unwrap().trim().parse().unwrap();
    let work = Work {
        title: title.to_owned(),
        language,
        file,
        // Bison has one more, after the end of input.
        answer: (states - 1).to_string(),
    };
    let forkline = bench.measure(&work, FORKLINE);
    bench.compare(title, "a parser", "Bison", forkline.cold / bison.cold);
    (forkline, bench.record(title, "Bison", bison))
}
