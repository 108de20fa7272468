//! The power of the fill in a potential.

#[derive(Clone, Copy, Debug)]
pub(super) enum Curve {
    /// `t³` suits small groups and evenly spread sites.
    Cubic,
    /// `t⁵` turns up more sharply near a full link, which suits a few long links among many short.
    Quintic,
}

impl Curve {
    pub fn value(self, t: f64) -> f64 {
        match self {
            Self::Cubic => t * t * t,
            Self::Quintic => t * t * t * t * t,
        }
    }

    pub fn slope(self, t: f64) -> f64 {
        match self {
            Self::Cubic => 3.0 * t * t,
            Self::Quintic => 5.0 * (t * t) * (t * t),
        }
    }

    /// The most by which `share · (slope(a) + slope(b))` exceeds the rise from `a` to `b`, for two
    /// fills from −1 to 1 that are `2 · share` apart.
    pub fn trapezoid_error(self, share: f64) -> f64 {
        let factor = match self {
            Self::Cubic => 4.0,
            Self::Quintic => 40.0,
        };
        factor * share * share * share
    }

    /// The least of `weight · slope(t) − fall · t` from `low` to `high`. Of these, only `fall` may
    /// be negative.
    pub fn least(self, weight: f64, fall: f64, low: f64, high: f64) -> f64 {
        let derivative = |t: f64| match self {
            Self::Cubic => 6.0 * weight * t,
            Self::Quintic => 20.0 * weight * t * t * t,
        };
        // The ends are told without dividing, since the weight may be a zero of either sign.
        let t = match self {
            _ if fall >= derivative(high) => high,
            _ if fall <= derivative(low) => low,
            Self::Cubic => fall / derivative(1.0),
            Self::Quintic => libm::cbrt(fall / derivative(1.0)),
        };
        weight * self.slope(t) - fall * t
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn closed_forms_agree_with_a_fine_grid() {
        let grid =
            |low: f64, high: f64| (0..=400).map(move |i| low + (high - low) * f64::from(i) / 400.0);
        for curve in [Curve::Cubic, Curve::Quintic] {
            for weight in [-0.0, 0.0, 0.1, 2.0] {
                for fall in [-1.0, 0.0, 0.01, 0.5, 30.0] {
                    let values = grid(0.1, 0.9).map(|t| weight * curve.slope(t) - fall * t);
                    let above =
                        values.fold(f64::INFINITY, f64::min) - curve.least(weight, fall, 0.1, 0.9);
                    assert!((-1e-12..1e-4).contains(&above), "{curve:?} {weight} {fall}");
                }
            }
            for share in [0.01, 0.3, 1.0] {
                for a in grid(-1.0, 1.0 - 2.0 * share) {
                    let b = a + 2.0 * share;
                    let excess =
                        share * (curve.slope(a) + curve.slope(b)) - curve.value(b) + curve.value(a);
                    assert!(
                        excess <= curve.trapezoid_error(share) + 1e-12,
                        "{curve:?} {share} {a}"
                    );
                }
            }
        }
    }
}
