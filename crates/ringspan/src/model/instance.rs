//! The places to connect, checked once and never changed.

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use super::area::Area;
use super::distance::{Distance, Metric};
use super::ducts::network::{Junction, Network};
use super::ground::Ground;
use super::place::{Place, Position};
use super::plane::Plane;
use super::survey::{Surveyed, survey};
use crate::Error;

/// Hubs, sites and the cost of linking any two of them. An instance that exists is valid.
#[derive(Clone, Debug)]
pub struct Instance {
    places: Vec<Place>,
    hub_count: usize,
    by_id: HashTable<u32>,
    metric: Metric,
    capacity: Option<f64>,
    unit: Option<String>,
    area: Option<Area>,
    /// What had to be mended for the places to fit the area.
    area_warnings: Vec<String>,
    ground: OnceLock<Arc<Ground>>,
}

impl Instance {
    /// The most hubs and sites together.
    pub const MAX_PLACES: usize = 10_000_000;

    /// The most hubs and sites along ducts.
    pub const MAX_PLACES_ALONG_DUCTS: usize = 20_000;

    /// Checks the places and their costs.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] without a hub, or for a repeated id, a missing position or a number out
    /// of range.
    pub fn new(places: Vec<Place>, distance: Distance) -> Result<Self, Error> {
        check(&places)?;
        if matches!(distance, Distance::Ducts(_)) && places.len() > Self::MAX_PLACES_ALONG_DUCTS {
            return Err(Error::Input(format!(
                "there are {} places, and the limit along ducts is {}; plan the area in parts",
                places.len(),
                Self::MAX_PLACES_ALONG_DUCTS
            )));
        }
        let hub_count = places.iter().filter(|place| place.is_hub).count();
        let mut given_index: Vec<usize> = (0..places.len()).collect();
        let mut places = places;
        if !places[..hub_count].iter().all(|place| place.is_hub) {
            given_index.sort_by_key(|&index| !places[index].is_hub);
            places.sort_by_key(|place| !place.is_hub);
        }
        let geographic = matches!(places[0].position, Some(Position::Earth { .. }));
        let unit = match distance {
            Distance::Straight if geographic => Some("m".to_owned()),
            Distance::TsplibGeo => Some("km".to_owned()),
            _ => None,
        };
        let by_id = index_by_id(&places)?;
        let metric = Metric::new(&mut places, &given_index, distance)?;
        Ok(Self {
            places,
            hub_count,
            by_id,
            metric,
            capacity: None,
            unit,
            area: None,
            area_warnings: Vec::new(),
            ground: OnceLock::new(),
        })
    }

    /// An instance whose links follow the ducts of `network`: short for [`Distance::Ducts`].
    ///
    /// A place joins at the junction with its id, or else at the nearest point of the nearest duct
    /// that leads to a hub.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), and for a place that cannot join or cannot reach a hub.
    pub fn along_ducts(places: Vec<Place>, network: Network) -> Result<Self, Error> {
        Self::new(places, Distance::Ducts(network))
    }

    /// The same places on open ground: each link is the shortest path through `area`, which
    /// replaces any earlier one.
    ///
    /// Borders that touch but for rounding are made to touch, and a border is moved out to a place
    /// that lies just beyond it. [`area`](Self::area) returns the result.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] unless distances are [straight](Distance::Straight), for a polygon that
    /// crosses itself, and for a place that is well outside the area, well inside an obstacle or
    /// walled in from every hub.
    pub fn within(self, area: Area) -> Result<Self, Error> {
        if *self.distance() != Distance::Straight {
            return Err(Error::Input(
                "--area and --avoid are for open ground; give places with coordinates, and \
                 neither ducts nor a cost matrix"
                    .into(),
            ));
        }
        let (area, ground, area_warnings) = if area == Area::default() {
            (None, None, Vec::new())
        } else {
            let Surveyed { area, ground, warnings } = survey(&self.places, self.hub_count, &area)?;
            (Some(area), Some(Arc::new(ground)), warnings)
        };
        let metric = self.metric.within(ground.clone());
        let ground = ground.map_or_else(OnceLock::new, OnceLock::from);
        Ok(Self { area, area_warnings, ground, metric, ..self })
    }

    /// Sets the capacity that holds unless the rules give another.
    #[must_use]
    pub fn with_capacity(self, capacity: f64) -> Self {
        Self { capacity: Some(capacity), ..self }
    }

    /// Names the unit of cost.
    #[must_use]
    pub fn with_unit(self, unit: impl Into<String>) -> Self {
        Self { unit: Some(unit.into()), ..self }
    }

    /// The hubs and then the sites, each in the order given.
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// The hubs; there is at least one.
    pub fn hubs(&self) -> &[Place] {
        &self.places[..self.hub_count]
    }

