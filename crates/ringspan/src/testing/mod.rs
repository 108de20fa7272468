//! Seeded awkward instances and a brute-force optimum, for the tests of every module.

mod brute_force;
mod random;
pub(crate) mod shapes;

pub(crate) use brute_force::{cheapest_two_edge_connected, optimum};
pub(crate) use random::{Kind, instance_of, random_case, random_instance, random_rules, seeded};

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
    let verdict = crate::verify::judge(problem, &Design::from_draft(problem, draft));
    assert!(verdict.valid, "{:#?}\nunder {:?}\nin {draft:?}", verdict.violations, problem.rules);
    let rings_wanted = problem.topology != Topology::Tree && !problem.rules.mesh;
    assert!(verdict.all_rings || !rings_wanted, "not all groups are rings in {draft:?}");
}
