//! Points in space, which stand for positions on a plane and on the Earth alike.

#[inline]
pub(crate) fn squared_gap(p: [f64; 3], q: [f64; 3]) -> f64 {
    let [x, y, z] = [p[0] - q[0], p[1] - q[1], p[2] - q[2]];
    x * x + y * y + z * z
}
