//! Lark's contextual and basic lexers: the first terminal in a fixed order that matches wins, however
//! short its match is.
//!
//! That order puts `/[a-z]+/` before `"if"`. So a string that a regex of the same priority matches
//! whole is a *keyword* of that regex, and the regex's match becomes that keyword if it spells it.

use forkline_table::conventions::LexerPlace;
use forkline_table::{Symbol, TerminalId};

use super::candidates::Candidates;
use super::matchers::{MatcherId, Matchers, Role};
use crate::Error;
use crate::source::Skipping;

#[derive(Debug)]
pub(super) struct Order {
    /// By terminal.
    places: Vec<LexerPlace>,
    /// For each string, the regexes that it is a keyword of.
    regexes: Vec<Vec<TerminalId>>,
    /// The terminals that the lexer has.
    kept: Vec<TerminalId>,
}

/// Which terminals a lexer tries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tried {
    /// Those that have an action in the parser's state.
    ByState,
    /// All that the rules use.
    All,
}

/// The match that wins, and what it is taken for.
#[derive(Clone, Copy)]
pub(super) struct Winner {
    pub(super) matcher: MatcherId,
    pub(super) end: usize,
    /// The keyword that it spells, or else its own terminal.
    pub(super) terminal: TerminalId,
    pub(super) role: Role,
}

impl Order {
    /// Makes `matchers` go by the grammar's order. An indenter's `newline` is tried in every state.
    pub(super) fn impose(
        matchers: &mut Matchers,
        tried: Tried,
        newline: Option<TerminalId>,
    ) -> Result<(), Error> {
        let (grammar, analysis) = (matchers.table.grammar(), matchers.table.analysis());
        let (mut candidates, mut regexes) = (Candidates::default(), Vec::new());
        for terminal in grammar.terminals().map(|id| grammar.terminal(id)) {
            let text = terminal.literal().unwrap_or_default();
            let ends = candidates.ends_in(matchers, &matchers.regexes, text)?;
            let whole = ends.into_iter().filter(|&(id, end)| {
                end == text.len() && grammar.terminal(id).priority() == terminal.priority()
            });
            regexes.push(whole.map(|(id, _)| id).collect());
        }
        let places = grammar
            .terminals()
            .map(|id| grammar.terminal(id).lexer_place());
        let places = Vec::from_iter(places);
        let kept = Vec::from_iter(grammar.terminals().filter(|id| places[id.index()].is_kept));
        let always = kept.iter().filter(|id| places[id.index()].is_always_tried);
        let rules = grammar
            .rules()
            .filter(|&id| tried == Tried::All && analysis.is_useful(id));
        let symbols = rules.flat_map(|id| grammar.rule(id).rhs());
        let used = symbols.filter_map(|symbol| match *symbol {
            Symbol::Terminal(id) => Some(id),
            Symbol::Nonterminal(_) => None,
        });
        let added = matchers.of_terminals(used.chain(newline).chain(always.copied()));
        matchers.always.union_with(&added);
        matchers.used_by_rules.union_with(&added);
        if tried == Tried::All {
            matchers.every.clone_from(&matchers.always);
            matchers.used_by_rules.clone_from(&matchers.always);
        }
        matchers.skipping = Skipping::IfAllAreStuck;
        matchers.order = Some(Self {
            places,
            regexes,
            kept,
        });
        Ok(())
    }

    pub(super) fn kept(&self) -> &[TerminalId] {
        &self.kept
    }

    /// A keyword is left to a regex that is tried, unless it takes more cases than that does.
    pub(super) fn is_left_to_regex(
        &self,
        id: TerminalId,
        is_tried: impl Fn(TerminalId) -> bool,
    ) -> bool {
        let is_caseless = |id: TerminalId| self.places[id.index()].is_caseless;
        let mut regexes = self.regexes[id.index()].iter();
        regexes.any(|&regex| (is_caseless(regex) || !is_caseless(id)) && is_tried(regex))
    }

    /// The lesser is tried first. A terminal that is ignored is never a token.
    pub(super) fn rank(&self, matchers: &Matchers, id: MatcherId) -> (u32, bool) {
        let matcher = &matchers[id];
        let place = self.places[matcher.owner.index()].place;
        (place, matcher.role != Role::Skip)
    }

    /// The regexes that a matcher's terminal is a keyword of.
    pub(super) fn regexes(&self, matchers: &Matchers, id: MatcherId) -> &[TerminalId] {
        &self.regexes[matchers[id].owner.index()]
    }

    /// Chooses among matches with these ends. `is_tried` says which terminals were tried.
    pub(super) fn winner(
        &self,
        matchers: &Matchers,
        matches: impl Iterator<Item = (MatcherId, usize)> + Clone,
        is_tried: impl Fn(TerminalId) -> bool,
    ) -> Option<Winner> {
        let regexes = |id| self.regexes(matchers, id);
        let rank = |&(id, _): &(MatcherId, usize)| self.rank(matchers, id);
        let own = (matches.clone())
            .filter(|&(id, _)| !self.is_left_to_regex(matchers[id].owner, &is_tried));
        let (matcher, end) = own.min_by_key(rank)?;
        let owner = matchers[matcher].owner;
        let keywords =
            matches.filter(|&(id, its_end)| its_end == end && regexes(id).contains(&owner));
        let terminal = keywords
            .min_by_key(rank)
            .map_or(owner, |(id, _)| matchers[id].owner);
        let role = match matchers[matcher].role {
            Role::Token(_) => Role::Token(terminal),
            other => other,
        };
        Some(Winner {
            matcher,
            end,
            terminal,
            role,
        })
    }
}
