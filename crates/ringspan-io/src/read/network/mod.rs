//! Networks of ducts: as the second file beside the sites, or as a graph that is the whole input.

mod courses;
mod dig_prices;
mod edges;
mod existing;
mod frame;
mod geojson;
mod gml;
mod graph;
mod graphml;
mod kml;
mod lengths;
mod lines;
mod merging;
mod node_link;
mod osm;
mod risks;
mod shapes;
mod site_ids;
mod sndlib;
mod table;
mod tags;
#[cfg(test)]
mod tests;

use std::path::Path;

use ringspan::internal::{change_ducts, move_junctions};
use ringspan::{Distance, Network, Position};

use super::archive::Archive;
use super::choice::Choice;
use super::crs::Crs;
use super::layer::kmz;
use super::sites::{Drawn, Sites};
use super::source::Source;
use super::table::prices;
use super::{detect, dialect, gis, workbook};
use crate::error::quoted;
use crate::input::Remarks;
use crate::{Error, InputFormat, ReadOptions};
use graph::Graph;
pub(super) use osm::{json as osm_json, pbf as osm_pbf, xml as osm_xml};
pub(super) use shapes::is_blank;

const GRAPH_OPTIONS: &[&str] = &[
    "--length-column",
    "--default-length",
    "--duct-tolerance",
    "--dig-price-column",
    "--road-prices",
    "--risk-column",
];

/// What every reader of networks returns.
struct Ducts {
    network: Network,
    /// Of the lengths, where it is known.
    unit: Option<String>,
    /// The projection that the file's coordinates were in, as for [`Sites`].
    crs: Option<Crs>,
    drawn: Drawn,
    /// Where the lengths come from, for the summary.
    lengths: String,
}

/// What reading the network of some sites needs.
struct Reading<'a> {
    /// What messages call the network's file.
    file: &'a str,
    sites: &'a Sites,
    options: &'a ReadOptions,
}

/// Whether the text is a graph with nodes of its own, which can be the whole input.
pub(super) fn is_graph(text: &str) -> bool {
    graphml::recognises(text)
        || gml::recognises(text)
        || sndlib::recognises(text)
        || node_link::recognises(text)
}

/// Whether this is an OpenStreetMap extract, which has streets but no sites.
pub(super) fn is_streets(source: &Source) -> bool {
    osm::pbf::recognises(&source.bytes)
        || osm::xml::recognises(&String::from_utf8_lossy(start(&source.bytes)))
}

fn start(bytes: &[u8]) -> &[u8] {
    /// Declarations and comments before the first element take less than this.
    const LENGTH: usize = 4096;
    &bytes[..bytes.len().min(LENGTH)]
}

