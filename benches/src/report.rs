//! Figures and targets, as Markdown tables.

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
    pub work: String,
    pub quantity: String,
    pub measured: String,
    pub aim: String,
    /// How many times better than the aim; below 1 it is missed.
    pub margin: f64,
}

impl Target {
    /// Makes the targets of one work, each from a quantity, its value, its unit and its bound.
    pub fn on(work: &str) -> impl Fn(&str, f64, &str, Bound) -> Self {
        move |quantity, value, unit, bound| {
            let (aim, margin) = match bound {
                Bound::AtMost(most) => (format!("≤ {most}{unit}"), most / value),
                Bound::AtLeast(least) => (format!("≥ {least}{unit}"), value / least),
            };
            Self {
                work: work.to_owned(),
                quantity: quantity.to_owned(),
                measured: format!("{}{unit}", rounded(value)),
                aim,
                margin,
            }
        }
    }

    pub fn is_met(&self) -> bool {
        self.margin >= 1.0
    }

    pub fn save(targets: &[Self], file: &Path) {
        let line = |target: &Self| {
            let Self {
                work,
                quantity,
                measured,
                aim,
                margin,
            } = target;
            format!("{work}\t{quantity}\t{measured}\t{aim}\t{margin}\n")
        };
        std::fs::write(file, targets.iter().map(line).collect::<String>()).unwrap();
    }

    /// What was last saved there, if anything.
    pub fn load(file: &Path) -> Vec<Self> {
        let read = |line: &str| {
            let mut fields = line.split('\t').map(str::to_owned);
            Some(Self {
                work: fields.next()?,
                quantity: fields.next()?,
                measured: fields.next()?,
                aim: fields.next()?,
                margin: fields.next()?.parse().ok()?,
            })
        };
        let saved = std::fs::read_to_string(file).unwrap_or_default();
        saved
            .lines()
            .map(|line| read(line).expect("five fields a line"))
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
            let Figures { warm, cold, peak } = *figures;
            let warm = warm
                .map(|seconds| rounded(seconds * 1e3))
                .unwrap_or_default();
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
            let met = if target.is_met() { "yes" } else { "**no**" };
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
