//! The format of corpus files. It needs only the standard library, so that a fuzz target can include it.
//!
//! Users keep these files, so what is read here must stay readable.

use std::ops::Range;

use super::expectation::Expectation;

/// What is wrong with a file, and the bytes where.
#[derive(Debug)]
pub(super) struct Fault {
    pub(super) message: String,
    pub(super) span: Range<usize>,
    pub(super) help: Option<&'static str>,
}

impl Fault {
    pub(super) fn new(message: impl Into<String>, span: Range<usize>) -> Self {
        Self {
            message: message.into(),
            span,
            help: None,
        }
    }

    pub(super) fn help(self, help: &'static str) -> Self {
        let help = Some(help);
        Self { help, ..self }
    }
}

/// A line without its line break.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line<'a> {
    pub(super) text: &'a str,
    pub(super) start: usize,
    /// From 1.
    pub(super) number: usize,
}

impl Line<'_> {
    pub(super) fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }

    fn is_comment(&self) -> bool {
        self.text.trim_start().starts_with([';', '#'])
    }

    fn has_content(&self) -> bool {
        !self.is_blank() && !self.is_comment()
    }

    /// How many `sign`s it starts with, and what follows them, if there are three or more.
    fn rule(&self, sign: char) -> Option<(usize, &str)> {
        let suffix = self.text.trim_start_matches(sign);
        let length = self.text.len() - suffix.len();
        (length >= 3).then_some((length, suffix.trim_end()))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Attributes {
    pub(super) skip: bool,
    /// It must be rejected.
    pub(super) error: bool,
    /// The input's lines end in CRLF.
    pub(super) crlf: bool,
    /// Its trees have every token and rule.
    pub(super) raw: bool,
}

#[derive(Debug)]
pub(super) struct Case<'a> {
    pub(super) name: String,
    /// The number of the line that has its name.
    pub(super) line: usize,
    pub(super) attributes: Attributes,
    pub(super) input: String,
    /// The number of the input's first line.
    pub(super) input_line: usize,
    pub(super) expected: Expectation,
    /// The divider, and the lines from there to the next case.
    below: Vec<Line<'a>>,
}

pub(super) fn lines(text: &str) -> Vec<Line<'_>> {
    let (mut lines, mut rest) = (Vec::new(), text);
    while !rest.is_empty() {
        let (line, after) = rest.split_at(rest.find(['\r', '\n']).unwrap_or(rest.len()));
        lines.push(Line {
            text: line,
            start: text.len() - rest.len(),
            number: lines.len() + 1,
        });
        rest = after
            .strip_prefix("\r\n")
            .or(after.get(1..))
            .unwrap_or_default();
    }
    lines
}

/// Whether the first line that is no comment opens a case.
pub(super) fn looks_like_corpus(text: &str) -> bool {
    let first = lines(text).into_iter().find(Line::has_content);
    first.is_some_and(|line| line.rule('=').is_some())
}

pub(super) fn read(text: &str) -> Result<Vec<Case<'_>>, Fault> {
    const FORM: &str =
        "a case is its name between two lines of ===, its input, a line of ---, and its tree";
    const SUFFIX: &str = "if an input has such lines, end each === and --- of the file's own with one suffix, such as |||";
    let lines = lines(text);
    let Some(first) = lines.iter().position(Line::has_content) else {
        return Ok(Vec::new());
    };
    let Some((_, suffix)) = lines[first].rule('=') else {
        return Err(Fault::new("expected a case or a comment", lines[first].span()).help(FORM));
    };
    let length = |line: &Line, sign| line.rule(sign).filter(|it| it.1 == suffix).map(|it| it.0);
    let fences = (first..lines.len()).filter(|&at| length(&lines[at], '=').is_some());
    let fences = Vec::from_iter(fences.chain([lines.len()]));
    let mut cases = Vec::new();
    for start in (0..fences.len() - 1).step_by(2) {
        let opening = lines[fences[start]];
        let header = &lines[fences[start] + 1..fences[start + 1]];
        let is_closed = !header.iter().any(|line| length(line, '-').is_some());
        let Some(&end) = fences.get(start + 2).filter(|_| is_closed) else {
            return Err(Fault::new(
                "no second line of === ends this case's name",
                opening.span(),
            )
            .help(SUFFIX));
        };
        let (name, attributes) = read_header(opening, header)?;
        let (closing, body) = (lines[fences[start + 1]], &lines[fences[start + 1] + 1..end]);
        let dividers = (0..body.len()).filter_map(|at| Some((length(&body[at], '-')?, at)));
        let Some((_, divider)) = dividers.max() else {
            return Err(
                Fault::new("no line of --- ends this case's input", header[0].span()).help(FORM),
            );
        };
        let input = Vec::from_iter(body[..divider].iter().map(|line| line.text));
        let content = body[divider + 1..].iter().filter(|line| line.has_content());
        let expected = match Expectation::read(&Vec::from_iter(content.copied()))? {
            Expectation::Nothing if attributes.error => Expectation::Rejection(None),
            Expectation::Trees(_) | Expectation::Count(_) if attributes.error => {
                return Err(Fault::new(
                    "a case with :error can expect only a rejection",
                    header[0].span(),
                ));
            }
            expected => expected,
        };
        cases.push(Case {
            name,
            line: header[0].number,
            attributes,
            input: input.join(if attributes.crlf { "\r\n" } else { "\n" }),
            input_line: closing.number + 1,
            expected,
            below: body[divider..].to_vec(),
        });
    }
    Ok(cases)
}

fn read_header(opening: Line, header: &[Line]) -> Result<(String, Attributes), Fault> {
    let (mut name, mut attributes) = (Vec::new(), Attributes::default());
    for line in header.iter().filter(|line| !line.is_blank()) {
        match line.text.trim() {
            ":skip" => attributes.skip = true,
            ":error" => attributes.error = true,
            ":crlf" => attributes.crlf = true,
            ":raw" => attributes.raw = true,
            other if other.starts_with(':') && !name.is_empty() => {
                let fault = Fault::new(format!("there is no attribute {other}"), line.span());
                return Err(fault.help("there are :skip, :error, :crlf and :raw"));
            }
            words => name.push(words),
        }
    }
    if name.is_empty() {
        return Err(Fault::new("this case has no name", opening.span()));
    }
    Ok((name.join(" "), attributes))
}

/// `text` with new expectations for some of its cases, which are in order. All else stays as it is.
pub(super) fn rewrite(text: &str, changes: &[(&Case, Expectation)]) -> String {
    let breaks = ["\r\n", "\n", "\r"];
    let line_break = breaks
        .into_iter()
        .find(|it| text.contains(it))
        .unwrap_or("\n");
    let (mut new, mut copied) = (String::new(), 0);
    for (case, expectation) in changes {
        let (divider, below) = (case.below[0], &case.below[1..]);
        let (mut lines, first) = (Vec::new(), below.iter().position(Line::has_content));
        let old = match (first, below.iter().rposition(Line::has_content)) {
            (Some(first), Some(last)) => {
                let comments = below[first..last].iter().filter(|line| line.is_comment());
                lines.extend(comments.map(|line| line.text.to_owned()));
                below[first].start..below[last].span().end
            }
            _ => {
                lines.extend([String::new(), String::new()]);
                divider.span().end..divider.span().end
            }
        };
        lines.extend(expectation.lines());
        new += &text[copied..old.start];
        new += &lines.join(line_break);
        copied = old.end;
    }
    new + &text[copied..]
}
