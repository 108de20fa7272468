//! A design as flat geometry, which the SVG and the HTML map both draw.

mod atlas;
mod colours;
mod lanes;
mod layout;
mod outlines;
pub(super) mod projection;
mod works;

use ringspan::{Distance, Exposure, Link};

use super::plan::Plan;
use crate::summary::exposed::Cause;
pub(super) use atlas::Atlas;
pub(super) use colours::PALETTE;
pub(super) use lanes::Vertex;
use layout::Graph;
pub(super) use outlines::Outline;
use projection::Projection;
use works::Works;

/// x to the right, and y down.
pub(super) type Point = [f64; 2];

/// A point without a position is put this share of the map beside its neighbours.
const NUDGE: f64 = 0.015;
/// Along ducts, routes wind and run in bundles, so all is drawn this much finer.
const DUCT_SPACING: f64 = 0.55;
/// Where all places coincide, the map shows about 400 m of the Earth.
const LEAST_EARTH: f64 = 1e-5;

/// What lies under the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ground {
    /// The Earth in Web Mercator.
    Mercator,
    /// The Earth about a pole.
    Polar,
    /// The input's own plane, and whether its unit is that of the lengths.
    Plane { to_scale: bool },
    /// A computed layout in which distances follow the costs roughly.
    Costs,
    /// A computed layout that shows only what is linked to what.
    Diagram,
}

pub(super) struct Scene<'a> {
    pub plan: &'a Plan<'a>,
    pub atlas: Atlas<'a>,
    pub ground: Ground,
    /// Those of the atlas. The design reaches from 0 to [`extent`](Self::extent).
    pub points: Vec<Point>,
    /// The larger part is 1, unless all places coincide.
    pub extent: Point,
    /// On the ground, a point lies at `origin + size × point`.
    pub origin: Point,
    pub size: f64,
    /// The line of each of [`Plan::cables`].
    pub lines: Vec<Vec<Vertex>>,
    /// The ducts of each of [`Plan::cables`].
    pub ducts: Vec<Vec<usize>>,
    /// An index into [`PALETTE`] for each group.
    pub colours: Vec<usize>,
    /// The usual distance between linked sites, which decides how large they can be drawn.
    pub spacing: f64,
    pub works: Works<'a>,
}

impl<'a> Scene<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        Self::build(plan, true)
    }

    /// Without [`lines`](Self::lines), which take much memory and which no table shows.
    pub fn for_tables(plan: &'a Plan<'a>) -> Self {
        Self::build(plan, false)
    }

    fn build(plan: &'a Plan<'a>, has_lines: bool) -> Self {
        let atlas = Atlas::of_plan(plan);
        let is_laid = |link: &Link| link.route.is_some() || link.path.is_some();
        let courses: Vec<Vec<usize>> = (plan.cables.iter())
            .map(|it| if is_laid(it.link) { atlas.course(it.link) } else { it.ends.into() })
            .collect();
        let (ground, mut points) = if atlas.is_known() {
            projected(plan, &atlas, &courses)
        } else {
            computed(plan, &atlas)
        };

        let shown = (0..plan.places.len()).chain(courses.iter().flatten().copied());
        let frame = bounds(shown.map(|point| points[point]));
        let [origin, end] = outlines::widened(frame, &atlas.outlines, &points);
        let least =
            if matches!(ground, Ground::Mercator | Ground::Polar) { LEAST_EARTH } else { 1.0 };
        let size = (end[0] - origin[0]).max(end[1] - origin[1]);
        let size = if size.is_normal() { size } else { least };
        let within = |point: Point| [0, 1].map(|axis| (point[axis] - origin[axis]) / size);
        points.iter_mut().for_each(|point| *point = within(*point));

        let ducts: Vec<_> = plan.cables.iter().map(|cable| plan.ducts_of(cable)).collect();
        let works = Works::new(plan, &atlas);
        let lines =
            if has_lines { lanes::in_lanes(&courses, &points, works.widest()) } else { Vec::new() };
        drop(courses);
        let colours = colours::colours(plan, &points, &ducts);
        let (extent, spacing) = (within(end), spacing(plan, &points));
        Self {
            plan,
            atlas,
            ground,
            points,
            extent,
            origin,
            size,
            lines,
            ducts,
            colours,
            spacing,
            works,
        }
    }

    pub fn colour(&self, group: usize) -> &'static str {
        PALETTE[self.colours[group]]
    }

    /// Each drop, as its place and the point of its junction.
    pub fn drops(&self) -> impl Iterator<Item = [usize; 2]> {
        let dropped = self.atlas.joints().filter(|joint| self.plan.places[joint.0].drop.is_some());
        dropped.map(<[usize; 2]>::from)
    }

    /// The runs of ducts that sites depend on.
    pub fn bridges(&self) -> impl Iterator<Item = Vec<usize>> {
        self.plan.design.exposed.iter().flat_map(|stretch| self.atlas.runs(stretch))
    }

    /// The stretches that a dig or a shared risk cuts, each with the point to mark it at.
    pub fn marks(&self) -> impl Iterator<Item = (&'a Exposure, usize)> {
        let stretches = self.plan.exposed(|cause| cause != Cause::Bridge).into_iter();
        stretches.filter_map(|stretch| Some((stretch, self.atlas.centre(stretch)?)))
    }

    /// The two points of each of [`Plan::existing_ducts`].
    pub fn existing_ducts(&self) -> Vec<Vec<usize>> {
        let mut wanted = self.plan.existing_ducts().into_iter().peekable();
        let ducts = self.atlas.ducts().enumerate();
        ducts.filter_map(|(duct, ends)| wanted.next_if_eq(&duct).map(|_| ends.into())).collect()
    }

    /// The removed links that can still be drawn.
    pub fn removed(&self) -> impl Iterator<Item = Vec<usize>> {
        self.plan.removed().iter().map(|link| self.atlas.course(link)).filter(|it| it.len() > 1)
    }

    /// The points round a ring, whose inside is tinted. Along ducts there are none: rings overlap
    /// so much there that their tints would turn to mud. Nor are there beside trenches, and a
    /// chain has no inside.
    pub fn tinted(&self, group: usize) -> Vec<usize> {
        let mut outline = Vec::new();
        let is_chain = self.plan.design.groups[group].second_hub.is_some();
        if is_chain || self.plan.instance.network().is_some() || !self.works.bands.is_empty() {
            return outline;
        }
        for &(cable, first) in self.plan.groups[group].opening.iter().flat_map(|it| &it.ring) {
            let start = outline.len();
            outline.extend(self.lines[cable].iter().map(|vertex| vertex.point));
            if self.plan.cables[cable].ends[0] != first {
                outline[start..].reverse();
            }
            outline.pop();
        }
        outline
    }
}

