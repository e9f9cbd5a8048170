//! Texts that the caller has cut into words.

use forkline::{Grammar, Parser, Span, TerminalId};

fn parser() -> (Parser, [TerminalId; 3]) {
    let grammar = Grammar::read("S -> n v | v n | n n | n v p").unwrap();
    let terminals = ["n", "v", "p"].map(|name| grammar.terminal_named(name).unwrap());
    (Parser::new(&grammar).unwrap(), terminals)
}

const TEXT: &str = "time flies";

fn words<'w>(first: &'w [TerminalId], second: &'w [TerminalId]) -> [(Span, &'w [TerminalId]); 2] {
    [(Span::new(0, 4), first), (Span::new(5, 10), second)]
}

#[test]
fn a_word_of_several_terminals_forks() {
    let (parser, [n, v, _]) = parser();
    let count = |first, second| {
        parser
            .run()
            .parse_words(TEXT, &words(first, second))?
            .count()
    };
    let either = [n, v];
    assert_eq!(count(&either, &either).unwrap(), 3);
    assert_eq!(count(&either[..1], &either).unwrap(), 2);
    assert_eq!(count(&either[1..], &either).unwrap(), 1);
}

#[test]
fn an_unknown_word_is_rejected_at_its_place() {
    let (parser, [_, v, _]) = parser();
    let error = parser.run().recognize_words(TEXT, &words(&[v], &[]));
    let message = r#"line 1, column 6: found "flies", expected "n""#;
    assert_eq!(error.unwrap_err().to_string(), message);
}

#[test]
fn completion_names_what_may_follow() {
    let (parser, [n, v, p]) = parser();
    let complete = |text, words: &[_]| parser.run().complete_words(text, words);
    let (noun, verb) = ([n], [v]);
    assert_eq!(complete("", &[]).unwrap(), [n, v]);
    let expected = complete(TEXT, &words(&noun, &verb)).unwrap();
    assert_eq!(expected, [TerminalId::END, p]);
    let error = complete(TEXT, &words(&verb, &verb)).unwrap_err();
    assert_eq!(error.span(), Some(Span::new(5, 10)));
}
