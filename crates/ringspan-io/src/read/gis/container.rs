//! Finds the layers of a file: a GeoPackage, a shapefile with those beside it, or a zip archive.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::database::{self, Database};
use super::layer::{Layer, Store};
use super::shapefile::{PARTS, Shapefile};
use super::{geopackage, shp};
use crate::Error;
use crate::read::archive::Archive;
use crate::read::limits;
use crate::read::source::Source;

/// Whether the file is one of these.
pub(in crate::read) fn recognises(source: &Source) -> bool {
    let is_sidecar = || PARTS.contains(&&*source.extension()) && beside(source, "shp").is_some();
    // The first byte of a dBASE table is its version, and the third and fourth are a date.
    let is_table =
        source.extension() == "dbf" && matches!(source.bytes[..], [_, _, ..=12, ..=31, ..]);
    [database::MARK, shp::MARK].iter().any(|mark| source.bytes.starts_with(mark))
        || is_table
        || is_sidecar()
        || Archive::lists(source, &[".shp", ".gpkg"])
}

pub(in crate::read) fn layers<'a>(source: &'a Source) -> Result<Vec<Layer<'a>>, Error> {
    let file = source.name.as_str();
    let mut layers = if Archive::is_one(source) {
        in_archive(source)?
    } else if source.bytes.starts_with(database::MARK) {
        // SQLite keeps the log beside the file that a link leads to.
        let real = source.path.as_ref().and_then(|path| path.canonicalize().ok());
        let log = real.map(|mut path| {
            path.as_mut_os_string().push("-wal");
            path
        });
        in_geopackage(file, &source.bytes, content(log.filter(|log| log.is_file()))?.as_deref())?
    } else {
        vec![on_disk(source)?]
    };
    if layers.len() > 1 {
        for layer in &mut layers {
            layer.title = format!("{file}/{}", layer.name.replace(char::is_control, " "));
        }
    }
    Ok(layers)
}

fn in_geopackage(
    file: &str,
    bytes: &[u8],
    log: Option<&[u8]>,
) -> Result<Vec<Layer<'static>>, Error> {
    let database = Database::open(file, bytes, log)?;
    let size = database.bytes;
    let layer =
        |it: geopackage::Table| Layer::new(file, &it.name.clone(), size, Store::GeoPackage(it));
    Ok(geopackage::tables(file, database)?.into_iter().map(layer).collect())
}

fn content(path: Option<PathBuf>) -> Result<Option<Cow<'static, [u8]>>, Error> {
    path.map(|path| Ok(Source::open(&path)?.bytes)).transpose()
}

/// The file of the same name with this extension, in any letter case.
fn beside(source: &Source, extension: &str) -> Option<PathBuf> {
    let path = source.path.as_ref()?;
    // Each file of `sites.shp.gz` may be packed, or not.
    let is_packed = !path.extension()?.eq_ignore_ascii_case(source.extension());
    let plain = if is_packed { path.with_extension("") } else { path.clone() };
    let packing =
        path.extension().filter(|_| is_packed).map(|it| format!("{extension}.{}", it.display()));
    let wanted: Vec<_> = packing
        .as_deref()
        .into_iter()
        .chain([extension])
        .map(|it| plain.with_extension(it))
        .collect();
    wanted.iter().find(|it| it.is_file()).cloned().or_else(|| {
        let lower =
            |path: &Path| path.file_name().map(|name| name.to_string_lossy().to_lowercase());
        let entries = Path::new(".").join(path.parent()?).read_dir().ok()?;
        let alike = entries.flatten().map(|entry| entry.path());
        alike
            .filter(|it| wanted.iter().any(|wanted| lower(it) == lower(wanted)) && it.is_file())
            .min()
    })
}

fn on_disk<'a>(source: &'a Source) -> Result<Layer<'a>, Error> {
    let extension = source.extension();
    let own = if PARTS.contains(&&*extension) { &extension } else { "shp" };
    let mut bytes = 0;
    let shapefile = Shapefile::gather(|part| {
        let found = match part == own {
            true => Some(Cow::Borrowed(&source.bytes[..])),
            false => content(beside(source, part))?,
        };
        bytes += found.as_ref().map_or(0, |found| found.len());
        Ok(found)
    })?;
    let name = Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy();
    Ok(Layer::new(&source.name, &name, bytes, Store::Shapefile(shapefile)))
}

fn in_archive(source: &Source) -> Result<Vec<Layer<'static>>, Error> {
    let (mut archive, file) = (Archive::open(source)?, source.name.as_str());
    let parts: FxHashMap<_, _> =
        archive.find("").into_iter().map(|it| (it.to_lowercase(), it)).collect();
    let (shapefiles, packages) = (archive.find(".shp"), archive.find(".gpkg"));
    let check = |count| limits::check_layers(count).map_err(|why| Error::in_file(file, why));
    check(shapefiles.len() + packages.len())?;
    let bytes = archive.unpacked_bytes;
    let mut unpack = |name: String| {
        parts.get(&name.to_lowercase()).map(|part| Ok(archive.unpack(part)?.bytes)).transpose()
    };
    let stems: Vec<_> = shapefiles.iter().filter_map(|it| Some(it.rsplit_once('.')?.0)).collect();
    let name_of = |stem: &'_ str| stem.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
    let names: Vec<_> = stems.iter().map(|stem| name_of(stem)).collect();
    let mut layers = Vec::new();
    for (&stem, name) in stems.iter().zip(&names) {
        let shapefile = Shapefile::gather(|extension| unpack(format!("{stem}.{extension}")))?;
        // Its folder is a part of its name only where another has the same.
        let name = if names.iter().filter(|it| *it == name).count() > 1 { stem } else { name };
        layers.push(Layer::new(file, name, bytes, Store::Shapefile(shapefile)));
    }
    for package in packages {
        let (log, bytes) = (unpack(format!("{package}-wal"))?, unpack(package)?);
        layers.extend(in_geopackage(file, &bytes.unwrap_or_default(), log.as_deref())?);
        check(layers.len())?;
    }
    Ok(layers)
}
