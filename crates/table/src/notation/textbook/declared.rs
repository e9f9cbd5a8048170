//! What a tuple's sets and start symbol mean for its rules.

use rustc_hash::FxHashSet;

use super::lexer::{Kind, Token};
use super::outline::Outline;
use super::tuple::{Part, Set};
use super::wrapping::Wrapping;
use super::{Request, Spacing, compact, glyphs};
use crate::diagnostic::{Findings, Origin};
use crate::{Diagnostic, DiagnosticKind};

type Names<'a> = FxHashSet<&'a str>;

/// The two alphabets, in whichever order they were written.
pub(super) struct Declared<'w> {
    wrapping: &'w Wrapping<'w>,
    nonterminals: Names<'w>,
    /// `None` unless all of them are listed.
    terminals: Option<Names<'w>>,
}

impl<'w> Declared<'w> {
    pub(super) fn new(wrapping: &'w Wrapping<'w>, outline: &Outline) -> Self {
        let (mut nonterminals, mut terminals) = (Names::default(), None);
        let heads: Names = outline.heads.iter().map(|head| &*head.text).collect();
        for part in wrapping.parts() {
            let Part::Set(Set::Symbols(members)) = part else {
                continue;
            };
            let names: Names = members.iter().map(|member| &*member.text).collect();
            // One rule for a terminal is a slip, which should not turn the sets round.
            let has_start = names.contains(&*outline.heads[0].text);
            if has_start || 2 * names.intersection(&heads).count() >= names.len() {
                nonterminals.extend(names);
            } else if !names.iter().any(|it| it.contains("..") || it.contains('…')) {
                terminals = terminals.or(Some(names));
            }
        }
        // Some books list the terminals within the first set too.
        match &terminals {
            Some(terminals) => nonterminals.retain(|name| !terminals.contains(name)),
            None => nonterminals.clear(),
        }
        Self {
            wrapping,
            nonterminals,
            terminals,
        }
    }

