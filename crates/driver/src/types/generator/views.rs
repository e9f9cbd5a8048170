//! A type for each nonterminal, and for each alternative that needs one.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use forkline_table::{Grammar, LimitError, Limits, NonterminalId, RuleId, Shape, Symbol};
use rustc_hash::FxHashMap;

use super::accessors::Builder;
use super::body::{Body, Part};
use super::chains::{Chains, Step};
use super::inlined;
use super::model::{Arm, Budget, Enum, Kind, Model, Type, Variant, ViewId};
use super::names::name_words;
use super::symbols::Symbols;

pub(super) fn model(grammar: &Grammar, limits: Limits) -> Result<Model, LimitError> {
    let mut budget = Budget::new(limits);
    let mut planner = Planner {
        grammar,
        chains: Chains::new(grammar, &mut budget)?,
        builder: Builder::new(Symbols(grammar)),
        words: vec![String::new(); grammar.rules().len()],
        structs: FxHashMap::default(),
        keys: FxHashMap::default(),
    };
    let families = planner.families();
    planner.name_alternatives();
    planner.name_types(&families);
    for family in &families {
        planner.fill(family);
    }
    for family in &families {
        planner.find_subsets(family, &mut budget)?;
    }
    let mut model = std::mem::take(&mut planner.builder.model);
    model.root = planner.builder.types[&grammar.start()];
    inlined::lend_accessors(&mut model, &mut budget)?;
    Ok(model)
}

/// The nonterminals that share a type.
struct Family {
    /// The first gives the type its name.
    members: Vec<NonterminalId>,
    /// The rules that its enum chooses among. A struct has none.
    reach: BTreeSet<RuleId>,
    /// The rules of each of its structs. Those with one alias share one.
    structs: Vec<Vec<RuleId>>,
}

/// What makes two variants the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Struct(ViewId),
    Held(Option<Symbol>),
}

struct Planner<'g> {
    grammar: &'g Grammar,
    chains: Chains<'g>,
    builder: Builder<'g>,
    /// By rule, what its variant is called.
    words: Vec<String>,
    structs: FxHashMap<RuleId, ViewId>,
    /// For each enum, the key of each variant.
    keys: FxHashMap<ViewId, Vec<Key>>,
}

