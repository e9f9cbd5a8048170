//! The answers, straight from their definitions. It reads the rules and uses nothing else of the product.

use std::collections::{BTreeMap, BTreeSet};

use forkline::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};

/// A symbol over the tokens from one place up to another.
pub(crate) type Stretch = (Symbol, usize, usize);

/// What a grammar makes of one input.
pub(crate) struct Oracle<'a> {
    grammar: &'a Grammar,
    input: &'a [TerminalId],
    /// For a nonterminal and a start, a bit for each place where it can end.
    ends: Vec<Vec<u64>>,
}

impl<'a> Oracle<'a> {
    pub(crate) fn new(grammar: &'a Grammar, input: &'a [TerminalId]) -> Self {
        Self::solve(grammar, input, false)
    }

    /// With `is_open`, any terminals may follow the input, and all places past it count as its end.
    fn solve(grammar: &'a Grammar, input: &'a [TerminalId], is_open: bool) -> Self {
        let places = 0..=input.len();
        let mut ends = vec![vec![0u64; input.len() + 1]; grammar.nonterminals().len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for rule in grammar.rules().map(|rule| grammar.rule(rule)) {
                for start in places.clone() {
                    let pass = |reached: u64, &symbol: &Symbol| {
                        let from = |place: usize| match symbol {
                            Symbol::Nonterminal(id) => ends[id.index()][place],
                            _ if place == input.len() => u64::from(is_open) << place,
                            Symbol::Terminal(id) => u64::from(input[place] == id) << (place + 1),
                        };
                        let reached = places.clone().filter(|place| reached >> place & 1 == 1);
                        reached.fold(0, |all, place| all | from(place))
                    };
                    let reached = rule.rhs().iter().fold(1 << start, pass);
                    let known = &mut ends[rule.lhs().index()][start];
                    has_changed |= reached & !*known != 0;
                    *known |= reached;
                }
            }
        }
        Self {
            grammar,
            input,
            ends,
        }
    }

    pub(crate) fn root(&self) -> Stretch {
        (self.grammar.start().into(), 0, self.input.len())
    }

    pub(crate) fn accepts(&self) -> bool {
        self.derives(self.root())
    }

    fn derives(&self, (symbol, start, end): Stretch) -> bool {
        match symbol {
            Symbol::Terminal(id) => end == start + 1 && self.input[start] == id,
            Symbol::Nonterminal(id) => self.ends[id.index()][start] >> end & 1 == 1,
        }
    }

    /// The place of the first token that no sentence has there, and the terminals that some do.
    pub(crate) fn rejection(&self) -> Option<(usize, Vec<TerminalId>)> {
        if self.accepts() {
            return None;
        }
        let is_prefix = |word: &[TerminalId]| Oracle::solve(self.grammar, word, true).accepts();
        let fits = |&place: &usize| is_prefix(&self.input[..=place]);
        let place = (0..self.input.len()).take_while(fits).count();
        let before = &self.input[..place];
        let may_follow = |&terminal: &TerminalId| match terminal {
            TerminalId::END => Oracle::new(self.grammar, before).accepts(),
            _ => is_prefix(&[before, &[terminal]].concat()),
        };
        Some((place, self.grammar.terminals().filter(may_follow).collect()))
    }

    /// The ways to derive a stretch one level deep, by rule and then by split.
    pub(crate) fn alternatives(
        &self,
        (symbol, start, end): Stretch,
    ) -> Vec<(RuleId, Vec<Stretch>)> {
        let Symbol::Nonterminal(nonterminal) = symbol else {
            return Vec::new();
        };
        let of_rule = |&rule: &RuleId| {
            let splits = self.splits(self.grammar.rule(rule).rhs(), start, end);
            splits.into_iter().map(move |split| (rule, split))
        };
        let rules = self.grammar.nonterminal(nonterminal).rules();
        rules.iter().flat_map(of_rule).collect()
    }

