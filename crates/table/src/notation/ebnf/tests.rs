//! Properties of the lowering.
