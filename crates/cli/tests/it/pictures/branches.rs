//! `draw branches`.

use super::geometry::Picture;
use super::{CASES, draw};
use crate::support::forkline;

/// For each leaf from the left, the labels on the way to it and its class.
fn paths(picture: &Picture, node: usize) -> Vec<(Vec<String>, String)> {
    let children = picture.edges.iter().filter(|edge| edge.0 == node);
    let mut all = Vec::from_iter(children.flat_map(|edge| paths(picture, edge.1)));
    if all.is_empty() {
        all.push((Vec::new(), picture.nodes[node].class.clone()));
    }
    let labels = picture.nodes[node].labels.iter();
    for label in labels.map(|label| label.split([':', ' ']).next().unwrap()) {
        all.iter_mut()
            .for_each(|path| path.0.insert(0, label.to_owned()));
    }
    all
}

#[test]
fn the_ways_to_the_leaves_are_the_branches_of_the_trace() {
    for (grammar, text) in CASES {
        println!("branches of {grammar}");
        let common = [grammar, text, "--max-steps", "150"];
        let picture = draw(&[&["branches", "--cells", "sr"], &common[..]].concat());
        let trace = forkline([&["trace", "--json"], &common[..]].concat())
            .json()
            .remove(0);
        let branches = trace["branches"].as_array().unwrap().iter();
        let ends = branches.map(|branch| match branch["end"].as_str().unwrap() {
            "stuck" => (&branch["actions"], "dead"),
            end => (&branch["actions"], end),
        });
        let ends = ends.chain(trace.get("unfinished").map(|actions| (actions, "empty")));
        let path = |(actions, class): (&serde_json::Value, &str)| {
            (
                serde_json::from_value(actions.clone()).unwrap(),
                class.to_owned(),
            )
        };
        assert_eq!(paths(&picture, 0), Vec::from_iter(ends.map(path)));
        let says_so = picture.texts.iter().any(|text| text.contains("cut short"));
        assert_eq!(trace["truncated"], says_so);
    }
}

#[test]
fn ends_are_marked_in_words() {
    let picture = draw(&["branches", "S → ASb | x; A → ε", "xb"]);
    assert_eq!(picture.captions("fork"), ["0 xb $end", "0 A 2 xb $end"]);
    assert_eq!(picture.captions("dead"), ["0 S 1 b $end stuck"]);
    assert_eq!(picture.captions("accept"), ["accepted 1 2 3"]);
    assert_eq!(
        picture.captions("loop"),
        ["0 A 2 A 2 xb $end looping stack grows"]
    );
    assert!(picture.texts.contains(&"reduce 1: S → A S b".to_owned()));

    let args = [
        "draw",
        "branches",
        "S → aSb | c",
        "acc",
        "--format",
        "dot",
        "--color",
        "always",
    ];
    let dot = forkline(args).expect_status(1).stdout;
    assert!(dot.contains("stuck") && dot.contains("label=\"shift 2\"") && !dot.contains('\x1b'));
}

#[test]
fn a_large_trace_is_refused_unless_it_is_cut() {
    let text = "b".repeat(30);
    let run = forkline(["draw", "branches", "S → SS | b", &text]).expect_status(3);
    assert!(run.stdout.is_empty() && run.stderr.contains("--max-steps"));
    let part = draw(&["branches", "S → SS | b", &text, "--max-steps", "10"]);
    assert_eq!((part.edges.len(), part.captions("empty").len()), (10, 1));
}
