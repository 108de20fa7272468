//! Shortest paths across a mesh.
//!
//! Dijkstra's method runs over the corners. A corner that is settled looks into the shadow that it
//! casts, by triangular expansion, so no visibility graph is stored. A view is given up where a
//! path by way of a vertex beside it is shorter (the filter of Xin and Wang), or where it cannot
//! lead to a goal within the limit. What is seen is decided exactly; rounding only prunes less.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::mesh::{Mesh, next, previous};
use super::predicates::{Point, Segment, gap, orient};
use super::surface::Surface;
use super::winding::NONE;

/// Pruning leaves this share of a length for rounding.
const MARGIN: f64 = 1e-11;
/// The first detour that a search for one goal allows, as a share of the straight line,
const FIRST_DETOUR: f64 = 0.004;
/// and the factor by which it grows until the goal is reached.
const DETOUR_GROWTH: f64 = 4.0;

/// A free point, with the triangles that hold it.
#[derive(Clone, Copy)]
pub(super) struct Spot<'a> {
    pub at: Point,
    pub lifted: [f64; 3],
    pub triangles: &'a [u32],
}

/// A numbered goal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub number: u32,
    pub at: Point,
    pub lifted: [f64; 3],
}

#[derive(Clone, Copy)]
enum Goals<'a> {
    One(&'a [u32], Goal),
    /// Those numbered above `after`. Each triangle's are in ascending order.
    Many {
        by_triangle: &'a [Vec<Goal>],
        after: u32,
    },
}

/// The shortest path known to a vertex or a goal.
#[derive(Clone, Copy, Debug)]
struct Label {
    length: f64,
    /// The corner before it, or [`NONE`] for the source.
    parent: u32,
}

const UNREACHED: Label = Label { length: f64::INFINITY, parent: NONE };

#[derive(Debug, Default)]
struct Labels {
    labels: Vec<Label>,
    reached: Vec<u32>,
}

impl Labels {
    fn reset(&mut self, size: usize) {
        self.reached.drain(..).for_each(|index| self.labels[index as usize] = UNREACHED);
        self.labels.resize(size.max(self.labels.len()), UNREACHED);
    }

    /// Whether the path is shorter than any before it. Of equal paths the first stays.
    #[inline]
    fn offer(&mut self, index: u32, label: Label) -> bool {
        let known = &mut self.labels[index as usize];
        let is_shorter = label.length < known.length;
        if is_shorter && std::mem::replace(known, label).length == f64::INFINITY {
            self.reached.push(index);
        }
        is_shorter
    }
}

/// What is seen from the root through a side: all between two lines, both included.
#[derive(Clone, Copy, Debug)]
struct View {
    side: u32,
    right: Segment,
    left: Segment,
}

/// Memory that one search after another uses.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    vertices: Labels,
    goals: Labels,
    /// The bits of a length, which order as it does, and a corner.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    views: Vec<View>,
}

/// The source or a settled corner, from which paths go on straight.
#[derive(Clone, Copy)]
struct Root {
    vertex: u32,
    at: Point,
    lifted: [f64; 3],
    length: f64,
}

/// A goal's length does not depend on the limit or on the other goals, to the last bit.
pub(super) struct Search<'a> {
    mesh: &'a Mesh,
    /// By vertex.
    lifted: &'a [[f64; 3]],
    surface: &'a dyn Surface,
    scratch: &'a mut Scratch,
    source: Spot<'a>,
    root: Root,
    goals: Goals<'a>,
    limit: f64,
    /// A length in the plane, times these, bounds the true one from below and above.
    shrink: f64,
    stretch: f64,
}

impl<'a> Search<'a> {
    pub fn new(
        mesh: &'a Mesh,
        lifted: &'a [[f64; 3]],
        surface: &'a dyn Surface,
        scratch: &'a mut Scratch,
        source: Spot<'a>,
    ) -> Self {
        let root = Root { vertex: NONE, at: source.at, lifted: source.lifted, length: 0.0 };
        let goals = Goals::Many { by_triangle: &[], after: 0 };
        let error = surface.distortion() + MARGIN;
        let (shrink, stretch) = (1.0 - error, 1.0 + error);
        Self { mesh, lifted, surface, scratch, source, root, goals, limit: 0.0, shrink, stretch }
    }

    /// The length of the shortest path to `goal`, which lies in the source's part of the mesh.
    pub fn length_to(&mut self, goal: Spot<'a>) -> f64 {
        let Spot { at, lifted, triangles } = goal;
        self.goals = Goals::One(triangles, Goal { number: 0, at, lifted });
        let straight = self.surface.length(self.source.lifted, lifted);
        let (mut detour, mut known) = (FIRST_DETOUR * straight, f64::INFINITY);
        loop {
            // Past any sensible detour, and between points that coincide, there is no limit.
            let is_sensible = detour < 1e6 * straight;
            let limit = if is_sensible { known.min(straight + detour) } else { known };
            self.run(limit, 1);
            known = known.min(self.scratch.goals.labels[0].length);
            if known <= limit {
                return known;
            }
            detour *= DETOUR_GROWTH;
        }
    }

