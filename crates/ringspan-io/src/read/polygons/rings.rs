//! Outlines from loose lines, and holes in their outlines. The solver library checks the result.

use rustc_hash::FxHashMap;

use super::Point;
use crate::read::crs::settle::{Bounds, bounds_of};

/// Lines, each with the index of the first that it was made from.
type Numbered = Vec<(usize, Vec<Point>)>;

/// The rings that lines form end to end, and the lines that are left. No ring passes a point where
/// more than two ends meet, as a network's lines do, unless every end there belongs to a ring.
pub(super) fn join(lines: Vec<Vec<Point>>) -> (Numbered, Numbered) {
    // Adding zero makes -0 and 0 one key.
    let key = |point: &Point| point.map(|part| (part + 0.0).to_bits());
    let is_ring = |line: &[Point]| line.len() > 3 && line.first() == line.last();
    let numbered = lines.into_iter().enumerate().filter(|(_, line)| line.len() > 1);
    let (mut closed, loose): (Numbered, Numbered) = numbered.partition(|(_, line)| is_ring(line));
    let mut ends = FxHashMap::<_, Vec<usize>>::default();
    for (index, (_, line)) in loose.iter().enumerate() {
        for end in [&line[0], &line[line.len() - 1]] {
            ends.entry(key(end)).or_default().push(index);
        }
    }
    let (mut is_taken, mut open) = (vec![false; loose.len()], Vec::new());
    for first in 0..loose.len() {
        if std::mem::replace(&mut is_taken[first], true) {
            continue;
        }
        let (mut ring, mut pieces) = (loose[first].1.clone(), vec![first]);
        while let Some(&tip) = ring.last().filter(|&tip| *tip != ring[0])
            && let Some(meeting) = ends.get_mut(&key(&tip)).filter(|it| it.len() % 2 == 0)
            && let Some(&next) = meeting.iter().find(|&&line| !is_taken[line])
        {
            is_taken[next] = true;
            pieces.push(next);
            match &loose[next].1[..] {
                [start, rest @ ..] if *start == tip => ring.extend(rest),
                line => ring.extend(line.iter().rev().skip(1)),
            }
        }
        if is_ring(&ring) {
            closed.push((loose[first].0, ring));
        } else {
            open.extend(pieces.into_iter().map(|piece| loose[piece].clone()));
        }
    }
    (closed, open)
}

/// Drops each corner that repeats the one before it, and the last if it repeats the first.
pub(super) fn drop_repeats(ring: &mut Vec<Point>) {
    ring.dedup();
    if ring.len() > 1 && ring.first() == ring.last() {
        ring.pop();
    }
}

/// Moves each hole to the smallest outline around it. Esri JSON and OpenStreetMap list the rings of
/// a feature in any order.
pub(super) fn with_holes_in_place(mut polygons: Vec<Vec<Vec<Point>>>) -> Vec<Vec<Vec<Point>>> {
    if polygons.len() < 2 {
        return polygons;
    }
    let holes: Vec<_> = polygons.iter_mut().map(|rings| rings.split_off(1)).collect();
    let outlines: Vec<_> = polygons.iter().map(|rings| Ring::new(&rings[0])).collect();
    let mut moved = Vec::new();
    for (stated, holes) in holes.into_iter().enumerate() {
        for hole in holes {
            let ring = Ring::new(&hole);
            let around = (0..outlines.len()).filter(|&index| {
                outlines[index].encloses(&ring)
                    && (index == stated || !ring.spans(&outlines[index]))
            });
            let smallest =
                around.min_by(|&a, &b| outlines[a].size().total_cmp(&outlines[b].size()));
            moved.push((smallest.unwrap_or(stated), hole));
        }
    }
    moved.into_iter().for_each(|(index, hole)| polygons[index].push(hole));
    polygons
}

/// A ring, with the box around it.
pub(super) struct Ring<'a> {
    corners: &'a [Point],
    bounds: Bounds,
}

impl<'a> Ring<'a> {
    pub fn new(corners: &'a [Point]) -> Self {
        Self { corners, bounds: bounds_of(corners.iter().copied()).unwrap_or_default() }
    }

    fn size(&self) -> f64 {
        let [low, high] = self.bounds;
        (high[0] - low[0]) * (high[1] - low[1])
    }

    /// Whether its box holds that of `other`.
    pub fn spans(&self, other: &Self) -> bool {
        let ([low, high], [from, to]) = (self.bounds, other.bounds);
        (0..2).all(|axis| low[axis] <= from[axis] && to[axis] <= high[axis])
    }

    /// Whether `other` lies within it, going by a few corners, of which some may touch it.
    pub fn encloses(&self, other: &Self) -> bool {
        const SAMPLE: usize = 8;
        let sample = || other.corners.iter().step_by(other.corners.len() / SAMPLE + 1);
        self.spans(other) && 4 * sample().filter(|it| self.holds(it)).count() >= 3 * sample().len()
    }

    pub fn holds(&self, [x, y]: &Point) -> bool {
        let sides = self.corners.iter().zip(self.corners.iter().cycle().skip(1));
        let crosses = |(a, b): &(&Point, &Point)| {
            (a[1] > *y) != (b[1] > *y) && *x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
        };
        sides.filter(crosses).count() % 2 == 1
    }
}

/// Whether the boxes around two rings share any ground.
pub(super) fn overlap(one: &Ring, other: &Ring) -> bool {
    let ([low, high], [from, to]) = (one.bounds, other.bounds);
    (0..2).all(|axis| low[axis] < to[axis] && from[axis] < high[axis])
}
