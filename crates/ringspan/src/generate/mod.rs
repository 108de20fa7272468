//! Seeded instances, and the paper's hard families.

mod reduction;

pub use reduction::reduction;

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::model::named::named_enum;
use crate::model::place::LARGEST_NUMBER;
use crate::{Distance, Error, Instance, Place, Position};

/// The side of the square that each site has to itself on average, so that whole numbers serve as
/// coordinates at any size.
const SPACING: f64 = 1000.0;
/// Steps that spread any number of hubs evenly over a square: powers of the plastic number.
const HUB_STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];

named_enum! {
    /// A kind of generated instance.
    Family, "family" {
        /// Sites spread evenly over a square.
        #[default]
        Uniform = "uniform",
        /// Sites in towns of different sizes.
        Clustered = "clustered",
        /// Sites on a square grid, row by row.
        Grid = "grid",
        /// All sites close together and far from the hub. Each group needs a long spoke and the
        /// spanning tree only one, so the optimum is about n/k times that bound.
        WeakMst = "weak-mst",
        /// One site far from the hub and all others beside it. The spoke bound charges only 1/k of
        /// the way there, so with equal demands the optimum is about k times that bound.
        WeakSpoke = "weak-spoke",
    }
}

/// What to [`generate`]. Start from [`GenerateOptions::default`] and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GenerateOptions {
    /// How the sites lie.
    pub family: Family,
    /// The number of sites; 100 by default.
    pub sites: usize,
    /// The number of hubs; 1 by default. The first is in the middle, and others are spread evenly.
    pub hubs: usize,
    /// Demands are whole numbers from 1 to this; 1 by default.
    pub max_demand: u32,
    /// The instance's own capacity, if it is to have one.
    pub capacity: Option<f64>,
    /// Equal options give equal instances, on any machine.
    pub seed: u64,
}

impl Default for GenerateOptions {
    fn default() -> Self {
        Self {
            family: Family::default(),
            sites: 100,
            hubs: 1,
            max_demand: 1,
            capacity: None,
            seed: 0,
        }
    }
}

/// Makes an instance on a plane, with whole coordinates and unrounded distances.
///
/// ```
/// let mut options = ringspan::GenerateOptions::default();
/// options.family = ringspan::Family::Clustered;
/// options.sites = 500;
/// assert_eq!(ringspan::generate(&options)?.sites().len(), 500);
/// # Ok::<(), ringspan::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Input`] for a count or a capacity out of range.
pub fn generate(options: &GenerateOptions) -> Result<Instance, Error> {
    check(options)?;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(options.seed);
    let side = SPACING * (options.sites as f64).sqrt().ceil();
    // Adding 0 turns a rounded -0 into 0, which prints without a sign.
    let at = |[x, y]: [f64; 2]| Position::Plane { x: x.round() + 0.0, y: y.round() + 0.0 };
    let hub = |index: usize| {
        let id = if options.hubs == 1 { "hub".to_owned() } else { format!("hub{}", index + 1) };
        Place::hub(id).at(at(HUB_STEPS.map(|step| side * (0.5 + step * index as f64).fract())))
    };
    let points = site_points(options.family, options.sites, side, &mut rng);
    let site = |(point, number): ([f64; 2], usize)| {
        let demand = rng.random_range(1..=options.max_demand);
        Place::site(number.to_string(), f64::from(demand)).at(at(point))
    };
    let places = (0..options.hubs).map(hub).chain(points.into_iter().zip(1..).map(site)).collect();
    let instance = Instance::new(places, Distance::Straight)?;
    Ok(match options.capacity {
        Some(capacity) => instance.with_capacity(capacity),
        None => instance,
    })
}

fn check(options: &GenerateOptions) -> Result<(), Error> {
    let GenerateOptions { family, sites, hubs, max_demand, capacity, .. } = *options;
    let demands = f64::from(max_demand)..=LARGEST_NUMBER;
    let fault = if sites == 0 || hubs == 0 {
        "an instance needs sites and a hub; give --sites and --hubs of at least 1".to_owned()
    } else if sites.saturating_add(hubs) > Instance::MAX_PLACES {
        format!("the limit is {} sites and hubs together; ask for fewer", Instance::MAX_PLACES)
    } else if max_demand == 0 {
        "--max-demand is 0; give at least 1".to_owned()
    } else if hubs > 1 && matches!(family, Family::WeakMst | Family::WeakSpoke) {
        format!("the family `{family}` has one hub; leave out --hubs")
    } else if let Some(capacity) = capacity.filter(|capacity| !demands.contains(capacity)) {
        format!(
            "--capacity is {capacity:?}; give one from the largest demand, {max_demand}, to \
             {LARGEST_NUMBER:e}"
        )
    } else {
        return Ok(());
    };
    Err(Error::Input(fault))
}

fn site_points(family: Family, count: usize, side: f64, rng: &mut impl RngExt) -> Vec<[f64; 2]> {
    // Beside this distance, all that happens within the square costs a hundredth or less.
    let far = 100.0 * side * count as f64;
    let mut scattered = |count: usize, east: f64| -> Vec<[f64; 2]> {
        (0..count).map(|_| [east, 0.0].map(|from| from + side * rng.random::<f64>())).collect()
    };
    match family {
        Family::Uniform => scattered(count, 0.0),
        Family::WeakMst => scattered(count, far),
        Family::WeakSpoke => [scattered(count - 1, 0.0), scattered(1, far)].concat(),
        Family::Grid => {
            let columns = (side / SPACING) as usize;
            let middle = |line: usize| SPACING * (line as f64 + 0.5);
            (0..count).map(|index| [index % columns, index / columns].map(middle)).collect()
        }
        Family::Clustered => {
            let towns = scattered(count.isqrt().div_ceil(3), 0.0);
            let spread = 0.1 * side / (towns.len() as f64).sqrt();
            let site = |_| {
                // Squaring favours the first towns; the offset is normal, by Box and Muller.
                let [town, reach, turn] = [0; 3].map(|_| rng.random::<f64>());
                let [x, y] = towns[(town * town * towns.len() as f64) as usize];
                let radius = spread * (-2.0 * libm::log(1.0 - reach)).sqrt();
                let (sin, cos) = libm::sincos(TAU * turn);
                [x + radius * cos, y + radius * sin]
            };
            (0..count).map(site).collect()
        }
    }
}
