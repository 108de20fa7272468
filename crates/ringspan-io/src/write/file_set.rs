//! The files of `plan.shp`: those of the links, and beside them `plan_sites.shp` and the like.

use std::fs;
use std::path::{Path, PathBuf};

use super::destination::Destination;
use super::gis::shapefile::Part;
use super::gis::{LAYER_NAMES, STYLE_MARK};
use crate::Error;

/// Those that may be written, and then the indexes and notes that other programs add.
const WRITTEN: [&str; 6] = ["shp", "shx", "dbf", "prj", "cpg", "qml"];
const ADDED: [&str; 4] = ["qix", "sbn", "sbx", "qpj"];

#[derive(Clone, Debug)]
pub(super) struct FileSet {
    /// Of the links' `.shp`.
    path: PathBuf,
    /// Every file that a design may need.
    pub files: Vec<Destination>,
}

impl FileSet {
    /// Checks each of the files, as [`Destination::prepare`] does.
    pub fn prepare(path: &Path, inputs: &[&Path]) -> Result<Self, Error> {
        let mut set = Self { path: path.to_owned(), files: Vec::new() };
        for layer in LAYER_NAMES {
            for extension in WRITTEN {
                set.files.push(Destination::prepare(set.path_of(layer, extension), inputs)?);
            }
        }
        Ok(set)
    }

    fn path_of(&self, layer: &str, extension: &str) -> PathBuf {
        if (layer, extension) == ("links", "shp") {
            return self.path.clone();
        }
        let mut name = self.path.file_stem().unwrap_or_default().to_owned();
        if layer != "links" {
            name.push(format!("_{layer}"));
        }
        name.push(format!(".{extension}"));
        self.path.with_file_name(name)
    }

    /// No name changes until all files are complete. Each `.shp` then goes first and comes back
    /// last, so that none ever stands beside the files of another design.
    pub fn write(&self, mut parts: Vec<Part>) -> Result<(), Error> {
        parts.sort_by_key(|part| (part.extension == "shp", part.layer == "links"));
        let mut staged = Vec::new();
        for part in &parts {
            let destination = Destination::prepare(self.path_of(part.layer, part.extension), &[])?;
            staged.push(destination.stage(|sink| sink.write_all(&part.bytes))?);
        }
        let written = parts.iter().zip(&staged);
        for file in written.filter(|(part, _)| part.extension == "shp").flat_map(|it| it.1) {
            file.remove_earlier("")?;
        }
        // A layer of an earlier design that this one lacks goes too, if it is ours.
        let is_ours = |layer: &&str| {
            parts.iter().any(|part| part.layer == *layer)
                || fs::read(self.path_of(layer, "qml"))
                    .is_ok_and(|it| it.starts_with(STYLE_MARK.as_bytes()))
        };
        for layer in LAYER_NAMES.into_iter().filter(is_ours) {
            let is_kept =
                |it: &&str| parts.iter().any(|part| (part.layer, part.extension) == (layer, it));
            for extension in WRITTEN.into_iter().chain(ADDED).filter(|it| !is_kept(it)) {
                let _ = fs::remove_file(self.path_of(layer, extension));
            }
        }
        staged.into_iter().flatten().try_for_each(|file| file.publish())
    }
}
