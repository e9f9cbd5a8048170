//! Which derivations are to be kept?
//!
//! A forest never changes, so each selection makes a copy with fewer packed nodes: [`filter`] by
//! asking the caller, and [`priority`] by the grammar's rule priorities. Both cut loops first, so that
//! every node can be decided after its children.

mod filter;
mod priority;
