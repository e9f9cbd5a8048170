//! Input that is the names of terminals, between blanks.

use forkline_table::{Grammar, Pattern, TerminalId};
use rustc_hash::FxHashMap;

use super::dfa_cache::DfaCache;
use super::lexer::spellings;
use super::offsets::{cursor, lexeme, skip_while};
use crate::source::{Lexeme, Offers};

const QUOTES: [char; 2] = ['\'', '"'];

/// The terminals that each word names. There are several where, say, Yacc has both `a` and `'a'`.
#[derive(Debug)]
pub(super) struct Words {
    terminals: FxHashMap<Box<str>, Vec<TerminalId>>,
    /// The blanks that are terminals, such as Yacc's `'\n'`.
    named_blanks: Vec<char>,
    /// The length of the longest word.
    longest: usize,
    /// The length of the longest word in quotes, which may hold blanks.
    longest_quoted: usize,
}

impl Words {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let mut terminals: FxHashMap<Box<str>, Vec<TerminalId>> = FxHashMap::default();
        for id in grammar.terminals() {
            for spelling in spellings(grammar, id) {
                terminals.entry(spelling.into()).or_default().push(id);
            }
        }
        let mut longest_quoted = 0;
        if grammar.conventions().allows_quoted_names {
            for (_, id, word) in quoted_names(grammar) {
                longest_quoted = longest_quoted.max(word.len());
                terminals.entry(word.into()).or_insert_with(|| vec![id]);
            }
        }
        let as_blank = |word: &str| word.parse().ok().filter(|c: &char| c.is_whitespace());
        Self {
            named_blanks: terminals.keys().filter_map(|word| as_blank(word)).collect(),
            longest: terminals.keys().map(|word| word.len()).max().unwrap_or(0),
            longest_quoted,
            terminals,
        }
    }

    /// Whether every word of `text` names a terminal.
    pub(super) fn knows_all(&self, text: &str, trie: &mut DfaCache) -> bool {
        // An input without blanks is one long word, which need not be read to its end.
        let characters = text.trim_start().chars();
        let mut first_word = characters.take_while(|character| !character.is_whitespace());
        if first_word.nth(self.longest).is_some() {
            return false;
        }
        let mut offset = 0;
        while offset < text.len() {
            let known = trie.scan(text.as_bytes(), offset, &[]).ok();
            if let Some(read) = known.or_else(|| self.peek(text, offset, trie)) {
                offset = read.token.end as usize;
                continue;
            }
            // `peek` fails on a word that names several terminals, and on one that names none.
            let (end, named) = self.at(text, self.skip_blanks(text, offset));
            if named.is_empty() {
                return false;
            }
            offset = end;
        }
        true
    }

    /// The offset after the blanks from `start` on that name no terminal.
    fn skip_blanks(&self, text: &str, start: usize) -> usize {
        let is_skipped = |c: char| c.is_whitespace() && !self.named_blanks.contains(&c);
        skip_while(text, start, is_skipped)
    }

    /// The end of the word or the one blank at `start`, and the terminals that it names.
    pub(super) fn at(&self, text: &str, start: usize) -> (usize, &[TerminalId]) {
        let end = match text[start..].chars().next() {
            Some(blank) if blank.is_whitespace() => start + blank.len_utf8(),
            _ => skip_while(text, start, |character| !character.is_whitespace()),
        };
        match self.terminals.get(&text[start..end]) {
            Some(named) => (end, named),
            None => self.quoted_at(text, start).unwrap_or((end, &[])),
        }
    }

    /// As [`Self::at`], for a word such as `"whole number"`. The shortest is taken, as in the trie.
    fn quoted_at(&self, text: &str, start: usize) -> Option<(usize, &[TerminalId])> {
        let rest = &text.as_bytes()[start..];
        let quote = rest
            .first()
            .filter(|&&first| QUOTES.contains(&first.into()))?;
        let lengths = 2..=self.longest_quoted.min(rest.len());
        let closed = lengths.filter(|length| rest[length - 1] == *quote);
        closed.map(|length| start + length).find_map(|end| {
            let is_whole = text[end..].chars().next().is_none_or(char::is_whitespace);
            let named = self.terminals.get(&text[start..end]).filter(|_| is_whole)?;
            Some((end, named.as_slice()))
        })
    }

    /// The next word after `from`, if it names exactly one terminal. It is added to the `trie`.
    pub(super) fn peek(&self, text: &str, from: usize, trie: &mut DfaCache) -> Option<Lexeme> {
        let start = self.skip_blanks(text, from);
        match self.at(text, start) {
            _ if start == text.len() => Some(lexeme(TerminalId::END, start, start)),
            (end, &[terminal]) => {
                let read = lexeme(terminal, start, end);
                trie.add_word(text, from, read.token);
                Some(read)
            }
            _ => None,
        }
    }

    /// Adds to empty `offers` what starts at `start`, which is before the end of `text`.
    pub(super) fn offer(&self, text: &str, start: usize, offers: &mut Offers) {
        debug_assert!(offers.lexemes.is_empty() && start < text.len());
        let (end, named) = self.at(text, start);
        let tokens = named.iter().map(|&terminal| lexeme(terminal, start, end));
        offers.lexemes.extend(tokens);
        if !named.is_empty() {
            offers.group_ends.push(named.len());
        }
        let is_blank = text[start..].starts_with(char::is_whitespace);
        offers.skips.extend(is_blank.then(|| cursor(end)));
    }
}

/// Why a word in quotes names a terminal, from the best reason to the worst. Either kind of quotes
/// will do, but `'+'` and `"+"` each name their own token where the grammar has both.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    /// The grammar writes it so: an alias in double quotes, or a name that has kept these quotes.
    AsWritten,
    Literal,
    /// The grammar writes it in the other kind of quotes.
    OtherQuotes,
}

/// Every alias and literal in quotes, the best claims first.
fn quoted_names(grammar: &Grammar) -> Vec<(Claim, TerminalId, String)> {
    let mut words = Vec::new();
    for id in grammar.terminals() {
        let terminal = grammar.terminal(id);
        let literal = match terminal.pattern() {
            Some(Pattern::Literal(text)) => Some(text.as_str()),
            _ => None,
        };
        let kept_quotes = (terminal.name().chars().next())
            .filter(|first| QUOTES.contains(first) && literal != Some(terminal.name()));
        let alias = terminal.alias().map(|alias| (alias, Some('"')));
        let literal = literal.map(|text| (text, kept_quotes));
        for (text, own_quote) in alias.into_iter().chain(literal) {
            for quote in QUOTES {
                let claim = match own_quote {
                    Some(own) if own == quote => Claim::AsWritten,
                    Some(_) => Claim::OtherQuotes,
                    None => Claim::Literal,
                };
                words.extend(in_quotes(text, quote).map(|word| (claim, id, word)));
            }
        }
    }
    words.sort_unstable();
    words
}

/// `text`, escaped as in the grammar: `'\n'`. The other kind of quote may have a backslash or not.
fn in_quotes(text: &str, quote: char) -> [String; 2] {
    let escaped = text.escape_debug().to_string();
    let other = if quote == '"' { "'" } else { "\"" };
    let plainer = escaped.replace(&format!("\\{other}"), other);
    [escaped, plainer].map(|text| format!("{quote}{text}{quote}"))
}
