//! The input file, and the options that say how to read it.

use std::path::{Path, PathBuf};

use clap::Args;
use ringspan::ParallelDucts;
use ringspan_io::{DesignFile, Input, InputFormat, ReadOptions};

use super::values::{Choice, amount, coordinates};
use crate::console;
use crate::fault::Fault;

#[derive(Args, Debug)]
#[command(next_help_heading = "Input")]
pub(crate) struct InputArgs {
    /// Hubs and sites: a table, workbook, GeoPackage, shapefile or other GIS layer, cost matrix,
    /// graph, wind farm or benchmark file; - reads standard input
    #[arg(help_heading = None)]
    input: PathBuf,

    /// Make this place a hub, instead of those that the file marks; repeatable
    #[arg(long = "hub", value_name = "ID")]
    hubs: Vec<String>,

    /// Put a hub at LAT,LON or X,Y, instead of those that the file marks; repeatable
    #[arg(long, value_name = "A,B", value_parser = coordinates, allow_hyphen_values = true)]
    hub_at: Vec<[f64; 2]>,

    /// Take the hubs from this file, in any format for sites, instead of those that INPUT marks
    #[arg(long = "hubs", value_name = "FILE")]
    hubs_file: Option<PathBuf>,

    /// The sheet or layer of --hubs
    #[arg(long, visible_alias = "hubs-layer", value_name = "NAME")]
    hubs_sheet: Option<String>,

    /// The instance to take from a file that holds several
    #[arg(long, value_name = "NAME")]
    instance: Option<String>,

    /// The sheet or layer of INPUT, by name or by number from 1
    #[arg(long, visible_alias = "layer", value_name = "NAME")]
    sheet: Option<String>,

    /// What the coordinates are: an EPSG code, a PROJ string, WKT, or `plane` for plain x and y
    #[arg(long)]
    crs: Option<String>,

    /// The name of the unit of plain x and y, or of a matrix
    #[arg(long, value_name = "NAME")]
    unit: Option<String>,

    /// Costs in place of distances: a table with ids along both edges, or a list of pairs
    #[arg(long, value_name = "FILE")]
    matrix: Option<PathBuf>,

    /// The sheet or layer of --matrix
    #[arg(long, visible_alias = "matrix-layer", value_name = "NAME")]
    matrix_sheet: Option<String>,

    /// The input's format, where its content does not tell
    ///
    /// One of csv, matrix, xlsx, ods, geojson, json, kml, shapefile, geopackage, tsplib,
    /// orlib, graph, yaml.
    #[arg(long)]
    format: Option<InputFormat>,

    /// The text's encoding, such as windows-1250
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,

    /// What stands between cells: one character, `tab` or `space`
    #[arg(long, value_name = "CHAR")]
    separator: Option<String>,

    /// The decimal mark: . or ,
    #[arg(long, value_name = "CHAR")]
    decimal: Option<char>,

    /// The column of ids, by heading or number; `none` says that there is none
    #[arg(long, value_name = "NAME")]
    id_column: Option<String>,

    /// The column of demands
    #[arg(long, value_name = "NAME")]
    demand_column: Option<String>,

    /// The column of x, or eastings
    #[arg(long, value_name = "NAME")]
    x_column: Option<String>,

    /// The column of y, or northings
    #[arg(long, value_name = "NAME")]
    y_column: Option<String>,

    /// The column of latitudes
    #[arg(long, value_name = "NAME")]
    lat_column: Option<String>,

    /// The column of longitudes
    #[arg(long, value_name = "NAME")]
    lon_column: Option<String>,

    /// The column of whole points: WKT, or `lat, lon` in one cell
    #[arg(long, value_name = "NAME")]
    point_column: Option<String>,

    /// The column that says `hub` for each hub
    #[arg(long, value_name = "NAME")]
    role_column: Option<String>,

    /// The column of each hub's most groups
    #[arg(long, value_name = "NAME")]
    max_groups_column: Option<String>,

    /// Keep links within these polygons; repeatable
    ///
    /// A GeoPackage, a shapefile, GeoJSON, KML, a table with WKT or corners, OpenStreetMap, or a
    /// wind farm's YAML. Holes are avoided, as is a polygon whose `role` is `obstacle`. `none`
    /// lifts the area that a design records, and the border and obstacles of a wind farm's own file.
    #[arg(long, value_name = "FILE", help_heading = "Open ground")]
    area: Vec<PathBuf>,

    /// Lead links round these polygons; repeatable
    ///
    /// In any format for --area. `none` lifts those that a design records.
    #[arg(long, value_name = "FILE", help_heading = "Open ground")]
    avoid: Vec<PathBuf>,

    /// The sheet or layer of --area; layers may be several, with commas
    #[arg(long, visible_alias = "area-layer", value_name = "NAME")]
    area_sheet: Option<String>,

    /// The same for --avoid
    #[arg(long, visible_alias = "avoid-layer", value_name = "NAME")]
    avoid_sheet: Option<String>,

    /// Lay links along these ducts or streets
    ///
    /// A table with from, to and length; lines in a GeoPackage, a shapefile or GeoJSON;
    /// OpenStreetMap as .osm.pbf or .osm; or a graph as GraphML, GML, node-link JSON or SNDlib.
    /// A graph may also be the INPUT itself.
    #[arg(long, value_name = "FILE", help_heading = "Ducts")]
    ducts: Option<PathBuf>,

