//! Cables that share a duct, or both ends, are drawn side by side like lines on a metro map.

use rustc_hash::FxHashMap;

use super::{Point, distance};

/// A thicker bundle would hide the streets beside it, so its lanes overlap instead.
pub(super) const WIDEST_BUNDLE: f64 = 7.0;

/// A point of a drawn line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::write) struct Vertex {
    pub point: usize,
    /// How far beside the point the line passes, in lanes; a lane has a fixed width on the page.
    pub shift: Point,
}

/// Each cable keeps to the right of those coming towards it, so lanes do not swap at each bend.
/// Lanes are `width` times as wide as a plain link needs.
pub(super) fn in_lanes(courses: &[Vec<usize>], points: &[Point], width: f64) -> Vec<Vec<Vertex>> {
    let mut traffic = FxHashMap::<[usize; 2], f64>::default();
    let mut enter = |step: &[usize]| {
        let count = traffic.entry([step[0], step[1]]).or_default();
        std::mem::replace(count, *count + 1.0)
    };
    let ranks: Vec<f64> = courses.iter().flat_map(|it| it.windows(2)).map(&mut enter).collect();
    let mut ranks = ranks.into_iter();
    let mut shift_of = |step: &[usize]| {
        let count = |from, to| traffic.get(&[from, to]).copied().unwrap_or(0.0);
        let oncoming = count(step[1], step[0]);
        let gaps = oncoming + count(step[0], step[1]) - 1.0;
        let lane = oncoming + ranks.next().unwrap_or(0.0) - gaps / 2.0;
        let lane = lane * width;
        let (from, to) = (points[step[0]], points[step[1]]);
        let scale = lane * (WIDEST_BUNDLE / gaps).min(1.0) / distance(from, to).max(1e-12);
        [(from[1] - to[1]) * scale, (to[0] - from[0]) * scale]
    };
    let line = |course: &Vec<usize>| {
        let shifts: Vec<Point> = course.windows(2).map(&mut shift_of).collect();
        let vertex = |(index, &point): (usize, &usize)| {
            let before = index.checked_sub(1).and_then(|step| shifts.get(step));
            let after = shifts.get(index);
            let shift = match (before.or(after), after.or(before)) {
                (Some(&before), Some(&after)) => corner(before, after),
                _ => [0.0; 2],
            };
            Vertex { point, shift }
        };
        course.iter().enumerate().map(vertex).collect()
    };
    courses.iter().map(line).collect()
}

/// Where two shifted steps meet: a mitre, cut short at sharp turns.
fn corner(a: Point, b: Point) -> Point {
    let lengths = distance(a, [0.0; 2]) * distance(b, [0.0; 2]);
    let cosine = if lengths > 0.0 { (a[0] * b[0] + a[1] * b[1]) / lengths } else { 1.0 };
    [0, 1].map(|axis| (a[axis] + b[axis]) / (1.0 + cosine).max(1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_cables_in_one_duct_take_three_lanes() {
        let points = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]];
        let lines = in_lanes(&[vec![0, 1], vec![1, 0], vec![0, 1], vec![1, 2]], &points, 1.0);
        let shifts: Vec<Point> = lines.iter().map(|line| line[0].shift).collect();
        assert_eq!(shifts, [[0.0, 0.0], [0.0, -1.0], [0.0, 1.0], [0.0, 0.0]]);
    }
}
