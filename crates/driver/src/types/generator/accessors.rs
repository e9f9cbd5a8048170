//! A struct's accessors, and the types of the groups and choices that they give.

use forkline_table::body::Label;
use forkline_table::{NonterminalId, RuleId, Shape};
use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{Atom, Body, Part};
use super::fields::{Field, Item, fields};
use super::model::{Accessor, Arm, Enum, Kind, Model, Path, Times, Type, Variant, View, ViewId};
use super::names::{Scope, plural};
use super::symbols::Symbols;

pub(super) struct Builder<'g> {
    pub(super) symbols: Symbols<'g>,
    pub(super) model: Model,
    pub(super) names: Scope,
    pub(super) types: FxHashMap<NonterminalId, ViewId>,
    /// Of the rule under way: what its groups are named after, its labels, and its enums of single
    /// children by their positions, which a label can reach twice.
    owner: String,
    labels: Vec<Label>,
    choices: FxHashMap<Vec<usize>, ViewId>,
}

impl<'g> Builder<'g> {
    pub(super) fn new(symbols: Symbols<'g>) -> Self {
        Self {
            symbols,
            model: Model::default(),
            names: Scope::of_types(),
            types: FxHashMap::default(),
            owner: String::new(),
            labels: Vec::new(),
            choices: FxHashMap::default(),
        }
    }

    pub(super) fn add_named(&mut self, name: String, words: String) -> ViewId {
        self.model.views.push(View {
            name,
            words,
            ..View::default()
        });
        self.model.views.len() - 1
    }

    pub(super) fn add(&mut self, words: String) -> ViewId {
        let name = self.names.take(&words);
        self.add_named(name, words)
    }

    /// Adds the view of a part of the rule under way.
    fn add_part(&mut self, words: &str, grammar: String) -> ViewId {
        let id = self.add(format!("{}_{words}", self.owner));
        self.model.views[id].grammar = vec![grammar];
        self.model.order.push(id);
        id
    }

    pub(super) fn type_of(&self, atom: &Atom) -> Type {
        let nonterminal = self.symbols.nonterminal(atom);
        nonterminal.map_or(Type::Token, |id| Type::View(self.types[&id]))
    }

    fn is_inlined(&self, atom: &Atom) -> bool {
        let shape = |id| self.symbols.0.nonterminal(id).shape();
        self.symbols.nonterminal(atom).map(shape) == Some(Shape::Inlined)
    }

    pub(super) fn add_accessors(&mut self, view: ViewId, body: &Body) {
        self.owner.clone_from(&self.model.views[view].words);
        self.labels.clone_from(&body.labels);
        self.choices.clear();
        self.model.order.push(view);
        self.model.views[view].accessors = self.accessors(&body.part, &body.labels);
    }

    /// Gives a list that is written by recursion an accessor for all its elements.
    pub(super) fn add_list(&mut self, view: ViewId, elements: &[(RuleId, Atom)]) {
        let atom = &elements[0].1;
        let words = self.symbols.symbol_words(atom);
        let accessor = Accessor {
            name: scope_of(&self.model.views[view]).take(&plural(&words)),
            words,
            number: None,
            grammar: self.symbols.spell_atom(atom),
            times: Times::Many,
            item: self.type_of(atom),
            path: Path::List(
                elements
                    .iter()
                    .map(|(rule, it)| (rule.index(), it.position))
                    .collect(),
            ),
            is_inlined: self.is_inlined(atom),
        };
        self.model.views[view].accessors.push(accessor);
    }

    fn accessors(&mut self, part: &Part, labels: &[Label]) -> Vec<Accessor> {
        let mut fields = fields(self.symbols, part, labels);
        self.tell_words_apart(&mut fields);
        let wanted = |field: &Field| match field.times {
            Times::Many if !field.is_labelled => plural(&field.words),
            _ => field.words.clone(),
        };
        let mut counts: FxHashMap<String, (usize, usize)> = FxHashMap::default();
        for field in &fields {
            counts.entry(wanted(field)).or_default().0 += 1;
        }
        let (mut accessors, mut all_wanted) = (Vec::new(), Vec::new());
        for field in &fields {
            let words = wanted(field);
            let (count, seen) = counts.entry(words.clone()).or_default();
            *seen += usize::from(!field.is_labelled);
            let number = (*count > 1 && !field.is_labelled).then_some(*seen);
            all_wanted.push(number.map_or(words.clone(), |it| format!("{words}_{it}")));
            accessors.push(self.accessor(field, number));
        }
        for (accessor, name) in accessors
            .iter_mut()
            .zip(Scope::of_methods().take_all(&all_wanted))
        {
            accessor.name = name;
        }
        accessors
    }

