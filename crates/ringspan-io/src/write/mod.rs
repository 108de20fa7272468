//! Writing a design in the format that a file's extension names.

mod caption;
mod comparison;
mod csv;
mod destination;
mod gis;
mod html;
mod instance;
mod plan;
mod plot;
mod scene;
mod schedule;
mod svg;
mod text;
mod xlsx;

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use ringspan::{Design, Rules};

use crate::{Error, Input, sol, write_design};
pub use comparison::ComparisonOutput;
pub use destination::Destination;
use destination::refusal;
pub use instance::InstanceFormat;
pub use schedule::{Cell, Schedule, schedules};

/// One way to write a design. A new format needs a writer and a line in [`FORMATS`].
#[derive(Debug)]
struct Format {
    extensions: &'static [&'static str],
    write: fn(&Input, &Design, &mut dyn Write) -> Result<(), Error>,
    /// Why it cannot hold a design for this input and these rules; asked before the search.
    unfit: fn(&Input, &Rules) -> Option<String>,
    /// Measured on large inputs and rounded up, so that a time limit can leave room for writing.
    nanos_per_site: u64,
}

const FORMATS: &[Format] = &[
    Format {
        extensions: &["json"],
        write: |input, design, sink| Ok(write_design(input, design, sink)?),
        unfit: |_, _| None,
        nanos_per_site: 700,
    },
    Format {
        extensions: &["sol"],
        write: |input, design, sink| Ok(sol::write(input.instance(), design, sink)?),
        unfit: |input, rules| sol::unfit(input.instance(), rules),
        nanos_per_site: 1_300,
    },
    Format { extensions: &["svg"], write: svg::write, unfit: |_, _| None, nanos_per_site: 5_000 },
    Format {
        extensions: &["html", "htm"],
        write: html::write,
        unfit: |_, _| None,
        nanos_per_site: 5_000,
    },
    Format {
        extensions: &["geojson"],
        write: gis::geojson::write,
        unfit: gis::unfit,
        nanos_per_site: 6_000,
    },
    Format {
        extensions: &["kml"],
        write: gis::kml::write,
        unfit: gis::unfit,
        nanos_per_site: 20_000,
    },
    Format {
        extensions: &["xlsx"],
        write: xlsx::write,
        unfit: xlsx::unfit,
        nanos_per_site: 45_000,
    },
    Format {
        extensions: &["csv"],
        write: |input, design, sink| csv::write(None, input, design, sink),
        unfit: |_, _| None,
        nanos_per_site: 6_000,
    },
    Format {
        extensions: &["links.csv"],
        write: |input, design, sink| csv::write(Some("links"), input, design, sink),
        unfit: |_, _| None,
        nanos_per_site: 5_000,
    },
    Format {
        extensions: &["sites.csv"],
        write: |input, design, sink| csv::write(Some("sites"), input, design, sink),
        unfit: |_, _| None,
        nanos_per_site: 5_000,
    },
    Format {
        extensions: &["groups.csv"],
        write: |input, design, sink| csv::write(Some("groups"), input, design, sink),
        unfit: |_, _| None,
        nanos_per_site: 5_000,
    },
];

impl Format {
    fn named(extension: &str) -> Result<&'static Self, String> {
        let known = FORMATS.iter().flat_map(|format| format.extensions).copied();
        (FORMATS.iter().find(|format| format.extensions.contains(&extension)))
            .ok_or_else(|| unknown_extension(known))
    }

    /// A double extension, as in `plan.links.csv`, goes before the last one.
    fn of(path: &Path) -> Result<&'static Self, String> {
        let last = extension_of(path);
        let double = format!("{}.{last}", extension_of(&path.with_extension("")));
        Self::named(&double).or_else(|_| Self::named(&last))
    }
}

fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

fn unknown_extension<'a>(known: impl Iterator<Item = &'a str>) -> String {
    let known = known.collect::<Vec<_>>().join(", .");
    format!("the extension picks the format; end the name in one of .{known}")
}

/// A file that a design can be written to, whole or not at all.
#[derive(Clone, Debug)]
pub struct Output {
    destination: Destination,
    format: &'static Format,
}

impl Output {
    /// Picks the format by the extension, and checks that `path` is writable and none of `inputs`.
    ///
    /// # Errors
    ///
    /// For an unknown extension, and as [`Destination::prepare`].
    pub fn prepare(path: impl AsRef<Path>, inputs: &[&Path]) -> Result<Self, Error> {
        let path = path.as_ref();
        let destination = Destination::prepare(path, inputs)?;
        let format = Format::of(path).map_err(|why| refusal(path, why))?;
        Ok(Self { destination, format })
    }

    /// Where it will be written.
    pub fn destination(&self) -> &Destination {
        &self.destination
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

    /// About how long [`write`](Self::write) will take.
    pub fn time_to_write(&self, input: &Input) -> Duration {
        let instance = input.instance();
        let ducts = instance.network().map_or(0, |network| network.ducts().len());
        Duration::from_nanos(self.format.nanos_per_site * (instance.places().len() + ducts) as u64)
    }

    /// Writes the file.
    ///
    /// # Errors
    ///
    /// As [`check`](Self::check) and [`Destination::write`].
    pub fn write(&self, input: &Input, design: &Design) -> Result<(), Error> {
        self.check(input, &design.rules)?;
        self.destination.write(|sink| (self.format.write)(input, design, sink))
    }
}

/// The bytes that an [`Output`] with this extension, such as `svg`, would hold.
///
/// # Errors
///
/// For an unknown extension, or a format that cannot hold the design.
pub fn render(extension: &str, input: &Input, design: &Design) -> Result<Vec<u8>, Error> {
    let format = Format::named(extension).map_err(Error::Input)?;
    if let Some(why) = (format.unfit)(input, &design.rules) {
        return Err(Error::Input(why));
    }
    let mut bytes = Vec::new();
    (format.write)(input, design, &mut bytes)?;
    Ok(bytes)
}
