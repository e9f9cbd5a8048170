//! An ambiguous sentence.

use std::ops::Range;

use forkline_table::conventions::Grouping;
use forkline_table::{RuleId, Span, Symbol, TerminalId};

use super::listing::STEPS_A_TOKEN;
use super::pairs::{Event, Judgment};
use super::space::Space;
use crate::generate::Speller;
use crate::{Derivation, Error, ErrorKind, Parser, Token, TreeNode};

/// Tokens whose spans count terminals.
pub(super) fn tokens(terminals: &[TerminalId]) -> Vec<Token> {
    let token = |(at, &terminal)| Token::new(terminal, Span::new(at, at + 1));
    terminals.iter().enumerate().map(token).collect()
}

/// A sentence with two derivations, which the parser has confirmed.
#[derive(Clone, Debug)]
pub struct Finding<'p> {
    terminals: Vec<TerminalId>,
    pub(super) text: Option<String>,
    derivations: [Derivation<'p>; 2],
    pub(super) is_shortest: bool,
}

impl<'p> Finding<'p> {
    /// Replays a search, and asks the parser.
    pub(super) fn new(parser: &'p Parser, space: &Space, events: &[Event]) -> Result<Self, Error> {
        let (terminals, reductions) = space.replay(events)?;
        let tokens = tokens(&terminals);
        if !parser
            .run()
            .before_choices()
            .parse_tokens(&tokens)?
            .is_ambiguous()
        {
            let message = "the search found a sentence that the parser reads in one way only";
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let derivation = |rules: Vec<RuleId>| {
            Derivation::replay(parser.grammar(), rules.into_iter().rev(), &tokens)
        };
        Ok(Self {
            terminals,
            text: None,
            derivations: reductions.map(derivation),
            is_shortest: true,
        })
    }

    /// The sentence with two of the derivations that priorities leave, if they leave several.
    pub(super) fn tied(
        parser: &'p Parser,
        terminals: &[TerminalId],
    ) -> Result<Judgment<Self>, Error> {
        let tokens = tokens(terminals);
        let forest = parser.run().before_choices().parse_tokens(&tokens)?;
        let mut steps = STEPS_A_TOKEN * (tokens.len() as u64 + 1);
        let mut found = None;
        if forest.is_ambiguous() {
            steps += 2 * forest.stats().forest_alternatives;
            let preferred = match parser.table().grouping() {
                Grouping::None => forest.prioritized()?,
                Grouping::Partial | Grouping::Operands => forest.grouped()?,
            };
            let replayed = |one: Derivation| {
                Derivation::replay(parser.grammar(), one.rules().into_iter(), &tokens)
            };
            let first = preferred.derivations().take(2).map(|one| one.map(replayed));
            let first: Vec<_> = first.collect::<Result<_, _>>()?;
            found = first.try_into().ok().map(|derivations| Self {
                terminals: terminals.to_vec(),
                text: None,
                derivations,
                is_shortest: true,
            });
        }
        Ok(Judgment { found, steps })
    }

    pub(super) fn spelt(mut self, speller: &mut Speller) -> Result<Self, Error> {
        let sentence = speller.plainly(&self.terminals)?.ok();
        self.text = sentence.map(|sentence| sentence.text().to_owned());
        Ok(self)
    }

    /// The sentence.
    pub fn terminals(&self) -> &[TerminalId] {
        &self.terminals
    }

    /// A text that the parser reads as the sentence, if one was found.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    /// Two of its derivations. In their trees, spans count terminals.
    pub fn derivations(&self) -> &[Derivation<'p>; 2] {
        &self.derivations
    }

    /// Whether no shorter sentence was possible for what was searched. Once its steps run short, a
    /// search takes any sentence.
    pub fn is_shortest(&self) -> bool {
        self.is_shortest
    }

    /// Where the two trees part.
    pub fn parting(&self) -> Parting {
        let trees = self.derivations.each_ref().map(Derivation::raw_tree);
        let shape = |node: TreeNode| -> Vec<(Symbol, usize)> {
            let part = |child: TreeNode| (child.symbol(), child.span().range().len());
            node.children().map(part).collect()
        };
        let roots = (trees[0].root(), trees[1].root());
        let mut nodes = roots.0.descendants().zip(roots.1.descendants());
        let (one, other) = nodes
            .find(|&(one, other)| one.rule() != other.rule() || shape(one) != shape(other))
            .unwrap_or(roots);
        let rules = [one, other].map(|node| node.rule().unwrap_or(RuleId::START));
        Parting {
            rules,
            stretch: one.span().range(),
        }
    }
}

/// The first nodes of a [`Finding`]'s two trees, from the root down, that differ in their rule or in
/// how they divide their terminals among their children.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parting {
    rules: [RuleId; 2],
    stretch: Range<usize>,
}

impl Parting {
    /// The rule of each node.
    pub fn rules(&self) -> [RuleId; 2] {
        self.rules
    }

    /// The part of [`Finding::terminals`] that the nodes derive.
    pub fn stretch(&self) -> Range<usize> {
        self.stretch.clone()
    }
}
