//! LR tables that keep their conflicts.
