//! The lexer's rules, with their names and commands resolved.

mod patterns;
mod recursion;

use std::sync::Arc;

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

use super::characters::{self, Code};
use super::syntax::{Alternative, Atom, Command, Definition, File, Word};
use super::vocabulary::Vocabulary;
use crate::diagnostic::Findings;
use crate::grammar::{
    Effect, LexerAlternative, LexerAtom, LexerRules, ModeChange, Product, Regular,
};
use crate::spelling::Speller;
use crate::{Diagnostic, DiagnosticKind, Draft, GrammarError, TerminalId};

/// Gives `draft` the lexer that `file` defines, and its terminals the patterns that this implies.
pub(super) fn install(
    file: &File,
    vocabulary: &Vocabulary,
    draft: &mut Draft,
) -> Result<(), GrammarError> {
    let definitions = Vec::from_iter(file.rules.iter().filter(|rule| rule.name.is_token()));
    let mut compiler = Compiler::new(file, &definitions, vocabulary);
    let mut lexer = LexerRules {
        rules: Vec::from_iter(definitions.iter().map(|rule| compiler.rule(rule))),
        modes: vec![Vec::new(); compiler.modes.len()],
    };
    for (text, id) in &vocabulary.implicit {
        lexer.modes[0].push(lexer.rules.len());
        lexer.rules.push(vec![LexerAlternative {
            body: literal(text.chars().map(Code::from), file.is_caseless),
            effect: plain_effect(Product::Token(*id)),
        }]);
    }
    for (index, rule) in definitions.iter().enumerate() {
        if !rule.is_fragment {
            let mode = rule.mode.as_deref().map_or(0, |mode| compiler.modes[mode]);
            lexer.modes[mode as usize].push(index);
        }
    }
    for index in recursion::left_recursive(&lexer.rules) {
        let name = &definitions[index].name;
        let message = format!("`{}` is left-recursive, as no lexer rule can be", name.text);
        let error = name.fault(DiagnosticKind::Pattern, message);
        compiler
            .errors
            .push(error.with_help("write it with `*` or `+`"));
    }
    compiler.errors.into_result()?;
    draft.warnings.extend(compiler.warnings.into_vec());
    let own_token = |rule: &&Definition| vocabulary.names.get(&rule.name.text).copied();
    let own_tokens: Vec<Option<TerminalId>> = definitions.iter().map(own_token).collect();
    patterns::describe_terminals(&lexer, &own_tokens, &mut draft.terminals);
    draft.skips_blanks = false;
    draft.lexer = Some(Arc::new(lexer));
    Ok(())
}

struct Compiler<'a> {
    file: &'a File,
    vocabulary: &'a Vocabulary,
    rules: FxHashMap<&'a str, usize>,
    modes: FxHashMap<&'a str, u32>,
    speller: Speller<'a>,
    errors: Findings,
    warnings: Findings,
}

