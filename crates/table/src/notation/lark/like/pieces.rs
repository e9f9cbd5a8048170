//! Multiplies out the pieces of a rule's body, and writes the helper rules that they need.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::conventions::Expansion;
use crate::grammar::Draft;
use crate::notation::ebnf::{Child, Count, Lowering, set_children};
use crate::notation::lark::rules::Rules;
use crate::notation::lark::syntax::FEWEST_FOR_HELPERS;
use crate::{Diagnostic, DiagnosticKind, NonterminalId, Rule, RuleId, Shape, Symbol};

/// The most children that each helper for a large count has.
const MOST_PARTS: u64 = 5;

/// One expansion. `None` is a placeholder for an absent child.
type Body = Vec<Option<Child>>;

/// For the symbols of each expansion of one nonterminal: its placeholders, alias and written rule.
pub(super) type Seen<'a> = FxHashMap<Vec<Symbol>, (Vec<usize>, Option<&'a str>, RuleId)>;

#[derive(Clone)]
pub(super) struct Piece {
    form: FormId,
    /// The most children that it shows in a tree.
    pub(super) most_children: usize,
    bodies: Vec<Body>,
}

type FormId = usize;

/// How a piece is written. Two repetitions share a helper only if their brackets are the same too.
#[derive(PartialEq, Eq, Hash)]
enum Form {
    Symbol(Symbol),
    Placeholders(usize),
    Sequence(Vec<FormId>),
    Choice(Vec<FormId>),
}

/// What a helper derives.
#[derive(PartialEq, Eq, Hash)]
enum Purpose {
    OneOrMore(FormId),
    /// `times` of a block, then `more` of the repeated piece.
    Exactly([u64; 2], [FormId; 2]),
    /// Fewer of the repeated piece than `Exactly` has.
    FewerThan([u64; 2], [FormId; 2]),
}

/// What all rules of a grammar share.
#[derive(Default)]
pub(super) struct Pieces {
    forms: FxHashMap<Form, FormId>,
    helpers: FxHashMap<Purpose, NonterminalId>,
}

/// Makes the pieces of one written rule.
pub(super) struct Maker<'m> {
    shared: &'m mut Pieces,
    draft: &'m mut Draft,
    lowering: &'m mut Lowering,
    written: RuleId,
}

impl Pieces {
    pub(super) fn maker<'m>(&'m mut self, rules: &'m mut Rules, written: RuleId) -> Maker<'m> {
        Maker {
            shared: self,
            draft: &mut rules.draft,
            lowering: &mut rules.lowering,
            written,
        }
    }
}

