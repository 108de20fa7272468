//! The group that a 2-connected graph stands for.

use super::connectivity::DepthFirst;
use crate::model::{DraftGroup, Ends, Node, Problem};

/// The group of a 2-connected graph, with its sites depth first, which for a ring is ring order.
/// `links` join indices into `vertices`, which begin with the hub if rings pass through it.
pub(crate) fn mesh_group(
    problem: &Problem,
    hub: Node,
    vertices: &[Node],
    links: &[[u32; 2]],
) -> DraftGroup {
    let (forest, through_hub) =
        (DepthFirst::new(vertices.len(), links), problem.topology.through_hub());
    let sites = forest.order().skip(usize::from(through_hub)).map(|at| vertices[at]).collect();
    if links.len() <= vertices.len() {
        return DraftGroup::ring(problem, hub, sites);
    }
    let links = sorted_links(vertices, links);
    match through_hub {
        true => DraftGroup { hub, second_hub: None, sites, links },
        false => DraftGroup::spoked(problem, hub, sites, links),
    }
}

/// As [`mesh_group`], where `vertices` begin with one hub and end with another.
pub(crate) fn mesh_between_hubs(
    problem: &Problem,
    vertices: &[Node],
    links: &[[u32; 2]],
) -> DraftGroup {
    let (last, ends) =
        (vertices.len() - 1, Ends { first: vertices[0], last: vertices[vertices.len() - 1] });
    let forest = DepthFirst::new(vertices.len(), links);
    let sites = forest.order().filter(|&at| at != 0 && at != last).map(|at| vertices[at]).collect();
    if links.len() == last {
        return DraftGroup::chain(problem, ends, sites);
    }
    DraftGroup {
        hub: ends.first,
        second_hub: Some(ends.last),
        sites,
        links: sorted_links(vertices, links),
    }
}

fn sorted_links(vertices: &[Node], links: &[[u32; 2]]) -> Vec<(Node, Node)> {
    let ends = links.iter().map(|ends| ends.map(|end| vertices[end as usize]));
    let mut links: Vec<(Node, Node)> = ends.map(|[a, b]| (a.min(b), a.max(b))).collect();
    links.sort_unstable();
    links
}
