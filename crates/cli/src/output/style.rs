//! Colours, named by what they mean.

use std::fmt::{self, Display};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anstream::{AutoStream, ColorChoice};
use anstyle::AnsiColor;

/// A process has one destination for its results, so this is settled once for all rendering.
static COLOURED_RESULTS: AtomicBool = AtomicBool::new(false);

pub(crate) fn choose_colours(choice: clap::ColorChoice) {
    match choice {
        clap::ColorChoice::Auto => ColorChoice::Auto,
        clap::ColorChoice::Always => ColorChoice::Always,
        clap::ColorChoice::Never => ColorChoice::Never,
    }
    .write_global();
    let wanted = AutoStream::choice(&std::io::stdout()) != ColorChoice::Never;
    COLOURED_RESULTS.store(wanted, Relaxed);
}

pub(super) fn stop_colouring_results() {
    COLOURED_RESULTS.store(false, Relaxed);
}

pub(super) fn results_are_coloured() -> bool {
    COLOURED_RESULTS.load(Relaxed)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Heading,
    Terminal,
    Nonterminal,
    Number,
    Faint,
    Good,
    Bad,
    Notice,
}

impl Style {
    fn ansi(self) -> anstyle::Style {
        match self {
            Self::Heading => anstyle::Style::new().bold(),
            Self::Terminal => AnsiColor::Green.on_default(),
            Self::Nonterminal => AnsiColor::Cyan.on_default(),
            Self::Number => AnsiColor::Magenta.on_default(),
            Self::Faint => anstyle::Style::new().dimmed(),
            Self::Good => AnsiColor::Green.on_default().bold(),
            Self::Bad => AnsiColor::Red.on_default().bold(),
            Self::Notice => AnsiColor::Yellow.on_default().bold(),
        }
    }
}

/// `value` in a style, if results are coloured. Width and alignment apply to the value alone.
pub(crate) fn paint(style: Style, value: impl Display) -> impl Display {
    Painted { style, value }
}

/// Appends what `push` does, in a style if results are coloured.
#[inline]
pub(crate) fn push_painted(text: &mut String, style: Style, push: impl FnOnce(&mut String)) {
    if !results_are_coloured() {
        return push(text);
    }
    let mut plain = String::new();
    push(&mut plain);
    *text += &paint(style, plain).to_string();
}

struct Painted<T> {
    style: Style,
    value: T,
}

impl<T: Display> Display for Painted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !results_are_coloured() {
            return self.value.fmt(f);
        }
        let ansi = self.style.ansi();
        write!(f, "{ansi}")?;
        self.value.fmt(f)?;
        write!(f, "{ansi:#}")
    }
}
