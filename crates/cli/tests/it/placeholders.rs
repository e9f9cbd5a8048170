//! `--placeholders`, in each command that shows shaped trees.

use serde_json::{Value, json};

use crate::support::{Folder, Run};

fn run(rules: &str, words: &str) -> Run {
    let folder = Folder::new().file("g.lark", format!("{rules}\nA: \"a\"\nB: \"b\"\n"));
    folder.forkline(words.split(' '))
}

#[test]
fn text_shows_none_and_json_null() {
    for like in ["", " --like lark", " --like lark-lalr"] {
        let words = format!("parse g.lark b --show tree --placeholders{like}");
        let text = run("start: e B\ne: [A]", &words).expect_status(0).stdout;
        let expected = "start\n├─ e\n│  └─ None\n└─ B \"b\"\n";
        assert!(text.ends_with(expected), "{text}");

        let words = format!("{words} --json");
        let answer = &run("start: [A] B [A A]", &words).json()[0];
        let b = json!({"symbol": "B", "text": "b", "span": [0, 1]});
        assert_eq!(answer["trees"][0]["children"], json!([null, b, null, null]));
        let answer = &run("?start: [A] _B\n_B: /b/", &words).json()[0];
        assert_eq!(answer["trees"], json!([null]));
    }
}

#[test]
fn rule_numbers_and_raw_trees_stay_as_they_are() {
    for words in [
        "parse g.lark b",
        "parse g.lark b --raw",
        "draw tree g.lark b --raw",
    ] {
        let with = run("start: [A] B", &format!("{words} --placeholders")).expect_status(0);
        assert_eq!(with.stdout, run("start: [A] B", words).stdout);
    }
}

#[test]
fn pictures_show_placeholders() {
    for words in ["draw tree g.lark b", "report g.lark b"] {
        let count = |words: &str| {
            run("start: [A A] B", words)
                .stdout
                .matches(">None<")
                .count()
        };
        let with = format!("{words} --placeholders");
        assert_eq!((count(words), count(&with)), (0, 2), "{words}");
    }
    let refused = run("start: [A] B", "draw forest g.lark b --placeholders").expect_status(2);
    assert!(refused.stderr.contains("only for `draw tree`"));
}

#[test]
fn too_many_placeholders_are_a_limit_and_the_json_stays_whole() {
    let words = "parse g.lark b --show tree --placeholders --json --max-expansion 1000";
    let run = run("start: B [((A~49)~49)~49]", words).expect_status(3);
    assert_eq!(run.json()[0]["trees"], json!([]));
    assert_ne!(run.json()[0]["failure"], Value::Null);
}
