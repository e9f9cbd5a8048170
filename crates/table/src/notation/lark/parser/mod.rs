//! Reads the statements of one Lark file.

mod body;
mod literal;

use std::num::IntErrorKind;
use std::sync::Arc;

use super::lexer::{self, Kind, Token};
use super::syntax::{Definition, Import, Name, Sort, Statement, Value};
use crate::diagnostic::{Findings, Origin, SourceFile};
use crate::{Associativity, Diagnostic, DiagnosticKind, GrammarError, Limits};

/// How one file is read.
pub(super) struct Settings<'a> {
    pub(super) limits: Limits,
    /// Gives a name of this file its name in the whole grammar.
    pub(super) rename: &'a dyn Fn(&str) -> String,
    /// Whether every definition is a terminal's, whatever the case of its name.
    pub(super) only_terminals: bool,
}

struct Parser<'a> {
    file: &'a Arc<SourceFile>,
    settings: &'a Settings<'a>,
    tokens: Vec<Token<'a>>,
    /// The next token. Only [`parse`] moves it past a line's end.
    place: usize,
    depth: u64,
    /// The terminal that is being defined, so that a fault in its regex can name it.
    terminal: Option<&'a str>,
    statements: Vec<Statement>,
}

pub(super) fn parse(
    file: &Arc<SourceFile>,
    settings: &Settings,
) -> Result<Vec<Statement>, GrammarError> {
    let mut parser = Parser {
        file,
        settings,
        tokens: lexer::tokens(&file.text),
        place: 0,
        depth: 0,
        terminal: None,
        statements: Vec::new(),
    };
    let mut errors = Findings::default();
    while parser.place < parser.tokens.len() {
        (parser.depth, parser.terminal) = (0, None);
        if let Err(error) = parser.line() {
            errors.push(error);
        }
        while parser.peek().kind != Kind::LineEnd {
            parser.place += 1;
        }
        parser.place += 1;
    }
    errors.into_result()?;
    Ok(parser.statements)
}

impl<'a> Parser<'a> {
    fn line(&mut self) -> Result<(), Diagnostic> {
        let statement = match self.take(Kind::Directive) {
            None => Statement::Define(self.definition()?),
            Some(directive) => self.directive(&directive)?,
        };
        self.statements.push(statement);
        match self.peek().kind {
            Kind::LineEnd => Ok(()),
            _ if self.sees(":") => Err(self
                .expected("the end of the line")
                .with_help("each definition starts on a line of its own")),
            _ => Err(self.expected("the end of the line")),
        }
    }

    fn directive(&mut self, directive: &Token) -> Result<Statement, Diagnostic> {
        let start = self.place;
        if let Some(associativity) = Associativity::of_directive(&directive.text[1..]) {
            return Ok(Statement::Precedence(associativity, self.values()?));
        }
        Ok(match directive.text {
            "%reserved" => Statement::Reserve(self.values()?),
            "%override" => Statement::Override(self.definition()?),
            "%extend" => Statement::Extend(self.definition()?),
            "%import" => Statement::Import(self.import()?),
            "%ignore" if self.peek().kind == Kind::LineEnd => {
                return Err(self.expected("what to ignore"));
            }
            "%ignore" => Statement::Ignore(self.choice()?, self.since(start)),
            "%noignore" => {
                let mut names = Vec::new();
                while names.is_empty() || self.peek().kind != Kind::LineEnd {
                    names.push(self.name("the name of a rule")?);
                }
                Statement::NoIgnore(names)
            }
            "%declare" => loop {
                let declaration = Statement::Define(self.declaration()?);
                if self.peek().kind != Kind::Name {
                    break declaration;
                }
                self.statements.push(declaration);
            },
            unknown => {
                let message = format!("a Lark grammar has no directive `{unknown}`");
                let origin = self.at(directive);
                let error = Diagnostic::new(DiagnosticKind::Unsupported, message, origin);
                return Err(error.with_help(
                    "there are %ignore, %import, %declare, %override, %extend, %left, %right, \
                     %nonassoc, %precedence, %reserved and %noignore",
                ));
            }
        })
    }

    /// A definition with nothing but its name.
    fn head(&mut self) -> Result<Definition, Diagnostic> {
        let written = self.peek().text;
        let name = self.name("the name of a rule or a terminal")?;
        let has = |case: fn(char) -> bool| written.contains(case);
        let sort = match (has(char::is_uppercase), has(char::is_lowercase)) {
            _ if self.settings.only_terminals => Sort::Terminal,
            (true, false) => Sort::Terminal,
            (false, _) => Sort::Rule,
            (true, true) => {
                let message = format!("`{written}` mixes upper and lower case");
                return Err(syntax_error(message, name.origin)
                    .with_help("a rule's name is in lower case, and a terminal's in upper case"));
            }
        };
        self.terminal = (sort == Sort::Terminal).then_some(written);
        Ok(Definition {
            name,
            sort,
            parameters: Vec::new(),
            priority: None,
            keeps_tokens: false,
            inlines_single: false,
            alternatives: Vec::new(),
        })
    }

    fn declaration(&mut self) -> Result<Definition, Diagnostic> {
        let declared = self.head()?;
        if declared.sort == Sort::Rule {
            let message = "`%declare` takes terminals, whose names are in upper case";
            return Err(syntax_error(message, declared.name.origin));
        }
        Ok(declared)
    }

