//! A site's potentials as a short series of Chebyshev polynomials in the load.
//!
//! The first lane is a constant that both ends of a link get. The others form one function, which
//! is added where a link enters with some load, and taken off where one leaves with that load and
//! the site's. For rings it is odd about half of the room, since they can be read both ways.

use super::model::{Model, PARTS};
use super::vector::CHUNK;
use crate::bound::vector::vectorised;

pub(super) const LANES: usize = 8;
pub(super) type Lanes = [f32; LANES];

#[derive(Clone, Copy)]
pub(super) struct Basis {
    is_odd: bool,
    levels: usize,
    /// The polynomials' argument is `origin + slope × level`, from −1 to 1.
    origin: f32,
    slope: f32,
}

impl Basis {
    pub fn new(model: &Model, site: usize) -> Self {
        let room = model.room(site) as f32 / PARTS as f32;
        let span = (2.0 * model.top(site) as f32 - room).max(1.0);
        let (is_odd, levels) = (model.topology.has_rings(), model.levels);
        Self { is_odd, levels, origin: -room / span, slope: 2.0 / span }
    }

    /// The polynomials at a level, by their recurrence.
    #[inline(always)]
    fn at(self, level: f32) -> Lanes {
        let x = self.origin + self.slope * level;
        let (mut before, mut now, factor) =
            if self.is_odd { (x, x, 4.0 * x * x - 2.0) } else { (x, 1.0, 2.0 * x) };
        let mut lanes = [1.0; LANES];
        for lane in &mut lanes[1..] {
            *lane = now;
            (before, now) = (now, factor * now - before);
        }
        lanes
    }

    /// Leaving with a load is the mirror image of entering with the rest of the capacity.
    #[inline(always)]
    fn mirrored(self, lanes: Lanes) -> Lanes {
        let is_even = |lane: usize| !self.is_odd && lane % 2 == 1;
        std::array::from_fn(|lane| if is_even(lane) { -lanes[lane] } else { lanes[lane] })
    }

    /// The entries of a link that enters with this load.
    pub fn entering(self, level: usize) -> Lanes {
        self.at(level as f32)
    }

    /// The entries of a link that leaves with this load.
    pub fn leaving(self, level: usize) -> Lanes {
        self.mirrored(self.at((self.levels - level) as f32))
    }

    /// The duals under which the potential falls from `height` to 0 with the load that enters, and
    /// sags by `sag` times `x − x³`.
    pub fn duals(self, height: f32, sag: f32) -> Lanes {
        let (mut duals, linear) = ([0.0; LANES], -height / (self.slope * self.levels as f32));
        if self.is_odd {
            (duals[1], duals[2]) = (linear + 0.25 * sag, -0.25 * sag);
            duals[0] = 0.5 * height + linear * -self.origin;
        } else {
            duals[0] = 0.5 * height + linear * -self.origin;
            (duals[1], duals[2]) = (linear * -self.origin - duals[0], linear);
            // With `t` for the share, from 0 to 1, `t − t³` is (6 + T₁ − 6 T₂ − T₃) / 32.
            for (dual, part) in duals[1..].iter_mut().zip([6.0, 1.0, -6.0, -1.0]) {
                *dual += sag * part / 32.0;
            }
        }
        duals
    }

    /// Fills whole chunks with the potential for entering at each level, plus `offset`.
    pub fn tabulate(self, duals: &Lanes, offset: f32, row: &mut [f32]) {
        vectorised(
            #[inline(always)]
            || {
                for (index, chunk) in row.as_chunks_mut::<CHUNK>().0.iter_mut().enumerate() {
                    let level = |lane: usize| ((index * CHUNK) as i32 + lane as i32) as f32;
                    let x: [f32; CHUNK] =
                        std::array::from_fn(|lane| self.origin + self.slope * level(lane));
                    let (mut before, mut now, factor) = match self.is_odd {
                        true => (x, x, x.map(|x| 4.0 * x * x - 2.0)),
                        false => (x, [1.0; CHUNK], x.map(|x| 2.0 * x)),
                    };
                    let mut sum = [duals[0] + offset; CHUNK];
                    for dual in &duals[1..] {
                        for lane in 0..CHUNK {
                            sum[lane] += dual * now[lane];
                            (before[lane], now[lane]) =
                                (now[lane], factor[lane] * now[lane] - before[lane]);
                        }
                    }
                    *chunk = sum;
                }
            },
        );
    }

    /// The same for leaving, by the capacity that is still free.
    pub fn tabulate_leaving(self, duals: &Lanes, row: &mut [f32]) {
        self.tabulate(&self.mirrored(*duals), 0.0, row);
    }
}
