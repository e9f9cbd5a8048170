use forkline_table::{Associativity, Limit, Limits, Notation, Pattern, Reader};

use super::{assert_errors, assert_rules, assert_warnings, levels, read, spelt};

#[test]
fn spaces_separate_symbols() {
    assert_rules(&[
        (
            "S -> if E then S | id; E -> id",
            "S: 'if' E 'then' S; S: 'id'; E: 'id'",
        ),
        ("S -> ab | a S b", "S: 'ab'; S: 'a' S 'b'"),
        (
            "E -> T E'\nE' -> + T E' |\nT -> n",
            "E: T E'; E': '+' T E'; E':; T: 'n'",
        ),
        ("S -> a # S | $", "S: 'a' '#' S; S: '$'"),
        (
            "E -> E < E > E | E <= E | n",
            "E: E '<' E '>' E; E: E '<=' E; E: 'n'",
        ),
        (
            "E -> E || E | E && E | n",
            "E: E '||' E; E: E '&&' E; E: 'n'",
        ),
        ("S -> a||b", "S: 'a'; S:; S: 'b'"),
        ("T ::= T -> T | int", "T: T '->' T; T: 'int'"),
        (
            "S -> id := E ; S | x\nE -> n => n",
            "S: 'id' ':=' E ';' S; S: 'x'; E: 'n' '=>' 'n'",
        ),
    ]);
}

#[test]
fn compact_words_are_cut() {
    assert_rules(&[
        ("S→aSa|bSb|ε", "S: 'a' S 'a'; S: 'b' S 'b'; S:"),
        ("F → (F) | id", "F: '(' F ')'; F: 'id'"),
        ("F → id(F) | id", "F: 'id' '(' F ')'; F: 'id'"),
        ("S → aSb | ab", "S: 'a' S 'b'; S: 'a' 'b'"),
        ("S → aaS | b", "S: 'a' 'a' S; S: 'b'"),
        ("S → 0S1 | 01", "S: '0' S '1'; S: '0' '1'"),
        ("S → 0A1A; A1 → a; A → b", "S: '0' A1 A; A1: 'a'; A: 'b'"),
        (
            "E → TE'; E' → +TE' | eps; T → n",
            "E: T E'; E': '+' T E'; E':; T: 'n'",
        ),
        ("s → asb | eps", "s: 'a' s 'b'; s:"),
        ("S → <S>S | ε", "S: '<' S '>' S; S:"),
        (
            "S → 'if'S | '('S')' | aεS |",
            "S: 'if' S; S: '(' S ')'; S: 'a' S; S:",
        ),
        ("L → L,L | L;L | a", "L: L ',' L; L: L ';' L; L: 'a'"),
    ]);
}

#[test]
fn the_spacing_can_be_forced() {
    let as_read = |notation, text| spelt(&Reader::new().notation(notation).read(text).unwrap());
    assert_eq!(as_read(Notation::Textbook, "S -> aSb"), "S: 'aSb'");
    assert_eq!(
        as_read(Notation::Compact, "S -> ab | ba"),
        "S: 'a' 'b'; S: 'b' 'a'"
    );
    assert_eq!(read("S -> aS | b").notation(), Some(Notation::Compact));
    assert_eq!(read("S -> a S | b").notation(), Some(Notation::Textbook));
}

#[test]
fn the_empty_word_yields_to_a_definition_and_to_quotes() {
    assert_rules(&[
        (
            "S -> ε | ϵ | λ | eps | epsilon | %empty | \"\" |",
            "S:; S:; S:; S:; S:; S:; S:; S:",
        ),
        ("Top -> eps; eps -> a", "Top: eps; eps: 'a'"),
        ("S -> 'ε' | \"eps\"", "S: 'ε'; S: 'eps'"),
        ("T -> λ x . T | x", "T: 'λ' 'x' '.' T; T: 'x'"),
    ]);
}

