//! Short sentences that use chosen rules, after Purdom (1972).

use std::cmp::Reverse;

use forkline_table::{RuleId, TerminalId};
use rustc_hash::FxHashSet;

use super::{Generator, Sentence};
use crate::Error;
use crate::language::length::{NEVER, add};
use crate::language::{Language, Paths, PhraseId, Production, shortest_paths};

/// The result of [`Generator::cover`].
#[derive(Clone, Debug)]
pub struct Cover {
    sentences: Vec<Sentence>,
    missed: Vec<RuleId>,
}

impl Cover {
    /// The sentences, shortest first.
    pub fn sentences(&self) -> &[Sentence] {
        &self.sentences
    }

    /// The useful rules that none of them uses, because precedence or the lexer stands in the way.
    pub fn missed(&self) -> &[RuleId] {
        &self.missed
    }
}

pub(super) fn cover(generator: &Generator<'_>) -> Result<Cover, Error> {
    /// How much longer than it must be a sentence may get, to take in other rules.
    const SPARE: u32 = 24;
    const USES_TRIED: usize = 8;
    const ROUNDS: usize = 8;
    const BYTES_A_TOKEN: u64 = 64;
    let mut generator = generator.clone();
    let mut speller = generator.speller.clone();
    let (mut covered, mut sentences) = (FxHashSet::default(), Vec::new());
    for _ in 0..ROUNDS {
        let contexts = Contexts::new(&generator.language, generator.root);
        let mut misread = Vec::new();
        for uses in contexts.uses() {
            let plain = uses.iter().take(USES_TRIED).map(|one| (one, 0));
            for (wanted, spare) in [(&uses[0], SPARE)].into_iter().chain(plain) {
                if covered.contains(&wanted.rule) {
                    break;
                }
                generator.check_length(wanted.length, BYTES_A_TOKEN)?;
                let (terminals, rules) = contexts.sentence(wanted, &covered, spare);
                match generator.spell(&mut speller, &terminals, None)? {
                    Ok(sentence) => {
                        covered.extend(rules);
                        sentences.push(sentence);
                    }
                    Err(fault) => misread.extend(fault.pairs),
                }
            }
        }
        if !generator.avoid(misread)? {
            break;
        }
    }
    sentences.sort_by_cached_key(|one| (one.tokens.len(), one.terminals().collect::<Vec<_>>()));
    sentences.dedup();
    let table = generator.parser.table();
    let is_missed = |rule: &RuleId| table.analysis().is_useful(*rule) && !covered.contains(rule);
    let missed = table.grammar().rules().skip(1).filter(is_missed).collect();
    Ok(Cover { sentences, missed })
}

/// A production, and the length of the shortest sentence that uses it.
#[derive(Clone, Copy)]
struct Use {
    length: u32,
    rule: RuleId,
    owner: PhraseId,
    production: Production,
}

/// The shortest way from the root down to each phrase.
struct Contexts<'a> {
    language: &'a Language,
    /// The fewest terminals around each phrase. An edge's label is the phrase above, its
    /// production, and which part of that leads here.
    paths: Paths<PhraseId, (PhraseId, Production, usize)>,
}

impl<'a> Contexts<'a> {
    fn new(language: &'a Language, root: PhraseId) -> Self {
        let paths = shortest_paths(root, |owner| {
            let productions = language.phrase(owner).productions.iter();
            productions.flat_map(move |&production| {
                [0, 1].map(|side| {
                    let beside = language.phrase(production.parts[1 - side]).shortest;
                    (production.parts[side], beside, (owner, production, side))
                })
            })
        });
        Self { language, paths }
    }

    /// For each rule that some sentence uses, its uses from the shortest on. The rules that lie
    /// deepest come first, since the way to them uses others.
    fn uses(&self) -> Vec<Vec<Use>> {
        let mut uses = Vec::new();
        for (index, phrase) in self.language.phrases().iter().enumerate() {
            let owner = PhraseId::new(index);
            let around = self.paths.get(&owner).map_or(NEVER, |path| path.0);
            for &production in &phrase.productions {
                let length = add(around, self.language.shortest(&production));
                uses.extend(production.rule.filter(|_| length != NEVER).map(|rule| Use {
                    length,
                    rule,
                    owner,
                    production,
                }));
            }
        }
        uses.sort_by_key(|one| (one.rule, one.length));
        let by_rule = uses.chunk_by(|a, b| a.rule == b.rule);
        let mut by_rule: Vec<Vec<Use>> = by_rule.map(<[Use]>::to_vec).collect();
        by_rule.sort_by_key(|uses| Reverse(uses[0].length));
        by_rule
    }

    /// A sentence with this use, and the rules in its tree. It spends up to `spare` more terminals
    /// on other rules that are not `covered`.
    fn sentence(
        &self,
        wanted: &Use,
        covered: &FxHashSet<RuleId>,
        mut spare: u32,
    ) -> (Vec<TerminalId>, FxHashSet<RuleId>) {
        let mut rules = FxHashSet::from_iter([wanted.rule]);
        let (mut before, mut after) = (Vec::new(), Vec::new());
        let mut inner = wanted.owner;
        while let Some((owner, production, side)) = self.paths[&inner].1 {
            rules.extend(production.rule);
            let beside = if side == 0 { &mut after } else { &mut before };
            beside.push(production.parts[1 - side]);
            inner = owner;
        }
        let [left, right] = wanted.production.parts;
        let mut pending = after;
        pending.reverse();
        pending.extend([right, left]);
        pending.extend(before);

        let mut sentence = Vec::new();
        // The tree of an empty yield can be exponentially large, and once is enough to see its rules.
        let mut seen_empty = FxHashSet::default();
        while let Some(id) = pending.pop() {
            let phrase = self.language.phrase(id);
            sentence.extend(phrase.terminal);
            let extra = |production| self.language.shortest(production) - phrase.shortest;
            let fresh = phrase.productions.iter().find(|&production| {
                let is_new = |rule| !covered.contains(&rule) && !rules.contains(&rule);
                production.rule.is_some_and(is_new) && extra(production) <= spare
            });
            if fresh.is_none() && phrase.shortest == 0 && !seen_empty.insert(id) {
                continue;
            }
            if let Some(production) = fresh.or(phrase.productions.first()) {
                spare -= extra(production);
                rules.extend(production.rule);
                pending.extend(production.parts.iter().rev());
            }
        }
        (sentence, rules)
    }
}