fn projected(plan: &Plan, atlas: &Atlas, courses: &[Vec<usize>]) -> (Ground, Vec<Point>) {
    let (ground, known): (_, Vec<Option<Point>>) = if atlas.is_on_earth() {
        let degrees: Vec<_> = (0..atlas.positions.len()).map(|it| atlas.lon_lat(it)).collect();
        let steps = courses.iter().flat_map(|it| it.windows(2)).map(|step| [step[0], step[1]]);
        let rings = atlas.outlines.iter().flat_map(|outline| &outline.rings);
        let sides = rings.flat_map(|ring| ring.windows(2)).map(|side| [side[0], side[1]]);
        let projection = Projection::fitting(&degrees, steps.chain(atlas.ducts()).chain(sides));
        let is_polar = matches!(projection, Projection::Polar { .. });
        let flat = degrees.iter().map(|point| Some(projection.project((*point)?))).collect();
        (if is_polar { Ground::Polar } else { Ground::Mercator }, flat)
    } else {
        let to_scale = matches!(
            plan.instance.distance(),
            Distance::Straight | Distance::Rounded | Distance::RoundedUp
        );
        let flipped = |position: ringspan::Position| {
            let [x, y] = position.east_north();
            [x, -y]
        };
        (Ground::Plane { to_scale }, atlas.positions.iter().map(|it| it.map(flipped)).collect())
    };
    if let Some(points) = known.iter().copied().collect() {
        return (ground, points);
    }
    let [low, high] = bounds(known.iter().flatten().copied());
    let mut points = graph(plan, atlas, |_| 1.0).completed(&known, NUDGE * distance(low, high));
    for (place, junction) in atlas.joints().filter(|joint| known[joint.0].is_none()) {
        points[place] = points[junction];
    }
    (ground, points)
}

fn computed(plan: &Plan, atlas: &Atlas) -> (Ground, Vec<Point>) {
    let by_cost = graph(plan, atlas, |cost| cost);
    if plan.instance.network().is_some() {
        let mut points = by_cost.drawn();
        atlas.joints().for_each(|(place, junction)| points[place] = points[junction]);
        return (Ground::Costs, points);
    }
    match by_cost.drawn_by(|a, b| plan.instance.cost(a, b)) {
        Some(points) => (Ground::Costs, points),
        None => (Ground::Diagram, graph(plan, atlas, |_| 1.0).drawn()),
    }
}

/// The ducts with the places on them, or else the design's links.
fn graph(plan: &Plan, atlas: &Atlas, length: fn(f64) -> f64) -> Graph {
    let size = atlas.positions.len();
    let Some(network) = plan.instance.network() else {
        let cost = |[from, to]: [usize; 2]| length(plan.instance.cost(from, to));
        return Graph::new(size, plan.cables.iter().map(|cable| (cable.ends, cost(cable.ends))));
    };
    let ducts = atlas.ducts().zip(network.ducts().iter().map(|duct| length(duct.length)));
    Graph::new(size, ducts.chain(atlas.joints().map(|joint| (joint.into(), 0.0))))
}

/// The median length of the links between sites, or what sites spread evenly would have.
fn spacing(plan: &Plan, points: &[Point]) -> f64 {
    let inner = plan.cables.iter().filter(|cable| !cable.is_spoke);
    let lengths = inner.map(|cable| distance(points[cable.ends[0]], points[cable.ends[1]]));
    let mut lengths: Vec<f64> = lengths.filter(|&length| length > 0.0).collect();
    let even = 1.0 / (plan.places.len() as f64).sqrt();
    if lengths.is_empty() {
        return even;
    }
    let middle = lengths.len() / 2;
    // Sites in tight clusters would otherwise be specks on an empty page.
    let usual = (*lengths.select_nth_unstable_by(middle, f64::total_cmp).1 * even).sqrt();
    if plan.instance.network().is_some() { DUCT_SPACING * usual } else { usual }
}

/// The least and the greatest corner.
pub(super) fn bounds(points: impl Iterator<Item = Point>) -> [Point; 2] {
    points.fold([[f64::MAX; 2], [f64::MIN; 2]], |[low, high], [x, y]| {
        [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
    })
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

/// A point within ±1 that looks random and depends only on `index`.
pub(super) fn scatter(index: usize) -> Point {
    let mut bits = index as u64 + 1;
    for _ in 0..3 {
        bits = bits.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        bits ^= bits >> 29;
    }
    [(bits >> 32) as i32, bits as i32].map(|part| f64::from(part) / f64::from(i32::MAX))
}
