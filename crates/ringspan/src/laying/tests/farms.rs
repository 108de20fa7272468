//! Seeded farms on grids, and drafts for them that take no care over crossings.

use crate::construct::tree_group;
use crate::model::plane::Plane;
use crate::model::{Draft, DraftGroup, Ends, Node, Problem};
use crate::search::engine::Rng;
use crate::{Area, Distance, Homing, Instance, Place, Polygon, Position, Rules, Topology};

const SPACING: f64 = 600.0;

#[derive(Clone, Copy, Debug)]
pub struct Farm {
    pub columns: usize,
    pub rows: usize,
    pub hubs: usize,
    /// The share of the grid's points that hold a site.
    pub filled: f64,
    /// How far sites stray from the grid, and the clearance, as shares of the spacing.
    pub jitter: f64,
    pub clearance: f64,
    /// How far outside the outer sites the border runs, as such a share.
    pub border: Option<f64>,
    pub obstacles: usize,
    pub turn: f64,
    pub on_earth: bool,
}

impl Farm {
    pub fn random(rng: &mut Rng) -> Self {
        Self {
            columns: 2 + rng.below(9),
            rows: 1 + rng.below(7),
            hubs: rng.pick(&[1, 1, 2, 3]),
            filled: rng.pick(&[1.0, 1.0, 0.7]),
            jitter: rng.pick(&[0.0, 0.0, 1e-5, 2e-3, 0.2]),
            clearance: rng.pick(&[0.0, 1.0 / SPACING, 1.0 / SPACING, 0.05, 0.2, 0.33]),
            border: rng.pick(&[None, None, Some(0.0), Some(0.001), Some(0.6)]),
            obstacles: rng.pick(&[0, 0, 2, 8]),
            turn: rng.pick(&[0.0, 0.0, 0.4]),
            on_earth: rng.chance(0.3),
        }
    }

    fn position(&self, x: f64, y: f64) -> Position {
        let (sine, cosine) = libm::sincos(self.turn);
        let [x, y] = [x * cosine - y * sine, x * sine + y * cosine].map(|it| it * SPACING);
        match self.on_earth {
            true => Plane::around([Position::Earth { lat: 54.0, lon: 179.98 }]).position([x, y]),
            false => Position::Plane { x: x + 400_000.0, y: y + 6_000_000.0 },
        }
    }

    fn rectangle(&self, [left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> Polygon {
        let corners = [(left, bottom), (right, bottom), (right, top), (left, top)];
        Polygon::new("zone", corners.map(|(x, y)| self.position(x, y)).to_vec(), Vec::new())
    }

    pub fn instance(&self, rng: &mut Rng) -> Instance {
        let high = [self.columns - 1, self.rows.max(2) - 1].map(|it| it as f64);
        let mut cells: Vec<[usize; 2]> = (0..self.columns * self.rows)
            .map(|it| [it % self.columns, it / self.columns])
            .collect();
        let mut places = Vec::new();
        while !cells.is_empty() {
            let cell = cells.swap_remove(rng.below(cells.len()));
            let stray = |axis: usize, rng: &mut Rng| {
                let exact = cell[axis] as f64 + self.jitter * (2.0 * rng.uniform() - 1.0);
                if self.border.is_some() { exact.clamp(0.0, high[axis]) } else { exact }
            };
            let (id, at) = (format!("{cell:?}"), self.position(stray(0, rng), stray(1, rng)));
            if places.len() < self.hubs && !cells.is_empty() {
                places.push(Place::hub(id).at(at));
            } else if cells.is_empty() || rng.chance(self.filled) {
                places.push(Place::site(id, 1.0).at(at));
            }
        }
        let instance = Instance::new(places, Distance::Straight).unwrap();
        let inside = self.border.map(|it| self.rectangle([-it; 2], high.map(|high| high + it)));
        let obstacle = |_| {
            let low = high.map(|high| rng.below(high as usize) as f64 + 0.25);
            let size = [rng.pick(&[0.1, 0.5, 1.5]), rng.pick(&[0.1, 0.25, 0.5])];
            self.rectangle(low, [(low[0] + size[0]).min(high[0] - 0.25), low[1] + size[1]])
        };
        let area =
            Area::new(inside.into_iter().collect(), (0..self.obstacles).map(obstacle).collect());
        if area == Area::default() { instance } else { instance.within(area).unwrap() }
    }

    pub fn rules(&self, topology: Topology) -> Rules {
        Rules {
            topology,
            capacity: Some(8.0),
            homing: if topology.through_hub() { Homing::Any } else { Homing::Single },
            no_crossings: true,
            clearance: Some(self.clearance * SPACING),
            ..Rules::default()
        }
    }
}

/// Groups of sites that lie near each other, each at a hub near it.
pub fn clustered(problem: &Problem, rng: &mut Rng) -> Draft {
    let points = &problem.ground().unwrap().points;
    let gap = |a: Node, b: Node| crate::geometry::gap(points[a], points[b]).to_bits();
    let mut left: Vec<Node> = problem.sites().collect();
    left.sort_by_cached_key(|&site| problem.nearest_hub(site).1);
    let mut draft = Draft::default();
    while let Some(seed) = left.pop() {
        let mut sites = vec![seed];
        for _ in 1..rng.pick(&[1, 2, 3, 5, 8]) {
            let last = sites[sites.len() - 1];
            let nearest = (0..left.len()).min_by_key(|&at| gap(last, left[at]));
            sites.extend(nearest.map(|at| left.remove(at)));
        }
        let [first, last] = [seed, sites[sites.len() - 1]].map(|it| problem.nearest_hub(it).0);
        draft.groups.push(match problem.topology {
            Topology::Tree => tree_group(problem, first, sites),
            Topology::HubRing => DraftGroup::chain(problem, Ends { first, last }, sites),
            _ => DraftGroup::ring(problem, first, sites),
        });
    }
    draft
}
