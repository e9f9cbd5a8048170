//! Rows that have no peer: what a result or a form of grammar costs, against Forkline's own plain case.

use std::collections::HashSet;
use std::process::Command;

use serde_json::Value;

use crate::contestants::{GLR, NO_CLASSES, PUSH, RECOVER};
use crate::inputs::{self, Sample};
use crate::measure::{Bench, Work};
use crate::report::Bound::{AtLeast, AtMost};
use crate::report::Target;

/// The main job: every derivation, through a pipe.
pub fn listing(bench: &mut Bench) -> Vec<Target> {
    let work = bench.work(
        "All derivations of 14 operands",
        "operators",
        inputs::ambiguous("sums", 14),
    );
    let command = bench.command_line(&work, &[]);
    let (printed, _) = bench.process(&command);
    let rules = printed
        .lines()
        .filter_map(|line| line.split_once('#')?.1.split_once(' '));
    let distinct: HashSet<&str> = rules.map(|(_, rules)| rules.trim()).collect();
    assert_eq!(
        distinct.len().to_string(),
        work.answer,
        "the listing is wrong"
    );

    let figures = bench.fastest_process(&command);
    bench.record(&work.title, "forkline parse", figures);
    let rate = distinct.len() as f64 / figures.cold / 1e6;
    vec![Target::on(&work.title)(
        "derivations a second",
        rate,
        "M",
        AtLeast(2.8),
    )]
}

pub fn printing(bench: &mut Bench) -> Vec<Target> {
    let work = bench.work("JSON, 5 MB", "json", inputs::json(5_000_000));
    let options = [&["--count"][..], &["--show", "tree", "--json"]];
    let (printed, _) = bench.process(&bench.command_line(&work, options[1]));
    assert_eq!(
        digest_of(&printed),
        work.answer,
        "the printed tree is wrong"
    );

    let [count, tree] = options.map(|options| {
        let figures = bench.fastest_process(&bench.command_line(&work, options));
        bench.record(
            &work.title,
            &format!("forkline parse {}", options.join(" ")),
            figures,
        )
    });
    vec![Target::on(&work.title)(
        "--show tree --json against --count",
        tree.cold / count.cold,
        "×",
        AtMost(4.0),
    )]
}

fn digest_of(printed: &str) -> String {
    let answer: Value = serde_json::from_str(printed).unwrap();
    let (mut digest, mut open) = (peers::JsonDigest::default(), vec![&answer["trees"][0]]);
    while let Some(node) = open.pop() {
        let offset = |side: usize| node["span"][side].as_u64().unwrap() as usize;
        match node["symbol"].as_str().unwrap() {
            "array" => digest.arrays += 1,
            "object" => digest.objects += 1,
            "member" => {}
            _ => digest.scalar(offset(0), offset(1)),
        }
        open.extend(node["children"].as_array().into_iter().flatten());
    }
    digest.answer()
}

pub fn push(bench: &mut Bench) -> Vec<Target> {
    let work = Work {
        title: "The tokens of SQLite".to_owned(),
        language: "c tokens",
        ..super::sqlite(bench)
    };
    let [whole, pushed] = bench.measure_each(&work, [GLR, PUSH]);
    vec![Target::on(&work.title)(
        "time one at a time against all at once",
        pushed.over(whole),
        "×",
        AtMost(1.5),
    )]
}

pub fn look_behind(bench: &mut Bench) -> Vec<Target> {
    against_plain_json(bench, "JSON, strings with look-behind", "look-behind", 1.3)
}

pub fn noignore(bench: &mut Bench) -> Vec<Target> {
    against_plain_json(bench, "JSON, a rule under %noignore", "noignore", 2.0)
}

/// The time under a variant of JSON's grammar, which should be at `most` so many times the plain one's.
fn against_plain_json(
    bench: &mut Bench,
    title: &'static str,
    language: &'static str,
    most: f64,
) -> Vec<Target> {
    let [plain, variant] = [("JSON, 5 MB", "json"), (title, language)].map(|(title, language)| {
        let work = bench.work(title, language, inputs::json(5_000_000));
        bench.measure(&work, GLR)
    });
    vec![Target::on(title)(
        "time against the plain grammar",
        variant.over(plain),
        "×",
        AtMost(most),
    )]
}

/// A list before a token that also parts its items.
pub fn recursion(bench: &mut Bench) -> Vec<Target> {
    let lists = [("left", 500_000), ("right", 500_000), ("right", 50_000)];
    let [left, right, short] = lists.map(|(side, items)| {
        let sample = inputs::list(items);
        let work = bench.work(&format!("A {side}-recursive list of {items}"), side, sample);
        bench.measure(&work, GLR)
    });
    let target = Target::on("A right-recursive list");
    vec![
        target(
            "time against the left-recursive one",
            right.over(left),
            "×",
            AtMost(3.0),
        ),
        target(
            "time for ten times the items",
            right.over(short),
            "×",
            AtMost(11.0),
        ),
    ]
}

