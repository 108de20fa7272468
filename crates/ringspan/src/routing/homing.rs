//! The hubs that a ring or chain may begin and end at.

use crate::model::{Ends, Length, Node, Problem};

/// The hubs nearest to a site that a chain is tried to. Further ones almost never win.
const NEAR_HUBS: usize = 4;

/// Those of `hubs` that `site` can reach, nearest first.
pub(crate) fn by_distance(
    problem: &Problem,
    site: Node,
    hubs: impl Iterator<Item = Node>,
) -> Vec<Node> {
    let joints = problem.instance.metric().joints();
    let mut hubs: Vec<Node> = hubs.filter(|&hub| joints.are_joined(hub, site)).collect();
    hubs.sort_by_key(|&hub| problem.length(site, hub));
    hubs
}

/// The first few of [`by_distance`].
pub(crate) fn nearest(
    problem: &Problem,
    site: Node,
    hubs: impl Iterator<Item = Node>,
) -> Vec<Node> {
    let mut hubs = by_distance(problem, site, hubs);
    hubs.truncate(NEAR_HUBS);
    hubs
}

/// The ends among `hubs` that a group of one site may have, each pair once.
pub(crate) fn lone_ends(problem: &Problem, hubs: &[Node]) -> Vec<Ends> {
    if problem.lone_spokes() == 1 {
        return hubs.iter().map(|&hub| Ends::at(hub)).collect();
    }
    allowed_ends(problem, hubs)
}

/// The ends among `hubs` that the homing allows, each pair once.
pub(crate) fn allowed_ends(problem: &Problem, hubs: &[Node]) -> Vec<Ends> {
    let from = |at: usize| hubs[at..].iter().map(move |&last| Ends { first: hubs[at], last });
    (0..hubs.len()).flat_map(from).filter(|&ends| problem.allows(ends)).collect()
}

/// What the links of a group with these ends and `site` alone measure on shortest paths.
pub(crate) fn lone_length(problem: &Problem, ends: Ends, site: Node) -> Length {
    problem.length(site, ends.first) + problem.length(site, ends.last) * (problem.lone_spokes() - 1)
}
