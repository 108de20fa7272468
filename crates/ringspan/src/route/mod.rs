//! Lays links along ducts, so that no ring can be cut twice in one place.
//!
//! The plain solvers first plan on shortest paths ([`relax`]), which also gives the lower bound.
//! Trees then follow those paths. Rings are laid on disjoint routes ([`lay`]) and improved by a
//! search that prices every move by such routes ([`regions`], [`anneal`], [`splice`]). On a tiny
//! network the optimum is found outright ([`enumerate`]).

mod anneal;
mod area;
mod earlier;
mod enumerate;
mod lay;
mod pool;
mod publish;
mod recreate;
mod reduce;
mod regions;
mod relax;
mod ring;
mod rings;
mod splice;
#[cfg(test)]
mod tests;
mod weak_points;

use std::time::Duration;

use rayon::prelude::*;

use crate::budget::Budget;
use crate::graph::Survey;
use crate::model::{Cost, Problem};
use crate::solve::{Claims, phases};
use crate::{Design, Disjoint, Error, Network, Options, Topology};
use area::Ground;
use earlier::Earlier;
use publish::Routed;
use splice::Splicer;

/// The most of the time that goes into shortest paths between places.
const MATRIX_SHARE: f64 = 0.2;
/// Routing, naming and verifying the finished design takes about this long for each place and
/// for each duct.
const FINISHING_TIME: [Duration; 2] = [Duration::from_micros(30), Duration::from_nanos(300)];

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
    let [per_place, per_duct] = FINISHING_TIME;
    let sizes = [problem.nodes().len(), network.ducts().len()].map(|size| size as u32);
    let budget = &budget.less(per_place * sizes[0] + per_duct * sizes[1]);
    let ground = Ground::new(problem, network);
    // What is routed just as planned keeps its promises only if it was planned on true lengths.
    let is_final = problem.topology == Topology::Tree || problem.rules.mesh;
    let insist = is_final && (problem.max_length.is_some() || options.start.is_some());
    let relaxed = relax::relax(problem, &ground.area, insist, &budget.share(MATRIX_SHARE));
    let plain = &problem.with_instance(&relaxed.instance);
    let earlier = options.start.as_ref().map(|design| Earlier::new(plain, &ground, design));

    let (groups, mut claims) = if is_final || (shares && relaxed.is_exact) {
        let (draft, mut claims) = phases::design(&Survey::new(plain), options, budget)?;
        claims.leave_to_bound(draft.cost(plain));
        (draft.groups.into_iter().map(|group| Routed { group, legs: Vec::new() }).collect(), claims)
    } else {
        let (layout, claims) =
            rings::design(plain, &ground.area, earlier.as_ref(), options, budget)?;
        (layout.rings.into_iter().map(|ring| Routed::ring(plain, ring)).collect(), claims)
    };
    let groups = completed(plain, &ground, earlier.as_ref(), groups)?;
    let (design, cost) = publish::publish(problem, plain, &ground, groups);
    claims.guarantee = None;
    Ok((design, claims.settled(problem, cost)))
}

/// Every bound that `options` ask for, by name: those of the plan on shortest paths.
pub(crate) fn bounds(
    problem: &Problem,
    network: &Network,
    options: &Options,
    budget: &Budget,
) -> Result<Vec<(&'static str, Cost)>, Error> {
    let area = Ground::new(problem, network).area;
    let relaxed = relax::relax(problem, &area, false, &budget.share(MATRIX_SHARE));
    phases::bounds(&Survey::new(&problem.with_instance(&relaxed.instance)), options, budget)
}

impl Claims {
    /// An optimal plan on shortest paths is only a bound for the design along ducts.
    fn leave_to_bound(&mut self, planned: Cost) {
        if std::mem::take(&mut self.optimal) {
            self.lower_bound = planned;
        }
    }
}

/// Gives every link that has no route yet a shortest path.
fn completed(
    plain: &Problem,
    ground: &Ground,
    earlier: Option<&Earlier>,
    mut groups: Vec<Routed>,
) -> Result<Vec<Routed>, Error> {
    let complete = |splicer: &mut Splicer, routed: &mut Routed| {
        let site = plain.id(routed.group.sites[0]);
        let fault = if routed.complete(splicer, earlier).is_none() {
            "would span pieces of the network that no duct joins; allow more groups at each hub"
        } else if plain.max_length.is_some_and(|most| routed.length() > most) {
            "passes --max-length, as there was no time to find all shortest paths; give more time"
        } else {
            return None;
        };
        Some(Error::NotFound(format!("the group with `{site}` {fault}")))
    };
    let share = groups.len().div_ceil(rayon::current_num_threads()).max(1);
    let faults = (groups.par_iter_mut().with_min_len(share))
        .map_init(|| Splicer::new(plain, &ground.area), complete);
    faults.find_map_first(|fault| fault).map_or(Ok(groups), Err)
}
