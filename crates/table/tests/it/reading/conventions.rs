use forkline_table::Tool;
use forkline_table::conventions::{
    CaseFolding, Conventions, LiteralQuotes, LrType, NodeNames, Priorities, SymbolSpacing,
    TerminalText, TokenChoice,
};
use forkline_table::{Grammar, Reader};

use super::read;

const YACC: &str = "%token N\n%%\ns: t; t: N;";

#[test]
fn each_reader_states_its_conventions() {
    let textbook = Conventions {
        terminal_text: TerminalText::OwnName,
        ..Conventions::DEFAULT
    };
    let compact = Conventions {
        symbol_spacing: SymbolSpacing::Adjacent,
        ..textbook
    };
    let lark = Conventions {
        token_choice: TokenChoice::Longest,
        tools: &[Tool::LarkLalr, Tool::Lark],
        node_names: NodeNames::Template,
        literal_quotes: LiteralQuotes::Always,
        ..Conventions::DEFAULT
    };
    let yacc = Conventions {
        terminal_text: TerminalText::SeparateLexer,
        token_choice: TokenChoice::Longest,
        tools: &[Tool::Bison],
        allows_quoted_names: true,
        priorities: Priorities::HighestAtEachNode,
        ..Conventions::DEFAULT
    };
    let abnf = Conventions {
        token_choice: TokenChoice::Each,
        case_folding: CaseFolding::Ascii,
        has_caseless_names: true,
        can_declare_precedence: false,
        literal_quotes: LiteralQuotes::Always,
        ..Conventions::DEFAULT
    };
    let ebnf = Conventions {
        token_choice: TokenChoice::Each,
        can_declare_precedence: false,
        node_names: NodeNames::Template,
        literal_quotes: LiteralQuotes::Always,
        ..Conventions::DEFAULT
    };
    for (text, conventions) in [
        ("S -> a S | b", textbook),
        ("S -> aS | b", compact),
        ("start: \"a\"", lark),
        (YACC, yacc),
        ("s = \"a\" / %x62", abnf),
        ("s ::= [a-z]+", ebnf),
    ] {
        assert_eq!(read(text).conventions(), conventions, "{text}");
    }
}

#[test]
fn a_built_grammar_has_the_default_conventions() {
    let grammar = Grammar::builder().rule("s", ["+"]).build().unwrap();
    assert_eq!(grammar.conventions(), Conventions::DEFAULT);
}

#[test]
fn another_start_and_a_file_of_terminals_keep_the_conventions() {
    let reader = Reader::new().start("t").terminals("N: /[0-9]+/");
    let grammar = reader.read(YACC).unwrap();
    assert_eq!(grammar.conventions(), read(YACC).conventions());
}

#[test]
fn a_yacc_file_says_which_parser_bison_would_build() {
    let of = |directive: &str| read(&format!("{directive}\n{YACC}")).conventions();
    for (directive, forks) in [
        ("", false),
        ("%glr-parser", true),
        ("%nondeterministic-parser", true),
        // Without `%glr-parser`, Bison gives its GLR skeleton a table without conflicts.
        ("%skeleton \"glr.c\"", false),
    ] {
        assert_eq!(of(directive).forks, forks, "{directive}");
    }
    for (value, lr_type) in [
        ("lalr", LrType::Lalr),
        ("ielr", LrType::Ielr),
        ("{ielr}", LrType::Ielr),
        ("canonical-lr", LrType::Canonical),
        ("\"canonical-lr\"", LrType::Canonical),
    ] {
        assert_eq!(of(&format!("%define lr.type {value}")).lr_type, lr_type);
    }
}
