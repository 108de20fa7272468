//! Positions for points that have none.
//!
//! Landmark scaling (de Silva and Tenenbaum) gives a first picture from the distances to a few
//! landmarks. Stress majorisation over those distances and the links then refines it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::{Point, distance, scatter};

/// More landmarks do not visibly change a picture.
const MAX_LANDMARKS: usize = 100;
/// Fewer may leave a picture folded.
const FEWEST_LANDMARKS: usize = 8;
/// Pairs of a point and a landmark, and visits to them in all: some tens of milliseconds, which a
/// time limit can spare.
const MAX_PAIRS: usize = 200_000;
const MAX_VISITS: usize = 3_000_000;
/// Both iterations have settled by then.
const MAX_ROUNDS: usize = 150;
/// Costs that a plane misses by more than this share are no distances. Road distances are missed
/// by under 0.1, random costs by 0.4.
const MAX_STRESS: f64 = 0.25;

/// Each point's neighbours, with the length wanted to each.
pub(super) struct Graph(Vec<Vec<(usize, f64)>>);

impl Graph {
    pub fn new(size: usize, lines: impl IntoIterator<Item = ([usize; 2], f64)>) -> Self {
        let mut neighbours = vec![Vec::new(); size];
        for ([a, b], length) in lines {
            neighbours[a].push((b, length));
            neighbours[b].push((a, length));
        }
        Self(neighbours)
    }

    /// Pieces that no path reaches are put a little beyond the farthest point.
    fn distances_from(&self, source: usize) -> Vec<f64> {
        let mut distances = vec![f64::INFINITY; self.0.len()];
        // The bits of numbers that are not negative sort as the numbers do.
        let mut queue = BinaryHeap::from([Reverse((0, source))]);
        let mut farthest = 0.0;
        while let Some(Reverse((bits, point))) = queue.pop() {
            if distances[point].is_finite() {
                continue;
            }
            farthest = f64::from_bits(bits);
            distances[point] = farthest;
            let onward = self.0[point].iter().filter(|next| distances[next.0].is_infinite());
            queue.extend(onward.map(|&(next, step)| Reverse(((farthest + step).to_bits(), next))));
        }
        distances.iter().map(|distance| distance.min(1.2 * farthest + 1.0)).collect()
    }

    /// A drawing in which distances follow the paths of the graph.
    pub fn drawn(&self) -> Vec<Point> {
        Landmarks::new(self.0.len(), |source| self.distances_from(source)).drawn(self)
    }

    /// A drawing in which distances follow `cost`, unless no plane can hold those.
    pub fn drawn_by(&self, cost: impl Fn(usize, usize) -> f64) -> Option<Vec<Point>> {
        let size = self.0.len();
        let landmarks = Landmarks::new(size, |from| (0..size).map(|to| cost(from, to)).collect());
        let points = landmarks.drawn(self);
        (landmarks.stress(&points) <= MAX_STRESS).then_some(points)
    }

    /// Puts each unknown point among its neighbours, up to `nudge` off so that none hides another.
    pub fn completed(&self, known: &[Option<Point>], nudge: f64) -> Vec<Point> {
        let mut points = known.to_vec();
        let mut queue: VecDeque<usize> =
            (0..known.len()).filter(|&at| known[at].is_some()).collect();
        let mut guessed = Vec::new();
        while let Some(point) = queue.pop_front() {
            for &(next, _) in &self.0[point] {
                if points[next].is_none() {
                    points[next] = points[point];
                    queue.push_back(next);
                    guessed.push(next);
                }
            }
        }
        let anywhere = known.iter().flatten().next().copied().unwrap_or_default();
        let mut points: Vec<Point> = points.iter().map(|it| it.unwrap_or(anywhere)).collect();
        for _ in 0..(MAX_VISITS / (4 * guessed.len() + 1)).min(MAX_ROUNDS) {
            for &point in &guessed {
                let around = &self.0[point];
                let sum = |axis: usize| around.iter().map(|it| points[it.0][axis]).sum::<f64>();
                points[point] = [0, 1].map(|axis| sum(axis) / around.len() as f64);
            }
        }
        for point in guessed {
            points[point] = [0, 1].map(|axis| points[point][axis] + nudge * scatter(point)[axis]);
        }
        points
    }
}

/// Points that are far apart, each with its distances to all points.
struct Landmarks(Vec<(usize, Vec<f64>)>);

impl Landmarks {
    fn new(size: usize, distances_from: impl Fn(usize) -> Vec<f64>) -> Self {
        let count = (MAX_PAIRS / size).clamp(FEWEST_LANDMARKS, MAX_LANDMARKS).min(size);
        let mut nearest = vec![f64::INFINITY; size];
        let mut next = 0;
        let pick = |_| {
            let (landmark, distances) = (next, distances_from(next));
            nearest.iter_mut().zip(&distances).for_each(|(old, &new)| *old = old.min(new));
            nearest[landmark] = -1.0;
            next = (0..size).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
            (landmark, distances)
        };
        Self((0..count).map(pick).collect())
    }

