//! The file of terminals. It defines names that have no rule, and replaces rules that have one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{Body, Syntax};
use crate::notation::definitions::{self, lark_name};
use crate::{Draft, Pattern, Terminal};

pub(super) struct Given {
    definitions: Vec<Terminal>,
    places: FxHashMap<String, usize>,
    is_used: Vec<bool>,
}

impl Given {
    pub(super) fn new(definitions: Vec<Terminal>) -> Self {
        let names = definitions.iter().map(|it| it.name.clone());
        Self {
            places: names.zip(0..).collect(),
            is_used: vec![false; definitions.len()],
            definitions,
        }
    }

    pub(super) fn ignores_text(&self) -> bool {
        self.definitions.iter().any(Terminal::is_ignored)
    }

    pub(super) fn defines(&self, name: &str) -> bool {
        self.places.contains_key(name) || self.places.contains_key(&in_capitals(name))
    }

    pub(super) fn replace_productions(&mut self, syntax: &mut Syntax) {
        let names = syntax.productions.iter().map(|it| it.name.clone());
        let names = FxHashSet::from_iter(names);
        for production in &mut syntax.productions {
            let capitals = Some(in_capitals(&production.name)).filter(|it| !names.contains(it));
            let place = self.places.get(&production.name);
            let Some(&place) = place.or_else(|| self.places.get(&capitals?)) else {
                continue;
            };
            let mut terminal = self.definitions[place].clone();
            // `%reserved "type"` speaks of the keyword, not of the rule `type`.
            let is_keyword = terminal
                .literal()
                .is_some_and(|it| same(it, &terminal.name));
            if !is_keyword || production.alternatives().is_empty() {
                // What is ignored stays so, whether or not a rule comes to use it.
                self.is_used[place] |= !std::mem::take(&mut terminal.ignored);
                terminal.name.clone_from(&production.name);
                production.body = Body::Given(Box::new(terminal));
            }
        }
    }

    /// Applies what the file says of the grammar's strings, and adds its ignored text.
    pub(super) fn finish(mut self, syntax: &Syntax, draft: &mut Draft) {
        let mut by_text: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (place, definition) in self.definitions.iter().enumerate() {
            if let Some(text) = definition.literal().filter(|_| !self.is_used[place]) {
                by_text.entry(text.to_lowercase()).or_default().push(place);
            }
        }
        for terminal in &mut draft.terminals {
            let Some(text) = terminal.literal().map(str::to_owned) else {
                continue;
            };
            for &place in by_text.get(&text.to_lowercase()).into_iter().flatten() {
                let definition = &self.definitions[place];
                if let Some(Pattern::CaselessLiteral(_)) = definition.pattern {
                    terminal.pattern = Some(Pattern::CaselessLiteral(text.clone()));
                } else if definition.literal() != Some(&text) {
                    continue;
                }
                terminal.priority = definition.priority;
                terminal.reserved |= definition.reserved;
                terminal.ignored |= definition.ignored;
                self.is_used[place] = true;
            }
        }
        let others = syntax.productions.iter();
        let others = others.filter(|it| !matches!(it.body, Body::Given(_)));
        let others = Vec::from_iter(others.map(|it| it.name.clone()));
        definitions::add_unused(draft, self.definitions, self.is_used, &others);
    }
}

/// `ANY_LETTER` defines the special sequence `? any letter ?` too.
pub(super) fn in_capitals(name: &str) -> String {
    lark_name(name.trim_matches('?').trim())
}

fn same(text: &str, name: &str) -> bool {
    text.to_lowercase() == name.to_lowercase()
}
