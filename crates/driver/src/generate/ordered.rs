//! Every sentence once: by length, and within a length by the numbers of the terminals.
//!
//! This walks the trie of the sentences of one length, with an Earley set at each depth. A
//! prediction fixes where its phrase will end, and is made only if the phrase can have that length,
//! so no path of the trie is a dead end, and ambiguity and loops cost nothing.

use forkline_table::TerminalId;
use rustc_hash::FxHashMap;

use super::lengths::Lengths;
use crate::language::{Language, PhraseId};

/// A phrase predicted over a stretch that is not empty.
struct Goal {
    end: u32,
    /// The goals that it is a part of, each with the part that is then still to come.
    wholes: Vec<(usize, PhraseId)>,
    /// The last [`Ordered::reads`] that completed it.
    completed: u64,
}

/// One depth of the trie.
struct Level {
    first_goal: usize,
    /// The terminals not yet tried here, with their goals; the least is last.
    choices: Vec<(TerminalId, usize)>,
}

pub(crate) struct Ordered<'a> {
    language: &'a Language,
    root: PhraseId,
    lengths: Lengths<'a>,
    length: u32,
    goals: Vec<Goal>,
    levels: Vec<Level>,
    sentence: Vec<TerminalId>,
    reads: u64,
}

/// A phrase, where it ends, and the whole that it serves with the part that comes after it.
type Prediction = (PhraseId, u32, Option<(usize, PhraseId)>);

impl<'a> Ordered<'a> {
    pub(crate) fn new(language: &'a Language, root: PhraseId) -> Self {
        Self {
            language,
            root,
            lengths: Lengths::new(language, root),
            length: 0,
            goals: Vec::new(),
            levels: Vec::new(),
            sentence: Vec::new(),
            reads: 0,
        }
    }

    /// The length of the next sentence, if there is one. A length is skipped if none of its
    /// sentences is taken.
    pub(crate) fn next_length(&mut self) -> Option<u32> {
        while let Some(level) = self.levels.pop_if(|level| level.choices.is_empty()) {
            self.goals.truncate(level.first_goal);
        }
        if self.levels.is_empty() {
            self.length = self.lengths.advance()?;
        }
        Some(self.length)
    }

    /// The next sentence. [`Self::next_length`] must have announced it.
    pub(crate) fn sentence(&mut self) -> &[TerminalId] {
        if self.levels.is_empty() && self.length > 0 {
            self.predict(0, vec![(self.root, self.length, None)]);
        }
        self.sentence.truncate(self.levels.len().saturating_sub(1));
        while let Some((terminal, goal)) = (self.levels.last_mut()).and_then(|l| l.choices.pop()) {
            self.sentence.push(terminal);
            let position = self.sentence.len() as u32;
            if position == self.length {
                break;
            }
            let predictions = self.complete(goal, position);
            self.predict(position, predictions);
        }
        &self.sentence
    }

    fn complete(&mut self, terminal: usize, position: u32) -> Vec<Prediction> {
        self.reads += 1;
        let mut predictions = Vec::new();
        let mut done = vec![terminal];
        while let Some(goal) = done.pop() {
            if std::mem::replace(&mut self.goals[goal].completed, self.reads) == self.reads {
                continue;
            }
            for &(whole, rest) in &self.goals[goal].wholes {
                match self.goals[whole].end {
                    end if end == position => done.push(whole),
                    end => predictions.push((rest, end, Some((whole, PhraseId::EMPTY)))),
                }
            }
        }
        predictions
    }

    fn predict(&mut self, position: u32, mut predictions: Vec<Prediction>) {
        let mut level = Level {
            first_goal: self.goals.len(),
            choices: Vec::new(),
        };
        let mut known = FxHashMap::default();
        while let Some((phrase, end, whole)) = predictions.pop() {
            let goal = *known.entry((phrase, end)).or_insert_with(|| {
                let goal = self.goals.len();
                self.goals.push(Goal {
                    end,
                    wholes: Vec::new(),
                    completed: 0,
                });
                let phrase = self.language.phrase(phrase);
                (level.choices).extend(phrase.terminal.map(|terminal| (terminal, goal)));
                for production in &phrase.productions {
                    let [left, right] = production.parts;
                    for split in self.lengths.splits(production.parts, end - position) {
                        predictions.push(match split {
                            0 => (right, end, Some((goal, PhraseId::EMPTY))),
                            _ => (left, position + split, Some((goal, right))),
                        });
                    }
                }
                goal
            });
            self.goals[goal].wholes.extend(whole);
        }
        level.choices.sort_unstable_by(|a, b| b.cmp(a));
        self.levels.push(level);
    }
}
