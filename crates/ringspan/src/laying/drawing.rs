//! Draws the wires of a sketch, and sends each that does not fit another way.

use rustc_hash::FxHashMap;

use super::discs::Corridor;
use super::faults::{crossings, crowded_place, trespass};
use super::lanes::{Side, Wire};
use super::rip_up::RipUp;
use super::rubber_band;
use super::search::{Ban, Scene};
use super::triangulation::Vertex;
use crate::budget::Budget;
use crate::geometry::vector::{left_of, minus, moved};
use crate::geometry::{Point, SegmentIndex, gap};
use crate::model::Node;
use crate::model::ground::Ground;

/// How often a link may be sent another way.
const MAX_ROUNDS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Drawing<'a> {
    pub ground: &'a Ground,
    pub places: &'a SegmentIndex,
}

impl Drawing<'_> {
    /// The path of one link, from the lesser node to the greater, where `empty` holds no wires.
    pub fn alone(self, empty: Scene, ends: [Node; 2]) -> Option<Vec<Point>> {
        let mut bans = Vec::new();
        for _ in 0..MAX_ROUNDS {
            let wire = empty.between(ends, &bans, f64::INFINITY)?;
            match self.draw(empty, &wire, None) {
                Ok(path) => return Some(path),
                Err(at) => bans.push(ban(empty, &wire, at)),
            }
        }
        None
    }

    /// Lays `order`, and fills in their `paths`; the others are built. Returns those that fail.
    pub fn together(
        self,
        routing: &mut RipUp,
        order: &[usize],
        paths: &mut [Vec<Point>],
        budget: &Budget,
    ) -> Vec<usize> {
        order.iter().for_each(|&link| routing.route(link));
        let mut ranks = vec![None; paths.len()];
        order.iter().enumerate().for_each(|(rank, &link)| ranks[link] = Some(rank));
        for round in 1.. {
            routing.repair(order, budget);
            let missing = order.iter().copied().filter(|&it| routing.sketch.wires[it].is_none());
            let missing: Vec<usize> = missing.collect();
            if !missing.is_empty() {
                return missing;
            } else if round == 1 {
                routing.shorten(order, budget);
            }
            let faults = self.draw_all(routing, &ranks, paths);
            let faulty: Vec<usize> =
                order.iter().copied().filter(|&it| faults[it].is_some()).collect();
            if faulty.is_empty() || round == MAX_ROUNDS || budget.interrupted() && round > 2 {
                return faulty;
            }
            for &link in &faulty {
                if let Some((wire, at)) = routing.sketch.take(link).zip(faults[link]) {
                    routing.requests[link].bans.push(ban(routing.empty, &wire, at));
                }
            }
            faulty.iter().for_each(|&link| routing.route(link));
        }
        Vec::new()
    }

    /// By link, a point where it breaks a rule. Of two that cross, the later is at fault.
    fn draw_all(
        self,
        routing: &RipUp,
        ranks: &[Option<usize>],
        paths: &mut [Vec<Point>],
    ) -> Vec<Option<Point>> {
        let (scene, wires) = (routing.sketch.scene(), &routing.sketch.wires);
        let mut faults = vec![None; paths.len()];
        for (link, wire) in wires.iter().enumerate() {
            if let Some(wire) = wire {
                let path = self.draw(scene, wire, Some(link));
                faults[link] = path.as_ref().err().copied();
                paths[link] = path.unwrap_or_default();
            }
        }
        self.part_twins(routing, paths);
        // Straight links on the edges of a triangulation cannot cross each other.
        let is_suspect = |link: usize| {
            wires[link].as_ref().is_some_and(|wire| wire.along.is_none() || paths[link].len() > 2)
        };
        for crossing in crossings(paths, scene.margins, is_suspect) {
            let later = crossing.paths.into_iter().max_by_key(|&it| (is_suspect(it), ranks[it]));
            later.into_iter().for_each(|link| faults[link] = Some(crossing.at));
        }
        faults
    }

    /// Bends apart the straight links between the same two points.
    fn part_twins(self, routing: &RipUp, paths: &mut [Vec<Point>]) {
        let Scene { triangulation, margins, .. } = routing.empty;
        let mut straight = Vec::new();
        for (link, request) in routing.requests.iter().enumerate() {
            let [a, b] = request.ends.map(|node| triangulation.vertex_of[node]);
            if paths[link].len() == 2 && a != b {
                straight.push((link, [a.min(b), a.max(b)]));
            }
        }
        // One that is built comes first, and stays.
        straight.sort_by_key(|&(link, _)| routing.sketch.wires[link].is_some());
        let mut seen: FxHashMap<[Vertex; 2], u32> = FxHashMap::default();
        for (link, ends) in straight {
            let earlier = *seen.entry(ends).and_modify(|count| *count += 1).or_default();
            if earlier == 0 {
                continue;
            }
            let [a, b] = ends.map(|vertex| triangulation.points[vertex]);
            let (step, length) = (minus(b, a), gap(a, b));
            let offset = (0.5 * margins.lane / length).min(0.1) / f64::from(earlier);
            let bent = [offset, -offset].map(|offset| {
                vec![
                    paths[link][0],
                    moved(moved(a, step, 0.5), left_of(step), offset),
                    paths[link][1],
                ]
            });
            let fits = |path: &Vec<Point>| self.stray(routing.empty, path).is_none();
            // One that stays straight is reported as a crossing.
            let doubled = vec![paths[link][0], paths[link][1], paths[link][1]];
            paths[link] = bent.into_iter().find(fits).unwrap_or(doubled);
        }
    }

    /// The path from the lesser node to the greater, or a point where it does not fit.
    fn draw(self, scene: Scene, wire: &Wire, id: Option<usize>) -> Result<Vec<Point>, Point> {
        let mut path = rubber_band::draw(&Corridor::new(scene, wire, id), wire, scene.margins)?;
        path.reverse();
        self.stray(scene, &path).map_or(Ok(path), Err)
    }

    /// Where `path` leaves the area or breaks the clearance, if it does.
    pub fn stray(self, scene: Scene, path: &[Point]) -> Option<Point> {
        crowded_place(self.places, scene.margins, path).or_else(|| trespass(self.ground, path))
    }
}

/// What keeps `wire` from being found again: passing the vertex nearest to its fault on that side.
fn ban(scene: Scene, wire: &Wire, at: Point) -> Ban {
    let Scene { triangulation, margins, .. } = scene;
    let passed = wire
        .portals
        .iter()
        .flat_map(|portal| Side::BOTH.map(|side| (portal.vertex(triangulation, side), side)));
    let apart = |vertex: Vertex| {
        gap(triangulation.points[vertex], at) - 2.0 * margins.radius(triangulation.kinds[vertex], 0)
    };
    let nearest = passed.min_by(|a, b| apart(a.0).total_cmp(&apart(b.0)));
    nearest.map_or(Ban::Along, |(vertex, side)| Ban::Passing(vertex, side))
}
