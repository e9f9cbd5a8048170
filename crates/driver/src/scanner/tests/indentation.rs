//! The indenter's fast path against its slow one.

use forkline_table::{Grammar, Limits, StateId, Table};

use super::setting;
use crate::TerminalId;
use crate::generate::dice::Dice;
use crate::scanner::{ScanCache, Scanner};
use crate::source::{Cursor, Lexeme, Offers, Source};

fn scanner() -> Scanner {
    let written = r#"
start: (NAME | "(" | ")" | _NL | _INDENT | _DEDENT)*
NAME: /[a-z]+/
_NL: /(\n[\t ]*)+/
%declare _INDENT _DEDENT
%ignore " "
"#;
    let table = Table::builder(&Grammar::read(written).unwrap())
        .build()
        .unwrap();
    Scanner::new(&table, None, true, true, &Limits::new()).unwrap()
}

fn first_offer(source: &mut impl Source, mut at: Cursor) -> Option<Lexeme> {
    let mut offers = Offers::default();
    loop {
        source
            .offers(at, Some(&[StateId::START]), &mut offers)
            .unwrap();
        match offers.lexemes.first() {
            Some(&read) => return Some(read),
            None => at = offers.skip()?,
        }
    }
}

#[test]
fn peeks_give_the_tokens_and_modes_that_offers_do() {
    let (scanner, mut cache) = (scanner(), ScanCache::default());
    let mut dice = Dice::new(setting("FORKLINE_SEED", 1));
    for _ in 0..5 * setting("FORKLINE_CASES", 60) {
        let pieces = ["a", "bc", " ", "(", ")", ")", "\n", "\n ", "\n  ", "\n\t"];
        let text: String = (0..20).map(|_| *dice.pick(&pieces)).collect();
        let (mut source, mut at) = (scanner.source(&mut cache, &text), Cursor::START);
        loop {
            let read = source.peek(at, &[StateId::START]);
            assert_eq!(read, first_offer(&mut source, at), "{at:?} of {text:?}");
            match read {
                Some(read) if read.token.terminal != TerminalId::END => at = read.next,
                _ => break,
            }
        }
    }
}

#[test]
fn indented_text_stays_on_the_fast_path() {
    let scanner = scanner();
    let slow_peeks = |blocks| {
        let text = "a (b\n c)\n  d\n    e\n".repeat(blocks) + "f ";
        let mut cache = ScanCache::default();
        let (mut source, mut at) = (scanner.source(&mut cache, &text), Cursor::START);
        // Seven tokens of the text, three newlines, two indents and two dedents.
        for _ in 0..14 * blocks {
            at = source.peek(at, &[StateId::START]).unwrap().next;
        }
        assert_eq!(&text[at.offset as usize..], "f ");
        source.slow_peeks
    };
    assert_eq!(slow_peeks(100), slow_peeks(3));
}
