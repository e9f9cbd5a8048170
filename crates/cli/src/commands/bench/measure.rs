//! Timing the drivers on one text.

use std::time::{Duration, Instant};

use forkline::{Error, Parser, StateId, Stats, TerminalId};

/// Each driver repeats a parse for about this many steps, within these bounds on the rounds.
const STEPS_TIMED: u64 = 3_000_000;
const MIN_ROUNDS: u64 = 3;
const MAX_ROUNDS: u64 = 200;

pub(super) struct Measurement {
    pub(super) name: String,
    pub(super) stats: Stats,
    pub(super) forks: Vec<(StateId, TerminalId, u64)>,
    glr: Duration,
    lr: Option<Duration>,
}

impl Measurement {
    /// The best of several parses from text to forest. The drivers take turns, to meet the same noise.
    pub(super) fn take(
        name: String,
        text: &str,
        glr: &Parser,
        lr: Option<&Parser>,
    ) -> Result<Self, Error> {
        let stats = glr.parse(text)?.stats().clone();
        // Counting forks changes the other counts, so it has a parse of its own.
        let forks = glr
            .run()
            .count_forks(true)
            .recognize(text)?
            .forks()
            .collect();
        let time = |parser: &Parser| {
            let start = Instant::now();
            parser.parse(text).map(|_forest| start.elapsed())
        };
        // Plain LR cannot follow several ways to cut a text, even with a table free of conflicts.
        let lr = lr.filter(|lr| time(lr).is_ok());
        let mut best = Self {
            name,
            stats,
            forks,
            glr: Duration::MAX,
            lr: lr.map(|_| Duration::MAX),
        };
        for _ in 0..(STEPS_TIMED / best.work()).clamp(MIN_ROUNDS, MAX_ROUNDS) {
            best.glr = best.glr.min(time(glr)?);
            best.lr = best.lr.min(lr.map(time).transpose()?);
        }
        Ok(best)
    }

    /// A measure of the parse's cost that is the same on every machine; never 0.
    pub(super) fn work(&self) -> u64 {
        1 + self.stats.fast_steps() + self.stats.general_steps() + self.stats.edge_visits()
    }

    fn per_token(&self, time: Duration) -> f64 {
        time.as_secs_f64() * 1e9 / self.stats.tokens().max(1) as f64
    }

    pub(super) fn glr_nanoseconds(&self) -> f64 {
        self.per_token(self.glr)
    }

    pub(super) fn lr_nanoseconds(&self) -> Option<f64> {
        self.lr.map(|time| self.per_token(time))
    }

    pub(super) fn ratio(&self) -> Option<f64> {
        self.lr.map(|lr| self.glr.div_duration_f64(lr))
    }
}
