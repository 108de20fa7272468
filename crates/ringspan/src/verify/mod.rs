//! Judges a design from its links alone. It shares nothing with the solvers but the lengths.

mod area;
mod case;
mod claims;
mod clearance;
mod crossings;
pub(crate) mod design_graph;
pub(crate) mod digs;
mod disjoint;
mod homing;
mod keep;
mod limits;
mod loads;
mod missing_links;
mod paths;
mod prices;
mod routes;
mod segment;
mod separation;
mod shape;
mod stated;
#[cfg(test)]
mod tests;
pub(crate) mod trace;
mod verdict;

pub use verdict::{Requirement, Verdict, Violation};

use crate::model::Problem;
use crate::{Design, Error, Instance};
use case::Case;
use verdict::Findings;

/// Checks `design` against the rules that it records, and prices it, in near-linear time.
///
/// Any 2-connected group is valid, whether or not the rules ask for meshes. What a design states
/// about itself must be true, but it need state nothing except its links.
///
/// # Errors
///
/// [`Error::Input`] if the rules make no sense or lack a capacity. A design that breaks them is
/// no error, but a [`Verdict`] with violations.
pub fn verify(instance: &Instance, design: &Design) -> Result<Verdict, Error> {
    Ok(judge(&Problem::new(instance, &design.rules)?, design))
}

/// Judges `design` under the rules of `problem`.
pub(crate) fn judge(problem: &Problem, design: &Design) -> Verdict {
    let case = Case::new(problem, design);
    let mut findings = Findings::new();
    shape::check(&case, &mut findings);
    homing::check(&case, &mut findings);
    missing_links::check(&case, &mut findings);
    routes::check(&case, &mut findings);
    disjoint::check(&case, &mut findings);
    separation::check(&case, &mut findings);
    area::check(&case, &mut findings);
    crossings::check(&case, &mut findings);
    clearance::check(&case, &mut findings);
    limits::check(&case, &mut findings);
    keep::check(&case, &mut findings);
    let bill = problem.prices.is_money.then(|| prices::reprice(&case, &mut findings));
    let cost = claims::check(&case, bill.as_ref(), &mut findings);

    let components = &case.graph.components;
    let others = components.iter().filter(|component| !component.is_ring(problem.topology)).count();
    let wants_rings = problem.topology.has_rings();
    let mut verdict = findings.into_verdict(cost, components.len(), wants_rings && others == 0);
    verdict.costs = bill.map(|bill| bill.costs);
    if wants_rings && verdict.valid && others > 0 {
        verdict.notes.push(format!(
            "not all groups are rings: {others} of {} have other links or more spokes, which is \
             valid",
            components.len()
        ));
    }
    verdict
}
