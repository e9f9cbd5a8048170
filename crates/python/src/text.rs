//! A Python string as the library reads it. The library counts bytes of UTF-8, and Python characters.

use std::ops::Range;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyBytes, PyString};
use pyo3::{ffi, intern};

pub(crate) struct Text {
    string: Py<PyString>,
    utf8: Utf8,
    /// The characters before every [`Self::INTERVAL`]th byte. It is empty if the text is ASCII.
    characters: Vec<usize>,
}

enum Utf8 {
    Shared(PyBackedStr),
    /// With U+FFFD for each lone surrogate, which a Python string can hold and UTF-8 cannot.
    Replaced(String),
}

impl Text {
    const INTERVAL: usize = 32;

    pub(crate) fn new(string: &Bound<'_, PyString>) -> PyResult<Self> {
        let utf8 = match PyBackedStr::try_from(string.clone()) {
            Ok(shared) => Utf8::Shared(shared),
            Err(_) => Utf8::Replaced(without_surrogates(string)?),
        };
        let mut text = Self {
            string: string.clone().unbind(),
            utf8,
            characters: Vec::new(),
        };
        if !text.as_str().is_ascii() {
            let (mut characters, mut total) = (vec![0], 0);
            for chunk in text.as_str().as_bytes().chunks(Self::INTERVAL) {
                total += count_characters(chunk);
                characters.push(total);
            }
            text.characters = characters;
        }
        Ok(text)
    }

    #[inline]
    pub(crate) fn as_str(&self) -> &str {
        match &self.utf8 {
            Utf8::Shared(text) => text,
            Utf8::Replaced(text) => text,
        }
    }

    pub(crate) fn string(&self) -> &Py<PyString> {
        &self.string
    }

    /// The index of the character that starts at a byte.
    #[inline]
    pub(crate) fn index(&self, byte: usize) -> usize {
        if self.characters.is_empty() {
            return byte;
        }
        let nearest = byte / Self::INTERVAL;
        let rest = &self.as_str().as_bytes()[nearest * Self::INTERVAL..byte];
        self.characters[nearest] + count_characters(rest)
    }

    /// The byte at which a character starts, or the text's length if it has no such character.
    pub(crate) fn byte(&self, index: usize) -> usize {
        let bytes = self.as_str().as_bytes();
        let Some(nearest) = (self.characters.partition_point(|&it| it <= index)).checked_sub(1)
        else {
            return index.min(bytes.len());
        };
        let mut starts = (nearest * Self::INTERVAL..bytes.len()).filter(|&at| starts(bytes[at]));
        (starts.nth(index - self.characters[nearest])).unwrap_or(bytes.len())
    }

    /// The characters with these indices, cut from the original string.
    #[inline]
    pub(crate) fn slice<'py>(
        &self,
        py: Python<'py>,
        indices: Range<usize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (start, end) = (indices.start as isize, indices.end as isize);
        // SAFETY: The argument is a string, and the call returns a new reference or sets an error.
        unsafe {
            let slice = ffi::PyUnicode_Substring(self.string.as_ptr(), start, end);
            Bound::from_owned_ptr_or_err(py, slice)
        }
    }
}

/// Whether a byte of UTF-8 is the first of a character.
#[inline]
fn starts(byte: u8) -> bool {
    byte & 0xc0 != 0x80
}

#[inline]
fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| starts(byte)).count()
}

fn without_surrogates(string: &Bound<'_, PyString>) -> PyResult<String> {
    let py = string.py();
    // A subclass may have its own `encode`.
    let arguments = (string, "utf-32-le", "surrogatepass");
    let encoded = (py.get_type::<PyString>()).call_method1(intern!(py, "encode"), arguments)?;
    let (codes, _) = encoded.cast::<PyBytes>()?.as_bytes().as_chunks::<4>();
    let character = |&code| char::from_u32(u32::from_le_bytes(code));
    let characters = codes.iter().map(character);
    Ok(characters
        .map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect())
}
