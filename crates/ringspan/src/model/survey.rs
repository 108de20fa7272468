//! Checks an area against its places, and mends what surveys and rounding leave amiss.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::area::{Area, Polygon};
use super::ground::Ground;
use super::place::{Place, Position};
use super::plane::{Plane, Stretched};
use crate::Error;
use crate::error::list_some;
use crate::geometry::polygons::{self, Fault, Ring};
use crate::geometry::{Bounds, FreeSpace, PathLengths, Point, Segment, gap, nearest_on};

/// The most corners of all polygons together.
const MAX_CORNERS: usize = 500_000;
/// On the Earth, how far from the middle of the places anything may lie, in metres.
const MAX_RADIUS: f64 = 500_000.0;
/// Borders this near to each other touch: as a share of the extent,
const SEAM: f64 = 2e-6;
/// and on the Earth in metres, which is what six decimals of a degree may be off by.
const SEAM_ON_EARTH: f64 = 0.15;
/// A place this far off the free ground is taken in: as a share of the extent,
const HAIR: f64 = 5e-4;
/// and on the Earth never less or more than these metres.
const HAIR_ON_EARTH: [f64; 2] = [2.0, 20.0];
/// A place is taken in without a warning up to this share of the extent.
const ROUNDING: f64 = 1e-7;
/// Moving a border may round another past a place, which then needs a round of its own.
const MAX_ROUNDS: usize = 16;

/// An area that its places fit.
pub(super) struct Surveyed {
    pub area: Area,
    pub ground: Ground,
    pub warnings: Vec<String>,
}

struct Survey<'a> {
    places: &'a [Place],
    ground: Ground,
    rings: Vec<Ring>,
    /// Each polygon with its rings, of which the first is its outline.
    polygons: Vec<(&'a Polygon, Range<usize>)>,
    /// How many of them are areas; the others are obstacles.
    areas: usize,
    /// The diagonal that tolerances go by.
    extent: f64,
}

/// The first `hubs` of the `places` are the hubs. All have positions, and `area` has a polygon.
pub(super) fn survey(places: &[Place], hubs: usize, area: &Area) -> Result<Surveyed, Error> {
    let mut survey = Survey::new(places, area)?;
    survey.close_seams()?;
    let (space, warnings) = survey.take_in_places()?;
    let space = Arc::new(space);
    let radius = survey.points().map(|point| gap(point, [0.0; 2])).fold(0.0, f64::max);
    let surface = Box::new(Stretched { plane: survey.ground.plane, radius });
    let paths = PathLengths::new(Arc::clone(&space), surface, &survey.ground.points, hubs);
    check_reach(places, hubs, &paths)?;
    if paths.is_too_large() {
        return Err(Error::Input(format!(
            "{} places and {} corners see too many of each other to find the paths among them; \
             simplify the polygons, leave out the smallest, or plan the area in parts",
            places.len(),
            survey.rings.iter().map(|ring| ring.corners.len()).sum::<usize>()
        )));
    }
    let area = survey.adjusted_area();
    Ok(Surveyed { area, ground: Ground { space, paths: Some(paths), ..survey.ground }, warnings })
}

fn rings_of(polygon: &Polygon) -> impl Iterator<Item = &Vec<Position>> {
    [&polygon.outline].into_iter().chain(&polygon.holes)
}

impl<'a> Survey<'a> {
    fn new(places: &'a [Place], area: &'a Area) -> Result<Self, Error> {
        let all = || area.inside.iter().chain(&area.obstacles);
        let corners: usize = all().flat_map(rings_of).map(Vec::len).sum();
        if corners > MAX_CORNERS {
            return Err(Error::Input(format!(
                "the polygons have {corners} corners, and the limit is {MAX_CORNERS}; simplify \
                 them, or clip them to the surroundings of the sites"
            )));
        }
        let (ground, areas) = (Ground::open(places), area.inside.len());
        let mut survey =
            Self { places, ground, rings: Vec::new(), polygons: Vec::new(), areas, extent: 0.0 };
        if let Some(place) =
            places.iter().find(|it| it.position.is_some_and(|at| survey.is_far(at)))
        {
            return Err(Error::Input(format!(
                "`{}` lies over {} km from the middle of the places, which is too far for paths \
                 round polygons; plan the area in parts",
                place.id,
                MAX_RADIUS / 1000.0
            )));
        }
        all().try_for_each(|polygon| survey.add(polygon))?;
        // A polygon that stands for half the plane must not widen the tolerances.
        let of_places = Bounds::of(survey.ground.points.iter().copied()).diagonal();
        let of_all = Bounds::of(survey.points()).diagonal();
        survey.extent = if of_places > 0.0 { of_all.min(4.0 * of_places) } else { of_all };
        Ok(survey)
    }

