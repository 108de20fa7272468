//! Where one circle touches two segments of a plane.

use crate::geometry::vector::{between, cross, distance_to, dot, left_of, minus, moved};
use crate::geometry::{Point, Segment, gap, nearest_on};

/// What rounding may move a point by, in radii of a dig.
const TOLERANCE: f64 = 1e-6;

/// The part of `segment` within `reach` of `other`, from 0 at its start to 1 at its end.
pub(super) fn close_part(segment: Segment, other: Segment, reach: f64) -> Option<[f64; 2]> {
    let way = minus(segment[1], segment[0]);
    let squared = dot(way, way);
    if squared == 0.0 {
        return (distance_to(other, segment[0]) <= reach).then_some([0.0, 1.0]);
    }
    // The points within reach are a rectangle and two discs, and together convex.
    let in_disc = |centre: Point| {
        let offset = minus(centre, segment[0]);
        let room = reach * reach - cross(way, offset).powi(2) / squared;
        let (middle, half) = (dot(way, offset) / squared, (room / squared).sqrt());
        (room >= 0.0).then_some([middle - half, middle + half])
    };
    let in_band = |axis: Point, [low, high]: [f64; 2]| {
        let (start, rate) = (dot(minus(segment[0], other[0]), axis), dot(way, axis));
        if rate == 0.0 {
            return (low..=high).contains(&start).then_some([0.0, 1.0]);
        }
        let [a, b] = [low, high].map(|side| (side - start) / rate);
        Some([a.min(b), a.max(b)])
    };
    let along = direction(other);
    let in_rectangle = in_band(along, [0.0, gap(other[0], other[1])])
        .zip(in_band(left_of(along), [-reach, reach]))
        .map(|(a, b)| [a[0].max(b[0]), a[1].min(b[1])]);
    let parts = [in_disc(other[0]), in_disc(other[1]), in_rectangle].into_iter().flatten();
    (parts.map(|[from, to]| [from.max(0.0), to.min(1.0)]).filter(|[from, to]| from <= to))
        .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// Halfway between `other` and the middle of this `part` of `segment`.
pub(super) fn midway(segment: Segment, part: [f64; 2], other: Segment) -> Point {
    let point = between(segment, part[0].midpoint(part[1]));
    between([point, nearest_on(other, point)], 0.5)
}

/// A point within `radius` of both segments, and at least `exempt_radius` from each of `places`.
///
/// Such points form a region bounded by lines and circles. If it is not empty, it holds a point
/// where two of them meet.
pub(super) fn dig_centre(
    segments: [Segment; 2],
    radius: f64,
    places: &[Point],
    exempt_radius: f64,
) -> Option<Point> {
    let slack = TOLERANCE * radius;
    let counts = |&centre: &Point| {
        segments.iter().all(|&segment| distance_to(segment, centre) <= radius + slack)
            && places.iter().all(|&place| gap(centre, place) >= exempt_radius - slack)
    };
    let lines = segments.map(|segment| {
        let aside = left_of(direction(segment));
        [radius, -radius].map(|side| segment.map(|end| moved(end, aside, side)))
    });
    let lines = lines.as_flattened();
    let ends = segments.as_flattened().iter().map(|&end| (end, radius));
    let circles: Vec<_> = ends.chain(places.iter().map(|&it| (it, exempt_radius))).collect();
    let mut corners = lines.as_flattened().to_vec();
    for (index, &line) in lines.iter().enumerate() {
        corners.extend(lines[..index].iter().filter_map(|&other| lines_meet(line, other)));
        corners.extend(circles.iter().filter_map(|&it| line_meets_circle(line, it)).flatten());
    }
    for (index, &circle) in circles.iter().enumerate() {
        corners
            .extend(circles[..index].iter().filter_map(|&it| circles_meet(circle, it)).flatten());
    }
    corners.into_iter().find(counts)
}

fn lines_meet(line: Segment, other: Segment) -> Option<Point> {
    let (way, other_way) = (direction(line), direction(other));
    let along = cross(minus(other[0], line[0]), other_way) / cross(way, other_way);
    along.is_finite().then(|| moved(line[0], way, along))
}

fn line_meets_circle(line: Segment, (centre, radius): (Point, f64)) -> Option<[Point; 2]> {
    let (way, offset) = (direction(line), minus(centre, line[0]));
    let room = radius * radius - cross(way, offset).powi(2);
    let foot = dot(way, offset);
    (room >= 0.0).then(|| [-room.sqrt(), room.sqrt()].map(|half| moved(line[0], way, foot + half)))
}

fn circles_meet(circle: (Point, f64), other: (Point, f64)) -> Option<[Point; 2]> {
    let (way, apart) = (direction([circle.0, other.0]), gap(circle.0, other.0));
    let foot = (apart * apart + circle.1 * circle.1 - other.1 * other.1) / (2.0 * apart);
    let (middle, room) = (moved(circle.0, way, foot), circle.1 * circle.1 - foot * foot);
    (room >= 0.0).then(|| [-room.sqrt(), room.sqrt()].map(|half| moved(middle, left_of(way), half)))
}

/// Of length 1, even for a segment of no length.
fn direction([start, end]: Segment) -> Point {
    let length = gap(start, end);
    if length > 0.0 { minus(end, start).map(|it| it / length) } else { [1.0, 0.0] }
}
