//! Output that is out of proportion to its input.

use crate::support::forkline;

#[test]
fn a_long_listing_is_announced_and_whole() {
    // Catalan(10), with a loop too, which the listing leaves out.
    let text = "b".repeat(11);
    for (grammar, more) in [("S -> SS | b", &["--json"][..]), ("S -> SS | b | S", &[])] {
        let run = forkline([&["parse", grammar, &text], more].concat()).expect_status(0);
        assert!(
            run.stderr.contains("listing all 16,796 derivations"),
            "{}",
            run.stderr
        );
        assert!(run.stderr.contains("--limit"));
        let listed = run
            .stdout
            .matches(if more.is_empty() { "#" } else { "[1," });
        assert_eq!(listed.count(), 16_796);
    }
}

#[test]
fn a_short_listing_and_one_that_was_asked_for_are_not() {
    let said = |length, more: &[&str]| {
        let run = forkline([&["parse", "S -> SS | b | S", &"b".repeat(length)], more].concat());
        run.expect_status(0).stderr
    };
    assert_eq!(said(6, &[]), "");
    assert_eq!(said(11, &["--limit", "12000"]), "");
    assert_eq!(said(11, &["--count"]), "");
}

fn ambiguities(grammar: &str, text: &str, more: &[&str]) -> String {
    let args = [&["parse", grammar, text, "--show", "ambiguities"], more].concat();
    forkline(args).expect_status(0).stdout
}

#[test]
fn overlapping_stretches_are_cut_to_the_length_of_the_input() {
    // Each stretch of 3 to 32 letters is ambiguous: 30 + 29 + … + 1.
    let (grammar, text) = ("S -> SS | b", "b".repeat(32));
    let cut = ambiguities(grammar, &text, &[]);
    assert_eq!(cut.matches("ambiguity:").count(), 1 + 50 + 2);
    assert!(cut.contains("412 more stretches") && cut.contains("--limit 465"));
    let whole = ambiguities(grammar, &text, &["--limit", "465"]);
    assert_eq!(whole.matches("ambiguity:").count(), 465);
}

#[test]
fn stretches_side_by_side_are_all_shown() {
    let shown = ambiguities("L -> LS | S; S -> a | A; A -> a", &"a".repeat(200), &[]);
    assert_eq!(shown.matches("ambiguity:").count(), 200);
}

#[test]
fn a_tool_s_ambiguities_are_headed_by_the_count_before_its_choice() {
    let first_line = |text| {
        let shown = ambiguities("E -> E + E | n", text, &["--like", "bison"]);
        shown.lines().next().unwrap().to_owned()
    };
    assert_eq!(
        first_line("n+n+n+n"),
        "5 derivations, of which Bison takes 1"
    );
    assert_eq!(first_line("n+n"), "1 derivation");
}
