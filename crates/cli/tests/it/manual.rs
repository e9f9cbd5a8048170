//! Runs the `console` blocks of the README and the manual, and compares what they show.
//!
//! Each page has a scratch folder with a copy of fixtures/, and the example language's page has its
//! files. `$ cat FILE` makes the file if there is none. A command may end in `| head -N`. A line `...`
//! in the output stands for any lines.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;

use crate::support::{Folder, command, repository};

#[test]
fn commands_print_what_the_pages_show() {
    let docs = fs::read_dir(repository().join("docs")).unwrap();
    let mut pages: Vec<_> = docs.map(|entry| entry.unwrap().path()).collect();
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.push(repository().join("README.md"));

    let (mut run, mut faults) = (0, String::new());
    for page in pages {
        let folder = Folder::new();
        copy_folder(
            &repository().join("fixtures"),
            &folder.path().join("fixtures"),
        );
        if page.ends_with("language.md") {
            let example = repository().join("crates/driver/examples/tine");
            for name in ["src", "corpus", "programs"] {
                copy_folder(&example.join(name), &folder.path().join(name));
            }
        }
        for Example { line, shown } in examples(&fs::read_to_string(&page).unwrap()) {
            let printed = execute(&line, &shown, folder.path());
            run += 1;
            if !matches(&shown, &printed) {
                let (page, printed) = (page.display(), printed.join("\n"));
                faults += &format!("\n{page}: $ {line}\nprints\n{printed}\n");
            }
        }
    }
    assert!(run > 0 && faults.is_empty(), "{faults}");
}

#[test]
fn an_ellipsis_stands_for_whole_lines_only() {
    let lines = |text: &str| Vec::from_iter(text.split(' ').map(str::to_owned));
    assert!(matches(&lines("a ... d"), &lines("a b c d")));
    assert!(!matches(&lines("a ... c"), &lines("a b c d")));
    assert!(!matches(&lines("a b"), &lines("a b c")));
}

struct Example {
    line: String,
    shown: Vec<String>,
}

fn examples(page: &str) -> Vec<Example> {
    let (mut examples, mut inside) = (Vec::<Example>::new(), false);
    for line in page.lines() {
        if line.starts_with("```") {
            inside = line == "```console";
        } else if let Some(line) = line.strip_prefix("$ ").filter(|_| inside) {
            examples.push(Example {
                line: line.to_owned(),
                shown: Vec::new(),
            });
        } else if inside {
            let example = examples.last_mut().expect("a block starts with a command");
            if shlex::split(&example.line).is_none() {
                // It ends in a backslash or within quotes.
                example.line += &format!("\n{line}");
            } else {
                example.shown.push(line.trim_end().to_owned());
            }
        }
    }
    examples
}

fn execute(line: &str, shown: &[String], folder: &Path) -> Vec<String> {
    let words = shlex::split(line).unwrap_or_else(|| panic!("bad quoting in {line}"));
    let words: Vec<&str> = words
        .iter()
        .map(String::as_str)
        .filter(|&word| word != "\n")
        .collect();
    let (words, most) = match &words[..] {
        [words @ .., "|", "head", "-n", count] | [words @ .., "|", "head", count] => {
            (words, count.trim_start_matches('-').parse().unwrap())
        }
        words => (words, usize::MAX),
    };
    let args = match words {
        ["forkline", args @ ..] | ["cargo", "run", "--release", "--", args @ ..] => args,
        ["cat", name] => {
            let file = folder.join(name);
            if !file.exists() {
                fs::write(&file, shown.join("\n").trim_end().to_owned() + "\n").unwrap();
            }
            let text = fs::read_to_string(file).unwrap();
            return text.lines().take(most).map(str::to_owned).collect();
        }
        _ => panic!("only forkline and cat can be run, not {line}"),
    };
    // One pipe keeps messages and results in the order that a terminal shows them in.
    let (reader, writer) = std::io::pipe().unwrap();
    let mut child = command(folder)
        .args(args)
        .stdin(Stdio::null())
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    let printed = BufReader::new(reader)
        .lines()
        .take(most)
        .map(Result::unwrap)
        .collect();
    child.wait().unwrap();
    printed
}

fn matches(shown: &[String], printed: &[String]) -> bool {
    match (shown, printed) {
        ([gap, rest @ ..], _) if gap.trim() == "..." => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        ([want, shown @ ..], [got, printed @ ..]) => {
            want == got.trim_end() && matches(shown, printed)
        }
        _ => shown.iter().chain(printed).all(String::is_empty),
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}
