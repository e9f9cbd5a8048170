//! The fast path for input in words: the rows form a trie of the words read so far.

use super::{Entry, ROW, Shortcuts};
use crate::Token;

/// A larger trie would miss the cache, and lose to looking each word up.
const MOST_BYTES: usize = 2 << 20;

impl Shortcuts {
    /// Learns that from `from` on `text` holds blanks and then `word`, as far as they are plain.
    #[inline]
    pub(in crate::scanner) fn learn_word(&mut self, text: &str, from: usize, word: Token) {
        let (start, end) = (word.start as usize, word.end as usize);
        let bytes = text.as_bytes();
        for &blank in bytes[from..start].iter().filter(|byte| byte.is_ascii()) {
            self.leads.0[usize::from(blank)] = Entry(Entry::SKIP | Entry::CONSUMES);
        }
        let token = Entry::token(word.terminal);
        if text[start..].starts_with(char::is_whitespace) {
            if end - start == 1 {
                self.leads.0[usize::from(bytes[start])] = token;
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

    /// The entry for `byte` in a row, or among the leads.
    fn cell(&mut self, row: Option<usize>, byte: u8) -> &mut Entry {
        match row {
            Some(row) => &mut self.entries[row + usize::from(byte)],
            None => &mut self.leads.0[usize::from(byte)],
        }
    }

    fn row_after(&mut self, row: Option<usize>, byte: u8) -> usize {
        if *self.cell(row, byte) == Entry::NOT_BUILT {
            *self.cell(row, byte) = Entry(Entry::MOVE | self.entries.len() as u32);
            self.entries.extend([Entry::NOT_BUILT; ROW]);
        }
        self.cell(row, byte).row()
    }
}
