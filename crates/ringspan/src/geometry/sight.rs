//! What can be seen from a point of a mesh, by triangular expansion.
//!
//! A view has some width, and includes the lines that bound it. So a line that grazes corners on
//! both its sides is seen piece by piece, from one corner to the next. What is seen is exact.

use std::ops::Range;

use super::mesh::{Mesh, next, previous};
use super::predicates::{Point, Segment, gap, orient};
use super::winding::NONE;

/// A numbered point in a triangle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub number: u32,
    pub at: Point,
}

/// A corner and the way round it: twice its vertex, plus 1 if the obstacle is on the right.
pub(super) type Bend = u32;

/// All that lies beyond an ellipse may be left out. The eye is one of its foci.
#[derive(Clone, Copy)]
pub(super) struct Horizon {
    pub focus: Point,
    /// The way from one focus to the other, over any point of the ellipse.
    pub length: f64,
}

/// What is seen through a side: all between two lines.
#[derive(Clone, Copy, Debug)]
struct View {
    side: u32,
    right: Segment,
    left: Segment,
}

/// One look around. What it finds may be listed twice.
pub(super) struct Sight<'a> {
    /// The corners that a line from the eye is tangent to.
    pub bends: Vec<Bend>,
    pub goals: Vec<u32>,
    /// How many triangles it looked into.
    pub work: usize,
    mesh: &'a Mesh,
    /// By triangle, in ascending order.
    by_triangle: &'a [Vec<Goal>],
    wanted: Range<u32>,
    eye: Point,
    views: Vec<View>,
}

impl<'a> Sight<'a> {
    pub fn new(mesh: &'a Mesh, by_triangle: &'a [Vec<Goal>], wanted: Range<u32>) -> Self {
        let (bends, goals, views) = (Vec::new(), Vec::new(), Vec::new());
        Self { bends, goals, work: 0, mesh, by_triangle, wanted, eye: [0.0; 2], views }
    }

    /// Looks all round from `eye`, which lies in each of `triangles`.
    pub fn around(mut self, eye: Point, triangles: &[u32], horizon: Horizon) -> Self {
        self.eye = eye;
        for &triangle in triangles {
            self.see_goals(triangle, [eye; 2], [eye; 2]);
            for side in 3 * triangle..3 * triangle + 3 {
                self.see_vertex(side);
                let (right, left) = (self.mesh.start(side), self.mesh.start(next(side)));
                if orient(right, left, eye) > 0.0 {
                    self.look_through(side, [eye, right], [eye, left]);
                }
            }
        }
        self.expand(Some(horizon));
        self
    }

    /// Looks wherever a path may go on from `bend`: between the line of the border behind it and
    /// the border ahead.
    pub fn beyond(mut self, bend: Bend) -> Self {
        let (mesh, corner) = (self.mesh, self.mesh.vertices[bend as usize / 2]);
        let [before, after] = mesh.neighbours(bend / 2);
        let eye = corner.at;
        self.eye = eye;
        if bend.is_multiple_of(2) {
            let (mut side, turn) = (corner.arriving, |side| orient(after, eye, mesh.start(side)));
            while side != NONE && turn(side) > 0.0 {
                let far = previous(side);
                let is_whole = turn(far) >= 0.0;
                let right = if is_whole { [eye, mesh.start(far)] } else { [after, eye] };
                self.look_across(far, right, [eye, mesh.start(side)], [is_whole, true]);
                side = mesh.twins[next(side) as usize];
            }
        } else {
            let (mut side, turn) = (corner.leaving, |side| orient(before, eye, mesh.start(side)));
            while side != NONE && turn(next(side)) < 0.0 {
                let (far, back) = (next(side), previous(side));
                let is_whole = turn(back) <= 0.0;
                let left = if is_whole { [eye, mesh.start(back)] } else { [before, eye] };
                self.look_across(far, [eye, mesh.start(far)], left, [true, is_whole]);
                side = mesh.twins[back as usize];
            }
        }
        self.expand(None);
        self
    }

    /// Looks from a corner of a triangle to its `far` side, of which it sees these `ends`.
    fn look_across(&mut self, far: u32, right: Segment, left: Segment, ends: [bool; 2]) {
        self.see_goals(far / 3, right, left);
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
            self.views.push(View { side, right, left });
        }
    }

    fn expand(&mut self, horizon: Option<Horizon>) {
        while let Some(View { side, right, left }) = self.views.pop() {
            if horizon.is_some_and(|horizon| self.is_beyond(side, horizon)) {
                continue;
            }
            self.work += 1;
            let entry = self.mesh.twins[side as usize];
            self.see_goals(entry / 3, right, left);
            let (right_exit, left_exit) = (next(entry), previous(entry));
            let apex = self.mesh.start(left_exit);
            let from_right = orient(right[0], right[1], apex);
            let from_left = orient(left[0], left[1], apex);
            if from_right >= 0.0 && from_left <= 0.0 {
                self.see_vertex(left_exit);
            }
            let split = [self.eye, apex];
            if from_right > 0.0 {
                self.look_through(right_exit, right, if from_left < 0.0 { split } else { left });
            }
            if from_left < 0.0 {
                self.look_through(left_exit, if from_right > 0.0 { split } else { right }, left);
            }
        }
    }

    /// Whether the shortest way from the eye over `side` to the other focus is too long.
    #[inline]
    fn is_beyond(&self, side: u32, horizon: Horizon) -> bool {
        let (a, b) = (self.mesh.start(side), self.mesh.start(next(side)));
        let width = gap(a, b);
        // From here on a point is how far it lies along the side, and how far from it.
        let [east, north] = [(b[0] - a[0]) / width, (b[1] - a[1]) / width];
        let [eye, focus] = [self.eye, horizon.focus].map(|[x, y]| {
            let [x, y] = [x - a[0], y - a[1]];
            [x * east + y * north, (x * north - y * east).abs()]
        });
        let share = eye[1] / (eye[1] + focus[1]).max(f64::MIN_POSITIVE);
        let over = [(eye[0] + share * (focus[0] - eye[0])).max(0.0).min(width), 0.0];
        gap(eye, over) + gap(over, focus) > horizon.length + 1e3 * f64::EPSILON * width
    }

    /// Sees the start of `side`.
    #[inline]
    fn see_vertex(&mut self, side: u32) {
        let index = self.mesh.starts[side as usize];
        let vertex = &self.mesh.vertices[index as usize];
        if vertex.is_corner && vertex.at != self.eye {
            let sides = self.mesh.neighbours(index).map(|it| orient(self.eye, vertex.at, it));
            if sides.iter().all(|&side| side >= 0.0) {
                self.bends.push(2 * index);
            } else if sides.iter().all(|&side| side <= 0.0) {
                self.bends.push(2 * index + 1);
            }
        }
    }

    #[inline]
    fn see_goals(&mut self, triangle: u32, right: Segment, left: Segment) {
        let goals = &self.by_triangle[triangle as usize];
        let goals = &goals[goals.partition_point(|goal| goal.number < self.wanted.start)..];
        for goal in goals.iter().take_while(|goal| goal.number < self.wanted.end) {
            if orient(right[0], right[1], goal.at) >= 0.0
                && orient(left[0], left[1], goal.at) <= 0.0
            {
                self.goals.push(goal.number);
            }
        }
    }
}
