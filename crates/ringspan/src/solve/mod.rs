//! The entry points: from an instance and options to a verified design, or to bounds alone.

mod claims;
mod ducts;
mod finishing;
mod growing;
mod known_bounds;
mod meshes;
mod open_ground;
mod pipeline;
mod plan;
mod priced;
mod proofs;
mod restarts;
mod rings;
mod rings_first;
mod strong_bound;
#[cfg(test)]
mod tests;
mod trenches;

use crate::bound::Bounds;
use crate::budget::Budget;
use crate::model::Problem;
use crate::{Design, Disjoint, Error, Instance, Options};

/// More threads than this are a typing error, and each costs memory.
const MAX_THREADS: usize = 1024;

/// Designs a network for `instance`, and verifies it.
///
/// # Errors
///
/// [`Error::Input`] for options that make no sense or do not fit the instance;
/// [`Error::Impossible`] or [`Error::NotFound`] when there is no design under the rules to return.
pub fn solve(instance: &Instance, options: &Options) -> Result<Design, Error> {
    run(instance, options, pipeline::design)
}

/// Works out lower bounds on the cost of any design for `instance` under the rules of `options`.
///
/// # Errors
///
/// As for [`solve`].
pub fn bound(instance: &Instance, options: &Options) -> Result<Bounds, Error> {
    run(instance, options, pipeline::bounds)
}

/// Starts the clock and the threads, and checks the options.
fn run<T: Send>(
    instance: &Instance,
    options: &Options,
    work: impl FnOnce(&Problem, &Options, &Budget) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let budget = Budget::new(options);
    check(options)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(options.threads.unwrap_or(0)).build();
    let pool = pool.map_err(|cause| {
        Error::Input(format!("the threads could not start ({cause}); ask for fewer with --threads"))
    })?;
    pool.install(|| {
        let problem = Problem::growing(instance, &options.rules, options.start.as_ref())?;
        work(&problem.keeping(options.keep), options, &budget)
    })
}

fn check(options: &Options) -> Result<(), Error> {
    let rules = &options.rules;
    let fault = if options.threads.is_some_and(|threads| !(1..=MAX_THREADS).contains(&threads)) {
        format!("--threads must be from 1 to {MAX_THREADS}")
    } else if options.until_gap.is_some_and(|gap| !(0.0..1.0).contains(&gap)) {
        "--until-gap must be at least 0% and less than 100%".into()
    } else if options.until_stopped
        && (options.time_limit.is_some() || options.iterations.is_some())
    {
        "--until-stopped runs without a limit; leave out --time-limit and --iterations".into()
    } else if options.until_stopped && options.stop.is_none() {
        "nothing could end a run with `until_stopped`; set `stop` too".into()
    } else if options.keep && options.start.is_none() {
        "--keep holds on to an earlier design; name that design with --start".into()
    } else if options.start.is_some() && !plan::searches(options) {
        let method = options.method;
        format!("`{method}` builds a design from nothing; use --method search with --start")
    } else if rules.separation.is_some() && !rules.topology.has_rings() {
        "--separation keeps the two sides of a ring apart, and a tree has one; give --topology \
         hub-ring, or --separation none"
            .into()
    } else if rules.separation.is_some() && rules.disjoint == Some(Disjoint::None) {
        "--separation needs rings that share no duct; leave out --disjoint none".into()
    } else {
        return Ok(());
    };
    Err(Error::Input(fault))
}