    fn definition(&mut self) -> Result<Definition, Diagnostic> {
        let start = self.place;
        let (early_bang, inlines_single) = (self.eat("!"), self.eat("?"));
        let keeps_tokens = early_bang || self.eat("!");
        let written = self.peek().text;
        let mut definition = Definition {
            keeps_tokens,
            inlines_single,
            ..self.head()?
        };
        if self.eat("{") {
            definition.parameters = self.list("}", |parser| parser.name("a parameter"))?;
        }
        let is_terminal = definition.sort == Sort::Terminal;
        if is_terminal && (keeps_tokens || inlines_single || !definition.parameters.is_empty()) {
            let message = "only a rule can have `?`, `!` or parameters";
            return Err(syntax_error(message, self.since(start)));
        }
        if inlines_single && written.starts_with('_') {
            let message = format!("`{written}` is always inlined, so it cannot have `?`");
            return Err(syntax_error(message, self.since(start)));
        }
        if self.eat(".") {
            let priority = match self.peek().text.parse::<i32>() {
                Ok(priority) => priority,
                // People write a huge number for "always" or "never", and Python's have no bound.
                Err(error) if *error.kind() == IntErrorKind::PosOverflow => i32::MAX,
                Err(error) if *error.kind() == IntErrorKind::NegOverflow => -i32::MAX,
                Err(_) => return Err(self.expected("a priority")),
            };
            definition.priority = Some(priority);
            self.place += 1;
        }
        self.expect(":")?;
        definition.alternatives = if is_terminal {
            vec![self.terminal_body()?]
        } else {
            self.alternatives()?
        };
        let mut aliases = definition.alternatives.iter().flat_map(|a| &a.alias);
        if let Some(alias) = aliases.next().filter(|_| written.starts_with('_')) {
            let message = format!("`{written}` is always inlined, so it cannot have an alias");
            return Err(syntax_error(message, alias.origin.clone()));
        }
        Ok(definition)
    }

    fn import(&mut self) -> Result<Import, Diagnostic> {
        let start = self.place;
        let is_relative = self.eat(".");
        let mut path = vec![self.written_name("the name of a grammar")?];
        while self.eat(".") {
            path.push(self.written_name("a name")?);
        }
        let origin = self.since(start);
        let unrenamed = |name: Name| (name.clone(), name.text);
        let names = if self.eat("(") {
            self.list(")", |parser| parser.written_name("a name").map(unrenamed))?
        } else if path.len() == 1 {
            return Err(self.expected("what to import, as in `.NAME` or `(A, B)`"));
        } else {
            let (name, mut local) = unrenamed(path.remove(path.len() - 1));
            if self.eat("->") {
                local = self.written_name("the new name")?.text;
            }
            vec![(name, local)]
        };
        Ok(Import {
            is_relative,
            path: path.into_iter().map(|name| name.text).collect(),
            names,
            origin,
        })
    }

    /// One value or more, up to the end of the line.
    fn values(&mut self) -> Result<Vec<Value>, Diagnostic> {
        let mut values = vec![self.value()?];
        while self.peek().kind != Kind::LineEnd {
            values.push(self.value()?);
        }
        Ok(values)
    }

    /// Items between commas, and the bracket after them.
    fn list<T>(
        &mut self,
        closing: &str,
        item: impl Fn(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        self.expect(closing)?;
        Ok(items)
    }

    fn name(&mut self, role: &str) -> Result<Name, Diagnostic> {
        let mut name = self.written_name(role)?;
        name.text = (self.settings.rename)(&name.text);
        Ok(name)
    }

    fn written_name(&mut self, role: &str) -> Result<Name, Diagnostic> {
        let token = self.take(Kind::Name).ok_or_else(|| self.expected(role))?;
        Ok(Name {
            text: token.text.to_owned(),
            origin: self.at(&token),
        })
    }

    fn peek(&self) -> &Token<'a> {
        &self.tokens[self.place]
    }

    fn sees(&self, text: &str) -> bool {
        self.peek().text == text
    }

    fn take(&mut self, kind: Kind) -> Option<Token<'a>> {
        let token = Some(self.peek()).filter(|next| next.kind == kind).cloned();
        self.place += usize::from(token.is_some());
        token
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.sees(text);
        self.place += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Result<(), Diagnostic> {
        if self.eat(text) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{text}`")))
        }
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        let found = self.peek();
        let message = match found.kind {
            Kind::Invalid(fault) => fault.to_owned(),
            Kind::LineEnd => format!("expected {wanted}, found the end of the line"),
            _ => format!("expected {wanted}, found `{}`", found.text),
        };
        syntax_error(message, self.at(found))
    }

    fn at(&self, token: &Token) -> Origin {
        Origin::new(self.file, token.range.clone())
    }

    /// The tokens read since the one at `start`.
    fn since(&self, start: usize) -> Origin {
        let end = self.tokens[self.place - 1].range.end;
        Origin::new(self.file, self.tokens[start].range.start.min(end)..end)
    }
}

fn syntax_error(message: impl Into<String>, origin: Origin) -> Diagnostic {
    Diagnostic::new(DiagnosticKind::Syntax, message, origin)
}
