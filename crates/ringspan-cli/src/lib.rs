//! The `ringspan` command as a function, so that the binary and the Python package ship the same.
//!
//! Only the command line is stable. This function serves those two, and may change in any release.

#![warn(missing_docs)]

mod args;
mod commands;
mod console;
mod fault;
mod interrupt;
mod progress;
mod trace;

use std::ffi::OsString;
use std::time::Instant;

use clap::Parser;

/// Runs the command line `arguments`, of which the first is the program's name, and returns the
/// exit status. `--time-limit` counts from `started`.
///
/// It takes over Ctrl-C and SIGTERM, so the process should end when it returns.
#[doc(hidden)]
pub fn run(arguments: impl IntoIterator<Item = OsString>, started: Instant) -> u8 {
    let command = match commands::Cli::try_parse_from(arguments) {
        Ok(parsed) => parsed.command,
        Err(usage) => {
            // Help that nobody reads any more is no error.
            let _ = usage.print();
            return if usage.use_stderr() { fault::USAGE } else { 0 };
        }
    };
    let Err(fault) = command.run(started) else { return 0 };
    fault.messages.iter().for_each(|message| console::tell("error", message));
    fault.status
}
