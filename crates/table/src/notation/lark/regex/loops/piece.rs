//! A part of a regex, with the ways through it sorted into those that read and those that do not.

use std::fmt;

/// Rewriting copies parts of a loop's body. A loop that would outgrow this stays as it is.
const MOST_BYTES: usize = 16 << 10;
/// Joining two pieces multiplies their ways.
const MOST_WAYS: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Repetition {
    pub(super) min: u64,
    pub(super) max: Option<u64>,
    pub(super) is_lazy: bool,
}

impl fmt::Display for Repetition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.min, self.max) {
            (0, Some(1)) => f.write_str("?"),
            (0, None) => f.write_str("*"),
            (1, None) => f.write_str("+"),
            (min, None) => write!(f, "{{{min},}}"),
            (min, Some(max)) if min == max => write!(f, "{{{min}}}"),
            (min, Some(max)) => write!(f, "{{{min},{max}}}"),
        }?;
        f.write_str(if self.is_lazy { "?" } else { "" })
    }
}

/// Some of the ways through a piece, as a regex without a bare `|`.
#[derive(Clone)]
struct Way {
    regex: String,
    /// If not, the regex is only assertions, or nothing at all.
    reads: bool,
}

impl Way {
    fn is_free(&self) -> bool {
        self.regex.is_empty()
    }
}

#[derive(Clone)]
enum Ways {
    AllRead,
    /// In order of preference. No two neighbours both read.
    Listed(Vec<Way>),
    /// It may match nothing, but cannot be taken apart.
    Unknown,
}

#[derive(Clone)]
pub(super) struct Piece {
    pub(super) regex: String,
    ways: Ways,
}

impl Piece {
    pub(super) fn reading(regex: String) -> Self {
        let ways = Ways::AllRead;
        Self { regex, ways }
    }

    pub(super) fn assertion(regex: &str) -> Self {
        let (regex, reads) = (regex.to_owned(), false);
        Self::listed(regex.clone(), Some(vec![Way { regex, reads }]))
    }

    pub(super) fn opaque(regex: String) -> Self {
        let ways = Ways::Unknown;
        Self { regex, ways }
    }

    fn listed(regex: String, ways: Option<Vec<Way>>) -> Self {
        let Some(ways) = ways.filter(|ways| fits(ways)) else {
            return Self::opaque(regex);
        };
        let (mut kept, mut has_free_way) = (Vec::new(), false);
        // After a way that always matches nothing, another empty way can find nothing new.
        for way in ways {
            if way.reads || !has_free_way {
                has_free_way |= way.is_free();
                kept.push(way);
            }
        }
        let runs = kept.chunk_by(|a, b| a.reads && b.reads);
        let ways = Ways::Listed(runs.map(joined).collect());
        Self { regex, ways }
    }

    pub(super) fn can_be_empty(&self) -> bool {
        !matches!(self.ways, Ways::AllRead)
    }

    fn ways(&self) -> Option<Vec<Way>> {
        match &self.ways {
            Ways::AllRead if self.regex.len() <= MOST_BYTES => Some(vec![Way {
                regex: format!("(?:{})", self.regex),
                reads: true,
            }]),
            Ways::Listed(ways) => Some(ways.clone()),
            _ => None,
        }
    }

    pub(super) fn grouped(mut self, opening: &str) -> Self {
        if let Ways::Listed(ways) = &mut self.ways
            && opening != "(?:"
        {
            for way in ways.iter_mut().filter(|way| !way.is_free()) {
                way.regex = format!("{opening}{})", way.regex);
            }
        }
        self.regex = format!("{opening}{})", self.regex);
        self
    }

    /// The result needs a group before anything but another branch can follow it.
    pub(super) fn or(self, other: Self) -> Self {
        if !self.can_be_empty() && !other.can_be_empty() {
            return Self::reading(self.regex + "|" + &other.regex);
        }
        let ways = self.ways().zip(other.ways()).map(|(a, b)| [a, b].concat());
        Self::listed(self.regex + "|" + &other.regex, ways)
    }

    pub(super) fn then(self, next: &Self) -> Self {
        let regex = self.regex + &next.regex;
        let (firsts, seconds) = match (self.ways, &next.ways) {
            (Ways::AllRead, _) | (_, Ways::AllRead) => return Self::reading(regex),
            (Ways::Listed(firsts), Ways::Listed(seconds)) => (firsts, seconds),
            _ => return Self::opaque(regex),
        };
        let mut ways = Vec::new();
        for mut first in firsts {
            if first.reads {
                first.regex += &next.regex;
                ways.push(first);
            } else {
                ways.extend(seconds.iter().map(|second| Way {
                    regex: first.regex.clone() + &second.regex,
                    reads: second.reads,
                }));
            }
        }
        Self::listed(regex, Some(ways))
    }

