//! `A - B` where only `B` is regular: Bar-Hillel's product of A's rules with B's automaton.
//!
//! A nonterminal gets a copy for each pair of states between which its texts lead. Once the automaton
//! has no way on, B cannot match any more, so the original rules serve from there.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::automaton::Automaton;
use super::regex;
use super::symbols::Symbols;
use crate::diagnostic::Origin;
use crate::notation::ebnf::Budget;
use crate::{
    Diagnostic, DiagnosticKind, Draft, Nonterminal, NonterminalId, Pattern, Rule, Symbol,
    TerminalId,
};

pub(super) struct Exception {
    pub(super) whole: NonterminalId,
    pub(super) banned: Automaton,
    /// A helper without rules, which is to derive what is left.
    pub(super) result: NonterminalId,
    pub(super) origin: Origin,
}

/// A state of the automaton, or `None` once it has had no way on.
type State = Option<usize>;
/// A symbol whose text leads from one state to another.
type Step = (Symbol, State, State);

pub(super) fn leaves_nothing(origin: Origin) -> Diagnostic {
    let message = "this matches nothing: an exception takes all of it away";
    Diagnostic::new(DiagnosticKind::Useless, message, origin)
}

/// Gives each exception's result its rules, those within others first.
pub(super) fn add_all(
    mut exceptions: Vec<Exception>,
    symbols: &mut Symbols,
    budget: &mut Budget,
) -> Result<(), Diagnostic> {
    let mut copy_count = 0;
    while let Some(first) = exceptions.first() {
        let mut ready = None;
        for (place, exception) in exceptions.iter().enumerate() {
            spend(budget, symbols.draft.rules.len(), exception)?;
            let [_, reached] = symbols.draft.reached([exception.whole]);
            if !exceptions.iter().any(|it| reached[it.result.index()]) {
                ready = Some(place);
                break;
            }
        }
        let Some(place) = ready else {
            let message = "what stands before `-` leads to an exception that is part of itself";
            let error = Diagnostic::new(DiagnosticKind::Unsupported, message, first.origin.clone());
            return Err(error.with_help("move the exception out of the recursion"));
        };
        let mut product = Product {
            exception: &exceptions.remove(place),
            rules: rules_by_side(&symbols.draft),
            symbols,
            budget,
            ends: BTreeMap::new(),
            terminal_steps: FxHashMap::default(),
        };
        product.find_ends()?;
        product.add_rules(&mut copy_count)?;
    }
    Ok(())
}

fn spend(budget: &mut Budget, size: usize, exception: &Exception) -> Result<(), Diagnostic> {
    (budget.spend(size)).map_err(|error| Diagnostic::over_limit(error, exception.origin.clone()))
}

struct Product<'a> {
    exception: &'a Exception,
    /// For each nonterminal, the indices of its rules.
    rules: Vec<Vec<usize>>,
    symbols: &'a mut Symbols,
    budget: &'a mut Budget,
    /// Where the texts of a nonterminal can lead from a state.
    ends: BTreeMap<(NonterminalId, usize), BTreeSet<State>>,
    terminal_steps: FxHashMap<(TerminalId, usize), Vec<Step>>,
}

