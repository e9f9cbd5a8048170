//! Which terminal each name and each literal stands for.

use rustc_hash::FxHashMap;

use super::characters;
use super::syntax::{Atom, Definition, File, Word};
use crate::diagnostic::{Findings, Origin};
use crate::grammar::Regular;
use crate::notation::definitions::lark_name;
use crate::{Draft, Pattern, Terminal, TerminalId};

#[derive(Default)]
pub(super) struct Vocabulary {
    pub(super) names: FxHashMap<String, TerminalId>,
    pub(super) literals: FxHashMap<String, TerminalId>,
    /// The literals that have no rule. The lexer tries them before all its rules.
    pub(super) implicit: Vec<(String, TerminalId)>,
}

impl Vocabulary {
    /// The tokens that `lexer` defines or declares.
    pub(super) fn of(lexer: &File, draft: &mut Draft) -> Self {
        let mut vocabulary = Self::default();
        vocabulary.add_tokens(lexer, draft);
        vocabulary
    }

    /// The same for a grammar of another notation, whose terminals are there already. Each is the token
    /// of its name, or the one whose rule is its text, or else a literal of its own.
    pub(super) fn for_terminals(lexer: &File, draft: &mut Draft) -> Self {
        let names = FxHashMap::from_iter(token_names(lexer).map(|it| (it.text.as_str(), &it.text)));
        let mut by_text = FxHashMap::default();
        for (text, name) in literal_rules(lexer) {
            by_text.entry(text).or_insert(&name.text);
        }
        let mut vocabulary = Self::default();
        let mut waiting = Vec::new();
        for (index, terminal) in draft.terminals.iter().enumerate() {
            let id = TerminalId::new(index);
            match (&terminal.pattern, names.get(terminal.name())) {
                (None, _) => {}
                (_, Some(&name)) if !vocabulary.names.contains_key(name) => {
                    vocabulary.names.insert(name.clone(), id);
                }
                _ => waiting.push((id, terminal)),
            }
        }
        for (id, terminal) in waiting {
            let text = terminal.alias().filter(|it| !it.is_empty());
            let text = text.unwrap_or(terminal.name());
            let in_capitals = names.get(lark_name(terminal.name()).as_str());
            let mut candidates = by_text.get(text).into_iter().chain(in_capitals);
            match candidates.find(|&&name| !vocabulary.names.contains_key(name)) {
                Some(&name) => drop(vocabulary.names.insert(name.clone(), id)),
                None => vocabulary.implicit.push((text.to_owned(), id)),
            }
        }
        vocabulary.add_tokens(lexer, draft);
        vocabulary
    }

    fn add_tokens(&mut self, lexer: &File, draft: &mut Draft) {
        for name in token_names(lexer) {
            self.declare(name, draft);
        }
        for (text, name) in literal_rules(lexer) {
            let id = self.declare(name, draft);
            draft.terminals[id.index()]
                .alias
                .get_or_insert(text.clone());
            self.literals.entry(text).or_insert(id);
        }
    }

    /// Until a lexer says otherwise, a token stands for its own name.
    pub(super) fn declare(&mut self, name: &Word, draft: &mut Draft) -> TerminalId {
        let entry = self.names.entry(name.text.clone());
        *entry.or_insert_with(|| add_terminal(draft, &name.text, &name.origin))
    }

    pub(super) fn add_literal(&mut self, text: String, origin: &Origin, draft: &mut Draft) {
        let id = add_terminal(draft, &text, origin);
        self.literals.insert(text.clone(), id);
        self.implicit.push((text, id));
    }
}

fn add_terminal(draft: &mut Draft, name: &str, origin: &Origin) -> TerminalId {
    let pattern = Pattern::Literal(name.to_owned());
    draft.add_terminal(Terminal::new(name, Some(pattern), Some(origin.clone())))
}

fn token_rules(lexer: &File) -> impl Iterator<Item = &Definition> {
    (lexer.rules.iter()).filter(|rule| rule.name.is_token() && !rule.is_fragment)
}

/// A rule whose matches all become other tokens, or parts of them, defines none.
fn token_names(lexer: &File) -> impl Iterator<Item = &Word> {
    let defines = |rule: &&Definition| {
        rule.alternatives.iter().any(|alternative| {
            let mut commands = alternative.commands.iter().map(|it| it.name.text.as_str());
            !commands.any(|command| matches!(command, "type" | "more"))
        })
    };
    let rules = token_rules(lexer).filter(defines);
    lexer.tokens.iter().chain(rules.map(|rule| &rule.name))
}

/// The rules that are just one literal, so that the parser may write that for the token. ANTLR allows
/// a piece of code after it, or else two commands of which one has an argument, and no more.
fn literal_rules(lexer: &File) -> impl Iterator<Item = (String, &Word)> {
    token_rules(lexer).filter_map(|rule| {
        let [only] = &rule.alternatives[..] else {
            return None;
        };
        let [Regular::Atom(Atom::Literal(literal))] = &only.elements[..] else {
            return None;
        };
        let arguments = only.commands.iter().filter(|it| it.argument.is_some());
        let is_plain = match &rule.code[..] {
            [] => only.commands.len() <= 2 && arguments.count() <= 1,
            [code] => only.commands.is_empty() && code.origin.span > literal.origin.span,
            _ => false,
        };
        if !is_plain || rule.is_caseless.is_some() {
            return None;
        }
        // What is wrong with it is said when the rule is compiled.
        let text = characters::text(literal, &mut Findings::default()).ok()?;
        Some((text, &rule.name))
    })
}
