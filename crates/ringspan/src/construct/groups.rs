//! Single groups whose links follow from their sites.

use crate::graph::spanning::spanning_links;
use crate::model::homing::cheapest_chain;
use crate::model::{DraftGroup, Node, Problem};

/// `site` by itself, at its nearest hub, or two if it needs them.
pub(crate) fn lone_group(problem: &Problem, site: Node) -> DraftGroup {
    cheapest_chain(problem, vec![site])
}

/// The minimum spanning tree of `sites`, with its cheapest spoke to `hub`.
pub(crate) fn tree_group(problem: &Problem, hub: Node, sites: Vec<Node>) -> DraftGroup {
    let links = spanning_links(problem, &sites);
    DraftGroup::spoked(problem, hub, sites, links)
}

/// The hub with the cheapest spoke to any of `sites`.
pub(crate) fn nearest_hub_of(problem: &Problem, sites: &[Node]) -> Node {
    let spokes = sites.iter().map(|&site| problem.nearest_hub(site));
    spokes.min_by_key(|&(_, spoke)| spoke).map_or(0, |(hub, _)| hub)
}
