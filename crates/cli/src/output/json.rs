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

/// As [`write_value`], but quick on printable ASCII, in which only `"` and `\` need an escape.
#[inline]
pub(crate) fn push_string(json: &mut Vec<u8>, string: &str) -> io::Result<()> {
    let (start, mut unwritten) = (json.len(), string.as_bytes());
    let is_special = |&byte: &u8| !(b' '..=b'~').contains(&byte) | (byte == b'"') | (byte == b'\\');
    json.push(b'"');
    while let Some(at) = unwritten.iter().position(is_special) {
        let special @ (b'"' | b'\\') = unwritten[at] else {
            json.truncate(start);
            return write_value(json, string);
        };
        json.extend_from_slice(&unwritten[..at]);
        json.extend_from_slice(&[b'\\', special]);
        unwritten = &unwritten[at + 1..];
    }
    json.extend_from_slice(unwritten);
    json.push(b'"');
    Ok(())
}

#[inline(always)]
pub(crate) fn push_number(json: &mut Vec<u8>, number: usize) {
    // Most rule numbers of a long listing have one digit.
    if number < 10 {
        return json.push(b'0' + number as u8);
    }
    json.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// Writes an array without holding its items.
pub(crate) fn write_array<W: Write + ?Sized, T>(
    out: &mut W,
    items: impl IntoIterator<Item = T>,
    mut write_item: impl FnMut(&mut W, T) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (place, item) in items.into_iter().enumerate() {
        if place > 0 {
            out.write_all(b",")?;
        }
        write_item(out, item)?;
    }
    out.write_all(b"]")
}

/// An object that is written field by field. Names are not escaped.
pub(crate) struct Object<'w, W: Write + ?Sized> {
    out: &'w mut W,
    is_empty: bool,
}

impl<'w, W: Write + ?Sized> Object<'w, W> {
    pub(crate) fn open(out: &'w mut W) -> io::Result<Self> {
        out.write_all(b"{")?;
        Ok(Self {
            out,
            is_empty: true,
        })
    }

    /// Starts a field, whose value the caller writes.
    pub(crate) fn key(&mut self, name: &'static str) -> io::Result<&mut W> {
        let comma = if std::mem::take(&mut self.is_empty) {
            ""
        } else {
            ","
        };
        write!(self.out, "{comma}\"{name}\":")?;
        Ok(self.out)
    }

    pub(crate) fn field(
        &mut self,
        name: &'static str,
        value: &(impl Serialize + ?Sized),
    ) -> io::Result<()> {
        write_value(self.key(name)?, value)
    }

    pub(crate) fn close(self) -> io::Result<&'w mut W> {
        self.out.write_all(b"}")?;
        Ok(self.out)
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pushed_string_is_what_the_serializer_writes() {
        for character in ('\0'..='\u{ff}').chain(['\u{202e}', '語']) {
            let string = format!(r#""a\{character}"{character}b"#);
            let (mut pushed, mut written) = (b"[".to_vec(), b"[".to_vec());
            push_string(&mut pushed, &string).unwrap();
            write_value(&mut written, &string).unwrap();
            assert_eq!(pushed, written, "{string:?}");
        }
    }
}
