//! Carries a group's own links over where they are worth more than the shortest ones: because they
//! are built, or need thinner cables.

use rustc_hash::FxHashMap;

use crate::model::{DraftGroup, Node, Problem};
use crate::union_find::UnionFind;

/// The cheaper of `shortest` and the same group with what is left of its `earlier` links: its spoke,
/// and the links of a tree.
pub(super) fn cheaper_shape(
    problem: &Problem,
    shortest: DraftGroup,
    earlier: &[(Node, Node)],
) -> DraftGroup {
    let (hub, mut sites) = (shortest.hub, shortest.sites.clone());
    let places: FxHashMap<Node, usize> = sites.iter().copied().zip(0..).collect();
    let spoke = earlier.iter().find_map(|&(a, b)| places.get(&b).filter(|_| a == hub));
    sites.rotate_left(spoke.copied().unwrap_or(0));
    let as_built = if problem.topology.has_rings() {
        DraftGroup::ring_from_first(problem, hub, sites)
    } else {
        let mut fill_in = shortest.links[1..].to_vec();
        fill_in.sort_by_cached_key(|&(a, b)| problem.length(a, b));
        let mut parts = UnionFind::new(sites.len());
        let joins = |(a, b): &(Node, Node)| {
            places.get(a).zip(places.get(b)).is_some_and(|(&a, &b)| parts.join(a, b))
        };
        let tree = earlier.iter().copied().chain(fill_in).filter(joins);
        DraftGroup {
            hub,
            second_hub: None,
            links: [(hub, sites[0])].into_iter().chain(tree).collect(),
            sites,
        }
    };
    let is_better = problem.limits.allow_length(as_built.stats(problem).length)
        && as_built.cost(problem) <= shortest.cost(problem);
    if is_better { as_built } else { shortest }
}
