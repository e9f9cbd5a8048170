//! Telling notations apart.
//!
//! What follows the name at the start of a rule decides: an arrow, a colon or an equals sign. Arrows
//! elsewhere prove nothing, since Lark has `-> alias` and C has `p->next`. EBNF shares its signs with
//! BNF and ABNF, so its own reader looks at the rules' bodies.

use std::path::Path;

use super::characters::{is_blank, lines};
use super::specification::{Likeness, likeness};
use super::{abnf, antlr, textbook};
use crate::Notation;

impl Notation {
    /// The notation of a file: the one that its extension names, or else the one that its text shows.
    /// `.txt`, `.bnf` and `.ebnf` are given to all sorts of grammars, so the text can overrule them.
    pub(crate) fn of_file(path: Option<&Path>, text: &str) -> Option<Self> {
        match path.and_then(Self::of_path) {
            None => Self::of_text(text),
            Some(Self::Textbook) if text.contains('=') => match Self::of_text(text) {
                Some(Self::Abnf) if abnf::fits(text) || !textbook::holds_arrow(text) => {
                    Some(Self::Abnf)
                }
                Some(Self::Ebnf) => Some(Self::Ebnf),
                _ => Some(Self::Textbook),
            },
            Some(Self::Ebnf) if likeness(text) == Likeness::Unlike => {
                Self::of_text(text).or(Some(Self::Ebnf))
            }
            named => named,
        }
    }

    /// The notation that a file's extension names.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "cfg" | "pcfg" | "bnf" | "txt" => Some(Self::Textbook),
            "lark" => Some(Self::Lark),
            "y" | "yy" | "ypp" | "yxx" | "y++" | "yacc" => Some(Self::Yacc),
            "abnf" => Some(Self::Abnf),
            "ebnf" => Some(Self::Ebnf),
            "g4" => Some(Self::Antlr),
            _ => None,
        }
    }

    /// The notation that `text` seems to be in, or `None` if nothing in it looks like a rule.
    ///
    /// A compact grammar counts as [`Textbook`](Self::Textbook) here.
    ///
    /// ```
    /// use forkline_table::Notation;
    ///
    /// assert_eq!(Notation::of_text(r"S \to aSb"), Some(Notation::Textbook));
    /// assert_eq!(Notation::of_text(r#"start: "a" -> one"#), Some(Notation::Lark));
    /// assert_eq!(Notation::of_text("grammar.cfg"), None);
    /// ```
    pub fn of_text(text: &str) -> Option<Self> {
        // A textbook grammar may have such a title, but an arrow follows its first name.
        let rules = antlr::after_header(text).map(|rest| rest.split([':', '{', ';']).next());
        if rules.is_some_and(|start| !start.is_some_and(textbook::holds_arrow)) {
            return Some(Self::Antlr);
        }
        if text.contains('=') && likeness(text) == Likeness::Certain {
            return Some(Self::Ebnf);
        }
        let mut signs = Signs::default();
        for (_, line) in lines(text) {
            signs.note(line.trim_matches(is_blank));
        }
        if signs.sections && signs.colons > 0 {
            Some(Self::Yacc)
        } else if signs.arrow_rule {
            Some(Self::Textbook)
        } else if signs.colons > 0 && signs.colons >= signs.equals {
            let is_yacc = signs.yacc_habits > signs.lark_habits;
            Some(if is_yacc { Self::Yacc } else { Self::Lark })
        } else if signs.equals > 0 && (!signs.bars || abnf::fits(text)) {
            Some(Self::Abnf)
        } else if signs.sections || signs.yacc_habits > 0 && signs.declarations {
            Some(Self::Yacc)
        } else if signs.lark_habits > 0 && signs.declarations {
            Some(Self::Lark)
        } else {
            (signs.equals > 0 || textbook::holds_arrow(text)).then_some(Self::Textbook)
        }
    }
}

/// What the lines of a text show.
#[derive(Default)]
struct Signs {
    /// Yacc's `%%`.
    sections: bool,
    declarations: bool,
    arrow_rule: bool,
    colons: usize,
    equals: usize,
    /// A bare `|`, which ABNF never has.
    bars: bool,
    yacc_habits: usize,
    lark_habits: usize,
}

impl Signs {
    fn note(&mut self, line: &str) {
        if line.starts_with(['#', ';']) && line != ";" || line.starts_with("//") {
            return;
        }
        if let Some(directive) = line.strip_prefix('%') {
            return self.note_directive(directive);
        }
        let name = line.trim_start_matches(['?', '!']);
        let rest = name.trim_start_matches(|c: char| c.is_alphanumeric() || "_-.".contains(c));
        let name = &name[..name.len() - rest.len()];
        let rest = match rest.strip_prefix('{').and_then(|r| r.split_once('}')) {
            Some((_, rest)) => rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.'),
            None => rest,
        };
        let rest = rest.trim_start_matches(is_blank);
        // Arrows, and the colons of `C:\folder` and of URLs.
        let is_other = ["::=", ":=", ":\\", "://"]
            .iter()
            .any(|other| rest.starts_with(other));
        let has_colon = rest.starts_with(':') && !is_other;
        // In `top: x -> alias` the name is Lark's; in `G1: S -> a` it labels a textbook rule.
        let is_label = || !name.starts_with(|c: char| c.is_lowercase() || c == '_');
        if (!has_colon || is_label()) && textbook::starts_with_rule(line) {
            self.arrow_rule = true;
        } else if has_colon {
            self.colons += 1;
        } else if let Some(value) = rest.strip_prefix('=').filter(|_| !name.is_empty()) {
            self.equals += 1;
            let set = value.trim_start().strip_prefix('{');
            self.arrow_rule |= set.is_some_and(textbook::starts_with_rule);
        }
        self.note_body(rest);
    }

    fn note_directive(&mut self, directive: &str) {
        let word = directive.split(|c: char| !c.is_alphabetic()).next();
        match word.unwrap_or_default() {
            "ignore" | "import" | "declare" | "override" | "extend" | "reserved" | "noignore" => {
                self.declarations = true;
                self.lark_habits += 10;
            }
            "token" | "type" | "union" | "define" | "expect" | "glr" | "code" => {
                self.declarations = true;
                self.yacc_habits += 10;
            }
            _ => {}
        }
        // A whole grammar may stand on this one line.
        if directive.starts_with('%') || directive.contains(" %%") {
            self.sections = true;
            self.colons += usize::from(directive.contains(':'));
        } else if directive.split([';', ',']).any(textbook::starts_with_rule) {
            self.arrow_rule = true;
        }
    }

    /// Looks at what stands outside strings, up to anything that may open a comment or a regex.
    fn note_body(&mut self, body: &str) {
        let mut chars = body.chars();
        while let Some(c) = chars.next() {
            match c {
                '"' => {
                    while let Some(c) = chars.next().filter(|&c| c != '"') {
                        if c == '\\' {
                            chars.next();
                        }
                    }
                }
                '|' => self.bars = true,
                '\'' | ';' => return self.yacc_habits += 1,
                '%' if chars.as_str().starts_with("empty") => return self.yacc_habits += 1,
                '/' if chars.as_str().starts_with('*') => return self.yacc_habits += 1,
                '*' | '+' | '?' => self.lark_habits += 1,
                '/' | '#' | '<' | '{' => return,
                _ => {}
            }
        }
    }
}
