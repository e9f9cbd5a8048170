//! The report's first section: rules, FIRST and FOLLOW, and classes.

use std::io::{self, Write};

use forkline::TerminalId;

use super::Page;
use crate::commands::check::classes::Classes;
use crate::commands::choice::settlers;
use crate::picture::Markup;
use crate::text::{end_last, grouped};

/// The most rules, and the most nonterminals, that are listed.
const MAX_ROWS: usize = 2_000;
const MAX_SET: usize = 100;

impl Page<'_> {
    pub(super) fn grammar(&mut self, classes: &Classes) -> io::Result<()> {
        self.open_section("Grammar")?;
        writeln!(self.out, r#"<div class="panels">"#)?;
        self.rules()?;
        self.sets()?;
        self.classes(classes)?;
        writeln!(self.out, "</div>")?;
        self.close_section()
    }

    fn rules(&mut self) -> io::Result<()> {
        writeln!(
            self.out,
            r#"<div><h3>Rules</h3><div class="scroll" tabindex="0"><table id="rules" class="list">"#
        )?;
        let rules = self.table.grammar().rules();
        for rule in rules.clone().take(MAX_ROWS) {
            let grammar = self.table.grammar();
            let note = if self.table.analysis().is_useful(rule) {
                ""
            } else if grammar.nonterminal(grammar.rule(rule).lhs()).is_ignored() {
                " <small>ignored text</small>"
            } else {
                " <small>useless</small>"
            };
            writeln!(
                self.out,
                "<tr><th>{}<td>{}{note}",
                self.spelling.number(rule),
                Markup(&self.spelling.plain_rule(rule))
            )?;
        }
        self.close_list(rules.len())
    }

    fn sets(&mut self) -> io::Result<()> {
        writeln!(
            self.out,
            r#"<div><h3>FIRST and FOLLOW</h3><div class="scroll" tabindex="0"><table id="sets" class="list">"#
        )?;
        writeln!(self.out, "<thead><tr><td><th>FIRST<th>FOLLOW<tbody>")?;
        let (analysis, nonterminals) = (
            self.table.analysis(),
            self.table.grammar().nonterminals().skip(1),
        );
        for id in nonterminals.clone().take(MAX_ROWS) {
            let first = self.set(analysis.first(id), analysis.is_nullable(id));
            let follow = self.set(analysis.follow(id), false);
            let note = if analysis.is_looping(id) {
                " <small>loops</small>"
            } else {
                ""
            };
            let [name, first, follow] = [self.spelling.symbol(id), &first, &follow].map(Markup);
            writeln!(self.out, "<tr><th>{name}{note}<td>{first}<td>{follow}")?;
        }
        self.close_list(nonterminals.len())
    }

    fn set(&self, terminals: impl Iterator<Item = TerminalId>, has_empty_word: bool) -> String {
        let mut terminals = end_last(terminals);
        let names = terminals
            .by_ref()
            .take(MAX_SET)
            .map(|id| self.spelling.symbol(id).to_owned());
        let mut names: Vec<String> = names.collect();
        match terminals.count() {
            0 => {}
            more => names.push(format!("… {} more", grouped(more))),
        }
        names.extend(has_empty_word.then(|| "ε".to_owned()));
        if names.is_empty() {
            "∅".to_owned()
        } else {
            names.join(" ")
        }
    }

    fn close_list(&mut self, rows: usize) -> io::Result<()> {
        writeln!(self.out, "</table></div>")?;
        if rows > MAX_ROWS {
            self.remark(&format!(
                "forkline check lists the other {}.",
                grouped(rows - MAX_ROWS)
            ))?;
        }
        writeln!(self.out, "</div>")
    }

    fn classes(&mut self, classes: &Classes) -> io::Result<()> {
        writeln!(
            self.out,
            r#"<div><h3>Class</h3><table id="classes" class="list">"#
        )?;
        for class in &classes.all {
            let verdict = class
                .holds
                .map_or("unknown", |holds| if holds { "yes" } else { "no" });
            writeln!(
                self.out,
                r#"<tr><th>{}<td class="{verdict}">{verdict}"#,
                class.kind
            )?;
        }
        writeln!(self.out, "</table>")?;
        if classes.needs_end_marker {
            self.remark("LR(0) only thanks to the end marker.")?;
        }
        if self.table.uses_precedence() {
            match settlers(self.table, "and").as_str() {
                "precedence" => self.remark("Precedence is left aside here.")?,
                settlers => self.remark(&format!("This leaves aside {settlers}."))?,
            }
        }
        writeln!(self.out, "</div>")
    }
}
