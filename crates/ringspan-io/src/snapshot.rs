//! An [`Input`] as JSON, so that it can be sent to another process.
//!
//! The layout is private, and reads back only in the same version of ringspan.

use std::borrow::Cow;

use ringspan::{Area, Distance, Instance, Place};
use serde::{Deserialize, Serialize};

use crate::input::{Carried, Remarks};
use crate::read::crs::Crs;
use crate::{Error, Input, ReadOptions};

#[derive(Serialize, Deserialize)]
struct Snapshot<'a> {
    places: Cow<'a, [Place]>,
    distance: Cow<'a, Distance>,
    /// The entry of a matrix that stands for infinity, which JSON cannot hold.
    no_way: Option<f64>,
    area: Option<Cow<'a, Area>>,
    capacity: Option<f64>,
    unit: Option<String>,
    crs: Option<String>,
    has_north_first: bool,
    options: ReadOptions,
    remarks: Remarks,
    extra_columns: Vec<String>,
    /// A row for each place, unless there are no extra columns.
    extra_cells: Vec<Vec<Cow<'a, str>>>,
}

/// All of `input`, for [`restore`].
///
/// # Errors
///
/// If its options name a path that is no Unicode.
pub fn snapshot(input: &Input) -> serde_json::Result<String> {
    let (instance, columns) = (input.instance(), input.extra_columns().len());
    let rows = if columns == 0 { 0 } else { instance.places().len() };
    let row = |place| (0..columns).map(|column| input.extra(place, column).into()).collect();
    serde_json::to_string(&Snapshot {
        places: instance.places().into(),
        distance: Cow::Borrowed(instance.distance()),
        no_way: no_way(instance),
        area: instance.area().map(Cow::Borrowed),
        capacity: instance.capacity(),
        unit: instance.unit().map(str::to_owned),
        crs: input.crs.as_ref().map(|crs| crs.definition.clone()),
        has_north_first: input.crs.as_ref().is_some_and(Crs::is_swapped),
        options: input.options.clone(),
        remarks: input.remarks.clone(),
        extra_columns: input.extra_columns().to_vec(),
        extra_cells: (0..rows).map(row).collect(),
    })
}

fn no_way(instance: &Instance) -> Option<f64> {
    let (Distance::Matrix(entries), size) = (instance.distance(), instance.places().len()) else {
        return None;
    };
    let at = (0..entries.len()).find(|at| instance.cost(at / size, at % size).is_infinite())?;
    Some(entries[at])
}

/// The input that [`snapshot`] was given.
///
/// # Errors
///
/// If `text` is no snapshot of this version.
pub fn restore(text: &str) -> Result<Input, Error> {
    let parsed = serde_json::from_str(text).map_err(|why| why.to_string());
    parsed.and_then(Snapshot::into_input).map_err(|why| {
        Error::Input(format!("this ringspan cannot restore the instance ({why}); read it again"))
    })
}

impl Snapshot<'_> {
    fn into_input(self) -> Result<Input, String> {
        let mut distance = self.distance.into_owned();
        if let Distance::Matrix(entries) = &mut distance {
            let closed = entries.iter_mut().filter(|entry| Some(**entry) == self.no_way);
            closed.for_each(|entry| *entry = f64::INFINITY);
        }
        let instance =
            Instance::new(self.places.into_owned(), distance).map_err(|why| why.to_string())?;
        let mut areas = self.area.into_iter().map(Cow::into_owned);
        let instance = areas.try_fold(instance, Instance::within).map_err(|why| why.to_string())?;
        let instance = self.capacity.into_iter().fold(instance, Instance::with_capacity);
        let instance = self.unit.into_iter().fold(instance, Instance::with_unit);
        let mut carried = Carried { names: self.extra_columns, ..Carried::default() };
        for (row, cells) in (0..).zip(&self.extra_cells) {
            cells.iter().for_each(|cell| carried.cells.push(cell));
            carried.cells.keep_row(row as usize);
            carried.row_of_place.push(row);
        }
        let crs = self.crs.as_deref().map(Crs::parse).transpose()?.flatten();
        let crs = crs.map(|crs| if self.has_north_first { crs.swapped() } else { crs });
        Ok(Input { instance, remarks: self.remarks, carried, crs, options: self.options })
    }
}
