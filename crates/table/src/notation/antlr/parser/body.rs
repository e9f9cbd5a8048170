//! The alternatives of a rule.

use super::Parser;
use crate::grammar::body::Label;
use crate::grammar::{Regular, Repetition};
use crate::notation::antlr::cursor::split_name;
use crate::notation::antlr::syntax::{Alternative, Atom, CodeKind, Command};
use crate::{Diagnostic, DiagnosticKind, Limit};

impl Parser<'_> {
    pub(super) fn alternatives(&mut self) -> Result<Vec<Alternative>, Diagnostic> {
        let mut alternatives = vec![self.alternative()?];
        while self.cursor.eat("|") {
            alternatives.push(self.alternative()?);
        }
        Ok(alternatives)
    }

    fn alternative(&mut self) -> Result<Alternative, Diagnostic> {
        let start = self.cursor.offset();
        let is_right_associative = self.element_options()?;
        self.atoms = 0;
        let elements = self.elements(0)?;
        let origin = self.cursor.since(start);
        let (mut commands, mut label) = (Vec::new(), None);
        if self.is_in_lexer && self.cursor.eat("->") {
            commands.push(self.command()?);
            while self.cursor.eat(",") {
                commands.push(self.command()?);
            }
        } else if !self.is_in_lexer && self.cursor.eat("#") {
            label = Some(self.cursor.name("a label")?.text);
        }
        Ok(Alternative {
            elements,
            element_labels: std::mem::take(&mut self.labels),
            label,
            is_right_associative,
            commands,
            origin,
        })
    }

    fn command(&mut self) -> Result<Command, Diagnostic> {
        let (name, mut argument) = (self.cursor.name("a command")?, None);
        if self.cursor.eat("(") {
            argument = Some(self.cursor.name("a name or a number")?);
            self.cursor.expect(")")?;
        }
        Ok(Command { name, argument })
    }

    /// Passes any `<…>`, and says whether it has `assoc=right`.
    fn element_options(&mut self) -> Result<bool, Diagnostic> {
        if !self.cursor.eat("<") {
            return Ok(false);
        }
        let mut options = self.settings(",", ">")?.into_iter();
        Ok(options.any(|(name, value)| {
            name.text == "assoc" && value.is_some_and(|value| value.text == "right")
        }))
    }

    fn elements(&mut self, depth: u64) -> Result<Vec<Regular<Atom>>, Diagnostic> {
        let mut elements = Vec::new();
        loop {
            let (name, after) = split_name(self.cursor.rest);
            let (first, mut label) = (self.atoms, None);
            if self.cursor.is_at("{") {
                self.action()?;
                continue;
            } else if name.is_empty() && !after.starts_with(['\'', '(', '~', '.', '[']) {
                return Ok(elements);
            } else if !name.is_empty() && (after.starts_with('=') || after.starts_with("+=")) {
                label = Some((self.cursor.name("a label")?.text, self.cursor.eat("+")));
                self.cursor.expect("=")?;
            }
            let element = match self.cursor.is_at("(") {
                true => self.block(depth + 1)?,
                false => Regular::Atom(self.atom()?),
            };
            if let Some((name, is_list)) = label {
                self.label_atoms_from(first, &name, is_list);
            }
            elements.push(match self.repetition() {
                Some(times) => Regular::Repeat(Box::new(element), times),
                None => element,
            });
        }
    }

    /// A label before brackets names each atom in them.
    fn label_atoms_from(&mut self, first: usize, name: &str, is_list: bool) {
        self.labels
            .extend((first..self.atoms).map(|position| Label {
                position,
                name: name.to_owned(),
                is_list,
            }));
    }

    fn action(&mut self) -> Result<(), Diagnostic> {
        let code = self.cursor.code()?;
        if self.cursor.eat("?") {
            self.note_code(CodeKind::Predicate, code);
        } else if !code.text[1..code.text.len() - 1].trim().is_empty() {
            let kind = match self.is_in_lexer {
                true => CodeKind::LexerAction,
                false => CodeKind::Action,
            };
            self.note_code(kind, code);
        }
        self.element_options().map(drop)
    }

    /// It is a choice even with one branch: brackets keep a rule's name from being an operand.
    fn block(&mut self, depth: u64) -> Result<Regular<Atom>, Diagnostic> {
        let start = self.cursor.offset();
        self.cursor.expect("(")?;
        let within = self.limits.check(Limit::Nesting, depth);
        within.map_err(|error| Diagnostic::over_limit(error, self.cursor.since(start)))?;
        let (name, after) = split_name(self.cursor.rest);
        let has_options = name == "options" && after.starts_with('{');
        if has_options || self.cursor.rest.starts_with(['@', ':']) {
            self.rule_head()?;
        }
        let mut branches = Vec::new();
        while branches.is_empty() || self.cursor.eat("|") {
            self.element_options()?;
            branches.push(Regular::Sequence(self.elements(depth)?));
        }
        if self.is_in_lexer && self.cursor.is_at("->") {
            let message = "a command stands at the end of an alternative of the whole rule";
            return Err(self.cursor.fault(2, message));
        }
        self.cursor.expect(")")?;
        Ok(Regular::Choice(branches))
    }

    fn repetition(&mut self) -> Option<Repetition> {
        let sign = ["?", "*", "+"].into_iter().find(|it| self.cursor.eat(it))?;
        Some(Repetition {
            is_optional: sign != "+",
            is_unbounded: sign != "?",
            is_greedy: !self.cursor.eat("?"),
        })
    }

    fn atom(&mut self) -> Result<Atom, Diagnostic> {
        let (start, mut members) = (self.cursor.offset(), Vec::new());
        self.atoms += 1;
        if self.cursor.eat(".") {
            self.element_options()?;
        } else if !self.cursor.eat("~") {
            return self.member();
        } else if self.cursor.eat("(") {
            while members.is_empty() || self.cursor.eat("|") {
                members.push(self.member()?);
            }
            self.cursor.expect(")")?;
        } else {
            members.push(self.member()?);
        }
        Ok(Atom::Not(members, self.cursor.since(start)))
    }

    /// An atom that can stand after `~`, as far as syntax goes.
    fn member(&mut self) -> Result<Atom, Diagnostic> {
        let atom = if self.cursor.is_at("'") {
            let first = self.cursor.quoted('\'')?;
            if !self.cursor.eat("..") {
                Atom::Literal(first)
            } else if self.cursor.is_at("'") {
                Atom::Range(first, self.cursor.quoted('\'')?)
            } else {
                return Err(self.cursor.unexpected("the end of the range"));
            }
        } else if self.cursor.is_at("[") {
            Atom::Set(self.cursor.quoted(']')?)
        } else {
            let name = self.cursor.name("a name or a literal")?;
            if !self.is_in_lexer && !name.is_token() {
                self.cursor.skip_arguments()?;
            }
            Atom::Name(name)
        };
        let start = self.cursor.offset();
        if self.element_options()? {
            let message = "`<assoc=right>` has no effect here, as in ANTLR since 4.2";
            let origin = self.cursor.since(start);
            let warning = Diagnostic::new(DiagnosticKind::Suspicious, message, origin);
            let help = "put it at the start of the alternative";
            self.file.warnings.push(warning.with_help(help));
        }
        Ok(atom)
    }
}
