//! What the user may say about a file.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use ringspan::ParallelDucts;
use serde::{Deserialize, Serialize};

use super::crs::settle::SiteArea;
use super::polygons;
use super::sites::Sites;
use crate::InputFormat;

/// How to read a file. Start from [`ReadOptions::default`] and set what the file does not tell.
///
/// A column is named by its heading in any letter case, or by its number from 1. The name `none`
/// says that there is no such column.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Ids of the hubs, in place of those that the file marks.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hubs: Vec<String>,
    /// New hubs at `[lat, lon]` or `[x, y]`, in place of those that the file marks.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hub_at: Vec<[f64; 2]>,
    /// A file of hubs in any format for sites, in place of those that the input marks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hubs_file: Option<PathBuf>,
    /// The sheet or layer of those hubs, where the file has several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hubs_sheet: Option<String>,
    /// The format, where neither extension nor content tells it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub format: Option<InputFormat>,
    /// The instance to take from a file that holds several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instance: Option<String>,
    /// A workbook's sheet or a GIS file's layer, by name or by number from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// The text's encoding, such as `windows-1250`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    /// What stands between cells: one character, `tab` or `space`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub separator: Option<String>,
    /// The decimal mark: `.` or `,`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decimal: Option<char>,
    /// What the coordinates are: an EPSG code, a PROJ string, WKT, or `plane` for plain x and y.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crs: Option<String>,
    /// The name of the unit of plain x and y, or of a matrix.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// Costs in place of distances: a table with ids along both edges, or a list of pairs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matrix: Option<PathBuf>,
    /// The sheet or layer of that matrix, where the file has several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matrix_sheet: Option<String>,
    /// The ducts or streets that links follow: a table, lines, OpenStreetMap or a graph.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ducts: Option<PathBuf>,
    /// The content of that file, where it is in memory; `ducts` then only names it.
    #[serde(skip)]
    pub ducts_content: Option<Vec<u8>>,
    /// The sheet or layer of the ducts, where the file has several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ducts_sheet: Option<String>,
    /// OpenStreetMap's road classes to use: a list, `all`, or changes such as `+footway,-service`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub roads: Option<String>,
    /// The price of digging in each road class, such as `primary=90,residential=40`. A duct's own
    /// price overrides it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub road_prices: Option<String>,
    /// The column or attribute of the ducts' prices for digging, if that is not `dig_price`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dig_price_column: Option<String>,
    /// The column or attribute that names the risks which ducts share, if that is not `risk`;
    /// `none` ignores them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub risk_column: Option<String>,
    /// A second layer of ducts, in any format for ducts. They cost nothing to dig, and are joined to
    /// the first layer where they meet it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub existing_ducts: Option<PathBuf>,
    /// The content of that file, where it is in memory; `existing_ducts` then only names it.
    #[serde(skip)]
    pub existing_ducts_content: Option<Vec<u8>>,
    /// The sheet or layer of those ducts, where the file has several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub existing_ducts_sheet: Option<String>,
    /// Which rows and lines between the same points are ducts of their own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parallel_ducts: Option<ParallelDucts>,
    /// How far a line may miss another and still join it, or lie in its trench.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub duct_tolerance: Option<f64>,
    /// The length of a duct that has none, nor coordinates to go by.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub default_length: Option<f64>,
    /// The column of the junctions where ducts start.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from_column: Option<String>,
    /// The column of the junctions where ducts end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to_column: Option<String>,
    /// The column or attribute of the ducts' lengths; with `none` they are straight lines.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length_column: Option<String>,
    /// Files of polygons that links stay in. Their holes are avoided, as is a polygon whose `role`
    /// is `obstacle`. The name `none` lifts the border and obstacles of a wind farm's own file.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub area: Vec<PathBuf>,
    /// The sheet or layer of those polygons, where the file has several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area_sheet: Option<String>,
    /// Files of polygons that links stay out of.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub avoid: Vec<PathBuf>,
    /// The sheet or layer of those polygons, where the file has several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub avoid_sheet: Option<String>,
    /// The content of each file of `area` or `avoid` that is in memory, under its name there.
    #[serde(skip)]
    pub polygons_content: Vec<(PathBuf, Vec<u8>)>,
    /// The column of ids.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id_column: Option<String>,
    /// The column of x, or eastings.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x_column: Option<String>,
    /// The column of y, or northings.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y_column: Option<String>,
    /// The column of latitudes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lat_column: Option<String>,
    /// The column of longitudes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lon_column: Option<String>,
    /// The column of whole points: WKT, or `lat, lon` in one cell.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub point_column: Option<String>,
    /// The column of demands.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demand_column: Option<String>,
    /// The column that says `hub` for each hub.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role_column: Option<String>,
    /// The column of each hub's most groups.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_groups_column: Option<String>,
    /// Where the sites lie, while a file beside them is read.
    #[serde(skip)]
    pub(crate) site_area: Option<SiteArea>,
    /// Whether the ducts that are being read are the existing ones.
    #[serde(skip)]
    pub(crate) reads_existing: bool,
    /// Whether they are those of a design of format 1, which no wind farm's own border held.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) predates_areas: bool,
    /// The sheets and layers that a design file named. A file that has only one need not have them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) recorded_sheets: Vec<String>,
}