pub fn recover(bench: &mut Bench) -> Vec<Target> {
    let mut broken = inputs::json(5_000_000);
    // A blank in place of a comma leaves every span as it was.
    let middle = broken.text.len() / 2;
    let comma = broken
        .text
        .match_indices(",\n")
        .map(|(at, _)| at)
        .find(|&at| at >= middle)
        .unwrap();
    broken.text.replace_range(comma..=comma, " ");
    let valid = bench.work("JSON, 5 MB", "json", inputs::json(5_000_000));
    let valid = bench.measure(&valid, GLR);
    let work = bench.work("JSON, 5 MB, a comma missing halfway", "json", broken);
    let recovered = bench.measure(&work, RECOVER);
    vec![Target::on(&work.title)(
        "time against a valid parse",
        recovered.over(valid),
        "×",
        AtMost(2.0),
    )]
}

/// Many errors under a grammar in which hundreds of keywords can stand for a name. The input is token names.
pub fn recover_sql(bench: &mut Bench) -> Vec<Target> {
    const MISTAKES: usize = 100;
    const STATEMENTS: [&str; 5] = [
        "SELECT IDENT , IDENT . IDENT FROM IDENT WHERE IDENT = ICONST ORDER BY IDENT ;",
        "INSERT INTO IDENT ( IDENT , IDENT ) VALUES ( ICONST , SCONST ) ;",
        "UPDATE IDENT SET IDENT = IDENT + ICONST WHERE IDENT < ICONST ;",
        "CREATE TABLE IDENT ( IDENT INTEGER PRIMARY KEY , IDENT VARCHAR ( ICONST ) NOT NULL_P ) ;",
        "DELETE_P FROM IDENT WHERE IDENT IN_P ( SELECT IDENT FROM IDENT ) ;",
    ];
    let valid = STATEMENTS.join("\n") + "\n";
    // A bracket too many, at each place of a statement in turn.
    let with_mistake = |number: usize| {
        let mut words = Vec::from_iter(STATEMENTS[number % STATEMENTS.len()].split(' '));
        words.insert(number / STATEMENTS.len() % words.len(), ")");
        format!("{valid}{valid}{}\n", words.join(" "))
    };
    let sample = Sample {
        text: (0..MISTAKES).map(with_mistake).collect(),
        answer: String::new(),
    };
    let mut work = bench.work("100 mistakes under PostgreSQL's grammar", "sql", sample);
    (_, work.answer, _) = bench.ask(&work, NO_CLASSES, true);
    assert!(work.answer.starts_with(&format!("{MISTAKES} ")));
    let [each, classed] = bench.measure_each(&work, [NO_CLASSES, RECOVER]);
    vec![Target::on(&work.title)(
        "speed against trying each terminal",
        each.over(classed),
        "×",
        AtLeast(10.0),
    )]
}

/// Random sentences under a grammar with a terminal that matches nearly anything.
pub fn generate(bench: &mut Bench) -> Vec<Target> {
    const TITLE: &str = "A random sentence with a broad terminal";
    const GRAMMAR: &str = r#"start: (NAME "=" NAME ";")+ ["$" TEXT]
NAME: /[a-z]+/
TEXT: /[^"$]+/
"#;
    let file = bench.folder().join("generated.txt");
    let [short, long] = [20_000, 200_000].map(|tokens| {
        let command = |bench: &Bench, arguments: &[&str]| -> Command {
            let mut command = bench.forkline();
            command.arg(arguments[0]).arg(GRAMMAR).args(&arguments[1..]);
            command
        };
        let generate = command(
            bench,
            &[
                "generate",
                "--random",
                "--length",
                &tokens.to_string(),
                "--json",
            ],
        );
        let sentence: Value = serde_json::from_str(&bench.process(&generate).0).unwrap();
        let text = sentence["text"].as_str().unwrap();
        assert!(text.len() >= tokens / 2, "the sentence is too short");
        std::fs::write(&file, text).unwrap();
        // This fails unless the text is a sentence.
        bench.process(command(bench, &["parse", "--quiet", "-f"]).arg(&file));
        let figures = bench.fastest_process(&generate);
        bench.record(TITLE, &format!("{tokens} tokens"), figures)
    });
    vec![Target::on(TITLE)(
        "time for ten times the tokens",
        long.cold / short.cold,
        "×",
        AtMost(11.0),
    )]
}
