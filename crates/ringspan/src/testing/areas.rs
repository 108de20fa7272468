//! Small areas on an integer grid, and shortest paths across them by brute force.
//!
//! Corners have even coordinates, and edges follow the axes or the diagonals. So edges meet in grid
//! points only, and each quarter of a cell, between its diagonals, is wholly free or not.

use rand::RngExt;

use super::random::{Kind, instance_of, random_rules, seeded};
use crate::{Area, Distance, Homing, Instance, Place, Polygon, Position, Rules, Topology};

pub(crate) type GridPoint = [i32; 2];

/// Areas lie between 0 and this on both axes.
pub(crate) const SIZE: i32 = 12;

pub(crate) fn polygon<T: Copy + Into<f64>>(name: &str, rings: &[&[[T; 2]]]) -> Polygon {
    let ring = |ring: &&[[T; 2]]| {
        ring.iter().map(|&[x, y]| Position::Plane { x: x.into(), y: y.into() }).collect()
    };
    Polygon::new(name, ring(&rings[0]), rings[1..].iter().map(ring).collect())
}

/// Up to three areas and six obstacles, which overlap and touch in every way.
pub(crate) fn random_area(seed: u64) -> Area {
    let random = &mut seeded(seed ^ 0xa4ea);
    let counts = [[0, 1, 1, 2, 3][random.random_range(0..5)], random.random_range(1..=6)];
    let mut shape = |name: String, (least, most): (i32, i32)| {
        let [w, h] = [(); 2].map(|()| 2 * random.random_range(least..=most));
        let (s, mut holes) = (w.min(h), Vec::new());
        let mut outline = match random.random_range(0..6) {
            0 => vec![[0, 0], [s, 0], [0, s]],
            1 if s % 4 == 0 => vec![[s / 2, 0], [s, s / 2], [s / 2, s], [0, s / 2]],
            2 if s > 2 => vec![[0, 0], [w, 0], [w, 2], [2, 2], [2, h], [0, h]],
            3 if s > 4 => {
                holes.push(vec![[2, 2], [4, 2], [4, 4], [2, 4]]);
                vec![[0, 0], [w, 0], [w, h], [0, h]]
            }
            // With a repeated corner, and one in line.
            _ => vec![[0, 0], [2, 0], [w, 0], [w, 0], [w, h], [0, h], [0, 0]],
        };
        let [x, y] = [w, h].map(|size| 2 * random.random_range(0..=(SIZE - size) / 2));
        let mirrors = [(); 2].map(|()| random.random_bool(0.5));
        for [east, north] in holes.iter_mut().flatten().chain(&mut outline) {
            *east = x + if mirrors[0] { w - *east } else { *east };
            *north = y + if mirrors[1] { h - *north } else { *north };
        }
        let rings: Vec<&[GridPoint]> =
            [&outline].into_iter().chain(&holes).map(|it| &it[..]).collect();
        polygon(&name, &rings)
    };
    let size = if counts[0] == 1 { (5, 6) } else { (2, 5) };
    let inside = (0..counts[0]).map(|index| shape(format!("area {index}"), size)).collect();
    Area::new(inside, (0..counts[1]).map(|it| shape(format!("obstacle {it}"), (1, 3))).collect())
}

