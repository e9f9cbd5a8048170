//! What `lark.indenter.Indenter` does, for one whose methods are not overridden.
//!
//! Run in Python, it needs an object for every token, and takes as long as the rest of the parse. The library's
//! own indenter has fixed names and rules, and its tokens have no text.

use forkline::{StateId, Token};
use pyo3::prelude::*;

use super::compile::LarkParser;
use super::input::Position;
use super::scanner::{LarkScanner, Lexeme};
use super::shape::{Builder, Value};

pyo3::import_exception!(lark.indenter, DedentError);

/// The tokens of one text, with indents and dedents among them.
pub(super) struct Indenter<'py> {
    /// By terminal.
    roles: Vec<Role>,
    indent: Bound<'py, PyAny>,
    dedent: Bound<'py, PyAny>,
    tab_width: usize,
    open_brackets: usize,
    /// The columns of the open blocks.
    blocks: Vec<usize>,
    /// The last token of the text. Indents and dedents have its position.
    last: Option<Token>,
    /// The line that has just begun, until the innermost block has its column.
    line: Option<Line>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    None,
    Newline,
    Opening,
    Closing,
}

#[derive(Clone, Copy)]
struct Line {
    column: usize,
    /// The bytes of its indentation.
    bytes: [usize; 2],
    has_dedented: bool,
}

impl<'py> Indenter<'py> {
    /// One with the settings of Lark's.
    pub(super) fn new(parser: &LarkParser, model: &Bound<'py, PyAny>) -> PyResult<Self> {
        let mut roles = vec![Role::None; parser.terminals.len()];
        let mut assign = |name: Bound<'_, PyAny>, role| {
            if let Some(id) = parser.terminal_named(&name)? {
                roles[id.index()] = role;
            }
            PyResult::Ok(())
        };
        for (names, role) in [
            ("CLOSE_PAREN_types", Role::Closing),
            ("OPEN_PAREN_types", Role::Opening),
        ] {
            model
                .getattr(names)?
                .try_iter()?
                .try_for_each(|name| assign(name?, role))?;
        }
        assign(model.getattr("NL_type")?, Role::Newline)?;
        Ok(Self {
            roles,
            indent: model.getattr("INDENT_type")?,
            dedent: model.getattr("DEDENT_type")?,
            tab_width: model.getattr("tab_len")?.extract()?,
            open_brackets: 0,
            blocks: Vec::new(),
            last: None,
            line: None,
        })
    }

    /// The next token for the parser. The scanner must have no callbacks.
    #[inline]
    pub(super) fn next(
        &mut self,
        builder: &Builder<'_, 'py>,
        scanner: &mut LarkScanner,
        state: StateId,
    ) -> PyResult<Option<Lexeme>> {
        if let Some(due) = self.due(builder)? {
            return Ok(Some(due));
        }
        loop {
            match scanner.next(builder.py, Some(state))? {
                Some((_, Value::Token(token)))
                    if !self.passes(builder.input().text.as_str(), token) => {}
                None if scanner.is_at_end() && self.blocks.pop().is_some() => {
                    return self.token(builder, &self.dedent, [0, 0]).map(Some);
                }
                lexeme => return Ok(lexeme),
            }
        }
    }

    /// Notes a token of the text, and says whether the parser gets it. A newline between brackets is dropped.
    #[inline]
    fn passes(&mut self, text: &str, token: Token) -> bool {
        self.last = Some(token);
        match self.roles[token.terminal().index()] {
            Role::None => {}
            Role::Opening => self.open_brackets += 1,
            Role::Closing => self.open_brackets = self.open_brackets.saturating_sub(1),
            Role::Newline if self.open_brackets > 0 => return false,
            Role::Newline => {
                let (span, whole) = (token.span(), &text[token.span().range()]);
                // A comment at the end of the text can be a newline token without a line break.
                self.line = whole.rsplit_once('\n').map(|(_, blanks)| {
                    let count = |blank| blanks.bytes().filter(|&it| it == blank).count();
                    Line {
                        column: count(b'\t')
                            .saturating_mul(self.tab_width)
                            .saturating_add(count(b' ')),
                        bytes: [span.end() - blanks.len(), span.end()],
                        has_dedented: false,
                    }
                });
            }
        }
        true
    }

    /// The indent or dedent that comes before the next token of the text.
    #[inline]
    fn due(&mut self, builder: &Builder<'_, 'py>) -> PyResult<Option<Lexeme>> {
        let Some(line) = self.line.take() else {
            return Ok(None);
        };
        let (column, block) = (line.column, self.blocks.last().copied().unwrap_or(0));
        if column == block {
            Ok(None)
        } else if column < block {
            self.blocks.pop();
            self.line = Some(Line {
                has_dedented: true,
                ..line
            });
            self.token(builder, &self.dedent, line.bytes).map(Some)
        } else if line.has_dedented {
            // Lark's message, since it is all that the error holds.
            let message =
                format!("Unexpected dedent to column {column}. Expected dedent to {block}");
            Err(DedentError::new_err(message))
        } else {
            self.blocks.push(column);
            self.token(builder, &self.indent, line.bytes).map(Some)
        }
    }

    fn token(
        &self,
        builder: &Builder<'_, 'py>,
        kind: &Bound<'py, PyAny>,
        bytes: [usize; 2],
    ) -> PyResult<Lexeme> {
        let text = &builder.input().text;
        let value = text.slice(builder.py, text.index(bytes[0])..text.index(bytes[1]))?;
        let extent = self
            .last
            .map(|it| [builder.start_of(it), builder.end_of(it)]);
        let token = builder
            .objects
            .token(kind, value, extent.unwrap_or([Position::NOWHERE; 2]))?;
        Ok((
            builder.parser.terminal_named(kind)?,
            Value::Object(token.unbind()),
        ))
    }
}
