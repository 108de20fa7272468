//! Places as a file gives them, on their way to an instance.

mod angle_columns;
pub(crate) mod fields;
mod geography;
pub(crate) mod hub_file;
pub(crate) mod hubs;
mod margins;
mod outliers;
mod points;
mod row_systems;
mod rows;

use ringspan::{Distance, Instance, Place};

pub(crate) use rows::from_table;

use super::crs::Crs;
use super::polygons::Drawing;
use crate::input::{Carried, Remarks};
use crate::{Error, Input, ReadOptions};

/// What every reader of places returns.
pub(crate) struct Sites {
    /// What messages call the file.
    pub name: String,
    /// In the file's order, which `distance` and `carried` share. Add places only at the end.
    pub places: Vec<Place>,
    pub distance: Distance,
    pub capacity: Option<f64>,
    pub unit: Option<String>,
    /// The system that the file's coordinates were in, unless that is WGS 84. Places lie on its
    /// plane, unless it has none or that would distort lengths; then they lie on the Earth.
    pub crs: Option<Crs>,
    pub carried: Carried,
    /// Along ducts: what their file shows of them.
    pub drawn: Drawn,
    /// A wind farm's border and obstacles. A fault in them matters only where they apply.
    pub own_polygons: Option<Result<Drawing, Error>>,
}

/// What a file of ducts shows of where they run.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Drawn {
    /// Only their ends.
    #[default]
    No,
    /// Lines, between junctions with ids.
    BetweenJunctions,
    /// Lines alone.
    AsLines,
}

impl Sites {
    pub fn new(name: &str, places: Vec<Place>) -> Self {
        Self {
            name: name.to_owned(),
            places,
            distance: Distance::Straight,
            capacity: None,
            unit: None,
            crs: None,
            carried: Carried::default(),
            drawn: Drawn::default(),
            own_polygons: None,
        }
    }

    pub fn into_input(self, options: &ReadOptions, remarks: Remarks) -> Result<Input, Error> {
        hubs::require_one(&self).map_err(|fault| remarks.explain(fault))?;
        let Self { name, places, distance, capacity, unit, crs, mut carried, .. } = self;
        if !carried.names.is_empty() {
            carried.row_of_place = (0..places.len() as u32).collect();
            carried.row_of_place.sort_by_key(|&row| !places[row as usize].is_hub);
        }
        let mut instance =
            Instance::new(places, distance).map_err(|why| Error::in_file(&name, why))?;
        if let Some(capacity) = capacity {
            instance = instance.with_capacity(capacity);
        }
        let known = unit.or_else(|| instance.unit().map(str::to_owned));
        if let (Some(known), Some(given)) = (&known, &options.unit)
            && known != given
        {
            let message = format!(
                "its costs are in {known}, and --unit only names a unit that is unknown; drop it"
            );
            return Err(Error::in_file(&name, message));
        }
        if let Some(unit) = known.or_else(|| options.unit.clone()) {
            instance = instance.with_unit(unit);
        }
        Ok(Input { instance, remarks, carried, crs, options: options.clone() })
    }
}
