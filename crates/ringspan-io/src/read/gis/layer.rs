//! One layer of a file, whichever format holds it.

use super::feature::{Kind, Sink};
use super::geopackage::Table;
use super::shapefile::Shapefile;
use crate::input::Remarks;
use crate::read::crs::Crs;
use crate::read::dialect::features::object;
use crate::read::json::Json;
use crate::read::limits;
use crate::read::table::{Grid, Origin, Sheet};
use crate::{Error, InputFormat, ReadOptions};

pub(super) enum Store<'a> {
    Shapefile(Shapefile<'a>),
    GeoPackage(Table),
}

pub(in crate::read) struct Layer<'a> {
    /// Its own name.
    pub name: String,
    /// What messages call it: the file, and the layer too if there are several.
    pub title: String,
    /// Of the file, unpacked.
    pub bytes: usize,
    pub(super) kinds: Vec<Kind>,
    store: Store<'a>,
}

impl<'a> Layer<'a> {
    pub(super) fn new(file: &str, name: &str, bytes: usize, store: Store<'a>) -> Self {
        let kinds = match &store {
            Store::Shapefile(shapefile) => shapefile.kinds(),
            Store::GeoPackage(table) => table.kinds(),
        };
        Self { name: name.to_owned(), title: file.to_owned(), bytes, kinds, store }
    }

    pub fn format(&self) -> InputFormat {
        match self.store {
            Store::Shapefile(_) => InputFormat::Shapefile,
            Store::GeoPackage(_) => InputFormat::GeoPackage,
        }
    }

    pub fn has_geometry(&self) -> bool {
        self.kinds != [Kind::Table]
    }

    pub(super) fn is_empty(&self) -> bool {
        match &self.store {
            Store::Shapefile(shapefile) => shapefile.is_empty(),
            Store::GeoPackage(table) => table.is_empty(),
        }
    }

    /// The system that it names, if any.
    pub fn crs(
        &self,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Option<String>, Error> {
        let (stated, lack) = match &self.store {
            Store::Shapefile(shapefile) => {
                (Ok(shapefile.prj.clone()), "has no .prj that names its")
            }
            Store::GeoPackage(table) => (table.crs(), "names no"),
        };
        let stated = stated.map_err(|why| Error::in_file(&self.title, why))?;
        let stated = stated.filter(|text| !Crs::is_plane(text));
        if stated.is_none() && options.crs.is_none() && self.has_geometry() {
            remarks.warn(format!(
                "{} {lack} coordinate system, so its x and y are taken as they stand; name the \
                 system with --crs, or give --crs plane if there is none",
                self.title
            ));
        }
        Ok(stated)
    }

    fn features(
        &self,
        options: &ReadOptions,
        remarks: &mut Remarks,
        sink: Sink,
    ) -> Result<(), Error> {
        match &self.store {
            Store::Shapefile(shapefile) => shapefile.read(&self.title, options, remarks, sink),
            Store::GeoPackage(table) => table.read(&self.title, options, remarks, sink),
        }
    }

    /// Hands each feature to `sink` as GeoJSON has it. The sink's error is "cause; remedy".
    pub fn read(
        &self,
        options: &ReadOptions,
        remarks: &mut Remarks,
        mut sink: impl FnMut(&Json) -> Result<(), String>,
    ) -> Result<(), Error> {
        self.features(options, remarks, &mut |feature| {
            sink(&object([
                ("type", Json::Text("Feature".into())),
                ("id", feature.id),
                ("properties", Json::Object(feature.properties)),
                ("geometry", feature.geometry),
            ]))
        })
    }

    /// Its attributes, under a row of their names.
    pub fn sheet(&self, options: &ReadOptions, remarks: &mut Remarks) -> Result<Sheet, Error> {
        let (mut grid, mut number) = (Grid::within(limits::table_allowance(self.bytes)), 0);
        self.features(options, remarks, &mut |feature| {
            if number == 0 {
                feature.properties.iter().for_each(|(name, _)| grid.push(name));
                grid.end_row(number)?;
            }
            number += 1;
            for (_, value) in &feature.properties {
                match value {
                    Json::Number(_) => grid.push_number(&value.to_cell()),
                    _ => grid.push(&value.to_cell()),
                }
            }
            grid.end_row(number)
        })?;
        Ok(Sheet { name: self.title.clone(), origin: Origin::Records("row"), grid })
    }
}
