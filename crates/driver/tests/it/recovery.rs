//! Repairs: the right one for common slips, and a sentence for any input.

use forkline::{Grammar, Parser, Recovery, Repair, Span, TerminalId};
use rand_core::{RngCore, SeedableRng};

use crate::support::oracle::Oracle;
use crate::support::random::RandomGrammar;
use crate::support::{builder, check_each_setting, parser, tested};

pub(crate) const JSON: &str = include_str!("../../../../fixtures/grammars/json.lark");
pub(crate) const C: &str = include_str!("../../../../fixtures/grammars/c11.lark");

/// Each mistake as its repairs: `+x@4` inserts x at offset 4, and `-x` deletes x.
pub(crate) fn repairs(parser: &Parser, text: &str) -> Vec<String> {
    let spell = |repair: &Repair| match repair {
        Repair::Insert(token) => format!(
            "+{}@{}",
            parser.grammar().name(token.terminal()),
            token.span().start()
        ),
        Repair::Delete(span) => format!("-{}", &text[span.range()]),
        other => panic!("{other:?}"),
    };
    let recovery = parser.recover(text).unwrap();
    let mistakes = recovery.mistakes().iter();
    mistakes
        .map(|mistake| {
            mistake
                .repairs()
                .iter()
                .map(spell)
                .collect::<Vec<_>>()
                .join(" ")
        })
        .collect()
}

