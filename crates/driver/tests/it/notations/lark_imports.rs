//! Where `%import` looks. The built-in terminals' matches and priorities are those of Lark 1.3.1.

use super::*;

#[test]
fn the_import_path_is_searched_in_order_after_the_own_folder() {
    let reader = reader_of(&[
        (
            "g/main.lark",
            "start: A B C\n%import a.A\n%import b.B\n%import .c.C",
        ),
        ("g/a.lark", "A: \"a\""),
        ("one/a.lark", "A: \"x\""),
        ("one/b.lark", "%import d.D -> B"),
        ("two/b.lark", "B: \"x\""),
        ("two/c.lark", "C: \"c\""),
        ("two/d.lark", "D: \"d\""),
    ]);
    let reader = reader.import_path("one").import_path("two");
    assert_language(&parser_of(reader.read_file("g/main.lark")), &["adc"], &[]);
    let yacc = reader.clone().terminals("%import c.C");
    assert_language(&parser_of(yacc.read("%token C\n%%\ns: C;")), &["c"], &[]);
    let missing = reader.path("g/main.lark").read("%import e.E");
    let places = ["g", "one", "two"].map(|folder| std::path::Path::new(folder).join("e.lark"));
    let places = places.map(|place| place.display().to_string()).join(" or ");
    assert_refused(missing, DiagnosticKind::Import, "e.E", &places);
}

#[test]
fn a_file_wins_over_the_built_in_one_unless_it_is_the_importing_one() {
    let main = "start: NAME\n%import python.NAME";
    for place in ["python.lark", "lib/python.lark"] {
        let reader = reader_of(&[("main.lark", main), (place, "NAME: \"1\"")]);
        let grammar = reader.import_path("lib").read_file("main.lark");
        assert_language(&parser_of(grammar), &["1"], &["a"]);
    }
    assert_language(
        &parser_of(read_files(&[("python.lark", main)])),
        &["a"],
        &[],
    );
}

#[test]
fn a_rule_of_a_built_in_file_needs_the_import_path() {
    for (file, rule) in [("python", "expr"), ("lark", "_item")] {
        let grammar = read_lark(&format!("%import {file}.{rule}\nstart: {rule}"));
        assert_refused(grammar, DiagnosticKind::Undefined, rule, "--import-path");
    }
}

#[test]
fn built_in_terminals_match_what_larks_do() {
    let cases: [(&str, i32, &[&str], &[&str]); 15] = [
        ("python.NAME", 0, &["_é1", "²"], &["1a"]),
        ("python.STRING", 0, &["''", r#"Rb"\"""#], &["'\n'", "bu''"]),
        ("python.LONG_STRING", 0, &["f'''\n\\''''"], &["'''a''''"]),
        ("python.DEC_NUMBER", 0, &["0_0", "1_0"], &["01", "1__0"]),
        ("python.HEX_NUMBER", 2, &["0X_fF"], &["0x"]),
        ("python.OCT_NUMBER", 2, &["0o7_1"], &["0o8"]),
        ("python.BIN_NUMBER", 2, &["0b1"], &["0b2"]),
        ("python.FLOAT_NUMBER", 2, &["1.", ".5e-1_0", "1E3"], &["1"]),
        ("python.IMAG_NUMBER", 2, &["01j", "1.e2J"], &["j"]),
        ("python._NEWLINE", 0, &["# a\r\n\t\n "], &[" \n"]),
        ("lark.RULE", 0, &["!?a_1"], &["__a", "aB"]),
        ("lark.TOKEN", 0, &["_A1"], &["Ab"]),
        ("lark.STRING", 0, &[r#""\""i"#], &["'a'"]),
        ("lark.REGEXP", 0, &[r"/\/\\/im", r"/a\/"], &["//", "/a/b/"]),
        ("lark.OP", 0, &["?", "*"], &["~"]),
    ];
    for (name, priority, accepted, rejected) in cases {
        let parser = lark(&format!("start: T\n%import {name} -> T"));
        assert_language(&parser, accepted, rejected);
        let grammar = parser.grammar();
        let terminal = grammar.terminal(grammar.terminal_named("T").unwrap());
        assert_eq!(terminal.priority(), priority, "{name}");
    }
}
