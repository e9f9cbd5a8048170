//! Rows on grammars that fork at nearly every token.

use std::path::Path;

use super::forest_bytes;
use crate::contestants::{BEST, BISON_GLR, CKY, COUNT, GLR, RUSTEMO};
use crate::inputs;
use crate::measure::Bench;
use crate::report::Bound::{AtLeast, AtMost};
use crate::report::Target;

pub fn ambiguous(bench: &mut Bench) -> Vec<Target> {
    let mut targets = Vec::new();
    for (language, rules, leaves) in [
        ("pairs", "S → SS | b", 200),
        ("sums", "E → E+E | n", 200),
        ("triples", "S → SSS | SS | b", 50),
    ] {
        let [short, work, double] = [8, leaves, 2 * leaves].map(|leaves| {
            bench.work(
                &format!("{rules}, n = {leaves}"),
                language,
                inputs::ambiguous(language, leaves),
            )
        });
        let rustemo = bench.measure_after_checking(&short, &work, RUSTEMO);
        let [glr, doubled] = [&work, &double].map(|work| bench.measure(work, GLR));
        let ratio = bench.compare(&work.title, "the forest", RUSTEMO, glr.over(rustemo));
        let target = Target::on(&work.title);
        targets.push(target(
            "speed against rustemo",
            1.0 / ratio,
            "×",
            AtLeast(50.0),
        ));
        targets.push(target(
            "time for twice the n",
            doubled.over(glr),
            "×",
            AtMost(10.0),
        ));
        targets.push(target(
            "forest for twice the n (stretch goal)",
            forest_bytes(&double) / forest_bytes(&work),
            "×",
            AtMost(4.5),
        ));
        if language != "triples" {
            // One for each leaf, and one for each way to cut each stretch in two.
            let n = 2.0 * leaves as f64;
            let bytes = doubled.peak / (n + (n * n * n - n) / 6.0);
            targets.push(target(
                "peak memory an alternative, n = 400",
                bytes,
                " B",
                AtMost(16.0),
            ));
            let counted = bench.measure(&double, COUNT).over(doubled);
            targets.push(target(
                "time to the count against the parse, n = 400",
                counted,
                "×",
                AtMost(4.0),
            ));
        }
    }
    targets
}

pub fn best(bench: &mut Bench) -> Vec<Target> {
    let Some(folder) = std::env::var_os("TREEBANK") else {
        eprintln!(
            "skipped the treebank: set TREEBANK to a folder with tags.pcfg and sentences.txt"
        );
        return Vec::new();
    };
    let sentences = std::fs::read_to_string(Path::new(&folder).join("sentences.txt")).unwrap();
    let target = |words| {
        let mut lines = sentences.lines();
        let sentence = lines.find(|line| line.split(' ').count() >= words);
        best_of(bench, sentence.expect("a long sentence"))
    };
    [20, 30, 40].map(target).into()
}

fn best_of(bench: &mut Bench, sentence: &str) -> Target {
    let sample = inputs::Sample {
        text: sentence.to_owned(),
        answer: String::new(),
    };
    let title = format!("A treebank grammar, {} words", sentence.split(' ').count());
    let mut work = bench.work(&title, "treebank", sample);
    work.answer = bench.ask(&work, CKY, true).1;
    let [ours, cky] = bench.measure_each(&work, [BEST, CKY]);
    let ratio = bench.compare(&title, "the best tree", CKY, ours.over(cky));
    Target::on(&title)("time against CKY", ratio, "×", AtMost(20.0))
}

pub fn palindrome(bench: &mut Bench) -> Vec<Target> {
    let same = bench.work(
        "Palindrome, 4,000 × a",
        "palindrome",
        inputs::palindrome(4000, &["a"]),
    );
    let random = bench.work(
        "Palindrome, 100,000 random",
        "palindrome",
        inputs::palindrome(100_000, &["a", "b"]),
    );
    // The random one has no target.
    let [ratio, _] = [&same, &random].map(|work| {
        let [glr, bison] = bench.measure_each(work, [GLR, BISON_GLR]);
        bench.compare(&work.title, "the forest", BISON_GLR, glr.over(bison))
    });
    let target = Target::on(&same.title);
    vec![target(
        "speed against Bison GLR",
        1.0 / ratio,
        "×",
        AtLeast(20.0),
    )]
}
