//! Layers packed into one zip archive.

use std::io::{self, Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

/// Writes a zip archive of these names and contents.
pub(super) fn zipped(
    files: impl IntoIterator<Item = (String, Vec<u8>)>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        let is_large = u32::try_from(bytes.len()).is_err();
        let options = SimpleFileOptions::default().last_modified_time(zip::DateTime::default());
        archive.start_file(name, options.large_file(is_large))?;
        archive.write_all(&bytes)?;
    }
    out.write_all(archive.finish()?.get_ref())
}
