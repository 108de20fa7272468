//! The layers of a GeoPackage: tables and views of an SQLite database.

use std::rc::Rc;

use rusqlite::types::ValueRef;
use rusqlite::{OptionalExtension, Row};

use super::blob;
use super::database::{Database, explain, identifier};
use super::feature::{Feature, Kind, Sink};
use crate::input::Remarks;
use crate::read::crs::Crs;
use crate::read::json::Json;
use crate::read::limits;
use crate::{Error, ReadOptions};

pub(super) struct Table {
    database: Rc<Database>,
    pub name: String,
    /// `None` for a table of attributes alone.
    geometry: Option<GeometryColumn>,
}

struct GeometryColumn {
    name: String,
    /// Such as `MULTIPOINT`.
    kind: String,
    system: i64,
}

/// A fault as "cause; remedy".
struct Fault(String);

impl From<rusqlite::Error> for Fault {
    fn from(fault: rusqlite::Error) -> Self {
        Self(explain(fault))
    }
}

/// The layers that are no rasters, and none of QGIS's own tables.
pub(super) fn tables(file: &str, database: Database) -> Result<Vec<Table>, Error> {
    list(&Rc::new(database)).map_err(|Fault(why)| Error::in_file(file, why))
}

fn list(database: &Rc<Database>) -> Result<Vec<Table>, Fault> {
    let connection = &database.connection;
    let has = |table: &str| {
        let query = "SELECT 1 FROM sqlite_schema WHERE name = ?1 COLLATE NOCASE";
        connection.prepare(query)?.exists([table])
    };
    if !has("gpkg_contents")? {
        return Err(Fault("this SQLite database is no GeoPackage; export the layer as one".into()));
    }
    let mut names = connection.prepare(
        "SELECT table_name FROM gpkg_contents
         WHERE lower(data_type) IN ('features', 'attributes', 'aspatial')
         AND lower(table_name) NOT IN ('layer_styles', 'qgis_projects')",
    )?;
    let (mut tables, has_geometries) = (Vec::new(), has("gpkg_geometry_columns")?);
    for name in names.query_map([], |row| row.get::<_, String>(0))? {
        let (name, mut geometry) = (name?, None);
        if has_geometries {
            let query = "SELECT column_name, upper(geometry_type_name), srs_id
                         FROM gpkg_geometry_columns WHERE table_name = ?1 COLLATE NOCASE";
            let column = |row: &Row| {
                Ok(GeometryColumn { name: row.get(0)?, kind: row.get(1)?, system: row.get(2)? })
            };
            geometry = connection.query_row(query, [&name], column).optional()?;
        }
        tables.push(Table { database: Rc::clone(database), name, geometry });
        limits::check_layers(tables.len()).map_err(Fault)?;
    }
    Ok(tables)
}

impl Table {
    /// A layer that may hold any geometry is searched. A damaged one counts as any kind, so that
    /// its fault is reported.
    pub fn kinds(&self) -> Vec<Kind> {
        let Some(column) = &self.geometry else { return vec![Kind::Table] };
        match column.kind.trim_start_matches("MULTI") {
            "POINT" => return vec![Kind::Points],
            "LINESTRING" | "CURVE" | "COMPOUNDCURVE" | "CIRCULARSTRING" => {
                return vec![Kind::Lines];
            }
            "POLYGON" | "SURFACE" | "CURVEPOLYGON" => return vec![Kind::Polygons],
            _ => {}
        }
        let mut kinds = Vec::new();
        let searched = self.scan(None, &mut |feature| {
            Kind::gather(&feature.geometry, &mut kinds);
            Ok(())
        });
        match searched {
            Err(_) => vec![Kind::Points, Kind::Lines, Kind::Polygons],
            Ok(_) if kinds.is_empty() => vec![Kind::Table],
            Ok(_) => kinds,
        }
    }

    pub fn is_empty(&self) -> bool {
        let query = format!("SELECT 1 FROM {}", identifier(&self.name));
        self.database.connection.prepare(&query).and_then(|mut it| it.exists([])) == Ok(false)
    }

