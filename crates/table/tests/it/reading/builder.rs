use forkline_table::{Grammar, Limit, Limits, Pattern, RuleId};

use super::{assert_said, levels, spelt};

#[test]
fn every_part_reaches_the_grammar() {
    let grammar = Grammar::builder()
        .rule("e", ["e", "+", "e"])
        .alias("add")
        .weight(0.5)
        .rule("e", ["-", "e"])
        .precedence_of("NEG")
        .priority(3)
        .rule("e", ["N"])
        .rule("top", ["let", "ID", "e"])
        .rule("top", [])
        .regex("N", "[0-9]+")
        .priority(2)
        .literal("let")
        .reserved()
        .declare(["ID"])
        .ignore(" +")
        .left(["+"])
        .right(["NEG"])
        .start("top")
        .build()
        .unwrap();
    assert_eq!(
        spelt(&grammar),
        "e: e '+' e; e: '-' e; e: 'N'; top: 'let' 'ID' e; top:"
    );
    assert_eq!(grammar.name(grammar.start()), "top");
    assert_eq!(levels(&grammar), [1, 2, 0, 0, 0]);
    let rule = |number| grammar.rule(RuleId::new(number));
    assert_eq!(
        (rule(1).alias(), rule(1).weight(), rule(2).priority()),
        (Some("add"), Some(0.5), 3)
    );
    let terminal = |name| grammar.terminal(grammar.terminal_named(name).unwrap());
    assert_eq!(terminal("+").pattern(), Some(&Pattern::Literal("+".into())));
    assert_eq!(terminal("ID").pattern(), None);
    assert_eq!(terminal("N").priority(), 2);
    assert!(terminal("let").is_reserved() && terminal("/ +/").is_ignored());
}

#[test]
fn every_mistake_is_an_error() {
    let error = Grammar::builder()
        .alias("early")
        .rule("sum", ["summ", ""])
        .weight(f64::NAN)
        .precedence_of("HIGH")
        .regex("sum", "x")
        .reserved()
        .start("top")
        .build()
        .unwrap_err();
    let said = [
        "`alias` must follow a rule",
        "a weight is finite",
        "`reserved` must follow a literal",
        "`sum` is defined twice",
        "`summ` has no rules…did you mean `sum`",
        "`` cannot be a symbol's name",
        "`HIGH` is in no precedence level",
        "the start symbol `top`",
    ];
    assert_said("", error.diagnostics(), &said);
    assert_eq!(
        Grammar::builder().build().unwrap_err().to_string(),
        "the grammar has no rules"
    );
    let small = Grammar::builder().limits(Limits::new().with(Limit::GrammarSize, 2));
    assert!(
        small
            .rule("s", ["+", "+"])
            .build()
            .unwrap_err()
            .limit()
            .is_some()
    );
}
