//! Cuts lines where they cross 180°, as RFC 7946 asks.

use crate::write::scene::Point;

/// Each step goes the short way round. Fewer than two points make no line.
pub(super) fn cut(points: &[Point]) -> Vec<Vec<Point>> {
    let mut parts = vec![Vec::new()];
    for (index, &to) in points.iter().enumerate() {
        let from = points[index.saturating_sub(1)];
        if (to[0] - from[0]).abs() > 180.0 {
            let edge = 180f64.copysign(from[0]);
            let (before, after) = ((edge - from[0]).abs(), (edge + to[0]).abs());
            let share = if before > 0.0 { before / (before + after) } else { 0.0 };
            let lat = from[1] + share * (to[1] - from[1]);
            if let Some(part) = parts.last_mut().filter(|_| before > 0.0) {
                part.push([edge, lat]);
            }
            parts.push(if after > 0.0 || before == 0.0 { vec![[-edge, lat]] } else { Vec::new() });
        }
        if let Some(part) = parts.last_mut() {
            part.push(to);
        }
    }
    parts.retain(|part| part.len() > 1);
    parts
}

#[cfg(test)]
mod tests {
    use super::cut;

    #[test]
    fn a_crossing_is_cut_in_either_direction() {
        let (west, east) = ([179.0, 0.0], [-177.0, 4.0]);
        assert_eq!(cut(&[west, east]), [[west, [180.0, 1.0]], [[-180.0, 1.0], east]]);
        assert_eq!(cut(&[east, west]), [[east, [-180.0, 1.0]], [[180.0, 1.0], west]]);
        assert_eq!(cut(&[[-10.0, 0.0], [10.0, 0.0]]).len(), 1);
    }

    #[test]
    fn an_end_on_the_line_leaves_no_stub() {
        assert_eq!(cut(&[[180.0, 1.0], [-179.0, 2.0]]), [[[-180.0, 1.0], [-179.0, 2.0]]]);
        assert_eq!(cut(&[[179.0, 1.0], [-180.0, 2.0]]), [[[179.0, 1.0], [180.0, 2.0]]]);
        assert_eq!(cut(&[[180.0, 1.0], [-180.0, 2.0]]), [[[-180.0, 1.0], [-180.0, 2.0]]]);
    }
}
