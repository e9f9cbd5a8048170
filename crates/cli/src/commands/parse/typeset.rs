//! The derivations of one input, as Markdown or LaTeX.

use std::collections::BTreeSet;

use super::answer::Answer;
use super::batch::Console;
use super::listing::{count_line, is_small, weight_suffix};
use super::{long_listing, loops, steps};
use crate::document::{Column, Document, Format, Grid};
use crate::failure::Failure;

pub(super) fn write(answer: &Answer, format: Format, out: &mut dyn Console) -> Result<(), Failure> {
    let (session, spelling) = (answer.session, answer.session.spelling());
    let mut chosen = long_listing::choose(answer, out)?;
    let mut document = Document::begin_on(session.width, out, format)?;
    let mut lines = vec![count_line(answer)];
    lines.extend(loops::lines(answer));
    document.paragraph(&lines.join("\n"))?;
    let mut used = BTreeSet::new();
    while let Some(listed) = chosen.advance()? {
        let rules = answer.rules(listed.derivation);
        let number = session.args.selection.number(listed.index);
        let weight = weight_suffix(answer, listed.derivation);
        if let Some(forms) = answer.forms() {
            document.heading(&format!("Derivation {number}{weight}"))?;
            document.forms(spelling, &rules, forms, steps::SIDE)?;
        } else {
            document.paragraph(&format!(
                "Derivation {number}: {}{weight}",
                spelling.numbers(&rules)
            ))?;
            used.extend(rules);
        }
    }
    if chosen.is_truncated() {
        document.paragraph("… and more; --limit N lists the first N")?;
    }
    if answer.forms().is_none() {
        used.extend(spelling.own_rules().filter(|_| is_small(session)));
        let grid = Grid::list([Column::right("number"), Column::left("rule")]);
        let row = |&rule| vec![spelling.number(rule).to_string(), spelling.rule(rule)];
        document.heading("Rules")?;
        document.grid(&grid, || used.iter().map(row))?;
    }
    Ok(document.end()?)
}
