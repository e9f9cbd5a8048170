//! The options that commands share.

mod grammar;
mod hints;
mod leaves;
mod limits;
mod parser;
mod position;
mod text;

pub(crate) use grammar::{GrammarOptions, KINDS, NOTATIONS, kind_name, tool_name};
pub(crate) use leaves::Leaves;
pub(crate) use limits::limit_message;
pub(crate) use parser::ParserOptions;
pub(crate) use position::{Position, position};
pub(crate) use text::TextOptions;

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Reads one of a library's enums, which know nothing of clap, by the names in `choices`.
pub(crate) fn one_of<T>(choices: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).try_map(|given| {
        let choice = choices
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(&given));
        choice.map(|&(_, value)| value).ok_or("no such choice")
    })
}