impl Planner<'_> {
    fn rules(&self, id: NonterminalId) -> impl Iterator<Item = RuleId> + use<'_> {
        self.grammar.nonterminal(id).rules().iter().copied()
    }

    fn own_words(&self, id: NonterminalId) -> String {
        name_words(self.grammar.name(id))
    }

    fn families(&self) -> Vec<Family> {
        let (grammar, symbols) = (self.grammar, self.builder.symbols);
        let family = |id: NonterminalId| self.chains.sharing.find(id.index());
        // By nonterminal: how often other families use it, and whether any rule does.
        let mut uses = vec![(0, false); grammar.nonterminals().len()];
        for rule in grammar.rules() {
            let atoms = self.chains.parts[rule.index()].atoms();
            for id in atoms.iter().filter_map(|it| symbols.nonterminal(it)) {
                let is_outside = family(id) != family(grammar.rule(rule).lhs());
                uses[id.index()] = (uses[id.index()].0 + usize::from(is_outside), true);
            }
        }
        let mut families: BTreeMap<usize, Vec<NonterminalId>> = BTreeMap::new();
        for id in grammar.nonterminals().filter(|&it| !symbols.is_hidden(it)) {
            families.entry(family(id)).or_default().push(id);
        }
        let mut families = Vec::from_iter(families.into_values());
        families.sort();
        let describe = |mut members: Vec<NonterminalId>| {
            let reach = members.iter().flat_map(|it| &self.chains.reach[it.index()]);
            let reach = BTreeSet::from_iter(reach.copied());
            let (mut structs, mut by_alias) = (Vec::<Vec<RuleId>>::new(), FxHashMap::default());
            for rule in BTreeSet::from_iter(members.iter().flat_map(|&it| self.rules(it))) {
                if reach.is_empty() || self.chains.steps[rule.index()].has_struct() {
                    let alias = grammar.rule(rule).alias();
                    let new = structs.len();
                    let place = alias.map_or(new, |it| *by_alias.entry(it).or_insert(new));
                    structs.resize_with(new.max(place + 1), Vec::new);
                    structs[place].push(rule);
                }
            }
            members.sort_by_key(|it| Reverse(uses[it.index()]));
            Family {
                members,
                reach,
                structs,
            }
        };
        families.into_iter().map(describe).collect()
    }

    /// The one alternative of a rule that is named after the rule: all that it has, or the operator of
    /// one level of a chain.
    fn main_alternative(&self, id: NonterminalId) -> Option<RuleId> {
        let steps = &self.chains.steps;
        let own = Vec::from_iter(self.rules(id).filter(|it| steps[it.index()].has_struct()));
        let [only] = own[..] else { return None };
        let atoms = self.chains.parts[only.index()].atoms();
        let has = |symbol| atoms.iter().any(|it| it.symbol == symbol);
        let mut operands = self.rules(id).filter_map(|it| steps[it.index()].target());
        let is_operator = self.grammar.nonterminal(id).shape() == Shape::InlinedIfSingle
            && (has(Some(id.into())) || operands.any(|it| has(it.symbol)));
        let is_main = is_operator || self.rules(id).count() == 1;
        (is_main && self.grammar.rule(only).alias().is_none()).then_some(only)
    }

    fn name_alternatives(&mut self) {
        for id in self.grammar.nonterminals() {
            let is_unnamed = |&it: &RuleId| self.grammar.rule(it).alias().is_none();
            let (unnamed, named): (Vec<_>, Vec<_>) = self.rules(id).partition(is_unnamed);
            let parts = Vec::from_iter(unnamed.iter().map(|it| &self.chains.parts[it.index()]));
            for (rule, words) in unnamed
                .iter()
                .zip(self.builder.symbols.branch_words(&parts, Some(id)))
            {
                self.words[rule.index()] = words;
            }
            for rule in named {
                self.words[rule.index()] =
                    name_words(self.grammar.rule(rule).alias().unwrap_or(""));
            }
            if let Some(rule) = self.main_alternative(id) {
                self.words[rule.index()] = self.own_words(id);
            }
        }
    }

    /// Rules get their names first, then aliases, and then the other alternatives.
    fn name_types(&mut self, families: &[Family]) {
        let members = Vec::from_iter(families.iter().flat_map(|it| &it.members).copied());
        let wanted = Vec::from_iter(members.iter().map(|&it| self.own_words(it)));
        let mut names = self.builder.names.take_all(&wanted).into_iter().zip(wanted);
        for family in families {
            let mut own = family.members.iter().zip(&mut names);
            let (_, (name, words)) = own.next().expect("a family has a member");
            let view = self.builder.add_named(name, words);
            for (&id, (name, words)) in own {
                match self.main_alternative(id) {
                    Some(rule) => {
                        _ = self
                            .structs
                            .insert(rule, self.builder.add_named(name, words))
                    }
                    None => self.builder.model.views[view].aliases.push(name),
                }
            }
            self.builder
                .types
                .extend(family.members.iter().map(|&id| (id, view)));
            if family.reach.is_empty() {
                self.structs
                    .extend(family.structs.iter().map(|it| (it[0], view)));
            }
        }
        let mut rest = Vec::from_iter(families.iter().flat_map(|it| &it.structs));
        rest.sort_by_key(|it| self.grammar.rule(it[0]).alias().is_none());
        for rules in rest {
            let (rule, words) = (self.grammar.rule(rules[0]), &self.words[rules[0].index()]);
            let known = self.structs.get(&rules[0]).copied();
            if let (Some(view), Some(_)) = (known, rule.alias()) {
                let alias = self.builder.names.take_if_free(words);
                self.builder.model.views[view].aliases.extend(alias);
            }
            let view = known.unwrap_or_else(|| {
                let owner = name_words(self.grammar.name(rule.lhs()));
                match rule
                    .alias()
                    .and_then(|_| self.builder.names.take_if_free(words))
                {
                    Some(name) => self.builder.add_named(name, words.clone()),
                    None if owner == *words => self.builder.add(format!("{owner}_node")),
                    None => self.builder.add(format!("{owner}_{words}")),
                }
            });
            self.structs.extend(rules.iter().map(|&it| (it, view)));
        }
    }

    fn spell(&self, id: RuleId) -> String {
        let rule = self.grammar.rule(id);
        let body = self.builder.symbols.spell(&self.chains.parts[id.index()]);
        let alias = rule.alias().map_or(String::new(), |it| format!(" -> {it}"));
        format!("{}: {body}{alias}", self.grammar.name(rule.lhs()))
    }

    fn fill(&mut self, family: &Family) {
        let view = self.builder.types[&family.members[0]];
        if !family.reach.is_empty() || family.structs.is_empty() {
            self.builder.model.order.push(view);
            let rules = BTreeSet::from_iter(family.members.iter().flat_map(|&it| self.rules(it)));
            let mut grammar = Vec::from_iter(rules.into_iter().map(|it| self.spell(it)));
            if grammar.is_empty() {
                grammar.push(self.grammar.name(family.members[0]).to_owned());
            }
            self.builder.model.views[view].grammar = grammar;
        }
        if !family.reach.is_empty() {
            let kind = Kind::Enum(self.variants(view, &family.reach));
            let view = &mut self.builder.model.views[view];
            (view.kind, view.rules) = (kind, family.reach.iter().map(|it| it.index()).collect());
        }
        for rules in &family.structs {
            self.fill_struct(rules);
        }
        if let Some(elements) = &self.chains.lists[family.members[0].index()] {
            self.builder.add_list(view, elements);
        }
    }

    fn fill_struct(&mut self, rules: &[RuleId]) {
        let (id, mut body) = (self.structs[&rules[0]], Body::of(self.grammar, rules));
        let needs_several_children =
            matches!(self.chains.steps[rules[0].index()], Step::Sometimes(_));
        if let (true, [first, second]) = (needs_several_children, body.part.items()) {
            // With only one optional part, that is there.
            let present = |part: &Part| match part {
                Part::Optional(body) => Part::clone(body),
                _ => part.clone(),
            };
            body.part = Part::sequence(vec![present(first), present(second)]);
        }
        let grammar = rules.iter().map(|&it| self.spell(it)).collect();
        let view = &mut self.builder.model.views[id];
        (view.grammar, view.rules) = (grammar, rules.iter().map(|it| it.index()).collect());
        view.kind = Kind::Struct {
            offsets: body.offsets.clone(),
            needs_several_children,
        };
        self.builder.add_accessors(id, &body);
    }

    fn variants(&mut self, view: ViewId, reach: &BTreeSet<RuleId>) -> Enum {
        let (mut result, mut keys, mut wanted) = (Enum::default(), Vec::new(), Vec::new());
        let mut places = FxHashMap::default();
        for &rule in reach {
            let step = self.chains.steps[rule.index()];
            let mut own = Vec::new();
            match (step, self.chains.looks_through(rule)) {
                (Step::Own, _) => {}
                (Step::Bracketed(_), Some(_)) => result.brackets.push(rule.index()),
                (_, Some(_)) => result.units.push(rule.index()),
                (Step::Unit(atom) | Step::Bracketed(atom) | Step::Sometimes(atom), None) => {
                    let symbols = self.builder.symbols;
                    let (words, grammar) = (symbols.symbol_words(&atom), symbols.spell_atom(&atom));
                    let item = self.builder.type_of(&atom);
                    own.push((
                        Key::Held(atom.symbol),
                        words,
                        grammar,
                        item,
                        Some(atom.position),
                    ));
                }
            }
            if step.has_struct() {
                let (id, words) = (self.structs[&rule], self.words[rule.index()].clone());
                own.push((
                    Key::Struct(id),
                    words,
                    self.spell(rule),
                    Type::View(id),
                    None,
                ));
            }
            for (key, words, grammar, item, child) in own {
                let variant = *places.entry(key).or_insert(keys.len());
                if variant == keys.len() {
                    keys.push(key);
                    wanted.push(words);
                    let name = String::new();
                    result.variants.push(Variant {
                        name,
                        grammar,
                        item,
                    });
                }
                result.arms.push(Arm {
                    numbers: rule.index()..rule.index() + 1,
                    needs_one_child: child.is_some() && step.has_struct(),
                    variant,
                    child,
                });
            }
        }
        // Where two levels of a chain want one name, the later has its struct's.
        let mut seen = BTreeSet::new();
        for (words, key) in wanted.iter_mut().zip(&keys) {
            if let (false, Key::Struct(id)) = (seen.insert(words.clone()), key) {
                let own = &self.builder.model.views[*id].words;
                if !own.starts_with(&self.builder.model.views[view].words) {
                    words.clone_from(own);
                }
            }
        }
        result.name_variants(&wanted);
        self.keys.insert(view, keys);
        result
    }

    fn find_subsets(&mut self, family: &Family, budget: &mut Budget) -> Result<(), LimitError> {
        let view = self.builder.types[&family.members[0]];
        let Some(keys) = self.keys.get(&view) else {
            return Ok(());
        };
        let places = FxHashMap::from_iter(keys.iter().zip(0..));
        let targets = family
            .reach
            .iter()
            .filter_map(|&it| self.chains.looks_through(it));
        let mut subsets = Vec::new();
        for other in BTreeSet::from_iter(targets.map(|it| self.builder.types[&it])) {
            if let Some(keys) = self.keys.get(&other).filter(|_| other != view) {
                budget.spend(keys.len())?;
                subsets.push((other, keys.iter().map(|it| places[it]).collect()));
            }
        }
        if let Kind::Enum(own) = &mut self.builder.model.views[view].kind {
            own.subsets = subsets;
        }
        Ok(())
    }
}
