//! Every branch of a parse, step by step.
