//! From the text of one file to its [syntax](super::syntax). It stops at the first error.

mod body;

use std::sync::Arc;

use super::cursor::{Cursor, after_blanks, split_name};
use super::syntax::{Code, CodeKind, Definition, File, Kind, Word};
use crate::diagnostic::SourceFile;
use crate::grammar::body::Label;
use crate::{Diagnostic, DiagnosticKind, Limits};

/// What follows the `grammar Name;` that `text` starts with, if it starts so.
pub(in crate::notation) fn after_header(text: &str) -> Option<&str> {
    let (keyword, rest) = match split_name(after_blanks(text)) {
        ("lexer" | "parser", rest) => split_name(rest),
        other => other,
    };
    let (name, rest) = split_name(rest);
    let rest = rest.strip_prefix(';').map(after_blanks);
    rest.filter(|_| keyword == "grammar" && !name.is_empty())
}

pub(super) fn parse(source: &Arc<SourceFile>, limits: Limits) -> Result<File, Diagnostic> {
    let mut cursor = Cursor::new(source);
    let kind = match () {
        () if cursor.eat_keyword("lexer") => Kind::Lexer,
        () if cursor.eat_keyword("parser") => Kind::Parser,
        () => Kind::Combined,
    };
    if !cursor.eat_keyword("grammar") {
        return Err(cursor.unexpected("`grammar Name;`"));
    }
    let name = cursor.name("the grammar's name")?;
    cursor.expect(";")?;
    let file = File {
        kind,
        name,
        vocabulary: None,
        is_caseless: false,
        imports: Vec::new(),
        tokens: Vec::new(),
        channels: Vec::new(),
        modes: Vec::new(),
        rules: Vec::new(),
        code: Vec::new(),
        warnings: Vec::new(),
    };
    let mut parser = Parser {
        cursor,
        file,
        limits,
        code: Vec::new(),
        is_in_lexer: false,
        atoms: 0,
        labels: Vec::new(),
    };
    while !parser.cursor.rest.is_empty() {
        if parser.cursor.is_at("/*") {
            // ANTLR lets a comment run to the end of the file.
            parser
                .file
                .warnings
                .push(parser.cursor.unexpected("a rule"));
            break;
        }
        parser.statement()?;
    }
    Ok(parser.file)
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    file: File,
    limits: Limits,
    /// The code of the statement under way.
    code: Vec<Code>,
    /// Whether that statement is a rule of the lexer.
    is_in_lexer: bool,
    /// How many atoms the alternative under way has so far, and their labels.
    atoms: usize,
    labels: Vec<Label>,
}

/// `name = value`, or a name alone.
type Setting = (Word, Option<Word>);

