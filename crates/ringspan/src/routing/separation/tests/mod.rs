mod brute_force;
mod examples;
mod networks;
mod properties;

use std::collections::BTreeSet;

use crate::routing::tests::options;
use crate::{Design, Instance, Rules, Topology, solve};

fn rules(capacity: f64, separation: f64) -> Rules {
    let (capacity, separation) = (Some(capacity), Some(separation));
    Rules { topology: Topology::HubRing, capacity, separation, ..Rules::default() }
}

fn solved(instance: &Instance, rules: &Rules) -> Design {
    solve(instance, &options(rules)).unwrap()
}

/// The sites that some entry of `exposed` names.
fn announced(design: &Design) -> BTreeSet<&str> {
    design.exposed.iter().flat_map(|it| &it.sites).map(String::as_str).collect()
}
