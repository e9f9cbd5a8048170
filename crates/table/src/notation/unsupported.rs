//! Grammars of kinds that Forkline does not parse with. Each is refused by name.

use std::ops::Range;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::Request;
use super::characters::{is_blank, lines};
use super::textbook;
use crate::diagnostic::Origin;
use crate::{Diagnostic, DiagnosticKind};

fn has_extension(request: &Request, extensions: &[&str]) -> bool {
    let extension = request.path.as_deref().and_then(Path::extension);
    extension.is_some_and(|own| extensions.iter().any(|it| own.eq_ignore_ascii_case(it)))
}

/// Each line that is no comment, from its first character on, and with its offset.
fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let trimmed = lines(text).map(|(offset, line)| {
        let rest = line.trim_start_matches(is_blank);
        (offset + line.len() - rest.len(), rest)
    });
    trimmed.filter(|(_, line)| !line.starts_with(['#', ';']) && !line.starts_with("//"))
}

/// `line` with blanks in the place of its strings and of a comment after `//`.
fn without_strings(line: &str) -> String {
    let (mut bare, mut rest) = (String::new(), line);
    while let Some(open) = rest.find(['"', '\'']) {
        let mut chars = rest[open..].char_indices();
        let quote = chars.next().map(|(_, quote)| quote);
        let mut is_escaped = false;
        let close = chars.find(|&(_, c)| {
            let is_free = !std::mem::take(&mut is_escaped);
            is_escaped = is_free && c == '\\';
            is_free && Some(c) == quote
        });
        let Some((length, _)) = close else { break };
        bare += &rest[..open];
        bare += &" ".repeat(length + 1);
        rest = &rest[open + length + 1..];
    }
    bare += rest;
    bare.truncate(bare.find("//").unwrap_or(bare.len()));
    bare
}

/// The error for one of NLTK's feature grammars, which would pass for a textbook grammar.
pub(super) fn feature_grammar(request: &Request) -> Option<Diagnostic> {
    let text = &request.file.text;
    if !text.contains('[') || !["=", "[+", "[-"].iter().any(|sign| text.contains(sign)) {
        return None;
    }
    let (mut heads, mut symbols) = (FxHashSet::default(), Vec::new());
    for (offset, line) in statements(text) {
        let bare = without_strings(line);
        let arrow = ["->", "→"].iter().find_map(|arrow| bare.find(arrow));
        if arrow.is_none() && !line.starts_with('|') {
            continue;
        }
        for range in categories(&bare) {
            let symbol = &line[range.clone()];
            if Some(range.start) < arrow {
                heads.insert(symbol);
            }
            symbols.push((symbol, offset + range.start..offset + range.end));
        }
    }
    let base = |symbol: &str| symbol.split('[').next().unwrap_or_default().to_owned();
    let has_features = |symbol: &str| {
        let features = symbol.split_once('[').map_or("", |(_, features)| features);
        features.contains('=') || features.starts_with(['+', '-']) && features.len() > 2
    };
    let bases = FxHashSet::from_iter(heads.iter().map(|head| base(head)));
    let featured = heads.iter().filter(|head| has_features(head));
    let featured = FxHashSet::from_iter(featured.map(|head| base(head)));
    // Where every use is spelt as its rule is, and nothing is unified, the names are plain ones.
    let needs_unifying = |symbol: &str| {
        let is_open = symbol.contains("=?") || symbol.contains("= ?") || symbol.contains("/?");
        is_open && bases.contains(&base(symbol))
            || featured.contains(&base(symbol))
                && (!heads.contains(symbol) || symbol.contains([' ', ',']))
    };
    let is_named_so = has_extension(request, &["fcfg"]);
    let mut with_features = symbols.iter().filter(|(symbol, _)| has_features(symbol));
    let (_, first) = with_features.next()?;
    if !is_named_so && !symbols.iter().any(|(symbol, _)| needs_unifying(symbol)) {
        return None;
    }
    let message = "this is one of NLTK's feature grammars, which are not supported";
    let origin = Origin::new(&request.file, first.clone());
    let help =
        "features are not unified: write a plain rule for each value, as in `S -> NP_sg VP_sg`";
    Some(Diagnostic::new(DiagnosticKind::Unsupported, message, origin).with_help(help))
}

/// Where each name stands, with the `[…]` and the `/gap` that follow it.
fn categories(line: &str) -> Vec<Range<usize>> {
    let (mut found, mut start, mut depth) = (Vec::new(), None, 0_usize);
    for (offset, c) in line.char_indices().chain([(line.len(), '\n')]) {
        let is_in_name = c.is_alphanumeric() || c == '_';
        match (start, c) {
            (None, _) => start = is_in_name.then_some(offset),
            (Some(_), '[') => depth += 1,
            (Some(_), ']') if depth > 0 => depth -= 1,
            (Some(_), _) if depth > 0 || is_in_name || "/?".contains(c) => {}
            (Some(_), '-') if !line[offset..].starts_with("->") => {}
            (Some(first), _) => {
                found.push(first..offset);
                start = None;
            }
        }
    }
    found
}

/// The error for a file whose extension says that it is a parsing expression grammar.
pub(super) fn peg_file(request: &Request) -> Option<Diagnostic> {
    has_extension(request, &["pest", "peg", "pegjs", "peggy"]).then(|| peg_error("", None))
}

