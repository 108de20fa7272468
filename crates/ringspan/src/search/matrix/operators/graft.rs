//! Subtree pruning and regrafting: moves a whole subtree into a neighbouring tree.

use crate::params::params;
use crate::search::engine::Rng;
use crate::search::matrix::region::Local;
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::State;

params! { const PARAMS: GraftParams {
    /// The ruin that follows could not make room for a larger subtree.
    max_sites: usize = 64,
    /// The probability of settling for each neighbour's tree in turn, nearest first.
    stop_rate: f64 = 0.6,
}}

/// Moves the subtree of `site`. Returns a site of its new tree, around which a ruin can make room.
pub(in crate::search::matrix) fn graft<S: Shape>(
    state: &mut State<S>,
    site: Local,
    rng: &mut Rng,
) -> Option<Local> {
    let ours = state.group_of[site as usize];
    let (group, mut subtree) = (&state.groups[ours as usize], Vec::new());
    if state.is_pinned(ours)
        || !group.pick_subtree(group.position(site), PARAMS.max_sites, &mut subtree)
    {
        return None;
    }
    let near = state.region.neighbours(rng.pick(&subtree)).iter();
    let mut elsewhere =
        near.map(|&other| state.group_of[other as usize]).filter(|&index| index != ours);
    let theirs = elsewhere.find(|_| rng.chance(PARAMS.stop_rate))?;
    let host = rng.pick(&state.groups[theirs as usize].sites);
    state.remove(ours, &subtree);
    state.touch(theirs);
    state.groups[theirs as usize].sites.extend(subtree);
    state.rebuild(theirs);
    Some(host).filter(|&host| !state.region.pinned[host as usize])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::matrix::fixtures::{sites_of, with_state};
    use crate::search::matrix::shape::Tree;

    #[test]
    fn moves_a_site_with_all_below_it() {
        let points = [(0, 0), (10, 0), (20, 0), (30, 0), (20, 5)];
        with_state::<Tree>(1, &points, &[&[1, 2, 3], &[4]], |state, rng| {
            assert_eq!((0..20).find_map(|_| graft(state, 2, rng)), Some(4));
            assert_eq!(sites_of(state), [&[1][..], &[2, 4, 3]]);
        });
    }
}
