//! Small instances of every awkward kind, and random mixes of rules.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::{Distance, Homing, Instance, Place, Position, Rules, Topology};

/// Where the costs of an instance come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Uniform,
    /// Tight clusters, far from the hub.
    Clustered,
    /// A tiny grid: ties, and places on top of each other.
    Grid,
    Line,
    /// Latitude and longitude, across the date line.
    Earth,
    /// Shortest paths in a sparse graph: a metric where meshes can beat rings.
    GraphMetric,
    /// Short distances rounded to integers, which breaks the triangle inequality a little.
    Rounded,
    /// Independent random entries.
    NonMetric,
    /// Entries that are free, cheap or very dear.
    Extreme,
    /// A few cheap entries among dear ones, where meshes often win. It is in neither list below.
    Sparse,
}

impl Kind {
    /// The kinds that obey the triangle inequality.
    pub const METRIC: &[Self] =
        &[Self::Uniform, Self::Clustered, Self::Grid, Self::Line, Self::Earth, Self::GraphMetric];
    pub const NON_METRIC: &[Self] = &[Self::Rounded, Self::NonMetric, Self::Extreme];

    /// Consecutive seeds go through all kinds.
    pub fn of_seed(seed: u64) -> Self {
        let all = [Self::METRIC, Self::NON_METRIC].concat();
        all[seed as usize % all.len()]
    }
}

pub(crate) fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// One hub and `sites` sites of the kind [`Kind::of_seed`], with a capacity that every site fits.
pub(crate) fn random_instance(seed: u64, sites: usize) -> Instance {
    instance_of(Kind::of_seed(seed), seed, 1, sites)
}

/// Up to three hubs, 1 to `max_group_sites` sites, and rules that may well be impossible to meet.
pub(crate) fn random_case(seed: u64, max_group_sites: usize) -> (Instance, Rules) {
    let random = &mut seeded(seed ^ 0xca5e);
    let hubs = pick(random, &[1, 1, 2, 3]);
    let instance =
        instance_of(Kind::of_seed(seed), seed, hubs, site_count(random, max_group_sites));
    let rules = random_rules(seed, &instance);
    (instance, rules)
}

/// The same with two to four hubs, and hub rings that may or must end at another.
pub(crate) fn homed_case(seed: u64, max_sites: usize) -> (Instance, Rules) {
    let random = &mut seeded(seed ^ 0xc4a1);
    let hubs = pick(random, &[2, 2, 3, 4]);
    let instance = instance_of(Kind::of_seed(seed), seed, hubs, site_count(random, max_sites));
    let mut rules = random_rules(seed, &instance);
    rules.homing = pick(random, &[Homing::Dual, Homing::Any]);
    // Limits are drawn for one spoke or for a ring, and a chain is longer and counts twice.
    let stretch = if rules.topology.through_hub() { 1.0 } else { 2.0 } * pick(random, &[1.0, 1.5]);
    rules.max_length = rules.max_length.map(|length| (length * stretch).ceil());
    rules.max_groups = rules.max_groups.map(|groups| groups * pick(random, &[1, 2]));
    (instance, Rules { topology: Topology::HubRing, ..rules })
}

/// The larger of two draws, since tiny instances show little.
fn site_count(random: &mut Random, most: usize) -> usize {
    random.random_range(1..=most).max(random.random_range(1..=most))
}

/// Hubs `h0`… and sites `s0`…, with a capacity that every site fits. Demands may be equal, zero,
/// decimal or close to the capacity. Hubs after the first may limit their groups.
pub(crate) fn instance_of(kind: Kind, seed: u64, hubs: usize, sites: usize) -> Instance {
    let random = &mut seeded(seed);
    let (demands, capacity) = demands_and_capacity(random, sites);
    let mut places: Vec<Place> = (0..hubs).map(|hub| Place::hub(format!("h{hub}"))).collect();
    for hub in &mut places[1..] {
        hub.max_groups = random.random_bool(0.25).then(|| random.random_range(0..3));
    }
    places.extend(demands.iter().enumerate().map(|(site, &d)| Place::site(format!("s{site}"), d)));
    let size = places.len();
    let distance = match kind {
        Kind::GraphMetric => {
            let lengths = symmetric(size, || pick(random, &[1.0, 2.0, 9.0, 9.0, 9.0]));
            Distance::Matrix(shortest_paths(size, lengths))
        }
        Kind::NonMetric => Distance::Matrix(symmetric(size, || whole(random, 1, 100))),
        Kind::Sparse => Distance::Matrix(symmetric(size, || pick(random, &[1.0, 2.0, 50.0, 60.0]))),
        Kind::Extreme => Distance::Matrix(symmetric(size, || pick(random, &[0.0, 1.5, 1000.0]))),
        _ => {
            places.iter_mut().for_each(|place| place.position = Some(position(random, kind)));
            if kind == Kind::Rounded { Distance::Rounded } else { Distance::Straight }
        }
    };
    Instance::new(places, distance).unwrap().with_capacity(capacity)
}

