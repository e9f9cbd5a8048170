//! `--leaves`, in each command that shows trees.

use serde_json::json;

use crate::support::{Folder, Run};

const LARK: &str = r#"
start: [sign] number pair{word}?
!sign: "-"
?number: DIGIT+ | "x" -> unknown
word: "w"*
pair{item}: "(" item "," item ")"
DIGIT: /[0-9]/
"#;
const ABNF: &str = "Pair = Key \"=\" value\nKey = 1*ALPHA\nvalue = *DIGIT\n";

fn run(words: &str) -> Run {
    let folder = Folder::new().file("g.lark", LARK).file("g.abnf", ABNF);
    folder.forkline(words.split(' '))
}

fn tree(words: &str) -> String {
    let text = run(&format!("parse {words} --show tree"))
        .expect_status(0)
        .stdout;
    text.strip_prefix("1 derivation\n\n").unwrap().to_owned()
}

#[test]
fn a_leaf_shows_its_name_and_its_text() {
    let expected = "Pair\n├─ Key \"ab\"\n├─ \"=\"\n└─ value \"\"\n";
    assert_eq!(tree("g.abnf ab= --leaves key,VALUE"), expected);
    assert_eq!(
        tree("g.abnf ab= --leaves Key --leaves value --raw"),
        expected
    );
    assert_eq!(tree("g.abnf ab=1 --leaves pair"), "Pair \"ab=1\"\n");

    let answer = &run("parse g.abnf ab=12 --leaves value --show tree --json").json()[0];
    let value = json!({"symbol": "value", "text": "12", "span": [3, 5]});
    assert_eq!(answer["trees"][0]["children"][2], value);
}

#[test]
fn leaves_come_before_shaping_and_combine_with_placeholders() {
    for like in ["", " --like lark", " --like lark-lalr"] {
        assert_eq!(
            tree(&format!(
                "g.lark 7(w,) --leaves number,pair --placeholders{like}"
            )),
            "start\n├─ None\n├─ number \"7\"\n└─ pair \"(w,)\"\n"
        );
    }
    assert_eq!(tree("g.lark x --leaves number"), "start\n└─ number \"x\"\n");
}

#[test]
fn a_repair_within_a_leaf_is_not_marked() {
    let text = run("parse g.lark 7(w,w?) --recover --leaves pair,number")
        .expect_status(1)
        .stdout;
    assert!(text.ends_with("└─ pair{word} \"(w,w?)\"\n"), "{text}");
}

#[test]
fn counts_and_rule_numbers_stay_as_they_are() {
    let with = run("parse g.abnf ab=1 --leaves key").expect_status(0);
    assert_eq!(with.stdout, run("parse g.abnf ab=1").stdout);
}

#[test]
fn pictures_show_leaves() {
    for words in ["draw tree g.abnf ab=1", "report g.abnf ab=1"] {
        let count = |words: &str| {
            run(words)
                .expect_status(0)
                .stdout
                .matches(">ALPHA<")
                .count()
        };
        assert_eq!(
            count(words) - count(&format!("{words} --leaves key")),
            2,
            "{words}"
        );
    }
    let refused = run("draw forest g.abnf a= --leaves key").expect_status(2);
    assert!(refused.stderr.contains("only for `draw tree`"));
}

#[test]
fn a_name_that_is_no_rule_gets_advice() {
    for (name, advice) in [
        ("nubmer", "did you mean \"number\"?"),
        ("Number", "did you mean \"number\"?"),
        ("unknown", "an alias within the rule \"number\""),
        ("DIGIT", "a terminal"),
        ("sign,", "there is no rule \"\""),
    ] {
        for command in ["parse", "draw tree", "report"] {
            let refused = run(&format!("{command} g.lark 7 --leaves {name}")).expect_status(2);
            assert!(refused.stderr.contains(advice), "{}", refused.stderr);
            assert_eq!(refused.stdout, "");
        }
    }
}
