//! The kinds of input file, and their names.

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::error::quoted;

/// A kind of input file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum InputFormat {
    /// A table of sites as text, with any separator.
    Csv,
    /// A table of costs with ids along both edges, or a list of pairs, as text or in a workbook.
    Matrix,
    /// An Excel workbook: XLSX, XLSB or XLS.
    Xlsx,
    /// An OpenDocument spreadsheet.
    Ods,
    /// GeoJSON points.
    GeoJson,
    /// A JSON array with an object for each site; or Esri JSON, Open Fibre Data Standard JSON or an
    /// Overpass reply.
    Json,
    /// KML placemarks, or a KMZ archive of them.
    Kml,
    /// TSPLIB or CVRPLIB.
    Tsplib,
    /// OR-Library's capacitated tree files.
    Orlib,
    /// A graph file, whose nodes are the places.
    Graph,
    /// A wind farm in the YAML of windIO or OptiWindNet.
    Yaml,
    /// A shapefile, or a zip archive of some.
    Shapefile,
    /// A GeoPackage.
    GeoPackage,
}

impl InputFormat {
    /// Every choice.
    pub const ALL: &[Self] = &[
        Self::Csv,
        Self::Matrix,
        Self::Xlsx,
        Self::Ods,
        Self::GeoJson,
        Self::Json,
        Self::Kml,
        Self::Tsplib,
        Self::Orlib,
        Self::Graph,
        Self::Yaml,
        Self::Shapefile,
        Self::GeoPackage,
    ];

    /// The name that users write.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Matrix => "matrix",
            Self::Xlsx => "xlsx",
            Self::Ods => "ods",
            Self::GeoJson => "geojson",
            Self::Json => "json",
            Self::Kml => "kml",
            Self::Tsplib => "tsplib",
            Self::Orlib => "orlib",
            Self::Graph => "graph",
            Self::Yaml => "yaml",
            Self::Shapefile => "shapefile",
            Self::GeoPackage => "geopackage",
        }
    }
}

impl std::str::FromStr for InputFormat {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let given = text.trim().to_ascii_lowercase();
        let name = match given.as_str() {
            "tsv" => "csv",
            "xls" | "xlsb" | "xlsm" => "xlsx",
            "yml" | "windio" | "optiwindnet" => "yaml",
            "esri" | "ofds" | "overpass" => "json",
            "kmz" => "kml",
            "shp" => "shapefile",
            "gpkg" => "geopackage",
            "tsp" | "vrp" | "cvrplib" => "tsplib",
            "graphml" | "gml" | "sndlib" => "graph",
            name => name,
        };
        Self::ALL.iter().copied().find(|format| format.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
            let (text, names) = (quoted(text), names.join(", "));
            Error::Input(format!("{text} is no input format; choose one of {names}"))
        })
    }
}
