//! Deals a large design into regions that threads can anneal side by side.

use super::group::{Group, PricedDraft};
use super::network::PricedNetwork;
use crate::model::Cost;
use crate::model::ducts::paths::LANDMARKS;
use crate::search::engine::Rng;

pub(super) struct Region {
    pub draft: PricedDraft,
    /// By hub, the most groups that it may have there.
    pub ports: Vec<i64>,
    /// By edge. A trench that another region uses costs nothing here.
    pub digging: Vec<Cost>,
}

/// Cuts the groups into `count` strips of about as many sites, in a random direction.
pub(super) fn deal(
    network: &PricedNetwork,
    draft: &PricedDraft,
    ports: &[i64],
    count: usize,
    rng: &mut Rng,
) -> Vec<Region> {
    let first = rng.below(LANDMARKS);
    let second = (first + 1 + rng.below(LANDMARKS - 1)) % LANDMARKS;
    let side = |group: &&Group| {
        let distances =
            &network.landmarks[network.vertex(group.sites[group.sites.len() / 2]) as usize].0;
        (distances[first] - distances[second]) as i64
    };
    let mut groups: Vec<&Group> = draft.groups.iter().collect();
    groups.sort_by_key(side);
    let (mut parts, mut free, mut dealt) = (vec![PricedDraft::default(); count], ports.to_vec(), 0);
    for group in groups {
        parts[dealt * count / network.problem.sites().len()].groups.push(group.clone());
        dealt += group.sites.len();
        group.ports().for_each(|hub| free[hub] -= 1);
    }
    let used: Vec<Vec<bool>> = parts.iter().map(|part| part.used_edges(network)).collect();
    let lucky = rng.below(count);
    let region = |(index, draft): (usize, PricedDraft)| {
        let turn = ((index + lucky) % count) as i64;
        let mut ports: Vec<i64> = free.iter().map(|free| (free + turn) / count as i64).collect();
        draft.groups.iter().flat_map(Group::ports).for_each(|hub| ports[hub] += 1);
        let others = || used.iter().enumerate().filter(|other| other.0 != index);
        let is_dug: Vec<bool> =
            (0..network.digging.len()).map(|edge| others().any(|it| it.1[edge])).collect();
        Region { draft, ports, digging: network.digging_beyond(&is_dug) }
    };
    parts.into_iter().enumerate().map(region).collect()
}