    /// OpenStreetMap's road classes: a list, `all`, or changes such as +footway,-service
    ///
    /// By default trunk, primary, secondary, tertiary, unclassified, residential, living_street,
    /// service, pedestrian and road, with their slip roads.
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, help_heading = "Ducts")]
    roads: Option<String>,

    /// The price of digging in each road class, such as primary=90,residential=40
    ///
    /// For OpenStreetMap, and any ducts with a `highway` column. A slip road goes with its class.
    /// --dig-price is for the other classes, and a duct's own `dig_price` overrides both.
    #[arg(long, value_name = "LIST", help_heading = "Ducts")]
    road_prices: Option<String>,

    /// Ducts that exist and cost nothing to dig, in any format for ducts
    ///
    /// They are joined to --ducts where the two meet, and a stretch that is in both is one duct.
    #[arg(long, value_name = "FILE", help_heading = "Ducts")]
    existing_ducts: Option<PathBuf>,

    /// The sheet or layer of --existing-ducts
    #[arg(long, visible_alias = "existing-ducts-layer", value_name = "NAME")]
    existing_ducts_sheet: Option<String>,

    /// The column or attribute of the ducts' prices for digging [default: dig_price]
    #[arg(long, value_name = "NAME")]
    dig_price_column: Option<String>,

    /// The column or attribute that names what ducts share and are cut together by, such as a
    /// bridge; `none` ignores it [default: risk]
    #[arg(long, value_name = "NAME")]
    risk_column: Option<String>,

    /// Which rows and lines between the same points are ducts of their own: those `shown` to
    /// differ, also `repeated` and overlapping ones, or `all`, opposite rows too [default: shown]
    #[arg(long, value_name = "WHICH", help_heading = "Ducts")]
    #[arg(value_parser = Choice(ParallelDucts::ALL, ParallelDucts::name))]
    parallel_ducts: Option<ParallelDucts>,

    /// How far a line may miss another and still join it, or share its trench [default: 1 m]
    #[arg(long, value_name = "LENGTH", value_parser = amount, help_heading = "Ducts")]
    duct_tolerance: Option<f64>,

    /// The length of a duct that has none, nor coordinates to go by
    #[arg(long, value_name = "LENGTH", value_parser = amount, help_heading = "Ducts")]
    default_length: Option<f64>,

    /// The sheet or layer of --ducts
    #[arg(long, visible_alias = "ducts-layer", value_name = "NAME")]
    ducts_sheet: Option<String>,

    /// The column of the junctions where ducts start
    #[arg(long, value_name = "NAME")]
    from_column: Option<String>,

    /// The column of the junctions where ducts end
    #[arg(long, value_name = "NAME")]
    to_column: Option<String>,

    /// The column or attribute of the ducts' lengths; with `none` they are straight lines
    #[arg(long, value_name = "NAME")]
    length_column: Option<String>,
}

/// An input that is ready to be read.
pub(crate) struct Source<'a> {
    path: &'a Path,
    options: ReadOptions,
}

impl InputArgs {
    /// Reads a design that goes with this input.
    pub fn read_design(&self, path: &Path) -> Result<DesignFile, Fault> {
        if path == Path::new("-") && self.input == path {
            return Err(Fault::usage(
                "the input and the design are both standard input; give one of them as a file",
            ));
        }
        Ok(DesignFile::read(path)?)
    }

    /// The options that `design` records, with those of the command line in their place.
    pub fn source(&self, design: Option<&DesignFile>) -> Source<'_> {
        let mut options = design.map(|file| file.read_options(&self.input)).unwrap_or_default();
        if !self.hubs.is_empty() || !self.hub_at.is_empty() || self.hubs_file.is_some() {
            (options.hubs, options.hub_at) = (self.hubs.clone(), self.hub_at.clone());
            (options.hubs_file, options.hubs_sheet) = (self.hubs_file.clone(), None);
        }
        if !self.area.is_empty() {
            (options.area, options.area_sheet) = (self.area.clone(), None);
        }
        if !self.avoid.is_empty() {
            (options.avoid, options.avoid_sheet) = (self.avoid.clone(), None);
        }
        macro_rules! take_if_given {
            ($($field:ident),*) => {$(
                if self.$field.is_some() {
                    options.$field.clone_from(&self.$field);
                }
            )*};
        }
        take_if_given!(instance, sheet, hubs_sheet, crs, unit, matrix, matrix_sheet);
        take_if_given!(ducts, ducts_sheet, roads, parallel_ducts, duct_tolerance, default_length);
        take_if_given!(from_column, to_column, length_column, dig_price_column, risk_column);
        take_if_given!(road_prices, existing_ducts, existing_ducts_sheet);
        take_if_given!(area_sheet, avoid_sheet);
        options.road_prices.take_if(|list| list.eq_ignore_ascii_case("none"));
        if options
            .existing_ducts
            .take_if(|path| path.as_os_str().eq_ignore_ascii_case("none"))
            .is_some()
        {
            options.existing_ducts_sheet = None;
        }
        take_if_given!(format, encoding, separator, decimal);
        take_if_given!(id_column, demand_column, role_column, max_groups_column);
        take_if_given!(x_column, y_column, lat_column, lon_column, point_column);
        Source { path: &self.input, options }
    }
}

impl Source<'_> {
    /// Every file that [`read`](Self::read) opens.
    pub fn paths(&self) -> Vec<&Path> {
        self.options.files().chain([self.path]).collect()
    }

    pub fn read(&self) -> Result<Input, Fault> {
        let input = ringspan_io::read(self.path, &self.options).map_err(|error| {
            if self.path.extension().is_some_and(|extension| extension == "toml") {
                let path = self.path.display();
                return Fault::usage(format!("{path} holds no sites; give it as --project {path}"));
            }
            error.into()
        })?;
        console::warn(input.warnings());
        Ok(input)
    }
}
