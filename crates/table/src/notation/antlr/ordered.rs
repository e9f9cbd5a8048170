//! Plain rules that keep ANTLR's order of choices.
//!
//! The usual lowering gives each sequence of children one derivation, and so forgets which way through
//! a body it took. Here each way is a derivation, and each rule records the *choices* made between its
//! symbols: the rank of an alternative, or of entering or leaving a loop. Read from left to right
//! through a whole tree, those are the choices that ANTLR's parser makes, in its order.
//!
//! ```text
//! s: 'a' ('b' | 'c')* ;      s   → s.2
//!                            s.1 → ⁰ b | ¹ c | s.1 ⁰ ⁰ b | s.1 ⁰ ¹ c
//!                            s.2 → a ⁰ s.1 ¹ | a ¹
//! ```
//!
//! ANTLR reads a left-recursive rule as an operand and a loop over operators, and so do the choices.
//! Each operator gets an empty helper after its left operand and before its right one. No state then
//! serves two levels of precedence, so the table can rule out exactly the operators that bind too
//! loosely for an operand.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::WrittenRule;
use crate::notation::ebnf::{Budget, Child, Count, Expr, Lowering};
use crate::{Diagnostic, Draft, LimitError, Limits, NonterminalId, Rule, Symbol};

/// The most ways through a part of a body that are written into the rules around it.
const INLINED_PATHS: usize = 8;
/// The longest rest of a body that is copied after each of several ways.
const COPIED_STEPS: usize = 32;
/// The ranks at a greedy loop. A lazy one has them the other way round.
const ENTER: Step = Step::Choice(0);
const LEAVE: Step = Step::Choice(1);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Step {
    Symbol(Symbol),
    Choice(u32),
}

/// One way through a part of a body.
type Path = Vec<Step>;

/// Adds the rules to a draft that has their symbols, and no helpers.
pub(super) fn lower(
    rules: &[WrittenRule],
    draft: &mut Draft,
    limits: Limits,
) -> Result<(), Diagnostic> {
    let has_left_operand = |rule: &&Rule| rule.operator.precedence.is_some();
    let operators = rules.iter().map(|it| &it.rule).filter(has_left_operand);
    let left_recursive = FxHashSet::from_iter(operators.map(Rule::lhs));
    let (mut lowering, mut helpers) = (Lowering::new(Budget::new(limits)), FxHashMap::default());
    for alternatives in rules.chunk_by(|a, b| a.rule.lhs == b.rule.lhs) {
        for (index, WrittenRule { rule, body }) in (0..).zip(alternatives) {
            // Binary operators are tried before suffixes.
            let is_suffix = rule.operator.precedence.is_some() && rule.operator.operand.is_none();
            let rank = index + u32::from(is_suffix) * alternatives.len() as u32;
            let mut writer = Writer {
                draft,
                lowering: &mut lowering,
                helpers: &mut helpers,
                left_recursive: &left_recursive,
                written: rule,
            };
            let path = writer.whole(body, (alternatives.len() > 1).then_some(rank));
            let path = path.map_err(|error| Diagnostic::over_limit(error, rule.origin.clone()))?;
            draft.rules.push(along(&path, rule.clone()));
        }
    }
    Ok(())
}

/// `rule` with the symbols and choices of `path`.
fn along(path: &[Step], mut rule: Rule) -> Rule {
    for &step in path {
        match step {
            Step::Symbol(symbol) => rule.rhs.push(symbol),
            Step::Choice(rank) => rule.choices.push((rule.rhs.len(), rank)),
        }
    }
    rule
}

fn symbols(path: &[Step]) -> impl Iterator<Item = Symbol> {
    path.iter().filter_map(|&step| match step {
        Step::Symbol(symbol) => Some(symbol),
        Step::Choice(_) => None,
    })
}

fn after(step: Step, paths: Vec<Path>) -> impl Iterator<Item = Path> {
    paths
        .into_iter()
        .map(move |path| [&[step], &path[..]].concat())
}

/// Writes the helpers of one written rule.
struct Writer<'a> {
    draft: &'a mut Draft,
    lowering: &'a mut Lowering,
    /// By their paths and, for a list, the choice that goes round again. Equal helpers would conflict.
    helpers: &'a mut FxHashMap<(Vec<Path>, Option<Step>), NonterminalId>,
    left_recursive: &'a FxHashSet<NonterminalId>,
    written: &'a Rule,
}