#[test]
fn common_slips_get_the_repair_a_person_would_make() {
    let json = parser(JSON);
    assert!(repairs(&json, "[1, 2]").is_empty());
    assert_eq!(repairs(&json, "[1 2]"), ["+,@2"]);
    assert_eq!(repairs(&json, "[1,, 2]"), ["-,"]);
    assert_eq!(repairs(&json, "[1, ? 2]"), ["-?"]);
    assert_eq!(repairs(&json, r#"{"a", 1}"#), ["+:@4 -,"]);
    assert_eq!(repairs(&json, r#"[{"a": [1"#), ["+]@9 +}@9 +]@9"]);
}

#[test]
fn a_mistake_that_shows_late_is_repaired_where_it_was_made() {
    assert_eq!(
        repairs(&parser(JSON), r#"{"a": 1, 2, 3], "b": 4}"#),
        ["+[@5"]
    );
}

#[test]
fn separate_mistakes_are_each_reported_with_their_place() {
    let (json, text) = (parser(JSON), "[1, 2 3, 4, 5,\n 6, 7,, 8, 9,\n {\"a\" 10}]");
    assert_eq!(repairs(&json, text), ["+,@5", "-,", "+:@34"]);
    let recovery = json.recover(text).unwrap();
    let places = recovery
        .mistakes()
        .iter()
        .map(|mistake| mistake.rejection().location().unwrap());
    assert_eq!(
        places
            .map(|at| (at.line(), at.column()))
            .collect::<Vec<_>>(),
        [(1, 7), (2, 7), (3, 7)]
    );
}

#[test]
fn a_dearer_repair_does_not_swallow_the_next_mistake() {
    assert_eq!(
        repairs(&parser(JSON), r#"{"a": [1 2], "b", 3}"#),
        ["+,@8", "+:@16 -,"]
    );
}

#[test]
fn a_long_stretch_of_rubbish_is_one_mistake() {
    let rubbish = ": ".repeat(500);
    let found = repairs(&parser(JSON), &format!("[1, 2, {rubbish}3, 4]"));
    assert_eq!(found, [format!("-{}", rubbish.trim())]);
}

#[test]
fn thousands_of_open_brackets_are_closed() {
    let (json, text) = (parser(JSON), "[".repeat(3_000));
    let recovery = json.recover(&text).unwrap();
    let [mistake] = recovery.mistakes() else {
        panic!("{:?}", recovery.mistakes().len())
    };
    assert_eq!(mistake.repairs().len(), 3_000);
}

#[test]
fn error_rules_pop_and_discard_as_in_yacc() {
    let parser = parser("%%\nlist: %empty | list stmt;\nstmt: 'x' '=' 'n' ';' | error ';';\n");
    // The stack holds `x =` when the second = comes: both are popped, and all before the ; goes.
    assert_eq!(
        repairs(&parser, "x = n ; x = = n n ; x = n ;"),
        ["+error@7 -x = = n n"]
    );
    assert_eq!(repairs(&parser, "x = n ; n ; x = n ;"), ["+error@7 -n"]);
    // No ; follows, so Yacc would give up.
    assert_eq!(repairs(&parser, "x = n"), ["+;@5"]);
}

/// The terminals of the input, which has a blank before each, once the repairs are made.
fn repaired(input: &[TerminalId], recovery: &Recovery<'_>) -> Vec<TerminalId> {
    let mut placed: Vec<(usize, TerminalId)> = input
        .iter()
        .enumerate()
        .map(|(n, &t)| (2 * n + 1, t))
        .collect();
    for repair in recovery
        .mistakes()
        .iter()
        .flat_map(|mistake| mistake.repairs())
    {
        match repair {
            Repair::Insert(token) => placed.push((token.span().start(), token.terminal())),
            Repair::Delete(span) => {
                placed.retain(|(at, _)| at % 2 == 0 || !span.range().contains(at))
            }
            other => panic!("{other:?}"),
        }
    }
    placed.sort_by_key(|&(at, _)| at);
    placed.into_iter().map(|(_, terminal)| terminal).collect()
}

#[test]
fn every_repaired_input_is_a_sentence() {
    fn property(random: RandomGrammar) {
        let grammar = random.grammar();
        let parser = builder(&grammar).build().unwrap();
        let inputs = random.inputs(&grammar);
        for input in inputs
            .iter()
            .cloned()
            .chain([inputs.concat().into_iter().take(12).collect()])
        {
            let text: String = input
                .iter()
                .map(|&t| format!(" {}", grammar.name(t)))
                .collect();
            let recovery = parser.recover(&text).expect(&text);
            assert_eq!(
                recovery.mistakes().is_empty(),
                Oracle::new(&grammar, &input).accepts()
            );
            tested();
            let sentence = repaired(&input, &recovery);
            assert!(
                Oracle::new(&grammar, &sentence).accepts(),
                "{text}: {:?}",
                recovery.mistakes()
            );
            let leaves = recovery
                .forest()
                .derivations()
                .next()
                .unwrap()
                .unwrap()
                .tokens();
            assert!(
                leaves.iter().map(|token| token.terminal()).eq(sentence),
                "{text}"
            );
        }
    }
    check_each_setting(48, property as fn(_));
}

/// Deletes, inserts or replaces one token at random until `cases` texts are invalid, and requires
/// that 98% of them give a tree and 90% exactly one mistake.
fn measure(name: &str, grammar: &str, sample: &str, cases: usize) {
    let setting = |key: &str| std::env::var(format!("FORKLINE_{key}")).ok();
    let file = setting(&format!("{name}_FILE")).map(|path| std::fs::read_to_string(path).unwrap());
    let text = file.as_deref().unwrap_or(sample);
    let cases = setting("MUTATIONS").map_or(cases, |cases| cases.parse().unwrap());
    let parser = Parser::new(&Grammar::read(grammar).unwrap()).unwrap();
    let tokens = parser
        .parse(text)
        .unwrap()
        .derivations()
        .next()
        .unwrap()
        .unwrap()
        .tokens();
    let mut random = rand_pcg::Pcg32::seed_from_u64(1);
    let mut pick = |count: usize| random.next_u32() as usize % count;
    let (mut tried, mut trees, mut single) = (0, 0, 0);
    while tried < cases {
        let (place, other) = (
            tokens[pick(tokens.len())].span(),
            tokens[pick(tokens.len())].span(),
        );
        let (removed, added) = match pick(3) {
            0 => (place, ""),
            1 => (
                Span::new(place.start(), place.start()),
                &text[other.range()],
            ),
            _ => (place, &text[other.range()]),
        };
        let mutant = format!(
            "{} {added} {}",
            &text[..removed.start()],
            &text[removed.end()..]
        );
        match parser.recover(&mutant) {
            Ok(recovery) if recovery.mistakes().is_empty() => continue,
            Ok(recovery) => {
                trees += usize::from(
                    recovery
                        .forest()
                        .derivations()
                        .next()
                        .transpose()
                        .unwrap()
                        .is_some(),
                );
                single += usize::from(recovery.mistakes().len() == 1);
            }
            Err(_) => {}
        }
        tried += 1;
    }
    println!("{name}: of {tried} mutations, {trees} give a tree and {single} exactly one mistake");
    assert!(trees * 100 >= 98 * tried && single * 100 >= 90 * tried);
}

#[test]
fn mutations_of_json_give_one_mistake() {
    measure(
        "JSON",
        JSON,
        include_str!("../../../../fixtures/inputs/json.json"),
        200,
    );
}

#[test]
fn mutations_of_c_give_one_mistake() {
    measure(
        "C",
        C,
        include_str!("../../../../fixtures/inputs/c11.c"),
        30,
    );
}

const INTERPOLATED: &str = r#"
start: ("let" NAME "=" expr ";")*
?expr: NAME | "\"" (CHARS | "${" expr "}")* "\""
CHARS: /[^"$]+/
NAME: /[a-z]+/
%ignore /\s+/
"#;

#[test]
fn a_broad_terminal_is_not_the_unexpected_token() {
    let found = |parser: &Parser, text| {
        let error = parser.parse(text).unwrap_err();
        let rejection = error.rejection().unwrap();
        let name = rejection.terminal().map(|id| parser.grammar().name(id));
        format!("{} {}", rejection.found(), name.unwrap_or("-"))
    };
    let language = parser(INTERPOLATED);
    assert_eq!(found(&language, "let a b; let c = d;"), "b NAME");
    assert_eq!(found(&language, "let a = b; = c;"), "= =");
    assert_eq!(found(&language, "let a = @@b; let c = d;"), "@@ -");
    // With no other token in it, it is what a person sees.
    let fields = parser("start: \"<\" \">\" | FIELD \",\"\nFIELD: /[^,<>]+/");
    assert_eq!(found(&fields, "<two words>"), "two words FIELD");
}

#[test]
fn a_repair_does_not_turn_the_rest_of_the_text_into_a_string() {
    let language = parser(INTERPOLATED);
    let text = "let a = b\nlet c = d;\nlet e f;\nlet g = h;\n";
    assert_eq!(repairs(&language, text), ["+;@9", "+=@26"]);
    assert_eq!(
        repairs(&language, "let a = ; let c d; let e = f;"),
        ["+NAME@7", "+=@15"]
    );
    // A string that lacks a quote still gets it.
    assert_eq!(
        repairs(&language, "let a = one two three four\";"),
        ["+\"@7"]
    );
}

#[test]
fn two_edits_cost_less_than_one_that_makes_a_remark_of_the_line() {
    let grammar = "start: (\"let\" N \"=\" N \";\" | \"#\" REST)*\n\
        N: /[a-z]/\nREST: /.+/\n%ignore /\\s+/";
    // Both `=` and a name are missing, and `#` before the line would lose eight words.
    let text = "let a ; let b = c ;";
    assert_eq!(repairs(&parser(grammar), text), ["+=@5 +N@5"]);
}

#[test]
fn of_two_deletions_the_one_that_loses_less_text_wins() {
    let pair = parser("start: \"(\" (N | S) \")\" N N N\nN: /[0-9]/\nS: /'.*'/\n%ignore \" \"");
    assert_eq!(repairs(&pair, "(1 'a long text') 1 2 3"), ["-1"]);
}

#[test]
fn an_error_quotes_only_literals() {
    let error = parser(JSON).parse("{1").unwrap_err().to_string();
    assert_eq!(
        error,
        r#"line 1, column 2: found "1", expected STRING or "}""#
    );
}
