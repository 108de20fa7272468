//! Ruin and recreate: takes a path out of a few neighbouring meshes, and reinserts site by site.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::path_removal::remove_path;
use crate::model::Node;
use crate::params::params;
use crate::search::engine::Rng;
use crate::search::mesh::state::State;

params! { const PARAMS: RuinParams {
    /// Sites leave at most so many groups in a step, and at most so many leave each.
    max_groups: usize = 3,
    max_path: usize = 6,
    /// The probability that the heaviest sites go back first; otherwise the order is random.
    heaviest_first_rate: f64 = 0.5,
    /// The probability of skipping a best insertion, so that greedy steps do not repeat themselves.
    blink_rate: f64 = 0.03,
}}

pub(in crate::search::mesh) fn ruin_and_recreate(
    state: &mut State,
    seed: Node,
    rng: &mut Rng,
) -> Option<()> {
    let (cache, mut removed) = (state.cache, Vec::new());
    let mut groups = rng.random_range(1..=PARAMS.max_groups);
    let neighbours = cache.neighbours().of(seed).iter().map(|&site| site as Node);
    for site in [seed].into_iter().chain(neighbours) {
        if let Some(index) = state.group_of(site).filter(|&it| groups > 0 && !state.is_touched(it))
        {
            removed.extend(remove_path(state, index, site, PARAMS.max_path, rng));
            groups -= 1;
        }
    }
    removed.shuffle(rng);
    if rng.random_bool(PARAMS.heaviest_first_rate) {
        removed.sort_by_key(|&site| std::cmp::Reverse(cache.problem.demand(site)));
    }
    removed
        .into_iter()
        .try_for_each(|site| state.insert(site, || rng.random_bool(PARAMS.blink_rate)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::mesh::tests::outcomes;

    #[test]
    fn moves_sites_between_groups_and_keeps_them_valid() {
        let drafts = outcomes(ruin_and_recreate);
        assert!(drafts.iter().any(|draft| draft.groups.iter().any(|group| group.sites.len() > 6)));
    }
}
