//! The terminals of an EBNF grammar.

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

use super::{regex, value};
use crate::conventions::{Conventions, LiteralQuotes, NodeNames, TokenChoice};
use crate::diagnostic::Origin;
use crate::{Draft, Notation, Pattern, Terminal, TerminalId};

const CONVENTIONS: Conventions = Conventions {
    token_choice: TokenChoice::Each,
    can_declare_precedence: false,
    // An exception's copy of a rule is `name{1}`.
    node_names: NodeNames::Template,
    literal_quotes: LiteralQuotes::Always,
    ..Conventions::DEFAULT
};

pub(super) struct Symbols {
    pub(super) draft: Draft,
    pub(super) has_tokens: bool,
    terminals: FxHashMap<Pattern, TerminalId>,
}

impl Symbols {
    pub(super) fn new(has_tokens: bool) -> Self {
        let mut draft = Draft::new(Some(Notation::Ebnf), CONVENTIONS);
        if has_tokens {
            draft.conventions.token_choice = TokenChoice::Longest;
        }
        Self {
            draft,
            has_tokens,
            terminals: FxHashMap::default(),
        }
    }

    pub(super) fn text(&mut self, text: &str, origin: Origin) -> TerminalId {
        if self.has_tokens && text == "\n" {
            // As a literal it would keep the scanner from skipping any line break.
            return self.terminal(Pattern::Regex(r"\n".to_owned()), "#xA".to_owned(), origin);
        }
        self.terminal(Pattern::Literal(text.to_owned()), text.to_owned(), origin)
    }

    /// The terminal for a set that is not empty. It is named as `written`, or else as a class.
    pub(super) fn set(
        &mut self,
        set: &ClassUnicode,
        written: Option<String>,
        origin: Origin,
    ) -> TerminalId {
        match set.ranges() {
            [only] if only.start() == only.end() => self.text(&only.start().to_string(), origin),
            _ => {
                let name = written.unwrap_or_else(|| value::spelt(set));
                self.terminal(Pattern::Regex(regex::class(set)), name, origin)
            }
        }
    }

    fn terminal(&mut self, pattern: Pattern, name: String, origin: Origin) -> TerminalId {
        *self.terminals.entry(pattern).or_insert_with_key(|pattern| {
            let terminal = Terminal::new(name, Some(pattern.clone()), Some(origin));
            self.draft.add_terminal(terminal)
        })
    }
}