    /// Rules that share an enum go by its name, and a token yields its name to a rule.
    fn tell_words_apart(&self, fields: &mut [Field]) {
        let is_token = |field: &Field| match &field.item {
            Item::Child(atoms) => {
                !field.is_labelled && atoms.iter().all(|it| self.symbols.is_token(it))
            }
            _ => false,
        };
        for field in fields.iter_mut().filter(|it| !it.is_labelled) {
            if let Item::Child(atoms) = &field.item
                && atoms.iter().any(|it| it.symbol != atoms[0].symbol)
                && let Some(Type::View(id)) = self.common_type(atoms)
            {
                field.words.clone_from(&self.model.views[id].words);
            }
        }
        let others = fields.iter().filter(|it| !is_token(it));
        let taken = FxHashSet::from_iter(others.map(|it| it.words.clone()));
        for field in fields {
            if is_token(field) && taken.contains(&field.words) {
                field.words += "_token";
            }
        }
    }

    /// The type of all these atoms, if they need no enum.
    fn common_type(&self, atoms: &[Atom]) -> Option<Type> {
        let first = self.type_of(&atoms[0]);
        let is_same = |it: &Atom| match first {
            Type::Token => it.symbol == atoms[0].symbol,
            Type::View(_) => self.type_of(it) == first,
        };
        atoms.iter().all(is_same).then_some(first)
    }

    fn accessor(&mut self, field: &Field, number: Option<usize>) -> Accessor {
        let (item, grammar, path) = match &field.item {
            Item::Child(atoms) => {
                let mut seen = FxHashSet::default();
                let distinct = atoms.iter().filter(|it| seen.insert(it.symbol));
                let grammar =
                    Vec::from_iter(distinct.map(|it| self.symbols.spell_atom(it))).join(" | ");
                let mut positions = Vec::from_iter(atoms.iter().map(|it| it.position));
                positions.sort_unstable();
                let item = self.common_type(atoms).unwrap_or_else(|| {
                    let known = self.choices.get(&positions).copied();
                    let id =
                        known.unwrap_or_else(|| self.child_enum(atoms, &field.words, &grammar));
                    self.choices.insert(positions.clone(), id);
                    Type::View(id)
                });
                (
                    item,
                    grammar,
                    Path::Children(field.extent.clone(), positions),
                )
            }
            Item::Choice(part) | Item::Copy(part) => {
                let item = Type::View(self.group(part, &field.words));
                (
                    item,
                    self.symbols.spell(part),
                    Path::Groups(field.extent.clone()),
                )
            }
        };
        Accessor {
            name: String::new(),
            words: field.words.clone(),
            number,
            grammar,
            times: field.times,
            item,
            path,
            is_inlined: matches!(&field.item, Item::Child(atoms) if atoms.iter().all(|it| self.is_inlined(it))),
        }
    }

    /// An enum with a variant for each symbol of these atoms.
    fn child_enum(&mut self, atoms: &[Atom], words: &str, grammar: &str) -> ViewId {
        let id = self.add_part(words, grammar.to_owned());
        let (mut result, mut wanted, mut places) = (Enum::default(), vec![], FxHashMap::default());
        for atom in atoms {
            let variant = *places.entry(atom.symbol).or_insert(wanted.len());
            if variant == wanted.len() {
                wanted.push(self.symbols.symbol_words(atom));
                result.variants.push(Variant {
                    name: String::new(),
                    grammar: self.symbols.spell_atom(atom),
                    item: self.type_of(atom),
                });
            }
            result.arms.push(Arm {
                numbers: atom.position..atom.position + 1,
                needs_one_child: false,
                variant,
                child: None,
            });
        }
        result.name_variants(&wanted);
        self.model.views[id].kind = Kind::Enum(result);
        id
    }

    /// An enum for a choice, and a struct for any other part.
    fn group(&mut self, part: &Part, words: &str) -> ViewId {
        let id = self.add_part(words, self.symbols.spell(part));
        let Part::Choice(branches) = part else {
            // Within one copy, `x+=` names one child.
            let single = |it: &Label| Label {
                is_list: false,
                ..it.clone()
            };
            let labels = Vec::from_iter(self.labels.iter().map(single));
            self.model.views[id].accessors = self.accessors(part, &labels);
            return id;
        };
        let wanted = self.symbols.branch_words(&Vec::from_iter(branches), None);
        let names = Scope::of_variants().take_all(&wanted);
        let mut result = Enum::default();
        for ((branch, words), name) in branches.iter().zip(&wanted).zip(names) {
            let (item, child) = match branch {
                Part::Atom(atom) => (self.type_of(atom), Some(atom.position)),
                _ => (Type::View(self.group(branch, words)), None),
            };
            result.arms.push(Arm {
                numbers: branch.range(),
                needs_one_child: false,
                variant: result.variants.len(),
                child,
            });
            let grammar = self.symbols.spell(branch);
            result.variants.push(Variant {
                name,
                grammar,
                item,
            });
        }
        self.model.views[id].kind = Kind::Enum(result);
        id
    }
}

/// The names of a view's accessors, as taken.
pub(super) fn scope_of(view: &View) -> Scope {
    let mut scope = Scope::of_methods();
    for accessor in &view.accessors {
        scope.take_if_free(&accessor.name);
    }
    scope
}
