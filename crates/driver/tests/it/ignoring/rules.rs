//! Rules as ignored text.

use forkline::Grammar;

use super::{STRINGS, read};
use crate::support::{Dice, check, parser, tested};

const NESTED: &str = r#"
start: (NAME | "(" | ")" | "*")*
comment: "(*" (comment | /[^(*]+|\((?!\*)|\*(?!\))/)* "*)"
NAME: /[a-z]/
%ignore " "
%ignore comment
"#;

/// The letters outside comments, by counting. An opening that is never closed is two tokens.
fn letters_outside(mut text: &str) -> String {
    let after_comment = |mut rest: &str| {
        let mut depth = 0;
        while depth > 0 || rest.starts_with("(*") {
            let change = i32::from(rest.starts_with("(*")) - i32::from(rest.starts_with("*)"));
            (rest, depth) = (rest.get(1 + usize::from(change != 0)..)?, depth + change);
            if depth == 0 {
                return Some(rest.len());
            }
        }
        None
    };
    let mut letters = String::new();
    while let Some(first) = text.chars().next() {
        letters.extend(first.is_alphabetic().then_some(first));
        text = &text[after_comment(text).map_or(1, |rest| text.len() - rest)..];
    }
    letters
}

#[test]
fn nested_comments_end_where_counting_says() {
    fn property(seed: u64) {
        let (nested, mut dice) = (parser(NESTED), Dice::new(seed));
        for _ in 0..20 {
            let parts = ["(*", "(*", "*)", "*)", "(", "*", ")", "a", "b", "c", " "];
            let text = String::from_iter((0..14).map(|_| dice.pick(&parts)));
            let tree = nested.parse(&text).unwrap().tree().unwrap();
            let letters = String::from_iter(tree.root().children().map(|it| it.text()));
            assert_eq!(letters, letters_outside(&text), "{text:?}");
        }
        tested();
    }
    check(20, property as fn(u64));
}

#[test]
fn a_comment_leaves_the_parse_on_the_fast_path_at_any_depth() {
    let strings = parser(STRINGS);
    let text = format!("let {}{} a = b;", "(* ".repeat(20_000), "*)".repeat(20_000));
    assert_eq!(strings.parse(&text).unwrap().stats().general_steps(), 0);
    assert!(strings.grammar().warnings().is_empty());
}

#[test]
fn an_open_comment_is_an_error_at_its_start_and_can_be_completed() {
    let (strings, text) = (parser(STRINGS), "let (* a (* b *) c");
    assert_eq!(
        read(&strings, text),
        [r#"line 1, column 5: found "(*", expected NAME"#]
    );
    let completion = strings.complete(text).unwrap();
    assert_eq!(
        completion.expected(),
        [strings.grammar().terminal_named("comment").unwrap()]
    );
    assert_eq!(completion.partial(), Some((4..text.len()).into()));
}

#[test]
fn nothing_is_skipped_within_it_and_its_longest_match_counts() {
    let tags = parser(
        "start: /[a-z>]/+\ntags: (\"<\" /[a-z]/? \">\")+ \"!\"?\n%ignore tags\n%ignore \" \"",
    );
    assert_eq!(read(&tags, "a<b><>!c<>>"), ["(start a c >)"]);
    assert!(tags.recognize("a< b>").is_err());
    assert!(tags.recognize("a<> !").is_err());
}

#[test]
fn an_instance_of_a_template_can_be_ignored() {
    let text =
        "start: /[a-z]/+\nnest{a, b}: a (nest{a, b} | /[a-z]/)* b\n%ignore nest{\"<\", \">\"}";
    assert_eq!(read(&parser(text), "a<b<c>>d"), ["(start a d)"]);
}

#[test]
fn a_rule_that_can_ignore_nothing_is_refused() {
    let error = |rest| {
        Grammar::read(&format!("start: \"a\"\n{rest}"))
            .unwrap_err()
            .to_string()
    };
    assert!(error("c: \"(\" c\n%ignore c").contains("the ignored rule `c` derives nothing"));
    assert!(error("c: /b*/\n%ignore c").contains("can match the empty text"));
    assert!(error("c{x}: x\n%ignore c").contains("needs its arguments"));
}
