//! `draw`, and what `report` writes. The report at work in a browser is tested by `just test-report`.

mod branches;
mod geometry;

use std::collections::BTreeSet;

use self::geometry::Picture;
use crate::support::{Folder, forkline, repository};

const CASES: &[(&str, &str)] = &[
    ("S → aSa | bSb | ε", "abba"),
    ("S → aSb | A | ε; A → Aa | a | AB; B → a | aSb", "aaab"),
    ("S → ABC; A → aS | ε; B → BC | b; C → Bc | ε", "bbc"),
    ("S → SaSb | ε", "aabb"),
    ("S → L = R | R; L → *R | id; R → L", "*id=id"),
    ("S → A | B | ε; A → aAb | ab; B → aBbb | abb", "aabb"),
    ("S → ASb | x; A → ε", "xbbb"),
    ("S → SSS | SS | b", "bbbb"),
    ("S → SS | S | ε", ""),
    ("S → ABSc | BASd | x; A → ε | a; B → ε", "xcd"),
    ("E → E+T | T; T → T*F | F; F → (E) | id", "id*(id+id)"),
    (
        "文 -> 名詞句 動詞 | 文 文; 名詞句 -> 猫 | 名詞句 の 名詞句; 動詞 -> 眠っている",
        "猫 の 猫 の 猫 眠っている",
    ),
    (HOSTILE, HOSTILE_TEXT),
];
const HOSTILE: &str =
    r#"S -> '<b>' S | '"' S | '&amp;' S | "</script>" S | '_%' S | '=1' | '\\' S"#;
const HOSTILE_TEXT: &str = r#"<b> " &amp; </script> _% \ =1"#;

fn draw(args: &[&str]) -> Picture {
    Picture::checked(
        &forkline(["draw"].iter().chain(args))
            .expect_status(0)
            .stdout,
    )
}

#[test]
fn nothing_collides() {
    for (grammar, text) in CASES {
        for subject in ["stack", "forest", "tree"] {
            println!("{subject} of {grammar}");
            assert!(!draw(&[subject, grammar, text]).edges.is_empty());
        }
    }
}

#[test]
fn nothing_collides_for_hard_grammars() {
    let cases = std::fs::read(repository().join("fixtures/cases/hard-grammars.json")).unwrap();
    for case in serde_json::from_slice::<Vec<serde_json::Value>>(&cases).unwrap() {
        let grammar = case["grammar"].as_str().unwrap();
        let accepted = case["inputs"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|input| input["count"] != "0");
        let texts = accepted.map(|input| input["text"].as_str().unwrap());
        let Some(text) = texts
            .filter(|text| text.len() <= 5)
            .max_by_key(|text| text.len())
        else {
            continue;
        };
        for subject in ["automaton", "stack", "forest"] {
            println!("{subject} of {grammar} on {text}");
            assert!(!draw(&[subject, grammar, text]).edges.is_empty());
        }
    }
}

#[test]
fn the_automaton_shows_the_table() {
    for (grammar, _) in CASES {
        for kind in ["lalr", "lr1"] {
            println!("{kind} automaton of {grammar}");
            let picture = draw(&["automaton", grammar, "--kind", kind]);
            let table = forkline(["table", grammar, "--kind", kind, "--json"])
                .json()
                .remove(0);
            let states = table["states"].as_array().unwrap();
            assert_eq!(picture.nodes.len(), states.len());
            let mut transitions = BTreeSet::new();
            for (from, state) in states.iter().enumerate() {
                let cells = state["actions"].as_object().unwrap();
                let shifts = cells.iter().filter_map(|(name, cell)| {
                    Some((name, cell[0].as_str()?.strip_prefix('s')?.parse().ok()?))
                });
                let gotos = state["goto"]
                    .as_object()
                    .unwrap()
                    .iter()
                    .map(|(name, to)| (name, to.as_u64().unwrap() as usize));
                for (name, to) in shifts.chain(gotos) {
                    let labels = &picture.nodes[to].labels;
                    assert!(
                        !labels.is_empty() && labels.iter().all(|label| label == name),
                        "{labels:?} for {name}"
                    );
                    transitions.insert((from, to));
                }
                let has_conflict = cells.values().any(|cell| cell.get(1).is_some());
                assert_eq!(picture.nodes[from].class == "fork", has_conflict);
            }
            assert_eq!(
                BTreeSet::from_iter(picture.edges.iter().map(|edge| (edge.0, edge.1))),
                transitions
            );
        }
    }
}

