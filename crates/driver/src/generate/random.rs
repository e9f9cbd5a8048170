//! Random sentences near a length.
//!
//! Each phrase gets a target length. It picks among the productions that can come nearest, and cuts
//! its target at random between the two parts. What a part misses by is carried to those after it.

use forkline_table::TerminalId;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::dice::Dice;
use crate::language::length::{HUGE, add};
use crate::language::{Language, PhraseId, Production};

/// Draws one sentence.
pub(super) struct Random<'a> {
    pub(super) language: &'a Language,
    pub(super) root: PhraseId,
    /// The result of [`longest_yields`].
    pub(super) longest: &'a [u32],
}

impl Random<'_> {
    /// `length`, brought within the lengths that sentences have.
    pub(super) fn nearest(&self, length: u32) -> u32 {
        let shortest = self.language.phrase(self.root).shortest;
        length.clamp(shortest, self.longest[self.root.index()])
    }

    /// The nearest of a few tries, since a phrase may lack lengths between its shortest and longest.
    pub(super) fn sentence(&self, length: u32, dice: &mut Dice) -> Vec<TerminalId> {
        const TRIES: usize = 8;
        let miss = |sentence: &[TerminalId]| sentence.len().abs_diff(length as usize);
        let mut best = self.expand(length, dice);
        for _ in 1..TRIES {
            if miss(&best) <= 1 + length as usize / 20 {
                break;
            }
            let next = self.expand(length, dice);
            best = std::cmp::min_by_key(best, next, |sentence| miss(sentence));
        }
        best
    }

    fn expand(&self, length: u32, dice: &mut Dice) -> Vec<TerminalId> {
        let mut sentence = Vec::with_capacity(length as usize);
        let mut pending = vec![(self.root, length)];
        let mut carry = 0i64;
        // Loops can go round for ever without a terminal; shortest trees cannot.
        let patience = 4 * (self.language.phrases().len() + length as usize);
        let mut idle = 0;
        while let Some((id, share)) = pending.pop() {
            let phrase = self.language.phrase(id);
            let wanted = i64::from(share) + carry;
            let target = wanted.clamp(phrase.shortest.into(), self.longest[id.index()].into());
            carry = wanted - target;
            if let Some(terminal) = phrase.terminal {
                sentence.push(terminal);
                idle = 0;
            } else if target > 0 {
                idle += 1;
                let (productions, aim) = (&phrase.productions, target as u32);
                let (production, aim) = if idle > patience {
                    (&productions[0], 0)
                } else {
                    (self.choose(productions, aim, dice), aim)
                };
                let [left, right] = self.share(production, aim, dice);
                carry += target - i64::from(left) - i64::from(right);
                if production.parts[1] != PhraseId::EMPTY {
                    pending.push((production.parts[1], right));
                }
                pending.push((production.parts[0], left));
            }
        }
        sentence
    }

    fn range(&self, production: &Production) -> (u32, u32) {
        let [left, right] = production.parts.map(|part| self.longest[part.index()]);
        (self.language.shortest(production), add(left, right))
    }

    fn choose<'a>(
        &self,
        productions: &'a [Production],
        target: u32,
        dice: &mut Dice,
    ) -> &'a Production {
        /// A lexicon has thousands of productions that all fit: guess before looking at each.
        const GUESSES: usize = 3;
        if let [only] = productions {
            return only;
        }
        let miss = |production: &Production| {
            let (shortest, longest) = self.range(production);
            target.abs_diff(target.clamp(shortest, longest))
        };
        for _ in 0..GUESSES {
            let guess = dice.pick(productions);
            if miss(guess) == 0 {
                return guess;
            }
        }
        let (mut best, mut least, mut ties) = (&productions[0], u32::MAX, 0);
        for production in productions {
            let miss = miss(production);
            if miss < least {
                (least, ties) = (miss, 0);
            }
            if miss == least {
                ties += 1;
                if dice.below(ties) == 0 {
                    best = production;
                }
            }
        }
        best
    }

    /// Cuts `target` between the parts of a production.
    fn share(&self, production: &Production, target: u32, dice: &mut Dice) -> [u32; 2] {
        let (shortest, longest) = self.range(production);
        let total = target.clamp(shortest, longest);
        let element = usize::from(production.spine == Some(0));
        let [own, other] = [element, 1 - element].map(|side| production.parts[side]);
        let least = total.saturating_sub(self.longest[other.index()]);
        let least = least.max(self.language.phrase(own).shortest);
        let most = total - self.language.phrase(other).shortest;
        let most = most.min(self.longest[own.index()]);
        let share = if least >= most {
            least.min(total)
        } else if production.spine.is_some() {
            // As in real text, most elements of a list are small and a few are large.
            let ceiling = (16 << 20) / dice.between(1, 1 << 20);
            dice.between(least, most.min(least + ceiling))
        } else {
            dice.between(least, most)
        };
        let mut shares = [total - share; 2];
        shares[element] = share;
        shares
    }
}

/// For each phrase, the length of its longest yield, or [`HUGE`]. A component of the phrases grows
/// without bound if going round in it can add a terminal.
pub(super) fn longest_yields(language: &Language) -> Vec<u32> {
    let phrases = language.phrases();
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = phrases.iter().map(|_| graph.add_node(())).collect();
    for (phrase, &node) in phrases.iter().zip(&nodes) {
        for part in phrase.productions.iter().flat_map(|p| p.parts) {
            graph.add_edge(node, nodes[part.index()], ());
        }
    }
    // Components come parts first, so a part without a length yet lies in the same one.
    let mut longest: Vec<Option<u32>> = vec![None; phrases.len()];
    for component in kosaraju_scc(&graph) {
        let (mut most, mut doubles) = (0, false);
        for phrase in component.iter().map(|node| &phrases[node.index()]) {
            most = most.max(phrase.terminal.is_some().into());
            for production in &phrase.productions {
                match production.parts.map(|part| longest[part.index()]) {
                    [Some(left), Some(right)] => most = most.max(add(left, right)),
                    [Some(0), None] | [None, Some(0)] => {}
                    [Some(_), None] | [None, Some(_)] => most = HUGE,
                    [None, None] => doubles = true,
                }
            }
        }
        for node in component {
            longest[node.index()] = Some(if doubles && most > 0 { HUGE } else { most });
        }
    }
    longest.into_iter().flatten().collect()
}