/// Whether a point that is on no edge is free.
fn is_open(area: &Area, [x, y]: [f64; 2]) -> bool {
    let encloses = |ring: &Vec<Position>| {
        let crosses = |&index: &usize| {
            let [a, b] = [index, (index + 1) % ring.len()].map(|it| ring[it].east_north());
            (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
        };
        (0..ring.len()).filter(crosses).count() % 2 == 1
    };
    let holds = |it: &Polygon| encloses(&it.outline) && !it.holes.iter().any(encloses);
    (area.inside.is_empty() || area.inside.iter().any(holds)) && !area.obstacles.iter().any(holds)
}

/// The free ground of a [`random_area`], as a visibility graph of all grid points.
pub(crate) struct Grid {
    /// By cell from -1 on, whether its east, north, west and south quarter is free.
    quarters: Vec<[bool; 4]>,
}

/// A point, and the first of a run of free eighths of a turn round it.
type Sector = (GridPoint, usize);

impl Grid {
    pub fn new(area: &Area) -> Self {
        let cells = (-1..=SIZE).flat_map(|x| (-1..=SIZE).map(move |y| [x, y].map(f64::from)));
        let middles = [[0.9, 0.5], [0.5, 0.9], [0.1, 0.5], [0.5, 0.1]];
        let quarters = |[x, y]: [f64; 2]| middles.map(|[u, v]| is_open(area, [x + u, y + v]));
        Self { quarters: cells.map(quarters).collect() }
    }

    fn is_open(&self, [x, y]: [f64; 2]) -> bool {
        let (u, v) = (x - x.floor(), y - y.floor());
        let quarter = [[2, 1], [3, 0]][usize::from(u > v)][usize::from(u + v > 1.0)];
        self.quarters[((x.floor() + 1.0) * f64::from(SIZE + 2) + y.floor() + 1.0) as usize][quarter]
    }

    /// The sector that holds this eighth of a turn, if that is free.
    fn sector(&self, at: GridPoint, eighth: usize) -> Option<Sector> {
        const WAYS: [GridPoint; 8] =
            [[2, 1], [1, 2], [-1, 2], [-2, 1], [-2, -1], [-1, -2], [1, -2], [2, -1]];
        let beside = |way: GridPoint| [0, 1].map(|i| f64::from(at[i]) + 0.1 * f64::from(way[i]));
        let run = (0..8).take_while(|back| self.is_open(beside(WAYS[(eighth + 8 - back) % 8])));
        run.last().map(|back| (at, if back == 7 { 0 } else { (eighth + 8 - back) % 8 }))
    }

    /// None where `at` is not free, and several where borders touch there.
    pub fn sectors(&self, at: GridPoint) -> Vec<Sector> {
        let all = (0..8).filter_map(|eighth| self.sector(at, eighth).filter(|it| it.1 == eighth));
        all.collect()
    }

    /// The sectors that a step without a grid point on it leaves and enters, if it is free.
    fn step(&self, from: GridPoint, to: GridPoint) -> Option<[Sector; 2]> {
        let [x, y] = [to[0] - from[0], to[1] - from[1]];
        let cuts = |count: i32| (0..=count).map(move |it| f64::from(it) / f64::from(count.max(1)));
        let mut shares: Vec<f64> =
            [x, y, x + y, x - y].map(i32::abs).into_iter().flat_map(cuts).collect();
        shares.sort_by(f64::total_cmp);
        shares.dedup();
        let [x, y] = [x, y].map(f64::from);
        // A step along an edge is free if the ground just to one side of it is.
        [1e-6, -1e-6].into_iter().find_map(|aside: f64| {
            let is_open = |pair: &[f64]| {
                let share = 0.5 * (pair[0] + pair[1]);
                let [east, north] = from.map(f64::from);
                self.is_open([east + share * x - aside * y, north + share * y + aside * x])
            };
            let eighth = |angle: f64| (angle / std::f64::consts::FRAC_PI_4 + 16.0) as usize % 8;
            let sectors = [
                self.sector(from, eighth(y.atan2(x) + aside))?,
                self.sector(to, eighth((-y).atan2(-x) - aside))?,
            ];
            shares.windows(2).all(is_open).then_some(sectors)
        })
    }

    /// Whether a link may run straight between two different points.
    pub fn is_clear(&self, from: GridPoint, to: GridPoint) -> bool {
        let way = [to[0] - from[0], to[1] - from[1]];
        let count = steps_along(way);
        let at = |step: i32| [0, 1].map(|axis| from[axis] + way[axis] / count * step);
        let steps: Option<Vec<_>> = (0..count).map(|it| self.step(at(it), at(it + 1))).collect();
        steps.is_some_and(|steps| steps.windows(2).all(|pair| pair[0][1] == pair[1][0]))
    }

    /// The points that are free, and where no borders touch.
    pub fn plain_points(&self) -> Vec<GridPoint> {
        points().filter(|&at| self.sectors(at).len() == 1).collect()
    }

    /// The shortest paths among plain `places`, row by row, by Floyd and Warshall's method.
    pub fn lengths(&self, places: &[GridPoint]) -> Vec<f64> {
        // No shortest path bends where the ground is free all round.
        let is_on_border = |&at: &GridPoint| (0..8).any(|eighth| self.sector(at, eighth).is_none());
        let mut nodes: Vec<Sector> = places.iter().map(|&at| self.sectors(at)[0]).collect();
        nodes.extend(points().filter(is_on_border).flat_map(|at| self.sectors(at)));
        let size = nodes.len();
        let link = |entry: usize| {
            let (a, b) = (nodes[entry / size], nodes[entry % size]);
            let way = [b.0[0] - a.0[0], b.0[1] - a.0[1]];
            let count = steps_along(way);
            let next = |at: GridPoint, sign: i32| [0, 1].map(|i| at[i] + sign * way[i] / count);
            let leaves =
                |it: Sector, sign| self.step(it.0, next(it.0, sign)).is_some_and(|s| s[0] == it);
            let is_linked =
                a == b || (a.0 != b.0 && leaves(a, 1) && leaves(b, -1) && self.is_clear(a.0, b.0));
            if is_linked { f64::from(way[0]).hypot(way[1].into()) } else { f64::INFINITY }
        };
        let all = super::random::shortest_paths(size, (0..size * size).map(link).collect());
        all.chunks(size).take(places.len()).flat_map(|row| row[..places.len()].to_vec()).collect()
    }
}

pub(crate) fn points() -> impl Iterator<Item = GridPoint> {
    (0..=SIZE).flat_map(|x| (0..=SIZE).map(move |y| [x, y]))
}

/// The greatest common divisor.
fn steps_along([x, y]: GridPoint) -> i32 {
    if y == 0 { x.abs() } else { steps_along([y, x % y]) }
}

/// Up to three hubs and `max_sites` sites in a [`random_area`], or in several, under random rules.
/// One case in four lies on the Earth, across the date line.
pub(crate) fn area_case(seed: u64, max_sites: usize) -> (Instance, Rules) {
    let random = &mut seeded(seed ^ 0x09e4);
    let hubs = [1, 1, 2, 3][random.random_range(0..4)];
    let plain = instance_of(Kind::Uniform, seed, hubs, random.random_range(2..=max_sites));
    let position = |[x, y]: [f64; 2]| match seed % 4 {
        0 => Position::Earth { lat: 55.0 + 0.005 * y, lon: 179.95 + 0.01 * x },
        _ => Position::Plane { x, y },
    };
    let instance = loop {
        let mut area = random_area(random.random());
        let free = Grid::new(&area).plain_points();
        for Polygon { outline, holes, .. } in area.inside.iter_mut().chain(&mut area.obstacles) {
            let corners = holes.iter_mut().flatten().chain(outline);
            corners.for_each(|corner| *corner = position(corner.east_north()));
        }
        let place = |place: &Place| {
            let at = free.get(random.random_range(0..free.len().max(1)))?;
            Some(place.clone().at(position(at.map(f64::from))))
        };
        let Some(places) = plain.places().iter().map(place).collect() else { continue };
        match Instance::new(places, Distance::Straight).unwrap().within(area) {
            Ok(instance) => break instance.with_capacity(plain.capacity().unwrap()),
            Err(error) => {
                assert!(error.to_string().starts_with("walled in"), "seed {seed}: {error}")
            }
        }
    };
    let mut rules = random_rules(seed, &instance);
    if hubs > 1 && rules.topology == Topology::HubRing {
        rules.homing = [Homing::Single, Homing::Any, Homing::Dual][random.random_range(0..3)];
    }
    (instance, rules)
}
