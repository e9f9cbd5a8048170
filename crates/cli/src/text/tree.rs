//! Trees as indented lines.

use std::fmt::Display;

use crate::output::{Style, paint};

/// Indentation starts afresh after this many levels, or a deep tree would take quadratic space.
const LEVELS_SHOWN: usize = 32;

/// Draws the lines of a tree, given its nodes in pre-order.
///
/// A line deeper than [`LEVELS_SHOWN`] starts with the number of levels left out, as in `+64 `.
pub(crate) struct TreeLines {
    /// For each level below the root down to the last node, whether a sibling is still to come.
    open: Vec<bool>,
}

impl TreeLines {
    pub(crate) fn new() -> Self {
        Self { open: Vec::new() }
    }

    /// The root has depth 0. `is_last` says that the node has no later sibling.
    pub(crate) fn line(&mut self, depth: usize, is_last: bool, label: impl Display) -> String {
        let Some(ancestors) = depth.checked_sub(1) else {
            return label.to_string();
        };
        self.open.resize(ancestors, false);
        let left_out = ancestors - ancestors % LEVELS_SHOWN;
        let mut guides = match left_out {
            0 => String::new(),
            _ => format!("+{left_out} "),
        };
        for &open in &self.open[left_out..] {
            guides += if open { "│  " } else { "   " };
        }
        guides += if is_last { "└─ " } else { "├─ " };
        self.open.push(!is_last);
        format!("{}{label}", paint(Style::Faint, guides))
    }
}