    /// Its system's code, or else its text. The error is "cause; remedy".
    pub fn crs(&self) -> Result<Option<String>, String> {
        // The standard keeps these two ids for systems that are undefined.
        let Some(column) = self.geometry.as_ref().filter(|it| !matches!(it.system, -1 | 0)) else {
            return Ok(None);
        };
        let system = |row: &Row| {
            let text = |name| row.get::<_, String>(name).ok().filter(|it| it.contains('['));
            let owner = row.get::<_, String>("organization")?.to_uppercase();
            let code = format!("{owner}:{}", row.get::<_, i64>("organization_coordsys_id")?);
            let is_known = matches!(owner.as_str(), "EPSG" | "ESRI") && Crs::parse(&code).is_ok();
            let wkt = text("definition").or_else(|| text("definition_12_063"));
            Ok(wkt.filter(|_| !is_known).or((owner != "NONE").then_some(code)))
        };
        let query = "SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ?1";
        let found = self.database.connection.query_row(query, [column.system], system);
        Ok(found.optional().map_err(explain)?.flatten())
    }

    /// Messages call it `name`.
    pub fn read(
        &self,
        name: &str,
        options: &ReadOptions,
        remarks: &mut Remarks,
        sink: Sink,
    ) -> Result<(), Error> {
        let scanned = self.scan(options.id_column.as_deref(), sink);
        if let Some(number) = scanned.map_err(|Fault(why)| Error::in_file(name, why))? {
            remarks.warn(format!(
                "{name}: some text is not UTF-8, first in feature {number}, so letters are lost; \
                 convert the layer again, naming the encoding of its source"
            ));
        }
        Ok(())
    }

    /// Returns the number of the first feature whose text is not UTF-8.
    fn scan(&self, id_column: Option<&str>, sink: Sink) -> Result<Option<usize>, Fault> {
        let connection = &self.database.connection;
        let query = "SELECT name FROM pragma_table_info(?1) WHERE pk = 1 AND type LIKE 'integer'";
        let key = connection.query_row(query, [&self.name], |row| row.get::<_, String>(0));
        // A running number yields to a name, unless it is called the id.
        let is_id =
            |key: &str| ["id"].iter().chain(&id_column).any(|it| key.eq_ignore_ascii_case(it));
        let key = key.optional()?.filter(|key| !is_id(key));

        // The library panics on a heading that is not UTF-8, so they are read as values.
        let query = "SELECT name FROM pragma_table_xinfo(?1) WHERE hidden != 1";
        let mut headings = connection.prepare(query)?;
        let headings = headings.query_map([&self.name], |row| {
            Ok(String::from_utf8_lossy(row.get_ref(0)?.as_bytes().unwrap_or_default()).into_owned())
        })?;
        let headings: Vec<String> = headings.collect::<Result<_, _>>()?;
        let mut statement =
            connection.prepare(&format!("SELECT * FROM {}", identifier(&self.name)))?;
        let find = |name: &str| headings.iter().position(|it| it.eq_ignore_ascii_case(name));
        let missing =
            || Fault("its column of geometries is missing; export the layer again".into());
        let shapes =
            self.geometry.as_ref().map(|it| find(&it.name).ok_or_else(missing)).transpose()?;
        let key = key.and_then(|key| find(&key));

        let allowance = limits::table_allowance(self.database.bytes);
        let (mut rows, mut number, mut bytes, mut garbled) = (statement.query([])?, 0, 0, None);
        while let Some(row) = rows.next()? {
            number += 1;
            let mut feature =
                Feature { id: Json::Null, properties: Vec::new(), geometry: Json::Null };
            for (column, heading) in headings.iter().enumerate() {
                let cell = row.get_ref(column)?;
                bytes += cell.as_bytes().map_or(1, <[u8]>::len);
                if bytes > allowance {
                    return Err(Fault(limits::spread_past(allowance)));
                }
                let value = match cell {
                    ValueRef::Null if Some(column) == shapes => continue,
                    _ if Some(column) == shapes => {
                        feature.geometry = blob::decode(cell.as_blob().unwrap_or_default())
                            .map_err(|why| Fault(format!("feature {number}: {why}")))?;
                        continue;
                    }
                    ValueRef::Null | ValueRef::Blob(_) => Json::Null,
                    ValueRef::Integer(whole) => Json::Number(whole.into()),
                    ValueRef::Real(real) => serde_json::Number::from_f64(real)
                        .map_or_else(|| Json::Text(real.to_string()), Json::Number),
                    ValueRef::Text(text) => {
                        garbled = garbled.or(str::from_utf8(text).is_err().then_some(number));
                        Json::Text(String::from_utf8_lossy(text).into())
                    }
                };
                if Some(column) == key {
                    feature.id = value;
                } else {
                    feature.properties.push((heading.clone(), value));
                }
            }
            sink(feature).map_err(Fault)?;
        }
        Ok(garbled)
    }
}
