//! The ground made ready for links that must stay off the places.

use super::drawing::Drawing;
use super::lanes::Lanes;
use super::margins::Margins;
use super::rip_up::{Request, RipUp};
use super::search::Scene;
use super::sketch::Sketch;
use super::triangulation::Triangulation;
use crate::Error;
use crate::budget::Budget;
use crate::geometry::vector::{length, pieces};

use crate::geometry::{Point, Segment, SegmentIndex, gap};
use crate::model::ground::Ground;
use crate::model::{Node, Problem};

pub(super) struct Workspace<'a> {
    ground: &'a Ground,
    /// By node, as segments of no length.
    places: SegmentIndex,
    triangulation: Triangulation,
    pub margins: Margins,
    no_wires: Lanes,
}

impl<'a> Workspace<'a> {
    pub fn new(problem: &Problem, ground: &'a Ground, clearance: f64) -> Result<Self, Error> {
        let triangulation = triangulate(ground, &[], clearance)?;
        let groups = problem.sites().len() as f64 / problem.max_group_sites().max(1) as f64;
        let spokes_each = problem.topology.spokes() as f64;
        let spokes = (spokes_each * groups / problem.hubs().len() as f64).max(1.0);
        let workspace = Self {
            ground,
            places: SegmentIndex::new(ground.points.iter().map(|&point| [point; 2]).collect()),
            margins: Margins::new(&triangulation, ground.plane, clearance, spokes),
            no_wires: Lanes::new(&triangulation),
            triangulation,
        };
        workspace.check_spacing(problem, clearance).map(|()| workspace)
    }

    /// A link that ends at a place passes within the clearance of any other that near.
    fn check_spacing(&self, problem: &Problem, clearance: f64) -> Result<(), Error> {
        let points = &self.ground.points;
        let (mut nearest, mut pair) = (self.margins.least, None);
        for (a, &point) in points.iter().enumerate().filter(|_| points.len() > 2) {
            self.places.any_near([point; 2], nearest, |b| {
                let apart = gap(point, points[b]);
                if apart > 0.0 && apart < nearest {
                    (nearest, pair) = (apart, Some((a, b)));
                }
                false
            });
        }
        let Some((a, b)) = pair else { return Ok(()) };
        let apart = self.ground.length(&[points[a], points[b]]);
        Err(Error::Input(format!(
            "`{}` and `{}` are {} apart, so no link can reach one and keep the clearance of \
             {clearance} from the other; give a --clearance well below that, or put both at one point",
            problem.id(a),
            problem.id(b),
            format!("{apart:.2e}").parse().unwrap_or(apart)
        )))
    }

    fn empty(&self) -> Scene<'_> {
        Scene { triangulation: &self.triangulation, margins: &self.margins, lanes: &self.no_wires }
    }

    fn drawing(&self) -> Drawing<'_> {
        Drawing { ground: self.ground, places: &self.places }
    }

    /// Whether `path` stays in the area and keeps the clearance.
    pub fn allows(&self, path: &[Point]) -> bool {
        self.drawing().stray(self.empty(), path).is_none()
    }

    /// The path of one link, from the lesser node to the greater.
    pub fn alone(&self, ends: [Node; 2]) -> Option<Vec<Point>> {
        self.drawing().alone(self.empty(), ends)
    }

    /// Fills in the `paths` of `order`, so that they cross neither each other nor the rest, which
    /// are built. Returns the links that fail.
    pub fn together(
        &self,
        requests: &[Request],
        order: &[usize],
        paths: &mut [Vec<Point>],
        budget: &Budget,
    ) -> Vec<usize> {
        let walls: Vec<Segment> = paths.iter().flat_map(|path| pieces(path)).collect();
        let walled =
            (!walls.is_empty()).then(|| triangulate(self.ground, &walls, self.margins.least));
        let Ok(walled) = walled.transpose() else { return order.to_vec() };
        let walled = walled.map(|triangulation| (Lanes::new(&triangulation), triangulation));
        let empty = match &walled {
            Some((lanes, triangulation)) => Scene { triangulation, lanes, margins: &self.margins },
            None => self.empty(),
        };
        let attempt = |empty: Scene, paths: &mut [Vec<Point>]| {
            let sketch = Sketch::new(empty, requests.len());
            let mut routing = RipUp { sketch, requests: requests.to_vec(), empty };
            let failed = self.drawing().together(&mut routing, order, paths, budget);
            let mut wires = routing.sketch.wires.iter().flatten();
            (failed, wires.any(|wire| routing.sketch.scene().is_crowded(wire)))
        };
        let (failed, is_crowded) = attempt(empty, paths);
        // Narrower lanes let more links through a gap, and new ones between those that are built.
        let is_worth_it = match failed.is_empty() {
            true => is_crowded && !budget.spent(),
            false => is_crowded || walled.is_some(),
        };
        let Some(margins) = &self.margins.narrowed().filter(|_| is_worth_it) else { return failed };
        let mut others = paths.to_vec();
        let cost = |paths: &[Vec<Point>]| -> f64 {
            paths.iter().zip(requests).map(|(path, request)| request.rate * length(path)).sum()
        };
        let succeeds = attempt(Scene { margins, ..empty }, &mut others).0.is_empty();
        if succeeds && (!failed.is_empty() || cost(&others) < cost(paths)) {
            paths.swap_with_slice(&mut others);
            return Vec::new();
        }
        failed
    }
}

fn triangulate(ground: &Ground, built: &[Segment], clearance: f64) -> Result<Triangulation, Error> {
    let borders = ground.space.borders().segments();
    let mut triangulation = Triangulation::new(&ground.points, borders, built, clearance)?;
    triangulation.shut_sides(|node, point| ground.opens_towards(node, point));
    Ok(triangulation)
}
