//! JSON that is also safe on a terminal: serde_json leaves DEL and the C1 controls as they are.

use std::io::{self, Write};

use serde_core::Serialize;
use serde_json::ser::{Formatter, Serializer};

use crate::text::is_hidden;

pub(crate) fn write_value<W, T>(out: &mut W, value: &T) -> io::Result<()>
where
    W: Write + ?Sized,
    T: Serialize + ?Sized,
{
    let mut serializer = Serializer::with_formatter(out, EscapeHidden);
    value.serialize(&mut serializer).map_err(io::Error::from)
}

struct EscapeHidden;

impl Formatter for EscapeHidden {
    fn write_string_fragment<W>(&mut self, out: &mut W, mut rest: &str) -> io::Result<()>
    where
        W: Write + ?Sized,
    {
        while let Some((at, hidden)) = rest.char_indices().find(|&(_, c)| is_hidden(c)) {
            write!(out, "{}\\u{:04x}", &rest[..at], u32::from(hidden))?;
            rest = &rest[at + hidden.len_utf8()..];
        }
        out.write_all(rest.as_bytes())
    }
}
