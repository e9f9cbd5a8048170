//! The other files of a grammar: those that it imports, its lexer, or its parser.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::parser;
use super::syntax::{File, Kind, Word};
use crate::diagnostic::SourceFile;
use crate::notation::Request;
use crate::{Diagnostic, DiagnosticKind, Limit};

/// The file in `request`, with all that it imports.
pub(super) fn root(request: &Request) -> Result<File, Diagnostic> {
    with_imports(request, parser::parse(&request.file, request.limits)?)
}

/// The grammar that `tokenVocab` names.
pub(super) fn vocabulary(request: &Request, name: &Word) -> Result<File, Diagnostic> {
    let stem = name.text.trim_matches('\'');
    // ANTLR splits the combined grammar `X` into `XLexer` and `XParser`.
    let combined = || find(request, stem.strip_suffix("Lexer")?, name).transpose();
    let found = find(request, stem, name).transpose().or_else(combined);
    with_imports(request, found.ok_or_else(|| missing(request, name))??)
}

/// The parser grammar that names `lexer` as its `tokenVocab`, if there is one.
pub(super) fn parser_of(request: &Request, lexer: &File) -> Result<Option<File>, Diagnostic> {
    let name = &lexer.name;
    let uses_it = |file: &File| {
        let vocabulary = file
            .vocabulary
            .as_ref()
            .map(|it| it.text.trim_matches('\''));
        file.is_only_parser() && vocabulary == Some(&name.text)
    };
    // Text that came from no file has no neighbours.
    let Some(folder) = request.path.as_deref().and_then(Path::parent) else {
        return Ok(None);
    };
    let stem = name.text.strip_suffix("Lexer").unwrap_or(&name.text);
    if let Some(usual) = find(request, &format!("{stem}Parser"), name)?.filter(uses_it) {
        return with_imports(request, usual).map(Some);
    }
    let entries = Path::new(".").join(folder).read_dir();
    let paths = entries.into_iter().flatten().flatten().map(|it| it.path());
    let grammars = paths.filter(|path| path.extension().is_some_and(|it| it == "g4"));
    // A neighbour that cannot be read is not this grammar's fault.
    let read = |path: PathBuf| find(request, path.file_stem()?.to_str()?, name).ok()?;
    let mut users = Vec::from_iter(grammars.filter_map(read).filter(uses_it));
    users.sort_by(|a, b| a.name.text.cmp(&b.name.text));
    if let [first, second, ..] = &users[..] {
        let (first, second) = (&first.name.text, &second.name.text);
        let message = format!("both `{first}` and `{second}` use this lexer");
        let error = name.fault(DiagnosticKind::Import, message);
        return Err(error.with_help("name the parser's file in place of this one"));
    }
    users.pop().map(|it| with_imports(request, it)).transpose()
}

/// Imports are searched depth first, and the first rule of a name stands.
fn with_imports(request: &Request, mut root: File) -> Result<File, Diagnostic> {
    let mut seen = FxHashSet::from_iter([root.name.text.clone()]);
    let mut defined = FxHashSet::from_iter(root.rules.iter().map(|it| it.name.text.clone()));
    let mut pending = Vec::from_iter(root.imports.drain(..).rev().map(|name| (name, 1)));
    while let Some((name, depth)) = pending.pop() {
        if !seen.insert(name.text.clone()) {
            continue;
        }
        let within = request.limits.check(Limit::ImportDepth, depth);
        within.map_err(|error| Diagnostic::over_limit(error, name.origin.clone()))?;
        let mut file = find(request, &name.text, &name)?.ok_or_else(|| missing(request, &name))?;
        if root.kind != Kind::Combined && root.kind != file.kind {
            let message = "a lexer grammar imports only lexers, and a parser grammar only parsers";
            return Err(name.fault(DiagnosticKind::Import, message));
        }
        pending.extend(file.imports.into_iter().rev().map(|name| (name, depth + 1)));
        file.rules.retain(|rule| !defined.contains(&rule.name.text));
        defined.extend(file.rules.iter().map(|rule| rule.name.text.clone()));
        root.rules.extend(file.rules);
        root.tokens.extend(file.tokens);
        root.channels.extend(file.channels);
        root.modes.extend(file.modes);
        root.code.extend(file.code);
        root.warnings.extend(file.warnings);
    }
    if root.is_only_parser() {
        root.kind = Kind::Parser;
    }
    Ok(root)
}

fn paths(request: &Request, stem: &str) -> impl Iterator<Item = PathBuf> {
    let own = request.path.as_deref().and_then(Path::parent);
    let others = request.import_paths.iter().map(PathBuf::as_path);
    let folders = [own.unwrap_or(Path::new(""))].into_iter().chain(others);
    folders.map(move |folder| folder.join(format!("{stem}.g4")))
}

/// The grammar in `stem.g4`, beside the main file or on the import path.
fn find(request: &Request, stem: &str, wanted_at: &Word) -> Result<Option<File>, Diagnostic> {
    for path in paths(request, stem) {
        let text = request.load(&path);
        let text = text.map_err(|message| wanted_at.fault(DiagnosticKind::Import, message))?;
        if let Some(text) = text {
            let name = Some(path.display().to_string());
            return parser::parse(&Arc::new(SourceFile { name, text }), request.limits).map(Some);
        }
    }
    Ok(None)
}

fn missing(request: &Request, name: &Word) -> Diagnostic {
    let stem = name.text.trim_matches('\'');
    let tried = Vec::from_iter(paths(request, stem).map(|path| path.display().to_string()));
    let message = format!("cannot find `{stem}`: there is no {}", tried.join(" or "));
    let help = "its file lies beside the grammar, or in a folder that --import-path names";
    name.fault(DiagnosticKind::Import, message).with_help(help)
}
