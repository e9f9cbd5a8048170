//! The parts of a body that get an accessor.

use std::ops::Range;

use forkline_table::Symbol;
use forkline_table::body::Label;
use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{Atom, Part, hull};
use super::model::Times;
use super::names::name_words;
use super::symbols::{Symbols, joined};

pub(super) enum Item<'p> {
    /// One child, at any of these atoms.
    Child(Vec<Atom>),
    /// The children of this choice.
    Choice(&'p Part),
    /// The children of one copy of this part.
    Copy(&'p Part),
}

pub(super) struct Field<'p> {
    pub(super) item: Item<'p>,
    pub(super) times: Times,
    /// Its positions, and those of the repetitions round it.
    pub(super) extent: Range<usize>,
    /// In the singular.
    pub(super) words: String,
    pub(super) is_labelled: bool,
    /// False for a keyword or punctuation that says nothing which the other fields do not.
    pub(super) is_significant: bool,
    /// Whether it has an item wherever the part that it was found in is there.
    is_certain: bool,
}

impl Field<'_> {
    fn symbols(&self) -> Option<FxHashSet<Option<Symbol>>> {
        match &self.item {
            Item::Child(atoms) => Some(atoms.iter().map(|it| it.symbol).collect()),
            _ => None,
        }
    }
}

/// The fields of a rule's body, or of a group in it, from left to right.
pub(super) fn fields<'p>(symbols: Symbols, part: &'p Part, labels: &[Label]) -> Vec<Field<'p>> {
    let labelled = labels.iter().map(|it| it.position).collect();
    let mut fields = Finder { symbols, labelled }.fields(part);
    fields.retain(|field| match &field.item {
        Item::Child(atoms) => field.is_significant || symbols.is_named_token(&atoms[0]),
        _ => true,
    });
    // A label reaches into every group, as in ANTLR.
    let mut by_name: FxHashMap<&str, Vec<&Label>> = FxHashMap::default();
    for label in labels {
        by_name.entry(&label.name).or_default().push(label);
    }
    for name in labels.iter().map(|it| it.name.as_str()) {
        let Some(same) = by_name.remove(name) else {
            continue;
        };
        let positions = FxHashSet::from_iter(same.iter().map(|it| it.position));
        let has_label = |it: &Atom| positions.contains(&it.position) && symbols.has_view(it);
        let Some(extent) = part.extent(&has_label) else {
            continue;
        };
        fields.retain(|field| match &field.item {
            Item::Child(atoms) => field.is_labelled || !atoms.iter().all(has_label),
            _ => true,
        });
        let is_list = same.iter().any(|it| it.is_list);
        fields.push(Field {
            item: Item::Child(part.atoms().into_iter().filter(has_label).collect()),
            times: match part.count(&has_label) {
                (1, 1) if !is_list => Times::One,
                (0, 1) if !is_list => Times::Optional,
                _ => Times::Many,
            },
            extent,
            words: name_words(name),
            is_labelled: true,
            is_significant: true,
            is_certain: false,
        });
    }
    fields.sort_by_key(|it| it.extent.start);
    fields
}

struct Finder<'g> {
    symbols: Symbols<'g>,
    labelled: FxHashSet<usize>,
}

impl Finder<'_> {
    fn fields<'p>(&self, part: &'p Part) -> Vec<Field<'p>> {
        match part {
            _ if part.is_single() => Vec::from_iter(self.child(part.atoms(), part)),
            Part::Sequence(parts) => self.sequence(parts),
            Part::Optional(body) => {
                let mut fields = self.witnessed(body);
                for field in &mut fields {
                    field.times = field.times.max(Times::Optional);
                    field.is_certain = false;
                }
                fields
            }
            Part::Repeat(body, _) => Vec::from_iter(self.repetition(part, body)),
            _ => vec![Field {
                times: if part.is_nullable() {
                    Times::Optional
                } else {
                    Times::One
                },
                ..self.field(Item::Choice(part), self.symbols.words(part), part)
            }],
        }
    }

    fn field<'p>(&self, item: Item<'p>, words: String, part: &Part) -> Field<'p> {
        Field {
            item,
            times: Times::One,
            extent: part.range(),
            words,
            is_labelled: false,
            is_significant: true,
            is_certain: !part.is_nullable(),
        }
    }

    fn child<'p>(&self, atoms: Vec<Atom>, part: &Part) -> Option<Field<'p>> {
        let says_nothing = |atom: &Atom| {
            self.symbols.is_fixed(atom)
                && atom.symbol == atoms[0].symbol
                && !self.labelled.contains(&atom.position)
        };
        let is_significant = !atoms.iter().all(says_nothing);
        let words = self.symbols.choice_words(&atoms);
        atoms
            .iter()
            .all(|it| self.symbols.has_view(it))
            .then(|| Field {
                is_significant,
                ..self.field(Item::Child(atoms), words, part)
            })
    }

    /// The significant fields of a part that may be absent. If none of them shows that it is there, its
    /// first token does.
    fn witnessed<'p>(&self, part: &'p Part) -> Vec<Field<'p>> {
        let mut fields = self.fields(part);
        if !fields.iter().any(|it| it.is_significant && it.is_certain)
            && let Some(token) = fields.iter_mut().find(|it| it.is_certain)
        {
            token.is_significant = true;
        }
        fields.retain(|it| it.is_significant);
        fields
    }

    /// A list of the one child that matters in each copy, or else of the copies.
    fn repetition<'p>(&self, whole: &'p Part, body: &'p Part) -> Option<Field<'p>> {
        let mut atoms = body.atoms();
        atoms.retain(|it| !self.symbols.is_filler(it));
        let mut fields = match body.is_single() && !atoms.is_empty() {
            true => Vec::from_iter(self.child(atoms, body)),
            false => self.witnessed(body),
        };
        let (item, words) = match &fields[..] {
            [] => return None,
            [only] if only.times == Times::One && only.symbols().is_some() => {
                let only = fields.remove(0);
                (only.item, only.words)
            }
            _ => {
                let joined = || joined(fields.iter().map(|it| &it.words));
                (
                    Item::Copy(body),
                    self.symbols.keyword(body).unwrap_or_else(joined),
                )
            }
        };
        Some(Field {
            times: Times::Many,
            ..self.field(item, words, whole)
        })
    }

    /// `x ("," x)*` and `(x ",")* x?` are one list each.
    fn sequence<'p>(&self, parts: &'p [Part]) -> Vec<Field<'p>> {
        let is_separated = |part: &Part| {
            let body = if let Part::Optional(body) = part {
                body
            } else {
                part
            };
            matches!(body, Part::Repeat(body, _) if body.items().len() > 1)
        };
        let is_element = |part: &Part| match part {
            Part::Optional(body) => body.is_single(),
            _ => part.is_single(),
        };
        let mut fields: Vec<Field> = Vec::new();
        // The part before, if the last field is all of it.
        let mut before = None;
        for part in parts {
            let mut own = self.fields(part);
            let joins = before.is_some_and(|before| {
                is_element(before) && is_separated(part) || is_separated(before) && is_element(part)
            });
            if let (true, Some(last), [next]) = (joins, fields.last_mut(), &mut own[..])
                && last.symbols() == next.symbols()
                && let (Item::Child(atoms), Item::Child(more)) = (&mut last.item, &mut next.item)
            {
                atoms.append(more);
                last.times = Times::Many;
                last.extent = hull(last.extent.clone(), next.extent.clone());
                last.is_significant = true;
                last.is_certain |= next.is_certain;
                before = None;
            } else {
                before = (own.len() == 1).then_some(part);
                fields.append(&mut own);
            }
        }
        fields
    }
}
