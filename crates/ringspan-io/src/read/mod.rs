//! Reads places and costs from a file, whatever its format.

mod angle;
mod archive;
pub(crate) mod catalogue;
mod choice;
mod costs;
pub(crate) mod crs;
mod detect;
mod dialect;
mod encoding;
mod farm;
pub(crate) mod gis;
pub(crate) mod input_format;
mod json;
mod layer;
mod limits;
mod matrix;
mod network;
pub(crate) mod options;
mod orlib;
mod packed;
mod pairs;
mod polygons;
mod sites;
pub(crate) mod source;
pub(crate) mod table;
mod tsplib;
mod wkb;
mod workbook;
mod xml;
mod yaml;

use std::path::Path;

use ringspan::Distance;

use crate::input::Remarks;
use crate::{Error, Input, InputFormat, ReadOptions};
use archive::Archive;
use choice::Choice;
use dialect::Part;
use sites::Sites;
use source::Source;
use table::columns::Field;
use table::names::SiteFields;
use table::{Grid, Origin, Sheet, Table};

/// Reads a file, or standard input for `-`. The format is told by the content.
///
/// # Errors
///
/// If the file cannot be read, is ambiguous or has faults; the message lists them with remedies.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Input, Error> {
    read_source(Source::open(path.as_ref())?, options)
}

