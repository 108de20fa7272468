//! What can go wrong, sorted by what the caller should do about it.

/// Why no result was returned. Every message names the cause and a remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The instance or the options make no sense.
    #[error("{0}")]
    Input(String),
    /// It is proved that no design meets the rules.
    #[error("proved impossible: {0}")]
    Impossible(String),
    /// No design that meets the rules was found in the time, though one may exist.
    #[error("none found in the time: {0}")]
    NotFound(String),
    /// A solver's result failed verification, which is a fault in ringspan.
    #[error("internal fault, please report it with the input: {0}")]
    Internal(String),
}

/// Joins the first few items for a message, and counts the rest.
pub(crate) fn list_some(items: impl IntoIterator<Item = String>) -> String {
    const SHOWN: usize = 10;
    let mut items = items.into_iter();
    let shown = items.by_ref().take(SHOWN).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