impl Maker<'_> {
    fn rule(&self) -> &Rule {
        &self.draft.rules[self.written.index()]
    }

    fn piece(&mut self, form: Form, most_children: usize, bodies: Vec<Body>) -> Piece {
        let fresh = self.shared.forms.len();
        Piece {
            form: *self.shared.forms.entry(form).or_insert(fresh),
            most_children,
            bodies,
        }
    }

    fn spend(&mut self, size: usize) -> Result<(), Diagnostic> {
        let spent = self.lowering.budget.spend(size);
        spent.map_err(|error| Diagnostic::over_limit(error, self.rule().origin.clone()))
    }

    pub(super) fn child(&mut self, child: Child) -> Piece {
        let is_shown = match child.symbol {
            Symbol::Terminal(_) => !child.dropped,
            Symbol::Nonterminal(id) => {
                let shape = self.draft.nonterminals[id.index()].shape;
                !matches!(shape, Shape::Inlined | Shape::Helper)
            }
        };
        let bodies = vec![vec![Some(child)]];
        self.piece(Form::Symbol(child.symbol), is_shown.into(), bodies)
    }

    pub(super) fn sequence(&mut self, parts: &[Piece]) -> Result<Piece, Diagnostic> {
        let form = Form::Sequence(parts.iter().map(|part| part.form).collect());
        let mut bodies = vec![Body::new()];
        for part in parts {
            let mut longer = Vec::new();
            for mut head in bodies {
                let (last, others) = part.bodies.split_last().expect("a piece has a body");
                for tail in others {
                    self.spend(1 + head.len() + tail.len())?;
                    longer.push([&head[..], tail].concat());
                }
                self.spend(last.len())?;
                head.extend(last);
                longer.push(head);
            }
            bodies = longer;
            // Without this, `a? a? a? …` would double at each step.
            if part.bodies.len() > 1 {
                drop_repeats(&mut bodies);
            }
        }
        let most_children = parts.iter().map(|part| part.most_children).sum();
        Ok(self.piece(form, most_children, bodies))
    }

    pub(super) fn choice(&mut self, branches: &[Piece]) -> Result<Piece, Diagnostic> {
        let form = Form::Choice(branches.iter().map(|branch| branch.form).collect());
        let mut bodies = Vec::from_iter(branches.iter().flat_map(|it| &it.bodies).cloned());
        self.spend(bodies.iter().map(|body| 1 + body.len()).sum())?;
        drop_repeats(&mut bodies);
        let most_children = branches.iter().map(|branch| branch.most_children).max();
        Ok(self.piece(form, most_children.unwrap_or(0), bodies))
    }

    /// The piece, or else this many placeholders.
    pub(super) fn optional(
        &mut self,
        body: Piece,
        placeholders: usize,
    ) -> Result<Piece, Diagnostic> {
        let absent = match placeholders {
            0 => self.sequence(&[])?,
            _ => self.piece(
                Form::Placeholders(placeholders),
                0,
                vec![vec![None; placeholders]],
            ),
        };
        self.choice(&[body, absent])
    }

    pub(super) fn repetition(&mut self, body: Piece, count: Count) -> Result<Piece, Diagnostic> {
        let Some(max) = count.max else {
            let some = self.helper(Purpose::OneOrMore(body.form), |maker, itself| {
                Ok(vec![body.clone(), maker.sequence(&[itself, body])?])
            })?;
            return match count.min {
                0 => self.optional(some, 0),
                _ => Ok(some),
            };
        };
        if max < FEWEST_FOR_HELPERS {
            let each = (count.min..=max).map(|times| self.sequence(&copies(&body, times)));
            let branches = each.collect::<Result<Vec<_>, _>>()?;
            return self.choice(&branches);
        }
        let mut fewest = body.clone();
        for counts in factors(count.min) {
            fewest = self.exactly(counts, &fewest, &body)?;
        }
        if max == count.min {
            return Ok(fewest);
        }
        let (mut block, mut fewer) = (body.clone(), self.sequence(&[])?);
        let mut steps = factors(max - count.min + 1).into_iter().peekable();
        while let Some(counts) = steps.next() {
            fewer = self.fewer_than(counts, [&block, &body], &fewer)?;
            if steps.peek().is_some() {
                block = self.exactly(counts, &block, &body)?;
            }
        }
        let whole = self.sequence(&[fewest, fewer])?;
        self.choice(&[whole])
    }

    fn exactly(
        &mut self,
        counts: [u64; 2],
        block: &Piece,
        one: &Piece,
    ) -> Result<Piece, Diagnostic> {
        let parts = [copies(block, counts[0]), copies(one, counts[1])].concat();
        let purpose = Purpose::Exactly(counts, [block.form, one.form]);
        self.helper(purpose, |maker, _| Ok(vec![maker.sequence(&parts)?]))
    }

    /// `short_of_block` is fewer copies of `one` than a block holds.
    fn fewer_than(
        &mut self,
        counts @ [times, more]: [u64; 2],
        [block, one]: [&Piece; 2],
        short_of_block: &Piece,
    ) -> Result<Piece, Diagnostic> {
        let purpose = Purpose::FewerThan(counts, [block.form, one.form]);
        let short = (0..times).map(|blocks| [copies(block, blocks), copies(short_of_block, 1)]);
        let full = (0..more).map(|ones| [copies(block, times), copies(one, ones)]);
        self.helper(purpose, |maker, _| {
            let branches = short.chain(full);
            branches.map(|it| maker.sequence(&it.concat())).collect()
        })
    }

    /// The helper for this purpose. A new one gets the `branches`, which are told what it is.
    fn helper(
        &mut self,
        purpose: Purpose,
        branches: impl FnOnce(&mut Self, Piece) -> Result<Vec<Piece>, Diagnostic>,
    ) -> Result<Piece, Diagnostic> {
        if let Some(&known) = self.shared.helpers.get(&purpose) {
            return Ok(self.child(Child::kept(known)));
        }
        let helper = self.new_helper();
        self.shared.helpers.insert(purpose, helper);
        let itself = self.child(Child::kept(helper));
        let branches = branches(self, itself.clone())?;
        let whole = self.choice(&branches)?;
        let bodies = self.unseen(whole, None, &mut Seen::default())?;
        let rules = self.add_rules(helper, &bodies, 0).into_iter();
        let expansions = rules.map(|rule| Expansion {
            written: rule,
            rule,
        });
        self.draft.nonterminals[helper.index()].expansions = expansions.collect();
        Ok(itself)
    }

    fn new_helper(&mut self) -> NonterminalId {
        let written = self.rule().clone();
        self.lowering.new_helper(self.draft, &written)
    }

    fn add_rules(&mut self, lhs: NonterminalId, bodies: &[Body], priority: i32) -> Vec<RuleId> {
        let add = |body: &Body| {
            let mut rule = Rule::new(lhs, Vec::new(), self.rule().origin.clone());
            rule.priority = priority;
            fill(&mut rule, body);
            self.draft.rules.push(rule);
            RuleId::new(self.draft.rules.len() - 1)
        };
        bodies.iter().map(add).collect()
    }

    /// A piece's expansions, less those that its nonterminal has already. Lark refuses two that have
    /// the same symbols and would give different trees, unless they are empty.
    pub(super) fn unseen<'a>(
        &self,
        piece: Piece,
        alias: Option<&'a str>,
        seen: &mut Seen<'a>,
    ) -> Result<Vec<Body>, Diagnostic> {
        let mut bodies = Vec::new();
        for body in piece.bodies {
            let symbols = Vec::from_iter(body.iter().flatten().map(|child| child.symbol));
            let places = placeholders(&body);
            match seen.get(&symbols) {
                None => {
                    seen.insert(symbols, (places, alias, self.written));
                    bodies.push(body);
                }
                Some(first) if symbols.is_empty() || (&first.0, first.1) == (&places, alias) => {}
                Some(&(.., first)) => return Err(self.defined_twice(&symbols, first)),
            }
        }
        Ok(bodies)
    }

    fn defined_twice(&self, symbols: &[Symbol], first: RuleId) -> Diagnostic {
        let name = |&symbol: &Symbol| match symbol {
            Symbol::Terminal(id) => self.draft.terminals[id.index()].name(),
            Symbol::Nonterminal(id) => self.draft.nonterminals[id.index()].name(),
        };
        let children = Vec::from_iter(symbols.iter().map(name)).join(" ");
        let rules = match self.written {
            second if second == first => format!("rule {first} expands twice"),
            second => format!("rules {first} and {second} both expand"),
        };
        let message = format!("Lark refuses this grammar: {rules} to `{children}`");
        Diagnostic::new(DiagnosticKind::Duplicate, message, self.rule().origin.clone()).with_help(
            "the two differ only in their aliases or in which `[…]` is absent; `(…)?` leaves no placeholder",
        )
    }

    /// Gives the written rule these expansions, and says which rules hold them.
    pub(super) fn finish(mut self, bodies: &[Body]) -> Vec<RuleId> {
        if let [only] = bodies {
            fill(&mut self.draft.rules[self.written.index()], only);
            return vec![self.written];
        }
        let helper = self.new_helper();
        self.draft.rules[self.written.index()].rhs = vec![helper.into()];
        self.add_rules(helper, bodies, self.rule().priority)
    }
}

