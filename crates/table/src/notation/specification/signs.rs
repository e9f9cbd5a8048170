//! Whether a text is EBNF. Plain BNF has `::=` too, and ABNF has `=`.

use rustc_hash::FxHashSet;

use super::brackets::lists_ranges;
use super::comments;
use super::lexer::{self, Bracket, Kind, Token};
use super::outline::Outline;
use crate::notation::{abnf, textbook};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::notation) enum Likeness {
    /// No other notation could mean it.
    Certain,
    /// It is EBNF if its file is named so.
    Possible,
    /// It has nothing of EBNF, and the habits of another notation.
    Unlike,
}

pub(in crate::notation) fn likeness(text: &str) -> Likeness {
    let Some(sign) = lexer::defining_sign(text) else {
        return Likeness::Unlike;
    };
    let tokens = lexer::tokens(text, false);
    let outline = Outline::of(&tokens);
    let Some(first) = outline.definitions.first().map(|rule| &rule.name[0]) else {
        return Likeness::Unlike;
    };
    // Lark's regexes and Yacc's code have such signs too, but not in their first statement.
    let is_lark_rule = |it: &[Token]| it[0].kind == Kind::Name && it[1].text == ":";
    let preamble = &tokens[..tokens.partition_point(|it| it.start < first.start)];
    let has_colon_rule = (preamble.windows(3)).any(|it| is_lark_rule(it) && it[2].indent.is_none());
    if first.indent.is_none() || has_colon_rule && !outline.has(Kind::Code) {
        return Likeness::Unlike;
    }
    let starts_well = (outline.strays.first()).is_none_or(|stray| stray[0].start > first.start);
    let signs = Signs::of(&outline, &tokens);
    let is_certain = match sign {
        "=" if abnf::fits(text) && !needs_rule_after_semicolon(&outline) => false,
        "=" => signs.is_iso_or_wirths(&outline),
        "::=" | "∷=" | ":=" => signs.extends_bnf(&outline),
        _ => false,
    };
    let is_plain_bnf = sign != "="
        && !(signs.has_operator || signs.has_bracket || signs.has_class || signs.has_code)
        && (outline.has_angled_names() || !signs.has_string || !sign.ends_with('='));
    if is_certain && starts_well && !signs.has_arrow {
        Likeness::Certain
    } else if is_plain_bnf || sign == "=" && signs.has_abnf_sign && abnf::fits(text) {
        Likeness::Unlike
    } else {
        Likeness::Possible
    }
}

/// Whether the rules use one that ABNF would take for a comment, as in `a = b; b = "x";`.
fn needs_rule_after_semicolon(outline: &Outline) -> bool {
    let names = outline.definitions.iter().map(|rule| rule.name[0]);
    let (hidden, plain): (Vec<_>, Vec<_>) = names.partition(|name| name.indent.is_none());
    let mut hidden = FxHashSet::from_iter(hidden.iter().map(|name| name.text));
    for name in plain {
        hidden.remove(name.text);
    }
    outline.definitions.iter().all(|rule| rule.end.is_some())
        && outline.body_tokens().any(|it| hidden.contains(it.text))
}

/// What the rules show.
#[derive(Default)]
struct Signs {
    has_string: bool,
    has_quoted_punctuation: bool,
    /// `#x20`, or a constraint's note.
    has_code: bool,
    /// `[a-z]`, `[^"]` or `[ab]+`.
    has_class: bool,
    has_bracket: bool,
    has_block_comment: bool,
    /// A suffix, a range, or a bracket around alternatives or quoted punctuation.
    has_operator: bool,
    /// Punctuation that can only be a terminal without quotes.
    has_bare_punctuation: bool,
    has_bare_letter: bool,
    /// An arrow that is not the defining sign.
    has_arrow: bool,
    /// `%x20`, `/` or `*x`.
    has_abnf_sign: bool,
}

impl Signs {
    fn of(outline: &Outline, tokens: &[Token]) -> Self {
        let names = Names::of(outline);
        let mut signs = Self {
            has_bare_letter: names.has_bare_letter,
            ..Self::default()
        };
        let mut bare = String::new();
        for token in tokens {
            if !matches!(
                token.kind,
                Kind::String | Kind::Class | Kind::Special | Kind::Define
            ) {
                bare += token.text;
            }
            bare += if token.gap.is_empty() { "" } else { " " };
        }
        signs.has_arrow = textbook::holds_arrow(&bare);
        for rule in &outline.definitions {
            let mut open = Vec::new();
            for (place, token) in rule.tokens.iter().enumerate().skip(1) {
                let (before, after) = (&rule.tokens[place - 1], rule.tokens.get(place + 1));
                signs.note(&names, before, token, after);
                match token.kind {
                    Kind::Open(bracket) => open.push(bracket),
                    Kind::Close(_) => drop(open.pop()),
                    Kind::Bar => signs.has_operator |= !open.is_empty(),
                    Kind::String => {
                        let is_enclosed = open.last().is_some_and(|&it| it != Bracket::Group);
                        signs.has_operator |= is_enclosed && is_punctuation(token);
                    }
                    _ => {}
                }
            }
        }
        signs
    }

