//! `--watch`. The tests wait for what the command prints, and never for a time.

use std::fs;
use std::io::{BufRead, BufReader, PipeReader, Read};
use std::process::{Child, Stdio};

use crate::support::{Folder, command};

struct Watcher {
    child: Child,
    output: BufReader<PipeReader>,
}

impl Watcher {
    fn new(folder: &Folder, args: &[&str]) -> Self {
        let (reader, writer) = std::io::pipe().unwrap();
        let mut command = command(folder.path());
        command.args(args).arg("--watch").stdin(Stdio::null());
        command.stdout(writer.try_clone().unwrap()).stderr(writer);
        Self {
            child: command.spawn().unwrap(),
            output: BufReader::new(reader),
        }
    }

    /// What the next run prints.
    fn run(&mut self) -> String {
        let lines = self.output.by_ref().lines().map(Result::unwrap);
        Vec::from_iter(lines.take_while(|line| !line.starts_with("note: watching"))).join("\n")
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

/// As an editor saves: beside the file, and then over it.
fn save(folder: &Folder, name: &str, text: &str) {
    let temporary = folder.path().join(".new");
    fs::write(&temporary, text).unwrap();
    fs::rename(temporary, folder.path().join(name)).unwrap();
}

#[test]
fn parse_runs_again_for_the_grammar_an_import_and_an_input() {
    let folder = Folder::new()
        .file("g.lark", "start: A\n%import .words.A")
        .file("in", "aaa");
    let mut watcher = Watcher::new(&folder, &["parse", "g.lark", "--count", "-f", "in"]);
    assert!(watcher.run().starts_with("error"));
    save(&folder, "words.lark", "A: \"aaa\"");
    assert_eq!(watcher.run(), "1");
    save(&folder, "words.lark", "A: \"a\"");
    assert!(watcher.run().contains("unexpected \"a\""));
    save(
        &folder,
        "g.lark",
        "start: start start | A\n%import .words.A",
    );
    assert!(watcher.run().starts_with('2'));
    save(&folder, "in", "aaaa");
    assert!(watcher.run().starts_with('5'));
}

#[test]
fn check_and_test_run_again() {
    let case = "===\nit\n===\na\n---\n(S a)\n";
    let folder = Folder::new()
        .file("g.cfg", "S -> a")
        .file("corpus/a.txt", case);
    let mut test = Watcher::new(&folder, &["test", "g.cfg", "corpus"]);
    assert_eq!(test.run(), "1 passed, 0 failed");
    save(&folder, "corpus/b.txt", case);
    assert_eq!(test.run(), "2 passed, 0 failed");

    let mut check = Watcher::new(&folder, &["check", "g.cfg", "--json"]);
    assert!(check.run().contains("\"rules\":1"));
    save(&folder, "g.cfg", "S -> a | b");
    assert!(check.run().contains("\"rules\":2"));
}

#[test]
fn standard_input_cannot_be_watched() {
    let run = Folder::new().forkline(["parse", "S -> a", "--watch"]);
    assert!(run.expect_status(2).stderr.contains("standard input"));
}
