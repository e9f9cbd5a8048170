//! Rules as they are written, with their repetitions and options, in place of the helpers that spell them out.

use std::collections::VecDeque;

use forkline::body::{Expr, Matcher};
use forkline::{Grammar, Item, Limits, NonterminalId, RuleId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Spelling;

/// An item that takes more children than this to reach shows as its helper's.
const MOST_CHILDREN: usize = 20_000;

/// Where in a body the dot stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dot {
    Before(usize),
    After(usize),
    First,
    Nowhere,
}

impl Spelling {
    /// `list → "[" (item ("," item)*)? "]"`, painted. The rule is no helper's.
    pub(crate) fn written_rule(&self, id: RuleId) -> String {
        self.written(id, Dot::Nowhere)
    }

    /// An item as the written rule with its dot, and that rule.
    pub(crate) fn written_item(&self, item: Item) -> (String, RuleId) {
        match place_of(self.grammar(), item) {
            Some((rule, dot)) => (self.written(rule, dot), rule),
            None => (self.item(item), item.rule()),
        }
    }

    fn written(&self, id: RuleId, dot: Dot) -> String {
        // Under a tool's reading, the symbols of a body are those of the grammar as written.
        let own = self
            .grammar()
            .tool()
            .map(|_| Self::new(self.grammar().as_written()));
        let spelling = own.as_ref().unwrap_or(self);
        let Some(body) = spelling.grammar().rule(id).body() else {
            return spelling.rule(id);
        };
        let mut writer = Writer {
            spelling,
            dot,
            position: 0,
        };
        let (lhs, body) = (
            spelling.grammar().rule(id).lhs(),
            writer.write(body, Within::Brackets),
        );
        format!(
            "{} → {}{body}",
            spelling.painted(lhs),
            if dot == Dot::First { "• " } else { "" }
        )
    }
}

/// What an expression is a part of, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Within {
    Brackets,
    Sequence,
    Repetition,
}

struct Writer<'s> {
    spelling: &'s Spelling,
    dot: Dot,
    position: usize,
}

impl Writer<'_> {
    /// The readers bound the depth of a body.
    fn write(&mut self, expr: &Expr, within: Within) -> String {
        let (text, loosest) = match (expr, expr.repetition()) {
            (_, Some((body, count))) => {
                let laziness = if matches!(expr, Expr::Lazy(..)) {
                    "?"
                } else {
                    ""
                };
                (
                    self.write(body, Within::Repetition) + &count.to_string() + laziness,
                    Within::Sequence,
                )
            }
            (Expr::Child(child), _) => self.position(self.spelling.painted(child.symbol)),
            (Expr::Any(_), _) => self.position(".".to_owned()),
            _ if expr.parts().is_empty() => return "ε".to_owned(),
            _ if expr.parts().len() == 1 => return self.write(&expr.parts()[0], within),
            (Expr::Choice(branches), _) => (self.all(branches).join(" | "), Within::Brackets),
            _ => (self.all(expr.parts()).join(" "), Within::Sequence),
        };
        if within > loosest {
            format!("({text})")
        } else {
            text
        }
    }

    fn all(&mut self, parts: &[Expr]) -> Vec<String> {
        parts
            .iter()
            .map(|part| self.write(part, Within::Sequence))
            .collect()
    }

    fn position(&mut self, symbol: String) -> (String, Within) {
        self.position += 1;
        match self.dot {
            Dot::Before(at) if at + 1 == self.position => (format!("• {symbol}"), Within::Sequence),
            Dot::After(at) if at + 1 == self.position => (format!("{symbol} •"), Within::Sequence),
            _ => (symbol, Within::Repetition),
        }
    }
}

/// The written rule of an item, and its dot: found by matching the fewest children that pass through the item.
fn place_of(grammar: &Grammar, item: Item) -> Option<(RuleId, Dot)> {
    let (rule, before, after) = in_written_rule(grammar, item)?;
    let plain = grammar.as_written();
    let matcher = Matcher::new(plain.rule(rule).body()?);
    let mut children = without_helpers(grammar, before)?;
    let dot = children.len();
    children.extend(without_helpers(grammar, after)?);
    let as_written = |symbol| match symbol {
        _ if grammar.tool().is_none() => Some(symbol),
        Symbol::Terminal(id) => plain.terminal_named(grammar.name(id)).map(Symbol::from),
        Symbol::Nonterminal(id) => plain.nonterminal_named(grammar.name(id)).map(Symbol::from),
    };
    let children: Option<Vec<_>> = children.into_iter().map(as_written).collect();
    let readings = matcher.readings(&children?, &Limits::new()).ok()??;
    let position = |child: usize| readings.get(child).map(|it| it.position as usize);
    let dot = match item.dot() < grammar.rule(item.rule()).rhs().len() {
        true => Dot::Before(position(dot)?),
        false => dot
            .checked_sub(1)
            .and_then(position)
            .map_or(Dot::First, Dot::After),
    };
    Some((rule, dot))
}

/// The nearest written rule that leads to an item, and the symbols on either side of the dot.
fn in_written_rule(grammar: &Grammar, item: Item) -> Option<(RuleId, Vec<Symbol>, Vec<Symbol>)> {
    let own = grammar.rule(item.rule());
    let (before, after) = own.rhs().split_at(item.dot());
    let mut queue = VecDeque::from([(item.rule(), before.to_vec(), after.to_vec())]);
    let mut seen = FxHashSet::default();
    while let Some((id, before, after)) = queue.pop_front() {
        let Some(lhs) = grammar.helper(grammar.rule(id).lhs().into()) else {
            return Some((id, before, after));
        };
        // Rules share the helper of a repetition, which has the place of the first that needed it.
        let users = grammar
            .rules()
            .filter(|&user| grammar.rule(user).location() == own.location());
        for user in users.filter(|_| !seen.contains(&lhs)) {
            let rhs = grammar.rule(user).rhs();
            if let Some(place) = rhs.iter().position(|&symbol| symbol == lhs.into()) {
                queue.push_back((
                    user,
                    [&rhs[..place], &before].concat(),
                    [&after, &rhs[place + 1..]].concat(),
                ));
            }
        }
        seen.insert(lhs);
    }
    None
}

/// The symbols with each helper replaced by the fewest children that it derives.
fn without_helpers(grammar: &Grammar, symbols: Vec<Symbol>) -> Option<Vec<Symbol>> {
    let (mut helpers, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), symbols.clone());
    while let Some(symbol) = pending.pop() {
        if let Some(id) = grammar.helper(symbol).filter(|&id| seen.insert(id)) {
            let rules = grammar.nonterminal(id).rules();
            pending.extend(rules.iter().flat_map(|&rule| grammar.rule(rule).rhs()));
            helpers.extend(rules);
        }
    }
    let mut shortest = FxHashMap::<NonterminalId, Vec<Symbol>>::default();
    let expand = |symbols: &[Symbol], shortest: &FxHashMap<_, Vec<_>>| {
        symbols.iter().try_fold(Vec::new(), |mut children, symbol| {
            match grammar.helper(*symbol) {
                Some(id) => children.extend(shortest.get(&id)?),
                None => children.push(*symbol),
            }
            (children.len() <= MOST_CHILDREN).then_some(children)
        })
    };
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for rule in helpers.iter().rev().map(|&id| grammar.rule(id)) {
            if let Some(children) = expand(rule.rhs(), &shortest)
                && shortest
                    .get(&rule.lhs())
                    .is_none_or(|known| children.len() < known.len())
            {
                shortest.insert(rule.lhs(), children);
                has_changed = true;
            }
        }
    }
    expand(&symbols, &shortest)
}
