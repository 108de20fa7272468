//! `ringspan bound`.

use std::time::{Duration, Instant};

use clap::Args;
use ringspan::Rules;

use crate::args::{EffortArgs, InputArgs, ProjectArgs, RuleArgs};
use crate::console;
use crate::fault::Fault;
use crate::progress::WatchArgs;

const EXAMPLES: &str = "\
Examples, for your own sites.csv:
  ringspan bound sites.csv --capacity 40
  ringspan bound sites.csv --capacity 40 --topology hub-ring --bound strong --time-limit 60 --json";

/// Prove lower bounds on the cost of any design
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Bound {
    /// Print the bounds as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    rules: RuleArgs,

    #[command(flatten)]
    effort: EffortArgs,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    project: ProjectArgs,

    #[command(flatten)]
    watch: WatchArgs,
}

impl Bound {
    pub fn run(self, started: Instant) -> Result<(), Fault> {
        let input = self.input.source(None).read()?;
        let rules = self.rules.over(Rules::default(), &input)?;
        let mut options = self.effort.options(rules, started, Duration::ZERO);
        let bounds = self
            .watch
            .watch(&mut options, started, |options| ringspan::bound(input.instance(), options))?;
        if self.json {
            console::print_json(&bounds)
        } else {
            console::print(ringspan_io::internal::bounds_text(&input, &options.rules, &bounds))
        }
    }
}
