//! Judges a design from its links alone. It shares nothing with the solvers but the costs.

mod claims;
mod disjoint;
mod keep;
mod limits;
mod missing_links;
pub(crate) mod routes;
mod shape;
#[cfg(test)]
mod tests;
mod verdict;
pub(crate) mod wiring;

pub use verdict::{Requirement, Verdict, Violation};

use crate::error::list_some;
use crate::model::{Cost, Node, Problem};
use crate::{Design, Error, Instance, Topology};
use verdict::Findings;
use wiring::{Piece, Wiring};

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
    missing_links::check(&case, &mut findings);
    routes::check(&case, &mut findings);
    disjoint::check(&case, &mut findings);
    limits::check(&case, &mut findings);
    keep::check(&case, &mut findings);
    claims::check(&case, &mut findings);

    let pieces = &case.wiring.pieces;
    let others = pieces.iter().filter(|piece| !piece.is_ring(problem.topology)).count();
    let wants_rings = problem.topology != Topology::Tree;
    let mut verdict = findings.into_verdict(case.cost(), pieces.len(), wants_rings && others == 0);
    if wants_rings && verdict.valid && others > 0 {
        verdict.notes.push(format!(
            "not all groups are rings: {others} of {} have other links or more spokes, which is \
             valid",
            pieces.len()
        ));
    }
    verdict
}

/// A design, with what its links amount to.
struct Case<'a> {
    problem: &'a Problem<'a>,
    design: &'a Design,
    wiring: Wiring,
    /// By wire; empty without ducts.
    routes: Vec<routes::Route>,
    /// By wire.
    costs: Vec<Cost>,
    /// By piece. A faulty design may repeat links without end, so these are wider than a `Cost`.
    lengths: Vec<i128>,
}

impl<'a> Case<'a> {
    fn new(problem: &'a Problem<'a>, design: &'a Design) -> Self {
        let wiring = Wiring::new(problem.instance, design, problem.topology);
        let routes = routes::trace(problem.instance, design, &wiring.wires);
        let costs = match problem.instance.network() {
            Some(_) => routes::costs(problem, design, &wiring.wires, &routes),
            None => wiring.costs(problem),
        };
        let mut lengths = vec![0; wiring.pieces.len()];
        for (wire, cost) in wiring.wires.iter().zip(&costs) {
            if let Some(piece) = wiring.piece_of(wire.sorted_ends().1) {
                lengths[piece] += i128::from(cost.0);
            }
        }
        Self { problem, design, wiring, routes, costs, lengths }
    }

    fn cost(&self) -> f64 {
        self.price(self.lengths.iter().sum(), self.lengths.len())
    }

    /// So much cable and so many groups, in the input's unit.
    fn price(&self, length: i128, groups: usize) -> f64 {
        let total = length + i128::from(self.problem.group_cost.0) * groups as i128;
        match i64::try_from(total) {
            Ok(total) => self.problem.real_cost(Cost(total)),
            Err(_) => self.problem.real_cost(Cost(1)) * total as f64,
        }
    }

    /// Names a piece by its number in the design and one of its sites.
    fn name(&self, piece: &Piece) -> String {
        let first = self.problem.id(self.wiring.sites(piece)[0]);
        format!("group {} (with `{first}`)", piece.entry + 1)
    }

    fn list(&self, nodes: impl IntoIterator<Item = Node>) -> String {
        list_some(nodes.into_iter().map(|node| format!("`{}`", self.problem.id(node))))
    }
}