impl<'a> Compiler<'a> {
    fn new(file: &'a File, definitions: &[&'a Definition], vocabulary: &'a Vocabulary) -> Self {
        let names = || definitions.iter().map(|rule| rule.name.text.as_str());
        let mut modes = FxHashMap::from_iter([("DEFAULT_MODE", 0)]);
        for mode in &file.modes {
            let next = modes.len() as u32;
            modes.entry(&mode.text).or_insert(next);
        }
        Self {
            file,
            vocabulary,
            rules: names().zip(0..).collect(),
            modes,
            speller: Speller::new(names()),
            errors: Findings::default(),
            warnings: Findings::default(),
        }
    }

    fn rule(&mut self, rule: &Definition) -> Vec<LexerAlternative> {
        let is_caseless = rule.is_caseless.unwrap_or(self.file.is_caseless);
        let own_token = self.vocabulary.names.get(&rule.name.text);
        let compile = |alternative: &Alternative| {
            let mut effect =
                plain_effect(own_token.map_or(Product::Skip, |&id| Product::Token(id)));
            for command in &alternative.commands {
                if let Err(error) = self.obey(command, &mut effect) {
                    self.errors.push(error);
                }
            }
            let mut resolve = |atom: &Atom| {
                self.atom(atom, is_caseless).unwrap_or_else(|error| {
                    self.errors.push(error);
                    class(ClassUnicode::empty())
                })
            };
            let parts = alternative
                .elements
                .iter()
                .map(|it| it.replace(&mut resolve));
            let body = Regular::Sequence(parts.collect());
            LexerAlternative { body, effect }
        };
        rule.alternatives.iter().map(compile).collect()
    }

    fn atom(&mut self, atom: &Atom, is_caseless: bool) -> Result<Regular<LexerAtom>, Diagnostic> {
        Ok(match atom {
            Atom::Name(name) if name.text == "EOF" => Regular::Atom(LexerAtom::End),
            Atom::Name(name) => match self.rules.get(name.text.as_str()) {
                Some(&index) => Regular::Atom(LexerAtom::Call(index)),
                None => {
                    let error = undefined(name, "the lexer has no rule");
                    return Err(error.suggesting(self.speller.nearest(&name.text)));
                }
            },
            Atom::Literal(word) => {
                literal(characters::codes(word, &mut self.warnings)?, is_caseless)
            }
            _ => class(self.class(atom, is_caseless)?),
        })
    }

    fn class(&mut self, atom: &Atom, is_caseless: bool) -> Result<ClassUnicode, Diagnostic> {
        let mut code = |word| characters::only_code(word, &mut self.warnings);
        match atom {
            Atom::Literal(word) => Ok(characters::single(code(word)?, is_caseless)),
            Atom::Range(first, last) => {
                characters::range(first, code(first)?, code(last)?, is_caseless)
            }
            Atom::Set(word) => characters::set(word, is_caseless, &mut self.warnings),
            Atom::Not(members, _) => {
                let mut ranges = Vec::new();
                for member in members {
                    ranges.extend(self.class(member, is_caseless)?.ranges());
                }
                let mut class = ClassUnicode::new(ranges);
                class.negate();
                Ok(class)
            }
            Atom::Name(name) => {
                let message = "in the lexer, `~` takes characters and sets, and no rule's name";
                Err(name.fault(DiagnosticKind::Pattern, message))
            }
        }
    }

    fn obey(&self, command: &Command, effect: &mut Effect) -> Result<(), Diagnostic> {
        match (command.name.text.as_str(), &command.argument) {
            ("skip", None) => effect.product = Product::Skip,
            ("more", None) => effect.product = Product::More,
            ("type", Some(name)) => {
                let id = self.vocabulary.names.get(&name.text);
                let id = id.ok_or_else(|| undefined(name, "the lexer has no token"))?;
                effect.product = Product::Token(*id);
            }
            ("channel", Some(name)) => effect.is_hidden = Some(self.is_hidden(name)?),
            ("mode", Some(name)) => effect.mode_changes.push(ModeChange::Set(self.mode(name)?)),
            ("pushMode", Some(name)) => {
                effect.mode_changes.push(ModeChange::Push(self.mode(name)?))
            }
            ("popMode", None) => effect.mode_changes.push(ModeChange::Pop),
            _ => {
                let message = "the commands are `skip`, `more`, `popMode`, `type(…)`, \
                    `channel(…)`, `mode(…)` and `pushMode(…)`";
                return Err(command.name.fault(DiagnosticKind::Syntax, message));
            }
        }
        Ok(())
    }

    fn is_hidden(&self, channel: &Word) -> Result<bool, Diagnostic> {
        match (channel.text.as_str(), channel.text.parse::<u32>()) {
            ("DEFAULT_TOKEN_CHANNEL", _) | (_, Ok(0)) => Ok(false),
            ("HIDDEN", _) | (_, Ok(_)) => Ok(true),
            (name, _) if self.file.channels.iter().any(|it| it.text == name) => Ok(true),
            _ => Err(undefined(channel, "the lexer has no channel")),
        }
    }

    fn mode(&self, name: &Word) -> Result<u32, Diagnostic> {
        let number = name.text.parse().ok();
        let number = number.filter(|&number| (number as usize) < self.modes.len());
        let mode = self.modes.get(name.text.as_str()).copied().or(number);
        mode.ok_or_else(|| undefined(name, "the lexer has no mode"))
    }
}

fn undefined(name: &Word, lack: &str) -> Diagnostic {
    name.fault(DiagnosticKind::Undefined, format!("{lack} `{}`", name.text))
}

fn plain_effect(product: Product) -> Effect {
    Effect {
        product,
        is_hidden: None,
        mode_changes: Vec::new(),
    }
}

fn class(class: ClassUnicode) -> Regular<LexerAtom> {
    Regular::Atom(LexerAtom::Class(class))
}

fn literal(codes: impl IntoIterator<Item = Code>, is_caseless: bool) -> Regular<LexerAtom> {
    let letter = |code| class(characters::single(code, is_caseless));
    Regular::Sequence(codes.into_iter().map(letter).collect())
}
