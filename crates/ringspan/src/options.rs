//! What to solve for, and how hard to try.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::model::design::Design;
use crate::model::named::named_enum;
use crate::model::rules::Rules;

named_enum! {
    /// How a design is made.
    Method, "method" {
        /// Starts from the published method with the best guarantee, and improves on it.
        #[default]
        Search = "search",
        /// Proves the optimum, or stops at the time limit with a design and a bound.
        Exact = "exact",
        /// Spoked rings cut from the spanning tree: at most 4 times the optimum.
        Capminspanet = "capminspanet",
        /// Spoked rings from a doubled tree design: at most 6 times the optimum.
        DoubledTree = "doubled-tree",
        /// Hub rings cut from Christofides' tour: at most 3.5 times the optimum.
        Christofides = "christofides",
        /// Hub rings or trees cut from the doubled spanning tree: at most 4 times the optimum.
        TourPartition = "tour-partition",
        /// The optimum for groups of at most two sites.
        Matching = "matching",
        /// The savings heuristic for trees, without a guarantee.
        EsauWilliams = "esau-williams",
    }
}

named_enum! {
    /// How much work goes into the lower bound.
    BoundEffort, "bound" {
        /// Strong bounds where they come cheaply, quick ones otherwise.
        #[default]
        Auto = "auto",
        /// Near-linear bounds only, which leaves all other time to the search.
        Quick = "quick",
        /// Up to half of the time goes to the bound.
        Strong = "strong",
    }
}

named_enum! {
    /// What a run is busy with.
    Phase, "phase" {
        /// Building the first design.
        #[default]
        Construct = "construct",
        /// Improving the design.
        Search = "search",
        /// Raising the lower bound.
        Bound = "bound",
        /// Closing the gap between design and bound.
        Prove = "prove",
    }
}

/// A report on a running solve.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What the run is busy with.
    pub phase: Phase,
    /// How much of that phase is over, from 0 to 1.
    pub done: f64,
    /// The cost of the best valid design, if this phase knows one.
    pub cost: Option<f64>,
    /// The best lower bound, if this phase knows one.
    pub lower_bound: Option<f64>,
}

type Listener = dyn Fn(&Progress) + Send + Sync;

/// The settings of one run. Start from [`Options::default`] and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// What makes a design valid.
    pub rules: Rules,
    /// How the design is made.
    pub method: Method,
    /// How much work goes into the lower bound.
    pub bound: BoundEffort,
    /// Wall-clock time for the call. Without it, equal options give equal designs.
    pub time_limit: Option<Duration>,
    /// Search steps for each thread. With neither limit, the size of the instance sets the effort.
    pub iterations: Option<u64>,
    /// The run ends once its proved gap is at most this fraction. With neither limit it goes on
    /// until then, which for a small gap may be never.
    pub until_gap: Option<f64>,
    /// The run goes on improving until `stop` is set, or its design is proved optimal.
    pub until_stopped: bool,
    /// Seeds every random choice.
    pub seed: u64,
    /// The number of threads; all cores by default.
    pub threads: Option<usize>,
    /// An earlier design to continue from, matched by id.
    pub start: Option<Design>,
    /// Holds the sites of `start` in their groups and order.
    pub keep: bool,
    /// Once this is set, the run returns its best design so far.
    pub stop: Option<Arc<AtomicBool>>,
    /// Called now and then, from any thread.
    pub progress: Option<Arc<Listener>>,
}

impl fmt::Debug for Options {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Options")
            .field("rules", &self.rules)
            .field("method", &self.method)
            .field("bound", &self.bound)
            .field("time_limit", &self.time_limit)
            .field("iterations", &self.iterations)
            .field("until_gap", &self.until_gap)
            .field("until_stopped", &self.until_stopped)
            .field("seed", &self.seed)
            .field("threads", &self.threads)
            .field("keep", &self.keep)
            .finish_non_exhaustive()
    }
}
