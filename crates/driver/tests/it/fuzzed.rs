//! Inputs that once crashed, ran away or got a wrong answer, found by fuzzing or built to hurt.

use forkline::{Driver, Grammar, Limit, Limits, Parser};

/// The limit that stops a parser for `grammar` from being built, with a scanner of up to 1 MB.
fn refusal(grammar: &str) -> Option<(Limit, u64)> {
    let limits = Limits::new().with(Limit::ScannerSize, 1 << 20);
    let builder = Parser::builder(&Grammar::read(grammar).unwrap()).limits(limits);
    let error = builder.build().err()?;
    let limit = error.limit().unwrap_or_else(|| panic!("{error}"));
    Some((limit.limit(), limit.allowed()))
}

#[test]
fn regexes_count_against_the_scanner_size_before_they_are_built() {
    let doublings: String = (0..17)
        .map(|n| format!("T{n}: T{0} T{0}\n", n + 1))
        .collect();
    let small_looks: Vec<_> = (0..100).map(|n| format!(r"/a(?=\w{{4}}{n})/")).collect();
    for grammar in [
        format!("start: T0\n{doublings}T17: /\\w/"),
        format!("start: {}", small_looks.join(" | ")),
        r"start: /(?=a)((\w{9999}){9999}){9999}/".to_owned(),
    ] {
        assert_eq!(refusal(&grammar), Some((Limit::ScannerSize, 1 << 20)));
    }
    assert_eq!(refusal(&format!("start: {}", small_looks[0])), None);
}

#[test]
fn a_deep_regex_is_refused_for_its_depth() {
    let nested = |depth: usize, core: &str| {
        let (opening, closing) = ("(a|b".repeat(depth), ")+".repeat(depth));
        format!("start: /{opening}{core}{closing}/")
    };
    assert_eq!(refusal(&nested(61, "a(?=b+)")), None);
    assert_eq!(refusal(&nested(62, "a(?=b+)")), Some((Limit::Nesting, 62)));
    // The DFA decides a bounded look-ahead, so no engine needs to nest it further.
    assert_eq!(refusal(&nested(62, "a(?=b)")), None);
    assert_eq!(refusal(&nested(199, "a")), Some((Limit::Nesting, 62)));
}

/// The names of what may follow `prefix`, with indentation followed.
fn indented_completion(rules: &str, prefix: &str) -> Vec<String> {
    let text = format!("{rules}\n_NL: /(\\n *)+/\n%declare _INDENT _DEDENT");
    let grammar = Grammar::read(&text).unwrap();
    let parser = Parser::builder(&grammar).indent(true).build().unwrap();
    let completion = parser.complete(prefix).unwrap();
    let names = completion.expected().iter().map(|&id| grammar.name(id));
    let mut names: Vec<String> = names.map(str::to_owned).collect();
    names.sort();
    names
}

#[test]
fn a_prefix_is_not_complete_if_its_block_cannot_be_closed() {
    let rules = r#"start: _NL _INDENT "+" ("-" _DEDENT)?"#;
    assert_eq!(indented_completion(rules, "\n +"), ["-"]);
}

#[test]
fn the_last_line_of_a_block_can_go_on() {
    let rules = r#"start: line+
line: "a" "+"? _NL | "if" _NL _INDENT line+ _DEDENT"#;
    assert_eq!(indented_completion(rules, "if\n a"), ["+", "_NL"]);
    assert_eq!(indented_completion(rules, "if\n a\n"), ["$end", "a", "if"]);

    let unbroken = r#"start: _NL _INDENT "a" "+"? _DEDENT"#;
    assert_eq!(
        indented_completion(unbroken, "\n a"),
        ["$end", "+", "_DEDENT"]
    );
}

#[test]
fn the_reference_driver_counts_its_reductions_against_the_memory_limit() {
    // Every symbol can be empty, so each new edge has all reductions of the level made again. The stack
    // graph and the forest take a few kB.
    let rules = "S -> A B C D | x; A -> S S | ε; B -> A S A | ε; C -> B A S | ε; D -> C S B | ε";
    let builder = Parser::builder(&Grammar::read(rules).unwrap()).driver(Driver::Reference);
    let parser = builder.build().unwrap();
    let run = parser
        .run()
        .limits(Limits::new().with(Limit::Memory, 15_000));
    let limit = run.parse("x").unwrap_err().limit().unwrap();
    assert_eq!(limit.limit(), Limit::Memory);
}
