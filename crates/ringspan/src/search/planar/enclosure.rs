//! Whether a ring of sites surrounds another place, whose spoke would have to cross it.

use crate::geometry::{Bounds, Point, SegmentIndex, gap, orient};
use crate::model::{Node, Problem};

/// A ring of more sites than this is only tested for hubs, since each test walks round it.
const MAX_SITES_FOR_ALL: usize = 100;

pub(super) struct Enclosure<'a> {
    points: &'a [Point],
    hubs: SegmentIndex,
    places: SegmentIndex,
    site_count: usize,
}

impl<'a> Enclosure<'a> {
    pub fn new(problem: &Problem, points: &'a [Point]) -> Self {
        let index =
            |points: &[Point]| SegmentIndex::new(points.iter().map(|&it| [it; 2]).collect());
        let (hubs, places) = (index(&points[problem.hubs()]), index(points));
        Self { points, hubs, places, site_count: problem.sites().len() }
    }

    /// Links count as straight. The only ring of a design is in nobody's way.
    pub fn surrounds_a_place(&self, ring: &[Node]) -> bool {
        if ring.len() < 3 || ring.len() == self.site_count {
            return false;
        }
        let Bounds { low, high } = Bounds::of(ring.iter().map(|&site| self.points[site]));
        let middle = [0, 1].map(|axis| (low[axis] + high[axis]) / 2.0);
        let index = if ring.len() <= MAX_SITES_FOR_ALL { &self.places } else { &self.hubs };
        index.any_near([middle; 2], gap(middle, high), |place| {
            let point = self.points[place];
            (0..2).all(|axis| low[axis] < point[axis] && point[axis] < high[axis])
                && !ring.contains(&place)
                && self.is_inside(ring, point)
        })
    }

    /// By the parity of the links to its east. A point on a link is outside, as the link bends.
    fn is_inside(&self, ring: &[Node], point: Point) -> bool {
        let mut is_inside = false;
        for (&a, &b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let (a, b) = (self.points[a], self.points[b]);
            if (a[1] > point[1]) != (b[1] > point[1]) {
                let side = orient(a, b, point) * (b[1] - a[1]);
                if side == 0.0 {
                    return false;
                }
                is_inside ^= side > 0.0;
            }
        }
        is_inside
    }
}
