//! The design file: a design as JSON, with the rules and input options that it was made under.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use ringspan::{Design, Homing, Instance, Rules};
use serde::{Deserialize, Serialize};

use crate::input::Remarks;
use crate::json::write_json;
use crate::own_system::{self, PathSystem};
use crate::read::source::Source;
use crate::repricing;
use crate::sol::Solution;
use crate::{Error, Input, ReadOptions};

/// Raised only by a change that an earlier ringspan would misread; new fields need none.
const NEWEST_VERSION: u64 = 2;

/// The JSON Schema of the design file.
pub const DESIGN_SCHEMA: &str = include_str!("../design.schema.json");

/// Writes `design` as a design file. It holds no timings, so equal designs give equal bytes.
///
/// # Errors
///
/// Those of `sink`.
pub fn write_design(input: &Input, design: &Design, sink: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Stored<'a> {
        format_version: u64,
        input: &'a ReadOptions,
        #[serde(flatten)]
        system: PathSystem,
        #[serde(flatten)]
        design: &'a Design,
    }
    let format_version = format_version(input, design);
    let (moved, system) = own_system::enter(input, design).unzip();
    let (design, system) = (moved.as_ref().unwrap_or(design), system.unwrap_or_default());
    write_json(&Stored { format_version, input: &input.options, system, design }, sink)
}

/// The oldest version whose readers check all that the design says. Version 2 brought prices,
/// and the rules for chains, digs and open ground.
fn format_version(input: &Input, design: &Design) -> u64 {
    let (rules, instance) = (&design.rules, input.instance());
    let has_prices = repricing::is_priced(design)
        || rules.currency.is_some()
        || input.options.existing_ducts.is_some();
    let has_rules = rules.homing != Homing::Single
        || rules.separation.is_some()
        || ringspan::internal::has_risks(instance)
        || instance.area().is_some()
        || rules.no_crossings
        || rules.clearance.is_some();
    if has_prices || has_rules { 2 } else { 1 }
}

/// A design as a file states it, before it meets its input.
#[derive(Clone, Debug)]
pub struct DesignFile {
    path: PathBuf,
    options: ReadOptions,
    content: Content,
}

#[derive(Clone, Debug)]
enum Content {
    Json(Box<Design>),
    Sol(Solution),
}

impl DesignFile {
    /// Reads a JSON design or a CVRPLIB solution, whichever the file holds. `-` is standard input.
    ///
    /// # Errors
    ///
    /// If it is neither, or of a newer format version.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::parse(path, &Source::open(path)?.text(None, &mut Remarks::default())?)
    }

    /// Like [`read`](Self::read), for text in memory; `path` names it in messages.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn parse(path: impl AsRef<Path>, text: &str) -> Result<Self, Error> {
        let path = path.as_ref().to_owned();
        let text = text.trim_start_matches('\u{feff}');
        let parsed = if text.trim_start().starts_with('{') {
            parse_json(text)
        } else {
            Solution::parse(text).map(|solution| (ReadOptions::default(), Content::Sol(solution)))
        };
        match parsed {
            Ok((options, content)) => Ok(Self { path, options, content }),
            Err(why) => Err(Error::Input(format!("{}: {why}", path.display()))),
        }
    }

    /// The options to read its `input` with. The run that made it may have been in another folder,
    /// so a file that they name is also looked for beside the design and beside `input`.
    pub fn read_options(&self, input: &Path) -> ReadOptions {
        let mut options = self.options.clone();
        for file in options.files_mut().filter(|file| !file.exists()) {
            let name = file.file_name().unwrap_or_default();
            let folders = [&self.path, input].into_iter().filter_map(Path::parent);
            let mut places = folders.flat_map(|folder| [folder.join(&file), folder.join(name)]);
            if let Some(found) = places.find(|place| place.is_file()) {
                *file = found;
            }
        }
        let ReadOptions { sheet, matrix_sheet, ducts_sheet, existing_ducts_sheet, .. } = &options;
        let sheets = [sheet, matrix_sheet, ducts_sheet, existing_ducts_sheet];
        options.recorded_sheets = sheets.into_iter().flatten().cloned().collect();
        options
    }

    /// The rules that it records. A `.sol` holds hub rings unless it says otherwise.
    pub fn rules(&self) -> Rules {
        match &self.content {
            Content::Json(design) => design.rules.clone(),
            Content::Sol(solution) => solution.rules(),
        }
    }

    /// The design, to be judged under `rules`. It is not checked. If their prices are not its own,
    /// it gets its costs at theirs.
    ///
    /// # Errors
    ///
    /// For a `.sol` that does not fit `instance`.
    pub fn into_design(self, instance: &Instance, rules: &Rules) -> Result<Design, Error> {
        self.into_design_at(instance, rules, false)
    }

    /// `digs_anew` says that the ducts have other prices than the design was made at.
    fn into_design_at(
        self,
        instance: &Instance,
        rules: &Rules,
        digs_anew: bool,
    ) -> Result<Design, Error> {
        match self.content {
            Content::Json(mut design) => {
                if let Some(network) = instance.network() {
                    ringspan::internal::restate_routes(network, &mut design);
                }
                Ok(under_rules(*design, instance, rules, digs_anew))
            }
            Content::Sol(solution) => solution
                .into_design(instance, rules)
                .map_err(|why| Error::Input(format!("{}: {why}", self.path.display()))),
        }
    }

    /// The design under its own rules, for a run under `rules` to start from.
    ///
    /// # Errors
    ///
    /// As [`into_design`](Self::into_design).
    pub fn into_start(self, instance: &Instance, rules: &Rules) -> Result<Design, Error> {
        let mut own = self.rules();
        let largest_cable = rules.cables.iter().map(|cable| cable.capacity).reduce(f64::max);
        own.capacity = own.capacity.or(rules.capacity).or(largest_cable);
        self.into_design(instance, &own)
    }
}