impl Parser<'_> {
    fn statement(&mut self) -> Result<(), Diagnostic> {
        let is_rule = split_name(self.cursor.rest).1.starts_with(':');
        if self.cursor.eat_opening("options") {
            self.grammar_options()?;
        } else if self.cursor.eat_opening("tokens") {
            let names = self.names()?;
            self.file.tokens.extend(names);
        } else if self.cursor.eat_opening("channels") {
            let names = self.names()?;
            self.file.channels.extend(names);
        } else if self.cursor.is_at("@") {
            self.named_action()?;
        } else if !is_rule && self.cursor.eat_keyword("import") {
            let imports = self.settings(",", ";")?.into_iter();
            let names = imports.map(|(name, renamed)| renamed.unwrap_or(name));
            self.file.imports.extend(names);
        } else if !is_rule && self.cursor.eat_keyword("mode") {
            self.file.modes.push(self.cursor.name("the mode's name")?);
            self.cursor.expect(";")?;
        } else {
            let rule = self.rule()?;
            self.file.rules.push(rule);
        }
        self.file.code.append(&mut self.code);
        Ok(())
    }

    fn names(&mut self) -> Result<Vec<Word>, Diagnostic> {
        let (names, values): (Vec<_>, Vec<_>) = self.settings(",", "}")?.into_iter().unzip();
        match values.into_iter().flatten().next() {
            Some(value) => Err(value
                .fault(DiagnosticKind::Syntax, "ANTLR 4 takes only names here")
                .with_help("give the token a rule of the lexer, as in `PLUS: '+';`")),
            None => Ok(names),
        }
    }

    /// Settings up to and with the `closer`.
    fn settings(&mut self, separator: &str, closer: &str) -> Result<Vec<Setting>, Diagnostic> {
        let mut settings = Vec::new();
        while !self.cursor.eat(closer) {
            let name = self.dotted_name()?;
            let value = self.cursor.eat("=").then(|| match () {
                () if self.cursor.is_at("'") => self.cursor.quoted('\''),
                () if self.cursor.is_at("{") => self.cursor.code(),
                () => self.dotted_name(),
            });
            settings.push((name, value.transpose()?));
            if !self.cursor.eat(separator) && !self.cursor.is_at(closer) {
                return Err(self
                    .cursor
                    .unexpected(&format!("`{separator}` or `{closer}`")));
            }
        }
        Ok(settings)
    }

    /// The last part of a name such as `org.example.Base`.
    fn dotted_name(&mut self) -> Result<Word, Diagnostic> {
        loop {
            let name = self.cursor.name("a name")?;
            if !self.cursor.eat(".") {
                return Ok(name);
            }
        }
    }

    /// The other options only shape the code that ANTLR generates.
    fn grammar_options(&mut self) -> Result<(), Diagnostic> {
        for (name, value) in self.settings(";", "}")? {
            match name.text.as_str() {
                "tokenVocab" => self.file.vocabulary = value,
                "caseInsensitive" => self.file.is_caseless = truth(&name, value)?,
                "superClass" => self.note_code(CodeKind::SuperClass, name),
                _ => {}
            }
        }
        Ok(())
    }

    /// `@members {…}` and the like.
    fn named_action(&mut self) -> Result<(), Diagnostic> {
        self.cursor.expect("@")?;
        let mut name = self.cursor.name("the action's name")?;
        let mut is_for_lexer = self.file.kind == Kind::Lexer || name.text == "members";
        if self.cursor.eat("::") {
            is_for_lexer = name.text == "lexer";
            name = self.cursor.name("the action's name")?;
        }
        let code = self.cursor.code()?.text.to_lowercase();
        let mut words = code.split(|c: char| !c.is_alphanumeric());
        let overrides = words.any(|word| matches!(word, "nexttoken" | "emit" | "emiteof"));
        let kind = match is_for_lexer && self.file.kind != Kind::Parser && overrides {
            true => CodeKind::LexerOverride,
            false => CodeKind::Action,
        };
        self.note_code(kind, name);
        Ok(())
    }

    fn note_code(&mut self, kind: CodeKind, Word { origin, .. }: Word) {
        self.code.push(Code { kind, origin });
    }

    fn rule(&mut self) -> Result<Definition, Diagnostic> {
        let mut is_fragment = false;
        let name = loop {
            let name = self.cursor.name("a rule")?;
            let next = split_name(self.cursor.rest).0;
            match name.text.as_str() {
                _ if matches!(next, "" | "returns" | "throws" | "locals") => break name,
                "fragment" => is_fragment = true,
                "public" | "private" | "protected" => {}
                _ => break name,
            }
        };
        self.is_in_lexer = name.is_token();
        self.check_place(&name)?;
        let is_caseless = self.rule_head()?;
        let alternatives = self.alternatives()?;
        self.cursor
            .expect(";")
            .map_err(|error| match self.cursor.is_at(":") {
                true => error.with_help("the rule before this one needs a `;` at its end"),
                false => error,
            })?;
        while self.cursor.eat_keyword("catch") || self.cursor.eat_keyword("finally") {
            self.cursor.skip_arguments()?;
            let code = self.cursor.code()?;
            self.note_code(CodeKind::Action, code);
        }
        let mode = self.file.modes.last().map(|mode| mode.text.clone());
        Ok(Definition {
            name,
            is_fragment,
            mode: mode.filter(|mode| mode != "DEFAULT_MODE"),
            is_caseless,
            alternatives,
            code: std::mem::take(&mut self.code),
        })
    }

    fn check_place(&self, name: &Word) -> Result<(), Diagnostic> {
        let problem = match (self.file.kind, self.is_in_lexer) {
            _ if name.text == "EOF" => "is the end of the input, and cannot have a rule",
            _ if !name.text.starts_with(char::is_alphabetic) => "does not start with a letter",
            (Kind::Lexer, false) => "is a rule of the parser, but this is a lexer grammar",
            (Kind::Parser, true) => "is a rule of the lexer, but this is a parser grammar",
            _ => return Ok(()),
        };
        Err(name.fault(DiagnosticKind::Syntax, format!("`{}` {problem}", name.text)))
    }

    /// Passes all up to and with the colon, and gives the rule's own `caseInsensitive`.
    fn rule_head(&mut self) -> Result<Option<bool>, Diagnostic> {
        let mut is_caseless = None;
        loop {
            self.cursor.skip_arguments()?;
            if self.cursor.eat_opening("options") {
                for (name, value) in self.settings(";", "}")? {
                    if name.text == "caseInsensitive" {
                        is_caseless = Some(truth(&name, value)?);
                    }
                }
            } else if self.cursor.is_at("@") {
                self.named_action()?;
            } else if self.cursor.eat_keyword("throws") || self.cursor.eat(",") {
                self.dotted_name()?;
            } else if !self.cursor.eat_keyword("returns") && !self.cursor.eat_keyword("locals") {
                return self.cursor.expect(":").map(|()| is_caseless);
            }
        }
    }
}

fn truth(option: &Word, value: Option<Word>) -> Result<bool, Diagnostic> {
    let truth = value.and_then(|value| value.text.to_lowercase().parse().ok());
    let message = || format!("`{}` is `true` or `false`", option.text);
    truth.ok_or_else(|| option.fault(DiagnosticKind::Syntax, message()))
}
