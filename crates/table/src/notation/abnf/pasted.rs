//! Rules that are there twice because several RFCs were pasted into one file.
//!
//! An RFC imports a rule by a stub, `URI = <URI, see [RFC3986], Section 3>`. The rule itself takes the
//! stub's place, wherever it stands.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Definition;
use super::lexer::Kind;
use crate::diagnostic::Findings;
use crate::{Diagnostic, DiagnosticKind};

impl Definition<'_> {
    pub(super) fn is_stub(&self) -> bool {
        !self.is_incremental() && matches!(self.tokens, [_, _, only] if only.kind == Kind::Prose)
    }

    fn body(&self) -> impl Iterator<Item = &str> {
        self.tokens[1..].iter().map(|token| token.text)
    }
}

/// Removes the stubs of rules that are defined, and the exact copies of rules.
pub(super) fn merge(
    definitions: &mut Vec<Definition>,
    core: &[Definition],
    start: &str,
    warnings: &mut Findings,
) {
    let key = |definition: &Definition| definition.name().to_lowercase();
    let is_real = |it: &&Definition| !it.is_stub() && !it.is_incremental();
    let mut real = FxHashSet::from_iter(definitions.iter().filter(is_real).map(key));
    // A stub that nothing needs keeps its rule number, where a core rule would get a later one.
    let reached = reached(definitions, core, start);
    real.extend(core.iter().map(key).filter(|name| reached.contains(name)));

    let mut firsts: FxHashMap<String, Definition> = FxHashMap::default();
    definitions.retain(|definition| {
        if definition.is_incremental() {
            return true;
        } else if definition.is_stub() {
            return real.insert(key(definition));
        }
        let first = firsts.entry(key(definition)).or_insert(*definition);
        let is_copy = first.origin() != definition.origin() && first.body().eq(definition.body());
        if is_copy {
            let message = format!("`{}` is defined again in the same way", definition.name());
            let warning = Diagnostic::new(DiagnosticKind::Duplicate, message, definition.origin());
            warnings.push(warning.with_help("this copy is skipped"));
        }
        !is_copy
    });
}

/// The names that `start` leads to, in lower case.
fn reached(definitions: &[Definition], core: &[Definition], start: &str) -> FxHashSet<String> {
    let mut uses: FxHashMap<String, Vec<String>> = FxHashMap::default();
    for definition in definitions.iter().chain(core) {
        let name = definition.name().to_lowercase();
        uses.entry(name).or_default().extend(definition.names());
    }
    let (mut reached, mut pending) = (FxHashSet::default(), vec![start.to_lowercase()]);
    while let Some(name) = pending.pop() {
        pending.extend(uses.remove(&name).into_iter().flatten());
        reached.insert(name);
    }
    reached
}

/// The name in `<host>` or in `<host, see [URI], Section 3.2.2>`.
pub(super) fn cited_name(prose: &str) -> Option<&str> {
    let inside = &prose[1..prose.len() - 1];
    let (name, source) = inside.split_once(',').unwrap_or((inside, "see"));
    let cites = ["see", "defined", "as defined", "from", "[", "RFC"];
    let is_citation = cites.iter().any(|it| source.trim_start().starts_with(it));
    (is_citation && !name.contains(char::is_whitespace)).then_some(name)
}
