//! Checks a matrix of costs, and prices the links that it rules out.

use super::place::{LARGEST_NUMBER, Place};
use crate::Error;

/// A price above the links of any ring or tree design together. With it for each missing link,
/// bounds stay valid, and a design without such a link is cheaper than any with.
pub(super) fn penalty(size: usize, longest: f64) -> f64 {
    (2.0 * size as f64 * longest + 1.0).ceil().min(LARGEST_NUMBER)
}

/// Puts the [`penalty`] in place of each infinite entry, and returns it.
pub(super) fn penalise_missing_links(entries: &mut [f64], size: usize) -> Option<f64> {
    entries.contains(&f64::INFINITY).then(|| {
        let longest = entries.iter().copied().filter(|cost| cost.is_finite()).fold(0.0, f64::max);
        let penalty = penalty(size, longest);
        entries.iter_mut().for_each(|cost| *cost = cost.min(penalty));
        penalty
    })
}

/// The matrix in node order, with a zero diagonal.
pub(super) fn checked_matrix(
    places: &[Place],
    given: &[usize],
    entries: Vec<f64>,
) -> Result<Vec<f64>, Error> {
    let size = places.len();
    if size.checked_mul(size) != Some(entries.len()) {
        return Err(Error::Input(format!(
            "the cost matrix has {} entries; give {size} rows of {size}, one for each place",
            entries.len()
        )));
    }
    let mut ordered = vec![0.0; entries.len()];
    for a in 0..size {
        for b in 0..a {
            let there = entries[given[a] * size + given[b]];
            let back = entries[given[b] * size + given[a]];
            let (from, to) = (&places[a].id, &places[b].id);
            if !(0.0..=LARGEST_NUMBER).contains(&there) && there != f64::INFINITY {
                return Err(Error::Input(format!(
                    "the cost from `{from}` to `{to}` is {there:?}; give one from 0 to \
                     {LARGEST_NUMBER:e}, or infinity where there is no way"
                )));
            }
            if there != back {
                return Err(Error::Input(format!(
                    "the cost from `{from}` to `{to}` is {there:?}, and {back:?} the other way; a \
                     link has one cost, so make the matrix symmetric"
                )));
            }
            ordered[a * size + b] = there;
            ordered[b * size + a] = there;
        }
    }
    Ok(ordered)
}
