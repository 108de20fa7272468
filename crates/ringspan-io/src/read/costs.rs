//! A full, symmetric matrix of costs, as every format with explicit costs fills one.

use super::limits;
use crate::Error;
use crate::error::{Faults, quoted};
use crate::input::Remarks;

/// A full matrix in which no cost is known yet.
pub(super) fn blank(file: &str, size: usize) -> Result<Vec<f64>, Error> {
    limits::check_matrix(size).map_err(|why| Error::in_file(file, why))?;
    let mut entries = Vec::new();
    let refused = |cause| Error::io(format!("cannot hold the matrix of {file}"), cause);
    entries.try_reserve_exact(size * size).map_err(|cause| refused(cause.into()))?;
    entries.resize(size * size, f64::NAN);
    Ok(entries)
}

/// Fills each unknown cost from its mirror image. Where the two differ, the smaller holds: a cable
/// has no direction, so it can be laid the cheaper way.
pub(super) fn make_symmetric(
    file: &str,
    entries: &mut [f64],
    size: usize,
    id: impl Fn(usize) -> String,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    let pair = |a, b| format!("{} and {}", quoted(&id(b)), quoted(&id(a)));
    let (mut faults, mut uneven, mut worst) = (Faults::default(), 0, (0.0, 0, 0));
    // A triangle may be padded with zeros.
    let pairs = || (0..size).flat_map(|a| (0..a).map(move |b| (a, b)));
    let is_padding = |entry: f64| entry == 0.0 || entry.is_nan();
    let lower_is_padding = pairs().all(|(a, b)| is_padding(entries[a * size + b]));
    let upper_is_padding = pairs().all(|(a, b)| is_padding(entries[b * size + a]));
    let one_triangle = lower_is_padding || upper_is_padding;
    for (a, b) in pairs() {
        let (lower, upper) = (entries[a * size + b], entries[b * size + a]);
        let cost = if one_triangle { lower.max(upper) } else { lower.min(upper) };
        if cost.is_nan() {
            faults.add(|| format!("between {}: there is no cost; fill one in", pair(a, b)));
        } else if lower.min(upper) < 0.0 {
            faults.add(|| format!("between {}: the cost is negative; give 0 or more", pair(a, b)));
        } else if !one_triangle && (lower - upper).abs() > 0.0 {
            uneven += 1;
            if (lower - upper).abs() > worst.0 {
                worst = ((lower - upper).abs(), a, b);
            }
        }
        (entries[a * size + b], entries[b * size + a]) = (cost, cost);
    }
    (0..size).for_each(|node| entries[node * size + node] = 0.0);
    if uneven > 0 {
        let (difference, a, b) = worst;
        remarks.warn(format!(
            "{file}: the matrix is not symmetric. {uneven} of its pairs differ by direction, by up \
             to {} (between {}); each link costs the smaller of its two entries",
            difference as f32,
            pair(a, b)
        ));
    }
    faults.into_result(file)
}
