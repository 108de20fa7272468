//! Subset-row cuts, and their separation.

use rustc_hash::FxHashSet;

use super::pool::Pool;
use crate::graph::bits::{WORD, members};
use crate::lp::subset_rows::triples;

/// Least violation of a subset-row cut. A weaker one is not worth a row.
const MIN_VIOLATION: f64 = 0.03;
/// A cut's rows are among this many that share the most with one of them.
const MAX_PARTNERS: usize = 24;
/// New cuts in one round that may share a row, so that they spread over the problem.
const MAX_CUTS_PER_ROW: u8 = 4;

/// At most one chosen column covers two of these three rows.
pub(super) type Cut = [u32; 3];

/// Finds the cuts in which a column counts.
pub(super) struct CutIndex {
    /// For each row, a bit for each cut that holds it.
    holders: Vec<usize>,
    words: usize,
}

impl CutIndex {
    pub fn new<'a>(rows: usize, cuts: impl IntoIterator<Item = &'a Cut>) -> Self {
        let cuts: Vec<&Cut> = cuts.into_iter().collect();
        let words = cuts.len().div_ceil(WORD);
        let mut holders = vec![0; words * rows];
        for (index, cut) in cuts.iter().enumerate() {
            let (word, bit) = (index / WORD, 1 << (index % WORD));
            cut.iter().for_each(|&row| holders[row as usize * words + word] |= bit);
        }
        Self { holders, words }
    }

    #[inline]
    pub fn for_each_cut(&self, rows: &[u32], mut visit: impl FnMut(usize)) {
        for word in 0..self.words {
            let (mut once, mut twice) = (0, 0);
            for &row in rows {
                let holders = self.holders[row as usize * self.words + word];
                twice |= once & holders;
                once |= holders;
            }
            members(twice).for_each(|bit| visit(WORD * word + bit));
        }
    }
}

/// How a fractional solution covers pairs of rows.
pub(super) struct Overlaps {
    /// The fractional columns in each row, as indices into `values`. Empty for a row that has the
    /// same ones as an earlier row.
    columns_of: Vec<Vec<usize>>,
    values: Vec<f64>,
    /// For each row, the later rows that share a column with it and the value of those columns.
    pub pairs: Vec<Vec<(u32, f64)>>,
}

impl Overlaps {
    pub fn new(pool: &Pool, fractional: &[(usize, f64)]) -> Self {
        let mut columns_of = vec![Vec::new(); pool.rows];
        for (index, &(column, _)) in fractional.iter().enumerate() {
            pool.rows_of(column).iter().for_each(|&row| columns_of[row as usize].push(index));
        }
        let mut seen = FxHashSet::default();
        columns_of.iter_mut().filter(|list| !seen.insert((*list).clone())).for_each(Vec::clear);
        let mut shared = vec![0.0; pool.rows];
        let pairs_of = |(row, columns): (usize, &Vec<usize>)| {
            let mut others = Vec::new();
            for &(column, value) in columns.iter().map(|&index| &fractional[index]) {
                for other in pool.rows_of(column).iter().map(|&other| other as usize) {
                    if other > row && !columns_of[other].is_empty() {
                        others.extend((shared[other] == 0.0).then_some(other));
                        shared[other] += value;
                    }
                }
            }
            others.iter().map(|&other| (other as u32, std::mem::take(&mut shared[other]))).collect()
        };
        let pairs = columns_of.iter().enumerate().map(pairs_of).collect();
        Self { columns_of, values: fractional.iter().map(|entry| entry.1).collect(), pairs }
    }

    /// Up to `most` of the most violated subset-row cuts, and the work done.
    pub fn separate_subset_rows(&self, most: usize) -> (Vec<Cut>, u64) {
        let (found, work) = triples(&self.columns_of, &self.values, MAX_PARTNERS, MIN_VIOLATION);
        let mut uses = vec![0; self.pairs.len()];
        let spread = found.into_iter().filter(|(_, rows)| {
            let room = rows.iter().all(|&row| uses[row] < MAX_CUTS_PER_ROW);
            rows.iter().for_each(|&row| uses[row] += u8::from(room));
            room
        });
        (spread.take(most).map(|(_, rows)| rows.map(|row| row as u32)).collect(), work)
    }
}
