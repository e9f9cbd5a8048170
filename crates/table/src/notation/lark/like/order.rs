//! The order in which Lark's lexers try the terminals: by priority, then by the longest match that
//! each could have, then by the length of its pattern, then by name.

use std::cmp::Reverse;

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{LarkOptions, Python};
use crate::TerminalId;
use crate::conventions::LexerPlace;
use crate::notation::lark::rules::Rules;
use crate::notation::lark::terminals::{Entry, Role};

/// The strings that Lark has names for, and those names in the same order.
const SIGNS: [&str; 36] = [
    ".", ",", ":", ";", "+", "-", "*", "/", "\\", "|", "?", "!", "@", "#", "$", "%", "^", "&", "_",
    "<", ">", "=", "\"", "'", "`", "~", "(", ")", "{", "}", "[", "]", "\n", "\r\n", "\t", " ",
];
const SIGN_NAMES: &str = "DOT COMMA COLON SEMICOLON PLUS MINUS STAR SLASH BACKSLASH VBAR QMARK \
    BANG AT HASH DOLLAR PERCENT CIRCUMFLEX AMPERSAND UNDERSCORE LESSTHAN MORETHAN EQUAL DBLQUOTE \
    QUOTE BACKQUOTE TILDE LPAR RPAR LBRACE RBRACE LSQB RSQB NEWLINE CRLF TAB SPACE";

/// Gives each terminal its place and Lark's name. `literals` are those of the rules' literals, as Lark
/// meets them, and `used` says which terminals the rules that it keeps have.
pub(super) fn number_terminals(
    rules: &mut Rules,
    literals: &[TerminalId],
    used: &[bool],
    options: &LarkOptions,
) {
    let entries = &rules.terminals.entries;
    let ids = rules.terminal_ids.iter();
    let by_id: FxHashMap<TerminalId, &Entry> = ids.map(|(&at, &id)| (id, &entries[at])).collect();
    let with_pattern = entries.iter().filter(|entry| entry.fragment.is_some());
    let mut taken: FxHashSet<String> = with_pattern.filter_map(written_name).collect();
    let (mut made_up, mut numbered) = (FxHashMap::default(), 0);
    for id in literals
        .iter()
        .filter(|id| by_id[id].role == Role::Anonymous)
    {
        made_up.entry(*id).or_insert_with(|| {
            let telling = python(by_id[id]).and_then(telling_name);
            let name = telling.filter(|name| taken.insert(name.clone()));
            name.unwrap_or_else(|| {
                numbered += 1;
                format!("__ANON_{}", numbered - 1)
            })
        });
    }
    let key = |(&id, entry): (&TerminalId, &&Entry)| {
        let (python, width) = (python(entry)?, entry.fragment.as_ref()?.width);
        let priority = rules.draft.terminals[id.index()].priority;
        let size = Reverse((priority, width.max, python.length));
        let name = written_name(entry).or_else(|| made_up.get(&id).cloned());
        Some((size, name, id, python.flags.contains('i')))
    };
    let mut sorted = Vec::from_iter(by_id.iter().filter_map(key));
    sorted.sort_unstable();
    for (place, (_, name, id, is_caseless)) in (0..).zip(sorted) {
        let terminal = &mut rules.draft.terminals[id.index()];
        let is_wanted = options
            .always_tried
            .iter()
            .any(|it| Some(it) == name.as_ref());
        let is_kept = used[id.index()] || is_wanted || terminal.ignored;
        terminal.lexer_place = LexerPlace {
            place,
            is_caseless,
            is_kept,
            is_always_tried: is_wanted || is_kept && options.has_basic_lexer,
        };
        terminal.tool_name = name;
    }
}

fn python(entry: &Entry) -> Option<&Python> {
    entry.fragment.as_ref()?.python.as_deref()
}

/// Lark's name for a terminal that is no literal of a rule.
fn written_name(entry: &Entry) -> Option<String> {
    match entry.role {
        Role::Named => Some(entry.terminal.name.clone()),
        Role::Ignored(index) => Some(format!("__IGNORE_{index}")),
        Role::Anonymous => None,
    }
}

/// The name that Lark gives a string unless it is taken: a sign's, or a word in capitals.
fn telling_name(python: &Python) -> Option<String> {
    let text = Some(python.text.as_str()).filter(|_| python.is_string)?;
    let mut signs = SIGNS.iter().zip(SIGN_NAMES.split_whitespace());
    if let Some((_, name)) = signs.find(|(sign, _)| **sign == text) {
        return Some(name.to_owned());
    }
    is_word(text).then(|| text.to_uppercase())
}

/// Whether Lark takes a string for an identifier.
fn is_word(text: &str) -> bool {
    let class = |regex| match regex_syntax::parse(regex).map(Hir::into_kind) {
        Ok(HirKind::Class(Class::Unicode(class))) => class,
        _ => unreachable!("the regex is a class"),
    };
    let has = |class: &ClassUnicode, c| class.iter().any(|it| (it.start()..=it.end()).contains(&c));
    let (first, later) = match text.is_ascii() {
        true => (class("[A-Z_a-z]"), class("[0-9]")),
        false => (class(r"[\pL\p{Mn}\p{Mc}\p{Pc}]"), class(r"[\p{Nd}\p{Nl}]")),
    };
    text.starts_with(|c| has(&first, c)) && text.chars().all(|c| has(&first, c) || has(&later, c))
}
