//! Where words go: results to standard output or a file, everything else to standard error.

mod excerpt;
pub(crate) mod json;
mod message;
mod progress;
mod sink;
mod style;
pub(crate) mod values;

pub(crate) use excerpt::Excerpt;
pub(crate) use message::Message;
pub(crate) use progress::Progress;
pub(crate) use sink::Output;
pub(crate) use style::{Style, choose_colours, paint, push_painted};
