//! Lays drafts on one piece of open ground.

use super::built::BuiltLinks;
use super::drawing::Drawing;
use super::faults::{crossings, trespass};
use super::lanes::Lanes;
use super::layout::{LaidLink, Layout, Unlaid};
use super::margins::Margins;
use super::rip_up::{Request, RipUp};
use super::search::Scene;
use super::sketch::Sketch;
use super::triangulation::Triangulation;
use super::vector::{distance, pieces};
use crate::budget::Budget;
use crate::error::list_some;
use crate::geometry::{Point, Segment, SegmentIndex};
use crate::model::ground::Ground;
use crate::model::{Draft, Node, Problem};
use crate::{Design, Error};

/// A free cable still counts this much, so that it takes no needless detour.
const MIN_RATE: f64 = 1e-3;

/// Finds paths that stay in the area, keep the clearance and, under that rule, cross nothing.
pub(crate) struct LinkRouter<'a> {
    problem: &'a Problem<'a>,
    ground: &'a Ground,
    /// By node, as segments of no length.
    places: SegmentIndex,
    triangulation: Triangulation,
    margins: Margins,
    no_wires: Lanes,
    built: BuiltLinks,
}

impl<'a> LinkRouter<'a> {
    /// The links of an `earlier` design keep their paths where they can.
    ///
    /// # Errors
    ///
    /// [`Error::Impossible`] if two places lie within the clearance of each other.
    pub fn new(problem: &'a Problem<'a>, earlier: Option<&Design>) -> Result<Self, Error> {
        let ground = (problem.ground())
            .ok_or_else(|| Error::Internal("links have paths on open ground only".into()))?;
        let clearance = problem.clearance().unwrap_or(0.0);
        let triangulation = triangulate(problem, ground, &[])?;
        let mut router = Self {
            problem,
            ground,
            places: SegmentIndex::new(ground.points.iter().map(|&point| [point; 2]).collect()),
            margins: Margins::new(&triangulation, ground.plane, clearance),
            no_wires: Lanes::new(&triangulation),
            triangulation,
            built: BuiltLinks::default(),
        };
        router.check_spacing(clearance)?;
        if let Some(earlier) = earlier {
            let is_valid = |path: &[Point]| match router.keeps_clear() {
                true => router.drawing().stray(router.empty(), path).is_none(),
                false => trespass(ground, path).is_none(),
            };
            router.built = BuiltLinks::new(problem, ground, earlier, &router.margins, is_valid);
            if problem.rules.no_crossings {
                router.built.find_crossings(&router.margins);
            }
        }
        Ok(router)
    }

    /// A link that ends at a place passes within the clearance of any other that near.
    fn check_spacing(&self, clearance: f64) -> Result<(), Error> {
        let (points, least) = (&self.ground.points, self.margins.least);
        let mut pairs = Vec::new();
        for (a, &point) in points.iter().enumerate().filter(|_| points.len() > 2 && least > 0.0) {
            let mut nearest = (least, a);
            self.places.any_near([point; 2], least, |b| {
                let gap = distance(point, points[b]);
                nearest = if b > a && gap > 0.0 && gap < nearest.0 { (gap, b) } else { nearest };
                false
            });
            if nearest.1 != a {
                pairs.push((self.ground.length(&[point, points[nearest.1]]), a, nearest.1));
            }
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let Some(&(gap, ..)) = pairs.first() else { return Ok(()) };
        let id = |node| self.problem.id(node);
        let names =
            list_some(pairs.iter().map(|&(_, a, b)| format!("`{}` and `{}`", id(a), id(b))));
        Err(Error::Impossible(format!(
            "some places lie within the clearance of {clearance} of each other ({names}), so no \
             link can reach one and stay clear of the other; the nearest are {} apart, so give a \
             --clearance well below that, or put each pair at one point",
            format!("{gap:.2e}").parse().unwrap_or(gap)
        )))
    }

    /// Whether links must stay off the places where they do not end.
    fn keeps_clear(&self) -> bool {
        self.problem.rules.no_crossings || self.margins.least > 0.0
    }

    fn empty(&self) -> Scene<'_> {
        Scene { triangulation: &self.triangulation, margins: &self.margins, lanes: &self.no_wires }
    }

