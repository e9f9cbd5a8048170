//! The footers, headers and headings of an RFC or an Internet-Draft.

use crate::notation::characters::{is_blank, lines};

/// What a header starts with, in lower case.
const SERIES: &[&str] = &["rfc ", "internet-draft", "internet draft", "draft"];

/// Each line that is neither blank nor part of the page's frame, with its offset.
pub(super) fn text_lines(text: &str) -> Vec<(usize, &str)> {
    let mut kept = Vec::new();
    let mut is_top_of_page = false;
    for (offset, line) in lines(text) {
        let content = line.trim_matches(is_blank).replace('\u{a0}', " ");
        is_top_of_page |= line.contains('\x0c');
        if content.is_empty() {
            continue;
        }
        // `^L` is how a form feed is copied from a terminal.
        let ends_page = content.split('\x0c').any(is_footer) || content == "^L";
        let is_marker = content.starts_with("<CODE BEGINS>") || content == "<CODE ENDS>";
        if !(ends_page || is_marker || is_header(&content, is_top_of_page)) {
            kept.push((offset, line));
        }
        is_top_of_page = ends_page;
    }
    kept
}

/// Whether `line` starts with a name and `=`.
pub(super) fn starts_rule(line: &str) -> bool {
    let rest = line.trim_start_matches(is_blank);
    let rest = rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '-' || c == '_');
    rest.trim_start_matches(is_blank).starts_with('=')
}

/// Whether `text` is one line such as `4.1.  Syntax` or `Appendix A.  Collected ABNF`.
pub(super) fn is_heading(text: &str) -> bool {
    let mut words = text
        .split_whitespace()
        .skip_while(|&word| word == "Appendix");
    let parts = words.next().and_then(|number| number.strip_suffix('.'));
    let is_part =
        |part: &str| part.parse::<u32>().is_ok() || matches!(part.as_bytes(), [b'A'..=b'Z']);
    parts.is_some_and(|parts| parts.split('.').all(is_part)) && lines(text).count() == 1
}

/// `Author   Category   [Page 7]`.
fn is_footer(line: &str) -> bool {
    let parts = line.trim_end_matches(is_blank).strip_suffix(']');
    let Some((before, page)) = parts.and_then(|line| line.rsplit_once('[')) else {
        return false;
    };
    let is_number = |number: &str| number.chars().all(|c| c.is_ascii_digit());
    let is_page = matches!(page.split_once(' '), Some(("Page" | "page" | "PAGE", number))
        if is_number(number.trim_start()));
    is_page && !before.contains(';') && !starts_rule(before)
}

/// `RFC 9110   HTTP Semantics   June 2022`. Where no page has just ended, both ends must fit.
fn is_header(line: &str, is_top_of_page: bool) -> bool {
    let start = line.chars().take(20).flat_map(char::to_lowercase);
    let start = String::from_iter(start);
    let names_series = SERIES.iter().any(|series| start.starts_with(series));
    // No rule ends in a bare number.
    let year = line.rsplit(is_blank).next().unwrap_or_default();
    let is_dated = year.len() == 4 && year.bytes().all(|digit| digit.is_ascii_digit());
    let is_header = match is_top_of_page {
        true => {
            is_dated && !line.contains([';', '<', '>'])
                || names_series && !start.starts_with("draft")
        }
        false => is_dated && names_series && line.contains("  ") && !line.contains(';'),
    };
    is_header && !starts_rule(line)
}
