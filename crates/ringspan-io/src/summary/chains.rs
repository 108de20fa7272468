//! What groups are called where they may run between two hubs, and what the loss of a hub does.

use ringspan::{Design, Group, Homing, Rules, Topology};
use rustc_hash::FxHashMap;

use super::figures::{amount, count};

/// What one group with a single hub is called.
fn homed_once(rules: &Rules) -> &'static str {
    match (rules.topology, rules.mesh) {
        (Topology::SpokedRing, false) => "spoked ring",
        (Topology::SpokedRing, true) => "spoked mesh group",
        (Topology::HubRing, false) => "hub ring",
        (Topology::HubRing, true) => "hub mesh group",
        _ => "tree",
    }
}

fn homed_twice(rules: &Rules) -> &'static str {
    if rules.mesh { "dual-homed mesh group" } else { "chain" }
}

/// What the rules call their groups, such as `hub rings and chains`.
pub(super) fn shapes(rules: &Rules) -> String {
    match rules.homing {
        Homing::Dual => format!("{}s", homed_twice(rules)),
        Homing::Any if !rules.mesh => "hub rings and chains".into(),
        _ => format!("{}s", homed_once(rules)),
    }
}

/// So many groups of a kind that the rules allow.
pub(super) fn count_of_shapes(groups: usize, rules: &Rules) -> String {
    match (groups, rules.homing) {
        (1, Homing::Dual) => count(1, homed_twice(rules)),
        (1, Homing::Any) if !rules.mesh => "1 hub ring or chain".into(),
        (1, _) => count(1, homed_once(rules)),
        _ => format!("{} {}", amount(groups as f64), shapes(rules)),
    }
}

/// The groups of `design` by kind, such as `2 hub rings and 3 chains`.
pub(super) fn count_of_groups(design: &Design) -> String {
    let (rules, chains) = (&design.rules, chain_count(design));
    let once = if rules.homing == Homing::Dual { "single-homed group" } else { homed_once(rules) };
    match (design.groups.len() - chains, chains) {
        (0, 0) => count_of_shapes(0, rules),
        (others, 0) => count(others, once),
        (0, _) => count(chains, homed_twice(rules)),
        (others, _) => format!("{} and {}", count(others, once), count(chains, homed_twice(rules))),
    }
}

pub(crate) fn chain_count(design: &Design) -> usize {
    design.groups.iter().filter(|group| group.second_hub.is_some()).count()
}

/// A sentence on hub rings and chains. `size` counts the sites of a group.
pub(super) fn loss_of_hub(design: &Design, size: impl Fn(&Group) -> usize) -> String {
    let mut only_at: FxHashMap<&str, usize> = FxHashMap::default();
    for group in design.groups.iter().filter(|group| group.second_hub.is_none()) {
        *only_at.entry(&group.hub).or_default() += size(group);
    }
    match only_at.into_values().max() {
        _ if chain_count(design) == 0 => "A hub itself is not protected.".into(),
        None => "Nor does losing a hub, as every group has two.".into(),
        Some(most) => {
            format!(
                "Losing a hub cuts off the groups that have no other, up to {}.",
                count(most, "site")
            )
        }
    }
}