    /// The start symbol, if the tuple names one that the rules have.
    pub(super) fn start(
        &self,
        outline: &Outline,
        request: &Request,
        warnings: &mut Findings,
    ) -> Option<Token<'w>> {
        let parts = &self.wrapping.tuple.as_ref()?.parts;
        let definitions = &self.wrapping.definitions;
        let resolved = parts.iter().map(|part| {
            let defines = |name: &Option<Token>| matches!((name, part), (Some(a), Part::Name(b)) if a.text == b.text);
            let definition = definitions.iter().find(|(name, _)| defines(name));
            definition.map_or(part, |(_, part)| part)
        });
        let parts = Vec::from_iter(resolved);
        let has_rule_set = parts.iter().any(|part| part.rules().is_some());
        let is_symbols = |part: &&Part| matches!(part, Part::Set(Set::Symbols(_)));
        let is_spelt_out = parts.iter().any(is_symbols);
        // The start symbol follows the two alphabets, or else stands before them.
        let is_first = matches!(parts[0], Part::Name(_)) && parts[1..3].iter().all(is_symbols);
        let places = if is_first { &parts[..1] } else { &parts[2..] };
        let names = places.iter().filter_map(|part| match part {
            Part::Name(name) => Some(name),
            Part::Set(Set::Symbols(members)) if members.len() == 1 => members.first(),
            Part::Set(_) => None,
        });
        let names = Vec::from_iter(names);
        let is_rules = |name: &Token| !has_rule_set && matches!(&*name.text, "P" | "R");
        let has_rules = |name: &Token| outline.heads.iter().any(|head| head.text == name.text);
        let likely = || names.iter().rev().filter(|name| !is_rules(name));
        let last = names.last().filter(|_| names.len() == 2 && is_spelt_out);
        let mut candidates = likely().chain(last.filter(|_| is_rules(names[0])));
        if let Some(&start) = candidates.find(|name| has_rules(name)) {
            // In a bare `(N, T, P, S)`, the `S` may be only the usual letter.
            let first = &*outline.heads[0].text;
            let mut others = outline.alternatives.iter();
            let leads_to_first = others.any(|it| {
                outline.heads[it.head].text != first
                    && it.symbols.iter().any(|symbol| symbol.text == first)
            });
            return (is_spelt_out || start.text != "S" || leads_to_first).then(|| start.clone());
        }
        let start = likely().next().filter(|_| is_spelt_out)?;
        if start.text != "S" || self.nonterminals.contains("S") {
            let message = format!(
                "`{}` has no rules, so the start symbol is `{}`",
                start.text, outline.heads[0].text
            );
            let origin = Origin::new(&request.file, start.span);
            warnings.push(Diagnostic::new(DiagnosticKind::Undefined, message, origin));
        }
        None
    }

    /// Cuts all words into the declared symbols, if that can be done, and says how they were spaced.
    pub(super) fn cut(&self, outline: &mut Outline) -> Option<Spacing> {
        let heads = outline.heads.iter().map(|head| &*head.text);
        let mut symbols = self.terminals.clone()?;
        symbols.extend(heads.clone().chain(self.nonterminals.iter().copied()));
        let mut lengths = Vec::from_iter(symbols.iter().map(|name| name.len()));
        lengths.sort_unstable_by(|a, b| b.cmp(a));
        lengths.dedup();
        let (mut bodies, mut is_cut) = (Vec::new(), false);
        for alternative in &outline.alternatives {
            let mut body = Vec::new();
            for word in &alternative.symbols {
                match word.kind == Kind::Word && !glyphs::is_empty_word(&word.text) {
                    true => body.extend(pieces(word, &symbols, &lengths)?),
                    false => body.push(word.clone()),
                }
            }
            is_cut |= body.len() > alternative.symbols.len();
            bodies.push(body);
        }
        let is_compact = is_cut && heads.clone().all(compact::is_one_letter);
        for (alternative, body) in outline.alternatives.iter_mut().zip(bodies) {
            alternative.symbols = body;
        }
        Some(match is_compact {
            true => Spacing::Compact,
            false => Spacing::Spaced,
        })
    }

    /// Notes the nonterminals without rules, and warns where the rules and the sets disagree.
    pub(super) fn compare(
        &self,
        outline: &mut Outline,
        request: &Request,
        warnings: &mut Findings,
    ) {
        let Some(terminals) = &self.terminals else {
            return;
        };
        let mut warn = |token: &Token, complaint: &str| {
            let message = format!("`{}` {complaint}", token.text);
            let origin = Origin::new(&request.file, token.span);
            warnings.push(Diagnostic::new(DiagnosticKind::Suspicious, message, origin));
        };
        let mut seen = Names::default();
        for head in outline.heads.iter().filter(|head| seen.insert(&head.text)) {
            if terminals.contains(&*head.text) {
                warn(head, "has rules, so it is not read as a terminal");
            }
        }
        let symbols = outline.alternatives.iter().flat_map(|it| &it.symbols);
        for symbol in symbols.filter(|symbol| seen.insert(&symbol.text)) {
            let name = &*symbol.text;
            if symbol.kind != Kind::Quoted && self.nonterminals.contains(name) {
                outline.without_rules.push(symbol.clone());
            } else if !terminals.contains(name) && !name.is_empty() && !glyphs::is_empty_word(name)
            {
                warn(symbol, "is in none of the grammar's sets");
            }
        }
    }
}

/// A word as a row of `symbols`, each as long as the rest of the word allows.
fn pieces<'a>(word: &Token<'a>, symbols: &Names, lengths: &[usize]) -> Option<Vec<Token<'a>>> {
    let text = &*word.text;
    // For each offset, where the symbol that starts there ends.
    let mut ends = vec![None; text.len() + 1];
    ends[text.len()] = Some(text.len());
    for start in (0..text.len()).rev() {
        let mut candidates = lengths.iter().map(|length| start + length);
        ends[start] = candidates.find(|&end| {
            text.get(start..end).is_some_and(|it| symbols.contains(it)) && ends[end].is_some()
        });
    }
    let (mut pieces, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let end = ends[start]?;
        pieces.push(word.part(start, end));
        start = end;
    }
    Some(pieces)
}
