//! The project file: a job's options in TOML.
//!
//! Its keys, and what each may hold, are read off the definitions of the commands. So a new option
//! is a new key, with no change here.

mod file;
mod keys;
mod paths;
mod save;
mod settings;
mod values;

pub(crate) use file::Project;
pub(crate) use keys::{is_path, key_of, takes_project};
pub(crate) use save::text_to_save;
pub(crate) use settings::Settings;
