//! An [`Input`] as plain data, so that it can be sent to another process.
//!
//! The layout is private, and reads back only in the same version of ringspan.

use std::borrow::Cow;

use ringspan::{Distance, Instance, Place};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::input::{Carried, Remarks};
use crate::read::crs::Crs;
use crate::{Input, ReadOptions};

#[derive(Serialize, Deserialize)]
struct Snapshot<'a> {
    places: Cow<'a, [Place]>,
    distance: Cow<'a, Distance>,
    capacity: Option<f64>,
    unit: Option<String>,
    crs: Option<String>,
    options: ReadOptions,
    warnings: Vec<String>,
    notes: Vec<String>,
    extra_columns: Vec<String>,
    /// A row for each place, unless there are no extra columns.
    extra_cells: Vec<Vec<Cow<'a, str>>>,
}

impl Serialize for Input {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (instance, columns) = (self.instance(), self.extra_columns().len());
        let rows = if columns == 0 { 0 } else { instance.places().len() };
        let row = |place| (0..columns).map(|column| self.extra(place, column).into()).collect();
        let snapshot = Snapshot {
            places: instance.places().into(),
            distance: Cow::Borrowed(instance.distance()),
            capacity: instance.capacity(),
            unit: instance.unit().map(str::to_owned),
            crs: self.crs.as_ref().map(|crs| crs.definition.clone()),
            options: self.options.clone(),
            warnings: self.warnings().to_vec(),
            notes: self.notes().to_vec(),
            extra_columns: self.extra_columns().to_vec(),
            extra_cells: (0..rows).map(row).collect(),
        };
        snapshot.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Input {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Snapshot::deserialize(deserializer)?.restore().map_err(serde::de::Error::custom)
    }
}

impl Snapshot<'_> {
    fn restore(self) -> Result<Input, String> {
        let instance = Instance::new(self.places.into_owned(), self.distance.into_owned())
            .map_err(|why| why.to_string())?;
        let instance = self.capacity.into_iter().fold(instance, Instance::with_capacity);
        let instance = self.unit.into_iter().fold(instance, Instance::with_unit);
        let mut remarks = Remarks::default();
        self.warnings.into_iter().for_each(|warning| remarks.warn(warning));
        self.notes.into_iter().for_each(|note| remarks.note(note));
        let mut carried = Carried { names: self.extra_columns, ..Carried::default() };
        for (row, cells) in (0..).zip(&self.extra_cells) {
            cells.iter().for_each(|cell| carried.cells.push(cell));
            carried.cells.keep_row(row as usize);
            carried.row_of_place.push(row);
        }
        let crs = self.crs.as_deref().map(Crs::parse).transpose()?.flatten();
        Ok(Input { instance, remarks, carried, crs, options: self.options })
    }
}
