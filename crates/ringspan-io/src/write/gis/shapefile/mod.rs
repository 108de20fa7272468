//! A shapefile for each layer, with its style beside it.

mod dbf;
mod shp;

use std::io::{self, Write};

use ringspan::Rules;

use super::archive::zipped;
use super::frame::Frame;
use super::map_layers::{self, field_names, map_layers};
use super::style;
use crate::Input;
use crate::write::scene::Scene;

/// One file of a layer.
pub(in crate::write) struct Part {
    pub layer: &'static str,
    pub extension: &'static str,
    pub bytes: Vec<u8>,
}

pub(in crate::write) fn unfit(input: &Input, _: &Rules) -> Option<String> {
    /// dBASE's limit.
    const MAX_COLUMNS: usize = 255;
    map_layers::unfit(input, MAX_COLUMNS)
}

/// The error is "cause; remedy".
pub(in crate::write) fn parts(scene: &Scene) -> io::Result<Vec<Part>> {
    let (frame, mut parts) = (Frame::own(scene), Vec::new());
    let prj = frame.crs.as_ref().map(|crs| ("prj", crs.wkt().into_bytes()));
    for layer in map_layers(scene, &frame) {
        let names = field_names(&layer.table, dbf::NAME_BYTES, &[]);
        let [shp, shx] = shp::write(&layer);
        let files = [
            ("shp", shp),
            ("shx", shx),
            ("dbf", dbf::write(&layer.table, &names)),
            ("cpg", b"UTF-8".to_vec()),
            ("qml", style::qml(scene, &layer, &names).into_bytes()),
        ];
        let part = |(extension, bytes)| Part { layer: layer.table.name, extension, bytes };
        parts.extend(files.into_iter().chain(prj.clone()).map(part));
    }
    if parts.iter().any(|part| i32::try_from(part.bytes.len()).is_err()) {
        return Err(io::Error::other("a shapefile holds at most 2 GB; write .gpkg instead"));
    }
    Ok(parts)
}

pub(in crate::write) fn write_zipped(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let named = |part: Part| (format!("{}.{}", part.layer, part.extension), part.bytes);
    zipped(parts(scene)?.into_iter().map(named), out)
}
