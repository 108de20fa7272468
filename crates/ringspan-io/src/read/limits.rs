//! How much a file may hold. docs/limits.md states these figures.

pub(crate) const MAX_PLACES: usize = ringspan::Instance::MAX_PLACES;

/// A full matrix of this many places takes 800 MB.
pub(crate) const MAX_MATRIX_PLACES: usize = 10_000;

/// Holds for a file and for the text of a table, whose offsets have 31 bits.
pub(crate) const MAX_BYTES: usize = 2_000_000_000;

/// As wide as a spreadsheet gets.
pub(crate) const MAX_COLUMNS: usize = 16_384;

/// Real files nest under ten deep. The JSON library stops at the same depth.
pub(crate) const MAX_NESTING: usize = 127;

/// Integers up to this are exact in an `f64`.
pub(crate) const LARGEST_NUMBER: f64 = 1e15;

/// The bytes that a file of this size may spread out to as a table. Repeated cells, shared strings
/// and wide gaps let a small file describe a huge one.
pub(crate) fn table_allowance(file_bytes: usize) -> usize {
    const ALWAYS: usize = 64_000_000;
    const PER_BYTE: usize = 4;
    ALWAYS.max(file_bytes.saturating_mul(PER_BYTE))
}

/// Why a table past its allowance is refused.
pub(crate) fn spread_past(allowance: usize) -> String {
    format!(
        "the table spreads out past the limit of {} MB; delete the cells that are not needed",
        allowance / 1_000_000
    )
}

/// The bytes that a file of this size, packed with gzip or bzip2, may unpack to.
pub(crate) fn stream_allowance(packed: usize) -> usize {
    /// Text packs ten to fifty times; only a file made to exhaust memory packs this well.
    const MAX_TIMES: usize = 200;
    const ALWAYS: usize = 20_000_000;
    packed.saturating_mul(MAX_TIMES).clamp(ALWAYS, MAX_BYTES)
}

/// Why an archive that unpacks to so many bytes is refused, if it is.
pub(crate) fn check_unpacked(packed: usize, unpacked: u64) -> Result<(), String> {
    /// A million rows of a dozen columns unpack to about half of this.
    const MOST: u64 = 1_000_000_000;
    let limit = MOST.min(stream_allowance(packed) as u64);
    if unpacked <= limit {
        return Ok(());
    }
    Err(format!(
        "it unpacks to {} MB, and the limit for a file of its size is {} MB; unpack its layers, \
         or save the sheet as CSV",
        unpacked.div_ceil(1_000_000),
        limit / 1_000_000
    ))
}

/// The bytes that a block of a PBF extract may unpack to. Real ones pack under ten times.
pub(crate) fn block_allowance(packed: usize) -> u64 {
    const ALWAYS: u64 = 1_000_000;
    const MAX_TIMES: u64 = 50;
    ALWAYS.max(packed as u64 * MAX_TIMES)
}

/// Why a workbook of so many sheets is refused, if it is.
pub(crate) fn check_sheets(count: usize) -> Result<(), String> {
    const MOST: usize = 1000;
    if count <= MOST {
        return Ok(());
    }
    Err(format!(
        "it has more sheets than the limit of {MOST}; save the one that you need by itself"
    ))
}

/// Why a file of so many layers is refused, if it is.
pub(crate) fn check_layers(count: usize) -> Result<(), String> {
    check_sheets(count).map_err(|why| why.replace("sheets", "layers"))
}

/// The steps of SQLite that reading a GeoPackage of this size may take. A table takes under one for
/// each byte, and a view may be written never to end.
pub(crate) fn query_steps(file_bytes: usize) -> usize {
    const ALWAYS: usize = 1_000_000;
    const PER_BYTE: usize = 20;
    ALWAYS.max(file_bytes.saturating_mul(PER_BYTE))
}

/// Why so wide a table is refused, if it is.
pub(crate) fn check_columns(count: usize) -> Result<(), String> {
    if count <= MAX_COLUMNS {
        return Ok(());
    }
    Err(format!("{count} columns are more than the limit of {MAX_COLUMNS}; drop some"))
}

/// Why so many places are refused, if they are.
pub(crate) fn check_places(count: usize) -> Result<(), String> {
    if count <= MAX_PLACES {
        return Ok(());
    }
    Err(format!("{count} places are more than the limit of {MAX_PLACES}; plan the area in parts"))
}

/// Why a matrix of so many places is refused, if it is.
pub(crate) fn check_matrix(places: usize) -> Result<(), String> {
    if places <= MAX_MATRIX_PLACES {
        return Ok(());
    }
    Err(format!(
        "a cost matrix of {places} places is more than the limit of {MAX_MATRIX_PLACES}; give \
         coordinates or ducts instead"
    ))
}

/// Why a list of so many pairs of so many places is refused, if it is. A short list would
/// otherwise fill a huge matrix.
pub(crate) fn check_pairs(places: usize, pairs: usize) -> Result<(), String> {
    const ALWAYS: usize = 2_000;
    const CELLS_PER_PAIR: usize = 1_000;
    if places <= ALWAYS || places.saturating_mul(places) <= CELLS_PER_PAIR * pairs {
        return Ok(());
    }
    Err(format!(
        "{pairs} pairs are too few for a cost matrix of {places} places; give this file with \
         --ducts, so that links may pass through other places"
    ))
}

/// Why so many `!include`s are refused, if they are.
pub(crate) fn check_includes(count: usize) -> Result<(), String> {
    const MOST: usize = 100;
    if count <= MOST {
        return Ok(());
    }
    Err(format!(
        "it includes itself, or more files than the limit of {MOST}; write their content in place"
    ))
}

/// Why so many ducts or junctions are refused, if they are. Readers ask as the count grows.
pub(crate) fn check_ducts(count: usize) -> Result<(), String> {
    const MOST: usize = ringspan::Network::MAX_DUCTS;
    if count <= MOST {
        return Ok(());
    }
    Err(format!(
        "it has more ducts or junctions than the limit of {MOST}; cut out the area that you plan"
    ))
}

/// Why a file of so many outlines and holes, with so many corners, is refused, if it is.
pub(crate) fn check_polygons(rings: usize, corners: usize) -> Result<(), String> {
    const MAX_RINGS: usize = 100_000;
    const MAX_CORNERS: usize = 2_000_000;
    let (what, limit) = match (rings > MAX_RINGS, corners > MAX_CORNERS) {
        (true, _) => ("outlines and holes", MAX_RINGS),
        (_, true) => ("corners", MAX_CORNERS),
        _ => return Ok(()),
    };
    Err(format!("it has more {what} than the limit of {limit}; simplify it, or cut out the area"))
}