/// Reads a file's content from memory; messages call it `name`.
///
/// ```
/// let text = "Name;Lat;Lon;Demand\nexchange;48,137;11,575;\nschool;48,143;11,615;1,5\n";
/// let mut options = ringspan_io::ReadOptions::default();
/// options.hubs.push("exchange".into());
///
/// let input = ringspan_io::read_bytes("sites.csv", text.as_bytes(), &options)?;
///
/// assert_eq!(input.instance().sites()[0].demand, 1.5);
/// # Ok::<(), ringspan_io::Error>(())
/// ```
///
/// # Errors
///
/// As for [`read()`].
pub fn read_bytes(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Input, Error> {
    read_source(Source::new(name, bytes).unpacked()?, options)
}

/// Reads a table of sites from memory, such as a data frame; messages call it `name`. Columns are
/// found as in a file, a missing value is an empty cell, and a geometry is WKT.
///
/// # Errors
///
/// As for [`read()`].
pub fn read_table(
    name: &str,
    headings: &[impl AsRef<str>],
    rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
    options: &ReadOptions,
) -> Result<Input, Error> {
    limits::check_columns(headings.len()).map_err(|why| Error::in_file(name, why))?;
    let mut grid = Grid::default();
    for (number, row) in (1..).zip(rows) {
        row.into_iter().for_each(|cell| grid.push(cell.as_ref()));
        grid.end_row(number).map_err(|why| Error::in_file(name, why))?;
    }
    let sheet = Sheet { name: name.to_owned(), origin: Origin::Records("row"), grid };
    let headings = headings.iter().map(|heading| table::trim(heading.as_ref()).to_owned());
    let table = Table::with_headings(sheet, headings.collect());
    let mut remarks = Remarks::default();
    let sites = sites::from_table(table, None, options, &mut remarks)?;
    finish(sites, options, remarks)
}

fn read_source(source: Source, options: &ReadOptions) -> Result<Input, Error> {
    let mut remarks = Remarks::default();
    let sites =
        read_sites(source, options, &mut remarks).map_err(|fault| remarks.explain(fault))?;
    finish(sites, options, remarks)
}

fn finish(mut sites: Sites, options: &ReadOptions, mut remarks: Remarks) -> Result<Input, Error> {
    complete(&mut sites, options, &mut remarks).map_err(|fault| remarks.explain(fault))?;
    let ground = polygons::read(&mut sites, options, &mut remarks);
    let ground = ground.map_err(|fault| remarks.explain(fault))?;
    let input = sites.into_input(&options.recorded(ground.lifts_own), remarks)?;
    let instance = ground.bear(input.instance).map_err(|fault| input.remarks.explain(fault))?;
    Ok(Input { instance, ..input })
}

/// Adds what the options bring to the places: new hubs, and costs from a second file.
fn complete(sites: &mut Sites, options: &ReadOptions, remarks: &mut Remarks) -> Result<(), Error> {
    sites::hub_file::add(sites, read_sites, options, remarks)?;
    sites::hubs::add_at(sites, options, remarks)?;
    if options.matrix.is_some() || matches!(sites.distance, Distance::Matrix(_)) {
        // The columns of ducts may also be those of a list of pairs.
        let (from_column, to_column, length_column) = (None, None, None);
        let rest = ReadOptions { from_column, to_column, length_column, ..options.clone() };
        let has_ducts = options.ducts.is_some() || options.existing_ducts.is_some();
        network::add(sites, if has_ducts { options } else { &rest }, remarks)?;
    } else {
        network::add(sites, options, remarks)?;
    }
    if let Some(path) = &options.matrix {
        let (sheet, fields) = (Choice::of_matrix(options), pairs::fields(options));
        let sheet = read_sheet(&Source::open(path)?, sheet, &fields, options, remarks)?;
        pairs::or_matrix(sheet, options, remarks)?.price(sites, remarks)?;
    } else if options.matrix_sheet.is_some() {
        return Err(Error::idle_option(&sites.name, "sites without --matrix", "--matrix-sheet"));
    }
    Ok(())
}

fn read_sites(
    source: Source,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Sites, Error> {
    if gis::recognises(&source) {
        return layer::gis::read(source, options, remarks);
    }
    detect::refuse_foreign(&source)?;
    if network::is_streets(&source) {
        let message = "this extract of OpenStreetMap has streets and no sites; give a file of \
                       sites as the input, and this one with --ducts";
        return Err(Error::in_file(&source.name, message));
    }
    let (name, fields) = (&source.name, SiteFields::new(options).all());
    let sheet = if Archive::is_one(&source) {
        let mut archive = Archive::open(&source)?;
        let format = detect::of_archive(&archive)?;
        refuse_idle_options(name, format, options)?;
        if format == InputFormat::Kml {
            let documents = layer::kmz::documents(&mut archive, options, remarks)?;
            return layer::kml::read(name, &documents, options, remarks);
        }
        workbook::read(&source, Some(archive), Choice::of_sites(options), &fields, remarks)?
    } else if workbook::is_xls(&source) {
        refuse_idle_options(name, InputFormat::Xlsx, options)?;
        workbook::read(&source, None, Choice::of_sites(options), &fields, remarks)?
    } else {
        let text = source.text(options.encoding.as_deref(), remarks)?;
        if let Some(features) = dialect::translate(name, &text, Part::Sites, remarks)? {
            refuse_idle_options(name, InputFormat::Json, options)?;
            let mut sites = layer::geojson::read(name, &features, options, remarks)?;
            if dialect::has_spans(&text) && !options.replaces_own_costs() {
                let (ducts, ducts_content) = (Some(name.into()), Some(text.as_bytes().to_vec()));
                let own = ReadOptions { ducts, ducts_content, ..options.clone() };
                network::add_first_layer(&mut sites, &own, remarks)?;
            }
            return Ok(sites);
        }
        let format = options.format.map_or_else(|| detect::of_text(&source, &text), Ok)?;
        refuse_idle_options(name, format, options)?;
        match format {
            InputFormat::Tsplib => return tsplib::read(name, &text, options, remarks),
            InputFormat::Orlib => return orlib::read(name, &text, options, remarks),
            InputFormat::Kml => return layer::kml::read(name, &[&text], options, remarks),
            InputFormat::Graph => return network::read_graph(name, &text, options, remarks),
            InputFormat::Yaml => return farm::read(&source, &text, options, remarks),
            InputFormat::GeoJson | InputFormat::Json => {
                return layer::geojson::read(name, &text, options, remarks);
            }
            InputFormat::Xlsx | InputFormat::Ods => {
                return Err(Error::in_file(name, "this is text and no workbook; drop --format"));
            }
            InputFormat::Shapefile | InputFormat::GeoPackage => {
                let message = format!("this is text and no {}; drop --format", format.name());
                return Err(Error::in_file(name, message));
            }
            _ => table::csv::split(name, &text, options.separator.as_deref(), &fields)?,
        }
    };
    drop(source);
    let is_matrix = match options.format {
        Some(InputFormat::Matrix) => true,
        Some(InputFormat::Csv) => false,
        _ if matrix::recognises(&sheet.grid) => true,
        _ => !options.has_cost_file() && pairs::are_the_input(&sheet.grid, &fields, options),
    };
    if is_matrix {
        refuse_idle_options(&sheet.name, InputFormat::Matrix, options)?;
        return pairs::or_matrix(sheet, options, remarks)?.into_sites(options, remarks);
    }
    sites::from_table(Table::new(sheet, &fields, remarks)?, None, options, remarks)
}

fn refuse_idle_options(
    file: &str,
    format: InputFormat,
    options: &ReadOptions,
) -> Result<(), Error> {
    use InputFormat::{GeoPackage, Matrix, Ods, Orlib, Shapefile, Tsplib, Xlsx, Yaml};
    let column = SiteFields::new(options).all().into_iter().find(|field| field.given.is_some());
    let idle = match column {
        _ if Choice::of_sites(options).is_binding()
            && !matches!(format, Xlsx | Ods | Matrix | Shapefile | GeoPackage) =>
        {
            "--sheet"
        }
        _ if options.instance.is_some() && !matches!(format, Orlib | Tsplib | Yaml) => "--instance",
        Some(field) if matches!(format, Tsplib | Orlib | Matrix) => field.option,
        _ => return Ok(()),
    };
    Err(Error::idle_option(file, format.name(), idle))
}

/// The cells of a second file that is a table, as text, in a workbook or as a layer. `fields` help to find
/// its separator or its sheet.
fn read_sheet(
    source: &Source,
    sheet: Choice,
    fields: &[Field],
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Sheet, Error> {
    if gis::recognises(source) {
        let layers = gis::layers(source)?;
        return gis::choose(&source.name, &layers, sheet, remarks)?[0].sheet(options, remarks);
    }
    detect::refuse_foreign(source)?;
    if workbook::may_be_one(source) {
        return workbook::read(source, None, sheet, fields, remarks);
    }
    let text = source.text(options.encoding.as_deref(), remarks)?;
    table::csv::split(&source.name, &text, None, fields)
}
