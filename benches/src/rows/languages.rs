//! Rows on languages that people write, against the parsers that they would use.

use super::{forest_bytes, size};
use crate::contestants::{
    BISON_GLR, BISON_LALR, COUNT, DRAINING, FOLD, GLR, LALRPOP, LR, TOML_CRATE, TREE, TREE_SITTER,
    forkline,
};
use crate::measure::{Bench, Work};
use crate::report::Bound::AtMost;
use crate::report::Target;
use crate::{inputs, path_from};

const JSON_BYTES: usize = 15_000_000;

pub fn expression(bench: &mut Bench) -> Vec<Target> {
    let work = bench.work(
        "Expressions, 1M tokens",
        "expression",
        inputs::expression(1_000_000),
    );
    let [glr, lr, bison, _, lalrpop] =
        bench.measure_each(&work, [GLR, LR, BISON_LALR, BISON_GLR, LALRPOP]);
    let mut against =
        |peer, figures| bench.compare(&work.title, "the forest", peer, glr.over(figures));
    let target = Target::on(&work.title);
    vec![
        target("time against own LR driver", glr.over(lr), "×", AtMost(1.1)),
        target(
            "time against Bison LALR",
            against(BISON_LALR, bison),
            "×",
            AtMost(1.0),
        ),
        target(
            "time against LALRPOP (stretch goal)",
            against(LALRPOP, lalrpop),
            "×",
            AtMost(1.0),
        ),
    ]
}

pub fn json(bench: &mut Bench) -> Vec<Target> {
    let work = bench.work("JSON, 15 MB", "json", inputs::json(JSON_BYTES));
    let parsers = [
        LR,
        GLR,
        TREE,
        FOLD,
        DRAINING,
        LALRPOP,
        BISON_LALR,
        BISON_GLR,
        TREE_SITTER,
    ];
    let [
        lr,
        glr,
        tree,
        fold,
        draining,
        lalrpop,
        _,
        bison,
        tree_sitter,
    ] = bench.measure_each(&work, parsers);
    let mut compare = |result, peer, ratio| bench.compare(&work.title, result, peer, ratio);
    compare("the forest", "logos + LALRPOP", glr.over(lalrpop));
    let to_lalrpop = compare("the tree", "logos + LALRPOP", tree.over(lalrpop));
    compare("the tree", "flex + Bison GLR", tree.over(bison));
    compare("the tree", TREE_SITTER, tree.over(tree_sitter));
    let target = Target::on(&work.title);
    vec![
        target("time against own LR driver", glr.over(lr), "×", AtMost(1.1)),
        target(
            "time against flex + Bison GLR",
            glr.over(bison),
            "×",
            AtMost(1.0),
        ),
        target(
            "the same, whole process",
            glr.cold / bison.cold,
            "×",
            AtMost(1.0),
        ),
        target(
            "peak memory against the input",
            glr.peak / size(&work),
            "×",
            AtMost(8.0),
        ),
        target(
            "time to the tree against the parse",
            tree.over(glr),
            "×",
            AtMost(1.8),
        ),
        target(
            "the same against logos + LALRPOP (stretch goal)",
            to_lalrpop,
            "×",
            AtMost(1.0),
        ),
        target(
            "time to a fold's value against the parse",
            fold.over(glr),
            "×",
            AtMost(2.0),
        ),
        target(
            "the same with `fold_draining`",
            draining.over(glr),
            "×",
            AtMost(2.0),
        ),
    ]
}

/// Its answer is tree-sitter's.
pub fn sqlite(bench: &Bench) -> Work {
    let mut work = Work {
        title: "C, preprocessed SQLite".to_owned(),
        language: "c",
        file: path_from("BENCH_SQLITE"),
        answer: String::new(),
    };
    work.answer = bench.ask(&work, TREE_SITTER, true).1;
    work
}

pub fn c(bench: &mut Bench) -> Vec<Target> {
    let work = sqlite(bench);
    bench.measure(&work, GLR);
    against_tree_sitter(bench, &work, "the first tree", 0.5)
}

fn against_tree_sitter(bench: &mut Bench, work: &Work, result: &str, most: f64) -> Vec<Target> {
    let [tree, tree_sitter] = bench.measure_each(work, [TREE, TREE_SITTER]);
    let ratio = bench.compare(&work.title, result, TREE_SITTER, tree.over(tree_sitter));
    let quantity = format!("time to {result} against tree-sitter");
    vec![Target::on(&work.title)(&quantity, ratio, "×", AtMost(most))]
}

