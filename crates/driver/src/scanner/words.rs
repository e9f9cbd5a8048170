//! Input that is the names of terminals, between blanks.

use forkline_table::{Grammar, Pattern, TerminalId};
use rustc_hash::FxHashMap;

use super::candidates::{cursor, lexeme};
use super::end_of_run;
use super::shortcuts::Shortcuts;
use crate::source::{Lexeme, Offers};

/// The terminals that each word names. There are several where, say, Yacc has both `a` and `'a'`.
#[derive(Debug, Default)]
pub(super) struct Words {
    terminals: FxHashMap<Box<str>, Vec<TerminalId>>,
    /// The blanks that are terminals, such as Yacc's `'\n'`.
    named_blanks: Vec<char>,
    /// The length of the longest word.
    longest: usize,
}

/// A terminal's name, alias and literal text, without repeats.
pub(super) fn spellings(grammar: &Grammar, id: TerminalId) -> impl Iterator<Item = &str> {
    let terminal = grammar.terminal(id);
    let mut all = Vec::new();
    if id != TerminalId::END && Some(id) != grammar.error_terminal() && !terminal.is_ignored() {
        all.push(terminal.name());
        all.extend(terminal.alias());
        if let Some(Pattern::Literal(text) | Pattern::CaselessLiteral(text)) = terminal.pattern() {
            all.push(text);
        }
    }
    all.sort_unstable();
    all.dedup();
    all.into_iter().filter(|spelling| !spelling.is_empty())
}

impl Words {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let mut terminals: FxHashMap<Box<str>, Vec<TerminalId>> = FxHashMap::default();
        for id in grammar.terminals() {
            for spelling in spellings(grammar, id) {
                terminals.entry(spelling.into()).or_default().push(id);
            }
        }
        if grammar.conventions().allows_quoted_names {
            for id in grammar.terminals() {
                let terminal = grammar.terminal(id);
                let literal = match terminal.pattern() {
                    Some(Pattern::Literal(text)) => Some(text.as_str()),
                    _ => None,
                };
                // As the grammar itself writes them.
                for text in terminal.alias().or(literal).map(str::escape_debug).iter() {
                    for quoted in [format!("'{text}'"), format!("\"{text}\"")] {
                        terminals.entry(quoted.into()).or_insert_with(|| vec![id]);
                    }
                }
            }
        }
        let characters = terminals
            .keys()
            .filter_map(|word| word.parse::<char>().ok());
        Self {
            named_blanks: characters
                .filter(|character| character.is_whitespace())
                .collect(),
            longest: terminals.keys().map(|word| word.len()).max().unwrap_or(0),
            terminals,
        }
    }

    pub(super) fn knows_all(&self, text: &str, shortcuts: &mut Shortcuts) -> bool {
        // An input without blanks is one long word, which need not be read to its end.
        let head = text.trim_start().chars();
        if head
            .take_while(|character| !character.is_whitespace())
            .nth(self.longest)
            .is_some()
        {
            return false;
        }
        let mut offset = 0;
        while offset < text.len() {
            let known = shortcuts.scan(text.as_bytes(), offset, &[]).ok();
            if let Some(read) = known.or_else(|| self.peek(text, offset, shortcuts)) {
                offset = read.token.end as usize;
                continue;
            }
            // A blank or a word that names several terminals, or else an unknown word.
            let (end, named) = self.at(
                text,
                end_of_run(text, offset, |character| self.skips(character)),
            );
            if named.is_empty() {
                return false;
            }
            offset = end;
        }
        true
    }

    fn skips(&self, character: char) -> bool {
        character.is_whitespace() && !self.named_blanks.contains(&character)
    }

    /// The end of the word or the one blank at `start`, and the terminals that it names.
    pub(super) fn at(&self, text: &str, start: usize) -> (usize, &[TerminalId]) {
        let end = match text[start..].chars().next() {
            Some(blank) if blank.is_whitespace() => start + blank.len_utf8(),
            _ => end_of_run(text, start, |character| !character.is_whitespace()),
        };
        let named = self.terminals.get(&text[start..end]);
        (end, named.map_or(&[], Vec::as_slice))
    }

    /// The next word after any blanks that name no terminal, if it names just one.
    pub(super) fn peek(
        &self,
        text: &str,
        from: usize,
        shortcuts: &mut Shortcuts,
    ) -> Option<Lexeme> {
        let start = end_of_run(text, from, |character| self.skips(character));
        match self.at(text, start) {
            _ if start == text.len() => Some(lexeme(TerminalId::END, start, start)),
            (end, &[terminal]) => {
                let read = lexeme(terminal, start, end);
                shortcuts.learn_word(text, from, read.token);
                Some(read)
            }
            _ => None,
        }
    }

    /// Adds to empty `offers` what starts at `start`, which is before the end of `text`.
    pub(super) fn offer(&self, text: &str, start: usize, offers: &mut Offers) {
        let (end, named) = self.at(text, start);
        offers
            .lexemes
            .extend(named.iter().map(|&terminal| lexeme(terminal, start, end)));
        if !named.is_empty() {
            offers.group_ends.push(named.len());
        }
        offers.skip = text[start..]
            .starts_with(char::is_whitespace)
            .then(|| cursor(end));
    }
}
