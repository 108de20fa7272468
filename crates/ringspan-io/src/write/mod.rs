//! Writing a design in the format that a file's extension names.

mod caption;
mod comparison;
mod csv;
mod destination;
mod file_set;
mod format;
mod gis;
mod html;
mod inks;
mod instance;
mod plan;
mod plot;
mod scene;
mod schedule;
mod svg;
mod text;
mod xlsx;

use std::path::Path;
use std::time::Duration;

use ringspan::{Design, Rules};

use crate::{Error, Input};
pub use comparison::ComparisonOutput;
pub use destination::Destination;
use destination::refusal;
use file_set::FileSet;
use format::Format;
pub use format::NANOS_TO_WRITE_JSON;
pub use gis::failures::FailuresOutput;
pub use instance::InstanceFormat;
use plan::Plan;
use scene::Scene;
pub use schedule::schedules_json;

/// A file that a design can be written to, whole or not at all: a full disk or a kill leaves an
/// earlier file of that name as it was.
///
/// The extension picks the format: `json`, `sol`, `html`, `svg`, `geojson`, `kml`, `gpkg`, `shp`,
/// `shp.zip`, `gpkg.zip`, `xlsx`, `csv`, or `links.csv`, `sites.csv`, `groups.csv`, `bends.csv`,
/// `bill.csv` and `trenches.csv` for one table alone. `plan.shp` holds the links, and the other
/// layers stand beside it as `plan_sites.shp` and so on.
#[derive(Clone, Debug)]
pub struct Output {
    destination: Destination,
    format: &'static Format,
    shapefiles: Option<FileSet>,
}

impl Output {
    /// Checks that `path` is writable and none of `inputs`, however either is spelt or linked.
    /// [`ReadOptions::files`](crate::ReadOptions::files) lists the inputs that options name.
    ///
    /// # Errors
    ///
    /// If it is not, or its extension is unknown.
    pub fn prepare(path: impl AsRef<Path>, inputs: &[&Path]) -> Result<Self, Error> {
        let path = path.as_ref();
        let destination = Destination::prepare(path, inputs)?;
        let format = Format::of(path).map_err(|why| refusal(path, why))?;
        let shapefiles =
            format.is_shapefiles().then(|| FileSet::prepare(path, inputs)).transpose()?;
        Ok(Self { destination, format, shapefiles })
    }

    /// Finds out before a search whether the format can hold its result.
    ///
    /// # Errors
    ///
    /// If it cannot.
    pub fn check(&self, input: &Input, rules: &Rules) -> Result<(), Error> {
        let unfit = (self.format.unfit)(input, rules);
        unfit.map_or(Ok(()), |why| Err(refusal(self.destination.path(), why)))
    }

    /// Writes the file.
    ///
    /// # Errors
    ///
    /// As [`check`](Self::check); for a design of another input; or if the system refuses.
    pub fn write(&self, input: &Input, design: &Design) -> Result<(), Error> {
        self.check(input, &design.rules)?;
        if let Some(shapefiles) = &self.shapefiles {
            let path = self.destination.path();
            let plan = Plan::new(input, design).map_err(|why| refusal(path, why))?;
            let parts = gis::shapefile::parts(&Scene::new(&plan));
            return shapefiles.write(parts.map_err(|why| refusal(path, why))?);
        }
        let staged = self.destination.stage(|sink| self.format.write(input, design, sink))?;
        let Some(staged) = staged else { return Ok(()) };
        self.format.logs().iter().try_for_each(|ending| staged.remove_earlier(ending))?;
        staged.publish()
    }
}

/// What the command asks of an [`Output`]; a trait, to keep it out of the public API.
pub trait OutputDetails {
    /// Where it will be written.
    fn destination(&self) -> &Destination;

    /// The files that it may write beside that, or remove.
    fn companions(&self) -> &[Destination];

    /// About how long [`Output::write`] will take.
    fn time_to_write(&self, input: &Input) -> Duration;
}

impl OutputDetails for Output {
    fn destination(&self) -> &Destination {
        &self.destination
    }

    fn companions(&self) -> &[Destination] {
        self.shapefiles.as_ref().map_or(&[], |set| &set.files)
    }

    fn time_to_write(&self, input: &Input) -> Duration {
        let instance = input.instance();
        let ducts = instance.network().map_or(0, |network| network.ducts().len());
        Duration::from_nanos(self.format.nanos_per_site * (instance.places().len() + ducts) as u64)
    }
}

/// The bytes that an [`Output`] with this extension, such as `svg`, would hold.
///
/// # Errors
///
/// For an unknown extension, a format that cannot hold the design, or a design of another input.
pub fn render(extension: &str, input: &Input, design: &Design) -> Result<Vec<u8>, Error> {
    let format = Format::named(extension).map_err(Error::Input)?;
    if let Some(why) = (format.unfit)(input, &design.rules) {
        return Err(Error::Input(why));
    }
    let mut bytes = Vec::new();
    format.write(input, design, &mut bytes).map_err(|why| Error::Input(why.to_string()))?;
    Ok(bytes)
}

#[cfg(test)]
mod priced_tests;
#[cfg(test)]
mod tests;
