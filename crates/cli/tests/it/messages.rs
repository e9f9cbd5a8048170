//! Rejections, near misses and limits, as the user reads them.

use crate::support::{Folder, forkline, forkline_fed};

#[track_caller]
fn assert_says(args: &[&str], status: i32, words: &str) {
    let said = forkline(args).expect_status(status).stderr;
    assert!(said.contains(words), "{said}");
}

#[test]
fn a_huge_line_is_clipped_and_keeps_its_column() {
    let text = "a".repeat(100_000) + "b" + &"a".repeat(100_000);
    let said = forkline_fed(["parse", "S -> Sa | a | b"], text)
        .expect_status(1)
        .stderr;
    let (before, after, indent) = ("a".repeat(60), "a".repeat(30), " ".repeat(61));
    assert_eq!(
        said,
        format!(
            "error: unexpected \"b\"\n --> stdin:1:100001\n  |\n1 | …{before}b{after}…\n  | {indent}^ expected \"a\" or end of input\n"
        )
    );
}

#[test]
fn a_long_expected_list_is_shortened_in_text_only() {
    let words: Vec<String> = (0..30).map(|number| format!("'w{number}'")).collect();
    let grammar = format!("S -> {}", words.join(" | "));
    assert_says(&["parse", &grammar, ""], 1, "\"w9\" or 20 more");
    let answer = forkline(["parse", &grammar, "", "--json"]).json().remove(0);
    assert_eq!(answer["error"]["expected"].as_array().unwrap().len(), 30);
}

#[test]
fn hints_name_the_change_that_gets_an_input_accepted() {
    assert_says(
        &["parse", "%nonassoc <\nE -> E < E | n", "n < n < n"],
        1,
        "--no-precedence accepts",
    );
    assert_says(
        &["parse", "start: A A\nA: /a+/\n", "aa"],
        1,
        "--lexer all accepts",
    );
    assert_says(
        &["parse", "fixtures/grammars/url.abnf", "http://a/b\n"],
        1,
        "the newline that ends the input",
    );
    assert_says(
        &["parse", "start: \"a\" \"\\n\" \"b\"\n", "a\r\nb"],
        1,
        "accepted with LF",
    );
    assert_says(
        &["parse", "fixtures/grammars/json.lark", "[1,\u{a0}2]"],
        1,
        "U+00A0, no-break space",
    );
    assert_says(
        &["parse", "fixtures/grammars/json.lark", "[ture]"],
        1,
        "did you mean \"true\"?",
    );
}

#[test]
fn misplaced_arguments_get_help() {
    assert_says(
        &["parse", "fixtures/grammars/jsn.lark", "1"],
        2,
        "did you mean fixtures/grammars/json.lark?",
    );
    assert_says(
        &["parse", "ab", "S -> a b"],
        2,
        "the grammar comes before the input",
    );
    let (grammar, input) = ("fixtures/grammars/json.lark", "fixtures/inputs/json.json");
    assert_says(
        &["parse", input, "-f", grammar],
        2,
        "the grammar comes before the input",
    );
    assert_says(
        &["parse", grammar, input],
        1,
        "write -f fixtures/inputs/json.json",
    );
    assert_says(&["parse", grammar, "1", "--cuont"], 2, "--count");
}

#[test]
fn text_may_start_with_a_minus() {
    for text in ["-n", "- n", "-(-n)", "--(n)"] {
        let run = forkline(["parse", "E -> - E | ( E ) | n", text, "--count"]);
        assert_eq!(run.expect_status(0).stdout, "1\n");
    }
}

#[test]
fn control_characters_never_come_out_raw() {
    let grammar = "start: ANY\nANY: /[^x]+/\n";
    for text in ["\x1b[2J\u{9b}\x07\u{202e}", "\x1b[2J\u{9b}x\x07"] {
        for flags in [
            &[][..],
            &["--show", "tree"],
            &["--show", "tree", "--json"],
            &["--recover"],
        ] {
            let run = forkline(["parse", grammar, text].iter().chain(flags));
            let printed = run.stdout + &run.stderr;
            assert!(
                !printed.contains(['\x1b', '\u{9b}', '\x07', '\u{202e}']),
                "{printed:?}"
            );
        }
    }
}

