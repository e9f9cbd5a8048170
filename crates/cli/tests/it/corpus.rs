//! `forkline test`.

use serde_json::json;

use crate::support::{Folder, Run};

const GRAMMAR: &str = r#"
?start: sum
?sum: sum "+" sum -> add | "-" N -> negate | "[" [N ("," N)*] "]" -> list | N | TEXT
N: /[0-9]+/
TEXT: /'[^']*'/
%ignore /\s+/
"#;

fn case(name: &str, input: &str, expected: &str) -> String {
    format!("===\n{name}\n===\n{input}\n---\n{expected}\n")
}

fn folder(corpus: impl AsRef<[u8]>) -> Folder {
    Folder::new().file("g.lark", GRAMMAR).file("c.txt", corpus)
}

fn test(folder: &Folder, flags: &[&str]) -> Run {
    folder.forkline(["test", "g.lark", "c.txt"].iter().chain(flags))
}

/// Users keep files like this one, so it must always pass as it is.
const EVERY_FORM: &str = r#"; A comment.
# Another.

==========
a tree,
over two lines
==========

1 + 2

---

; Its layout is free.
(add
  1
  "2")

===
both trees
===
1+2+3
---
(add 1 (add 2 3))
(add (add 1 2) 3)
===
a count
===
1+2+3+4
---
5 derivations
===
a rejection
===
1 +
 +
---
rejected at line 2, column 2
===
any rejection
:error
===
---
===
not yet
:skip
===
?
---
(what)
===
every token
:raw
===
-1
---
(start (sum - 1))
===
the longest line divides
:crlf
===
'
---
\'
-----
"'\r\n---\r\n\\\u{27}"
"#;

#[test]
fn every_form_of_case_passes_with_any_line_ends() {
    for text in [
        EVERY_FORM.to_owned(),
        EVERY_FORM.replace('\n', "\r\n"),
        format!("\u{feff}{EVERY_FORM}"),
    ] {
        let run = test(&folder(text), &[]).expect_status(0);
        let unused =
            "1 rule that no case uses\n  sum → \"[\" (N (\",\" N)*)? \"]\"  (rule 4, line 3)";
        assert_eq!(
            run.stdout,
            format!("skipped c.txt:44: not yet\n\n{unused}\n\n7 passed, 0 failed, 1 skipped\n")
        );
    }
}

#[test]
fn a_suffix_lets_an_input_hold_the_lines_of_the_format() {
    let corpus = "===|\nrules\n===|\n'\n===\n----'\n---|\n\"'\\n===\\n----'\"\n";
    test(&folder(corpus), &[]).expect_status(0);
}

#[test]
fn each_difference_fails_and_shows() {
    let cases = [
        ("1+2", "(add 1 3)", "- (add 1 3)\n+ (add 1 2)\n"),
        (
            "1+2+3",
            "(add 1 (add 2 3))",
            "  (add 1 (add 2 3))\n+ (add (add 1 2) 3)\n",
        ),
        ("1+2+3+4", "(add 1 2)", "- (add 1 2)\n+ 5 derivations\n"),
        ("1", "2 derivations", "- 2 derivations\n+ 1 derivation\n"),
        ("1", "rejected", "- rejected\n+ \"1\"\n"),
        ("1", "", "+ \"1\"\n"),
        (
            "1\n2",
            "\"1\"",
            "+ rejected at line 2, column 1\nerror: unexpected \"2\"\n --> c.txt:5:1\n",
        ),
    ];
    for (input, expected, shown) in cases {
        let run = test(&folder(case("one", input, expected)), &[]).expect_status(1);
        assert!(
            run.stdout.starts_with("failed c.txt:2: one\n"),
            "{}",
            run.stdout
        );
        assert!(run.stdout.contains(shown), "{}", run.stdout);
    }
}

#[test]
fn an_update_changes_only_expectations_that_differ() {
    let corpus = |[tree, new, count, rejection]: [&str; 4]| {
        let cases = [
            case("holds", "1+2", "( add 1\n 2 )"),
            case("tree", "-1", &format!("\n; above\n{tree}\n# below\n")),
            format!("===\nnew\n===\n'a b'\n---{new}\n"),
            case("count", "1+2+3", count),
            case("rejection", "+", rejection),
        ];
        format!("\u{feff}; first\n{}", cases.concat()).replace('\n', "\r\n")
    };
    let folder = folder(corpus([
        "(old\n; within\n1)",
        "",
        "1 derivation",
        "rejected at line 9, column 9",
    ]));
    let run = test(&folder, &["--update"]).expect_status(0);
    assert!(
        run.stdout.ends_with("1 passed, 0 failed, 4 updated\n"),
        "{}",
        run.stdout
    );
    let updated = [
        "; within\n(negate 1)",
        "\n\n\"'a b'\"",
        "2 derivations",
        "rejected at line 1, column 1",
    ];
    assert_eq!(folder.read("c.txt"), corpus(updated));
    test(&folder, &[]).expect_status(0);
}

