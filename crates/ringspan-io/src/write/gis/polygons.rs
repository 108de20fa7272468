//! Polygons as RFC 7946 asks: closed, anticlockwise with clockwise holes, and cut at 180°.

use crate::write::scene::Point;

/// One polygon, or two if it spans the date line. Each is an outline and then its holes.
pub(super) fn parts(mut rings: Vec<Vec<Point>>, is_geographic: bool) -> Vec<Vec<Vec<Point>>> {
    let spans_date_line =
        is_geographic && sides(&rings[0]).any(|(a, b)| (a[0] - b[0]).abs() > 180.0);
    let mut parts = if spans_date_line {
        rings.iter_mut().flatten().for_each(|corner| corner[0] = corner[0].rem_euclid(360.0));
        let part = |is_west| rings.iter().map(|ring| clipped(ring, is_west)).collect();
        vec![part(true), part(false)]
    } else {
        vec![rings]
    };
    parts.retain(|rings| rings[0].len() > 2);
    for rings in &mut parts {
        rings.retain(|ring| ring.len() > 2);
        for (index, ring) in rings.iter_mut().enumerate() {
            let area: f64 =
                sides(ring).map(|(a, b)| (a[0] - b[0]) * (a[1] + b[1] - 2.0 * ring[0][1])).sum();
            if (area > 0.0) != (index == 0) {
                ring.reverse();
            }
            ring.push(ring[0]);
        }
    }
    parts
}

fn sides(ring: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// What lies on one side of 180°, of a ring whose longitudes run from 0 to 360.
fn clipped(ring: &[Point], is_west: bool) -> Vec<Point> {
    let is_in = |corner: Point| corner[0] == 180.0 || (corner[0] < 180.0) == is_west;
    let mut kept = Vec::new();
    for (from, to) in sides(ring) {
        kept.extend(is_in(from).then_some(from));
        if is_in(from) != is_in(to) {
            kept.push([180.0, from[1] + (180.0 - from[0]) / (to[0] - from[0]) * (to[1] - from[1])]);
        }
    }
    kept.dedup();
    kept.iter().map(|&[lon, lat]| [if is_west { lon } else { lon - 360.0 }, lat]).collect()
}

#[cfg(test)]
mod tests {
    use super::parts;

    #[test]
    fn a_clockwise_triangle_over_the_date_line_becomes_two_anticlockwise_parts() {
        let west = [[180.0, 0.0], [180.0, 1.0], [179.0, 2.0], [179.0, 0.0], [180.0, 0.0]];
        let east = [[-180.0, 0.0], [-179.0, 0.0], [-180.0, 1.0], [-180.0, 0.0]];
        let cut = parts(vec![vec![[179.0, 0.0], [179.0, 2.0], [-179.0, 0.0]]], true);
        assert_eq!(cut, [[west.to_vec()], [east.to_vec()]]);
    }
}
