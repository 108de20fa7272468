//! Takes a path of sites out of its mesh, and attaches it to a mesh nearby as an ear.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::path_removal::remove_path;
use crate::model::Node;
use crate::params::params;
use crate::search::engine::Rng;
use crate::search::mesh::state::State;

params! { const PARAMS: EarParams {
    /// Longer ears are seldom cheap, and ordering one takes quadratic time.
    max_sites: usize = 12,
    /// The probability of a nearest-neighbour order. A ring may have gone out and back through
    /// the sites, which a path need not.
    reorder_rate: f64 = 0.5,
}}

pub(in crate::search::mesh) fn move_ear(
    state: &mut State,
    start: Node,
    rng: &mut Rng,
) -> Option<()> {
    let (cache, index) = (state.cache, state.group_of(start)?);
    let mut path = remove_path(state, index, start, PARAMS.max_sites, rng);
    let first = *path.choose(rng)?;
    if rng.random_bool(PARAMS.reorder_rate) {
        let mut from = *path.iter().max_by_key(|&&site| cache.problem.cost(first, site))?;
        for next in 0..path.len() {
            let nearest =
                (next..path.len()).min_by_key(|&at| cache.problem.cost(from, path[at]))?;
            path.swap(next, nearest);
            from = path[next];
        }
    }
    let neighbour = *cache.neighbours().of(path[0]).choose(rng)? as Node;
    state.attach(state.group_of(neighbour).unwrap_or(index), &path)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::mesh::tests::outcomes;

    #[test]
    fn makes_valid_meshes_that_are_no_rings() {
        let drafts = outcomes(move_ear);
        assert!(
            drafts
                .iter()
                .flat_map(|draft| &draft.groups)
                .any(|it| it.links.len() > it.sites.len() + 1)
        );
    }
}
