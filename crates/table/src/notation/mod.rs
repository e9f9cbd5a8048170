//! One reader for each notation.

mod abnf;
mod antlr;
mod characters;
mod definitions;
mod detect;
mod ebnf;
mod lark;
mod reader;
mod specification;
mod textbook;
mod unsupported;
mod yacc;

pub(crate) use antlr::Alternatives;
pub(crate) use lark::Written;
pub use lark::{LarkOptions, PriorityMode, RegexOptions};
pub(crate) use reader::Request;
pub use reader::{Import, Reader};

/// A way of writing grammars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// `S -> a S b | ε`, with spaces between symbols; also NLTK's CFG and PCFG files.
    Textbook,
    /// `S -> aSb | ε`, where each character is a symbol.
    Compact,
    /// Lark's EBNF with regex terminals.
    Lark,
    /// Yacc and Bison files.
    Yacc,
    /// ABNF as in RFC 5234 and RFC 7405.
    Abnf,
    /// ANTLR 4's `.g4` files, combined or split.
    Antlr,
    /// The EBNF of specifications: W3C's, ISO 14977's, and Wirth's as in Go's.
    Ebnf,
}