    /// The shortest path to `goal`, with its ends and the corners where it bends.
    pub fn path_to(&mut self, goal: Spot<'a>) -> Vec<Point> {
        self.length_to(goal);
        let (mut path, mut corner) = (vec![goal.at], self.scratch.goals.labels[0].parent);
        loop {
            let at = self.point_of(corner);
            if let [.., before, last] = path[..]
                && orient(before, last, at) == 0.0
            {
                path.pop();
            }
            path.push(at);
            if corner == NONE {
                path.reverse();
                return path;
            }
            corner = self.scratch.vertices.labels[corner as usize].parent;
        }
    }

    /// The number and length of each of `count` goals above `after` that lies within `limit`.
    pub fn lengths_within(
        &mut self,
        (by_triangle, count): (&'a [Vec<Goal>], usize),
        after: u32,
        limit: f64,
    ) -> Vec<(u32, f64)> {
        self.goals = Goals::Many { by_triangle, after };
        self.run(limit, count);
        let Labels { labels, reached } = &self.scratch.goals;
        let lengths = reached.iter().map(|&goal| (goal, labels[goal as usize].length));
        lengths.filter(|goal| goal.1 <= limit).collect()
    }

    fn point_of(&self, corner: u32) -> Point {
        self.mesh.vertices.get(corner as usize).map_or(self.source.at, |vertex| vertex.at)
    }

    fn run(&mut self, limit: f64, goals: usize) {
        self.scratch.vertices.reset(self.mesh.vertices.len());
        self.scratch.goals.reset(goals);
        self.scratch.queue.clear();
        self.limit = limit * (1.0 + MARGIN);
        let Spot { at, lifted, triangles } = self.source;
        self.root = Root { vertex: NONE, at, lifted, length: 0.0 };
        for &triangle in triangles {
            self.see_goals(triangle, None);
            for side in 3 * triangle..3 * triangle + 3 {
                self.see_vertex(side);
                let (right, left) = (self.mesh.start(side), self.mesh.start(next(side)));
                if orient(right, left, at) > 0.0 {
                    self.look_through(side, [at, right], [at, left]);
                }
            }
        }
        self.expand_views();
        while let Some(Reverse((bits, vertex))) = self.scratch.queue.pop() {
            let Label { length, parent } = self.scratch.vertices.labels[vertex as usize];
            let (at, lifted) = (self.point_of(vertex), self.lifted[vertex as usize]);
            if bits == length.to_bits() && self.is_within_limit(length, at) {
                self.root = Root { vertex, at, lifted, length };
                self.look_into_shadow([self.point_of(parent), at]);
                self.expand_views();
            }
        }
    }

    #[inline]
    fn is_within_limit(&self, length: f64, at: Point) -> bool {
        match self.goals {
            Goals::One(_, goal) => length + self.shrink * gap(at, goal.at) <= self.limit,
            Goals::Many { .. } => length <= self.limit,
        }
    }

    /// A path that arrives along `arrival` can only turn towards the obstacle, from straight on
    /// until it follows the border.
    fn look_into_shadow(&mut self, arrival: Segment) {
        let (mesh, Root { vertex, at, .. }) = (self.mesh, self.root);
        let turn = |point| orient(arrival[0], at, point);
        let [before, after] = mesh.neighbours(vertex).map(turn);
        let corner = mesh.vertices[vertex as usize];
        if before > 0.0 && after >= 0.0 {
            let mut side = corner.arriving;
            while side != NONE && turn(mesh.start(side)) > 0.0 {
                let far = previous(side);
                let is_whole = turn(mesh.start(far)) >= 0.0;
                let right = if is_whole { [at, mesh.start(far)] } else { arrival };
                self.look_across(far, right, [at, mesh.start(side)], [is_whole, true]);
                side = mesh.twins[next(side) as usize];
            }
        } else if after < 0.0 && before <= 0.0 {
            let mut side = corner.leaving;
            while side != NONE && turn(mesh.start(next(side))) < 0.0 {
                let (far, back) = (next(side), previous(side));
                let is_whole = turn(mesh.start(back)) <= 0.0;
                let left = if is_whole { [at, mesh.start(back)] } else { arrival };
                self.look_across(far, [at, mesh.start(far)], left, [true, is_whole]);
                side = mesh.twins[back as usize];
            }
        }
    }

    /// Looks from a corner of a triangle to its `far` side, of which it sees these `ends`.
    fn look_across(&mut self, far: u32, right: Segment, left: Segment, ends: [bool; 2]) {
        self.see_goals(far / 3, Some([right, left]));
        for (side, is_seen) in [far, next(far)].into_iter().zip(ends) {
            if is_seen {
                self.see_vertex(side);
            }
        }
        self.look_through(far, right, left);
    }

    #[inline]
    fn look_through(&mut self, side: u32, right: Segment, left: Segment) {
        if self.mesh.twins[side as usize] != NONE {
            self.scratch.views.push(View { side, right, left });
        }
    }

    fn expand_views(&mut self) {
        while let Some(view) = self.scratch.views.pop() {
            if self.is_useless(&view) {
                continue;
            }
            let View { side, right, left } = view;
            let entry = self.mesh.twins[side as usize];
            self.see_goals(entry / 3, Some([right, left]));
            let (right_exit, left_exit) = (next(entry), previous(entry));
            let apex = self.mesh.start(left_exit);
            let from_right = orient(right[0], right[1], apex);
            let from_left = orient(left[0], left[1], apex);
            if from_right >= 0.0 && from_left <= 0.0 {
                self.see_vertex(left_exit);
            }
            let split = [self.root.at, apex];
            if from_right > 0.0 {
                self.look_through(right_exit, right, if from_left < 0.0 { split } else { left });
            }
            if from_left < 0.0 {
                self.look_through(left_exit, if from_right > 0.0 { split } else { right }, left);
            }
        }
    }

    /// Whether no shortest path to a goal within the limit passes through `view`.
    #[inline]
    fn is_useless(&self, view: &View) -> bool {
        let ends =
            [view.side, next(view.side)].map(|side| self.mesh.starts[side as usize] as usize);
        let (a, b) = (self.mesh.vertices[ends[0]].at, self.mesh.vertices[ends[1]].at);
        let width = gap(a, b);
        // From here on a point is how far it lies along the side, and how far from it.
        let [east, north] = [(b[0] - a[0]) / width, (b[1] - a[1]) / width];
        let beside = |[x, y]: Point| {
            let [x, y] = [x - a[0], y - a[1]];
            [x * east + y * north, (x * north - y * east).abs()]
        };
        let from = width * (1.0 - share_before(view.right, b, a));
        let to = width * share_before(view.left, a, b);
        let root = beside(self.root.at);
        let slack = MARGIN * (width + self.root.length);
        let reach = |along: f64| self.root.length + self.shrink * gap(root, [along, 0.0]) - slack;
        let by_way_of = |end: usize, rest: f64| {
            self.scratch.vertices.labels[ends[end]].length + self.stretch * rest
        };
        if by_way_of(0, to) < reach(to) || by_way_of(1, width - from) < reach(from) {
            return true;
        }
        let least = match self.goals {
            Goals::Many { .. } => reach(root[0].max(from).min(to)),
            Goals::One(_, goal) => {
                let goal = beside(goal.at);
                let share = root[1] / (root[1] + goal[1]).max(f64::MIN_POSITIVE);
                let along = (root[0] + share * (goal[0] - root[0])).max(from).min(to);
                reach(along) + self.shrink * gap([along, 0.0], goal)
            }
        };
        least > self.limit
    }

    /// Notes the way to the start of `side`.
    #[inline]
    fn see_vertex(&mut self, side: u32) {
        let index = self.mesh.starts[side as usize];
        let label = self.label(self.lifted[index as usize]);
        let vertex = &self.mesh.vertices[index as usize];
        if self.scratch.vertices.offer(index, label)
            && vertex.is_corner
            && self.is_within_limit(label.length, vertex.at)
        {
            self.scratch.queue.push(Reverse((label.length.to_bits(), index)));
        }
    }

    /// Notes the way to the goals in `triangle`, if they lie between a right and a left line.
    #[inline]
    fn see_goals(&mut self, triangle: u32, lines: Option<[Segment; 2]>) {
        let is_seen = |goal: &Goal| {
            lines.is_none_or(|[right, left]| {
                orient(right[0], right[1], goal.at) >= 0.0
                    && orient(left[0], left[1], goal.at) <= 0.0
            })
        };
        match self.goals {
            Goals::One(triangles, goal) => {
                if triangles.contains(&triangle) && is_seen(&goal) {
                    let label = self.label(goal.lifted);
                    self.scratch.goals.offer(0, label);
                    self.limit = self.limit.min(label.length * (1.0 + MARGIN));
                }
            }
            Goals::Many { by_triangle, after } => {
                let goals = by_triangle[triangle as usize].iter().rev();
                for goal in goals.take_while(|goal| goal.number > after).filter(|it| is_seen(it)) {
                    let label = self.label(goal.lifted);
                    self.scratch.goals.offer(goal.number, label);
                }
            }
        }
    }

    #[inline]
    fn label(&self, lifted: [f64; 3]) -> Label {
        let length = self.root.length + self.surface.length(self.root.lifted, lifted);
        Label { length, parent: self.root.vertex }
    }
}

/// At least the share of the way from `a` to `b` at which `line` cuts it, and at most 1.
#[inline]
fn share_before([from, to]: Segment, a: Point, b: Point) -> f64 {
    let [east, north] = [to[0] - from[0], to[1] - from[1]];
    let terms = |[x, y]: Point| [east * (y - from[1]), north * (x - from[0])];
    let ([p, q], [r, s]) = (terms(a), terms(b));
    let error = 8.0 * f64::EPSILON * (p.abs() + q.abs() + r.abs() + s.abs());
    let (near, far) = ((p - q).abs(), (r - s).abs());
    ((near + error) / (near + far)).min(1.0)
}