    fn points(&self) -> impl Iterator<Item = Point> {
        self.rings.iter().flat_map(|ring| &ring.corners).chain(&self.ground.points).copied()
    }

    fn is_on_earth(&self) -> bool {
        self.ground.plane != Plane::Given
    }

    fn is_far(&self, position: Position) -> bool {
        let middle = || self.ground.plane.position([0.0; 2]);
        self.is_on_earth() && middle().distance_to(position).is_some_and(|it| it > MAX_RADIUS)
    }

    fn add(&mut self, polygon: &'a Polygon) -> Result<(), Error> {
        let (first, is_obstacle) = (self.rings.len(), self.polygons.len() >= self.areas);
        for positions in rings_of(polygon) {
            if let Some(fault) = positions.iter().find_map(|&corner| self.corner_fault(corner)) {
                return Err(Error::Input(format!("a corner of `{}` {fault}", polygon.name)));
            }
            let corners = positions.iter().map(|&corner| self.ground.project(corner)).collect();
            let is_hole = self.rings.len() > first;
            let ring = Ring::new(corners, is_obstacle, is_hole);
            self.rings.push(ring.map_err(|fault| self.refusal(polygon, is_hole, fault))?);
        }
        self.polygons.push((polygon, first..self.rings.len()));
        Ok(())
    }

    fn corner_fault(&self, corner: Position) -> Option<String> {
        if matches!(corner, Position::Earth { .. }) != self.is_on_earth() {
            let kinds = ["x and y", "latitude and longitude"];
            let places = usize::from(self.is_on_earth());
            return Some(format!(
                "has {}, and the places have {}; use one kind for all",
                kinds[1 - places],
                kinds[places]
            ));
        }
        corner.fault().or_else(|| {
            self.is_far(corner).then(|| {
                format!(
                    "lies at {}, over {} km from the middle of the places; check its coordinate \
                     system, or clip the polygons to the surroundings of the sites",
                    spelled(corner),
                    MAX_RADIUS / 1000.0
                )
            })
        })
    }

    fn refusal(&self, polygon: &Polygon, is_hole: bool, fault: Fault) -> Error {
        let name =
            format!("{}`{}`", if is_hole { "a hole of " } else { "the polygon " }, polygon.name);
        let at = |point| spelled(self.ground.position(point));
        Error::Input(match fault {
            Fault::NoArea => {
                format!("{name} encloses no ground; give it three corners that are not in line")
            }
            Fault::CrossesItself(point) => format!(
                "{name} crosses itself at {}; list its corners in their order round it",
                at(point)
            ),
            Fault::StrayHole(point) => format!(
                "{name} crosses itself at {}, where a hole leaves its outline or enters another \
                 hole; mend the hole, or give it as an obstacle of its own",
                at(point)
            ),
            Fault::TooManyCrossings => {
                format!("{name} crosses itself; list its corners in their order round it")
            }
        })
    }

    /// On the Earth an edge is the shortest way, but GIS files draw it straight in degrees. This is
    /// how far the two are apart, at a `share` of the way.
    fn bow(&self, edge: Segment, share: f64) -> f64 {
        if !self.is_on_earth() {
            return 0.0;
        }
        let [[lon, lat], [other_lon, other_lat]] = edge.map(|end| self.ground.stated(end));
        let east = (other_lon - lon + 540.0).rem_euclid(360.0) - 180.0;
        let halfway = Position::Earth { lat: 0.5 * (lat + other_lat), lon: lon + 0.5 * east };
        let halfway = self.ground.plane.point(halfway);
        4.0 * share * (1.0 - share) * gap(halfway, nearest_on(edge, halfway))
    }

    fn close_seams(&mut self) -> Result<(), Error> {
        let near = match self.is_on_earth() {
            true => SEAM_ON_EARTH.min(HAIR * self.extent),
            false => SEAM * self.extent,
        };
        let mut rings = std::mem::take(&mut self.rings);
        polygons::close_seams(&mut rings, near, &|edge, share| near + 1.1 * self.bow(edge, share));
        self.rings = rings;
        self.polygons.iter().try_for_each(|(polygon, rings)| {
            polygons::check_holes(&self.rings[rings.clone()])
                .map_err(|fault| self.refusal(polygon, false, fault))
        })
    }

    fn free_space(&self) -> Result<FreeSpace, Error> {
        polygons::free_space(&self.rings, &self.ground.points).map_err(|_| {
            Error::Input(
                "the polygons cross each other too often; merge those that overlap, as a GIS \
                 does with Dissolve"
                    .into(),
            )
        })
    }

