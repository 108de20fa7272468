//! The ground where links may run.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::boxes::{Bounds, BoxTree};
use super::mesh::{Mesh, next};
use super::noding::{Edge, TooManyCrossings};
use super::predicates::{Meeting, Point, Segment, key, lies_on, meet, orient};
use super::search::{Scratch, Search, Spot};
use super::segments::SegmentIndex;
use super::surface::Surface;
use super::winding::{NONE, Overlay, frame_round};

/// One place in this many becomes a vertex of the mesh, so that no triangle holds many.
const PLACES_PER_VERTEX: usize = 16;

/// Where paths bend: the border runs from `before` over `at` to `after`, and turns right.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Corner {
    pub at: Point,
    pub before: Point,
    pub after: Point,
}

/// What lies in an area and in no obstacle, with its borders. Ground of no width is closed: a path
/// neither runs along a seam nor passes through a point where two borders touch.
#[derive(Debug)]
pub(crate) struct FreeSpace {
    pub(super) mesh: Mesh,
    pub(super) surface: Arc<dyn Surface>,
    /// By vertex of the mesh.
    lifted: Vec<[f64; 3]>,
    /// The edge of the mesh, if the ground goes on beyond it.
    open_frame: Option<Bounds>,
    borders: SegmentIndex,
    /// By border, the point before its start.
    befores: Vec<Point>,
    corners: Vec<Corner>,
    corner_at: FxHashMap<[u64; 2], usize>,
    scratches: Mutex<Vec<Scratch>>,
}

impl FreeSpace {
    /// The whole plane.
    pub fn open(surface: Arc<dyn Surface>) -> Self {
        Self::from_mesh(Mesh::default(), Some(Bounds::of([])), surface)
    }

    /// The ground that `edges` leave free, made ready for paths among `places`. Unless it
    /// `is_bounded`, it need lie in no area.
    pub(super) fn new(
        edges: Vec<Edge>,
        is_bounded: bool,
        places: &[Point],
        surface: Arc<dyn Surface>,
    ) -> Result<Self, TooManyCrossings> {
        let points = edges.iter().map(|edge| edge.ends[0]).chain(places.iter().copied());
        let frame = frame_round(Bounds::of(points));
        let order = BoxTree::new(places.iter().map(|&at| Bounds::of([at])).enumerate());
        let sample = order.ids().skip(PLACES_PER_VERTEX).step_by(PLACES_PER_VERTEX);
        let steiner: Vec<Point> = sample.map(|place| places[place]).collect();
        let overlay = Overlay::new(edges, &steiner, frame)?;
        let mesh =
            Mesh::new(&overlay, |[areas, obstacles]| (areas > 0 || !is_bounded) && obstacles <= 0);
        Ok(Self::from_mesh(mesh, (!is_bounded).then_some(frame), surface))
    }

    fn from_mesh(mesh: Mesh, open_frame: Option<Bounds>, surface: Arc<dyn Surface>) -> Self {
        let (mut borders, mut befores, mut corners) = (Vec::new(), Vec::new(), Vec::new());
        let is_on_frame =
            |[x, _]: Point| open_frame.is_some_and(|it| x == it.low[0] || x == it.high[0]);
        for (index, vertex) in (0..).zip(&mesh.vertices) {
            if vertex.leaving != NONE && !is_on_frame(vertex.at) {
                let (at, [before, after]) = (vertex.at, mesh.neighbours(index));
                borders.push([at, mesh.start(next(vertex.leaving))]);
                befores.push(before);
                corners.extend(vertex.is_corner.then_some(Corner { at, before, after }));
            }
        }
        Self {
            lifted: mesh.vertices.iter().map(|vertex| surface.lift(vertex.at)).collect(),
            mesh,
            surface,
            open_frame,
            borders: SegmentIndex::new(borders),
            befores,
            corner_at: corners.iter().map(|corner| key(corner.at)).zip(0..).collect(),
            corners,
            scratches: Mutex::default(),
        }
    }

    /// They meet at their ends only, and have the free ground on their left.
    pub fn borders(&self) -> &SegmentIndex {
        &self.borders
    }

    #[allow(dead_code)]
    pub fn corners(&self) -> &[Corner] {
        &self.corners
    }

    /// Its position in [`corners`](Self::corners).
    #[allow(dead_code)]
    pub fn corner_at(&self, point: Point) -> Option<usize> {
        self.corner_at.get(&key(point)).copied()
    }

    /// Exact. A border is free.
    pub fn is_free(&self, point: Point) -> bool {
        self.open_frame.is_some_and(|frame| !frame.is_near([point; 2], 0.0))
            || !self.mesh.locate(point).is_empty()
    }

    /// Whether a link may run along `segment`. Exact.
    #[allow(dead_code)]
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

    /// The shortest path between two free points, with both of them, if there is one.
    #[allow(dead_code)]
    pub fn path(&self, from: Point, to: Point) -> Option<Vec<Point>> {
        if self.is_clear([from, to]) {
            return Some(vec![from, to]);
        }
        let (first, last) = (self.mesh.locate(from), self.mesh.locate(to));
        let part = |triangle: &u32| self.mesh.parts[*triangle as usize];
        first.iter().find(|start| last.iter().any(|end| part(end) == part(start)))?;
        let spot = |at, triangles| Spot { at, lifted: self.surface.lift(at), triangles };
        let mut scratch = self.take_scratch();
        let path = self.search(&mut scratch, spot(from, &first)).path_to(spot(to, &last));
        self.return_scratch(scratch);
        Some(path)
    }

    pub(super) fn search<'a>(&'a self, scratch: &'a mut Scratch, source: Spot<'a>) -> Search<'a> {
        Search::new(&self.mesh, &self.lifted, &*self.surface, scratch, source)
    }

    pub(super) fn take_scratch(&self) -> Scratch {
        self.scratches.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default()
    }

    pub(super) fn return_scratch(&self, scratch: Scratch) {
        self.scratches.lock().unwrap_or_else(PoisonError::into_inner).push(scratch);
    }
}
