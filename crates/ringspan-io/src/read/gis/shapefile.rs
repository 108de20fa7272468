//! A shapefile: several files of one name, which together are a layer.

use std::borrow::Cow;

use super::code_page::CodePage;
use super::dbf::Dbf;
use super::feature::{Feature, Kind, Sink};
use super::shp;
use crate::input::Remarks;
use crate::read::json::Json;
use crate::read::source::Source;
use crate::{Error, ReadOptions};

/// The extensions of its files.
pub(super) const PARTS: [&str; 5] = ["shp", "shx", "dbf", "prj", "cpg"];

/// Without a `.shp`, it is a table.
pub(super) struct Shapefile<'a> {
    shp: Option<Cow<'a, [u8]>>,
    shx: Option<Cow<'a, [u8]>>,
    dbf: Option<Cow<'a, [u8]>>,
    pub prj: Option<String>,
    cpg: Option<String>,
}

impl<'a> Shapefile<'a> {
    /// `part` gives the file with an extension, if there is one.
    pub fn gather(
        mut part: impl FnMut(&str) -> Result<Option<Cow<'a, [u8]>>, Error>,
    ) -> Result<Self, Error> {
        let [shp, shx, dbf, prj, cpg] = PARTS.map(&mut part);
        let text = |bytes: Option<Cow<[u8]>>| {
            let text = encoding_rs::UTF_8.decode(&bytes?).0.into_owned();
            Some(text.trim_matches(|it: char| it <= ' ').to_owned()).filter(|it| !it.is_empty())
        };
        Ok(Self { shp: shp?, shx: shx?, dbf: dbf?, prj: text(prj?), cpg: text(cpg?) })
    }

    /// A damaged one counts as any kind, so that its fault is reported.
    pub fn kinds(&self) -> Vec<Kind> {
        let kind = self.shp.as_deref().map_or(Some(Kind::Table), shp::kind);
        kind.map_or_else(|| vec![Kind::Points, Kind::Lines, Kind::Polygons], |kind| vec![kind])
    }

    pub fn is_empty(&self) -> bool {
        self.shp.as_ref().is_some_and(|shp| shp.len() == 100)
    }

    /// Messages call it `name`.
    pub fn read(
        &self,
        name: &str,
        options: &ReadOptions,
        remarks: &mut Remarks,
        sink: Sink,
    ) -> Result<(), Error> {
        let damaged = |why: &str| {
            Error::in_file(name, format!("{why}; copy all of its files again, or export it anew"))
        };
        let shapes = self.shp.as_deref().map(|shp| shp::records(shp, self.shx.as_deref()));
        let shapes = shapes.transpose().map_err(damaged)?;
        let dbf = self.dbf.as_deref().map(Dbf::parse).transpose().map_err(damaged)?;
        let counts = [shapes.as_ref().map(Vec::len), dbf.as_ref().map(|dbf| dbf.records.len())];
        if let [Some(shapes), Some(rows)] = counts
            && shapes != rows
        {
            return Err(damaged(&format!("it has {shapes} shapes, and its .dbf {rows} rows")));
        }
        let attributes = dbf.map(|dbf| {
            let (sample, cpg) = (Source::new(name, dbf.sample()), self.cpg.as_deref());
            let page = CodePage::settle(&sample, cpg, dbf.driver, options, remarks)?;
            Ok::<_, Error>((dbf.names(page, options), page, dbf))
        });
        let attributes = attributes.transpose()?;
        match &attributes {
            None => remarks.warn(format!(
                "{name} has no .dbf beside it, so it has no attributes; keep a shapefile's files \
                 together, or give them as one zip archive"
            )),
            Some((names, ..)) if names.iter().any(|it| it.eq_ignore_ascii_case("dig_price_")) => {
                remarks.warn(format!(
                    "{name}: the name `dig_price_` was cut short, and has lost its unit; give it in \
                     full, as in --dig-price-column dig_price_per_km"
                ));
            }
            Some(_) => {}
        }
        for row in 0..counts.into_iter().flatten().max().unwrap_or(0) {
            let properties = match &attributes {
                Some((.., dbf)) if Dbf::is_deleted(dbf.records[row]) => continue,
                Some((names, page, dbf)) => {
                    names.iter().cloned().zip(dbf.values(dbf.records[row], *page)).collect()
                }
                None => Vec::new(),
            };
            let geometry = shapes.as_ref().map_or(Ok(Json::Null), |all| shp::shape(all[row]));
            let geometry = geometry.map_err(|why| format!("feature {}: {why}", row + 1));
            geometry
                .and_then(|geometry| sink(Feature { id: Json::Null, properties, geometry }))
                .map_err(|why| Error::in_file(name, why))?;
        }
        Ok(())
    }
}
