//! The formats of a design, by extension.

use std::io::{self, Write};
use std::path::Path;

use ringspan::{Design, Rules};

use super::gis::{geopackage, shapefile};
use super::plan::Plan;
use super::scene::Scene;
use super::{csv, gis, html, schedule, svg, xlsx};
use crate::design_file::write_design;
use crate::{Input, sol};

/// One way to write a design. A new format needs a writer and a line in [`FORMATS`].
#[derive(Debug)]
pub(super) struct Format {
    extensions: &'static [&'static str],
    writer: Writer,
    /// Why it cannot hold a design for this input and these rules; asked before the search.
    pub unfit: fn(&Input, &Rules) -> Option<String>,
    /// Measured on large inputs and rounded up, so that a time limit can leave room for writing.
    pub nanos_per_site: u64,
}

#[derive(Debug)]
enum Writer {
    /// Writes the design as it stands.
    Plain(fn(&Input, &Design, &mut dyn Write) -> io::Result<()>),
    /// Needs its geometry, colours or open links.
    Drawn(fn(&Scene, &mut dyn Write) -> io::Result<()>),
    /// The same, but for the lines that it is drawn with.
    Tables(fn(&Scene, &mut dyn Write) -> io::Result<()>),
    /// Writes several files.
    Shapefiles,
}

/// For each place, the time to write the design as JSON, to a file or to standard output.
pub const NANOS_TO_WRITE_JSON: u64 = 1_000;

const FORMATS: &[Format] = &[
    Format::new(&["json"], Writer::Plain(write_design), NANOS_TO_WRITE_JSON),
    Format { unfit: sol::unfit, ..Format::new(&["sol"], Writer::Plain(sol::write), 1_300) },
    Format::new(&["svg"], Writer::Drawn(svg::write), 5_000),
    Format::new(&["html", "htm"], Writer::Drawn(html::write), 5_000),
    Format {
        unfit: gis::unfit,
        ..Format::new(&["geojson"], Writer::Drawn(gis::geojson::write), 6_000)
    },
    Format { unfit: gis::unfit, ..Format::new(&["kml"], Writer::Drawn(gis::kml::write), 20_000) },
    Format {
        unfit: geopackage::unfit,
        ..Format::new(&["gpkg"], Writer::Drawn(geopackage::write), 15_000)
    },
    Format {
        unfit: geopackage::unfit,
        ..Format::new(&["gpkg.zip"], Writer::Drawn(geopackage::write_zipped), 30_000)
    },
    Format { unfit: shapefile::unfit, ..Format::new(&["shp"], Writer::Shapefiles, 20_000) },
    Format {
        unfit: shapefile::unfit,
        ..Format::new(&["shp.zip", "zip"], Writer::Drawn(shapefile::write_zipped), 35_000)
    },
    Format { unfit: xlsx::unfit, ..Format::new(&["xlsx"], Writer::Tables(xlsx::write), 45_000) },
    Format::new(&["csv"], Writer::Tables(|it, out| csv::write(None, it, out)), 6_000),
    Format::new(
        &["links.csv"],
        Writer::Tables(|it, out| csv::write(Some("links"), it, out)),
        5_000,
    ),
    Format::new(
        &["sites.csv"],
        Writer::Tables(|it, out| csv::write(Some("sites"), it, out)),
        5_000,
    ),
    Format::new(
        &["groups.csv"],
        Writer::Tables(|it, out| csv::write(Some("groups"), it, out)),
        5_000,
    ),
    Format {
        unfit: schedule::unfit_for_bends,
        ..Format::new(
            &["bends.csv"],
            Writer::Tables(|it, out| csv::write(Some("bends"), it, out)),
            5_000,
        )
    },
    Format {
        unfit: schedule::unfit_for_bill,
        ..Format::new(
            &["bill.csv"],
            Writer::Tables(|it, out| csv::write(Some("bill"), it, out)),
            5_000,
        )
    },
    Format {
        unfit: schedule::unfit_for_trenches,
        ..Format::new(
            &["trenches.csv"],
            Writer::Tables(|it, out| csv::write(Some("trenches"), it, out)),
            5_000,
        )
    },
];

impl Format {
    /// A format that holds any design.
    const fn new(extensions: &'static [&'static str], writer: Writer, nanos_per_site: u64) -> Self {
        Self { extensions, writer, unfit: |_, _| None, nanos_per_site }
    }

    pub fn named(extension: &str) -> Result<&'static Self, String> {
        let known = FORMATS.iter().flat_map(|format| format.extensions).copied();
        (FORMATS.iter().find(|format| format.extensions.contains(&extension)))
            .ok_or_else(|| unknown_extension(known))
    }

    /// A double extension, as in `plan.links.csv`, goes before the last one.
    pub fn of(path: &Path) -> Result<&'static Self, String> {
        let last = extension_of(path);
        let double = format!("{}.{last}", extension_of(&path.with_extension("")));
        Self::named(&double).or_else(|_| Self::named(&last))
    }

    /// An error that is not that of `out` is "cause; remedy".
    pub fn write(&self, input: &Input, design: &Design, out: &mut dyn Write) -> io::Result<()> {
        let plan = || Plan::new(input, design).map_err(io::Error::other);
        match self.writer {
            Writer::Plain(write) => write(input, design, out),
            Writer::Drawn(write) => write(&Scene::new(&plan()?), out),
            Writer::Tables(write) => write(&Scene::for_tables(&plan()?), out),
            Writer::Shapefiles => Err(io::Error::other(
                "a shapefile is several files; save it to a path, or ask for shp.zip",
            )),
        }
    }

    pub fn is_shapefiles(&self) -> bool {
        matches!(self.writer, Writer::Shapefiles)
    }

    /// What follows a file's name in the names of those that are void once it is replaced. SQLite
    /// would apply an earlier database's log to the new one.
    pub fn logs(&self) -> &'static [&'static str] {
        if self.extensions == ["gpkg"] { &["-wal", "-shm", "-journal"] } else { &[] }
    }
}

pub(super) fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

pub(super) fn unknown_extension<'a>(known: impl Iterator<Item = &'a str>) -> String {
    let known = known.collect::<Vec<_>>().join(", .");
    format!("the extension picks the format; end the name in one of .{known}")
}
