//! Inlined look-around against the exact engines.

use fancy_regex::Regex;
use forkline_table::{Grammar, Limits, Pattern, StateId, Table, Tool};

use super::{offered, scanner, setting};
use crate::generate::dice::Dice;
use crate::scanner::matchers::MatcherId;
use crate::scanner::offsets::cursor;
use crate::scanner::{Lexer, ScanCache, Scanner};
use crate::source::Source;

const CHARACTERS: &[&str] = &[
    "a", "a", "b", "-", "é", ".", "[ab]", "[^a]", r"\w", "(?i:A)",
];
const COUNTS: &[&str] = &["*", "+", "?", "*?", "+?", "??", "{2}", "{1,3}", "{0,2}?"];

impl Dice {
    /// A regex that reads at least one character.
    fn pattern(&mut self) -> String {
        let (first, rest) = (*self.pick(CHARACTERS), self.sequence(2));
        match self.below(4) {
            0 => format!("{}{first}{rest}", self.look_ahead()),
            _ => format!("{first}{rest}"),
        }
    }

    fn sequence(&mut self, depth: usize) -> String {
        (0..=self.below(3)).map(|_| self.part(depth)).collect()
    }

    fn part(&mut self, depth: usize) -> String {
        let (character, count) = (*self.pick(CHARACTERS), *self.pick(COUNTS));
        match self.below(if depth == 0 { 7 } else { 10 }) {
            0 => character.to_owned(),
            1 | 2 => format!("{character}{count}"),
            3 | 4 => self.look_ahead(),
            5 => {
                let (kind, more) = (*self.pick(&["=", "!"]), *self.pick(&["", "", "", "a", "."]));
                format!("(?<{kind}{character}{more})")
            }
            6 => (*self.pick(&[r"\b", r"\B", r"\Z", "$", "(?m:$)", "(?m:^)"])).to_owned(),
            7 => format!(
                "(?:{}|{})",
                self.sequence(depth - 1),
                self.sequence(depth - 1)
            ),
            8 => format!("(?:{}{character}){count}", self.sequence(depth - 1)),
            _ => format!("(?:{character}{}){count}", self.sequence(depth - 1)),
        }
    }

    fn look_ahead(&mut self) -> String {
        let (kind, first) = (*self.pick(&["=", "!", "!"]), *self.pick(CHARACTERS));
        let more = self.pick(&["", "", "", "a", ".b", "?", "b?-", "|-a"]);
        format!("(?{kind}{first}{more})")
    }

    fn short_text(&mut self) -> String {
        let pieces = ["a", "a", "a", "b", "b", "-", "é", "A", " ", "\n", "²"];
        (0..self.below(12)).map(|_| *self.pick(&pieces)).collect()
    }
}

fn is_inlined(scanner: &Scanner) -> bool {
    let mut ids = (0..scanner.matchers.len()).map(MatcherId::new);
    ids.any(|id| scanner.matchers[id].inlined.is_some())
}

fn starts(text: &str) -> impl Iterator<Item = usize> {
    text.char_indices().map(|(start, _)| start)
}

#[test]
fn a_pattern_matches_what_backtracking_does() {
    let mut dice = Dice::new(setting("FORKLINE_SEED", 1));
    let (cases, mut inlined, mut matches) = (5 * setting("FORKLINE_CASES", 60), 0, 0);
    for _ in 0..cases {
        let written = format!("start: T\nT: /{}/\n", dice.pattern());
        let scanner = scanner(&written, None, &Limits::new());
        if !is_inlined(&scanner) {
            continue;
        }
        inlined += 1;
        let grammar = scanner.matchers.table.grammar();
        let terminal = grammar.terminal(grammar.terminal_named("T").unwrap());
        let Some(Pattern::Regex(pattern)) = terminal.pattern() else {
            panic!("{written}");
        };
        let regex = Regex::new(&format!("(?:{pattern})|")).unwrap();
        let mut cache = ScanCache::default();
        for _ in 0..30 {
            let text = dice.short_text();
            let mut source = scanner.source(&mut cache, &text);
            for start in starts(&text) {
                let end = regex.find_from_pos(&text, start).unwrap().unwrap().end();
                let expected = (end > start).then_some(end);
                matches += u64::from(end > start);
                // The first peek may fill the DFA cache, and the second then uses it.
                for _ in 0..2 {
                    let read = source.peek(cursor(start), &[StateId::START]);
                    let end = read.map(|read| read.token.end as usize);
                    assert_eq!(end, expected, "at {start} of {text:?} in\n{written}");
                }
            }
        }
    }
    assert!(
        inlined > cases / 2 && matches > 5 * cases,
        "{inlined} {matches}"
    );
}

