//! Estimates of the way to a goal, which aim a search at it and are never too high.

use super::shortest::{Graph, Sweep, UNREACHED, Vertex};
use crate::model::Cost;

/// So many distances fill one cache line.
const LANDMARKS: usize = 8;

/// The distances of one vertex from the landmarks. They are whole numbers under 2⁵³, held as floats
/// because those vectorise in a portable build.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Bearings([f64; LANDMARKS]);

impl Bearings {
    /// The bearings of every vertex, from landmarks as far from each other as can be. `seeds` holds
    /// one vertex of each connected piece that matters, and each gets landmarks of its own.
    pub fn of_all(graph: &Graph, seeds: &[Vertex]) -> Vec<Self> {
        let mut sweep = Sweep::new(graph);
        // How far each vertex is from the nearest seed or landmark so far.
        let mut spread = vec![UNREACHED; graph.vertex_count()];
        let explore = |&seed: &Vertex| {
            let mut piece = Vec::new();
            sweep.run([seed], |vertex, distance| {
                spread[vertex as usize] = distance;
                piece.push(vertex);
                true
            });
            piece
        };
        let pieces: Vec<Vec<Vertex>> = seeds.iter().map(explore).collect();
        let mut all = vec![Self::default(); graph.vertex_count()];
        for landmark in 0..LANDMARKS {
            let remotest = |piece: &Vec<Vertex>| {
                piece.iter().copied().max_by_key(|&vertex| spread[vertex as usize])
            };
            let sources: Vec<Vertex> = pieces.iter().filter_map(remotest).collect();
            sweep.run(sources, |vertex, distance| {
                all[vertex as usize].0[landmark] = distance.0 as f64;
                spread[vertex as usize] = spread[vertex as usize].min(distance);
                true
            });
        }
        all
    }

    /// By the triangle inequality, no path between the two vertices is shorter.
    #[inline]
    pub fn gap(&self, other: &Self) -> Cost {
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        let gaps: [f64; LANDMARKS] = std::array::from_fn(|at| (self.0[at] - other.0[at]).abs());
        let halved: [f64; 4] = std::array::from_fn(|at| larger(gaps[at], gaps[at + 4]));
        Cost(larger(larger(halved[0], halved[2]), larger(halved[1], halved[3])) as i64)
    }
}

/// Where a search is headed, and what it knows of the way there.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub vertex: Vertex,
    /// The distance of every vertex from the goal, if that is known.
    pub distances: Option<&'a [Cost]>,
    /// Of every vertex; used where `distances` is not known.
    pub bearings: &'a [Bearings],
}

impl Goal<'_> {
    /// Never too high, and along an edge it changes by no more than the edge's length.
    #[inline]
    pub fn estimate(&self, from: Vertex) -> Cost {
        match self.distances {
            Some(distances) => distances[from as usize],
            None => self.bearings[from as usize].gap(&self.bearings[self.vertex as usize]),
        }
    }
}
