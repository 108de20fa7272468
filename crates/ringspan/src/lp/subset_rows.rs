//! Separates subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger): in a partition, at most
//! one column covers two of any three rows.

use crate::graph::bits::{WORD, members};

/// A smaller difference is rounding.
const TOLERANCE: f64 = 1e-6;

/// A cut's violation, and its rows in ascending order.
pub(crate) type Triple = (f64, [usize; 3]);

/// The triples that are violated by more than `min_violation`, the most violated first, and the work.
///
/// `columns_of` has each row's columns in ascending order, as places in `values`. Two rows of a
/// triple are among the `max_partners` that share the most value with the third.
pub(crate) fn triples(
    columns_of: &[Vec<usize>],
    values: &[f64],
    max_partners: usize,
    min_violation: f64,
) -> (Vec<Triple>, u64) {
    let mut rows_of = vec![Vec::new(); values.len()];
    for (row, columns) in columns_of.iter().enumerate() {
        columns.iter().for_each(|&column| rows_of[column].push(row));
    }
    let (mut found, mut work, mut pairs) = (Vec::new(), 0, Vec::new());
    let (mut shared, mut masks) = (vec![0.0; columns_of.len()], vec![0usize; values.len()]);
    for (row, own) in columns_of.iter().enumerate() {
        let mut partners = Vec::new();
        for &column in own {
            for &other in rows_of[column].iter().filter(|&&other| other != row) {
                partners.extend((shared[other] == 0.0).then_some(other));
                shared[other] += values[column];
            }
            work += 2 * rows_of[column].len();
        }
        let mut partners =
            Vec::from_iter(partners.into_iter().map(|it| (std::mem::take(&mut shared[it]), it)));
        // Two rows that nearly always go together are in no violated triple.
        partners.retain(|partner| partner.0 < 1.0 - min_violation.max(TOLERANCE));
        partners.sort_by(|a, b| b.0.total_cmp(&a.0));
        partners.truncate(max_partners.min(WORD));
        let (count, mut touched) = (partners.len(), Vec::new());
        for (bit, partner) in partners.iter().enumerate() {
            for &column in &columns_of[partner.1] {
                touched.extend((masks[column] == 0).then_some(column));
                masks[column] |= 1 << bit;
            }
        }
        // By pair of partners: the columns without `row` that have both, less those with all three.
        pairs.clear();
        pairs.resize(count * count, 0.0);
        for column in touched {
            let mask = std::mem::take(&mut masks[column]);
            let sign = if own.binary_search(&column).is_ok() { -1.0 } else { 1.0 };
            for a in members(mask) {
                members(mask % (1 << a))
                    .for_each(|b| pairs[a * count + b] += sign * values[column]);
            }
            work += 20 + mask.count_ones().pow(2) as usize;
        }
        for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let violation = partners[a].0 + partners[b].0 + pairs[a * count + b] - 1.0;
            if violation > min_violation {
                let mut rows = [row, partners[a].1, partners[b].1];
                rows.sort_unstable();
                found.push((violation, rows));
            }
        }
        work += count * count;
    }
    work += 60 * found.len();
    found.sort_unstable_by_key(|triple| triple.1);
    found.dedup_by_key(|triple| triple.1);
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    (found, work as u64)
}
