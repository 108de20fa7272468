//! Set partitioning.
