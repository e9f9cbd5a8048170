//! Warnings. Any word is a legal terminal here, so a slip gives another grammar rather than an error.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Kind, Token};
use super::outline::{Alternative, Outline};
use super::{Request, ebnf_signs, glyphs};
use crate::diagnostic::{Findings, Origin};
use crate::spelling::{Speller, unbracketed};
use crate::{Diagnostic, DiagnosticKind, Draft, Nonterminal, Span, Symbol};

pub(super) fn advise(outline: &Outline, draft: &Draft, request: &Request, warnings: &mut Findings) {
    let names = draft.nonterminals[1..].iter().map(Nonterminal::name);
    let used = draft.rules.iter().flat_map(|rule| &rule.rhs);
    let used = used.filter_map(|symbol| match symbol {
        Symbol::Nonterminal(id) => Some(id.index()),
        Symbol::Terminal(_) => None,
    });
    let mut is_used = vec![false; draft.nonterminals.len()];
    used.chain([1]).for_each(|index| is_used[index] = true);
    let unused = draft
        .nonterminals
        .iter()
        .zip(is_used)
        .filter(|(_, is_used)| !is_used);
    let mut adviser = Adviser {
        request,
        unused: unused.map(|(nonterminal, _)| nonterminal.name()).collect(),
        nonterminals: names.clone().collect(),
        speller: Speller::new(names),
        warnings,
    };
    let terminals: FxHashSet<&str> = draft.terminals.iter().map(|t| t.name()).collect();
    let mut seen = FxHashSet::default();
    for alternative in &outline.alternatives {
        for token in &alternative.symbols {
            if adviser.is_bare_terminal(token)
                && terminals.contains(&*token.text)
                && seen.insert(&token.text)
            {
                adviser.bare_terminal(token, alternative);
            }
        }
        adviser.remark(alternative);
    }
    for token in ebnf_signs::find(outline) {
        let message = format!("`{}` is read as a terminal, not as EBNF", token.text);
        adviser.doubt(token.span, message, EBNF_HELP);
    }
    adviser.look_alikes(draft);
    adviser.terminators(outline);
    adviser.stray_weight(outline);
}

struct Adviser<'a> {
    request: &'a Request,
    nonterminals: FxHashSet<&'a str>,
    /// Nonterminals, other than the first, that are in no rule's right side.
    unused: FxHashSet<&'a str>,
    speller: Speller<'a>,
    warnings: &'a mut Findings,
}

