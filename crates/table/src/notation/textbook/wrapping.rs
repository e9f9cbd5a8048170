//! What documents put around rules: the braces and commas of `P = { ... }`, and Markdown's backticks.

use super::head;
use crate::notation::characters::is_blank;

#[derive(Default)]
pub(super) struct Unwrapper {
    /// How many braces are open, that of the set among them.
    depth: usize,
}

impl Unwrapper {
    /// The part of `line` that holds rules, and its offset in the line.
    pub(super) fn unwrap<'a>(&mut self, line: &'a str) -> (usize, &'a str) {
        let mut rest = line.trim_start_matches(is_blank);
        let mut end = line.len();
        if let Some(code) = rest.strip_prefix('`')
            && let Some(inner) = code.trim_end_matches(is_blank).strip_suffix('`')
            && head::starts_with_rule(inner)
        {
            end -= code.len() - inner.len();
            rest = inner;
        }
        if let Some(rules) = after_opening(rest).filter(|_| self.depth == 0) {
            self.depth = 1;
            rest = rules;
        }
        let start = end - rest.len();
        if self.depth > 0 {
            rest = self.before_closing(rest).trim_end_matches(is_blank);
            rest = rest.strip_suffix([',', ';']).unwrap_or(rest);
        }
        (start, rest)
    }

    fn before_closing<'a>(&mut self, text: &'a str) -> &'a str {
        for (offset, brace) in text.match_indices(['{', '}']) {
            let rest = &text[offset + 1..];
            if brace == "{" {
                self.depth += 1;
            } else if self.depth > 1 {
                self.depth -= 1;
            } else if rest.chars().all(|c| is_blank(c) || ".,;)".contains(c)) {
                self.depth = 0;
                return &text[..offset];
            }
        }
        text
    }
}

/// What follows the `P = {` that opens a set of rules.
fn after_opening(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches(char::is_alphanumeric);
    let rest = rest.trim_start_matches(is_blank).strip_prefix('=')?;
    let rules = rest.trim_start_matches(is_blank).strip_prefix('{')?;
    (rules.chars().all(is_blank) || head::starts_with_rule(rules)).then_some(rules)
}
