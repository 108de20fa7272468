//! Lays links along ducts, so that no ring can be cut twice in one place.
//!
//! The plain solvers first plan on shortest paths ([`relax`]), which also gives the lower bound.
//! Trees then follow those paths. Rings are laid on disjoint routes ([`lay`]) and improved by a
//! search that prices every move by such routes ([`improve`], [`anneal`], [`splice`]). On a tiny
//! network the optimum is found outright ([`enumerate`]). [`publish`] names the result.
//!
//! Routing happens in an [`area`], a graph reduced to what matters. A *leg* is the route of a link
//! of a ring, a *port* is room for one ring at a hub, and `plain` is the problem on shortest paths.

mod anneal;
mod area;
mod cycles;
mod earlier;
mod enumerate;
mod exposure;
mod ground;
mod improve;
mod insertion;
mod lay;
mod memory;
mod phases;
mod pool;
mod publish;
mod reduce;
mod regions;
mod relax;
mod ring;
mod routed;
mod splice;
#[cfg(test)]
mod tests;
mod weak_points;
mod workshop;

use std::time::Duration;

use crate::budget::Budget;
use crate::graph::Survey;
use crate::model::{Cost, Problem};
use crate::solve::{Claims, phases as plain_phases};
use crate::{Design, Disjoint, Error, Network, Options, Topology};
use earlier::Earlier;
use ground::Ground;
use routed::{Routed, completed};

/// The most of the time that goes into shortest paths between places.
const MATRIX_SHARE: f64 = 0.2;
/// What the clock cannot stop takes about this long: cutting out a last region, and then routing,
/// naming and verifying the design.
const FINISHING_PER_PLACE: Duration = Duration::from_micros(30);
const FINISHING_PER_DUCT: Duration = Duration::from_micros(2);
const FINISHING_PER_STEP: Duration = Duration::from_nanos(400);

/// A design along the ducts of `network`, and what is proved about it.
pub(crate) fn design(
    problem: &Problem,
    network: &Network,
    options: &Options,
    budget: &Budget,
) -> Result<(Design, Claims), Error> {
    let shares =
        problem.topology == Topology::Tree || problem.rules.disjoint == Some(Disjoint::None);
    if problem.rules.mesh && !shares {
        return Err(Error::Input(
            "disjoint routes are found for rings only; leave out --mesh, or give --disjoint none"
                .into(),
        ));
    }
    let (places, ducts) = (problem.nodes().len() as u32, network.ducts().len() as u32);
    let budget = &budget.less(FINISHING_PER_PLACE * places + FINISHING_PER_DUCT * ducts);
    let budget = &budget.less(FINISHING_PER_STEP.mul_f64(expected_steps(problem, network)));
    let ground = Ground::new(problem, network, budget);
    // What is routed just as planned keeps its promises only if it was planned on true lengths.
    let is_final = problem.topology == Topology::Tree || problem.rules.mesh;
    let insist = is_final && (problem.max_length.is_some() || options.start.is_some());
    let relaxed = relax::relax(problem, &ground.area, insist, &budget.share(MATRIX_SHARE));
    let plain = &problem.with_instance(&relaxed.instance);
    let earlier =
        options.start.as_ref().map(|design| Earlier::new(plain, &ground, design, options.keep));

    let (groups, mut claims) = if is_final || (shares && relaxed.is_exact && !options.keep) {
        let (draft, mut claims) = plain_phases::design(&Survey::new(plain), options, budget)?;
        claims.leave_to_bound(draft.cost(plain));
        (draft.groups.into_iter().map(Routed::unrouted).collect(), claims)
    } else {
        let (layout, claims) =
            phases::design(plain, &ground.area, earlier.as_ref(), options, budget)?;
        (layout.rings.into_iter().map(|ring| Routed::ring(plain, ring)).collect(), claims)
    };
    let groups = completed(plain, &ground.area, earlier.as_ref(), groups)?;
    let (design, cost) = publish::publish(problem, plain, &ground, groups);
    claims.guarantee = None;
    Ok((design, claims.settled(problem, cost)))
}

/// About how many ducts the routes between hubs and groups will pass.
fn expected_steps(problem: &Problem, network: &Network) -> f64 {
    let to_hub = |site| problem.real_cost(problem.nearest_hub(site).1);
    let spokes = problem.sites().map(to_hub).sum::<f64>() / problem.most_sites().max(1) as f64;
    let ducts_per_length = network.ducts().len() as f64 / network.length().max(f64::MIN_POSITIVE);
    (spokes * problem.lone_spokes() as f64 * ducts_per_length).max(0.0).min(1e12)
}

/// Every bound that `options` ask for, by name: those of the plan on shortest paths.
pub(crate) fn bounds(
    problem: &Problem,
    network: &Network,
    options: &Options,
    budget: &Budget,
) -> Result<Vec<(&'static str, Cost)>, Error> {
    let area = Ground::new(problem, network, budget).area;
    let relaxed = relax::relax(problem, &area, false, &budget.share(MATRIX_SHARE));
    plain_phases::bounds(&Survey::new(&problem.with_instance(&relaxed.instance)), options, budget)
}

impl Claims {
    /// An optimal plan on shortest paths is only a bound for the design along ducts.
    fn leave_to_bound(&mut self, planned: Cost) {
        if std::mem::take(&mut self.optimal) {
            self.lower_bound = planned;
        }
    }
}
