//! Trees as JSON. A `Value` would recurse on the tree's depth, to be written and again to be dropped.

use std::io::{self, Write};

use forkline::{Grammar, Repair, Symbol, Tree, TreeNode, Visit};

use crate::output::json::{Object, push_number, push_string};
use crate::text::Insertions;

/// Text is gathered up to about this size, and then written in one piece.
const PIECE_BYTES: usize = 32 << 10;

/// Writes trees that were all made with the same options.
pub(super) struct TreeWriter<'g> {
    grammar: &'g Grammar,
    insertions: Insertions,
    /// How the object of each rule, each terminal and each nonterminal starts; empty until first needed.
    openings: Vec<Vec<u8>>,
    text: Vec<u8>,
}

impl<'g> TreeWriter<'g> {
    pub(super) fn new(grammar: &'g Grammar, repairs: &[Repair]) -> Self {
        let symbols = grammar.terminals().len() + grammar.nonterminals().len();
        Self {
            grammar,
            insertions: Insertions::new(repairs),
            openings: vec![Vec::new(); grammar.rules().len() + symbols],
            text: Vec::new(),
        }
    }

    pub(super) fn write<W: Write + ?Sized>(&mut self, tree: &Tree, out: &mut W) -> io::Result<()> {
        let mut follows_sibling = false;
        for visit in tree.root().walk() {
            match visit {
                Visit::Enter(node) => {
                    if std::mem::take(&mut follows_sibling) {
                        self.text.push(b',');
                    }
                    self.enter(node)?;
                }
                Visit::Leave(node) => {
                    if node.rule().is_some() {
                        self.text.extend_from_slice(b"]}");
                    }
                    follows_sibling = true;
                }
            }
            if self.text.len() >= PIECE_BYTES {
                out.write_all(&self.text)?;
                self.text.clear();
            }
        }
        out.write_all(&self.text)?;
        self.text.clear();
        Ok(())
    }

    /// Adds a rule's node up to its first child, or the whole of any other.
    #[inline]
    fn enter(&mut self, node: TreeNode) -> io::Result<()> {
        if node.is_placeholder() {
            self.text.extend_from_slice(b"null");
            return Ok(());
        }
        let index = self.opening_index(node);
        let (opening, text) = (&mut self.openings[index], &mut self.text);
        if opening.is_empty() {
            write_opening(self.grammar, node, opening)?;
        }
        text.extend_from_slice(opening);
        if node.is_token() {
            push_string(text, node.text())?;
        }
        text.extend_from_slice(br#","span":["#);
        push_number(text, node.span().start());
        text.push(b',');
        push_number(text, node.span().end());
        if !node.is_token() {
            text.extend_from_slice(br#"],"children":["#);
        } else if self.insertions.contains(node) {
            text.extend_from_slice(br#"],"inserted":true}"#);
        } else {
            text.extend_from_slice(b"]}");
        }
        Ok(())
    }

    #[inline]
    fn opening_index(&self, node: TreeNode) -> usize {
        if let Some(rule) = node.rule() {
            return rule.index();
        }
        let rules = self.grammar.rules().len();
        match node.symbol() {
            Symbol::Terminal(id) => rules + id.index(),
            Symbol::Nonterminal(id) => rules + self.grammar.terminals().len() + id.index(),
        }
    }
}

/// What all nodes of one rule, or all tokens of one symbol, start with.
#[cold]
fn write_opening(grammar: &Grammar, node: TreeNode, out: &mut Vec<u8>) -> io::Result<()> {
    let mut object = Object::open(out)?;
    object.field("symbol", node.name())?;
    if node.name() != grammar.name(node.symbol()) {
        object.field("nonterminal", grammar.name(node.symbol()))?;
    }
    match node.rule() {
        Some(rule) => object.field("rule", &grammar.rule_number(rule)),
        None => object.key("text").map(drop),
    }
}
