//! Other JSON formats for features. Each is translated to GeoJSON, whose readers then apply.

mod esri;
pub(super) mod features;
mod ofds;
mod overpass;

use super::source::Source;
use crate::input::Remarks;
use crate::{Error, ReadOptions};

use features::Features;
pub(super) use features::Part;
pub(super) use ofds::has_spans;

/// A file of ducts, translated if it is in one of these formats.
pub(super) fn with_ducts_as_geojson<'a>(
    source: Source<'a>,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Source<'a>, Error> {
    /// A byte order mark and white space take fewer bytes than this.
    const START: usize = 64;
    if !source.bytes.iter().take(START).any(|byte| b"{[".contains(byte)) {
        return Ok(source);
    }
    // What is no text is left to the reader of ducts, which knows the binary formats.
    let Ok(text) = source.text(options.encoding.as_deref(), &mut Remarks::default()) else {
        return Ok(source);
    };
    Ok(match translate(&source.name, &text, Part::Ducts, remarks)? {
        // The mark says that the text is UTF-8 now, whatever --encoding says.
        Some(features) => Source::new(&source.name, format!("\u{feff}{features}").into_bytes()),
        None => source,
    })
}

/// The text as GeoJSON, if it is in one of these formats.
pub(super) fn translate(
    file: &str,
    text: &str,
    part: Part,
    remarks: &mut Remarks,
) -> Result<Option<String>, Error> {
    // A property of GeoJSON may bear any name that marks another format.
    if !text.trim_start().starts_with(['{', '[']) || text.contains("\"Feature\"") {
        return Ok(None);
    }
    let mut features = Features::default();
    if ofds::recognises(text) {
        ofds::translate(file, text, part, &mut features, remarks)?;
    } else if esri::recognises(text) {
        esri::translate(file, text, &mut features, remarks)?;
    } else if part == Part::Sites && overpass::recognises(text) {
        overpass::translate(file, text, &mut features, remarks)?;
    } else {
        return Ok(None);
    }
    Ok(Some(features.into_geojson()))
}
