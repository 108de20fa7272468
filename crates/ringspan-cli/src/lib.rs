//! The `ringspan` command as a function, so that the binary and the Python package ship the same.
//!
//! Only the command line is stable. These functions serve those two, and may change in any release.

#![warn(missing_docs)]

mod args;
mod command_line;
mod commands;
mod console;
mod fault;
mod help;
mod interrupt;
mod progress;
mod project;
mod trace;

use std::ffi::OsString;
use std::path::Path;
use std::time::Instant;

use command_line::Refusal;
use project::{Project, Settings};

/// Runs the command line `arguments`, of which the first is the program's name, and returns the
/// exit status. `--time-limit` counts from `started`.
///
/// It takes over Ctrl-C and SIGTERM, so the process should end when it returns.
#[doc(hidden)]
pub fn run(arguments: impl IntoIterator<Item = OsString>, started: Instant) -> u8 {
    let result = match command_line::parse(&arguments.into_iter().collect::<Vec<_>>()) {
        Ok(command) => command.run(started),
        Err(Refusal::Project(fault)) => Err(fault),
        Err(Refusal::Usage(usage)) => {
            // Help that nobody reads any more is no error.
            let _ = usage.print();
            return if usage.use_stderr() { fault::USAGE } else { 0 };
        }
    };
    let Err(fault) = result else { return 0 };
    fault.messages.iter().for_each(|message| console::tell("error", message));
    fault.status
}

/// What the project file at `path`, which holds `bytes`, gives to `command`, as a JSON object.
/// `given` has the options that override the file, each with its value as a word.
///
/// # Errors
///
/// The message for a file with faults.
#[doc(hidden)]
pub fn read_project(
    path: &Path,
    bytes: &[u8],
    command: &str,
    given: Vec<(String, String)>,
) -> Result<String, String> {
    let mut program = commands::program();
    program.build();
    let command = program.find_subcommand(command).ok_or("there is no such command")?;
    let given = Settings(given.into_iter().map(|(key, word)| (key, vec![word.into()])).collect());
    let json = Project::parse(&program, path, bytes).and_then(|it| it.json(command, &given));
    json.map_err(|fault| fault.messages.join("\n"))
}
