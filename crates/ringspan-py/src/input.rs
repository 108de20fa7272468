//! Instances, from every source.

use std::path::PathBuf;

use pyo3::prelude::*;
use ringspan::{Distance, Family, GenerateOptions, Instance, Place, Position};
use ringspan_io::{Catalogue, CatalogueOptions, ReadOptions, internal};
use serde::Deserialize;

use crate::convert::{Keywords, Raised, Result, decode, json};
use crate::threads::detached;

/// Mirror entries of a computed matrix that differ by less than this share are the same cost.
const ROUNDING: f64 = 1e-9;

#[pyclass(frozen, module = "ringspan._native")]
pub(crate) struct Input(pub ringspan_io::Input);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Arrays {
    ids: Vec<String>,
    demands: Vec<f64>,
    hubs: Vec<usize>,
    /// Empty where there is only a matrix.
    points: Vec<[f64; 2]>,
    geographic: bool,
    unit: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Recipe {
    family: Family,
    sites: usize,
    hubs: usize,
    max_demand: u32,
    capacity: Option<f64>,
    seed: u64,
}

/// How to read a catalogue, under the names of the command's options.
#[derive(Default, Deserialize)]
#[serde(default)]
struct CatalogueKeywords {
    cables_sheet: Option<String>,
    cable_name_column: Option<String>,
    cable_capacity_column: Option<String>,
    cable_price_column: Option<String>,
}

#[pymethods]
impl Input {
    /// Restores a pickle.
    #[new]
    fn new(py: Python<'_>, snapshot: &str) -> Result<Self> {
        detached(py, || Ok(Self(internal::restore(snapshot)?)))
    }

    fn __getnewargs__(&self, py: Python<'_>) -> Result<(String,)> {
        detached(py, || Ok((internal::snapshot(&self.0)?,)))
    }

    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, options: Keywords) -> Result<Self> {
        detached(py, || Ok(Self(ringspan_io::read(path, &read_options(options)?)?)))
    }

    #[staticmethod]
    fn read_bytes(py: Python<'_>, name: &str, bytes: &[u8], options: Keywords) -> Result<Self> {
        detached(py, || Ok(Self(ringspan_io::read_bytes(name, bytes, &read_options(options)?)?)))
    }

    #[staticmethod]
    fn read_table(
        py: Python<'_>,
        name: &str,
        headings: Vec<String>,
        rows: Vec<Vec<String>>,
        options: Keywords,
    ) -> Result<Self> {
        detached(py, || {
            Ok(Self(ringspan_io::read_table(name, &headings, rows, &read_options(options)?)?))
        })
    }

    /// `matrix` holds doubles in this machine's byte order, row by row.
    #[staticmethod]
    fn from_arrays(py: Python<'_>, arrays: Arrays, matrix: Option<&[u8]>) -> Result<Self> {
        detached(py, || {
            let Arrays { ids, demands, hubs, points, geographic, unit } = arrays;
            let site = |(id, demand)| Place::site(id, demand);
            let mut places: Vec<Place> = ids.into_iter().zip(demands).map(site).collect();
            for (place, [a, b]) in places.iter_mut().zip(points) {
                let (earth, plane) =
                    (Position::Earth { lat: a, lon: b }, Position::Plane { x: a, y: b });
                place.position = Some(if geographic { earth } else { plane });
            }
            for row in hubs {
                let hub = places.get_mut(row).ok_or_else(|| Raised::bad_input("no such hub"))?;
                (hub.is_hub, hub.demand) = (true, 0.0);
            }
            let distance = matrix.map_or(Distance::Straight, |bytes| costs(bytes, places.len()));
            let instance = Instance::new(places, distance)?;
            Ok(Self(unit.into_iter().fold(instance, Instance::with_unit).into()))
        })
    }

    #[staticmethod]
    fn generate(py: Python<'_>, recipe: Keywords) -> Result<Self> {
        let Recipe { family, sites, hubs, max_demand, capacity, seed } = decode(&recipe)?;
        let mut options = GenerateOptions::default();
        (options.family, options.sites, options.hubs) = (family, sites, hubs);
        (options.max_demand, options.capacity, options.seed) = (max_demand, capacity, seed);
        detached(py, || Ok(Self(ringspan::generate(&options)?.into())))
    }

    /// The cables of a catalogue for this input as JSON, and warnings. With `content`, the path only
    /// names it.
    fn read_cables(
        &self,
        py: Python<'_>,
        path: PathBuf,
        content: Option<&str>,
        options: Keywords,
    ) -> Result<(String, Vec<String>)> {
        let (given, mut options) =
            (decode::<CatalogueKeywords>(&options)?, CatalogueOptions::beside(&self.0));
        (options.sheet, options.name_column) = (given.cables_sheet, given.cable_name_column);
        (options.capacity_column, options.price_column) =
            (given.cable_capacity_column, given.cable_price_column);
        detached(py, || {
            let catalogue = match content {
                Some(text) => {
                    options.encoding = None;
                    Catalogue::parse(&path.to_string_lossy(), text.as_bytes(), &options)?
                }
                None => Catalogue::read(path, &options)?,
            };
            Ok((json(&catalogue.cables)?, catalogue.warnings))
        })
    }

