//! Cuts that admit one group at most. Only labelling can price them.

use super::model::{Model, Walk};
use crate::lp::subset_rows::{Triple, triples};
use crate::params::params;

params! { const PARAMS: PackingCutParams {
    /// A triple's sites are among this many that share the most groups with one of them.
    partners: usize = 12,
    /// Less is not worth the labels that a cut adds.
    min_violation: f64 = 0.1,
    /// A larger memory keeps too many labels apart.
    max_memory: usize = 20,
    /// Columns of less value are left out of the separation.
    min_value: f32 = 0.01,
}}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum PackingCut {
    /// The limited-memory subset-row cut: one ring at most visits two of these three sites. Two
    /// visits count only if the ring stays within `memory` between them, or one is the gateway of a
    /// spoked ring. Both lists ascend, and `memory` includes `sites`.
    SubsetRow { sites: [u16; 3], memory: Vec<u16> },
    /// One group at most has sites of this held group.
    Held(u16),
}

impl PackingCut {
    /// The sites whose visits count.
    pub fn sites(&self, model: &Model) -> Vec<usize> {
        match self {
            Self::SubsetRow { sites, .. } => sites.map(usize::from).to_vec(),
            Self::Held(held) => {
                (0..model.len()).filter(|&site| model.held[site] == *held).collect()
            }
        }
    }

    /// Whether `other` differs in its memory at most, which is then added to this one's.
    pub fn absorb(&mut self, other: &Self) -> bool {
        match (self, other) {
            (Self::SubsetRow { sites, memory }, Self::SubsetRow { sites: same, memory: more })
                if sites == same =>
            {
                memory.extend(more);
                memory.sort_unstable();
                memory.dedup();
                true
            }
            (cut, other) => cut == other,
        }
    }

    pub fn coefficient(&self, model: &Model, walk: &Walk) -> u32 {
        match self {
            Self::Held(held) => walk.visits().any(|site| model.held[site] == *held).into(),
            Self::SubsetRow { sites, .. } if is_gateway_of(model, walk, sites) => {
                walk.steps.iter().any(|step| sites.contains(&step.1)).into()
            }
            Self::SubsetRow { sites, memory } => {
                let (mut pairs, mut is_odd) = (0, false);
                for site in walk.visits().map(|site| site as u16) {
                    if sites.contains(&site) {
                        (pairs, is_odd) = (pairs + u32::from(is_odd), !is_odd);
                    } else if is_odd {
                        is_odd = memory.binary_search(&site).is_ok();
                    }
                }
                pairs
            }
        }
    }
}

fn is_gateway_of(model: &Model, walk: &Walk, sites: &[u16; 3]) -> bool {
    model.topology.closes_at_gateway() && sites.contains(&walk.first)
}

/// The held groups that `used` splits.
pub(super) fn split_groups(model: &Model, used: &[(&Walk, f32)]) -> Vec<PackingCut> {
    let mut values = vec![0.0; model.len() + 1];
    for (walk, value) in used {
        let held = walk.visits().map(|site| model.held[site]).max().unwrap_or(0);
        values[usize::from(held)] += value;
    }
    let is_split = |&held: &u16| values[usize::from(held)] > 1.02;
    (1..=model.len() as u16).filter(is_split).map(PackingCut::Held).collect()
}

/// Subset-row cuts that the rings in `used` violate, most violated first, no two with a site in
/// common. Each has the least memory that counts those rings.
pub(super) fn subset_rows(model: &Model, used: &[(&Walk, f32)]) -> Vec<PackingCut> {
    let used = Vec::from_iter(used.iter().copied().filter(|it| it.1 >= PARAMS.min_value));
    let mut rings_at = vec![Vec::new(); model.len()];
    for (ring, (walk, _)) in used.iter().enumerate() {
        walk.visits().for_each(|site| rings_at[site].push(ring));
    }
    rings_at.iter_mut().for_each(Vec::dedup);
    let values = Vec::from_iter(used.iter().map(|column| f64::from(column.1)));
    let (triples, _) = triples(&rings_at, &values, PARAMS.partners, PARAMS.min_violation);
    let mut is_taken = vec![false; model.len()];
    let cut = |(_, triple): Triple| {
        if triple.iter().any(|&site| is_taken[site]) {
            return None;
        }
        let sites = triple.map(|site| site as u16);
        let rings = triple.iter().flat_map(|&site| &rings_at[site]).map(|&ring| used[ring].0);
        let memory = least_memory(sites, rings.filter(|walk| !is_gateway_of(model, walk, &sites)))?;
        triple.iter().for_each(|&site| is_taken[site] = true);
        Some(PackingCut::SubsetRow { sites, memory })
    };
    triples.into_iter().filter_map(cut).collect()
}

/// `sites`, and those on each ring between its two closest visits to them.
fn least_memory<'a>(sites: [u16; 3], rings: impl Iterator<Item = &'a Walk>) -> Option<Vec<u16>> {
    let mut memory = sites.to_vec();
    for ring in rings {
        let visits = Vec::from_iter(ring.visits().map(|site| site as u16));
        let places = Vec::from_iter((0..visits.len()).filter(|&at| sites.contains(&visits[at])));
        if let Some(pair) = places.windows(2).min_by_key(|pair| pair[1] - pair[0]) {
            memory.extend(&visits[pair[0]..pair[1]]);
        }
    }
    memory.sort_unstable();
    memory.dedup();
    (memory.len() <= PARAMS.max_memory).then_some(memory)
}