/// Any topology, and each planning rule about one time in three; never `mesh`.
pub(crate) fn random_rules(seed: u64, instance: &Instance) -> Rules {
    let random = &mut seeded(seed ^ 0x0123_4567_89ab);
    let (hubs, sites) = (instance.hubs().len(), instance.sites().len());
    let topology = pick(random, Topology::ALL);
    let spoke = |site| (0..hubs).map(|hub| instance.cost(hub, site)).fold(f64::MAX, f64::min);
    let reach = (hubs..hubs + sites).map(spoke).fold(0.0, f64::max);
    let round_trip = if topology == Topology::HubRing { 2.0 * reach } else { reach };
    let demand: f64 = instance.sites().iter().map(|site| site.demand).sum();
    let groups = (demand / instance.capacity().unwrap_or(f64::MAX) / hubs as f64).ceil() as usize;
    let [sized, short, few, priced, lone] = [0.3; 5].map(|chance| random.random_bool(chance));
    Rules {
        topology,
        lone_links: if lone { 1 } else { 2 },
        max_sites: sized.then(|| random.random_range(1..=sites.clamp(1, 5))),
        max_length: short.then(|| (round_trip * random.random_range(0.9..2.0)).ceil()),
        max_groups: few.then(|| groups.max(1) + random.random_range(0..2)),
        group_cost: if priced { (reach * random.random_range(0.0..1.5)).ceil() } else { 0.0 },
        ..Rules::default()
    }
}

fn demands_and_capacity(random: &mut Random, sites: usize) -> (Vec<f64>, f64) {
    let (choices, capacity): (&[f64], f64) = match random.random_range(0..6) {
        0 | 1 => (&[1.0], whole(random, 1, sites.max(1) as u32 + 1)),
        2 => (&[1.0, 2.0, 3.0, 4.0, 5.0, 7.0], whole(random, 7, 25)),
        3 => (&[1.0, 1.0, 2.0, 5.0, 6.0, 9.0, 10.0], 10.0),
        4 => (&[0.0, 0.0, 1.0, 2.0], whole(random, 2, 4)),
        _ => (&[0.1, 0.2, 0.25, 0.3], pick(random, &[0.3, 0.6, 1.0])),
    };
    ((0..sites).map(|_| pick(random, choices)).collect(), capacity)
}

fn position(random: &mut Random, kind: Kind) -> Position {
    let [u, v] = [(); 2].map(|()| random.random_range(0.0..1.0));
    let (x, y) = match kind {
        Kind::Earth => return Position::Earth { lat: v - 17.0, lon: 179.5 + u },
        Kind::Clustered => (pick(random, &[0.0, 300.0, 320.0]) + 9.0 * u, 9.0 * v),
        Kind::Grid => (whole(random, 0, 2), whole(random, 0, 2)),
        Kind::Line => (whole(random, 0, 30), 0.0),
        Kind::Rounded => (5.0 * u, 5.0 * v),
        _ => (100.0 * u, 100.0 * v),
    };
    Position::Plane { x, y }
}

fn symmetric(size: usize, mut entry: impl FnMut() -> f64) -> Vec<f64> {
    let mut matrix = vec![0.0; size * size];
    for a in 0..size {
        for b in 0..a {
            matrix[a * size + b] = entry();
            matrix[b * size + a] = matrix[a * size + b];
        }
    }
    matrix
}

pub(crate) fn shortest_paths(size: usize, mut matrix: Vec<f64>) -> Vec<f64> {
    for via in 0..size {
        for a in 0..size {
            for b in 0..size {
                let detour = matrix[a * size + via] + matrix[via * size + b];
                matrix[a * size + b] = matrix[a * size + b].min(detour);
            }
        }
    }
    matrix
}

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    *choices.choose(random).unwrap()
}

fn whole(random: &mut Random, least: u32, most: u32) -> f64 {
    f64::from(random.random_range(least..=most))
}