    /// The warnings of holding the input's prices against these rules.
    fn check_prices(&self, rules: Keywords) -> Result<Vec<String>> {
        Ok(self.0.check_prices(&decode(&rules)?)?)
    }

    /// The counts, capacity, unit and remarks, as JSON.
    fn facts(&self) -> Result<String> {
        let (input, instance) = (&self.0, self.0.instance());
        json(&serde_json::json!({
            "hubs": instance.hubs().len(),
            "sites": instance.sites().len(),
            "capacity": instance.capacity(),
            "unit": instance.unit(),
            "warnings": input.warnings(),
            "notes": input.notes(),
        }))
    }

    /// The hubs and then the sites, as JSON.
    fn places(&self) -> Result<String> {
        json(&self.0.instance().places())
    }

    /// The columns that the instance did not need, each with a cell for every place.
    fn extra_columns(&self) -> Vec<(&str, Vec<&str>)> {
        let places = self.0.instance().places().len();
        let cells = |column| (0..places).map(|place| self.0.extra(place, column)).collect();
        let names = self.0.extra_columns().iter().enumerate();
        names.map(|(column, name)| (name.as_str(), cells(column))).collect()
    }

    fn cost(&self, a: &str, b: &str) -> Result<f64> {
        let instance = self.0.instance();
        let index = |id| {
            (instance.index_of(id))
                .ok_or_else(|| Raised::bad_input(format!("no hub or site has the id `{id}`")))
        };
        Ok(instance.cost(index(a)?, index(b)?))
    }

    /// The line through these places, or else junctions, and whether it is in degrees on WGS 84.
    /// `None` if one of them has no position.
    fn line(&self, ids: Vec<String>, junctions: bool) -> Option<Line> {
        let instance = self.0.instance();
        let position = |id: &String| match instance.network().filter(|_| junctions) {
            Some(network) => network.junctions()[network.index_of(id)?].position,
            None => instance.places()[instance.index_of(id)?].position,
        };
        let positions: Vec<Position> = ids.iter().map(position).collect::<Option<_>>()?;
        Some(self.drawn(&positions))
    }

    /// Each area and obstacle: its name, whether it is an obstacle, and its outline and holes.
    fn polygons(&self) -> Vec<(&str, bool, Vec<Line>)> {
        let Some(area) = self.0.instance().area() else { return Vec::new() };
        let inside = area.inside.iter().map(|polygon| (polygon, false));
        let all = inside.chain(area.obstacles.iter().map(|polygon| (polygon, true)));
        all.map(|(polygon, is_obstacle)| {
            let rings = [&polygon.outline].into_iter().chain(&polygon.holes);
            (polygon.name.as_str(), is_obstacle, rings.map(|ring| self.drawn(ring)).collect())
        })
        .collect()
    }
}

/// Points, and whether they are in degrees on WGS 84.
pub(crate) type Line = (Vec<[f64; 2]>, bool);

impl Input {
    pub fn drawn(&self, positions: &[Position]) -> Line {
        match positions.iter().map(|&position| self.0.lon_lat(position)).collect() {
            Some(degrees) => (degrees, true),
            None => (positions.iter().copied().map(Position::east_north).collect(), false),
        }
    }
}

/// Ducts and polygons in memory come as text, which is no part of the options' JSON.
fn read_options(mut keywords: Keywords) -> Result<ReadOptions> {
    let [ducts, existing] = ["ducts_content", "existing_ducts_content"]
        .map(|key| keywords.remove(key).map(|text| serde_json::from_str(&text)).transpose());
    let polygons = keywords.remove("polygons_content");
    let polygons: Vec<(PathBuf, String)> =
        serde_json::from_str(polygons.as_deref().unwrap_or("[]"))?;
    let mut options: ReadOptions = decode(&keywords)?;
    options.polygons_content = polygons.into_iter().map(|(name, it)| (name, it.into())).collect();
    options.ducts_content = ducts?.map(String::into_bytes);
    options.existing_ducts_content = existing?.map(String::into_bytes);
    Ok(options)
}

fn costs(bytes: &[u8], size: usize) -> Distance {
    let mut entries: Vec<f64> =
        bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect();
    if entries.len() == size * size {
        for (row, column) in (0..size).flat_map(|row| (0..row).map(move |column| (row, column))) {
            let (there, back) = (entries[row * size + column], entries[column * size + row]);
            if (there - back).abs() <= ROUNDING * there {
                entries[column * size + row] = there;
            }
        }
    }
    Distance::Matrix(entries)
}