    /// The sites.
    pub fn sites(&self) -> &[Place] {
        &self.places[self.hub_count..]
    }

    /// Where the place with this id stands in [`places`](Self::places).
    pub fn index_of(&self, id: &str) -> Option<usize> {
        let is_it = |&index: &u32| self.places[index as usize].id == id;
        self.by_id.find(FxBuildHasher.hash_one(id), is_it).map(|&index| index as usize)
    }

    /// The cost of a link between two of [`places`](Self::places), by index.
    ///
    /// Along ducts it is the shortest path, or the length of all ducts where no path leads. It is
    /// infinite where a matrix says that there is no way, and between separate areas.
    ///
    /// # Panics
    ///
    /// If there is no such place.
    pub fn cost(&self, a: usize, b: usize) -> f64 {
        assert!(a.max(b) < self.places.len(), "no place has index {}", a.max(b));
        if self.metric.lacks_link(a, b) { f64::INFINITY } else { self.metric.between(a, b) }
    }

    /// How costs are found. A matrix is in the order of [`places`](Self::places), and has a
    /// prohibitive price in place of each infinite [`cost`](Self::cost).
    pub fn distance(&self) -> &Distance {
        self.metric.distance()
    }

    /// The ducts that links follow, if there are any.
    pub fn network(&self) -> Option<&Network> {
        match self.distance() {
            Distance::Ducts(network) => Some(network),
            _ => None,
        }
    }

    /// Where links may run, if that is limited.
    pub fn area(&self) -> Option<&Area> {
        self.area.as_ref()
    }

    pub(crate) fn area_warnings(&self) -> &[String] {
        &self.area_warnings
    }

    /// The places in their plane, with or without an area, if distances are straight.
    pub(crate) fn ground(&self) -> Option<&Ground> {
        let open = || Arc::new(Ground::open(&self.places));
        (*self.distance() == Distance::Straight).then(|| &**self.ground.get_or_init(open))
    }

    /// The plane for all geometry among these places. This looks at each of them.
    pub(crate) fn plane(&self) -> Plane {
        Plane::around(self.places.iter().filter_map(|place| place.position))
    }

    /// Where one of [`places`](Self::places), by index, joins the [`network`](Self::network).
    pub fn junction_of(&self, place: usize) -> Option<&Junction> {
        Some(&self.network()?.junctions()[*self.metric.joints().junctions.get(place)?])
    }

    /// The instance's own capacity, if it has one.
    pub fn capacity(&self) -> Option<f64> {
        self.capacity
    }

    /// The unit of cost, where it is known.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// The same places with other costs.
    pub(crate) fn with_metric(&self, metric: Metric) -> Self {
        Self {
            places: self.places.clone(),
            by_id: self.by_id.clone(),
            metric,
            unit: self.unit.clone(),
            area: self.area.clone(),
            area_warnings: self.area_warnings.clone(),
            ground: self.ground.clone(),
            ..*self
        }
    }

    pub(crate) fn metric(&self) -> &Metric {
        &self.metric
    }
}

fn check(places: &[Place]) -> Result<(), Error> {
    if places.len() > Instance::MAX_PLACES {
        return Err(Error::Input(format!(
            "there are {} places, and the limit is {}; plan the area in parts",
            places.len(),
            Instance::MAX_PLACES
        )));
    }
    if !places.iter().any(|place| place.is_hub) {
        return Err(Error::Input("no place is a hub; mark at least one".into()));
    }
    let mut first_positioned: Option<(&str, Position)> = None;
    for place in places {
        if let Some(fault) = place.fault() {
            return Err(Error::Input(format!("`{}` {fault}", place.id)));
        }
        let Some(position) = place.position else { continue };
        let (other, other_position) = *first_positioned.get_or_insert((&place.id, position));
        if !position.is_like(other_position) {
            return Err(Error::Input(format!(
                "`{other}` and `{}` mix x/y with latitude and longitude; use one kind for all",
                place.id
            )));
        }
    }
    Ok(())
}

fn index_by_id(places: &[Place]) -> Result<HashTable<u32>, Error> {
    let id_of = |index: &u32| places[*index as usize].id.as_str();
    let mut table = HashTable::with_capacity(places.len());
    for index in 0..places.len() as u32 {
        let id = id_of(&index);
        let rehash = |other: &u32| FxBuildHasher.hash_one(id_of(other));
        match table.entry(FxBuildHasher.hash_one(id), |other| id_of(other) == id, rehash) {
            Entry::Vacant(slot) => slot.insert(index),
            Entry::Occupied(_) => {
                return Err(Error::Input(format!("two places have the id `{id}`; rename one")));
            }
        };
    }
    Ok(table)
}
