//! Rules as ignored text: `%ignore rule`.

use std::sync::Arc;

use super::{Draft, Grammar};
use crate::{NonterminalId, Symbol};

impl Draft {
    /// For each terminal and for each nonterminal, whether rules lead to it from one of `roots`.
    pub(crate) fn reached(&self, roots: impl IntoIterator<Item = NonterminalId>) -> [Vec<bool>; 2] {
        let mut children = vec![Vec::new(); self.nonterminals.len()];
        for rule in &self.rules {
            children[rule.lhs.index()].extend_from_slice(&rule.rhs);
        }
        let mut terminals = vec![false; self.terminals.len()];
        let mut nonterminals = vec![false; self.nonterminals.len()];
        let mut pending = Vec::from_iter(roots.into_iter().map(Symbol::from));
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(id) => terminals[id.index()] = true,
                Symbol::Nonterminal(id) => {
                    nonterminals[id.index()] = true;
                    pending.append(&mut children[id.index()]);
                }
            }
        }
        [terminals, nonterminals]
    }

    pub(crate) fn ignored_rules(&self) -> impl Iterator<Item = NonterminalId> {
        self.terminals.iter().filter_map(|it| it.ignored_rule)
    }

    /// Marks the nonterminals that only ignored text uses.
    pub(super) fn mark_ignored(&mut self) {
        if self.ignored_rules().next().is_some() {
            let [_, ignored] = self.reached(self.ignored_rules());
            let [_, parsed] = self.reached([self.start]);
            for (index, nonterminal) in self.nonterminals.iter_mut().enumerate() {
                nonterminal.is_ignored = ignored[index] && !parsed[index];
            }
        }
    }
}

impl Grammar {
    /// The grammar of an ignored rule's text, with the same ids. It starts from that rule, and skips
    /// nothing. This is outside the compatibility promise.
    #[doc(hidden)]
    #[must_use]
    pub fn of_ignored_rule(&self, start: NonterminalId) -> Self {
        let mut draft = Draft::clone(&self.0);
        let [reached, _] = draft.reached([start]);
        for (terminal, is_reached) in draft.terminals.iter_mut().zip(reached) {
            (terminal.ignored, terminal.ignored_rule, terminal.reserved) = (false, None, false);
            terminal.pattern.take_if(|_| !is_reached);
        }
        for nonterminal in &mut draft.nonterminals {
            (nonterminal.is_noignore, nonterminal.is_ignored) = (false, false);
        }
        draft.conventions = self.as_written().conventions();
        (draft.start, draft.like) = (start, None);
        draft.rules[0].rhs = vec![start.into()];
        Self(Arc::new(draft))
    }
}
