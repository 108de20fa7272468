//! The basis as a sparse LU factorisation, kept current by the Forrest-Tomlin update.
//!
//! Both factors are numbered by *slot*, the order of elimination. An update retires the slot of
//! the column that leaves and appends a new one, so nothing stored ever has to be edited.

use super::eliminate::eliminate;
use super::matrix::{Entries, Matrix};

/// Smaller values in a solve are rounding noise.
const ZERO_TOLERANCE: f64 = 1e-14;
/// Updates before the basis is refactored, since their errors add up.
const MAX_UPDATES: usize = 120;
/// It is refactored sooner once updates have slowed the solves by this many times its cost.
const MAX_UPDATE_WORK: u64 = 4;
/// An update whose pivot differs by this share from the simplex's own has lost accuracy.
const UPDATE_TOLERANCE: f64 = 1e-7;

/// Sparse vectors, each tagged with a slot, stored end to end.
#[derive(Clone, Default)]
struct Packed {
    tags: Vec<u32>,
    ends: Vec<u32>,
    entries: Entries,
}

impl Packed {
    fn push(&mut self, tag: usize, entries: impl IntoIterator<Item = (u32, f64)>) {
        self.entries.extend(entries);
        self.tags.push(tag as u32);
        self.ends.push(self.entries.len() as u32);
    }

    fn len(&self) -> usize {
        self.tags.len()
    }

    #[inline]
    fn get(&self, index: usize) -> (usize, &[(u32, f64)]) {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        (self.tags[index] as usize, &self.entries[start as usize..self.ends[index] as usize])
    }
}

#[derive(Clone, Default)]
pub(super) struct Factor {
    slot_of_row: Vec<u32>,
    slot_of_position: Vec<u32>,
    /// The slots before this one hold slacks, whose columns of `U` are unit vectors.
    slack_count: usize,
    lower: Packed,
    /// The columns of `U` from `slack_count` on, without the diagonal.
    upper: Packed,
    /// One over the diagonal of `U`; zero for a retired slot.
    inverse_diagonal: Vec<f64>,
    /// For each update, the retired slot and the combination of rows that replaces it.
    row_updates: Packed,
    /// The entering column before its solve with `U`.
    spike: Vec<f64>,
    scratch: Vec<f64>,
    fresh_size: usize,
    build_work: u64,
    /// What the updates have added to the cost of solves so far.
    update_work: u64,
}

impl Factor {
    /// Factors a basis of as many `candidates` (slacks numbered first) as are independent,
    /// columns by preference if there are too many, and slacks for the rows left over.
    /// Also returns the variable at each position.
    pub fn new(matrix: &Matrix, candidates: &[usize]) -> (Self, Vec<usize>) {
        let rows = matrix.rows.len();
        let mut taken = vec![false; rows];
        if candidates.len() <= rows {
            candidates.iter().filter(|&&slack| slack < rows).for_each(|&slack| taken[slack] = true);
        }
        let columns: Vec<usize> = candidates.iter().copied().filter(|&v| v >= rows).collect();
        let entries: Vec<&Entries> = columns.iter().map(|&v| &matrix.columns[v - rows]).collect();
        let (pivots, build_work) = eliminate(&entries, &taken);
        let mut is_slack = vec![true; rows];
        pivots.iter().for_each(|pivot| is_slack[pivot.row] = false);
        let mut basis: Vec<usize> = (0..rows).filter(|&row| is_slack[row]).collect();
        if (0..rows).any(|row| is_slack[row] && !taken[row]) {
            // Slacks must be eliminated first, so start again with the basis now complete.
            basis.extend(pivots.iter().map(|pivot| columns[pivot.column]));
            return Self::new(matrix, &basis);
        }
        let mut slot_of_row = vec![0; rows];
        for (slot, row) in basis.iter().copied().chain(pivots.iter().map(|p| p.row)).enumerate() {
            slot_of_row[row] = slot as u32;
        }
        let mut factor = Self {
            slot_of_position: (0..rows as u32).collect(),
            slack_count: basis.len(),
            inverse_diagonal: vec![1.0; basis.len()],
            build_work: build_work + 20 * rows as u64,
            ..Self::default()
        };
        let by_slot = |(row, value): (u32, f64)| (slot_of_row[row as usize], value);
        for pivot in pivots {
            if !pivot.below.is_empty() {
                factor.lower.push(basis.len(), pivot.below.into_iter().map(by_slot));
            }
            factor.upper.push(basis.len(), pivot.above.into_iter().map(by_slot));
            factor.inverse_diagonal.push(1.0 / pivot.value);
            basis.push(columns[pivot.column]);
        }
        factor.slot_of_row = slot_of_row;
        factor.fresh_size = factor.size();
        (factor, basis)
    }

    /// The work of one solve.
    pub fn size(&self) -> usize {
        let entries = [&self.lower, &self.upper, &self.row_updates].map(|part| part.entries.len());
        entries.iter().sum::<usize>() + 4 * self.inverse_diagonal.len()
    }

    pub fn build_work(&self) -> u64 {
        self.build_work
    }

    pub fn is_fresh(&self) -> bool {
        self.row_updates.len() == 0
    }

    pub fn needs_refactoring(&self) -> bool {
        self.row_updates.len() >= MAX_UPDATES
            || self.update_work > MAX_UPDATE_WORK * self.build_work
    }

