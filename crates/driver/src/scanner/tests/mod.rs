//! The scanner against a matcher that tries each terminal by itself.

mod indentation;
mod long_scans;
mod lookaround;

use std::cmp::Reverse;

use fancy_regex::Regex;
use forkline_table::{Grammar, Limit, Limits, Pattern, StateId, Table, TerminalId};

use super::offsets::{cursor, is_word_character, skip_while};
use super::{Lexer, ScanCache, Scanner};
use crate::generate::dice::Dice;
use crate::source::{Lexeme, Offers, Source};

const LITERALS: &[&str] = &[
    r#""a""#, r#""ab""#, r#""aba""#, r#""AB"i"#, r#""b""#, r#""é""#, r#""-""#, r#""--""#, r#"" ""#,
    r#""a-""#, r#""1""#,
];
/// Terminals with several spellings.
const CHOICES: &[&str] = &[r#""a" | "ab""#, r#""b" | "-""#];
const REGEXES: &[&str] = &[
    "[ab]+",
    "[abé1]+",
    r"\w+",
    "a+",
    "a|ab",
    "ab|a",
    "(ab)+",
    "-?1+",
    "a*b",
    "[^-]+",
    "-[^-]*-",
    " +",
    "[ab]{2,3}",
    "1+(-1+)?",
];
/// Regexes for which `Lexer::All` does not offer every prefix in their language.
const SUBTLE_REGEXES: &[&str] = &[
    "-.*?-",
    "a+?b?",
    r"a+\b",
    "^a",
    "b+$",
    "a+(?!b)",
    "(?<=a)b+",
    r"([ab])\1",
    "-.*?(?<!a)-",
];
const IGNORED: &[&str] = &[r#"" ""#, "/ +/", "/--[^ ]*/", "/-1.*?1-/", "/ (?=a)/"];

impl Dice {
    fn grammar(&mut self, lexer: Lexer) -> String {
        let count = 2 + self.below(4);
        let mut text = String::from("start:");
        for terminal in 0..count {
            let bar = if terminal == 0 { "" } else { "|" };
            text += &format!(" {bar} T{} T{terminal} start?", self.below(count));
        }
        let mut reserved = None;
        for terminal in 0..count {
            let pattern = match self.below(5) {
                0 | 1 => {
                    reserved = Some(terminal);
                    let kind = *self.pick(&[LITERALS, LITERALS, LITERALS, CHOICES]);
                    self.pick(kind).to_string()
                }
                2 if lexer != Lexer::All => format!("/{}/", self.pick(SUBTLE_REGEXES)),
                _ => format!("/{}/", self.pick(REGEXES)),
            };
            text += &format!("\nT{terminal}{}: {pattern}", self.pick(&["", "", ".2"]));
        }
        if let Some(terminal) = reserved.filter(|_| self.below(2) == 0) {
            text += &format!("\n%reserved T{terminal}");
        }
        for _ in 0..self.below(3) {
            text += &format!("\n%ignore {}", self.pick(IGNORED));
        }
        text + "\n"
    }

    fn input(&mut self) -> String {
        // Longer than the sixteen bytes that a self-loop skips at once.
        let long = "aaaaaaaaaaaaaaaaaa";
        let pieces = ["a", "a", "b", "ab", "A", "é", "-", "-", "1", " ", " ", long];
        (0..self.below(14)).map(|_| *self.pick(&pieces)).collect()
    }
}

/// Groups of terminals with their ends, and the end of the ignored text.
type Answer = (Vec<Vec<(TerminalId, usize)>>, Option<usize>);

struct Naive<'a> {
    grammar: &'a Grammar,
    lexer: Lexer,
    /// Each pattern as it is, and made to fill a whole text.
    patterns: Vec<(TerminalId, Regex, Regex)>,
}

impl<'a> Naive<'a> {
    fn new(grammar: &'a Grammar, lexer: Lexer) -> Self {
        let compile = |id| {
            let source = match grammar.terminal(id).pattern()? {
                Pattern::Literal(text) => regex_syntax::escape(text),
                Pattern::CaselessLiteral(text) => format!("(?i:{})", regex_syntax::escape(text)),
                Pattern::Regex(source) => source.clone(),
                other => panic!("{other:?}"),
            };
            let whole = (lexer == Lexer::All).then(|| format!("^(?:{source})$"));
            let whole = Regex::new(&whole.unwrap_or_default()).unwrap();
            Some((id, Regex::new(&source).unwrap(), whole))
        };
        let patterns = grammar.terminals().filter_map(compile).collect();
        Self {
            grammar,
            lexer,
            patterns,
        }
    }

    fn is_regex(&self, id: TerminalId) -> bool {
        matches!(self.grammar.terminal(id).pattern(), Some(Pattern::Regex(_)))
    }

    /// The strings of a terminal that is only a choice between them.
    fn choices(&self, id: TerminalId) -> Vec<String> {
        match self.grammar.terminal(id).pattern() {
            Some(Pattern::Regex(source)) if source.contains('|') => {
                let strings = source.split('|');
                strings.map(|string| string.replace('\\', "")).collect()
            }
            _ => Vec::new(),
        }
    }

    fn ends(
        &self,
        text: &str,
        start: usize,
        chosen: impl Fn(TerminalId) -> bool,
    ) -> Vec<(TerminalId, usize)> {
        let end = |(id, regex, _): &(TerminalId, Regex, Regex)| {
            let found = regex.find_from_pos(text, start).unwrap()?;
            (found.start() == start).then_some((*id, found.end()))
        };
        self.patterns
            .iter()
            .filter(|pattern| chosen(pattern.0))
            .filter_map(end)
            .collect()
    }

    fn answer(&self, text: &str, start: usize, row: &[TerminalId]) -> Answer {
        if start == text.len() {
            return (vec![vec![(TerminalId::END, start)]], None);
        }
        let terminal = |id| self.grammar.terminal(id);
        let ignored = self.ends(text, start, |id| terminal(id).is_ignored());
        let skip = ignored.iter().map(|found| found.1).max();
        let mut reserved = self.ends(text, start, |id| terminal(id).is_reserved());
        for (id, _) in reserved.clone() {
            let here = |string: &String| text[start..].starts_with(string);
            let strings = self.choices(id).into_iter().filter(here);
            reserved.extend(strings.map(|string| (id, start + string.len())));
        }
        let mut found = self.ends(text, start, |id| row.contains(&id));
        if self.lexer == Lexer::All {
            found.clear();
            for (id, _, whole) in self.patterns.iter().filter(|(id, ..)| row.contains(id)) {
                let fills = |&end: &usize| {
                    text.get(start..end)
                        .is_some_and(|part| whole.is_match(part).unwrap())
                };
                found.extend((start..=text.len()).filter(fills).map(|end| (*id, end)));
            }
        }
        let word_end = skip_while(text, start, is_word_character);
        // A pattern that looks ahead must see what follows the word.
        let looks_ahead = |id| matches!(terminal(id).pattern(), Some(Pattern::Regex(source)) if source.contains(['$', '=']) || source.contains("(?!"));
        let mut words = self.ends(&text[..word_end], start, |id| {
            self.is_regex(id) && !looks_ahead(id)
        });
        words.extend(self.ends(text, start, looks_ahead));
        let is_word = self.lexer == Lexer::Longest && words.iter().any(|word| word.1 == word_end);
        let cuts_word = |id, end| !self.is_regex(id) && is_word && end < word_end;
        let may_cut = skip.is_none() && text[..start].ends_with(is_word_character);
        found.retain(|&(id, end)| {
            let is_barred = if self.is_regex(id) {
                self.choices(id).is_empty() && reserved.iter().any(|word| word.1 == end)
            } else {
                cuts_word(id, end) && !may_cut
            };
            !is_barred && Some(end) >= skip
        });
        let preference = |&(id, end): &(TerminalId, usize)| {
            let strength = Reverse((end, terminal(id).priority()));
            (self.lexer == Lexer::Longest)
                .then(|| (cuts_word(id, end), strength, self.is_regex(id)))
        };
        found.sort_by_key(|found| (preference(found), *found));
        let groups = found.chunk_by(|a, b| preference(a) == preference(b));
        (groups.map(<[_]>::to_vec).collect(), skip)
    }

    /// The most preferred tokens after any ignored text, and where they start. The group is empty where
    /// skipping is a further choice.
    fn first_group(
        &self,
        text: &str,
        mut start: usize,
        row: &[TerminalId],
    ) -> Option<(usize, Vec<(TerminalId, usize)>)> {
        loop {
            let (groups, skip) = self.answer(text, start, row);
            match groups.first() {
                Some(_) if skip.is_some() && self.lexer != Lexer::Longest => {
                    return Some((start, Vec::new()));
                }
                Some(group) => return Some((start, group.clone())),
                None => start = skip?,
            }
        }
    }
}

fn offered(source: &mut impl Source, start: usize, states: &[StateId]) -> Answer {
    let mut offers = Offers::default();
    source
        .offers(cursor(start), Some(states), &mut offers)
        .unwrap();
    let describe = |read: &Lexeme| (read.token.terminal, read.token.end as usize);
    let mut taken = 0;
    let groups = offers.group_ends.iter().map(|&end| {
        let lexemes = &offers.lexemes[std::mem::replace(&mut taken, end)..end];
        let mut group: Vec<_> = lexemes.iter().map(describe).collect();
        group.sort();
        group
    });
    let skip = offers.skip().map(|skip| skip.offset as usize);
    (groups.collect(), skip)
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[test]
fn offers_and_peeks_agree_with_trying_each_terminal() {
    let mut dice = Dice::new(setting("FORKLINE_SEED", 1));
    for case in 0..setting("FORKLINE_CASES", 60) as usize {
        let lexer = [Lexer::Longest, Lexer::Each, Lexer::Longest, Lexer::All][case % 4];
        let written = dice.grammar(lexer);
        let mut scanner = scanner(&written, Some(lexer), &Limits::new());
        let table = scanner.matchers.table.clone();
        if case % 5 == 0 {
            // The limit is so low that the automata are cleared in the middle of tokens.
            scanner.matchers.cache_bytes = 3000;
        }
        let naive = Naive::new(table.grammar(), lexer);
        let mut cache = ScanCache::default();
        for _ in 0..4 {
            let text = dice.input();
            let mut source = scanner.source(&mut cache, &text);
            for start in (0..=text.len()).filter(|&start| text.is_char_boundary(start)) {
                let states = [(); 2].map(|()| StateId::new(dice.below(table.states().len())));
                let rows = states.map(|state| table.terminals(state).collect::<Vec<_>>());
                let place = format!("{lexer:?} at {start} of {text:?} in {states:?} of\n{written}");
                let expected = naive.answer(&text, start, &rows.concat());
                assert_eq!(offered(&mut source, start, &states), expected, "{place}");
                let usable = [rows[0].clone(), rows.concat()];
                let groups = usable
                    .each_ref()
                    .map(|row| naive.first_group(&text, start, row));
                // The first peeks fill the DFA cache, and the later ones use it.
                for _ in 0..3 {
                    let peeked = [
                        source.peek(cursor(start), &states[..1]),
                        source.peek(cursor(start), &states),
                        source.peek_cached(cursor(start), &[]),
                    ];
                    let describe = |Lexeme { token, .. }| {
                        (token.start as usize, (token.terminal, token.end as usize))
                    };
                    let [one, both, glanced] = peeked.map(|read| read.map(describe));
                    for ((read, row), group) in [one, both].into_iter().zip(&usable).zip(&groups) {
                        for read in [read, glanced.or(read)] {
                            if let Some((start, group)) = group {
                                assert_eq!(
                                    read,
                                    (group.len() == 1).then(|| (*start, group[0])),
                                    "{place}"
                                );
                            } else {
                                let is_usable = |(_, (terminal, _))| row.contains(&terminal);
                                assert!(!read.is_some_and(is_usable), "{place}");
                            }
                        }
                    }
                }
            }
        }
    }
}

fn scanner(grammar: &str, lexer: Option<Lexer>, limits: &Limits) -> Scanner {
    let grammar = Grammar::read(grammar).unwrap_or_else(|error| panic!("{grammar}{error}"));
    let table = Table::builder(&grammar).build().unwrap();
    Scanner::new(&table, lexer, false, true, limits).unwrap()
}

#[test]
fn ordinary_tokens_stay_on_the_fast_path() {
    let grammar = r#"
start: ("if" | "<" | "<=" | NAME | STRING)*
NAME: /\w+/
STRING: /"[^"]*"/
%ignore /\s+/
"#;
    let scanner = scanner(grammar, None, &Limits::new());
    let text = "if  iffy<é <= \"a string of more than sixteen bytes\"\n\t< .";
    let mut cache = ScanCache::default();
    let mut source = scanner.source(&mut cache, text);
    let mut tokens = Vec::new();
    let mut at = cursor(0);
    while let Some(read) = source.peek(at, &[StateId::START]) {
        tokens.push((at, read));
        at = read.next;
    }
    assert_eq!(tokens.len(), 7);
    for (at, read) in tokens {
        let quickly = cache
            .plain
            .scan(text.as_bytes(), at.offset as usize, &[StateId::START]);
        assert_eq!(quickly.ok(), Some(read));
    }
}

#[test]
fn comments_that_never_close_are_not_read_again_and_again() {
    let grammar = "start: (\"/\" | \"*\" | \"x\")*\n%ignore /\\/\\*.*?\\*\\//\n";
    let scanner = scanner(grammar, None, &Limits::new());
    // Quadratic work would be 10^10 steps, so this test would not end.
    let text = "/*x".repeat(80_000);
    let mut cache = ScanCache::default();
    let mut source = scanner.source(&mut cache, &text);
    for start in 0..text.len() {
        assert_eq!(
            source.peek(cursor(start), &[StateId::START]).unwrap().next,
            cursor(start + 1)
        );
    }
}

#[test]
fn an_exponential_dfa_stays_within_the_limit() {
    let limit = 40_000;
    let limits = Limits::new().with(Limit::ScannerSize, limit);
    let scanner = scanner("start: T\nT: /[ab]*a[ab]{20}!/\n", None, &limits);
    let mut dice = Dice::new(1);
    let mut text: String = (0..5000).map(|_| *dice.pick(&["a", "b"])).collect();
    text += &format!("a{}!", "b".repeat(20));
    let mut cache = ScanCache::default();
    let read = scanner
        .source(&mut cache, &text)
        .peek(cursor(0), &[StateId::START]);
    assert_eq!(read.unwrap().next, cursor(text.len()));
    assert!(cache.candidates.dfa.bytes_used() < limit as usize);
}

#[test]
fn words_are_read_alike_on_the_fast_path_and_off_it() {
    // `a` names two terminals, a line break names one, and three words start like a wide blank.
    let grammar = "%token a ab abc\n%%\ns: a | 'a' | ab | abc | '\\n' | \"§\" | \"§§\" | \"a§\";";
    let scanner = scanner(grammar, Some(Lexer::Words), &Limits::new());
    let words = scanner.words.as_ref().unwrap();
    let (mut dice, mut cache, mut glanced) = (Dice::new(1), ScanCache::default(), 0);
    for _ in 0..300 {
        let pieces = [
            "a", "ab", "abc", "§", "?", " ", " ", " ", "\t", "\n", "\u{a0}",
        ];
        let text: String = (0..8).map(|_| *dice.pick(&pieces)).collect();
        let is_known = |word| ["a", "ab", "abc", "§", "§§", "a§"].contains(&word);
        let knows_all = words.knows_all(&text, &mut cache.word_trie);
        assert_eq!(knows_all, text.split_whitespace().all(is_known), "{text:?}");
        let mut source = scanner.source(&mut cache, &text);
        for start in (0..=text.len()).filter(|&start| text.is_char_boundary(start)) {
            let uncached = words.peek(&text, start, &mut Default::default());
            glanced += usize::from(source.peek_cached(cursor(start), &[]).is_some());
            assert_eq!(
                source.peek(cursor(start), &[StateId::START]),
                uncached,
                "{text:?} at {start}"
            );
        }
    }
    assert!(glanced > 300, "{glanced}");
}
