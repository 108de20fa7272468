//! File formats and maps for [`ringspan`].
//!
//! [`read()`] turns a planner's file into an [`Input`], which holds the instance to solve. An
//! [`Output`] writes a design in the format that its extension names, and a [`DesignFile`] reads
//! one back.
//!
//! ```
//! use ringspan_io::{DesignFile, Output, ReadOptions};
//!
//! let folder = tempfile::tempdir()?;
//! let (sites, plan) = (folder.path().join("sites.csv"), folder.path().join("plan.json"));
//! std::fs::write(&sites, "id,x,y,role\nexchange,0,0,hub\nschool,30,0,site\nmill,30,40,site\n")?;
//!
//! // Before the search, so that a path that cannot be written costs no time.
//! let output = Output::prepare(&plan, &[&sites])?;
//! let input = ringspan_io::read(&sites, &ReadOptions::default())?;
//!
//! let mut options = ringspan::Options::default();
//! options.rules.topology = ringspan::Topology::HubRing;
//! options.rules.capacity = Some(10.0);
//! let design = ringspan::solve(input.instance(), &options)?;
//! assert_eq!(design.cost, 30.0 + 40.0 + 50.0);
//!
//! println!("{}", ringspan_io::summary(&input, &design));
//! output.write(&input, &design)?;
//!
//! let file = DesignFile::read(&plan)?;
//! let rules = file.rules();
//! let saved = file.into_design(input.instance(), &rules)?;
//! assert!(ringspan::verify(input.instance(), &saved)?.valid);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Errors, warnings, notes and the summary are for people, and their wording may change in any
//! release. They name an option as the command does: `--demand-column` is
//! [`ReadOptions::demand_column`].

#![warn(missing_docs)]

mod design_file;
mod error;
mod input;
#[doc(hidden)]
pub mod internal;
mod json;
mod own_system;
mod price_check;
mod read;
mod repricing;
mod snapshot;
mod sol;
mod summary;
mod write;

pub use design_file::{DESIGN_SCHEMA, DesignFile};
pub use error::Error;
pub use input::Input;
pub use read::catalogue::{Catalogue, CatalogueOptions};
pub use read::input_format::InputFormat;
pub use read::options::ReadOptions;
pub use read::{read, read_bytes, read_table};
pub use summary::summary;
pub use write::{Output, render};