#[test]
fn each_back_edge_has_ends_of_its_own() {
    let grammar = "E → E+T | T; T → T*F | F; F → (E) | id";
    for kind in ["lr0", "lr1"] {
        let picture = draw(&["automaton", grammar, "--kind", kind]);
        let edges = || picture.edges.iter().zip(&picture.ends);
        let returns = Vec::from_iter(edges().filter(|(edge, _)| edge.2 == "return"));
        assert!(returns.len() > 10);
        for end in returns.iter().flat_map(|(_, ends)| *ends) {
            let is_near = |other: &&(f64, f64)| (end.0 - other.0).hypot(end.1 - other.1) < 20.0;
            assert_eq!(picture.ends.iter().flatten().filter(is_near).count(), 1);
        }
    }
}

#[test]
fn a_great_many_back_edges_share_their_ends() {
    let rules = Vec::from_iter(('a'..='l').map(|letter| format!("{letter} S")));
    let picture = draw(&[
        "automaton",
        &format!("S -> z | {}", rules.join(" | ")),
        "--kernel",
    ]);
    assert!(picture.edges.len() > 12 * 12);
    assert!(picture.nodes.iter().all(|node| node.labels.len() <= 2));
}

#[test]
fn dead_branches_are_grey_and_a_rejected_input_has_a_stack_graph() {
    // The branch that shifts the second b also shifts the last a.
    let picture = draw(&["stack", "S → aSa | bSb | ε", "abba"]);
    let dead = picture.nodes.iter().filter(|node| node.class == "dead");
    assert_eq!(
        Vec::from_iter(dead.flat_map(|node| &node.labels)),
        ["b", "a"]
    );

    let run = forkline(["draw", "stack", "S → aSb | ε", "abb"]).expect_status(1);
    assert!(Picture::checked(&run.stdout).captions("accept").is_empty());
    assert_eq!(
        forkline(["draw", "forest", "S → aSb | ε", "abb"])
            .expect_status(1)
            .stdout,
        ""
    );
}

#[test]
fn the_forest_shows_choices_sharing_and_loops() {
    let picture = draw(&["forest", "S → SS | b", "bbb"]);
    assert_eq!(picture.captions("fork"), ["S 0–3"]);
    assert_eq!(picture.captions("alternative"), ["r1", "r1"]);
    assert_eq!(
        picture.captions("shared"),
        ["S 0–1 r2", "S 1–2 r2", "S 2–3 r2"]
    );

    let picture = draw(&["forest", "S → S | b", "b"]);
    assert_eq!(picture.captions("loop"), ["S 0–1"]);
    assert_eq!(
        picture
            .edges
            .iter()
            .filter(|edge| edge.2 == "loop" && edge.1 == 0)
            .count(),
        1
    );
}

#[test]
fn nth_chooses_the_tree() {
    let grammar = "S → A | B; A → a; B → a";
    assert_eq!(
        draw(&["tree", grammar, "a", "--nth", "2"]).captions("plain"),
        ["S r2", "B r4"]
    );
    forkline(["draw", "tree", grammar, "a", "--nth", "3"]).expect_status(2);
    assert!(
        forkline(["draw", "tree", grammar, "a"])
            .stderr
            .contains("--nth")
    );
}

#[test]
fn a_large_picture_is_refused_with_ways_out() {
    let grammar = format!("S -> {}", "a ".repeat(500));
    let run = forkline(["draw", "automaton", &grammar]).expect_status(3);
    assert!(
        run.stderr.contains("--around") && run.stderr.contains(".dot"),
        "{}",
        run.stderr
    );
    let part = draw(&["automaton", &grammar, "--around", "100", "--radius", "2"]);
    assert_eq!(
        Vec::from_iter(part.nodes.iter().map(|node| &node.texts[0])),
        ["98", "99", "100", "101", "102"]
    );
    let dot = forkline(["draw", "automaton", &grammar, "--format", "dot"])
        .expect_status(0)
        .stdout;
    assert_eq!(dot.matches(" -> ").count(), 501);
    forkline(["draw", "automaton", &grammar, "--around", "502"]).expect_status(2);
    let dense = forkline(["draw", "stack", "S -> SSS | SS | b", &"b".repeat(70)]).expect_status(3);
    assert!(dense.stderr.contains("4,000 edges"), "{}", dense.stderr);
    // One node with more than 10^9 readings.
    forkline([
        "draw",
        "forest",
        &format!("S -> {}; A -> A a | ε", "A ".repeat(20)),
        &"a".repeat(20),
    ])
    .expect_status(3);
}