impl Writer<'_> {
    fn whole(&mut self, body: &Expr, rank: Option<u32>) -> Result<Path, LimitError> {
        let (own, operator) = (Step::Symbol(self.written.lhs.into()), self.written.operator);
        let mut path = Vec::new();
        if operator.precedence.is_some() {
            path.extend([own, ENTER, self.marker()?]);
        }
        path.extend(rank.map(Step::Choice));
        // No common prefix is taken out, since an optional ending would then cost an empty rule.
        match <[Path; 1]>::try_from(self.paths(body)?) {
            Ok([only]) => path.extend(only),
            Err(paths) => path.push(self.helper(paths, None)?),
        }
        if operator.operand.is_some() {
            path.extend([self.marker()?, own, LEAVE]);
        }
        Ok(path)
    }

    /// Every way through `body`; there is at least one.
    fn paths(&mut self, body: &Expr) -> Result<Vec<Path>, LimitError> {
        let paths = match body {
            &Expr::Child(Child { symbol, .. }) => match symbol {
                Symbol::Nonterminal(id) if self.left_recursive.contains(&id) => {
                    vec![vec![Step::Symbol(symbol), LEAVE]]
                }
                _ => vec![vec![Step::Symbol(symbol)]],
            },
            Expr::Any(_) => self.paths(&body.simplified())?,
            Expr::Sequence(parts) => self.sequence(parts)?,
            Expr::Choice(branches) if branches.len() == 1 => self.paths(&branches[0])?,
            Expr::Choice(branches) => {
                let mut paths = Vec::new();
                for (rank, branch) in (0..).zip(branches) {
                    paths.extend(after(Step::Choice(rank), self.paths(branch)?));
                }
                paths
            }
            Expr::Repeat(body, count) => self.repetition(body, *count, [ENTER, LEAVE])?,
            Expr::Lazy(body, count) => self.repetition(body, *count, [LEAVE, ENTER])?,
            Expr::Optional(body, _) => self.repetition(body, Count::OPTIONAL, [ENTER, LEAVE])?,
        };
        self.lowering.budget.spend(paths.len())?;
        Ok(paths)
    }

    /// What does not fit goes into a helper for all that follows, so nothing is reduced before the end.
    fn sequence(&mut self, parts: &[Expr]) -> Result<Vec<Path>, LimitError> {
        let reversed = |path: Path| Path::from_iter(path.into_iter().rev());
        // The ways through the later parts, each with its last step first, so that it can grow in place.
        let mut rests = vec![Path::new()];
        for (later, part) in parts.iter().rev().enumerate() {
            let mut own = self.paths(part)?;
            if later > 0 && own.len() > INLINED_PATHS {
                own = vec![vec![self.helper(own, None)?]];
            }
            let are_many = rests.len() > 1 && own.len() * rests.len() > INLINED_PATHS;
            let are_long = own.len() > 1 && rests[0].len() > COPIED_STEPS;
            if are_many || are_long {
                let tail = self.helper(rests.into_iter().map(reversed).collect(), None)?;
                rests = vec![vec![tail]];
            }
            let copies = std::iter::repeat_n(rests, own.len());
            let join = |(first, mut rests): (&Path, Vec<Path>)| {
                rests
                    .iter_mut()
                    .for_each(|rest| rest.extend(first.iter().rev()));
                rests
            };
            rests = own.iter().zip(copies).flat_map(join).collect();
        }
        Ok(rests.into_iter().map(reversed).collect())
    }

    fn repetition(
        &mut self,
        body: &Expr,
        count: Count,
        [enter, leave]: [Step; 2],
    ) -> Result<Vec<Path>, LimitError> {
        let mut paths = self.paths(body)?;
        if count.max.is_none() {
            if paths.len() > INLINED_PATHS {
                paths = vec![vec![self.helper(paths, None)?]];
            }
            paths = vec![vec![self.helper(paths, Some(enter))?, leave]];
        }
        if count.min == 0 {
            paths = after(enter, paths).chain([vec![leave]]).collect();
        }
        Ok(paths)
    }

    /// A helper for one of `paths` or, if there is a choice to go round `again`, for a list of them.
    fn helper(&mut self, mut paths: Vec<Path>, again: Option<Step>) -> Result<Step, LimitError> {
        // Of two ways with the same symbols, the later is never taken.
        let mut seen = FxHashSet::default();
        paths.sort_unstable();
        paths.retain(|path| seen.insert(Vec::from_iter(symbols(path))));
        let key = (paths, again);
        if let Some(&helper) = self.helpers.get(&key) {
            return Ok(Step::Symbol(helper.into()));
        }
        let helper = self.lowering.new_helper(self.draft, self.written);
        let longer = again.map(|again| vec![Step::Symbol(helper.into()), again]);
        for start in [Path::new()].into_iter().chain(longer) {
            for path in &key.0 {
                self.add_rule(helper, &[&start[..], path].concat())?;
            }
        }
        self.helpers.insert(key, helper);
        Ok(Step::Symbol(helper.into()))
    }

    /// A new helper that derives only the empty word.
    fn marker(&mut self) -> Result<Step, LimitError> {
        let helper = self.lowering.new_helper(self.draft, self.written);
        self.add_rule(helper, &[])?;
        Ok(Step::Symbol(helper.into()))
    }

    fn add_rule(&mut self, helper: NonterminalId, path: &[Step]) -> Result<(), LimitError> {
        let rule = Rule::new(helper, Vec::new(), self.written.origin.clone());
        self.draft.rules.push(along(path, rule));
        self.lowering.budget.spend(path.len() + 1)
    }
}
