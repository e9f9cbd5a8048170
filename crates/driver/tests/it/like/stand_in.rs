//! What the Python package's `Lark` is built on. That package's own tests compare it with Lark.

use std::sync::Arc;

use forkline::internal::{
    EarleyInput, EarleyOutcome, LarkOptions, PriorityMode, RegexOptions, Scan, Step, Wanted,
};
use forkline::{Grammar, Parser, StateId, Tool};

fn parser(text: &str, tool: Tool, options: LarkOptions) -> Parser {
    Parser::new(
        &Grammar::read(text)
            .unwrap()
            .like_with(tool, &options)
            .unwrap(),
    )
    .unwrap()
}

fn earley(parser: &Parser, text: &str, wanted: Wanted) -> EarleyOutcome {
    parser
        .run()
        .earley(EarleyInput::Text(text), wanted)
        .unwrap()
}

#[test]
fn options_change_tokens_and_trees() {
    let tree = |options, text| {
        let parser = parser(
            "start: \"(\" (a | b)\na.1: /x/\nb: /x/",
            Tool::Lark,
            options,
        );
        parser
            .parse(text)
            .ok()
            .map(|it| it.tree().unwrap().to_string())
    };
    let default = LarkOptions::default;
    assert_eq!(tree(default(), "(x").unwrap(), "(start (a x))");
    assert_eq!(tree(default(), "(X"), None);
    let options = LarkOptions {
        keeps_all_tokens: true,
        priority: PriorityMode::Inverted,
        regex: RegexOptions {
            flags: "i".to_owned(),
            ..RegexOptions::default()
        },
        ..default()
    };
    assert_eq!(tree(options, "(X").unwrap(), "(start \"(\" (b X))");
}

#[test]
fn a_scan_tries_the_terminals_of_a_state_or_else_all() {
    let grammar = "start: \"if\" NAME \",\"\nNAME: /[a-z]+/\n%ignore \" \"";
    let parser = Arc::new(parser(grammar, Tool::LarkLalr, LarkOptions::default()));
    let name = |id| parser.grammar().terminal(id).tool_name();
    let (text, first) = ("if iffy", StateId::new(0));
    let mut scan = Scan::new(Arc::clone(&parser), text).unwrap();
    let mut found = |offset, state| {
        let it = scan.first_match(text, offset, state).unwrap().unwrap();
        (
            name(it.token.terminal()),
            name(it.matched),
            it.token.span().end(),
            it.is_ignored,
        )
    };
    assert_eq!(found(0, None), ("IF", "NAME", 2, false));
    assert_eq!(found(2, None), ("__IGNORE_0", "__IGNORE_0", 3, true));
    assert_eq!(found(3, None), ("NAME", "NAME", 7, false));
    assert_eq!(found(3, Some(first)), ("IF", "IF", 5, false));
    let tried = |state| Vec::from_iter(scan.tried(state).into_iter().map(name));
    assert_eq!(
        (tried(Some(first)), tried(None)),
        (vec!["IF"], vec!["NAME", "COMMA"])
    );
}

#[test]
fn earley_gives_one_derivation_every_reading_or_a_dead_end() {
    let parser = parser(
        "start: start start | \"x\" | start",
        Tool::Lark,
        LarkOptions::default(),
    );
    let EarleyOutcome::Derivation(steps) = earley(&parser, "xxx", Wanted::OneReading) else {
        panic!("the input is a sentence");
    };
    let rule = |step: &Step| match step {
        Step::Shift(_) => 0,
        Step::Reduce(rule) => rule.index(),
    };
    // Lark groups to the left.
    assert_eq!(
        Vec::from_iter(steps.iter().map(rule)),
        [0, 2, 0, 2, 1, 0, 2, 1]
    );

    let EarleyOutcome::Readings(forest) = earley(&parser, "xxxx", Wanted::EveryReading) else {
        panic!("the input is ambiguous");
    };
    // The root can be cut in three places, and its reading by the third rule is a loop.
    assert_eq!(forest.root.len(), 3);

    let EarleyOutcome::Rejected(end) = earley(&parser, "xx?x", Wanted::OneReading) else {
        panic!("the input is no sentence");
    };
    let awaited = Vec::from_iter(end.items.iter().map(|&(_, id)| parser.grammar().name(id)));
    assert_eq!((end.offset, awaited), (2, vec!["x"]));
}
