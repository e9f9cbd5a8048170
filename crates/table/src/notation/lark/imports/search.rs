//! Where the file that an `%import` names is found.

use std::path::{Path, PathBuf};

use crate::notation::lark::syntax::Import;
use crate::notation::{self, Request};
use crate::{Diagnostic, DiagnosticKind};

/// Built-in files with only the terminals of Lark's files. They yield to a file of the same name.
const STAND_INS: [(&str, &str); 2] = [
    ("python", include_str!("../python.lark")),
    ("lark", include_str!("../lark.lark")),
];

/// The path and text of the file: beside the importing one, on the import path, or built in. The
/// files that are `open` are being imported already.
pub(super) fn find(
    request: &Request,
    import: &Import,
    importing_path: Option<&Path>,
    open: &[PathBuf],
) -> Result<(PathBuf, String), Diagnostic> {
    let error = |message| Diagnostic::new(DiagnosticKind::Import, message, import.origin.clone());
    let circular = |path: &Path| error(format!("{} imports itself", path.display()));
    let name = PathBuf::from_iter(&import.path).with_extension("lark");
    if let Some(finder) = &request.finder {
        let importing = importing_path.unwrap_or(Path::new(""));
        let (name, relative_to) = (&name, import.is_relative.then_some(importing));
        return match finder(notation::Import { name, relative_to }) {
            Ok((path, _)) if open.contains(&path) => Err(circular(&path)),
            found => {
                found.map_err(|cause| error(format!("cannot read {}: {cause}", name.display())))
            }
        };
    }
    let own_folder = importing_path
        .and_then(Path::parent)
        .unwrap_or(Path::new(""));
    let others = request.import_paths.iter().map(PathBuf::as_path);
    let (mut tried, mut itself) = (Vec::new(), None);
    for folder in [own_folder].into_iter().chain(others) {
        let path = folder.join(&name);
        // A grammar called python.lark may build on the library's file of that name.
        if !import.is_relative && importing_path == Some(&path) {
            itself = Some(path);
            continue;
        }
        if request.path.iter().chain(open).any(|open| *open == path) {
            return Err(circular(&path));
        }
        match request.load(&path).map_err(error)? {
            Some(text) => return Ok((path, text)),
            None => tried.push(path.display().to_string()),
        }
    }
    let is_named = |(stem, _): &(&str, &str)| !import.is_relative && import.path == [*stem];
    if let Some((stem, text)) = STAND_INS.into_iter().find(is_named) {
        return Ok((stem.into(), text.to_owned()));
    }
    if let Some(path) = itself {
        return Err(circular(&path));
    }
    let message = format!(
        "cannot find the file to import: there is no {}",
        tried.join(" or ")
    );
    Err(error(message).with_help(
        "`common`, `unicode`, `python` and `lark` are built in; any other file lies beside the \
         grammar, or in a folder that --import-path names",
    ))
}

/// Why the file at `path` has no `name`, if it is a built-in one that leaves the rules out.
pub(super) fn help_for_missing(path: &Path, name: &str) -> Option<String> {
    let (stem, _) = STAND_INS.iter().find(|(stem, _)| path == Path::new(stem))?;
    name.contains(char::is_lowercase).then(|| {
        format!(
            "the built-in `{stem}` has only terminals; for rules, give --import-path the folder \
             that holds Lark's {stem}.lark"
        )
    })
}
