//! Exact answers about points and segments, and the few constructions that must round.

/// `[east, north]`.
pub(crate) type Point = [f64; 2];
/// Both ends belong to it, and may be one point.
pub(crate) type Segment = [Point; 2];

/// How two segments meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meeting {
    Apart,
    /// In one point, which is an end of neither.
    Cross,
    /// In one point, which is an end of either or both.
    Touch,
    /// Along a stretch.
    Overlap,
}

/// Positive if `c` lies left of the line from `a` to `b`, and zero if on it. The sign is exact, and
/// the value is about twice the triangle's area.
#[inline]
pub(crate) fn orient(a: Point, b: Point, c: Point) -> f64 {
    let [a, b, c] = [a, b, c].map(|[x, y]| robust::Coord { x, y });
    robust::orient2d(a, b, c)
}

/// Exact.
pub(crate) fn lies_on(point: Point, [a, b]: Segment) -> bool {
    let is_within =
        |axis: usize| a[axis].min(b[axis]) <= point[axis] && point[axis] <= a[axis].max(b[axis]);
    is_within(0) && is_within(1) && orient(a, b, point) == 0.0
}

/// Exact.
pub(crate) fn meet(s: Segment, t: Segment) -> Meeting {
    let sides = |[a, b]: Segment, ends: Segment| ends.map(|end| orient(a, b, end));
    let on_one_side = |[p, q]: [f64; 2]| (p > 0.0 && q > 0.0) || (p < 0.0 && q < 0.0);
    let of_t = sides(s, t);
    if on_one_side(of_t) {
        return Meeting::Apart;
    }
    let of_s = sides(t, s);
    if on_one_side(of_s) {
        return Meeting::Apart;
    }
    if of_t != [0.0; 2] || of_s != [0.0; 2] {
        let touches = of_t.contains(&0.0) || of_s.contains(&0.0);
        return if touches { Meeting::Touch } else { Meeting::Cross };
    }
    // On one line, the order of the coordinates is the order along it.
    let [[a, b], [c, d]] = [s, t].map(|[p, q]| if p <= q { [p, q] } else { [q, p] });
    let (from, to) = (if a < c { c } else { a }, if b < d { b } else { d });
    match (from < to, from == to) {
        (true, _) => Meeting::Overlap,
        (_, true) => Meeting::Touch,
        _ => Meeting::Apart,
    }
}

/// Where two segments that [cross](Meeting::Cross) do so, rounded.
pub(crate) fn crossing_point(s: Segment, t: Segment) -> Point {
    let [before, after] = s.map(|end| orient(t[0], t[1], end));
    let point = point_along(s, before / (before - after));
    // This keeps it exactly on a segment that follows an axis.
    [0, 1].map(|axis| point[axis].clamp(t[0][axis].min(t[1][axis]), t[0][axis].max(t[1][axis])))
}

#[inline]
pub(crate) fn gap(p: Point, q: Point) -> f64 {
    let [x, y] = [p[0] - q[0], p[1] - q[1]];
    (x * x + y * y).sqrt()
}

/// Where `point` projects onto a segment's line: 0 at its first end, and 1 at its last.
#[inline]
pub(crate) fn projection([a, b]: Segment, point: Point) -> f64 {
    let [x, y] = [b[0] - a[0], b[1] - a[1]];
    let square = x * x + y * y;
    if square > 0.0 { ((point[0] - a[0]) * x + (point[1] - a[1]) * y) / square } else { 0.0 }
}

fn point_along([a, b]: Segment, share: f64) -> Point {
    [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]))
}

/// The point of `segment` that is nearest to `point`, rounded unless it is an end.
pub(crate) fn nearest_on(segment: Segment, point: Point) -> Point {
    let share = projection(segment, point);
    if share >= 1.0 { segment[1] } else { point_along(segment, share.max(0.0)) }
}

/// What to hash or sort a point by. Equal points have equal keys, whatever the sign of a zero.
pub(crate) fn key(point: Point) -> [u64; 2] {
    point.map(|value| (value + 0.0).to_bits())
}
