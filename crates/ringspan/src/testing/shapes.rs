//! Test instances of any size, in the shapes that trouble spatial indexes and matchings.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Distance, Instance, Place, Position};

/// Seeds take the shapes in turn; the last is a matrix.
pub(crate) const SHAPES: u64 = 12;

/// Sites of demand 1 with a capacity of 2.
pub(crate) fn instance(seed: u64, sites: usize, hubs: usize) -> Instance {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let size = sites + hubs;
    let spots: Vec<[f64; 2]> = (0..7).map(|_| [rng.random(), rng.random()]).collect();
    let side = size.isqrt();
    let plane = |x, y| Position::Plane { x, y };
    let earth = |lat, lon| Position::Earth { lat, lon };
    let place = |index: usize| {
        let [u, v]: [f64; 2] = [rng.random(), rng.random()];
        let [x, y] = spots[rng.random_range(0..spots.len())];
        let position = match seed % SHAPES {
            0 => plane(1000.0 * u, 1000.0 * v),
            1 => plane(3000.0 * u, 4000.0 * u),
            2 => plane((index % side) as f64, (index / side) as f64),
            3 => plane(1000.0 * x, 1000.0 * y),
            4 => plane(1000.0 * x + u, 1000.0 * y + v),
            // Around a pole, and towns all over the Earth.
            5 | 10 => earth(90.0 - u, 360.0 * v - 180.0),
            6 => earth(160.0 * x - 80.0 + 0.1 * u, 360.0 * y - 180.0 + 0.1 * v),
            // So close that rounding matters.
            _ => plane(u * side as f64, v * side as f64),
        };
        let id = index.to_string();
        if index < hubs { Place::hub(id) } else { Place::site(id, 1.0) }.at(position)
    };
    let places = (0..size).map(place).collect();
    let distance = match seed % SHAPES {
        7 => Distance::Rounded,
        8 => Distance::RoundedUp,
        9 => Distance::TsplibAtt,
        10 => Distance::TsplibGeo,
        11 => {
            let mut entries = vec![0.0; size * size];
            for (a, b) in (0..size).flat_map(|a| (0..a).map(move |b| (a, b))) {
                entries[a * size + b] = f64::from(rng.random_range(0..100));
                entries[b * size + a] = entries[a * size + b];
            }
            Distance::Matrix(entries)
        }
        _ => Distance::Straight,
    };
    Instance::new(places, distance).unwrap().with_capacity(2.0)
}