    /// The repetition of an atom.
    pub(super) fn repeated(self, repetition: Repetition) -> Self {
        let Repetition { min, max, is_lazy } = repetition;
        let as_written = format!("{}{repetition}", self.regex);
        let ways = match &self.ways {
            Ways::AllRead if min > 0 => return Self::reading(as_written),
            Ways::AllRead if max == Some(0) => return Self::assertion(""),
            Ways::AllRead => {
                let min = 1;
                let regex = format!("{}{}", self.regex, Repetition { min, ..repetition });
                return Self::optional(as_written, vec![Way { regex, reads: true }], is_lazy);
            }
            Ways::Listed(ways) if (min, max) == (0, Some(1)) => {
                return Self::optional(as_written, ways.clone(), is_lazy);
            }
            Ways::Listed(ways) => ways,
            Ways::Unknown => return Self::opaque(as_written),
        };
        let rounds = max.map(|max| max - min);
        let Some(further) = optional_rounds(ways, rounds, is_lazy) else {
            return self.backtracked(repetition);
        };
        let whole = self.required_rounds(min).then(&further);
        if whole.regex.len() > MOST_BYTES {
            return Self::opaque(as_written);
        }
        whole
    }

    fn optional(regex: String, mut ways: Vec<Way>, is_lazy: bool) -> Self {
        let skip = Way {
            regex: String::new(),
            reads: false,
        };
        ways.insert(if is_lazy { 0 } else { ways.len() }, skip);
        Self::listed(regex, Some(ways))
    }

    /// Python goes on after an empty round while the least count is not reached.
    fn required_rounds(&self, count: u64) -> Self {
        let mut whole = Self::assertion("");
        for _ in 0..count {
            whole = whole.then(self);
            if whole.regex.len() > MOST_BYTES {
                whole.ways = Ways::Unknown;
                break;
            }
        }
        if count > 1 {
            whole.regex = format!("{}{{{count}}}", self.regex);
        }
        whole
    }

    /// The repetition of an atom, left to the backtracking engine, whose loops without a greatest
    /// count end as Python's do. The empty look-behind keeps it from handing them to an automaton.
    pub(super) fn backtracked(self, repetition: Repetition) -> Self {
        let regex = match repetition.max {
            None if self.can_be_empty() => format!("(?:{}(?<=)){repetition}", self.regex),
            _ => format!("{}{repetition}", self.regex),
        };
        if self.can_be_empty() || repetition.min == 0 {
            return Self::opaque(regex);
        }
        Self::reading(regex)
    }
}

/// Up to `max` rounds through `ways`, of which an empty one is the last.
fn optional_rounds(ways: &[Way], max: Option<u64>, is_lazy: bool) -> Option<Piece> {
    let rounds = |body: &str, is_lazy| {
        let repetition = Repetition {
            min: 0,
            max,
            is_lazy,
        };
        Piece::reading(format!("(?:{body})")).repeated(repetition)
    };
    // An empty round only leaves the loop. A lazy loop has tried that, and a greedy one will last.
    let end = ways.iter().rposition(|way| way.reads).map_or(0, |i| i + 1);
    let mut ways = ways[..end].to_vec();
    ways.retain(|way| way.reads || !is_lazy);
    match &ways[..] {
        [] => Some(Piece::assertion("")),
        all if all.iter().all(|way| way.reads) => Some(rounds(&joined(all).regex, is_lazy)),
        [exit, late] if exit.is_free() => Some(rounds(&late.regex, true)),
        // `(?:a||b)*` is `a*(?:ba*)*?`.
        [early, exit, late] if early.reads && exit.is_free() && max.is_none() => {
            let early = rounds(&early.regex, false);
            let late = rounds(&format!("{}{}", late.regex, early.regex), true);
            Some(early.then(&late))
        }
        _ => unrolled(&ways, max?),
    }
}

/// `count` greedy rounds, each spelt out inside the ways that read in the round before.
fn unrolled(ways: &[Way], count: u64) -> Option<Piece> {
    let mut rest = Piece::assertion("");
    for _ in 0..count {
        let mut round = ways.to_vec();
        for way in round.iter_mut().filter(|way| way.reads) {
            way.regex += &rest.regex;
        }
        let regex = format!("(?:{})?", branches(&round));
        if regex.len() > MOST_BYTES {
            return None;
        }
        rest = Piece::optional(regex, round, false);
    }
    Some(rest)
}

fn fits(ways: &[Way]) -> bool {
    ways.len() <= MOST_WAYS && ways.iter().map(|way| way.regex.len()).sum::<usize>() <= MOST_BYTES
}

fn branches(ways: &[Way]) -> String {
    let regexes: Vec<&str> = ways.iter().map(|way| way.regex.as_str()).collect();
    regexes.join("|")
}

/// One way for several that all read.
fn joined(ways: &[Way]) -> Way {
    match ways {
        [only] => only.clone(),
        _ => Way {
            regex: format!("(?:{})", branches(ways)),
            reads: true,
        },
    }
}
