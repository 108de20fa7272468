//! The free triangles of an overlay, as a navigation mesh.

use super::boxes::{Bounds, BoxTree};
use super::noding::Winding;
use super::predicates::{Point, orient};
use super::winding::{NONE, Overlay};
use crate::union_find::UnionFind;

/// Side `3t + i` of triangle `t` runs from its corner `i` to the next, anticlockwise.
///
/// Where the free ground only touches itself in a point, each side has a vertex of its own there,
/// so nothing passes from one to the other.
#[derive(Debug, Default)]
pub(super) struct Mesh {
    pub vertices: Vec<Vertex>,
    /// By side, the vertex where it starts.
    pub starts: Vec<u32>,
    /// By side, the same side of the next triangle; [`NONE`] on a border.
    pub twins: Vec<u32>,
    /// By triangle, a number for the connected part that holds it.
    pub parts: Vec<u32>,
    boxes: BoxTree,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub at: Point,
    /// The border sides that end and start here; [`NONE`] away from the borders.
    pub arriving: u32,
    pub leaving: u32,
    /// Whether the free ground spans over half a turn, so that paths bend here.
    pub is_corner: bool,
}

#[inline]
pub(super) fn next(side: u32) -> u32 {
    if side % 3 == 2 { side - 2 } else { side + 1 }
}

#[inline]
pub(super) fn previous(side: u32) -> u32 {
    if side.is_multiple_of(3) { side + 2 } else { side - 1 }
}

impl Mesh {
    pub fn new(overlay: &Overlay, is_free: impl Fn(Winding) -> bool) -> Self {
        let is_kept = |&side: &usize| is_free(overlay.windings[side / 3]);
        let kept: Vec<usize> = (0..overlay.starts.len()).filter(is_kept).collect();
        let mut renumbered = vec![NONE; overlay.starts.len()];
        kept.iter().zip(0..).for_each(|(&old, new)| renumbered[old] = new);
        let twin = |&old: &usize| *renumbered.get(overlay.twins[old] as usize).unwrap_or(&NONE);
        let twins = kept.iter().map(twin).collect();
        let mut mesh = Self { starts: vec![NONE; kept.len()], twins, ..Self::default() };

        // A fan that begins at a border must be walked from there.
        let (borders, inner): (Vec<u32>, Vec<u32>) =
            (0..kept.len() as u32).partition(|&side| mesh.twins[side as usize] == NONE);
        for side in borders.into_iter().chain(inner) {
            if mesh.starts[side as usize] == NONE {
                mesh.add_vertex(overlay.points[overlay.starts[kept[side as usize]] as usize], side);
            }
        }
        for vertex in 0..mesh.vertices.len() {
            let Vertex { at, leaving, .. } = mesh.vertices[vertex];
            mesh.vertices[vertex].is_corner = leaving != NONE && {
                let [before, after] = mesh.neighbours(vertex as u32);
                orient(before, at, after) < 0.0
            };
        }

        let triangles = kept.len() / 3;
        let mut parts = UnionFind::new(triangles);
        for (side, &twin) in mesh.twins.iter().enumerate().filter(|it| *it.1 != NONE) {
            parts.join(side / 3, twin as usize / 3);
        }
        mesh.parts = (0..triangles).map(|triangle| parts.find(triangle) as u32).collect();
        mesh.boxes = BoxTree::new((0..triangles).map(|it| (it, Bounds::of(mesh.corners(it)))));
        mesh
    }

    /// One vertex for the fan of triangles that runs anticlockwise from `first`.
    fn add_vertex(&mut self, at: Point, first: u32) {
        let (mut side, mut last) = (first, first);
        while side != NONE && self.starts[side as usize] == NONE {
            self.starts[side as usize] = self.vertices.len() as u32;
            last = previous(side);
            side = self.twins[last as usize];
        }
        let (arriving, leaving) = if side == NONE { (last, first) } else { (NONE, NONE) };
        self.vertices.push(Vertex { at, arriving, leaving, is_corner: false });
    }

    /// Where `side` starts.
    #[inline]
    pub fn start(&self, side: u32) -> Point {
        self.vertices[self.starts[side as usize] as usize].at
    }

    pub fn corners(&self, triangle: usize) -> [Point; 3] {
        [0, 1, 2].map(|corner| self.start(3 * triangle as u32 + corner))
    }

    /// The points before and after a vertex on its border.
    #[inline]
    pub fn neighbours(&self, vertex: u32) -> [Point; 2] {
        let Vertex { arriving, leaving, .. } = self.vertices[vertex as usize];
        [self.start(arriving), self.start(next(leaving))]
    }

    /// The triangles that hold `point`, if only on a side or as a corner, in ascending order.
    pub fn locate(&self, point: Point) -> Vec<u32> {
        let mut found = Vec::new();
        self.boxes.any_near([point; 2], 0.0, &mut |triangle| {
            let [a, b, c] = self.corners(triangle);
            let sides = [(a, b), (b, c), (c, a)].map(|(from, to)| orient(from, to, point));
            if sides.iter().all(|&side| side >= 0.0) {
                found.push(triangle as u32);
            }
            sides.iter().all(|&side| side > 0.0)
        });
        found.sort_unstable();
        found
    }

    /// The vertex of `triangle` that lies at `point`, if one does.
    pub fn vertex_at(&self, triangle: u32, point: Point) -> Option<u32> {
        let side = (3 * triangle..3 * triangle + 3).find(|&side| self.start(side) == point)?;
        Some(self.starts[side as usize])
    }
}