#[test]
fn every_lexer_chooses_as_it_does_with_the_exact_engines() {
    let mut dice = Dice::new(setting("FORKLINE_SEED", 1));
    let (cases, mut inlined) = (3 * setting("FORKLINE_CASES", 60) as usize, 0);
    for case in 0..cases {
        let (lexer, tool) = [
            (Some(Lexer::Longest), None),
            (Some(Lexer::Each), None),
            (None, Some(Tool::LarkLalr)),
            (None, Some(Tool::Lark)),
        ][case % 4];
        let word = format!("[ab]+{}", dice.part(0));
        let literal = *dice.pick(&["a", "ab", "aa", "b-", "é"]);
        let mut written = format!(
            "start: A B | B C | C L | L A\nA: /{word}/\nB{}: /{}/\nC: /{}/\nL: \"{literal}\"\n",
            dice.pick(&["", "", ".2"]),
            dice.pattern(),
            dice.pick(&["[ab]+", "-", "a-?", r"\w\w"]),
        );
        if dice.below(2) == 0 {
            written += &format!("%ignore /[ -]{}/\n", dice.sequence(0));
        }
        let grammar = Grammar::read(&written).unwrap();
        let grammar = tool.map_or(grammar.clone(), |tool| grammar.like(tool).unwrap());
        let table = Table::builder(&grammar).build().unwrap();
        let build = |inlines| Scanner::new(&table, lexer, false, inlines, &Limits::new()).unwrap();
        let (mut tested, exact) = (build(true), build(false));
        inlined += usize::from(is_inlined(&tested));
        if case % 5 == 0 {
            tested.matchers.cache_bytes = 3000;
        }
        let (mut cache, mut exact_cache) = (ScanCache::default(), ScanCache::default());
        for _ in 0..30 {
            let text = dice.short_text();
            let mut source = tested.source(&mut cache, &text);
            let mut exact = exact.source(&mut exact_cache, &text);
            for start in starts(&text) {
                let state = StateId::new(dice.below(table.states().len()));
                let state = *dice.pick(&[StateId::START, state]);
                let place =
                    format!("{lexer:?} {tool:?} at {start} of {text:?} in {state:?} of\n{written}");
                let expected = offered(&mut exact, start, &[state]);
                assert_eq!(offered(&mut source, start, &[state]), expected, "{place}");
                // A peek may give a token that the state cannot take, in place of none.
                let usable = |source: &mut dyn Source| {
                    let read = source.peek(cursor(start), &[state]);
                    read.filter(|read| table.terminals(state).any(|id| id == read.token.terminal))
                };
                for _ in 0..2 {
                    assert_eq!(usable(&mut source), usable(&mut exact), "{place}");
                }
            }
        }
    }
    assert!(inlined > cases / 2, "{inlined}");
}

#[test]
fn pythons_strings_and_numbers_stay_on_the_fast_path() {
    let written = r#"
start: (STRING | LONG_STRING | DEC_NUMBER | /if\b/ | "(")*
%import python (STRING, LONG_STRING, DEC_NUMBER)
%ignore " "
"#;
    let line = r#"0 "" "a\"b\\" r'\'' """a "" b""" 10 if( "#;
    for tool in [None, Some(Tool::LarkLalr), Some(Tool::Lark)] {
        let grammar = Grammar::read(written).unwrap();
        let grammar = tool.map_or(grammar.clone(), |tool| grammar.like(tool).unwrap());
        let table = Table::builder(&grammar).build().unwrap();
        let scanner = Scanner::new(&table, None, false, true, &Limits::new()).unwrap();
        let slow_peeks = |lines| {
            let (text, mut cache) = (line.repeat(lines), ScanCache::default());
            let (mut source, mut at) = (scanner.source(&mut cache, &text), cursor(0));
            for _ in 0..8 * lines {
                at = source.peek(at, &[StateId::START]).unwrap().next;
            }
            assert_eq!(at.offset as usize, text.len() - 1);
            source.slow_peeks
        };
        assert_eq!(slow_peeks(100), slow_peeks(3), "{tool:?}");
    }
}

#[test]
fn what_the_dfa_cannot_decide_is_left_to_an_exact_engine() {
    let patterns = [
        "(?<!a)b",
        "b(?<!ab)",
        r"\bb",
        "a(?=b*c)",
        "a(?=b(?!c))",
        r"(a)(?!b)\1",
        "a++(?!b)",
        "(?:(?=.{20}a).|(?=.{20}b).)+",
    ];
    for pattern in patterns {
        let scanner = scanner(&format!("start: /{pattern}/"), None, &Limits::new());
        assert!(!is_inlined(&scanner), "{pattern}");
    }
}
