//! `ParserBuilder::like`: the one answer of Lark or Bison.

mod bison;
mod lark;
mod stand_in;

use forkline::{ErrorKind, Grammar, Lexer, Limit, Limits, Parser, Token, Tool};

fn like(tool: Tool, rules: &str) -> Parser {
    let grammar = Grammar::read(rules).unwrap();
    Parser::builder(&grammar).like(tool).build().unwrap()
}

#[test]
fn written_rules_keep_their_numbers() {
    let rules = "start: x? y | y | z\nx: \"x\"\ny: \"y\"\nz: \"z\"+";
    for tool in [Tool::Lark, Tool::LarkLalr, Tool::Bison] {
        let parser = like(tool, rules);
        let numbers = |text| {
            let tree = parser.parse(text).unwrap().raw_tree().unwrap();
            let rules = tree.root().descendants().filter_map(|node| node.rule());
            Vec::from_iter(rules.map(|rule| rule.index()))
        };
        assert_eq!(numbers("xy"), [1, 4, 5], "{tool}");
        assert_eq!(numbers("zz"), [3, 6], "{tool}");
    }
}

#[test]
fn a_table_with_a_tools_choices_never_leaves_the_deterministic_path() {
    let rules = "start: e\n?e: e \"-\" e | \"if\" e \"then\" e (\"else\" e)? | NAME\n\
        NAME: /[a-z]+/\n%ignore \" \"";
    let text = "if a then if b then c - d else ".repeat(200) + "e";
    for tool in [Tool::LarkLalr, Tool::Bison] {
        let stats = like(tool, rules).parse(&text).unwrap().stats().clone();
        assert_eq!(
            (stats.general_steps(), stats.stack_nodes()),
            (0, 0),
            "{tool}"
        );
    }
}

#[test]
fn your_own_tokens_and_repaired_input_get_one_reading_too() {
    let rules = "start: e\n?e: e MINUS e | N\nMINUS: \"-\"\nN: /[0-9]/";
    for (tool, first_child) in [(Tool::Lark, 0..3), (Tool::LarkLalr, 0..1)] {
        let parser = like(tool, rules);
        let terminal = |at: usize| parser.grammar().terminal_named(["N", "MINUS"][at % 2]);
        let tokens = Vec::from_iter((0..5).map(|at| Token::new(terminal(at).unwrap(), at..at + 1)));
        let mut push = parser.push();
        tokens.iter().for_each(|&token| push.feed(token).unwrap());
        let repaired = parser.recover("1-2-").unwrap().into_forest();
        for forest in [
            parser.parse_tokens(&tokens).unwrap(),
            push.forest().unwrap(),
            repaired,
        ] {
            let tree = forest.tree().unwrap();
            let left = tree.root().child(0).unwrap().child(0).unwrap();
            assert_eq!(left.span().range(), first_child, "{tool}");
        }
    }
}

#[test]
fn what_lark_cannot_take_is_an_error_with_its_place() {
    let error = |rules, tool| {
        let builder = Parser::builder(&Grammar::read(rules).unwrap());
        builder.like(tool).build().unwrap_err().to_string()
    };
    assert_eq!(
        error("S -> a", Tool::Lark),
        "Lark reads only grammars in Lark's notation"
    );
    let added = error(
        "start: start \"+\" start | \"n\"\n%left \"+\"",
        Tool::LarkLalr,
    );
    assert!(
        added.starts_with("line 2, column 7: Lark has no precedence lines"),
        "{added}"
    );
    let tie = error("start: a | b\na: \"n\"\nb: \"n\"", Tool::LarkLalr);
    let named = "between `a → n` (rule 3, line 2) and `b → n` (rule 4, line 3)";
    assert!(
        tie.starts_with("line 3, column 4:") && tie.contains(named),
        "{tie}"
    );
    let twice = error("start: \"b\"\n  | [/a/] [/a/]", Tool::Lark);
    assert!(
        twice.contains("line 2") && twice.contains("rule 2 expands twice"),
        "{twice}"
    );
    let evaluated = error("start: /\\x28/", Tool::Lark);
    assert!(
        evaluated.starts_with("line 1, column 8: Lark reads this as /(/"),
        "{evaluated}"
    );

    let builder = Parser::builder(&Grammar::read("start: \"a\"").unwrap()).lexer(Lexer::Each);
    assert!(builder.clone().like(Tool::Bison).build().is_ok());
    assert_eq!(
        builder.like(Tool::Lark).build().unwrap_err().kind(),
        ErrorKind::Argument
    );
}

#[test]
fn larks_expansion_and_its_choice_are_bounded() {
    // Forty options have 2^40 expansions.
    let options = String::from_iter((0..40).map(|number| format!(" \"a{number}\"?")));
    let grammar = Grammar::read(&format!("start:{options}")).unwrap();
    let limit = grammar.like(Tool::Lark).unwrap_err().limit();
    assert_eq!(limit.map(|it| it.limit()), Some(Limit::GrammarSize));

    // The forest of 200 tokens is dense and small, but Lark's order goes through a million readings.
    let (parser, text) = (
        like(Tool::Lark, "start: s\ns: s s | \"b\""),
        "b".repeat(200),
    );
    let run = parser
        .run()
        .limits(Limits::new().with(Limit::Memory, 12 << 20));
    assert!(run.recognize(&text).is_ok());
    let limit = run.parse(&text).unwrap_err().limit();
    assert_eq!(limit.map(|it| it.limit()), Some(Limit::Memory));
}

#[test]
fn a_deep_input_does_not_overflow_the_stack() {
    let parser = like(
        Tool::Lark,
        "start: \"(\" start \")\" | a | b\na: \"x\"\nb.2: \"x\"",
    );
    let text = format!("{}x{}", "(".repeat(50_000), ")".repeat(50_000));
    let tree = parser.parse(&text).unwrap().tree().unwrap();
    assert_eq!(tree.root().descendants().last().unwrap().name(), "b");
}

#[test]
fn a_trial_counts_the_scanners_work_too() {
    // From each of the blanks, `V` is read to the end of the line.
    let parser = like(Tool::Lark, "start: \"=\" V\nV: /.+/\n%ignore \" \"");
    let trial = |blanks| {
        let run = parser.run().give_up_after(100_000);
        run.recognize(&format!("={}v", " ".repeat(blanks)))
            .map_err(|error| error.kind())
            .err()
    };
    assert_eq!([100, 5_000].map(trial), [None, Some(ErrorKind::Cancelled)]);
}