    fn splits(&self, symbols: &[Symbol], start: usize, end: usize) -> Vec<Vec<Stretch>> {
        let Some((&first, rest)) = symbols.split_first() else {
            return vec![Vec::new(); usize::from(start == end)];
        };
        let mut splits = Vec::new();
        for middle in (start..=end).filter(|&middle| self.derives((first, start, middle))) {
            for tail in self.splits(rest, middle, end) {
                splits.push([vec![(first, start, middle)], tail].concat());
            }
        }
        splits
    }

    /// The stretches that are proper descendants of this one in some tree.
    pub(crate) fn below(&self, stretch: Stretch) -> BTreeSet<Stretch> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![stretch]);
        while let Some(stretch) = pending.pop() {
            let children = self.alternatives(stretch).into_iter().flat_map(|way| way.1);
            pending.extend(children.filter(|&child| found.insert(child)));
        }
        found
    }

    /// The number of derivations; `None` if there is no end to them.
    pub(crate) fn count(&self) -> Option<u128> {
        self.count_of(self.root(), &mut BTreeMap::new())
    }

    /// A stretch that is being counted is known as `None`, which is the answer if it is met again.
    fn count_of(
        &self,
        stretch: Stretch,
        known: &mut BTreeMap<Stretch, Option<u128>>,
    ) -> Option<u128> {
        if let Symbol::Terminal(_) = stretch.0 {
            return Some(1);
        } else if let Some(&count) = known.get(&stretch) {
            return count;
        }
        known.insert(stretch, None);
        let mut sum = 0;
        for (_, children) in self.alternatives(stretch) {
            let counts = children
                .into_iter()
                .map(|child| self.count_of(child, known));
            sum += counts.product::<Option<u128>>()?;
        }
        known.insert(stretch, Some(sum));
        Some(sum)
    }

    /// The rightmost derivations in the listing's order, where a stretch may repeat `unroll` times
    /// on a path. `None` if they are too many for brute force.
    pub(crate) fn derivations(&self, unroll: usize) -> Option<Vec<Vec<usize>>> {
        self.derivations_of(self.root(), unroll, &mut Vec::new(), &mut 1500)
    }

    fn derivations_of(
        &self,
        stretch: Stretch,
        unroll: usize,
        path: &mut Vec<Stretch>,
        fuel: &mut usize,
    ) -> Option<Vec<Vec<usize>>> {
        if let Symbol::Terminal(_) = stretch.0 {
            return Some(vec![Vec::new()]);
        } else if path.iter().filter(|&&above| above == stretch).count() > unroll {
            return Some(Vec::new());
        }
        path.push(stretch);
        let mut all = Vec::new();
        for (rule, children) in self.alternatives(stretch) {
            let mut heads = vec![vec![rule.index()]];
            for &child in children.iter().rev() {
                let tails = self.derivations_of(child, unroll, path, fuel)?;
                *fuel = fuel.checked_sub(1 + heads.len() * tails.len())?;
                let extend = |head: &Vec<usize>| -> Vec<_> {
                    tails
                        .iter()
                        .map(|tail| [&head[..], tail].concat())
                        .collect()
                };
                heads = heads.iter().flat_map(extend).collect();
            }
            all.append(&mut heads);
        }
        path.pop();
        Some(all)
    }
}

/// The sentence that a rightmost derivation ends in, if it is one.
pub(crate) fn replay(grammar: &Grammar, rules: &[usize]) -> Option<Vec<TerminalId>> {
    let mut form = vec![Symbol::from(grammar.start())];
    let nonterminal = |(place, symbol): (usize, &Symbol)| -> Option<(usize, NonterminalId)> {
        match *symbol {
            Symbol::Nonterminal(id) => Some((place, id)),
            Symbol::Terminal(_) => None,
        }
    };
    for rule in rules
        .iter()
        .map(|&number| grammar.rule(RuleId::new(number)))
    {
        let rightmost = form.iter().enumerate().rev().find_map(nonterminal);
        let (place, _) = rightmost.filter(|&(_, id)| id == rule.lhs())?;
        form.splice(place..=place, rule.rhs().iter().copied());
    }
    let terminal = |symbol| match symbol {
        Symbol::Terminal(id) => Some(id),
        Symbol::Nonterminal(_) => None,
    };
    form.into_iter().map(terminal).collect()
}
