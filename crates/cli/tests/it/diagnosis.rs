//! `generate`, `ambiguity` and `check --explain`.

use serde_json::{Value, json};

use crate::support::{Folder, forkline, forkline_fed};

const PALINDROMES: &str = "S -> aSa | bSb | ε";

#[test]
fn generate_lists_the_shortest_first() {
    let run = forkline(["generate", PALINDROMES, "--limit", "5", "--json"]).expect_status(0);
    let sentences: Value = run
        .json()
        .iter()
        .map(|line| line["sentence"].clone())
        .collect();
    let expected = json!([
        [],
        ["a", "a"],
        ["b", "b"],
        ["a", "a", "a", "a"],
        ["a", "b", "b", "a"]
    ]);
    assert_eq!(sentences, expected);
}

#[test]
fn generate_says_when_there_are_more() {
    let endless = forkline(["generate", PALINDROMES]).expect_status(0);
    assert_eq!(endless.stdout.lines().count(), 20);
    assert!(endless.stderr.contains("--limit"));
    let finite = forkline(["generate", "S -> a | b"]).expect_status(0);
    assert_eq!((&*finite.stdout, &*finite.stderr), ("a\nb\n", ""));
}

#[test]
fn generated_text_can_be_piped_to_parse() {
    let grammar = "fixtures/grammars/json.lark";
    for mode in [
        &["--cover"][..],
        &["--random", "--length", "200", "--limit", "3"],
    ] {
        let text = forkline([&["generate", grammar], mode].concat())
            .expect_status(0)
            .stdout;
        assert!(text.len() > 20);
        forkline_fed(["parse", grammar, "--lines", "--quiet"], text).expect_status(0);
    }
}

#[test]
fn ambiguity_answers_in_json_and_by_its_status() {
    let found = &forkline(["ambiguity", "S -> A | B; A -> a; B -> a", "--json"])
        .expect_status(1)
        .json()[0];
    assert_eq!(
        (&found["ambiguous"], &found["sentence"]),
        (&json!(true), &json!(["a"]))
    );
    assert_eq!(found["derivations"], json!([[1, 3], [2, 4]]));
    let proved = forkline(["ambiguity", "S -> aSb | ε", "--json"]).expect_status(0);
    assert_eq!(
        proved.json(),
        [json!({"ambiguous": false, "proof": "lalr"})]
    );
    let open =
        forkline(["ambiguity", PALINDROMES, "--max-length", "10", "--json"]).expect_status(0);
    assert_eq!(open.json(), [json!({"ambiguous": null, "searched": 10})]);
}

#[test]
fn a_length_that_was_not_reached_does_not_pass() {
    let run = forkline([
        "ambiguity",
        PALINDROMES,
        "--max-length",
        "90",
        "--steps",
        "5000",
    ]);
    assert!(run.expect_status(3).stderr.contains("--steps"));
}

#[test]
fn terminals_that_overlap_get_a_note() {
    let grammar = "start: A | B B\nA: /[a-c]/\nB: /[a-z]/";
    let run = forkline(["ambiguity", grammar, "--json"]).expect_status(0);
    assert!(run.stderr.contains("A and B both match"), "{}", run.stderr);
    assert_eq!(run.json()[0]["overlap"], json!(["A", "B"]));
}

#[test]
fn a_text_with_two_cuts_is_an_ambiguity() {
    let grammar = r#"word = "ab" / "a" "b""#;
    let found = &forkline(["ambiguity", grammar, "--json"])
        .expect_status(1)
        .json()[0];
    assert_eq!(found["derivations"], json!([[1], [2]]));
    assert_eq!(found["cuts"], json!([["ab"], ["a", "b"]]));
    let run = forkline(["ambiguity", "id = 1*ALPHA / 1*HEXDIG"]).expect_status(1);
    assert!(
        run.stdout.contains("two readings as tokens"),
        "{}",
        run.stdout
    );
}

#[test]
fn suggestions_that_share_a_terminal_agree() {
    let check = [
        "check",
        "E -> E + E | E * E | ! E | n",
        "--explain",
        "--json",
    ];
    let causes = forkline(check).json()[0]["explanations"].take();
    let lines = json!(["%left '+'", "%left '*'", "%right '!'"]);
    for cause in 0..3 {
        assert_eq!(causes[cause]["suggestion"]["lines"], lines);
    }
}

/// Follows the first suggestion until there are none, and gives the conflicts that are left.
fn follow_suggestions(name: &str, rules: &str, prec_after: &str) -> Value {
    let (mut declarations, mut rules) = (String::new(), rules.to_owned());
    for _ in 0..8 {
        let folder = Folder::new().file(name, format!("{declarations}{rules}"));
        let check = folder
            .forkline(["check", name, "--explain", "--json"])
            .expect_status(0)
            .json()
            .remove(0);
        let Value::Array(lines) = &check["explanations"][0]["suggestion"]["lines"] else {
            return check["conflicts"].clone();
        };
        for line in lines {
            declarations += &format!("{}\n", line.as_str().unwrap());
        }
        if let Some(terminal) = check["explanations"][0]["suggestion"]["prec"]["terminal"].as_str()
        {
            rules = rules.replace(prec_after, &format!("{prec_after} %prec {terminal}"));
        }
    }
    panic!("the suggestions do not end:\n{declarations}");
}

