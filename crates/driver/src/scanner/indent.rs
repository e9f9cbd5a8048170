//! Indent and dedent tokens, as Lark's `Indenter` supplies them.
//!
//! The stack of open blocks is interned as a [`Mode`], whose number travels in [`Cursor::mode`]. So a
//! driver can go back, or follow several tokenisations.

use forkline_table::{Pattern, Table, TerminalId};
use rustc_hash::FxHashMap;

use super::offsets::lexeme;
use crate::source::{Cursor, Lexeme};
use crate::{Error, ErrorKind, Token};

const TAB_WIDTH: u64 = 8;

#[derive(Debug)]
pub(super) struct Indenter {
    indent: TerminalId,
    dedent: TerminalId,
    newline: TerminalId,
    /// For each terminal.
    effects: Vec<Effect>,
    /// Whether an empty newline token follows each dedent.
    ends_blocks_with_newline: bool,
}

/// What a token of the text does to the mode.
#[derive(Clone, Copy, Debug)]
enum Effect {
    Nothing,
    Bracket(Bracket),
    Newline,
}

#[derive(Clone, Copy, Debug)]
enum Bracket {
    Opening,
    Closing,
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
    /// For each mode, the one after each kind of [`Bracket`], once it is known.
    after_brackets: Vec<[Option<u32>; 2]>,
}

impl Modes {
    pub(super) fn begin_input(&mut self) {
        self.all.clear();
        self.ids.clear();
        self.after_brackets.clear();
        let outermost = self.intern(Mode::default());
        debug_assert_eq!(outermost, Cursor::START.mode);
    }

    #[inline]
    pub(super) fn is_bracketed(&self, at: Cursor) -> bool {
        self.get(at.mode).open_brackets > 0
    }

    #[inline]
    fn get(&self, id: u32) -> Mode {
        self.all[id as usize]
    }

    fn intern(&mut self, mode: Mode) -> u32 {
        *self.ids.entry(mode).or_insert_with(|| {
            self.all.push(mode);
            self.after_brackets.push([None; 2]);
            self.all.len() as u32 - 1
        })
    }

    fn after_bracket(&mut self, id: u32, bracket: Bracket) -> u32 {
        if let Some(next) = self.after_brackets[id as usize][bracket as usize] {
            return next;
        }
        let mut mode = self.get(id);
        mode.open_brackets = match bracket {
            Bracket::Opening => mode.open_brackets.saturating_add(1),
            Bracket::Closing => mode.open_brackets.saturating_sub(1),
        };
        let next = self.intern(mode);
        self.after_brackets[id as usize][bracket as usize] = Some(next);
        next
    }

    /// The mode after a newline token with these bytes.
    fn after_newline(&mut self, id: u32, token: &[u8]) -> u32 {
        let Some(line_break) = token.iter().rposition(|&byte| byte == b'\n') else {
            return id;
        };
        let width = |byte: &u8| match byte {
            b' ' => Some(1),
            b'\t' => Some(TAB_WIDTH),
            b'\x0c' | b'\r' => Some(0),
            _ => None,
        };
        let line_column = token[line_break + 1..].iter().map_while(width).sum();
        let mode = self.get(id);
        if line_column == mode.line_column {
            return id;
        }
        self.intern(Mode {
            line_column,
            ..mode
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
        let effect = |id| match grammar.terminal(id).pattern() {
            Some(Pattern::Literal(text)) if matches!(text.as_str(), "(" | "[" | "{") => {
                Effect::Bracket(Bracket::Opening)
            }
            Some(Pattern::Literal(text)) if matches!(text.as_str(), ")" | "]" | "}") => {
                Effect::Bracket(Bracket::Closing)
            }
            _ if Some(id) == newline => Effect::Newline,
            _ => Effect::Nothing,
        };
        let effects = grammar.terminals().map(effect).collect();
        let (indent, dedent) = (declared("_INDENT")?, declared("_DEDENT")?);
        let newline = newline.ok_or_else(|| {
            lacks("a terminal _NEWLINE or _NL that matches a line break and the blanks after it")
        })?;
        Ok(Self {
            indent,
            dedent,
            newline,
            ends_blocks_with_newline: needs_newline_after(dedent, newline, table),
            effects,
        })
    }

    pub(super) fn terminals(&self) -> [TerminalId; 3] {
        [self.newline, self.indent, self.dedent]
    }

    #[inline]
    pub(super) fn layout_at(&self, modes: &mut Modes, text: &str, at: Cursor) -> Layout {
        let mode = modes.get(at.mode);
        if mode.line_column == mode.column && !mode.owes_newline && at.offset as usize != text.len()
        {
            return Layout::Nothing;
        }
        self.layout_between_blocks(modes, text, at)
    }

    #[inline(never)]
    fn layout_between_blocks(&self, modes: &mut Modes, text: &str, at: Cursor) -> Layout {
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
    #[inline]
    pub(super) fn mode_after(&self, modes: &mut Modes, text: &str, id: u32, token: Token) -> u32 {
        match self.effects[token.terminal.index()] {
            Effect::Nothing => id,
            Effect::Bracket(bracket) => modes.after_bracket(id, bracket),
            Effect::Newline => modes.after_newline(id, &text.as_bytes()[token.span().range()]),
        }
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