/// Reads a graph whose nodes are the places. Unless another file gives the costs, its edges are the
/// ducts.
pub(super) fn read_graph(
    file: &str,
    text: &str,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Sites, Error> {
    let graph = parse_graph(file, text)?;
    let mut sites = graph.sites(options, remarks)?;
    if !options.replaces_own_costs() {
        refuse_idle_options(file, "a graph", options, GRAPH_OPTIONS)?;
        let ducts = graph.ducts_between(&sites, None, options, remarks)?;
        let unit = ducts.unit.or(sites.unit.take().filter(|_| ducts.lengths == lengths::STRAIGHT));
        lay(&mut sites, file, Ducts { unit, ..ducts }, options, remarks)?;
    }
    Ok(sites)
}

fn parse_graph(file: &str, text: &str) -> Result<Graph, Error> {
    let parse = match text.trim_start().chars().next() {
        Some('<') => graphml::parse,
        Some('{') => node_link::parse,
        _ if sndlib::recognises(text) => sndlib::parse,
        _ => gml::parse,
    };
    parse(file, text)?.finish(file)
}

/// Applies `--ducts` and `--existing-ducts`.
pub(super) fn add(
    sites: &mut Sites,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    if options.ducts.is_some() || options.existing_ducts.is_none() {
        add_first_layer(sites, options, remarks)?;
    }
    existing::add(sites, options, remarks)?;
    risks::settle(sites, options, remarks)
}

/// The ducts that are laid so far.
fn network_of(sites: &Sites) -> Option<&Network> {
    if let Distance::Ducts(network) = &sites.distance { Some(network) } else { None }
}

/// Applies `--ducts`.
pub(super) fn add_first_layer(
    sites: &mut Sites,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    let Some(path) = &options.ducts else {
        if matches!(sites.distance, Distance::Ducts(_)) {
            return Ok(());
        }
        let kind = "sites without --ducts";
        if options.parallel_ducts.is_some() {
            return Err(Error::idle_option(&sites.name, kind, "--parallel-ducts"));
        }
        return refuse_idle_options(&sites.name, kind, options, &[]);
    };
    if options.matrix.is_some() {
        return Err(Error::Input("--matrix and --ducts both give the costs; drop one".into()));
    }
    let source = open(path, options.ducts_content.as_deref(), options, remarks)?;
    let ducts = read_ducts(&source, sites, options, remarks)?;
    lay(sites, &source.name, ducts, options, remarks)
}

/// A file of ducts, whose `content` may be in memory.
fn open<'a>(
    path: &Path,
    content: Option<&'a [u8]>,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Source<'a>, Error> {
    let source = match content {
        Some(bytes) => Source::new(&path.display().to_string(), bytes).unpacked()?,
        None => Source::open(path)?,
    };
    if gis::recognises(&source) {
        return Ok(source);
    }
    dialect::with_ducts_as_geojson(source, options, remarks)
}

fn read_ducts(
    source: &Source,
    sites: &mut Sites,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Ducts, Error> {
    const STREET_OPTIONS: &[&str] = &["--roads", "--duct-tolerance", "--road-prices"];
    const LINE_OPTIONS: &[&str] =
        &["--duct-tolerance", "--dig-price-column", "--road-prices", "--risk-column"];
    let file = source.name.as_str();
    let reading = Reading { file, sites, options };
    let allow = |kind, allowed: &[&str]| refuse_idle_options(file, kind, options, allowed);
    if osm::pbf::recognises(&source.bytes) {
        allow("OpenStreetMap", STREET_OPTIONS)?;
        return osm::pbf::read(&source.bytes, &reading, remarks);
    }
    if gis::recognises(source) {
        let (layers, choice) = (gis::layers(source)?, Choice::of_ducts(options));
        let layer = gis::choose(file, &layers, choice, remarks)?[0];
        if !layer.has_geometry() {
            return table::read(source, sites, options, remarks);
        }
        let others = ["--ducts-sheet", "--from-column", "--to-column"];
        allow("lines", &[LINE_OPTIONS, &others].concat())?;
        if layers.len() > 1 {
            remarks.note(format!("Layer: {} of {file}", gis::listed([layer])));
        }
        return geojson::read_layer(layer, &Reading { file: &layer.title, ..reading }, remarks);
    }
    detect::refuse_foreign(source)?;
    if Archive::is_one(source) {
        let mut archive = Archive::open(source)?;
        if detect::of_archive(&archive)? == InputFormat::Kml {
            allow("KML", LINE_OPTIONS)?;
            let documents = kmz::documents(&mut archive, options, remarks)?;
            return kml::read(&documents, &reading, remarks);
        }
    }
    if workbook::may_be_one(source) {
        return table::read(source, sites, options, remarks);
    }
    // The table's reader decodes the text again, and warns then.
    let mut decoding = Remarks::default();
    let text = source.text(options.encoding.as_deref(), &mut decoding)?;
    if osm::xml::recognises(&text) {
        allow("OpenStreetMap", STREET_OPTIONS)?;
        osm::xml::read(&text, &reading, remarks)
    } else if osm::json::recognises(&text) {
        allow("OpenStreetMap", STREET_OPTIONS)?;
        osm::json::read(&text, &reading, remarks)
    } else if is_graph(&text) {
        allow("a graph", GRAPH_OPTIONS)?;
        remarks.take_warnings(decoding);
        let graph = parse_graph(file, &text)?;
        site_ids::match_junctions(sites, graph.names(), options, remarks);
        graph.ducts_for(&Reading { file, sites, options }, remarks)
    } else if detect::is_json(&text) || ["json", "geojson"].contains(&&*source.extension()) {
        allow("GeoJSON", &[LINE_OPTIONS, &["--from-column", "--to-column"]].concat())?;
        remarks.take_warnings(decoding);
        geojson::read(&text, &reading, remarks)
    } else if kml::recognises(&text) {
        allow("KML", LINE_OPTIONS)?;
        remarks.take_warnings(decoding);
        kml::read(&[&text], &reading, remarks)
    } else if text.trim_start().starts_with('<') && text.contains("</") {
        let message = "this XML is not OpenStreetMap, KML or GraphML; export its lines as GeoJSON";
        Err(Error::in_file(file, message))
    } else {
        drop(text);
        table::read(source, sites, options, remarks)
    }
}

/// Refuses the options for ducts that are given and not `allowed`.
fn refuse_idle_options(
    file: &str,
    kind: &str,
    options: &ReadOptions,
    allowed: &[&str],
) -> Result<(), Error> {
    // Of two layers, these may speak of the other.
    let is_alone = options.existing_ducts.is_none();
    let given = [
        ("--ducts-sheet", Choice::of_ducts(options).is_binding()),
        ("--from-column", options.from_column.is_some() && is_alone),
        ("--to-column", options.to_column.is_some() && is_alone),
        ("--length-column", options.length_column.is_some() && is_alone),
        ("--default-length", options.default_length.is_some() && is_alone),
        ("--duct-tolerance", options.duct_tolerance.is_some() && is_alone),
        ("--roads", options.roads.is_some()),
        ("--road-prices", options.road_prices.is_some()),
        ("--dig-price-column", options.dig_price_column.is_some()),
        ("--risk-column", options.risk_column.is_some() && is_alone),
    ];
    match given.into_iter().find(|(option, given)| *given && !allowed.contains(option)) {
        Some(("--ducts-sheet", _)) if options.reads_existing => {
            Err(Error::idle_option(file, kind, "--existing-ducts-sheet"))
        }
        Some((idle, _)) => Err(Error::idle_option(file, kind, idle)),
        None => Ok(()),
    }
}

/// Makes the ducts give the sites' costs. Unless both lie on one plane, they meet on the Earth.
fn lay(
    sites: &mut Sites,
    file: &str,
    ducts: Ducts,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    let Ducts { mut network, unit, crs, drawn, lengths } = ducts;
    if network.ducts().is_empty() {
        return Err(Error::in_file(file, "it holds no ducts; check what wrote it"));
    }
    let positioned = network.junctions().iter().find_map(|junction| junction.position);
    if positioned.is_some() && !shares_plane(sites, positioned, crs.as_ref()) {
        move_to_earth(sites);
        if let Some(crs) = crs.filter(|_| matches!(positioned, Some(Position::Plane { .. }))) {
            network = move_junctions(network, |position| on_earth(position, &crs))?;
        }
    }
    if let Some(heading) = remarks.prices.heading.clone() {
        let factor =
            prices::factor(file, &heading, unit.as_deref().or(options.unit.as_deref()), remarks);
        if factor != 1.0 && remarks.prices.has_road_prices {
            let message = format!(
                "{} and --road-prices are for different units of length; give both for the unit of \
                 the lengths",
                quoted(&heading)
            );
            return Err(Error::in_file(file, message));
        } else if factor != 1.0 {
            let converted = |price| prices::converted(price, factor);
            network = change_ducts(network, |duct| duct.dig_price = duct.dig_price.map(converted))?;
        }
    }
    let in_unit = unit.as_ref().map(|unit| format!(", in {unit}")).unwrap_or_default();
    let (ducts, junctions) = (network.ducts().len(), network.junctions().len());
    remarks.note(format!("Ducts: {ducts} between {junctions} junctions, from {file}"));
    remarks.note(format!("Lengths: {lengths}{in_unit}"));
    (sites.distance, sites.unit, sites.drawn) = (Distance::Ducts(network), unit, drawn);
    Ok(())
}

/// Takes the places off their plane, if its projection is known.
fn move_to_earth(sites: &mut Sites) {
    if let Some(crs) = &sites.crs {
        for place in &mut sites.places {
            place.position = place.position.and_then(|position| on_earth(position, crs));
        }
    }
}

/// Whether the sites lie on the plane that `position` does, as far as anything tells.
fn shares_plane(sites: &Sites, position: Option<Position>, crs: Option<&Crs>) -> bool {
    let is_plane = |position| matches!(position, Some(Position::Plane { .. }));
    is_plane(position)
        && is_plane(sites.places.iter().find_map(|place| place.position))
        && sites.crs.as_ref().zip(crs).is_none_or(|(one, other)| one == other)
}

fn on_earth(position: Position, crs: &Crs) -> Option<Position> {
    match position {
        Position::Plane { x, y } => crs.on_earth([x, y]),
        Position::Earth { .. } => Some(position),
    }
}