#[test]
fn limits_name_themselves_and_the_way_out() {
    assert_says(
        &[
            "parse",
            "S -> SS | b",
            &"b".repeat(300),
            "--max-memory",
            "1M",
        ],
        3,
        "the limit on memory is 1M",
    );
    assert_says(
        &["parse", "S -> SS | b", "bbb", "--max-input-size", "2"],
        3,
        "--max-input-size",
    );
    assert_says(
        &["parse", "start: \"a\"~20000\n", "a"],
        3,
        "--max-repetition",
    );
    assert_says(
        &[
            "parse",
            "S -> aSb | c",
            "c",
            "--kind",
            "lr1",
            "--max-lr1-states",
            "3",
        ],
        3,
        "--kind lalr",
    );
    assert_says(
        &["parse", "S -> a", "a", "--max-memory", "lots"],
        2,
        "such as 4096, 200M or 1.5G",
    );
}

#[test]
fn json_stays_whole_when_a_limit_cuts_the_listing() {
    let args = [
        "parse",
        "S -> SS | ε",
        "",
        "--unroll",
        "40",
        "--max-expansion",
        "1000",
        "--json",
    ];
    let answer = forkline(args).expect_status(3).json().remove(0);
    assert!(answer["truncated"] == true && answer["failure"].is_string());
}

#[cfg(target_os = "linux")]
#[test]
fn a_small_address_space_gives_a_refusal_not_an_abort() {
    use crate::support::{BINARY, Run};
    let confined = |args: &[&str]| {
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-c", "ulimit -v 90000; exec \"$@\"", "sh", BINARY])
            .args(args);
        Run::of(&mut shell, b"").expect_status(3).stderr
    };
    assert!(
        confined(&["parse", "S -> SS | b", &"b".repeat(2000), "--count"]).contains("--max-memory")
    );
    assert!(confined(&["parse", "S -> b", "-f", "/dev/zero"]).contains("limit on memory"));
}

#[test]
fn a_failure_leaves_the_output_file_as_it_was() {
    let folder = Folder::new().file("tree.svg", "earlier");
    folder
        .forkline(["draw", "tree", "S -> a", "b", "-o", "tree.svg"])
        .expect_status(1);
    assert_eq!(folder.read("tree.svg"), "earlier");
    folder
        .forkline(["draw", "tree", "S -> a", "a", "-o", "tree.svg"])
        .expect_status(0);
    assert!(folder.read("tree.svg").contains("<svg"));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn an_early_end_points_at_the_last_line_with_text() {
    assert_says(
        &["parse", "S -> a b c", "a b\n"],
        1,
        "1 | a b\n  |    ^ expected \"c\"",
    );
}

#[test]
fn a_decomposed_accent_is_named() {
    assert_says(&["parse", "S -> le café", "le cafe\u{301}"], 1, "U+0301");
}

#[test]
fn faults_of_indentation_are_named() {
    const BLOCKS: &str = r#"start: line+
line: "a" _NL | "a" ":" _NL _INDENT line+ _DEDENT
_NL: /\n */
%declare _INDENT _DEDENT"#;
    assert_says(&["parse", BLOCKS, "a:\n a\n"], 1, "--indent supplies");
    assert_says(
        &["parse", BLOCKS, "a:\n a", "--indent"],
        1,
        "accepted with a newline at its end",
    );
    let between = ["parse", BLOCKS, "a:\n  a\n a\n", "--indent", "--recover"];
    assert_says(&between[..4], 1, "^ no open block starts at this column");
    assert_says(&between, 1, "repaired by ignoring the indentation");
    assert!(!forkline(&between[..4]).stderr.contains("--lexer"));
}

#[test]
fn epsilon_as_input_gets_the_spelling_of_the_empty_input() {
    assert_says(&["parse", "S -> aSb | ε", "ε"], 1, "it is written ''");
}

#[test]
fn real_text_for_a_yacc_grammar_points_at_the_terminals_flag() {
    assert_says(
        &["parse", "%token NUM\n%%\ns: NUM;", "12"],
        1,
        "--terminals FILE",
    );
}