impl ReadOptions {
    /// The other files that these options name.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.matrix, &self.ducts, &self.hubs_file, &self.existing_ducts]
            .into_iter()
            .flatten()
            .chain(self.area.iter().chain(&self.avoid).filter(|path| !polygons::is_none(path)))
            .map(PathBuf::as_path)
    }

    /// These options as a design records them. `none` matters only where it lifts something.
    pub(crate) fn recorded(&self, lifts_own_area: bool) -> Self {
        let files = |paths: &[PathBuf]| -> Vec<PathBuf> {
            paths.iter().filter(|path| !polygons::is_none(path)).cloned().collect()
        };
        let (mut area, avoid) = (files(&self.area), files(&self.avoid));
        area.extend(lifts_own_area.then(|| polygons::NONE.into()));
        let (polygons_content, predates_areas, recorded_sheets) = Default::default();
        Self { area, avoid, polygons_content, predates_areas, recorded_sheets, ..self.clone() }
    }

    /// Whether they replace the hubs that the file marks.
    pub(crate) fn names_hubs(&self) -> bool {
        !self.hubs.is_empty() || !self.hub_at.is_empty() || self.hubs_file.is_some()
    }

    /// Whether a second file gives the costs, so that an id is enough to tell where a place is.
    pub(crate) fn has_cost_file(&self) -> bool {
        self.replaces_own_costs() || self.existing_ducts.is_some()
    }

    /// Whether a second file stands in for the edges of an input that has some.
    pub(crate) fn replaces_own_costs(&self) -> bool {
        self.matrix.is_some() || self.ducts.is_some()
    }

    /// Those that say what ducts cost to dig.
    pub(crate) fn digging(&self) -> [Option<&OsStr>; 4] {
        let [roads, column, sheet] =
            [&self.road_prices, &self.dig_price_column, &self.existing_ducts_sheet]
                .map(|text| text.as_deref().map(OsStr::new));
        [roads, column, sheet, self.existing_ducts.as_deref().map(Path::as_os_str)]
    }

    /// Whether a second file may hold coordinates, so that `--crs` may speak of that one.
    pub(crate) fn has_second_map(&self) -> bool {
        self.files().any(|file| Some(file) != self.matrix.as_deref() && file != Path::new(""))
    }

    /// These options, for a file of ducts or hubs beside the sites.
    pub(crate) fn beside(self, sites: &Sites) -> Self {
        Self { site_area: Some(SiteArea::of(sites)), ..self }
    }

    pub(crate) fn files_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        [&mut self.matrix, &mut self.ducts, &mut self.hubs_file, &mut self.existing_ducts]
            .into_iter()
            .flatten()
            .chain(self.area.iter_mut().chain(&mut self.avoid).filter(|it| !polygons::is_none(it)))
    }
}
