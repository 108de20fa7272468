//! Has the ducts that a file lists twice merged, and says which they were.

use ringspan::Network;
use ringspan::internal::{Merged, RawNetwork, Tally};

use crate::error::quoted;
use crate::input::Remarks;
use crate::{Error, ReadOptions};

/// What a file is known to list twice, so that a merge needs a note and no warning.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Expected {
    Nothing,
    /// A row for each direction.
    Directions,
    /// Several ways over the same ground.
    Overlaps,
}

pub(super) fn merge(
    file: &str,
    raw: RawNetwork,
    tolerance: f64,
    expected: Expected,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Network, Error> {
    let (rule, rows) = (options.parallel_ducts.unwrap_or_default(), raw.ducts.len());
    let (network, merged) = raw.merge(rule, tolerance).map_err(|why| Error::in_file(file, why))?;
    let Merged { opposite, repeated, overlapping, outlines, repriced } = merged;
    let all_return = opposite.count > 1 && 2 * opposite.count == rows;
    let are_directions = expected == Expected::Directions || all_return;
    let are_overlaps = expected == Expected::Overlaps;
    let kinds = [
        (opposite, "rows that lead back along another", "all", are_directions),
        (repeated, "rows with the ends and the length of another", "repeated", false),
        (overlapping, "stretches that run along another line", "repeated", are_overlaps),
        (outlines, "stretches of the outlines of squares", "all", true),
    ];
    for (Tally { count, first }, what, rule, is_expected) in kinds {
        let Some(ids) = first else { continue };
        let [id, from, to] = ids.map(|id| quoted(&id));
        let text = format!(
            "{what} ({count}, such as {id} from {from} to {to}) are no second way, and were \
             merged; --parallel-ducts {rule} keeps them separate"
        );
        if is_expected {
            remarks.note(format!("Ducts: {text}"));
        } else {
            remarks.warn(format!("{file}: {text}"));
        }
    }
    if let Some([id, from, to]) = repriced.first.map(|ids| ids.map(|id| quoted(&id))) {
        remarks.warn(format!(
            "{file}: ducts that stand twice at different prices ({}, such as {id} from {from} to \
             {to}) are dug at the dearer; give each stretch one price",
            repriced.count
        ));
    }
    Ok(network)
}
