//! The ground where links may run.

use super::boxes::{Bounds, BoxTree};
use super::mesh::Mesh;
use super::noding::{Edge, TooManyCrossings};
use super::predicates::{Meeting, Point, Segment, lies_on, meet, orient};
use super::segments::SegmentIndex;
use super::winding::{NONE, Overlay, frame_round};

/// One place in this many becomes a vertex of the mesh, so that no triangle holds many.
const PLACES_PER_VERTEX: usize = 16;

/// What lies in an area and in no obstacle, with its borders. Ground of no width is closed: a path
/// neither runs along a seam nor passes through a point where two borders touch.
#[derive(Debug)]
pub(crate) struct FreeSpace {
    pub(super) mesh: Mesh,
    /// The edge of the mesh, if the ground goes on beyond it.
    open_frame: Option<Bounds>,
    borders: SegmentIndex,
    /// By border, the point before its start.
    befores: Vec<Point>,
}

impl FreeSpace {
    /// The whole plane.
    pub fn open() -> Self {
        Self::from_mesh(Mesh::default(), Some(Bounds::of([])))
    }

    /// The ground that `edges` leave free, made ready for paths among `places`. Unless it
    /// `is_bounded`, it need lie in no area. The `steiner` points become vertices of its mesh.
    pub(super) fn new(
        edges: Vec<Edge>,
        is_bounded: bool,
        places: &[Point],
        mut steiner: Vec<Point>,
    ) -> Result<Self, TooManyCrossings> {
        let points = edges.iter().map(|edge| edge.ends[0]).chain(places.iter().copied());
        let bounds = Bounds::of(points);
        let frame = frame_round(bounds);
        let order = BoxTree::new(places.iter().map(|&at| Bounds::of([at])).enumerate());
        let sample = order.ids().skip(PLACES_PER_VERTEX).step_by(PLACES_PER_VERTEX);
        steiner.retain(|&at| bounds.is_near([at; 2], 0.5 * bounds.diagonal()));
        steiner.extend(sample.map(|place| places[place]));
        let overlay = Overlay::new(edges, &steiner, frame)?;
        let mesh =
            Mesh::new(&overlay, |[areas, obstacles]| (areas > 0 || !is_bounded) && obstacles <= 0);
        Ok(Self::from_mesh(mesh, (!is_bounded).then_some(frame)))
    }

    fn from_mesh(mesh: Mesh, open_frame: Option<Bounds>) -> Self {
        let (mut borders, mut befores) = (Vec::new(), Vec::new());
        let is_on_frame =
            |[x, _]: Point| open_frame.is_some_and(|it| x == it.low[0] || x == it.high[0]);
        for (index, vertex) in (0..).zip(&mesh.vertices) {
            if vertex.leaving != NONE && !is_on_frame(vertex.at) {
                let [before, after] = mesh.neighbours(index);
                borders.push([vertex.at, after]);
                befores.push(before);
            }
        }
        Self { mesh, open_frame, borders: SegmentIndex::new(borders), befores }
    }

    /// They meet at their ends only, and have the free ground on their left.
    pub fn borders(&self) -> &SegmentIndex {
        &self.borders
    }

    /// Exact. A border is free.
    pub fn is_free(&self, point: Point) -> bool {
        self.open_frame.is_some_and(|frame| !frame.is_near([point; 2], 0.0))
            || !self.mesh.locate(point).is_empty()
    }

    /// Whether a link may run along `segment`. Exact.
    pub fn is_clear(&self, segment: Segment) -> bool {
        // Each start of a border on the segment, and whether the segment stays on its free side.
        let mut passed: Vec<(Point, bool)> = Vec::new();
        let mut touches = false;
        let is_blocked = self.borders.any_near(segment, 0.0, |id| {
            let border @ [at, after] = self.borders.segments()[id];
            match meet(segment, border) {
                Meeting::Apart => return false,
                Meeting::Cross => return true,
                Meeting::Touch | Meeting::Overlap => touches = true,
            }
            let before = self.befores[id];
            let is_on_free_side = |end: Point| {
                let sides = [orient(before, at, end) >= 0.0, orient(at, after, end) >= 0.0];
                if orient(before, at, after) > 0.0 {
                    sides == [true; 2]
                } else {
                    sides != [false; 2]
                }
            };
            if lies_on(at, segment) {
                passed.push((at, segment.into_iter().all(is_on_free_side)));
            }
            segment.iter().any(|end| !border.contains(end) && lies_on(*end, border))
                && segment.iter().any(|&end| orient(at, after, end) < 0.0)
        });
        !is_blocked
            && passed.iter().all(|&(at, is_free)| is_free || passed.contains(&(at, true)))
            && (touches || self.is_free(segment[0]))
    }

    /// Whether `segment` so much as touches a border.
    pub(super) fn meets_border(&self, segment: Segment) -> bool {
        let borders = self.borders.segments();
        self.borders.any_near(segment, 0.0, |id| meet(segment, borders[id]) != Meeting::Apart)
    }
}
