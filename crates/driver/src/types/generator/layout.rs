//! Lays out the few constructs of a generated file as rustfmt does by default.

/// rustfmt's `max_width`.
const WIDTH: usize = 100;
/// Its `array_width`, `chain_width` and `fn_call_width`.
const SHORT: usize = 60;
const INDENT: usize = 4;

#[derive(Default)]
pub(super) struct Code {
    text: String,
    depth: usize,
    /// Whether a line of the item under way is too long however it is broken here.
    has_overflowed: bool,
}

impl Code {
    pub(super) fn into_text(self) -> String {
        self.text
    }

    fn fits(&self, line: &str) -> bool {
        self.depth * INDENT + line.len() <= WIDTH
    }

    /// A line that rustfmt leaves as it is, whatever its length.
    pub(super) fn verbatim(&mut self, line: &str) {
        self.text
            .extend(std::iter::repeat_n(' ', self.depth * INDENT));
        self.text += line;
        self.text.push('\n');
    }

    pub(super) fn line(&mut self, line: &str) {
        self.has_overflowed |= !self.fits(line);
        self.verbatim(line);
    }

    /// A blank line, unless a block has just opened.
    pub(super) fn gap(&mut self) {
        if !self.text.ends_with("{\n") {
            self.text.push('\n');
        }
    }

    pub(super) fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.depth += 1;
        write(self);
        self.depth -= 1;
    }

    pub(super) fn block(&mut self, head: &str, write: impl FnOnce(&mut Self)) {
        self.line(&format!("{head} {{"));
        self.indented(write);
        self.line("}");
    }

    /// Only names of some 60 letters make a line overflow. rustfmt is then told to leave the item alone.
    pub(super) fn item(&mut self, write: impl FnOnce(&mut Self)) {
        self.gap();
        let start = self.text.len();
        self.has_overflowed = false;
        write(self);
        if self.has_overflowed {
            let item = self.text.split_off(start);
            self.verbatim("#[rustfmt::skip]");
            self.text += &item;
        }
    }

    /// `impl<'t> trait_ for name<'t>`.
    pub(super) fn implement(&mut self, trait_: &str, name: &str, write: impl FnOnce(&mut Self)) {
        let (first, second) = (format!("impl<'t> {trait_}"), format!("for {name}<'t>"));
        let whole = format!("{first} {second} {{");
        // rustfmt does not count the indentation of this line.
        if whole.len() <= WIDTH {
            self.verbatim(&whole);
        } else {
            self.line(&first);
            self.indented(|code| code.line(&second));
            self.line("{");
        }
        self.indented(write);
        self.line("}");
    }

    pub(super) fn function(
        &mut self,
        [head, parameter, result]: [&str; 3],
        write: impl FnOnce(&mut Self),
    ) {
        let signature = format!("{head}({parameter}) -> {result}");
        if self.fits(&format!("{signature} {{")) {
            return self.block(&signature, write);
        }
        self.line(&format!("{head}("));
        self.indented(|code| code.line(&format!("{parameter},")));
        // rustfmt counts the indentation of this line twice.
        self.has_overflowed |=
            !self.fits(&format!("{:1$}) -> {result} {{", "", self.depth * INDENT));
        self.block(&format!(") -> {result}"), write);
    }

    /// A struct or a variant with one field.
    pub(super) fn tuple(&mut self, head: &str, field: &str, end: char) {
        let line = format!("{head}({field}){end}");
        if self.fits(&line) {
            return self.line(&line);
        }
        self.line(&format!("{head}("));
        self.indented(|code| code.line(&format!("{field},")));
        self.line(&format!("){end}"));
    }

    pub(super) fn arm(&mut self, pattern: &str, value: &str) {
        let line = format!("{pattern} => {value},");
        match self.fits(&line) {
            true => self.line(&line),
            false => self.block(&format!("{pattern} =>"), |code| code.line(value)),
        }
    }

    /// `let name = &[…];`
    pub(super) fn numbers(&mut self, name: &str, numbers: &[usize]) {
        let all = list(numbers);
        if all.len() <= SHORT {
            return self.line(&format!("let {name} = &[{all}];"));
        }
        self.line(&format!("let {name} = &["));
        self.indented(|code| {
            let mut line = String::new();
            let mut is_first_line = true;
            for (place, number) in numbers.iter().enumerate() {
                // rustfmt keeps a column free, except after the last number of an only line.
                let spare = if is_first_line && place + 1 == numbers.len() {
                    ""
                } else {
                    " "
                };
                if !code.fits(&format!("{line}{number},{spare}")) {
                    is_first_line = false;
                    code.line(std::mem::take(&mut line).trim_end());
                }
                line += &format!("{number}, ");
            }
            code.line(line.trim_end());
        });
        self.line("];");
    }

    /// The expression that `around` makes of some numbers. Too many get a variable.
    pub(super) fn with_numbers(
        &mut self,
        name: &str,
        numbers: &[usize],
        around: impl Fn(&str) -> String,
    ) {
        let line = around(&format!("&[{}]", list(numbers)));
        if line.len() <= SHORT {
            return self.line(&line);
        }
        self.numbers(name, numbers);
        self.line(&around(name));
    }

    /// Calls, one after another, on `self`.
    pub(super) fn chain(&mut self, calls: &[String]) {
        let line = format!("self.{}", calls.join("."));
        if line.len() <= SHORT {
            return self.line(&line);
        }
        self.line(&format!("self.{}", calls[0]));
        self.indented(|code| {
            calls[1..]
                .iter()
                .for_each(|it| code.line(&format!(".{it}")))
        });
    }

    /// A comment that shows lines of a grammar.
    pub(super) fn grammar(&mut self, lines: &[String]) {
        self.verbatim("/// ```text");
        for line in lines {
            let mut row = "///".to_owned();
            for (place, word) in printable(line).split_whitespace().enumerate() {
                if place > 0
                    && self.depth * INDENT + format!("{row} {word}").chars().count() > WIDTH
                {
                    self.verbatim(&std::mem::replace(&mut row, "///    ".to_owned()));
                }
                row += &format!(" {word}");
            }
            self.verbatim(&row);
        }
        self.verbatim("/// ```");
    }
}

fn list(numbers: &[usize]) -> String {
    Vec::from_iter(numbers.iter().map(usize::to_string)).join(", ")
}

/// The text without what would end a comment or its code, or upset the compiler.
pub(super) fn printable(text: &str) -> String {
    let escape = |c: char| match c {
        '`' => "\\x60".to_owned(),
        '"' | '\'' | '\\' => c.to_string(),
        _ => c.escape_debug().to_string(),
    };
    text.chars().map(escape).collect()
}

/// A piece of a grammar for a comment of one line.
pub(super) fn quoted(grammar: &str) -> String {
    let text = printable(grammar);
    match text.char_indices().nth(SHORT) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}