    /// FTRAN: replaces `vector`, by row, with `B⁻¹ · vector`, by position.
    pub fn solve(&mut self, vector: &mut [f64]) {
        self.solve_lower(vector);
        self.solve_upper(vector);
    }

    /// As [`solve`](Self::solve), for the column that the next [`update`](Self::update) brings in.
    pub fn solve_entering(&mut self, vector: &mut [f64]) {
        self.solve_lower(vector);
        self.spike.clone_from(&self.scratch);
        self.solve_upper(vector);
    }

    fn solve_lower(&mut self, vector: &[f64]) {
        self.clear_scratch();
        let x = &mut self.scratch[..];
        for (&slot, &value) in self.slot_of_row.iter().zip(vector) {
            x[slot as usize] = value;
        }
        for index in 0..self.lower.len() {
            let (slot, entries) = self.lower.get(index);
            add_multiple(x, -x[slot], entries);
        }
        for index in 0..self.row_updates.len() {
            let (retired, entries) = self.row_updates.get(index);
            x[vector.len() + index] = std::mem::take(&mut x[retired]) + dot(entries, x);
        }
    }

    fn solve_upper(&mut self, vector: &mut [f64]) {
        let x = &mut self.scratch[..];
        for index in (0..self.upper.len()).rev() {
            let (slot, entries) = self.upper.get(index);
            x[slot] *= self.inverse_diagonal[slot];
            add_multiple(x, -x[slot], entries);
        }
        gather(x, &self.slot_of_position, vector);
    }

    /// BTRAN: replaces `vector`, by position, with `vector · B⁻¹`, by row.
    pub fn solve_transposed(&mut self, vector: &mut [f64]) {
        self.clear_scratch();
        let mut first = self.scratch.len();
        for (&slot, &value) in self.slot_of_position.iter().zip(&*vector) {
            if value != 0.0 {
                self.scratch[slot as usize] = value;
                first = first.min(slot as usize);
            }
        }
        self.solve_upper_transposed(first);
        let y = &mut self.scratch[..];
        for index in (0..self.row_updates.len()).rev() {
            let (retired, entries) = self.row_updates.get(index);
            y[retired] = y[vector.len() + index];
            add_multiple(y, y[retired], entries);
        }
        for index in (0..self.lower.len()).rev() {
            let (slot, entries) = self.lower.get(index);
            y[slot] -= dot(entries, y);
        }
        gather(y, &self.slot_of_row, vector);
    }

    fn solve_upper_transposed(&mut self, first: usize) {
        let y = &mut self.scratch[..];
        for index in first.saturating_sub(self.slack_count)..self.upper.len() {
            let (slot, entries) = self.upper.get(index);
            if self.inverse_diagonal[slot] != 0.0 {
                y[slot] = (y[slot] - dot(entries, y)) * self.inverse_diagonal[slot];
            }
        }
    }

    /// Puts the entering column at `position`, where its solve gave `pivot`.
    /// Returns false if accuracy was lost, and the basis must be factored anew.
    pub fn update(&mut self, position: usize, pivot: f64) -> bool {
        let retired = self.slot_of_position[position] as usize;
        self.clear_scratch();
        self.scratch[retired] = 1.0;
        self.solve_upper_transposed(retired + 1);
        let diagonal: f64 = self.scratch.iter().zip(&self.spike).map(|(a, b)| a * b).sum();
        let expected = pivot / std::mem::take(&mut self.inverse_diagonal[retired]);
        (self.scratch[retired], self.spike[retired]) = (0.0, 0.0);
        let slot = self.inverse_diagonal.len();
        self.row_updates.push(retired, nonzeros(&self.scratch));
        self.upper.push(slot, nonzeros(&self.spike));
        self.inverse_diagonal.push(1.0 / diagonal);
        self.slot_of_position[position] = slot as u32;
        self.update_work += 3 * (self.size() - self.fresh_size) as u64;
        (diagonal - expected).abs() <= UPDATE_TOLERANCE * expected.abs()
    }

    fn clear_scratch(&mut self) {
        self.scratch.clear();
        self.scratch.resize(self.inverse_diagonal.len(), 0.0);
    }
}

#[inline]
pub(super) fn dot(entries: &[(u32, f64)], dense: &[f64]) -> f64 {
    // Two running sums halve the wait on the adder.
    let (pairs, rest) = entries.as_chunks::<2>();
    let term = |&(index, value): &(u32, f64)| value * dense[index as usize];
    let (even, odd) =
        pairs.iter().fold((0.0, 0.0), |sum, [a, b]| (sum.0 + term(a), sum.1 + term(b)));
    even + odd + rest.first().map_or(0.0, term)
}

#[inline]
pub(super) fn add_multiple(dense: &mut [f64], times: f64, entries: &[(u32, f64)]) {
    if times.abs() > ZERO_TOLERANCE {
        for &(index, value) in entries {
            dense[index as usize] += times * value;
        }
    }
}

fn gather(by_slot: &[f64], slots: &[u32], vector: &mut [f64]) {
    for (value, &slot) in vector.iter_mut().zip(slots) {
        let found = by_slot[slot as usize];
        *value = if found.abs() > ZERO_TOLERANCE { found } else { 0.0 };
    }
}

fn nonzeros(dense: &[f64]) -> impl Iterator<Item = (u32, f64)> {
    (0..).zip(dense.iter().copied()).filter(|entry| entry.1.abs() > ZERO_TOLERANCE)
}