    fn note(&mut self, names: &Names, before: &Token, token: &Token, after: Option<&Token>) {
        let gap = token.gap.trim_start();
        self.has_code |= comments::note(gap).is_some();
        self.has_block_comment |= gap.starts_with("/*") || gap.starts_with("(*");
        let touches_next = token.gap.is_empty() && after.is_some_and(|it| it.kind.starts_operand());
        match token.kind {
            Kind::String => {
                self.has_string = true;
                self.has_quoted_punctuation |= is_punctuation(token);
            }
            Kind::Code => self.has_code = true,
            Kind::Class if names.is_compact(token.text) => self.has_bracket = true,
            Kind::Class => {
                let inside = &token.text[1..token.text.len() - 1];
                self.has_bracket = true;
                self.has_code |= inside.contains("#x");
                let has_suffix =
                    token.gap.is_empty() && after.is_some_and(|it| it.kind == Kind::Suffix);
                self.has_class |= has_suffix && inside.len() > 1 && !inside.contains(' ');
                self.has_class |=
                    inside.len() > 1 && inside.starts_with('^') || lists_ranges(inside);
            }
            Kind::Open(Bracket::Option | Bracket::Repetition) => self.has_bracket = true,
            Kind::Ellipsis => self.has_operator |= before.kind == Kind::String,
            // `char*` is a terminal.
            Kind::Suffix if before.gap.is_empty() && names.is_bare_word(before) => {}
            Kind::Suffix
                if before.gap.is_empty() && before.kind.ends_operand() && !touches_next =>
            {
                self.has_operator = true;
            }
            Kind::Suffix | Kind::Mark => {
                self.has_bare_punctuation |= !matches!(before.kind, Kind::Close(_));
                self.has_abnf_sign |= matches!(token.text, "%" | "*" | "#") && touches_next;
            }
            Kind::Bar if token.text == "/" => self.has_abnf_sign = true,
            _ => {}
        }
    }

    fn is_iso_or_wirths(&self, outline: &Outline) -> bool {
        // After ABNF's `;` comes a comment.
        let ends_rules = outline.ends_rules_with(&[".", ";"])
            && 2 * outline.strays.len() <= outline.definitions.len();
        let has_bar = outline.body_tokens().any(|token| token.text == "|");
        let has_brace = outline.has(Kind::Open(Bracket::Repetition));
        let has_terminals = self.has_string || self.has_class || self.has_code;
        match ends_rules {
            true => {
                has_terminals || has_brace || outline.has(Kind::Comma) || outline.has(Kind::Special)
            }
            false => {
                let has_sign = has_bar || has_brace || self.has_class || outline.has(Kind::Comma);
                has_terminals && has_sign && !self.has_abnf_sign
            }
        }
    }

    /// In plain BNF, brackets and stars are terminals like any other.
    fn extends_bnf(&self, outline: &Outline) -> bool {
        let quotes_terminals =
            self.has_string && !self.has_bare_punctuation && !self.has_bare_letter;
        let has_operator = self.has_operator || self.has_block_comment;
        self.has_code && (self.has_string || !self.has_bare_punctuation)
            || self.has_class && (self.has_quoted_punctuation || !self.has_bare_punctuation)
            || has_operator && quotes_terminals && !outline.has_angled_names()
    }
}

/// Tells the terminals that a textbook leaves without quotes.
struct Names<'a> {
    with_rules: FxHashSet<&'a str>,
    /// Whether a single small letter is among those terminals.
    has_bare_letter: bool,
}

impl<'a> Names<'a> {
    fn of(outline: &Outline<'_, 'a>) -> Self {
        let with_rules = outline.definitions.iter().map(|rule| rule.name[0].text);
        let mut names = Self {
            with_rules: with_rules.collect(),
            has_bare_letter: false,
        };
        let mut tokens = outline.body_tokens();
        names.has_bare_letter = tokens.any(|it| it.text.len() == 1 && names.is_bare_word(it));
        names
    }

    fn is_bare_word(&self, token: &Token) -> bool {
        token.kind == Kind::Name
            && token.text.starts_with(char::is_lowercase)
            && !self.with_rules.contains(token.text)
    }

    /// Whether the text in square brackets is a compact grammar's, as in `E ::= [E-E] | n`.
    fn is_compact(&self, class: &str) -> bool {
        let mut letters = class.matches(char::is_uppercase).peekable();
        self.has_bare_letter
            && letters.peek().is_some()
            && letters.all(|letter| self.with_rules.contains(letter))
    }
}

fn is_punctuation(string: &Token) -> bool {
    !string.text.contains(char::is_alphanumeric)
}
