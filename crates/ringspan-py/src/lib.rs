//! The module `ringspan._native`: conversions only. The API that users see is in `python/ringspan`,
//! and `_native.pyi` there describes what is here.
//!
//! Options come in and results go out as JSON, so a new field needs no change in this crate.

mod convert;
mod design;
mod input;
mod run;
mod threads;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;
    use std::time::{Duration, Instant};

    use pyo3::prelude::*;

    use crate::convert::{Raised, Result};
    #[pymodule_export]
    use crate::design::{Design, DesignFile};
    #[pymodule_export]
    use crate::input::Input;
    #[pymodule_export]
    use crate::run::{bound, compare, comparison_text, save_comparison, solve};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// What a project file gives to `command` beside the options that are `given`, as JSON.
    #[pyfunction]
    fn read_project(
        path: PathBuf,
        bytes: &[u8],
        command: &str,
        given: Vec<(String, String)>,
    ) -> Result<String> {
        ringspan_cli::read_project(&path, bytes, command, given).map_err(Raised::bad_input)
    }

    /// Runs the `ringspan` command in a process that began `age` seconds ago.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>, age: f64) -> u8 {
        let age = Duration::try_from_secs_f64(age).unwrap_or_default();
        let started = Instant::now().checked_sub(age).unwrap_or_else(Instant::now);
        py.detach(|| ringspan_cli::run(arguments, started))
    }
}
