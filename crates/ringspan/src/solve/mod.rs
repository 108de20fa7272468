//! The entry points: from an instance and options to a verified design, or to bounds alone.

mod claims;
mod growing;
mod meshes;
pub(crate) mod phases;
mod proofs;
#[cfg(test)]
mod tests;

use std::time::Duration;

use crate::bound::Bounds;
use crate::budget::Budget;
use crate::error::list_some;
use crate::graph::Survey;
use crate::model::Problem;
use crate::{Design, Error, Instance, Method, Options, Requirement, growth, route, verify};
pub(crate) use claims::Claims;

/// More threads than this are a typing error, and each costs memory.
const MOST_THREADS: usize = 1024;
/// Naming and verifying a design takes this long for each place and for each group, on a machine
/// with slow memory.
const FINISHING_TIME: [Duration; 2] = [Duration::from_nanos(1800), Duration::from_micros(5)];

/// Designs a network for `instance`, and verifies it.
///
/// # Errors
///
/// [`Error::Input`] for options that make no sense or do not fit the instance;
/// [`Error::Impossible`] or [`Error::NotFound`] when there is no design under the rules to return.
pub fn solve(instance: &Instance, options: &Options) -> Result<Design, Error> {
    run(instance, options, |problem, budget| {
        let ([per_place, per_group], places) = (FINISHING_TIME, problem.nodes().len());
        let groups = places / problem.most_sites().max(1);
        let budget = budget.less(per_place * places as u32 + per_group * groups as u32);
        if let Some(network) = instance.network() {
            let (design, claims) = route::design(problem, network, options, &budget)?;
            return finish(problem, options, design, claims);
        }
        let (draft, claims) = phases::design(&Survey::new(problem), options, &budget)?;
        let cost = draft.cost(problem);
        finish(problem, options, Design::from_draft(problem, &draft), claims.settled(problem, cost))
    })
}

/// Works out lower bounds on the cost of any design for `instance` under the rules of `options`.
///
/// # Errors
///
/// As for [`solve`].
pub fn bound(instance: &Instance, options: &Options) -> Result<Bounds, Error> {
    run(instance, options, |problem, budget| {
        let bounds = match instance.network() {
            Some(network) => route::bounds(problem, network, options, budget),
            None => phases::bounds(&Survey::new(problem), options, budget),
        };
        Ok(Bounds::new(problem, &bounds?))
    })
}

/// Starts the clock and the threads, and checks the options.
fn run<T: Send>(
    instance: &Instance,
    options: &Options,
    work: impl FnOnce(&Problem, &Budget) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let budget = Budget::new(options);
    check(options)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(options.threads.unwrap_or(0)).build();
    let pool = pool.map_err(|cause| {
        Error::Input(format!("the threads could not start ({cause}); ask for fewer with --threads"))
    })?;
    pool.install(|| work(&Problem::new(instance, &options.rules)?.keeping(options.keep), &budget))
}

fn check(options: &Options) -> Result<(), Error> {
    let fault = if options.threads.is_some_and(|threads| !(1..=MOST_THREADS).contains(&threads)) {
        format!("--threads must be from 1 to {MOST_THREADS}")
    } else if options.keep && options.start.is_none() {
        "--keep holds on to an earlier design; name that design with --start".into()
    } else if options.start.is_some() && !matches!(options.method, Method::Search | Method::Exact) {
        let method = options.method;
        format!("`{method}` builds a design from nothing; use --method search with --start")
    } else {
        return Ok(());
    };
    Err(Error::Input(fault))
}

/// States what is proved about `design`, and lets it out only if it is valid. `claims` are
/// [settled](Claims::settled) against its cost.
pub(crate) fn finish(
    problem: &Problem,
    options: &Options,
    mut design: Design,
    claims: Claims,
) -> Result<Design, Error> {
    design.lower_bound = problem.real_cost(claims.lower_bound);
    design.optimal = claims.optimal;
    design.gap =
        if claims.optimal { 0.0 } else { (design.cost - design.lower_bound) / design.cost };
    design.guarantee = claims.guarantee;
    design.warnings.extend(claims.warnings);
    if let Some(earlier) = &options.start {
        growth::record(problem, earlier, options.keep, &mut design);
    }
    let verdict = verify::judge(problem, &design);
    if !verdict.valid {
        let is_forced = verdict.violations.iter().all(|it| it.rule == Requirement::PossibleLinks);
        let faults = list_some(verdict.violations.into_iter().map(|violation| violation.message));
        return Err(if is_forced {
            Error::NotFound(format!(
                "the best design needs links that the matrix rules out ({faults}); give these \
                 pairs a cost, or list those that have one in a file for --ducts, so that links \
                 may pass through other places"
            ))
        } else {
            Error::Internal(faults)
        });
    }
    Ok(design)
}
