//! Compact grammars, where `aSb` is three symbols: telling them from spaced ones, and cutting words.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Kind, Token};
use super::outline::{Alternative, Outline};
use super::{Request, Spacing, glyphs};
use crate::diagnostic::{Findings, Origin};
use crate::spelling::unbracketed;
use crate::{Diagnostic, DiagnosticKind};

/// Decides the spacing if none is given, and leaves one symbol in each token of the outline.
pub(super) fn settle(
    outline: &mut Outline,
    spacing: Option<Spacing>,
    request: &Request,
    warnings: &mut Findings,
) -> Spacing {
    let names = || outline.heads.iter().map(|head| &*head.text);
    if spacing == Some(Spacing::Spaced) || spacing.is_none() && !names().all(is_one_letter) {
        return Spacing::Spaced;
    }
    let cutter = Cutter::new(names().collect(), &request.file.text);
    if spacing.is_none() {
        let alternatives = outline.alternatives.iter();
        let mut glued = alternatives
            .flat_map(|within| within.symbols.iter().map(move |word| (within, word)))
            .filter(|(_, word)| cutter.glues(word))
            .peekable();
        let Some(&(_, first)) = glued.peek() else {
            return Spacing::Spaced;
        };
        if glued.all(|(within, word)| may_be_keyword(word, within)) {
            let message = format!(
                "`{}` holds a nonterminal's letter, so the grammar is read with each character as a symbol",
                first.text
            );
            let origin = Origin::new(&request.file, first.span);
            let warning = Diagnostic::new(DiagnosticKind::Suspicious, message, origin);
            warnings.push(warning.with_help("if it is one terminal, put it in quotes"));
        }
    }
    let mut numbered = Vec::new();
    for alternative in &mut outline.alternatives {
        for word in std::mem::take(&mut alternative.symbols) {
            let symbols = cutter.cut(&word);
            if symbols.len() > 1 && !cutter.has_subscripts(&word) {
                let is_numbered = |symbol: &&Token| cutter.without_digit(symbol).is_some();
                numbered.extend(symbols.iter().filter(is_numbered).cloned());
            }
            alternative.symbols.extend(symbols);
        }
    }
    warn_of_taken_digit(&numbered, outline, &cutter, request, warnings);
    if let Some(word) = cut_shared_runs(&mut outline.alternatives, &cutter) {
        let message = format!(
            "`{}` is read letter by letter, as this is a compact grammar and its letters recur",
            word.text
        );
        let origin = Origin::new(&request.file, word.span);
        let warning = Diagnostic::new(DiagnosticKind::Suspicious, message, origin);
        let help = "put it in quotes, or put spaces between all the grammar's symbols";
        warnings.push(warning.with_help(help));
    }
    Spacing::Compact
}

/// In `S0 -> S; S -> 0S0`, the longer name takes a digit that may be meant as a terminal.
fn warn_of_taken_digit(
    numbered: &[Token],
    outline: &Outline,
    cutter: &Cutter,
    request: &Request,
    warnings: &mut Findings,
) {
    let symbols = outline.alternatives.iter().flat_map(|a| &a.symbols);
    let single: FxHashSet<&str> = symbols.map(|s| &*s.text).filter(|s| s.len() == 1).collect();
    let doubtful = numbered.iter().find_map(|symbol| {
        let (name, digit) = cutter.without_digit(symbol)?;
        single.contains(digit).then_some((symbol, name, digit))
    });
    if let Some((symbol, name, digit)) = doubtful {
        let message = format!(
            "`{}` is read as one nonterminal, not as `{name}` and the terminal `{digit}`",
            symbol.text
        );
        let origin = Origin::new(&request.file, symbol.span);
        let warning = Diagnostic::new(DiagnosticKind::Suspicious, message, origin);
        warnings.push(warning.with_help("put spaces around the symbols that are meant"));
    }
}

/// Whether `name` is a letter with any primes and digits: `S`, `E'`, `A1`, `A_1`.
pub(super) fn is_one_letter(name: &str) -> bool {
    let mut chars = name.chars();
    chars.next().is_some_and(char::is_alphabetic)
        && chars.all(|c| c.is_ascii_digit() || matches!(c, '\'' | '_') || is_accent(c))
}

fn is_accent(c: char) -> bool {
    matches!(c, '\u{300}'..='\u{36f}')
}

/// Whether `word` stands as `THEN` does in `IF E THEN S`: letters, among words that are spaced out.
fn may_be_keyword(word: &Token, within: &Alternative) -> bool {
    let is_word = word.text.len() >= 3 && word.text.chars().all(char::is_alphabetic);
    let changes_case =
        word.text.chars().skip(1).any(char::is_uppercase) && word.text.contains(char::is_lowercase);
    is_word && !changes_case && (within.symbols.len() > 1 || word.text.len() > 4)
}

struct Cutter<'n> {
    nonterminals: FxHashSet<&'n str>,
    /// The lengths of their names, longest first.
    lengths: Vec<usize>,
    source: &'n str,
}

