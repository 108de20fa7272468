//! Seeded awkward instances and a brute-force optimum, for the tests of every module.

pub(crate) mod areas;
mod brute_force;
mod chains;
mod priced;
mod priced_case;
mod random;
pub(crate) mod shapes;
mod uncrossed;

pub(crate) use brute_force::{cheapest_two_edge_connected, optimum, optimum_keeping};
pub(crate) use priced_case::{PricedCase, homed_priced_case, priced_case};
pub(crate) use random::{
    Kind, homed_case, instance_of, random_case, random_instance, random_rules, seeded,
    shortest_paths,
};
pub(crate) use uncrossed::straight_optimum;

use crate::model::{Draft, Problem};
use crate::{Design, Distance, Instance, Place, Position, Rules, Topology};

/// The instance's own capacity under `topology`, and no other rule.
pub(crate) fn plain_rules(topology: Topology) -> Rules {
    Rules { topology, ..Rules::default() }
}

/// Places on a plane from `(id, x, y, demand)`; an id that starts with `hub` is a hub.
pub(crate) fn on_plane(rows: &[(&str, f64, f64, f64)]) -> Instance {
    let place = |&(id, x, y, demand): &(&str, f64, f64, f64)| {
        let place = if id.starts_with("hub") { Place::hub(id) } else { Place::site(id, demand) };
        place.at(Position::Plane { x, y })
    };
    Instance::new(rows.iter().map(place).collect(), Distance::Straight).unwrap()
}

/// Panics, naming the broken rules, unless `draft` is a valid design.
#[track_caller]
pub(crate) fn assert_valid(problem: &Problem, draft: &Draft) {
    // The design does not say what it grew from, so it is priced as if nothing were built.
    let anew = problem
        .prices
        .built
        .has_links()
        .then(|| Problem::new(problem.instance, &problem.rules).unwrap());
    let problem = anew.as_ref().unwrap_or(problem);
    let mut design = Design::from_draft(problem, draft);
    crate::model::bill::price(problem, &mut design);
    let verdict = crate::verify::judge(problem, &design);
    assert!(verdict.valid, "{:#?}\nunder {:?}\nin {draft:?}", verdict.violations, problem.rules);
    let rings_wanted = problem.topology != Topology::Tree && !problem.rules.mesh;
    assert!(verdict.all_rings || !rings_wanted, "not all groups are rings in {draft:?}");
}

/// How many seeds a property test takes: `usual`, times `RINGSPAN_SEEDS` for a longer run by hand.
pub(crate) fn seeds(usual: u64) -> u64 {
    usual * std::env::var("RINGSPAN_SEEDS").map_or(1, |times| times.parse().unwrap())
}
