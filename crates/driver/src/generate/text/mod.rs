//! From terminals back to text. Nothing here knows the rules of scanning: it guesses, and asks the
//! parser's own scanner.

mod regex;
mod samples;
mod scan;

use forkline_table::{Limit, Symbol, TerminalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Sentence;
use super::dice::Dice;
use crate::language::Restrictions;
use crate::source::{Cursor, Offers, Source};
use crate::{Error, Lexer, Parser, Token};
use scan::{FIRST_MODES, Fit, Modes};

/// A terminal, and one of its samples.
type Word = (TerminalId, usize);

/// Text that reads back as the terminals, or the pairs of neighbours that prevent it.
pub(crate) type Spelt = Result<Sentence, Vec<(TerminalId, TerminalId)>>;

/// How to write a word after another.
#[derive(Clone, Debug)]
struct Joint {
    fit: Fit,
    separator: usize,
    sample: usize,
    /// Those in which the second word is read.
    modes: Modes,
}

#[derive(Clone, Debug)]
pub(crate) struct Speller<'p> {
    parser: &'p Parser,
    /// For each terminal.
    samples: Vec<(Fit, Vec<String>)>,
    separators: Vec<String>,
    /// By the modes in which the first word is read, the two words, and the first separator to try.
    joints: FxHashMap<(Modes, [Word; 2], usize), Joint>,
    /// Newline, indent and dedent.
    indentation: Option<[TerminalId; 3]>,
}

impl<'p> Speller<'p> {
    pub(crate) fn new(parser: &'p Parser) -> Result<Self, Error> {
        let terminals = parser.grammar().terminals();
        Ok(Self {
            parser,
            samples: (terminals.map(|id| samples::samples(parser, id)))
                .collect::<Result<_, _>>()?,
            separators: samples::separators(parser)?,
            joints: FxHashMap::default(),
            indentation: parser.scanner().indentation(),
        })
    }

    fn text(&self, (terminal, sample): Word) -> &str {
        &self.samples[terminal.index()].1[sample]
    }

    /// What no text can spell, as far as that is known before any sentence is tried.
    pub(super) fn restrictions(&mut self) -> Result<Restrictions, Error> {
        const MOST_TERMINALS_TO_PAIR: usize = 300;
        let mut restrictions = Restrictions::default();
        let mut words = Vec::new();
        for terminal in self.parser.grammar().terminals() {
            if let Some(layout @ [newline, ..]) = self.indentation
                && layout.contains(&terminal)
            {
                restrictions.apart.insert((terminal, newline));
            } else if self.samples[terminal.index()].1.is_empty() {
                restrictions.unusable.insert(terminal);
            } else {
                words.push(terminal);
            }
        }
        let can_run_together = self.separators.len() == 1 && self.parser.lexer() != Lexer::All;
        let has_one_mode = self.parser.scanner().modes().count() == 1;
        if can_run_together && has_one_mode && words.len() <= MOST_TERMINALS_TO_PAIR {
            for &first in &words {
                for &second in &words {
                    if self
                        .joint(FIRST_MODES.to_vec(), [(first, 0), (second, 0)], 0)?
                        .fit
                        == Fit::Broken
                    {
                        restrictions.apart.insert((first, second));
                    }
                }
            }
        }
        Ok(restrictions)
    }

    /// Two terminals that the scanner both offers, and a text that starts with both.
    pub(crate) fn overlap(&self) -> Result<Option<([TerminalId; 2], String)>, Error> {
        for text in self.samples.iter().flat_map(|(_, samples)| samples) {
            let mut offers = Offers::default();
            let start = Cursor::START;
            (self.parser).with_source(text, |source| source.offers(start, None, &mut offers))?;
            let best = &offers.lexemes[..*offers.group_ends.first().unwrap_or(&0)];
            if let [first, second, ..] = best {
                let terminals = [first.token.terminal, second.token.terminal];
                return Ok(Some((terminals, text.clone())));
            }
        }
        Ok(None)
    }