impl Adviser<'_> {
    fn warn(&mut self, kind: DiagnosticKind, span: Span, message: String, help: &str) {
        let warning = Diagnostic::new(kind, message, Origin::new(&self.request.file, span));
        self.warnings.push(warning.with_help(help));
    }

    fn doubt(&mut self, span: Span, message: String, help: &str) {
        self.warn(DiagnosticKind::Suspicious, span, message, help);
    }

    fn is_bare_terminal(&self, token: &Token) -> bool {
        token.kind != Kind::Quoted && !self.nonterminals.contains(&*token.text)
    }

    /// Looks at the first use of a terminal without quotes.
    fn bare_terminal(&mut self, token: &Token, within: &Alternative) {
        let text = &*token.text;
        let is_alone = within.symbols.len() == 1;
        let read_as_terminal = || format!("`{text}` is read as a terminal");
        let is_name_part = |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'' | '-');
        let mut parts = text.split(|c| !is_name_part(c));
        let glued = parts.find(|part| self.nonterminals.contains(part));
        if is_alone
            && matches!(
                text,
                "∈" | "є"
                    | "Є"
                    | "€"
                    | "Λ"
                    | "Ε"
                    | "Epsilon"
                    | "EPSILON"
                    | "EPS"
                    | "<empty>"
                    | "lambda"
            )
        {
            let help = "the empty word is `ε`, `eps` or an empty alternative; quote a terminal";
            self.doubt(token.span, read_as_terminal(), help);
        } else if text == "λ" {
            let help = "it is the empty word only when it stands alone; quote it to say that it is a terminal";
            self.doubt(token.span, read_as_terminal(), help);
        } else if text == "||" {
            let help = "quote it to say so, or write `| ε |` for an empty alternative";
            self.doubt(token.span, read_as_terminal(), help);
        } else if matches!(text, "..." | "…") {
            let help = "there are no ranges here: write every alternative out";
            self.doubt(token.span, read_as_terminal(), help);
        } else if glyphs::latex_command(text).is_some() {
            let help = "this LaTeX command is not known; write the character that it prints";
            self.doubt(token.span, read_as_terminal(), help);
        } else if let Some(name) = glued.filter(|_| token.kind == Kind::Word) {
            let message = format!("`{text}` is read as one terminal, though `{name}` has rules");
            let is_ebnf = text.ends_with(['*', '+', '?', ']', '}']) || text.starts_with(['[', '{']);
            let help = if is_ebnf {
                EBNF_HELP
            } else {
                "put spaces between symbols"
            };
            self.doubt(token.span, message, help);
        } else {
            self.undefined(token);
        }
    }

    /// Warns of a terminal that is written like a nonterminal, or nearly as one.
    fn undefined(&mut self, token: &Token) {
        let text = &*token.text;
        let looks_defined = unbracketed(text) != text || text.starts_with(char::is_uppercase);
        if !looks_defined && text.chars().count() < 4 {
            return;
        }
        // `digits -> digit digits`, `Noun -> noun` and `<while> ::= while ...` are as meant.
        let is_slip = |name: &&str| {
            let is_namesake = name.strip_suffix('s') == Some(text)
                || name.starts_with(|c: char| c.is_uppercase() || c == '<');
            !is_namesake || self.unused.contains(name)
        };
        let nearest = self
            .speller
            .nearest(text)
            .filter(|name| looks_defined || is_slip(name));
        let help = match nearest {
            Some(name) => format!("did you mean `{name}`?"),
            None if looks_defined => "give it a rule, or quote it if it is a terminal".to_owned(),
            None => return,
        };
        let message = format!("`{text}` has no rules, so it is read as a terminal");
        self.warn(DiagnosticKind::Undefined, token.span, message, &help);
    }

    /// Warns of a comment or a remark in brackets after a rule.
    fn remark(&mut self, alternative: &Alternative) {
        let text = &self.request.file.text;
        let is_prose = |word: &str| {
            word.len() > 3
                && word.chars().all(char::is_lowercase)
                && !self.nonterminals.contains(word)
        };
        let rest = |token: &Token| &text[token.span.start()..alternative.span.end()];
        let before = |token: &Token| &text[..token.span.start()];
        let mut bare = alternative
            .symbols
            .iter()
            .skip(1)
            .filter(|s| s.kind == Kind::Word);
        let comment = bare.clone().find(|token| {
            before(token).ends_with([' ', '\t'])
                && ["# ", "// "].iter().any(|c| rest(token).starts_with(c))
        });
        let is_set_off =
            |token: &Token| before(token).ends_with("   ") || before(token).ends_with('\t');
        let aside = bare.find(|token| is_set_off(token) && rest(token).starts_with('('));
        let comment = comment.filter(|token| rest(token).split_whitespace().any(is_prose));
        // `call ->  id    ( args )` is only aligned.
        let is_aside =
            |token: &&Token| rest(token).ends_with(')') && !rest(token).starts_with("( ");
        if let Some(token) = comment.or(aside.filter(is_aside)) {
            let message = format!("`{}` is read as part of the rule", rest(token));
            let span = Span::new(token.span.start(), alternative.span.end());
            self.doubt(
                span,
                message,
                "a comment needs a line of its own, which starts with `#`",
            );
        }
    }

    fn look_alikes(&mut self, draft: &Draft) {
        let nonterminals = draft.nonterminals.iter().map(|n| (n.name(), &n.origin));
        let symbols = nonterminals.chain(draft.terminals.iter().map(|t| (t.name(), &t.origin)));
        let mut first_with_look = FxHashMap::default();
        let (plain, foreign): (Vec<_>, Vec<_>) = symbols.partition(|(name, _)| name.is_ascii());
        if foreign.is_empty() {
            return;
        }
        first_with_look.extend(plain.iter().map(|&(name, _)| (name.to_owned(), name)));
        let has_latin_terminal = (draft.terminals[1..].iter())
            .any(|t| t.name.contains(|c: char| c.is_ascii_alphabetic()));
        // `aC` stays one terminal if only the Cyrillic `С` has rules.
        let glued: FxHashSet<char> = (draft.terminals.iter())
            .flat_map(|t| t.name.chars().filter(char::is_ascii_uppercase))
            .collect();
        for (name, origin) in foreign {
            let look: String = name.chars().map(glyphs::look_alike).collect();
            let odd = name.chars().find(|&c| glyphs::look_alike(c) != c);
            let (Some(odd), Some(origin)) = (odd, origin) else {
                continue;
            };
            let is_lone_stranger = look.is_ascii()
                && !self.nonterminals.contains(name)
                && (has_latin_terminal || !odd.is_alphabetic());
            let twin = *first_with_look.entry(look.clone()).or_insert(name);
            let is_glued = look.len() == 1 && look.chars().any(|c| glued.contains(&c));
            if twin != name || is_lone_stranger || is_glued {
                let script = match odd {
                    '\u{400}'..='\u{4ff}' => "the Cyrillic letter",
                    '\u{370}'..='\u{3ff}' => "the Greek letter",
                    _ => "the sign",
                };
                let message = format!(
                    "`{name}` looks like `{look}` but is another symbol: it has {script} U+{:04X}",
                    odd as u32
                );
                self.doubt(
                    origin.span,
                    message,
                    &format!("type it again if `{look}` is meant"),
                );
            }
        }
    }

    /// Warns if every line ends in the same mark, as if that closed its rule.
    fn terminators(&mut self, outline: &Outline) {
        let rules = outline.alternatives.chunk_by(|a, b| a.head == b.head);
        let ends: Vec<_> = rules
            .map(|rule| rule[rule.len() - 1].symbols.last())
            .collect();
        let text = &self.request.file.text;
        let ends_line = |token: &Token| {
            let rest = text[token.span.end()..].trim_start_matches([' ', '\t']);
            rest.is_empty() || rest.starts_with(['\n', '\r'])
        };
        let is_marked = |end: &Option<&Token>, mark| {
            end.is_some_and(|end| end.kind == Kind::Word && end.text.ends_with(mark))
        };
        for mark in [';', ',', '.'] {
            // A list has commas between its items only.
            let ends = &ends[..ends.len() - usize::from(mark == ',')];
            let mut at_line_ends = ends.iter().filter(|end| end.is_none_or(ends_line));
            let first = at_line_ends.clone().next().copied().flatten();
            let is_several = at_line_ends.clone().nth(1).is_some();
            let is_glued =
                |end: &Token| !text[..end.span.end()].trim_end_matches(mark).ends_with(' ');
            let is_telling = |end: &&Token| match mark {
                '.' => !text[..end.span.end()].ends_with(".."),
                // One `;` that stands apart is most likely that of a statement.
                _ => outline.heads.len() > 1 && (is_several || is_glued(end)),
            };
            let closes_all = at_line_ends.all(|end| is_marked(end, mark));
            // A grammar that ends a sentence has its one full stop after its last symbol.
            let is_only_stop = |end: &&Token| {
                let symbols = outline.alternatives.iter().flat_map(|it| &it.symbols);
                let stops = symbols.filter(|symbol| symbol.text.contains('.'));
                mark == '.' && is_marked(&Some(end), mark) && is_glued(end) && stops.count() == 1
            };
            let last = || ends.last().copied().flatten().filter(is_only_stop);
            if let Some(first) = first
                .filter(|end| closes_all && is_telling(end))
                .or_else(last)
            {
                let message =
                    format!("the `{mark}` at the end of the line is read as part of the rule");
                let help =
                    "a line break ends a rule, so remove it; or quote it if it is a terminal";
                self.doubt(first.span, message, help);
            }
        }
    }

    fn stray_weight(&mut self, outline: &Outline) {
        let mut weighted = outline.alternatives.iter().filter(|a| a.weight.is_some());
        if 2 * weighted.clone().count() <= outline.alternatives.len()
            && let Some(first) = weighted.find(|a| a.weight.is_some_and(|w| w.fract() == 0.0))
        {
            let message = "the number in brackets is read as this rule's weight".to_owned();
            self.doubt(
                first.span,
                message,
                "if they are terminals, put spaces between them",
            );
        }
    }
}

const EBNF_HELP: &str = "this notation has no repetitions, options or groups: write them as rules, \
    or use --notation ebnf; quote a terminal to say that it is one";
