//! Shortest paths between places in memory linear in their number: exact between near places, and
//! a lower bound from landmarks between the others (Goldberg and Harrelson's ALT bound).

use rustc_hash::FxHashMap;

use crate::model::{Length, Node};

/// So many distances fill one cache line.
pub(crate) const LANDMARKS: usize = 8;

/// The distances of one vertex from the landmarks. They are whole numbers under 2⁵³, held as floats
/// because those vectorise in a portable build.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Landmarks(pub [f64; LANDMARKS]);

impl Landmarks {
    /// By the triangle inequality, no path between the two vertices is shorter.
    #[inline]
    pub fn gap(&self, other: &Self) -> Length {
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        let gaps: [f64; LANDMARKS] = std::array::from_fn(|at| (self.0[at] - other.0[at]).abs());
        let halved: [f64; 4] = std::array::from_fn(|at| larger(gaps[at], gaps[at + 4]));
        Length(larger(larger(halved[0], halved[2]), larger(halved[1], halved[3])) as i64)
    }

    /// Combines the two distances from each landmark.
    #[inline]
    pub fn zip(&self, other: &Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self(std::array::from_fn(|at| combine(self.0[at], other.0[at])))
    }
}

/// The shortest paths known from one place.
#[derive(Clone, Debug)]
pub(crate) enum Row {
    /// To every place, by node.
    Full(Vec<Length>),
    /// To the nearest places. No other is nearer than `radius`.
    Near { paths: FxHashMap<u32, Length>, radius: Length },
}

/// Symmetric, and never above the shortest path. Each list is indexed by node.
#[derive(Clone, Debug)]
pub(crate) struct PathTable {
    pub rows: Vec<Row>,
    pub landmarks: Vec<Landmarks>,
    /// The nearest hub, and the shortest path to it.
    pub nearest_hubs: Vec<(Node, Length)>,
    /// What stands for the distance between places that no ducts join.
    pub no_path: Length,
    /// One scaled unit, in the input's unit.
    pub unit: f64,
}

impl PathTable {
    /// The shortest path between two places that ducts join, or else a lower bound on it.
    ///
    /// It is at least the difference of their distances from the hubs, as the lower bounds assume.
    #[inline]
    pub fn between(&self, a: Node, b: Node) -> Length {
        let mut least = self.landmarks[a].gap(&self.landmarks[b]);
        for (from, to) in [(a, b), (b, a)] {
            match &self.rows[from] {
                Row::Full(paths) => return paths[to],
                Row::Near { radius, .. } if least > *radius => {}
                Row::Near { paths, radius } => match paths.get(&(to as u32)) {
                    Some(&path) => return path,
                    None => least = *radius,
                },
            }
        }
        let (from_a, from_b) = (self.nearest_hubs[a].1, self.nearest_hubs[b].1);
        // Between a place and its nearest hub, this is the path itself.
        least.max(from_a.max(from_b) - from_a.min(from_b))
    }
}
