//! The options that take others from a project file.

use std::path::PathBuf;

use clap::Args;

/// The file's options have joined those of the command line by the time that a command runs.
#[derive(Args, Debug)]
#[command(next_help_heading = "Project file")]
pub(crate) struct ProjectArgs {
    /// Take the input and options from this TOML file; the command line overrides it
    ///
    /// Keys are the names of options, as in `capacity = 40`, and `input`. Paths start from the
    /// file's folder. `--keep=false` and the like switch one of its flags off.
    #[arg(long, value_name = "FILE")]
    pub project: Option<PathBuf>,

    /// Leave these keys of the project file out, such as time-limit,ducts
    #[arg(long, value_name = "KEYS", value_delimiter = ',', requires = "project")]
    without: Vec<String>,
}