    fn drawn(&self, graph: &Graph) -> Vec<Point> {
        let size = graph.0.len();
        let reach = self.0[0].1.iter().copied().fold(0.0, f64::max);
        if reach == 0.0 {
            return (0..size).map(scatter).collect();
        }
        // Points with the same distances to all landmarks need a push to come apart.
        let mut points = self.scaled(size);
        for (index, point) in points.iter_mut().enumerate() {
            *point = [0, 1].map(|axis| point[axis] + 1e-3 * reach * scatter(index)[axis]);
        }
        for _ in 0..(MAX_VISITS / (size * self.0.len())).min(MAX_ROUNDS) {
            for point in 0..size {
                let far = self.0.iter().map(|(landmark, distances)| (*landmark, distances[point]));
                let (mut sum, mut weights) = ([0.0; 2], 0.0);
                for (other, wanted) in far.chain(graph.0[point].iter().copied()) {
                    let (here, there) = (points[point], points[other]);
                    let gap = distance(here, there);
                    if gap > 0.0 {
                        let weight = (reach / wanted.max(1e-3 * reach)).powi(2);
                        let pull = |axis: usize| (here[axis] - there[axis]) * wanted / gap;
                        sum = [0, 1].map(|axis| sum[axis] + weight * (there[axis] + pull(axis)));
                        weights += weight;
                    }
                }
                if weights > 0.0 {
                    points[point] = sum.map(|part| part / weights);
                }
            }
        }
        points
    }

    /// Classical scaling of the landmarks, with every point placed by its distances to them.
    fn scaled(&self, size: usize) -> Vec<Point> {
        let count = self.0.len();
        let squared = |row: usize, point: usize| self.0[row].1[point].powi(2);
        let among = |row: usize, column: usize| squared(row, self.0[column].0);
        let mean_of = |row| (0..count).map(|column| among(row, column)).sum::<f64>() / count as f64;
        let means: Vec<f64> = (0..count).map(mean_of).collect();
        let mean = means.iter().sum::<f64>() / count as f64;
        let centred = |row: usize, column: usize| {
            (means[row] + means[column] - mean - among(row, column)) / 2.0
        };
        let mut products: Vec<Vec<f64>> =
            (0..count).map(|row| (0..count).map(|column| centred(row, column)).collect()).collect();
        let axes = [0, 1].map(|axis| take_main_axis(&mut products, axis));
        let along = |(value, vector): &(f64, Vec<f64>), point: usize| {
            let offset = |row: usize| vector[row] * (means[row] - squared(row, point));
            // A flat axis holds only rounding noise, which dividing by its value would blow up.
            let is_flat = *value <= 1e-9 * mean;
            if is_flat { 0.0 } else { (0..count).map(offset).sum::<f64>() / (2.0 * value.sqrt()) }
        };
        (0..size).map(|point| [along(&axes[0], point), along(&axes[1], point)]).collect()
    }

    /// The root mean square by which the drawn distances miss, as a share of the wanted ones.
    fn stress(&self, points: &[Point]) -> f64 {
        let (mut missed, mut wanted) = (0.0, f64::MIN_POSITIVE);
        for (landmark, distances) in &self.0 {
            for (&point, &length) in points.iter().zip(distances) {
                missed += (distance(point, points[*landmark]) - length).powi(2);
                wanted += length * length;
            }
        }
        (missed / wanted).sqrt()
    }
}

/// Finds the dominant eigenvalue and its vector by power iteration, and removes them.
fn take_main_axis(matrix: &mut [Vec<f64>], seed: usize) -> (f64, Vec<f64>) {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let times = |vector: &[f64]| matrix.iter().map(|row| dot(row, vector)).collect::<Vec<f64>>();
    let mut vector: Vec<f64> = (0..matrix.len()).map(|row| scatter(row)[seed]).collect();
    for _ in 0..MAX_ROUNDS {
        vector = times(&vector);
        let length = dot(&vector, &vector).sqrt().max(f64::MIN_POSITIVE);
        vector.iter_mut().for_each(|part| *part /= length);
    }
    let value = dot(&vector, &times(&vector));
    for (row, own) in matrix.iter_mut().zip(&vector) {
        row.iter_mut().zip(&vector).for_each(|(entry, other)| *entry -= value * own * other);
    }
    (value, vector)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_on_a_plane_or_a_line_are_recovered() {
        for (size, height) in [(2, 1.0), (3, 1.0), (40, 0.0), (300, 0.6)] {
            let truth: Vec<Point> =
                (0..size).map(scatter).map(|[x, y]| [1e3 * x, 1e3 * height * y]).collect();
            let cost = |a: usize, b: usize| distance(truth[a], truth[b]);
            let drawn = Graph::new(size, []).drawn_by(cost).unwrap();
            for (a, b) in (0..size).flat_map(|a| (0..a).map(move |b| (a, b))) {
                assert!((distance(drawn[a], drawn[b]) - cost(a, b)).abs() < 5.0, "{size}: {a} {b}");
            }
        }
    }

    #[test]
    fn random_costs_are_not_drawn_as_distances() {
        let cost = |a: usize, b: usize| if a == b { 0.0 } else { 1.0 + scatter(a * b + a + b)[0] };
        assert!(Graph::new(50, []).drawn_by(cost).is_none());
    }

    #[test]
    fn unknown_points_lie_between_their_neighbours() {
        let path = Graph::new(4, (0..3).map(|at| ([at, at + 1], 1.0)));
        let points = path.completed(&[Some([0.0, 0.0]), None, None, Some([3.0, 6.0])], 0.0);
        assert!(distance(points[1], [1.0, 2.0]) + distance(points[2], [2.0, 4.0]) < 1e-9);
    }
}