/// The same links under other rules, of which nothing has been proved.
fn under_rules(mut design: Design, instance: &Instance, rules: &Rules, digs_anew: bool) -> Design {
    let was_priced = repricing::is_priced(&design);
    let is_priced = rules.is_priced(instance);
    let has_new_prices = was_priced != is_priced
        || is_priced && (digs_anew || !repricing::have_same_prices(&design.rules, rules));
    design.rules.currency.clone_from(&rules.currency);
    if design.rules == *rules && !has_new_prices {
        return design;
    }
    (design.lower_bound, design.optimal, design.guarantee) = (0.0, false, None);
    if has_new_prices {
        design.gap = f64::NAN;
        return repricing::at_new_prices(design, instance, rules);
    }
    let dearer = rules.group_cost - design.rules.group_cost;
    let in_all = dearer * design.groups.len() as f64;
    design.cost += in_all;
    design.costs.iter_mut().for_each(|costs| costs.groups += in_all);
    design.groups.iter_mut().for_each(|group| group.cost += dearer);
    (design.gap, design.rules) = (f64::NAN, rules.clone());
    design
}

/// As [`DesignFile::into_design`], where the options that `input` was read with may give the ducts
/// other prices than those that the design records.
///
/// # Errors
///
/// As [`DesignFile::into_design`].
pub fn design_for(mut file: DesignFile, input: &Input, rules: &Rules) -> Result<Design, Error> {
    if let Content::Json(design) = &mut file.content {
        own_system::leave_unnamed(input, design);
    }
    let (mut recorded, given) = (file.options.clone(), &input.options);
    // A recorded file that is not there has moved, and was found under its name.
    if let Some((old, new)) = recorded.existing_ducts.as_mut().zip(given.existing_ducts.as_ref())
        && !old.exists()
        && old.file_name() == new.file_name()
    {
        old.clone_from(new);
    }
    file.into_design_at(input.instance(), rules, recorded.digging() != given.digging())
}

fn parse_json(text: &str) -> Result<(ReadOptions, Content), String> {
    // A pass of its own: the version must be known before a field that a newer one changed fails,
    // and flattening `Design` into this would hold every link in memory twice.
    #[derive(Deserialize)]
    struct Header {
        format_version: Option<u64>,
        input: Option<serde_json::Value>,
        path_crs: Option<String>,
        #[serde(default)]
        path_north_first: bool,
    }
    let unreadable = |cause: serde_json::Error| {
        let remedy = if cause.is_eof() { "it looks cut short; copy it again" } else { REMEDY };
        format!("this is no design file: {cause}; {remedy}")
    };
    let header: Header = serde_json::from_str(text).map_err(unreadable)?;
    match header.format_version {
        None | Some(1..=NEWEST_VERSION) => {}
        Some(0) => return Err(format!("there is no format version 0; {REMEDY}")),
        Some(newer) => {
            return Err(format!(
                "this design has format version {newer}, and ringspan {} reads only up to version \
                 {NEWEST_VERSION}; install a newer ringspan",
                env!("CARGO_PKG_VERSION")
            ));
        }
    }
    let options = header.input.map(serde_json::from_value).transpose();
    let options = options.map_err(|cause| format!("in `input`: {cause}; {REMEDY}"))?;
    let mut options: ReadOptions = options.unwrap_or_default();
    options.predates_areas = header.format_version == Some(1) && options.area.is_empty();
    let mut design: Box<Design> = serde_json::from_str(text).map_err(unreadable)?;
    let Header { path_crs, path_north_first, .. } = header;
    PathSystem { path_crs, path_north_first }.leave(&mut design)?;
    Ok((options, Content::Json(design)))
}

const REMEDY: &str = "give a file from `ringspan solve -o`, or one that fits `ringspan schema`";
