//! Turning things into lines of text.

mod forms;
mod items;
mod layout;
mod spelling;
mod steps;
mod tree;
mod weight;
mod words;
mod written;

pub(crate) use forkline::render::text::{clip, escape, grouped, in_prose, is_hidden, list, quote};
pub(crate) use forms::{Direction, Form, Order};
pub(crate) use items::{Cells, end_last};
pub(crate) use layout::{pad, side_by_side, width};
pub(crate) use spelling::{EndMarker, Spelling};
pub(crate) use steps::StepSpelling;
pub(crate) use tree::{Insertions, TreeLines, for_each_tree_line, token_label};
pub(crate) use weight::from_logarithm;
pub(crate) use words::{bytes, first_few, percent, plural};
