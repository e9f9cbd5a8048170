//! What came of the parse: the verdict, the forest, and the derivations to page through.

use std::collections::BTreeSet;
use std::io::{self, Write};

use anstream::adapter::strip_str;
use forkline::{Derivation, Error, Forest, RuleId};

use super::Page;
use crate::failure::Failure;
use crate::picture::{self, Markup};
use crate::text::{Direction, Form, Order, clip, escape, grouped, list, plural};

/// The most sentential forms of one derivation, and the symbols on each side of a form's handle.
const MAX_FORMS: usize = 200;
const FORM_CONTEXT: usize = 16;

impl Page<'_> {
    pub(super) fn verdict(&mut self, outcome: &Result<Forest<'_>, Error>) -> io::Result<()> {
        let (class, verdict, detail) = match outcome {
            Ok(forest) => ("yes", "Accepted", format!("with {}", counted(forest))),
            Err(error) => (
                "no",
                "Rejected",
                format!("at {}", clip(&escape(&error.to_string()), 400)),
            ),
        };
        writeln!(
            self.out,
            r#"<p id="verdict"><strong class="{class}">{verdict}</strong> {}.</p>"#,
            Markup(&detail)
        )
    }

    pub(super) fn forest(&mut self, forest: &Forest<'_>) -> io::Result<()> {
        self.open_section("Forest")?;
        let graph = picture::forest(forest, &self.spelling, self.max_nodes);
        if graph.is_ok() {
            self.remark(
                "A node shows its symbol, the offsets of its stretch of input and, unless it has a choice, its rule.",
            )?;
        }
        self.figure(graph, "forkline parse --show ambiguities")?;
        self.close_section()
    }

    pub(super) fn derivations(&mut self, forest: &Forest<'_>, limit: usize) -> Result<(), Failure> {
        self.open_section("Derivations")?;
        let loops = forest.loops();
        if !loops.is_empty() {
            let rules: BTreeSet<RuleId> =
                loops.iter().flat_map(|one| one.rules()).copied().collect();
            let rules = rules.into_iter().map(|rule| self.spelling.plain_rule(rule));
            self.remark(&format!(
                "A loop through {} can go round any number of times. These are the derivations without one.",
                clip(&list(&Vec::from_iter(rules), "and"), 400)
            ))?;
        }
        self.controls("derivation")?;
        for (shown, derivation) in forest.derivations().enumerate() {
            if shown == limit {
                self.remark(&format!(
                    "The first {} are here; --limit N adds more.",
                    grouped(limit)
                ))?;
                break;
            }
            self.derivation(shown + 1, &derivation?)?;
        }
        Ok(self.close_section()?)
    }

    fn derivation(&mut self, number: usize, derivation: &Derivation<'_>) -> Result<(), Failure> {
        let rules = derivation.rules();
        let shown = &rules[..rules.len().min(MAX_FORMS)];
        let more = if shown.len() < rules.len() {
            " …"
        } else {
            ""
        };
        let numbers = self.spelling.numbers(shown);
        writeln!(
            self.out,
            "<article><h3>Derivation {number}: <code>{numbers}{more}</code></h3>"
        )?;
        writeln!(
            self.out,
            r#"<div class="panels"><div><div class="scroll" tabindex="0"><table class="list forms">"#
        )?;
        let form = Form::new(&self.spelling, Order::Rightmost, FORM_CONTEXT);
        for (rule, form) in form.all(shown, Direction::Derivation) {
            let step = rule.map(|rule| format!("{} ⇒", self.spelling.number(rule)));
            let (step, form) = (step.unwrap_or_default(), strip_str(&form).to_string());
            writeln!(self.out, "<tr><th>{step}<td>{}", Markup(&form))?;
        }
        writeln!(self.out, "</table></div>")?;
        if shown.len() < rules.len() {
            self.remark(&format!(
                "forkline parse --show steps has all {}.",
                plural(rules.len(), "step")
            ))?;
        }
        writeln!(self.out, "</div>")?;
        let tree = derivation.tree_with(&self.tree_options)?;
        let graph = picture::tree(&tree, &self.spelling, self.max_nodes);
        let command = format!("forkline draw tree --nth {number}{}", self.tree_flags);
        self.figure(graph, &command)?;
        Ok(writeln!(self.out, "</div></article>")?)
    }
}

fn counted(forest: &Forest<'_>) -> String {
    const MAX_DIGITS: usize = 60;
    let Ok(count) = forest.count() else {
        return "more derivations than can be counted".to_owned();
    };
    match count.finite().map(ToString::to_string) {
        Some(digits) if digits.len() <= MAX_DIGITS => plural(digits, "derivation"),
        Some(digits) => format!("more than 10^{} derivations", digits.len() - 1),
        None => "infinitely many derivations".to_owned(),
    }
}