#[test]
fn suggested_precedence_settles_the_conflicts() {
    for (name, rules, prec_after) in [
        ("g.cfg", "E -> E + E | E * E | - E | n", ""),
        ("g.cfg", "S -> if c then S | if c then S else S | go", ""),
        ("g.cfg", "E -> E O E | n\nO -> + | *", "E O E"),
        (
            "g.y",
            "%token IF ELSE N LE \"<=\"\n%%\ne : e '+' e | e \"<=\" e | IF e ':' e | IF e ':' e ELSE e | N ;",
            "",
        ),
        (
            "g.lark",
            "start: e\ne: e \"+\" e | e TIMES e | \"n\"\nTIMES: \"*\"",
            "",
        ),
        ("g.lark", "start: s\ns: \"if\" s [\"else\" s] | \"go\"", ""),
    ] {
        let left = follow_suggestions(name, rules, prec_after);
        assert_eq!(
            left,
            json!({"shift_reduce": 0, "reduce_reduce": 0}),
            "{rules}"
        );
    }
}

#[test]
fn explanations_hold_items_lines_and_input() {
    let grammar = "S -> L = R | R\nL -> * R | id\nR -> L";
    let check = &forkline(["check", grammar, "--kind", "slr", "--explain", "--json"])
        .expect_status(0)
        .json()[0];
    let cause = &check["explanations"][0];
    assert_eq!(cause["reduce"], json!([{"rule": 5, "dot": 1, "line": 3}]));
    assert_eq!(cause["shift"], json!([{"rule": 1, "dot": 1, "line": 1}]));
    assert_eq!(cause["input"], json!(["id"]));
    assert_eq!(
        (&cause["verdict"], &cause["kind"]),
        (&json!("artefact"), &json!("lalr"))
    );
}

fn explained(name: &str, grammar: &str, flags: &[&str]) -> crate::support::Run {
    let args = ["check", name, "--explain"];
    let folder = Folder::new().file(name, grammar);
    folder.forkline(args.iter().chain(flags)).expect_status(0)
}

#[test]
fn suggestions_follow_convention_whatever_the_order_of_the_rules() {
    let lines = |name, grammar| {
        explained(name, grammar, &["--json"]).json()[0]["explanations"][0]["suggestion"]["lines"]
            .take()
    };
    assert_eq!(
        lines(
            "g.cfg",
            "E -> E ^ E | E * E | E + E | E - E | E / E | E < E | n"
        ),
        json!(["%left '<'", "%left '+' '-'", "%left '*' '/'", "%right '^'"])
    );
    assert_eq!(
        lines(
            "g.y",
            "%token TIMES MINUS AND OR N\n%%\ne: e TIMES e | e MINUS e | e AND e | e OR e | N;"
        ),
        json!(["%left OR", "%left AND", "%left MINUS", "%left TIMES"])
    );
}

#[test]
fn a_suggestion_finds_its_place_among_the_declared_levels() {
    let grammar = "%left *\nE -> E * E | E - E | E / E | n";
    let suggestion =
        &explained("g.cfg", grammar, &["--json"]).json()[0]["explanations"][0]["suggestion"];
    assert_eq!(suggestion["lines"], json!(["%left '-'", "%left '/'"]));
    assert_eq!(
        suggestion["placements"],
        json!([{"before": "'*'"}, {"with": "'*'"}])
    );
}

#[test]
fn a_suggestion_is_said_once_and_a_sign_gets_a_level_of_its_own() {
    let said = explained("g.cfg", "E -> E * E | E - E | E + E | - E | n", &[]).stdout;
    assert_eq!(said.matches("%left '*'").count(), 1, "{said}");
    assert_eq!(said.matches("under cause 1").count(), 3, "{said}");
    assert!(said.contains("and end rule 4 with %prec '*'"), "{said}");
}

#[test]
fn an_unknown_verdict_does_not_reassure() {
    // Ambiguous only on `x` and 64 letters.
    let grammar =
        "S -> A R | B T\nA -> x\nB -> x\nR -> a R | a\nT -> U U U U\nU -> V V V V\nV -> a a a a";
    let said = explained("g.cfg", grammar, &["--steps", "100"]).stdout;
    assert!(
        said.contains("a longer sentence may have one") && !said.contains("settles"),
        "{said}"
    );
}

#[test]
fn items_show_as_their_rules_are_written() {
    let said = explained(
        "g.lark",
        "start: stmt\nstmt: \"if\" stmt [\"else\" stmt] | \"go\"",
        &[],
    )
    .stdout;
    assert!(
        said.contains(r#"reduce  stmt → "if" stmt • ("else" stmt)?  (rule 2, line 2)"#),
        "{said}"
    );
    assert!(
        said.contains(r#"shift   stmt → "if" stmt (• "else" stmt)?  (rule 2, line 2)"#),
        "{said}"
    );

    let said = explained("g.lark", "start: e\ne: \"!\" e (\",\" e)* | \"n\"", &[]).stdout;
    let causes = said.split_once("Cause 1").unwrap().1;
    assert!(
        causes.contains(r#"shift   e → "!" e (• "," e)*  (rule 2"#),
        "{said}"
    );
    assert!(
        causes.contains(r#"reduce  e → "!" e ("," e •)*  (rule 2"#),
        "{said}"
    );
    assert!(!causes.contains("e.1") && !causes.contains("e.2"), "{said}");
}

#[test]
fn a_blank_within_an_inferred_token_names_the_way_out() {
    let grammar = "moves ::= move (',' move)*\nmove ::= [NS] steps\nsteps ::= [0-9]+";
    let folder = Folder::new().file("g.ebnf", grammar);
    let parse = |flag, text| folder.forkline(["parse", "g.ebnf", flag, text]);
    let rejected = parse("--skip-blanks", "N 10, S 2").expect_status(1);
    assert!(rejected.stderr.contains("--token-rules"));
    parse("--token-rules=steps", "N 10, S 2").expect_status(0);
    let rejected = parse("--skip-blanks", "N10 S2 S3").expect_status(1);
    assert!(!rejected.stderr.contains("--token-rules"));
}