pub fn python(bench: &mut Bench) -> Vec<Target> {
    let text = std::fs::read_to_string(path_from("BENCH_PYTHON")).unwrap();
    let parser = forkline("python", GLR);
    let (modules, left_out): (Vec<_>, Vec<_>) = text
        .split('\0')
        .partition(|module| parser.recognize(module).is_ok());
    eprintln!(
        "python.lark takes {} modules and rejects {}",
        modules.len(),
        left_out.len()
    );
    let sample = inputs::Sample {
        text: modules.join("\0"),
        answer: String::new(),
    };
    let mut work = bench.work("Python's standard library", "python", sample);
    work.answer = bench.ask(&work, TREE_SITTER, true).1;
    against_tree_sitter(bench, &work, "the first trees", 0.25)
}

pub fn toml(bench: &mut Bench) -> Vec<Target> {
    if std::env::var_os("TOML_ABNF").is_none() {
        eprintln!("skipped TOML: set TOML_ABNF to the path of toml.abnf");
        return Vec::new();
    }
    let work = bench.work("TOML by its ABNF, 2 MB", "toml", inputs::toml(2_000_000));
    let [glr, tree, peer] = bench.measure_each(&work, [GLR, TREE, TOML_CRATE]);
    let ratio = bench.compare(&work.title, "the forest", TOML_CRATE, glr.over(peer));
    bench.compare(&work.title, "the first tree", TOML_CRATE, tree.over(peer));
    let target = Target::on(&work.title);
    vec![
        target("time against the toml crate", ratio, "×", AtMost(2.0)),
        target(
            "forest for each byte",
            forest_bytes(&work) / size(&work),
            " B",
            AtMost(10.0),
        ),
    ]
}

pub fn json_abnf(bench: &mut Bench) -> Vec<Target> {
    if std::env::var_os("JSON_ABNF").is_none() {
        eprintln!("skipped JSON's ABNF: set JSON_ABNF to the path of RFC 8259's rules");
        return Vec::new();
    }
    let mut targets = Vec::new();
    for (layout, is_indented, most) in [("tight", false, 2.5), ("indented", true, 12.0)] {
        let sample = inputs::uniform_json(2_000_000, is_indented);
        let title = format!("JSON by its ABNF, {layout}, 2 MB");
        let members = sample.text.matches(':').count().to_string();
        let readings = inputs::Sample {
            text: sample.text.clone(),
            answer: inputs::json_readings(&sample.text),
        };
        let mut work = bench.work(&title, "json-abnf", readings);
        let [glr, count] = bench.measure_each(&work, [GLR, COUNT]);
        work.answer = members;
        bench.measure(&work, TREE);
        let scanned = bench.work(&format!("JSON, {layout}, 2 MB"), "json", sample);
        let lark = bench.measure(&scanned, GLR);
        let target = Target::on(&title);
        targets.extend([
            target("time against json.lark", glr.over(lark), "×", AtMost(most)),
            target(
                "the same, to the count",
                count.over(lark),
                "×",
                AtMost(most),
            ),
        ]);
    }
    targets
}

pub fn scaling(bench: &mut Bench) -> Vec<Target> {
    let small = bench.work("JSON, 2 MB", "json", inputs::json(2_000_000));
    let large = bench.work("JSON, 20 MB", "json", inputs::json(20_000_000));
    let [one, ten] = [&small, &large].map(|work| bench.measure(work, GLR));
    let [quiet_one, quiet_ten] = [&small, &large].map(|work| {
        let figures = bench.fastest_process(&bench.command_line(work, &["--quiet"]));
        bench.record(&work.title, "Forkline --quiet", figures)
    });
    let growth = (quiet_ten.peak - quiet_one.peak) / (size(&large) - size(&small));
    let target = Target::on("JSON, from 2 MB to 20 MB");
    vec![
        target("time", ten.over(one), "×", AtMost(11.0)),
        target("peak memory", ten.peak / one.peak, "×", AtMost(11.0)),
        target(
            "--quiet: memory for each added byte",
            growth,
            " B",
            AtMost(1.1),
        ),
    ]
}