fn copies(piece: &Piece, times: u64) -> Vec<Piece> {
    vec![piece.clone(); times as usize]
}

/// Keeps the first of bodies that differ at most in which tokens they drop.
fn drop_repeats(bodies: &mut Vec<Body>) {
    let mut seen = FxHashSet::default();
    let symbol = |slot: &Option<Child>| slot.map(|child| child.symbol);
    bodies.retain(|body| seen.insert(Vec::from_iter(body.iter().map(symbol))));
}

/// For each placeholder, how many children stand before it.
fn placeholders(body: &Body) -> Vec<usize> {
    let places = body.iter().enumerate().filter(|(_, slot)| slot.is_none());
    let before = places.enumerate().map(|(earlier, (at, _))| at - earlier);
    before.collect()
}

fn fill(rule: &mut Rule, body: &Body) {
    set_children(rule, &Vec::from_iter(body.iter().flatten().copied()));
    rule.placeholders = placeholders(body);
}

/// Pairs `[a, b]` that give `count` if, starting from 1, each multiplies by `a` and adds `b`.
fn factors(mut count: u64) -> Vec<[u64; 2]> {
    let mut pairs = Vec::new();
    while count > MOST_PARTS {
        let fits = |&a: &u64| a + count % a <= MOST_PARTS;
        let a = (3..=MOST_PARTS).rev().find(fits).unwrap_or(2);
        pairs.push([a, count % a]);
        count /= a;
    }
    pairs.push([count, 0]);
    pairs.reverse();
    pairs
}