    /// The free space once it holds every place, and a warning if borders had to move.
    fn take_in_places(&mut self) -> Result<(FreeSpace, Vec<String>), Error> {
        let mut hair = HAIR * self.extent;
        if self.is_on_earth() {
            hair = hair.clamp(HAIR_ON_EARTH[0], HAIR_ON_EARTH[1]);
        }
        let (mut moved, mut round) = (Vec::new(), 0);
        loop {
            let (space, mut strays, mut refused) = (self.free_space()?, Vec::new(), Vec::new());
            for (place, &at) in self.ground.points.iter().enumerate() {
                if space.is_free(at) {
                    continue;
                }
                let (free, border) = polygons::nearest_border(&space, at).ok_or_else(|| {
                    Error::Input("the obstacles cover the whole area; check their roles".into())
                })?;
                let apart = gap(at, free);
                if apart > hair + self.bow(border, 0.5) || round == MAX_ROUNDS {
                    refused.push((place, apart));
                } else if apart > ROUNDING * self.extent && round == 0 {
                    moved.push((place, apart));
                }
                strays.push([at, free]);
            }
            if !refused.is_empty() {
                return Err(self.off_the_ground(&refused, hair));
            }
            if strays.is_empty() {
                return Ok((space, self.warning(&moved).into_iter().collect()));
            }
            polygons::take_in(&mut self.rings, &strays);
            round += 1;
        }
    }

    fn length(&self, length: f64) -> String {
        let decimals = (2.0 - libm::log10(length).floor()).clamp(0.0, 12.0) as usize;
        format!("{length:.decimals$}{}", if self.is_on_earth() { " m" } else { "" })
    }

    fn warning(&self, moved: &[(usize, f64)]) -> Option<String> {
        let farthest = moved.iter().map(|it| it.1).reduce(f64::max)?;
        Some(format!(
            "the border is moved by up to {} to take in {}, just outside the area or inside an \
             obstacle",
            self.length(farthest),
            list_some(moved.iter().map(|it| format!("`{}`", self.places[it.0].id)))
        ))
    }

    fn off_the_ground(&self, refused: &[(usize, f64)], hair: f64) -> Error {
        let describe = |(index, &(place, apart)): (usize, &(usize, f64))| {
            let is_shown = index < 10;
            let holds = |(_, rings): &&(&Polygon, Range<usize>)| {
                is_shown && polygons::holds(&self.rings[rings.clone()], self.ground.points[place])
            };
            let whereabouts = match self.polygons[self.areas..].iter().find(holds) {
                Some((obstacle, _)) => format!("inside the obstacle `{}`", obstacle.name),
                None if self.areas == 0 => "between obstacles".to_owned(),
                None => "outside the area".to_owned(),
            };
            format!("`{}` lies {} {whereabouts}", self.places[place].id, self.length(apart))
        };
        let remedy = if refused.len() == self.places.len() {
            "that is every place, so check that the polygons are in the right coordinate system"
        } else {
            "move the place or the border, or leave the place out"
        };
        Error::Input(format!(
            "{}; up to {} is accepted; {remedy}",
            list_some(refused.iter().enumerate().map(describe)),
            self.length(hair)
        ))
    }

    /// Rings that did not change stay as they were given.
    fn adjusted_area(&self) -> Area {
        let adjusted = |(polygon, rings): &(&Polygon, Range<usize>)| {
            let mut rings =
                rings_of(polygon).zip(&self.rings[rings.clone()]).map(|(given, ring)| {
                    let corners = ring.corners.iter().map(|&corner| self.ground.position(corner));
                    if ring.is_changed { corners.collect() } else { given.clone() }
                });
            Polygon::new(&polygon.name, rings.next().unwrap_or_default(), rings.collect())
        };
        let (inside, obstacles) = self.polygons.split_at(self.areas);
        Area::new(inside.iter().map(adjusted).collect(), obstacles.iter().map(adjusted).collect())
    }
}

/// Refuses the sites that no path joins to a hub.
fn check_reach(places: &[Place], hubs: usize, paths: &PathLengths) -> Result<(), Error> {
    let served: FxHashSet<u32> = (0..hubs).map(|hub| paths.part(hub)).collect();
    let walled_in = (hubs..places.len()).filter(|&site| !served.contains(&paths.part(site)));
    let names = list_some(walled_in.map(|site| format!("`{}`", places[site].id)));
    if names.is_empty() {
        return Ok(());
    }
    Err(Error::Input(format!(
        "walled in, with no path to any hub: {names}; open a way between the obstacles, join the \
         areas by a corridor, or give that ground a hub of its own"
    )))
}

fn spelled(position: Position) -> String {
    let [east, north] = position.east_north().map(super::units::rounded);
    match position {
        Position::Plane { .. } => format!("{east}, {north}"),
        Position::Earth { .. } => format!("latitude {north:.6}, longitude {east:.6}"),
    }
}
