//! Gathers a grammar's texts and options for the generated file.
//!
//! The file must not depend on where the grammar lay. So the grammar is read a second time, as the file
//! will read it, with a fixed name for each folder.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use forkline_table::{Grammar, Notation};

use super::{Generator, Input};
use crate::types::fingerprint::fingerprint;
use crate::types::source::{self, Setting};
use crate::{Error, ErrorKind};

const OWN_FOLDER: &str = "<grammar>";

pub(super) struct Embedded<'g> {
    generator: &'g Generator,
    /// The grammar's file name, if it has one.
    pub(super) name: Option<String>,
    pub(super) fingerprint: u64,
    text: String,
    terminals: Option<String>,
    path: Option<String>,
    import_paths: Vec<String>,
    /// By path.
    files: BTreeMap<String, String>,
}

impl<'g> Embedded<'g> {
    /// Also gives the grammar, whose diagnostics name the real files.
    pub(super) fn read(generator: &'g Generator) -> Result<(Self, Grammar), Error> {
        let load = |path: &PathBuf| {
            (generator.loader)(path).map_err(|error| {
                let message = format!("cannot read {}: {error}", path.display());
                Error::new(ErrorKind::Grammar, message)
            })
        };
        let (path, text) = match &generator.input {
            Input::File(path) => (Some(path), load(path)?),
            Input::Text(text) => (None, text.clone()),
        };
        let mut this = Self {
            generator,
            name: path.and_then(|it| Some(it.file_name()?.to_string_lossy().into_owned())),
            fingerprint: 0,
            text,
            terminals: generator.terminals.as_ref().map(load).transpose()?,
            path: None,
            import_paths: Vec::new(),
            files: BTreeMap::new(),
        };
        let mut folders = generator.import_paths.clone();
        if this.terminals.as_deref().and_then(Notation::of_text) == Some(Notation::Antlr) {
            // The files that a lexer imports lie beside it.
            folders.extend(
                generator
                    .terminals
                    .iter()
                    .filter_map(|it| Some(it.parent()?.into())),
            );
        }

        let loader = Arc::clone(&generator.loader);
        let mut reader = source::reader(&this.settings())
            .0
            .loader(move |it| loader(it));
        reader = folders
            .iter()
            .fold(reader, |reader, it| reader.import_path(it));
        reader = path.into_iter().fold(reader, |reader, it| reader.path(it));
        let grammar = reader.read(&this.text)?;
        this.fingerprint = fingerprint(&grammar);
        this.gather(path.and_then(|it| it.parent()), folders)?;
        Ok((this, grammar))
    }

    /// Reads the grammar with the fixed names, and keeps each file that it asks for.
    fn gather(&mut self, own_folder: Option<&Path>, others: Vec<PathBuf>) -> Result<(), Error> {
        self.path = self.name.as_ref().map(|it| format!("{OWN_FOLDER}/{it}"));
        self.import_paths = (1..=others.len())
            .map(|it| format!("<import path {it}>"))
            .collect();
        let mut folders = Vec::from_iter(self.import_paths.iter().cloned().zip(others));
        folders.extend(own_folder.map(|it| (OWN_FOLDER.to_owned(), it.to_owned())));

        let files = Arc::new(Mutex::new(BTreeMap::new()));
        let (loader, kept) = (Arc::clone(&self.generator.loader), Arc::clone(&files));
        let load = move |path: &Path| -> io::Result<String> {
            let real = |(name, folder): &(String, PathBuf)| {
                Some(folder.join(path.strip_prefix(name).ok()?))
            };
            let text = loader(folders.iter().find_map(real).as_deref().unwrap_or(path))?;
            let name = path
                .to_string_lossy()
                .replace(std::path::MAIN_SEPARATOR, "/");
            let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
            kept.insert(name, text.clone());
            Ok(text)
        };
        let grammar = source::reader(&self.settings())
            .0
            .loader(load)
            .read(&self.text)?;
        if fingerprint(&grammar) != self.fingerprint {
            // An ANTLR lexer's parser is found by listing its folder, which the generated file cannot do.
            let message = "this file has no rules of its own: name the parser's file in its place";
            return Err(Error::new(ErrorKind::Grammar, message));
        }
        self.files = std::mem::take(&mut files.lock().unwrap_or_else(PoisonError::into_inner));
        Ok(())
    }

    pub(super) fn settings(&self) -> Vec<Setting<'_>> {
        let mut settings: Vec<Setting> = self.generator.settings.clone();
        settings.extend(self.generator.start.as_deref().map(Setting::Start));
        settings.extend(
            self.generator
                .token_rules
                .iter()
                .map(|it| Setting::TokenRule(it)),
        );
        settings.extend(self.import_paths.iter().map(|it| Setting::ImportPath(it)));
        settings.extend(self.path.as_deref().map(Setting::Path));
        settings.push(Setting::Text(&self.text));
        settings.extend(self.terminals.as_deref().map(Setting::Terminals));
        settings.extend(
            self.files
                .iter()
                .map(|(path, text)| Setting::File(path, text)),
        );
        settings
    }
}

/// A setting as Rust code.
pub(super) fn code(setting: Setting) -> String {
    let variant = match setting {
        Setting::Text(text) => format!("Text({})", literal(text)),
        Setting::Terminals(text) => format!("Terminals({})", literal(text)),
        Setting::File(path, text) => format!("File({path:?}, {})", literal(text)),
        Setting::Notation(it) => format!("Notation(forkline::Notation::{it:?})"),
        Setting::Like(it) => format!("Like(forkline::Tool::{it:?})"),
        Setting::Kind(it) => format!("Kind(forkline::TableKind::{it:?})"),
        Setting::Lexer(it) => format!("Lexer(forkline::Lexer::{it:?})"),
        Setting::Limit(it, value) => format!("Limit(forkline::Limit::{it:?}, {value})"),
        // The others hold one short string or one `bool`.
        _ => format!("{setting:?}"),
    };
    format!("types::Setting::{variant}")
}

/// A string literal that keeps the text's lines. It is raw, unless the text has characters that the
/// compiler would change or warn of.
fn literal(text: &str) -> String {
    let is_plain = |c: char| "\n\t\"'\\".contains(c) || c.escape_debug().len() == 1;
    let hashes = |count: usize| "#".repeat(count);
    let enough = (0..8).find(|&count| !text.contains(&format!("\"{}", hashes(count))));
    match enough.map(hashes) {
        Some(hashes) if text.chars().all(is_plain) => format!("r{hashes}\"{text}\"{hashes}"),
        _ => {
            let escape = |c: char| match c {
                '\n' | '\t' | '\'' => c.to_string(),
                // Before a digit, `\0` looks like an octal escape.
                '\0' => "\\x00".to_owned(),
                _ => c.escape_debug().to_string(),
            };
            format!("\"{}\"", String::from_iter(text.chars().map(escape)))
        }
    }
}
