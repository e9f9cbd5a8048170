//! Where words go: results to standard output or a file, everything else to standard error.

pub(crate) mod json;
mod message;
mod progress;
mod sink;
mod style;
pub(crate) mod values;

pub(crate) use forkline::render::Message;
pub(crate) use message::Print;
pub(crate) use progress::Progress;
pub(crate) use sink::Output;
pub(crate) use style::{Style, choose_colours, paint, push_painted};
