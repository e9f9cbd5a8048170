//! Trees and folds on random grammars, against plain recursion.

use std::collections::HashMap;
use std::ops::Range;

use forkline::{
    Alternative, ErrorKind, Forest, ForestNode, ForestNodeId, Grammar, NonterminalId, RuleId,
    Shape, Symbol, Token, TreeNode, TreeOptions,
};

use crate::support::random::RandomGrammar;
use crate::support::{builder, check_each_setting, counted, tested};

/// The same language in Lark's notation. `dice` decides how each rule and each symbol is shaped.
fn in_lark(grammar: &Grammar, dice: u64) -> String {
    let roll = |index: usize| (dice.rotate_right(3 * index as u32) % 4) as usize;
    let name =
        |id: NonterminalId| format!("{}n{}", ["", "", "_", ""][roll(id.index())], id.index());
    let mut text = format!(
        "{}start: {}\n",
        ["", "?"][roll(20) % 2],
        name(grammar.start())
    );
    for id in grammar.nonterminals().skip(1) {
        let spell = |&rule: &RuleId| {
            let word = |(place, &symbol): (usize, &Symbol)| match symbol {
                Symbol::Nonterminal(id) => name(id),
                _ if roll(rule.index() + place) < 2 => format!("\"{}\"", grammar.name(symbol)),
                _ => grammar.name(symbol).to_uppercase(),
            };
            let words = Vec::from_iter(grammar.rule(rule).rhs().iter().enumerate().map(word));
            match roll(rule.index() + 9) {
                0 if !words.is_empty() => format!("({})+", words.join(" ")),
                1 if roll(id.index()) == 1 => format!("{} -> alias", words.join(" ")),
                _ => words.join(" "),
            }
        };
        let rules = Vec::from_iter(grammar.nonterminal(id).rules().iter().map(spell));
        let mark = ["", "?", "", "?"][roll(id.index())];
        text += &format!("{mark}{}: {}\n", name(id), rules.join(" | "));
    }
    for name in grammar.terminals().skip(1).map(|id| grammar.name(id)) {
        text += &format!("{}: \"{name}\"\n", name.to_uppercase());
    }
    text + "%ignore \" \"\n"
}

fn each_forest(random: &RandomGrammar, dice: u64, test: impl Fn(&Forest)) {
    let textbook = random.grammar();
    let Some(grammar) = counted(Grammar::read(&in_lark(&textbook, dice)).ok()) else {
        return;
    };
    let parser = builder(&grammar).build().unwrap();
    for input in random.inputs(&textbook) {
        let text = String::from_iter(input.iter().flat_map(|&id| [" ", textbook.name(id)]));
        if let Ok(forest) = parser.parse(&text) {
            test(&forest);
        }
    }
}

#[derive(Debug, PartialEq)]
struct Node {
    symbol: Symbol,
    rule: Option<RuleId>,
    span: Range<usize>,
    children: Vec<Node>,
}

impl Node {
    /// Also checks the links between the nodes.
    fn of(node: TreeNode) -> Self {
        let children = Vec::from_iter(node.children());
        for (place, child) in children.iter().enumerate() {
            assert_eq!(
                (child.parent(), node.child(place)),
                (Some(node), Some(*child))
            );
            assert_eq!(child.next_sibling(), children.get(place + 1).copied());
            assert_eq!(child.previous_sibling(), children[..place].last().copied());
        }
        assert_eq!(node.is_token(), node.rule().is_none());
        Self {
            symbol: node.symbol(),
            rule: node.rule(),
            span: node.span().range(),
            children: children.into_iter().map(Self::of).collect(),
        }
    }

    fn place_empty_children(&mut self) {
        for child in &mut self.children {
            if child.span.is_empty() {
                let offset = child.span.start.clamp(self.span.start, self.span.end);
                child.span = offset..offset;
            }
            child.place_empty_children();
        }
    }
}

/// Reads a rightmost derivation, and shapes it as the manual says.
struct Shaper<'s> {
    grammar: &'s Grammar,
    is_raw: bool,
    leaf: Option<NonterminalId>,
    rules: std::vec::IntoIter<RuleId>,
    tokens: &'s [Token],
    unread: usize,
}

impl Shaper<'_> {
    fn nodes(&mut self, symbol: Symbol, is_root: bool) -> Vec<Node> {
        let (after, mut children, mut rule) = (self.unread, Vec::new(), None);
        let mut is_inlined = false;
        if let Symbol::Nonterminal(id) = symbol {
            rule = self.rules.next();
            let written = self.grammar.rule(rule.unwrap());
            for (place, &child) in written.rhs().iter().enumerate().rev() {
                let nodes = self.nodes(child, false);
                if self.is_raw || !written.drops(place) {
                    children.splice(0..0, nodes);
                }
            }
            is_inlined = match self.grammar.nonterminal(id).shape() {
                Shape::Helper => true,
                _ if self.leaf == Some(id) => {
                    (rule, children) = (None, Vec::new());
                    false
                }
                _ if self.is_raw => false,
                Shape::Inlined => !is_root,
                Shape::InlinedIfSingle => children.len() == 1 && written.alias().is_none(),
                _ => false,
            };
        } else {
            self.unread -= 1;
        }
        if is_inlined {
            return children;
        }
        let end = self.tokens[..after]
            .last()
            .map_or(0, |last| last.span().end());
        let first = self.tokens[self.unread..after].first();
        let span = first.map_or(end, |first| first.span().start())..end;
        vec![Node {
            symbol,
            rule,
            span,
            children,
        }]
    }
}

