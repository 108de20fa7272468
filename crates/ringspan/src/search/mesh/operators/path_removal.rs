//! String removal for meshes: takes out the sites of a random path.

use rand::RngExt;
use rand::seq::IteratorRandom;

use crate::model::Node;
use crate::search::engine::Rng;
use crate::search::mesh::state::State;

/// Takes up to `max` linked sites out of their mesh, from `start` on, and returns them.
pub(super) fn remove_path(
    state: &mut State,
    index: usize,
    start: Node,
    max: usize,
    rng: &mut Rng,
) -> Vec<Node> {
    let (mut path, mut next) = (Vec::new(), Some(start));
    for _ in 0..rng.random_range(1..=state.meshes[index].sites().len().min(max)) {
        let mesh = &state.meshes[index];
        let Some(site) = next.filter(|&site| !state.pinned[site]) else { break };
        let Some(vertex) = mesh.vertex_of(site) else { break };
        let linked = mesh.adjacent(vertex).map(|other| mesh.vertices[other as usize]);
        next = linked.filter(|&node| state.cache.problem.sites().contains(&node)).choose(rng);
        state.remove(index, vertex);
        path.push(site);
    }
    path
}
