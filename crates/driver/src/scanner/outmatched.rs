//! Finds terminals that lose to a longer match where their author may not expect it: to one of a lower
//! priority, which Lark's lexers would not let win, or to ignored text.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use forkline_table::{Pattern, TerminalId};
use rustc_hash::FxHashSet;

use super::candidates::Candidates;
use super::dfa::Dfa;
use super::lexer::Lexer;
use super::matchers::{Context, MatcherId, Matchers};

/// The search goes through at most this many states of the DFA for one terminal, and for all.
const STATES_EACH: usize = 300;
const STATES_IN_ALL: usize = 3_000;

/// A terminal that loses to a longer match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outmatched {
    /// The terminal that loses.
    pub terminal: TerminalId,
    /// The other one, which can stand in the same place.
    pub rival: TerminalId,
    /// A text that the rival matches whole, and the terminal only the start of.
    pub text: String,
}

pub(super) fn outmatched(matchers: &Matchers) -> Vec<Outmatched> {
    let (table, grammar) = (&matchers.table, matchers.table.grammar());
    let priority = |id| grammar.terminal(id).priority();
    if matchers.lexer != Lexer::Longest || grammar.terminals().all(|id| priority(id) == 0) {
        return Vec::new();
    }
    let ignored = grammar
        .terminals()
        .filter(|&id| grammar.terminal(id).is_ignored());
    let ignored = Vec::from_iter(ignored);
    let row = |state| Vec::from_iter(table.terminals(state).chain(ignored.iter().copied()));
    let rows = FxHashSet::from_iter(table.states().map(row));
    let mut search = Search {
        matchers,
        dfa: Dfa::default(),
        states_left: STATES_IN_ALL,
    };
    let mut found = Vec::new();
    for terminal in grammar.terminals() {
        if search.states_left == 0 {
            break;
        }
        let beside = rows.iter().filter(|row| row.contains(&terminal)).flatten();
        let lower = beside
            .copied()
            .filter(|&id| priority(id) < priority(terminal));
        let mut running = matchers.of_terminals(lower);
        if !running.is_clear() {
            running |= matchers.of_terminals([terminal].into_iter());
            found.extend(search.shortest(terminal, &running));
        }
    }
    found
}

/// The terminals for running text, which can start with a letter, that can also start as ignored text does.
pub(super) fn outmatched_by_ignored_text(matchers: &Matchers) -> Vec<Outmatched> {
    let grammar = matchers.table.grammar();
    let is_ignored = |&id: &TerminalId| grammar.terminal(id).is_ignored();
    let ignored = matchers.of_terminals(grammar.terminals().filter(is_ignored));
    let mut search = Search {
        matchers,
        dfa: Dfa::default(),
        states_left: STATES_IN_ALL,
    };
    let mut found = Vec::new();
    let is_regex = |id| matches!(grammar.terminal(id).pattern(), Some(Pattern::Regex(_)));
    for terminal in grammar
        .terminals()
        .filter(|id| !is_ignored(id) && is_regex(*id))
    {
        let own = matchers.of_terminals([terminal].into_iter());
        let first = search.dfa.first_bytes(matchers, &own);
        if first.ones().any(|byte| (byte as u8).is_ascii_alphabetic()) {
            let outmatched = search.shortest(terminal, &(&own | &ignored));
            found.extend(outmatched.or_else(|| opens_ignored_rule(matchers, terminal, &own)));
        }
    }
    found
}

/// A literal that starts an ignored rule, and that `terminal` matches too.
fn opens_ignored_rule(
    matchers: &Matchers,
    terminal: TerminalId,
    own: &FixedBitSet,
) -> Option<Outmatched> {
    let grammar = matchers.table.grammar();
    let mut skips = matchers
        .skips
        .ones()
        .map(|id| &matchers[MatcherId::new(id)]);
    skips.find_map(|skip| {
        skip.lookaround.as_ref()?.rule()?.first().find_map(|first| {
            let Some(Pattern::Literal(text)) = grammar.terminal(first).pattern() else {
                return None;
            };
            let ends = Candidates::default().ends_in(matchers, own, text).ok()?;
            (!ends.is_empty()).then(|| Outmatched {
                terminal,
                rival: skip.owner,
                text: text.clone(),
            })
        })
    })
}

struct Search<'m> {
    matchers: &'m Matchers,
    dfa: Dfa,
    states_left: usize,
}

impl Search<'_> {
    /// Goes through the DFA breadth first, on ASCII texts, to where another matcher outlasts `terminal`.
    fn shortest(&mut self, terminal: TerminalId, running: &FixedBitSet) -> Option<Outmatched> {
        let matchers = self.matchers;
        let start = self.dfa.start(matchers, running, &[], Context::Plain);
        let is_its = |id| matchers[id].owner == terminal;
        let mut queue = VecDeque::from([(start, false, String::new())]);
        let mut seen = FxHashSet::default();
        for _ in 0..STATES_EACH.min(self.states_left) {
            let (state, has_matched, text) = queue.pop_front()?;
            self.states_left -= 1;
            // Letters come first, since they make the plainest examples.
            for byte in (b'a'..=b'~').chain(b' '..b'a').chain(*b"\t\n") {
                let dfa = &mut self.dfa;
                let next = dfa.next(matchers, state, byte);
                let matches_here = dfa.may_accept(next).any(is_its);
                let is_alive = has_matched || dfa.matchers(next).any(is_its);
                if !is_alive || !seen.insert((next, has_matched)) {
                    continue;
                }
                let text = format!("{text}{}", char::from(byte));
                let is_outlasted =
                    has_matched && !matches_here && dfa.may_accept(next).next().is_some();
                if is_outlasted && let Some(rival) = self.rival(terminal, running, &text) {
                    return Some(Outmatched {
                        terminal,
                        rival,
                        text,
                    });
                }
                queue.push_back((next, has_matched || matches_here, text));
            }
        }
        None
    }

    /// Scans `text` in full, since a DFA state alone does not decide look-around.
    fn rival(&self, terminal: TerminalId, running: &FixedBitSet, text: &str) -> Option<TerminalId> {
        let ends = Candidates::default()
            .ends_in(self.matchers, running, text)
            .ok()?;
        ends.iter()
            .find(|&&(id, end)| id == terminal && end < text.len())?;
        let whole = ends.iter().filter(|&&(_, end)| end == text.len());
        whole.map(|&(id, _)| id).min()
    }
}
