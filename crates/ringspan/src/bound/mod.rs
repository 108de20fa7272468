//! Lower bounds on the cost of any valid design.

pub(crate) mod paper;
