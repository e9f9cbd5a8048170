//! `--like` and `--priorities` in the commands other than `parse`.

use serde_json::{Value, json};

use crate::support::{Folder, Run};

const LOSSY: &str = "%%\ns: a 'x' 'y' | b 'x' 'z'; a: 'n'; b: 'n';";
const DANGLING: &str = "%expect 1\n%%\ns: 'i' s | 'i' s 'e' s | 'x';";
/// `x` is settled, and `x y z` is a tie.
const DPREC: &str =
    "%glr-parser\n%%\ns: a %dprec 2 | b %dprec 1 | a 'y' 'z' | b 'y' 'z'; a: 'x'; b: 'x';";
const RANKED: &str = "start: (a | b)+\na.2: \"x\"\nb: \"x\"\n";

/// Runs a command line in which `G` stands for the grammar.
fn run(grammar: &str, line: &str) -> Run {
    let name = if grammar.contains("%%") {
        "g.y"
    } else {
        "g.lark"
    };
    let args = line
        .split(' ')
        .map(|arg| if arg == "G" { name } else { arg });
    Folder::new().file(name, grammar).forkline(args)
}

fn json(grammar: &str, line: &str, status: i32) -> Value {
    run(grammar, &format!("{line} --json"))
        .expect_status(status)
        .json()
        .remove(0)
}

#[test]
fn check_names_a_lost_sentence() {
    let one = &json(LOSSY, "check G --like bison", 0)["like"]["settled"][0];
    assert_eq!(one["sentence"], json!(["n", "x", "z"]));
    assert_eq!([&one["kept"], &one["dropped"], &one["at"]], [3, 4, 1]);
    assert_eq!(one["reason"], "order");
    assert!(json(LOSSY, "check G", 0).get("like").is_none());
    run(LOSSY, "check G --steps 5").expect_status(2);

    let ranked = "start: a \"x\" \"y\" | b \"x\" \"z\"\na: \"n\"\nb.2: \"n\"\n";
    let one = &json(ranked, "check G --like lark-lalr", 0)["like"]["settled"][0];
    assert_eq!([&one["reason"], &one["text"]], ["priority", "nxy"]);
    let refused = run(
        &ranked.replace(".2", ""),
        "check G --like lark-lalr --explain",
    );
    assert!(refused.expect_status(2).stderr.contains("reduce/reduce"));
}

#[test]
fn check_speaks_of_the_conflicts_before_the_choices() {
    let run = run(
        DANGLING,
        "check G --like bison --explain --classes --steps 20000 --json",
    );
    assert_eq!(run.stderr, "");
    let object = &run.json()[0];
    assert_eq!(object["classes"]["lalr"], false);
    assert_eq!(object["explanations"][0]["verdict"], "ambiguous");
    let one = &object["like"]["settled"][0];
    assert_ne!(one["loses"], true);
    assert_eq!(one["ambiguity"]["text"], "i i x e x");
}

#[test]
fn check_says_where_nothing_is_settled_in_the_table() {
    for (grammar, tool) in [(RANKED, "lark"), (DPREC, "bison")] {
        let run = run(grammar, &format!("check G --like {tool}")).expect_status(0);
        assert!(run.stdout.contains("settles no conflict in the table"));
    }
}

#[test]
fn check_names_a_text_that_the_lexer_loses() {
    let grammar = "start: INT \"..\" INT | FLOAT\nINT: \"1\"\nFLOAT: /1\\.1?/\n%ignore \" \"\n";
    let object = json(grammar, "check G --like lark-lalr", 0);
    assert_eq!(object["like"]["lexer_loses"]["text"], "1..1");
}

#[test]
fn check_warns_of_priorities_of_terminals() {
    let grammar = "start: (A | B)+\nA.2: \"a\"\nB: /a+/\n";
    assert!(run(grammar, "check G").stderr.contains("outranks"));
}

#[test]
fn a_settled_ambiguity_does_not_fail() {
    json(RANKED, "ambiguity G", 1);
    assert_eq!(
        json(RANKED, "ambiguity G --like lark --all", 0)["proof"],
        "choice"
    );
    assert_eq!(
        json(RANKED, "ambiguity G --like lark-lalr", 0)["proof"],
        "lalr"
    );
    assert_eq!(
        json(DANGLING, "ambiguity G --like bison", 0)["proof"],
        "lalr"
    );
    let bounded = json(RANKED, "ambiguity G --priorities --max-length 6 --all", 0);
    assert_eq!(
        bounded,
        json!({"ambiguous": null, "searched": 6, "all": []})
    );
    json(
        RANKED,
        "ambiguity G --priorities --max-length 600 --steps 2000",
        3,
    );
}

#[test]
fn a_tie_fails_behind_a_settled_ambiguity() {
    for flags in ["--like bison", "--priorities", "--like bison --all"] {
        let object = json(DPREC, &format!("ambiguity G {flags}"), 1);
        assert_eq!(object["text"], "x y z");
    }
    json(DPREC, "ambiguity G --like bison --max-length 2", 0);
}

#[test]
fn priorities_settle_a_text_that_is_cut_in_two_ways() {
    let grammar = "start: a | b\na.2: /x/\nb: /[x]/\n";
    json(grammar, "ambiguity G", 1);
    json(grammar, "ambiguity G --priorities", 0);
    json(grammar, "ambiguity G --like lark", 0);
    json(&grammar.replace(".2", ""), "ambiguity G --priorities", 1);
}

#[test]
fn draw_heeds_the_choice() {
    assert!(run(RANKED, "draw tree G x").stderr.contains("--like lark"));
    for flags in ["--priorities", "--like lark", "--like lark-lalr"] {
        for subject in ["tree", "forest"] {
            let run =
                run(RANKED, &format!("draw {subject} G x --format dot {flags}")).expect_status(0);
            assert_eq!(run.stderr, "");
            assert!(!run.stdout.contains("\"b"), "{}", run.stdout);
        }
    }
    run(RANKED, "draw stack G x --priorities").expect_status(2);
}

#[test]
fn branches_come_with_what_the_tool_makes_of_them() {
    for command in ["trace", "draw stack", "report"] {
        let taken = run(DPREC, &format!("{command} G x --like bison")).expect_status(0);
        assert!((taken.stdout + &taken.stderr).contains("Bison then takes derivation 1 5"));
        run(DPREC, &format!("{command} G xyz --like bison")).expect_status(1);
    }
}

#[test]
fn a_choice_is_not_called_precedence() {
    for line in [
        "table G --explain",
        "generate G --cover",
        "report G nxy",
        "ambiguity G",
    ] {
        let run = run(LOSSY, &format!("{line} --like bison")).expect_status(0);
        let all = (run.stdout + &run.stderr).to_lowercase();
        assert!(
            all.contains("the choices of bison") && !all.contains("precedence"),
            "{line}"
        );
    }
}

#[test]
fn generate_leaves_out_ties() {
    for flags in ["--limit 5", "--cover", "--random --length 3"] {
        let run = run(DPREC, &format!("generate G --like bison {flags}"));
        assert_eq!(run.expect_status(0).stdout, "x\n");
    }
}

#[test]
fn larks_table_shows_its_useless_rules() {
    let dead = "start: \"x\" | dead \"y\"\ndead: dead \"z\"\n";
    for grammar in [dead, "start: x? y | y\nx: \"a\"\ny: \"x\"\n"] {
        for line in ["table G --layout grid", "table G --explain", "report G x"] {
            run(grammar, &format!("{line} --like lark-lalr")).expect_status(0);
        }
    }
}
