//! Changes the links within one group by a chain of removals and additions.
//!
//! Removing a link may leave an end with a single link. That end gains a link to a vertex near it,
//! which may give up one of its own, and so on. On a ring this covers 2-opt and Or-opt, and a chain
//! that stops without a removal leaves a vertex with three links. Connectivity is tested last, and
//! only for a chain that is cheap enough.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::Random;
use super::group::Mesh;
use crate::graph::Survey;
use crate::graph::connectivity::DepthFirst;
use crate::model::Cost;

/// Longer chains are hardly ever both cheap and 2-connected.
const LONGEST_CHAIN: usize = 6;
/// How often the vertex that gains a link gives one up.
const PASS_ON: f64 = 0.7;
/// A partner is the nearest of so many random vertices, where a listed neighbour will not do.
const CONTENDERS: usize = 4;

/// Tries one chain from a link at `start`. Tells whether `mesh` is now protected and at most
/// `allowance` longer; if not, it is spoilt.
pub(super) fn relink(
    survey: &Survey,
    mesh: &mut Mesh,
    start: u32,
    allowance: Cost,
    random: &mut Random,
    forest: &mut DepthFirst,
) -> bool {
    let mut chain = Chain { survey, mesh, random, loose: Vec::new(), slack: allowance };
    chain.cut_at(start, start);
    for _ in 0..LONGEST_CHAIN {
        if chain.closes(forest) {
            return true;
        }
        if !chain.extend() {
            return false;
        }
    }
    chain.closes(forest)
}

struct Chain<'a, 'p> {
    survey: &'a Survey<'p>,
    mesh: &'a mut Mesh,
    random: &'a mut Random,
    /// The vertices with fewer than two links.
    loose: Vec<u32>,
    /// What further links may cost.
    slack: Cost,
}

impl Chain<'_, '_> {
    fn cost(&self, ends: [u32; 2]) -> Cost {
        self.mesh.cost_between(self.survey.problem, ends)
    }

    fn are_apart(&self, a: u32, b: u32) -> bool {
        a != b && self.mesh.around(a).all(|other| other != b)
    }

    /// Removes a random link at `vertex`, but not that to `spared`.
    fn cut_at(&mut self, vertex: u32, spared: u32) {
        let others = self.mesh.around(vertex).filter(|&other| other != spared);
        let Some(other) = others.choose(self.random) else { return };
        self.mesh.links.retain(|ends| !(ends.contains(&vertex) && ends.contains(&other)));
        self.slack += self.cost([vertex, other]);
        self.loose.extend([vertex, other]);
        self.drop_tied();
    }

    fn drop_tied(&mut self) {
        self.loose.retain(|&vertex| self.mesh.around(vertex).count() < 2);
    }

    /// Whether the mesh is protected as it is, or with a link between its two loose ends.
    fn closes(&mut self, forest: &mut DepthFirst) -> bool {
        match self.loose[..] {
            [] => self.mesh.is_protected(forest),
            [a, b] if self.cost([a, b]) <= self.slack && self.are_apart(a, b) => {
                self.mesh.links.push([a, b]);
                let protected = self.mesh.is_protected(forest);
                if !protected {
                    self.mesh.links.pop();
                }
                protected
            }
            _ => false,
        }
    }

    fn extend(&mut self) -> bool {
        let Some(&from) = self.loose.choose(self.random) else { return false };
        let Some(to) = self.partner(from) else { return false };
        self.mesh.links.push([from, to]);
        self.slack -= self.cost([from, to]);
        self.drop_tied();
        if self.random.random_bool(PASS_ON) {
            self.cut_at(to, from);
        }
        true
    }

    /// A vertex near `from` that the chain can afford to link it to.
    fn partner(&mut self, from: u32) -> Option<u32> {
        let (node, count) = (self.mesh.vertices[from as usize], self.mesh.vertices.len() as u32);
        let neighbours =
            if node == self.mesh.hub { &[] } else { self.survey.neighbours().of(node) };
        let listed =
            neighbours.choose(self.random).and_then(|&site| self.mesh.vertex_of(site as usize));
        let contenders = [(); CONTENDERS].map(|()| self.random.random_range(0..count));
        let will_do = |&to: &u32| self.cost([from, to]) <= self.slack && self.are_apart(from, to);
        listed.filter(will_do).or_else(|| {
            contenders.into_iter().filter(will_do).min_by_key(|&to| self.cost([from, to]))
        })
    }
}
