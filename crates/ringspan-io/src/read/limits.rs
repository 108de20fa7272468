//! How much a file may hold. docs/limits.md states these figures.

pub(crate) const MAX_PLACES: usize = ringspan::Instance::MAX_PLACES;

/// A full matrix of this many places takes 800 MB.
pub(crate) const MAX_MATRIX_PLACES: usize = 10_000;

/// Holds for a file, for an unpacked archive and for the text of a table, whose offsets have 31 bits.
pub(crate) const MAX_BYTES: usize = 2_000_000_000;

/// A million rows of a dozen columns unpack to about half of this.
pub(crate) const MAX_UNPACKED_BYTES: u64 = 1_000_000_000;

/// Sheets pack about twentyfold; only an archive made to exhaust memory packs this well.
pub(crate) const MAX_PACKING_RATIO: u64 = 200;

/// As wide as a spreadsheet gets.
pub(crate) const MAX_COLUMNS: usize = 16_384;

/// Real files nest under ten deep.
pub(crate) const MAX_NESTING: usize = 100;

/// Integers up to this are exact in an `f64`.
pub(crate) const LARGEST_NUMBER: f64 = 1e15;

/// The cells, empty ones included, that a file of this size may spread out to.
pub(crate) fn cell_allowance(file_bytes: usize) -> usize {
    const ALWAYS: usize = 20_000_000;
    const PER_BYTE: usize = 10;
    ALWAYS.max(file_bytes.saturating_mul(PER_BYTE)).min(MAX_BYTES / 4)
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