    /// Tries each separator from number `plainest` on, and then the second terminal's other samples.
    fn joint(&mut self, modes: Modes, words: [Word; 2], plainest: usize) -> Result<Joint, Error> {
        let (key, [first, second]) = ((modes, words, plainest), words);
        if let Some(joint) = self.joints.get(&key) {
            return Ok(joint.clone());
        }
        let mut best = Joint {
            fit: Fit::Broken,
            separator: if plainest + 1 == self.separators.len() {
                plainest
            } else {
                0
            },
            sample: second.1,
            modes: key.0.clone(),
        };
        let (alone, samples) = &self.samples[second.0.index()];
        'search: for sample in (second.1..samples.len()).chain(0..second.1) {
            for (separator, gap) in self.separators.iter().enumerate().skip(plainest) {
                let text = [self.text(first), gap, &samples[sample]].concat();
                let end = self.text(first).len();
                let tokens = [
                    Token::new(first.0, 0..end),
                    Token::new(second.0, end + gap.len()..text.len()),
                ];
                // What does not scan alone depends on what comes after, too.
                let known = if *alone == Fit::Broken { 1 } else { 2 };
                let (fit, modes) = scan::fit(self.parser, &key.0, &text, &tokens[..known])?;
                if fit < best.fit {
                    best = Joint {
                        fit,
                        separator,
                        sample,
                        modes,
                    };
                }
                if fit == Fit::Clean {
                    break 'search;
                }
            }
        }
        self.joints.insert(key, best.clone());
        Ok(best)
    }

    /// The terminals in their plainest text.
    pub(crate) fn plainly(&mut self, terminals: &[TerminalId]) -> Result<Spelt, Error> {
        self.spell(terminals, None)
    }

    pub(super) fn spell(
        &mut self,
        terminals: &[TerminalId],
        mut dice: Option<&mut Dice>,
    ) -> Result<Spelt, Error> {
        let spelt = self.spell_with(terminals, dice.as_deref_mut(), 0)?;
        // A lexer that ignores the parser may read many tokens of one line as one, such as a string.
        if spelt.is_err()
            && self.parser.grammar().lexer_rules().is_some()
            && self.separators.len() > 2
        {
            return Ok(self.spell_with(terminals, dice, 1)?.or(spelt));
        }
        Ok(spelt)
    }

    /// The places of the terminals before which `%noignore` allows no separator, in the first derivation.
    fn adjacent(&self, terminals: &[TerminalId]) -> Result<FxHashSet<usize>, Error> {
        let (grammar, mut places) = (self.parser.grammar(), FxHashSet::default());
        if self.parser.scanner().gaps().is_none() {
            return Ok(places);
        }
        let tokens = terminals
            .iter()
            .zip(0..)
            .map(|(&id, at)| Token::new(id, at..at + 1));
        let forest = self.parser.parse_tokens(&Vec::from_iter(tokens))?;
        for derivation in forest.derivations().take(1) {
            let tree = derivation?.raw_tree();
            for node in tree.root().descendants() {
                if matches!(node.symbol(), Symbol::Nonterminal(id) if grammar.nonterminal(id).is_noignore())
                {
                    let spans = node.children().map(|child| child.span());
                    places.extend(
                        spans
                            .filter(|it| !it.is_empty())
                            .skip(1)
                            .map(|it| it.start()),
                    );
                }
            }
        }
        Ok(places)
    }

    fn spell_with(
        &mut self,
        terminals: &[TerminalId],
        mut dice: Option<&mut Dice>,
        plainest: usize,
    ) -> Result<Spelt, Error> {
        let (mut text, mut tokens) = (String::new(), Vec::with_capacity(terminals.len() + 1));
        let (mut previous, mut depth, mut modes) = (None, 0usize, FIRST_MODES.to_vec());
        let (limits, adjacent) = (self.parser.limits(), self.adjacent(terminals)?);
        for (index, &terminal) in terminals.iter().enumerate() {
            let mut start = text.len();
            let samples = self.samples[terminal.index()].1.len();
            if let Some(layout @ [newline, indent, dedent]) = self.indentation
                && layout.contains(&terminal)
            {
                if terminal == newline {
                    for &next in &terminals[index + 1..] {
                        match next {
                            _ if next == indent => depth += 1,
                            _ if next == dedent => depth = depth.saturating_sub(1),
                            _ => break,
                        }
                    }
                    text.push('\n');
                    text.extend(std::iter::repeat_n("  ", depth));
                }
                previous = None;
            } else if samples > 0 {
                let sample = dice.as_mut().map_or(0, |dice| dice.below(samples));
                let mut word = (terminal, sample);
                if let Some(previous) = previous {
                    let none = self.separators.len() - 1;
                    let plainest = if adjacent.contains(&index) {
                        none
                    } else {
                        plainest
                    };
                    let joint = self.joint(modes, [previous, word], plainest)?;
                    text += &self.separators[joint.separator];
                    (start, word.1, modes) = (text.len(), joint.sample, joint.modes);
                }
                text += self.text(word);
                previous = Some(word);
            }
            limits.check(Limit::InputSize, text.len() as u64)?;
            tokens.push(Token::new(terminal, start..text.len()));
        }
        tokens.push(Token::new(TerminalId::END, text.len()..text.len()));
        let faults = scan::faults(self.parser, &text, &tokens)?;
        tokens.pop();
        Ok(if faults.is_empty() {
            Ok(Sentence { text, tokens })
        } else {
            Err(faults)
        })
    }
}
