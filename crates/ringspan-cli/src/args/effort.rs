//! The options that say how hard to try.

use std::time::{Duration, Instant};

use clap::Args;
use ringspan::{BoundEffort, Options, Rules};

use super::values::{Choice, count, seconds};

#[derive(Args, Debug)]
#[command(next_help_heading = "Effort")]
pub(crate) struct EffortArgs {
    /// How long to take, reading and writing included
    ///
    /// Without this or --iterations, the size of the input sets the effort.
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,

    /// Search steps for each thread
    ///
    /// Without --time-limit, the same --iterations, --seed and --threads give the same bytes.
    #[arg(long, value_name = "N", value_parser = count::<u64>)]
    iterations: Option<u64>,

    /// Seeds every random choice
    #[arg(long, value_name = "N", value_parser = count::<u64>, default_value_t = 0)]
    seed: u64,

    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,

    /// How much work goes into the lower bound
    ///
    /// quick: near-linear bounds only, and all other time to the search. strong: up to half of
    /// the time. auto: strong bounds where they come cheaply.
    #[arg(long, value_name = "EFFORT", value_parser = Choice(BoundEffort::ALL, BoundEffort::name), default_value_t)]
    bound: BoundEffort,
}

impl EffortArgs {
    /// Options for a run that starts now and leaves `reserve` of the time limit for writing.
    pub fn options(&self, rules: Rules, started: Instant, reserve: Duration) -> Options {
        let mut options = Options::default();
        options.rules = rules;
        options.bound = self.bound;
        options.time_limit =
            self.time_limit.map(|limit| limit.saturating_sub(started.elapsed() + reserve));
        options.iterations = self.iterations;
        options.seed = self.seed;
        options.threads = self.threads.map(usize::from);
        options
    }
}
