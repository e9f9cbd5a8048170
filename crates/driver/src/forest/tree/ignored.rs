//! The text between a tree's tokens.

use forkline_table::{Span, TerminalId};

use super::{Tree, TreeNode};
use crate::Error;
use crate::forest::derivations::{Derivation, DerivationStep};
use crate::forest::input::slice;

/// One match of ignored text, such as a comment or a run of blanks.
///
/// ```
/// # use forkline::{Grammar, Parser, TreeOptions};
/// let grammar = Grammar::read("start: /[a-z]/+\nNOTE: /#.*/\n%ignore NOTE\n%ignore /\\s+/")?;
/// let parser = Parser::new(&grammar)?;
/// let tree = parser.parse("a # one\nb")?.tree_with(&TreeOptions::new().ignored(true))?;
///
/// let b = tree.root().child(1).unwrap();
/// let texts: Vec<&str> = b.ignored_before().iter().map(|it| it.text()).collect();
/// assert_eq!(texts, [" ", "# one", "\n"]);
/// assert_eq!(tree.ignored()[1].terminal(), grammar.terminal_named("NOTE"));
/// # Ok::<(), forkline::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ignored<'a> {
    terminal: Option<TerminalId>,
    span: Span,
    text: &'a str,
}

impl<'a> Ignored<'a> {
    /// The terminal that matched it. An ignored rule has a terminal of its name. There is none for blanks
    /// that are skipped without a declaration, for ANTLR's `-> skip`, or for text that a repair deleted.
    pub fn terminal(self) -> Option<TerminalId> {
        self.terminal
    }

    /// Its bytes.
    pub fn span(self) -> Span {
        self.span
    }

    /// Its text.
    pub fn text(self) -> &'a str {
        self.text
    }

    #[cfg(feature = "owned")]
    pub(super) fn in_text(self, text: Option<&str>) -> Ignored<'_> {
        Ignored {
            terminal: self.terminal,
            span: self.span,
            text: slice(text, self.span),
        }
    }
}

impl<'a> Derivation<'a> {
    /// All text that is in none of its tokens. A part of a derivation has only that between them.
    pub(super) fn ignored(&self) -> Result<Vec<Ignored<'a>>, Error> {
        let (Some(parser), Some(text)) = (self.input.parser, self.input.text) else {
            return Ok(Vec::new());
        };
        let tokens = self.steps.iter().rev().filter_map(|step| match *step {
            DerivationStep::Token(start, end) if start < end => {
                Some((start as usize, end as usize))
            }
            _ => None,
        });
        let edge = |offset| self.is_whole.then_some((offset, offset));
        let bounds = edge(0).into_iter().chain(tokens).chain(edge(text.len()));
        let gaps = bounds
            .clone()
            .zip(bounds.skip(1))
            .map(|(before, after)| before.1..after.0);
        let gaps = gaps
            .filter(|gap| text.get(gap.clone()).is_some())
            .map(Span::from);
        let pieces = parser.with_source(text, |source| source.cut_ignored(gaps))?;
        let ignored = |(span, terminal)| Ignored {
            terminal,
            span,
            text: slice(Some(text), span),
        };
        Ok(pieces.into_iter().map(ignored).collect())
    }
}

impl<'a> Tree<'a> {
    /// The ignored text from left to right, if the tree was [asked for it](crate::TreeOptions::ignored).
    /// With the tokens of a raw tree, it makes up the whole input.
    pub fn ignored(&self) -> &[Ignored<'a>] {
        &self.ignored
    }
}

impl<'t> TreeNode<'t> {
    /// The [ignored text](Tree::ignored) between its first token and the token before.
    pub fn ignored_before(self) -> &'t [Ignored<'t>] {
        let (all, mut offset) = (self.tree.ignored(), self.span().start());
        let before = &all[..all.partition_point(|it| it.span.end() <= offset)];
        let touches =
            |it: &&Ignored| std::mem::replace(&mut offset, it.span.start()) == it.span.end();
        &before[before.len() - before.iter().rev().take_while(touches).count()..]
    }

    /// The [ignored text](Tree::ignored) between its last token and the next.
    pub fn ignored_after(self) -> &'t [Ignored<'t>] {
        let (all, mut offset) = (self.tree.ignored(), self.span().end());
        let after = &all[all.partition_point(|it| it.span.start() < offset)..];
        let touches =
            |it: &&Ignored| std::mem::replace(&mut offset, it.span.end()) == it.span.start();
        &after[..after.iter().take_while(touches).count()]
    }
}
