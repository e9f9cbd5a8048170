//! `complete` against `parse`.

use forkline::generate::Generator;
use forkline::{Grammar, Lexer, Parser};

use crate::recovery::{C, JSON};
use crate::support::{Dice, check, parser, skipped, tested};

fn assert_prefixes_complete(parser: &Parser, sentence: &str, context: &str) {
    for (end, _) in sentence.char_indices() {
        let prefix = &sentence[..end];
        let completion = parser.complete(prefix);
        let completion = completion
            .unwrap_or_else(|error| panic!("{context}\n{prefix:?} of {sentence:?}: {error}"));
        assert_eq!(
            completion.is_complete(),
            parser.recognize(prefix).is_ok(),
            "{context}\n{prefix:?}"
        );
    }
    assert!(parser.complete(sentence).unwrap().is_complete());
}

/// Every text of up to five characters.
fn short_texts() -> Vec<String> {
    let mut texts = vec![String::new()];
    for index in 0.. {
        if texts[index].chars().count() == 5 {
            break;
        }
        texts.extend(['a', 'é', '-'].map(|next| format!("{}{next}", texts[index])));
    }
    texts
}

#[test]
fn every_prefix_of_a_sentence_can_be_completed() {
    const PATTERNS: &[&str] = &[
        "a",
        "aé",
        "-",
        "--a",
        "a+",
        "[aé]+",
        "a+(-é)?",
        "a|aéé",
        "-.*?-",
        r"-.*?(?<!a)-",
        r"[aé]+\b",
        r"\bé+",
        "a(?=-é)",
        "a(?!é-)",
        "é(?=-*a)",
        "(?<!a)-+",
        r"([aé])-*\1",
        r"(a+é)\1",
        "a++-",
        "é$",
        "(?i:A){2,3}",
    ];
    fn property(seed: u64) {
        let mut dice = Dice::new(seed);
        let body = dice.pick(&["A B C", "(A | B)+", "A B* C?", "A | B C | C A"]);
        let [a, b, c] = [(); 3].map(|()| dice.pick(PATTERNS));
        let ignored = dice.pick(&["", "", "%ignore /-/", "%ignore /-a*é/"]);
        let text = format!("start: {body}\nA: /{a}/\nB: /{b}/\nC: /{c}/\n{ignored}");
        let lexer = dice.pick(&[Lexer::Longest, Lexer::Each, Lexer::All]);
        let parser = Parser::builder(&Grammar::read(&text).unwrap()).lexer(lexer);
        let (parser, mut sentences) = (parser.build().unwrap(), short_texts());
        sentences.retain(|it| parser.recognize(it).is_ok());
        if sentences.is_empty() {
            skipped()
        } else {
            tested()
        }
        for sentence in sentences.iter().rev().take(8) {
            assert_prefixes_complete(&parser, sentence, &format!("{lexer:?}\n{text}"));
        }
    }
    check(60, property as fn(u64));
}

#[test]
fn so_can_those_of_real_grammars() {
    for grammar in [JSON, C] {
        let parser = parser(grammar);
        let generator = Generator::new(&parser).unwrap();
        for sentence in generator.random(20, 1).take(2) {
            assert_prefixes_complete(&parser, sentence.unwrap().text(), "");
        }
    }
}

#[test]
fn a_token_may_start_any_number_of_tokens_back() {
    let parser = parser("start: N (/[*\\/+]/+ N)*\nN: /[a-z]/\n%ignore /\\/\\*.*?\\*\\//");
    let prefix = format!("a/*{}@", "b+".repeat(50));
    assert_eq!(
        parser.complete(&prefix).unwrap().partial(),
        Some((1..prefix.len()).into())
    );
}

#[test]
fn what_no_more_text_can_mend_is_rejected() {
    let cases = [
        (r"select\b", "sel", "€€ ###"),
        (r#""\w{1,40}""#, "\"é", "\"a b"),
        (r#"".*?(?<!\\)""#, r#""a\""#, r#""a" b"#),
        (r#"(['"]).*?\1"#, "'a\"", "'a' b"),
        (r"\w+(?=\s*:)", "key  ", "key  ="),
        (r"(?<!\A)ab|cd", "c", "a"),
        (r"a++b", "aa", "aac"),
    ];
    for (pattern, viable, hopeless) in cases {
        let parser = parser(&format!("start: T\nT: /{pattern}/"));
        assert_eq!(
            parser.complete(viable).unwrap().partial(),
            Some((0..viable.len()).into())
        );
        assert!(
            parser.complete(hopeless).unwrap_err().rejection().is_some(),
            "{pattern}"
        );
    }
}
