//! What a textbook GLR costs, and what each of the engine's accelerators buys.

use std::fmt::Write;

use crate::contestants::{GLR, REFERENCE, WITHOUT};
use crate::inputs::{self, Sample};
use crate::measure::{Bench, Work};
use crate::report::{escaped, rounded};

/// A table of warm times, each as a multiple of the tuned engine's. The inputs are smaller than those
/// of the other rows, so that the reference driver gets through them.
pub fn table(bench: &Bench, sqlite: Work) -> String {
    let works = [
        bench.work("Expressions", "expression", inputs::expression(300_000)),
        bench.work("JSON", "json", inputs::json(2_000_000)),
        sqlite,
        bench.work("S → SS | b", "pairs", inputs::ambiguous("pairs", 150)),
        bench.work("1,500 × a", "palindrome", inputs::palindrome(1500, &["a"])),
        bench.work(
            "Random palindrome",
            "palindrome",
            inputs::palindrome(100_000, &["a", "b"]),
        ),
        bench.work("Right recursion", "right", inputs::list(500)),
        bench.work("Look-behind", "look-behind", inputs::json(300_000)),
        // ANTLR's tree has the root and one list.
        bench.work(
            "Lists in a list",
            "lists.g4",
            Sample {
                text: "x".repeat(200),
                answer: "2".to_owned(),
            },
        ),
        bench.work("No scanner", "url", inputs::url(20_000)),
    ];
    let mut parsers = vec![GLR, REFERENCE];
    parsers.extend(WITHOUT.map(|(name, _)| name));
    let times = works
        .each_ref()
        .map(|work| Bench::warm_times(work, &parsers));

    let titles = works.each_ref().map(|work| escaped(&work.title));
    let mut table = format!(
        "| parser | {} |\n| --- |{}\n",
        titles.join(" | "),
        " ---: |".repeat(works.len())
    );
    for (place, parser) in parsers.iter().enumerate() {
        let cells = times.each_ref().map(|times| match place {
            0 => format!("{} ms", rounded(times[0] * 1e3)),
            _ => format!("{}×", rounded(times[place] / times[0])),
        });
        writeln!(table, "| {parser} | {} |", cells.join(" | ")).unwrap();
    }
    table
}
