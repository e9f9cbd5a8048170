//! The characters, cut into ranges that no terminal tells apart.

use forkline_table::TerminalId;
use regex_syntax::hir::ClassUnicode;

use crate::scanner::Spelling;

/// Each state has a cell for each letter, so with more the cache would hold too few states.
const MOST_LETTERS: usize = 1024;

/// A range of characters or the end of the input, by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Letter(u16);

impl Letter {
    pub(super) const END: Self = Self(0);

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Debug)]
pub(super) struct Alphabet {
    /// The first code point of each letter after `END`, ascending.
    starts: Vec<u32>,
    ascii: [Letter; 128],
    /// For each terminal, what each of its characters may be.
    spellings: Vec<Vec<ClassUnicode>>,
    /// For each letter, the terminals that can start with it.
    starting: Vec<Vec<TerminalId>>,
}

impl Alphabet {
    /// `None` if it would have too many letters.
    pub(super) fn new(terminals: usize, spellings: &[Spelling]) -> Option<Self> {
        let classes = spellings.iter().flat_map(|it| &it.characters);
        let ranges = classes.flat_map(ClassUnicode::ranges);
        let bounds = ranges.flat_map(|it| [u32::from(it.start()), u32::from(it.end()) + 1]);
        let mut starts: Vec<u32> = bounds.chain([0]).collect();
        starts.sort_unstable();
        starts.dedup();
        if starts.len() >= MOST_LETTERS {
            return None;
        }
        let mut this = Self {
            ascii: std::array::from_fn(|code| search(&starts, code as u32)),
            spellings: vec![Vec::new(); terminals],
            starting: vec![Vec::new(); starts.len() + 1],
            starts,
        };
        this.starting[Letter::END.index()].push(TerminalId::END);
        for spelling in spellings {
            for range in spelling.characters[0].ranges() {
                let [first, last] = [range.start(), range.end()].map(|it| this.letter(it).index());
                for terminals in &mut this.starting[first..=last] {
                    terminals.push(spelling.terminal);
                }
            }
            this.spellings[spelling.terminal.index()] = spelling.characters.clone();
        }
        Some(this)
    }

    pub(super) fn len(&self) -> usize {
        self.starting.len()
    }

    #[inline(always)]
    pub(super) fn letter(&self, character: char) -> Letter {
        match self.ascii.get(character as usize) {
            Some(&letter) => letter,
            None => search(&self.starts, character.into()),
        }
    }

    pub(super) fn terminals_starting_with(&self, letter: Letter) -> &[TerminalId] {
        &self.starting[letter.index()]
    }

    /// The number of characters in a token.
    pub(super) fn length(&self, terminal: TerminalId) -> u8 {
        self.spellings[terminal.index()].len() as u8
    }

    /// The number of characters in the longest token.
    pub(super) fn greatest_length(&self) -> u8 {
        self.spellings.iter().map(Vec::len).max().unwrap_or(0) as u8
    }

    /// Whether a token can have this letter after `read` others.
    pub(super) fn continues(&self, terminal: TerminalId, read: u8, letter: Letter) -> bool {
        let ranges = self.spellings[terminal.index()][usize::from(read)].ranges();
        let mut letters = ranges
            .iter()
            .map(|it| self.letter(it.start()).0..=self.letter(it.end()).0);
        letters.any(|range| range.contains(&letter.0))
    }
}

fn search(starts: &[u32], code: u32) -> Letter {
    Letter(starts.partition_point(|&start| start <= code) as u16)
}
