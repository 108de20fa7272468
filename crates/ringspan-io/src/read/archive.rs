//! Zip archives: workbooks, KMZ and packed layers.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::limits;
use super::source::Source;
use crate::Error;

/// An archive that unpacks to no more than the limit.
pub(super) struct Archive<'a> {
    pub source: &'a Source<'a>,
    zip: ZipArchive<Cursor<&'a [u8]>>,
    pub unpacked_bytes: usize,
}

impl<'a> Archive<'a> {
    pub fn is_one(source: &Source) -> bool {
        source.bytes.starts_with(b"PK\x03\x04")
    }

    /// Whether the file is an archive with a part that ends in one of these ways. Nothing is unpacked.
    pub fn lists(source: &Source, endings: &[&str]) -> bool {
        let zip =
            Self::is_one(source).then(|| ZipArchive::new(Cursor::new(&source.bytes[..])).ok());
        zip.flatten().is_some_and(|zip| endings.iter().any(|it| !parts_ending(&zip, it).is_empty()))
    }

    pub fn open(source: &'a Source<'a>) -> Result<Self, Error> {
        let mut zip =
            ZipArchive::new(Cursor::new(&source.bytes[..])).map_err(|why| damaged(source, why))?;
        let mut declared: u64 = 0;
        for index in 0..zip.len() {
            let entry = zip.by_index_raw(index).map_err(|why| damaged(source, why))?;
            declared = declared.saturating_add(entry.size());
        }
        limits::check_unpacked(source.bytes.len(), declared)
            .map_err(|why| Error::in_file(&source.name, why))?;
        // Declared sizes may lie, and the workbook library would unpack whatever comes.
        for index in 0..zip.len() {
            let entry = zip.by_index(index).map_err(|why| damaged(source, why))?;
            let size = entry.size();
            let unpacked = std::io::copy(&mut entry.take(size + 1), &mut std::io::sink());
            if unpacked.map_err(|why| damaged(source, why))? != size {
                return Err(damaged(source, "a part is not of its stated size"));
            }
        }
        Ok(Self { source, zip, unpacked_bytes: declared as usize })
    }

    /// The names of the parts that end so in any letter case, without the shadows that macOS adds.
    pub fn find(&self, ending: &str) -> Vec<String> {
        parts_ending(&self.zip, ending)
    }

    /// One part, which messages call by the archive's name.
    pub fn unpack(&mut self, part: &str) -> Result<Source<'static>, Error> {
        let source = self.source;
        let mut entry = self.zip.by_name(part).map_err(|why| damaged(source, why))?;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(entry.size() as usize).map_err(|why| damaged(source, why))?;
        entry.read_to_end(&mut bytes).map_err(|why| damaged(source, why))?;
        Ok(Source::new(&source.name, bytes))
    }
}

fn parts_ending(zip: &ZipArchive<Cursor<&[u8]>>, ending: &str) -> Vec<String> {
    let is_shadow =
        |name: &str| name.starts_with("__MACOSX") || name.starts_with("._") || name.contains("/._");
    let names = zip.file_names().flatten().filter(|name| !is_shadow(name));
    names.filter(|name| name.to_lowercase().ends_with(ending)).map(String::from).collect()
}

pub(super) fn damaged(source: &Source, why: impl std::fmt::Display) -> Error {
    let message = format!("it is damaged or locked ({why}); save it again, without a password");
    Error::in_file(&source.name, message)
}
