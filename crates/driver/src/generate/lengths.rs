//! The lengths that each phrase can have, found from the shortest sentences upwards.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::language::{Language, PhraseId, length::add};

/// Lengths come in order of *slack*, their excess over the phrase's shortest. A part never has more
/// slack than its whole, so all that a sentence needs is known once its own slack is reached. Gaps
/// cost nothing, and for a finite language the agenda runs out.
pub(super) struct Lengths<'a> {
    language: &'a Language,
    root: PhraseId,
    /// For each phrase, ascending.
    known: Vec<Vec<u32>>,
    /// For each phrase, the owner of each production that holds it, and the other part.
    users: Vec<Vec<(PhraseId, PhraseId)>>,
    agenda: BinaryHeap<Reverse<(u32, PhraseId)>>,
    offered: FxHashSet<(u32, PhraseId)>,
    reported: usize,
}

impl<'a> Lengths<'a> {
    pub(super) fn new(language: &'a Language, root: PhraseId) -> Self {
        let count = language.phrases().len();
        let mut lengths = Self {
            language,
            root,
            known: vec![Vec::new(); count],
            users: vec![Vec::new(); count],
            agenda: BinaryHeap::new(),
            offered: FxHashSet::default(),
            reported: 0,
        };
        let mut pending = vec![root];
        while let Some(phrase) = pending.pop() {
            if lengths.offer(phrase, language.phrase(phrase).shortest) {
                for production in &language.phrase(phrase).productions {
                    let [left, right] = production.parts;
                    lengths.users[left.index()].push((phrase, right));
                    lengths.users[right.index()].push((phrase, left));
                    pending.extend([left, right]);
                }
            }
        }
        lengths
    }

    fn offer(&mut self, phrase: PhraseId, length: u32) -> bool {
        let entry = (length - self.language.phrase(phrase).shortest, phrase);
        let is_new = self.offered.insert(entry);
        if is_new {
            self.agenda.push(Reverse(entry));
        }
        is_new
    }

    /// The next length that a sentence has.
    pub(super) fn advance(&mut self) -> Option<u32> {
        while self.known[self.root.index()].len() == self.reported {
            let &Reverse((slack, _)) = self.agenda.peek()?;
            while let Some(&Reverse((next, phrase))) = self.agenda.peek()
                && next == slack
            {
                self.agenda.pop();
                self.record(phrase, self.language.phrase(phrase).shortest + slack);
            }
        }
        self.reported += 1;
        Some(self.known[self.root.index()][self.reported - 1])
    }

    fn record(&mut self, phrase: PhraseId, length: u32) {
        self.known[phrase.index()].push(length);
        for user in 0..self.users[phrase.index()].len() {
            let (owner, other) = self.users[phrase.index()][user];
            for index in 0..self.known[other.index()].len() {
                self.offer(owner, add(length, self.known[other.index()][index]));
            }
        }
    }

    /// The lengths of the left part in each way for two parts to make up `total`.
    pub(super) fn splits(&self, parts: [PhraseId; 2], total: u32) -> impl Iterator<Item = u32> {
        let [left, right] = parts.map(|part| &self.known[part.index()]);
        let by_left = left.len() <= right.len();
        let (few, many) = if by_left {
            (left, right)
        } else {
            (right, left)
        };
        few.iter()
            .take_while(move |&&length| length <= total)
            .filter(move |&&length| many.binary_search(&(total - length)).is_ok())
            .map(move |&length| if by_left { length } else { total - length })
    }
}
