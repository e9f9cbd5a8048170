//! From any text to Rust's names.
//!
//! Names are ASCII. The compiler's lints about other scripts hold for a whole crate, so generated code
//! could not allow them.

use heck::{ToSnakeCase, ToUpperCamelCase};
use rustc_hash::{FxHashMap, FxHashSet};

/// Keywords of any edition, and the methods that every view has.
const RESERVED_METHODS: &str = "abstract as async await become box break const continue crate do dyn \
    else enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield \
    clone into location node span text";

/// The generated file's own names, and the prelude's, which `use ast::*` would hide.
const RESERVED_TYPES: &str = "GRAMMAR Self Tree \
    AsMut AsRef AsyncFn AsyncFnMut AsyncFnOnce Box Clone Copy Default DoubleEndedIterator Drop Eq Err \
    ExactSizeIterator Extend Fn FnMut FnOnce From FromIterator Future Into IntoFuture IntoIterator \
    Iterator None Ok Option Ord PartialEq PartialOrd Result Send Sized Some String Sync ToOwned \
    ToString TryFrom TryInto Unpin Vec";

const SIGNS: &str = "! bang \" double_quote # hash $ dollar % percent & amp ' quote ( lparen ) rparen \
    * star + plus , comma - minus . dot / slash : colon ; semicolon < lt = eq > gt ? question @ at \
    [ lbracket \\ backslash ] rbracket ^ caret _ underscore ` backtick { lbrace | pipe } rbrace ~ tilde";

/// A literal can be a whole sentence.
const MOST_WORDS: usize = 6;

fn ascii(text: &str) -> String {
    let mut ascii = String::new();
    for c in text.chars() {
        match deunicode::deunicode_char(c) {
            Some(spelling) if !c.is_ascii() => ascii += spelling,
            _ if c.is_ascii() => ascii.push(c),
            _ => ascii += &format!(" u{:x} ", u32::from(c)),
        }
    }
    ascii
}

fn sign(c: char) -> String {
    let signs = Vec::from_iter(SIGNS.split(' '));
    let known = signs.chunks(2).find(|pair| pair[0].starts_with(c));
    match (c, known) {
        (_, Some(pair)) => pair[1].to_owned(),
        (' ', _) => "space".to_owned(),
        ('\t', _) => "tab".to_owned(),
        ('\n', _) => "newline".to_owned(),
        _ => format!("u{:x}", u32::from(c)),
    }
}

/// The words of a name, in snake case. Punctuation only parts them, unless it is all there is.
pub(super) fn name_words(name: &str) -> String {
    let ascii = ascii(name);
    let has_primes = !ascii.starts_with('\'');
    let words = ascii.replace('\'', if has_primes { " prime " } else { " " });
    match ascii.contains(|c: char| c.is_ascii_alphanumeric()) {
        true => words.to_snake_case(),
        false => literal_words(name),
    }
}

/// The words of a literal, in snake case, with its punctuation spelt out.
pub(super) fn literal_words(text: &str) -> String {
    let ascii = ascii(text);
    match ascii.as_str() {
        "" => return "blank".to_owned(),
        "->" => return "arrow".to_owned(),
        "=>" => return "fat_arrow".to_owned(),
        _ => {}
    }
    let mut words = String::new();
    for c in ascii.chars() {
        let follows_word = words.ends_with(|c: char| c.is_ascii_alphanumeric());
        match c.is_ascii_alphanumeric() || follows_word && "_- ".contains(c) {
            true => words.push(c),
            false => words += &format!(" {} ", sign(c)),
        }
    }
    let words = words.to_snake_case();
    Vec::from_iter(words.split('_').take(MOST_WORDS)).join("_")
}

pub(super) fn plural(words: &str) -> String {
    let last = words.rsplit('_').next().unwrap_or(words);
    let ends = |endings: &[&str]| endings.iter().any(|it| last.ends_with(it));
    if ends(&["ss", "x", "ch", "sh"]) && last.len() > 1 {
        format!("{words}es")
    } else if last.len() == 1 || last.ends_with(|c: char| c == 's' || c.is_ascii_digit()) {
        format!("{words}_list")
    } else if ends(&["y"]) && !ends(&["ay", "ey", "oy", "uy"]) {
        format!("{}ies", &words[..words.len() - 1])
    } else {
        format!("{words}s")
    }
}

/// The names that are taken in one scope.
pub(super) struct Scope {
    is_camel_case: bool,
    reserved: &'static str,
    taken: FxHashSet<String>,
    /// For each name that was wanted again, the last number that it got.
    numbers: FxHashMap<String, usize>,
}

impl Scope {
    pub(super) fn of_types() -> Self {
        Self::new(true, RESERVED_TYPES)
    }

    pub(super) fn of_variants() -> Self {
        Self::new(true, "Self")
    }

    pub(super) fn of_methods() -> Self {
        Self::new(false, RESERVED_METHODS)
    }

    fn new(is_camel_case: bool, reserved: &'static str) -> Self {
        Self {
            is_camel_case,
            reserved,
            taken: FxHashSet::default(),
            numbers: FxHashMap::default(),
        }
    }

    fn spell(&self, words: &str) -> String {
        let mut name = match words.starts_with(|c: char| c.is_ascii_digit()) {
            true => format!("n{words}"),
            false => words.to_owned(),
        };
        if self.is_camel_case {
            name = name.to_upper_camel_case();
        }
        if self.reserved.split(' ').any(|it| it == name) {
            name.push('_');
        }
        name
    }

    /// Takes the name for these words, if it is free.
    pub(super) fn take_if_free(&mut self, words: &str) -> Option<String> {
        let name = self.spell(words);
        self.taken.insert(name.clone()).then_some(name)
    }

    /// Takes the name for these words, with a number from 2 if that is needed.
    pub(super) fn take(&mut self, words: &str) -> String {
        let mut name = self.take_if_free(words);
        loop {
            if let Some(name) = name {
                return name;
            }
            let number = self.numbers.entry(words.to_owned()).or_insert(1);
            *number += 1;
            let numbered = format!("{words}_{number}");
            name = self.take_if_free(&numbered);
        }
    }

    /// Takes a name for each. A number never costs another its own name.
    pub(super) fn take_all(&mut self, wanted: &[String]) -> Vec<String> {
        let free = Vec::from_iter(wanted.iter().map(|it| self.take_if_free(it)));
        let settle =
            |(name, words): (Option<String>, &String)| name.unwrap_or_else(|| self.take(words));
        free.into_iter().zip(wanted).map(settle).collect()
    }
}
