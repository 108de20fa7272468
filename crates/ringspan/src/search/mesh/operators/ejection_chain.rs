//! An ejection chain on the links of one mesh.
//!
//! Removing a link may leave an end with a single link. That end gains a link to a vertex near it,
//! which may give up one of its own, and so on. On a ring this covers 2-opt and Or-opt, and a chain
//! that stops without a removal leaves a vertex with three links. Connectivity is tested last, and
//! only for a chain that is cheap enough.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use crate::graph::ProblemCache;
use crate::graph::connectivity::DepthFirst;
use crate::model::{Length, Node};
use crate::params::params;
use crate::search::engine::Rng;
use crate::search::mesh::group::Mesh;
use crate::search::mesh::state::State;

params! { const PARAMS: ChainParams {
    /// Longer chains are hardly ever both cheap and 2-connected.
    max_depth: usize = 6,
    /// The probability that the vertex which gains a link gives one up.
    eject_rate: f64 = 0.7,
    /// A partner is the nearest of so many random vertices, where a listed neighbour will not do.
    tournament: usize = 4,
}}

/// Tries one chain from a link at `site`, which leaves its mesh at most `allowance` longer.
pub(in crate::search::mesh) fn ejection_chain(
    state: &mut State,
    site: Node,
    allowance: Length,
    rng: &mut Rng,
) -> Option<()> {
    let (cache, index) = (state.cache, state.group_of(site)?);
    // Three vertices or fewer can be linked in one way only.
    if state.meshes[index].held || state.meshes[index].vertices.len() < 4 {
        return None;
    }
    let (mesh, forest) = state.touch(index);
    let (start, limit) = (mesh.vertex_of(site)?, mesh.length + allowance);
    let mut chain = Chain { cache, mesh, rng, loose: Vec::new(), slack: allowance };
    chain.cut_at(start, start);
    let mut depths = 0..PARAMS.max_depth;
    while !chain.closes(forest) {
        depths.next()?;
        chain.extend()?;
    }
    if cfg!(debug_assertions) {
        chain.mesh.measure(cache.problem);
        assert_eq!(chain.mesh.length, limit - chain.slack, "a chain was mispriced");
    }
    Some(())
}

struct Chain<'a, 'p> {
    cache: &'a ProblemCache<'p>,
    mesh: &'a mut Mesh,
    rng: &'a mut Rng,
    /// The vertices with fewer than two links.
    loose: Vec<u32>,
    /// How long further links may be.
    slack: Length,
}

impl Chain<'_, '_> {
    fn length(&self, ends: [u32; 2]) -> Length {
        self.mesh.link_length(self.cache.problem, ends)
    }

    fn are_apart(&self, a: u32, b: u32) -> bool {
        a != b && a.max(b) >= self.mesh.hubs && self.mesh.adjacent(a).all(|other| other != b)
    }

    /// Removes any one link at `vertex`, but not that to `spared`.
    fn cut_at(&mut self, vertex: u32, spared: u32) {
        let others = self.mesh.adjacent(vertex).filter(|&other| other != spared);
        let Some(other) = others.choose(self.rng) else { return };
        self.mesh.links.retain(|ends| !(ends.contains(&vertex) && ends.contains(&other)));
        self.slack += self.length([vertex, other]);
        self.loose.extend([vertex, other]);
        self.drop_tied();
    }

    fn drop_tied(&mut self) {
        self.loose.retain(|&vertex| self.mesh.degree(vertex) < 2);
    }

    /// Whether the mesh is protected as it is, or with a link between its two loose ends.
    fn closes(&mut self, forest: &mut DepthFirst) -> bool {
        match self.loose[..] {
            [] => self.mesh.is_protected(forest),
            [a, b] if self.length([a, b]) <= self.slack && self.are_apart(a, b) => {
                self.mesh.links.push([a, b]);
                let protected = self.mesh.is_protected(forest);
                if protected {
                    self.slack -= self.length([a, b]);
                } else {
                    self.mesh.links.pop();
                }
                protected
            }
            _ => false,
        }
    }

    fn extend(&mut self) -> Option<()> {
        let from = *self.loose.choose(self.rng)?;
        let to = self.partner(from)?;
        self.mesh.links.push([from, to]);
        self.slack -= self.length([from, to]);
        self.drop_tied();
        if self.rng.random_bool(PARAMS.eject_rate) {
            self.cut_at(to, from);
        }
        Some(())
    }

    /// A vertex near `from` that the chain can afford to link it to.
    fn partner(&mut self, from: u32) -> Option<u32> {
        let (node, count) = (self.mesh.vertices[from as usize], self.mesh.vertices.len() as u32);
        let neighbours = if from < self.mesh.hubs { &[] } else { self.cache.neighbours().of(node) };
        let listed =
            neighbours.choose(self.rng).and_then(|&site| self.mesh.vertex_of(site as usize));
        let contenders = [(); PARAMS.tournament].map(|()| self.rng.random_range(0..count));
        let will_do = |&to: &u32| self.length([from, to]) <= self.slack && self.are_apart(from, to);
        listed.filter(will_do).or_else(|| {
            contenders.into_iter().filter(will_do).min_by_key(|&to| self.length([from, to]))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::mesh::tests::outcomes;

    #[test]
    fn changes_links_alone_and_finds_several_ways() {
        let chain =
            |state: &mut State, site, rng: &mut Rng| ejection_chain(state, site, Length::ZERO, rng);
        let drafts = outcomes(chain);
        assert!(drafts.iter().all(|draft| draft.groups[0].sites.iter().sum::<Node>() == 21));
        assert!(drafts.iter().any(|draft| *draft != drafts[0]));
    }
}