    fn drawing(&self) -> Drawing<'_> {
        Drawing { ground: self.ground, places: &self.places }
    }

    /// The path from `a` to `b` if there were no other links.
    pub fn alone(&self, a: Node, b: Node) -> Option<Vec<Point>> {
        if self.problem.instance.metric().lacks_link(a, b) {
            return None;
        } else if !self.keeps_clear() {
            return Some(self.ground.path(a, b));
        }
        let mut path = self.drawing().alone(self.empty(), [a, b])?;
        if a > b {
            path.reverse();
        }
        Some(path)
    }

    /// A sketch without links, built or not.
    pub fn sketch(&self) -> Sketch<'_> {
        Sketch::new(self.problem, &self.triangulation, &self.margins, 0)
    }

    /// A path for each link of `draft`. When `budget` is spent, detours are no longer improved.
    pub fn lay(&self, draft: &Draft, budget: &Budget) -> Result<Layout, Unlaid> {
        let links = draft.groups.iter().flat_map(|group| &group.links);
        let links: Vec<[Node; 2]> = links.map(|&(a, b)| [a.min(b), a.max(b)]).collect();
        let mut built = self.built.matching(&links);
        let (mut paths, mut failed) = self.lay_beside(draft, &links, &built, budget);
        // Built links move only if they must: first those in the way, then all.
        for moves_all in [false, true] {
            if failed.is_empty() || built.iter().all(Option::is_none) {
                break;
            } else if moves_all {
                built.fill(None);
            } else {
                self.release(&links, &failed, &mut built);
            }
            (paths, failed) = self.lay_beside(draft, &links, &built, budget);
        }
        let positions = (draft.groups.iter().enumerate())
            .flat_map(|(index, group)| (0..group.links.len()).map(move |link| (index, link)));
        if !failed.is_empty() {
            let positions: Vec<_> = positions.collect();
            failed.sort_unstable();
            return Err(Unlaid { links: failed.into_iter().map(|link| positions[link]).collect() });
        }
        let mut groups = vec![Vec::new(); draft.groups.len()];
        for (index, (group, link)) in positions.enumerate() {
            let ends = draft.groups[group].links[link];
            groups[group].push(self.laid(ends, &paths[index], built[index]));
        }
        Ok(Layout { groups })
    }

    /// The paths of `links`, of which the `built` stay, and the links that have none.
    fn lay_beside(
        &self,
        draft: &Draft,
        links: &[[Node; 2]],
        built: &[Option<usize>],
        budget: &Budget,
    ) -> (Vec<Vec<Point>>, Vec<usize>) {
        let problem = self.problem;
        let mut paths = self.built_paths(built);
        let mut order: Vec<usize> = (0..links.len()).filter(|&it| built[it].is_none()).collect();
        if !problem.rules.no_crossings || order.is_empty() {
            order.retain(|&link| {
                paths[link] = self.alone(links[link][0], links[link][1]).unwrap_or_default();
                paths[link].is_empty()
            });
            return (paths, order);
        }
        let walls: Vec<Segment> = paths.iter().flat_map(|path| pieces(path)).collect();
        let walled = match (!walls.is_empty()).then(|| triangulate(problem, self.ground, &walls)) {
            Some(Err(_)) => return (paths, order),
            walled => walled.and_then(Result::ok).map(|it| (Lanes::new(&it), it)),
        };
        let empty = walled.as_ref().map_or(self.empty(), |(lanes, triangulation)| Scene {
            triangulation,
            lanes,
            margins: &self.margins,
        });
        order.sort_by_cached_key(|&link| {
            let [a, b] = links[link];
            (
                problem.hubs().contains(&a),
                distance(self.ground.points[a], self.ground.points[b]).to_bits(),
            )
        });
        let request = |(&ends, rate)| Request { ends, rate, bans: Vec::new() };
        let routing = RipUp {
            sketch: Sketch::new(problem, empty.triangulation, &self.margins, links.len()),
            requests: links.iter().zip(rates(problem, draft)).map(request).collect(),
            empty,
        };
        let failed = self.drawing().together(routing, &order, &mut paths, budget);
        (paths, failed)
    }

    fn built_paths(&self, built: &[Option<usize>]) -> Vec<Vec<Point>> {
        let path = |link: usize| self.built.links[link].points.clone();
        built.iter().map(|link| link.map(path).unwrap_or_default()).collect()
    }

    /// Lets the built links move that lie across the ways that the `failed` would take alone.
    fn release(&self, links: &[[Node; 2]], failed: &[usize], built: &mut [Option<usize>]) {
        let mut paths = self.built_paths(built);
        for &link in failed {
            paths[link] = self.alone(links[link][0], links[link][1]).unwrap_or_default();
        }
        let found = crossings(&paths, &self.margins, |link| built[link].is_none());
        found.into_iter().flat_map(|crossing| crossing.paths).for_each(|link| built[link] = None);
    }

    /// `points` run from the lesser node to the greater.
    fn laid(&self, (from, to): (Node, Node), points: &[Point], built: Option<usize>) -> LaidLink {
        let shortest = self.problem.length(from, to);
        if points.len() <= 2 {
            return LaidLink { path: None, length: shortest };
        }
        let mut path = built
            .and_then(|link| self.built.links[link].stated.clone())
            .unwrap_or_else(|| points.iter().map(|&point| self.ground.stated(point)).collect());
        if from > to {
            path.reverse();
        }
        // Bounds rest on the shortest paths, so rounding must not make one shorter still.
        let length = self.problem.scale_length(self.ground.length(points)).max(shortest);
        let is_shortest = built.is_none() && !self.keeps_clear();
        LaidLink { path: Some(path), length: if is_shortest { shortest } else { length } }
    }
}

fn triangulate(
    problem: &Problem,
    ground: &Ground,
    built: &[Segment],
) -> Result<Triangulation, Error> {
    let borders = ground.space.borders().segments();
    Triangulation::new(&ground.points, borders, built, problem.clearance().unwrap_or(0.0))
}

/// By link, the price of a unit of its length.
fn rates(problem: &Problem, draft: &Draft) -> Vec<f64> {
    let prices = &problem.prices;
    if !prices.vary_by_link() {
        return vec![1.0; draft.groups.iter().map(|group| group.links.len()).sum()];
    }
    let loads = draft.groups.iter().flat_map(|group| group.link_loads(problem));
    loads.map(|load| (prices.cable(load).0 + prices.new_link.0).max(MIN_RATE)).collect()
}
