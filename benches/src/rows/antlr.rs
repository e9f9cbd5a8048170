//! Rows against ANTLR's generated Java, from text to tree and from the grammar to the first tree.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::contestants::TREE;
use crate::inputs::{self, Sample};
use crate::measure::{Bench, Figures};
use crate::report::Bound::{AtLeast, AtMost};
use crate::report::Target;
use crate::{in_project, path_from};

const ANTLR: &str = "ANTLR's Java";

/// A grammar of ANTLR's collection.
struct Dialect {
    language: &'static str,
    title: &'static str,
    /// Its files are this and `Lexer.g4` or `Parser.g4`, with `examples` beside them.
    stem: &'static str,
    start: &'static str,
    least_gain: f64,
}

const DIALECTS: [Dialect; 3] = [
    Dialect {
        language: "mysql.g4",
        title: "MySQL's examples",
        stem: "sql/mysql/Positive-Technologies/MySql",
        start: "root",
        least_gain: 20.0,
    },
    Dialect {
        language: "tsql.g4",
        title: "T-SQL's examples",
        stem: "sql/tsql/TSql",
        start: "tsql_file",
        least_gain: 20.0,
    },
    Dialect {
        language: "sqlite.g4",
        title: "SQLite's examples",
        stem: "sql/sqlite/SQLite",
        start: "parse",
        least_gain: 2.0,
    },
];

/// The file with the parser's rules. Each of these grammars starts at its first rule.
pub fn grammar_file(language: &str) -> PathBuf {
    match DIALECTS.iter().find(|dialect| dialect.language == language) {
        Some(dialect) => dialect.file("Parser"),
        None => in_project("fixtures/grammars").join(language),
    }
}

impl Dialect {
    fn file(&self, part: &str) -> PathBuf {
        path_from("ANTLR_GRAMMARS").join(format!("{}{part}.g4", self.stem))
    }

    fn examples(&self) -> Vec<String> {
        let folder = self
            .file("Parser")
            .with_file_name("examples")
            .read_dir()
            .unwrap();
        let mut files = Vec::from_iter(folder.map(|entry| entry.unwrap().path()));
        files.retain(|file| file.extension().is_some_and(|extension| extension == "sql"));
        files.sort();
        let read = |file| {
            std::fs::read_to_string(file)
                .unwrap()
                .replace('\u{feff}', "")
        };
        files.into_iter().map(read).collect()
    }
}

pub fn antlr(bench: &mut Bench) -> Vec<Target> {
    let json = Contest {
        language: "json.g4",
        title: "JSON by an ANTLR grammar, 5 MB",
        files: vec![grammar_file("json.g4")],
        start: "text",
        texts: vec![inputs::json(5_000_000).text],
        first: "[1]".to_owned(),
    };
    let mut targets = json.run(bench, 2.0);
    if std::env::var_os("ANTLR_GRAMMARS").is_none() {
        eprintln!("skipped ANTLR's SQL grammars: set ANTLR_GRAMMARS to a copy of grammars-v4");
        return targets;
    }
    for dialect in DIALECTS {
        let texts = dialect.examples();
        let contest = Contest {
            language: dialect.language,
            title: dialect.title,
            files: vec![dialect.file("Lexer"), dialect.file("Parser")],
            start: dialect.start,
            first: texts[0].clone(),
            texts,
        };
        targets.extend(contest.run(bench, dialect.least_gain));
    }
    targets
}

struct Contest {
    language: &'static str,
    title: &'static str,
    /// The lexer's first.
    files: Vec<PathBuf>,
    start: &'static str,
    texts: Vec<String>,
    /// The input for the first tree.
    first: String,
}

impl Contest {
    fn run(&self, bench: &mut Bench, least_gain: f64) -> Vec<Target> {
        let sample = |text| Sample {
            text,
            answer: String::new(),
        };
        let folder = bench.folder().join(self.language);
        let preparation = self.generate(bench, &folder);
        let mut work = bench.work(self.title, self.language, sample(self.texts.join("\0")));
        let (printed, figures) = bench.process(&self.timed(&folder, &work.file));
        let (nanoseconds, digest) = printed.trim().split_once(' ').unwrap();
        work.answer = digest.to_owned();
        let warm = Some(nanoseconds.parse::<f64>().unwrap() / 1e9);
        // Its process is many rounds, so what stands for a whole one is generating and compiling.
        let theirs = bench.record(
            self.title,
            ANTLR,
            Figures {
                warm,
                cold: preparation,
                ..figures
            },
        );
        let ours = bench.measure(&work, TREE);
        let ratio = bench.compare(self.title, "ANTLR's trees", ANTLR, ours.over(theirs));

        let first = bench.work(self.title, self.language, sample(self.first.clone()));
        let command = bench.command_line(&first, &["--like", "antlr", "--show", "lisp"]);
        let share = bench.fastest_process(&command).cold / preparation;
        let target = Target::on(self.title);
        vec![
            target(
                "speed against ANTLR, warm",
                1.0 / ratio,
                "×",
                AtLeast(least_gain),
            ),
            target(
                "time to the first tree against generating and compiling",
                100.0 * share,
                "%",
                AtMost(5.0),
            ),
        ]
    }

    /// Generates and compiles the parser in `folder`, and gives the seconds that this takes.
    fn generate(&self, bench: &Bench, folder: &Path) -> f64 {
        let (jar, mut tool, mut compiler) = (
            path_from("BENCH_ANTLR"),
            Command::new("java"),
            Command::new("javac"),
        );
        tool.arg("-cp")
            .arg(&jar)
            .args(["org.antlr.v4.Tool", "-encoding", "UTF-8", "-no-listener"]);
        tool.args(["-Xexact-output-dir", "-o"])
            .arg(folder)
            .args(&self.files);
        compiler.args(["-encoding", "UTF-8", "-cp"]).arg(&jar);
        compiler.args(self.classes().map(|class| folder.join(class + ".java")));
        bench.process(&tool).1.cold + bench.process(&compiler).1.cold
    }

    /// Those of the lexer and the parser.
    fn classes(&self) -> [String; 2] {
        let stem = self.files[0].file_stem().unwrap().to_str().unwrap();
        ["Lexer", "Parser"].map(|part| stem.trim_end_matches("Lexer").to_owned() + part)
    }

    fn timed(&self, folder: &Path, input: &Path) -> Command {
        let classpath = std::env::join_paths([&path_from("BENCH_ANTLR"), folder]).unwrap();
        let mut command = Command::new("java");
        command
            .arg("-cp")
            .arg(classpath)
            .arg(in_project("benches/peers/antlr/Timed.java"));
        command.args(self.classes()).arg(self.start).arg(input);
        command
    }
}
