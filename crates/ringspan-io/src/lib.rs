//! File formats and maps for [`ringspan`].
//!
//! [`read`] turns a planner's file into an [`Input`], which holds the instance to solve.

#![warn(missing_docs)]

mod design_file;
mod error;
mod input;
mod json;
mod read;
mod snapshot;
mod sol;
mod summary;
mod write;

pub use design_file::{DESIGN_SCHEMA, DesignFile, write_design};
pub use error::Error;
pub use input::Input;
pub use json::write_json;
pub use read::options::{InputFormat, ReadOptions};
pub use read::{read, read_bytes, read_table};
pub use summary::{bounds_text, comparison_text, failures_text, summary, verdict_text};
pub use write::{
    Cell, ComparisonOutput, Destination, InstanceFormat, Output, Schedule, render, schedules,
};
