//! `forkline table`, and through it the four formats.

mod augmented;
mod layouts;

use serde_json::json;

use crate::support::{Folder, forkline};

const PALINDROMES: &str = "S -> aSa | bSb | ε";
const ASSIGNMENTS: &str = "S -> L = R | R; L -> * R | id; R -> L";
const HOSTILE: &str = r#"S -> "=1+1" "<b>" "a|b" "_%&" '"' "," 日本"#;

fn table(args: &[&str]) -> String {
    let args = ["table"].iter().chain(args);
    forkline(args).expect_status(0).stdout
}

/// Its lines, each with single spaces between words.
fn squeezed(text: &str) -> Vec<String> {
    let squeeze = |line: &str| Vec::from_iter(line.split_whitespace()).join(" ");
    text.lines().map(squeeze).collect()
}

#[track_caller]
fn assert_has_line(text: &str, line: &str) {
    assert!(squeezed(text).iter().any(|other| other == line), "{text}");
}

#[test]
fn cells_can_be_spelt_as_push_and_reduce() {
    let text = table(&[PALINDROMES, "--cells", "pr"]);
    assert_has_line(&text, "2 │ P/R3 P │ 4");
    assert_has_line(&text, "1 │ ACC │");
}

#[test]
fn wide_characters_stay_aligned_with_and_without_colour() {
    for colour in ["never", "always"] {
        let text = table(&["文 -> 日本語 文 | é", "--color", colour]);
        let text = anstream::adapter::strip_str(&text).to_string();
        let grid = text.lines().filter(|line| line.contains('│'));
        let before_bar = |line: &str| line[..line.rfind('│').unwrap()].to_owned();
        let widths = grid.map(|line| unicode_width::UnicodeWidthStr::width(&*before_bar(line)));
        let widths: Vec<usize> = widths.collect();
        assert_eq!(widths, [widths[0]; 7], "{text}");
    }
}

#[test]
fn a_table_too_wide_to_read_becomes_a_list() {
    let words = Vec::from_iter((0..100).map(|n| format!("word{n}")));
    let grammar = format!("start -> {}", words.join(" | "));
    assert_has_line(&table(&[&grammar]), "2 r1 $end");
    assert!(table(&[&grammar, "--layout", "grid"]).contains("GOTO"));
}

#[test]
fn csv_holds_no_formula() {
    let header = r#"state,'=1+1,<b>,a|b,_%&,"""",",",日本,$end,S"#;
    let text = table(&[HOSTILE, "--format", "csv", "--color", "always"]);
    assert_eq!(text.lines().next(), Some(header));
    assert_eq!(text.lines().nth(1), Some("0,s2,,,,,,,,1"));
}

#[test]
fn markdown_holds_no_markup() {
    let header = r#"| state | =1+1 | &lt;b&gt; | a\|b | \_%&amp; | " | , | 日本 | \$end | S |"#;
    assert_has_line(&table(&[HOSTILE, "--format", "markdown"]), header);
}

#[test]
fn latex_holds_no_command_of_the_grammar() {
    let folder = Folder::new();
    let grammar = r"S -> '\input{x}' _%& 日 | ε";
    let run = folder.forkline(["table", grammar, "-o", "table.tex"]);
    assert_eq!(run.expect_status(0).stdout, "");
    let text = folder.read("table.tex");
    let header =
        r"state & \textbackslash{}input\{x\} & \_\%\& & \glyph{65E5}{日} & \$end & S \\ \hline";
    assert_has_line(&text, header);
    assert!(text.starts_with(r"\documentclass") && text.ends_with("\\end{document}\n"));
}

#[test]
fn items_say_what_precedence_removed() {
    let grammar = "%left +\n%left *\nE -> E + E | E * E | n";
    let text = table(&[grammar, "--items", "--state", "5"]);
    assert_has_line(&text, "State 5, viable prefix E + E");
    assert_has_line(&text, "kernel E → E • + E removed by precedence [+ * $end]");
    assert_has_line(&text, "E → E + E • reduce 1, but not on * [+ * $end]");
}

#[test]
fn json_explains_merges_and_sources() {
    let run = forkline(["table", "S -> CC; C -> cC | d", "--explain", "--json"]);
    let states = run.expect_status(0).json()[0]["states"].clone();
    let merges = states.as_array().unwrap().iter().map(|s| &s["merges"]);
    let dragon_book = json!([[0], [1], [2], [3, 6], [4, 7], [5], [8, 9]]);
    assert_eq!(json!(Vec::from_iter(merges)), dragon_book);
    assert_eq!(states[4]["prefix"], json!(["d"]));
    assert_eq!(
        states[4]["items"][0]["sources"][0],
        json!({"rule": 1, "dot": 0, "state": 0, "spontaneous": true, "lookaheads": ["c", "d"]})
    );
}

#[test]
fn explain_says_what_a_limit_left_out() {
    let run = forkline(["table", ASSIGNMENTS, "--explain", "--max-lr1-states", "5"]);
    let run = run.expect_status(3);
    assert!(run.stderr.contains("left out"));
    assert!(run.stdout.contains("spontaneous") && !run.stdout.contains("merges"));
}

#[test]
fn terminals_of_one_name_keep_apart_in_json() {
    let grammar = "start: N | \"N\"\nN: /[0-9]/";
    let run = forkline(["table", grammar, "--notation", "lark", "--json"]).expect_status(0);
    let expected = json!({"N": ["s2"], "\"N\"": ["s3"]});
    assert_eq!(run.json()[0]["states"][0]["actions"], expected);
}

#[test]
fn impossible_requests_are_refused() {
    let run = forkline(["table", PALINDROMES, "--state", "8"]).expect_status(2);
    assert!(run.stderr.contains("0 to 7"));
    forkline(["table", PALINDROMES, "--explain", "--kind", "slr"]).expect_status(2);
}