/// The error for a text that has the signs of one.
pub(super) fn peg_text(request: &Request) -> Option<Diagnostic> {
    let mut signs = PegSigns::default();
    for (offset, line) in statements(&request.file.text) {
        signs.note(offset, line);
    }
    let first = signs.first_rule.clone()?;
    Some(peg_error(
        signs.tool()?,
        Some(Origin::new(&request.file, first)),
    ))
}

fn peg_error(tool: &str, origin: Option<Origin>) -> Diagnostic {
    let message =
        format!("this is a parsing expression grammar (PEG){tool}, which is not supported");
    Diagnostic::new(DiagnosticKind::Unsupported, message, origin).with_help(
        "a PEG's ordered choice and predicates have no meaning in a context-free grammar; \
         write it in EBNF or in Lark's notation",
    )
}

#[derive(Default)]
struct PegSigns {
    first_rule: Option<Range<usize>>,
    /// Rules with `=`, and those of them whose body starts with a brace.
    equals: usize,
    braced: usize,
    left_arrows: usize,
    has_textbook_rule: bool,
    /// pest's `~`, `_{`, `@{` or `ASCII_DIGIT`.
    has_pest_sign: bool,
    /// The `,`, `;` or `.` that EBNF has around a repetition.
    has_ebnf_sign: bool,
    has_slash: bool,
    has_bar: bool,
    /// What neither ABNF nor ISO's EBNF has: a suffix, a class, a predicate or a label.
    has_peg_operator: bool,
    has_action: bool,
    /// The name on the last line, if that had nothing else.
    lone_name: Option<Range<usize>>,
}

impl PegSigns {
    fn note(&mut self, offset: usize, line: &str) {
        let bare = without_strings(line);
        let rest = bare.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        let own_name = Some(offset..offset + bare.len() - rest.len()).filter(|it| !it.is_empty());
        let rest = rest.trim_matches(is_blank);
        if rest.is_empty() {
            self.lone_name = own_name.or(self.lone_name.take());
            return;
        }
        let name = own_name.or(self.lone_name.take());
        self.lone_name = None;
        let body = if name.is_none() {
            rest
        } else if let Some(body) = rest.strip_prefix("<-").or(rest.strip_prefix('←')) {
            self.left_arrows += 1;
            self.first_rule = self.first_rule.take().or(name);
            body
        } else if let Some(body) = rest.strip_prefix('=').filter(|it| !it.starts_with('>')) {
            let body = body.trim_start();
            let block = body.trim_start_matches(['_', '@', '$', '!']).trim_start();
            self.equals += 1;
            self.braced += usize::from(block.starts_with('{'));
            self.has_pest_sign |= block.starts_with('{') && block.len() < body.len();
            self.first_rule = self.first_rule.take().or(name);
            body
        } else {
            self.has_textbook_rule |= self.first_rule.is_none() && textbook::starts_with_rule(line);
            rest
        };
        self.note_body(body);
    }

    fn note_body(&mut self, body: &str) {
        self.has_pest_sign |= body.contains('~') || body.contains("ASCII_");
        self.has_ebnf_sign |= body.ends_with([';', '.']) || body.contains(',');
        self.has_bar |= body.contains('|');
        // `{ return statement }` is a repetition in EBNF.
        let action = body.split_once("{ return ").or(body.split_once("{return "));
        let is_code = |rest: &str| {
            rest.split('}')
                .next()
                .is_some_and(|it| it.contains([';', '(']))
        };
        self.has_action |=
            action.is_some_and(|(before, rest)| before.contains(':') || is_code(rest));
        let code = body.split([';', '{', '<']).next().unwrap_or_default();
        self.has_slash |= code.split_whitespace().any(|word| word == "/");
        self.has_peg_operator |= code.split_whitespace().any(|word| {
            let is_comment = word.contains("(*") || word.contains("*)") || word.contains('/');
            let is_count = word.starts_with(|c: char| c.is_ascii_digit());
            let is_label = word.contains(':') && word.starts_with(char::is_alphabetic);
            let is_class = word.starts_with("[^") || word.contains("0-9") || word.contains("a-z]");
            let is_predicate = word.starts_with(['&', '!']) && word.len() > 1;
            let has_suffix = word.ends_with(['+', '?', '*']) && word.len() > 1 && !is_count;
            !is_comment && (is_label || is_class || is_predicate || has_suffix)
        });
    }

    /// The words that say whose notation it is, if it is a PEG.
    fn tool(&self) -> Option<&'static str> {
        let is_all_braced = self.braced > 0 && 2 * self.braced > self.equals;
        let is_pest = self.has_pest_sign
            || self.braced == self.equals && self.equals > 1 && !self.has_ebnf_sign;
        if self.has_textbook_rule {
            None
        } else if self.left_arrows > self.equals {
            // `S <- a S | b` is a textbook rule with its arrow turned round.
            (self.has_slash || !self.has_bar).then_some("")
        } else if is_all_braced && is_pest {
            Some(" in pest's notation")
        } else if self.has_action || self.has_slash && self.has_peg_operator && !self.has_bar {
            Some(" in the notation of PEG.js")
        } else {
            None
        }
    }
}
