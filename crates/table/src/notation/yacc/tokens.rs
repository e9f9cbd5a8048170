//! The terminals of a Yacc file: which spellings are one token, and what each is called.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Request;
use super::lexer::{EMPTY_TERMINAL, Kind, Token};
use super::outline::{Outline, TokenDeclaration};
use crate::diagnostic::{Findings, Origin};
use crate::{Diagnostic, DiagnosticKind, Draft, Pattern, Precedence, Terminal, TerminalId};

/// `a`, `'a'` and `"a"` are three symbols.
type Spelling<'t> = (Kind, &'t str);

/// Names that Bison declares itself.
const PREDEFINED: [&str; 4] = ["error", "YYerror", "YYEOF", "YYUNDEF"];

fn spelling(token: &Token) -> Spelling<'_> {
    match (token.kind, token.text.as_str()) {
        (Kind::Name, "YYerror") => (Kind::Name, "error"),
        other => other,
    }
}

struct Entry<'t> {
    token: &'t Token,
    alias: Option<&'t Token>,
    precedence: Option<Precedence>,
    /// Set once it is in the grammar. A name that only lends its precedence, like `UMINUS`, never is.
    id: Option<TerminalId>,
    is_end: bool,
}

pub(super) struct Tokens<'t> {
    request: &'t Request,
    entries: Vec<Entry<'t>>,
    by_spelling: FxHashMap<Spelling<'t>, usize>,
}

impl<'t> Tokens<'t> {
    /// Takes in every declaration.
    pub(super) fn declared(
        outline: &Outline<'t>,
        request: &'t Request,
        errors: &mut Findings,
        warnings: &mut Findings,
    ) -> Self {
        let mut tokens = Self {
            request,
            entries: Vec::new(),
            by_spelling: FxHashMap::default(),
        };
        // Aliases come first, since a string may be used above the line that makes it one.
        for declaration in &outline.tokens {
            tokens.alias(declaration, warnings);
        }
        let mut numbered = FxHashMap::default();
        for declaration in &outline.tokens {
            let entry = tokens.entry(declaration.name);
            let Some(number) = declaration.number else {
                continue;
            };
            tokens.entries[entry].is_end |= number == 0;
            if *numbered.entry(number).or_insert(entry) != entry {
                errors.push(tokens.duplicate(declaration.name, "has the number of another token"));
            }
        }
        for (level, (associativity, symbols)) in (1..).zip(&outline.levels) {
            for symbol in symbols {
                let entry = tokens.entry(symbol);
                let precedence = Precedence {
                    level,
                    associativity: *associativity,
                };
                if tokens.entries[entry]
                    .precedence
                    .replace(precedence)
                    .is_some()
                {
                    errors.push(tokens.duplicate(symbol, "has a precedence already"));
                }
            }
        }
        tokens.declare_by_prec(outline);
        tokens
    }

    /// `%prec` makes a token of its argument, for the rules above it too.
    fn declare_by_prec(&mut self, outline: &Outline<'t>) {
        let sides = outline.alternatives.iter().map(|rule| rule.lhs);
        let nonterminals = sides.chain(outline.nonterminals.iter().copied());
        let nonterminals: FxHashSet<_> = nonterminals.map(spelling).collect();
        for token in outline.alternatives.iter().filter_map(|a| a.precedence) {
            if !nonterminals.contains(&spelling(token)) {
                self.entry(token);
            }
        }
    }

    /// Refuses a `""` that is no token's alias.
    pub(super) fn check_not_empty(&self, errors: &mut Findings) {
        for entry in self.entries.iter().filter(|e| e.token.text.is_empty()) {
            let origin = Origin::new(&self.request.file, entry.token.span);
            errors.push(Diagnostic::new(
                DiagnosticKind::Syntax,
                EMPTY_TERMINAL,
                origin,
            ));
        }
    }

    fn alias(&mut self, declaration: &TokenDeclaration<'t>, warnings: &mut Findings) {
        let Some(alias) = declaration.alias else {
            return;
        };
        let entry = self.entry(declaration.name);
        match self.by_spelling.get(&spelling(alias)) {
            Some(&owner) if owner == entry => {}
            Some(_) => warnings.push(self.duplicate(alias, "is the alias of another token")),
            None if self.entries[entry].alias.is_some() => {
                warnings.push(self.duplicate(declaration.name, "has an alias already"));
            }
            None => {
                self.entries[entry].alias = Some(alias);
                self.by_spelling.insert(spelling(alias), entry);
            }
        }
    }

    fn source(&self, token: &Token) -> &'t str {
        &self.request.file.text[token.span.range()]
    }

    fn duplicate(&self, token: &Token, complaint: &str) -> Diagnostic {
        let message = format!("`{}` {complaint}", self.source(token));
        let origin = Origin::new(&self.request.file, token.span);
        Diagnostic::new(DiagnosticKind::Duplicate, message, origin)
    }

    fn entry(&mut self, token: &'t Token) -> usize {
        *self.by_spelling.entry(spelling(token)).or_insert_with(|| {
            let is_end = spelling(token) == (Kind::Name, "YYEOF");
            self.entries.push(Entry {
                token,
                alias: None,
                precedence: None,
                id: None,
                is_end,
            });
            self.entries.len() - 1
        })
    }

    pub(super) fn contains(&self, token: &Token) -> bool {
        token.kind != Kind::Name
            || self.by_spelling.contains_key(&spelling(token))
            || PREDEFINED.contains(&token.text.as_str())
    }

    /// Whether `token` is the end of input under another name.
    pub(super) fn is_end(&mut self, token: &'t Token) -> bool {
        token.is_symbol() && self.contains(token) && {
            let entry = self.entry(token);
            self.entries[entry].is_end
        }
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'t str> {
        let named = self
            .entries
            .iter()
            .filter(|entry| entry.token.kind == Kind::Name);
        named.map(|entry| entry.token.text.as_str())
    }

    /// The precedence of a `%prec`'s argument.
    pub(super) fn precedence(&mut self, token: &'t Token) -> Option<Precedence> {
        let entry = self.entry(token);
        self.entries[entry].precedence
    }

    /// The terminal for `token`, which its first use adds to the grammar.
    pub(super) fn terminal(&mut self, token: &'t Token, draft: &mut Draft) -> TerminalId {
        let index = self.entry(token);
        let entry = &self.entries[index];
        if let Some(id) = entry.id {
            return id;
        }
        let (kind, name) = spelling(entry.token);
        let is_error = (kind, name) == (Kind::Name, "error");
        let pattern = (!is_error).then(|| Pattern::Literal(name.to_owned()));
        let origin = Origin::new(&self.request.file, entry.token.span);
        let mut terminal = Terminal::new(name, pattern, Some(origin));
        terminal.alias = entry
            .alias
            .filter(|_| !is_error)
            .map(|alias| alias.text.clone());
        terminal.precedence = entry.precedence;
        let id = draft.add_terminal(terminal);
        if is_error {
            draft.error_terminal = Some(id);
        }
        self.entries[index].id = Some(id);
        id
    }

    /// A literal is named by its text, but keeps its quotes where another terminal has that name.
    pub(super) fn tell_names_apart(&self, draft: &mut Draft) {
        let mut taken = FxHashSet::from_iter(["$end"]);
        for kind in [Kind::Name, Kind::Character, Kind::String] {
            for entry in self.entries.iter().filter(|entry| entry.token.kind == kind) {
                if let Some(id) = entry.id
                    && !taken.insert(spelling(entry.token).1)
                {
                    draft.terminals[id.index()].name = self.source(entry.token).to_owned();
                }
            }
        }
    }
}
