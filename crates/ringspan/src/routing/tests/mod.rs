pub(crate) mod brute_force;
mod chains;
mod examples;
mod keep;
pub(crate) mod networks;
pub(crate) mod properties;

use crate::{Design, Disjoint, Error, Instance, Options, Rules, Topology, solve};

fn rules(topology: Topology, capacity: f64, disjoint: Disjoint) -> Rules {
    Rules { topology, capacity: Some(capacity), disjoint: Some(disjoint), ..Rules::default() }
}

pub(crate) fn options(rules: &Rules) -> Options {
    let bound = crate::BoundEffort::Quick;
    Options {
        rules: rules.clone(),
        iterations: Some(2000),
        threads: Some(1),
        bound,
        ..Options::default()
    }
}

fn solved(instance: &Instance, rules: &Rules) -> Result<Design, Error> {
    solve(instance, &options(rules))
}
