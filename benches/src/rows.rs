//! What is measured, and the ratios that Forkline aims for.

use std::path::{Path, PathBuf};
use std::process::Command;

use forkline::Grammar;

use crate::contestants::{
    BEST, BISON_GLR, BISON_LALR, CKY, COUNT, FOLD, FORKLINE, GLR, LALRPOP, LR, RUSTEMO, TOML_CRATE,
    TREE, TREE_SITTER, forkline,
};
use crate::inputs;
use crate::measure::{Bench, Figures, Work};
use crate::path_from;
use crate::report::Bound::{AtLeast, AtMost};
use crate::report::Target;
use crate::results;

type Row = fn(&mut Bench) -> Vec<Target>;

pub const ROWS: [(&str, Row); 18] = [
    ("expression", expression),
    ("json", json),
    ("c", c),
    ("python", python),
    ("toml", toml),
    ("ambiguous", ambiguous),
    ("best", best),
    ("palindrome", palindrome),
    ("sql", sql),
    ("commandtalk", commandtalk),
    ("scaling", scaling),
    ("listing", results::listing),
    ("printing", results::printing),
    ("push", results::push),
    ("look-behind", results::look_behind),
    ("recursion", results::recursion),
    ("recover", results::recover),
    ("generate", results::generate),
];

const JSON_BYTES: usize = 15_000_000;

fn size(work: &Work) -> f64 {
    work.file.metadata().unwrap().len() as f64
}

/// A whole process would hide the forest's growth behind the size of the program.
fn forest_bytes(work: &Work) -> f64 {
    let text = std::fs::read_to_string(&work.file).unwrap();
    let parser = forkline(work.language, GLR);
    parser.parse(&text).unwrap().stats().forest_bytes() as f64
}

fn expression(bench: &mut Bench) -> Vec<Target> {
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

fn json(bench: &mut Bench) -> Vec<Target> {
    let work = bench.work("JSON, 15 MB", "json", inputs::json(JSON_BYTES));
    let parsers = [
        LR,
        GLR,
        TREE,
        FOLD,
        LALRPOP,
        BISON_LALR,
        BISON_GLR,
        TREE_SITTER,
    ];
    let [lr, glr, tree, fold, lalrpop, _, bison, tree_sitter] = bench.measure_each(&work, parsers);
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

fn c(bench: &mut Bench) -> Vec<Target> {
    let work = sqlite(bench);
    let [_, tree, tree_sitter] = bench.measure_each(&work, [GLR, TREE, TREE_SITTER]);
    let ratio = bench.compare(
        &work.title,
        "the first tree",
        TREE_SITTER,
        tree.over(tree_sitter),
    );
    vec![Target::on(&work.title)(
        "time to a tree against tree-sitter",
        ratio,
        "×",
        AtMost(0.5),
    )]
}

fn python(bench: &mut Bench) -> Vec<Target> {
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
    let [tree, tree_sitter] = bench.measure_each(&work, [TREE, TREE_SITTER]);
    let ratio = bench.compare(
        &work.title,
        "the first trees",
        TREE_SITTER,
        tree.over(tree_sitter),
    );
    vec![Target::on(&work.title)(
        "time to trees against tree-sitter",
        ratio,
        "×",
        AtMost(0.25),
    )]
}

fn toml(bench: &mut Bench) -> Vec<Target> {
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

fn best(bench: &mut Bench) -> Vec<Target> {
    const WORDS: usize = 20;
    let Some(folder) = std::env::var_os("TREEBANK") else {
        eprintln!(
            "skipped the treebank: set TREEBANK to a folder with tags.pcfg and sentences.txt"
        );
        return Vec::new();
    };
    let sentences = std::fs::read_to_string(Path::new(&folder).join("sentences.txt")).unwrap();
    let sentence = sentences
        .lines()
        .find(|line| line.split(' ').count() >= WORDS);
    let sample = inputs::Sample {
        text: sentence.expect("a long sentence").to_owned(),
        answer: String::new(),
    };
    let title = format!(
        "A treebank grammar, {} words",
        sample.text.split(' ').count()
    );
    let mut work = bench.work(&title, "treebank", sample);
    work.answer = bench.ask(&work, CKY, true).1;
    let [ours, cky] = bench.measure_each(&work, [BEST, CKY]);
    let ratio = bench.compare(&title, "the best tree", CKY, ours.over(cky));
    vec![Target::on(&title)(
        "time against CKY",
        ratio,
        "×",
        AtMost(20.0),
    )]
}

fn ambiguous(bench: &mut Bench) -> Vec<Target> {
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

fn palindrome(bench: &mut Bench) -> Vec<Target> {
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

fn sql(bench: &mut Bench) -> Vec<Target> {
    let (title, file) = ("PostgreSQL's grammar to a parser", path_from("BENCH_SQL"));
    let (forkline, bison) = ready_parsers(bench, title, "yacc", file.clone(), &file);
    vec![Target::on(title)(
        "speed against Bison",
        bison.cold / forkline.cold,
        "×",
        AtLeast(7.0),
    )]
}

fn commandtalk(bench: &mut Bench) -> Vec<Target> {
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

fn scaling(bench: &mut Bench) -> Vec<Target> {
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
