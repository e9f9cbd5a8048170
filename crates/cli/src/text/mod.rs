//! Turning things into lines of text.

mod escape;
mod forms;
mod items;
mod layout;
mod spelling;
mod steps;
mod tree;
mod weight;
mod words;

pub(crate) use escape::{escape, is_hidden, quote};
pub(crate) use forms::{Direction, Form, Order};
pub(crate) use items::{Cells, end_last};
pub(crate) use layout::{clip, pad, side_by_side, width};
pub(crate) use spelling::{EndMarker, Spelling};
pub(crate) use steps::StepSpelling;
pub(crate) use tree::{Insertions, TreeLines, for_each_tree_line, token_label};
pub(crate) use weight::from_logarithm;
pub(crate) use words::{bytes, first_few, grouped, list, percent, plural};
