//! The result for one input, as the writers of text and JSON take it.

use forkline::{Count, Derivation, Error, Forest, Mistake, Repair, RuleId, Tree, TreeOptions};

use super::args::Show;
use super::session::Session;
use super::taken::Taken;
use crate::input::Input;
use crate::text::{Direction, Order};

/// A terminal gets this many derivations or ambiguities unless more are asked for.
const TERMINAL_LIMIT: u64 = 50;

/// An input that has a forest, if only after repairs.
pub(super) struct Answer<'a> {
    pub(super) session: &'a Session<'a>,
    pub(super) input: &'a Input<'a>,
    pub(super) forest: &'a Forest<'a>,
    pub(super) count: Count,
    pub(super) mistakes: &'a [Mistake],
    /// The forest whose derivations are listed.
    pub(super) listed: &'a Forest<'a>,
    /// The forest whose ambiguities are shown. Under `--like`, it has all that the tool chose from.
    pub(super) whole: &'a Forest<'a>,
    /// What the tool chose of that.
    pub(super) taken: Option<Taken<'a>>,
}

impl Answer<'_> {
    pub(super) fn is_repaired(&self) -> bool {
        !self.mistakes.is_empty()
    }

    pub(super) fn show(&self) -> Show {
        let results = &self.session.args.results;
        let wants_tree = results.raw || self.is_repaired() && !results.json;
        results
            .show
            .unwrap_or(if wants_tree { Show::Tree } else { Show::Rules })
    }

    /// How many derivations or ambiguities to list at most.
    pub(super) fn limit(&self) -> Option<u64> {
        let args = self.session.args;
        let is_aside = match self.show() {
            Show::Ambiguities => args.results.json,
            Show::Tokens => true,
            _ => self.is_repaired(),
        };
        if args.selection.is_bounded() {
            args.selection.limit
        } else if is_aside {
            Some(1)
        } else {
            self.session.is_terminal.then_some(TERMINAL_LIMIT)
        }
    }

    /// Which sentential forms are shown, if any.
    pub(super) fn forms(&self) -> Option<(Order, Direction)> {
        let direction = match self.show() {
            Show::Steps => Direction::Derivation,
            Show::Reductions => Direction::Reduction,
            _ => return None,
        };
        Some((self.session.args.results.order(), direction))
    }

    /// A derivation's rules, in the order that was asked for.
    pub(super) fn rules(&self, derivation: &Derivation) -> Vec<RuleId> {
        let order = self.session.args.results.order();
        order.arrange(self.listed.grammar(), derivation.rules())
    }

    /// Shaping would drop the very punctuation that a repair inserts.
    pub(super) fn tree_options(&self) -> TreeOptions {
        let results = &self.session.args.results;
        TreeOptions::new()
            .raw(results.raw || self.is_repaired())
            .placeholders(results.placeholders)
            .leaves(self.session.leaves.iter().copied())
    }

    pub(super) fn tree<'d>(&self, derivation: &Derivation<'d>) -> Result<Tree<'d>, Error> {
        derivation.tree_with(&self.tree_options())
    }

    pub(super) fn repairs(&self) -> Vec<Repair> {
        self.mistakes
            .iter()
            .flat_map(Mistake::repairs)
            .copied()
            .collect()
    }
}
