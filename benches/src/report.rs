//! Figures, ratios to peers and targets, as Markdown tables.

use std::fmt::Write;
use std::path::Path;

use crate::measure::{Figures, Measured};

#[derive(Clone, Copy)]
pub enum Bound {
    AtMost(f64),
    AtLeast(f64),
}

/// One measurement of Forkline against what it aims for.
pub struct Target {
    work: String,
    quantity: String,
    measured: String,
    aim: String,
    is_met: bool,
}

impl Target {
    /// Makes the targets of one work, each from a quantity, its value, its unit and its bound.
    pub fn on(work: &str) -> impl Fn(&str, f64, &str, Bound) -> Self {
        move |quantity, value, unit, bound| {
            let (aim, is_met) = match bound {
                Bound::AtMost(most) => (format!("≤ {most}{unit}"), value <= most),
                Bound::AtLeast(least) => (format!("≥ {least}{unit}"), value >= least),
            };
            Self {
                work: work.to_owned(),
                quantity: quantity.to_owned(),
                measured: format!("{}{unit}", rounded(value)),
                aim,
                is_met,
            }
        }
    }
}

/// Forkline's time as a multiple of another parser's.
pub struct Comparison {
    pub work: String,
    /// How far Forkline goes, such as to the tree.
    pub result: String,
    pub peer: String,
    pub ratio: f64,
}

impl Comparison {
    /// Such as `3.10× faster`.
    pub fn verdict(&self) -> String {
        if self.ratio <= 1.0 {
            format!("{}× faster", rounded(1.0 / self.ratio))
        } else {
            format!("{}× slower", rounded(self.ratio))
        }
    }

    pub fn save(all: &[Self], file: &Path) {
        let line = |it: &Self| format!("{}\t{}\t{}\t{}\n", it.work, it.result, it.peer, it.ratio);
        std::fs::write(file, all.iter().map(line).collect::<String>()).unwrap();
    }

    /// What was last saved there, if anything.
    pub fn load(file: &Path) -> Vec<Self> {
        let read = |line: &str| {
            let mut fields = line.split('\t').map(str::to_owned);
            Some(Self {
                work: fields.next()?,
                result: fields.next()?,
                peer: fields.next()?,
                ratio: fields.next()?.parse().ok()?,
            })
        };
        let saved = std::fs::read_to_string(file).unwrap_or_default();
        saved
            .lines()
            .map(|line| read(line).expect("four fields a line"))
            .collect()
    }
}

/// To about three significant digits.
pub fn rounded(value: f64) -> String {
    let decimals = usize::from(value < 100.0) + usize::from(value < 10.0);
    format!("{value:.decimals$}")
}

pub fn escaped(cell: &str) -> String {
    cell.replace('|', r"\|")
}

pub fn figures(all: &[Measured]) -> String {
    let mut table = String::from("| work | parser | warm, ms | whole process, ms | peak, MB |\n");
    table += "| --- | --- | ---: | ---: | ---: |\n";
    for same_work in all.chunk_by(|a, b| a.work == b.work) {
        let mut work = escaped(&same_work[0].work);
        for Measured {
            parser, figures, ..
        } in same_work
        {
            let Figures {
                warm,
                uncertainty,
                cold,
                peak,
            } = *figures;
            let mut warm = warm
                .map(|seconds| rounded(seconds * 1e3))
                .unwrap_or_default();
            warm.extend(uncertainty.map(|share| format!(" ± {:.0}%", 100.0 * share)));
            let (cold, peak) = (rounded(cold * 1e3), rounded(peak / 1e6));
            writeln!(table, "| {work} | {parser} | {warm} | {cold} | {peak} |").unwrap();
            work.clear();
        }
    }
    table
}

pub fn targets(all: &[Target]) -> String {
    let mut table = String::from("| work | Forkline's | measured | target | met |\n");
    table += "| --- | --- | ---: | ---: | --- |\n";
    for same_work in all.chunk_by(|a, b| a.work == b.work) {
        let mut work = escaped(&same_work[0].work);
        for target in same_work {
            let Target {
                quantity,
                measured,
                aim,
                ..
            } = target;
            let met = if target.is_met { "yes" } else { "**no**" };
            writeln!(
                table,
                "| {work} | {quantity} | {measured} | {aim} | {met} |"
            )
            .unwrap();
            work.clear();
        }
    }
    table
}

pub fn comparisons(all: &[Comparison]) -> String {
    let mut table = String::from("| work | Forkline makes | against | Forkline is |\n");
    table += "| --- | --- | --- | ---: |\n";
    for same_work in all.chunk_by(|a, b| a.work == b.work) {
        let mut work = escaped(&same_work[0].work);
        for it in same_work {
            let bold = if it.ratio > 1.0 { "**" } else { "" };
            let (result, peer, verdict) = (&it.result, &it.peer, it.verdict());
            writeln!(
                table,
                "| {work} | {result} | {peer} | {bold}{verdict}{bold} |"
            )
            .unwrap();
            work.clear();
        }
    }
    table
}
