//! A file's bytes, and the text that they stand for.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::limits::MAX_BYTES;
use super::{encoding, packed};
use crate::Error;
use crate::input::Remarks;

/// A whole file in memory.
pub(crate) struct Source<'a> {
    /// What messages call it.
    pub name: String,
    pub bytes: Cow<'a, [u8]>,
    /// Where it is, if it came from a folder.
    pub path: Option<PathBuf>,
}

impl<'a> Source<'a> {
    pub fn new(name: &str, bytes: impl Into<Cow<'a, [u8]>>) -> Self {
        Self { name: name.to_owned(), bytes: bytes.into(), path: None }
    }

    /// The same file, to be read once more.
    pub fn borrowed(&self) -> Source<'_> {
        Source { path: self.path.clone(), ..Source::new(&self.name, &self.bytes[..]) }
    }

    /// What it holds, if it is packed with gzip or bzip2; or else itself.
    pub fn unpacked(self) -> Result<Self, Error> {
        let bytes = packed::unpack(&self.bytes).map_err(|why| Error::in_file(&self.name, why))?;
        Ok(Self { bytes: bytes.map_or(self.bytes, Cow::Owned), ..self })
    }

    /// Reads and [unpacks](Self::unpacked) the file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "standard input".into() } else { path.display().to_string() };
        let refused = |cause| Error::io(format!("cannot read {name}"), cause);
        let too_large = || {
            let limit = MAX_BYTES / 1_000_000_000;
            Error::in_file(&name, format!("it is over the limit of {limit} GB; cut out the area"))
        };
        let (reader, size): (Box<dyn Read>, u64) = if is_stdin {
            (Box::new(std::io::stdin().lock()), 0)
        } else {
            let file = open_file(path).map_err(refused)?;
            let size = file.metadata().map_err(refused)?.len();
            (Box::new(file), size)
        };
        if size > MAX_BYTES as u64 {
            return Err(too_large());
        }
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size as usize).map_err(|cause| refused(cause.into()))?;
        reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(refused)?;
        if bytes.len() > MAX_BYTES {
            return Err(too_large());
        }
        Self { path: (!is_stdin).then(|| path.to_owned()), ..Self::new(&name, bytes) }.unpacked()
    }

    /// Where the files that it names are.
    pub fn folder(&self) -> Option<&Path> {
        self.path.as_ref()?.parent()
    }

    /// In lower case, and empty where there is none. That of `sites.csv.gz` is `csv`.
    pub fn extension(&self) -> String {
        let name = Path::new(&self.name).file_name().unwrap_or_default();
        let name = name.to_string_lossy().to_ascii_lowercase();
        let endings = name.split('.').skip(1);
        endings.filter(|it| !packed::EXTENSIONS.contains(it)).last().unwrap_or_default().to_owned()
    }

    /// The decoded text, without a byte-order mark and with `\n` for every line end.
    pub fn text(&self, label: Option<&str>, remarks: &mut Remarks) -> Result<Cow<'_, str>, Error> {
        let text = tidy(encoding::decode(self, label, remarks)?);
        if let Some(offset) = text.find('\0') {
            let message = "it holds a zero byte, so it is damaged or no text; save it as CSV, \
                           XLSX, ODS, GeoJSON or KML";
            return Err(Error::at_line(&self.name, line_at(&text, offset), message));
        }
        if text.trim_start().is_empty() {
            return Err(Error::in_file(&self.name, "it is empty; check what wrote it"));
        }
        Ok(text)
    }
}

/// GIS programs also take a folder, or a file's name with that of a layer after it.
fn open_file(path: &Path) -> io::Result<File> {
    if path.is_dir() {
        let is_geodatabase = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gdb"));
        let why = match is_geodatabase {
            true => "it is a file geodatabase; export its layers to a GeoPackage",
            false => "it is a folder; give a file in it, or its shapefiles as one zip archive",
        };
        return Err(io::Error::new(ErrorKind::IsADirectory, why));
    }
    File::open(path).map_err(|cause| match path.to_string_lossy().contains("|layername=") {
        true => io::Error::new(
            cause.kind(),
            "give the file's name alone, and its layer with --sheet, --ducts-sheet or the like",
        ),
        false => cause,
    })
}

/// The line, from 1, that holds a byte of the text.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// Drops the marks that old programs and joined files leave, and unifies line ends.
fn tidy(text: Cow<'_, str>) -> Cow<'_, str> {
    let inner = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if inner.contains('\r') {
        let mut lines = inner.split('\r');
        let mut unified = String::with_capacity(inner.len());
        unified.push_str(lines.next().unwrap_or_default());
        // An empty piece lies between two carriage returns, as in a twice-converted `\r\r\n`.
        let mut pending = 0;
        for line in lines {
            pending += 1;
            if !line.is_empty() {
                let ends = if line.starts_with('\n') { 0 } else { pending };
                unified.extend(std::iter::repeat_n('\n', ends));
                unified.push_str(line);
                pending = 0;
            }
        }
        return unified.into();
    }
    if inner.len() == text.len() { text } else { inner.to_owned().into() }
}
