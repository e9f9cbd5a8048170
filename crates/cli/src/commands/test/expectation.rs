//! What a case expects, or what a parse gave, and how a corpus file writes it.

use super::corpus::{Fault, Line};

/// A node goes on one line if that ends by this column.
const WIDTH: usize = 80;
/// Deeper lines are indented no further, so that the text stays linear in the tree.
const DEEPEST_INDENT: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Expectation {
    Nothing,
    /// The tree of each derivation, in the order of the listing.
    Trees(Vec<Part>),
    /// Digits, or `None` for infinitely many.
    Count(Option<String>),
    /// Perhaps with its line and column in the input.
    Rejection(Option<(usize, usize)>),
}

/// A part of an S-expression. Trees stay flat, so that no depth can overflow the stack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Open,
    Close,
    Atom(String),
}

impl Expectation {
    /// From the lines that are neither blank nor comments.
    pub(super) fn read(lines: &[Line]) -> Result<Self, Fault> {
        let words = Vec::from_iter(
            lines
                .iter()
                .flat_map(|it| it.text.split_whitespace())
                .take(7),
        );
        let is_number = |word: &str| word.bytes().all(|it| it.is_ascii_digit() || it == b',');
        Ok(match words[..] {
            [] => Self::Nothing,
            ["rejected"] => Self::Rejection(None),
            ["rejected", ref place @ ..] => {
                let fault = || {
                    Fault::new(
                        "expected `rejected` or `rejected at line 1, column 5`",
                        lines[0].span(),
                    )
                };
                let ["at", "line", line, "column", column] = place else {
                    return Err(fault());
                };
                let place = line
                    .trim_end_matches(',')
                    .parse()
                    .ok()
                    .zip(column.parse().ok());
                Self::Rejection(Some(place.ok_or_else(fault)?))
            }
            ["infinitely", "many", "derivations"] => Self::Count(None),
            [count, "derivation" | "derivations"] if is_number(count) => {
                match count.replace(',', "").trim_start_matches('0') {
                    "" => Self::Rejection(None),
                    digits => Self::Count(Some(digits.to_owned())),
                }
            }
            _ => Self::Trees(read_trees(lines)?),
        })
    }

    pub(super) fn lines(&self) -> Vec<String> {
        vec![match self {
            Self::Nothing => return Vec::new(),
            Self::Trees(parts) => return lay_out(parts),
            Self::Count(None) => "infinitely many derivations".to_owned(),
            Self::Count(Some(count)) if count == "1" => "1 derivation".to_owned(),
            Self::Count(Some(count)) => format!("{count} derivations"),
            Self::Rejection(None) => "rejected".to_owned(),
            Self::Rejection(Some((line, column))) => {
                format!("rejected at line {line}, column {column}")
            }
        }]
    }

    /// How many trees it lists.
    pub(super) fn tree_count(&self) -> usize {
        let (Self::Trees(parts), mut depth) = (self, 0) else {
            return 0;
        };
        let ends_tree = |part: &&Part| {
            depth += isize::from(**part == Part::Open) - isize::from(**part == Part::Close);
            depth == 0
        };
        parts.iter().filter(ends_tree).count()
    }
}

fn read_trees(lines: &[Line]) -> Result<Vec<Part>, Fault> {
    let (mut parts, mut open) = (Vec::new(), Vec::new());
    for line in lines {
        let mut rest = line.text.trim_start();
        while let Some(first) = rest.chars().next() {
            let start = line.span().end - rest.len();
            let (part, length) = match first {
                '(' => {
                    open.push(start);
                    (Part::Open, 1)
                }
                ')' if open.pop().is_some() => (Part::Close, 1),
                ')' => return Err(Fault::new("this bracket closes nothing", start..start + 1)),
                '"' => read_quoted(rest, start).map(|(text, length)| (Part::Atom(text), length))?,
                _ => {
                    let length = rest.find(|c: char| c.is_whitespace() || "()".contains(c));
                    let length = length.unwrap_or(rest.len());
                    // A remark would otherwise be read as trees, and `--update` would delete it.
                    if open.is_empty() && length < line.text.trim().len() {
                        let fault = Fault::new("this word is in no tree", start..start + length);
                        return Err(
                            fault.help("a comment has a line of its own, which starts with ; or #")
                        );
                    }
                    (Part::Atom(rest[..length].to_owned()), length)
                }
            };
            parts.push(part);
            rest = rest[length..].trim_start();
        }
    }
    match open.pop() {
        Some(start) => Err(Fault::new("this bracket is never closed", start..start + 1)),
        None => Ok(parts),
    }
}