#[test]
fn trees_are_shaped_as_by_plain_recursion() {
    fn property(random: RandomGrammar, dice: u64) {
        each_forest(&random, dice, |forest| {
            let grammar = forest.grammar();
            let Some(Ok(derivation)) = forest.derivations().next() else {
                return;
            };
            let tokens = derivation.tokens();
            let leaves = grammar.nonterminals().map(Some).chain([None]);
            for (leaf, is_raw) in leaves.flat_map(|leaf| [(leaf, false), (leaf, true)]) {
                let mut shaper = Shaper {
                    grammar,
                    is_raw,
                    leaf,
                    rules: derivation.rules().into_iter(),
                    tokens: &tokens,
                    unread: tokens.len(),
                };
                let mut expected = shaper.nodes(grammar.start().into(), true).remove(0);
                expected.place_empty_children();
                // These grammars have no `[…]`, so asking for placeholders must change nothing.
                let options = TreeOptions::new().raw(is_raw).leaves(leaf);
                for options in [options.clone(), options.placeholders(true)] {
                    let tree = derivation.tree_with(&options).unwrap();
                    assert_eq!(Node::of(tree.root()), expected, "{:?}", forest.text());
                    let only = (!forest.is_ambiguous()).then_some(tree);
                    let in_place = forest.tree_with(&options).map_err(|error| error.kind());
                    assert_eq!(in_place, only.ok_or(ErrorKind::Ambiguous));
                }
            }
            tested();
        });
    }
    check_each_setting(240, property as fn(_, _));
}

/// The calls of a fold's actions. The value of a call is its place in the list.
#[derive(Default)]
struct Calls(std::cell::RefCell<Vec<String>>);

impl Calls {
    fn note(&self, call: String) -> usize {
        self.0.borrow_mut().push(call);
        self.0.borrow().len()
    }

    fn token(&self, token: ForestNode) -> usize {
        self.note(format!("{token:?} {:?}", token.id()))
    }

    fn rule(&self, alternative: &Alternative, values: Vec<usize>) -> usize {
        let (id, sample) = (alternative.node().id(), alternative.derivation().ok());
        self.note(format!(
            "{alternative:?} {id:?} {} {values:?} {sample:?}",
            alternative.rule()
        ))
    }

    fn merge(&self, node: ForestNode, one: usize, other: usize) -> usize {
        self.note(format!("{node:?} {one} {other}"))
    }

    fn recurse(&self, node: ForestNode, known: &mut HashMap<ForestNodeId, usize>) {
        for alternative in node.alternatives() {
            for &child in alternative.children() {
                if !child.is_token() && !known.contains_key(&child.id()) {
                    self.recurse(child, known);
                }
            }
        }
        let values = node.alternatives().map(|alternative| {
            let value =
                |&child: &ForestNode| *known.entry(child.id()).or_insert_with(|| self.token(child));
            self.rule(
                &alternative,
                alternative.children().iter().map(value).collect(),
            )
        });
        let value = values.reduce(|one, other| self.merge(node, one, other));
        known.insert(node.id(), value.unwrap());
    }
}

#[test]
fn a_fold_makes_the_calls_of_plain_recursion_in_the_same_order() {
    fn property(random: RandomGrammar, dice: u64) {
        each_forest(&random, dice, |forest| {
            let is_small = |count: &forkline::Natural| count.to_string().len() <= 3;
            if !forest
                .count()
                .is_ok_and(|count| count.finite().is_some_and(is_small))
            {
                return;
            }
            let (calls, expected) = (Calls::default(), Calls::default());
            let value = forest.fold(
                |token| calls.token(token),
                |alternative, values| calls.rule(alternative, values),
                |node, one, other| calls.merge(node, one, other),
            );
            expected.recurse(forest.root(), &mut HashMap::new());
            assert_eq!(calls.0, expected.0, "{:?}", forest.text());
            assert_eq!(value.unwrap(), expected.0.borrow().len());

            let calls = Calls::default();
            let value = forest.fold_draining(
                |token| calls.token(token),
                |alternative, values| calls.rule(alternative, values.collect()),
                |node, one, other| calls.merge(node, one, other),
            );
            assert_eq!(calls.0, expected.0, "{:?}", forest.text());
            assert_eq!(value.unwrap(), expected.0.borrow().len());
            tested();
        });
    }
    check_each_setting(600, property as fn(_, _));
}