impl<'n> Cutter<'n> {
    fn new(nonterminals: FxHashSet<&'n str>, source: &'n str) -> Self {
        let mut lengths: Vec<usize> = nonterminals.iter().map(|name| name.len()).collect();
        lengths.sort_unstable_by(|a, b| b.cmp(a));
        lengths.dedup();
        Self {
            nonterminals,
            lengths,
            source,
        }
    }

    /// Whether `token` may hold several symbols. Where `S` has rules, `<S>` is `S` in brackets.
    fn is_divisible(&self, token: &Token) -> bool {
        let text = &*token.text;
        let is_bare = token.kind == Kind::Word
            || token.kind == Kind::Name && self.nonterminals.contains(unbracketed(text));
        is_bare && !self.nonterminals.contains(text) && !glyphs::is_empty_word(text)
    }

    fn has_subscripts(&self, word: &Token) -> bool {
        self.source[word.span.range()].contains(glyphs::is_subscript)
    }

    /// The other nonterminal and the digit that a name such as `S0` is made of.
    fn without_digit<'t>(&self, symbol: &'t Token) -> Option<(&'t str, &'t str)> {
        let name = symbol.text.strip_suffix(|c: char| c.is_ascii_digit())?;
        (self.nonterminals.contains(name) && self.nonterminals.contains(&*symbol.text))
            .then(|| symbol.text.split_at(name.len()))
    }

    fn glues(&self, word: &Token) -> bool {
        let symbols = self.cut(word);
        symbols.len() > 1
            && symbols
                .iter()
                .any(|symbol| self.nonterminals.contains(&*symbol.text))
    }

    /// Cuts a word into nonterminals, runs of lower-case letters, and single characters.
    fn cut<'a>(&self, word: &Token<'a>) -> Vec<Token<'a>> {
        if !self.is_divisible(word) {
            return vec![word.clone()];
        }
        let has_subscripts = self.has_subscripts(word);
        let mut symbols = Vec::new();
        let mut start = 0;
        while start < word.text.len() {
            let end = start + self.symbol_length(&word.text[start..], has_subscripts);
            symbols.push(Token {
                kind: Kind::Word,
                ..word.part(start, end)
            });
            start = end;
        }
        symbols
    }

    fn symbol_length(&self, text: &str, has_subscripts: bool) -> usize {
        let run = |from: usize, belongs: &dyn Fn(char) -> bool| {
            text.len() - text[from..].trim_start_matches(belongs).len()
        };
        let is_mark = |c| c == '\'' || is_accent(c);
        if let Some(length) = self.nonterminal_length(text) {
            return run(length, &is_mark);
        }
        if !text.starts_with(char::is_alphabetic) {
            return text.chars().next().map_or(0, char::len_utf8);
        }
        let mut letters = text.char_indices().map(|(offset, c)| (offset, is_small(c)));
        let starts_run = letters.next().is_some_and(|(_, is_small)| is_small);
        let end = letters.find(|&(offset, is_small)| {
            !starts_run || !is_small || self.nonterminal_length(&text[offset..]).is_some()
        });
        let end = end.map_or(text.len(), |(offset, _)| offset);
        run(end, &|c| is_mark(c) || has_subscripts && c.is_ascii_digit())
    }

    fn nonterminal_length(&self, text: &str) -> Option<usize> {
        let is_name = |prefix| self.nonterminals.contains(prefix);
        self.lengths
            .iter()
            .copied()
            .find(|&length| text.get(..length).is_some_and(is_name))
    }
}

fn is_small(c: char) -> bool {
    c.is_lowercase() && !matches!(c, 'ε' | 'λ')
}

/// Cuts each run into letters, unless, like `id`, it has all its letters to itself and none twice.
/// Returns the first that was cut though it looks like a word, having four different letters.
fn cut_shared_runs<'a>(alternatives: &mut [Alternative<'a>], cutter: &Cutter) -> Option<Token<'a>> {
    let is_run = |token: &Token| {
        token.kind == Kind::Word && token.text.starts_with(is_small) && cutter.is_divisible(token)
    };
    let symbols = alternatives
        .iter()
        .flat_map(|alternative| &alternative.symbols);
    let runs: FxHashSet<&str> = symbols
        .filter(|s| is_run(s))
        .map(|run| &*run.text)
        .collect();
    let mut places = FxHashMap::<char, usize>::default();
    for letter in runs
        .iter()
        .flat_map(|run| run.chars())
        .filter(|&c| is_small(c))
    {
        *places.entry(letter).or_default() += 1;
    }
    let is_shared = |c| places.get(&c).is_some_and(|&count| count > 1);
    let mut first_word = None;
    for alternative in alternatives {
        for symbol in std::mem::take(&mut alternative.symbols) {
            if !is_run(&symbol) || !symbol.text.contains(is_shared) {
                alternative.symbols.push(symbol);
                continue;
            }
            let starts = symbol.text.match_indices(is_small).map(|(start, _)| start);
            let ends = starts.clone().skip(1).chain([symbol.text.len()]);
            let letters = starts.zip(ends).map(|(start, end)| symbol.part(start, end));
            alternative.symbols.extend(letters);
            if first_word.is_none() && FxHashSet::from_iter(symbol.text.chars()).len() >= 4 {
                first_word = Some(symbol);
            }
        }
    }
    first_word
}
