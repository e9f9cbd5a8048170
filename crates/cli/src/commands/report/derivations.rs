//! What came of the parse: the verdict, the forest, and the derivations to page through.

use std::io::{self, Write};

use forkline::{Derivation, Error, Forest, RuleId};

use super::Page;
use crate::failure::Failure;
use crate::picture::{self, Markup};
use crate::text::{clip, escape, grouped, plural};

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
                "Each node is a symbol over a stretch of the input, from one offset to another.",
            )?;
        }
        self.figure(graph, "forkline parse --show ambiguities")?;
        self.close_section()
    }

    pub(super) fn derivations(&mut self, forest: &Forest<'_>, limit: usize) -> Result<(), Failure> {
        self.open_section("Derivations")?;
        if forest.count().is_infinite() {
            self.remark(
                "A loop can go round any number of times. These are the derivations without one.",
            )?;
        }
        self.controls("derivation")?;
        let (mut derivations, mut shown) = (forest.derivations(), 0);
        while let Some(derivation) = derivations.try_next()? {
            if shown == limit {
                self.remark(&format!(
                    "The first {} are here; --limit N adds more.",
                    grouped(limit)
                ))?;
                break;
            }
            shown += 1;
            self.derivation(shown, &derivation)?;
        }
        Ok(self.close_section()?)
    }

    fn derivation(&mut self, number: usize, derivation: &Derivation<'_>) -> io::Result<()> {
        let rules = derivation.rules();
        let shown = &rules[..rules.len().min(MAX_FORMS)];
        let more = if shown.len() < rules.len() {
            " …"
        } else {
            ""
        };
        let numbers = Vec::from_iter(shown.iter().map(RuleId::to_string)).join(" ");
        writeln!(
            self.out,
            "<article><h3>Derivation {number}: <code>{numbers}{more}</code></h3>"
        )?;
        writeln!(
            self.out,
            r#"<div class="panels"><div><div class="scroll" tabindex="0"><table class="list forms">"#
        )?;
        let forms = self.spelling.forms(shown, FORM_CONTEXT, |symbol| {
            self.spelling.symbol(symbol).to_owned()
        });
        for (form, rule) in forms.zip(std::iter::once(None).chain(shown.iter().map(Some))) {
            let arrow = rule
                .map(|rule| format!("⇒<sub>{rule}</sub>"))
                .unwrap_or_default();
            writeln!(self.out, "<tr><th>{arrow}<td>{}", Markup(&form))?;
        }
        writeln!(self.out, "</table></div>")?;
        if shown.len() < rules.len() {
            self.remark(&format!(
                "forkline parse --show steps has all {}.",
                plural(rules.len(), "step")
            ))?;
        }
        writeln!(self.out, "</div>")?;
        let graph = picture::tree(&derivation.tree(), &self.spelling, self.max_nodes);
        self.figure(graph, &format!("forkline draw tree --nth {number}"))?;
        writeln!(self.out, "</div></article>")
    }
}

fn counted(forest: &Forest<'_>) -> String {
    const MAX_DIGITS: usize = 60;
    let count = forest.count();
    match count.finite().map(ToString::to_string) {
        Some(digits) if digits.len() <= MAX_DIGITS => plural(digits, "derivation"),
        Some(digits) => format!("more than 10^{} derivations", digits.len() - 1),
        None if count.is_infinite() => "infinitely many derivations".to_owned(),
        None => "more derivations than can be counted".to_owned(),
    }
}
