//! File formats and maps for [`ringspan`].
//!
//! [`read`] turns a planner's file into an [`Input`], which holds the instance to solve.

#![warn(missing_docs)]

mod error;
mod input;
mod read;

pub use error::Error;
pub use input::Input;
pub use read::options::{InputFormat, ReadOptions};
pub use read::{read, read_bytes, read_table};
