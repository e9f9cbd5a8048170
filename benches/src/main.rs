//! Measures Forkline beside other parsers. `just bench` prepares what it needs; see README.md.

mod accelerators;
mod answers;
mod chart;
mod contestants;
mod inputs;
mod jobs;
mod measure;
mod report;
mod rows;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::measure::Bench;
use crate::report::Comparison;
use crate::rows::ROWS;

/// What can be asked for besides the rows that have targets.
const EXTRAS: [&str; 2] = ["accelerators", "chart"];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let mut chosen: Vec<&str> = arguments.iter().map(String::as_str).collect();
    if let [mode @ ("--once" | "--check"), contestant, file] = chosen[..] {
        measure::parse_once(contestant, Path::new(file), mode == "--check");
        return ExitCode::SUCCESS;
    }
    let names = ROWS.map(|(name, _)| name);
    if chosen.is_empty() {
        chosen.extend(names);
        chosen.extend(EXTRAS);
    }
    if let Some(unknown) = chosen
        .iter()
        .find(|word| !EXTRAS.contains(word) && !names.contains(word))
    {
        eprintln!(
            "no row is called {unknown}; choose from {}, {}",
            names.join(", "),
            EXTRAS.join(" and ")
        );
        return ExitCode::from(2);
    }

    let mut bench = Bench::new(path_from("BENCH_FOLDER"), path_from("BENCH_FORKLINE"));
    let folder = bench.folder().to_owned();
    let saved = |name| folder.join(format!("{name}-peers.tsv"));
    let (mut targets, mut comparisons) = (Vec::new(), Vec::new());
    for (name, row) in ROWS.into_iter().filter(|(name, _)| chosen.contains(name)) {
        targets.extend(row(&mut bench));
        Comparison::save(&bench.comparisons, &saved(name));
        comparisons.append(&mut bench.comparisons);
    }
    let accelerators = chosen.contains(&"accelerators").then(|| {
        let sqlite = rows::sqlite(&bench);
        accelerators::table(&bench, sqlite)
    });
    let draws_chart = chosen.contains(&"chart");
    if draws_chart {
        comparisons = names
            .iter()
            .flat_map(|name| Comparison::load(&saved(name)))
            .collect();
    }
    print!(
        "\n{}\n{}\n{}\n{}",
        report::figures(bench.figures()),
        report::targets(&targets),
        report::comparisons(&comparisons),
        accelerators.unwrap_or_default()
    );
    if draws_chart {
        std::fs::write(
            in_project("docs/performance.svg"),
            chart::draw(&comparisons),
        )
        .unwrap();
    }
    ExitCode::SUCCESS
}

fn path_from(variable: &str) -> PathBuf {
    let path = std::env::var_os(variable);
    path.unwrap_or_else(|| panic!("{variable} is not set: run `just bench`"))
        .into()
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}