/// The text of the string that `rest` starts with, and its length as written. `rest` is at byte `start`.
fn read_quoted(rest: &str, start: usize) -> Result<(String, usize), Fault> {
    let (mut text, mut characters) = (String::new(), rest.char_indices().skip(1));
    while let Some((at, character)) = characters.next() {
        let unknown = || {
            Fault::new("unknown escape", start + at..start + at + 1)
                .help(r#"there are \n, \r, \t, \0, \", \', \\ and \u{…}"#)
        };
        text.push(match character {
            '"' => return Ok((text, at + 1)),
            '\\' => match characters.next().ok_or_else(unknown)?.1 {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                '0' => '\0',
                same @ ('"' | '\'' | '\\') => same,
                'u' => {
                    let code = String::from_iter(
                        characters
                            .by_ref()
                            .map(|it| it.1)
                            .take_while(|&it| it != '}'),
                    );
                    let code = code
                        .strip_prefix('{')
                        .and_then(|it| u32::from_str_radix(it, 16).ok());
                    code.and_then(char::from_u32).ok_or_else(unknown)?
                }
                _ => return Err(unknown()),
            },
            _ => character,
        });
    }
    Err(Fault::new(
        "this string does not end on its line",
        start..start + rest.len(),
    ))
}

/// An atom in quotes if it would not read as one word, or could be taken for a comment, a divider or a count.
fn spell(atom: &str, is_root: bool) -> String {
    let is_special =
        |c: char| c.is_whitespace() || "()".contains(c) || c != '\'' && c.escape_debug().len() > 1;
    let is_marked = [";", "#", "---", "==="]
        .iter()
        .any(|it| atom.starts_with(it));
    match is_root || atom.is_empty() || is_marked || atom.contains(is_special) {
        true => format!("{atom:?}"),
        false => atom.to_owned(),
    }
}

/// A node that does not fit on a line has each child on a line of its own.
fn lay_out(parts: &[Part]) -> Vec<String> {
    let (mut lines, mut depth, mut next) = (Vec::<String>::new(), 0_usize, 0);
    while let Some(part) = parts.get(next) {
        let indent = "  ".repeat(depth.min(DEEPEST_INDENT));
        let (line, count) = match (part, parts.get(next + 1)) {
            (Part::Close, _) => {
                depth = depth.saturating_sub(1);
                (lines.pop().unwrap_or_default() + ")", 1)
            }
            (Part::Atom(atom), _) => (indent + &spell(atom, depth == 0), 1),
            (Part::Open, second) => {
                on_one_line(&parts[next..], indent.clone()).unwrap_or_else(|| {
                    depth += 1;
                    match second {
                        Some(Part::Atom(name)) => (format!("{indent}({}", spell(name, false)), 2),
                        _ => (indent + "(", 1),
                    }
                })
            }
        };
        lines.push(line);
        next += count;
    }
    lines
}

/// The node that `parts` start with, after `line`, and how many parts it has.
fn on_one_line(parts: &[Part], mut line: String) -> Option<(String, usize)> {
    let (mut depth, most) = (0, WIDTH.max(line.len() + WIDTH / 2));
    for (index, part) in parts.iter().enumerate() {
        if index > 0 && *part != Part::Close && parts[index - 1] != Part::Open {
            line.push(' ');
        }
        match part {
            Part::Open => (depth, line) = (depth + 1, line + "("),
            Part::Close => (depth, line) = (depth - 1, line + ")"),
            Part::Atom(atom) => line += &spell(atom, false),
        }
        if line.chars().count() > most {
            break;
        } else if depth == 0 {
            return Some((line, index + 1));
        }
    }
    None
}