#[test]
fn rules_share_lines_and_span_them() {
    assert_rules(&[
        ("S -> A b, A -> ε", "S: A 'b'; A:"),
        ("S -> a , A; A -> ;", "S: 'a' ',' A; A: ';'"),
        ("S -> A;A->;B->b", "S: A; A:; B: 'b'"),
        ("S -> a\n\n  # so\n  | b\n  -> c", "S: 'a'; S: 'b'; S: 'c'"),
        (
            "1. S -> a\n(2) S -> b\n3)S -> c; 4 S -> d\n5. | e",
            "S: 'a'; S: 'b'; S: 'c'; S: 'd'; S: 'e'",
        ),
        ("S -> a \\\r\n  b | \\\n c", "S: 'a' 'b'; S: 'c'"),
        ("S -> a \\\nS -> \\", "S: 'a' '\\'; S: '\\'"),
    ]);
}

#[test]
fn bnf_and_nltk() {
    assert_rules(&[
        (
            "<a list> ::= <x>,<a list> | \"\"\n<x> ::= x",
            "<a list>: <x> ',' <a list>; <a list>:; <x>: 'x'",
        ),
        (
            "NP -> york\nyork -> \"york\" | \"'s\" | '\"' | '|'",
            "NP: york; york: 'york'; york: ''s'; york: '\"'; york: '|'",
        ),
        (
            "S/NP -> NP-SBJ VP^<S>\nNP-SBJ -> 'a'\nVP^<S> -> 'b'",
            "S/NP: NP-SBJ VP^<S>; NP-SBJ: 'a'; VP^<S>: 'b'",
        ),
        (r#"S -> '\' "\"" '\n' '''"#, "S: '\\' '\"' '\n' '''"),
    ]);
}

#[test]
fn what_has_rules_decides_about_angle_brackets_and_quotes_after_a_name() {
    assert_rules(&[
        (
            "% start S<x>\nS<x> -> VP<a-b>^<S>'c'|V<y><z>\nVP<a-b>^<S>->'a'\nV<y><z> -> 'b'",
            "S<x>: VP<a-b>^<S> 'c'; S<x>: V<y><z>; VP<a-b>^<S>: 'a'; V<y><z>: 'b'",
        ),
        ("<s> ::= a<s>b | c", "<s>: 'a' <s> 'b'; <s>: 'c'"),
        (
            "1.<s> ::= List<s> -> a | b",
            "<s>: 'List' <s> '->' 'a'; <s>: 'b'",
        ),
        (
            "S -> A'b c'A'|' | Det'x'\nA -> 'a'\nDet -> A\"d\"",
            "S: A 'b c' A '|'; S: Det 'x'; A: 'a'; Det: A 'd'",
        ),
        ("S -> A'bA'\nA -> a\nA′ → A", "S: A' 'b' A'; A: 'a'; A': A"),
        ("S -> a' S b' | c", "S: 'a'' S 'b''; S: 'c'"),
    ]);
}

#[test]
fn a_backslash_needs_no_blank_after_a_name() {
    assert_rules(&[
        (
            "S -> A\\\r\nA\\\n| 'b'\\\n'c'\nA -> 'a' [1.0]\\\n | A",
            "S: A A; S: 'b' 'c'; A: 'a'; A: A",
        ),
        ("S -> /\\\n | \\/", "S: '/\\'; S: '\\/'"),
    ]);
}

#[test]
fn a_weight_may_stand_before_the_symbols() {
    let grammar = read("S -> [0.25] S S | [.5]A'a' | A [0.25] A\nA -> [1] 'b'");
    assert_eq!(spelt(&grammar), "S: S S; S: A 'a'; S: A A; A: 'b'");
    let weights = grammar.rules().filter_map(|id| grammar.rule(id).weight());
    assert_eq!(Vec::from_iter(weights), [0.25, 0.5, 0.25, 1.0]);
    assert_rules(&[
        ("S -> [1] 'a'", "S: 'a'"),
        ("L -> [0]L | a", "L: '[' '0' ']' L; L: 'a'"),
    ]);
}

#[test]
fn a_number_in_brackets_that_ends_an_alternative_is_its_weight() {
    let grammar = read("S -> S S [0.25] | 'a'[.5] | [2.5e-1] | a [ 1 ]");
    assert_eq!(spelt(&grammar), "S: S S; S: 'a'; S:; S: 'a' '[' '1' ']'");
    let weights = grammar.rules().skip(1).map(|id| grammar.rule(id).weight());
    assert_eq!(
        Vec::from_iter(weights),
        [Some(0.25), Some(0.5), Some(0.25), None]
    );
}

#[test]
fn terminals_are_literals_in_order_of_appearance() {
    let grammar = read("%left c\nS -> b A 'a' | a c\nA -> b");
    let names = grammar.terminals().map(|id| grammar.name(id));
    assert_eq!(Vec::from_iter(names), ["$end", "b", "a", "c"]);
    let b = grammar.terminal(grammar.terminal_named("b").unwrap());
    assert_eq!(b.pattern(), Some(&Pattern::Literal("b".into())));
    assert!(grammar.skips_blanks());
}

#[test]
fn the_start_symbol_can_be_named() {
    let start = |reader: Reader, text| {
        let grammar = reader.read(text).unwrap();
        grammar.name(grammar.start()).to_owned()
    };
    assert_eq!(start(Reader::new(), "A -> a\n% start B\nB -> A"), "B");
    assert_eq!(
        start(Reader::new().start("A"), "%start B\nA -> a\nB -> A"),
        "A"
    );
    assert_eq!(
        start(Reader::new().start("b"), "<a> ::= x\n<b> ::= <a>"),
        "<b>"
    );
    assert_errors(
        "%start Exrp\nExpr -> a",
        &["1:8 the start symbol `Exrp`…did you mean `Expr`"],
    );
}

#[test]
fn precedence_lines() {
    let text = "%left +-; %right '^'; %precedence NEG; E -> E+E | E-E | E^E | -E %prec NEG | n";
    let grammar = read(text);
    assert_eq!(levels(&grammar), [1, 1, 2, 3, 0]);
    let power = grammar.terminal(grammar.terminal_named("^").unwrap());
    assert_eq!(
        power.precedence().unwrap().associativity(),
        Associativity::Right
    );
    assert_eq!(grammar.terminal_named("NEG"), None);
    assert_warnings(text, &[]);
    assert_warnings(
        "%left *\nE -> E + E | n",
        &["1:7 `*` has a precedence, but no rule uses it"],
    );
    assert_errors(
        "%left + E\n%right +\nE -> E + E %prec X | n",
        &[
            "1:9 `E` has rules",
            "2:8 `+` has a precedence already",
            "3:18 `X` is in no %left",
        ],
    );
}

#[test]
fn errors_come_together_with_their_places() {
    assert_errors(
        "S → a\nA a b\r\na B → c\rC → \"é\nD → a | D → b\n%token x\nE → a %prec",
        &[
            "2:1 this line has no arrow",
            "3:1 the left side of a rule must be one nonterminal",
            "4:5 this quote is never closed",
            "5:11 this rule has a second arrow",
            "6:1 the textbook notation has no `%token`",
            "7:7 `%prec` takes one name",
        ],
    );
    assert_errors("| a", &["1:1 this continues a rule"]);
    assert_errors("# nothing\n", &["2:1 the grammar has no rules"]);
    assert_errors("| a\nS -> b", &["1:1 this continues a rule"]);
    assert_errors("S -> a $end", &["1:8 `$end` is the end of input"]);
}

#[test]
fn size_is_limited() {
    let reader = Reader::new().limits(Limits::new().with(Limit::GrammarSize, 6));
    assert!(reader.read("S -> a b c d e").is_ok());
    for text in [
        "S -> a b c d e f",
        "S -> aSbcSda",
        "%% s: 'a' 'b' 'c' 'd' 'e' 'f';",
    ] {
        let limit = reader.read(text).unwrap_err().limit();
        assert_eq!(
            limit.map(|error| error.limit()),
            Some(Limit::GrammarSize),
            "{text}"
        );
    }
}
