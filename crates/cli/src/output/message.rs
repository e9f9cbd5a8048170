//! Where messages go, and whether they are coloured there.

use std::io::Write;

use forkline::render::Message;

use super::{Progress, style};

pub(crate) trait Print {
    /// Writes it to standard error. If that fails, there is nobody left to tell.
    fn print(&self);

    /// Its lines, for a place among the results.
    fn as_result(&self) -> String;
}

impl Print for Message {
    fn print(&self) {
        let mut stderr = anstream::stderr();
        let text = lines(
            self,
            stderr.current_choice() != anstream::ColorChoice::Never,
        ) + "\n";
        let _ = Progress::suspend(|| stderr.write_all(text.as_bytes()));
    }

    fn as_result(&self) -> String {
        lines(self, style::results_are_coloured())
    }
}

fn lines(message: &Message, is_coloured: bool) -> String {
    match is_coloured {
        true => message.coloured(),
        false => message.to_string(),
    }
}
