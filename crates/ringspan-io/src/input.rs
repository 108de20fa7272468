//! An instance together with what else its file held.

use ringspan::{Instance, Position};
use serde::{Deserialize, Serialize};

use crate::error::quoted;
use crate::price_check::PriceFindings;
use crate::read::crs::Crs;
use crate::read::table::Grid;
use crate::{Error, ReadOptions};

/// What the licence of OpenStreetMap asks of whatever shows its streets.
pub(crate) const OSM_CREDIT: &str = "© OpenStreetMap contributors";

/// What was read: the instance, remarks on how it was read, and the columns that it did not need.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) instance: Instance,
    pub(crate) remarks: Remarks,
    pub(crate) carried: Carried,
    /// The projection of plane positions, where it is known.
    pub(crate) crs: Option<Crs>,
    /// What it was read with, which the design file records.
    pub(crate) options: ReadOptions,
}

/// What the user should hear about how a file was read.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Remarks {
    warnings: Vec<String>,
    notes: Vec<String>,
    /// The id and the name of each hub that the user chose by a name that is not its id.
    pub hub_names: Vec<(String, String)>,
    pub prices: PriceFindings,
}

impl Remarks {
    /// Something that may not be what the user meant.
    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    /// Takes over the warnings of a step whose notes are of no interest.
    pub fn take_warnings(&mut self, other: Self) {
        self.warnings.extend(other.warnings);
    }

    pub fn append(&mut self, other: Self) {
        self.notes.extend(other.notes);
        self.warnings.extend(other.warnings);
    }

    pub fn into_warnings(self) -> Vec<String> {
        self.warnings
    }

    /// Adds the warnings so far to a fault, which one of them may have caused.
    pub fn explain(&self, fault: Error) -> Error {
        let Error::Input(message) = fault else { return fault };
        let warnings = self.warnings.iter().map(|warning| format!("\nnote: {warning}"));
        Error::Input(message + &warnings.collect::<String>())
    }

    /// A choice that was made, for the summary.
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }
}

/// Columns that the instance did not need, kept for the outputs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Carried {
    pub names: Vec<String>,
    /// A row for each place as it was read; places that were added later have none.
    pub cells: Grid,
    /// The row of each of the instance's places. Empty where there are no columns.
    pub row_of_place: Vec<u32>,
}

impl Input {
    /// The hubs, sites and costs.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Drops all but the instance.
    pub fn into_instance(self) -> Instance {
        self.instance
    }

    /// What was read in a way that the user may not have meant.
    pub fn warnings(&self) -> &[String] {
        &self.remarks.warnings
    }

    /// Which columns, unit and conventions were used, a line each.
    pub fn notes(&self) -> &[String] {
        &self.remarks.notes
    }

    /// The names of the input's columns that the instance did not need.
    pub fn extra_columns(&self) -> &[String] {
        &self.carried.names
    }

    /// A cell of [`extra_columns`](Self::extra_columns), for an index into
    /// [`Instance::places`]. It is empty where there is none.
    pub fn extra(&self, place: usize, column: usize) -> &str {
        let row = self.carried.row_of_place.get(place);
        row.map_or("", |&row| self.carried.cells.cell(row as usize, column))
    }

    /// Longitude and latitude on WGS 84, unless the position is on a plane of unknown projection.
    pub fn lon_lat(&self, position: Position) -> Option<[f64; 2]> {
        match position {
            Position::Earth { lat, lon } if lon.abs() <= 180.0 => Some([lon, lat]),
            Position::Earth { lat, lon } => Some([lon - 360f64.copysign(lon), lat]),
            Position::Plane { x, y } => self.crs.as_ref()?.lon_lat([x, y]),
        }
    }

    /// The position that a link's path means by this point.
    pub(crate) fn position_at(&self, [x, y]: [f64; 2]) -> Position {
        match self.instance.places().iter().find_map(|place| place.position) {
            Some(Position::Earth { .. }) => Position::Earth { lat: y, lon: x },
            _ => Position::Plane { x, y },
        }
    }

    /// The name by which the user chose the hub with this id, if it was not the id.
    pub(crate) fn hub_name(&self, id: &str) -> Option<&str> {
        self.remarks.hub_names.iter().find(|(own, _)| own == id).map(|(_, name)| name.as_str())
    }

    /// The index of a place that a design names.
    pub(crate) fn find(&self, id: &str) -> Result<usize, Error> {
        self.instance.index_of(id).ok_or_else(|| {
            Error::Input(format!(
                "the design holds {}, which the input lacks; give the input that it was made for",
                quoted(id)
            ))
        })
    }
}

impl From<Instance> for Input {
    fn from(instance: Instance) -> Self {
        let (remarks, carried, options) = Default::default();
        Self { instance, remarks, carried, crs: None, options }
    }
}
