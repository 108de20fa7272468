//! The commands, each with its arguments, its help and what it does.

mod bound;
mod compare;
mod generate;
mod judge;
mod manual;
mod solve;

use std::time::Instant;

use clap::{CommandFactory, Parser, Subcommand};

use crate::fault::Fault;
use crate::{console, help};

const EXAMPLES: &str = "\
Examples, for your own sites.csv:
  ringspan solve sites.csv --capacity 40 -o plan.json -o plan.html
  ringspan verify sites.csv plan.json
  ringspan failures sites.csv plan.json
  ringspan compare sites.csv --capacity 40
  ringspan solve --project job.toml

Exit status:
  0  done
  1  the design is invalid, or none was found under the rules
  2  bad input or usage, or an output could not be written";

/// Designs survivable access networks: cheap rings, with a proof of how cheap
#[derive(Parser, Debug)]
#[command(name = "ringspan", bin_name = "ringspan", version, after_help = EXAMPLES)]
#[command(max_term_width = 100)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

/// The definition of every command and option.
pub(crate) fn program() -> clap::Command {
    Cli::command().mut_subcommands(help::arrange)
}

#[derive(Subcommand, Debug)]
pub(crate) enum Command {
    Solve(solve::Solve),
    Verify(judge::Verify),
    Bound(bound::Bound),
    Compare(compare::Compare),
    Failures(judge::Failures),
    Generate(generate::Generate),
    Completions(manual::Completions),
    Man(manual::Man),
    /// Print the JSON Schema of the design file
    Schema,
}

impl Command {
    pub fn run(self, started: Instant) -> Result<(), Fault> {
        match self {
            Self::Solve(command) => command.run(started),
            Self::Verify(command) => command.run(),
            Self::Bound(command) => command.run(started),
            Self::Compare(command) => command.run(started),
            Self::Failures(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Completions(command) => command.run(),
            Self::Man(command) => command.run(),
            Self::Schema => console::print(ringspan_io::DESIGN_SCHEMA),
        }
    }
}