#[test]
fn an_update_loses_neither_a_tree_nor_a_file() {
    let wrong = case("wrong", "1", "(x)");
    let files: [(Vec<u8>, i32); 4] = [
        (case("rejected now", "1 +", "(add 1 2)").into(), 1),
        (case("accepted now\n:error", "1", "").into(), 1),
        (format!("{wrong}{}", case("malformed", "1", "(x")).into(), 2),
        ([b"; caf\xe9\n", wrong.as_bytes()].concat(), 2),
    ];
    for (bytes, status) in files {
        let folder = folder(&bytes);
        test(&folder, &["--update"]).expect_status(status);
        assert_eq!(std::fs::read(folder.path().join("c.txt")).unwrap(), bytes);
    }
}

#[test]
fn whatever_an_update_writes_reads_back() {
    let deep = format!("{}x{}", "(".repeat(3000), ")".repeat(3000));
    let odd = r#"; # --- === "a\ é́ rejected 2 derivations"#;
    let inputs = [
        &deep,
        &format!("({})", [odd; 4].join(" ")),
        "rejected",
        "\u{1}",
    ];
    let corpus = String::from_iter(inputs.map(|input| case("it", input, "")));
    let grammar = "?start: /[^ ()]+/ | list\nlist: \"(\" start* \")\"\n%ignore \" \"";
    let folder = folder(corpus).file("g.lark", grammar);
    test(&folder, &["-u"]).expect_status(0);
    assert_eq!(
        test(&folder, &[]).expect_status(0).stdout,
        "4 passed, 0 failed\n"
    );
    assert!(folder.read("c.txt").len() < 100 * deep.len());
}

#[test]
fn a_malformed_file_is_an_error_with_its_place() {
    let faults = [
        (
            "== \nname\n".to_owned(),
            "expected a case or a comment",
            "1:1",
        ),
        (
            "===\nname\n1\n---\n1\n".to_owned(),
            "no second line of ===",
            "1:1",
        ),
        ("===\nname\n===\n1\n".to_owned(), "no line of ---", "2:1"),
        (case("", "1", "1"), "has no name", "1:1"),
        (case("a\n:skp", "1", "1"), "no attribute :skp", "3:1"),
        (case("a\n:error", "1", "(x)"), "only a rejection", "2:1"),
        (case("a", "1", "(a (b)"), "never closed", "6:1"),
        (case("a", "1", "(a))"), "closes nothing", "6:4"),
        (case("a", "1", "(a) ; why"), "in no tree", "6:5"),
        (case("a", "1", "(a)\n// why"), "in no tree", "7:1"),
        (case("a", "1", "2 derivations # why"), "in no tree", "6:1"),
        (case("a", "1", "(a \"b)"), "does not end", "6:4"),
        (case("a", "1", r#""\u{d800}""#), "unknown escape", "6:2"),
        (
            case("a", "1", "rejected here"),
            "expected `rejected`",
            "6:1",
        ),
    ];
    for (corpus, words, place) in faults {
        let said = test(&folder(corpus), &[]).expect_status(2).stderr;
        assert!(
            said.contains(words) && said.contains(&format!("c.txt:{place}\n")),
            "{said}"
        );
    }
    test(&folder("; nothing\n"), &[]).expect_status(2);
    test(&folder(EVERY_FORM), &["--filter", "nothing"]).expect_status(2);
}

#[test]
fn a_folder_is_searched_and_one_bad_file_stops_no_other() {
    let one = case("one", "1", "1");
    let folder = (folder("bad")
        .file("more/a.corpus", &one)
        .file("more/deeper/b.txt", &one))
    .file("more/README.md", "Notes\n=====\n")
    .file("more/b.txt~", "bad");
    let lines = folder
        .forkline(["test", "g.lark", ".", "--json"])
        .expect_status(2)
        .json();
    assert_eq!(lines[1]["file"], "./more/deeper/b.txt");
    assert_eq!(
        lines[2],
        json!({"passed": 2, "failed": 0, "updated": 0, "skipped": 0, "unused_rules": null})
    );
}

#[cfg(unix)]
#[test]
fn a_broken_link_stops_no_file_and_an_editors_lock_is_left_out() {
    let folder = folder(case("one", "1", "1"));
    for (link, status) in [(".#c.txt", 0), ("b.txt", 2)] {
        std::os::unix::fs::symlink("nowhere", folder.path().join(link)).unwrap();
        let run = folder.forkline(["test", "g.lark", ".", "--json"]);
        assert_eq!(run.expect_status(status).json()[1]["passed"], 1);
    }
}

#[test]
fn a_rule_is_used_if_any_reading_has_it() {
    let folder = Folder::new().file("c.txt", case("loop", "a", "infinitely many derivations"));
    let run = folder.forkline([
        "test",
        "S -> S | A | B | c; A -> a; B -> a",
        "c.txt",
        "--json",
    ]);
    assert_eq!(run.expect_status(0).json()[1]["unused_rules"], json!([4]));
}
