//! A full, symmetric matrix of costs, as every format with explicit costs fills one.

use super::limits;
use super::table::{Numbers, Table, numbers};
use crate::Error;
use crate::error::quoted;
use crate::input::Remarks;

/// The cost of a link that cannot be built, as the solver takes it.
const NO_WAY: f64 = f64::INFINITY;

/// A full matrix in which no cost is known yet.
pub(super) fn blank(file: &str, size: usize) -> Result<Vec<f64>, Error> {
    limits::check_matrix(size).map_err(|why| Error::in_file(file, why))?;
    let mut entries = Vec::new();
    let refused = |cause| Error::io(format!("cannot hold the matrix of {file}"), cause);
    entries.try_reserve_exact(size * size).map_err(|cause| refused(cause.into()))?;
    entries.resize(size * size, f64::NAN);
    Ok(entries)
}

/// Whether the text stands where a program or a person had no cost to give.
fn says_no_way(text: &str) -> bool {
    const WORDS: &str = "na|n/a|n.a.|#n/a|<na>|nan|null|\\n|none|nil|inf|infinity|infinite|∞|x|m|?|\
                         no|no way|no link|no route|no path|unreachable|impossible|forbidden";
    let word = text.trim_start_matches(['+', '-', '–', '—']);
    // Programs write their largest number, such as 9.2e18 or 1.8e308.
    let is_huge = || numbers::ungrouped(text).is_some_and(|it| it.abs() >= i64::MAX as f64);
    word.is_empty() || WORDS.split('|').any(|known| word.eq_ignore_ascii_case(known)) || is_huge()
}

/// The cost in a table's cell, which is unknown if that is empty. The error is "cause; remedy".
pub(super) fn of_cell(
    table: &Table,
    numbers: &Numbers,
    row: usize,
    column: usize,
) -> Result<f64, String> {
    match (numbers.get(row, column), table.cell(row, column)) {
        (Ok(cost), _) => Ok(if cost < 0.0 { NO_WAY } else { cost }),
        (_, "") => Ok(f64::NAN),
        (_, text) if says_no_way(text) => Ok(NO_WAY),
        (Err(why), text) if numbers::is_one(text) => Err(why),
        (Err(why), _) => Err(format!("{why}, or `NA` where there is no way")),
    }
}

/// The cost in a format that fixes the decimal point. The error is "cause; remedy".
pub(super) fn of_word(word: &str) -> Result<f64, String> {
    match numbers::strict(word) {
        Ok(cost) if cost >= 0.0 => Ok(cost),
        Err(why) if !says_no_way(word) => Err(why),
        _ => Ok(NO_WAY),
    }
}

/// Fills each unknown cost from its mirror image. Where the two differ, the smaller holds: a cable
/// has no direction, so it can be laid the cheaper way. A pair without any cost has no link.
pub(super) fn make_symmetric(
    file: &str,
    entries: &mut [f64],
    size: usize,
    id: impl Fn(usize) -> String,
    remarks: &mut Remarks,
) {
    let pair = |(a, b)| format!("{} and {}", quoted(&id(b)), quoted(&id(a)));
    let pairs = || (0..size).flat_map(|a| (0..a).map(move |b| (a, b)));
    (0..size).for_each(|node| entries[node * size + node] = 0.0);
    if let Some(sentinel) = sentinel(entries) {
        entries.iter_mut().filter(|entry| **entry == sentinel).for_each(|entry| *entry = NO_WAY);
        remarks.warn(format!(
            "{file}: {sentinel} is far above all other costs, and is taken to say that there is no \
             way; if it is a real cost, write {}",
            sentinel + 0.5
        ));
    }
    // A triangle may be padded, with one and the same entry throughout.
    let is_padding = |at: &dyn Fn((usize, usize)) -> usize| {
        let all = |fits: fn(f64) -> bool| pairs().all(|pair| fits(entries[at(pair)]));
        all(|entry| entry == 0.0 || entry.is_nan()) || all(|entry| !entry.is_finite())
    };
    let padded = [is_padding(&|(a, b)| a * size + b), is_padding(&|(a, b)| b * size + a)];
    let (mut uneven, mut worst) = (0, (0.0, (0, 0)));
    let (mut closed, mut one_way) = (Tally::default(), Tally::default());
    for (a, b) in pairs() {
        let (lower, upper) = (entries[a * size + b], entries[b * size + a]);
        let (cost, difference) = match padded {
            [true, false] => (upper, 0.0),
            [false, true] => (lower, 0.0),
            _ => (lower.min(upper), (lower - upper).abs()),
        };
        if !cost.is_finite() {
            closed.add((a, b));
        } else if difference == NO_WAY {
            one_way.add((a, b));
        } else if difference > 0.0 {
            uneven += 1;
            worst = if difference > worst.0 { (difference, (a, b)) } else { worst };
        }
        let cost = if cost.is_nan() { NO_WAY } else { cost };
        (entries[a * size + b], entries[b * size + a]) = (cost, cost);
    }
    if uneven > 0 {
        remarks.warn(format!(
            "{file}: the matrix is not symmetric. {uneven} of its pairs differ by direction, by up \
             to {} (between {}); each link costs the smaller of its two entries",
            worst.0 as f32,
            pair(worst.1)
        ));
    }
    if let Tally { count, first: Some(first) } = one_way {
        remarks.warn(format!(
            "{file}: {count} of its pairs, such as {}, have a way in one direction only; a cable \
             has no direction, so they may be linked, unless both entries say `NA`",
            pair(first)
        ));
    }
    if let Tally { count, first: Some(first) } = closed {
        remarks.warn(format!(
            "{file}: {count} of its pairs, such as {}, have no cost or no way; no link joins them",
            pair(first)
        ));
    }
    let row = |node: usize| &entries[node * size..][..size];
    // Two places at one spot are equally far from all others.
    let first_free = pairs().find(|&(a, b)| row(a)[b] == 0.0);
    if let Some((a, b)) = first_free
        && row(a).iter().zip(row(b)).any(|(&one, &other)| (one == 0.0) != (other == 0.0))
    {
        remarks.warn(format!(
            "{file}: some links cost 0, such as that between {}; if 0 means that there is no way, \
             write `NA` instead",
            pair((a, b))
        ));
    }
}

/// Counts pairs, and keeps one to show.
#[derive(Default)]
struct Tally {
    count: usize,
    first: Option<(usize, usize)>,
}

impl Tally {
    fn add(&mut self, pair: (usize, usize)) {
        self.count += 1;
        self.first.get_or_insert(pair);
    }
}

/// The largest cost, if it is a number such as 99999 that stands for infinity.
fn sentinel(entries: &[f64]) -> Option<f64> {
    /// No real link is this many times as long as every other.
    const TIMES: f64 = 20.0;
    let largest_below =
        |limit| entries.iter().copied().filter(|&it| it < limit).fold(0.0, f64::max);
    let largest = largest_below(NO_WAY);
    let is_nines = (3..=15).any(|digits| largest == 10f64.powi(digits) - 1.0);
    let is_round = (6..=15).any(|digits| largest == 10f64.powi(digits));
    let is_integer_limit = [15, 16, 31, 32].iter().any(|&bits| largest == 2f64.powi(bits) - 1.0);
    let stands_out = || (f64::MIN_POSITIVE..=largest / TIMES).contains(&largest_below(largest));
    ((is_nines || is_round || is_integer_limit) && stands_out()).then_some(largest)
}
