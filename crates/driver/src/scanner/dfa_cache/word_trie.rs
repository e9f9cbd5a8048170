//! The DFA cache for input that is a list of terminal names. Its rows form a trie of the words read
//! so far, rooted in the first-byte table. No parser state has a start row, so row 0 is not set aside.

use super::DfaCache;
use super::entry::{Entry, ROW};
use crate::Token;

/// A larger trie would not fit the processor's cache, and be slower than hashing each word.
const MOST_BYTES: usize = 2 << 20;

impl DfaCache {
    /// Adds `word` and the blanks between `from` and it. Blanks outside ASCII stay on the slow path.
    #[inline]
    pub(in crate::scanner) fn add_word(&mut self, text: &str, from: usize, word: Token) {
        let (start, end) = (word.start as usize, word.end as usize);
        let bytes = text.as_bytes();
        for &blank in bytes[from..start].iter().filter(|byte| byte.is_ascii()) {
            self.first_bytes.0[usize::from(blank)] = Entry(Entry::SKIP | Entry::CONSUMES);
        }
        let token = Entry::token(word.terminal);
        if text[start..].starts_with(char::is_whitespace) {
            // The word is a blank that names a terminal.
            if end - start == 1 {
                self.first_bytes.0[usize::from(bytes[start])] = token;
            }
        } else if let Some(&blank) = bytes.get(end).filter(|byte| byte.is_ascii())
            && self.bytes_used() + (end - start) * ROW * size_of::<Entry>() <= MOST_BYTES
        {
            let mut row = None;
            for &byte in &bytes[start..end] {
                row = Some(self.row_after(row, byte));
            }
            *self.cell(row, blank) = token;
        }
    }

    /// The entry for `byte` in a row, or in the first-byte table.
    fn cell(&mut self, row: Option<usize>, byte: u8) -> &mut Entry {
        match row {
            Some(row) => &mut self.entries[row + usize::from(byte)],
            None => &mut self.first_bytes.0[usize::from(byte)],
        }
    }

    fn row_after(&mut self, row: Option<usize>, byte: u8) -> usize {
        if *self.cell(row, byte) == Entry::NOT_BUILT {
            *self.cell(row, byte) = Entry::transition(self.entries.len());
            self.entries.extend([Entry::NOT_BUILT; ROW]);
        }
        self.cell(row, byte).row()
    }
}
