//! Overlay: a constrained Delaunay triangulation of some edges, with each triangle's winding.

use rustc_hash::FxHashMap;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

use super::boxes::Bounds;
use super::noding::{Edge, TooManyCrossings, Winding, node};
use super::predicates::{Point, key, lies_on};
use super::segments::SegmentIndex;

/// No side, triangle or vertex.
pub(super) const NONE: u32 = u32::MAX;

/// Side `3t + i` of triangle `t` runs from its corner `i` to the next, anticlockwise.
pub(super) struct Overlay {
    pub points: Vec<Point>,
    /// By side, the index of the point where it starts.
    pub starts: Vec<u32>,
    /// By side, the same side of the next triangle; [`NONE`] on the frame.
    pub twins: Vec<u32>,
    /// By triangle.
    pub windings: Vec<Winding>,
}

/// A box round `bounds` that is wide enough for any path or detour.
pub(super) fn frame_round(bounds: Bounds) -> Bounds {
    let margin = 2.0 * bounds.diagonal() + 1e-9 * bounds.magnitude() + 1e-30;
    Bounds { low: bounds.low.map(|it| it - margin), high: bounds.high.map(|it| it + margin) }
}

/// `point`, with zero for a coordinate so tiny that the predicates would underflow.
pub(crate) fn representable([x, y]: Point) -> Point {
    let Point2 { x, y } = mitigate_underflow(Point2::new(x, y));
    [x, y]
}

impl Overlay {
    /// `edges` form closed rings within `frame`. The `steiner` points make triangles smaller.
    pub fn new(
        edges: Vec<Edge>,
        steiner: &[Point],
        frame: Bounds,
    ) -> Result<Self, TooManyCrossings> {
        let edges = node(edges)?;
        let (mut points, mut ids) = (Vec::new(), FxHashMap::default());
        let mut id = |point: Point| {
            *ids.entry(key(point)).or_insert_with(|| {
                points.push(point);
                points.len() - 1
            })
        };
        let Bounds { low, high } = frame;
        for corner in [low, [high[0], low[1]], high, [low[0], high[1]]] {
            id(corner);
        }
        let constraints: Vec<[usize; 2]> = edges.iter().map(|it| it.ends.map(&mut id)).collect();
        if !steiner.is_empty() {
            let index = SegmentIndex::new(edges.iter().map(|edge| edge.ends).collect());
            for &at in steiner {
                if !index.any_near([at; 2], 0.0, |edge| lies_on(at, edges[edge].ends)) {
                    id(at);
                }
            }
        }
        let mut steps: FxHashMap<[usize; 2], Winding> = FxHashMap::default();
        for (&[from, to], edge) in constraints.iter().zip(&edges) {
            steps.extend([([from, to], edge.step), ([to, from], edge.step.map(|step| -step))]);
        }
        let (starts, twins) = triangulate(&points, constraints)?;
        let mut overlay = Self { points, starts, twins, windings: Vec::new() };
        overlay.wind(&steps);
        Ok(overlay)
    }

    /// Spreads from the frame, where nothing covers the ground.
    fn wind(&mut self, steps: &FxHashMap<[usize; 2], Winding>) {
        let mut windings = vec![None; self.starts.len() / 3];
        let outermost = self.twins.iter().position(|&twin| twin == NONE).unwrap_or(0) / 3;
        let mut open = vec![(outermost, [0; 2])];
        while let Some((triangle, winding)) = open.pop() {
            if windings[triangle].replace(winding).is_some() {
                continue;
            }
            for side in 3 * triangle..3 * triangle + 3 {
                let twin = self.twins[side] as usize;
                if twin != NONE as usize && windings[twin / 3].is_none() {
                    let step = steps.get(&[twin, side].map(|it| self.starts[it] as usize));
                    let step = step.copied().unwrap_or_default();
                    open.push((twin / 3, [winding[0] + step[0], winding[1] + step[1]]));
                }
            }
        }
        self.windings = windings.into_iter().flatten().collect();
    }
}

/// The [`Overlay::starts`] and [`Overlay::twins`].
fn triangulate(
    points: &[Point],
    constraints: Vec<[usize; 2]>,
) -> Result<(Vec<u32>, Vec<u32>), TooManyCrossings> {
    let vertices = points.iter().map(|&[x, y]| Point2::new(x, y)).collect();
    let mut crosses = false;
    let triangulation: ConstrainedDelaunayTriangulation<Point2<f64>> =
        ConstrainedDelaunayTriangulation::try_bulk_load_cdt(vertices, constraints, |_| {
            crosses = true;
        })
        .ok()
        .filter(|_| !crosses)
        .ok_or(TooManyCrossings)?;
    let sides = || triangulation.inner_faces().flat_map(|face| face.adjacent_edges());
    let mut side_of = vec![NONE; triangulation.num_directed_edges()];
    sides().zip(0..).for_each(|(edge, side)| side_of[edge.index()] = side);
    Ok(sides().map(|edge| (edge.from().index() as u32, side_of[edge.rev().index()])).unzip())
}