impl Product<'_> {
    fn find_ends(&mut self) -> Result<(), Diagnostic> {
        self.ends.insert((self.exception.whole, 0), BTreeSet::new());
        let size = |ends: &BTreeMap<_, BTreeSet<_>>| ends.values().map(|it| it.len() + 1).sum();
        let mut known: usize = 0;
        while std::mem::replace(&mut known, size(&self.ends)) != known {
            for (id, from) in Vec::from_iter(self.ends.keys().copied()) {
                for rule in self.rules[id.index()].clone() {
                    let mut states = BTreeSet::from([Some(from)]);
                    for symbol in self.symbols.draft.rules[rule].rhs.clone() {
                        for state in std::mem::take(&mut states) {
                            states.extend(self.steps(symbol, state)?.iter().map(|step| step.2));
                        }
                    }
                    self.ends.entry((id, from)).or_default().extend(states);
                }
            }
        }
        Ok(())
    }

    fn steps(&mut self, symbol: Symbol, from: State) -> Result<Vec<Step>, Diagnostic> {
        let steps = match (symbol, from) {
            (_, None) => vec![(symbol, None, None)],
            (Symbol::Nonterminal(id), Some(state)) => {
                let ends = self.ends.entry((id, state)).or_default();
                ends.iter().map(|&to| (symbol, from, to)).collect()
            }
            (Symbol::Terminal(id), Some(state)) => {
                if !self.terminal_steps.contains_key(&(id, state)) {
                    let steps = self.split(id, state)?;
                    self.terminal_steps.insert((id, state), steps);
                }
                self.terminal_steps[&(id, state)].clone()
            }
        };
        spend(self.budget, 1 + steps.len(), self.exception)?;
        Ok(steps)
    }

    /// The parts of a terminal that lead to different states.
    fn split(&mut self, id: TerminalId, from: usize) -> Result<Vec<Step>, Diagnostic> {
        let Exception { banned, origin, .. } = self.exception;
        let terminal = &self.symbols.draft.terminals[id.index()];
        if let Some(Pattern::Literal(text)) = terminal.pattern() {
            let to = text
                .chars()
                .try_fold(from, |state, c| banned.step(state, c));
            return Ok(vec![(id.into(), Some(from), to)]);
        }
        let Some(mut rest) = regex::set_of(terminal) else {
            let message = format!("`-` cannot look into the terminal `{}` here", terminal.name);
            let error = Diagnostic::new(DiagnosticKind::Unsupported, message, origin.clone());
            return Err(error.with_help("write it as a rule of the grammar"));
        };
        let mut parts = Vec::new();
        for (to, mut set) in banned.moves(from) {
            set.intersect(&rest);
            rest.difference(&set);
            parts.push((Some(to), set));
        }
        parts.push((None, rest));
        parts.retain(|(_, set)| !set.ranges().is_empty());
        if let [(to, _)] = parts[..] {
            return Ok(vec![(id.into(), Some(from), to)]);
        }
        let mut terminal = |set| Symbol::from(self.symbols.set(set, None, origin.clone()));
        Ok(Vec::from_iter(
            (parts.iter()).map(|(to, set)| (terminal(set), Some(from), *to)),
        ))
    }

    /// Each way in which the symbols of a rule lead from one state to the other.
    fn paths(&mut self, rule: usize, from: State, to: State) -> Result<Vec<Vec<Step>>, Diagnostic> {
        let end = |path: &Vec<Step>| path.last().map_or(from, |step| step.2);
        let mut paths = vec![Vec::new()];
        for symbol in self.symbols.draft.rules[rule].rhs.clone() {
            for path in std::mem::take(&mut paths) {
                for step in self.steps(symbol, end(&path))? {
                    spend(self.budget, path.len(), self.exception)?;
                    paths.push([&path[..], &[step]].concat());
                }
            }
        }
        paths.retain(|path| end(path) == to);
        Ok(paths)
    }

    fn add_rules(&mut self, copy_count: &mut usize) -> Result<(), Diagnostic> {
        let exception = self.exception;
        let mut wanted = self.steps(exception.whole.into(), Some(0))?;
        wanted.retain(|step| step.2.is_none_or(|end| !exception.banned.accepts(end)));
        if wanted.is_empty() {
            return Err(leaves_nothing(exception.origin.clone()));
        }
        let origin = Some(exception.origin.clone());
        let top = |step| (exception.result, vec![step], origin.clone());
        let mut pending = VecDeque::from_iter(wanted.into_iter().map(top));
        let mut copies: FxHashMap<Step, NonterminalId> = FxHashMap::default();
        while let Some((lhs, path, origin)) = pending.pop_front() {
            let mut rhs = Vec::new();
            for step in path {
                let (Symbol::Nonterminal(id), from @ Some(_), to) = step else {
                    rhs.push(step.0);
                    continue;
                };
                if let Entry::Vacant(entry) = copies.entry(step) {
                    *copy_count += 1;
                    let copy = add_copy(&mut self.symbols.draft, id, *copy_count);
                    entry.insert(copy);
                    for rule in self.rules[id.index()].clone() {
                        let origin = self.symbols.draft.rules[rule].origin.clone();
                        let paths = self.paths(rule, from, to)?.into_iter();
                        pending.extend(paths.map(|path| (copy, path, origin.clone())));
                    }
                }
                rhs.push(copies[&step].into());
            }
            self.symbols.draft.rules.push(Rule::new(lhs, rhs, origin));
        }
        Ok(())
    }
}

fn add_copy(draft: &mut Draft, id: NonterminalId, number: usize) -> NonterminalId {
    let original = &draft.nonterminals[id.index()];
    let name = original.name.split('{').next().unwrap_or_default();
    let name = format!("{name}{{{number}}}");
    draft.add_nonterminal(Nonterminal::new(
        name,
        original.shape,
        original.origin.clone(),
    ))
}

fn rules_by_side(draft: &Draft) -> Vec<Vec<usize>> {
    let mut rules = vec![Vec::new(); draft.nonterminals.len()];
    for (index, rule) in draft.rules.iter().enumerate() {
        rules[rule.lhs.index()].push(index);
    }
    rules
}

/// Removes the nonterminals whose copies have wholly taken their place, and returns the new `start`.
pub(super) fn drop_originals(
    draft: &mut Draft,
    start: NonterminalId,
    roots: &[NonterminalId],
) -> NonterminalId {
    let [_, mut is_kept] = draft.reached(roots.iter().copied());
    is_kept[NonterminalId::ADDED_START.index()] = true;
    let mut new_ids = Vec::new();
    for (nonterminal, &is_kept) in std::mem::take(&mut draft.nonterminals)
        .into_iter()
        .zip(&is_kept)
    {
        new_ids.push(NonterminalId::new(draft.nonterminals.len()));
        draft.nonterminals.extend(is_kept.then_some(nonterminal));
    }
    draft.rules.retain(|rule| is_kept[rule.lhs.index()]);
    let renumbered = |symbol| match symbol {
        Symbol::Nonterminal(id) => new_ids[id.index()].into(),
        Symbol::Terminal(_) => symbol,
    };
    for rule in &mut draft.rules {
        rule.lhs = new_ids[rule.lhs.index()];
        rule.rhs.iter_mut().for_each(|it| *it = renumbered(*it));
        if let Some(body) = &mut rule.body {
            Arc::make_mut(body).replace_symbols(&renumbered);
        }
    }
    new_ids[start.index()]
}
