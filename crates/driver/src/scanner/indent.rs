//! Indent and dedent tokens, as Lark's `Indenter` supplies them.
//!
//! The stack of open blocks is interned as a [`Mode`], whose number travels in [`Cursor::mode`]. So a
//! driver can go back, or follow several tokenisations.

use forkline_table::{Pattern, Table, TerminalId};
use rustc_hash::FxHashMap;

use super::offsets::lexeme;
use crate::source::{Cursor, Lexeme};
use crate::{Error, ErrorKind};

const TAB_WIDTH: u64 = 8;

#[derive(Debug)]
pub(super) struct Indenter {
    indent: TerminalId,
    dedent: TerminalId,
    newline: TerminalId,
    /// For each terminal: 1 if it opens a bracket, -1 if it closes one.
    nesting: Vec<i8>,
    /// Whether an empty newline token follows each dedent.
    ends_blocks_with_newline: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Mode {
    /// The column of the innermost block.
    column: u64,
    /// The mode that a dedent returns to.
    outer: u32,
    /// The column of the current line. Indents or dedents are supplied until the block has it too.
    line_column: u64,
    open_brackets: u32,
    /// Whether the empty newline token after a dedent comes next.
    owes_newline: bool,
}

/// The modes of one input. Mode 0 is the outermost block.
#[derive(Debug, Default)]
pub(super) struct Modes {
    all: Vec<Mode>,
    ids: FxHashMap<Mode, u32>,
}

impl Modes {
    pub(super) fn begin_input(&mut self) {
        self.all.clear();
        self.ids.clear();
        let outermost = self.intern(Mode::default());
        debug_assert_eq!(outermost, Cursor::START.mode);
    }

    pub(super) fn is_bracketed(&self, at: Cursor) -> bool {
        self.get(at.mode).open_brackets > 0
    }

    fn get(&self, id: u32) -> Mode {
        self.all[id as usize]
    }

    fn intern(&mut self, mode: Mode) -> u32 {
        *self.ids.entry(mode).or_insert_with(|| {
            self.all.push(mode);
            self.all.len() as u32 - 1
        })
    }
}

/// The layout token, if any, that comes before the text at a cursor.
pub(super) enum Layout {
    Nothing,
    Token(Lexeme),
    /// The line dedents to a column where no block starts. Recovery can go on from this cursor, which
    /// keeps the line in the inner block.
    BadDedent(Cursor),
}

impl Indenter {
    pub(super) fn new(table: &Table) -> Result<Self, Error> {
        let grammar = table.grammar();
        let lacks = |what| Error::new(ErrorKind::Grammar, format!("indentation needs {what}"));
        let declared = |name| {
            let terminal = grammar.terminal_named(name);
            terminal.ok_or_else(|| lacks("`%declare _INDENT _DEDENT` in the grammar"))
        };
        let newline = ["_NEWLINE", "_NL"]
            .into_iter()
            .filter_map(|name| grammar.terminal_named(name))
            .find(|&id| grammar.terminal(id).pattern().is_some());
        let nesting = |id| match grammar.terminal(id).pattern() {
            Some(Pattern::Literal(text)) if matches!(text.as_str(), "(" | "[" | "{") => 1,
            Some(Pattern::Literal(text)) if matches!(text.as_str(), ")" | "]" | "}") => -1,
            _ => 0,
        };
        let (indent, dedent) = (declared("_INDENT")?, declared("_DEDENT")?);
        let newline = newline.ok_or_else(|| {
            lacks("a terminal _NEWLINE or _NL that matches a line break and the blanks after it")
        })?;
        Ok(Self {
            indent,
            dedent,
            newline,
            ends_blocks_with_newline: needs_newline_after(dedent, newline, table),
            nesting: grammar.terminals().map(nesting).collect(),
        })
    }

    pub(super) fn terminals(&self) -> [TerminalId; 3] {
        [self.newline, self.indent, self.dedent]
    }

    pub(super) fn layout_at(&self, modes: &mut Modes, text: &str, at: Cursor) -> Layout {
        let mut mode = modes.get(at.mode);
        let offset = at.offset as usize;
        if offset == text.len() {
            // The end of input closes every block.
            mode.line_column = 0;
        }
        let line_column = mode.line_column;
        let within_block = Mode {
            line_column: mode.column,
            ..mode
        };
        let terminal = if mode.owes_newline {
            mode.owes_newline = false;
            self.newline
        } else if line_column == mode.column {
            return Layout::Nothing;
        } else if line_column > mode.column {
            (mode.column, mode.outer) = (line_column, modes.intern(within_block));
            self.indent
        } else if line_column <= modes.get(mode.outer).column {
            mode = modes.get(mode.outer);
            (mode.line_column, mode.owes_newline) = (line_column, self.ends_blocks_with_newline);
            self.dedent
        } else {
            let mode = modes.intern(within_block);
            return Layout::BadDedent(Cursor { mode, ..at });
        };
        let mut supplied = lexeme(terminal, offset, offset);
        supplied.next.mode = modes.intern(mode);
        Layout::Token(supplied)
    }

    /// The mode after a token of the text that was read in mode `id`.
    pub(super) fn mode_after(&self, modes: &mut Modes, text: &str, id: u32, read: Lexeme) -> u32 {
        let mut mode = modes.get(id);
        let nesting = self.nesting[read.token.terminal.index()];
        if nesting != 0 {
            mode.open_brackets = mode.open_brackets.saturating_add_signed(nesting.into());
        } else if read.token.terminal == self.newline
            && let Some((_, line)) = text[read.token.span().range()].rsplit_once('\n')
        {
            let width = |byte| match byte {
                b' ' => Some(1),
                b'\t' => Some(TAB_WIDTH),
                b'\x0c' | b'\r' => Some(0),
                _ => None,
            };
            mode.line_column = line.bytes().map_while(width).sum();
        } else {
            return id;
        }
        modes.intern(mode)
    }
}

/// Whether some block can be followed only by a newline. The text's own line break came before the
/// dedent, so such a grammar counts on an indenter that adds one, as GDScript's does.
fn needs_newline_after(dedent: TerminalId, newline: TerminalId, table: &Table) -> bool {
    let (grammar, analysis) = (table.grammar(), table.analysis());
    let useful = grammar.rules().filter(|&id| analysis.is_useful(id));
    useful.map(|id| grammar.rule(id)).any(|rule| {
        rule.rhs().last() == Some(&dedent.into()) && analysis.follow(rule.lhs()).eq([newline])
    })
}
