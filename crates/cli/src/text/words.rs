//! Numbers and lists in sentences.

use std::fmt::Display;

use super::grouped;

/// `1 rule`, `1,200 rules`, `2 branches`, `3 ambiguities`.
pub(crate) fn plural(number: impl Display, noun: &str) -> String {
    let number = grouped(number);
    if number == "1" {
        return format!("1 {noun}");
    }
    match noun.strip_suffix('y') {
        Some(stem) if !stem.ends_with(['a', 'e', 'o']) => format!("{number} {stem}ies"),
        _ if noun.ends_with("ch") || noun.ends_with(['s', 'x']) => format!("{number} {noun}es"),
        _ => format!("{number} {noun}s"),
    }
}

/// The first `most` items, and then `20 more` if any are left: the members of a [`list`](super::list).
pub(crate) fn first_few<T>(
    mut items: impl Iterator<Item = T>,
    most: usize,
    spell: impl Fn(T) -> String,
) -> Vec<String> {
    let mut shown: Vec<String> = items.by_ref().take(most).map(spell).collect();
    let rest = items.count();
    shown.extend((rest > 0).then(|| format!("{} more", grouped(rest))));
    shown
}

/// A share from 0 to 1, rounded down so that 100% means all.
pub(crate) fn percent(share: f64) -> String {
    format!("{}%", (share * 1000.0).floor() / 10.0)
}

/// A size as the flags take it: `512 bytes`, `1.5K`, `200M`.
pub(crate) fn bytes(count: u64) -> String {
    let units = [("T", 40), ("G", 30), ("M", 20), ("K", 10)];
    match units.into_iter().find(|&(_, shift)| count >> shift > 0) {
        Some((unit, shift)) => {
            let size = format!("{:.1}", count as f64 / (1u64 << shift) as f64);
            format!("{}{unit}", size.trim_end_matches(".0"))
        }
        None => plural(count, "byte"),
    }
}
