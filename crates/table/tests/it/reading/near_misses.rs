use super::{assert_warnings, read};

#[test]
fn misspelt_and_undefined_nonterminals() {
    assert_warnings(
        "Expr -> Exrp + n | Expr n | n",
        &["1:9 `Exrp` has no rules…did you mean `Expr`"],
    );
    assert_warnings(
        "expr -> exrp + n | expr n | n",
        &["1:9 `exrp` has no rules…did you mean `expr`"],
    );
    assert_warnings(
        "<sum> ::= <summ> | <sum> n",
        &["1:11 `<summ>`…did you mean `<sum>`"],
    );
    assert_warnings(
        "<sum> ::= term + n\n<term> ::= n",
        &["1:11 `term`…did you mean `<term>`", "2:1 …`<term>`"],
    );
    assert_warnings("S -> aSB | B", &["1:8 `B` has no rules…give it a rule"]);
}

#[test]
fn a_repeated_rule_keeps_its_number() {
    assert_warnings("S -> a | b\nS -> 'a'", &["2:6 rule 3 repeats rule 1"]);
    assert_eq!(read("S -> a | a").rules().len(), 3);
}

#[test]
fn ebnf_in_a_textbook_grammar() {
    for text in [
        "list -> item { , item }\nitem -> x",
        "list -> item* end | item\nitem -> x",
        "list -> item ( , item )*\nitem -> x",
        "<n> ::= [ '-' ] <d>\n<d> ::= '0'",
        "<n> ::= <d>+\n<d> ::= 0",
        "<n> ::= <d> {<d>}\n<d> ::= 0",
        "<n> ::= [<s>] 0\n<s> ::= -",
        "E -> T{+T}; T -> n",
        "<id> ::= <l> { <l> | 0 }\n<l> ::= a",
        "sum -> n ( + | - ) n",
        "S -> Ab*; A -> a",
    ] {
        assert_warnings(text, &["…this notation has no repetitions"]);
    }
}

#[test]
fn other_slips() {
    assert_warnings(
        "Sum -> Sum+n | n",
        &["1:8 `Sum+n` is read as one terminal…put spaces"],
    );
    assert_warnings(
        "S -> a S | ∈",
        &["1:12 `∈` is read as a terminal (the empty word"],
    );
    assert_warnings("D -> 0 | 1 | ... | 9", &["1:14 `...`…no ranges"]);
    assert_warnings(
        "S -> a # first rule",
        &["1:8 `# first rule` is read as part"],
    );
    assert_warnings("S -> aS | b // done", &["1:13 `// done` is read as part"]);
    assert_warnings("S -> aS | b    (1)", &["1:16 `(1)` is read as part"]);
    assert_warnings(
        "B -> (B) | true | false",
        &["1:12 `true` is read letter by letter"],
    );
    assert_warnings(
        "S -> a A ;\nA -> b ;",
        &["1:10 the `;` at the end of the line"],
    );
    assert_warnings(
        "S0 -> S; S -> 0S0 | 1",
        &["1:16 `S0` is read as one nonterminal"],
    );
    assert_warnings("S0 -> S; S -> 0S 0 | 1 S0 | 1", &[]);
    assert_warnings("S0 -> S; S -> aS0 | 1", &[]);
    assert_warnings("L -> [L] | [0] | a", &["1:12 the number in brackets"]);
    assert_warnings(
        "e -> if e then e | x",
        &["1:11 `then` holds a nonterminal's letter"],
    );
}

#[test]
fn a_full_stop_that_ends_the_grammar() {
    for (text, place) in [
        ("S -> a S b | c .", "1:16"),
        ("S -> aSb | c.", "1:13"),
        ("S -> a A, A -> b .", "1:18"),
        ("S -> aA\nA -> b.", "2:7"),
    ] {
        assert_warnings(text, &[&format!("{place} the `.` at the end of the line")]);
    }
    for text in ["S -> a S | b '.'", "S -> a . | b", "S -> a A\nA -> b ."] {
        assert_warnings(text, &[]);
    }
}

#[test]
fn sound_grammars_get_no_warning() {
    for text in [
        "E -> E+T | T; T -> T*F | F; F -> (E) | id",
        "R -> R+R | RR | R* | (R) | a",
        "block -> { stmts }\nstmts -> stmt ; stmts | ε\nstmt -> id [ num ] = num | block",
        "digits -> digit digits | digit",
        "Noun -> noun | 'Paris'",
        "S -> aSa | bSb | #",
        "S -> ABC; A -> a; B -> b; C -> c",
        "S -> aabbS | ε",
        "<program> ::= program <while>\n<while> ::= while <e>[<e>]\n<e> ::= ( | )",
        "P -> S P | S; S -> x = e ;",
        "S -> A , B\nA -> a ,\nB -> b",
    ] {
        assert_warnings(text, &[]);
    }
}

#[test]
fn a_flood_of_warnings_is_counted() {
    let words = (0..1000).map(|n| format!(" Word{n}"));
    let grammar = read(&format!("Top ->{}", String::from_iter(words)));
    assert_eq!(grammar.warnings().len(), 100);
    assert!(grammar.warnings()[99].message().contains("900 more"));
}
