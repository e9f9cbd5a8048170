//! Repetitions and options stay small, and keep a parse deterministic.

use super::*;

#[test]
fn rules_with_a_common_prefix_do_not_conflict() {
    for rules in [
        r#""a" "b"? "c" | "a" "b"? "d" | "a" ("b" | "x") "e""#,
        r#""v" ("," "v")* | "v" ("," "v")+ "," | "[" "v"* "]" | "[" "v"+ ")""#,
        r#"("a" | "b")* "c" | ("b" | "a")+ "d""#,
        r#""a"* "x"* "a"* ("b"? "c"?)*"#,
    ] {
        let parser = lark(&format!("start: {rules}"));
        assert_eq!(parser.table().conflicts().count(), 0, "{rules}");
    }
}

#[test]
fn a_list_costs_one_reduction_an_element() {
    let parser = lark(r#"start: "[" ["v" ("," "v")*] "]""#);
    let steps = |more| {
        let input = format!("[v{}]", ",v".repeat(more));
        let stats = parser.recognize(&input).unwrap();
        stats.fast_steps() + stats.general_steps()
    };
    // Two shifts and the reduction.
    assert_eq!(steps(200) - steps(100), 3 * 100);
}

#[test]
fn large_counts_and_rows_of_options_stay_small() {
    let counted = lark("start: (\"a\" \"b\"?)~1000..5000");
    assert!(counted.grammar().rules().len() < 100);
    let [least, most, few, many] = [1000, 5000, 999, 5001].map(|count| "ab".repeat(count));
    assert_language(&counted, &[&least, &most], &[&few, &many]);

    for merging in [r#""a"~1..5000 "a"~1..5000"#, r#"("a"~5000)~5000"#] {
        let grammar = read_lark(&format!("start: {merging}")).unwrap();
        assert!(grammar.rules().len() < 100, "{merging}");
    }

    let options: String = (0..100).map(|n| format!(" \"{n};\"?")).collect();
    let row = lark(&format!("start:{options}"));
    assert!(row.grammar().rules().len() < 500);
    assert_eq!(row.table().conflicts().count(), 0);
    assert_language(&row, &["", "3;20;99;"], &["20;3;"]);
}

#[test]
fn what_children_can_derive_is_still_ambiguous() {
    // One part, two parts in two ways, or three.
    assert_eq!(count(&lark("start: part+\npart: \"a\"+"), "aaa"), 4);
}
