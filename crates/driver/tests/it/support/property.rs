//! Running a property on seeded random cases, and seeing to it that it tests some.

use std::cell::Cell;

use forkline::{Grammar, Parser, ParserBuilder};
use quickcheck::{Gen, QuickCheck, Testable};

use super::settings::{Setting, settings};

// quickcheck takes plain functions, so what they share with their runner lives with the thread.
thread_local! {
    static SETTING: Cell<Option<Setting>> = const { Cell::new(None) };
    static TESTED: Cell<u64> = const { Cell::new(0) };
    static SKIPPED: Cell<u64> = const { Cell::new(0) };
}

/// Counts a case that the running property has tested.
pub(crate) fn tested() {
    TESTED.set(TESTED.get() + 1);
}

/// Counts a case that it could not test, such as one too large for brute force.
pub(crate) fn skipped() {
    SKIPPED.set(SKIPPED.get() + 1);
}

/// Counts a case as tested if this has a value, and else as skipped.
pub(crate) fn counted<T>(value: Option<T>) -> Option<T> {
    if value.is_some() {
        tested()
    } else {
        skipped()
    }
    value
}

/// A builder with the setting that the running property is under, if any.
pub(crate) fn builder(grammar: &Grammar) -> ParserBuilder {
    let setting = SETTING.get();
    setting.map_or_else(
        || Parser::builder(grammar),
        |setting| setting.builder(grammar),
    )
}

/// Checks a property, and shrinks a case that fails. It must test at least a fifth of what it counts.
///
/// `FORKLINE_SEED` and `FORKLINE_CASES` override the seed and the number of cases.
pub(crate) fn check(cases: u64, property: impl Testable) {
    run(variable("FORKLINE_CASES").unwrap_or(cases), 0, property);
}

/// Checks a property under each setting, which shares out the cases. It must use [`builder`].
pub(crate) fn check_each_setting(cases: u64, property: impl Testable + Copy) {
    let cases = variable("FORKLINE_CASES").unwrap_or(cases);
    for (setting, round) in settings().into_iter().zip(0..) {
        eprintln!("setting: {}", setting.name);
        SETTING.set(Some(setting));
        run(cases.div_ceil(settings().len() as u64), round, property);
    }
    SETTING.set(None);
}

fn run(cases: u64, round: u64, property: impl Testable) {
    let seed = variable("FORKLINE_SEED").unwrap_or(1) + (round << 32);
    let check = QuickCheck::new().rng(Gen::from_size_and_seed(10, seed));
    check.tests(cases).max_tests(cases).quickcheck(property);
    let (tested, skipped) = (TESTED.take(), SKIPPED.take());
    eprintln!("{tested} tested, {skipped} skipped");
    assert!(
        tested > 0 && skipped <= 4 * tested,
        "too few cases were tested"
    );
}

fn variable(name: &str) -> Option<u64> {
    Some(std::env::var(name).ok()?.parse().expect("a number"))
}