#[test]
fn the_extension_chooses_the_format() {
    let folder = Folder::new();
    for (name, start) in [("a.svg", "<svg"), ("a.dot", "digraph"), ("a.GV", "digraph")] {
        folder
            .forkline(["draw", "automaton", "S -> a", "-o", name])
            .expect_status(0);
        assert!(folder.read(name).starts_with(start));
    }
    folder
        .forkline(["draw", "automaton", "S -> a", "-o", "a.png"])
        .expect_status(2);
    assert!(!folder.path().join("a.png").exists());
}

#[test]
fn hostile_symbols_stay_text() {
    assert_eq!(
        draw(&["tree", HOSTILE, HOSTILE_TEXT])
            .captions("token")
            .join(" "),
        HOSTILE_TEXT
    );
    let folder = Folder::new().file("g.lark", "start: ANY\nANY: /.+/s");
    let run = folder
        .forkline(["draw", "stack", "g.lark", "\u{1}\u{ffff}\n]]>"])
        .expect_status(0);
    assert!(
        Picture::checked(&run.stdout)
            .texts
            .contains(&"0 • \\u{1}\u{fffd}\\n]]>".to_owned())
    );

    let dot = forkline(["draw", "tree", HOSTILE, HOSTILE_TEXT, "--format", "dot"]).stdout;
    assert!(
        [r#"label="\"""#, r#"label="\\""#, r#"label="&amp;amp;""#]
            .iter()
            .all(|label| dot.contains(label))
    );
    let page = forkline(["report", HOSTILE, HOSTILE_TEXT, "--color", "always"])
        .expect_status(0)
        .stdout;
    assert_eq!(page.matches("</script>").count(), 1);
    assert!(!page.contains("<b>") && !page.contains('\x1b'));
}

#[test]
fn a_report_has_the_sections_that_its_input_allows() {
    let sections = |args: &[&str], status| {
        let page = forkline(["report", "S → aSb | ε"].iter().chain(args))
            .expect_status(status)
            .stdout;
        assert_eq!(
            page.matches("<a href").count(),
            page.matches("<section").count()
        );
        page.matches("<section").count()
    };
    assert_eq!(
        [
            sections(&[], 0),
            sections(&["abb"], 1),
            sections(&["ab"], 0)
        ],
        [3, 4, 6]
    );
}

#[test]
fn a_report_says_what_it_leaves_out() {
    let page = forkline(["report", "S → SS | b", &"b".repeat(30), "--limit", "2"])
        .expect_status(0)
        .stdout;
    // Catalan(29).
    assert!(page.contains("1,002,242,216,651,368 derivations"));
    assert_eq!(page.matches("<article>").count(), 2);
    assert!(page.contains("--limit N") && page.contains("--show ambiguities"));
}

#[test]
fn the_pictures_in_the_docs_are_current() {
    let pictures: [(&str, &[&str]); 4] = [
        (
            "branches",
            &["S -> ASb | x; A -> ε", "xb", "--end-marker", "$"],
        ),
        ("forest", &["E -> E + E | E * E | n", "n+n*n"]),
        ("automaton", &["S -> aSa | bSb | ε"]),
        ("stack", &["S -> aSa | bSb | ε", "abba"]),
    ];
    for (subject, args) in pictures {
        let kept =
            std::fs::read_to_string(repository().join(format!("docs/{subject}.svg"))).unwrap();
        let drawn = forkline(["draw", subject].iter().chain(args))
            .expect_status(0)
            .stdout;
        assert!(
            kept.lines().eq(drawn.lines()),
            "run: forkline draw {subject} {args:?} -o docs/{subject}.svg"
        );
    }
}
