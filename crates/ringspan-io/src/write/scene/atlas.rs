//! Where places, junctions and routes lie, as far as the input says.
//!
//! A *point* is a place, a junction, a polygon's corner, or a link's bend or the mark of an exposed
//! stretch, in that order.

use ringspan::{Distance, Exposure, Link, Position};
use rustc_hash::FxHashMap;

use super::outlines::{self, Outline};
use crate::Input;
use crate::summary::open_ground::bends_of;
use crate::write::plan::Plan;

pub(in crate::write) struct Atlas<'a> {
    input: &'a Input,
    /// A place and the junction where it joins stand in for each other.
    pub positions: Vec<Option<Position>>,
    pub outlines: Vec<Outline<'a>>,
    /// The point of each bend and mark, by the bits of its coordinates. Links that share a bend share lanes.
    bends: FxHashMap<[u64; 2], usize>,
}

impl<'a> Atlas<'a> {
    pub fn new(input: &'a Input) -> Self {
        let instance = input.instance();
        let junctions = instance.network().map_or(&[][..], |network| network.junctions());
        let places = instance.places().iter().map(|place| place.position);
        let positions = places.chain(junctions.iter().map(|it| it.position)).collect();
        let mut atlas =
            Self { input, positions, outlines: Vec::new(), bends: FxHashMap::default() };
        for (place, junction) in atlas.joints().collect::<Vec<_>>() {
            let [own, other] = [place, junction].map(|point| atlas.positions[point]);
            (atlas.positions[place], atlas.positions[junction]) = (own.or(other), other.or(own));
        }
        atlas
    }

    /// With the polygons of open ground, the bends of the plan's links, and the marks of its exposures.
    pub fn of_plan(plan: &Plan<'a>) -> Self {
        let mut atlas = Self::new(plan.input);
        let mut stated: Vec<[f64; 2]> = Vec::new();
        if atlas.is_known() && plan.instance.network().is_some() {
            stated.extend(plan.design.exposed.iter().filter_map(|it| atlas.stated_centre(it)));
        }
        let Self { positions, outlines, bends, .. } = &mut atlas;
        if *plan.instance.distance() == Distance::Straight {
            let area = plan.instance.area().into_iter();
            outlines.extend(area.flat_map(|it| outlines::of(it, positions)));
            let links = plan.cables.iter().map(|cable| cable.link).chain(plan.removed());
            stated.extend(links.flat_map(bends_of));
        }
        for point in stated {
            bends.entry(point.map(f64::to_bits)).or_insert_with(|| {
                positions.push(Some(plan.input.position_at(point)));
                positions.len() - 1
            });
        }
        atlas
    }

    /// Whether enough places have a position for the rest to be drawn among them.
    pub fn is_known(&self) -> bool {
        let places = &self.positions[..self.place_count()];
        2 * places.iter().flatten().count() > places.len()
    }

    /// Whether the positions can be put on the Earth.
    pub fn is_on_earth(&self) -> bool {
        let first = self.positions.iter().flatten().next();
        self.is_known() && first.and_then(|&position| self.input.lon_lat(position)).is_some()
    }

    pub fn lon_lat(&self, point: usize) -> Option<[f64; 2]> {
        self.input.lon_lat(self.positions[point]?)
    }

    /// The point of the junction with this id.
    pub fn junction(&self, id: &str) -> Option<usize> {
        Some(self.place_count() + self.input.instance().network()?.index_of(id)?)
    }

    /// The points of the junctions with these ids, but for those that the network lacks.
    pub fn junctions(&self, ids: &[String]) -> Vec<usize> {
        ids.iter().filter_map(|id| self.junction(id)).collect()
    }

    /// The one or two runs of an exposed stretch.
    pub fn runs(&self, stretch: &Exposure) -> Vec<Vec<usize>> {
        [&stretch.route].into_iter().chain(&stretch.beside).map(|it| self.junctions(it)).collect()
    }

    /// The point to mark a stretch at. Without coordinates, that is a junction in its middle.
    pub fn centre(&self, stretch: &Exposure) -> Option<usize> {
        let known =
            self.stated_centre(stretch).and_then(|at| self.bends.get(&at.map(f64::to_bits)));
        known.copied().or_else(|| self.junction(stretch.route.get(stretch.route.len() / 2)?))
    }

    /// The centre of the dig that cuts a stretch, or the middle of a risk's middle duct.
    fn stated_centre(&self, stretch: &Exposure) -> Option<[f64; 2]> {
        stretch.at.or_else(|| {
            let step = stretch.route.windows(2).nth(stretch.route.len().saturating_sub(1) / 2);
            let step = step.filter(|_| stretch.risk.is_some())?;
            let [from, to] = [0, 1].map(|end| self.positions[self.junction(&step[end])?]);
            let (is_on_earth, [a, b]) =
                (matches!(from?, Position::Earth { .. }), [from?, to?].map(Position::east_north));
            let crosses_date_line = is_on_earth && (a[0] - b[0]).abs() > 180.0;
            (!crosses_date_line).then(|| [0, 1].map(|axis| a[axis].midpoint(b[axis])))
        })
    }

    /// Each place with the point where it joins the ducts; nothing without ducts.
    pub fn joints(&self) -> impl Iterator<Item = (usize, usize)> {
        let joint = |place| self.junction(&self.input.instance().junction_of(place)?.id);
        (0..self.place_count()).map_while(move |place| Some((place, joint(place)?)))
    }

    /// The two points of each duct.
    pub fn ducts(&self) -> impl Iterator<Item = [usize; 2]> {
        let ducts = self.input.instance().network().map_or(&[][..], |network| network.ducts());
        ducts.iter().map(|duct| [duct.from, duct.to].map(|end| self.place_count() + end))
    }

    /// All ducts, with those that follow each other joined into one line.
    pub fn streets(&self) -> Vec<Vec<usize>> {
        let mut streets: Vec<Vec<usize>> = Vec::new();
        for [from, to] in self.ducts() {
            match streets.last_mut() {
                Some(street) if street.last() == Some(&from) => street.push(to),
                _ => streets.push(vec![from, to]),
            }
        }
        streets
    }

    /// The points that a link passes: its route, or else its bends between its ends. Of a link that
    /// has lost an end, only the other is left.
    pub fn course(&self, link: &Link) -> Vec<usize> {
        let ends = [&link.from, &link.to].into_iter();
        match link.route.as_deref().map(|route| self.junctions(route)) {
            Some(route) if !route.is_empty() => route,
            _ => {
                let mut course: Vec<_> =
                    ends.filter_map(|id| self.input.instance().index_of(id)).collect();
                if course.len() == 2 {
                    let point = |bend: &[f64; 2]| self.bends.get(&bend.map(f64::to_bits)).copied();
                    course.splice(1..1, bends_of(link).iter().filter_map(point));
                }
                course
            }
        }
    }

    fn place_count(&self) -> usize {
        self.input.instance().places().len()
    }
}
